"""The desk's flows on the small railway, whose first three trains are the worked example of docs/model.md."""

import csv
import io
import json
import re

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from dashboard.pages.desk.address import desk_link
from engine.importing.scenario_file import read_scenario
from engine.scenario.actions import Scenario
from tests.support.desk import TRICKY, Desk, write_small_railway

UNPINNED = ("Greedy", "Likely range", "Left behind")  # traces that depend on chance


def link(*trips, known_at="07:30", **view):
    scenario = Scenario(known_at=known_at, cancel=[{"trip_id": trip} for trip in trips])
    return desk_link(None, scenario, **view)


@pytest.fixture(scope="module")
def railway(serve, tmp_path_factory):
    home = tmp_path_factory.mktemp("desk")
    stored = write_small_railway(home / "datasets" / "other")
    (stored / "dataset.toml").write_text('format = 1\nname = "Other railway"\ndate = 2026-03-10\ndemand = "booked"\n')
    return serve(write_small_railway(home / "railway"), home=home)


@pytest.fixture
def desk(page, railway):
    return Desk(page, railway)


def test_a_cancelled_train_gives_the_worked_example(desk, page):
    desk.open("/?train=T1")
    expect(desk.title).to_have_text("ICE 571")
    expect(page.get_by_role("textbox", name="Clock")).to_have_value("07:30")
    expect(page.locator("#desk-chart-heading")).to_contain_text("Seats: stated in the dataset")
    expect(page.locator("#desk-chart .x2tick")).to_have_text(["München", "Nürnberg", "Erfurt"])
    assert desk.traces() == {"As planned": [7, 4], "Seats": [10, 10, 10], "Hard limit": [12, 12, 12]}
    desk.expect_on_hover(0, "7 board at München Hbf, 3 alight at Nürnberg Hbf")

    desk.cancel()
    result = page.locator("#desk-result")
    expect(result).to_contain_text("7 passengers need a new route")
    expect(desk.figures("overloaded_trains")).to_have_text(["1", "0", "0"])
    expect(desk.figures("without_valid_route")).to_have_text(["7", re.compile("^[04]$"), "0"])
    expect(result.locator("[data-row=inconvenience] [data-method=optimal]")).to_have_text("165 min1,152 total")
    expect(result).to_contain_text("Use the ILP plan")
    expect(result).to_contain_text("Proven optimal")
    desk.advised()
    for part in ("map", "chart", "result", "outcomes"):
        expect(page.locator(f"#desk-{part}")).to_be_in_viewport(ratio=0.99)

    desk.expect_link_colour("A", "B", "--method-optimal")
    desk.button("Ignore capacity").click()
    desk.expect_link_colour("A", "B", "--load-3")
    desk.expect_link_colour("B", "C", "--method-nocap")
    page.evaluate("void turnout.desk.map.leaflet.zoomOut(0.5, { animate: false }).panBy([30, 0], { animate: false })")
    desk.expect_link_colour("A", "B", "--load-3")


