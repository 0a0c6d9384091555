"""The Training page: drills, and how the model works. It also serves the desk's tour."""

from dash import Dash

from dashboard.pages import Page
from dashboard.pages.training import callbacks, class_routes, explainer, tour
from dashboard.server.settings import Settings
from engine.i18n import mark


def _register(app: Dash, settings: Settings) -> None:
    for part in (callbacks, class_routes, explainer, tour):
        part.register(app)


PAGE = Page(mark("Training"), "/training", 2, callbacks.training_layout, _register)
