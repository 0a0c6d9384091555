"""The sides of a decision as a table, with the worst that each does to anyone."""

from collections.abc import Mapping, Sequence
from typing import Any

from dash import html

from engine.dispatch.worst import Worst
from engine.i18n import tr

_GRAVE_MIN = 6 * 60  # a night's worth of delay, even if it is spent on a train


def sides_table(names: Sequence[str], rows: Mapping[str, Sequence[str]], best: int) -> html.Table:
    def cells(kind: Any, texts: Sequence[str], **props: Any) -> list[Any]:
        return [kind(text, className="better" if n == best else "", **props) for n, text in enumerate(texts)]

    head = html.Tr([html.Th(tr("All passengers"), scope="col"), *cells(html.Th, names, scope="col")])
    body = [html.Tr([html.Th(name, scope="row"), *cells(html.Td, texts)]) for name, texts in rows.items()]
    return html.Table([html.Thead(head), html.Tbody(body)], className="sides")


def worst_list(sides: Mapping[str, Worst]) -> html.Dl:
    entries: list[Any] = []
    for name, worst in sides.items():
        is_grave = worst.minutes is None or worst.minutes >= _GRAVE_MIN or worst.overnight_at is not None
        entries += [html.Dt(tr("{choice}, at worst", choice=name)), html.Dd(worst.text, className="bad" * is_grave)]
    return html.Dl(entries, className="worst")
