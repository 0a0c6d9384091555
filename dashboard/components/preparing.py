"""The header's word that the route searches are not ready yet. It goes when they are."""

from typing import Any

from dash import Dash, Input, Output, dcc, html, no_update
from dash.development.base_component import Component

from dashboard.components.widgets import attributes, box, notice
from dashboard.server.preparation import can_solve
from engine.i18n import tr


def preparing_note() -> list[Component]:
    if can_solve():
        return []
    hint = tr("This takes about half a minute, on the first start only. Carry on: your plans follow by themselves.")
    words: list[Any] = [html.Span(className="spinner"), tr("Preparing the route searches")]
    note = html.Span(words, id="preparing", className="tag preparing", title=hint, **attributes(role="status"))
    return [html.Span([note, dcc.Interval(id="preparing-clock", interval=1000)], id="preparing-place")]


def preparing_notice() -> list[Component]:
    """For the place of a result. The style sheet shows it while one is awaited and the header's word is there."""
    text = tr("Turnout is preparing its route searches, on this first start only. The plans will appear here shortly.")
    return [] if can_solve() else [box(notice(text), "preparing-notice")]


def register_preparing(app: Dash) -> None:
    @app.callback(
        Output("preparing-place", "children"), Input("preparing-clock", "n_intervals"), prevent_initial_call=True
    )
    def remove_when_ready(_: int) -> Any:
        return None if can_solve() else no_update
