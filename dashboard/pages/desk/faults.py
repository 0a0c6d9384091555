"""Callbacks that tell the dispatcher when they fail."""

import logging
from typing import Any

from dash import Dash, State, set_props

from dashboard.pages import DATASET_ID
from engine.errors import InputError
from engine.i18n import mark, tr

log = logging.getLogger("turnout.desk")
UNEXPECTED = mark(
    "Turnout ran into a fault of its own; the server's log has the details. The address keeps your scenario."
)


def explain(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    log.error("The desk failed", exc_info=error)
    return tr(UNEXPECTED)


def desk_callback(app: Dash, *dependencies: Any) -> Any:
    """`app.callback` for something the user does. Its last argument is the dataset's id, and a fault is announced."""
    return app.callback(*dependencies, State(DATASET_ID, "data"), prevent_initial_call=True, on_error=_announce)


def _announce(error: Exception) -> None:
    set_props("desk-edit", {"data": {"error": explain(error)}})
