"""What one action came to, so that one that changes nothing can say so."""

from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple


class Idle(Enum):
    """Why an action changes nothing."""

    LEFT = auto()
    CANCELLED = auto()
    SAME = auto()


class Hold(NamedTuple):
    call: int
    until: int  # the train does not leave the call before this ...
    on_the_way: bool = False  # ... or else does not reach the next


class Claim(NamedTuple):
    """What one cause does to the trains, kept so that a later step can take just that back."""

    cancels: frozenset[int] = frozenset()  # sections, also those that something else cancels too
    skips: frozenset[int] = frozenset()  # calls
    holds: tuple[Hold, ...] = ()
    met: frozenset[int] = frozenset()  # the sections that it has dealt with
    doors: frozenset[int] = frozenset()  # the calls where it allows or bars getting on or off
    timed: frozenset[int] = frozenset()  # the runs whose times it reports

    def joined(self, other: "Claim") -> "Claim":
        return Claim(
            self.cancels | other.cancels,
            self.skips | other.skips,
            self.holds + other.holds,
            self.met | other.met,
            self.doors | other.doors,
            self.timed | other.timed,
        )


@dataclass
class Effect:
    """In sections. `Operations` fills it in."""

    judged: bool = False  # false for an action that works by other means
    depends_on_times: bool = False  # it picks its sections by when they run
    ahead: set[int] = field(default_factory=set)  # those it concerns that have not left
    altered: set[int] = field(default_factory=set)  # those of them that run differently for it ...
    removed: set[int] = field(default_factory=set)  # ... or not at all
    inferred: set[int] = field(default_factory=set)  # those removed on a guess, which the user should see
    spared: frozenset[int] = frozenset()  # those it has dealt with in an earlier step of a shift
    claim: Claim = field(default_factory=Claim)

    def claims(self, **more: Any) -> None:
        self.claim = self.claim.joined(Claim(**more))

    def idle(self, cancelled: set[int]) -> Idle | None:
        if not self.judged or self.removed or self.altered - cancelled:
            return None
        return Idle.LEFT if not self.ahead else Idle.CANCELLED if self.ahead <= cancelled else Idle.SAME
