"""AG Grid in the app's look. Cells are text; the renderers named here are in assets/js/cells.js."""

from collections.abc import Mapping, Sequence
from typing import Any

import dash_ag_grid as dag

from engine.formats import separators
from engine.i18n import tr

Column = dict[str, Any]


def text_column(field: str, heading: str, flex: float = 1, *, detail: str = "", strong: bool = False) -> Column:
    """Wraps. `detail` names a field for a quieter second line."""
    return {
        "field": field,
        "headerName": heading,
        "flex": flex,
        "cellRenderer": "TwoLines",
        "cellRendererParams": {"detail": detail, "strong": strong},
        "wrapText": True,
        "autoHeight": True,
        "getQuickFilterText": {"function": f"folded([params.value, params.data.{detail or field}])"},
    }


def steps_column(field: str, heading: str, flex: float = 1, *, warning: str = "") -> Column:
    """Each value is a list of (bold lead, text, quieter line)."""
    renderer = {"cellRenderer": "Steps", "cellRendererParams": {"warning": warning}, "sortable": False}
    return text_column(field, heading, flex) | renderer


def number_column(field: str, heading: str, width: int = 92, *, signed: bool = False, unit: str = "") -> Column:
    formatter = f"signed(params.value, '{unit}')" if signed else "whole(params.value)"
    return {
        "field": field,
        "headerName": heading,
        "width": width,
        "type": "rightAligned",
        "valueFormatter": {"function": formatter},
        "sortingOrder": ["desc", "asc"],
    }


def load_column(field: str, heading: str, level: str, width: int = 88, *, detail: str = "") -> Column:
    """A share of seats. `level` names the field with its place on the load scale."""
    renderer = {"cellRenderer": "Load", "cellRendererParams": {"level": level, "detail": detail}}
    return number_column(field, heading, width) | renderer


def table(
    component_id: str, columns: Sequence[Column], rows: Sequence[Mapping[str, Any]] | None, **options: Any
) -> Any:
    """Fills its container, and draws only the rows in sight."""
    shared = {
        "headerHeight": 30,
        "animateRows": False,
        "suppressMovableColumns": True,
        "enableCellTextSelection": True,
        "ensureDomOrder": True,
        "quickFilterParser": {"function": "foldedWords(params)"},
        "tabToNextCell": {"function": "false"},  # arrow keys move inside; Tab must not visit every cell
        "localeText": _grid_texts(),
    }
    return dag.AgGrid(
        id=component_id,
        columnDefs=list(columns),
        rowData=None if rows is None else list(rows),
        defaultColDef={"resizable": False, "cellDataType": False},
        dashGridOptions=shared | options,
        className="table",
        style={"height": "100%"},
    )


def _grid_texts() -> dict[str, str]:
    return {
        "noRowsToShow": tr("Nothing matches"),
        "noMatchingRows": tr("Nothing matches"),
        "loadingOoo": tr("Loading…"),
        "ariaSortableColumn": tr("Press Enter to sort"),
        "decimalSeparator": separators()[0],
        "thousandSeparator": separators()[1],
    }
