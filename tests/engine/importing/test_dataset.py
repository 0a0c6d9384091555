"""Whole datasets: where their files are, several feeds, dates, fingerprints and the demand cache."""

import datetime as dt
import io

import numpy as np
import pytest

from engine.arrays import ints
from engine.demand import model
from engine.errors import InputError
from engine.importing import limits
from engine.importing.dataset import load_dataset, read_dataset
from engine.network.passengers import Passengers
from tests.support.feeds import DATE, STOPS, feed, plans, said, seats, under, write, write_zip

OWN = {
    "dataset.toml": 'format = 1\nname = "Mine"\ndate = 2026-03-10\ndemand = "booked"\n[parameters]\nhard_limit = 1.5\n',
    "capacities.csv": "trip_id,seats\nT1,10\n",
    "passengers.csv": "group_id,size,trip_id,from_stop,to_stop\ng,4,T1,A,C\n",
}
WHOLE = OWN | under("gtfs", feed())


def zipped(files):
    return write_zip(io.BytesIO(), files).getvalue()


@pytest.mark.parametrize("packed", [False, True])
@pytest.mark.parametrize(
    "files",
    [
        WHOLE,
        OWN | feed(),
        OWN | {"gtfs.zip": zipped(under("a/b", feed()) | {"__MACOSX/a/b/._stops.txt": "\0"})},
        OWN | {"Rail 2026.zip": zipped(feed()), "trips.csv": "some,other\ntable,here\n"},
        under("export", WHOLE),
    ],
    ids=["folder", "side by side", "nested zip", "any name", "one level down"],
)
def test_a_dataset_is_found_however_it_is_packed(tmp_path, files, packed):
    dataset = load_dataset(write_zip(tmp_path / "d.zip", files) if packed else write(tmp_path, files))
    assert (dataset.name, dataset.demand, dataset.parameters.hard_limit) == ("Mine", "booked", 1.5)
    assert (plans(dataset), seats(dataset, "T1"), dataset.warnings) == ({"g": "4: T1 A 08:00 C"}, [10, 10], ())


def test_several_feeds_share_their_stations_and_keep_their_ids_apart(tmp_path):
    stops = "stop_id,stop_name,stop_lat,stop_lon\nA,Cedorf,52.001,9\nB,Bestadt Bf,51.001,9\nE,Ende,55,9\n"
    agency = "agency_timezone\nEurope/London\n"
    regional = feed({"T1": "A 10:10, B 10:40, E 11:00"}, stops=stops, agency=agency)
    files = WHOLE | {"gtfs-regional.zip": zipped(regional), "capacities.csv": "trip_id,seats\nT1,10\nregional:T1,99\n"}
    dataset = load_dataset(write(tmp_path, files))
    timetable = dataset.timetable
    calls = timetable.calls(timetable.run_of("regional:T1"))
    assert [timetable.stations.ids[station] for station in timetable.call_station[calls]] == ["C", "B", "E"]
    assert timetable.clock(timetable.departure[calls[0]]) == "11:10"
    assert (seats(dataset, "T1"), seats(dataset, "regional:T1")) == ([10, 10], [99, 99])
    assert '"regional:' in dataset.warnings[0]


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        (OWN, "holds no timetable"),
        (OWN | {"gtfs.zip": zipped(feed())[:200]}, "gtfs.zip is damaged"),
        (WHOLE | {"capacities.xlsx": ""}, "capacities.csv and capacities.xlsx both hold"),
        (under("a", WHOLE) | under("b", WHOLE), "several datasets: a, b"),
        (WHOLE | {"dataset.toml": "format = 2"}, "reads format = 1"),
        (WHOLE | {"dataset.toml": "name = Mine"}, "dataset.toml cannot be read.*line 1"),
        (WHOLE | {"dataset.toml": 'demand = "real"'}, "demand = 'real'"),
        (WHOLE | {"dataset.toml": "[parameters]\nhardlimit = 1"}, "Did you mean hard_limit"),
    ],
)
def test_unusable_datasets_are_refused_with_the_cause(tmp_path, files, fault):
    with pytest.raises(InputError, match=fault):
        load_dataset(write(tmp_path, files))


