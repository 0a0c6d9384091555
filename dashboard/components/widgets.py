"""Small parts that every page uses. Styled in assets/css/widgets.css."""

from collections.abc import Sequence
from typing import Any, Literal

from dash import html

from dashboard.server.prefix import prefixed
from engine.errors import InputError
from engine.i18n import retold, tr

Tone = Literal["", "good", "warn", "bad"]
_NOTICE_ICONS = {"good": "circle-check", "warn": "alert-triangle", "bad": "alert-triangle"}


def attributes(**values: Any) -> dict[str, Any]:
    """`aria_label=...` as the `aria-label` attribute, and likewise for `data_`."""
    return {name.replace("_", "-"): value for name, value in values.items() if value is not None}


def box(children: Any = None, class_name: str = "", **props: Any) -> html.Div:
    """A div that doesn't count its clicks, which would make Dash render again on each."""
    return html.Div(children, className=class_name, disable_n_clicks=True, **props)


def icon(name: str) -> html.Span:
    """One of assets/icons, in the colour of the text."""
    return html.Span(className="icon", style={"maskImage": f"url({prefixed('/assets/icons')}/{name}.svg)"})


def button(label: str, symbol: str = "", kind: str = "", *, icon_only: bool = False, **props: Any) -> html.Button:
    """`kind` is "primary", "danger", "quiet" or nothing."""
    if icon_only:
        props = {"title": label, "aria-label": label} | props
    content = [icon(symbol) if symbol else None, None if icon_only else label]
    return html.Button(content, className=f"button {kind}", **props)


def tag(text: str, tone: Tone = "", hint: str | None = None) -> html.Span:
    return html.Span(text, className=f"tag {tone}", title=hint)


def key(text: Any, colour: str, shape: str = "") -> html.Span:
    """An entry of a legend."""
    return html.Span([html.Span(className=f"swatch {shape}", style={"--colour": colour}), text], className="key")


def notice(text: Any, tone: Tone = "", items: Sequence[str] = ()) -> html.Div:
    body = html.Div([html.Div(text), html.Ul([html.Li(item) for item in items]) if items else None])
    role = "alert" if tone == "bad" else None
    return html.Div([icon(_NOTICE_ICONS.get(tone, "info-circle")), body], className=f"notice {tone}", role=role)


def error_notice(error: InputError, most: int = 8) -> html.Div:
    hidden = len(error.problems) - most
    return notice(
        retold(error.summary),
        "bad",
        [*map(retold, error.problems[:most]), *([tr("And {count} more.", count=hidden)] if hidden > 0 else [])],
    )


def empty_state(symbol: str, title: str, text: str, action: Any = None) -> html.Div:
    return html.Div([icon(symbol), html.Strong(title), html.P(text), action], className="empty")
