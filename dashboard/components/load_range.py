"""A play-out on the load chart: the range of each section's load, and where people may be left behind."""

from typing import Any

import numpy as np

from dashboard.components.theme import LOAD_COLOURS, OVERLOADED
from engine.arrays import Flags
from engine.i18n import tr
from engine.plan.play_out import SectionLoads

RANGE_COLOUR = "#4c7ff0"
_WORTH_A_MARK = 0.05  # the chance of leaving people behind


def range_traces(loads: SectionLoads, edges: list[int], cancelled: Flags, top: float) -> list[dict[str, Any]]:
    """`edges` are the times at which the sections begin, and the last one's end."""
    begins, widths = np.array(edges[:-1]), np.diff(edges)
    band = {
        "type": "bar",
        "name": "Likely range",
        "x": (begins + widths / 2).tolist(),
        "width": widths.tolist(),
        "base": np.where(cancelled, 0, loads.low).round().tolist(),
        "y": np.where(cancelled, 0, loads.high - loads.low).round().tolist(),
        "marker": {"color": RANGE_COLOUR, "opacity": 0.35, "line": {"width": 0}},
        "hoverinfo": "skip",
    }
    risky = np.flatnonzero(loads.chance_left_behind >= _WORTH_A_MARK)
    marks = {
        "name": "Left behind",
        "x": begins[risky].tolist(),
        "y": [top] * len(risky),
        "mode": "markers+text",
        "text": [tr("{n} left", n=max(1, round(left))) for left in loads.left_behind[risky].tolist()],
        "textposition": "middle right",
        "textfont": {"size": 10.5},
        "marker": {"symbol": "triangle-down", "size": 9, "color": LOAD_COLOURS[OVERLOADED]},
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    return [band, marks] if len(risky) else [band]


def range_note(loads: SectionLoads, section: int) -> str:
    low, high, chance, left = (float(column[section]) for column in loads[2:])
    lines = [tr("With the announcements: {low} to {high} aboard", low=round(low), high=round(high))]
    if chance >= _WORTH_A_MARK:
        lines.append(
            tr(
                "{chance}% chance that people are left behind, {n} on average",
                chance=round(100 * chance),
                n=max(1, round(left)),
            )
        )
    return "<br>".join(lines)
