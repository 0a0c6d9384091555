"""Announcements, personal advice and care orders as tables to hand out."""

from collections.abc import Sequence

from engine.dispatch.announcing.announcement import AT_STATION
from engine.dispatch.announcing.announcements import Announcements, Notice
from engine.dispatch.orders import CareOrders
from engine.i18n import language, speaking, tr
from engine.plan.itineraries import describe, itineraries
from engine.plan.plan import Plan
from engine.presenting.exports import Cell, Table
from engine.scenario.problem import Problem


def announcements_table(problem: Problem, announcements: Announcements, languages: Sequence[str] = ()) -> Table:
    """`Text` has a line for each language."""
    timetable = problem.timetable

    def text(notice: Notice, spoken: str) -> str:
        with speaking(spoken):
            return notice.text

    def row(notice: Notice) -> Sequence[Cell]:
        board, alight, aboard = notice.said.ride
        return (
            timetable.clock(notice.deadline),
            None if aboard == AT_STATION else timetable.label(aboard),
            timetable.station_name(board),
            "; ".join(notice.script.stations),
            timetable.label(timetable.call_run[board]),
            timetable.clock(timetable.departure[board]),
            timetable.station_name(alight),
            notice.passengers,
            round(notice.saves.minutes_lost),
            round(notice.saves.left_behind),
            "\n".join(text(notice, spoken) for spoken in languages or [language()]),
        )

    ride = ("Aboard", "Station", "For", "Train", "Departure", "As far as")
    header = ("By", *ride, "Passengers", "Minutes saved", "Fewer left behind", "Text")
    return Table("Announcements", header, [row(notice) for notice in announcements.by_deadline()])


def personal_advice(problem: Problem, plan: Plan) -> Table:
    """A row for each group. `robust` gives none to those who do best with a journey planner's route."""
    timetable = problem.timetable
    header = ("Group", "Size", "From", "To", "Planned arrival", "Arrival", "Delay (min)", "Advice")
    rows: list[Sequence[Cell]] = [
        (
            journey.group_id,
            journey.size,
            journey.start,
            journey.destination,
            timetable.clock(journey.planned_arrival),
            None if journey.arrival is None else timetable.clock(journey.arrival),
            journey.delay_min,
            tr("No advice: ask the staff or a journey planner.")
            if journey.new is None
            else describe(timetable, journey.new),
        )
        for journey in itineraries(problem, plan)
    ]
    return Table("Personal advice", header, rows)


def orders_table(problem: Problem, care: CareOrders) -> Table:
    clock = problem.timetable.clock
    rows: list[Sequence[Cell]] = [
        (place.place, order.care.value, order.count, order.passengers, clock(order.order_by), clock(order.needed_from))
        for place in care.stations + care.trains
        for order in place.orders
    ]
    return Table("Care orders", ("Place", "What", "Number", "Passengers", "Order by", "Needed from"), rows)
