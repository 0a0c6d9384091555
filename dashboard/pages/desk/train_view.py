"""The selected train's load chart and its heading; without a train, the whole network's."""

from functools import partial
from typing import Any

from dash import html
from dash.development.base_component import Component

from dashboard.components.charts import Figure
from dashboard.components.day_view import DayView
from dashboard.components.load_chart import network_load_chart, train_load_chart
from dashboard.components.load_range import RANGE_COLOUR
from dashboard.components.theme import METHODS
from dashboard.components.widgets import key, tag
from dashboard.pages.desk.case import Case, Shown
from dashboard.pages.desk.network_data import day_end, run_records
from dashboard.pages.desk.spoken import Spoken
from engine.errors import InputError
from engine.i18n import tr
from engine.network.capacities import UNLIMITED
from engine.network.dataset import Dataset
from engine.network.lookup import find_run
from engine.network.trains import train_name


def train_view(
    dataset: Dataset, train: str | None, shown: Shown, said: Shown | None = None
) -> tuple[Figure, list[Any], dict[str, Any]]:
    """The chart, its heading, and what assets/js/desk/selection.js needs to know.

    `said` names the scenario and the announcements whose play-out is on screen.
    """
    case = Case.on(dataset, shown["scenario"]) if shown.get("scenario") else None
    day = case.day if case else DayView.published(dataset)
    found: dict[str, Any] = {"asked": train}
    try:
        run = find_run(day.timetable, train) if train else None
    except InputError as error:
        run, found["error"] = None, str(error)
    if run is None:
        heading: list[Component | None] = [
            html.H2(tr("Passengers aboard all trains")),
            html.Span(tr("Pick a train to see its own load."), className="muted"),
        ]
        return network_load_chart(day, day_end(dataset.timetable)), heading, found

    after = (
        {m: plan.load(case.problem.base_load) for m, plan in case.plans(shown.get("methods") or ()).items()}
        if case and case.problem.affected.groups
        else {}
    )
    source = seat_source(day, run)
    heading = [
        html.H2(tr("Load of {train}", train=_charted_name(day, run)), className="clip", title=source),
        load_tag(dataset, run, reported=bool(case and run in case.problem.scenario.reported_runs(day.timetable))),
        html.Span(source, className="clip muted", title=source),
    ]
    played = None
    if case and after and said and said["scenario"] == shown["scenario"]:
        played = partial(Spoken.of(case, said["say"]).announcements.play_out.loads, case.problem)
    if after:
        keys = [key(METHODS[m].name, METHODS[m].colour, f"line {METHODS[m].dash}") for m in after]
        cancelled = day.cancelled[day.timetable.calls(run)].any()
        before = (
            key(tr("Cancelled"), "var(--muted)", "hatched") if cancelled else key(tr("Before"), "var(--load-0)", "bars")
        )
        if played:
            hint = tr(
                "With the announcements, the load lies in this range nine times in ten. ▼: people may be left behind."
            )
            keys.append(html.Span(key(tr("Likely load"), RANGE_COLOUR, "band"), title=hint))
        heading.append(html.Span([before, *keys], className="keys"))
    return (
        train_load_chart(day, run, after, shown.get("method"), played),
        heading,
        found | {"run": run_records(day, [run])[0]},
    )


def _charted_name(day: DayView, run: int) -> str:
    """A portion that is cancelled alone, or left to run alone, is charted without the others."""
    coupled = [call for call in day.timetable.calls(run)[:-1] if call in day.timetable.portions]
    is_alone = coupled and all(len(day.running_with(call)) == 1 for call in coupled)
    return day.scheduled.label(run) if is_alone else train_name(day.scheduled, run)


def load_tag(dataset: Dataset, run: int, reported: bool) -> Component | None:
    """How well the train's load is known."""
    if reported:
        return tag(tr("reported today"), "", tr("The load is set by today's report. The journeys are modelled."))
    if run >= dataset.timetable.run_count:  # an added train starts out empty
        return None
    match dataset.load_source(run):
        case "booked":
            return tag(tr("booked"), "", tr("The load is the sum of the bookings."))
        case "counted":
            return tag(tr("counted"), "", tr("This train's passengers were counted. Their journeys are modelled."))
        case "estimated":
            hint = tr("Estimated from the counts of like trains. Two times in three, the real load is that close.")
            return tag(tr("estimated ±{error}%", error=round(100 * dataset.estimate_errors[run])), "warn", hint)
    return tag(tr("modelled"), "warn", tr("The load comes from a model. Nobody was booked or counted on this train."))


def seat_source(day: DayView, run: int) -> str:
    capacities, calls = day.capacities, day.timetable.calls(run)[:-1]
    sources = ", ".join(dict.fromkeys(map(capacities.source_words, capacities.source[calls].tolist())))
    if (day.seats[calls] >= UNLIMITED).all():
        return tr("No seat limit: {sources}", sources=sources)
    return tr("Seats: {sources}", sources=sources)
