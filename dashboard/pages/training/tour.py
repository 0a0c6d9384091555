"""The desk's example and its tour, worked out on whichever dataset is open. assets/js/desk/tour.js shows them."""

import json
from typing import Any

from dash import Dash
from flask import Response, jsonify, request

from dashboard.components.comparison import per_routed
from dashboard.pages.desk.address import train_key
from dashboard.pages.desk.case import Case
from dashboard.server.cache import cache_key, shared
from dashboard.server.datasets import get_dataset
from dashboard.server.settings import current_settings
from dashboard.server.solving import cached_plan, scenario_key
from engine.errors import InputError
from engine.i18n import tr, trn
from engine.methods.common import Stopwatch
from engine.network.dataset import Dataset
from engine.network.lookup import describe_run
from engine.plan.figures import Figures
from engine.scenario.actions import Scenario
from engine.training.generator import ending_at, fullest_trains

ROUTE = "/training/tour.json"
TRIED = 8


def example(dataset: Dataset) -> tuple[int, Scenario]:
    """Of the fullest trains, the one whose cancellation overloads most others if capacity is ignored."""
    runs, watch = fullest_trains(dataset)[:TRIED].tolist(), Stopwatch(current_settings().time_limit / 2)
    if not runs:
        raise InputError(tr("This dataset has no train on its day, so there is no example. Choose another day."))
    cases = [(run, ending_at(dataset, dataset.timetable.calls(run)[0])) for run in runs]
    tried = [(case, cached_plan(dataset, case[1], "nocap").figures) for case in cases if watch.left or case is cases[0]]
    return max(tried, key=lambda pair: (pair[1].overloaded_trains, pair[1].passengers_overloaded))[0]


def tour(dataset: Dataset) -> list[dict[str, Any]]:
    """Each step has words, the desk's view, and the part of the desk to point at."""
    key = cache_key("example", scenario_key(dataset, Scenario()))
    run, scenario = shared(key, lambda: example(dataset))
    case, timetable = Case(dataset, scenario), dataset.timetable
    nocap, greedy, optimal = (case.plan(method).figures for method in ("nocap", "greedy", "optimal"))
    train, affected, peak = timetable.label(run), case.problem.affected, dataset.peak_load[run]
    before = {"train": train_key(timetable, run), "at": scenario.known_at, "station": None}
    before |= {"scenario": None, "plan": None, "tab": None}
    after = before | {"scenario": json.dumps(scenario.to_dict(), separators=(",", ":"))}
    introduction = [
        tr("This is {train}, {run}.", train=train, run=describe_run(timetable, run)),
        tr("At its fullest, {n}% of its seats are taken.", n=round(100 * peak)) if peak else "",
        tr("The chart shows its load on every section, from booked demand.")
        if dataset.demand == "booked"
        else tr("The chart shows its load on every section, from modelled demand."),
    ]
    cancelled = trn(
        "Now {n} passenger must find another way. Turnout works out three plans, side by side.",
        "Now {n} passengers must find another way. Turnout works out three plans for them, side by side.",
        affected.passengers,
    )
    steps = [
        (tr("A full train"), _paragraph(*introduction), before, ".load-chart"),
        (tr("It is cancelled"), cancelled, after, "#desk-result"),
        (tr("Ignoring capacity"), _nocap(nocap), after | {"plan": "nocap"}, "#desk-result [data-method=nocap]"),
        (tr("Greedy"), _greedy(greedy), after | {"plan": "greedy"}, "#desk-result [data-method=greedy]"),
        (tr("The ILP"), _optimal(optimal, greedy), after | {"plan": "optimal"}, "#desk-result [data-method=optimal]"),
        (
            tr("The advice"),
            tr(
                "Not everyone listens, and nobody can read out hundreds of routes. So Turnout lists the few "
                "announcements that help most. Now cancel a train of your own, or try a drill under Training."
            ),
            after | {"plan": "optimal", "tab": "advice"},
            ".todo",
        ),
    ]
    return [dict(zip(("title", "text", "view", "target"), step, strict=True)) for step in steps]


def _paragraph(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _stranded(figures: Figures) -> str:
    if left := figures.passengers_no_route:
        return trn("There is no route for {n} passenger.", "There is no route for {n} passengers.", left)
    return tr("Everyone gets a route.")


def _nocap(figures: Figures) -> str:
    start = tr("A journey planner sends everyone the fastest way, full or not.")
    if not figures.overloaded_trains:
        return _paragraph(start, tr("Here the other trains have room for that."), _stranded(figures))
    overloads = trn("That overloads {n} train.", "That overloads {n} trains.", figures.overloaded_trains)
    invalid = trn(
        "{n} passenger has no valid route.", "{n} passengers have no valid route.", figures.without_valid_route
    )
    return _paragraph(start, overloads, invalid)


def _greedy(figures: Figures) -> str:
    added = round(per_routed(figures.added_minutes, figures))
    return _paragraph(
        tr("One group after another takes the best route that still has room, so no train is overloaded."),
        _stranded(figures),
        trn("Those who travel lose {n} minute each.", "Those who travel lose {n} minutes each.", added),
    )


def _optimal(figures: Figures, greedy: Figures) -> str:
    if (rescued := greedy.passengers_no_route - figures.passengers_no_route) > 0:
        gain = trn(
            "It finds a route for {n} passenger whom greedy left behind.",
            "It finds a route for {n} passengers whom greedy left behind.",
            rescued,
        )
    elif saved := round(greedy.objective - figures.objective):
        gain = trn(
            "Against greedy, it saves {n} passenger-minute.", "Against greedy, it saves {n} passenger-minutes.", saved
        )
    else:
        gain = tr("Here it finds nothing better than greedy did.")
    return _paragraph(
        tr("The ILP plans all groups together, and gives scarce places to those who need them most."), gain
    )


def register(app: Dash) -> None:
    @app.server.get(ROUTE)
    def tour_steps() -> Response:
        try:
            return jsonify(steps=tour(get_dataset(request.args.get("dataset"))))
        except InputError as error:
            return jsonify(error=str(error))
