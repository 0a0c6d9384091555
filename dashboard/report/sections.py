"""What the report says. Every sentence is built from the figures, and holds whichever way they come out."""

from collections.abc import Sequence
from typing import NamedTuple

from dashboard.components.charts import Figure
from dashboard.report import figures
from dashboard.report.figures import CAPACITY_AWARE
from engine.i18n import trn
from engine.methods.solving import METHODS
from engine.network.dataset import Dataset
from engine.study.findings import BASELINE, Cases, discomfort_growth, mean, quantile

NOTHING = "–"


class Chart(NamedTuple):
    label: str
    caption: str
    figure: Figure | None  # None if no case qualifies


class Section(NamedTuple):
    question: str
    answer: str
    charts: Sequence[Chart] = ()
    table: Sequence[Sequence[str]] = ()  # the first row is the header
    remark: str = ""


def _cases(n: int) -> str:
    return trn("{n} case", "{n} cases", n)


def percent(share: float | None, digits: int = 1) -> str:
    return NOTHING if share is None else f"{round(share, digits + 2) + 0:.{digits}%}".replace("-", "−")


def number(value: float | None, digits: int = 0) -> str:
    return NOTHING if value is None else f"{value:,.{digits}f}".replace("-", "−")


def demand_change(scale: float) -> str:
    return f"{scale - 1:+.0%}".replace("-", "−")


def relevance(dataset: Dataset, cases: Cases) -> Section:
    overloading = int((cases.column(BASELINE, "overloaded_trains") > 0).sum())
    groups, passengers = (number(mean(cases.column(BASELINE, field))) for field in ("groups", "passengers"))
    return Section(
        "How much does capacity matter?",
        f"From 06:00 to 22:00, {percent(dataset.mean_load(), 0)} of seats are taken. A cancellation affects "
        f"{passengers} passengers in {groups} groups on average. Giving each the fastest route sends "
        f"{percent(cases.per(BASELINE, 'passengers_overloaded'))} of them into a train above its hard limit, and "
        f"overloads a train in {overloading:,} of {_cases(len(cases))}.",
        [
            Chart("Figure 1", "Size of each case", figures.instance_sizes(cases)),
            Chart("Figure 2", "Load over the day, as planned", figures.load_over_day(dataset)),
            Chart("Figure 3a", "Without a valid route: sent into an overloaded train", figures.overloaded(cases)),
            Chart("Figure 3b", "Without a valid route: given no route", figures.no_route(cases)),
        ],
    )


def benefit(cases: Cases) -> Section:
    valid, routed = cases.all_valid, cases.all_routed
    header = ["Method", "Into overloaded trains", "No route", "Very late", "Added minutes a routed passenger"]
    rows = [
        [
            method,
            percent(cases.per(method, "passengers_overloaded")),
            percent(cases.per(method, "passengers_no_route"), 2),
            percent(cases.per(method, "passengers_late")),
            number(cases.per(method, "added_minutes", "passengers_routed"), 1),
        ]
        for method in METHODS
    ]
    sizes = " and ".join(number(cases.mean_pareto_size(method), 1) for method in ("ilp1", "ilp2"))
    return Section(
        "What do passengers gain when capacity is respected?",
        f"Where every method gives everyone a valid route, as in the paper, {_against_nocap(valid)}. "
        f"Wherever all are routed, {_against_nocap(routed)}.",
        [
            Chart("Figure 4a", f"All routes valid: {_cases(len(valid))}", figures.improvement(valid)),
            Chart("Figure 4b", f"Everyone routed: {_cases(len(routed))}", figures.improvement(routed)),
            Chart("Figure 5", f"Sizes of the Pareto sets (means {sizes})", figures.pareto_sizes(cases)),
        ],
        [header, *rows],
        "The table covers all cases. In it and in Figure 4b, nocap counts places that do not exist, which flatters it. "
        "Cases that leave anyone without a route are not in Figure 4, as leaving people behind lowers inconvenience.",
    )


def _against_nocap(cases: Cases) -> str:
    if not cases:
        return "there is no case to compare"
    greedy, best = (_less_or_more(cases.improvement(method)) for method in ("greedy", "optimal"))
    return f"inconvenience is {greedy} with greedy than with nocap, and {best} with optimal ({_cases(len(cases))})"


def _less_or_more(saving: float | None) -> str:
    return NOTHING if saving is None else f"{percent(abs(saving))} {'lower' if saving >= 0 else 'higher'}"


