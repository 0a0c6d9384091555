"""Which plan to choose, and why. Valid routes come first: leaving people behind is cheap, and no win."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from engine.formats import percent
from engine.i18n import mark, retold, tr, trn
from engine.plan.plan import Plan, Proof

METHOD_NAMES = {
    "nocap": "Ignore capacity",
    "greedy": "Greedy",
    "ilp1": "ILP 1",
    "ilp2": "ILP 2",
    "optimal": "ILP",
    "robust": "Robust",
}
_SPOKEN = METHOD_NAMES | {"nocap": mark("capacity-blind"), "greedy": mark("greedy")}
_PREFERENCE = ("optimal", "ilp2", "ilp1", "greedy", "robust", "nocap")  # among equals


@dataclass(frozen=True)
class Recommendation:
    method: str
    sentence: str


def recommend(plans: Mapping[str, Plan], names: Mapping[str, str] = _SPOKEN) -> Recommendation:
    proven = plans.get("optimal")

    def objective(plan: Plan) -> float:
        """Plans within the proven gap of each other are equally good."""
        if (
            proven
            and proven.proof
            and not proven.timed_out
            and plan.figures.objective >= proven.proof.lower_bound - 0.01
        ):
            return max(plan.figures.objective, proven.figures.objective)
        return plan.figures.objective

    def rank(method: str) -> tuple[int, bool, float, int]:
        figures = plans[method].figures
        overloads = figures.overloaded_trains > 0
        return figures.without_valid_route, overloads, round(objective(plans[method]), 2), _PREFERENCE.index(method)

    best, *others = sorted([method for method in plans if method != "robust"] or plans, key=rank)
    figures = plans[best].figures
    if not figures.passengers_routed + figures.passengers_no_route:
        return Recommendation(best, tr("Nobody needs a new route."))
    if not figures.passengers_routed:
        return Recommendation(
            best, tr("No plan gives anyone a valid route. Add capacity, or arrange taxis and hotels.")
        )
    advice = _coverage(plans[best], retold(names[best]))
    if "nocap" in others and (overloaded := plans["nocap"].figures.overloaded_trains) and not figures.overloaded_trains:
        advice = trn(
            "{advice}, where ignoring capacity overloads {n} train",
            "{advice}, where ignoring capacity overloads {n} trains",
            overloaded,
            advice=advice,
        )
    if rival := "greedy" if "greedy" in others else next(iter(others), None):
        advice = _with_advantage(advice, plans[best], plans[rival], retold(names[rival]))
    return Recommendation(best, f"{advice}.")


def passenger_minutes(minutes: int) -> str:
    return trn("{n} passenger-minute", "{n} passenger-minutes", minutes)


def _coverage(plan: Plan, name: str) -> str:
    if invalid := plan.figures.without_valid_route:
        return trn(
            "Use the {plan} plan: it gives all but {n} passenger a valid route",
            "Use the {plan} plan: it gives all but {n} passengers a valid route",
            invalid,
            plan=name,
        )
    return tr("Use the {plan} plan: it gives everyone a valid route", plan=name)


def _with_advantage(advice: str, best: Plan, rival: Plan, name: str) -> str:
    if (more := rival.figures.without_valid_route - best.figures.without_valid_route) > 0:
        if rival.method == "nocap":
            return advice
        return trn(
            "{advice}, and finds room for {n} passenger more than {rival}",
            "{advice}, and finds room for {n} passengers more than {rival}",
            more,
            advice=advice,
            rival=name,
        )
    if (saved := round(rival.figures.inconvenience - best.figures.inconvenience)) <= 0:
        return advice
    name = tr("ignoring capacity") if rival.method == "nocap" else name
    return tr("{advice}, and saves {minutes} over {rival}", advice=advice, minutes=passenger_minutes(saved), rival=name)


def proof_sentence(plan: Plan) -> str | None:
    """How far from the best possible an optimal plan may be, and why the search ended there."""
    if plan.proof is None:
        return tr("Stopped at the time limit.") if plan.timed_out else None
    return " ".join(filter(None, (_gap_sentence(plan, plan.proof), stranded_sentence(plan, plan.proof))))


def stranded_sentence(plan: Plan, proof: Proof) -> str | None:
    stranded = plan.figures.passengers_no_route
    if not stranded or not proof.fewest_stranded:
        return None
    if stranded == proof.fewest_stranded:
        return tr("No plan leaves fewer passengers without a route.")
    return tr("Every plan leaves at least {fewest} of the passengers without a route.", fewest=proof.fewest_stranded)


def _gap_sentence(plan: Plan, proof: Proof) -> str:
    if proof.stopped_by == "optimal":
        return tr("Proven optimal: no better plan exists.")
    gap = percent(plan.gap or 0, 2)
    if proof.stopped_by == "interrupted":
        return tr("So far at most {gap} from the best possible.", gap=gap)
    minutes = passenger_minutes(math.ceil(plan.gap_minutes or 0))
    if proof.stopped_by == "gap":
        return tr(
            "At most {minutes} ({gap}) from the best possible, which is within the gap asked for.",
            minutes=minutes,
            gap=gap,
        )
    return tr(
        "At most {minutes} ({gap}) from the best possible, and the time limit allowed no more.",
        minutes=minutes,
        gap=gap,
    )
