"""A result as JSON values. docs/commands.md describes the fields."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from engine.dispatch.shift.again import hit_again
from engine.methods.common import Options
from engine.network.arcs import call_after, call_of, is_section
from engine.network.dataset import Dataset
from engine.network.timetable import Timetable
from engine.plan.plan import Plan, Proof
from engine.scenario.actions import Step
from engine.scenario.applying import Finding
from engine.scenario.past import Past, StepFigures
from engine.scenario.problem import Problem
from engine.scenario.wording import seats_assumed

FORMAT = 1
_STEP_COUNTS = ("hit_again", "no_journey", "left_behind", "late", "delayed")


def problem_as_dict(problem: Problem) -> dict[str, Any]:
    dataset, affected = problem.dataset, {"groups": problem.affected.groups, "passengers": problem.affected.passengers}
    return {
        "format": FORMAT,
        "dataset": _dataset(dataset),
        "scenario": problem.scenario.to_dict(),
        "parameters": problem.parameters.model_dump(mode="json"),
        "affected": affected | ({"passengers_gone_on": problem.gone_on} if problem.scenario.observed else {}),
        "remarks": [_remark(problem, finding) for finding in problem.findings],
    } | ({"shift": _open_shift(problem, problem.past)} if problem.past else {})


def _dataset(dataset: Dataset) -> dict[str, Any]:
    return {"name": dataset.name, "demand": dataset.demand, "seats_assumed": seats_assumed(dataset)}


def replay_as_dict(
    dataset: Dataset, figures: Mapping[str, Any], past: Past | None, seconds: Sequence[float]
) -> dict[str, Any]:
    """`seconds` are those of each step."""
    shift: dict[str, Any] = (
        shift_as_dict(past) if past else {"added_minutes": 0.0, "passengers_waiting": 0, "steps": []}
    )
    steps = [step | {"seconds": round(took, 5)} for step, took in zip(shift.pop("steps"), seconds, strict=True)]
    heading = {"format": FORMAT, "dataset": _dataset(dataset), "date": dataset.timetable.date.isoformat()}
    return heading | dict(figures) | {"shift": shift, "steps": steps}


def _open_shift(problem: Problem, past: Past) -> dict[str, Any]:
    return shift_as_dict(past) | {"passengers_hit_again": int(problem.affected.size[hit_again(problem)].sum())}


def shift_as_dict(past: Past) -> dict[str, Any]:
    steps = [_step(step, figures) for step, figures in zip(past.steps, past.figures, strict=True)]
    return {"added_minutes": past.added_minutes, "passengers_waiting": past.waiting, "steps": steps}


def _step(step: Step, figures: StepFigures) -> dict[str, Any]:
    counts = {f"passengers_{name}": getattr(figures, name) for name in _STEP_COUNTS}
    affected = {"groups": figures.groups, "passengers": figures.passengers}
    return {
        "known_at": step.known_at,
        "affected": affected,
        "advice": step.advice,
        "added_minutes": figures.added_minutes,
    } | counts


def _remark(problem: Problem, finding: Finding) -> dict[str, Any]:
    return {
        "list": finding.list_name,
        "index": finding.resolved,
        "changes_nothing": finding.idle is not None,
        "inferred": [ride(problem.timetable, call, call + 1) for call in sorted(finding.effect.inferred)],
        "text": problem.remark(finding),
    }


def result_as_dict(problem: Problem, plans: Mapping[str, Plan], options: Options) -> dict[str, Any]:
    return problem_as_dict(problem) | {
        "options": options.model_dump(mode="json", include={"seed", "gap", "time_limit"}),
        "methods": {method: _plan(problem, plan) for method, plan in plans.items()},
    }


def _plan(problem: Problem, plan: Plan) -> dict[str, Any]:
    fields = asdict(plan.figures) | {"seconds": round(plan.seconds, 5), "timed_out": plan.timed_out}
    if plan.proof:
        fields |= _proof(problem.timetable, plan, plan.proof)
    ids = problem.passengers.ids[problem.affected.group].tolist()
    return fields | {"routes": [_route(problem, plan, group, name) for group, name in enumerate(ids)]}


def _proof(timetable: Timetable, plan: Plan, proof: Proof) -> dict[str, Any]:
    prices = [
        ride(timetable, call_of(arc), call_after(arc))
        | {"arc": "drive" if is_section(arc) else "dwell", "minutes": round(price, 4)}
        for price, arc in sorted(zip(proof.dual_prices.tolist(), proof.priced_arcs.tolist(), strict=True), reverse=True)
    ]
    return {
        "lower_bound": round(proof.lower_bound, 6),
        "gap": plan.gap,
        "gap_minutes": round(plan.gap_minutes or 0, 3),
        "stopped_by": proof.stopped_by,
        "passengers_no_route_lower_bound": proof.fewest_stranded,
        "split_lower_bound": round(proof.split_bound, 6),
        "split_gain_minutes": round(plan.split_gain or 0, 3),
        "dual_prices": prices,
    }


def _route(problem: Problem, plan: Plan, group: int, name: str) -> dict[str, Any]:
    legs = plan.legs(group)
    rides = None if legs is None else [ride(problem.timetable, leg.board, leg.alight) for leg in legs]
    return {"group_id": name, "size": int(problem.affected.size[group]), "legs": rides}


def ride(timetable: Timetable, board: int, alight: int) -> dict[str, str]:
    run, ids = int(timetable.call_run[board]), timetable.stations.ids
    return {
        "trip_id": timetable.trip_id(run),
        "service_date": timetable.service_date(run).isoformat(),
        "from_stop": ids[timetable.call_station[board]],
        "to_stop": ids[timetable.call_station[alight]],
        "departure": timetable.moment(timetable.departure[board]).isoformat(),
        "arrival": timetable.moment(timetable.arrival[alight]).isoformat(),
    }
