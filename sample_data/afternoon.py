"""Makes a bad afternoon for the sample, as a feed would have reported it: python -m sample_data.afternoon

It is invented, from the timetable and a seed alone. Long-distance trains pick up delays and make some of them up,
a few are cancelled, and one of those runs after all.
"""

import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from google.transit import gtfs_realtime_pb2 as realtime

from engine.clock import format_time
from engine.importing.dataset import load_dataset
from engine.network.timetable import Timetable
from engine.paths import sample_afternoon

SEED = 0
MINUTE = 60
START, END, EVERY = 14 * 60 * MINUTE, 18 * 60 * MINUTE, 10 * MINUTE
LATE_TRAINS, CANCELLED_TRAINS = 24, 4
NOTICE = 40 * MINUTE  # of a cancellation, before the train leaves
MADE_UP = 1 * MINUTE  # from one snapshot to the next
LEAST_STOPS = 6


@dataclass(frozen=True)
class Incident:
    run: int
    begins: int
    late: int = 0  # seconds; a cancellation has none
    ends: int = 2 * END


def incidents(timetable: Timetable, seed: int) -> list[Incident]:
    random, runs = np.random.default_rng(seed), np.arange(timetable.run_count)
    leaves, arrives = timetable.departure[timetable.run_start[:-1]], timetable.arrival[timetable.run_start[1:] - 1]
    category = np.array(timetable.trips.categories)[timetable.run_trip]
    long_distance = (category != "RE") & (np.diff(timetable.run_start) >= LEAST_STOPS) & (timetable.run_day == 0)
    found: list[Incident] = []

    def one_of(suits: np.ndarray) -> int:
        free = runs[suits & long_distance & ~np.isin(runs, [incident.run for incident in found])]
        return int(random.choice(sorted(free, key=timetable.trip_id)))

    for begins in np.linspace(START + EVERY, END - 2 * NOTICE, CANCELLED_TRAINS) // EVERY * EVERY:
        run = one_of((category == "ICE") & (abs(leaves - begins - NOTICE) <= EVERY))
        comes_back = len(found) == 1
        found.append(Incident(run, int(begins), ends=int(begins) + 2 * EVERY if comes_back else 2 * END))
    for begins in random.integers(START, END - EVERY, LATE_TRAINS).tolist():
        late = MINUTE * round(8 + random.exponential(15))
        found.append(Incident(one_of((leaves < begins) & (arrives > begins + 90 * MINUTE)), begins, late))
    return found


def snapshots(timetable: Timetable, seed: int = SEED) -> Iterator[tuple[str, bytes]]:
    happening = incidents(timetable, seed)
    for now in range(START, END + 1, EVERY):
        feed = realtime.FeedMessage(header={"gtfs_realtime_version": "2.0", "timestamp": timetable.origin + now})
        for incident in happening:
            late = max(0, incident.late - MADE_UP * ((now - incident.begins) // EVERY))
            if incident.begins <= now <= timetable.arrival[timetable.calls(incident.run)[-1]] + late:
                trip = {"trip_id": timetable.trip_id(incident.run), "start_date": f"{timetable.date:%Y%m%d}"}
                cancelled = not incident.late and now < incident.ends
                update = (
                    {"trip": trip | {"schedule_relationship": "CANCELED"}}
                    if cancelled
                    else {"trip": trip, "delay": late}
                )
                feed.entity.add(id=trip["trip_id"], trip_update=update)
        yield f"{format_time(now).replace(':', '')}.pb", feed.SerializeToString()


def write_afternoon(file: Path, timetable: Timetable, seed: int = SEED) -> None:
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in snapshots(timetable, seed):
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)


if __name__ == "__main__":
    write_afternoon(sample_afternoon(), load_dataset(None, passengers=False).timetable)
