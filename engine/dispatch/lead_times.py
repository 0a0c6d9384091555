"""How many minutes ahead things have to be ordered. These are assumptions, and are shown as such."""

HOLD = 2  # a call to the signaller and the crew
EXTRA_STOP = 10
DIVERSION = 10
MORE_SEATS = 20  # a unit that stands ready is coupled on
RELIEF = 30
BUS = 45

MEALS = 20
TAXI = 30
HOTEL = 60
