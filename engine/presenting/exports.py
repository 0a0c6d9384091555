"""A plan as tables to hand out: CSV files, and one Excel workbook with all of them."""

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from engine.dispatch.advice import Advice, station_advice, train_advice
from engine.dispatch.care import Stranded, Wait, care_list
from engine.dispatch.recommend import METHOD_NAMES, proof_sentence
from engine.dispatch.trains import Peak, receiving_trains
from engine.i18n import speaking
from engine.plan.itineraries import describe, itineraries
from engine.plan.plan import Plan
from engine.scenario.problem import Problem
from engine.scenario.wording import data_note, describe_findings, describe_scenario

Cell = str | int | float | None


class Table(NamedTuple):
    title: str
    header: Sequence[str]
    rows: list[Sequence[Cell]]


@speaking(None)  # its first column is a header too
def _summary(problem: Problem, plan: Plan) -> Table:
    rows: list[Sequence[Cell]] = [
        ("Dataset", problem.dataset.name),
        ("Date", problem.timetable.date.isoformat()),
        ("Data", data_note(problem.dataset)),
        *(("Scenario", line) for line in describe_scenario(problem) + describe_findings(problem)),
        ("Known at", problem.timetable.clock(problem.known_at)),
        ("Method", METHOD_NAMES.get(plan.method, plan.method)),
        ("Passengers who need a new route", problem.affected.passengers),
        *plan.figures.labelled(problem.parameters).items(),
    ]
    if proof := proof_sentence(plan):
        rows.append(("Proof", proof))
    return Table("Summary", ("What", "Value"), rows)


def _advice_rows(problem: Problem, advice: list[Advice]) -> list[Sequence[Cell]]:
    clock = problem.timetable.clock
    return [
        (
            *((entry.place,) if entry.run is None else (entry.where, entry.place)),
            entry.destination,
            option.passengers,
            option.rides[0].train if option.rides else None,
            clock(option.rides[0].departure) if option.rides else None,
            None if option.arrival is None else clock(option.arrival),
            option.delay_min,
            option.text,
        )
        for entry in advice
        for option in entry.options
    ]


_ADVICE = ("Station", "Destination", "Passengers", "Train", "Departure", "Arrival", "Delay (min)", "Advice")


def _stations(problem: Problem, plan: Plan) -> Table:
    return Table("Advice by station", _ADVICE, _advice_rows(problem, station_advice(problem, plan)))


def _aboard(problem: Problem, plan: Plan) -> Table:
    return Table("Advice by train", ("Aboard", *_ADVICE), _advice_rows(problem, train_advice(problem, plan)))


def _trains(problem: Problem, plan: Plan) -> Table:
    def percent(peak: Peak) -> int | None:
        return None if peak.share is None else round(100 * peak.share)

    header = (
        "Train",
        "Station",
        "Departure",
        "Extra passengers",
        "Seats",
        "Peak before (%)",
        "Peak after (%)",
        "State",
    )
    rows: list[Sequence[Cell]] = [
        (
            train.train,
            boarding.place,
            problem.timetable.clock(boarding.departure),
            boarding.passengers,
            "unlimited" if train.after.seats is None else train.after.seats,
            percent(train.before),
            percent(train.after),
            ("newly " if train.newly_critical else "") + train.after.level.name.lower(),
        )
        for train in receiving_trains(problem, plan)
        for boarding in train.boardings
    ]
    return Table("Receiving trains", header, rows)


def _groups(problem: Problem, plan: Plan) -> Table:
    timetable = problem.timetable
    header = ("Group", "Size", "From", "To", "Planned arrival", "Arrival", "Delay (min)", "Valid", "Old", "New")
    rows: list[Sequence[Cell]] = [
        (
            journey.group_id,
            journey.size,
            journey.start,
            journey.destination,
            timetable.clock(journey.planned_arrival),
            None if journey.arrival is None else timetable.clock(journey.arrival),
            journey.delay_min,
            "no route" if journey.new is None else "overloaded" if journey.overloaded else "yes",
            describe(timetable, journey.old),
            describe(timetable, journey.new),
        )
        for journey in itineraries(problem, plan)
    ]
    return Table("Groups", header, rows)


def _care(problem: Problem, plan: Plan) -> Table:
    care, clock = care_list(problem, plan), problem.timetable.clock

    def row(need: str, entry: Stranded | Wait, until: str | None, note: str) -> Sequence[Cell]:
        who = entry.itinerary
        return need, entry.place, clock(entry.since), until, who.size, who.destination, who.group_id, note

    rows = [row("no route", entry, None, entry.reason.value) for entry in care.stranded] + [
        row("overnight" if wait.overnight else "long wait", wait, clock(wait.until), "has not set out" * wait.at_origin)
        for wait in care.waits
    ]
    return Table("Care list", ("Need", "Station", "From", "Until", "Passengers", "Destination", "Group", "Note"), rows)


TABLES: dict[str, Callable[[Problem, Plan], Table]] = {
    "summary": _summary,
    "advice": _stations,
    "train-advice": _aboard,
    "trains": _trains,
    "groups": _groups,
    "care": _care,
}


def inert(cell: Cell) -> Cell:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    return f"'{cell}" if isinstance(cell, str) and cell.lstrip()[:1] in ("=", "+", "-", "@") else cell


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[Cell]]) -> bytes:
    """With a byte-order mark, without which Excel garbles umlauts."""
    text = io.StringIO()
    csv.writer(text).writerows([inert(cell) for cell in row] for row in (header, *rows))
    return text.getvalue().encode("utf-8-sig")


def as_csv(problem: Problem, plan: Plan, table: str) -> bytes:
    """One of TABLES."""
    return table_csv(problem, TABLES[table](problem, plan))


def table_csv(problem: Problem, table: Table) -> bytes:
    """A file travels alone, so each row says whether its passengers are modelled or booked."""
    return csv_bytes([*table.header, "Demand"], ([*row, problem.dataset.demand] for row in table.rows))


def as_workbook(problem: Problem, plan: Plan) -> bytes:
    from openpyxl import Workbook  # slow to import, and the first page must not wait for it
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    book = Workbook()
    book.remove(book.worksheets[0])
    for title, header, rows in (table(problem, plan) for table in TABLES.values()):
        sheet = book.create_sheet(title)
        for r, row in enumerate((header, *rows), 1):
            for c, value in enumerate(row, 1):
                if isinstance(value, str):
                    sheet.cell(r, c, ILLEGAL_CHARACTERS_RE.sub("\ufffd", value)).data_type = "s"  # never a formula
                else:
                    sheet.cell(r, c, value)
        for c, column in enumerate(zip(header, *rows, strict=True), 1):
            sheet.cell(1, c).font = Font(bold=True)
            sheet.column_dimensions[get_column_letter(c)].width = min(90, 4 + max(len(str(v or "")) for v in column))
        sheet.freeze_panes, sheet.auto_filter.ref = "A2", sheet.dimensions
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()
