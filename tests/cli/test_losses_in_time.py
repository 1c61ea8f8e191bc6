"""Drift and persistence."""

import json
import math

import numpy as np
import pytest
import studies
from conftest import REFERENCE
from scipy import integrate, stats
from studies import by_name, cover, full, series


def yearly_claims(granary, years=20, regions=("A",), **tables):
    """[region][year][path], from funds with no premium and no interest."""
    name = studies.write(
        granary,
        simulation={"paths": 10_000, "sample_paths": 10_000, "years": years, "interest": 0},
        model=[full(region, regions=[region], loading=-1) for region in regions],
        **tables,
    )
    granary.run("run", name, "-o", "r.h5", "--no-report")
    return -np.diff(studies.read(granary.folder / "r.h5", "sample_surplus"), axis=1, prepend=0)


def test_the_drifting_study_agrees_with_its_reference(granary, configs):
    found = by_name(granary.json("run", configs / "drifting.toml"))
    for expected in json.loads((REFERENCE / "drifting.json").read_text())["models"]:
        model = found[expected["name"]]
        assert model["initial_surplus"] == pytest.approx(expected["initial_surplus"], rel=1e-5)
        for key in ["survival", "surplus_mean", "surplus_p05", "surplus_p95", "deficit_mean"]:
            assert abs(model[key] - expected[key]) <= 4 * math.sqrt(2) * model[key + "_total_se"], (model["name"], key)


@pytest.mark.parametrize("persistence", [0.6, -0.4])
@pytest.mark.parametrize("spearman", [None, 0.5])
def test_lag_one_rank_correlation_follows_its_formula_and_margins_stay(granary, persistence, spearman):
    dependence = {"persistence": persistence, **({"copula": "gaussian", "spearman": spearman} if spearman else {})}
    # Of six series, A takes its normal from a whole block and F from the spare ones.
    claims = yearly_claims(granary, regions="AF", series=[series(name) for name in "ABCDEF"], dependence=dependence)
    for own in claims:
        for lag in (1, 2):
            found = stats.spearmanr(own[:-lag].ravel(), own[lag:].ravel())[0]
            assert found == pytest.approx(6 / math.pi * math.asin(persistence**lag / 2), abs=0.012)
        for year in (0, -1):
            assert stats.kstest(own[year], stats.gamma(2.5, scale=50).cdf).pvalue > 1e-3
    assert stats.spearmanr(claims[0].ravel(), claims[1].ravel())[0] == pytest.approx(spearman or 0, abs=0.012)


@pytest.mark.parametrize("copula", [{"copula": "gaussian"}, {"copula": "t", "df": 4}], ids=str)
def test_persistence_keeps_prices_and_random_numbers(granary, copula):
    name = studies.write(
        granary,
        series=studies.mixed_series(19),
        dependence={**copula, "spearman": 0.3},
        shock={"probability": 0.1, "loss_cost": 0.2},
        model=studies.every_kind_of_model(),
    )
    plain = granary.json("run", name)
    assert granary.json("run", name, "--set", "dependence.persistence=1e-20")["digest"] == plain["digest"]
    lasting = granary.json("run", name, "--set", "dependence.persistence=0.5")
    assert lasting["digest"] != plain["digest"] and lasting["treaties"] == plain["treaties"]


@pytest.mark.parametrize("rate", [0.2, -0.2])
def test_drift_multiplies_each_years_loss_cost_and_caps_it_again(granary, rate):
    tables = {"series": [series("A", scale=0.2)], "shock": {"probability": 0.1, "loss_cost": 0.4}}
    steady = yearly_claims(granary, 6, **tables)[0]
    drifted = yearly_claims(granary, 6, drift={"rate": rate}, **tables)[0]
    assert drifted == pytest.approx(np.minimum(steady * (1 + rate) ** np.arange(6)[:, None], 1000), abs=0.01)


