"""The one load scale, and each method's name and colour. Surfaces and text colours are in assets/css/theme.css."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from engine.arrays import Ints, ints
from engine.i18n import mark, tr
from engine.network.capacities import UNLIMITED, places

FONT = '"Inter Variable", Inter, system-ui, sans-serif'

# From cool to hot, and distinct in lightness too, so that the order survives colour blindness.
LOAD_COLOURS = ("#4aa3bd", "#efbb32", "#e8692c", "#c81560", "#98a2b3")
ROOMY, BUSY, STANDING, OVERLOADED, NO_LIMIT = range(5)
ROOMY_SHARE = 0.65


class MethodStyle(NamedTuple):
    marked_name: str
    colour: str
    dash: str  # lines differ in more than colour
    marked_summary: str
    subtitle: str = ""

    @property
    def name(self) -> str:
        return tr(self.marked_name)

    @property
    def summary(self) -> str:
        return tr(self.marked_summary)


METHODS = {
    "nocap": MethodStyle(
        mark("Ignore capacity"),
        "#a67c5b",
        "dot",
        mark("Everyone takes the fastest route, full or not."),
        mark("fastest route"),
    ),
    "greedy": MethodStyle(
        mark("Greedy"),
        "#8f63f4",
        "dash",
        mark("One group after another takes the best route with room."),
        mark("one by one"),
    ),
    "optimal": MethodStyle(
        mark("ILP"),
        "#10a06e",
        "solid",
        mark("All groups are planned together, for the least total cost."),
        mark("best for all"),
    ),
}

MANTINE_THEME: Any = {
    "fontFamily": FONT,
    "headings": {"fontFamily": FONT, "fontWeight": "650"},
    "fontSizes": {"xs": "12.5px", "sm": "13px", "md": "14px"},
    "defaultRadius": 7,
    "primaryColor": "signal",
    "primaryShade": 6,
    "colors": {
        "signal": [
            *("#eaf0fe", "#d5e1fd", "#b0c8fc", "#8ab0ff", "#6190f2"),
            *("#3c71e6", "#1f56d6", "#1a49b8", "#173d97", "#143378"),
        ],
        "dark": [
            *("#e8ecf3", "#c3cbd8", "#9ca7b8", "#6f7b8f", "#364052"),
            *("#2a3240", "#1c222d", "#161b24", "#10141b", "#0b0f15"),
        ],
    },
}


def load_scale(hard_limit: float) -> list[float]:
    """The shares of the seats above which a train is BUSY, STANDING and OVERLOADED."""
    return [ROOMY_SHARE, 1, hard_limit]


def load_levels(load: ArrayLike, seats: ArrayLike, hard_limit: float) -> Ints:
    """For each load, an index into LOAD_COLOURS."""
    load, seats = np.asarray(load), np.asarray(seats)
    above = [load > places(seats, share) for share in reversed(load_scale(hard_limit))]
    return ints(np.select([seats >= UNLIMITED, *above], [NO_LIMIT, OVERLOADED, STANDING, BUSY], ROOMY))


def colour_sheet() -> str:
    """The same colours for style sheets and scripts: --load-0 to --load-4, and --method-NAME."""
    loads = [f"--load-{level}: {colour};" for level, colour in enumerate(LOAD_COLOURS)]
    methods = [f"--method-{method}: {style.colour};" for method, style in METHODS.items()]
    return f":root {{ {' '.join(loads + methods)} }}"
