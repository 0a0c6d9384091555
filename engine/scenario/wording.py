"""Scenarios and data in a dispatcher's words."""

from engine.i18n import joined, tr, trn
from engine.network.dataset import Dataset
from engine.scenario.actions import Observed, Scenario
from engine.scenario.actions.base import Words
from engine.scenario.problem import Problem


def seats_assumed(dataset: Dataset) -> bool:
    return bool(dataset.capacities.assumed[dataset.capacities.source].any())


def data_note(dataset: Dataset) -> str:
    assumed = dataset.capacities.assumed[dataset.capacities.source]
    seats = tr("assumed seats") if assumed.all() else tr("some seats assumed") if assumed.any() else ""
    return joined(demand_note(dataset), seats, by=", ")


def demand_note(dataset: Dataset) -> str:
    if dataset.load_sources:
        return tr("loads from counts, modelled journeys")
    return tr("booked demand") if dataset.demand == "booked" else tr("modelled demand")


def describe_scenario(problem: Problem) -> list[str]:
    """A line for each action, and one for the real-time state."""
    scenario = problem.scenario
    live = [str(live_words(scenario))] if scenario.observed else []
    if problem.gone_on:
        live.append(left_out_words(problem))
    return live + [str(a.words(problem.scheduled)) for a in scenario.actions() if not isinstance(a, Observed)]


def left_out_words(problem: Problem) -> str:
    return trn(
        "Left out: {n} passenger whose plan failed over two hours ago",
        "Left out: {n} passengers whose plan failed over two hours ago",
        problem.gone_on,
    )


def live_words(scenario: Scenario) -> Words:
    return Words(trn("Live state of {n} train", "Live state of {n} trains", len(scenario.observed)), tr("Live state"))


def describe_findings(problem: Problem) -> list[str]:
    """A line for each action that changes nothing or rests on a guess."""
    actions = (getattr(problem.scenario, finding.list_name)[finding.resolved] for finding in problem.findings)
    return [
        tr("{action}. {remark}", action=action.words(problem.scheduled), remark=problem.remark(finding))
        for action, finding in zip(actions, problem.findings, strict=True)
    ]
