"""Trains that are reported to be above their hard limit. Those aboard keep their route, so no plan shows it."""

from dash import html

from dashboard.components.day_view import DayView
from dashboard.components.widgets import notice
from engine.arrays import ints
from engine.i18n import tr
from engine.network.arcs import on_sections
from engine.network.capacities import places
from engine.network.trains import train_name
from engine.scenario.problem import Problem

_MOST_NAMED = 3


def overfull_notice(problem: Problem) -> html.Div | None:
    day, timetable, found = DayView.under(problem), problem.timetable, []
    room = places(day.seats, problem.parameters.hard_limit)  # problem.limits makes way for those already aboard
    for run in sorted(problem.scenario.reported_runs(timetable)):
        sections = ints(timetable.calls(run)[:-1])
        sections = sections[(timetable.departure[sections + 1] >= problem.known_at) & ~problem.cancelled[sections]]
        load, limit = day.of_train(on_sections(problem.base_load), sections), day.of_train(room, sections)
        if (over := load > limit).any():
            worst = (load - limit).argmax()
            sentence = tr(
                "{train} is overfull as far as {station}: {n} aboard, and its hard limit is {limit}.",
                train=train_name(problem.scheduled, run),
                station=timetable.station_name(sections[over][-1] + 1),
                n=int(load[worst]),
                limit=int(limit[worst]),
            )
            found.append(sentence)
    if not found:
        return None
    remedy = tr("More seats or a relief train would help: both are under ⋯ on the train's card.")
    return notice(" ".join([*found[:_MOST_NAMED], remedy]), "warn")
