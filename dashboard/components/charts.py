"""What all Plotly charts share. Figures are plain dicts: validating a `go.Figure` takes longer than drawing it."""

from html import escape
from typing import Any

from dash import dcc

from dashboard.components.theme import FONT
from engine.formats import separators

Figure = dict[str, Any]
CONFIG: Any = {"displayModeBar": False, "displaylogo": False, "showSendToCloud": False}
_GREY = "#7c8798"


def plain(text: str) -> str:
    """Plotly reads HTML in labels and tooltips; this keeps a name from the data as text."""
    return escape(text, quote=False)


def axis(**settings: Any) -> dict[str, Any]:
    return {"fixedrange": True, "zeroline": False, "gridcolor": _GREY, "automargin": False} | settings


def figure(traces: list[dict[str, Any]], **layout: Any) -> Figure:
    shared = {
        "font": {"family": FONT, "size": 11, "color": _GREY},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "hoverlabel": {"font": {"family": FONT, "size": 12}, "align": "left"},
        "showlegend": False,
        "dragmode": False,
        "separators": separators(),
    }
    return {"data": traces, "layout": shared | layout}


def blank() -> Figure:
    return figure([], xaxis={"visible": False}, yaxis={"visible": False})


def chart(component_id: str, content: Figure | None = None, height: str = "100%") -> dcc.Graph:
    """A graph that follows the colour scheme and its container's size, and asks nothing of the internet."""
    shown, style = content or blank(), {"height": height}
    return dcc.Graph(id=component_id, figure=shown, config=CONFIG, responsive=True, className="chart", style=style)
