"""Tables in memory, as the library takes them. pandas is loaded only when one is given."""

import os
from collections.abc import Mapping
from typing import Any

from granary import _native
from granary.errors import InputError


def as_table(name: str, value: Any) -> str | _native.Table:
    """A path stays a path, unless it is of a Parquet file. `name` stands for the table in messages."""
    if isinstance(value, str | os.PathLike):
        path = os.fspath(value)
        return _from_frame(path, _read_parquet(path)) if path.lower().endswith((".parquet", ".pq")) else path
    return _from_frame(name, _as_frame(name, value))


def _read_parquet(path: str) -> Any:
    import pandas

    try:
        return pandas.read_parquet(path)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read as Parquet: {error}") from error


def _as_frame(name: str, value: Any) -> Any:
    import numpy
    import pandas

    if isinstance(value, pandas.DataFrame):
        return value
    if isinstance(value, pandas.Series):
        return value.to_frame("value" if value.name is None else value.name)
    try:
        if hasattr(value, "to_pandas"):  # Arrow, Polars and xarray.
            return _as_frame(name, value.to_pandas())
        if isinstance(value, Mapping) or getattr(getattr(value, "dtype", None), "names", None):
            return pandas.DataFrame(value)
        array = numpy.ma.filled(numpy.ma.asarray(value, dtype=float), numpy.nan)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name}: is not a table: {error}") from error
    if array.ndim not in (1, 2):
        raise InputError(f"{name}: an array must have one or two dimensions, not {array.ndim}")
    headers = ["value"] if array.ndim == 1 else [f"column_{i + 1}" for i in range(array.shape[1])]
    return pandas.DataFrame(array, columns=headers)


def _from_frame(name: str, frame: Any) -> _native.Table:
    """An index that has a name, or holds more than row numbers, comes first among the columns."""
    import pandas

    index = frame.index
    if any(level is not None for level in index.names) or not pandas.api.types.is_integer_dtype(index):
        levels = [i for i, level in enumerate(index.names) if level is None or level not in frame.columns]
        frame = frame.reset_index(level=levels, allow_duplicates=True)
    try:
        return _native.Table.of(name, [(_header(label), _values(column)) for label, column in frame.items()])
    except TypeError as error:
        raise InputError(f"{name}: holds text that is not valid Unicode") from error


def _header(label: Any) -> str:
    return " ".join(str(part) for part in label).strip() if isinstance(label, tuple) else str(label)


def _values(column: Any) -> Any:
    """Real numbers stay numbers. Anything else is text, which the library reads as it would a file's."""
    import numpy
    import pandas

    types = pandas.api.types
    if types.is_float_dtype(column) or types.is_integer_dtype(column):
        return numpy.ascontiguousarray(column.to_numpy(dtype=float, na_value=numpy.nan))
    if types.is_datetime64_any_dtype(column):
        column = column.dt.strftime("%Y-%m-%d")
    cells = zip(column.tolist(), column.isna().tolist(), strict=True)
    return ["" if missing else str(cell) for cell, missing in cells]
