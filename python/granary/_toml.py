"""Dataclasses to TOML, and back."""

import json
import math
import numbers
import os
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from typing import Any, get_args, get_type_hints

from granary.errors import InputError


def toml_value(value: Any) -> str:
    """Any plain value as TOML, on one line."""
    if hasattr(value, "to_numpy"):
        value = value.to_numpy()
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, bool | str | os.PathLike):
        return json.dumps(os.fspath(value) if isinstance(value, os.PathLike) else value, ensure_ascii=False)
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, numbers.Real):
        return "nan" if math.isnan(value) else repr(float(value))
    if is_dataclass(value):
        value = _keys_of(value)
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{toml_value(str(key))} = {toml_value(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple | range):
        return "[" + ", ".join(toml_value(item) for item in value) + "]"
    raise InputError(f"a value of type {type(value).__name__} has no place in a study or an option")


def _keys_of(table: Any) -> dict[str, Any]:
    keys = {each.name: getattr(table, each.name) for each in fields(table)}
    keys |= keys.pop("parameters", {})
    return {
        key: value for key, value in keys.items() if value is not None and not (isinstance(value, list) and not value)
    }


def lines_of(table: Any, header: str, member: str) -> list[tuple[str, str]]:
    """Lines of TOML, each with the member that it comes from, for the messages."""
    own, below = [], []
    for key, value in _keys_of(table).items():
        if is_dataclass(value):
            below += [(f"[{header}{key}]", f"{member}.{key}"), *lines_of(value, f"{header}{key}.", f"{member}.{key}")]
        elif isinstance(value, list | tuple) and value and all(is_dataclass(item) for item in value):
            for i, item in enumerate(value):
                place = f"{member}.{key}[{i}]"
                below += [(f"[[{header}{key}]]", place), *lines_of(item, f"{header}{key}.", place)]
        else:
            own.append((f"{toml_value(key)} = {toml_value(value)}", member))
    return own + below


def from_table(kind: Any, table: Any) -> Any:
    """`kind` is a dataclass, or an annotation that holds one."""
    classes = _classes_in(kind)
    if not classes or not isinstance(table, dict | list):
        return table
    if isinstance(table, list):
        return [from_table(kind, item) for item in table]
    hints = get_type_hints(classes[0])
    keys = {key: from_table(hints[key], value) for key, value in table.items() if key in hints}
    if others := {key: value for key, value in table.items() if key not in hints}:
        keys["parameters"] = others
    return classes[0](**keys)


def _classes_in(kind: Any) -> list[Any]:
    return [kind] if is_dataclass(kind) else [found for inner in get_args(kind) for found in _classes_in(inner)]
