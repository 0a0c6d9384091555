"""What a scenario and a plan change on the map and in the list."""

from dataclasses import replace
from typing import Any

import numpy as np

from dashboard.components.day_view import DayView
from dashboard.components.theme import load_scale
from dashboard.pages.desk.network_data import run_records, runs_on_desk
from engine.arrays import Flags, Ints, ints, spans
from engine.clock import parse_time
from engine.network.arcs import call_of, is_section, on_sections
from engine.plan.plan import Plan
from engine.scenario.problem import Problem


def overlay_data(problem: Problem, plan: Plan | None) -> dict[str, Any]:
    timetable = problem.timetable
    day = replace(DayView.under(problem), load=plan.load(problem.base_load) if plan else problem.planned_load)

    def ends(calls: Ints) -> list[list[int]]:
        return timetable.call_station[np.column_stack((calls, calls + 1))].tolist()

    data = {
        "load_scale": load_scale(problem.parameters.hard_limit),
        "runs": run_records(day, _changed_runs(day, problem), problem.planned_load),
        "cancelled": ends(np.flatnonzero(problem.cancelled).astype(np.int32)),
        "closed": _closed_lines(problem),
        "detours": [],
        "overloaded": [],
        "stranded": [],
    }
    if plan is None:
        return data
    arcs, flow = plan.arcs[is_section(plan.arcs)], plan.flow[is_section(plan.arcs)]
    left = np.setdiff1d(np.arange(problem.affected.groups), plan.routes.group)
    stranded = np.bincount(problem.affected.reaches[left], problem.affected.size[left])
    return data | {
        "detours": [[*pair, passengers] for pair, passengers in zip(ends(call_of(arcs)), flow.tolist(), strict=True)],
        "overloaded": ends(call_of(arcs[day.load[arcs] > problem.limit(arcs)])),
        "stranded": [[station, int(stranded[station])] for station in np.flatnonzero(stranded).tolist()],
    }


def _closed_lines(problem: Problem) -> list[list[int]]:
    """Two stations, a start and an end for each closure of the shift. One that is lifted ends then."""
    timetable = problem.timetable
    lines: list[list[int]] = []
    for step in (*problem.scenario.earlier, problem.scenario):
        lifted = [set(lift.stations(timetable)) for lift in step.lift]
        now = problem.known_at if step.known_at is None else parse_time(step.known_at)
        lines = [[a, b, start, min(end, now) if {a, b} in lifted else end] for a, b, start, end in lines]
        lines += [[*line.stations(timetable), parse_time(line.start), parse_time(line.end)] for line in step.close]
    return [[a, b, start, end] for a, b, start, end in lines if start < end]


def _changed_runs(day: DayView, problem: Problem) -> list[int]:
    before, timetable = DayView.published(problem.dataset), day.timetable
    runs, lengths = runs_on_desk(timetable), np.diff(timetable.run_start)
    # Extra trains and runs with an extra stop have changed. The others are compared call by call.
    alike = ints(np.flatnonzero(lengths[: before.timetable.run_count] == np.diff(before.timetable.run_start)))
    now, then = (spans(t.run_start[alike], t.run_start[alike + 1]) for t in (timetable, before.timetable))
    differs: Flags = day.cancelled[now] | (day.seats[now] != before.seats[then])
    for load in (day.load, problem.planned_load):
        differs |= on_sections(load)[now] != on_sections(before.load)[then]
    for column in ("arrival", "departure", "can_board"):
        differs |= getattr(timetable, column)[now] != getattr(before.timetable, column)[then]
    return np.setdiff1d(runs, np.setdiff1d(alike, timetable.call_run[now[differs]])).tolist()
