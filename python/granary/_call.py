"""One call of a command: its keywords as the library's options, its progress, its warnings and Ctrl-C."""

import difflib
import functools
import keyword
import os
import threading
import warnings
from collections.abc import Iterable, Mapping
from concurrent.futures import Future, wait
from typing import Any

from granary import _native
from granary._tables import as_table
from granary._toml import toml_value
from granary.errors import GranaryWarning, InputError
from granary.result import Result
from granary.study import Study

# Shorter calls show no progress bar.
SECONDS_BEFORE_BAR = 1.0
SECONDS_BETWEEN_LOOKS = 0.1


def python_name(member: str) -> str:
    return member + "_" if keyword.iskeyword(member) else member


@functools.cache
def options_of(command: str) -> dict[str, tuple[str, bool, str]]:
    """Each keyword's kind, whether it takes several values, and its help."""
    return {python_name(name): (kind, is_list, text) for name, kind, is_list, text in _native.options_of(command)}


def describe_keywords(command: str) -> str:
    lines = [f"{name}: {text}" for name, (_, _, text) in options_of(command).items()]
    return "\n".join(["Arguments:", *(f"    {line}" for line in [*lines, "progress: False shows no progress bar"])])


def call(command: str, keywords: Mapping[str, Any]) -> Any:
    """The library works on a thread of its own, so that this one stays free to show progress and to hear Ctrl-C."""
    given = {name: value for name, value in keywords.items() if value is not None and name != "progress"}
    values = {name.removesuffix("_"): _words(command, name, value) for name, value in given.items()}
    as_written = f"granary.{command.replace(' ', '_')}({', '.join(_shown(*pair) for pair in given.items())})"
    channel = _native.Channel()
    outcome: Future[Any] = Future()

    def work() -> None:
        try:
            outcome.set_result(_native.call(command, values, channel, as_written))
        except TypeError:
            outcome.set_exception(InputError("a name or path is not valid Unicode"))
        except Exception as error:
            outcome.set_exception(error)

    worker = threading.Thread(target=work, name="granary")
    worker.start()
    try:
        if not wait([outcome], SECONDS_BEFORE_BAR).done and keywords.get("progress", True):
            _show_progress(channel, outcome)
        while not wait([outcome], SECONDS_BETWEEN_LOOKS).done:
            pass
    finally:
        channel.stop()
        worker.join()
    for text in channel.take_warnings():
        warnings.warn(text, GranaryWarning, stacklevel=3)
    return outcome.result()


def _show_progress(channel: _native.Channel, outcome: Future[Any]) -> None:
    with warnings.catch_warnings(action="ignore"):  # tqdm would advise installing notebook widgets.
        from tqdm.auto import tqdm

    with tqdm(total=100, leave=False, bar_format="{l_bar}{bar}| {elapsed}") as bar:
        while not wait([outcome], SECONDS_BETWEEN_LOOKS).done:
            what, done, total = channel.step()
            bar.n = min(100 * done / total, 100) if total > 0 else 0
            bar.set_description(what)


def _shown(name: str, value: Any) -> str:
    """For the record of the call. Anything large is shown by its type alone."""
    if isinstance(value, os.PathLike):
        value = os.fspath(value)
    plain = isinstance(value, str | int | float | list | tuple | dict) and len(repr(value)) < 300
    return f"{name}={ascii(value)}" if plain else f"{name}=<{type(value).__name__}>"


def _words(command: str, name: str, value: Any) -> list[Any]:
    options = options_of(command)
    if name not in options:
        nearest = difflib.get_close_matches(name, options, 1, 0)
        raise TypeError(f"'{name}' is not a keyword of {command}" + "".join(f"; the nearest is '{n}'" for n in nearest))
    kind, is_list, _ = options[name]
    if kind == "flag":
        if value not in (True, False):
            raise InputError(f"{name}: must be True or False, not {value!r}")
        return ["true"] if value else []
    if kind == "table":
        if is_list and isinstance(value, list | tuple):
            return [as_table(f"{name}[{i}]", table) for i, table in enumerate(value)]
        return [as_table(name, value)]
    if isinstance(value, Study | Result):
        return [value._as_option()]
    if isinstance(value, Mapping):
        return [_assignment(name, key, item) for key, item in value.items()]
    return [_word(item) for item in value] if is_list and _is_several(value) else [_word(value)]


def _is_several(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes) and getattr(value, "ndim", 1) > 0


def _word(value: Any) -> str:
    if _is_several(value):
        return ",".join(_word(item) for item in value)
    if isinstance(value, os.PathLike | bytes):
        return os.fsdecode(value)
    return value if isinstance(value, str) else toml_value(value)


def _assignment(name: str, key: Any, value: Any) -> str:
    """An item of a dict, in the form that its flag takes."""
    if name == "scenario" and isinstance(value, Mapping):
        return f"{key}:" + ";".join(_assignment("set", *change) for change in value.items())
    return f"{key}={toml_value(value) if name == 'set' else _word(value)}"
