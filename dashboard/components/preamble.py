"""What the scripts must know before they start, as a script of its own: `window.turnoutServer`."""

import json

from dashboard.server.prefix import prefixed
from engine import i18n


def preamble() -> str:
    messages, plural = i18n.script_catalogue()
    facts = {"locale": i18n.locale().replace("_", "-"), "messages": messages, "prefix": prefixed("")}
    return f"window.turnoutServer = {{ ...{json.dumps(facts)}, plural: (n) => Number({plural}) }};"
