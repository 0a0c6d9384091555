"""Small datasets on disk, from a line of text for each trip."""

import datetime as dt
import zipfile

from engine.clock import format_time
from engine.importing.dataset import read_dataset

DATE = dt.date(2026, 3, 10)
STOPS = """stop_id,stop_name,stop_lat,stop_lon
A,Aheim,50.0,9.0
B,Bestadt,51.0,9.0
C,Cedorf,52.0,9.0
D,Düren Hbf,53.0,9.0
"""
DAILY = """service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date
S,1,1,1,1,1,1,1,20260101,20261231
"""
TRIPS = {"T1": "A 08:00, B 09:00 09:02, C 10:00", "T2": "A 08:30, B 09:30 09:32, C 10:30", "T3": "B 11:00, D 12:00"}


def feed(trips=None, *, blocks=None, **tables):
    """GTFS files by name. A trip is "A 08:00, B 09:00 09:02"; trains are IC 1, IC 2 and so on, each its own route."""
    trips = trips or TRIPS
    calls = ["trip_id,stop_sequence,stop_id,arrival_time,departure_time,pickup_type,drop_off_type"]
    for trip, text in trips.items():
        for sequence, call in enumerate(text.split(", ")):
            stop, *words = call.split()
            times = [word for word in words if not word.startswith("no-")] or [""]
            bans = [str(int(ban in words)) for ban in ("no-boarding", "no-alighting")]
            calls.append(",".join([trip, str(sequence), stop, times[0], times[-1], *bans]))
    numbered = list(enumerate(trips, 1))
    files = {
        "agency": "agency_name,agency_timezone\nRail,Europe/Berlin\n",
        "stops": STOPS,
        "calendar": DAILY,
        "routes": "route_id,route_short_name,route_type\n" + "".join(f"R{n},IC,2\n" for n, _ in numbered),
        "trips": "route_id,service_id,trip_id,trip_short_name,block_id\n"
        + "".join(f"R{n},S,{trip},{n},{(blocks or {}).get(trip, '')}\n" for n, trip in numbered),
        "stop_times": "\n".join(calls) + "\n",
    }
    named = {name.removesuffix("_txt"): content for name, content in tables.items()}
    return {f"{name}.txt": content for name, content in (files | named).items() if content is not None}


def named_feed(trips, **tables):
    """The same for trips written "id=name", as in "x=IC 44". All are on one route."""
    names = dict(trip.split("=") for trip in trips)
    rows = "route_id,service_id,trip_id,trip_short_name\n" + "".join(f"R1,S,{t},{name}\n" for t, name in names.items())
    return feed(dict(zip(names, trips.values(), strict=True)), trips_txt=rows, **tables)


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder


def write_zip(path, files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def under(folder, files):
    return {f"{folder}/{name}": content for name, content in files.items()}


def read(folder, gtfs=None, date=DATE, **tables):
    """Write a dataset and read it. Without a passengers table, no demand is modelled."""
    write(folder, under("gtfs", gtfs or feed()) | {f"{name}.csv": content for name, content in tables.items()})
    return read_dataset(folder, date, passengers="passengers" in tables)


def said(reading):
    """All that the reader had to say, as one text."""
    return "\n".join(line for note in reading.notes for line in (note.summary, *note.details))


def times(timetable, trip_id, date=None):
    calls = timetable.calls(timetable.run_of(trip_id, date))
    return [(format_time(int(timetable.arrival[c])), format_time(int(timetable.departure[c]))) for c in calls]


def seats(dataset, trip_id, date=None):
    """For each section of a run."""
    return dataset.capacities.seats[dataset.timetable.calls(dataset.timetable.run_of(trip_id, date))[:-1]].tolist()


def plans(dataset):
    """Each group as "4: T1 A 08:00 B, T3 B 11:00 D", with times counted from the dataset's date."""
    timetable, passengers = dataset.timetable, dataset.passengers

    def ride(leg):
        board, alight = passengers.board[leg], passengers.alight[leg]
        origin, goal = (timetable.stations.ids[timetable.call_station[call]] for call in (board, alight))
        leaves = format_time(int(timetable.departure[board]))
        return f"{timetable.trip_id(timetable.call_run[board])} {origin} {leaves} {goal}"

    return {
        str(passengers.ids[group]): f"{passengers.size[group]}: {', '.join(map(ride, passengers.legs(group)))}"
        for group in range(len(passengers))
    }
