"""The engine against a plain version of the model, closed forms and published figures."""

import json
import math

import numpy as np
import plain_model
import pytest
import studies
from conftest import REFERENCE
from scipy import integrate, stats
from studies import by_name, cover, full, read, series

DEPENDENCE = {"independent": {}, "gaussian": {"copula": "gaussian"}, "t": {"copula": "t", "df": 4}}


def test_the_plain_model_has_philoxs_known_answers():
    zero = plain_model.philox(0, 0, np.zeros(1, np.uint64), 0)
    assert [word[0] for word in zero] == [0x6627E8D5, 0xE169C58D, 0xBC57AC4C, 0x9B00DBD8]


@pytest.mark.parametrize(("copula", "count"), [("independent", 38), ("gaussian", 17), ("t", 7), ("gaussian", 2)])
def test_paths_follow_a_plain_double_precision_model(granary, copula, count):
    layer = {"width": 0.1, "attachment": 0.08}
    covers = [cover("ceded", attachment=0.1), cover("claims", attachment=0.02, width=0.03, share=0.5)]
    study = {
        "simulation": {"paths": 500, "sample_paths": 500, "years": 6, "seed": 2**40 + 7, "interest": 0.04},
        "series": studies.mixed_series(count),
        "shock": {"probability": 0.1, "loss_cost": 0.12},
        "model": [
            full(initial_surplus_multiple=0.4),
            {"name": "re", "pool": "reinsurance", "layer": layer, "loading": 0.3, "cover": covers},
        ],
    }
    if copula != "independent":
        steps = np.arange(count)
        study["dependence"] = {**DEPENDENCE[copula], "spearman": 0.6 ** np.abs(steps[:, None] - steps)}
    found = granary.json("run", studies.write(granary, **study), "-o", "r.h5", "--no-report")
    names = ["sample_surplus", "premium", "treaty_cost", "initial_surplus", "survival"]
    sampled, premium, cost, initial, survival = read(granary.folder / "r.h5", *names)
    surplus, ruined, deficit = initial[:, None] + np.zeros(500), np.zeros((2, 500), bool), np.zeros((2, 500))
    for year in range(6):
        x, liability = plain_model.loss_costs(study, year), plain_model.liabilities(study, year)
        own = liability @ np.clip(x - 0.08, 0, 0.1)
        ceded = liability[1::2].sum()
        recovered = np.clip(liability[1::2] @ x[1::2] - 0.1 * ceded, 0, 0.1 * ceded)
        recovered += 0.5 * np.clip(own - 0.02 * liability.sum(), 0, 0.03 * liability.sum())
        surplus = surplus * 1.04 + (premium - cost)[:, year, None] - np.array([liability @ x, own - recovered])
        error = np.abs(sampled[:, year] - surplus) / liability.sum()
        assert error.max() < 2e-4
        assert error.mean() < 3e-6
        deficit = np.where(~ruined & (surplus < 0), -surplus / 1.04 ** (year + 1), deficit)
        ruined |= surplus < 0
        assert survival[:, year] == pytest.approx(1 - ruined.mean(axis=1), abs=1.01 / 500)
    for model, own, lost, failed in zip(found["models"], surplus, deficit, ruined, strict=True):
        spread = own.std(ddof=1)
        assert model["surplus_mean"] == pytest.approx(own.mean(), abs=1e-4 * spread)
        assert model["surplus_sd"] == pytest.approx(spread, rel=1e-4)
        assert model["surplus_p05"] == pytest.approx(np.sort(own)[24], abs=0.015 * spread)
        assert model["deficit_mean"] == pytest.approx(lost[failed].mean(), rel=0.01)


@pytest.mark.parametrize("name", ["canada", "benchmark"])
def test_agrees_with_the_reference_values(granary, configs, name):
    reference = json.loads((REFERENCE / f"{name}.json").read_text())
    found = by_name(granary.json("run", configs / f"{name}.toml", "--paths", "1e6"))
    assert len(found) == len(reference["models"])
    for expected in reference["models"]:
        model = found[expected["name"]]
        assert model["initial_surplus"] == pytest.approx(expected["initial_surplus"], rel=1e-9)
        money = model["surplus_pricing_se"]
        pricing = {"survival": model["survival_pricing_se"], "deficit_mean": 0}
        for key in ["survival", "surplus_mean", "surplus_p05", "surplus_p95", "deficit_mean"]:
            error = math.sqrt(2) * math.hypot(model[key + "_se"], pricing.get(key, money))
            assert abs(model[key] - expected[key]) <= 4 * error, (expected["name"], key)


def ruin_in_one_year(granary, paths, **tables):
    """With no premium and no interest, a model is ruined exactly when its claims exceed its initial surplus."""
    simulation = {"paths": paths, "years": 1, "interest": 0, **tables.pop("simulation", {})}
    tables["model"] = [{**model, "loading": -1} for model in tables["model"]]
    found = granary.json("run", studies.write(granary, simulation=simulation, **tables))
    return np.array([1 - model["survival"] for model in found["models"]])


