"""What everyone is told at once, before any advice: what has happened. It is what the play-out calls silence."""

from dashboard.pages.desk.announcement_languages import announcement_languages
from dashboard.pages.desk.case import Case
from dashboard.pages.desk.describe import entries
from engine.formats import capital
from engine.i18n import speaking, tr

_CONCERN_PASSENGERS = ("cancel", "close", "delay", "skip")
_MOST_NAMED = 3


def first_word(case: Case) -> dict[str, str]:
    """Its text, by language."""
    texts = {}
    for code in announcement_languages():
        with speaking(code):
            advice = tr("Unless you hear other advice for your destination, please take the next usual connection.")
            texts[code] = " ".join([*_what_happened(case), advice])
    return texts


def _what_happened(case: Case) -> list[str]:
    events = dict.fromkeys(str(entry.words) for entry in entries(case) if entry.list_name in _CONCERN_PASSENGERS)
    named = [f"{capital(event)}." for event in events][:_MOST_NAMED]
    if not named:
        return [tr("Some trains are not running as planned today.")]
    if len(events) > len(named) or case.scenario.observed:
        named.append(tr("Other trains are affected too."))
    return named
