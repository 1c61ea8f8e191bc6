"""What a command found."""

import html
import json
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from granary import _native
from granary.errors import InputError

if TYPE_CHECKING:
    import pandas
    import xarray


# By kind of result: the group and the dimensions of its main table, where that does not lie in the root.
_MAIN_TABLES = {"ruin": ("ruin", ("premium", "capital"))}


class Result:
    """The whole result of any command, as it would be stored in HDF5. In a notebook it shows its report.

    >>> result = granary.run("study.toml", paths=10_000)
    >>> result.summary["models"][0]["survival"]
    >>> result.to_xarray().survival.sel(year=30)
    """

    def __init__(self, root: _native.Group) -> None:
        self._root = root

    @property
    def summary(self) -> dict[str, Any]:
        """What the command prints with --json."""
        summary: dict[str, Any] = json.loads(_native.summary_json(self._root))
        return summary

    @property
    def attrs(self) -> dict[str, Any]:
        """The root's attributes, such as `kind`, `digest` and `study`."""
        return self._root.attributes()

    @property
    def groups(self) -> list[str]:
        """The path of every group below the root, for to_xarray() and to_pandas()."""
        return _paths_below(self._root)

    def to_xarray(self, group: str = "") -> "xarray.Dataset":
        """The root's arrays, or those of a group such as "treaties". Each has its `units` and `long_name`."""
        import numpy
        import xarray

        found = self._group(group)
        arrays = [found.array(name) for name in found.array_names()]
        values = {array.name: numpy.asarray(array.values) for array in arrays}
        variables = {
            array.name: (
                array.dimensions,
                values[array.name].reshape([len(values[dimension]) for dimension in array.dimensions]),
                {key: text for key, text in (("long_name", array.description), ("units", array.units)) if text},
            )
            for array in arrays
        }
        return xarray.Dataset(variables, attrs=found.attributes())

    def to_pandas(self, group: str = "", dimensions: str | Sequence[str] | None = None) -> "pandas.DataFrame":
        """A group's arrays over some dimensions, as columns. `frame.attrs["units"]` has their units.

        By default it is the main table: designs for an assessment, models for a run, and premiums by capitals for
        ruin. A group that is named gives its first table of the fewest dimensions.

        >>> result.to_pandas("members")
        >>> result.to_pandas(dimensions=["model", "year"])
        """
        if not group and self.attrs["kind"] in _MAIN_TABLES:
            group, main_dimensions = _MAIN_TABLES[self.attrs["kind"]]
            dimensions = main_dimensions if dimensions is None else dimensions
        dataset = self.to_xarray(group)
        shapes = list(dict.fromkeys(array.dims for array in dataset.data_vars.values()))
        if not shapes:
            raise InputError(f"the group '{group}' has no arrays; the groups are {', '.join(self.groups)}")
        if dimensions is None:
            wanted = min(shapes, key=len)
        else:
            wanted = (dimensions,) if isinstance(dimensions, str) else tuple(dimensions)
        names = [name for name, array in dataset.data_vars.items() if set(array.dims) == set(wanted)]
        if not names:
            raise InputError(f"no array lies over {wanted}; the dimensions in use are {shapes}")
        frame = dataset[names].to_dataframe(list(wanted))
        frame.attrs["units"] = {name: dataset[name].attrs.get("units", "") for name in names}
        return frame

    def to_html(self) -> str:
        """The report: one self-contained page."""
        return _native.report_page(self._root)

    def to_csv(self, *only: str) -> str:
        """One value a row, as `granary export` writes: of every array, or of the named arrays and groups."""
        return _native.export_csv(self._root, only)

    def save(self, file: str | os.PathLike[str]) -> None:
        """Writes HDF5, which granary.open() and the program both read."""
        _native.save_result(self._root, file)

    def __str__(self) -> str:
        return _native.summary_text(self._root)

    def __repr__(self) -> str:
        return f"<granary.Result of {self.attrs['kind']}>\n{self}"

    def _repr_html_(self) -> str:
        # A frame keeps the page's style out of the notebook. It may run no script.
        style = "width:100%;height:720px;border:1px solid #d3d9df;background:#fff"
        page = html.escape(self.to_html().replace("<head>", '<head><base href="about:srcdoc">', 1))
        return f'<iframe sandbox style="{style}" srcdoc="{page}"></iframe>'

    def _as_option(self) -> _native.Group:
        return self._root

    def _group(self, path: str) -> _native.Group:
        group = self._root
        for name in filter(None, path.split("/")):
            if name not in group.group_names():
                raise InputError(f"the result has no group '{path}'; it has {', '.join(self.groups)}")
            group = group.group(name)
        return group


def _paths_below(group: _native.Group) -> list[str]:
    paths = []
    for name in group.group_names():
        paths += [name, *(f"{name}/{inner}" for inner in _paths_below(group.group(name)))]
    return paths
