"""Tables as people save them: CSV in any dialect and encoding, or a workbook.

table = read_table(path, Layout(("from_stop", "to_stop", "at")))
seconds = table.times("at")
table.check()  # raises one InputError that lists every faulty row
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from engine.importing.tables.header import read_table
    from engine.importing.tables.layout import Layout
    from engine.importing.tables.table import Table

__all__ = ["Layout", "Table", "read_table"]
_HOMES = {"Layout": "layout", "Table": "table", "read_table": "header"}


def __getattr__(name: str) -> Any:
    """Import on first use, so that reading a single date or time does not wait for polars."""
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
