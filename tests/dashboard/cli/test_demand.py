"""`turnout demand` on a line of three stations."""

import csv
import sys
from datetime import date

import pytest

from dashboard.cli import main
from engine.importing.dataset import load_dataset
from engine.network.arcs import on_sections
from engine.network.lookup import find_run
from sample_data.feed import Call, Station, Train, write_feed
from tests.support.outside import FEEDS, needs_real_data


@pytest.fixture
def feed(tmp_path):
    stations = [Station(name[0], name, 50 + n / 2, 9) for n, name in enumerate(("Aheim", "Bestadt", "Cedorf"))]
    trains = [
        Train(
            "IC", "1", hour, 100, [Call(stop, 60 * hour + 25 * n, 60 * hour + 25 * n) for n, stop in enumerate("ABC")]
        )
        for hour in range(6, 22)
    ]
    write_feed(tmp_path / "feed", stations, trains)
    return tmp_path / "feed"


@pytest.fixture
def demand(tmp_path, monkeypatch, capsys):
    """Runs the command into the folder `out`; gives its status, output and errors."""

    def run(dataset, *arguments, date="2027-03-12"):
        words = [dataset, "--out", tmp_path / "out", "--date", date, *arguments]
        monkeypatch.setattr(sys, "argv", ["turnout", "demand", *map(str, words)])
        with pytest.raises(SystemExit) as end:
            main()
        return end.value.code, *capsys.readouterr()

    return run


def test_it_writes_a_dataset_with_the_passengers_asked_for(demand, feed, tmp_path):
    status, output, _ = demand(feed, "--passengers", 500)
    dataset = load_dataset(tmp_path / "out")
    assert (status, dataset.passengers.total, dataset.demand) == (0, 500, "modelled")
    assert str(dataset.timetable.date) == "2027-03-12"
    assert set(dataset.capacities.seats) == {100}
    assert "500 modelled passengers" in output


def test_a_seed_gives_the_same_file_again_and_overwriting_must_be_asked_for(demand, feed, tmp_path):
    def written(*arguments):
        return demand(feed, *arguments)[0], (tmp_path / "out" / "passengers.csv").read_text()

    _, first = written("--seed", 1)
    assert written("--seed", 2) == (2, first)
    assert written("--seed", 2, "--overwrite")[1] != first
    assert written("--seed", 1, "--overwrite") == (0, first)


def test_other_files_are_never_overwritten(demand, feed, tmp_path):
    demand(feed)
    (tmp_path / "out" / "notes.txt").write_text("mine")
    status, _, errors = demand(feed, "--overwrite")
    assert (status, (tmp_path / "out" / "notes.txt").read_text()) == (2, "mine")
    assert "Choose a new or empty folder" in errors


def test_counted_passengers_are_placed_or_listed_with_the_reason(demand, feed, tmp_path):
    table = tmp_path / "od.csv"
    table.write_text("origin,destination,passengers\nAheim,Cedorf,40\nC,A,5\nB,B,3\nAheim,Nowhere,2\n")
    status, output, _ = demand(feed, "--od", table)
    assert (status, load_dataset(tmp_path / "out").passengers.total) == (0, 40)
    assert "Placed 40 of the 50 passengers in od.csv" in output
    unknown, *others = (tmp_path / "out" / "unplaced.txt").read_text("utf-8").splitlines()
    assert unknown.startswith('od.csv row 5 (2 passengers): "Nowhere" is not in the timetable')
    assert others == [
        "od.csv row 3 (5 passengers): Cedorf → Aheim: no connection leaves in time and arrives within 24 hours.",
        "od.csv row 4 (3 passengers): Bestadt → Bestadt: origin and destination are the same station.",
    ]
    assert demand(feed, "--overwrite")[0] == 0
    assert not (tmp_path / "out" / "unplaced.txt").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("--passengers", 50_000), "Ask for fewer"),
        (("--passengers", -1), "Ask for 1 to"),
        (("--passengers", 5, "--od", "backwards.csv"), "Give one of them"),
        (("--od", "missing.csv"), "missing.csv does not exist"),
        (("--od", "backwards.csv"), "Cedorf → Aheim: no connection"),
    ],
)
def test_bad_input_gets_a_remedy_and_writes_nothing(demand, feed, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "backwards.csv").write_text("origin,destination,passengers\nC,A,5\n")
    status, output, errors = demand(feed, *arguments)
    assert (status, output) == (2, "")
    assert message in errors
    assert not (tmp_path / "out").exists()


