"""A figure's error is true if the figure spreads by that much from seed to seed.

Over 100 seeds a spread is known to 7%, so the limits of 0.7 and 1.3 are four of its errors away.
"""

import math
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import h5py
import numpy as np
import pytest
import studies
from scipy import stats
from studies import cover, full, series

SEEDS = range(0, 200, 2)  # An optimisation takes the next seed too.
BOOK = [series("A", shape=1.3, scale=0.07), series("B", "weibull", 3000.0, shape=1.5, liability_growth=0.1)]
GROUPED = [{**each, "group": group} for each in BOOK for group in ("retained", "ceded")]
DEPENDENCE = {"copula": "t", "df": 4, "spearman": 0.4}
FUNDS = {"loading": 0.1, "initial_surplus_multiple": 0.5}
# With so few pricing draws, their error is the larger part of most totals.
SIZES = {"paths": 8192, "years": 3, "pricing_draws": 8192, "tail_level": 0.95}


def priced_models():
    stacked = [
        {"type": "quota_share", "share": 0.3, "order": 1},
        {"type": "stop_loss", "attachment": 1.5, "width": 0.5, "brokerage": 0.2, "order": 2},
        {"type": "stop_loss", "ler": 0.9, "width": 0.6, "share": 0.7, "brokerage": 0.2, "order": 3},
    ]
    return [
        full("by ler", **FUNDS, cover=[cover(ler=0.8, width=0.05)]),
        full("by attachment", **FUNDS, cover=[cover(attachment=0.06, width=0.05)]),
        full("tower", **FUNDS, cover=[cover(attachment=each, width=0.02) for each in (0.05, 0.07, 0.09)]),
        full("by region", **FUNDS, cover=[cover(attachment=0.07, width=0.05, per_region=True)]),
        full("stacked", **FUNDS, treaty=stacked),
    ]


def exact_models():
    layer = {"pool": "reinsurance", "layer": {"width": 0.3, "attachment": 0.02}}
    return [full("plain", **FUNDS, allocate=True), {**full("layers", **FUNDS), **layer}]


def write_study(granary, models, **more):
    return studies.write(granary, simulation=SIZES, series=GROUPED, dependence=DEPENDENCE, model=models, **more)


def over_seeds(granary, *arguments):
    def run(seed):
        return granary.json(*arguments, "--seed", seed, "--threads", 1, "--device", "cpu")

    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(run, SEEDS))


def figures(node, place=""):
    """Every figure of a summary that has an error, by its place, with its total error."""
    found = {}
    if isinstance(node, list):
        for index, item in enumerate(node):
            found |= figures(item, f"{place}/{index}")
    elif isinstance(node, dict):
        for name, value in node.items():
            found |= figures(value, f"{place}/{name}")
            if f"{name}_se" in node and value is not None:
                found[f"{place}/{name}"] = (value, node[f"{name}_total_se"])
    return found


def untrue_errors(samples, least):
    """The ratio of spread to error, for each figure where it is not near 1. A figure with no error must not move."""
    untrue = {}
    judged = 0
    for place in samples[0]:
        values, errors = np.array([sample[place] for sample in samples], float).T
        spread, error = values.std(ddof=1), math.sqrt(np.mean(errors**2))
        at_floor = place.endswith("capital") and not values.any()
        if at_floor or max(spread, error) <= 1e-5 * abs(values.mean()):
            continue
        judged += 1
        if not 0.7 * error <= spread <= 1.3 * error:
            untrue[place] = round(spread / error, 2) if error else math.inf
    assert judged >= least
    return untrue


def without_solved_recoveries(summary, models):
    """A ler fixes the first year's expected recovery. test_a_ler_... checks what its error then stands for."""
    for treaty in summary["treaties"]:
        if treaty["attachment_se"]:
            del treaty["expected_recovery_se"]
    for model in summary["models"]:
        # The best model's own gap is 0 by definition, so one that is often the best has a cut-off spread.
        if any(each["survival_gap"] == 0 for each in models if each["name"] == model["name"]):
            del model["survival_gap_se"]
    return summary


@pytest.mark.parametrize("models", [exact_models, priced_models])
def test_a_run_spreads_by_its_total_errors(granary, models):
    runs = over_seeds(granary, "run", write_study(granary, models()))
    every_model = [model for run in runs for model in run["models"]]
    assert untrue_errors([figures(without_solved_recoveries(run, every_model)) for run in runs], 40) == {}

    for index, model in enumerate(runs[0]["models"]):
        low, capital, high = np.array(
            [[run["models"][index][name] for name in ("capital_low", "capital", "capital_high")] for run in runs]
        ).T
        assert np.mean((low <= capital.mean()) & (capital.mean() <= high)) >= 0.87, model["name"]
        if models is priced_models:
            assert model["surplus_mean_total_se"] > 1.1 * model["surplus_mean_se"]
        else:
            assert model["surplus_mean_total_se"] == model["surplus_mean_se"]


