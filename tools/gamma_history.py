"""Loss histories from a known model, for the tests and the benchmark of granary assess."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
from scipy import stats


def loss_costs(rng: np.random.Generator, shape: tuple[int, ...], regions: int, correlation: float) -> np.ndarray:
    """Gamma margins under a Gaussian copula. The regions are the last axis."""
    scores = np.sqrt(correlation) * rng.normal(size=(*shape, 1))
    scores = scores + np.sqrt(1 - correlation) * rng.normal(size=(*shape, regions))
    grid = np.linspace(-7, 7, 4001)  # Interpolating is far quicker than a quantile for each of millions of scores.
    return np.minimum(np.interp(scores, grid, stats.gamma(2.5, scale=0.03).isf(stats.norm.sf(grid))), 1)


def write_history(file: Path, costs: np.ndarray, liabilities: Sequence[float] | np.ndarray) -> Path:
    """`costs` is by year and region. The last year is 2023."""
    rows = [
        f"{2024 - len(costs) + year},R{region},wheat,{liability},{cost * liability}"
        for year, row in enumerate(costs)
        for region, (cost, liability) in enumerate(zip(row, liabilities, strict=True))
    ]
    file.write_text("year,region,crop,liability,indemnity\n" + "\n".join(rows) + "\n")
    return file
