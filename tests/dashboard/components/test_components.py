"""The load scale, the base map, the charts and the comparison."""

import json
from dataclasses import replace

import numpy as np
import pytest
from plotly.io.json import to_json_plotly

from dashboard.components.basemap import network_bounds, outlines
from dashboard.components.comparison import comparison_table
from dashboard.components.day_view import DayView
from dashboard.components.load_chart import network_load_chart, train_load_chart
from dashboard.components.theme import BUSY, NO_LIMIT, OVERLOADED, ROOMY, STANDING, load_levels
from dashboard.components.wording import duration, short_station, signed
from engine.network.capacities import UNLIMITED
from engine.network.example import worked_example
from engine.plan.figures import Figures
from tests.support.toy import toy


def test_the_load_scale_changes_just_beyond_each_limit():
    assert load_levels([13, 14, 20, 21, 24, 25], 20, 1.2).tolist() == [
        ROOMY,
        BUSY,
        BUSY,
        STANDING,
        STANDING,
        OVERLOADED,
    ]
    assert load_levels([5000, 11], [UNLIMITED, 20], 0.5).tolist() == [NO_LIMIT, OVERLOADED]


def is_land(box, lon, lat):
    crossings = 0
    for polygon in json.loads(outlines(box))["features"][0]["geometry"]["coordinates"]:
        for ring in map(np.array, polygon):
            (x0, y0), (x1, y1) = ring.T, np.roll(ring, 1, axis=0).T
            spans = (y0 > lat) != (y1 > lat)
            crossings += (x0[spans] + (lat - y0[spans]) / (y1 - y0)[spans] * (x1 - x0)[spans] > lon).sum()
    return bool(crossings % 2)


@pytest.mark.parametrize(
    ("box", "land", "sea"),
    [
        pytest.param((0, 45, 20, 58), (9.5, 51.3), (4.0, 56.0), id="Germany"),
        pytest.param((65, 5, 95, 35), (79.1, 21.1), (88.0, 15.0), id="India"),
        pytest.param((-125, 35, -120, 40), (-121.5, 38.6), (-124.0, 36.0), id="California"),
        pytest.param((-180, -60, 192, 84), (100.0, 66.0), (0.0, 66.0), id="no stripe from Russia"),
    ],
)
def test_the_base_map_has_land_and_sea_in_their_places(box, land, sea):
    assert (is_land(box, *land), is_land(box, *sea)) == (True, False)


def test_the_map_opens_on_the_world_if_no_station_has_a_position():
    nowhere = toy("T: A 8:00, B 9:00", places=dict.fromkeys("AB", (np.nan, np.nan)))
    assert network_bounds(nowhere.timetable) == [[-50, -150], [70, 150]]


def test_the_load_chart_counts_who_boards_and_alights():
    dataset = toy("T [10]: A 8:00, B 9:00-9:05, C 10:00", "through [4]: T A C\noff [3]: T A B\non [2]: T B C")
    bars = train_load_chart(DayView.published(dataset), 0, {})["data"][0]
    assert bars["y"] == [7, 6]
    assert "7 board at A, 3 alight at B" in bars["hovertext"][0]
    assert "2 board at B, 6 alight at C" in bars["hovertext"][1]


def test_the_chart_s_hard_limit_is_never_below_the_planned_load():
    dataset = toy("T [10]: A 8:00, B 9:00, C 10:00", "through [4]: T A C\noff [11]: T A B")
    assert train_load_chart(DayView.published(dataset), 0, {})["data"][2]["y"] == [15, 12, 12]


def test_a_train_without_seat_limit_or_running_time_has_a_chart():
    chart = train_load_chart(DayView.published(toy("T: A 8:00, B 8:00", "g [3]: T A B")), 0, {})
    assert chart["data"][0]["width"][0] > 0
    assert (chart["layout"]["annotations"], chart["data"][1]["y"]) == ([], [None, None])
    assert chart["layout"]["yaxis"]["range"][1] == pytest.approx(3.24)


def test_the_network_chart_counts_everyone_aboard_once():
    area = network_load_chart(DayView.published(worked_example()), 86_400)["data"][0]
    aboard = dict(zip(area["x"], area["y"], strict=True))
    assert [aboard[minutes * 60] for minutes in (470, 490, 520, 550, 610, 640)] == [0, 7, 14, 11, 7, 0]


def test_leaving_people_behind_is_not_shown_as_a_win():
    fair = Figures(1152, 1152, 492, 7, 0, 0, 0, 0, 1)
    flattered = replace(fair, inconvenience=306, passengers_routed=3, passengers_no_route=4)
    shown = to_json_plotly(comparison_table({"greedy": flattered, "optimal": fair}, 120))
    assert '"102 min*"' in shown
    assert '"165 min"' in shown
    assert "Not comparable" in shown


def test_numbers_and_names_read_well():
    assert [signed(37.6, "min"), signed(-1200), signed(-0.2)] == ["+38 min", "−1,200", "+0"]
    assert [duration(59), duration(125)] == ["59 min", "2 h 05 min"]
    names = ("Frankfurt(Main)Hbf", "Berlin Hbf (tief)", "Hbf", "Kassel-Wilhelmshöhe")
    assert [short_station(name) for name in names] == ["Frankfurt", "Berlin", "Hbf", "Kassel-Wilhelms…"]
