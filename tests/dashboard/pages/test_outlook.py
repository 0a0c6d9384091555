"""What will really happen and what to do now, on the worked example."""

import csv
import io
import json

import pytest
from flask import Flask
from google.transit.gtfs_realtime_pb2 import FeedMessage
from plotly.io.json import to_json_plotly

from dashboard.pages.desk import briefing
from dashboard.pages.desk import case as case_module
from dashboard.pages.desk.answer import answer
from dashboard.pages.desk.case import Case
from dashboard.pages.desk.files import exported
from dashboard.pages.desk.outlook import Depth, outlook
from dashboard.pages.desk.questions import reply
from dashboard.pages.desk.spoken import Spoken
from dashboard.pages.desk.train_view import train_view
from engine.dispatch.announcing.announcements import announce
from engine.dispatch.needs import Care
from engine.dispatch.orders import CareOrders, Order, PlaceOrders
from engine.i18n import speaking
from engine.methods.common import Options
from engine.network.example import worked_example
from tests.support.desk_requests import text_of

EXAMPLE = worked_example()
CANCEL_T1 = {"known_at": "07:30", "cancel": [{"trip_id": "T1"}]}
CERTAIN = json.dumps(CANCEL_T1 | {"parameters": {"compliance": 1, "load_error": 0}})
TAKE_T3 = {"for": ["B"], "take": {"trip_id": "T3", "from_stop": "A", "to_stop": "B"}}


@pytest.fixture(autouse=True)
def on_the_example(monkeypatch):
    monkeypatch.setattr(case_module, "get_dataset", lambda _: EXAMPLE)


def words(components):
    return text_of(json.loads(to_json_plotly(components)))


def left_behind(found):
    return words(found["outcomes"]).partition("full train ")[2].split()


def test_an_announcement_that_everyone_follows_leaves_nobody_behind():
    first, last = (outlook(None, CERTAIN, None, depth) for depth in (Depth.ANNOUNCEMENTS, Depth.MEASURES))
    assert (first["final"], last["final"]) == (False, True)
    assert [(said["for"], said["take"]["trip_id"]) for said in first["list"]] == [(["B"], "T3")]
    assert left_behind(first)[1:] == ["0"]
    assert left_behind(last)[1:] == ["0", "0"]
    assert int(left_behind(last)[0]) >= 3
    assert "if it can be run" in words(last["todo"])


def test_an_empty_list_is_silence_and_a_misfit_is_named_and_left_out():
    cancelled = {"for": ["B"], "take": TAKE_T3["take"] | {"trip_id": "T1"}}
    found = outlook(None, CERTAIN, json.dumps([cancelled, 7]), 0)
    silence, announced = left_behind(found)
    assert (announced, found["list"]) == (silence, [])
    assert words(found["todo"]).count("is left out") == 2
    assert "is cancelled on that part" in words(found["todo"])


@pytest.mark.parametrize("say", ['[{"for"', "{}", json.dumps([TAKE_T3] * 201)])
def test_a_mangled_list_offers_turnouts(say):
    found = outlook(None, CERTAIN, say, 0)
    assert found["failed"]
    assert "Use Turnout's list" in words(found["todo"])
    assert "fault of its own" not in words(found["todo"])


def test_nothing_is_listed_when_nobody_is_affected():
    assert outlook(None, json.dumps({"cancel": [{"trip_id": "T3"}]}), None, 0)["todo"] is None


def test_a_search_without_time_does_not_claim_that_nothing_helps():
    found = announce(Case.on(EXAMPLE, CERTAIN).problem, None, Options(time_limit=1e-9))
    assert (found.list, found.timed_out) == ((), True)
    assert "time limit" in found.why_none()


def test_moving_the_compliance_solves_only_the_personal_advice_again():
    usual, certain = Case.on(EXAMPLE, json.dumps(CANCEL_T1)), Case.on(EXAMPLE, CERTAIN)
    assert usual.plan("optimal") is certain.plan("optimal")
    assert usual.plan("robust") is not certain.plan("robust")


def test_the_form_offers_the_departures_and_tries_an_announcement():
    asked = {"scenario": CERTAIN, "announcement": TAKE_T3, "place": None, "station": None}
    offered = reply(None, asked)["choices"]
    assert [(one["take"]["trip_id"], one["given"]) for one in offered["departures"]] == [("T2", None), ("T3", 0)]
    assert [(one["id"], one["passengers"], one["given"]) for one in offered["destinations"]] == [
        ("C", 4, False),
        ("B", 3, True),
    ]
    tried = reply(None, {"scenario": CERTAIN, "preview": [TAKE_T3], "place": 0})
    assert (tried["helps"], tried["effect"][:17]) == (True, "For 3 passengers:")


def test_the_chart_shows_the_range_and_who_is_left_behind_under_the_list_on_screen():
    def traces(say):
        shown = {"scenario": CERTAIN, "methods": ["optimal"], "method": "optimal"}
        return {
            t.get("name"): t for t in train_view(EXAMPLE, "T2", shown, {"scenario": CERTAIN, "say": say})[0]["data"]
        }

    assert traces(None)["Likely range"]["base"] == [11, 11]
    assert "Left behind" not in traces(None)
    assert traces("[]")["Left behind"]["x"] == [8.5 * 3600]


