"""Writes python/granary/keywords.py from the library's table of options. `./dev format` runs it."""

import inspect
import sys
from pathlib import Path

HEAD = '''"""The types of each function's keywords. tools/python_keywords.py writes them from the library's options."""

import os
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

from granary.result import Result

Path = str | os.PathLike[str]
Table = Any  # A path, a DataFrame, a Series, an array, or a dict of columns.
'''

# By kind of option: the type of one value, and that of an option which takes several.
TYPES = {
    "flag": ("bool", ""),
    "count": ("int", ""),
    "number": ("float", "float | Sequence[float]"),
    "text": ("str | Sequence[Any]", "str | Sequence[str] | Mapping[str, Any]"),
    "path": ("Path", "Sequence[Path]"),
    "table": ("Table", "Table | Sequence[Table]"),
    "result": ("Path | Result", ""),
}


def keywords_module() -> str:
    from granary import commands
    from granary._call import options_of

    functions = {
        name.replace("_", " "): inspect.signature(function).parameters
        for name, function in vars(commands).items()
        if inspect.isfunction(function) and not name.startswith("_") and "options" in function.__annotations__
    }
    text = HEAD + "COMMANDS = (\n" + "".join(f'    "{command}",\n' for command in functions) + ")\n"
    for command, own in functions.items():
        text += f"\n\nclass {command.title().replace(' ', '')}(TypedDict, total=False):\n"
        for name, (kind, is_list, _) in options_of(command).items():
            if name not in own:
                text += f"    {name}: {TYPES[kind][is_list]}\n"
        text += "    progress: bool\n"
    return text


if __name__ == "__main__":
    sys.path.insert(0, sys.argv[1])  # The build's folder of Python packages.
    (Path(__file__).parents[1] / "python/granary/keywords.py").write_text(keywords_module())
