"""A shift on the desk: closing steps, storing them, following a feed and playing a recorded day."""

import io
import json
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from plotly.io.json import to_json_plotly

from dashboard.pages.desk.answer import QUICK_METHODS, answer, answer_so_far
from dashboard.pages.desk.attention import matters
from dashboard.pages.desk.case import Case
from dashboard.pages.desk.files import loaded_scenario
from dashboard.pages.desk.outlook import outlook
from dashboard.pages.desk.pins import pin_row
from dashboard.pages.desk.steps import stepped
from dashboard.pages.desk.timeline import after_steps, handover_page, timeline_data
from dashboard.server import shifts, solving
from dashboard.server.datasets import get_dataset
from dashboard.server.recordings import store_recording
from dashboard.server.settings import Settings, configure
from engine.errors import InputError
from engine.importing.scenario_file import format_scenario
from engine.methods.solving import solve
from engine.scenario import building, past
from tests.support.desk_requests import text_of
from tests.support.live import snapshot
from tests.support.serving import until

FIRST = {"known_at": "07:30", "cancel": [{"trip_id": "T1"}], "parameters": {"compliance": 1}}
SECOND = {"known_at": "08:40", "cancel": [{"trip_id": "T3"}]}
TAKE_T3 = {"for": ["B"], "take": {"trip_id": "T3", "from_stop": "A", "to_stop": "B"}}
CALLS = [{"stop": "A", "departure": "09:30"}, {"stop": "B", "departure": "10:30"}]


@pytest.fixture(autouse=True)
def on_the_railway(home, unchanging_railway):
    configure(Settings(dataset=unchanging_railway))


def close(fields, advice="announcements", say=(TAKE_T3,)):
    asked = {"scenario": json.dumps(fields), "advice": advice, "say": json.dumps(say)}
    return json.loads(stepped(None, asked)["view"]["scenario"])


def opened(fields):
    return Case.open(None, json.dumps(fields))


def words(components):
    return text_of(json.loads(to_json_plotly(components)))


def restart():
    shifts._read.clear()
    past._kept.clear()
    for memo in (solving._problems, solving._shifts):
        memo.forget()


def test_the_next_step_finds_the_passengers_where_the_advice_sent_them():
    second = close(FIRST) | SECOND | {"extra_train": [{"name": "Relief", "seats": 10, "calls": CALLS}]}
    restart()
    result = words(answer(None, json.dumps(second), QUICK_METHODS)["result"])
    assert "3 passengers need a new route" in result
    assert "3 passengers are hit again" in result
    relief = TAKE_T3 | {"take": TAKE_T3["take"] | {"trip_id": "extra-1"}}
    silent, told = (words(outlook(None, json.dumps(second), json.dumps(say), 0)["todo"]) for say in ([], [relief]))
    assert "The announcement of 07:30 no longer holds for 3 passengers" in silent
    assert "This replaces the announcement of 07:30" in told
    assert "no longer holds" not in told


@pytest.mark.parametrize(
    ("advice", "say", "logged"),
    [
        ("announcements", [TAKE_T3], "IC 2023"),
        ("announcements", [], "Nothing was announced"),
        ("none", [TAKE_T3], "Nothing was announced"),
        ("robust", [TAKE_T3], "2 groups were given routes"),
    ],
)
def test_exactly_the_advice_on_screen_is_recorded(advice, say, logged):
    (step,) = timeline_data(get_dataset(None), close(FIRST, advice, say)["shift"])["steps"]
    (said,) = step["said"]
    assert logged in said


def test_a_step_reopens_as_it_was_and_closes_to_the_same_shift():
    first = close(FIRST)
    view = stepped(None, {"scenario": json.dumps(close(first | SECOND, "none")), "reopen": 0})["view"]
    assert (view["at"], view["train"]) == ("07:30", "T1")
    assert close(json.loads(view["scenario"]), say=json.loads(view["say"])) == first


def test_a_late_step_goes_through_none_of_the_earlier_ones(monkeypatch):
    shift = close(FIRST)
    for minute in range(31, 40):
        shift = close(shift | {"known_at": f"07:{minute}", "delay": [{"trip_id": "T6", "minutes": 1}]}, "none")
    monkeypatch.setattr(building, "advance", None)
    monkeypatch.setattr(shifts, "_read_step", None)
    assert opened(shift | SECOND).problem.affected.passengers == 3


def test_a_saved_shift_opens_on_another_server(tmp_path, monkeypatch):
    second = close(FIRST) | SECOND
    saved = format_scenario(opened(second).problem.scenario).encode()
    monkeypatch.setenv("TURNOUT_HOME", str(tmp_path / "elsewhere"))
    restart()
    assert "not on this server" in words(answer(None, json.dumps(second), QUICK_METHODS)["result"])
    loaded = loaded_scenario(None, saved, "shift.json")["scenario"]
    assert (loaded["shift"], opened(loaded).problem.affected.passengers) == (second["shift"], 3)


def test_a_link_with_steps_written_by_hand_is_stored():
    written = SECOND | {"format": 2, "parameters": {"compliance": 1}, "earlier": [FIRST | {"advice": "optimal"}]}
    found = answer(None, json.dumps(written), QUICK_METHODS)
    respelled = json.loads(found["respelled"])
    assert "earlier" not in respelled
    assert found["affected"] == opened(respelled).problem.affected.passengers == 3


