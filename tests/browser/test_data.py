"""The Data page: from files on a user's disk to a comparison on the desk."""

import io
import re
import zipfile

import openpyxl
import pytest
from playwright.sync_api import expect

from engine.importing.dataset import load_dataset
from engine.importing.template import template_files
from tests.support.desk import Desk
from tests.support.feeds import DAILY, TRIPS, feed, write, write_zip

WEEKDAYS = DAILY.replace("1,1,20260101,20261231", "0,0,20250101,20251231")
FEED = write_zip(io.BytesIO(), feed(TRIPS | {"T3": "A 09:00, B 10:00"}, calendar=WEEKDAYS)).getvalue()
BOOKINGS = """Buchungen
Group;Size;Train;From;To;Date
Müller;4;IC 1;Aheim;Cedorf;11.06.2025
friends;3,0;IC 1;Aheim;Bestadt;11.06.2025
others;7;IC 2;Aheim;Cedorf;11.06.2025
lost;2;<b>IC 9</b>;Aheim;Cedorf;11.06.2025
""".encode("cp1252")


def seat_workbook():
    book = openpyxl.Workbook()
    for row in (["Seats in summer"], [], ["Category", "Seats"], ["IC", 10]):
        book.active.append(row)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("data")


@pytest.fixture(scope="module")
def address(serve, home):
    return serve(write(home / "default", template_files()), home=home)


@pytest.fixture
def data(page, address):
    page.goto(f"{address}/data")
    expect(page.locator("#data-report h2")).to_have_text("Template railway")
    return page


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def choose(page, files):
    with page.expect_file_chooser() as chooser:
        button(page, "Choose files").click()
    chooser.value.set_files([{"name": name, "mimeType": "", "buffer": content} for name, content in files.items()])


def stored(home):
    return {path.name for path in (home / "datasets").glob("*")}


def download(page, name):
    with page.expect_download() as waiting:
        page.get_by_role("link", name=name, exact=True).click()
    return waiting.value.path()


def test_from_upload_to_comparison(data, address, serious_findings):
    choose(data, {"my feed.zip": FEED, "Sitzplätze.xlsx": seat_workbook(), "export.csv": BOOKINGS})
    expect(data.locator("#data-day-text")).to_have_text("3 trains on Wednesday 11 June 2025")
    expect(data.locator("#data-parts dd")).to_have_text(["my feed.zip", "Sitzplätze.xlsx", "export.csv"])
    expect(button(data, "14 June 2025")).to_be_disabled()
    data.get_by_label("Name").fill("<i>Summer</i>")
    assert not serious_findings(data)
    button(data, "Import").click()

    expect(data.locator("#data-report h2")).to_have_text("<i>Summer</i>")
    expect(data.locator(".data-figures dd.number")).to_have_text(["3", "3", "14", "50%"])
    expect(data.locator("#data-findings")).to_contain_text('export.csv row 6: the train "<b>IC 9</b>" is not in')
    expect(data.locator("#data-seats tbody td")).to_have_text(["IC", "3", "10", "stated"])
    assert not serious_findings(data)
    assert load_dataset(download(data, "Download")).passengers.ids.tolist() == ["Müller", "friends", "others"]

    data.get_by_role("link", name="Open the desk").click()
    desk = Desk(data, address).ready()
    desk.select("IC 1")
    desk.set_time("Clock", "07:30")
    desk.cancel()
    expect(desk.figures("overloaded_trains")).to_have_text(["1", "0", "0"])
    expect(data.locator("#desk-result [data-row=inconvenience] [data-method=optimal]")).to_contain_text("1,152")


def test_a_faulty_file_is_explained_and_can_be_replaced_even_after_a_reload(data, home):
    before = stored(home)
    choose(data, {"rail.zip": FEED, "seats.csv": b"train,seats\nIC 1,many\nIC 2,-5\n"})
    expect(data.get_by_role("alert")).to_contain_text(re.compile('row 2: seats "many".*row 3: seats "-5"', re.S))
    data.reload()
    expect(data.get_by_role("alert")).to_contain_text("seats.csv has 2 problems")
    choose(data, {"seats.csv": b"train,seats\nIC 1,5\n", "export.csv": BOOKINGS})
    button(data, "12 June 2025").click()
    button(data, "Import").click()
    expect(data.get_by_role("alert")).to_contain_text("Nobody in export.csv travels on 2025-06-12")
    button(data, "Remove export.csv").click()
    expect(data.locator("#data-parts dd")).to_have_text(["rail.zip", "seats.csv", "Modelled"])
    button(data, "Discard").click()
    expect(data.locator("#data-report h2")).to_be_visible()
    assert stored(home) == before


def test_a_cancelled_import_stores_nothing(data, home):
    before = stored(home)
    all_day = "trip_id,start_time,end_time,headway_secs\n" + "".join(f"{trip},5:00,23:00,30\n" for trip in TRIPS)
    dropped = data.evaluate_handle(
        """files => {
            const transfer = new DataTransfer();
            for (const [name, text] of Object.entries(files)) transfer.items.add(new File([text], name));
            return transfer;
        }""",
        feed(frequencies=all_day),
    )
    data.locator("#data-drop").dispatch_event("drop", {"dataTransfer": dropped})
    button(data, "Import").click()
    expect(data.locator("#data-step")).to_have_text("Modelling passengers")
    button(data, "Cancel").click()
    expect(data.locator("#data-problem")).to_have_text("Cancelled. Nothing was stored.")
    expect(button(data, "Import")).to_be_visible()
    assert stored(home) == before


def test_copying_switching_and_deleting(data, home):
    before = stored(home)
    assert "gtfs/stops.txt" in zipfile.ZipFile(download(data, "Template")).namelist()
    sheet = download(data, "Seat sheet").read_bytes()
    button(data, "Other date or files").click()
    button(data, "Remove capacities.csv").click()
    expect(data.locator("#data-parts")).to_contain_text("Assumed")
    choose(data, {"mine.csv": sheet.replace(b"IC 1,400", b"IC 1,999")})
    expect(data.locator("#data-parts")).to_contain_text("mine.csv")
    data.get_by_label("Name").fill("Longer trains")
    button(data, "Import").click()
    expect(data.locator("#data-seats")).to_contain_text("300 to 999")

    data.get_by_role("link", name="Template railway").click()
    expect(data.locator("#data-seats")).to_contain_text("300 to 800")
    data.get_by_role("link", name="Longer trains").click()
    expect(data.locator("#dataset-facts")).to_contain_text("Longer trains")
    link = data.url
    button(data, "Delete").click()
    button(data, "Delete dataset").click()
    expect(data.locator("#data-report h2")).to_have_text("Template railway")
    assert stored(home) == before
    data.goto(link)
    expect(data.get_by_role("alert")).to_contain_text("There is no stored dataset")
