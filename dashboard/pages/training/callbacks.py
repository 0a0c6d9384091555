"""The page's frame and callbacks. assets/js/training keeps the trainee's answers and says what to show."""

import logging
import uuid
from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html

from dashboard.components.widgets import attributes, box, empty_state, error_notice
from dashboard.pages import DATASET_ID, Visit
from dashboard.pages.training.catalogue import catalogue
from dashboard.pages.training.class_routes import browser_secret, sitting_of
from dashboard.pages.training.class_views import board, class_view
from dashboard.pages.training.debrief import debrief
from dashboard.pages.training.explainer import explainer
from dashboard.pages.training.kinds.rerouting import Rerouting
from dashboard.pages.training.parts import action, link
from dashboard.pages.training.play import play
from dashboard.pages.training.sitting import Sitting, address_fields
from dashboard.server import classes
from dashboard.server.datasets import get_dataset
from engine.errors import InputError
from engine.i18n import tr
from engine.importing.drill_file import LARGEST_BYTES

log = logging.getLogger("turnout.training")


def training_layout(visit: Visit) -> html.Div:
    config = {"visit": uuid.uuid4().hex, "dataset": visit.dataset_id, "largest_file": LARGEST_BYTES}
    stores = [
        dcc.Store(id="training-config", data=config),
        *(dcc.Store(id=f"training-{n}") for n in ("ask", "picks", "news")),
    ]
    parts = [
        box(None, "messages", id="training-messages", role="status"),
        box([html.Span(className="spinner"), tr("Working it out…")], "working muted"),
        box(id="training-view"),
        *stores,
    ]
    return box(parts, "training", id="training", **attributes(data_visit=config["visit"]))


def view(dataset_id: str | None, ask: dict[str, Any]) -> html.Div:
    """Only a request that carries answers gets a debrief, and nothing else holds the solution."""
    fields = address_fields(ask.get("address"))
    if not fields:
        return catalogue(get_dataset(dataset_id))
    if fields.get("view") == "how":
        return explainer()
    if "class" in fields:
        return class_view(classes.find(fields["class"]), browser_secret(), ask.get("made"))
    sitting = Sitting.open(dataset_id, fields)
    if ask.get("edition") != sitting.edition:  # choices made on another sample would mean other trains
        return play(sitting)
    if ask.get("answers") is None:
        return play(sitting, ask.get("made"))
    classes.check_unsealed(sitting.substance, browser_secret())
    return debrief(sitting, ask["answers"])


def _failure(error: Exception) -> html.Div:
    if not isinstance(error, InputError):
        log.error("A drill failed", exc_info=error)
        error = InputError(tr("Turnout ran into a fault of its own; the server's log has the details."))
    ways_out = box([link(tr("All drills"), kind="primary"), action(tr("Start again"), "restart", "restore")], "buttons")
    state = empty_state("alert-triangle", tr("This drill cannot be opened"), tr("Your progress is kept."))
    return box([state, error_notice(error), ways_out], "failure")


def register(app: Dash) -> None:
    # Without an output, Dash would not call it when the page appears.
    app.clientside_callback(
        ClientsideFunction("training", "open"), Output("training-messages", "title"), Input("training-config", "data")
    )
    dataset = State(DATASET_ID, "data")

    @app.callback(
        Output("training-view", "children"), Input("training-ask", "data"), dataset, prevent_initial_call=True
    )
    def show(ask: Any, dataset_id: str | None) -> html.Div:
        ask = ask if isinstance(ask, dict) else {}
        try:
            content = view(dataset_id, ask)
        except Exception as error:
            content = _failure(error)
        return box(content, key=str(ask.get("number")), **attributes(data_answer=str(ask.get("number"))))

    @app.callback(
        Output("training-loads", "children"), Input("training-picks", "data"), dataset, prevent_initial_call=True
    )
    def show_loads(picks: Any, dataset_id: str | None) -> Any:
        picks = picks if isinstance(picks, dict) else {}
        try:
            fields = address_fields(picks.get("address"))
            group = classes.find(fields["class"]) if "class" in fields else None
            sitting = sitting_of(group) if group else Sitting.open(dataset_id, fields)
            return Rerouting(sitting).loads(picks.get("choices"))
        except InputError as error:
            return error_notice(error)

    @app.callback(Output("training-board", "children"), Input("training-news", "data"), prevent_initial_call=True)
    def show_board(news: Any) -> Any:
        try:
            group = classes.led_by(classes.find(isinstance(news, dict) and news.get("code")), browser_secret())
            return board(group, sitting_of(group))
        except InputError as error:
            return error_notice(error)
