"""The rival of bench/weather.py: exact Schlather fields and tripletwise ABC draws in vectorised NumPy.

It takes the same algorithm, extremal functions, in single precision, with every season of a batch side by side.
"""

from itertools import combinations
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy.special import gamma, kv

Floats: TypeAlias = NDArray[np.floating]
Indices: TypeAlias = NDArray[np.integer]


def matern(distances: Floats, reach: float, smooth: float) -> Floats:
    below = np.tril_indices(len(distances), -1)
    u = distances[below] / reach
    rho = np.zeros(distances.shape)
    rho[below] = 2 ** (1 - smooth) * u**smooth * kv(smooth, u) / gamma(smooth)
    return np.asarray(rho + rho.T + np.eye(len(distances)))


def schlather(rho: Floats, seasons: int, rng: np.random.Generator) -> Floats:
    """Unit Fréchet fields as [matrix][season][site], for a stack of correlation matrices."""
    models, sites, _ = rho.shape
    factor = np.linalg.cholesky(rho + 1e-9 * np.eye(sites)).astype(np.float32).transpose(0, 2, 1).copy()
    rho = rho.astype(np.float32)
    z = np.zeros((models * seasons, sites), np.float32)
    for site in range(sites):
        arrival = rng.standard_exponential(len(z), np.float32) + np.float32(1e-10)
        live = np.flatnonzero(arrival * z[:, site] < 1)
        arrival = arrival[live]
        while live.size:
            model: Indices = live // seasons
            w = gaussian_rows(factor, model, rng)
            radius = np.sqrt(2 * rng.standard_exponential(live.size, np.float32) + np.float32(1e-10))
            w += (rho[0, site] if models == 1 else rho[model, site]) * (radius - w[:, site])[:, None]
            w *= (1 / (radius * arrival))[:, None]
            joins = (w[:, :site] < z[live, :site]).all(axis=1)
            z[live[joins]] = np.maximum(z[live[joins]], w[joins])
            arrival += rng.standard_exponential(live.size, np.float32)
            again = arrival * z[live, site] < 1
            live, arrival = live[again], arrival[again]
    return z.reshape(models, seasons, sites)


def gaussian_rows(factor: Floats, model: Indices, rng: np.random.Generator) -> Floats:
    """A correlated normal vector for each entry of the sorted `model`, by one stacked matrix product."""
    normals = rng.standard_normal((model.size, factor.shape[1]), np.float32)
    if len(factor) == 1:
        return np.asarray(normals @ factor[0])
    starts = np.asarray(np.searchsorted(model, np.arange(len(factor))))
    place = np.arange(model.size) - starts[model]
    stacked = np.zeros((len(factor), place.max() + 1, factor.shape[1]), np.float32)
    stacked[model, place] = normals
    return np.asarray((stacked @ factor)[model, place])


def triplet_thetas(z: Floats) -> Floats:
    """[record][triplet], in lexical order, on rank margins."""
    _, years, sites = z.shape
    order = np.ascontiguousarray(z.transpose(0, 2, 1)).argsort(axis=2)
    scores = np.empty(order.shape, np.float32)
    np.put_along_axis(scores, order, -np.log(np.arange(1, years + 1, dtype=np.float32) / (years + 1)), axis=2)
    ones = np.ones(years, np.float32)
    sums = [
        np.minimum(np.minimum(scores[:, a], scores[:, b])[:, None], scores[:, b + 1 :]) @ ones
        for a, b in combinations(range(sites - 1), 2)
    ]
    return np.asarray(years / np.concatenate(sums, axis=1))


def abc_distances(
    distances: Floats, draws: Floats, observed: Floats, groups: Indices, years: int, rng: np.random.Generator
) -> Floats:
    """The distance of a record for each (range, smoothness) from the observed triplet coefficients."""
    members = np.eye(groups.max() + 1, dtype=np.float32)[groups]
    weights = members / np.sqrt(members.sum(axis=0))
    found = []
    for batch in np.array_split(draws, max(1, len(draws) // 128)):
        rho = np.stack([matern(distances, reach, smooth) for reach, smooth in batch])
        thetas = triplet_thetas(schlather(rho, years, rng))
        found.append(np.abs((thetas - observed.astype(np.float32)) @ weights).sum(axis=1))
    return np.concatenate(found)
