"""What to do now: announcements, holds, measures and care orders in one list, in order of deadline.

A decision that changes the whole case stands before them.
"""

import json
from typing import Any, NamedTuple

from dash import html

from dashboard.components.widgets import attributes, box, button, icon, notice
from dashboard.pages.desk.address import train_key
from dashboard.pages.desk.announcement_languages import as_announced
from dashboard.pages.desk.case import Case
from dashboard.pages.desk.describe import SYMBOLS
from dashboard.pages.desk.first_word import first_word
from dashboard.pages.desk.helping import Measure, Measures
from dashboard.pages.desk.overfull import overfull_notice
from dashboard.pages.desk.spoken import Spoken
from dashboard.pages.desk.trial_slots import apply_button, working
from engine.dispatch.announcing.announcements import Notice, Saving, place_name
from engine.dispatch.closure_choices import hit_trains
from engine.dispatch.connections import open_connections
from engine.dispatch.orders import CareOrders
from engine.i18n import number, tr, trn
from engine.scenario.actions import ACTION_LISTS, Delay
from engine.scenario.problem import Problem

_CARE_PLACES = _MOST_OUTDATED = 3
_MOST_CARE_PLACES = 6


class Task(NamedTuple):
    deadline: int
    item: html.Li


def when(problem: Problem, deadline: int) -> str:
    return tr("By {time}", time=problem.timetable.clock(deadline)) if deadline > problem.known_at else tr("Now")


def todo_list(spoken: Spoken, measures: Measures | None, scenario_text: str) -> list[Any]:
    """`measures` is None while they are being tried."""
    problem, announcements = spoken.case.problem, spoken.announcements
    listed = zip(announcements.list, spoken.stored, spoken.replaces, strict=True)
    tasks = [_to_everyone(spoken.case), *(_announcement(problem, *one) for one in listed)]
    tasks += [_measure(problem, measure, scenario_text) for measure in (measures.list if measures else ())]
    tasks += _care(problem, spoken.care)
    return [
        _decision(problem),
        overfull_notice(problem),
        _preface(spoken),
        *(_misfit(*misfit) for misfit in spoken.misfits),
        _in_order(tasks),
        *(notice(sentence, "warn") for sentence in spoken.outdated[:_MOST_OUTDATED]),
        working(tr("Trying holds and measures…")) if measures is None else None,
        box(button(tr("What would help?"), "bulb", **attributes(data_act="tab", data_tab="suggestions")), "next-steps"),
    ]


def care_only(case: Case, care: CareOrders) -> Any:
    """Nobody needs a new route, yet some may be late enough for a meal."""
    tasks = _care(case.problem, care)
    return _in_order(tasks) if tasks else None


def _in_order(tasks: list[Task]) -> html.Ol:
    return html.Ol([task.item for task in sorted(tasks, key=lambda task: task.deadline)])


def _task(
    problem: Problem, deadline: int, kind: str, symbol: str, where: str, body: list[Any], tools: list[Any]
) -> Task:
    heading = html.H3([html.B(when(problem, deadline)), " ", html.Span(where)], className="clip")
    return Task(deadline, html.Li([box([icon(symbol), heading, *tools], "lead"), *body], className=kind))


def _tool(label: str, symbol: str, act: str, **data: str) -> html.Button:
    return button(label, symbol, "quiet", icon_only=True, **attributes(data_act=act, **data))


def _to_everyone(case: Case) -> Task:
    problem, texts = case.problem, first_word(case)
    copy = _tool(tr("Copy what has happened"), "copy", "copyText", data_text="\n".join(texts.values()))
    body = [html.P(text, className="words", lang=code) for code, text in texts.items()]
    return _task(problem, problem.known_at, "inform", "info-circle", tr("tell everyone affected"), body, [copy])


def _announcement(problem: Problem, said: Notice, stored: Any, replaces: list[str]) -> Task:
    timetable, fields = problem.timetable, json.dumps(stored)
    run = int(timetable.call_run[said.said.ride.board])
    load = tr("Show the load of {train}", train=timetable.label(run))
    texts = as_announced(said)
    tools = [
        _tool(load, "chart-bar", "select", data_train=train_key(timetable, run)),
        _tool(tr("Copy the text"), "copy", "copyText", data_text="\n".join(texts.values())),
        _tool(tr("Change this announcement"), "pencil", "editAnnouncement", data_said=fields),
        _tool(tr("Strike out this announcement"), "x", "strikeOut", data_said=fields),
    ]
    body = [*(html.P(text, className="words", lang=code) for code, text in texts.items()), effect_line(said)]
    body += [html.P(sentence, className="effect replaces", title=sentence) for sentence in replaces]
    return _task(problem, said.deadline, "say", "speakerphone", place_name(problem, said.said), body, tools)


