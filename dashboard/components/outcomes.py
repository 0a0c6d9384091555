"""What will really happen: saying nothing, announcing, and messaging everyone, side by side."""

from collections.abc import Callable

from dash import html

from dashboard.components.widgets import attributes
from dashboard.components.wording import signed
from engine.dispatch.announcing.announcements import Announcements
from engine.i18n import number, tr
from engine.plan.play_out import PlayOut


def outcomes_table(announcements: Announcements, personal: PlayOut | None, passengers: int) -> html.Div:
    """`personal` is None while it is being worked out."""
    columns = {
        "silence": (tr("Say nothing"), tr("Everyone asks a journey planner."), announcements.silence),
        "announced": (tr("Announce these"), tr("The announcements below are made."), announcements.play_out),
        "robust": (tr("Message everyone"), tr("Each group is sent a route of its own."), personal),
    }

    def row(name: str, label: str, hint: str, text: Callable[[float], str]) -> html.Tr:
        most = max(getattr(played, name) for *_, played in columns.values() if played)
        cells = [_cell(column, played, name, most, text) for column, (*_, played) in columns.items()]
        return html.Tr(
            [html.Th(label, scope="row", title=hint), *cells], className="headline", **attributes(data_row=name)
        )

    headings = [
        html.Th(title, scope="col", title=hint, **attributes(data_advice=column))
        for column, (title, hint, _) in columns.items()
    ]
    body = [
        row(
            "minutes_lost",
            tr("Time lost per passenger"),
            tr("Later arrival, with something added for more changes and for crowding."),
            lambda minutes: signed(minutes / max(1, passengers), "min"),
        ),
        row(
            "left_behind",
            tr("Left behind by a full train"),
            tr("Passengers who at least once do not fit into their train."),
            lambda people: number(round(people)),
        ),
    ]
    return html.Div(html.Table([html.Thead(html.Tr([html.Td(), *headings])), html.Tbody(body)]), className="comparison")


def _cell(column: str, played: PlayOut | None, name: str, most: float, text: Callable[[float], str]) -> html.Td:
    if played is None:
        return html.Td(html.Span(className="spinner"), **attributes(data_advice=column))
    value, (low, high) = getattr(played, name), played.ranges[name]
    hint = tr("Nine times in ten, between {low} and {high}.", low=text(low), high=text(high))
    share = {"--share": f"{max(0, value) / most if most > 0 else 0:.3f}"}
    return html.Td(html.B(text(value)), title=hint, style=share, **attributes(data_advice=column))