def test_a_plan_is_explained_and_handed_out(desk, page):
    desk.open(link("T1", train="T1", tab="advice")).solved()
    expect(desk.announcements).to_have_text([re.compile("at München Hbf.*for Nürnberg Hbf: please take IC 2023")])

    desk.button("Trains").click()
    expect(desk.detail_rows.first).to_have_text("ICE 573to Erfurt+470%110%now standing4 at München Hbf 08:30")
    desk.detail_rows.first.click()
    expect(page.locator("#desk-chart .annotation")).to_have_count(2)
    page.wait_for_function("() => document.querySelector('#desk-chart .js-plotly-plot').data[0].y[1] === 7")
    assert {name: y[0] for name, y in desk.traces().items() if name not in UNPINNED} == {
        "As planned": 7, "Seats": 10, "Hard limit": 12, "Ignore capacity": 14, "ILP": 11,
    }  # fmt: skip

    desk.button("Passengers").click()
    expect(desk.detail_rows.first).to_contain_text(re.compile("friends.*ICE 571 08:00.*IC 2023 09:00.*\\+60 min"))
    expect(page.locator("#desk-delays .trace")).to_have_count(3)
    assert desk.traces("desk-delays")["ILP"] == [0, 4, 3, 0, 0, 0, 0]
    page.get_by_role("textbox", name="Filter the table").fill("family")
    expect(desk.detail_rows).to_have_text([re.compile("ICE 573 08:30")])
    rows = csv.DictReader(io.StringIO(desk.export("The open table").path().read_text("utf-8-sig")))
    assert {row["Group"]: row["Delay (min)"] for row in rows} == {"family": "30", "friends": "60"}
    workbook = desk.export("All tables")
    assert workbook.suggested_filename == "turnout-2026-03-10-ICE-571-optimal.xlsx"
    assert "Advice by station" in load_workbook(io.BytesIO(workbook.path().read_bytes())).sheetnames

    desk.button("Care list").click()
    expect(desk.detail_rows.first).to_contain_text("München Hbf")
    desk.button("Groups").click()
    expect(page.get_by_text("Nobody needs a taxi or a hotel")).to_be_visible()
    desk.button("Briefing").click()
    briefing = page.frame_locator("#desk-briefing").locator("body")
    expect(briefing).to_contain_text(re.compile("modelled demand.*ICE 571 cancelled.*IC 2023, leaving at 09:00", re.S))
    desk.button("Switch between light and dark").click()
    expect(briefing).to_have_css("background-color", "rgb(22, 27, 36)")
    page.emulate_media(media="print")
    expect(briefing).to_have_css("background-color", "rgb(255, 255, 255)")
    page.emulate_media(media="screen")
    page.evaluate(
        "() => { document.getElementById('desk-briefing').contentWindow.print = () => (window.printed = true) }"
    )
    desk.button("Print").click()
    assert page.evaluate("window.printed")


def test_announcements_are_copied_struck_out_written_and_kept_in_the_address(desk, page, serious_findings):
    left_behind, dialog = page.locator("[data-row=left_behind] b"), page.get_by_role("dialog")
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    desk.open(link("T1", train="T2")).advised()
    silence, announced, _ = left_behind.all_inner_texts()
    assert int(announced) < int(silence)
    desk.button("Copy the text").click()
    assert page.evaluate("navigator.clipboard.readText()") == desk.announcements.locator(".words").inner_text()
    desk.expect_on_hover(0, "With the announcements:")

    desk.button("Strike out this announcement").click()
    expect(left_behind.nth(1)).to_have_text(silence)
    desk.button("Write your own").click()
    dialog.get_by_role("checkbox", name="Nürnberg").check()
    dialog.get_by_role("checkbox", name="Erfurt").uncheck()
    dialog.get_by_label("Take").select_option(index=1)
    expect(dialog).to_contain_text(re.compile("take IC 2023.*For 3 passengers: "))
    assert serious_findings(page) == []
    desk.button("Add to the list").click()
    expect(left_behind.nth(1)).to_have_text(announced)

    page.get_by_role("slider", name="listen").fill("100")
    expect(desk.actions.last).to_have_text("Follow advice 100%")
    page.reload()
    expect(page.locator(".own-list")).to_contain_text("Your list")
    expect(desk.announcements).to_have_count(1)
    for _ in range(2):
        desk.button("Undo").click()
    expect(desk.announcements).to_have_count(0)
    desk.button("Use Turnout's").click()
    expect(desk.announcements).to_have_count(1)
    assert "say=" not in page.url


def test_the_stranded_are_shown_and_names_stay_text(desk, page):
    desk.open(link("T4", known_at="19:00", train="T4", tab="waiting")).solved()
    expect(desk.detail_rows).to_have_text(
        [f"no routeErfurt Hbffrom 20:002{TRICKY}group coupleNothing runs within 24 hours"]
    )
    desk.button("Briefing").click()
    expect(page.frame_locator("#desk-briefing").get_by_role("row", name="Erfurt Hbf")).to_contain_text("2")
    desk.button("Map").click()
    desk.expect_on_hover(0, f"2 alight at {TRICKY}")
    desk.expect_on_hover("map.stations.find(station => station.id === 'C')", "2 passengers stranded here")
    desk.expect_on_hover("map.stations.find(station => station.id === 'D')", TRICKY)
    expect(page.locator("#desk img")).to_have_count(0)


def test_the_selected_train_does_not_hide_how_many_are_stranded(desk, page):
    scenario = Scenario(known_at="09:00", cancel=[{"trip_id": "T2", "from_stop": "B"}])
    desk.open(desk_link(None, scenario, train="T2")).solved()
    desk.expect_on_hover("map.stations.find(station => station.id === 'B')", "7 passengers stranded here")
    page.locator(".whole-network").click()
    expect(page.locator(".selected-train")).to_be_visible()
    desk.set_time("Clock", "09:29")
    expect(page.locator(".selected-train")).to_have_count(0)


