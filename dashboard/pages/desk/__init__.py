"""The dispatcher's desk. docs/architecture.md says how its parts talk to each other."""

from dash import Dash

from dashboard.pages import Page
from dashboard.pages.desk import (
    attention,
    callbacks,
    chart_route,
    files,
    live_routes,
    network_data,
    outlook,
    pins,
    questions,
    settings_drawer,
    steps,
    timeline,
    trials,
)
from dashboard.pages.desk.layout import desk_layout
from dashboard.server.settings import Settings
from engine.i18n import mark


def _register(app: Dash, settings: Settings) -> None:
    parts = network_data, chart_route, callbacks, outlook, files, pins, settings_drawer, live_routes, questions, trials
    for part in parts:
        part.register(app)
    for part in (steps, timeline, attention):
        part.register(app)


PAGE = Page(mark("Desk"), "/", 0, desk_layout, _register)
