"""The benchmark with the Proteus Actuarial Library's copula and distributions."""

import numpy as np
from job import Floats, Job, main, whole_arrays
from pal import copulas, distributions, set_random_seed

FAMILIES = {"gamma": distributions.Gamma, "weibull": distributions.Weibull, "loglogistic": distributions.LogLogistic}


def simulate(job: Job, paths: int) -> tuple[Floats, Floats]:
    set_random_seed(1)
    laws = [FAMILIES[series["family"]](series["shape"], series["scale"]) for series in job.series]
    # PAL takes positive definite matrices only.
    copula = copulas.GaussianCopula((1 - 1e-9) * job.factor @ job.factor.T + 1e-9 * np.eye(len(laws)))

    def draw_year() -> Floats:
        return np.minimum([each.invcdf(u).values for each, u in zip(laws, copula.generate(paths), strict=True)], 1)

    return whole_arrays(job, paths, draw_year)


if __name__ == "__main__":
    main(simulate, 100)