def test_the_clock_moves_trains_that_can_be_clicked(desk, page):
    desk.open("/?at=08:15")
    desk.expect_on_hover("map.trains[0]", "ICE 571to Erfurt Hbf7 aboard, 70% of 10 seats")
    before = desk.point_at("map.trains[0]")
    page.mouse.click(*before)
    expect(desk.title).to_have_text("ICE 571")
    expect(page.locator("#desk-chart-heading")).to_contain_text("Load of ICE 571")

    requests = []
    page.on("request", lambda request: requests.append(request.url))
    desk.set_time("Clock", "0920")
    assert desk.point_at("map.trains.find(train => train.run.key === 'T1' && train.level === 0)")[1] < before[1]
    desk.button("Play").click()
    expect(page.get_by_role("textbox", name="Clock")).not_to_have_value("09:20")
    desk.button("Pause").click()
    expect(page).to_have_url(re.compile(f"at={page.get_by_role('textbox', name='Clock').input_value()}"))
    assert [url for url in requests if "_dash-update" in url] == []  # the clock asks nothing of the server

    desk.set_time("Clock", "12:00")
    desk.button("Set clock back to 07:30").click()
    expect(desk.button("Cancel train")).to_be_visible()


def test_the_list_finds_and_filters(desk, page):
    desk.open("/?at=08:15")
    search = page.get_by_role("textbox", name="Find a train")
    search.fill("ice571")
    expect(desk.listed).to_have_text(["ICE 571"])
    search.fill("Munchen")
    expect(desk.listed).to_have_text(["ICE 573", "ICE 571", "ICE 570", "IC 2023", "RE 19"])
    desk.choose("category", "ICE")
    desk.choose("time", "Running now")
    expect(desk.listed).to_have_text(["ICE 571"])
    desk.choose("time", "From now on")
    search.fill("")

    page.mouse.click(*desk.point_at("map.stations.find(station => station.id === 'B')"))
    expect(page.locator("#desk-station")).to_have_value("Nürnberg Hbf")
    departures = page.locator("#desk-list .ag-row")
    expect(departures).to_have_text(["ICE 571→ Erfurt09:0040%8 free", "ICE 573→ Erfurt09:3070%5 free"])
    page.locator("#desk-station").fill("munch")
    page.get_by_role("option", name="München Hbf").click()
    expect(departures).to_have_text(["ICE 573→ Erfurt08:3070%5 free"])


def test_what_ifs_add_up_and_can_be_taken_back(desk, page):
    desk.open("/?train=T1&at=08:15").cancel()
    expect(desk.actions).to_have_text(["ICE 571 cancelled from Nürnberg Hbf"])
    expect(page.locator("#desk-result")).to_contain_text("4 passengers need")
    desk.set_time("Known at", "07:00")
    page.get_by_label("From", exact=True).select_option(index=0)
    page.get_by_label("To", exact=True).select_option(index=0)
    desk.button("Change cancellation").click()
    expect(desk.actions).to_have_text(["ICE 571 cancelled from München Hbf to Nürnberg Hbf"])

    desk.select("ICE 573")
    desk.cancel()
    assert desk.scenario()["cancel"] == [{"trip_id": "T1", "to_stop": "B"}, {"trip_id": "T2"}]
    assert desk.scenario()["known_at"] == "07:00"
    expect(page.locator("#desk-result")).to_contain_text("14 passengers need")
    desk.button("Remove ICE 571").click()
    expect(desk.actions).to_have_text(["ICE 573 cancelled"])
    desk.button("Reset").click()
    expect(page.locator("#desk-result")).to_be_empty()
    desk.button("Undo").click()
    expect(desk.actions).to_have_count(1)
    desk.button("Undo").click()
    expect(desk.actions).to_have_count(2)


