"""A rerouting's marks in words."""

from typing import NamedTuple

from engine.scenario.wording import count
from engine.training.briefing import trains_of, whereabouts
from engine.training.bundles import Exercise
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
        return (
            f"You overloaded {count(yours.overloaded_trains, 'train')}, which leaves "
            f"{count(yours.passengers_overloaded)} without a valid route."
        )
    if marks.score == 100:
        return "The best plan that these choices allow."
    if (stranded := yours.passengers_no_route - best.passengers_no_route) > 0:
        return f"No train is overloaded, but you left {count(stranded)} behind who could have travelled."
    lost = max(1, round(yours.objective - best.objective))
    return f"No train is overloaded, but the best plan on offer saves another {count(lost, 'passenger-minute')}."


def overloads(exercise: Exercise, choices: list[int]) -> list[str]:
    timetable = exercise.problem.timetable
    return [
        f"{timetable.label(train.run)} would carry {train.load:,} from {timetable.station_name(train.call)}, "
        f"{train.excess:,} over its hard limit of {train.limit:,}."
        for train in train_loads(exercise, choices)
        if train.excess
    ]


def better_choices(exercise: Exercise, marks: Marks) -> list[BetterChoice]:
    return [_explain(exercise, mistake) for mistake in marks.mistakes[:MOST_NAMED]]


def _explain(exercise: Exercise, mistake: Mistake) -> BetterChoice:
    problem, bundle = exercise.problem, exercise.bundles[mistake.bundle]
    chosen, better = bundle.alternatives[mistake.chosen], bundle.alternatives[mistake.better]
    start, destination, _ = whereabouts(problem, bundle)
    minutes = count(max(1, round(mistake.minutes)), "passenger-minute")
    if mistake.overloads:
        effect = "has no room for everyone you sent"
    elif mistake.displaces:
        effect = "takes places that others need more"
    elif not chosen.total:
        effect = "leaves them behind"
    elif better.total and chosen.arrival[0] > better.arrival[0]:
        later = round((chosen.arrival[0] - better.arrival[0]) / 60)
        effect = f"arrives {later:,} min later than need be, and costs {minutes}"
    else:
        cause = "changes and crowding" if better.total and chosen.transfers[0] > better.transfers[0] else "crowding"
        effect = f"costs {minutes} more, through {cause}"
    arriving = f", arriving {problem.timetable.clock(better.arrival[0])}" if better.total else ""
    return BetterChoice(
        f"{count(bundle.size)}, {start} → {destination}",
        f"{trains_of(problem, chosen)} {effect}.",
        f"Better: {trains_of(problem, better)}{arriving}.",
    )
