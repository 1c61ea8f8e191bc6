"""The benchmark with SciPy's quantile functions."""

import numpy as np
from job import Floats, Job, law, main, whole_arrays
from scipy import special


def simulate(job: Job, paths: int) -> tuple[Floats, Floats]:
    random, laws = np.random.default_rng(1), [law(series) for series in job.series]

    def draw_year() -> Floats:
        uniforms = special.ndtr(job.factor @ random.standard_normal((job.factor.shape[1], paths)))
        return np.minimum([each.ppf(u) for each, u in zip(laws, uniforms, strict=True)], 1)

    return whole_arrays(job, paths, draw_year)


if __name__ == "__main__":
    main(simulate, 100)
