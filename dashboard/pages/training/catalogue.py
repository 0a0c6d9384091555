"""The list of drills. The browser fills in the trainee's scores."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from dashboard.components.widgets import attributes, box, icon
from dashboard.components.wording import dataset_name
from dashboard.pages.training.parts import GRADES, KINDS, action, address, link, panel, small_print
from dashboard.server.settings import current_settings
from engine.i18n import tr
from engine.importing.drill_file import SAMPLE_EDITION, shipped_drills
from engine.network.dataset import Dataset
from engine.training.drill import Drill
from engine.training.generator import MAKERS


def catalogue(dataset: Dataset) -> html.Div:
    text = tr(
        "Each drill is a decision from a dispatcher's day. Make it, then see what it cost the passengers and "
        "what would have been better. 100 points can always be reached."
    )
    introduction = [html.H2(tr("Can you beat the optimiser?"), tabIndex=-1), html.P(text, className="muted")]
    learn = [link(tr("How it works"), "info-circle", view="how"), action(tr("Tour of the desk"), "tour", "player-play")]
    grades = [
        box([html.H3(tr(name), className="eyebrow"), *cards])
        for grade, name in GRADES.items()
        if (cards := [_card(key, drill) for key, drill in shipped_drills().items() if drill.grade == grade])
    ]
    course = box(grades, "course", **attributes(data_edition=SAMPLE_EDITION))
    note = small_print(tr("The course runs on the sample, whose demand is modelled."))
    hero = box([box(introduction), box([*_joining(), *learn], "buttons")], "hero")
    return box([hero, course, note, box([_generator(dataset), _own(), _progress()], "extras")])


def _joining() -> list[Any]:
    if current_settings().demo:
        return []
    label = attributes(aria_label=tr("Class code"))
    code = dmc.TextInput(id="training-code", placeholder=tr("Class code"), size="xs", w=104, **label)
    return [code, action(tr("Join a class"), "findClass", "people")]


def _card(key: str, drill: Drill) -> html.A:
    kind, symbol = KINDS[drill.kind]
    parts = [
        box(icon(symbol), "symbol"),
        box([html.B(tr(drill.title)), html.Span(tr(kind), className="muted")], "words"),
        html.Span(className="best number", **attributes(data_best=key)),
    ]
    return html.A(parts, href=address(drill=key), className="drill-card")


def _generator(dataset: Dataset) -> html.Section:
    kinds: Any = [{"value": kind, "label": tr(KINDS[kind][0])} for kind in MAKERS]
    fields = [
        dmc.Select(id="training-kind", label=tr("Kind"), data=kinds, value="reroute", allowDeselect=False, size="xs"),
        dmc.TextInput(id="training-seed", label=tr("Number"), placeholder=tr("any"), size="xs", w=76),
        action(tr("Start"), "generate", kind="primary"),
    ]
    text = tr("Made from {dataset}. The same number gives the same drill.", dataset=dataset_name(dataset.name))
    return panel(tr("A new drill"), html.P(text, className="muted"), box(fields, "buttons"))


def _own() -> html.Section:
    text = tr("Build a scenario on the desk and press “Make a drill”. Hand it out as a link or a file.")
    opening = action(tr("Open a drill"), "load", "upload")
    return panel(tr("Your own"), html.P(text, className="muted"), box(opening, "buttons"))


def _progress() -> html.Section:
    buttons = [action(tr("Export"), "exportProgress", "download"), action(tr("Import"), "importProgress", "upload")]
    return panel(tr("Your progress"), html.P(id="training-summary", className="muted"), box(buttons, "buttons"))
