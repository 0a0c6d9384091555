"""A shift on the small railway."""

from playwright.sync_api import expect

from tests.support.desk import Desk, write_small_railway


def test_a_shift_is_closed_kept_and_branched(page, serve, tmp_path, serious_findings):
    desk = Desk(page, serve(write_small_railway(tmp_path / "railway"))).open("/?v=1&at=07:30&train=T1")
    desk.cancel()
    desk.button("Record as given").click()
    expect(page.locator("#desk-between")).to_contain_text("ICE 571 is cancelled")
    desk.set_time("Clock", "08:40")
    desk.select("IC 2023")
    desk.cancel()
    expect(page.locator("#desk-result")).to_contain_text("are hit again")
    shift = desk.scenario()
    assert (shift["known_at"], shift["cancel"]) == ("08:40", [{"trip_id": "T3"}])

    page.get_by_role("link", name="Risk").click()
    expect(page.locator("#desk")).to_have_count(0)
    page.get_by_role("link", name="Desk", exact=True).click()
    expect(desk.actions).to_have_text(["IC 2023 cancelled"])

    desk.button("07:30").click()
    expect(desk.actions).to_have_text(["ICE 571 cancelled"])
    desk.select("IC 2025")
    desk.cancel()
    page.locator("#desk-compare").click()
    expect(page.locator(".pins tbody th .tag")).to_have_text(["as it was", "on screen"])
    page.keyboard.press("Escape")
    desk.button("now").click()
    assert desk.scenario() == shift

    page.locator("[data-act=openLog]").click()
    assert not serious_findings(page)
    page.locator("[data-act=undoStep]").click()
    expect(desk.actions).to_have_text(["ICE 571 cancelled"])
    expect(page.locator("#desk-shift")).to_be_empty()
