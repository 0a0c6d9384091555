"""A module for each kind of drill: how it is asked, scored and explained."""

from dashboard.pages.training.kinds.announcing import Announcing
from dashboard.pages.training.kinds.deciding import Deciding
from dashboard.pages.training.kinds.quiz import Quiz
from dashboard.pages.training.kinds.rerouting import Rerouting
from dashboard.pages.training.kinds.shift import TimedShift
from dashboard.pages.training.sitting import Sitting

_KINDS: dict[str, type[Quiz]] = {"reroute": Rerouting, "announce": Announcing, "shift": TimedShift}


def quiz_for(sitting: Sitting) -> Quiz:
    return _KINDS.get(sitting.drill.kind, Deciding)(sitting)
