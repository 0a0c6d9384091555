"""A rerouting's marks in words."""

from typing import NamedTuple

from engine.i18n import tr, trn
from engine.training.briefing import trains_of, whereabouts
from engine.training.bundles import Bundle, Exercise
from engine.training.loads import train_loads
from engine.training.scoring import Marks, Mistake

MOST_NAMED = 3


class BetterChoice(NamedTuple):
    who: str
    what_happened: str
    better: str


def summary(marks: Marks) -> str:
    yours, best = marks.plan.figures, marks.best.figures
    if yours.overloaded_trains:
        return trn(
            "You overloaded {n} train. Passengers without a valid route: {passengers}.",
            "You overloaded {n} trains. Passengers without a valid route: {passengers}.",
            yours.overloaded_trains,
            passengers=yours.passengers_overloaded,
        )
    if marks.score == 100:
        return tr("The best plan that these choices allow.")
    if (stranded := yours.passengers_no_route - best.passengers_no_route) > 0:
        return trn(
            "No train is overloaded, but you left {n} passenger behind who could have travelled.",
            "No train is overloaded, but you left {n} passengers behind who could have travelled.",
            stranded,
        )
    return trn(
        "No train is overloaded, but the best plan on offer saves another {n} passenger-minute.",
        "No train is overloaded, but the best plan on offer saves another {n} passenger-minutes.",
        max(1, round(yours.objective - best.objective)),
    )


def overloads(exercise: Exercise, choices: list[int]) -> list[str]:
    timetable = exercise.problem.timetable
    return [
        tr(
            "{train} would carry {load} from {station}, {excess} over its hard limit of {limit}.",
            train=timetable.label(train.run),
            load=train.load,
            station=timetable.station_name(train.call),
            excess=train.excess,
            limit=train.limit,
        )
        for train in train_loads(exercise, choices)
        if train.excess
    ]


def who(exercise: Exercise, bundle: Bundle) -> str:
    start, destination, _ = whereabouts(exercise.problem, bundle)
    return trn(
        "{n} passenger, {start} → {end}", "{n} passengers, {start} → {end}", bundle.size, start=start, end=destination
    )


def better_choices(exercise: Exercise, marks: Marks) -> list[BetterChoice]:
    return [_explain(exercise, mistake) for mistake in marks.mistakes[:MOST_NAMED]]


def _explain(exercise: Exercise, mistake: Mistake) -> BetterChoice:
    problem, bundle = exercise.problem, exercise.bundles[mistake.bundle]
    chosen, better = bundle.alternatives[mistake.chosen], bundle.alternatives[mistake.better]
    way, minutes = trains_of(problem, chosen), max(1, round(mistake.minutes))
    if mistake.overloads:
        effect = tr("{way} has no room for everyone you sent.", way=way)
    elif mistake.displaces:
        effect = tr("{way} takes places that others need more.", way=way)
    elif not chosen.total:
        effect = tr("You left them behind.")
    elif better.total and chosen.arrival[0] > better.arrival[0]:
        effect = trn(
            "{way} arrives {later} min later than need be, and costs {n} passenger-minute.",
            "{way} arrives {later} min later than need be, and costs {n} passenger-minutes.",
            minutes,
            way=way,
            later=round((chosen.arrival[0] - better.arrival[0]) / 60),
        )
    elif better.total and chosen.transfers[0] > better.transfers[0]:
        effect = trn(
            "{way} costs {n} passenger-minute more, through changes and crowding.",
            "{way} costs {n} passenger-minutes more, through changes and crowding.",
            minutes,
            way=way,
        )
    else:
        effect = trn(
            "{way} costs {n} passenger-minute more, through crowding.",
            "{way} costs {n} passenger-minutes more, through crowding.",
            minutes,
            way=way,
        )
    advice = tr("Better: no onward route.")
    if better.total:
        arrival = problem.timetable.clock(better.arrival[0])
        advice = tr("Better: {way}, arriving {time}.", way=trains_of(problem, better), time=arrival)
    return BetterChoice(who(exercise, bundle), effect, advice)
