"""Measures `granary segregate`: ./dev bench segregation [seeds] [parts] [scip]

seeds   the variance, gap and CPU time at three sizes, for five seeds
parts   what each part of the search adds
scip    CPU time on one thread beside the exact solver SCIP, at the middle size

It takes the US history to 2023 where the shared data are present, and a synthetic one otherwise.
"""

import csv
import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("GRANARY_BUILD", ROOT / "build/release")) / "granary"
SHARED = Path(os.environ.get("GRANARY_SHARED", ROOT.parent / "shared"))
LAST_YEAR = 2023
SEEDS = range(1, 6)
PARTS = {
    "plain GA": "repair,seeding,polish,branching",
    "+ repair": "seeding,polish,branching",
    "+ seeding": "polish,branching",
    "+ local search": "branching",
    "+ branching": "",
}


@dataclass
class Size:
    history: Path
    options: list[str]
    best_known: float | None = None


def segregate(size: Size, *words: object) -> dict[str, Any]:
    """The command's JSON, with the whole process's CPU time as "cpu". It makes one split, with no held-out test."""
    command = [PROGRAM, "segregate", "--history", size.history, "--last-year", LAST_YEAR, *size.options, *words]
    command += ["--holdout", 0, "--device", "cpu", "--threads", 1, "--json"]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run([str(word) for word in command], capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(done.stderr)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return {**json.loads(done.stdout), "cpu": after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime}


def find_sizes(folder: Path) -> list[Size]:
    by_region = ["--unit", "region-crop"]
    states = SHARED / "data/crop/rma_sob_state_crop_1989_2024.csv"
    if states.exists():
        with (SHARED / "reference/segregation.csv").open() as lines:
            known = [float(row["best_known"]) for row in csv.DictReader(lines)]
        counties = SHARED / "data/crop/rma_sob_county_crop_1989_2024.csv.gz"
        largest = Size(counties, [*by_region, "--column", "region=state,county_code"], known[2])
        return [Size(states, [], known[0]), Size(states, by_region, known[1]), largest]
    for regions in (10, 200):
        subprocess.run([PROGRAM, "synthesize", "--regions", str(regions), "-o", folder / f"{regions}.csv"], check=True)
    return [Size(folder / "10.csv", []), Size(folder / "10.csv", by_region), Size(folder / "200.csv", by_region)]


def excess(size: Size, runs: list[dict[str, Any]]) -> float:
    """The worst run's variance above the best known, or above the proven bound, in percent."""
    if size.best_known is None:
        size.best_known = segregate(size)["lower_bound"]
    return float(100 * (max(run["variance"] for run in runs) / size.best_known - 1))


def seeds(sizes: list[Size]) -> None:
    print(
        "| Units | Worst of 5 seeds over best known | Worst proven gap | Gap of the plain relaxation | CPU s, median |"
    )
    for size in sizes:
        runs = [segregate(size, "--seed", seed) for seed in SEEDS]
        relaxed = 100 * (runs[0]["variance"] / runs[0]["relaxed_bound"] - 1)
        print(
            f"| {runs[0]['units']:,} | {excess(size, runs):+.4f}% | {100 * max(run['gap'] for run in runs):.4f}% "
            f"| {relaxed:.3f}% | {np.median([run['cpu'] for run in runs]):.2f} |"
        )


def parts(sizes: list[Size]) -> None:
    print("| Search | Over best known, by size: the worst of 5 seeds, and one seed at the largest |")
    for name, without in PARTS.items():
        cells = []
        for size in sizes:
            chosen = SEEDS[:1] if size is sizes[-1] else SEEDS
            runs = [segregate(size, "--seed", seed, *(["--without", without] if without else [])) for seed in chosen]
            cells.append(f"{excess(size, runs):+.3f}%")
        print(f"| {name} | {' | '.join(cells)} |")


def pose(history: Path) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The weights of the regions' crops, and the matrix A for which the retained variance is |A alpha|^2."""
    with history.open() as lines:
        rows = [row for row in csv.DictReader(lines) if int(row["year"]) <= LAST_YEAR]
    years, year = np.unique([int(row["year"]) for row in rows], return_inverse=True)
    units, unit = np.unique([f"{row.get('state') or row['region']}/{row['crop']}" for row in rows], return_inverse=True)
    liability, indemnity = np.zeros((2, len(years), len(units)))
    np.add.at(liability, (year, unit), [float(row["liability"] or 0) for row in rows])
    np.add.at(indemnity, (year, unit), [float(row["indemnity"] or 0) for row in rows])
    whole = indemnity.sum(1) / liability.sum(1)
    liability, indemnity = liability[:, liability[-1] > 0], indemnity[:, liability[-1] > 0]
    present = liability > 0
    costs = np.where(present, np.clip(indemnity / np.where(present, liability, 1), 0, 1), 0)
    relativity = np.where(present.sum(0) >= 10, costs.sum(0) / (whole @ present), 1)
    costs = np.where(present, costs, np.minimum(1, np.outer(whole, relativity)))
    weights = liability[-1] / liability[-1].sum()
    return weights, (costs - costs.mean(0)) * weights / np.sqrt(len(years) - 1)


def scip(sizes: list[Size]) -> None:
    from pyscipopt import Model, quicksum

    weights, matrix = pose(sizes[1].history)
    scale = 1e3  # SCIP's tolerances are absolute.
    model = Model()
    model.hideOutput()
    model.setParams({"limits/gap": 1e-4, "limits/time": 300, "timing/clocktype": 1})
    kept = [model.addVar(vtype="B") for _ in weights]
    share = quicksum(scale * weight * gene for weight, gene in zip(weights, kept, strict=True))
    model.addCons(share >= 0.495 * scale)
    model.addCons(share <= 0.505 * scale)
    squares = [model.addVar() for _ in matrix]
    for row, square in zip(matrix, squares, strict=True):
        deviation = model.addVar(lb=None)
        model.addCons(deviation == quicksum(scale * entry * gene for entry, gene in zip(row, kept, strict=True)))
        model.addCons(deviation * deviation <= square)
    model.setObjective(quicksum(squares))
    start = time.process_time()
    model.optimize()
    seconds = time.process_time() - start
    variance = float(np.sum((matrix @ np.round([model.getVal(gene) for gene in kept])) ** 2))
    ours = segregate(sizes[1])
    print(f"SCIP {model.version()}: variance {variance:.6e}, gap {100 * model.getGap():.4f}%, {seconds:.1f} s solving")
    print(f"Granary: variance {ours['variance']:.6e}, gap {100 * ours['gap']:.4f}%, {ours['cpu']:.2f} s in all")
    print(f"{ours['units']} units: {seconds / ours['cpu']:.0f} times as fast")


def main() -> None:
    measures = {"seeds": seeds, "parts": parts, "scip": scip}
    if not set(sys.argv[1:]) <= set(measures):
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as folder:
        sizes = find_sizes(Path(folder))
        for name in sys.argv[1:] or measures:
            measures[name](sizes)
            print(flush=True)


if __name__ == "__main__":
    main()
