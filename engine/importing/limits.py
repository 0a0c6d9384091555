"""How much input is accepted. Each limit is far above a national rail feed; docs/data.md lists them."""

from engine.errors import InputError
from engine.i18n import tr
from engine.network.passengers import MOST_PASSENGERS

UPLOAD_BYTES = 1 * 10**9  # all files of one import together
UNPACKED_BYTES = 4 * 10**9  # everything that is read of one dataset
WORKBOOK_BYTES = 10**9  # one xlsx file, unpacked
ROWS = 50_000_000  # in one file
COLUMNS = 20_000
FILES = 5_000  # in a folder or an archive
CALLS = 100_000_000  # stops of trains over all the days that are held
PASSENGERS = MOST_PASSENGERS
SEATS = 1_000_000
GROUP_SIZE = 1_000_000


def size_text(size: int) -> str:
    for unit, step in (("GB", 10**9), ("MB", 10**6), ("kB", 10**3)):
        if size >= step:
            return tr("{size} {unit}", size=round(size / step, 1), unit=unit)
    return tr("{size} bytes", size=size)


def too_large(name: str, limit: str) -> InputError:
    return InputError(
        tr(
            "{name} is over the limit of {limit}. Cut the data down to the trains and days that you need.",
            name=name,
            limit=limit,
        )
    )
