"""Turnout's engine: load a dataset, describe a scenario, reroute.

The names in `__all__` are the public API (docs/api.md). The modules below them are not.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.errors import InputError
    from engine.importing.dataset import load_dataset
    from engine.importing.scenario_file import read_scenario
    from engine.methods.solving import METHODS
    from engine.parameters import Parameters
    from engine.rerouting import Result, reroute
    from engine.scenario.actions import (
        Cancel,
        Closure,
        Delay,
        ExtraSeats,
        ExtraStop,
        ExtraTrain,
        Lift,
        Relief,
        Restore,
        Scenario,
        Skip,
    )
    from engine.scenario.actions.extra_train import Call
    from engine.scenario.event_activity import event_activity_network

__all__ = [
    "METHODS",
    "Call",
    "Cancel",
    "Closure",
    "Delay",
    "ExtraSeats",
    "ExtraStop",
    "ExtraTrain",
    "InputError",
    "Lift",
    "Parameters",
    "Relief",
    "Restore",
    "Result",
    "Scenario",
    "Skip",
    "event_activity_network",
    "load_dataset",
    "read_scenario",
    "reroute",
]

_HOMES = {
    "Call": "scenario.actions.extra_train",
    "InputError": "errors",
    "METHODS": "methods.solving",
    "Parameters": "parameters",
    "Result": "rerouting",
    "event_activity_network": "scenario.event_activity",
    "load_dataset": "importing.dataset",
    "read_scenario": "importing.scenario_file",
    "reroute": "rerouting",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that commands don't wait for a compiler they never need."""
    if name in __all__:
        return getattr(import_module(f"engine.{_HOMES.get(name, 'scenario.actions')}"), name)
    for kind in import_module("engine.scenario.actions").ACTION_LISTS if name[0].isupper() else ():
        if kind.__name__ == name:
            return kind
    raise AttributeError(f"module 'engine' has no attribute {name!r}")
