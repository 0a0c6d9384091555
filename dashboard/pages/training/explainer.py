"""How it works: the three-station example of docs/model.md, solved by the engine as its numbers are changed."""

from itertools import count as naturals
from typing import Any

import dash_mantine_components as dmc
import numpy as np
from dash import Dash, Input, Output, html

from dashboard.components.comparison import comparison_table
from dashboard.components.theme import LOAD_COLOURS, METHODS, load_levels
from dashboard.components.widgets import attributes, box, error_notice, key, notice
from dashboard.pages.training.parts import heading, panel, small_print
from engine.dispatch.recommend import recommend
from engine.errors import InputError
from engine.i18n import mark, tr, trn
from engine.network.arcs import section_arc
from engine.network.capacities import places
from engine.network.crowding import crowding_minutes
from engine.network.example import worked_example
from engine.plan.itineraries import itineraries
from engine.plan.plan import Plan
from engine.rerouting import Result, reroute
from engine.scenario.actions import Cancel, Scenario
from engine.scenario.problem import Problem

# The label, least, most and first value of each argument of `worked_example`.
SLIDERS = {
    "seats": (mark("Seats in each train"), 5, 15, 10),
    "family": (mark("The family, to Cedorf"), 1, 8, 4),
    "friends": (mark("The friends, to Bestadt"), 1, 8, 3),
    "others": (mark("Already on IC 2"), 0, 12, 7),
}
_LETTERS = {"family": "C", "friends": "B"}  # where they are going
_NAMES = {"friends": mark("Friends"), "family": mark("Family")}
_SCENARIO = Scenario(known_at="07:30", cancel=(Cancel(trip_id="T1"),))


def explainer() -> html.Div:
    sliders = [
        box([html.Span(tr(label)), html.B(id=f"how-{name}-value"), _slider(name)], "slider")
        for name, (label, *_) in SLIDERS.items()
    ]
    orders: Any = [{"value": name, "label": tr(label)} for name, label in _NAMES.items()]
    order = dmc.SegmentedControl(id="how-first", data=orders, value="friends", size="xs")
    story = tr("IC 1 is cancelled. Its family and its friends both want IC 2, and neither group will split.")
    controls = panel(
        tr("Three stations, three trains"),
        html.P(story, className="muted"),
        _timetable(),
        *sliders,
        box([html.Span(tr("Greedy serves first")), order], "slider"),
        class_name="side",
    )
    top = heading(tr("How it works"))
    return box([top, box([controls, box(None, "stack", id="how-result")], "columns how")])


def _slider(name: str) -> dmc.Slider:
    label, least, most, value = SLIDERS[name]
    return dmc.Slider(
        id=f"how-{name}", min=least, max=most, step=1, value=value, size="sm", thumbLabel=tr(label), updatemode="drag"
    )


def _timetable() -> html.Table:
    timetable = worked_example().timetable
    head = html.Tr([html.Td(), *(html.Th(name, scope="col") for name in timetable.stations.names)])
    rows = []
    for run in range(timetable.run_count):
        times = [timetable.clock(timetable.arrival[call]) for call in timetable.calls(run)]
        cells = [html.Td(time) for time in [*times, "–"][: len(timetable.stations)]]
        rows.append(html.Tr([html.Th(timetable.label(run), scope="row"), *cells], className="" if run else "cancelled"))
    return html.Table([html.Thead(head), html.Tbody(rows)], className="options")


def solved_example(values: dict[str, Any], first: Any) -> Result:
    for name, (label, least, most, _) in SLIDERS.items():
        if type(values[name]) is not int or not least <= values[name] <= most:
            raise InputError(
                tr("{name}: choose a whole number from {least} to {most}.", name=tr(label), least=least, most=most)
            )
    row = int(first == "friends")
    seed = next(seed for seed in naturals() if np.random.default_rng(seed).permutation(2)[0] == row)
    return reroute(worked_example(**values), _SCENARIO, seed=seed)


