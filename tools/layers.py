"""Checks which folders include which. ./dev lint runs it."""

import graphlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath
from typing import NamedTuple

# A layer may include itself and those before it. Kernels stand apart: they may not include the public headers either.
LAYERS = [
    "include/granary",
    "kernels",
    *(f"host/{name}" for name in ("base", "engine", "models", "pool", "analyses", "report", "api", "cli")),
]


class Include(NamedTuple):
    source: PurePosixPath
    line: int
    header: PurePosixPath

    def __str__(self) -> str:
        return f"{self.source}:{self.line} includes {self.header}"


def sources(root: Path) -> list[PurePosixPath]:
    files = (file for folder in ("include", "kernels", "host") for file in (root / folder).rglob("*"))
    return sorted(PurePosixPath(file.relative_to(root)) for file in files if file.suffix in (".cpp", ".hpp", ".cu"))


def includes_of(root: Path, source: PurePosixPath) -> Iterator[Include]:
    """The project's own headers, however they are spelled, by their paths from the root."""
    for number, line in enumerate((root / source).read_text().splitlines(), start=1):
        if match := re.match(r'\s*#\s*include\s*["<](.+?)[">]', line):
            places = [(folder / match[1]).resolve() for folder in (root / source.parent, root, root / "include")]
            header = next((place for place in places if place.is_file() and place.is_relative_to(root)), None)
            if header:
                yield Include(source, number, PurePosixPath(header.relative_to(root)))


def layer_of(file: PurePosixPath) -> str | None:
    return next((layer for layer in LAYERS if file.is_relative_to(layer)), None)


def may_include(layer: str, other: str | None) -> bool:
    return other == layer if layer == "kernels" else other in LAYERS[: LAYERS.index(layer) + 1]


def ring_among(includes: list[Include]) -> list[Include]:
    """The includes that lead from some folder back to itself through others, if there is such a ring."""
    steps = {(each.source.parent, each.header.parent): each for each in includes}
    folders: graphlib.TopologicalSorter[PurePosixPath] = graphlib.TopologicalSorter()
    for start, end in steps:
        if start != end:
            folders.add(end, start)
    try:
        folders.prepare()
    except graphlib.CycleError as error:
        ring = error.args[1]
        return [steps[step] for step in zip(ring, ring[1:], strict=False)]
    return []


def faults(root: Path) -> list[str]:
    found = []
    within: dict[str, list[Include]] = {layer: [] for layer in LAYERS}
    for source in sources(root):
        layer = layer_of(source)
        if layer is None:
            found.append(f"{source} lies in no layer; the layers are {', '.join(LAYERS)}")
            continue
        for include in includes_of(root, source):
            if not may_include(layer, layer_of(include.header)):
                found.append(f"{include}, which {layer} may not use")
            elif layer_of(include.header) == layer:
                within[layer].append(include)
    for layer, includes in within.items():
        if ring := ring_among(includes):
            found.append(f"folders of {layer} include each other in a ring: {'; '.join(map(str, ring))}")
    return found


if __name__ == "__main__":
    tree = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1]
    sys.exit("\n".join(faults(tree.resolve())) or 0)
