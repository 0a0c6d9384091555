"""Every page under a URL prefix, which is all that a proxy would send on."""

import re
import zipfile

from playwright.sync_api import expect

from tests.support.desk import Desk, write_small_railway


def test_no_request_and_no_link_leaves_the_prefix(page, serve, faults, tmp_path):
    settings = {"TURNOUT_PREFIX": "/apps/turnout", "TURNOUT_PASSWORD": "word"}
    address = serve(write_small_railway(tmp_path / "railway"), env=settings)
    assert address.endswith("/apps/turnout")
    asked = set()
    page.context.on("request", lambda request: asked.add(request.url))

    def leave_for(name):
        asked.update(page.locator("a[href]").evaluate_all("links => links.map(link => link.href)"))
        page.get_by_role("link", name=name, exact=True).click()

    page.goto(f"{address}?train=T1")
    page.get_by_label("Password").fill("word")
    page.keyboard.press("Enter")
    desk = Desk(page, address).ready()
    faults[:] = [fault for fault in faults if "401" not in fault]  # the form's own status
    desk.cancel()
    desk.button("Passengers").click()
    assert "family" in desk.export("The open table").path().read_text("utf-8-sig")
    desk.button("Briefing").click()
    expect(page.frame_locator("#desk-briefing").locator("body")).to_contain_text("ICE 571 cancelled")

    page.evaluate("turnout.desk.commands.drill({})")
    expect(page.locator("#training")).to_have_attribute("data-state", "ready")
    leave_for("Risk")
    expect(page.locator(".risk")).to_be_visible()
    leave_for("Data")
    with page.expect_download() as download:
        leave_for("Template")
    assert zipfile.is_zipfile(download.value.path())
    with page.expect_response(re.compile("/data/uploads/")) as upload, page.expect_file_chooser() as chooser:
        desk.button("Choose files").click()
        chooser.value.set_files(download.value.path())
    assert upload.value.ok
    leave_for("Desk")
    desk.ready()

    own = {url for url in asked if url.startswith("http")}
    assert {url for url in own if not url.startswith(address)} == set()
    assert all(any(part in url for url in own) for part in ("basemap.json", "icons/", "logo.svg", ".woff2"))