def explanation(result: Result) -> list[Any]:
    problem, figures = result.problem, {method: plan.figures for method, plan in result.plans.items()}
    cards = [_method(problem, method, plan) for method, plan in result.plans.items()]
    letters = tr("B: a friend, going to Bestadt. C: one of the family, going to Cedorf. A dot: someone else.")
    table = comparison_table(figures, problem.parameters.late_after_min, choosable=False)
    return [
        panel(tr("What a full train costs"), *_crowding(problem)),
        panel(tr("What each method does"), box(cards, "methods"), small_print(letters)),
        panel(tr("The outcome"), notice(recommend(result.plans).sentence), table),
    ]


def _place(problem: Problem, number: int, text: str, taken: bool = True) -> html.Span:
    level = int(load_levels(number, problem.seats[0], problem.parameters.hard_limit))
    return html.Span(text, className="place" if taken else "place free", style={"--colour": LOAD_COLOURS[level]})


def _crowding(problem: Problem) -> list[Any]:
    parameters, seats = problem.parameters, problem.seats[:1]
    limit, roomy = (int(places(seats, share)[0]) for share in (parameters.hard_limit, parameters.crowding[0][0]))
    costs = np.diff(crowding_minutes(parameters, seats, np.array([3600]), np.arange(limit + 1)))
    row = [_place(problem, n, f"+{cost:.0f}" if cost else "0") for n, cost in enumerate(costs, 1)]
    text = tr(
        "Time in a full train feels longer. Each box is one more passenger, and the minutes they add for each hour "
        "of the ride: nothing up to {roomy}, a little up to the {seats} seats, and the whole hour again for "
        "standing. Beyond {limit}, the hard limit, nobody may be sent aboard. A change costs {change} minutes, and "
        "a passenger without a route {no_route}.",
        roomy=roomy,
        seats=seats[0],
        limit=limit,
        change=parameters.transfer_penalty_min,
        no_route=parameters.no_route_penalty_min,
    )
    return [html.P(text, className="muted"), box([*row, _place(problem, limit + 1, tr("full"))], "places prices")]


def _method(problem: Problem, method: str, plan: Plan) -> html.Div:
    timetable, style, journeys = problem.timetable, METHODS[method], itineraries(problem, plan)
    parts: list[Any] = [html.H4(key(style.name, style.colour)), html.P(style.summary, className="muted")]
    for run in range(1, timetable.run_count):
        call = timetable.calls(run)[0]
        aboard = ["•"] * int(problem.base_load[section_arc(call)])
        for journey in journeys:
            if any(ride.board == call for ride in journey.new or ()):
                aboard += [_LETTERS[journey.group_id]] * journey.size
        free = int(problem.limit(np.array([section_arc(call)]))[0]) - len(aboard)
        row = [_place(problem, n, text, bool(text)) for n, text in enumerate(aboard + [""] * free, 1)]
        label = tr("{train}: {n} aboard", train=timetable.label(run), n=len(aboard))
        if free < 0:
            label = tr(
                "{train}: {n} aboard, {over} over the limit", train=timetable.label(run), n=len(aboard), over=-free
            )
        parts += [html.Span(label, className="small"), box(row, "places", **attributes(aria_hidden="true"))]
    for journey in journeys:
        way = " › ".join(ride.train for ride in journey.new or ())
        text = (
            trn("{way}, {n} minute late", "{way}, {n} minutes late", journey.delay_min or 0, way=way)
            if way
            else tr("no route")
        )
        tone = "bad" if journey.overloaded or not way else ""
        text = tr("{way}, overloaded", way=way) if journey.overloaded else text
        parts.append(html.P([html.B(f"{tr(_NAMES[journey.group_id])}: "), text], className=tone))
    return box(parts, **attributes(data_example=method))


def register(app: Dash) -> None:
    @app.callback(
        Output("how-result", "children"),
        *(Output(f"how-{name}-value", "children") for name in SLIDERS),
        Input("how-first", "value"),
        *(Input(f"how-{name}", "value") for name in SLIDERS),
    )
    def show(first: Any, *values: Any) -> tuple[Any, ...]:
        try:
            return explanation(solved_example(dict(zip(SLIDERS, values, strict=True)), first)), *values
        except InputError as error:
            return error_notice(error), *[None] * len(values)
