"""Scenario files as people type them and scripts write them."""

import datetime as dt

import pytest

from engine import InputError
from engine.importing.scenario_file import format_scenario, parse_scenario


@pytest.mark.parametrize(
    "spelling", ["13.03.2026", "20260313", "2026/3/13", "13/03/2026", "13 Mar 2026", " 2026-03-13"]
)
def test_dates_are_read_as_in_tables(spelling):
    scenario = parse_scenario(
        f'{{"date": "{spelling}", "skip": [{{"trip_id": 7, "stop": "A", "service_date": "{spelling}"}}]}}'
    )
    assert scenario.date == scenario.skip[0].service_date == dt.date(2026, 3, 13)


def test_times_are_read_as_in_tables():
    scenario = parse_scenario('{"known_at": "7:30 PM", "cancel": [{"trip_id": "T1", "departure": "20:05 Uhr"}]}')
    assert (scenario.known_at, scenario.cancel[0].departure) == ("19:30", "20:05")


def test_json_s_own_decimals_stay_decimals():
    scenario = parse_scenario('{"delay": [{"trip_id": "T1", "minutes": 2.000}], "parameters": {"hard_limit": 1.000}}')
    assert (scenario.delay[0].minutes, scenario.parameters) == (2, {"hard_limit": 1})
    assert parse_scenario(format_scenario(scenario)) == scenario


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"date": "03/04/2026"}', "may mean 2026-03-04 or 2026-04-03"),
        ('{"extra_seats": [{"trip_id": "T1", "seats": "1.000"}]}', "1.000 may mean 1000 or about 1"),
        ('{"extra_seats": [{"trip_id": "T1", "seats": -2.000}]}', "-2.000 may mean -2000"),
        ('{"relief": [{"trip_id": "T1", "seats": "1,200"}]}', "may mean 1200"),
        ('{"relief": [{"trip_id": "T1", "seats": 0}]}', "seats = 0.*greater than 0"),
        ('{"delay": [{"trip_id": "T1", "minutes": "1.440"}]}', "may mean 1440"),
        ('{"parameters": {"no_route_penalty_min": "10.000"}}', "no_route_penalty_min.*may mean 10000"),
        ('{"delay": [{"trip_id": "T1", "minutes": ' + "9" * 5000 + "}]}", "a number of 5,000 digits"),
        ('{"delay": [{"trip_id": "T1", "minutes": 1e400}]}', "minutes = inf"),
        (r'{"cancel": [{"trip_id": "T1 \ud83d"}]}', 'half a character in "trip_id"'),
        (r'{"parameters": {"a\udc00": 1}}', r'half a character in "a\?"'),
    ],
    ids=lambda value: value[:60],
)
def test_what_could_be_misread_is_refused(content, message):
    with pytest.raises(InputError, match=message):
        parse_scenario(content)


def test_a_whole_emoji_is_a_name_like_any_other():
    assert parse_scenario(r'{"cancel": [{"trip_id": "\ud83d\ude8c"}]}').cancel[0].trip_id == "🚌"
