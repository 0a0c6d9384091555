"""The settings drawer. Changed values travel in the scenario, so links and files keep them."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Dash, Input, Output, State, ctx, html, no_update

from dashboard.components.widgets import attributes, box, button, error_notice
from dashboard.pages.desk.case import read_scenario_text
from dashboard.pages.desk.faults import desk_callback
from dashboard.pages.desk.setting_fields import FIELDS, Field
from dashboard.server.datasets import get_dataset
from engine.errors import InputError
from engine.formats import percent, separators
from engine.i18n import joined, listing, mark, retold, tr
from engine.parameters import Parameters


def register(app: Dash) -> None:
    @desk_callback(
        app,
        Output("desk-settings", "children"),
        Output("desk-settings-drawer", "opened"),
        Input("desk-open-settings", "n_clicks"),
        State("desk-scenario", "data"),
    )
    def open_settings(_clicks: int, text: str | None, dataset_id: str | None) -> tuple[Any, bool]:
        current = defaults = get_dataset(dataset_id).parameters
        with suppress(InputError):  # the desk already says what is wrong with the scenario
            current = defaults.updated(read_scenario_text(text).parameters) if text else defaults
        return settings_form(current, defaults), True

    @desk_callback(
        app,
        Output("desk-edit", "data", allow_duplicate=True),
        Output("desk-settings-drawer", "opened", allow_duplicate=True),
        Output("desk-settings-faults", "children"),
        Input("desk-settings-apply", "n_clicks"),
        Input("desk-settings-defaults", "n_clicks"),
        State({"setting": ALL}, "value"),
        State({"switch": ALL}, "checked"),
        State({"step": ALL}, "value"),
    )
    def apply_settings(
        apply: int, restore: int, _numbers: Any, _switches: Any, steps: list[Any], dataset_id: str | None
    ) -> Any:
        if not apply and not restore:
            return no_update
        if ctx.triggered_id == "desk-settings-defaults":
            return {"parameters": {}}, False, None
        entered = {next(iter(s["id"].values())): s.get("value") for s in (*ctx.states_list[0], *ctx.states_list[1])}
        try:
            return {"parameters": changed_parameters(get_dataset(dataset_id).parameters, entered, steps)}, False, None
        except InputError as error:
            return no_update, no_update, error_notice(error)


def changed_parameters(defaults: Parameters, entered: Mapping[str, Any], steps: Sequence[Any]) -> dict[str, Any]:
    """The form's values that differ from the defaults. `steps` alternates percentages and factors."""
    values, faults = {}, []
    pairs = [pair for pair in zip(steps[::2], steps[1::2], strict=True) if any(part not in ("", None) for part in pair)]
    for name, field in FIELDS.items():
        try:
            if field.kind == "steps":
                value: Any = [[round(float(share) / 100, 8), float(factor)] for share, factor in pairs]
            elif field.kind == "switch":
                value = bool(entered[name])
            else:
                value = (
                    None if field.placeholder and entered[name] in ("", None) else field.stored(float(entered[name]))
                )
            values[name] = defaults.updated({name: value}).model_dump(mode="json")[name]
        except (InputError, TypeError, ValueError):
            faults.append(f"{tr(field.label)}: {_allowed(name, field)}")
    if faults:
        raise InputError(tr("These settings cannot be used:"), faults)
    usual = defaults.model_dump(mode="json")
    return {name: value for name, value in values.items() if value != usual[name]}


def _allowed(name: str, field: Field) -> str:
    if field.kind == "steps":
        return tr("fill in both numbers of a step, and let them rise from one step to the next.")
    words = {"gt": mark("above {n}"), "ge": mark("at least {n}"), "le": mark("at most {n}")}
    rules = Parameters.model_fields[name].metadata
    bounds = listing(
        tr(word, n=field.shown(getattr(r, op))) for r in rules for op, word in words.items() if hasattr(r, op)
    )
    if field.kind == "number":
        return tr("enter a whole number, {bounds}.", bounds=bounds)
    return tr("enter a number, {bounds}.", bounds=bounds)


def settings_form(current: Parameters, defaults: Parameters) -> html.Div:
    parts: list[Any] = []
    for section, fields in groupby(FIELDS.items(), key=lambda item: item[1].section):
        parts.append(html.H3(tr(section), className="eyebrow"))
        parts += [_row(name, field, getattr(current, name), getattr(defaults, name)) for name, field in fields]
    buttons = [
        button(tr("Return to defaults"), "restore", id="desk-settings-defaults"),
        button(tr("Apply"), kind="primary", id="desk-settings-apply"),
    ]
    return box([*parts, box([box(id="desk-settings-faults"), box(buttons, "buttons")], "footer")], "settings")


def _number(component_id: dict[str, Any], label: str, value: Any, unit: str, placeholder: str = "") -> Any:
    return dmc.NumberInput(
        id=component_id,
        value="" if value is None else value,
        decimalSeparator=separators()[0],
        allowedDecimalSeparators=[".", separators()[0]],
        size="xs",
        w=104,
        rightSection=html.Span(unit, className="muted"),
        rightSectionWidth=34,
        placeholder=placeholder,
        **attributes(aria_label=label),
    )


def _row(name: str, field: Field, value: Any, default: Any) -> html.Div:
    control: Any
    label, usual = tr(field.label), field.in_words(default)
    if field.kind == "steps":
        usual = ", ".join(
            tr("{factor} beyond {share}", factor=factor, share=percent(share)) for share, factor in default
        )
        usual = usual or tr("none")
        control = html.Div([_step(i, *step) for i, step in enumerate([*value, (None, None)])], className="steps")
    elif field.kind == "switch":
        control = dmc.Switch(id={"switch": name}, checked=value, **attributes(aria_label=label))
    else:
        control = _number({"setting": name}, label, field.shown(value), field.unit, retold(field.placeholder))
    hint = joined(tr(field.help), tr("Default: {value}.", value=usual))
    words = html.Div([html.B(label), html.Div(hint, className="muted")])
    return html.Div([words, control], className="setting")


def _step(index: int, share: float | None, factor: float | None) -> html.Div:
    shown = None if share is None else round(100 * share, 6)
    return html.Div(
        [
            tr("Beyond"),
            _number(
                {"step": 2 * index}, tr("Crowding step {index}: share of seats", index=index + 1), shown, "%", tr("add")
            ),
            tr("costs"),
            _number(
                {"step": 2 * index + 1}, tr("Crowding step {index}: extra minutes", index=index + 1), factor, "min"
            ),
        ]
    )
