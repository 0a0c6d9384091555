"""Groups whose rides add up to the counted loads, and to estimated ones on the other trains."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from engine.arrays import ints, offsets
from engine.demand.counts.estimating import Accuracy, estimate_loads
from engine.demand.counts.fitting import fit_rides
from engine.demand.counts.joining import Joining, Journey
from engine.demand.counts.prior import Prior
from engine.demand.counts.sections import SectionCounts
from engine.demand.geography import Geography
from engine.demand.habits import form_groups
from engine.demand.model import MOST_ON_REQUEST
from engine.errors import InputError
from engine.i18n import tr
from engine.network.dataset import Dataset
from engine.network.load_sources import LoadSources
from engine.network.passengers import Passengers
from engine.progress import Progress, silent
from engine.routing.graph import graph_of


class Fitted(NamedTuple):
    passengers: Passengers
    sources: LoadSources
    accuracy: Accuracy


def fit_passengers(
    dataset: Dataset,
    counts: SectionCounts,
    table: csr_array | None = None,
    *,
    seed: int = 0,
    progress: Progress = silent,
) -> Fitted:
    """`table` has passengers from station to station, and guides who rides where. Seats limit nothing."""
    timetable, random = dataset.timetable, np.random.default_rng(seed)
    progress(tr("Estimating the trains that were not counted"), 0)
    changes = graph_of(timetable, dataset.parameters).changes
    places = Geography(timetable, dataset.capacities.seats, changes)
    prior = Prior(timetable, places, table)
    estimate = estimate_loads(timetable, places, prior, counts)
    rides, step = [], tr("Fitting passengers to the counts")
    for done, run in enumerate(estimate.runs.tolist()):
        progress(step, 0.6 * done / len(estimate.runs))
        calls = timetable.calls(run)
        load, turnover = (values[calls[:-1]] for values in estimate.sections)
        fitted = fit_rides(load, np.nan_to_num(turnover), prior.rides(run), random)
        board, alight = np.nonzero(fitted)
        rides.append(np.column_stack((calls[0] + board, calls[0] + alight, fitted[board, alight])))
    if (boardings := sum(int(part[:, 2].sum(dtype=np.int64)) for part in rides)) > MOST_ON_REQUEST:
        raise InputError(
            tr(
                "The counts come to {boardings} boardings; at most {most} can be placed. Give one day's counts.",
                boardings=boardings,
                most=MOST_ON_REQUEST,
            )
        )
    joining = Joining(timetable, changes, prior, ints(np.concatenate(rides)), random)
    passengers = _in_groups(joining.journeys(counts.turnover, dataset.parameters.through_running), random)
    trips = np.array([timetable.trip_id(run) for run in estimate.runs.tolist()], object)
    errors = estimate.error[~estimate.counted].round(2).tolist()
    sources = LoadSources(
        passengers=passengers.total,
        counted=tuple(trips[estimate.counted]),
        estimated=dict(zip(trips[~estimate.counted], errors, strict=True)),
    )
    progress(step, 1)
    return Fitted(passengers, sources, estimate.accuracy)


def _in_groups(journeys: list[Journey], random: np.random.Generator) -> Passengers:
    journeys.sort(key=lambda journey: journey.legs)
    legs = ints([leg for journey in journeys for leg in journey.legs]).reshape(-1, 2)
    people, leg_start = ints([j.passengers for j in journeys]), offsets([len(j.legs) for j in journeys])
    journey, size = form_groups(people, random)
    groups = Passengers(np.zeros(len(people)), people, leg_start, ints(legs[:, 0]), ints(legs[:, 1])).take(journey)
    ids = np.arange(1, len(size) + 1).astype(np.dtypes.StringDType())
    return Passengers(ids, size, groups.leg_start, groups.board, groups.alight)
