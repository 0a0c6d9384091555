"""`turnout route`: ordinary journey planning, whatever the loads."""

from __future__ import annotations

import csv
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from dashboard.cli.common import DatasetArgument, DateOption, open_dataset, out
from engine.errors import InputError
from engine.i18n import tr, trn

if TYPE_CHECKING:
    from engine.network.dataset import Dataset


def route(
    dataset: DatasetArgument = None,
    origin: Annotated[str | None, typer.Option("--from", metavar="STATION", help="By id or name.")] = None,
    destination: Annotated[str | None, typer.Option("--to", metavar="STATION")] = None,
    at: Annotated[str | None, typer.Option(metavar="HH:MM", help="The earliest departure.")] = None,
    queries: Annotated[Path | None, typer.Option(metavar="FILE", help="A table of from_stop, to_stop and at.")] = None,
    date: DateOption = None,
) -> None:
    """Find the earliest arrival, ignoring capacity."""
    if queries and not (origin or destination or at):
        _answer_table(open_dataset(dataset, date, passengers=False), queries)
    elif origin and destination and at and not queries:
        _answer_one(open_dataset(dataset, date, passengers=False), origin, destination, at)
    else:
        raise InputError("Give either all of --from, --to and --at, or only --queries FILE.")


def _answer_table(dataset: Dataset, path: Path) -> None:
    from engine.importing.queries import COLUMNS, read_queries
    from engine.presenting.exports import inert
    from engine.routing.queries import earliest_routes

    rows, *queries = read_queries(path, dataset.timetable)
    routes = earliest_routes(dataset, *queries)
    arrivals = dict(zip(routes.group.tolist(), map(dataset.timetable.moment, routes.arrival), strict=True))
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow((*COLUMNS, "arrival"))
    writer.writerows((*map(inert, row), arrivals[n].isoformat() if n in arrivals else "") for n, row in enumerate(rows))


def _answer_one(dataset: Dataset, origin: str, destination: str, at: str) -> None:
    from engine.arrays import ints
    from engine.clock import format_time, parse_time
    from engine.network.lookup import find_station
    from engine.parameters import HORIZON
    from engine.plan.itineraries import as_ridden, rides_of
    from engine.routing.queries import earliest_routes

    timetable = dataset.timetable
    try:
        leaves = parse_time(at)
    except ValueError as fault:
        raise InputError(f'--at "{at}" is not a time: {fault}.') from None
    if leaves > (latest := timetable.complete_until - HORIZON):
        raise InputError(f"--at {at} is after {format_time(latest)}. Choose a later --date.")
    start, end = find_station(timetable.stations, origin), find_station(timetable.stations, destination)
    routes, names, clock = (
        earliest_routes(dataset, ints([start]), ints([end]), ints([leaves])),
        timetable.stations.names,
        timetable.clock,
    )
    out.print(f"{names[start]} → {names[end]}, {timetable.date:%a %d %b %Y} from {clock(leaves)}", style="bold")
    if not routes.total:
        out.print(
            trn(
                "No route arrives within 24 hours with at most {n} change.",
                "No route arrives within 24 hours with at most {n} changes.",
                dataset.parameters.max_transfers,
            )
        )
        return
    here = start
    for ride in as_ridden(rides_of(timetable, timetable, routes.legs(0), dataset.parameters.through_running)):
        if timetable.call_station[ride.board] != here:
            out.print(f"  walk to {ride.origin}")
        leaving, arriving = f"{clock(ride.departure)} {ride.origin}", f"{clock(ride.arrival)} {ride.destination}"
        out.print(f"  {leaving} → {arriving}  {ride.train}", soft_wrap=True)
        here = timetable.call_station[ride.alight]
    if here != end:
        out.print(f"  walk to {names[end]}")
    time, changes = clock(routes.arrival[0]), routes.transfers[0]
    out.print(trn("Arrives at {time} with {n} change.", "Arrives at {time} with {n} changes.", changes, time=time))
    _note_local_times(dataset, {start: leaves, end: int(routes.arrival[0])})


def _note_local_times(dataset: Dataset, times: dict[int, int]) -> None:
    """A timetable's times are all in its agency's zone, also at stations in another."""
    from zoneinfo import ZoneInfo

    timetable = dataset.timetable
    for station, seconds in times.items():
        moment = timetable.moment(seconds)
        local = moment.astimezone(ZoneInfo(timetable.stations.zones.get(station, timetable.zone.key)))
        if local.utcoffset() != moment.utcoffset():
            note = tr(
                "Times are those of {zone}. At {time} the clocks at {station} show {local}.",
                zone=timetable.zone.key,
                time=f"{moment:%H:%M}",
                station=timetable.stations.names[station],
                local=f"{local:%H:%M}",
            )
            out.print(note, soft_wrap=True)
