"""The benchmark as an expert would write it in Numba: float32, blocks that fit the cache, and tabulated quantiles.

NumPy's generators make one normal at a time, and would take most of the run. So each path has a xoshiro128+ generator
of its own, and Box and Muller's method is written in polynomials, in loops that LLVM vectorises.
"""

from typing import Any

import numba
import numpy as np
from job import KNOTS, REACH, WIDTH, Floats, Job, main

BLOCK = 256
F, U = np.float32, np.uint32
compiled = numba.njit(fastmath=True, cache=True, error_model="numpy")


@compiled
def draw_words(state: Floats, words: Floats) -> None:
    s0, s1, s2, s3 = state[0], state[1], state[2], state[3]
    for row in words:
        for p in range(BLOCK):
            a, b, c, d = s0[p], s1[p], U(s2[p] ^ s0[p]), U(s3[p] ^ s1[p])
            row[p] = U(a + s3[p])
            s0[p], s1[p], s2[p], s3[p] = U(a ^ d), U(b ^ c), U(c ^ U(b << U(9))), U(U(d << U(11)) | U(d >> U(21)))


@compiled
def to_normals(radial: Floats, angular: Floats, first: Floats, second: Floats) -> None:
    """The words are signed. Each series is cut off where float32 no longer feels it."""
    for p in range(BLOCK):
        # The uniform is 2^n m, with m from sqrt(1/2) to sqrt(2), and ln m = 2 atanh((m - 1) / (m + 1)).
        bits: Any = F(abs(F(radial[p]) * F(2.0**-31)) + F(2.0**-32)).view(np.int32)
        n = np.int32(np.int32(bits - 0x3F3504F3) >> 23)
        m: Any = np.int32(bits - (n << 23)).view(F)
        s = (m - F(1)) / (m + F(1))
        ss = s * s
        log = F(n) * F(np.log(2)) + F(2) * s * (F(1) + ss * (F(1 / 3) + ss * (F(1 / 5) + ss * F(1 / 7))))
        size = np.sqrt(max(F(-2) * log, F(0)))
        radius = size if radial[p] >= 0 else -size
        t = F(angular[p]) * F(np.pi * 2.0**-32)
        tt = t * t
        cosine = F(1 / 24) - tt * (F(1 / 720) - tt * (F(1 / 40320) - tt * F(1 / 3628800)))
        sine = F(1 / 6) - tt * (F(1 / 120) - tt * (F(1 / 5040) - tt * F(1 / 362880)))
        first[p] = radius * (F(1) - tt * (F(1 / 2) - tt * cosine))
        second[p] = radius * t * (F(1) - tt * sine)


@compiled
def sum_series(z: Floats, lines: Floats, attachment: Floats, weights: Floats, sums: Floats) -> None:
    """`lines` holds each stretch's value and slope as one 64-bit word, so that a draw takes one load."""
    sums[:] = 0
    knots: Floats = np.empty(BLOCK, U)
    fetched: Floats = np.empty(BLOCK, np.uint64)
    pairs, claims, whole, ceded = fetched.view(F), sums[0], sums[1], sums[2]
    for i in range(len(z)):
        within, row, start, weight, ceded_weight = z[i], lines[i], attachment[i], weights[0, i], weights[1, i]
        for p in range(BLOCK):
            place = min(max(within[p] * F(KNOTS / (2 * REACH)) + F(KNOTS / 2), F(0)), F(KNOTS - 0.001))
            knots[p] = np.int32(place)
            within[p] = place - F(np.int32(place))
        for p in range(BLOCK):
            fetched[p] = row[knots[p]]
        for p in range(BLOCK):
            x = pairs[2 * p] + pairs[2 * p + 1] * within[p]
            claims[p] += weight * min(max(x - start, F(0)), F(WIDTH))
            whole[p] += weight * x
            ceded[p] += ceded_weight * x


@compiled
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


@compiled
def run_block(state: Floats, tables: tuple[Floats, ...], surplus: Floats, deficit: Floats, totals: Floats) -> None:
    factor, lines, attachment, weights, terms, years = tables
    rank = factor.shape[1]
    words: Floats = np.empty((rank + rank % 2, BLOCK), U)
    signed = words.view(np.int32)
    normals: Floats = np.empty(words.shape, F)
    z: Floats = np.empty((len(factor), BLOCK), F)
    sums: Floats = np.empty((3, BLOCK), F)
    for t in range(len(years)):
        draw_words(state, words)
        for i in range(0, rank, 2):
            to_normals(signed[i], signed[i + 1], normals[i], normals[i + 1])
        np.dot(factor, normals[:rank], z)
        sum_series(z, lines, attachment, weights, sums)
        advance(sums, terms, years[t], surplus, deficit, totals[t])


def simulate(job: Job, paths: int) -> tuple[Floats, Floats]:
    factor, attachment, weights = (np.ascontiguousarray(a, F) for a in (job.factor, job.attachment, job.weights))
    lines = np.stack([job.table[:, :-1], np.diff(job.table)], axis=2).astype(F).view(np.uint64)[:, :, 0].copy()
    terms = np.array([job.income, [0, *job.cover_attachment], [0, *job.cover_width]], F).T.copy()
    years = np.array([[g, 1 + job.interest, (1 + job.interest) ** -(t + 1)] for t, g in enumerate(job.growth)], F)
    state = np.random.default_rng(1).integers(1, 2**32, (4, BLOCK), U)
    surplus: Floats = np.zeros((paths // BLOCK, 3, BLOCK), F)
    deficit = np.zeros_like(surplus)
    totals = np.zeros((job.years, 3, 3))
    for block in range(paths // BLOCK):
        run_block(state, (factor, lines, attachment, weights, terms, years), surplus[block], deficit[block], totals)
    return np.hstack(list(surplus)), np.hstack(list(deficit))


if __name__ == "__main__":
    main(simulate, BLOCK)
