"""Delays, measures and the live state, on the small railway with one change at Erfurt."""

import re

import pytest
from playwright.sync_api import expect

from engine import reroute
from engine.importing.dataset import load_dataset
from engine.importing.scenario_file import read_scenario
from tests.support.desk import TRICKY, Desk, write_small_railway
from tests.support.live import feed_server, snapshot

# Three passengers change from ICE 573 (arrives 10:30) to RE 7. Their next train would leave at 20:00.
_CHANGE = {
    "gtfs/trips.txt": "re,day,T7,RE 7",
    "gtfs/stop_times.txt": "T7,10:40:00,10:40:00,C,1\nT7,11:30:00,11:30:00,D,2",
    "capacities.csv": "T7,10",
    "passengers.csv": "changers,3,T2,A,C\nchangers,3,T7,C,D",
}


@pytest.fixture(scope="module")
def feed():
    with feed_server(snapshot("08:10", T2=3, ghost=5)) as server:
        yield server


@pytest.fixture(scope="module")
def railway(tmp_path_factory):
    folder = write_small_railway(tmp_path_factory.mktemp("junction") / "railway")
    for name, rows in _CHANGE.items():
        (folder / name).write_text(f"{(folder / name).read_text('utf-8')}{rows}\n", "utf-8")
    return folder


@pytest.fixture
def desk(page, serve, railway, feed):
    polling = {"TURNOUT_REALTIME_URL": feed.url, "TURNOUT_REALTIME_INTERVAL": "1", "no_proxy": "127.0.0.1"}
    return Desk(page, serve(railway, env=polling))


def fill_in(desk, kind, submit, **fields):
    form = desk.page.get_by_role("dialog")
    if kind:
        form.get_by_role("button", name=kind, exact=True).click()
    for name, value in fields.items():
        field = form.get_by_label(name.replace("_", " "), exact=True)
        field.select_option(index=value) if isinstance(value, int) else field.fill(value)
    form.get_by_role("button", name=submit, exact=True).click()


def add(desk, kind, submit, **fields):
    desk.button("Other actions").click()
    fill_in(desk, kind, submit, **fields)
    expect(desk.page.get_by_role("dialog")).to_be_hidden()
    desk.solved()


def test_a_delay_breaks_a_change_which_is_compared_and_held(desk, page, serious_findings):
    desk.open("/?v=1&train=T2&at=08:15")
    desk.button("Delay").press("Enter")
    expect(page.get_by_label("Minutes", exact=True)).to_be_focused()
    assert serious_findings(page) == []
    page.keyboard.type("15")
    page.keyboard.press("Enter")
    expect(desk.actions).to_have_text(["ICE 573 leaves München Hbf 15 min later"])
    expect(page.locator("#desk-result")).to_contain_text("3 passengers need a new route")
    expect(page.locator("#desk-chart .x2tick")).to_have_text(["München +15", "Nürnberg +15", "Erfurt +15"])
    expect(page.locator("#desk-list .ag-row.selected")).to_contain_text(re.compile("08:45.*\\+15 min"))
    desk.set_time("Clock", "09:40")  # on time, it would be past Nürnberg
    desk.expect_on_hover("map.trains.find(train => train.run.key === 'T2')", "Next: Nürnberg Hbf, 09:45 (+15 min)")
    assert page.evaluate("turnout.desk.map.notes.map(note => note.text)") == ["+15"]

    expect(page.locator("#desk-todo .measure").last).to_contain_text("Hold RE 7 for 10 minutes at Erfurt Hbf")
    page.get_by_role("button", name="Wait or depart?").click()
    card = page.locator(".card.hold")
    expect(card).to_contain_text("Erfurt Hbf: 3 passengers for RE 7")
    expect(card.locator("tbody tr").nth(0).locator("td")).to_have_text(["3", "0"])  # rerouted
    expect(card.locator("tbody tr").nth(1).locator("td")).to_have_text(["7", "10"])  # late
    expect(card.locator("thead .better")).to_have_text("Hold 10 min")
    expect(card).to_contain_text("Hold RE 7 for 10 minutes at Erfurt Hbf: 3 fewer over two hours late")
    assert serious_findings(page) == []

    desk.button("Hold 10 min").click()
    expect(desk.actions.last).to_have_text("RE 7 leaves Erfurt Hbf 10 min later")
    expect(page.get_by_text("No train needs to wait")).to_be_visible()
    expect(page.locator("#desk-result dd")).to_have_text(["10", "+135"])  # 7 × 15 + 3 × 10
    expect(page.locator("#desk-outcomes")).to_be_hidden()  # it is about the rerouted
    expect(page.locator(".late-list tbody tr")).to_have_text(["Erfurt HbfICE 5737+15 min", f"{TRICKY}RE 73+10 min"])
    desk.button("Briefing").click()
    expect(page.frame_locator("#desk-briefing").locator("body")).to_contain_text("10 will be late on their own route")


