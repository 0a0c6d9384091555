"""The desk for a dispatcher whose browser asks for German."""

import json
import re

from playwright.sync_api import expect

from tests.support.desk import Desk, write_small_railway


def test_the_desk_is_german_and_its_files_are_not(new_page, serve, tmp_path):
    page = new_page(locale="de-DE")
    desk = Desk(page, serve(write_small_railway(tmp_path / "railway"))).open("/?train=T1")
    desk.button("Zugausfall").click()
    desk.advised()
    result = page.locator("#desk-result")
    expect(result).to_contain_text("7 Reisende sind umzulenken")
    expect(result.locator("[data-row=inconvenience] [data-method=optimal]")).to_contain_text("1.152")
    words = desk.announcements.locator(".words")
    german, english = re.compile("Reisende nach Nürnberg Hbf"), re.compile("Passengers for Nürnberg Hbf")
    expect(words).to_have_text([german])

    page.get_by_title("Durchsagen auf Englisch").click()
    expect(words).to_have_text([german, english])
    page.get_by_title("Durchsagen auf Deutsch").click()
    expect(words).to_have_text([english])
    page.reload()
    expect(words).to_have_text([english])

    table = desk.export("Die offene Tabelle").path().read_text("utf-8-sig")
    assert table.startswith("Group,Size,From,To,Planned arrival,")
    assert json.loads(desk.download("Szenario als Datei speichern").path().read_bytes())["cancel"][0]["trip_id"] == "T1"
