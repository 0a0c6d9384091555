"""What the Training page's views share."""

from collections.abc import Sequence
from typing import Any
from urllib.parse import urlencode

from dash import dcc, html

from dashboard.components.theme import LOAD_COLOURS, load_levels
from dashboard.components.widgets import attributes, box, button, icon, tag
from dashboard.components.wording import short_station
from dashboard.pages.training.sitting import LINK_VERSION, Sitting
from dashboard.server.settings import current_settings
from engine.i18n import mark, number, tr
from engine.network.capacities import UNLIMITED
from engine.scenario.actions import Scenario
from engine.scenario.problem import Problem
from engine.training.drill import Kind
from engine.training.loads import TrainLoad

GRADES = {1: mark("Beginner"), 2: mark("Practised"), 3: mark("Expert")}
KINDS: dict[Kind, tuple[str, str]] = {
    "reroute": (mark("Reroute"), "train"),
    "wait": (mark("Wait or depart"), "clock-pause"),
    "cancel": (mark("Which to cancel"), "ban"),
    "measure": (mark("One measure"), "bulb"),
    "announce": (mark("Announce"), "broadcast"),
    "shift": (mark("Timed shift"), "clock"),
}
BAR_SCALE = 1.25  # a load bar ends at this multiple of the hard limit


def address(**fields: str) -> str:
    return f"#{urlencode({'v': LINK_VERSION} | fields)}"


def link(label: str, symbol: str = "", kind: str = "", **fields: str) -> html.A:
    return html.A([icon(symbol) if symbol else None, label], href=address(**fields), className=f"button {kind}")


def action(label: str, name: str, symbol: str = "", kind: str = "", **props: Any) -> html.Button:
    """A button that calls `turnout.training.commands[name]`."""
    return button(label, symbol, kind, **attributes(data_do=name), **props)


def panel(title: str, *children: Any, class_name: str = "") -> html.Section:
    return html.Section([html.H3(title), *children], className=f"panel {class_name}", disable_n_clicks=True)


def small_print(*children: Any) -> html.P:
    return html.P(list(children), className="muted small")


def heading(title: str, *more: Any) -> html.Div:
    return box([link(tr("All drills"), "arrow-back-up", "quiet"), html.H2(title, tabIndex=-1), *more], "top")


def drill_heading(sitting: Sitting, *tools: Any) -> html.Div:
    """A class gets no way to the drill's file, which holds the lesson."""
    drill, share = sitting.drill, []
    tags = [tag(tr(GRADES[drill.grade]))] if sitting.course_id else []
    if not sitting.on_desk:
        tags.append(tag(tr("on the sample, modelled demand"), "warn"))
    if sitting.class_code:
        tags.append(tag(tr("Class {code}", code=sitting.class_code), "good"))
    else:
        share.append(action(tr("Copy link"), "copyLink", "link", "quiet"))
        if not sitting.course_id:
            file = attributes(data_file=drill.to_json())
            share.append(action(tr("Save as file"), "saveDrill", "download", "quiet", **file))
        if not current_settings().demo:
            share.append(action(tr("Start a class"), "startClass", "people", "quiet"))
    return heading(drill.title, *tags, box(None, "gap"), *tools, *share)


def briefing(lines: Sequence[str]) -> html.Div:
    first, *more = filter(None, lines)
    return box([html.P(first, className="lead"), *(html.P(line) for line in more)], "briefing")


def on_desk(sitting: Sitting, scenario: Scenario, text: str) -> Any:
    target = sitting.desk_link(scenario)
    return dcc.Link(text, href=target) if target else None


def choice(question: int, place: int, content: list[Any], **data: str) -> html.Button:
    marks = attributes(data_do="choose", data_question=question, data_choice=place, **data)
    return html.Button(content, className="choice", role="radio", disable_n_clicks=True, **marks)


def question(label: str, choices: list[html.Button]) -> html.Div:
    return box(choices, "choices", role="radiogroup", **attributes(aria_label=label))


def load_legend(added: str) -> html.P:
    ticks = tr("The thin tick marks the seats, the thick one the most that fit.")
    return small_print(tr("Each train on its fullest section."), " ", added, " ", ticks)


def rush_legend() -> html.P:
    return load_legend(tr("The + and the darker bar: disrupted passengers who would pick it without advice."))


def load_bars(problem: Problem, trains: Sequence[TrainLoad], *, with_times: bool = False) -> html.Ul:
    rows = [_load_bar(problem, train, with_times) for train in trains if train.seats < UNLIMITED]
    unlimited = html.Li(tr("None of these trains has a seat limit."), className="muted")
    return html.Ul(rows or unlimited, className="loads")


def _load_bar(problem: Problem, train: TrainLoad, with_time: bool) -> html.Li:
    timetable = problem.timetable
    level = int(load_levels(train.load, train.seats, problem.parameters.hard_limit))
    full, spare = BAR_SCALE * max(train.limit, 1), train.limit - train.load
    shares = {"--others": train.load - train.chosen, "--load": train.load, "--seats": train.seats}
    style = {name: f"{min(1, value / full):.1%}" for name, value in (shares | {"--limit": train.limit}).items()}
    ends = " – ".join(short_station(timetable.station_name(call)) for call in (train.call, train.call + 1))
    parts = [
        html.B(timetable.label(train.run), className="clip"),
        html.Span(ends, className="clip muted"),
        html.Span(f"+{number(train.chosen)}" if train.chosen else "", className="yours"),
        html.Span(tr("{n} free", n=spare)) if spare >= 0 else html.Span(tr("{n} too many", n=-spare), className="bad"),
        box(html.I(), "gauge", style=style | {"--colour": LOAD_COLOURS[level]}),
    ]
    if with_time:
        station, time = timetable.station_name(train.board), timetable.clock(timetable.departure[train.board])
        leaves = tr("Leaves {station} at {time}", station=short_station(station), time=time)
        parts.append(html.Span(leaves, className="leaves clip muted"))
    hint = tr("{load} aboard, {seats} seats, hard limit {limit}", load=train.load, seats=train.seats, limit=train.limit)
    return html.Li(parts, title=hint, className="over" if train.excess else "", **attributes(data_run=train.run))
