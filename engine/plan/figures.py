"""A plan's figures. One that is added here appears in the JSON, the terminal, the exports and a study's table."""

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np

from engine.i18n import mark, tr
from engine.network.arcs import call_of
from engine.parameters import Parameters
from engine.plan.objective import flows, objective
from engine.routing.routes import Routes
from engine.scenario.problem import Problem


def _figure(label: str) -> Any:
    """A label may name `late_after_min`."""
    return field(metadata={"label": label})


@dataclass(frozen=True)
class Figures:
    """docs/model.md defines them."""

    objective: float = _figure(mark("Objective (passenger-minutes)"))
    inconvenience: float = _figure(mark("Inconvenience (passenger-minutes)"))
    added_minutes: float = _figure(mark("Added to the plan (passenger-minutes)"))
    passengers_routed: int = _figure(mark("Passengers given a route"))
    passengers_no_route: int = _figure(mark("Passengers given no route"))
    passengers_overloaded: int = _figure(mark("Passengers in overloaded trains"))
    passengers_late: int = _figure(mark("Passengers over {late_after_min} min late"))
    overloaded_trains: int = _figure(mark("Overloaded trains"))
    standing_trains: int = _figure(mark("Trains with standing passengers"))

    @classmethod
    def of(cls, problem: Problem, routes: Routes) -> "Figures":
        affected, parameters, run_of = problem.affected, problem.parameters, problem.timetable.call_run
        size, (arcs, flow), (route, used) = affected.size[routes.group], flows(problem, routes), routes.arcs()
        overloaded = arcs[flow > problem.free(arcs)]
        standing = arcs[problem.base_load[arcs] + flow > problem.seats[call_of(arcs)]]

        total, no_route = objective(problem, routes), affected.passengers - int(size.sum())
        inconvenience = total - parameters.no_route_penalty_min * no_route
        planned = (affected.planned_arrival - affected.t0) / 60
        planned += parameters.transfer_penalty_min * affected.planned_transfers
        others, others_late, crowding_change = problem.bystanders
        others_size = problem.passengers.size[others]
        added = inconvenience - size @ planned[routes.group] + others_size @ (others_late / 60) + crowding_change
        if earlier := problem.day.travellers:  # what earlier steps of a shift cost these groups is counted there
            added -= size @ earlier.lost_minutes(affected.group[routes.group], parameters.transfer_penalty_min)
            others_late = others_late + earlier.late[others]
        late = np.concatenate((routes.arrival - affected.planned_arrival[routes.group], others_late)) / 60
        return cls(
            objective=round(total, 6),
            inconvenience=round(inconvenience, 6),
            added_minutes=round(float(added), 6),
            passengers_routed=int(size.sum()),
            passengers_no_route=no_route,
            passengers_overloaded=int(size[np.unique(route[np.isin(used, overloaded)])].sum()),
            passengers_late=int(np.concatenate((size, others_size))[late > parameters.late_after_min].sum()),
            overloaded_trains=len(np.unique(run_of[call_of(overloaded)])),
            standing_trains=len(np.unique(run_of[call_of(standing)])),
        )

    @property
    def without_valid_route(self) -> int:
        return self.passengers_no_route + self.passengers_overloaded

    def labelled(self, parameters: Parameters) -> dict[str, int]:
        """For people: rounded, and what matters most first."""
        values = {tr("Passengers without a valid route"): self.without_valid_route}
        return values | {label: round(getattr(self, name)) for name, label in figure_labels(parameters).items()}


FIGURE_NAMES = tuple(figure.name for figure in fields(Figures))


def figure_labels(parameters: Parameters) -> dict[str, str]:
    return {
        figure.name: tr(figure.metadata["label"], late_after_min=parameters.late_after_min)
        for figure in fields(Figures)
    }


def scenario_cost(parameters: Parameters, added_minutes: float, passengers_no_route: int) -> float:
    """What ranks whole scenarios. Their objectives don't compare, as the groups' clocks start with `known_at`."""
    return added_minutes + parameters.no_route_penalty_min * passengers_no_route