def effect_words(said: Notice) -> str:
    if not said.passengers:
        return tr("Reaches nobody: those who would hear it cannot catch this train, or have other advice.")
    return trn("For {n} passenger: {effect}", "For {n} passengers: {effect}", said.passengers, effect=str(said.saves))


def effect_line(said: Notice) -> html.P:
    return html.P(effect_words(said), className=f"effect {'good' if said.saves.cost > 0 else 'bad'}")


def _measure(problem: Problem, measure: Measure, scenario_text: str) -> Task:
    is_hold = isinstance(measure.action, Delay)
    label = attributes(aria_label=tr("Add to the scenario: {measure}", measure=measure.text))
    tools = [apply_button(tr("Add to scenario"), "", measure.action, scenario_text, **label)]
    body = [html.P(measure.text, className="words"), html.P(measure.effect, className="effect good")]
    where = tr("hold a train") if is_hold else tr("if it can be run")
    symbol = SYMBOLS[ACTION_LISTS[type(measure.action)]]
    return _task(problem, measure.order_by, "measure", symbol, where, body, tools)


def _care(problem: Problem, care: CareOrders) -> list[Task]:
    """One entry: the foremost orders, as a single meal here and there would bury the announcements."""
    places = care.stations + care.trains
    if not places:
        return []
    largest = care.largest_first()[:_CARE_PLACES]
    besides = [place for place in care.foremost(0) if place not in largest][: _MOST_CARE_PLACES - len(largest)]
    listed = sorted(largest + besides, key=lambda place: place.order_by)
    body: list[Any] = [html.P(place.text, className="words") for place in listed]
    if more := len(places) - len(listed):
        rest = trn("{n} more place has a smaller order.", "{n} more places have smaller orders.", more)
        body.append(html.P(rest, className="effect muted"))
    tools = [
        button(tr("All orders"), "", "quiet", **attributes(data_act="tab", data_tab="care")),
        _tool(tr("Copy the orders"), "copy", "copyText", data_text="\n".join(place.text for place in places)),
    ]
    return [_task(problem, listed[0].order_by, "care", "bed", tr("order care"), body, tools)]


def _preface(spoken: Spoken) -> Any:
    announcements = spoken.announcements
    if spoken.is_edited:
        return _own_list(spoken)
    if not announcements.list:
        return notice(announcements.why_none(), "warn" if announcements.timed_out else "good")
    if announcements.timed_out:
        return box(
            html.P(tr("The time limit ended the search. More announcements might help."), className="muted"), "own-list"
        )
    return None


def _own_list(spoken: Spoken) -> html.Div:
    own, chosen = spoken.announcements.play_out, spoken.chosen.play_out
    gain = Saving(*(getattr(chosen, name) - getattr(own, name) for name in Saving._fields))
    words = html.P(tr("Your list, compared with Turnout's: {effect}.", effect=str(gain)))
    return box([words, button(tr("Use Turnout's"), "restore", **attributes(data_act="restoreList"))], "own-list")


def _misfit(stored: Any, fault: str) -> html.Div:
    words = tr("One of your announcements is left out. {fault}", fault=fault)
    remove = _tool(tr("Strike out this announcement"), "x", "strikeOut", data_said=json.dumps(stored))
    return box([notice(words, "warn"), remove], "misfit")


def _decision(problem: Problem) -> html.Div | None:
    if count := sum(len(hit_trains(problem, closure)) for closure in range(len(problem.scenario.close))):
        question, symbol = tr("Wait or divert?"), "barrier-block"
    elif count := len(open_connections(problem)):
        question, symbol = tr("Wait or depart?"), "clock-pause"
    else:
        return None
    why = tr("Decide this first: it changes everything below.")
    decide = attributes(data_act="tab", data_tab="connections", data_count=number(count))
    return box([html.P(why), button(question, symbol, "urgent", **decide)], "next-steps first")