def test_settings_change_the_result_and_return_to_their_defaults(desk, page):
    desk.open(link("T1")).solved()
    desk.button("Settings").click()
    limit = page.get_by_role("textbox", name="Hard limit")
    limit.fill("0")
    desk.button("Apply").click()
    expect(page.get_by_role("alert")).to_contain_text("Hard limit: enter a number, above 0 and at most 1,000.")
    limit.fill("150")
    desk.button("Apply").click()
    expect(desk.figures("overloaded_trains")).to_have_text(["0", "0", "0"])
    expect(desk.actions.last).to_have_text("Hard limit 150%")
    assert desk.scenario()["parameters"] == {"hard_limit": 1.5}
    expect(limit).to_be_hidden()
    desk.button("Settings").click()
    expect(limit).to_have_value("150")
    desk.button("Return to defaults").click()
    expect(desk.figures("overloaded_trains")).to_have_text(["1", "0", "0"])


def test_the_address_holds_the_view_and_browsers_share_nothing(desk, page, new_page):
    desk.open("/?dataset=other&train=T1").cancel()
    desk.button("Pin").click()
    desk.button("Greedy").click()
    desk.button("Trains").click()
    expect(page.locator("#desk-details")).to_contain_text("Greedy")

    colleague = Desk(new_page(), desk.address).open(page.url.removeprefix(desk.address))
    expect(colleague.page.locator("#desk-details")).to_contain_text("Greedy")
    expect(colleague.page.locator("#dataset-facts")).to_have_text("Other railwayTue 10 Mar 2026")
    expect(colleague.page.get_by_role("link", name="Desk", exact=True)).to_have_attribute("href", "/?dataset=other")
    expect(colleague.title).to_have_text("ICE 571")
    expect(colleague.page.locator("#desk-compare")).to_be_disabled()
    colleague.select("ICE 573")
    colleague.cancel()
    colleague.page.close()

    page.reload()
    expect(desk.actions).to_have_text(["ICE 571 cancelled"])
    expect(page.locator("#desk-compare")).to_be_enabled()
    page.go_back()
    expect(page.locator("#desk-tabs [data-tab=map]")).to_have_attribute("aria-pressed", "true")
    page.go_back()
    expect(page.locator("#desk")).to_have_attribute("data-plan", "optimal")
    page.go_back()
    expect(desk.button("Cancel train")).to_be_visible()
    expect(page.locator("#desk-result")).to_be_empty()


def test_the_desk_starts_afresh_after_another_page_or_dataset(desk, page):
    desk.open("/?dataset=other&train=T1").cancel()
    page.get_by_role("textbox", name="Find a train").fill("571")
    expect(desk.listed).to_have_count(1)
    page.get_by_role("navigation").get_by_role("link").last.click()
    expect(page.locator("#desk")).to_have_count(0)
    expect(page).to_have_url(re.compile("dataset=other"))
    page.go_back()
    expect(desk.figures("overloaded_trains")).to_have_text(["1", "0", "0"])
    expect(desk.listed).to_have_count(6)

    page.evaluate("history.pushState(null, '', '/?train=T6'); dispatchEvent(new Event('_dashprivate_pushstate'))")
    expect(page.locator("#dataset-facts")).to_contain_text("Small railway")
    expect(desk.title).to_have_text("ICE 570")
    desk.cancel()
    expect(page.locator("#desk-result")).to_contain_text("1 passenger needs")
    desk.expect_on_hover("map.stations.find(station => station.id === 'A')", "München Hbf")


def test_scenarios_are_saved_loaded_pinned_and_compared(desk, page):
    def load(text):
        file = {"name": "mine.json", "mimeType": "application/json", "buffer": text.encode()}
        with page.expect_file_chooser() as chooser:
            desk.button("Load a scenario file").click()
        chooser.value.set_files(file)

    desk.open(link("T4")).solved()
    desk.button("Pin").click()
    saved = read_scenario(desk.download("Save the scenario as a file").path())
    assert (str(saved.date), saved.known_at, saved.cancel[0].trip_id) == ("2026-03-10", "07:30", "T4")
    load('{"cancel": [{"trip_id": "ICE 5711"}]}')
    expect(page.locator("#desk-messages")).to_contain_text(re.compile("mine.json was not loaded.*Did you mean ICE 571"))
    expect(desk.actions).to_have_text(["IC 2025 cancelled"])
    load(json.dumps({"format": 1, "cancel": [{"trip_id": "ICE 570"}]}))
    expect(desk.actions).to_have_text(["ICE 570 cancelled"])
    expect(desk.title).to_have_text("ICE 570")

    desk.button("Pin").click()
    page.locator("#desk-compare").click()
    rows = page.locator(".pins tbody tr")
    expect(rows).to_have_text(
        [re.compile("ICE 570.*13:30.*300least harm"), re.compile("IC 2025.*\\+2 without a route")]
    )
    rows.first.get_by_role("button", name="Unpin").click()
    expect(rows).to_have_text([re.compile("on screen.*ICE 570"), re.compile("IC 2025")])
    rows.last.get_by_role("button", name="Open").click()
    expect(desk.actions).to_have_text(["IC 2025 cancelled"])