@needs_real_data
def test_all_of_barts_counted_passengers_are_placed(demand, tmp_path):
    _, output, _ = demand(FEEDS / "bart-2018.zip", "--od", FEEDS / "bart-2018-demand.csv", date="2018-05-29")
    dataset = load_dataset(tmp_path / "out")
    assert "Placed 418,419 of the 418,419 passengers" in output
    assert dataset.passengers.total == 418_419
    assert dataset.peak_load.max() <= 1.2


COUNTS = "train,station,boardings,alightings\n8,Aheim,150,0\n8,Bestadt,10,60\n8,Cedorf,0,100\n77,Aheim,1,0\n"


def test_counts_make_a_dataset_that_knows_how_well_each_load_is_known(demand, feed, tmp_path):
    (tmp_path / "counts.csv").write_text(COUNTS)
    (tmp_path / "od.csv").write_text("origin,destination,passengers\nA,C,5\n")
    status, out, err = demand(feed, "--counts", tmp_path / "counts.csv", "--od", tmp_path / "od.csv")
    assert (status, "Trains counted: 1. Estimated: 15." in out) == (0, True)
    assert "IC 8 leaves Aheim with 150 passengers on 100 seats" in err
    assert 'train "77" is not in the timetable' in (tmp_path / "out/unplaced.txt").read_text()
    dataset = load_dataset(tmp_path / "out")
    counted, other = (find_run(dataset.timetable, train) for train in ("IC 8", "IC 9"))
    assert on_sections(dataset.load)[dataset.timetable.calls(counted)].tolist() == [150, 100, 0]
    assert (dataset.load_source(counted), dataset.load_source(other)) == ("counted", "estimated")
    assert (dataset.demand, dataset.warnings) == ("modelled", ())

    assert load_dataset(tmp_path / "out", date(2027, 3, 13)).load_sources is None
    assert demand(feed, "--passengers", 10, "--overwrite")[0] == 0
    assert load_dataset(tmp_path / "out").load_source(counted) == "modelled"


@pytest.mark.parametrize(
    ("file", "change", "warning"),
    [
        ("load_sources.json", lambda text: text.replace('"format": 1', '"format": 2'), "from a later version"),
        ("passengers.csv", lambda text: "\n".join(text.splitlines()[:-1]), "no longer those made from the counts"),
    ],
)
def test_loads_are_not_called_counted_once_that_is_in_doubt(demand, feed, tmp_path, file, change, warning):
    (tmp_path / "counts.csv").write_text(COUNTS)
    demand(feed, "--counts", tmp_path / "counts.csv")
    (path := tmp_path / "out" / file).write_text(change(path.read_text()))
    dataset = load_dataset(tmp_path / "out")
    assert (dataset.load_sources, warning in dataset.warnings[0]) == (None, True)


@needs_real_data
def test_bostons_own_export_is_reproduced(demand, tmp_path):
    counts = FEEDS / "mbta-2024-counts.csv"
    status, out, err = demand(FEEDS / "mbta-2025.zip", "--counts", counts, date="2025-01-08")
    assert (status, "Trains counted: 360. Estimated: 164." in out) == (0, True)
    assert ("4 stations have other names" in err, "5 trains are counted at stations" in err) == (True, True)
    dataset = load_dataset(tmp_path / "out")
    timetable, load = dataset.timetable, on_sections(dataset.load)
    calls = [call for call in timetable.sections if timetable.run_day[timetable.call_run[call]] == 0]
    found = {(timetable.label(timetable.call_run[c]).split()[-1], timetable.station_name(c)): load[c] for c in calls}
    rows = list(csv.DictReader(counts.read_text("utf-8-sig").splitlines()))
    pairs = [(found[key], int(row["average_load"])) for row in rows if (key := (row["train"], row["stop_id"])) in found]
    assert len(pairs) > 3500
    assert sum(abs(a - b) for a, b in pairs) < 0.01 * sum(b for _, b in pairs)
