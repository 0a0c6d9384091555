"""Drills as a trainee plays them. The server has a small railway, so the course must bring its own dataset."""

import json
from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from engine.importing.drill_file import shipped_drills
from tests.released.test_first_sample import STORED
from tests.support.desk import TRICKY, Desk, write_small_railway

PROGRESS_1 = """{"format": 1, "results": [{"key": "fulda", "title": "Late evening in Fulda", "best": 100, "last": 0,
 "tries": 2, "seconds": 41, "hinted": false}]}"""


@pytest.fixture(scope="module")
def railway(serve, tmp_path_factory):
    return serve(write_small_railway(tmp_path_factory.mktemp("training") / "railway"))


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def choose(page, *choices):
    expect(page.locator("[data-state=ready] .play")).to_be_visible()
    for question, choice in enumerate(choices):
        page.get_by_role("radiogroup").nth(question).get_by_role("radio").nth(choice).click()


def submit(page):
    button(page, "Submit").click()
    expect(page.locator("#training-record")).to_contain_text("Try")
    return int(page.locator(".score b").inner_text())


def upload(page, name, path, text):
    path.write_text(text, "utf-8")
    with page.expect_file_chooser() as chooser:
        button(page, name).click()
    chooser.value.set_files(path)


def download(page, name):
    with page.expect_download() as saved:
        button(page, name).click()
    return saved.value.path().read_text("utf-8")


def test_a_drill_played_naively_then_perfectly_across_reloads(page, railway, serious_findings):
    replies, lesson = [], shipped_drills()["airport"].lesson
    page.on("requestfinished", lambda request: request.method == "POST" and replies.append(request.response().text()))
    page.goto(f"{railway}/training")
    page.get_by_role("link", name="Queues at the airport").click()
    choose(page, 0, 0)
    expect(button(page, "Submit")).to_be_disabled()
    expect(page.locator(".loads .yours", has_text="+41")).to_be_visible()
    choose(page, 0, 0, 0)
    expect(page.locator(".loads .over")).to_have_count(1)
    assert serious_findings(page) == []
    before = "".join(replies) + page.content() + page.evaluate("JSON.stringify(localStorage)")
    assert "Which way does each party go?" in "".join(replies)
    assert not [word for word in (lesson, "Better:", "Best on offer", "data-score") if word in before]

    page.reload()
    expect(page.get_by_role("radio", checked=True)).to_have_count(3)
    expect(page.locator(".loads .over")).to_have_count(1)
    assert submit(page) < 40
    expect(page.get_by_role("alert")).to_contain_text("over its hard limit")
    expect(page.locator(".mistakes li")).to_contain_text(["27 passengers"])
    expect(page.locator(".comparison thead th")).to_have_text(["You", "Best on offer", "Greedy", "ILP"])
    expect(page.get_by_text(lesson)).to_be_visible()
    assert serious_findings(page) == []

    page.reload()
    expect(page.locator("#training-record")).to_contain_text("Try 1 ")
    button(page, "Try again").click()
    choose(page, 0, 0, 0)
    page.keyboard.press("ArrowRight")
    assert submit(page) == 100
    page.get_by_role("link", name="All drills").click()
    expect(page.locator("[data-best=airport]")).to_have_text("100")


def test_wait_or_depart_with_hint_and_timer_and_progress_as_a_file(page, railway, tmp_path, serious_findings):
    page.goto(f"{railway}/training#v=1&drill=conductor")
    choose(page, 1)
    page.get_by_text("Hint", exact=True).click()
    button(page, "Timer").click()
    expect(page.get_by_role("timer")).to_contain_text(":")
    assert submit(page) == 0
    expect(page.locator(".outcome")).to_contain_text("Better: Let ICE 629 depart")
    expect(page.locator("#training-record")).to_contain_text("with the hint")

    page.get_by_role("link", name="All drills").click()
    upload(page, "Import", tmp_path / "bad.json", PROGRESS_1.replace("100", "1000"))
    expect(page.locator("#training-messages")).to_contain_text("Your progress is unchanged")
    upload(page, "Import", tmp_path / "good.json", PROGRESS_1)
    expect(page.locator("[data-best=fulda]")).to_have_text("100*")
    exported = json.loads(download(page, "Export"))
    assert {result["key"]: result["best"] for result in exported["results"]} == {"conductor": 0, "fulda": 100}
    assert serious_findings(page) == []


