"""Plans side by side. Valid routes come first: overloading trains or stranding people lowers inconvenience too."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from dash import html

from dashboard.components.theme import METHODS, MethodStyle
from dashboard.components.widgets import attributes, icon, key
from dashboard.components.wording import duration, signed
from engine.i18n import number, tr, trn
from engine.plan.figures import Figures


class Row(NamedTuple):
    name: str  # for tests and style sheets
    label: str
    hint: str
    value: Callable[[Figures], float]
    text: Callable[[float], str] = lambda value: number(round(value))
    detail: Callable[[Figures], str] | None = None
    phrase: str = ""  # explains the label
    is_headline: bool = False  # large, and with a bar
    flattered: bool = False  # by leaving passengers without a valid route


def per_routed(minutes: float, figures: Figures) -> float:
    return minutes / max(1, figures.passengers_routed)


def _invalid_parts(figures: Figures) -> str:
    """A line for each, so that they add up to the figure above."""
    crowded, stranded = figures.passengers_overloaded, figures.passengers_no_route
    parts = [
        trn("{n} won't fit", "{n} won't fit", crowded) * bool(crowded),
        trn("{n} stranded", "{n} stranded", stranded) * bool(stranded),
    ]
    return "\n".join(filter(None, parts))


def _total(figures: Figures) -> str:
    minutes = figures.inconvenience
    return tr("{n} total", n=round(minutes)) if minutes < 1e6 else tr("{n}M total", n=float(f"{minutes / 1e6:.4g}"))


def comparison_rows(late_after_min: float) -> list[Row]:
    late = duration(late_after_min).removesuffix(" 00 min")
    return [
        Row(
            "added_minutes",
            tr("Time lost per passenger"),
            tr("Lateness, extra changes and crowding against the planned journeys, per routed passenger."),
            lambda f: per_routed(f.added_minutes, f),
            lambda minutes: signed(minutes, "min"),
            is_headline=True,
            flattered=True,
        ),
        Row(
            "without_valid_route",
            tr("Passengers without a valid route"),
            tr("They have no route, or are sent into a train above its hard limit."),
            lambda f: f.without_valid_route,
            detail=_invalid_parts,
            is_headline=True,
        ),
        Row(
            "overloaded_trains",
            tr("Overloaded trains"),
            tr("Trains that take rerouted passengers and are above their hard limit."),
            lambda f: f.overloaded_trains,
        ),
        Row(
            "standing_trains",
            tr("Trains with standing"),
            tr("Trains that take rerouted passengers and have more aboard than seats."),
            lambda f: f.standing_trains,
        ),
        Row(
            "passengers_late",
            tr("Over {late} late", late=late),
            tr("Routed passengers who arrive more than {late} after their plan.", late=late),
            lambda f: f.passengers_late,
        ),
        Row(
            "inconvenience",
            tr("Inconvenience"),
            tr("The whole journey's time, plus penalties for changes and crowding: per routed passenger, and in all."),
            lambda f: per_routed(f.inconvenience, f),
            lambda minutes: f"{number(round(minutes))} min",
            _total,
            phrase=tr("trip + changes + crowds"),
            flattered=True,
        ),
    ]


def comparison_table(
    plans: Mapping[str, Figures | None],
    late_after_min: float,
    recommended: str | None = None,
    styles: Mapping[str, MethodStyle] = METHODS,
    *,
    choosable: bool = True,
    brief: bool = False,
) -> html.Div:
    """A column for each plan; None for one still being solved. `choosable` headings are `data-act="plan"` buttons."""
    solved = [figures for figures in plans.values() if figures]
    fewest = min(figures.without_valid_route for figures in solved)
    headings = [_heading(name, styles[name], figures, name == recommended) for name, figures in plans.items()]
    if not choosable:
        headings = [_plain_heading(name, styles[name]) for name in plans]
    body = []
    for row in comparison_rows(late_after_min):
        if brief and row.name == "standing_trains":
            continue
        most = max(row.value(figures) for figures in solved)
        cells = [_cell(row, name, styles[name], figures, most, fewest) for name, figures in plans.items()]
        label = html.Th([row.label, html.Small(row.phrase) if row.phrase else None], scope="row", title=row.hint)
        body.append(
            html.Tr([label, *cells], className="headline" if row.is_headline else "", **attributes(data_row=row.name))
        )
    corner = html.Td(tr("If everyone did as told") * choosable)
    table = html.Table([html.Thead(html.Tr([corner, *headings])), html.Tbody(body)])
    unfair = any(figures.without_valid_route > fewest for figures in solved)
    footnote = html.P(tr("* Not comparable: more passengers are left without a valid route."), className="muted")
    return html.Div([table, footnote if unfair else None], className="comparison")


def _heading(name: str, style: MethodStyle, figures: Figures | None, recommended: bool) -> html.Th:
    tick = html.Span(icon("circle-check"), className="good", title=tr("Recommended")) if recommended else None
    state = tick if figures else html.Span(className="spinner")
    choose = attributes(data_act="plan", data_plan=name)
    button = html.Button([style.name, state], title=style.summary, disabled=figures is None, **choose)
    return html.Th(
        [button, html.Small(tr(style.subtitle))],
        scope="col",
        style={"--colour": style.colour},
        **attributes(data_method=name),
    )


def _plain_heading(name: str, style: MethodStyle) -> html.Th:
    return html.Th(key(style.name, style.colour), scope="col", title=style.summary, **attributes(data_method=name))


def _cell(row: Row, name: str, style: MethodStyle, figures: Figures | None, most: float, fewest: int) -> html.Td:
    column = attributes(data_method=name)
    if figures is None or (row.flattered and not figures.passengers_routed):
        return html.Td("–" if figures else "…", className="muted", **column)
    value = row.value(figures)
    unfair = row.flattered and figures.without_valid_route > fewest
    content: list[Any] = [html.B(row.text(value) + "*" * unfair)]
    if row.detail:
        content.append(html.Small(row.detail(figures)))
    bar = {"--colour": style.colour, "--share": f"{value / most if most > 0 else 0:.3f}"}
    return html.Td(content, className="unfair" if unfair else "", style=bar, **column)
