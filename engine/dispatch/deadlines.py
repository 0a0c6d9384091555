"""By when a measure has to be ordered."""

from engine.arrays import ints
from engine.clock import parse_time
from engine.dispatch import lead_times
from engine.network.lookup import find_station
from engine.scenario.actions import Action, Delay, ExtraSeats, ExtraStop, Relief, Shuttle
from engine.scenario.additions import passing
from engine.scenario.problem import Problem


def order_by(problem: Problem, action: Action) -> int:
    """For a measure that is not yet in the scenario, by the trains' times as they now are."""
    timetable, scheduled = problem.timetable, problem.scheduled
    match action:
        case Delay():
            begins, lead = timetable.departure[action.stretch(scheduled).first], lead_times.HOLD
        case ExtraSeats():
            begins, lead = timetable.departure[action.stretch(scheduled).first], lead_times.MORE_SEATS
        case Relief():
            begins = scheduled.departure[action.stretch(scheduled).first] + round(60 * action.minutes)
            lead = lead_times.RELIEF
        case ExtraStop():
            sections = ints(timetable.calls(action.run(scheduled))[:-1])
            detour, time = passing(timetable, sections, find_station(timetable.stations, action.stop))
            begins, lead = time[detour.argmin()], lead_times.EXTRA_STOP
        case Shuttle():
            begins, lead = parse_time(action.start), lead_times.BUS
        case _:
            raise TypeError(f"{type(action).__name__} is not a measure that is suggested")
    return int(begins) - 60 * lead
