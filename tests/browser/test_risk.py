"""The Risk page, the sign-in form and the study's report."""

import re

import pytest
from playwright.sync_api import expect

from dashboard.report.page import report_page
from engine.importing.dataset import load_dataset
from engine.study.cases import Design, study_case, train_row
from tests.support.browser import running_server
from tests.support.desk import TRICKY, write_small_railway


@pytest.fixture
def railway(tmp_path):
    return write_small_railway(tmp_path / "railway")


def expect_trains(page, names):
    """In the order shown; the grid keeps its rows in another."""
    rows = page.locator("#risk-table a .strong")
    expect(rows).to_have_count(len(names))
    for place, name in enumerate(names):
        expect(page.locator(f'#risk-table [row-index="{place}"] a .strong')).to_have_text(name)


def test_a_sweep_ranks_the_trains_outlasts_a_restart_and_leads_to_the_desk(
    new_page, railway, tmp_path, faults, serious_findings
):
    worst_first = ["ICE 573", "IC 2025", "ICE 571", "ICE 570", "IC 2023"]
    page = new_page()
    with running_server(railway, home=tmp_path / "home") as address:
        page.goto(f"{address}/risk")
        expect(page.locator("#risk-summary")).to_contain_text("Loads as planned")
        expect(page.locator("#risk-empty")).to_contain_text("No train is checked yet")
        page.get_by_role("button", name="Check all trains").click()
        expect(page.locator("#risk-standing")).to_contain_text("All 5 trains checked")
        expect_trains(page, worst_first)
        expect(page.locator('#risk-table [row-id="T2"] [col-id="passengers_no_route"]')).to_have_text("7")
        expect(page.locator('#risk-table [row-id="T4"]')).to_contain_text(TRICKY[:20])
        expect(page.locator("#risk-summary")).to_contain_text("08:00–09:00: 1 of 2 trains overloaded")
        assert not serious_findings(page)

        page.get_by_label("Hour on the map").first.click()
        page.get_by_role("option", name="20:00–21:00").click()
        line = page.locator("#risk-map .leaflet-overlay-pane path")
        expect(line).to_have_count(1)
        line.dispatch_event("mouseover")
        expect(page.locator(".leaflet-tooltip")).to_contain_text(f"Erfurt Hbf → {TRICKY}")
        page.get_by_text("Can be spared", exact=True).click()
        expect_trains(page, ["IC 2023", "ICE 571"])
        page.get_by_label("Find a train").fill("ice571")
        expect_trains(page, ["ICE 571"])
        page.close()

    page = new_page(color_scheme="dark")
    with running_server(railway, home=tmp_path / "home", env={"TURNOUT_PASSWORD": "open sesame"}) as address:
        assert page.goto(f"{address}/risk").status == 401
        assert not serious_findings(page)
        page.get_by_label("Password").fill("open sesame")
        page.get_by_role("button", name="Sign in").click()
        expect_trains(page, worst_first)
        assert not serious_findings(page)
        page.locator('#risk-table [row-id="T1"] [col-id="passengers"]').click()
        expect(page.locator("#desk-actions")).to_contain_text("ICE 571")
        expect(page.locator('[data-row="inconvenience"] [data-method="optimal"]')).to_contain_text("1,152")
        page.close()
    faults[:] = [fault for fault in faults if not re.search(r"status of 401 .*/risk\)", fault)]


def test_a_rows_bar_shrinks_when_a_worse_train_comes_in(page, serve, railway):
    page.goto(f"{serve(railway)}/risk")
    page.get_by_role("button", name="Check all trains").click()
    expect(page.locator("#risk-standing")).to_contain_text("All 5 trains checked")
    bar = page.locator('#risk-table [row-id="T2"] .harm')
    expect(bar).to_have_css("--share", "1")
    page.evaluate("""() => {
      const grid = dash_ag_grid.getApi("risk-table");
      grid.setGridOption("rowData", grid.getGridOption("rowData").map((row) => ({ ...row, share: row.share / 2 })));
    }""")
    expect(bar).to_have_css("--share", "0.5")


def test_a_sweep_of_the_sample_can_be_stopped_and_continued(page, serve):
    page.goto(f"{serve()}/risk")
    standing = page.locator("#risk-standing")
    page.get_by_role("button", name="Check all trains").click()
    expect(page.locator("#risk-table a").first).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    expect(standing).to_contain_text("The ranking is incomplete")
    stopped = standing.inner_text()
    page.reload()
    expect(standing).to_have_text(stopped)
    page.get_by_role("button", name="Continue").click()
    expect(standing.get_by_role("progressbar")).to_be_visible()
    page.get_by_role("button", name="Stop").click()
    expect(standing).to_contain_text("The ranking is incomplete")


def test_the_report_draws_its_charts_from_one_file(page, railway, tmp_path, serious_findings):
    dataset, design = load_dataset(railway), Design()
    trips = ("T1", "T2", "T6")
    rows = [train_row(dataset, trip) | row for trip in trips for row in study_case(dataset, design, trip)]
    rows = [row | {"train": f"</script>{TRICKY}"} for row in rows]
    (report := tmp_path / "report.html").write_text(report_page(dataset, design, rows, len(trips), 0), "utf-8")
    page.goto(report.as_uri())
    expect(page.locator("figure")).to_have_count(15)
    expect(page.locator("figure:has(.main-svg .trace)")).to_have_count(15)
    expect(page.locator("img")).to_have_count(0)
    assert not serious_findings(page)
