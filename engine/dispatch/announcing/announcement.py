"""An announcement, in a problem's calls and stations."""

from typing import NamedTuple

USUAL_NUMBER = 8
MOST_STATIONS = 6
MOST_IN_ONE_PLACE = 3
AT_STATION = -1


class Ride(NamedTuple):
    """What an announcement tells people to take, and where it is spoken."""

    board: int  # a call
    alight: int
    aboard: int = AT_STATION  # or the run on which it is spoken


class Announcement(NamedTuple):
    stations: tuple[int, ...]  # "Passengers for ..."
    ride: Ride
