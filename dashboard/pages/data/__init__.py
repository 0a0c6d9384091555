"""The Data page: bring files, choose a date, read what was understood, and switch between datasets."""

from dash import Dash

from dashboard.pages import Page
from dashboard.pages.data import callbacks, routes, wizard_callbacks
from dashboard.pages.data.layout import data_layout
from dashboard.server.settings import Settings
from engine.i18n import mark


def _register(app: Dash, settings: Settings) -> None:
    routes.register(app.server)
    callbacks.register(app)
    wizard_callbacks.register(app)


PAGE = Page(mark("Data"), "/data", 3, data_layout, _register)
