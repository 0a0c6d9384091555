"""What a program sees of Turnout, as plain values. The fixtures hold what these functions gave for the release."""

import inspect
from pathlib import Path

FIXTURES = Path(__file__).parent / "fixtures"
_JSON_TYPES = {bool: "boolean", int: "number", float: "number", str: "text", dict: "object", list: "list"}


def json_fields(value, path=""):
    """Such as "methods.greedy.routes[].size: number". A null says nothing of the type, so it gives only the name."""
    found = {path} if value is None else {path, f"{path}: {_JSON_TYPES[type(value)]}"}
    if isinstance(value, dict):
        found.update(*(json_fields(part, f"{path}.{name}".lstrip(".")) for name, part in value.items()))
    elif isinstance(value, list):
        found.update(*(json_fields(part, f"{path}[]") for part in value))
    return found


def command_line(command):
    """Each argument, by position, and each flag of a command."""
    arguments = [p for p in command.params if p.param_type_name == "argument"]
    named = {f"argument {n}": p for n, p in enumerate(arguments, 1)}
    named |= {flag: p for p in command.params if p not in arguments for flag in p.opts}
    return {
        name: {"required": p.required, "default": p.default, "repeats": p.multiple}
        | {"switch": getattr(p, "is_flag", False)}
        for name, p in named.items()
    }


def signature(function):
    """Each parameter's position (None if it goes only by name) and default."""
    return {
        name: {"position": None if p.kind is p.KEYWORD_ONLY else n}
        | ({} if p.default is p.empty else {"default": repr(p.default)})
        for n, (name, p) in enumerate(inspect.signature(function).parameters.items())
    }