def test_a_desk_scenario_becomes_a_drill_as_a_link_and_a_file(new_page, railway, tmp_path):
    page = new_page(permissions=["clipboard-read", "clipboard-write"])
    desk = Desk(page, railway).open("/?train=T1")
    desk.cancel()
    button(page, "Make a drill of this scenario").click()
    choose(page, 1)
    button(page, "Copy link").click()
    expect(page.locator("#training-messages")).to_contain_text("Link copied")
    link, drill = page.evaluate("navigator.clipboard.readText()"), json.loads(download(page, "Save as file"))
    assert submit(page) == 100
    page.get_by_role("link", name="Open on the desk").click()
    expect(desk.actions).to_contain_text(["ICE 571"])

    trainee = new_page()
    trainee.goto(link)
    choose(trainee, 0)
    assert submit(trainee) == 0
    trainee.get_by_role("link", name="All drills").first.click()
    upload(trainee, "Open a drill", tmp_path / "drill.json", json.dumps(drill | {"title": TRICKY}))
    expect(trainee.locator(".play h2")).to_have_text(TRICKY)


def test_generated_drills_and_links_that_lead_nowhere(page, railway):
    page.goto(f"{railway}/training")
    page.get_by_label("Kind").first.click()
    page.get_by_role("option", name="Which to cancel").click()
    page.get_by_label("Number").fill("7")
    button(page, "Start").click()
    expect(page.get_by_role("radio")).to_have_count(3)
    assert page.url.endswith("#v=1&kind=cancel&seed=7")
    for fields, message in (
        ({"v": 2, "drill": "halle"}, "Upgrade to open it"),
        ({"drill": "nowhere"}, "Choose one from the list"),
        ({"file": '{"format": 1, "tit'}, "is not valid JSON"),
        ({"kind": "wait", "seed": "-1"}, "a whole number"),
        ({"scenario": '{"cancel": [{"trip_id": "T3"}]}'}, "makes no drill"),
    ):
        page.evaluate("fragment => { location.hash = fragment }", urlencode(fields))
        expect(page.get_by_role("alert")).to_contain_text(message)


def test_how_it_works_follows_its_controls(page, railway, serious_findings):
    page.goto(f"{railway}/training#v=1&view=how")
    without_route = page.locator("[data-row=without_valid_route] b")
    expect(without_route).to_have_text(["7", "4", "0"])
    assert serious_findings(page) == []
    page.get_by_text("Family", exact=True).click()
    expect(without_route).to_have_text(["7", "0", "0"])
    for left in ("6", "5"):
        page.get_by_role("slider", name="Already on IC 2").press("ArrowLeft")
        expect(page.locator("#how-others-value")).to_have_text(left)
    expect(without_route).to_have_text(["0", "0", "0"])


def test_the_example_is_one_click_and_the_tour_can_be_skipped_and_reopened(page, railway, serious_findings):
    desk = Desk(page, railway).open()
    button(page, "Show an example").click()
    expect(desk.figures("without_valid_route").first).to_have_text("7")
    button(page, "Reset").click()
    page.get_by_role("link", name="Training").click()
    button(page, "Tour of the desk").click()
    card = page.get_by_role("region", name="Tour")
    expect(card).to_contain_text("This is ICE 571")
    for words in ("7 passengers must", "overloads 1 train", "Greedy", "The ILP plans", "announcements"):
        page.keyboard.press("Enter")
        expect(card).to_contain_text(words)
    desk.advised()
    expect(page.get_by_role("heading", name="What to do now")).to_be_in_viewport()
    assert serious_findings(page) == []
    button(page, "Done").click()
    expect(card).to_have_count(0)

    desk.open()
    button(page, "Take the tour").click()
    button(page, "Skip the tour").click()
    expect(card).to_have_count(0)
    desk.cancel()
    expect(desk.actions).to_contain_text(["ICE 571"])


def test_announcements_are_chosen_and_played_out_on_three_maps(page, railway, serious_findings):
    page.goto(f"{railway}/training#v=1&drill=hannover")
    cards = page.locator("[data-state=ready]").get_by_role("checkbox")
    for card in range(3):
        cards.nth(card).click()
    expect(cards.nth(3)).to_be_disabled()
    for card in range(3):
        cards.nth(card).click()
    cards.filter(has_text="ICE 878").first.click()
    assert serious_findings(page) == []
    assert submit(page) < 20
    page.get_by_role("slider", name="Time").fill("45")  # 17:00, just after the full ICE 878 has left
    silence, yours, turnouts = (page.locator(".side-by-side").nth(side) for side in range(3))
    for side in (silence, yours):
        expect(side.locator(".count.bright")).to_be_visible()
    expect(turnouts.locator(".count.bright")).to_have_count(0)
    expect(turnouts.locator(".train", has_text="RE 10722")).to_be_visible()
    expect(turnouts.locator(".land path[d]")).to_be_attached()
    assert serious_findings(page) == []


