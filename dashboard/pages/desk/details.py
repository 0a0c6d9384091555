"""The tabs beside the map: the chosen plan as trains and itineraries; measures, the care list and the briefing."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import dash_mantine_components as dmc
from dash import html

from dashboard.components.charts import chart
from dashboard.components.delay_chart import delay_chart
from dashboard.components.tables import Column, load_column, number_column, steps_column, table, text_column
from dashboard.components.theme import METHODS
from dashboard.components.widgets import attributes, box, button, empty_state, icon, key
from dashboard.pages.desk import detail_rows
from dashboard.pages.desk.briefing import briefing_page
from dashboard.pages.desk.case import Case, Shown
from dashboard.pages.desk.holds import holds_view
from dashboard.pages.desk.lateness import late_rows
from dashboard.pages.desk.spoken import Spoken
from dashboard.pages.desk.suggestions import suggestions_view
from dashboard.pages.desk.trial_slots import working
from engine.i18n import mark, tr, trn

MARK_SELECTED_TRAIN = {"selected": "isSelectedTrain(params.data.train)"}  # in assets/js/desk/train_list.js


class Tab(NamedTuple):
    name: str
    view: Callable[[Case, Shown], list[Any]]
    beneath: str | None = None  # a tab without a button of its own, which is reached from this other one


def details_view(case: Case, shown: Shown) -> html.Div:
    # The key gives each view a grid of its own, without the last one's sorting and filter.
    return html.Div(TABS[shown["tab"]].view(case, shown), key=f"{shown['tab']} {shown['method']} {shown['scenario']}")


def _intro(shown: Shown, text: str, *controls: Any) -> html.Div:
    style = METHODS[shown["method"]]
    return box([html.P([key(style.name, style.colour), text]), *controls], "intro")


def _grid(shown: Shown, text: str, columns: Sequence[Column], rows: Sequence[Any], *controls: Any) -> list[Any]:
    search = dmc.TextInput(
        id="desk-details-filter",
        placeholder=tr("Filter"),
        leftSection=icon("search"),
        size="xs",
        w=130,
        **attributes(aria_label=tr("Filter the table")),
    )
    return [
        _intro(shown, text, *controls, search),
        box(table("desk-details-grid", columns, rows, rowClassRules=MARK_SELECTED_TRAIN), "fill"),
    ]


def _switch(shown: Shown, **names: str) -> html.Div:
    choices = [
        html.Button(name, **attributes(data_act="tab", data_tab=tab, aria_pressed=str(tab == shown["tab"]).lower()))
        for tab, name in names.items()
    ]
    return html.Div(choices, className="segments")


def _measures(case: Case, shown: Shown) -> list[Any]:
    text, content = (holds_view if shown["tab"] == "connections" else suggestions_view)(case, shown)
    switch = _switch(shown, connections=tr("Wait or depart"), suggestions=tr("Suggestions"))
    return [box([html.P(text), switch], "intro"), box(content, "fill cards", tabIndex=0)]


def _trains(case: Case, shown: Shown) -> list[Any]:
    rows = detail_rows.train_rows(case.problem, case.plan(shown["method"]))
    if not rows:
        return [
            empty_state(
                "train", tr("No train takes extra passengers"), tr("The care list says who is left, and where.")
            )
        ]
    columns = [
        text_column("label", tr("Train"), 1.15, detail="route", strong=True),
        number_column("extra", tr("Extra"), 56, signed=True),
        load_column("before", tr("Before"), "level_before", 72),
        load_column("after", tr("After"), "level_after", 106, detail="status"),
        steps_column("boarding", tr("Expect"), 2.2) | {"cellClass": "tight"},
    ]
    text = trn(
        "{n} train, newly critical first. Click one for its load.",
        "{n} trains, newly critical first. Click one for its load.",
        len(rows),
    )
    return _grid(shown, text, columns, rows)


def _passengers(case: Case, shown: Shown) -> list[Any]:
    problem = case.problem
    switch = [_switch(shown, passengers=tr("Rerouted"), late=tr("Late"))] if len(problem.bystanders.groups) else []
    rows = detail_rows.group_rows(problem, case.plan(shown["method"]))
    if not rows:
        return [
            _intro(shown, "", *switch),
            empty_state("circle-check", tr("Nobody is rerouted"), tr("No journey is broken.")),
        ]
    columns = [
        text_column("journey", tr("Group"), 1, detail="group", strong=True),
        steps_column("old", tr("Planned"), 1.35),
        steps_column("new", tr("New"), 1.65, warning="warning"),
        number_column("delay", tr("Delay"), 84, signed=True, unit=" min"),
    ]
    plans = case.plans(shown["methods"])
    heading = [
        html.H3(tr("Rerouted passengers by delay")),
        *(key(METHODS[m].name, METHODS[m].colour) for m in plans),
    ]
    delays = box([box(heading, "heading"), box(chart("desk-delays", delay_chart(problem, plans)), "fill")], "delays")
    text = trn("{n} group, the worst off first.", "{n} groups, the worst off first.", len(rows))
    return [*_grid(shown, text, columns, rows, *switch), delays]


def _late(case: Case, shown: Shown) -> list[Any]:
    rows = late_rows(case.problem)
    columns = [
        text_column("label", tr("Train"), 1, strong=True),
        text_column("place", tr("Journey ends at"), 1.6, detail="when"),
        number_column("passengers", tr("Passengers"), 104),
        number_column("delay", tr("Delay"), 84, signed=True, unit=" min"),
    ]
    switch = _switch(shown, passengers=tr("Rerouted"), late=tr("Late"))
    if not rows:
        return [
            _intro(shown, "", switch),
            empty_state("circle-check", tr("Nobody else is late"), tr("All others arrive as planned.")),
        ]
    return _grid(shown, tr("They keep their route, and arrive later."), columns, rows, switch)


def _care(case: Case, shown: Shown) -> list[Any]:
    if "optimal" not in shown["methods"]:
        return _after_the_comparison()
    care, switch = Spoken.of(case, shown.get("say")).care, _switch(shown, care=tr("Orders"), waiting=tr("Groups"))
    rows = detail_rows.order_rows(case.problem, care)
    if not rows:
        nothing = empty_state("circle-check", tr("Nothing to order"), care.compensation())
        return [box([html.P(), switch], "intro"), nothing]
    columns = [
        text_column("place", tr("Where"), 1.5, strong=True),
        *(
            text_column(name, heading, 1, detail=f"{name}_by") | {"sortable": False}
            for name, heading in detail_rows.care_headings().items()
        ),
    ]
    text = trn(
        "{n} place, if the announcements are made.",
        "{n} places, if the announcements are made. The most urgent first.",
        len(rows),
    )
    notes = html.P(
        [html.B(care.compensation()), " ", detail_rows.care_basis(), " ", care.assumptions], className="footnote"
    )
    return [box([html.P(text), switch], "intro"), box(table("desk-details-grid", columns, rows), "fill"), notes]


def _after_the_comparison() -> list[Any]:
    return [box(working(tr("Waiting for the ILP's plan…")), "cards")]


def _waiting(case: Case, shown: Shown) -> list[Any]:
    switch = _switch(shown, care=tr("Orders"), waiting=tr("Groups"))
    rows = detail_rows.care_rows(case.problem, case.plan(shown["method"]))
    if not rows:
        text = tr(
            "In the plan “{plan}” everyone has a route, and nobody waits for two hours.",
            plan=METHODS[shown["method"]].name,
        )
        return [_intro(shown, "", switch), empty_state("circle-check", tr("Nobody needs a taxi or a hotel"), text)]
    columns = [
        {"field": "need", "headerName": tr("Need"), "width": 112, "cellRenderer": "Tag"}
        | {"cellRendererParams": {"tone": "tone"}},
        text_column("place", tr("Where"), 1.45, detail="when", strong=True),
        number_column("size", tr("People"), 58),
        text_column("destination", tr("Going to"), 1, detail="group"),
        text_column("why", tr("Why"), 1.1),
    ]
    return _grid(shown, detail_rows.care_summary(rows), columns, rows, switch)


def _briefing(case: Case, shown: Shown) -> list[Any]:
    if "optimal" not in shown["methods"]:
        return _after_the_comparison()
    page = briefing_page(Spoken.of(case, shown.get("say")))
    frame = html.Iframe(id="desk-briefing", srcDoc=page, title=tr("Briefing"), sandbox="allow-same-origin allow-modals")
    action = button(tr("Print"), "printer", "primary", **attributes(data_act="print"))
    return [box([html.P(tr("To print or save as PDF, and hand out.")), action], "intro"), frame]


TABS = {
    "connections": Tab(mark("Measures"), _measures),
    "suggestions": Tab(mark("Measures"), _measures, beneath="connections"),
    "trains": Tab(mark("Trains"), _trains),
    "passengers": Tab(mark("Passengers"), _passengers),
    "late": Tab(mark("Passengers"), _late, beneath="passengers"),
    "care": Tab(mark("Care list"), _care),
    "waiting": Tab(mark("Care list"), _waiting, beneath="care"),
    "briefing": Tab(mark("Briefing"), _briefing),
}
