"""The frame around every page: header, navigation, and which page the address names."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import parse_qsl

import dash_mantine_components as dmc
from dash import ClientsideFunction, Dash, Input, Output, State, dcc, html
from dash.development.base_component import Component

from dashboard.components.preparing import preparing_note, register_preparing
from dashboard.components.theme import MANTINE_THEME
from dashboard.components.widgets import attributes, box, empty_state, icon, tag
from dashboard.components.wording import dataset_name, without_date
from dashboard.pages import DATASET_ID, Page, Visit
from dashboard.server.health import outages
from dashboard.server.language import own_name
from dashboard.server.prefix import prefixed, unprefixed
from dashboard.server.settings import Settings
from engine.errors import InputError
from engine.formats import day_text
from engine.i18n import language, languages, tr


def install_shell(app: Dash, settings: Settings, pages: Sequence[Page]) -> None:
    app.layout = _frame  # for each request, as it has words
    register_preparing(app)
    app.clientside_callback(
        ClientsideFunction("shell", "place"),
        Output("place", "data"),
        Output(DATASET_ID, "data"),
        Input("url", "pathname"),
        Input("url", "search"),
        State("place", "data"),
    )

    @app.callback(
        Output("page", "children"),
        Output("navigation", "children"),
        Output("dataset-facts", "children"),
        Input("place", "data"),
    )
    def open_page(place: dict[str, Any]) -> tuple[Component, list[Component], list[Component]]:
        visit = Visit(settings, place["dataset"], dict(parse_qsl(place["search"].removeprefix("?"))))
        current = next((page for page in pages if page.path == (unprefixed(place["path"]).rstrip("/") or "/")), None)
        links = [
            dcc.Link(tr(page.name), href=visit.link(page.path), className="current" if page is current else "")
            for page in pages
        ]
        # The key makes React start afresh, so that nothing of one dataset's page stays on another's.
        content = html.Div(
            _content(current, visit), key=f"{place['path']} {visit.dataset_id}", style={"height": "100%"}
        )
        return content, list(links), preparing_note() + _dataset_facts(visit)


def _frame() -> Component:
    header = html.Header(
        [
            html.H1(
                [html.Img(src=prefixed("/assets/logo.svg"), alt="", width=24, height=24), "Turnout"], className="brand"
            ),
            html.Nav(id="navigation", disable_n_clicks=True, **attributes(aria_label=tr("Pages"))),
            box(None, "dataset-facts", id="dataset-facts"),
            *(_switch_to(code) for code in languages() if code != language()),
            dmc.ColorSchemeToggle(
                lightIcon=icon("sun"),
                darkIcon=icon("moon"),
                variant="subtle",
                color="gray",
                **attributes(aria_label=tr("Switch between light and dark")),
            ),
        ],
        className="masthead",
    )
    frame = box([header, html.Main(id="page", disable_n_clicks=True)], "shell")
    return box(
        [
            dcc.Location(id="url", refresh="callback-nav"),
            dcc.Store(id="place"),
            dcc.Store(id=DATASET_ID),
            dmc.MantineProvider(frame, theme=MANTINE_THEME, defaultColorScheme="auto"),
        ]
    )


def _switch_to(code: str) -> Component:
    """assets/js/shell.js takes the click."""
    named = attributes(aria_label=own_name(code), data_language=code)
    return html.Button(code.upper(), className="button quiet language", title=own_name(code), lang=code, **named)


def _content(page: Page | None, visit: Visit) -> Component:
    if page is None:
        way_out = dcc.Link(tr("Go to the desk"), href=visit.link("/"), className="button")
        return empty_state(
            "map-pin", tr("There is no such page"), tr("Check the address, or choose a page above."), way_out
        )
    try:
        return page.layout(visit)
    except InputError as error:
        way_out = dcc.Link(tr("Open the default dataset"), href=prefixed("/"), className="button")
        return empty_state("alert-triangle", tr("This page cannot be opened"), str(error), way_out)


def _dataset_facts(visit: Visit) -> list[Component]:
    try:
        dataset = visit.dataset
    except InputError:
        return []
    name, day, seats = dataset_name(dataset.name), dataset.timetable.date, dataset.capacities
    facts: list[Component] = [
        html.Span(without_date(name, day), className="clip muted", title=name),
        html.Strong(day_text(day)),
    ]
    if dataset.load_sources:
        trains = {"counted": len(dataset.counted_runs), "estimated": len(dataset.estimate_errors)}
        hint = tr("Trains counted: {counted}. Estimated from them: {estimated}. The journeys are modelled.", **trains)
        facts.append(tag(tr("loads from counts"), "", hint))
    elif dataset.demand == "modelled":
        facts.append(tag(tr("modelled demand"), "warn", tr("Passenger numbers come from a model, not from bookings.")))
    if (assumed := seats.assumed[seats.source]).any():
        text = tr("assumed seats") if assumed.all() else tr("some seats assumed")
        facts.append(tag(text, "warn", tr("Trains without a seat count get a default for their category.")))
    return facts + [tag(tr(outage.name), "bad", tr(outage.consequence)) for outage in outages()]
