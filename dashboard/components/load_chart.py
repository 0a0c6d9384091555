"""Load over time: of one train, as planned and under each plan, or of the whole network."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from dashboard.components.charts import Figure, axis, figure, plain
from dashboard.components.day_view import DayView
from dashboard.components.load_range import range_note, range_traces
from dashboard.components.theme import LOAD_COLOURS, METHODS, OVERLOADED, ROOMY, load_levels
from dashboard.components.wording import short_station, signed
from engine.arrays import Ints
from engine.formats import percent
from engine.i18n import tr, trn
from engine.network.arcs import on_sections, section_arc
from engine.network.capacities import UNLIMITED
from engine.network.timetable import Timetable
from engine.network.trains import way_of
from engine.plan.itineraries import clock_with_lateness
from engine.plan.play_out import SectionLoads

_MARGIN = {"l": 46, "r": 98, "t": 50, "b": 24}
_MOST_NAMES = 16  # stations whose names fit side by side
_SEAT_LINE = "#7c8798"


def train_load_chart(
    day: DayView,
    run: int,
    after: Mapping[str, Ints],
    chosen: str | None = None,
    played: Callable[[Ints], SectionLoads] | None = None,
) -> Figure:
    """`after` holds each method's load on every arc. `played` gives a play-out's loads for some sections."""
    timetable = day.timetable
    sections = way_of(timetable, run)
    calls = np.append(sections, sections[-1] + 1)
    start, end = int(timetable.departure[calls[0]]), int(timetable.arrival[calls[-1]])
    end = max(end, start + 60)
    edges = [*timetable.departure[sections].tolist(), end]
    load, limit = (day.of_train(on_sections(arcs), sections) for arcs in (day.load, day.limits))
    seats = day.of_train(day.seats, sections)
    loads_after = {method: day.of_train(on_sections(arcs), sections) for method, arcs in after.items()}
    top = 1.08 * max(1, load.max(), limit[seats < UNLIMITED].max(initial=0), *map(max, loads_after.values()))

    def steps(values: Ints, name: str, **line: Any) -> dict[str, Any]:
        heights = [None if value >= UNLIMITED else value for value in [*values.tolist(), int(values[-1])]]
        return {
            "x": edges,
            "y": heights,
            "name": name,
            "mode": "lines",
            "line": {"shape": "hv"} | line,
            "hoverinfo": "skip",
        }

    cancelled = day.cancelled[sections]
    colours = [LOAD_COLOURS[level] for level in load_levels(load, seats, day.parameters.hard_limit)]
    bars: dict[str, Any] = {
        "type": "bar",
        "name": tr("As planned"),
        "x": ((timetable.departure[sections] + timetable.arrival[sections + 1]) / 2).tolist(),
        "width": np.maximum(timetable.arc_seconds[section_arc(sections)], (end - start) / 300).tolist(),
        "y": load.tolist(),
        "marker": {
            "color": colours,
            "opacity": 0.45 if after else 0.9,
            "line": {"width": 0},
            "pattern": {"shape": ["/" if gone else "" for gone in cancelled], "size": 7, "solidity": 0.35},
        },
        "hovertext": _section_notes(day, calls, load, seats, loads_after),
        "hoverinfo": "text",
    }
    traces = [
        bars,
        steps(seats, tr("Seats"), color=_SEAT_LINE, width=1.2),
        steps(limit, tr("Hard limit"), color=LOAD_COLOURS[OVERLOADED], width=1.2, dash="4px,3px"),
        *(
            steps(values, METHODS[m].name, color=METHODS[m].colour, dash=_dash(m), width=2.8 if m == chosen else 1.8)
            for m, values in loads_after.items()
        ),
        {"x": [start], "y": [None], "xaxis": "x2", "hoverinfo": "skip"},  # an axis is only drawn if a trace uses it
    ]
    if played:
        likely = _of_whole_train(day, played, sections)
        top = max(top, 1.08 * likely.high.max())
        traces += range_traces(likely, edges, cancelled, 0.99 * top)
        notes = enumerate(zip(bars["hovertext"], cancelled, strict=True))
        bars["hovertext"] = [note if gone else f"{note}<br>{range_note(likely, i)}" for i, (note, gone) in notes]
    return figure(
        traces,
        margin=_MARGIN,
        barmode="overlay",
        hovermode="x",
        xaxis=_time_axis(timetable, start, end, most=7),
        xaxis2=_station_axis(day, calls, edges),
        yaxis=axis(range=[0, top], nticks=5, tickformat=",d", ticklabelstandoff=4),
        annotations=_line_labels(int(seats[-1]), int(limit[-1])),
    )


def _of_whole_train(day: DayView, played: Callable[[Ints], SectionLoads], sections: Ints) -> SectionLoads:
    """Coupled portions add up, as in the bars."""
    trains = [played(day.running_with(call)) for call in sections.tolist()]
    totals = SectionLoads(sections, *np.array([[column.sum() for column in loads[1:]] for loads in trains]).T)
    return totals._replace(chance_left_behind=np.array([loads.chance_left_behind.max() for loads in trains]))


def network_load_chart(day: DayView, end: int) -> Figure:
    timetable, calls = day.timetable, day.timetable.sections
    times = np.arange(0, end + 1, 600)
    boarding = np.bincount(
        np.searchsorted(times, timetable.departure[calls]), day.load[section_arc(calls)], len(times) + 1
    )
    goes_on = np.isin(calls + 1, calls)  # those aboard count during the next halt too
    until = np.where(goes_on, timetable.departure[calls + 1], timetable.arrival[calls + 1])
    leaving = np.bincount(np.searchsorted(times, until), day.load[section_arc(calls)], len(times) + 1)
    aboard = np.cumsum(boarding - leaving)[:-1].astype(int).tolist()
    area = {
        "x": times.tolist(),
        "y": aboard,
        "mode": "lines",
        "fill": "tozeroy",
        "fillcolor": f"{LOAD_COLOURS[ROOMY]}33",
        "line": {"color": LOAD_COLOURS[ROOMY], "width": 2},
        "hovertext": [
            f"<b>{timetable.clock(t)}</b><br>" + tr("{count} aboard", count=n)
            for t, n in zip(times.tolist(), aboard, strict=True)
        ],
        "hoverinfo": "text",
    }
    return figure(
        [area],
        margin=_MARGIN | {"t": 14, "r": 28},
        hovermode="x",
        xaxis=_time_axis(timetable, 0, end),
        yaxis=axis(rangemode="tozero", nticks=5, tickformat="~s", ticklabelstandoff=4),
    )


def _dash(method: str) -> str:
    return {"dot": "2px,3px", "dash": "7px,4px"}.get(METHODS[method].dash, "solid")


def _section_notes(day: DayView, calls: Ints, loads: Ints, all_seats: Ints, after: Mapping[str, Ints]) -> list[str]:
    timetable, notes = day.timetable, []
    boarding, alighting = day.boarding_and_alighting(calls[:-1])
    late_in, late_out = (seconds.tolist() for seconds in day.lateness(calls))
    for i, call in enumerate(calls[:-1].tolist()):
        here, there = plain(timetable.station_name(call)), plain(timetable.station_name(call + 1))
        load, seats = int(loads[i]), int(all_seats[i])
        share = percent(load / max(seats, 1))
        lines = [
            f"<b>{here} {clock_with_lateness(timetable, timetable.departure[call], late_out[i])} → {there} "
            f"{clock_with_lateness(timetable, timetable.arrival[call + 1], late_in[i + 1])}</b>"
            + (" · " + tr("cancelled") if day.cancelled[call] else ""),
            tr("As planned: {count} aboard, no limit", count=load)
            if seats >= UNLIMITED
            else tr("As planned: {count} aboard, {share} of {seats} seats", count=load, share=share, seats=seats),
            tr(
                "{on} board at {here}, {off} alight at {there}",
                on=boarding[i],
                here=here,
                off=alighting[i],
                there=there,
            ),
        ]
        if not day.cancelled[call]:
            lines += [
                tr("{plan}: {count} aboard ({change})", plan=METHODS[m].name, count=v[i], change=signed(v[i] - load))
                for m, v in after.items()
            ]
        notes.append("<br>".join(lines))
    return notes


def _time_axis(timetable: Timetable, start: int, end: int, most: int = 9) -> dict[str, Any]:
    minutes = next((m for m in (5, 10, 15, 30, 60, 120, 180, 240, 360, 720) if (end - start) / 60 / m <= most), 1440)
    ticks = list(range(-(-start // (60 * minutes)) * 60 * minutes, end + 1, 60 * minutes)) or [start, end]
    labels = [timetable.clock(tick) if minutes > 240 else timetable.clock(tick)[:5] for tick in ticks]
    return axis(range=[start, end], tickvals=ticks, ticktext=labels, tickangle=0, showgrid=False, ticklabelstandoff=3)


def _station_axis(day: DayView, calls: Ints, times: list[int]) -> dict[str, Any]:
    """Names the stops where a cancelled part begins and ends, both ends, and then the busiest stops that have room."""
    timetable, room = day.timetable, (times[-1] - times[0]) / _MOST_NAMES
    late_in, late_out = day.lateness(calls)
    late = [f" <b>{signed(s / 60)}</b>" if round(s / 60) else "" for s in [*late_out[:-1].tolist(), int(late_in[-1])]]
    trains = np.bincount(timetable.call_station)[timetable.call_station[calls]]
    turns = (np.flatnonzero(np.diff(day.cancelled[calls[:-1]])) + 1).tolist()
    named: list[int] = []
    wanted = [(stop, room / 2) for stop in (*turns, 0, len(calls) - 1)]
    for stop, least in wanted + [(stop, room) for stop in np.argsort(-trains, kind="stable").tolist()]:
        if all(abs(times[stop] - times[other]) >= least for other in named):
            named.append(stop)
    return axis(
        overlaying="x",
        side="top",
        range=[times[0], times[-1]],
        tickvals=[times[stop] for stop in sorted(named)],
        ticktext=[
            plain(short_station(timetable.station_name(calls[stop]), 11 if late[stop] else 16)) + late[stop]
            for stop in sorted(named)
        ],
        tickangle=-24,
        tickfont={"size": 10.5},
    )


def _line_labels(seats: int, limit: int) -> list[dict[str, Any]]:
    if seats >= UNLIMITED:
        return []
    shared = {"xref": "paper", "x": 1, "xanchor": "left", "xshift": 4, "showarrow": False}
    apart = 3 if limit >= seats else -3
    return [
        shared | {"y": seats, "text": trn("{n} seat", "{n} seats", seats), "yshift": -apart},
        shared | {"y": limit, "text": tr("{count} hard limit", count=limit), "yshift": apart},
    ]