def test_a_shift_remembers_its_decisions_and_takes_the_first_option_when_time_runs_out(page, railway, serious_findings):
    def event(time, train):
        spare = {"label": "Spare", "uses": "spare", "changes": {"relief": [{"trip_id": train, "minutes": 5}]}}
        return {"scenario": {"known_at": time, "cancel": [{"trip_id": train}]}, "options": [{}, spare]}

    file = {
        "kind": "shift",
        "title": "Two failures",
        "scenario": {},
        "events": [event("07:30", "T1"), event("08:00", "T2")],
    }
    page.clock.install()
    page.goto(f"{railway}/training#{urlencode({'file': json.dumps(file)})}")
    expect(page.locator("[data-state=ready] .gate")).to_be_visible()
    page.clock.run_for(5_000)
    expect(page.locator("#training-countdown")).to_have_text("2:30")
    button(page, "Start the shift").click()
    choose(page, 1)
    button(page, "Decide").click()
    expect(page.locator(".countdown")).to_contain_text("Event 2 of 2")
    page.reload()
    expect(page.locator("[data-state=ready] .log")).to_contain_text("Spare")
    expect(page.get_by_role("radio", name="Spare")).to_be_disabled()
    assert serious_findings(page) == []
    page.clock.run_for(151_000)
    expect(page.locator(".review tr", has_text="your choice")).to_contain_text(["Spare", "Do nothing"])
    assert serious_findings(page) == []


def test_progress_from_the_first_sample_is_kept_and_marked(new_page, railway):
    stored = json.loads((STORED / "local_storage.json").read_bytes())
    items = [{"name": name, "value": value} for name, value in stored.items()]
    page = new_page(storage_state={"origins": [{"origin": railway, "localStorage": items}]})
    page.goto(f"{railway}/training")
    expect(page.locator("[data-best=halle]")).to_have_text("5*")
    expect(page.locator("#training-summary")).to_contain_text("Scored on the earlier sample")
    page.get_by_role("link", name="All change at Halle").click()  # which was handed in
    expect(page.locator("#training-messages")).to_contain_text("The sample has changed")
    expect(page.get_by_role("radio", checked=True)).to_have_count(0)
    choose(page, 1, 1, 1, 1)
    score = submit(page)
    expect(page.locator("#training-record")).to_have_text(f"Try 2 · your best is {score}")


def test_a_trainer_and_two_trainees_hold_a_class(new_page, railway, serious_findings):
    trainer, quick, slow = new_page(), new_page(), new_page()
    trainer.goto(f"{railway}/training#v=1&drill=wuerzburg")
    choose(trainer)
    button(trainer, "Start a class").click()
    code = trainer.locator("#training-class-code").inner_text()
    for page, name in ((quick, TRICKY), (slow, "Zweite")):
        page.goto(f"{railway}/training")
        page.get_by_label("Class code").fill(code.lower())
        button(page, "Join a class").click()
        page.locator("[data-state=ready]").get_by_label("Your name").fill(name)
        page.keyboard.press("Enter")
    choose(quick, 1)
    button(quick, "Submit").click()
    expect(quick.get_by_text("Handed in")).to_be_visible()
    expect(trainer.locator(".roll li")).to_have_text([f"{TRICKY}100", "Zweitethinking"])
    choose(slow, 0)
    button(slow, "Submit").click()
    expect(trainer.locator(".spread .share b")).to_have_text(["1", "1"])
    assert serious_findings(trainer) == []
    expect(trainer.locator("#training-loopback")).to_be_visible()
    expect(trainer.locator(".bands")).to_be_hidden()
    button(trainer, "Show choices and scores").click()
    expect(trainer.locator(".bands")).to_be_visible()

    button(trainer, "Reveal the answer").click()
    expect(trainer.locator(".share", has_text="the answer")).to_contain_text("Hold ICE 29")
    expect(quick.locator(".score b")).to_have_text("100")
    expect(slow.locator(".score b")).to_have_text("0")
    with trainer.expect_download() as saved:
        trainer.get_by_role("link", name="Export results").click()
    assert "Zweite,0," in saved.value.path().read_text("utf-8-sig")
