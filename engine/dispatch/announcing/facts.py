"""What an announcement has to mention, and by when it must be said."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints, ints, spans
from engine.dispatch.announcing.announcement import AT_STATION, Announcement
from engine.dispatch.announcing.script import Cause, Crowding, Event, Reason, Script, Train
from engine.methods.tact import notice_ends
from engine.network.arcs import call_of, is_section, section_arc
from engine.plan.play_out import PlayOut, SectionLoads
from engine.plan.stage import Advice, Stage
from engine.routing.paths import NO_PATH
from engine.scenario.problem import Problem
from engine.scenario.resolving import station_name

FULL_CHANCE = 0.5  # of leaving people behind, from which a train is called full
BUSY_SHARE = 0.9  # of its seats
_SAME_NIGHT = timedelta(hours=6)  # a train this soon is not "tomorrow's", even after midnight


class WholeList(NamedTuple):
    advice: Advice
    recommended: set[int]  # the runs that any announcement names
    silence: PlayOut


def script_for(stage: Stage, said: Announcement, groups: Ints, whole: WholeList) -> Script:
    """`groups` are those whose advice it is."""
    problem, (board, alight, aboard) = stage.problem, said.ride
    timetable, names = problem.timetable, problem.timetable.stations.names
    leaves, said_at = timetable.moment(timetable.departure[board]), timetable.moment(deadline(stage, said, groups))
    beyond = [station for station in said.stations if station not in timetable.call_station[board : alight + 1]]
    return Script(
        cause=_cause(problem, said, groups),
        stations=tuple(dict.fromkeys(names[station] for station in said.stations)),
        change_at="" if aboard == AT_STATION else timetable.station_name(board),
        train=_train(problem, board, as_it_runs=True),
        time=f"{leaves:%H:%M}",
        is_tomorrow=leaves.date() > said_at.date() and leaves - said_at > _SAME_NIGHT,
        platform=platform_of(problem, board),
        exit=timetable.station_name(alight),
        beyond=tuple(dict.fromkeys(names[station] for station in beyond)),
        reason=_reason(stage, said, groups, whole),
    )


def deadline(stage: Stage, said: Announcement, groups: Ints) -> int:
    """People must hear it a notice before the announced train leaves, and before they go their own way."""
    problem, own = stage.problem, stage.own.take(np.isin(stage.own.group, groups))
    timetable, (board, _, aboard) = problem.timetable, said.ride
    station, boards = timetable.call_station[board], call_of(own.first_arc[is_section(own.first_arc)])
    if aboard == AT_STATION:
        moments = timetable.departure[boards[timetable.call_station[boards] == station]]
    else:
        calls = np.concatenate((timetable.calls(aboard), call_of(own.end_arc), problem.affected.aboard[own.group]))
        is_exit = np.isin(calls, call_of(own.end_arc)) | (timetable.call_station[calls] == station)
        moments = timetable.arrival[calls[is_exit & (timetable.call_run[calls] == aboard)]]
    first = int(moments.min(initial=timetable.departure[board]))
    return max(problem.known_at, first - (notice_ends(problem) - problem.known_at))


def platform_of(problem: Problem, call: int) -> str:
    """As last reported, else as planned."""
    timetable, scenario = problem.timetable, problem.scenario
    station, run = timetable.stations.ids[timetable.call_station[call]], timetable.call_run[call]
    reports = {
        (seen.trip_id, seen.service_date): seen for step in (*scenario.earlier, scenario) for seen in step.observed
    }
    for seen in reports.values():
        if station in (moved := dict(seen.platforms)) and timetable.run_of(seen.trip_id, seen.service_date) == run:
            return moved[station]
    return timetable.platform(call)


def _train(problem: Problem, call: int, as_it_runs: bool = False) -> Train:
    timetable = problem.timetable
    run = int(timetable.call_run[call])
    last, label = timetable.calls(run)[-1], timetable.label(run)
    if as_it_runs:
        last = call + int(np.append(problem.cancelled[call:last], True).argmax())
    has_number = "→" not in label
    name = label if has_number else timetable.trips.categories[timetable.run_trip[run]]
    return Train(name, has_number, timetable.station_name(last))


def in_line_order(problem: Problem, said: Announcement, groups: Ints) -> list[int]:
    """As the announced train calls at them, and then as the plans of those addressed would have reached them."""
    timetable, passengers, affected, board = problem.scheduled, problem.passengers, problem.affected, said.ride.board
    exits = passengers.alight[spans(affected.next_leg[groups], passengers.leg_start[affected.group[groups] + 1])]
    stops = timetable.call_station[board : timetable.calls(timetable.call_run[board]).stop].tolist()

    def order(station: int) -> tuple[float, float]:
        times = timetable.arrival[exits[timetable.call_station[exits] == station]]
        is_reached = station in stops[: said.ride.alight - board + 1]
        later = np.median(times) if len(times) else stops.index(station) if station in stops else np.inf
        return (0, stops.index(station)) if is_reached else (1, float(later))

    return sorted(said.stations, key=order)


def _cause(problem: Problem, said: Announcement, groups: Ints) -> Cause | None:
    """That of most of those addressed; on a train, the train's own if it has one."""
    causes: Counter[Cause] = Counter()
    for group in groups.tolist():
        causes[_cause_of(problem, group, said)] += int(problem.affected.size[group])
    main = max(causes, key=lambda cause: (cause.is_this_train, causes[cause]), default=None)
    if main and main.event == Event.MISSES_CONNECTION and causes[main] < causes.total():
        return main._replace(event=Event.MISSES_CONNECTIONS)
    return main


