"""The map's links follow the network."""

from dataclasses import replace

import numpy as np

from engine.network.links import build_links
from tests.support.toy import toy

LOCAL_AND_EXPRESS = "local: A 8:00, B 8:30, C 9:00\nexpress: C 8:00, A 8:40"
A, B, C = range(3)


def timetable(b, trains=LOCAL_AND_EXPRESS, shapes=None):
    found = toy(trains, places={"A": (50, 9), "B": b, "C": (51, 9)}).timetable
    return replace(found, trips=replace(found.trips, shapes={k: np.array(v, float) for k, v in (shapes or {}).items()}))


def test_an_express_runs_along_the_links_of_the_local_train():
    links = build_links(timetable(b=(50.5, 9.2)))
    assert sorted(map(sorted, links.graph.edges)) == [[A, B], [B, C]]
    assert (links.chain(A, C), links.chain(C, A)) == ([A, B, C], [C, B, A])


def test_an_express_gets_its_own_link_where_the_chain_is_a_long_way_round():
    links = build_links(timetable(b=(50.5, 11)))
    assert links.chain(C, A) == [C, A]
    assert links.graph.number_of_edges() == 3


def test_a_shape_is_cut_at_the_stops_and_stored_from_the_lower_station():
    shape = [(51, 9), (50.8, 9.3), (50.5, 9.2), (50.2, 8.8), (50, 9)]
    links = build_links(timetable((50.5, 9.2), "down: C 8:00, B 8:30, A 9:00", {0: shape}))
    assert links.graph.edges[A, B]["points"].tolist() == [[50, 9], [50.2, 8.8], [50.5, 9.2]]
    assert links.graph.edges[B, C]["points"].tolist() == [[50.5, 9.2], [50.8, 9.3], [51, 9]]


def test_a_shape_that_goes_another_way_is_not_moved_onto_a_chain_of_the_same_length():
    links = build_links(timetable(b=(50.5, 9.2), shapes={1: [(51, 9), (50.5, 8.7), (50, 9)]}))
    assert links.chain(A, C) == [A, C]


def test_a_shape_that_passes_the_same_stations_shares_their_links():
    links = build_links(timetable(b=(50.5, 9.2), shapes={1: [(51, 9), (50.5, 9.2), (50, 9)]}))
    assert links.chain(A, C) == [A, B, C]


def test_a_shape_that_only_joins_the_stops_is_no_shape():
    links = build_links(timetable(b=(50.5, 9.4), shapes={1: [(51, 9), (50, 9)]}))
    assert links.chain(A, C) == [A, B, C]


def test_a_shape_far_from_the_stops_is_ignored():
    links = build_links(timetable((50.5, 9.2), "up: A 8:00, B 8:30, C 9:00", {0: [(0, 0), (0, 1), (1, 1), (2, 1)]}))
    assert links.graph.edges[A, B]["points"].tolist() == [[50, 9], [50.5, 9.2]]


def test_a_station_without_a_position_has_no_links():
    links = build_links(timetable(b=(np.nan, np.nan)))
    assert (links.chain(A, B), links.chain(A, C)) == ([], [A, C])
