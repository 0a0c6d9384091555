"""Two clicks on a national network put the engine's own figures on the screen, and everything fits."""

import pytest
from playwright.sync_api import expect

from engine.importing.dataset import load_dataset
from engine.methods.solving import solve
from engine.scenario.actions import Scenario
from engine.scenario.building import build_problem
from tests.support.desk import Desk
from tests.support.outside import DB_2019, needs_real_data


@pytest.mark.parametrize(
    "path", [pytest.param(None, id="sample"), pytest.param(DB_2019, id="db-2019", marks=needs_real_data)]
)
def test_two_clicks_show_the_engines_figures(page, serve, path):
    desk = Desk(page, serve(path)).open()
    expect(page.locator("#dataset-facts")).to_contain_text("modelled demand")
    desk.listed.first.click()
    desk.cancel()

    problem = build_problem(load_dataset(path, None), Scenario.model_validate(desk.scenario()))
    nocap, greedy = (solve(problem, method).figures for method in ("nocap", "greedy"))
    result = page.locator("#desk-result")
    expect(result).to_contain_text(f"{problem.affected.passengers:,} passengers need a new route")
    expect(desk.figures("overloaded_trains")).to_have_text([f"{nocap.overloaded_trains}", "0", "0"])
    for column, figures in enumerate((nocap, greedy)):
        expect(desk.figures("without_valid_route").nth(column)).to_have_text(f"{figures.without_valid_route:,}")
        total = result.locator("[data-row=inconvenience] td small").nth(column)
        expect(total).to_have_text(f"{figures.inconvenience:,.0f} total")

    desk.advised()
    expect(page.locator("#desk-outcomes")).to_be_in_viewport(ratio=0.99)
    expect(page.locator("#desk-todo > *").first).to_be_in_viewport()
    for width, height in ((1440, 900), (1280, 720)):
        page.set_viewport_size({"width": width, "height": height})
        for part in ("#desk-map", "#desk-chart", "[data-row=inconvenience]"):
            expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
