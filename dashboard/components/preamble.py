"""What the scripts take from the server before they start: their sentences, and the rules that they share with it."""

import json

from dashboard.components import theme
from dashboard.components.wording import STATION_SUFFIX
from dashboard.server.prefix import prefixed
from engine import i18n
from engine.scenario.applying import DEFAULT_NOTICE


def preamble() -> str:
    messages, plural = i18n.script_catalogue()
    facts = {
        "locale": i18n.locale().replace("_", "-"),
        "messages": messages,
        "prefix": prefixed(""),
        "font": theme.FONT,
        "levels": {"roomy": theme.ROOMY, "overloaded": theme.OVERLOADED, "noLimit": theme.NO_LIMIT},
        "defaultNotice": DEFAULT_NOTICE,
        "stationSuffix": STATION_SUFFIX,
    }
    return f"window.turnout = {{ server: {{ ...{json.dumps(facts)}, plural: (n) => Number({plural}) }} }};"
