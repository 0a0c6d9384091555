"""One package or module a page. Each defines `PAGE`, and joins the navigation by being here."""

import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from urllib.parse import urlencode

from dash import Dash
from dash.development.base_component import Component

from dashboard.server.datasets import get_dataset
from dashboard.server.prefix import prefixed
from dashboard.server.settings import Settings
from engine.network.dataset import Dataset

DATASET_ID = "dataset-id"  # a store on every page: the address's ?dataset=, or None for the configured one


@dataclass(frozen=True)
class Visit:
    """What a page is opened with."""

    settings: Settings
    dataset_id: str | None
    query: Mapping[str, str]

    @property
    def dataset(self) -> Dataset:
        """Raises InputError for an unknown id; the shell shows it in the page's place."""
        return get_dataset(self.dataset_id)

    def link(self, path: str, **query: str) -> str:
        """An address in the app that keeps the dataset."""
        pairs = ({"dataset": self.dataset_id} if self.dataset_id else {}) | query
        return prefixed(f"{path}?{urlencode(pairs)}" if pairs else path)


@dataclass(frozen=True)
class Page:
    name: str
    path: str
    order: int  # in the navigation: Desk 0, Risk 1, Training 2, Data 3
    layout: Callable[[Visit], Component]  # called when the path or the dataset changes
    register: Callable[[Dash, Settings], None]  # adds callbacks and routes, once for each app


def all_pages() -> list[Page]:
    modules = [import_module(f"{__name__}.{module.name}") for module in pkgutil.iter_modules(__path__)]
    return sorted((module.PAGE for module in modules if hasattr(module, "PAGE")), key=lambda page: page.order)