def assert_shares(found, expected, paths):
    expected = np.array(expected)
    assert np.all(np.abs(found - expected) < 4.5 * np.sqrt(expected * (1 - expected) / paths)), (found, expected)


@pytest.mark.parametrize("family", studies.FAMILIES, ids=lambda family: family["family"])
@pytest.mark.parametrize("dependence", [{"copula": "independent"}, {"copula": "t", "df": 2.5, "spearman": 0}], ids=str)
def test_margins_follow_their_laws_into_the_tail(granary, family, dependence):
    tails, zero = np.array([0.7, 0.3, 0.01, 1e-3, 1e-4, 1e-5]), family.get("zero_probability", 0)
    points = plain_model.quantile(family, 1 - tails / (1 - zero))
    models = [full(f"m{i}", initial_surplus=float(x)) for i, x in enumerate([1e-9, *points])]
    one = [{"region": "A", "liability": 1.0, **family}]
    tables = {"simulation": {"cap": math.inf}, "series": one, "dependence": dependence, "model": models}
    found = ruin_in_one_year(granary, 4_000_000, **tables)
    assert_shares(found[1:], tails, 4_000_000)
    assert found[0] == pytest.approx(1 - zero, abs=1e-3)


def both_exceed(rho, df, tail):
    """By integrating the conditional law of the second variate over the first's tail."""
    law = stats.t(df) if df < 1e6 else stats.norm()
    edge = law.isf(tail)

    def second_too(u):
        x = law.isf(u)
        if df >= 1e6:
            return stats.norm.sf((edge - rho * x) / math.sqrt(1 - rho**2))
        return stats.t.sf((edge - rho * x) / math.sqrt((df + x * x) * (1 - rho**2) / (df + 1)), df + 1)

    return integrate.quad(second_too, 0, tail)[0]


@pytest.mark.parametrize("df", [1, 2, 2.5, 8, 1e9, math.inf])
def test_the_t_copula_has_its_joint_tails(granary, df):
    tails = [0.2, 0.01, 0.001]
    layers = [{"attachment": float(stats.gamma.isf(tail, 2.5, scale=0.05)), "width": 1e-6} for tail in tails]
    models = [{"name": str(x), "pool": "reinsurance", "layer": x, "initial_surplus": 1.5e-3} for x in layers]
    dependence = {"copula": "t", "df": df, "spearman": 0.5}
    found = ruin_in_one_year(granary, 2_000_000, series=[series("A"), series("B")], dependence=dependence, model=models)
    assert_shares(found, [both_exceed(2 * math.sin(math.pi / 12), df, tail) for tail in tails], 2_000_000)


def test_the_gaussian_copula_has_the_given_rank_correlations_and_years_are_independent(granary):
    spearman = np.array([[1, 0.7, -0.4], [0.7, 1, 0], [-0.4, 0, 1]])
    name = studies.write(
        granary,
        simulation={"paths": 10_000, "sample_paths": 10_000, "years": 12, "interest": 0},
        series=[series("A"), series("B", "weibull"), series("C", "loglogistic")],
        dependence={"copula": "gaussian", "spearman": spearman},
        model=[full(region, regions=[region]) for region in "ABC"],
    )
    granary.run("run", name, "-o", "r.h5", "--no-report")
    gains = np.diff(read(granary.folder / "r.h5", "sample_surplus"), axis=1, prepend=0)
    assert stats.spearmanr(gains.reshape(3, -1).T).statistic == pytest.approx(spearman, abs=0.012)
    assert stats.spearmanr(gains[0].T).statistic == pytest.approx(np.eye(12), abs=0.045)


@pytest.mark.parametrize("priced", [True, False])
def test_prices_honour_the_cap_the_zeros_and_the_shock(granary, priced):
    layered = {"name": "re", "pool": "reinsurance", "layer": {"width": 0.1, "ler": 0.8}}
    name = studies.write(
        granary,
        simulation={"paths": 400_000, "years": 1, "cap": 0.3},
        series=[series("A", "loglogistic", shape=1.5, scale=0.1, zero_probability=0.3)],
        shock={"probability": 0.1, "loss_cost": 0.2, "priced": priced},
        model=[full(), layered, full("covered", cover=[cover(attachment=0.15, brokerage=0)])],
    )
    found = by_name(granary.json("run", name))

    def mean(shock):
        def survival(x):
            return 1 - (1 - 0.7 * stats.fisk.sf(x, 1.5, scale=0.1)) * (1 - shock * (x < 0.2))

        return 1000 * integrate.quad(survival, 0, 0.3, points=[0.2])[0]

    assert found["pool"]["premium"] == pytest.approx(mean(0.1 * priced), rel=1e-8)
    assert found["re"]["premium"] == pytest.approx(0.2 * mean(0.1 * priced), rel=1e-8)
    for model in found.values() if priced else [found["pool"]]:
        assert abs(model["surplus_mean"] - (mean(0.1 * priced) - mean(0.1))) < 4 * model["surplus_mean_se"]


