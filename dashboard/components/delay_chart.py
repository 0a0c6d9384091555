"""How late passengers arrive, plan by plan."""

from collections.abc import Mapping

import numpy as np

from dashboard.components.charts import Figure, axis, figure
from dashboard.components.theme import METHODS
from engine.i18n import mark, tr
from engine.plan.plan import Plan
from engine.scenario.problem import Problem

BAND_ENDS = (15, 30, 60, 120, 240)  # minutes
BANDS = (mark("≤ 15 min"), "15–30", "30–60", mark("1–2 h"), mark("2–4 h"), mark("> 4 h"), mark("no route"))


def passengers_by_delay(problem: Problem, plan: Plan) -> list[int]:
    """A count for each of BANDS."""
    affected, routes = problem.affected, plan.routes
    minutes = (routes.arrival - affected.planned_arrival[routes.group]) / 60
    routed = np.bincount(np.searchsorted(BAND_ENDS, minutes), affected.size[routes.group], len(BAND_ENDS) + 1)
    return [*routed.astype(int).tolist(), plan.figures.passengers_no_route]


def delay_chart(problem: Problem, plans: Mapping[str, Plan]) -> Figure:
    traces = [
        {
            "type": "bar",
            "name": METHODS[method].name,
            "x": [tr(band) for band in BANDS],
            "y": passengers_by_delay(problem, plan),
            "marker": {"color": METHODS[method].colour, "cornerradius": 2, "line": {"width": 0}},
            "hovertemplate": tr("{plan}: {count} passengers", plan=METHODS[method].name, count="%{y:,}")
            + "<extra></extra>",
        }
        for method, plan in plans.items()
    ]
    return figure(
        traces,
        margin={"l": 34, "r": 0, "t": 6, "b": 20},
        bargap=0.3,
        bargroupgap=0.08,
        hovermode="x",
        xaxis=axis(type="category", showgrid=False, tickangle=0, tickfont={"size": 10.5}),
        yaxis=axis(nticks=4, tickformat="~s", rangemode="tozero", ticklabelstandoff=3),
    )
