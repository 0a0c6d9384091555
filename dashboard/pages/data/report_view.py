"""A dataset's report, as components."""

from dash import dcc, html
from dash.development.base_component import Component

from dashboard.components.widgets import attributes, box, button, error_notice, icon, notice, tag
from dashboard.components.wording import dataset_name
from dashboard.pages import Visit
from dashboard.pages.data.routes import DATASET_ZIP, SEAT_SHEET
from engine.errors import InputError
from engine.formats import day_text
from engine.i18n import number, tr, trn
from engine.importing.notes import Note
from engine.importing.report import CategorySeats, Report


def report_view(report: Report, visit: Visit) -> Component:
    title = box([html.H2(dataset_name(report.name)), html.P(day_text(report.date), className="muted")])
    desk = dcc.Link([icon("train"), tr("Open the desk")], href=visit.link("/"), className="button primary")
    figures = [
        html.Div([html.Dt(what, className="eyebrow"), html.Dd(figure, className="number"), html.Dd(remark)])
        for what, figure, remark in report.figures()
    ]
    summary: list[Component | None] = [box([title, desk], "data-heading"), html.Dl(figures, className="data-figures")]
    summary += [html.P(report.calendar_text(), className="muted"), _actions(visit)]
    return box([box(summary, "data-card"), _findings(report), _seats(report, visit)], "data-cards")


def unreadable_view(error: InputError, visit: Visit, exists: bool) -> Component:
    heading = html.H2(tr("This dataset cannot be opened"))
    return box([heading, error_notice(error, most=50), _actions(visit) if exists else None], "data-card")


def _actions(visit: Visit) -> Component | None:
    if visit.settings.demo:
        return None
    actions: list[Component] = [
        button(tr("Other date or files"), "restore", **attributes(data_data_act="again")),
        html.A([icon("download"), tr("Download")], href=visit.link(DATASET_ZIP), className="button"),
    ]
    if visit.dataset_id:
        actions.append(button(tr("Delete"), "x", "quiet", **attributes(data_data_act="ask-delete")))
    return box(actions, "data-actions")


def _findings(report: Report) -> Component:
    warnings = len(report.warnings)
    heading = [
        html.H3(tr("What was left out or needs a look")),
        tag(trn("{n} warning", "{n} warnings", warnings), "warn") if warnings else None,
    ]
    all_well = tr("No warnings.") if report.notes else tr("Every row was understood, and nothing was left out.")
    clean = None if warnings else notice(all_well, "good")
    return box([box(heading, "data-heading"), clean, *map(_note, report.notes)], "data-card", id="data-findings")


def _note(note: Note) -> Component:
    line = [icon("alert-triangle" if note.warning else "info-circle"), html.Span(note.summary)]
    tone = "data-note warning" if note.warning else "data-note"
    if not note.details:
        return html.Div(html.Div(line), className=tone)
    return html.Details(
        [html.Summary(line, **attributes(data_show=tr("Show"), data_hide=tr("Hide"))), rows_view(note.details)],
        className=tone,
        open=note.warning and len(note.details) <= 3,
    )


def rows_view(lines: tuple[str, ...]) -> Component:
    """One text, not an element a line: there may be a thousand."""
    return html.Div("\n".join(lines), className="data-rows", tabIndex=0)


def _seats(report: Report, visit: Visit) -> Component:
    sheet = html.A([icon("file-spreadsheet"), tr("Seat sheet")], href=visit.link(SEAT_SHEET), className="button")
    advice = None
    if report.trains_assumed:
        advice = html.P(
            trn(
                "Seats are assumed for {assumed} of {n} train. To use your own, correct the seat sheet"
                " and add it under “Other date or files”.",
                "Seats are assumed for {assumed} of {n} trains. To use your own, correct the seat "
                "sheet and add it under “Other date or files”.",
                report.trains,
                assumed=report.trains_assumed,
            ),
            className="muted",
        )
    head = html.Thead(
        html.Tr([html.Th(name, scope="col") for name in (tr("Category"), tr("Trains"), tr("Seats"), tr("Seats are"))])
    )
    table = html.Table([head, html.Tbody([_seat_row(entry) for entry in report.seats])], className="data-table")
    return box([box([html.H3(tr("Seats")), sheet], "data-heading"), advice, table], "data-card", id="data-seats")


def _seat_row(entry: CategorySeats) -> Component:
    cells = (
        entry.category,
        number(entry.trains),
        entry.seats_text,
        tag(entry.source_text, "warn" if entry.assumed else ""),
    )
    return html.Tr([html.Td(cell) for cell in cells])