def test_a_family_that_reaches_below_zero_is_floored_and_priced_so(granary):
    one = [series("A", "normal", mu=0.05, sigma=0.05)]
    found = granary.json("run", studies.write(granary, simulation={"paths": 200_000}, series=one, model=[full()]))
    model = found["models"][0]
    assert "0.159" in found["warnings"][0]
    assert model["premium"] == pytest.approx(50 * (stats.norm.cdf(1) + stats.norm.pdf(1)))
    assert abs(model["surplus_mean"]) < 4 * model["surplus_mean_se"]


def test_the_pricing_pass_matches_a_sum_of_gammas_in_every_year(granary):
    both = [series("A", shape=2.0), series("B", shape=3.0, liability_growth=-1)]
    simulation = {"pricing_draws": 2**21, "years": 2, "cap": math.inf}
    name = studies.write(granary, simulation=simulation, series=both, model=[full(cover=[cover()])])
    granary.run("run", name, "-o", "r.h5", "--no-report")
    names = ["attachment", "expected_recovery", "expected_recovery_se", "exhaustion_probability"]
    attachment, recovery, se, exhausted = (
        a[0] for a in read(granary.folder / "r.h5", *[f"treaties/{n}" for n in names])
    )
    assert recovery[0] == pytest.approx(0.1 * 250)
    for year, (law, liability) in enumerate([(stats.gamma(5, scale=0.025), 2000), (stats.gamma(2, scale=0.05), 1000)]):
        assert abs(recovery[year] - liability * integrate.quad(law.sf, attachment, attachment + 0.1)[0]) < 4 * se[year]
        assert exhausted[year] == pytest.approx(law.sf(attachment + 0.1), abs=6e-4)


@pytest.mark.parametrize("keys", [{"initial_surplus": 1e9}, {"loading": 1e9 / 2500 - 1}])
def test_a_huge_surplus_keeps_a_small_spread(granary, keys):
    law = stats.gamma(6.25, scale=400)
    one = [series("A", shape=6.25, scale=0.004, liability=1e5)]
    simulation = {"paths": 400_000, "years": 1, "interest": 0}
    model = granary.json("run", studies.write(granary, simulation=simulation, series=one, model=[full(**keys)]))[
        "models"
    ][0]
    top = model["initial_surplus"] + model["premium"]
    assert model["surplus_sd"] == pytest.approx(1000, abs=4 * model["surplus_sd_se"])
    assert model["surplus_p05"] == pytest.approx(top - law.ppf(0.95), abs=4 * model["surplus_p05_se"])
    assert model["surplus_p05_se"] == pytest.approx(math.sqrt(0.05 * 0.95 / 4e5) / law.pdf(law.ppf(0.95)), rel=0.25)
    assert model["deficit_mean"] is None


@pytest.mark.parametrize("paths", [1, 15, 17, 2**24 + 1])
def test_counts_every_path(granary, paths):
    name = studies.write(granary, simulation={"paths": paths, "years": 1}, series=[series("A")], model=[full()])
    found = granary.json("run", name)
    survivors = found["models"][0]["survival"] * paths
    assert found["draws"] == found["models"][0]["paths"] == paths
    assert survivors == pytest.approx(round(survivors), abs=1e-6)


def test_infinite_variance_is_said_and_gets_no_error(granary):
    heavy = [series("A", "loglogistic", shape=1.8)]
    layered = {"name": "re", "pool": "reinsurance", "layer": {"width": 0.1, "ler": 0.9}}
    found = granary.json(
        "run", studies.write(granary, simulation={"cap": math.inf}, series=heavy, model=[full(), layered])
    )
    pool, bounded = found["models"]
    assert any("infinite variance" in warning for warning in found["warnings"])
    assert (pool["surplus_mean_se"], pool["surplus_sd"], pool["deficit_mean_se"]) == (None, None, None)
    assert pool["survival_se"] > 0
    assert bounded["surplus_mean_se"] > 0


def test_each_years_price_follows_liabilities_that_grow_apart_or_end(granary):
    growths = np.array([-0.3, -0.15, *np.linspace(-0.05, 0.4, 12)])
    shapes = np.linspace(1, 4, 14)
    many = [series(f"R{i}", shape=shapes[i], scale=0.02, liability_growth=growths[i]) for i in range(14)]
    model = studies.full(cover=[studies.cover(attachment=0.0, width=1.0)])
    name = studies.write(granary, simulation={"years": 12, "pricing_draws": 2**18}, series=many, model=[model])
    granary.run("run", name, "-o", "r.h5")
    found, error = studies.read(granary.folder / "r.h5", "treaties/expected_recovery", "treaties/expected_recovery_se")
    exact = 1000 * np.maximum(1 + np.outer(np.arange(12), growths), 0) @ (0.02 * shapes)
    assert np.all(np.abs(found[0] - exact) < 4 * error[0]) and np.all(error[0] < 1e-3 * exact)
