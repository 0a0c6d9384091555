"""Showing and deleting a dataset."""

from typing import Any

from dash import ClientsideFunction, Dash, Input, Output, State, no_update

from dashboard.components.widgets import error_notice
from dashboard.pages import Visit
from dashboard.pages.data import library
from dashboard.pages.data.report_view import report_view, unreadable_view
from dashboard.server.prefix import prefixed
from dashboard.server.settings import current_settings
from engine.errors import InputError


def register(app: Dash) -> None:
    app.clientside_callback(ClientsideFunction("data", "go"), Input("data-go", "data"), prevent_initial_call=True)

    @app.callback(Output("data-report", "children"), Input("data-shown", "data"))
    def show_report(shown: dict[str, Any]) -> Any:
        visit = Visit(current_settings(), shown["dataset"], {})
        try:
            return report_view(library.report_on(visit.dataset_id), visit)
        except InputError as error:
            exists = any(entry.id == visit.dataset_id for entry in library.entries())
            return unreadable_view(error, visit, exists)

    @app.callback(
        Output("data-go", "data", allow_duplicate=True),
        Output("data-message", "children", allow_duplicate=True),
        Output("data-delete-dialog", "opened"),
        Input("data-delete", "n_clicks"),
        State("data-shown", "data"),
        prevent_initial_call=True,
    )
    def delete(clicks: int | None, shown: dict[str, Any]) -> tuple[Any, Any, Any]:
        if not clicks:
            return no_update, no_update, no_update
        try:
            library.delete(shown["dataset"])
        except InputError as error:
            return no_update, error_notice(error), False
        return prefixed("/data"), None, False