def test_downloads_hold_the_list_on_screen():
    def file(what, say=None):
        return exported(Case.on(EXAMPLE, CERTAIN), {"what": what, "method": "optimal", "say": say})[0]

    def rows(what):
        return list(csv.DictReader(io.StringIO(file(what).decode("utf-8-sig"))))

    [alert], [row] = FeedMessage.FromString(file("alerts")).entity, rows("announcements")
    assert alert.alert.description_text.translation[0].text == row["Text"]
    assert (row["Departure"], row["Passengers"]) == ("09:00", "3")
    assert not FeedMessage.FromString(file("alerts", "[]")).entity
    assert sorted(row["Delay (min)"] for row in rows("personal")) == ["30", "60"]


def test_a_large_disruption_has_a_page_for_each_place(monkeypatch):
    spoken = Spoken.of(Case.on(EXAMPLE, CERTAIN), None)
    assert 'class="place"' not in briefing.briefing_page(spoken)
    monkeypatch.setattr(briefing, "_ON_ONE_PAGE", 0)
    overview, place = briefing.briefing_page(spoken).split('class="place"')
    assert "Passengers for" not in overview
    assert "Passengers for Bestadt: please take" in place
    assert "order 3 meals" in place


@pytest.mark.parametrize(
    ("interface", "cookie", "told_in"),
    [("en", "", ["en"]), ("de", "xx", ["de"]), ("en", "de", ["de"]), ("de", "en-de", ["de", "en"])],
)
def test_announcements_have_languages_of_their_own(interface, cookie, told_in):
    starts = {"en": "Passengers for Bestadt", "de": "Reisende nach Bestadt"}
    case, asked = Case.open(None, CERTAIN), {"method": "optimal"}
    with Flask(__name__).test_request_context(headers={"Cookie": f"turnout_announce={cookie}"}), speaking(interface):
        table = exported(case, asked | {"what": "announcements"})[0].decode("utf-8-sig")
        alerts = FeedMessage.FromString(exported(case, asked | {"what": "alerts"})[0])
        texts = [words(outlook(None, CERTAIN, None, 0)["todo"]), briefing.briefing_page(Spoken.of(case, None)), table]
    for text in texts:
        assert sorted((code for code in starts if starts[code] in text), key=lambda c: text.find(starts[c])) == told_in
    assert table.startswith("By,Aboard,Station,")
    assert [one.language for one in alerts.entity[0].alert.description_text.translation] == told_in


def test_everyone_is_told_what_has_happened_before_any_advice():
    for text in (
        words(outlook(None, CERTAIN, None, 0)["todo"]),
        briefing.briefing_page(Spoken.of(Case.open(None, CERTAIN), None)),
    ):
        assert 0 < text.find("cancelled. Unless you hear other advice") < text.find("Passengers for")


def test_the_handling_of_a_closure_is_the_first_thing_to_do():
    closed = {"known_at": "07:30", "close": [{"from_stop": "A", "to_stop": "B", "start": "07:45", "end": "08:15"}]}
    todo = words(outlook(None, json.dumps(closed), None, 0)["todo"])
    assert 0 <= todo.find("Wait or divert?") < todo.find("tell everyone affected")


@pytest.mark.parametrize(("aboard", "is_overfull"), [(9, False), (30, True)])
def test_a_train_reported_above_its_hard_limit_gets_no_all_clear(aboard, is_overfull):
    report = {"known_at": "08:45", "reported_load": [{"trip_id": "T2", "passengers": aboard}]}
    found = answer(None, json.dumps(report), ("optimal",))
    shown = words([found["result"], outlook(None, json.dumps(report), None, 0)["todo"]])
    assert ("IC 2 is overfull" in shown, "Nobody needs a new route" in shown) == (is_overfull, not is_overfull)


def test_the_form_says_which_stations_are_named_in_vain():
    both = TAKE_T3 | {"for": ["B", "C"]}
    effects = [
        reply(None, {"scenario": CERTAIN, "preview": listed, "place": len(listed) - 1})["effect"]
        for listed in ([TAKE_T3], [{"for": ["C"], "take": {"trip_id": "T2", "from_stop": "A", "to_stop": "C"}}, both])
    ]
    assert ["It reaches nobody for" in effect for effect in effects] == [False, True]


def test_a_short_list_of_orders_keeps_beds_and_the_most_urgent():
    def place(name, care, count, order_by):
        return PlaceOrders(0, None, name, (Order(care, count, count, order_by, order_by),), "")

    places = [
        place("large", Care.MEALS, 500, 30),
        place("middling", Care.MEALS, 90, 20),
        place("urgent", Care.MEALS, 22, 10),
        place("night", Care.BEDS, 1, 40),
    ]
    assert [one.place for one in CareOrders(places, [], 0, 0).foremost(3)] == ["urgent", "large", "night"]
