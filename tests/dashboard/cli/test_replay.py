"""`turnout replay`, and shifts in the other commands."""

import gzip
import json

import pytest

from engine import load_dataset
from engine.importing.realtime.recording import read_recording
from engine.importing.realtime.snapshot import parse_snapshot
from engine.paths import sample_afternoon
from sample_data.afternoon import snapshots as generated
from tests.support.command import turnout
from tests.support.feeds import feed, under, write, write_zip
from tests.support.updates import message, posix, update

TRAINS = {"T1": "A 08:00, B 09:00", "T2": "A 08:30, B 09:30", "T3": "A 09:00, B 10:00"}
CANCELLED = update(kind="CANCELED")
SNAPSHOTS = {  # named against their order in time
    "d.pb": message(update(minutes=1), now="7:20"),
    "c.pb": message(CANCELLED, now="7:30"),
    "later/b.pb.gz": gzip.compress(message(now="7:45")),
    "a.pb": message(update(trip_id="T2", kind="CANCELED"), now="8:10"),
}


@pytest.fixture
def railway(tmp_path):
    passengers = "group_id,size,trip_id,from_stop,to_stop\ng,4,T1,A,B\n"
    return write(tmp_path / "railway", under("gtfs", feed(TRAINS)) | {"passengers.csv": passengers})


@pytest.mark.parametrize("pack", [write, write_zip])
def test_each_snapshot_that_affects_someone_makes_a_step(capsys, railway, tmp_path, pack):
    answer = json.loads(turnout(capsys, "replay", railway, pack(tmp_path / "day", SNAPSHOTS), "--json").out)
    assert (answer["snapshots"], answer["date"], answer["shift"]["added_minutes"]) == (4, "2026-03-10", 4 * 60)
    steps = [(step["known_at"], step["affected"], step["passengers_hit_again"]) for step in answer["steps"]]
    assert steps == [("07:30", {"groups": 1, "passengers": 4}, 0), ("08:10", {"groups": 1, "passengers": 4}, 4)]


def test_a_saved_replay_is_a_shift_that_the_other_commands_go_on_with(capsys, railway, tmp_path):
    day, saved = write(tmp_path / "day", SNAPSHOTS), tmp_path / "shift.json"
    told = turnout(capsys, "replay", railway, day, "--advice", "announcements", "--out", saved).out
    assert "08:10  Reported cancelled: IC 2" in told
    assert "2 closed steps, from 07:30 to 08:10, have added 240 passenger-minutes." in told
    more = railway, "--scenario", saved, "--known-at", "08:20", "--json"
    answer = json.loads(turnout(capsys, "reroute", *more, "--cancel", "T3", "--method", "optimal").out)
    assert (answer["affected"]["passengers"], answer["shift"]["added_minutes"]) == (4, 240)
    for command, action in (("suggest", ("--cancel", "T3")), ("decide", ("--delay", "T3=5"))):
        assert json.loads(turnout(capsys, command, *more, *action).out)["shift"]["added_minutes"] == 240


def test_files_that_cannot_be_used_are_named_and_the_rest_is_replayed(capsys, railway, tmp_path):
    others = {"README.md": "About this day", "old.pb": message(timestamp=posix("8:00") - 9 * 86_400), ".DS_Store": "x"}
    ran = turnout(capsys, "replay", railway, write(tmp_path / "day", SNAPSHOTS | others), "--json")
    assert (json.loads(ran.out)["snapshots"], json.loads(ran.out)["snapshots_left_out"]) == (4, 2)
    assert "README.md is not GTFS-Realtime" in ran.err
    assert "old.pb is from 2026-03-01" in ran.err


def test_a_quiet_day_has_no_steps(capsys, railway, tmp_path):
    quiet = write(tmp_path / "day", {"a.pb": SNAPSHOTS["d.pb"]})
    assert json.loads(turnout(capsys, "replay", railway, quiet, "--json").out)["steps"] == []
    assert "Nobody was affected." in turnout(capsys, "replay", railway, quiet).out


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ((), "Name the snapshots too"),
        (("nowhere",), "nowhere does not exist"),
        (("railway",), "holds no GTFS-Realtime snapshots"),
        (("cut.zip",), "cut.zip is damaged"),
        (("day", "--advice", "best"), 'There is no advice "best"'),
        (("day", "--date", "2026-04-01"), "None of the snapshots can be used"),
        (("day", "--set", "compliance=7"), "compliance"),
    ],
)
def test_bad_input_is_refused_with_its_cause(capsys, railway, tmp_path, monkeypatch, arguments, said):
    monkeypatch.chdir(write(tmp_path, under("day", SNAPSHOTS) | {"cut.zip": b"PK\x03\x04"}))
    ran = turnout(capsys, "replay", railway, *arguments)
    assert (ran.status, said in ran.err) == (2, True)


def test_the_samples_afternoon_is_what_its_generator_makes_and_fits_the_sample():
    timetable, recording = load_dataset(passengers=False).timetable, read_recording(sample_afternoon())
    readings = [snapshot.on(timetable) for snapshot in recording.snapshots()]
    assert all(reading.matched == reading.updates and not reading.set_aside for reading in readings)
    cancelled = [{r.key for r in reading.reports if r.observed.cancelled_from is not None} for reading in readings]
    assert len(set().union(*cancelled)) == 4
    assert [parse_snapshot(content, name) for name, content in generated(timetable)] == list(recording.snapshots())
