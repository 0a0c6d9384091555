"""Announcements with what they achieve: chosen by the search, or given by the dispatcher."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from engine.arrays import ints, owners
from engine.dispatch.announcing.announcement import AT_STATION, USUAL_NUMBER, Announcement
from engine.dispatch.announcing.audience import Audience
from engine.dispatch.announcing.facts import WholeList, deadline, in_line_order, script_for
from engine.dispatch.announcing.script import Script
from engine.dispatch.announcing.search import choose_announcements
from engine.i18n import tr, trn
from engine.methods.common import Options, Stopwatch
from engine.methods.solving import example_problem, stage_for, warm_up_play_out
from engine.plan.draws import LEFT_BEHIND, MINUTES_LOST
from engine.plan.play_out import PlayOut, play_out
from engine.plan.stage import Purpose
from engine.scenario.problem import Problem
from engine.tuning import TUNING


class Saving(NamedTuple):
    """How much worse the play-out is with all other announcements but not this one."""

    cost: float
    minutes_lost: float
    left_behind: float

    @property
    def is_real(self) -> bool:
        return self.cost > 0 and max(round(self.minutes_lost), round(self.left_behind)) > 0

    def __str__(self) -> str:
        minutes, people = round(self.minutes_lost), round(self.left_behind)
        parts = [trn("saves {n} minute", "saves {n} minutes", minutes)] * (minutes > 0)
        parts += [trn("costs {n} minute", "costs {n} minutes", -minutes)] * (minutes < 0)
        parts += [tr("{n} fewer left behind", n=people)] * (people > 0)
        parts += [tr("{n} more left behind", n=-people)] * (people < 0)
        return ", ".join(parts) or tr("changes nothing")


@dataclass(frozen=True)
class Notice:
    said: Announcement
    script: Script
    passengers: int  # whose advice it is; not all of them follow it
    deadline: int
    saves: Saving

    @property
    def text(self) -> str:
        return self.script.text


@dataclass(frozen=True, eq=False)
class Announcements:
    """It holds no dataset and no language, so it can be cached."""

    list: tuple[Notice, ...]  # where two address one group, the first is its advice
    play_out: PlayOut
    silence: PlayOut  # on the same draws
    seconds: float = 0.0
    timed_out: bool = False

    @property
    def spoken(self) -> tuple[Announcement, ...]:
        return tuple(notice.said for notice in self.list)

    def by_deadline(self) -> Sequence[Notice]:
        return sorted(self.list, key=lambda notice: notice.deadline)

    def why_none(self) -> str:
        if self.timed_out:
            return tr("The time limit ended the search before it found an announcement that helps.")
        if self.silence.left_behind < 0.5:
            return tr("Nothing to announce: the usual connections have room.")
        return tr("Nothing to announce: no announcement does better than the usual connections.")


def place_name(problem: Problem, said: Announcement) -> str:
    """Where it is spoken: "on ICE 881", "at Fulda"."""
    if said.ride.aboard == AT_STATION:
        return tr("at {station}", station=problem.timetable.station_name(said.ride.board))
    return tr("on {train}", train=problem.timetable.label(said.ride.aboard))


def announce(problem: Problem, most: int | None = None, options: Options | None = None) -> Announcements:
    """The best few. Without a number, eight, or more where more places are concerned."""
    warm_up_announcing()
    return _announce(problem, most, options or Options())


@cache
def warm_up_announcing() -> None:
    warm_up_play_out()
    _announce(example_problem(), None, Options(time_limit=1e6))


def _announce(problem: Problem, most: int | None, options: Options) -> Announcements:
    watch = Stopwatch(options.time_limit - problem.seconds)
    audience = Audience(stage := stage_for(problem, options))
    affordable = int(TUNING.group_draws_a_second * options.time_limit / max(1, problem.affected.groups))
    silence = play_out(stage, stage.silence, max(TUNING.fewest_draws, affordable))
    searching = Stopwatch(watch.left - TUNING.reporting_play_outs * silence.seconds)
    spoken = choose_announcements(audience, usual_number(audience) if most is None else most, searching)
    timed_out, savings = most != 0 and not searching.left, _savings(audience, spoken, silence.draws)
    while len(useful := {said: saves for said, saves in savings.items() if saves.is_real}) < len(savings):
        savings = _savings(audience, list(useful), silence.draws) if watch.left > 2 * silence.seconds else useful
    found = _report(audience, list(savings), list(savings.values()), silence)
    if found.play_out.cost >= silence.cost:
        found = Announcements((), silence, silence)
    return replace(found, seconds=problem.seconds + watch.used, timed_out=timed_out)


def usual_number(audience: Audience) -> int:
    people = audience.people
    passengers = np.bincount(owners(people.place_start), audience.stage.crowd["size"][people.group], len(people.aboard))
    crowds = np.count_nonzero((people.aboard == AT_STATION) & (passengers >= TUNING.crowd))
    return max(USUAL_NUMBER, int(crowds / TUNING.crowds_an_announcement))


def judge(audience: Audience, spoken: Sequence[Announcement], silence: PlayOut | None = None) -> Announcements:
    """What any list achieves, on the draws that are reported."""
    silence = silence or play_out(audience.stage, audience.stage.silence)
    savings = _savings(audience, spoken, silence.draws)
    return _report(audience, spoken, [savings[said] for said in spoken], silence)


def _savings(audience: Audience, spoken: Sequence[Announcement], most_draws: int) -> dict[Announcement, Saving]:
    stage, advice, savings = audience.stage, audience.advice(spoken), {}
    affordable = TUNING.saving_group_draws // max(1, len(advice) * len(spoken))
    draws = stage.draws(Purpose.REPORT, min(most_draws, max(2, affordable)))
    with_all = stage.figures(advice, draws).mean(axis=0)
    for number, said in enumerate(spoken):
        worse = stage.figures(audience.advice([*spoken[:number], *spoken[number + 1 :]]), draws).mean(axis=0) - with_all
        savings[said] = Saving(
            *(round(float(x), 3) for x in (stage.cost(worse), worse[MINUTES_LOST], worse[LEFT_BEHIND]))
        )
    return savings


def _report(
    audience: Audience, spoken: Sequence[Announcement], savings: list[Saving], silence: PlayOut
) -> Announcements:
    stage, problem, advice, notices = audience.stage, audience.stage.problem, audience.advice(spoken), []
    heeded = audience.heeded(spoken)
    whole = WholeList(advice, {int(problem.timetable.call_run[said.ride.board]) for said in spoken}, silence)
    for number, (said, saves) in enumerate(zip(spoken, savings, strict=True)):
        groups = ints(np.flatnonzero(heeded == number))
        said = said._replace(stations=tuple(in_line_order(problem, said, groups)))
        script, passengers = script_for(stage, said, groups, whole), int(problem.affected.size[groups].sum())
        notices.append(Notice(said, script, passengers, deadline(stage, said, groups), saves))
    return Announcements(tuple(notices), play_out(stage, advice, silence.draws) if spoken else silence, silence)