@pytest.mark.parametrize("rate", [0.08, -0.05])
def test_a_priced_drift_leaves_unloaded_pools_at_break_even(granary, rate):
    free = {"brokerage": 0}
    stop_loss = {"type": "stop_loss", "attachment": 1.1, "width": 0.5, "order": 2}
    models = [
        full("plain"),
        full("covered", cover=[cover(**free), cover("retained", attachment=0.2, regions=["R0"], **free)]),
        {
            "name": "layered",
            "pool": "reinsurance",
            "layer": {"width": 0.1, "ler": 0.8},
            "cover": [cover("claims", **free)],
        },
        full("treaties", treaty=[{"type": "quota_share", "share": 0.3, "order": 1}, stop_loss]),
    ]
    # More than eight rates of growth, which without a drift would be priced from two years' sums.
    every = [{**each, "liability_growth": 0.003 * i} for i, each in enumerate(studies.mixed_series(10))]
    simulation = {"paths": 100_000, "years": 15, "pricing_draws": 2**18, "cap": 0.6}
    name = studies.write(granary, simulation=simulation, series=every, drift={"rate": rate}, model=models)
    for model in granary.json("run", name)["models"]:
        assert abs(model["surplus_mean"]) < 4 * model["surplus_mean_total_se"], model["name"]
    for model in granary.json("run", name, "--set", "drift.priced=false")["models"]:
        assert -np.sign(rate) * model["surplus_mean"] > 40 * model["surplus_mean_total_se"], model["name"]


def test_prices_follow_the_drifted_law_and_attachments_stay(granary):
    models = [full(cover=[cover(attachment=0.2)]), full("actual", premium="actual")]
    name = studies.write(granary, series=[series("A", premium_rate=0.2)], drift={"rate": 0.1}, model=models)
    granary.run("run", name, "-o", "r.h5")
    recovery, premium = studies.read(granary.folder / "r.h5", "treaties/expected_recovery", "premium")
    for year in range(5):
        law = stats.gamma(2.5, scale=0.05 * 1.1**year)
        assert recovery[0, year] == pytest.approx(1000 * integrate.quad(law.sf, 0.2, 0.3)[0], rel=1e-7)
        assert premium[0, year] == pytest.approx(1000 * integrate.quad(law.sf, 0, 1)[0], rel=1e-7)
    assert premium[1] == pytest.approx(200 * premium[0] / premium[0, 0])
    assert "Loss costs rise by 10.00% a year. Prices follow" in (granary.folder / "r.html").read_text()


def test_stress_varies_both_and_held_premiums_leave_a_drift_unpriced(granary):
    model = full(loading=0.1, initial_surplus_multiple=1, cover=[cover()])
    name = studies.write(
        granary, simulation={"paths": 20_000, "years": 20}, series=studies.mixed_series(4), model=[model]
    )
    grid = ("--grid", "drift.rate=0,0.02", "--grid", "dependence.persistence=0,0.5")
    granary.run("stress", name, *grid, "--hold-premiums", "-o", "held.h5")
    granary.run("stress", name, *grid, "--set", "drift.priced=false", "-o", "unpriced.h5")
    held, unpriced = (
        studies.read(granary.folder / file, "survival")[0, :, :, 0] for file in ("held.h5", "unpriced.h5")
    )
    assert np.array_equal(held, unpriced)
    assert np.all(np.diff(held, axis=0) < -0.05) and held[0, 1] < held[0, 0] - 0.05


def test_bad_keys_are_refused(granary):
    name = studies.write(granary, simulation={"years": 30}, series=[series("A")], model=[full()])
    for sets, words in [
        (["drift.rate=1"], "below 1"),
        (["drift.rate=0.9"], "1% is 0.01"),
        (["drift.rates=0.01"], "'rate'"),
        (["dependence.persistence=1"], "below 1"),
        (["dependence.copula=gumbel"], "kendall"),
        (["dependence.copula=clayton", "dependence.kendall=-0.1"], "at least 0"),
        (["dependence.copula=gumbel", "dependence.kendall=0.3", "dependence.persistence=0.2"], "takes none"),
    ]:
        assert words in granary.rejects("run", name, *(word for each in sets for word in ("--set", each)))
