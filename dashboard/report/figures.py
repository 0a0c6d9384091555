"""The report's charts: the counterparts of the paper's Figures 1 to 7, and some on what it left open."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from dashboard.components import theme
from dashboard.components.charts import Figure, axis, figure, plain
from engine.arrays import Floats
from engine.methods.solving import METHODS
from engine.network.arcs import on_sections
from engine.network.dataset import Dataset
from engine.study.findings import BASELINE, Cases, discomfort_growth, quantile
from engine.study.slack import HOUR, HOURS, fullest_sections

CAPACITY_AWARE = tuple(method for method in METHODS if method != BASELINE)
COLOURS = {"ilp1": "#3fa7d6", "ilp2": "#2f62d8"} | {method: style.colour for method, style in theme.METHODS.items()}
_BLUE, _GREY = "#3c71e6", "#98a2b3"
COLOURS |= {"silence": COLOURS[BASELINE], "announcements": _BLUE, "robust": "#0b7285"}


def _chart(traces: list[dict[str, Any]], x: dict[str, Any], y: dict[str, Any], **layout: Any) -> Figure:
    def titled(settings: dict[str, Any]) -> dict[str, Any]:
        return axis(**settings | {"automargin": True, "title": {"text": settings.get("title", ""), "standoff": 8}})

    legend = {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"}
    frame = {"margin": {"l": 8, "r": 12, "t": 16, "b": 8}, "legend": legend}
    return figure(traces, xaxis=titled(x), yaxis=titled(y), **frame | layout)


def _bars(values: Mapping[str, float | None], digits: int = 1, **trace: Any) -> dict[str, Any]:
    """Shares, a bar for each method."""
    return {
        "type": "bar",
        "x": list(values),
        "y": list(values.values()),
        "marker": {"color": [COLOURS[method] for method in values]},
        "texttemplate": f"%{{y:.{digits}%}}",
        "textposition": "outside",
        "cliponaxis": False,
        "hoverinfo": "skip",
    } | trace


def _share_bars(values: Mapping[str, float | None], title: str, digits: int = 1) -> Figure | None:
    if all(value is None for value in values.values()):
        return None
    y = {"title": title, "tickformat": ".2~%", "rangemode": "tozero"}
    return _chart([_bars(values, digits)], {"showgrid": False}, y, bargap=0.45)


def by_advice(values: Mapping[str, float | None], names: Mapping[str, str], title: str, form: str) -> Figure | None:
    """A bar for each kind of advice. `form` is a d3 format."""
    if all(value is None for value in values.values()):
        return None
    bars = _bars(values, x=[names[advice] for advice in values], texttemplate=f"%{{y:{form}}}")
    y = {"title": title, "tickformat": form.replace("1", "1~"), "rangemode": "tozero"}
    return _chart([bars], {"showgrid": False}, y, bargap=0.45)


def instance_sizes(cases: Cases) -> Figure:
    dots = {
        "type": "scatter",
        "mode": "markers",
        "x": cases.column(BASELINE, "groups").tolist(),
        "y": cases.column(BASELINE, "passengers").tolist(),
        "text": [plain(case[BASELINE]["train"]) for case in cases.cases],
        "marker": {"color": _BLUE, "opacity": 0.55, "size": 7},
        "hovertemplate": "%{text}<br>%{x:,} groups, %{y:,} passengers<extra></extra>",
    }
    from_zero = {"rangemode": "tozero", "tickformat": ","}
    return _chart([dots], {"title": "Groups"} | from_zero, {"title": "Passengers"} | from_zero)


def load_over_day(dataset: Dataset) -> Figure:
    load, seats = on_sections(dataset.load), dataset.capacities.seats
    fullest = [fullest_sections(dataset, load, hour) for hour in HOURS]
    lines = [
        ("Mean", _BLUE, "solid", [dataset.mean_load(hour * HOUR, (hour + 1) * HOUR) for hour in HOURS]),
        ("One train in ten is fuller than", theme.LOAD_COLOURS[theme.STANDING], "dot",
         [quantile(load[calls] / seats[calls], 0.9) for calls in fullest]),
    ]  # fmt: skip
    hours = [dataset.timetable.clock(hour * HOUR) for hour in HOURS]
    traces = [
        {"type": "scatter", "mode": "lines", "name": name, "y": shares, "text": hours}
        | {"line": {"color": colour, "dash": dash}, "hovertemplate": "%{text}: %{y:.0%}<extra></extra>"}
        for name, colour, dash, shares in lines
    ]
    x = {"title": "Hour of the day", "tickvals": list(HOURS[::3]), "ticktext": hours[::3], "range": [-1, 24]}
    return _chart(traces, x, {"title": "Seats taken", "tickformat": ".0%", "rangemode": "tozero"}, showlegend=True)


def no_route(cases: Cases) -> Figure | None:
    return _share_bars({m: cases.per(m, "passengers_no_route") for m in METHODS}, "Of affected passengers", 2)


def overloaded(cases: Cases) -> Figure | None:
    return _share_bars({m: cases.per(m, "passengers_overloaded") for m in METHODS}, "Of affected passengers")


def improvement(cases: Cases) -> Figure | None:
    return _share_bars({m: cases.improvement(m) for m in CAPACITY_AWARE}, "Less inconvenience than nocap")


def pareto_sizes(cases: Cases) -> Figure | None:
    counts = {method: np.array(cases.pareto_counts(method)) for method in ("ilp1", "ilp2")}
    if not all(count.sum() for count in counts.values()):
        return None
    last = 15
    traces = [
        {
            "type": "bar",
            "name": f"PARETO{method[-1]} ({method})",
            "x": [*map(str, range(last)), f"{last}+"],
            "y": (np.bincount(np.minimum(np.arange(len(count)), last), count, last + 1) / count.sum()).tolist(),
            "marker": {"color": COLOURS[method], "pattern": {"shape": "/" if method == "ilp1" else "", "size": 4}},
            "hovertemplate": "%{x} routes: %{y:.1%}<extra></extra>",
        }
        for method, count in counts.items()
    ]
    x = {"title": "Routes in a group's set", "type": "category", "showgrid": False}
    return _chart(traces, x, {"title": "Of groups", "tickformat": ".0%"}, showlegend=True)


def benefit_over_greedy(levels: Mapping[str, Cases]) -> Figure | None:
    if not all(levels.values()):
        return None
    traces = [
        _bars({method: cases.improvement(method, "greedy") for method in CAPACITY_AWARE[1:]}, 2, name=name)
        | {"marker": {"color": colour}}
        for (name, cases), colour in zip(levels.items(), (_GREY, _BLUE), strict=True)
    ]
    y = {"title": "Less inconvenience than greedy", "tickformat": ".2~%", "rangemode": "tozero"}
    return _chart(traces, {"showgrid": False}, y, showlegend=True, bargap=0.35)


def added_discomfort(before: Cases, after: Cases) -> Figure | None:
    return _share_bars({m: discomfort_growth(before, after, m) for m in METHODS}, "More inconvenience a passenger")


def _spread(values: Callable[[str], Floats], methods: Sequence[str], y: dict[str, Any]) -> Figure:
    traces = [
        {"type": "box", "name": method, "y": values(method).tolist(), "hoverinfo": "y"}
        | {"marker": {"color": COLOURS[method], "size": 3}, "line": {"width": 1.5}}
        for method in methods
    ]
    return _chart(traces, {"showgrid": False}, y)


def _logarithmic(title: str) -> dict[str, Any]:
    return {"title": title, "type": "log", "dtick": 1, "tickformat": "~g", "hoverformat": ".3~g"}


def seconds_a_group(cases: Cases) -> Figure:
    return _spread(lambda m: 1000 * cases.seconds_a_group(m), METHODS, _logarithmic("Milliseconds a group"))


def seconds_a_case(cases: Cases) -> Figure:
    return _spread(lambda m: cases.column(m, "seconds"), METHODS, _logarithmic("Seconds a cancellation"))


def _cumulative(shares: Mapping[str, Floats], title: str) -> Figure:
    """How many cases stay within each share. A few cases lie far out, so the scale is logarithmic."""
    floor, dashes = 1e-5, ("solid", "dash", "dot", "dashdot")
    end = max(1e-3, *(values.max(initial=0) for values in shares.values())) * 1.3
    traces = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": method,
            "x": [floor, *np.sort(np.maximum(values, floor)).tolist(), end],
            "y": [0, *np.linspace(0, 1, len(values) + 1)[1:].tolist(), 1],
            "line": {"color": COLOURS[method], "shape": "hv", "dash": dash},
            "hovertemplate": "%{y:.0%} of cases within %{x:.3~%}<extra></extra>",
        }
        for (method, values), dash in zip(reversed(list(shares.items())), dashes, strict=False)
    ]
    x = {"title": title, "type": "log", "dtick": 1, "tickformat": ".3~%", "range": [-4.99, float(np.log10(end))]}
    y = {"title": "Cases within it", "tickformat": ".0%", "range": [0, 1.03]}
    return _chart(traces[::-1], x, y, showlegend=len(shares) > 1)


def gaps(cases: Cases) -> Figure:
    return _cumulative({method: cases.gaps(method) for method in CAPACITY_AWARE}, "Distance from the proven bound")


def split_gains(cases: Cases) -> Figure:
    return _cumulative({"optimal": cases.split_shares()}, "Most that splitting could save")
