"""Measures `granary segregate`: ./dev bench segregation [seeds] [parts] [scip]

seeds   the variance, gap and CPU time at three sizes, for five seeds
parts   what each part of the search adds
scip    CPU time on one thread beside the exact solver SCIP, at the middle size

It takes the US history to 2023 where the shared data are present, and a synthetic one otherwise.
"""

import csv
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import harness
import numpy as np
from numpy.typing import NDArray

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
    options = ["--last-year", LAST_YEAR, *size.options, "--holdout", 0, "--device", "cpu"]
    run = harness.granary("segregate", "--history", size.history, *options, *words)
    return {**run.summary, "cpu": run.cpu}


def find_sizes() -> list[Size]:
    by_region = ["--unit", "region-crop"]
    if harness.STATES.exists():
        with (harness.SHARED / "reference/segregation.csv").open() as lines:
            known = [float(row["best_known"]) for row in csv.DictReader(lines)]
        largest = Size(harness.COUNTIES, [*by_region, "--column", "region=state,county_code"], known[2])
        return [Size(harness.STATES, [], known[0]), Size(harness.STATES, by_region, known[1]), largest]
    small, large = harness.synthesize("small.csv", 10), harness.synthesize("large.csv", 200)
    return [Size(small, []), Size(small, by_region), Size(large, by_region)]


def excess(size: Size, runs: list[dict[str, Any]]) -> float:
    """The worst run's variance above the best known, or above the proven bound, in percent."""
    if size.best_known is None:
        size.best_known = segregate(size)["lower_bound"]
    return float(100 * (max(run["variance"] for run in runs) / size.best_known - 1))


def seeds() -> None:
    print(
        "| Units | Worst of 5 seeds over best known | Worst proven gap | Gap of the plain relaxation | CPU s, median |"
    )
    for size in find_sizes():
        runs = [segregate(size, "--seed", seed) for seed in SEEDS]
        relaxed = 100 * (runs[0]["variance"] / runs[0]["relaxed_bound"] - 1)
        print(
            f"| {runs[0]['units']:,} | {excess(size, runs):+.4f}% | {100 * max(run['gap'] for run in runs):.4f}% "
            f"| {relaxed:.3f}% | {np.median([run['cpu'] for run in runs]):.2f} |"
        )


def parts() -> None:
    sizes = find_sizes()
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


def scip() -> None:
    from pyscipopt import Model, quicksum

    size = find_sizes()[1]
    weights, matrix = pose(size.history)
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
    seconds = harness.cpu_time(model.optimize)
    variance = float(np.sum((matrix @ np.round([model.getVal(gene) for gene in kept])) ** 2))
    ours = segregate(size)
    print(f"SCIP {model.version()}: variance {variance:.6e}, gap {100 * model.getGap():.4f}%, {seconds:.1f} s solving")
    print(f"Granary: variance {ours['variance']:.6e}, gap {100 * ours['gap']:.4f}%, {ours['cpu']:.2f} s in all")
    print(f"{ours['units']} units: {seconds / ours['cpu']:.0f} times as fast")


if __name__ == "__main__":
    harness.run_parts(seeds, parts, scip)
