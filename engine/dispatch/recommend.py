"""Which plan to choose, and why. Valid routes come first: leaving people behind is cheap, and no win."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from engine.i18n import tr
from engine.plan.plan import Plan, Proof
from engine.scenario.wording import count

METHOD_NAMES = {
    "nocap": "Ignore capacity",
    "greedy": "Greedy",
    "ilp1": "ILP 1",
    "ilp2": "ILP 2",
    "optimal": "ILP",
    "robust": "Robust",
}
_SPOKEN = METHOD_NAMES | {"nocap": "capacity-blind", "greedy": "greedy"}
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
        return Recommendation(best, "Nobody needs a new route.")
    if not figures.passengers_routed:
        return Recommendation(best, "No plan gives anyone a valid route. Add capacity, or arrange taxis and hotels.")
    reasons = [_coverage(plans[best])]
    if "nocap" in others and (overloaded := plans["nocap"].figures.overloaded_trains) and not figures.overloaded_trains:
        reasons[0] += f", where ignoring capacity overloads {count(overloaded, 'train')}"
    rivals = ["greedy"] if "greedy" in others else others[:1]
    reasons += filter(None, (_advantage(plans[best], plans[rival], names[rival]) for rival in rivals))
    return Recommendation(best, f"Use the {names[best]} plan: it {', and '.join(reasons)}.")


def _coverage(plan: Plan) -> str:
    invalid = plan.figures.without_valid_route
    return f"gives {f'all but {count(invalid)}' if invalid else 'everyone'} a valid route"


def _advantage(best: Plan, rival: Plan, name: str) -> str | None:
    name = "ignoring capacity" if rival.method == "nocap" else name
    if (more := rival.figures.without_valid_route - best.figures.without_valid_route) > 0:
        return f"finds room for {count(more)} more than {name}" if rival.method != "nocap" else None
    saved = round(rival.figures.inconvenience - best.figures.inconvenience)
    return f"saves {count(saved, 'passenger-minute')} over {name}" if saved > 0 else None


def proof_sentence(plan: Plan) -> str | None:
    """How far from the best possible an optimal plan may be, and why the search ended there."""
    if plan.proof is None:
        return "Stopped at the time limit." if plan.timed_out else None
    return " ".join(filter(None, (_gap_sentence(plan, plan.proof), _stranded_sentence(plan, plan.proof))))


def _stranded_sentence(plan: Plan, proof: Proof) -> str | None:
    stranded = plan.figures.passengers_no_route
    if not stranded or not proof.fewest_stranded:
        return None
    if stranded == proof.fewest_stranded:
        return tr("No plan leaves fewer passengers without a route.")
    return tr("Every plan leaves at least {fewest} of the passengers without a route.", fewest=proof.fewest_stranded)


def _gap_sentence(plan: Plan, proof: Proof) -> str:
    if proof.stopped_by == "optimal":
        return "Proven optimal: no better plan exists."
    minutes = count(math.ceil(plan.gap_minutes or 0), "passenger-minute")
    if proof.stopped_by == "interrupted":
        return tr("So far at most {gap} from the best possible.", gap=f"{plan.gap:.2%}")
    why = {
        "gap": "which is within the gap asked for",
        "time_limit": "and the time limit allowed no more",
    }
    return f"At most {minutes} ({plan.gap:.2%}) from the best possible, {why[proof.stopped_by]}."
