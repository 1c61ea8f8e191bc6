"""Prices from Sobol points, against closed forms and against random draws."""

import math

import numpy as np
import pytest
from scipy import integrate, stats
from studies import cover, every_kind_of_model, full, mixed_series, series, write

SOBOL = {"pricing": "sobol", "paths": 1, "years": 2, "pricing_draws": 2**16}
SHOCK = {"probability": 0.05, "loss_cost": 0.3}
SCORES = (np.random.default_rng(1).normal(size=(12, 9)) + np.random.default_rng(2).normal(size=(12, 1))).round(4)
LOSSES = {
    "independent": {},
    "gaussian": {"dependence": {"copula": "gaussian", "spearman": 0.3}},
    "scores and a shock": {"dependence": {"copula": "gaussian", "scores": SCORES[:7]}, "shock": SHOCK},
    "t": {"dependence": {"copula": "t", "df": 4, "scores": SCORES}},
    "gumbel": {"dependence": {"copula": "gumbel", "kendall": 0.3}},
    "clayton": {"dependence": {"copula": "clayton", "kendall": 0.3}, "shock": SHOCK},
}


def layers(*attachments, **terms):
    return [full(f"from {start}", cover=[cover(attachment=start, **terms)]) for start in attachments]


def prices(granary, study, *flags):
    treaties = granary.json("run", study, *flags)["treaties"]
    return np.array([[treaty[key] for treaty in treaties] for key in ("expected_recovery", "expected_recovery_se")])


@pytest.mark.parametrize(
    ("tables", "law"),
    [
        ({}, stats.gamma(5 * 2.5, scale=0.05 / 5)),
        ({"dependence": {"copula": "gaussian", "spearman": 1}}, stats.gamma(2.5, scale=0.05)),
    ],
    ids=["independent gammas add to a gamma", "comonotone ones are one gamma"],
)
def test_prices_match_closed_forms(granary, tables, law):
    starts = [float(law.ppf(p)) for p in (0.5, 0.99)]
    regions = [series(f"R{i}") for i in range(5)]
    study = write(granary, series=regions, model=layers(*starts), simulation={**SOBOL, "cap": math.inf}, **tables)
    found, errors = prices(granary, study)
    exact = np.array([5000 * integrate.quad(law.sf, start, start + 0.1)[0] for start in starts])
    assert np.all(abs(found - exact) < 4 * errors + 1e-4 * exact)
    assert errors[0] < 0.002 * exact[0]


@pytest.mark.parametrize("name", LOSSES)
def test_every_dependence_gives_the_price_of_random_draws_with_less_error(granary, name):
    study = write(granary, series=mixed_series(9), model=layers(0.1), simulation=SOBOL, **LOSSES[name])
    sobol, sobol_error = prices(granary, study)
    many = ["--set", "simulation.pricing=random", "--set", f"simulation.pricing_draws={2**22}"]
    random, random_error = prices(granary, study, *many)
    assert abs(sobol - random) < 4 * np.hypot(sobol_error, random_error)
    assert sobol_error < 8 * random_error / 2  # Half the error of as many random draws.


def test_a_year_loss_table_is_drawn_evenly(granary):
    costs = np.random.default_rng(3).gamma(2, 0.05, size=(64, 2)).round(4)
    rows = "".join(f"{year},{a},{b}\n" for year, (a, b) in enumerate(costs))
    (granary.folder / "years.csv").write_text("year,A,B\n" + rows)
    regions = [{"region": name, "liability": 1000.0} for name in "AB"]
    table = {"file": "years.csv"}
    found, _ = prices(granary, write(granary, series=regions, year_losses=table, model=layers(0.1), simulation=SOBOL))
    assert found[0] == pytest.approx(2000 * np.clip(costs.mean(axis=1) - 0.1, 0, 0.1).mean(), rel=1e-4)


def test_the_variance_falls_tenfold_and_the_errors_say_so(granary):
    """A working layer, a remote one, and one with Wang's price, whose error reaches the surplus."""
    regions = [series(f"R{i}", liability=1000.0 + 300 * i) for i in range(9)]
    models = [*layers(0.14, 0.3), full("wang", cover=[cover(attachment=0.2, wang=0.5)])]
    study = write(granary, series=regions, model=models, simulation=SOBOL, **LOSSES["gaussian"])
    runs = np.array([prices(granary, study, "--seed", seed) for seed in range(40)])
    spread = runs[:, 0].std(axis=0, ddof=1)
    _, random_error = prices(granary, study, "--set", "simulation.pricing=random")
    assert np.all(np.square(random_error / spread) > 10)
    assert np.sqrt(np.square(runs[:, 1]).mean(axis=0)) == pytest.approx(spread, rel=0.35)


@pytest.mark.parametrize("name", ["independent", "scores and a shock", "t", "gumbel"])
def test_every_device_and_batch_gives_one_digest(granary, gpu, cpu_devices, name):
    simulation = {**SOBOL, "paths": 64, "pricing_draws": 2500}
    study = write(granary, series=mixed_series(9), model=every_kind_of_model(), simulation=simulation, **LOSSES[name])
    digests = {granary.json("run", study, "--device", device)["digest"] for device in cpu_devices}
    digests.add(granary.json("run", study, "--batch", 37)["digest"])
    digests.add(gpu.json("run", study, "--device", "cuda")["digest"])
    assert len(digests) == 1


def test_the_key_is_checked_kept_and_used_by_init(granary):
    granary.run("init")
    assert "random" in granary.rejects("run", "study.toml", "--set", "simulation.pricing=halton")
    plan = granary.json("run", "study.toml", "--dry-run")
    assert plan["pricing_loss_draws"] == 2 * 2**18
    granary.run("prepare", "study.toml", "--paths", 100, "-o", "prepared.h5")
    assert granary.json("run", "prepared.h5")["digest"] == granary.json("run", "study.toml", "--paths", 100)["digest"]