def test_each_action_on_a_train_is_added_and_taken_back(desk, page):
    result = page.locator("#desk-result")
    desk.open("/?v=1&train=T1&at=07:30")
    add(desk, "Skip a stop", "Skip stop", Stop=1)
    expect(desk.actions).to_have_text(["ICE 571 does not call at Nürnberg Hbf"])
    expect(result).to_contain_text("3 passengers need")
    desk.button("Undo").click()

    desk.button("Other actions").click()
    fill_in(desk, "Seats", "Change seats", Seats="11", More_or_fewer=1)
    expect(page.get_by_role("dialog")).to_contain_text("ICE 571 has only 10 seats")
    assert desk.scenario() is None
    fill_in(desk, None, "Change seats", Seats="5")
    expect(desk.actions).to_have_text(["5 fewer seats on ICE 571"])
    expect(result).to_contain_text("3 passengers need")
    for _ in range(2):
        add(desk, "Seats", "Change seats", Seats="4")
    desk.button("Remove 4 more seats").first.click()
    expect(desk.actions).to_have_text(["5 fewer seats on ICE 571", "4 more seats on ICE 571"])
    desk.button("Reset").click()

    desk.cancel()
    add(desk, None, "Run relief train", Minutes_behind="5")
    expect(desk.actions.last).to_have_text("Relief train with 400 seats in the path of ICE 571, 5 min behind")
    expect(desk.figures("added_minutes").last).to_have_text("+3 min")  # 5 later, less 12 / 7 of crowding
    expect(desk.listed.get_by_text("Relief ICE 571")).to_be_visible()

    desk.select("ICE 570")
    add(desk, "Extra stop", "Add stop")
    expect(desk.actions.nth(1)).to_have_text("ICE 570 also calls at Nürnberg Hbf")
    expect(page.locator("#desk-chart .x2tick")).to_have_text(["Erfurt", "Nürnberg +3", "München +3"])


def test_a_line_is_closed_a_bus_runs_and_a_suggestion_is_applied(desk, page):
    desk.open("/?v=1&at=19:00")
    desk.button("Close a line").click()
    fill_in(desk, None, "Close line", Between="erfurt", And=TRICKY, Until="late")
    expect(page.get_by_role("dialog")).to_contain_text("Until: write a time as 08:30")
    fill_in(desk, None, "Close line", Until="20:30")
    expect(desk.actions).to_have_text([f"Line closed between Erfurt Hbf and {TRICKY}, 19:00 to 20:30"])
    expect(desk.figures("without_valid_route")).to_have_text(["2", "2", "2"])

    desk.button("Extra train").click()
    fill_in(desk, None, "Run it", Name="Bus", Stop_1="Erfurt Hbf", Time_1="20:10", Stop_2=TRICKY, Time_2="21:40")
    expect(desk.figures("added_minutes")).to_have_text(["+40 min"] * 3)
    desk.set_time("Clock", "20:45")
    desk.expect_on_hover("map.trains.find(train => train.run.label === 'Bus')", "2 aboard")
    desk.button("Remove Bus").click()

    desk.button("Reset").click()
    desk.set_time("Clock", "19:00")
    desk.select("IC 2025")
    desk.cancel()
    desk.button("What would help?").click()
    expect(page.locator("#desk-details")).to_contain_text("Rolling stock, crews and track are not checked.")
    expect(page.locator(".suggestion").first).to_contain_text(re.compile("Relief train.*2 fewer without a route"))
    page.get_by_role("button", name="Apply").first.click()
    expect(desk.actions.last).to_contain_text("Relief train")
    expect(desk.figures("without_valid_route")).to_have_text(["0", "0", "0"])
    expect(page.locator("#desk img")).to_have_count(0)


def test_the_live_state_is_the_start_and_a_newer_one_is_only_offered(desk, page, feed, railway):
    live, result = page.locator("#desk-live"), page.locator("#desk-result")
    desk.open()
    expect(live).to_contain_text(re.compile("Live state of 08:10.*1 update matched, 1 not applied.*ghost"))
    expect(result.locator("dd").first).to_have_text("7")
    desk.select("IC 2025")
    desk.cancel()
    expect(result).to_contain_text("2 passengers need")
    before = desk.scenario()

    feed.content = snapshot("08:20", T2=15)
    expect(desk.button("Update to 08:20")).to_be_visible()
    feed.status = 503
    expect(live).to_contain_text(re.compile("status 503.*The last good state is of 08:20"))
    expect(page.locator("#desk-attention")).to_contain_text("3 passengers from ICE 573 miss RE 7")
    assert desk.scenario() == before
    desk.button("Update to 08:20").click()
    expect(result).to_contain_text("5 passengers need")
    expect(desk.actions).to_have_text(["IC 2025 cancelled", "Live state of 1 train"])
    saved = read_scenario(desk.download("Save the scenario as a file").path())
    assert (saved.known_at, reroute(load_dataset(railway), saved, "greedy").problem.affected.passengers) == ("08:20", 5)

    with page.expect_file_chooser() as chooser:
        desk.button("Load a GTFS-Realtime file").click()
    chooser.value.set_files({"name": "now.pb", "mimeType": "application/x-protobuf", "buffer": snapshot("09:00", T6=2)})
    expect(live).to_contain_text("Live state of 09:00")
    desk.button("Reset").click()
    expect(desk.actions).to_have_text(["Live state of 2 trains"])  # the file adds to what the feed had said
    desk.button("Remove Live state").click()
    expect(live).to_contain_text("Timetable only")
