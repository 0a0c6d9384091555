"""What to say and what to order, to print: one page, or in a large disruption one more for each place."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from babel.dates import format_date
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from dashboard.components.wording import dataset_name, without_date
from dashboard.pages.desk.announcement_languages import announcement_languages, as_announced
from dashboard.pages.desk.describe import describe_parameters, entries
from dashboard.pages.desk.detail_rows import care_basis, care_headings, order_rows
from dashboard.pages.desk.first_word import first_word
from dashboard.pages.desk.lateness import late_sentence
from dashboard.pages.desk.spoken import Spoken
from dashboard.pages.desk.todo import when
from engine.dispatch.announcing.announcement import AT_STATION, USUAL_NUMBER
from engine.dispatch.announcing.announcements import Notice, place_name
from engine.dispatch.orders import CareOrders, PlaceOrders
from engine.i18n import language, locale, tr, trn
from engine.scenario.problem import Problem
from engine.scenario.wording import data_note

_TEMPLATES = Environment(loader=FileSystemLoader(Path(__file__).parent), autoescape=True, undefined=StrictUndefined)
_ON_ONE_PAGE = USUAL_NUMBER + 1  # announcements
_LINES, _LINES_AN_ANNOUNCEMENT, _MOST_ORDERS = 31, 3, 20  # what a page has room for, in rows of orders
_FEWEST_ORDERS = 3
_MANY_PASSENGERS = 5000  # then one desk does not serve all places
_STATIONS_WITH_A_PAGE = 10  # for their orders alone
_ACTIONS_NAMED = 3


def briefing_page(spoken: Spoken) -> str:
    case, care, announcements = spoken.case, spoken.care, spoken.announcements
    problem, notices = case.problem, announcements.by_deadline()
    actions = [str(entry.words) for entry in entries(case)] or [tr("No change to the timetable")]
    if (more := len(actions) - _ACTIONS_NAMED) > 0:
        actions[_ACTIONS_NAMED:] = [tr("and {n} more", n=more)]
    spoken_texts = (len(notices) + 1) * len(announcement_languages())
    is_large = len(notices) > _ON_ONE_PAGE or problem.affected.passengers >= _MANY_PASSENGERS
    largest = care.largest_first()
    room = max(_FEWEST_ORDERS, _LINES - _LINES_AN_ANNOUNCEMENT * spoken_texts)
    listed = care.foremost(_MOST_ORDERS if is_large else min(_MOST_ORDERS, room))
    day = format_date(problem.timetable.date, "full", locale())
    name = without_date(dataset_name(case.dataset.name), problem.timetable.date)
    return _TEMPLATES.get_template("briefing.html").render(
        language=language(),
        source=" · ".join((tr("Turnout briefing"), name, day, data_note(case.dataset))),
        title=", ".join(actions),
        situation=_situation(spoken),
        headings=_headings(),
        first_word=[_to_everyone(spoken)] if problem.affected.groups else [],
        said=[] if is_large else _lines(problem, notices),
        instead=_instead(spoken, is_large),
        places=_places(problem, notices, largest) if is_large else [],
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
    if is_large and spoken.announcements.list:
        return tr("Each of these places has a page of its own, with what to announce and to order there.")
    return tr("Nothing is announced.") if spoken.is_edited else spoken.announcements.why_none()


def _to_everyone(spoken: Spoken) -> dict[str, Any]:
    return {"when": tr("Now"), "where": tr("Everyone affected"), "texts": first_word(spoken.case), "who": ""}


def _lines(problem: Problem, notices: Sequence[Notice]) -> list[dict[str, Any]]:
    return [
        {
            "when": when(problem, notice.deadline),
            "where": place_name(problem, notice.said),
            "texts": as_announced(notice),
            "who": trn("{n} passenger", "{n} passengers", notice.passengers),
        }
        for notice in notices
    ]


def _places(problem: Problem, notices: Sequence[Notice], largest: list[PlaceOrders]) -> list[dict[str, Any]]:
    """The stations and trains with something to say or with much to order, the most urgent first."""
    timetable, by_place = problem.timetable, defaultdict(list)
    for notice in notices:
        board, _, run = notice.said.ride
        by_place[run, int(timetable.call_station[board]) if run == AT_STATION else None].append(notice)
    orders = {(AT_STATION if place.run is None else place.run, place.station): place for place in largest}
    pages = []
    for place in dict.fromkeys([*by_place, *list(orders)[:_STATIONS_WITH_A_PAGE]]):
        (run, station), said, order = place, by_place[place], orders.get(place)
        first = min([notice.deadline for notice in said] + ([order.order_by] if order else []))
        name = (
            tr("Aboard {train}", train=timetable.label(run)) if station is None else timetable.stations.names[station]
        )
        pages.append(
            {
                "name": name,
                "first": first,
                "when": when(problem, first),
                "said": _lines(problem, said),
                "orders": order and order.text,
            }
        )
    return sorted(pages, key=lambda page: page["first"])


def _care_notes(care: CareOrders, left_out: int) -> list[str]:
    if not care.stations + care.trains:
        return [tr("Nothing to order."), care.compensation()]
    rest = trn("The care list has {n} more place.", "The care list has {n} more places, for meals only.", left_out)
    return [rest * bool(left_out), care_basis(), care.compensation(), care.assumptions]
