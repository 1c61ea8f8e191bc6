"""The benchmark as an expert would write it in JAX: float32, blocks that fit the cache, and tabulated quantiles.

On a CPU, jax.random.normal would take most of the run. So it only seeds xoshiro128+ generators, one for each word of
a year of a path, and Box and Muller's method turns their words into normals.
"""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from job import KNOTS, REACH, WIDTH, Floats, Job, main

BLOCK = 1024
compiled: list[Callable[[Any], Any]] = []


def next_words(generators: Any) -> Any:
    a, b, c, d = generators
    word, c, d = a + d, c ^ a, d ^ b
    return (a ^ d, b ^ c, c ^ (b << 9), (d << 11) | (d >> 21)), word.view(jnp.int32)


def to_normals(words: Any) -> Any:
    """XLA calls the C library for each sine and cosine, but vectorises their series."""
    radial, angular = words.astype(jnp.float32) * 2.0**-31
    radius = jnp.copysign(jnp.sqrt(-2 * jnp.log(jnp.minimum(jnp.abs(radial) + 2.0**-32, 1))), radial)
    t = angular * (np.pi / 2)
    tt = t * t
    cosine = 1 - tt * (1 / 2 - tt * (1 / 24 - tt * (1 / 720 - tt * (1 / 40320 - tt * (1 / 3628800)))))
    sine = t * (1 - tt * (1 / 6 - tt * (1 / 120 - tt * (1 / 5040 - tt * (1 / 362880)))))
    return jnp.concatenate([radius * cosine, radius * sine])


def block_function(job: Job) -> Callable[[Any], Any]:
    factor, weights, attachment = (
        jnp.asarray(a, jnp.float32) for a in (job.factor, job.weights, job.attachment[:, None])
    )
    values, slopes = (jnp.asarray(a.ravel(), jnp.float32) for a in (job.table[:, :-1], np.diff(job.table)))
    rank = job.factor.shape[1]
    rows = KNOTS * jnp.arange(len(job.series))[:, None]
    income, start, width = (
        jnp.asarray(a[:, None], jnp.float32) for a in (job.income, job.cover_attachment, job.cover_width)
    )
    discounts = (1 + job.interest) ** -np.arange(1.0, job.years + 1)

    def year(state: Any, inputs: Any) -> Any:
        (surplus, deficit, generators), (growth, discount) = state, inputs
        generators, words = next_words(generators)
        z = factor @ to_normals(words)[:rank]
        place = jnp.clip(z * (KNOTS / (2 * REACH)) + KNOTS / 2, 0, KNOTS - 0.001)
        knot = place.astype(jnp.int32)
        x = values.at[rows + knot].get(mode="promise_in_bounds") + slopes.at[rows + knot].get(
            mode="promise_in_bounds"
        ) * (place - knot)
        result = income - weights[0] @ jnp.clip(x - attachment, 0, WIDTH)
        surplus = surplus * (1 + job.interest) + growth * result.at[1:].add(jnp.clip(weights @ x - start, 0, width))
        deficit = jnp.where(deficit > 0, deficit, jnp.maximum(-surplus * discount, 0))
        totals = (deficit == 0).sum(axis=1), surplus.sum(axis=1), (surplus**2).sum(axis=1)
        return (surplus, deficit, generators), totals

    def block(number: Any) -> Any:
        key = jax.random.fold_in(jax.random.key(1), number)
        generators = tuple(jax.random.bits(key, (4, 2, (rank + 1) // 2, BLOCK), jnp.uint32))
        zeros = jnp.zeros((3, BLOCK))
        return jax.lax.scan(year, (zeros, zeros, generators), (jnp.asarray(job.growth), jnp.asarray(discounts)))

    return jax.jit(block)


def simulate(job: Job, paths: int) -> tuple[Floats, Floats]:
    if not compiled:
        compiled.append(block_function(job))
    blocks = [compiled[0](number)[0] for number in range(paths // BLOCK)]
    return np.hstack([np.asarray(block[0]) for block in blocks]), np.hstack([np.asarray(block[1]) for block in blocks])


if __name__ == "__main__":
    main(simulate, BLOCK)
