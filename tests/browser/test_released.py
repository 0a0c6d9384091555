"""Links, pins and training progress that the release left in a browser. See tests/released."""

from playwright.sync_api import expect

from tests.released.stored import DATASET_ID, LINKS, copy_fixtures, recorded
from tests.support.desk import Desk


def test_links_pins_and_progress_of_the_release_open(new_page, serve, tmp_path):
    files = copy_fixtures(tmp_path / "files")
    address = serve(files / "railway", home=files / "home")
    stored = [{"name": name, "value": value} for name, value in recorded("local_storage.json").items()]
    page = new_page(storage_state={"origins": [{"origin": address, "localStorage": stored}]})

    desk = Desk(page, address).open(LINKS["every action"])
    desk.solved()
    expect(desk.title).to_have_text("ICE 573")
    expect(desk.actions).to_have_count(9)  # eight actions and the changed setting
    desk.open(LINKS["cancellation"]).solved()
    expect(page.locator("#desk-pin")).to_have_attribute("aria-pressed", "true")

    [result] = recorded("progress.json")["results"]
    page.goto(address + LINKS["drill"])
    expect(page.locator("#training-record")).to_contain_text(f"Try 1 · your best is {result['best']}")
    page.goto(f"{address}/training?dataset={DATASET_ID}")
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Import", exact=True).click()
    chooser.value.set_files(files / "progress.json")
    expect(page.locator("#training-messages")).to_contain_text("1 result read")
