"""What the desk offers a newcomer. assets/js/desk/tour.js does the rest."""

from dash import html

from dashboard.components.widgets import attributes, box, button
from engine.i18n import tr


def demo_offer() -> html.Div:
    """Part of the welcome, so it covers nothing and goes with the first click on a train."""
    example = button(tr("Show an example"), "player-play", "primary", **attributes(data_act="example"))
    tour = button(tr("Take the tour"), **attributes(data_act="tour"))
    return box([example, tour, html.Span(className="spinner")], "demo")