def test_a_shift_outlasts_a_change_of_the_passengers(railway):
    shift = close(FIRST)
    file = railway / "passengers.csv"
    file.write_text(file.read_text("utf-8").replace("friends,3", "friends,2"), "utf-8")
    configure(Settings(dataset=railway))
    assert opened(shift | SECOND).problem.affected.passengers == 2
    assert "worked out anew" in timeline_data(get_dataset(None), shift["shift"])["summary"]


@pytest.mark.parametrize("shift_id", ["../live", 7, "", "0" * 20])
def test_a_mangled_id_is_named(shift_id):
    with pytest.raises(InputError, match="shift"):
        opened({"shift": shift_id})


def test_a_demo_keeps_few_steps_and_apart_from_real_ones(unchanging_railway, monkeypatch, home):
    close(FIRST)
    configure(Settings(dataset=unchanging_railway, force_demo=True))
    monkeypatch.setattr(shifts, "MOST_BYTES_IN_A_DEMO", 2 * 4096)
    last = [close(FIRST | {"known_at": f"07:0{minute}"}, "none") for minute in range(4)][-1]
    assert [len(list((home / name).iterdir())) for name in ("shifts", "demo-shifts")] == [1, 2]
    restart()
    assert len(opened(last).scenario.earlier) == 1


def test_what_is_in_force_can_be_taken_back():
    closure = {"from_stop": "C", "to_stop": "D", "start": "19:00", "end": "22:00"}
    shift = close(FIRST | {"close": [closure]})
    line, train = timeline_data(get_dataset(None), shift["shift"])["standing"]
    assert (line["closure"], train["text"]) == (closure, "ICE 571 is cancelled")
    undone = {"known_at": "07:40", "restore": train["restore"], "lift": [{"from_stop": "C", "to_stop": "D"}]}
    assert not opened(shift | undone).problem.cancelled.any()
    assert "&lt;img" in (page := handover_page(get_dataset(None), shift["shift"]))
    assert "<img" not in page


def test_an_extended_closure_is_not_logged_as_an_open_line():
    line = {"from_stop": "A", "to_stop": "B"}
    shift = close({"known_at": "07:00", "close": [line | {"start": "07:00", "end": "08:10"}]}, "none")
    longer = shift | {"known_at": "07:30", "lift": [line], "close": [line | {"start": "07:30", "end": "08:40"}]}
    assert "open again" not in words(answer(None, json.dumps(longer), QUICK_METHODS)["actions"])
    (happened,) = timeline_data(get_dataset(None), close(longer, "none")["shift"])["steps"][1]["happened"]
    assert happened.endswith("08:40")


def test_compare_counts_the_closed_steps():
    shift = close(FIRST)
    minutes = timeline_data(get_dataset(None), shift["shift"])["minutes"]
    assert round(pin_row(None, json.dumps(shift))["added_minutes"]) == minutes > 0


def test_an_upload_adds_to_the_state_and_closed_steps_need_no_more_attention(client):
    visitor = client()
    first = visitor.post("/desk/live", data=snapshot("08:10", T2=200)).json["state"]["id"]
    second = visitor.post(f"/desk/live?live={first}", data=snapshot("08:20", T3=5)).json["state"]["id"]
    assert [seen.trip_id for seen in opened({"live": second}).scenario.observed] == ["T2", "T3"]
    shift = close({"live": first}, "none")
    assert [seen.trip_id for seen in opened(shift | {"live": second}).scenario.observed] == ["T3"]
    assert matters(after_steps(get_dataset(None), shift["shift"], first)) == {"matters": [], "count": 0}


def test_a_recorded_day_is_played_up_to_the_clock():
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for time, late in (("07:30", {"T1": 200}), ("07:40", {"T3": 5}), ("07:50", {"T6": 5})):
            archive.writestr(f"{time}.pb", snapshot(time, **late))
    asked = {"scenario": "{}", "replay": store_recording(packed.getvalue(), "day.zip"), "after": -1, "until": 27_900}
    shift = Case.open(None, stepped(None, asked)["view"]["scenario"]).scenario
    assert [(step.known_at, step.observed[0].trip_id) for step in (*shift.earlier, shift)] == [
        ("07:30", "T1"),
        ("07:40", "T3"),
    ]
    with pytest.raises(InputError, match=r"^notes\.zip"):
        store_recording(b"no zip", "notes.zip")


def test_any_worker_sees_a_running_search_and_can_stop_it(monkeypatch):
    given_up = threading.Event()

    def endless(posed, method, options, observer):
        plan = solve(posed, method, options)
        while method == "optimal" and not observer(replace(plan, timed_out=True)) and not given_up.wait(0.01):
            pass
        return plan

    monkeypatch.setattr(solving, "solve", endless)
    monkeypatch.setattr(solving, "_WATCH_SECONDS", 0)
    text = json.dumps(FIRST)
    with ThreadPoolExecutor() as pool:
        search = pool.submit(opened(FIRST).plan, "optimal")
        try:
            until(lambda: "result" in answer_so_far(None, text, stop=False))
            assert not search.done()
            assert "Stopping" in words(answer_so_far(None, text, stop=True)["result"])
            assert search.result(60).figures.passengers_routed == 7
        finally:
            given_up.set()
