"""The benchmark as an expert would write it in JAX: tabulated quantiles, float32, and blocks that fit the cache."""

from collections.abc import Callable
from typing import Any

import jax
import jax.numpy as jnp
import numpy as np
from job import KNOTS, REACH, WIDTH, Floats, Job, main

BLOCK = 2048
compiled: list[Callable[[Any], Any]] = []


def block_function(job: Job) -> Callable[[Any], Any]:
    factor, weights, attachment = (
        jnp.asarray(a, jnp.float32) for a in (job.factor, job.weights, job.attachment[:, None])
    )
    values, slopes = (jnp.asarray(a.ravel(), jnp.float32) for a in (job.table[:, :-1], np.diff(job.table)))
    rows = KNOTS * jnp.arange(len(job.series))[:, None]
    income, start, width = (
        jnp.asarray(a[:, None], jnp.float32) for a in (job.income, job.cover_attachment, job.cover_width)
    )
    discounts = (1 + job.interest) ** -np.arange(1.0, job.years + 1)

    def year(state: Any, inputs: Any) -> Any:
        (surplus, deficit), (key, growth, discount) = state, inputs
        z = factor @ jax.random.normal(key, (factor.shape[1], BLOCK))
        place = jnp.clip(z * (KNOTS / (2 * REACH)) + KNOTS / 2, 0, KNOTS - 0.001)
        knot = place.astype(jnp.int32)
        x = values.at[rows + knot].get(mode="promise_in_bounds") + slopes.at[rows + knot].get(
            mode="promise_in_bounds"
        ) * (place - knot)
        result = income - weights[0] @ jnp.clip(x - attachment, 0, WIDTH)
        surplus = surplus * (1 + job.interest) + growth * result.at[1:].add(jnp.clip(weights @ x - start, 0, width))
        deficit = jnp.where(deficit > 0, deficit, jnp.maximum(-surplus * discount, 0))
        return (surplus, deficit), ((deficit == 0).sum(axis=1), surplus.sum(axis=1), (surplus**2).sum(axis=1))

    def block(number: Any) -> Any:
        keys = jax.random.split(jax.random.fold_in(jax.random.key(1, impl="rbg"), number), job.years)
        zeros = jnp.zeros((3, BLOCK))
        return jax.lax.scan(year, (zeros, zeros), (keys, jnp.asarray(job.growth), jnp.asarray(discounts)))

    return jax.jit(block)


def simulate(job: Job, paths: int) -> tuple[Floats, Floats]:
    if not compiled:
        compiled.append(block_function(job))
    blocks = [compiled[0](number)[0] for number in range(paths // BLOCK)]
    return np.hstack([np.asarray(block[0]) for block in blocks]), np.hstack([np.asarray(block[1]) for block in blocks])


if __name__ == "__main__":
    main(simulate, BLOCK)
