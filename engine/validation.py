"""Immutable, validated values whose errors read like ours."""

from difflib import get_close_matches
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError

from engine.errors import InputError


class Value(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    @classmethod
    def parse(cls, data: Any, source: str, context: Any = None) -> Self:
        """Validate outside data, reporting every fault at once as an InputError that names `source`."""
        try:
            return cls.model_validate(data, context=context)
        except ValidationError as error:
            raise InputError(f"{source} cannot be used:", [cls._explain(e) for e in error.errors()]) from None

    @classmethod
    def _explain(cls, error: Any) -> str:
        path = error["loc"]
        place = ", ".join(f"entry {part + 1}" if isinstance(part, int) else part for part in path) or "the content"
        if error["type"] == "missing":
            return f"{place}: is missing. Add it."
        if error["type"] == "extra_forbidden":
            if len(path) > 1:
                return f"{place}: unknown name. Correct or remove it."
            near = get_close_matches(str(path[0]), cls.model_fields, n=1)
            remedy = f"Did you mean {near[0]}?" if near else f"Use one of: {', '.join(cls.model_fields)}."
            return f"{place}: unknown name. {remedy}"
        return f"{place} = {error['input']!r:.80}: {error['msg'].removeprefix('Value error, ').rstrip('.')}."
