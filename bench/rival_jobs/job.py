"""The benchmark study for the rivals: its inputs and prices, worked out once and not timed, and its statistics."""

import csv
import json
import pickle
import sys
import time
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import integrate, optimize, stats

Floats: TypeAlias = NDArray[Any]
WIDTH, KNOTS, REACH = 0.1, 2048, 6.0


@dataclass
class Job:
    """Three reinsurance pools: with no cover, with one on all series, and with one on the ceded series."""

    series: list[dict[str, Any]]
    years: int
    interest: float
    factor: Floats  # Series by rank.
    table: Floats  # Each series' loss cost at evenly spaced normal scores.
    attachment: Floats
    weights: Floats  # The first year's liabilities, of all series and of the ceded ones.
    growth: Floats  # By year.
    cover_attachment: Floats  # In the first year's money, as are the next two.
    cover_width: Floats
    income: Floats  # By model.


def law(series: dict[str, Any]) -> Any:
    family = {"gamma": stats.gamma, "weibull": stats.weibull_min, "loglogistic": stats.fisk}[series["family"]]
    return family(series["shape"], scale=series["scale"])


def nearest_factor(file: Path, labels: list[str]) -> Floats:
    rows = {row["series"]: row for row in csv.DictReader(file.open())}
    given = 2 * np.sin(np.pi / 6 * np.array([[float(rows[a][b]) for b in labels] for a in labels]))
    shift = np.zeros(len(labels))
    for _ in range(300):
        values, vectors = np.linalg.eigh(given + np.diag(shift))
        factor = vectors[:, values > 0] * np.sqrt(values[values > 0])
        shift += 1 - (factor**2).sum(axis=1)
    return factor


def attachment_for(layer_mean: Callable[[float], float], mean: float, top: float) -> float:
    return float(optimize.brentq(lambda attachment: layer_mean(attachment) - 0.1 * mean, 0, top))


def prepare(file: Path) -> Job:
    study = tomllib.loads(file.read_text())
    series, simulation = study["series"], study["simulation"]
    laws = [law(each) for each in series]
    means = np.array([integrate.quad(each.sf, 0, 1)[0] for each in laws])
    layers = [lambda a, each=each: integrate.quad(each.sf, a, a + WIDTH)[0] for each in laws]
    attachment = np.array([attachment_for(layer, mean, 0.9) for layer, mean in zip(layers, means, strict=True)])
    factor = nearest_factor(
        file.parent / study["dependence"]["spearman"], [f"{s['region']}/{s['group']}" for s in series]
    )
    scores = np.linspace(-REACH, REACH, KNOTS + 1)
    table = np.minimum([each.ppf(stats.norm.cdf(scores)) for each in laws], 1)
    weights = np.array(
        [[s["liability"] * (s["group"] in groups) for s in series] for groups in [("retained", "ceded"), ("ceded",)]],
        float,
    )
    random, blocks = np.random.default_rng(0), []
    for _ in range(64):
        z = factor @ random.standard_normal((factor.shape[1], 2**16))
        place = np.clip((z + REACH) * KNOTS / (2 * REACH), 0, KNOTS - 1e-6)
        low, high = (np.take_along_axis(table, place.astype(int) + step, axis=1) for step in (0, 1))
        blocks.append(weights @ (low + (high - low) * (place % 1)))
    widths, subject_means = WIDTH * weights.sum(axis=1), weights @ means
    covers = [lambda a, x=x, w=w: np.clip(x - a, 0, w).mean() for x, w in zip(np.hstack(blocks), widths, strict=True)]
    starts = np.array([attachment_for(covers[k], subject_means[k], 10 * widths[k]) for k in range(2)])
    income = 0.1 * (1.35 * subject_means[0] - np.array([0, 1.25 * subject_means[0], 1.3 * subject_means[1]]))
    growth = 1 + series[0]["liability_growth"] * np.arange(simulation["years"])
    return Job(
        series,
        simulation["years"],
        simulation["interest"],
        factor,
        table,
        attachment,
        weights,
        growth,
        starts,
        widths,
        income,
    )


def summary(final: Floats, deficit: Floats) -> list[dict[str, float]]:
    """From each model's final surplus, and its discounted deficit at ruin or 0."""
    return [
        {
            "survival": float((lost == 0).mean()),
            "surplus_mean": float(surplus.mean(dtype=float)),
            "surplus_p05": float(np.percentile(surplus, 5)),
            "surplus_p95": float(np.percentile(surplus, 95)),
            "deficit_mean": float(lost[lost > 0].mean(dtype=float)),
        }
        for surplus, lost in zip(final, deficit, strict=True)
    ]


def whole_arrays(job: Job, paths: int, draw_year: Callable[[], Floats]) -> tuple[Floats, Floats]:
    """As an actuary would write it: a year of all paths at a time. `draw_year` gives loss costs by series and path."""
    surplus, deficit, yearly = np.zeros((3, paths)), np.zeros((3, paths)), []
    for year in range(job.years):
        x = draw_year()
        claims = job.weights[0] @ np.clip(x - job.attachment[:, None], 0, WIDTH)
        result = job.income[:, None] - claims
        result[1:] += np.clip(job.weights @ x - job.cover_attachment[:, None], 0, job.cover_width[:, None])
        surplus = surplus * (1 + job.interest) + job.growth[year] * result
        deficit = np.where((deficit == 0) & (surplus < 0), -surplus / (1 + job.interest) ** (year + 1), deficit)
        yearly.append(
            [
                (deficit == 0).mean(axis=1),
                surplus.mean(axis=1),
                surplus.std(axis=1),
                np.percentile(surplus, [5, 95], axis=1),
            ]
        )
    return surplus, deficit


def main(simulate: Callable[[Job, int], tuple[Floats, Floats]], warm_up: int) -> None:
    """Times the paths alone: not imports, compilation or prices."""
    job, paths = pickle.loads(Path(sys.argv[1]).read_bytes()), int(sys.argv[2])
    simulate(job, warm_up)
    start = time.process_time()
    models = summary(*simulate(job, paths))
    print(
        json.dumps(
            {"seconds": time.process_time() - start, "draws": paths * job.years * len(job.series), "models": models}
        )
    )
