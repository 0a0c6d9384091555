"""`turnout demand` on a line of three stations."""

import sys

import pytest

from dashboard.cli import main
from engine.importing.dataset import load_dataset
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
