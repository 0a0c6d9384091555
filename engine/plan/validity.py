"""Follows each route on the timetable itself, so that no fault of a search can reach a user unnoticed."""

from engine.network.stations import BARRED
from engine.routing.graph import NO_CALL
from engine.routing.routes import Leg, Routes
from engine.scenario.problem import Problem


class InvalidPlan(Exception):
    """A plan breaks the model's rules. A fault of the program, never of the user."""


def _require(holds: object, otherwise: str) -> None:
    if not holds:
        raise InvalidPlan(otherwise)


def check_routes(problem: Problem, routes: Routes) -> None:
    """Raises InvalidPlan unless each route can be travelled, and has the arrival and transfers it claims."""
    _require(len(set(routes.group.tolist())) == routes.total, "a group has two routes")
    traveller = _Traveller(problem)
    for route, group in enumerate(routes.group.tolist()):
        try:
            outcome = traveller.follow(group, routes.legs(route))
            _require(outcome == (routes.arrival[route], routes.transfers[route]), "misstates arrival or transfers")
            _require(outcome[1] <= problem.parameters.max_transfers, "has too many transfers")
        except InvalidPlan as fault:
            raise InvalidPlan(f"group {problem.passengers.ids[problem.affected.group[group]]} {fault}") from None


class _Traveller:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.timetable, self.graph = problem, problem.timetable, problem.graph

    def follow(self, group: int, legs: list[Leg]) -> tuple[int, int]:
        problem, timetable, affected = self.problem, self.timetable, self.problem.affected
        station, t0, came_by = int(affected.station[group]), int(affected.t0[group]), int(affected.came_by[group])
        aboard, may_alight, transfers = affected.aboard[group] != NO_CALL, affected.may_alight[group], 0
        arrived = t0 if aboard or came_by == NO_CALL else int(timetable.arrival[came_by])
        for board, alight, seated in legs:
            _require(board < alight and timetable.call_run[board] == timetable.call_run[alight], "rides no train")
            _require(not problem.cancelled[board:alight].any(), "rides a cancelled section")
            _require(timetable.departure[board] >= t0, "leaves before its clock starts")
            if seated:
                _require(aboard and board in self.graph.seats_onward(came_by), "stays seated in another train")
            else:
                _require(may_alight and timetable.can_board[board], "changes where that is not allowed")
                needed = problem.change_time(station, came_by, board)
                _require(needed != BARRED and arrived + needed <= timetable.departure[board], "misses its train")
                transfers += came_by != NO_CALL
            station, arrived = int(timetable.call_station[alight]), int(timetable.arrival[alight])
            came_by, aboard, may_alight = alight, True, problem.can_alight[alight]
        _require(may_alight, "gets off where that is not allowed")
        target = int(affected.target[group])
        walk = 0 if station == target else self.graph.changes.leaving(station).get(target, BARRED)
        _require(walk != BARRED, "does not end at its destination")
        return max(arrived, t0) + walk, transfers
