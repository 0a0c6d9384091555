"""The pages, made ready to solve and wrapped in the server's guards."""

from dash import Dash

from dashboard.app import create_app
from dashboard.pages import all_pages
from dashboard.server.datasets import get_dataset
from dashboard.server.guards import HEALTH_PATH, install_guards
from dashboard.server.headers import install_headers
from dashboard.server.health import health
from dashboard.server.live import on_snapshot_day
from dashboard.server.prefix import install_prefix
from dashboard.server.preparation import Preparation
from dashboard.server.settings import Settings, configure
from engine.methods.solving import warm_up
from engine.progress import Progress, silent
from engine.scenario.actions import Scenario
from engine.scenario.building import build_problem


def build_application(settings: Settings, progress: Progress = silent, preparation: Preparation | None = None) -> Dash:
    """Load the configured dataset. The searches are compiled first, or behind the page if a preparation has begun."""
    configure(settings := on_snapshot_day(settings))
    dataset = get_dataset(None, progress)
    if preparation is None:
        warm_up()
    build_problem(dataset, Scenario())  # indexes the dataset, which the first request would wait for
    app = create_app(settings)
    app.server.debug = False  # whatever FLASK_DEBUG says
    app.server.add_url_rule(HEALTH_PATH, view_func=health)
    install_guards(app.server, settings)
    install_headers(app, settings)
    install_prefix(app.server, settings.prefix, [page.path for page in all_pages()])
    app.server.test_client().get(HEALTH_PATH)  # Dash finishes its set-up inside the first request
    if preparation:
        preparation.go_on()
    return app
