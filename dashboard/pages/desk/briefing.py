"""What to say and what to order, to print: one page, or in a large disruption one more for each place."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from babel.dates import format_date
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from dashboard.pages.desk.describe import describe_parameters, entries
from dashboard.pages.desk.detail_rows import care_headings, order_rows
from dashboard.pages.desk.lateness import late_sentence
from dashboard.pages.desk.spoken import Spoken
from dashboard.pages.desk.todo import when
from engine.dispatch.announcing.announcement import AT_STATION, USUAL_NUMBER
from engine.dispatch.announcing.announcements import Notice, place_name
from engine.dispatch.orders import CareOrders
from engine.i18n import language, locale, tr, trn
from engine.scenario.problem import Problem
from engine.scenario.wording import data_note

_TEMPLATES = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined)
_ON_ONE_PAGE = USUAL_NUMBER + 2  # announcements
_ORDERS_BESIDE_THEM, _ACTIONS_NAMED = 10, 3


def briefing_page(spoken: Spoken) -> str:
    case, care, announcements = spoken.case, spoken.care, spoken.announcements
    problem, notices = case.problem, announcements.by_deadline()
    actions = [str(entry.words) for entry in entries(case)] or [tr("No change to the timetable")]
    if (more := len(actions) - _ACTIONS_NAMED) > 0:
        actions[_ACTIONS_NAMED:] = [tr("and {n} more", n=more)]
    is_large = len(notices) > _ON_ONE_PAGE
    largest = sorted(care.stations + care.trains, key=lambda place: -sum(order.passengers for order in place.orders))
    listed = largest[: _ORDERS_BESIDE_THEM * (2 if is_large else 1)]
    day = format_date(problem.timetable.date, "full", locale())
    return _TEMPLATES.get_template("briefing.html").render(
        language=language(),
        source=" · ".join((tr("Turnout briefing"), case.dataset.name, day, data_note(case.dataset))),
        title=", ".join(actions),
        situation=_situation(spoken),
        headings=_headings(),
        said=[] if is_large else _lines(problem, notices),
        instead=_instead(spoken, is_large),
        places=_places(problem, notices, care) if is_large else [],
        kinds=care_headings(),
        orders=order_rows(problem, CareOrders(listed, [], care.late_60, care.late_120)),
        care_notes=_care_notes(care, len(largest) - len(listed)),
    )


def _headings() -> dict[str, str]:
    return {"say": tr("Announce"), "order": tr("Order"), "where": tr("Where")}


def _situation(spoken: Spoken) -> list[str]:
    problem, announcements = spoken.case.problem, spoken.announcements
    passengers, known = problem.affected.passengers, problem.timetable.clock(problem.known_at)
    first = trn(
        "Known at {time}. {n} passenger needs a new route.", "Known at {time}. {n} passengers need a new route.",
        passengers, time=known,
    )  # fmt: skip
    sentences = [first, late_sentence(problem, spoken.case.plan("optimal"))]
    if announcements.list and passengers:
        played, silence = announcements.play_out, announcements.silence
        sentences.append(
            tr(
                "With these announcements each loses about {minutes} minutes, and {left} are left behind; "
                "without them, {minutes_without} minutes and {left_without}. That assumes that {share}% listen.",
                minutes=round(played.minutes_lost / passengers),
                left=round(played.left_behind),
                minutes_without=round(silence.minutes_lost / passengers),
                left_without=round(silence.left_behind),
                share=round(100 * problem.parameters.compliance),
            )
        )
    if settings := describe_parameters(spoken.case.scenario.parameters):
        sentences.append(tr("Settings: {settings}.", settings=settings))
    return sentences


def _instead(spoken: Spoken, is_large: bool) -> str:
    """What the first page says if it lists no announcement."""
    if is_large:
        return tr("There are {n} announcements. Each place has a page of its own.", n=len(spoken.announcements.list))
    return tr("Nothing is announced.") if spoken.is_edited else spoken.announcements.why_none()


def _lines(problem: Problem, notices: Sequence[Notice]) -> list[dict[str, str]]:
    return [
        {
            "when": when(problem, notice.deadline),
            "where": place_name(problem, notice.said),
            "text": notice.text,
            "who": trn("{n} passenger", "{n} passengers", notice.passengers),
        }
        for notice in notices
    ]


def _places(problem: Problem, notices: Sequence[Notice], care: CareOrders) -> list[dict[str, Any]]:
    """The stations and trains where something is to be said, the most urgent first."""
    timetable, by_place = problem.timetable, defaultdict(list)
    for notice in notices:
        board, _, run = notice.said.ride
        by_place[run, int(timetable.call_station[board]) if run == AT_STATION else None].append(notice)
    orders = {(AT_STATION if p.run is None else p.run, p.station): p.text for p in care.stations + care.trains}
    return [
        {
            "name": tr("Aboard {train}", train=timetable.label(run))
            if station is None
            else timetable.stations.names[station],
            "when": when(problem, here[0].deadline),
            "said": _lines(problem, here),
            "orders": orders.get((run, station)),
        }
        for (run, station), here in by_place.items()
    ]


def _care_notes(care: CareOrders, left_out: int) -> list[str]:
    if not care.stations + care.trains:
        return [tr("Nothing to order."), care.compensation()]
    rest = trn("The care list has {n} more place.", "The care list has {n} more places, with smaller orders.", left_out)
    return [rest * bool(left_out), care.compensation(), care.assumptions]
