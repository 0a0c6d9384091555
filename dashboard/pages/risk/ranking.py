"""The table of cancellations."""

from collections.abc import Sequence
from typing import Any

from dashboard.components.tables import Column, load_column, number_column, text_column
from dashboard.components.theme import load_levels
from dashboard.components.wording import duration, short_station
from dashboard.pages.desk.address import desk_link
from engine.i18n import joined, tr, trn
from engine.network.arcs import section_arc
from engine.network.dataset import Dataset
from engine.scenario.actions import Scenario
from engine.scenario.portions import train_cancels
from engine.study.cases import Row, run_of_case
from engine.study.slack import peak_sections

WORST, SPARE = "worst", "spare"


def _late(dataset: Dataset) -> str:
    return duration(dataset.parameters.late_after_min).removesuffix(" 00 min")


def columns(dataset: Dataset) -> list[Column]:
    train = {"cellRenderer": "RiskTrain", "wrapText": False, "autoHeight": False, "minWidth": 140}
    return [
        number_column("place", "#", 46) | {"sortingOrder": ["asc", "desc"]},
        text_column("train", tr("Train"), detail="way") | train,
        load_column("peak_load", tr("Peak load"), "level", 74),
        number_column("passengers", tr("Passengers"), 82),
        number_column("passengers_no_route", tr("No route"), 76) | {"cellClassRules": {"stranded": "params.value > 0"}},
        number_column("passengers_late", tr("Over {late} late", late=_late(dataset)), 90),
        number_column("added", tr("Added each"), 84, signed=True, unit=" min"),
        # Always redrawn: its bar is a share of the worst train's harm, which rises as results come in.
        number_column("harm", tr("Harm"), 94) | {"cellRenderer": "RiskHarm", "equals": {"function": "false"}},
    ]


def table_rows(dataset: Dataset, dataset_id: str | None, ranked: Sequence[Row], view: str) -> list[dict[str, Any]]:
    shown = [row for row in reversed(ranked) if row["spare"]] if view == SPARE else ranked
    peaks, most = peak_sections(dataset), max([1, *(row["harm"] for row in shown)])
    levels = load_levels(
        dataset.load[section_arc(peaks)], dataset.capacities.seats[peaks], dataset.parameters.hard_limit
    )
    copied = ("trip_id", "train", "peak_load", "passengers", "passengers_no_route", "passengers_late")
    return [
        {field: row[field] for field in copied}
        | {
            "place": place,
            "way": f"{row['departure']} {short_station(row['origin'], 24)} → {short_station(row['destination'], 24)}",
            "level": int(levels[dataset.timetable.run_of(row["trip_id"])]),
            "added": round(row["added_minutes"] / row["passengers_routed"]) if row["passengers_routed"] else None,
            "harm": round(row["harm"] / 60),
            "share": round(max(0, row["harm"]) / most, 3),
            "href": _on_the_desk(dataset, dataset_id, row),
        }
        for place, row in enumerate(shown, 1)
    ]


def _on_the_desk(dataset: Dataset, dataset_id: str | None, row: Row) -> str:
    cancels = train_cancels(dataset.timetable, run_of_case(dataset.timetable, row["trip_id"]))
    scenario = Scenario(date=dataset.timetable.date, known_at=row["known_at"], cancel=cancels)
    return desk_link(dataset_id, scenario, train=row["trip_id"], at=row["known_at"])


def explanation(dataset: Dataset, ranked: Sequence[Row], view: str) -> str:
    if not ranked:
        return ""
    if view == SPARE:
        spare = tr(
            "{spare} of {total} could go with nobody stranded or over {time} late. "
            "Each was checked alone; rolling stock and crews were not.",
            spare=sum(row["spare"] for row in ranked),
            total=len(ranked),
            time=_late(dataset),
        )
        return joined(
            spare, tr("Below zero, the new routes beat the planned ones.") if ranked[-1]["harm"] < -30 else ""
        )
    stranding = sum(row["passengers_no_route"] > 0 for row in ranked)
    penalty = dataset.parameters.no_route_penalty_min / 60
    timed_out = sum(row["timed_out"] for row in ranked)
    harm = tr(
        "{stranding} of {total} would leave someone without a route. Harm is the passenger-hours lost under "
        "the ILP's plan, counting {penalty}\xa0h for each passenger with no route.",
        stranding=stranding,
        total=len(ranked),
        penalty=round(penalty),
    )
    doubt = trn(
        "For {n} train time ran out, so a better plan may exist.",
        "For {n} trains time ran out, so a better plan may exist.",
        timed_out,
    )
    return joined(harm, doubt if timed_out else "")