def _cause_of(problem: Problem, group: int, said: Announcement) -> Cause:
    timetable, passengers, leg = problem.timetable, problem.passengers, int(problem.affected.failed_leg[group])
    board, alight = int(passengers.board[leg]), int(passengers.alight[leg])

    def cause(event: Event, call: int, **more: object) -> Cause:
        more["closed"] = _closed_line(problem, int(timetable.call_run[call]))
        is_this = bool(timetable.call_run[call] == said.ride.aboard)
        return Cause(event, _train(problem, call), is_this, **{"station": timetable.station_name(call)} | more)  # type: ignore[arg-type]

    if problem.cancelled[board:alight].any():
        first, ends = (
            timetable.calls(timetable.call_run[board])[0],
            board + int(problem.cancelled[board:alight].argmax()),
        )
        while ends > first and problem.cancelled[ends - 1]:
            ends -= 1
        is_still_coming = timetable.call_station[said.ride.board] in timetable.call_station[first:ends]
        return cause(
            Event.ENDS_EARLY
            if ends > first and (is_still_coming or said.ride.aboard != AT_STATION)
            else Event.CANCELLED,
            ends,
        )
    for call, now, usual in (
        (board, timetable.can_board, problem.scheduled.can_board),
        (alight, timetable.can_alight, problem.scheduled.can_alight),
    ):
        if usual[call] and not now[call]:
            return cause(Event.SKIPS, call)
    if leg not in passengers.leg_start:
        came_by = int(passengers.alight[leg - 1])
        left, planned = (times.departure[board] - times.arrival[came_by] for times in (timetable, problem.scheduled))
        if left < min(planned, problem.change_time(int(timetable.call_station[came_by]), came_by, board)):
            return cause(Event.MISSES_CONNECTION, came_by, connection=_train(problem, board))
    load = problem.planned_load[section_arc(np.arange(board, alight))]
    if (short := load > problem.limit(section_arc(np.arange(board, alight)))).any():
        return cause(Event.SHORT, board + int(short.argmax()))
    late = 5 * round(int(timetable.arrival[alight] - problem.scheduled.arrival[alight]) / 300)
    return cause(Event.LATE if late > 0 else Event.BETTER_WAY, board, station="", minutes=late)


def _closed_line(problem: Problem, run: int) -> tuple[str, str] | None:
    for hit in problem.hits:
        if hit.run == run:
            closure = problem.scenario.close[hit.closure]
            return station_name(problem.scheduled, closure.from_stop), station_name(problem.scheduled, closure.to_stop)
    return None


def _reason(stage: Stage, said: Announcement, groups: Ints, whole: WholeList) -> Reason | None:
    """About the first train that they would take unadvised and are spared; or a later one, if only that is full."""
    problem, timetable, calls = stage.problem, stage.problem.timetable, stage.problem.graph.arrays.sections["call"]
    advice, recommended, silence = whole
    people, ridden, first_choice = Counter[int](), defaultdict[int, set[int]](set), Counter[int]()
    for group in groups[stage.crowd["own"][groups] != NO_PATH].tolist():
        own, advised = (calls[stage.planner.sections(path)] for path in (stage.crowd["own"][group], advice[group]))
        spared = own[~np.isin(timetable.call_run[own], timetable.call_run[advised])].tolist()
        size, runs = int(problem.affected.size[group]), timetable.call_run[spared].tolist()
        people.update(dict.fromkeys(runs, size))
        first_choice.update(dict.fromkeys(runs[:1], size))
        for run, call in zip(runs, spared, strict=True):
            ridden[run].add(call)

    def loads(sections: Iterable[int]) -> tuple[SectionLoads, Floats]:
        found = silence.loads(problem, ints(sorted(sections)))
        return found, found.mean / np.maximum(problem.seats[found.calls], 1)

    def about(sections: Ints, crowding: Crowding) -> Reason:
        is_here = timetable.call_station[sections[0]] == timetable.call_station[said.ride.board]
        train = _train(problem, int(sections[0]), as_it_runs=True)
        return Reason(train, crowding, "" if is_here else timetable.station_name(sections[0]))

    obvious = [run for run, _ in first_choice.most_common(1)]
    many = [run for run, count in people.most_common() if 3 * count >= problem.affected.size[groups].sum()]
    # To call a train full in one place and send people to it in another would sound like a contradiction.
    obvious, many = ([run for run in runs if run not in recommended] for runs in (obvious, many))
    for run in obvious + many:
        found = loads(ridden[run])[0]
        if (full := found.chance_left_behind >= FULL_CHANCE).any():
            return about(found.calls[full], Crowding.FULL)
    for run in set(obvious) & set(many):
        found, share = loads(ridden[run])
        if share.max() > loads(range(said.ride.board, said.ride.alight))[1].max():
            busy = share >= BUSY_SHARE
            return about(found.calls[busy], Crowding.BUSY) if busy.any() else about(found.calls, Crowding.FULLER)
    return None
