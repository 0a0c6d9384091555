"""Play-outs and announcements as JSON values. docs/commands.md describes the fields."""

from typing import Any

from engine.dispatch.announcing.announcement import AT_STATION
from engine.dispatch.announcing.announcements import Announcements, Notice
from engine.plan.play_out import PLAY_OUT_FIGURES, PlayOut
from engine.presenting.results import ride
from engine.scenario.problem import Problem


def play_out_as_dict(problem: Problem, played: PlayOut) -> dict[str, Any]:
    calls, *columns = (column.round(3).tolist() for column in played.sections)
    sections = [
        ride(problem.timetable, call, call + 1)
        | {"load": mean, "load_range": [low, high], "chance_left_behind": chance, "left_behind": left}
        for call, mean, low, high, chance, left in zip(calls, *columns, strict=True)
    ]
    return {name: getattr(played, name) for name in PLAY_OUT_FIGURES} | {
        "ranges": {name: list(bounds) for name, bounds in played.ranges.items()},
        "draws": played.draws,
        "seconds": round(played.seconds, 5),
        "sections": sections,
    }


def announcements_as_dict(problem: Problem, announcements: Announcements) -> dict[str, Any]:
    return {
        "list": [_notice(problem, notice) for notice in announcements.list],
        "play_out": play_out_as_dict(problem, announcements.play_out),
        "silence": {name: getattr(announcements.silence, name) for name in PLAY_OUT_FIGURES},
        "seconds": round(announcements.seconds, 5),
        "timed_out": announcements.timed_out,
    }


def _notice(problem: Problem, notice: Notice) -> dict[str, Any]:
    timetable, (stations, (board, alight, run)) = problem.timetable, notice.said
    fields: dict[str, Any] = {"for": [timetable.stations.ids[station] for station in stations]}
    if run != AT_STATION:
        fields["aboard"] = {"trip_id": timetable.trip_id(run), "service_date": timetable.service_date(run).isoformat()}
    return fields | {
        "text": notice.text,
        "take": ride(timetable, board, alight),
        "by": timetable.moment(notice.deadline).isoformat(),
        "passengers": notice.passengers,
        "saves": notice.saves._asdict(),
    }