@pytest.mark.parametrize("held", [[], ["--hold-premiums"]], ids=["priced", "held"])
def test_a_stress_spreads_by_its_total_errors(granary, held):
    name = write_study(granary, [exact_models()[1], *priced_models()[:3]])
    scenarios = ["--scenario", "t:dependence.df=1.5", "--scenario", "dear:simulation.severity_multiplier=1.2"]
    runs = over_seeds(granary, "stress", name, *scenarios, *held)
    assert untrue_errors([figures(run) for run in runs], 80) == {}


@pytest.mark.parametrize("book", [GROUPED, BOOK[:1]], ids=["simulated prices", "exact prices"])
def test_an_optimisation_spreads_by_its_total_errors(granary, book):
    model = full(loading=0.1, cover=[cover("claims")])
    name = studies.write(granary, simulation={**SIZES, "paths": 4096}, series=book, model=[model])
    # The target is one that the design always meets, and that no cover never does.
    design = ["--attachment", 0.02, "--width", 0.1, "--placed", 1, "--brokerage", 0.01]
    runs = over_seeds(granary, "optimize", name, *design, "--survival", 0.6)
    assert {run["chosen"]["placed_share"] for run in runs} == {1}
    assert untrue_errors([figures([run["chosen"], run["frontier"]]) for run in runs], 12) == {}


def test_a_change_of_copula_carries_the_error_of_its_prices(granary):
    """Over 30 years the prices rule this change's error, which the paths alone would put several times too low."""
    study = Path(__file__).parent / "hard_studies/stress-cover.toml"
    sizes = ["--paths", 4096, "--set", "simulation.pricing_draws=8192"]
    runs = over_seeds(granary, "stress", study, *sizes, "--scenario", "t:dependence.copula=t;dependence.df=3")
    changed = [run["scenarios"][1]["models"][0] for run in runs]
    assert untrue_errors([figures(model) for model in changed], 8) == {}
    assert changed[0]["surplus_mean_change_total_se"] > 2 * changed[0]["surplus_mean_change_se"]


def errors_of_an_assessment(granary, pricing):
    granary.run("synthesize", "-o", "h.csv", "--regions", 2, "--crops", 4)
    sizes = ["--paths", 10_000, "--set", "simulation.years=3", "--set", "simulation.pricing_draws=8192"]
    bare = ["--resamples", 0, "--no-backtest", "--no-tornado", "--set", f"simulation.pricing={pricing}"]
    runs = over_seeds(granary, "assess", "--history", "h.csv", *sizes, *bare)
    return untrue_errors([figures(run["designs"]) for run in runs], 15)


def test_an_assessment_spreads_by_its_total_errors(granary):
    assert errors_of_an_assessment(granary, "random") == {}


def test_on_sobol_prices_only_a_capital_at_a_point_mass_has_too_large_an_error(granary):
    """The covered pool's capital lies where many paths have the same surplus. Random prices' error hides that."""
    untrue = errors_of_an_assessment(granary, "sobol")
    assert set(untrue) <= {"/3/capital", "/3/yearly_cost"}
    assert all(0.4 < ratio < 1 for ratio in untrue.values())


def test_a_ler_leaves_its_error_in_the_attachment(granary):
    """The price is then fixed, and strays by its error from the true recovery of the layer that was found."""
    model = full(cover=[cover(ler=0.8, width=0.3)])
    name = studies.write(
        granary, simulation={"paths": 64, "years": 1}, series=[series("A"), series("B")], model=[model]
    )
    treaties = [run["treaties"][0] for run in over_seeds(granary, "run", name)]

    def stop_loss(x):  # The mean of two independent gammas of one scale is a gamma.
        return 0.125 * stats.gamma.sf(x, 6, scale=0.025) - x * stats.gamma.sf(x, 5, scale=0.025)

    attachment, price, error = np.array(
        [[each[name] for name in ("attachment", "expected_recovery", "expected_recovery_se")] for each in treaties]
    ).T
    true = 2000 * (stop_loss(attachment) - stop_loss(attachment + 0.3))
    assert price == pytest.approx(0.2 * 2000 * 0.125, rel=1e-6)
    assert 0.7 < np.sqrt(np.mean((price - true) ** 2)) / error.mean() < 1.3


def test_every_error_in_a_result_has_its_total(granary):
    name = write_study(granary, [*exact_models(), *priced_models()[:1]])
    for command in (["run"], ["stress", "--grid", "model.loading=0.2"], ["optimize", "--steps", 2, "--survival", 0.5]):
        granary.run(command[0], name, *command[1:], "-o", "r.h5", "--no-report")
        with h5py.File(granary.folder / "r.h5") as file:
            paths = []
            file.visit(paths.append)
            errors = [path for path in paths if path.endswith("_se") and path[:-3] in paths]
            assert len(errors) >= 6
            for path in errors:
                assert not np.any(file[path[:-3] + "_total_se"][...] < file[path][...]), path
