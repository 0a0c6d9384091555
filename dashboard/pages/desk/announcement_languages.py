"""The languages that passengers are told things in, which need not be the dispatcher's own."""

from babel import Locale
from dash import html
from flask import has_request_context, request

from dashboard.components.widgets import attributes
from engine.dispatch.announcing.announcements import Notice
from engine.i18n import language, languages, locale, speaking, tr

COOKIE = "turnout_announce"  # "de-en"; assets/js/desk/outlook.js writes it


def announcement_languages() -> list[str]:
    """Those chosen in this browser, or else the interface's."""
    chosen = request.cookies.get(COOKIE, "").split("-") if has_request_context() else []
    return [code for code in _own_first() if code in chosen] or [language()]


def as_announced(notice: Notice) -> dict[str, str]:
    """Its text, by language."""
    texts = {}
    for code in announcement_languages():
        with speaking(code):
            texts[code] = notice.text
    return texts


def language_toggles() -> html.Div:
    chosen = announcement_languages()
    toggles = [
        html.Button(
            code.upper(),
            title=tr("Announce in {language}", language=Locale.parse(code).get_display_name(locale())),
            **attributes(data_act="announceIn", data_code=code, aria_pressed=str(code in chosen).lower()),
        )
        for code in _own_first()
    ]
    label = attributes(aria_label=tr("Languages of the announcements"))
    return html.Div(toggles, id="desk-announce-in", className="segments", role="group", **label)


def _own_first() -> list[str]:
    return sorted(languages(), key=lambda code: code != language())
