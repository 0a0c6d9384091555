"""Using the desk as a dispatcher does, and a small railway whose figures can be checked by hand."""

import json
from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

# A name that would do harm if it were read as HTML, as a template or as a formula.
TRICKY = "=<img src=x onerror=alert(1)> %{y} & Co"

# The worked example of docs/model.md (T1 to T3), an evening train that is the last of its day, and a bus.
_FILES = {
    "dataset.toml": 'format = 1\nname = "Small railway"\ndate = 2026-03-10\ndemand = "modelled"',
    "capacities.csv": "trip_id,seats\nT1,10\nT2,10\nT3,10\nT4,10\nT5,unlimited\nT6,10",
    "passengers.csv": """group_id,size,trip_id,from_stop,to_stop
family,4,T1,A,C
friends,3,T1,A,B
others,7,T2,A,C
couple,2,T4,C,D
walker,1,T6,C,A""",
    "gtfs/agency.txt": "agency_id,agency_name,agency_url,agency_timezone\n1,Rail,https://example.org,Europe/Berlin",
    "gtfs/calendar_dates.txt": "service_id,date,exception_type\nday,20260310,1",
    "gtfs/routes.txt": "route_id,agency_id,route_short_name,route_type\nice,1,ICE,2\nic,1,IC,2\nre,1,RE,2",
    "gtfs/stops.txt": f"""stop_id,stop_name,stop_lat,stop_lon
A,München Hbf,48.14,11.56
B,Nürnberg Hbf,49.45,11.08
C,Erfurt Hbf,50.97,11.04
D,{TRICKY},51.35,12.38""",
    "gtfs/trips.txt": """route_id,service_id,trip_id,trip_short_name
ice,day,T1,ICE 571
ice,day,T2,ICE 573
ic,day,T3,IC 2023
ic,day,T4,IC 2025
re,day,T5,RE 19
ice,day,T6,ICE 570""",
    "gtfs/stop_times.txt": """trip_id,arrival_time,departure_time,stop_id,stop_sequence
T1,08:00:00,08:00:00,A,1
T1,09:00:00,09:00:00,B,2
T1,10:00:00,10:00:00,C,3
T2,08:30:00,08:30:00,A,1
T2,09:30:00,09:30:00,B,2
T2,10:30:00,10:30:00,C,3
T3,09:00:00,09:00:00,A,1
T3,10:00:00,10:00:00,B,2
T4,20:00:00,20:00:00,C,1
T4,21:00:00,21:00:00,D,2
T5,17:00:00,17:00:00,C,1
T5,21:00:00,21:00:00,A,2
T6,14:00:00,14:00:00,C,1
T6,16:00:00,16:00:00,A,2""",
}


def write_small_railway(folder):
    (folder / "gtfs").mkdir(parents=True)
    for name, text in _FILES.items():
        (folder / name).write_text(f"{text}\n", "utf-8")
    return folder


class Desk:
    def __init__(self, page, address):
        self.page, self.address = page, address

    def open(self, link="/"):
        self.page.goto(self.address + link)
        return self.ready()

    def ready(self):
        expect(self.page.locator("#desk-list-caption")).not_to_contain_text("Loading")
        return self

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    @property
    def listed(self):
        """The names in the train list."""
        return self.page.locator("#desk-list .ag-row .strong")

    @property
    def title(self):
        return self.page.locator("#desk-train h2")

    @property
    def actions(self):
        return self.page.locator("#desk-actions li")

    @property
    def detail_rows(self):
        return self.page.locator("#desk-details .ag-row")

    def select(self, name):
        self.listed.get_by_text(name, exact=True).click()
        expect(self.title).to_have_text(name)

    def cancel(self):
        self.button("Cancel train").click()
        self.solved()

    def solved(self):
        expect(self.page.locator("#desk")).to_have_attribute("data-state", "done")

    def figures(self, row):
        """The cells of one row of the comparison: ignore capacity, greedy, ILP."""
        return self.page.locator(f"#desk-result [data-row={row}] b")

    def choose(self, field, option):
        self.page.locator(f"#desk-{field}").click()
        self.page.get_by_role("option", name=option, exact=True).click()

    def set_time(self, field, text):
        self.page.get_by_role("textbox", name=field, exact=True).fill(text)
        self.page.keyboard.press("Enter")

    def scenario(self):
        """The one in the address, or None."""
        fragment = parse_qs(urlsplit(self.page.evaluate("location.href")).fragment)
        return json.loads(fragment["scenario"][0]) if fragment else None

    def point_at(self, find):
        """Moves the mouse to the train or station that a script picks from `map.trains` or `map.stations`."""
        script = f"() => {{ const {{ map }} = turnout.desk, it = {find}; return it && map.pixel(it.point); }}"
        pixel = self.page.wait_for_function(script).json_value()
        frame = self.page.locator("#desk-map").bounding_box()
        self.page.mouse.move(frame["x"] + pixel["x"], frame["y"] + pixel["y"])
        return frame["x"] + pixel["x"], frame["y"] + pixel["y"]

    def expect_on_hover(self, find, text):
        """`find` is as for `point_at`, or a bar's number in the load chart. Tries again, as redraws drop tooltips."""
        for tries_left in range(60, -1, -1):
            self.page.mouse.move(0, 0)
            if isinstance(find, int):
                self.page.locator("#desk-chart .bars .point").nth(find).hover(force=True)
            else:
                self.point_at(find)
            try:
                return expect(self.page.locator(".leaflet-tooltip, .hovertext").last).to_contain_text(
                    text, timeout=1000
                )
            except AssertionError:
                if not tries_left:
                    raise
        return None

    def expect_link_colour(self, start, end, variable):
        """The colour of a CSS variable is painted halfway between two stations."""
        script = """([start, end, variable]) => {
          const { map, network } = turnout.desk, canvas = document.querySelector("#desk-map canvas");
          const [a, b] = [start, end].map((id) => map.pixel(network.stations.find((s) => s.id === id).point));
          const [sheet, frame] = [canvas, map.leaflet.getContainer()].map((node) => node.getBoundingClientRect());
          const [x, y] = [(a.x + b.x) / 2 + frame.x - sheet.x, (a.y + b.y) / 2 + frame.y - sheet.y];
          const row = canvas.getContext("2d").getImageData(x - 4, y, 9, 1).data;
          const hex = [...row].map((byte) => byte.toString(16).padStart(2, "0")).join("");
          return hex.includes(`${getComputedStyle(canvas).getPropertyValue(variable).trim().slice(1)}ff`);
        }"""
        self.page.wait_for_function(script, arg=[start, end, variable], polling=100)

    def traces(self, component_id="desk-chart"):
        """The heights of each named trace of a chart."""
        script = "plot => Object.fromEntries(plot.data.filter(t => t.name).map(t => [t.name, t.y]))"
        return self.page.locator(f"#{component_id} .js-plotly-plot").evaluate(script)

    @property
    def announcements(self):
        return self.page.locator("#desk-todo .say")

    def advised(self):
        expect(self.page.locator("#desk")).to_have_attribute("data-outlook", "done")

    def export(self, name):
        """An entry of the Download menu."""
        self.page.locator("#desk-downloads summary").click()
        with self.page.expect_download() as download:
            self.page.get_by_role("button", name=name).click()
        return download.value

    def download(self, name):
        with self.page.expect_download() as download:
            self.button(name).click()
        return download.value
