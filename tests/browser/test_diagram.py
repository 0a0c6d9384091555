"""The time-distance diagram, on the small railway and a tablet's screen."""

import re

from playwright.sync_api import expect

from tests.support.desk import Desk, write_small_railway

CLOSURE = '{"from_stop":"B","to_stop":"C","start":"08:50","end":"09:40"}'


def test_the_diagram_shows_a_cancellation_and_where_its_passengers_go(new_page, serve, tmp_path, serious_findings):
    page = new_page(viewport={"width": 1024, "height": 768})
    desk = Desk(page, serve(write_small_railway(tmp_path / "railway"))).open("/?at=07:30")
    diagram = page.locator("#desk-diagram")
    desk.button("Diagram").click()
    expect(page).to_have_url(re.compile("show=diagram"))
    expect(diagram.get_by_text("Pick a train to see its line")).to_be_visible()

    desk.select("ICE 571")
    expect(diagram.locator("h2")).to_have_text("Along ICE 571: München – Erfurt")
    desk.cancel()
    expect(diagram.get_by_text("ICE 573 takes 4")).to_be_visible()
    expect(diagram.get_by_text("IC 2023 takes 3")).to_be_visible()
    assert {"cancelled", "rerouted"} <= set(desk.traces("desk-diagram"))
    for part in ("#desk-diagram", "#desk-chart", "#desk-result table"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    assert serious_findings(page) == []

    # ICE 573 is halfway to Nürnberg at 09:00.
    x, y = page.evaluate("""() => {
      const { scene, frame } = turnout.desk.diagram, box = turnout.desk.part("diagram-plot").getBoundingClientRect();
      const [x, y] = frame.pixel([9 * 3600, scene.corridor.stops[1].km / 2]);
      return [box.x + frame.margin.l + x, box.y + frame.margin.t + y];
    }""")
    page.mouse.move(x, y)
    expect(page.locator("#desk-diagram-tip")).to_contain_text("11 aboard, 110% of 10 seats")
    page.mouse.click(x, y)
    expect(desk.title).to_have_text("ICE 573")

    desk.open('/?show=diagram&train=T2#scenario={"format":1,"known_at":"07:30","close":[' + CLOSURE + "]}")
    expect(diagram.locator(".shapelayer").get_by_text("closed")).to_be_visible()
    expect(page.locator("#desk-list .partly-cancelled")).to_contain_text(["partly cancelled"] * 2)
    expect(desk.button("Cancel more")).to_be_visible()

    page.locator("#desk-picture").get_by_role("button", name="Map").click()
    expect(diagram).to_be_hidden()
    expect(page.locator("#desk-map")).to_be_visible()
