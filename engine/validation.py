"""Immutable, validated values whose errors read like ours."""

from difflib import get_close_matches
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from engine.errors import InputError
from engine.i18n import SOURCE_LANGUAGE, Text, joined, language, mark, retold, tr

# For translators: pydantic's faults, by their type or its first word.
_FAULTS = {
    "greater_than": mark("Input should be greater than {gt}"),
    "greater_than_equal": mark("Input should be greater than or equal to {ge}"),
    "less_than": mark("Input should be less than {lt}"),
    "less_than_equal": mark("Input should be less than or equal to {le}"),
    "too_long": mark("Input should have at most {max_length} entries"),
    "too_short": mark("Input should have at least {min_length} entries"),
    "string_too_long": mark("Input should have at most {max_length} characters"),
    "string_too_short": mark("Input should have at least {min_length} characters"),
    "literal_error": mark("Input should be one of {expected}"),
    "string_type": mark("Input should be text"),
    "int": mark("Input should be a whole number"),
    "bool": mark("Input should be true or false"),
    "date": mark("Input should be a date, as YYYY-MM-DD"),
    **dict.fromkeys(("float", "finite"), mark("Input should be a number")),
    **dict.fromkeys(("list", "tuple"), mark("Input should be a list")),
    **dict.fromkeys(("dict", "model"), mark("Input should be an object with named entries")),
}


class Value(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def parse(cls, data: Any, source: str, context: Any = None) -> Self:
        """Validate outside data, reporting every fault at once as an InputError that names `source`."""
        try:
            return cls.model_validate(data, context=context)
        except ValidationError as error:
            raise InputError(
                tr("{source} cannot be used:", source=retold(source)), [cls._explain(e) for e in error.errors()]
            ) from None

    @classmethod
    def _explain(cls, error: Any) -> str:
        path = error["loc"]
        parts = [tr("entry {number}", number=str(part + 1)) if isinstance(part, int) else part for part in path]
        place = joined(*parts, by=", ") or tr("the content")
        if error["type"] == "missing":
            return tr("{place}: is missing. Add it.", place=place)
        if error["type"] == "extra_forbidden":
            if len(path) > 1:
                remedy = tr("Correct or remove it.")
            elif near := get_close_matches(str(path[0]), cls.model_fields, n=1):
                remedy = tr("Did you mean {names}?", names=near[0])
            else:
                remedy = tr("Use one of: {names}.", names=", ".join(cls.model_fields))
            return joined(tr("{place}: unknown name.", place=place), remedy)
        return joined(joined(place, f"{error['input']!r:.80}", by=" = "), Text(_closed, _fault(error)), by=": ")


def _fault(error: Any) -> str:
    kind, context = error["type"], error.get("ctx", {})
    if kind == "value_error":
        return str(context["error"])
    return Text(_pydantic_fault, error["msg"], kind, {name: str(value) for name, value in context.items()})


def _pydantic_fault(english: str, kind: str, context: dict[str, str]) -> str:
    if language() == SOURCE_LANGUAGE:
        return english
    message = _FAULTS.get(kind) or _FAULTS.get(kind.partition("_")[0])
    return tr(message, **context).replace("' or '", "', '") if message else tr("This value cannot be used. Correct it")


def _closed(fault: str) -> str:
    return retold(fault).rstrip(".") + "."