def more_demand(cases: Cases, scaled: Cases, scale: float) -> Section:
    if scale == 1:
        return Section("What if demand changes?", "Not studied, as the study ran with --scale 1.")
    change = demand_change(scale)
    levels = {"As it is": cases, f"Demand {change}": scaled}
    both = {name: a.all_routed.also_in(cases.all_routed).also_in(scaled.all_routed) for name, a in levels.items()}
    shared = _cases(len(both["As it is"]))

    def saving(subset: Cases) -> str:
        return f"{percent(subset.improvement('ilp2'))} ({_cases(len(subset))})"

    table = [
        ["", *levels],
        [
            "nocap: into overloaded trains",
            *(percent(c.per(BASELINE, "passengers_overloaded")) for c in levels.values()),
        ],
        ["optimal: no route", *(percent(c.per("optimal", "passengers_no_route"), 2) for c in levels.values())],
        ["ilp2 better than nocap, all routes valid", *(saving(c.all_valid) for c in levels.values())],
        ["ilp2 better than nocap, everyone routed", *(saving(c.all_routed) for c in levels.values())],
    ]
    answer = f"With demand {change}, nocap sends {table[1][2]} into overloaded trains, against {table[1][1]}."
    growth = [discomfort_growth(cases, scaled, method) for method in (BASELINE, "optimal")]
    if None not in growth:
        nocap, best = map(percent, growth)
        answer += f" A passenger's inconvenience changes by {nocap} under nocap, overloads and all,"
        answer += f" and by {best} under optimal."
    return Section(
        f"What if demand changes by {change}?",
        answer,
        [
            Chart("Figure 6a", f"The ILPs against greedy: {shared}", figures.benefit_over_greedy(both)),
            Chart("Figure 6b", f"What demand {change} adds: {shared}", figures.added_discomfort(cases, scaled)),
        ],
        table,
        "Both figures use the trains whose passengers are all routed at both levels of demand. The fuller the trains, "
        "the more nocap is flattered by the places it counts above their hard limits.",
    )


def efficiency(cases: Cases, time_limit: float) -> Section:
    def times(method: str) -> list[str]:
        seconds = cases.column(method, "seconds")
        shown = [mean(seconds), *(quantile(seconds, share) for share in (0.5, 0.95, 1))]
        return [*(number(value, 3) for value in shown), number(cases.column(method, "timed_out").sum())]

    greedy, best = (number(quantile(cases.column(method, "seconds"), 0.5), 3) for method in ("greedy", "optimal"))
    header = ["Seconds", "Mean", "Median", "95th percentile", "Longest", f"Met the {time_limit:g} s limit"]
    return Section(
        "How fast are the methods?",
        f"The median cancellation takes {greedy} s with greedy and {best} s with optimal.",
        [
            Chart("Figure 7a", "Running time, divided by the groups", figures.seconds_a_group(cases)),
            Chart("Figure 7b", "Running time of a whole cancellation", figures.seconds_a_case(cases)),
        ],
        [header, *([method, *times(method)] for method in METHODS)],
        "Wall time on one core, with whatever else ran on the machine. The paper's times are for a network with all "
        "regional trains and another machine, and cannot be set against these.",
    )


def optimality(cases: Cases) -> Section:
    passengers = max(1, cases.column(BASELINE, "passengers").sum())

    def distance(method: str) -> list[str]:
        gaps = cases.gaps(method)
        shares = [quantile(gaps, 0.5), mean(gaps), quantile(gaps, 1)]
        return [*(percent(share, 2) for share in shares), number(cases.excess(method).sum() / passengers, 2)]

    rows = {method: distance(method) for method in CAPACITY_AWARE}
    medians = ", ".join(f"{method} {row[0]}" for method, row in rows.items())
    split = number(cases.per("optimal", "split_gain"), 2)
    return Section(
        "How far from the best possible, and what does keeping groups together cost?",
        f"In the median case, the distance from the proven bound is: {medians}. Splitting groups could save at most "
        f"{percent(quantile(cases.split_shares(), 0.5), 2)} in the median case, and at most {split} minutes a "
        "passenger over all cases.",
        [
            Chart("Figure 8", "Objective above the lower bound", figures.gaps(cases)),
            Chart("Figure 9", "The price of keeping groups together", figures.split_gains(cases)),
        ],
        [
            ["Above the bound", "Median", "Mean", "Worst", "Minutes a passenger"],
            *([m, *row] for m, row in rows.items()),
        ],
        "No plan, over any routes, has an objective below the bound. The objective includes the penalty for "
        "passengers with no route, so a few of them can dominate a mean.",
    )
