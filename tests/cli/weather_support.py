"""Closed forms in SciPy, and small files, for the tests of `granary weather`."""

import csv

import numpy as np
from scipy import special, stats


def write_csv(path, header, rows):
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header, *rows])
    return path


def read_csv(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def scatter(path, count, side=300.0, **margins):
    """Writes a file of stations S0, S1, ..., and returns their distances."""
    points = np.random.default_rng(3).uniform(0, side, (count, 2)).round(3)
    rows = [[f"S{i}", *point, *margins.values()] for i, point in enumerate(points)]
    write_csv(path, ["station", "x_km", "y_km", *margins], rows)
    return np.linalg.norm(points[:, None] - points, axis=2)


def options(process):
    return [word for key, value in process.items() for word in (f"--{key}", value)]


def correlation(process, distance):
    u, s = np.maximum(distance / process["range"], 1e-12), process["smooth"]
    if process["correlation"] == "matern":
        return np.minimum(2 ** (1 - s) * u**s * special.kv(s, u) / special.gamma(s), 1)
    return np.exp(-(u**s)) if process["correlation"] == "powexp" else (1 + u**2) ** -s


def exponent(process, distance, x, y):
    """V in P(X <= x, Y <= y) = exp(-V)."""
    if process["model"] == "brown-resnick":
        a = np.sqrt(2 * (distance / process["range"]) ** process["smooth"])
        return stats.norm.cdf(a / 2 + np.log(y / x) / a) / x + stats.norm.cdf(a / 2 + np.log(x / y) / a) / y
    rho = correlation(process, distance)
    if process["model"] == "schlather":
        return (1 / x + 1 / y) * (1 + np.sqrt(1 - 2 * (rho + 1) * x * y / (x + y) ** 2)) / 2
    dof = process["dof"]
    b, t = np.sqrt((dof + 1) / (1 - rho**2)), stats.t(dof + 1)
    return t.cdf(b * ((y / x) ** (1 / dof) - rho)) / x + t.cdf(b * ((x / y) ** (1 / dof) - rho)) / y
