"""What closed lines do to the trains that come to them. All are handled together, as a wait moves a train in time."""

import numpy as np

from engine.arrays import Ints
from engine.scenario.closures import ClosedLine, Handling, Hit
from engine.scenario.operations import Operations
from engine.scenario.resolving import Stretch


def block(operations: Operations) -> None:
    """Trains wait or are diverted in the order in which they come. What still enters a closed line is cancelled."""
    lines, through = operations.closed_lines, [set[int]() for _ in operations.closed_lines]
    lenient = [number for number, line in enumerate(lines) if not line.turns_all_short]
    diverted: set[int] = set()
    settled = True
    while True:
        coming = [(*entry, n) for n in lenient if (entry := _next_to_keep(operations, lines[n], through[n]))]
        if not coming and settled:
            break
        if settled := not coming:
            operations.keep_portions_together()
            continue
        enters, section, number = min(coming)
        hit = _hit(operations, number, section)
        through[number].update(range(hit.first, hit.last))
        operations.effect = lines[number].effect
        operations.hits.append(hit)
        if section not in lines[number].calling:
            operations.effect.inferred.add(section)
        if hit.handling is Handling.WAIT:
            last = operations.scheduled.calls(hit.run)[-1]
            operations.delay(Stretch(hit.run, section, last), lines[number].end - enters)
            operations.touch(np.array([section]))
        elif section not in diverted:  # two closures of one line make one detour
            _divert(operations, hit, lines[number].handling_of(operations.scheduled, section)[1])
            diverted.update(lines[number].calling.intersection(range(hit.first, hit.last)))
    for number in range(len(lines)):
        _turn_short(operations, number, through[number] | (diverted & lines[number].calling))


def _entering(operations: Operations, line: ClosedLine) -> tuple[Ints, Ints]:
    """The sections that have not left and enter the line while it is closed, and when they do."""
    leaves, arrives = operations.departure[line.sections], operations.arrival[line.sections + 1]
    enters = np.round(leaves + line.share * (arrives - leaves)).astype(np.int32)
    closed = (enters >= line.start) & (enters <= line.end) & (leaves >= operations.known_at)
    if line.effect.spared:
        closed &= ~np.isin(line.sections, list(line.effect.spared))
    return line.sections[closed], enters[closed]


def _next_to_keep(operations: Operations, line: ClosedLine, through: set[int]) -> tuple[int, int] | None:
    """When the next train that is not turned short enters the line, and by which section."""
    sections, enters = _entering(operations, line)
    for time, section in sorted(zip(enters.tolist(), sections.tolist(), strict=True)):
        is_open = section not in through and section not in operations.removed
        if is_open and _handling(operations, line, section) is not Handling.TURN_SHORT:
            return time, section
    return None


def _end_of_line(operations: Operations, line: ClosedLine, section: int) -> int:
    """The call at which the train has left the line, or its run ends."""
    last, station = section + 1, operations.scheduled.call_station
    while {section, last} <= line.calling and station[last] in line.inner and last not in operations.removed:
        last += 1
    return last


def _can_divert(operations: Operations, line: ClosedLine, section: int) -> bool:
    """Not a train that is on the line already, or that starts or ends on it."""
    timetable, last = operations.scheduled, _end_of_line(operations, line, section)
    calls = timetable.calls(timetable.call_run[section])
    starts_inside = section == calls[0] or section - 1 in line.calling
    ends_inside = last == calls[-1] or last in operations.removed
    first_inner, last_inner = (station in line.inner for station in timetable.call_station[[section, last]].tolist())
    return not (starts_inside and first_inner) and not (ends_inside and last_inner)


def _handling(operations: Operations, line: ClosedLine, section: int) -> Handling:
    wanted, _ = line.handling_of(operations.scheduled, section)
    return Handling.TURN_SHORT if wanted is Handling.DIVERT and not _can_divert(operations, line, section) else wanted


def _hit(operations: Operations, number: int, section: int) -> Hit:
    line, run = operations.closed_lines[number], int(operations.scheduled.call_run[section])
    handling, can_divert = _handling(operations, line, section), _can_divert(operations, line, section)
    last = _end_of_line(operations, line, section)
    return Hit(number, run, section, last, int(operations.departure[section]), handling, can_divert)


def _divert(operations: Operations, hit: Hit, minutes: float) -> None:
    operations.touch(np.arange(hit.first, hit.last))
    for call in range(hit.first + 1, hit.last):
        operations.skip(call)
    # The time is lost on the last section, so that the halts that it skips make up for none of it.
    onward = Stretch(hit.run, hit.last - 1, operations.scheduled.calls(hit.run)[-1])
    operations.delay(onward, round(60 * minutes), on_the_way=True)


def _turn_short(operations: Operations, number: int, through: set[int]) -> None:
    line = operations.closed_lines[number]
    sections = np.setdiff1d(_entering(operations, line)[0], list(through))
    running = set(sections.tolist()) - operations.removed
    operations.hits += [_hit(operations, number, section) for section in sorted(running) if section - 1 not in running]
    operations.effect = line.effect
    line.effect.inferred |= operations.cancel(sections) - line.calling
