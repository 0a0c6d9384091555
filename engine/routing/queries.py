"""Ordinary journey planning: the earliest arrival, whatever the loads."""

import numpy as np

from engine.arrays import Ints, ints
from engine.network.dataset import Dataset
from engine.parameters import HORIZON
from engine.routing.costs import ArcCosts
from engine.routing.graph import graph_of
from engine.routing.labels import Requests
from engine.routing.router import Router
from engine.routing.routes import Routes


def earliest_routes(dataset: Dataset, origin: Ints, destination: Ints, at: Ints) -> Routes:
    """A route for each query that has one within the horizon; its `group` is the query's row."""
    timetable, graph = dataset.timetable, graph_of(dataset.timetable, dataset.parameters)
    situations, start = np.unique(np.column_stack((at, origin)), axis=0, return_inverse=True)
    starts = graph.fresh_starts(situations[:, 1], situations[:, 0])
    requests = Requests(ints(start.ravel()), ints(destination), ints(at + HORIZON), np.ones(len(at), np.int32))
    costs = ArcCosts.of(dataset.parameters, timetable, dataset.capacities.seats)
    return Router(graph, starts, requests, costs).earliest()