def test_a_slow_answer_never_replaces_a_newer_one(desk, page):
    held = []

    def hold_the_first_ilp(route):
        if "desk-final" in route.request.post_data_json["output"] and not held:
            held.append(route)
        else:
            route.continue_()

    page.route("**/_dash-update-component*", hold_the_first_ilp)
    desk.open("/?train=T1")
    with page.expect_request(lambda request: "desk-final" in (request.post_data or "")):
        desk.button("Cancel train").dblclick()
    expect(desk.figures("overloaded_trains")).to_have_text(["1", "0"])  # the quick methods don't wait for the ILP
    assert desk.scenario()["cancel"] == [{"trip_id": "T1"}]
    page.evaluate("""() => {
      for (const train of ["T2", "T4", "T6"]) {
        document.querySelector("#desk-reset").click();
        document.querySelector(`#desk-list [data-train=${train}]`).click();
        document.querySelector("#desk-cancel").click();
      }
    }""")
    desk.solved()
    with page.expect_response(lambda response: response.request == held[0].request):
        held[0].continue_()
    desk.button("Passengers").click()
    expect(desk.detail_rows).to_have_text([re.compile("walker")])
    expect(page.locator("#desk-result")).to_contain_text("1 passenger needs")
    expect(page.locator("#desk-chart-heading")).to_contain_text("Load of ICE 570")
    assert desk.scenario()["cancel"] == [{"trip_id": "T6"}]


def test_a_mangled_link_says_what_is_wrong_and_keeps_the_desk_usable(desk, page):
    desk.open("/?train=ICE+5711&at=noon#scenario=%7B%22cancel")
    expect(page.locator("#desk-train")).to_contain_text(re.compile('no train "ICE 5711".*Did you mean ICE 571'))
    expect(page.locator("#desk-result")).to_contain_text("The scenario in the address is not valid JSON")
    expect(page.locator("#desk-messages")).to_contain_text('"noon" is not a time')
    desk.open(link("T1", "T99", at="07:00"))
    expect(page.locator("#desk-result")).to_contain_text('There is no train "T99"')
    desk.button("Remove T99").click()
    expect(page.locator("#desk-result")).to_contain_text("7 passengers need")
    desk.open(link("T3"))
    expect(page.locator("#desk-result")).to_contain_text("Nobody needs a new route")

    page.goto(f"{desk.address}/?dataset=gone")
    expect(page.locator("main")).to_contain_text('There is no stored dataset "gone"')
    page.get_by_role("link", name="Open the default dataset").click()
    desk.ready()


def test_the_keyboard_is_enough_and_axe_finds_nothing_serious(desk, page, serious_findings):
    def tab_to(control):
        for _ in range(40):
            if control.evaluate("control => control === document.activeElement"):
                return page.keyboard.press("Enter")
            page.keyboard.press("Tab")
        raise AssertionError("Tab does not reach the control")

    desk.open("/?at=07:30")
    assert serious_findings(page) == []
    page.keyboard.press("/")
    page.keyboard.type("ice 57")
    for key in ("ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
        expect(page.locator("#desk-list .ag-cell:focus")).to_have_count(1)
    expect(desk.title).to_have_text("ICE 573")
    page.keyboard.press("Tab")
    expect(desk.button("Cancel train")).to_be_focused()
    page.keyboard.press("Enter")
    desk.solved()
    tab_to(desk.button("Greedy"))
    expect(desk.button("Greedy")).to_have_attribute("aria-pressed", "true")
    assert serious_findings(page) == []

    desk.button("Switch between light and dark").click()
    expect(page.locator("html")).to_have_attribute("data-mantine-color-scheme", "dark")
    desk.button("Passengers").click()
    expect(desk.detail_rows).to_have_count(1)
    assert serious_findings(page) == []
    page.keyboard.press("Control+z")
    expect(page.locator("#desk-result")).to_be_empty()
