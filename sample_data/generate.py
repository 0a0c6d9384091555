"""Makes the sample anew from the line plan: python -m sample_data.generate"""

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


def write_modelled(folder: Path, name: str, feed: Path, day: date, passengers: int | None = None) -> None:
    """Write a new dataset from a timetable and its seats."""
    bare = load_dataset(feed, day, passengers=False)
    groups = model_demand(bare.timetable, bare.capacities, bare.parameters, passengers=passengers, seed=SEED)
    write_dataset(folder, replace(bare, name=name, passengers=groups), feed, compress=True)


def generate(folder: Path) -> None:
    """Write the sample's four files into `folder`, in place of any that are there."""
    stations = read_stations()
    with tempfile.TemporaryDirectory() as scratch:
        feed, draft = Path(scratch, "feed"), Path(scratch, "dataset")
        write_feed(feed, stations.values(), plan_trains(stations, SEED))
        write_modelled(draft, NAME, feed, FRIDAY)
        shutil.copytree(draft, folder, dirs_exist_ok=True)


if __name__ == "__main__":
    generate(Path(__file__).parent / "germany")
