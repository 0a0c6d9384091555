"""Makes the sample anew from the line plan: python -m sample_data.generate"""

import argparse
import shutil
import tempfile
from dataclasses import replace
from datetime import date
from pathlib import Path

from engine.demand.model import model_demand
from engine.importing.dataset import load_dataset, write_dataset
from sample_data.feed import write_feed
from sample_data.line_plan import plan_trains, read_stations

NAME = "Germany (sample, not an official timetable)"
FRIDAY = date(2027, 3, 12)
SEED = 0
PASSENGERS = 750_000  # fills about half of the seats on ICE trains, and a quarter on regional ones


def write_modelled(folder: Path, name: str, feed: Path, day: date, passengers: int | None = None) -> None:
    """Write a new dataset from a timetable and its seats."""
    bare = load_dataset(feed, day, passengers=False)
    groups = model_demand(bare.timetable, bare.capacities, bare.parameters, passengers=passengers, seed=SEED)
    write_dataset(folder, replace(bare, name=name, passengers=groups), feed, compress=True)


def generate(folder: Path, *, unlimited_regional: bool = False) -> None:
    """Write the sample's four files into `folder`, in place of any that are there."""
    stations = read_stations()
    trains = plan_trains(stations, SEED)
    if unlimited_regional:
        trains = [train._replace(seats=None) if train.category == "RE" else train for train in trains]
    with tempfile.TemporaryDirectory() as scratch:
        feed, draft = Path(scratch, "feed"), Path(scratch, "dataset")
        write_feed(feed, stations.values(), trains)
        write_modelled(draft, NAME, feed, FRIDAY, None if unlimited_regional else PASSENGERS)
        shutil.copytree(draft, folder, dirs_exist_ok=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--unlimited-regional",
        metavar="FOLDER",
        type=Path,
        help="write a copy there whose regional trains have no seat limit, as in the paper's study",
    )
    copy = parser.parse_args().unlimited_regional
    if copy and copy.exists() and (not copy.is_dir() or any(copy.iterdir())):
        parser.error(f"{copy} is in use. Name a new or empty folder.")
    generate(copy or Path(__file__).parent / "germany", unlimited_regional=bool(copy))
