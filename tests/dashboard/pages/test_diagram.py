"""What the server adds for the time-distance diagram, and the load chart's names around a cancellation."""

from dashboard.components.load_chart import train_load_chart
from dashboard.pages.desk.case import Case
from dashboard.pages.desk.overlay import overlay_data
from engine import reroute
from engine.network.example import worked_example
from engine.scenario.actions import Scenario
from tests.support.toy import toy

HOUR = 3600
CLOSING = {"known_at": "07:30", "close": [{"from_stop": "B", "to_stop": "C", "start": "09:00", "end": "12:00"}]}


def closed(**scenario):
    return overlay_data(reroute(worked_example(), Scenario(**scenario), "nocap").problem, None)["closed"]


def test_a_closure_is_sent_in_stations_and_seconds():
    assert closed(**CLOSING) == [[1, 2, 9 * HOUR, 12 * HOUR]]


def test_an_earlier_step_s_closure_lasts_until_it_is_lifted():
    shift = {"format": 2, "earlier": [CLOSING | {"advice": "none"}]}
    lift = [{"from_stop": "C", "to_stop": "B"}]
    assert closed(**shift, known_at="10:00") == [[1, 2, 9 * HOUR, 12 * HOUR]]
    assert closed(**shift, known_at="10:00", lift=lift) == [[1, 2, 9 * HOUR, 10 * HOUR]]
    assert closed(**shift, known_at="08:00", lift=lift) == []


def test_the_load_chart_names_the_station_where_the_train_ends_before_a_busier_one():
    dataset = toy("T [10]: A 8:00, B 10:00, C 10:05, D 12:00\nU [10]: B 11:00, E 12:00", "g [3]: T A D")

    def names(**cancel):
        case = Case(dataset, Scenario(known_at="07:00", cancel=[{"trip_id": "T"} | cancel]))
        return train_load_chart(case.day, 0, {})["layout"]["xaxis2"]["ticktext"]

    assert names() == ["A", "B", "D"]
    assert names(from_stop="C") == ["A", "C", "D"]
