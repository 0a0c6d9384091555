"""Scenario files: JSON, however an editor saved it."""

import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

from engine.errors import InputError
from engine.i18n import joined, mark, tr
from engine.importing.tables.values import date_reader, read_time
from engine.scenario.actions import Scenario
from engine.scenario.fields import Spellings, ThreeZeros

FORMAT = 2
LARGEST_BYTES = 5_000_000
LARGEST_SHIFT_BYTES = 50_000_000  # the records of a whole day
MOST_DIGITS = 30
AS_IN_TABLES = Spellings(lambda text: date_reader([text])(text), read_time)
_HALF_CHARACTER = re.compile(r"[\ud800-\udfff]")
EXAMPLE = '{"format": 1, "known_at": "07:30", "cancel": [{"trip_id": "ICE 571"}]}'


def read_scenario(path: str | Path) -> Scenario:
    try:
        with Path(path).open("rb") as file:
            return parse_scenario(file.read(LARGEST_SHIFT_BYTES + 1), Path(path).name)
    except OSError as error:
        raise InputError(
            tr("The scenario file {path} cannot be read: {reason}. Check the path.", path=path, reason=error.strerror)
        ) from None


def parse_scenario(content: bytes | str, name: str = "") -> Scenario:
    name = name or tr("The scenario")
    is_shift = '"earlier"' in content if isinstance(content, str) else b'"earlier"' in content
    if len(content) > (largest := LARGEST_SHIFT_BYTES if is_shift else LARGEST_BYTES):
        raise InputError(
            tr(
                "{name} is larger than {most} MB, so it is no scenario. Choose a .json file.",
                name=name,
                most=largest // 10**6,
            )
        )
    return Scenario.parse(stored_fields(content, name, mark("scenario"), EXAMPLE, FORMAT), name, AS_IN_TABLES)


def stored_fields(content: bytes | str, name: str, noun: str, example: str, newest_format: int) -> dict[str, Any]:
    """The JSON object of a file that holds a `noun`, in a format that this version reads."""
    try:
        data = json.loads(
            content,
            object_pairs_hook=lambda pairs: _checked(pairs, name),
            parse_int=lambda digits: _whole(digits, name),
            parse_float=lambda digits: ThreeZeros(digits) if digits.endswith(".000") else float(digits),
        )
    except UnicodeDecodeError:
        raise InputError(tr("{name} is not in UTF-8 or UTF-16. Save it as UTF-8.", name=name)) from None
    except json.JSONDecodeError as error:
        fault = tr(
            "{name} is not valid JSON: {fault} at line {line}, column {column}.",
            name=name,
            fault=error.msg,
            line=str(error.lineno),
            column=str(error.colno),
        )
        raise InputError(joined(fault, tr("A {noun} looks like {example}", noun=tr(noun), example=example))) from None
    except (RecursionError, ValueError):
        data = None
    if not isinstance(data, dict):
        raise InputError(
            tr("{name} holds no {noun}. One looks like {example}", name=name, noun=tr(noun), example=example)
        )
    if type(data.get("format")) is int and data["format"] > newest_format:
        raise InputError(
            tr(
                "{name} has format {format}, from a newer Turnout. Upgrade to open it.",
                name=name,
                format=data["format"],
            )
        )
    return data


def _whole(digits: str, name: str) -> int:
    if len(digits) > MOST_DIGITS:
        raise InputError(
            tr("{file} has a number of {n} digits, {start}… Correct it.", file=name, n=len(digits), start=digits[:12])
        )
    return int(digits)


def _checked(pairs: list[tuple[str, Any]], name: str) -> dict[str, Any]:
    for key, count in Counter(key for key, _ in pairs).items():
        if count > 1:
            raise InputError(
                tr(
                    '{name} gives "{key}" {count} times in one place. Merge them into one.',
                    name=name,
                    key=key,
                    count=count,
                )
            )
    for key, value in pairs:
        if _HALF_CHARACTER.search(key + value if isinstance(value, str) else key):
            raise InputError(
                tr(
                    '{file} has half a character in "{field}", as when an emoji is cut in two. Remove it.',
                    file=name,
                    field=_HALF_CHARACTER.sub("?", key[:80]),
                )
            )
    return dict(pairs)


def format_scenario(scenario: Scenario) -> str:
    """A shift's closed steps are long and not for editing, so each has one line."""
    fields = scenario.to_dict()
    steps = [json.dumps(step, ensure_ascii=False, separators=(",", ":")) for step in fields.pop("earlier", ())]
    text = json.dumps(fields, indent=2, ensure_ascii=False)
    if steps:
        text = text.removesuffix("\n}") + ',\n  "earlier": [\n    ' + ",\n    ".join(steps) + "\n  ]\n}"
    return text + "\n"
