"""One model, without settings, for a national railway, a commuter line, country buses and a toy."""

from datetime import date

import numpy as np
import pytest

from engine.importing.dataset import load_dataset
from engine.network.capacities import places
from tests.support.outside import FEEDS, needs_real_data


@needs_real_data
@pytest.mark.parametrize(
    ("feed", "day", "shortest", "longest"),
    [
        ("db-fv-2019", "2019-04-26", 120, 240),
        ("amtrak", "2022-09-06", 120, 480),
        ("caltrain-2023", "2023-09-25", 20, 60),
        ("region-nord", "2019-01-02", 10, 40),
        ("spec-sample", "2007-01-01", 5, 40),
    ],
)
def test_a_bare_feed_gets_journeys_of_its_own_scale(feed, day, shortest, longest):
    dataset = load_dataset(FEEDS / f"{feed}.zip", date.fromisoformat(day))
    timetable, passengers = dataset.timetable, dataset.passengers
    leaves = timetable.departure[passengers.board[passengers.leg_start[:-1]]]
    arrives = timetable.arrival[passengers.alight[passengers.leg_start[1:] - 1]]
    assert shortest < (arrives - leaves).mean() / 60 < longest
    assert 0 <= leaves.min() < leaves.max() < 24 * 3600
    assert dataset.mean_load() == pytest.approx(0.45, abs=0.01)
    assert (dataset.load <= np.repeat(places(dataset.capacities.seats, 1.2), 2)).all()
    assert (dataset.load[1::2] > dataset.capacities.seats).sum() < 0.02 * np.count_nonzero(dataset.load[1::2])
