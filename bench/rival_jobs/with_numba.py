"""The benchmark as an expert would write it in Numba: tabulated quantiles, float32, and blocks that fit the cache."""

import numba
import numpy as np
from job import KNOTS, REACH, WIDTH, Floats, Job, main

BLOCK = 512
F = np.float32


@numba.njit(fastmath=True, cache=True, error_model="numpy")
def sum_series(z: Floats, table: Floats, attachment: Floats, weights: Floats, sums: Floats) -> None:
    sums[:] = 0
    x: Floats = np.empty(BLOCK, F)
    for i in range(len(z)):
        row, start, own, ceded = table[i], attachment[i], weights[0, i], weights[1, i]
        for p in range(BLOCK):
            place = min(max(z[i, p] * F(KNOTS / (2 * REACH)) + F(KNOTS / 2), F(0)), F(KNOTS - 0.001))
            knot = np.uint32(place)
            x[p] = row[knot] + (row[knot + np.uint32(1)] - row[knot]) * (place - F(knot))
        for p in range(BLOCK):
            sums[0, p] += own * min(max(x[p] - start, F(0)), F(WIDTH))
            sums[1, p] += own * x[p]
            sums[2, p] += ceded * x[p]


@numba.njit(fastmath=True, cache=True, error_model="numpy")
def advance(sums: Floats, terms: Floats, year: Floats, surplus: Floats, deficit: Floats, totals: Floats) -> None:
    growth, interest, discount = year[0], year[1], year[2]
    for m in range(3):
        income, start, width = terms[m, 0], terms[m, 1], terms[m, 2]
        alive, total, squares = F(0), F(0), F(0)
        for p in range(BLOCK):
            u = surplus[m, p] * interest + growth * (income - sums[0, p] + min(max(sums[m, p] - start, F(0)), width))
            lost = deficit[m, p] if deficit[m, p] > 0 else max(-u * discount, F(0))
            surplus[m, p], deficit[m, p] = u, lost
            alive, total, squares = alive + F(lost == 0), total + u, squares + u * u
        totals[m, 0] += alive
        totals[m, 1] += total
        totals[m, 2] += squares


def simulate(job: Job, paths: int) -> tuple[Floats, Floats]:
    random = np.random.Generator(np.random.SFC64(1))
    factor, table, attachment, weights = (a.astype(F) for a in (job.factor, job.table, job.attachment, job.weights))
    terms = np.array([job.income, [0, *job.cover_attachment], [0, *job.cover_width]], F).T.copy()
    years = np.array([[g, 1 + job.interest, (1 + job.interest) ** -(t + 1)] for t, g in enumerate(job.growth)], F)
    normals: Floats = np.empty((factor.shape[1], BLOCK), F)
    z: Floats = np.empty((len(factor), BLOCK), F)
    sums: Floats = np.empty((3, BLOCK), F)
    surplus: Floats = np.zeros((paths // BLOCK, 3, BLOCK), F)
    deficit = np.zeros_like(surplus)
    totals = np.zeros((job.years, 3, 3))
    for block in range(paths // BLOCK):
        for t in range(job.years):
            np.matmul(factor, random.standard_normal(dtype=F, out=normals), out=z)
            sum_series(z, table, attachment, weights, sums)
            advance(sums, terms, years[t], surplus[block], deficit[block], totals[t])
    return np.hstack(list(surplus)), np.hstack(list(deficit))


if __name__ == "__main__":
    main(simulate, BLOCK)
