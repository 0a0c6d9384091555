"""The engine keeps its public names, and never makes a user wait for the compiler twice."""

import random

import networkx as nx

import engine
from engine.methods.solving import warm_up
from engine.network.example import worked_example
from engine.routing import batches
from tests.support.outside import ROOT
from tests.support.random_cases import random_dataset, random_disruption


def test_every_public_name_is_there_and_in_the_manual():
    manual = (ROOT / "docs" / "api.md").read_text("utf-8")
    assert [name for name in engine.__all__ if not getattr(engine, name) or f"`{name}" not in manual] == []


def test_the_event_activity_network_is_a_dag_of_drives_dwells_and_transfers():
    network = engine.event_activity_network(worked_example(), engine.Scenario(cancel=[engine.Cancel(trip_id="T3")]))
    assert nx.is_directed_acyclic_graph(network)
    assert sorted(kind for *_, kind in network.edges) == ["drive"] * 4 + ["dwell"] * 2 + ["transfer"]
    assert sorted(load for *_, load in network.edges(data="load") if load) == [4, 4, 7, 7, 7, 7]


def test_warming_up_compiles_all_that_a_solve_needs():
    warm_up()
    kernels = batches.scan_together, batches.scan_in_turn, batches.pareto_scan_each, batches.enumerate_each
    compiled = [len(kernel.compiled.signatures) for kernel in kernels]
    for rng in map(random.Random, range(40)):
        dataset = random_dataset(rng)
        engine.reroute(dataset, random_disruption(rng, dataset), engine.METHODS, gap=0)
    assert [len(kernel.compiled.signatures) for kernel in kernels] == compiled == [1] * 4