def test_a_missing_path_and_files_that_are_passed_over_are_named(tmp_path):
    with pytest.raises(InputError, match="nowhere does not exist"):
        load_dataset(tmp_path / "nowhere")
    write(tmp_path, under("gtfs", feed()) | {"seats.csv": OWN["capacities.csv"], "regional.zip": zipped(feed())})
    text = said(read_dataset(tmp_path, DATE, passengers=False))
    assert "Not read: regional.zip" in text
    assert "Not read: seats.csv" in text


def test_an_archive_is_refused_by_its_stated_size_and_never_unpacked_to_disk(tmp_path, monkeypatch):
    (folder := tmp_path / "in").mkdir()
    archive = write_zip(folder / "d.zip", under("../..", WHOLE))
    assert load_dataset(archive).name == "Mine"
    assert [path.name for path in tmp_path.rglob("*")] == ["in", "d.zip"]
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 500)
    with pytest.raises(InputError, match="over the limit of 500 bytes unpacked"):
        load_dataset(archive)


def test_the_fingerprint_follows_content_and_date_but_not_the_place(tmp_path):
    first = load_dataset(write(tmp_path / "a", WHOLE)).fingerprint
    assert load_dataset(write_zip(tmp_path / "b.zip", WHOLE)).fingerprint == first
    changes = {"gtfs/stops.txt": STOPS.replace("Aheim", "Ahaus")} | {name: text + "\n" for name, text in OWN.items()}
    others = [load_dataset(write(tmp_path / "a", WHOLE | {name: text})).fingerprint for name, text in changes.items()]
    others += [
        load_dataset(tmp_path / "b.zip", date, passengers=False).fingerprint for date in (DATE, DATE.replace(day=11))
    ]
    assert len({first, *others}) == 7


@pytest.fixture
def modelled(tmp_path, monkeypatch):
    """Counts the calls of a model that puts one group on the first run."""
    calls = []

    def model_demand(timetable, capacities, parameters, **options):
        calls.append(timetable.date)
        return Passengers(np.array(["m"], np.dtypes.StringDType()), ints([3]), ints([0, 1]), ints([0]), ints([1]))

    monkeypatch.setattr(model, "model_demand", model_demand)
    monkeypatch.setenv("TURNOUT_HOME", str(tmp_path / "home"))
    return calls


def test_modelled_demand_is_cached_until_seats_or_model_change(tmp_path, modelled, monkeypatch):
    folder = write(tmp_path / "d", feed())
    first, second = load_dataset(folder, DATE), load_dataset(folder, DATE)
    assert (first.demand, plans(first), plans(second)) == ("modelled", {"m": "3: T1 A 08:00 B"}, plans(first))
    assert len(modelled) == 1
    monkeypatch.setattr(model, "MODEL_VERSION", -1)
    assert load_dataset(folder, DATE).fingerprint != first.fingerprint
    load_dataset(write(folder, {"capacities.csv": OWN["capacities.csv"]}), DATE)
    assert len(modelled) == 3


def test_a_damaged_or_unwritable_cache_is_survived(tmp_path, modelled, monkeypatch):
    folder = write(tmp_path / "d", feed())
    expected = plans(load_dataset(folder, DATE))
    (cached,) = (tmp_path / "home").rglob("*.bin")
    cached.write_bytes(cached.read_bytes()[:-20])
    assert plans(load_dataset(folder, DATE)) == expected
    monkeypatch.setenv("TURNOUT_HOME", str(cached / "beneath-a-file"))
    assert plans(load_dataset(folder, DATE)) == expected
    assert len(modelled) == 3


def test_on_another_date_modelled_passengers_are_modelled_anew_and_booked_ones_stay(tmp_path, modelled):
    other = dt.date(2026, 6, 1)
    with pytest.raises(InputError, match=r"Nobody in passengers.csv travels on 2026-06-01.* 2026-03-10"):
        load_dataset(write(tmp_path / "d", WHOLE), other)
    dataset = load_dataset(
        write(tmp_path / "d", {"dataset.toml": OWN["dataset.toml"].replace("booked", "modelled")}), other
    )
    assert (modelled, list(plans(dataset))) == ([other], ["m"])
    assert "modelled anew" in dataset.warnings[0]
