"""Shifts from a few dictionaries: the last is the open step, and the others are closed by `optimal` unless they say."""

from engine import Scenario, reroute


def shift(*steps, compliance=1):
    earlier = [{"advice": "optimal"} | step for step in steps[:-1]]
    return Scenario.parse(steps[-1] | {"earlier": earlier, "parameters": {"compliance": compliance}}, "The shift")


def result_of(dataset, *steps, compliance=1, **options):
    return reroute(dataset, shift(*steps, compliance=compliance), "optimal", **options)


def affected(result):
    """Where each affected group starts, and when."""
    problem, timetable = result.problem, result.problem.timetable
    rows = problem.passengers.ids[problem.affected.group], problem.affected.station, problem.affected.t0
    return {name: (timetable.stations.names[at], timetable.clock(t0)) for name, at, t0 in zip(*rows, strict=True)}
