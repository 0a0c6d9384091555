"""What became of the day's trains, in few letters."""

import numpy as np

PASSENGERS = "group_id,size,trip_id,from_stop,to_stop\n"


def _way(timetable, calls):
    stops = "".join(timetable.stations.ids[timetable.call_station[call]] for call in calls)
    return f"{timetable.trip_id(timetable.call_run[calls[0]])} {stops}"


def runs(timetable):
    return sorted(_way(timetable, timetable.calls(run)) for run in np.flatnonzero(timetable.run_day == 0))


def removed(problem):
    return sorted(_way(problem.timetable, [call, call + 1]) for call in np.flatnonzero(problem.cancelled))


def late(problem, trip_id):
    """Minutes on leaving each stop, and on reaching the last."""
    now, planned = problem.timetable, problem.scheduled
    *calls, last = now.calls(now.run_of(trip_id))
    seconds = [*(now.departure[calls] - planned.departure[calls]), now.arrival[last] - planned.arrival[last]]
    return [int(lateness) // 60 for lateness in seconds]
