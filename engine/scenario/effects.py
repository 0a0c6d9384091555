"""What one action came to, so that one that changes nothing can say so."""

from dataclasses import dataclass, field
from enum import Enum, auto


class Idle(Enum):
    """Why an action changes nothing."""

    LEFT = auto()
    CANCELLED = auto()
    SAME = auto()


@dataclass
class Effect:
    """In sections. `Operations` fills it in."""

    judged: bool = False  # false for an action that works by other means
    depends_on_times: bool = False  # it picks its sections by when they run
    ahead: set[int] = field(default_factory=set)  # those it concerns that have not left
    altered: set[int] = field(default_factory=set)  # those of them that run differently for it ...
    removed: set[int] = field(default_factory=set)  # ... or not at all
    inferred: set[int] = field(default_factory=set)  # those removed on a guess, which the user should see

    def idle(self, cancelled: set[int]) -> Idle | None:
        if not self.judged or self.removed or self.altered - cancelled:
            return None
        return Idle.LEFT if not self.ahead else Idle.CANCELLED if self.ahead <= cancelled else Idle.SAME
