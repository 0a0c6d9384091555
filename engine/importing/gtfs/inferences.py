"""What was concluded about the date's physical trains, for the user to check."""

from collections import defaultdict

import numpy as np

from engine.i18n import by_medium, joined, listing, tr, trn
from engine.importing.notes import Notes, quoted
from engine.network.timetable import Timetable
from engine.network.trains import coupled_with, pieces, whole


def note_inferences(timetable: Timetable, notes: Notes) -> None:
    _note_copies(timetable, notes)
    _note_portions(timetable, notes)
    _note_pieces(timetable, notes)


def _with_remedy(finding: str) -> str:
    remedy = by_medium(
        browser=tr("If they only look alike, whoever prepares your data can have them read as separate trains."),
        terminal="If they only look alike, set join_trips = false in dataset.toml.",
    )
    return joined(finding, remedy)


def _note_copies(timetable: Timetable, notes: Notes) -> None:
    if not (copies := timetable.copies):
        return
    apart, sections = copies.apart, copies.apart.sections
    host = apart.call_run[copies.source[copies.leaves[sections]]]
    own = apart.call_run[sections]
    folded = (host != own) & (apart.run_day[own] == 0)
    on_host = defaultdict(list)
    for kept, copy in np.unique(np.column_stack((host, own))[folded], axis=0).tolist():
        on_host[kept].append(copy)
    if count := len(np.unique(own[folded])):
        notes.tell(
            _with_remedy(
                trn(
                    "{n} trip is read as a copy of another train, so their seats count once.",
                    "{n} trips are read as copies of other trains, so their seats count once.",
                    count,
                )
            ),
            (
                tr(
                    "{train} is published as the trips {trips}.",
                    train=apart.label(kept),
                    trips=listing(quoted(apart.trip_id(run)) for run in (kept, *others)),
                )
                for kept, others in on_host.items()
            ),
            len(on_host),
        )


def _note_portions(timetable: Timetable, notes: Notes) -> None:
    runs = np.unique(timetable.call_run[list(timetable.portions)])
    runs = runs[timetable.run_day[runs] == 0].tolist()
    pairs = [(run, on) for run in runs for on in coupled_with(timetable, [whole(timetable, run)]) if on.run > run]
    if runs:
        notes.tell(
            _with_remedy(
                trn(
                    "{n} trip is read as running coupled with another, whose stops and times it shares.",
                    "{n} trips are read as running coupled with others, whose stops and times they share.",
                    len(runs),
                )
            ),
            (
                tr(
                    "{train} and {portion} are coupled from {first} to {last}.",
                    train=timetable.label(run),
                    portion=timetable.label(other),
                    first=timetable.station_name(first),
                    last=timetable.station_name(last),
                )
                for run, (other, first, last) in pairs
            ),
            len(pairs),
        )


def _note_pieces(timetable: Timetable, notes: Notes) -> None:
    runs = timetable.call_run[timetable.links]
    links = [
        (left, a, b)
        for (left, _), (a, b) in zip(timetable.links.tolist(), runs.tolist(), strict=True)
        if timetable.run_day[a] == 0 and b in pieces(timetable, a)
    ]
    if links:
        notes.tell(
            trn(
                "{n} trip goes on as another with the same train number, and passengers stay seated. "
                "If they must change, set through_running = false in dataset.toml.",
                "{n} trips go on as others with the same train number, and passengers stay seated. "
                "If they must change, set through_running = false in dataset.toml.",
                len(links),
            ),
            (
                tr(
                    "{train} goes on at {station} from the trip {first} into {second}.",
                    train=timetable.label(a),
                    station=timetable.station_name(left),
                    first=quoted(timetable.trip_id(a)),
                    second=quoted(timetable.trip_id(b)),
                )
                for left, a, b in links
            ),
            len(links),
        )
