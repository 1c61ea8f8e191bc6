"""Prices of cover, dependence by scores, and what a reinsurer asks for, against closed forms and NumPy."""

import math

import numpy as np
import pytest
from scipy import stats
from studies import cover, full, read, series, write

MU, SIGMA = -2.5, 0.6
LOGNORMAL = series("A", "lognormal", mu=MU, sigma=SIGMA)
TWINS = {"series": [LOGNORMAL, {**LOGNORMAL, "region": "B"}], "dependence": {"copula": "gaussian", "spearman": 1}}
UNCAPPED = {"cap": math.inf, "pricing_draws": 2**20, "years": 2}


@pytest.mark.parametrize(
    ("losses", "tolerance"), [({"series": [LOGNORMAL]}, 1e-6), (TWINS, 3e-3)], ids=["exact", "drawn"]
)
def test_risk_loads_match_the_lognormal(granary, losses, tolerance):
    whole = {"attachment": 0, "width": math.inf, "brokerage": 0.1}
    models = [full("wang", cover=[cover(wang=0.4, **whole)]), full("sd", cover=[cover(sd_load=0.3, **whole)])]
    wang, deviation = granary.json("run", write(granary, **losses, model=models, simulation=UNCAPPED))["treaties"]
    law, loaded = stats.lognorm(SIGMA, scale=math.exp(MU)), 1.1 * 1000 * len(losses["series"])
    assert wang["cost"] == pytest.approx(loaded * math.exp(MU + 0.4 * SIGMA + SIGMA**2 / 2), rel=tolerance)
    assert deviation["cost"] == pytest.approx(loaded * (law.mean() + 0.3 * law.std()), rel=tolerance)


def test_quotes_and_minimums_are_shares_of_the_placed_limit(granary):
    layer = {"subject": "all", "attachment": 0.4, "width": 0.2, "share": 0.5}
    models = [
        full("quote", cover=[{**layer, "rate_on_line": 0.07}]),
        full("least", cover=[{**layer, "minimum_rate_on_line": 0.02}]),
    ]
    quote, least = granary.json("run", write(granary, series=[LOGNORMAL], model=models))["treaties"]
    assert (quote["cost"], least["cost"], quote["rate_on_line"]) == pytest.approx((7, 2, 0.07))
    assert quote["loss_on_line"] == pytest.approx(quote["expected_recovery"] / 100)


@pytest.mark.parametrize(
    ("terms", "message"),
    [
        ({"wang": 0.1, "sd_load": 0.1}, "not both"),
        ({"rate_on_line": 0.1}, "whole price"),
        ({"width": math.inf, "minimum_rate_on_line": 0.1}, "finite"),
    ],
)
def test_prices_that_contradict_are_refused(granary, terms, message):
    assert message in granary.rejects("run", write(granary, series=[LOGNORMAL], model=[full(cover=[cover(**terms)])]))


def test_charged_treaties_leave_the_pool_at_break_even(granary):
    models = [full(charge_treaties=True, cover=[cover(wang=0.3)])]
    (model,) = granary.json(
        "run", write(granary, **TWINS, model=models, simulation={"paths": 100000, "pricing_draws": 2**18})
    )["models"]
    assert model["premium"] > model["expected_claims"]
    assert abs(model["surplus_mean"]) < 4 * model["surplus_mean_total_se"]


def test_loaded_prices_survive_a_prepared_file(granary):
    study = write(granary, **TWINS, model=[full(cover=[cover(wang=0.3)])])
    granary.run("prepare", study, "-o", "prepared.h5")
    assert granary.json("run", "prepared.h5")["models"] == granary.json("run", study)["models"]


def test_optimize_takes_the_loaded_price(granary):
    study = write(granary, series=[LOGNORMAL], model=[full(loading=0.5, cover=[cover()])])
    terms = ["--attachment", 0.1, "--width", 0.2, "--placed", 1, "--frontier", "-o", "o.h5"]
    granary.run("optimize", study, *terms, "--wang", 0.5, "--brokerage", 0)
    law, grid = stats.lognorm(SIGMA, scale=math.exp(MU)), np.linspace(0.1, 0.3, 4001)
    load = np.trapezoid(stats.norm.cdf(stats.norm.ppf(law.sf(grid)) + 0.5) - law.sf(grid), grid)
    assert read(granary.folder / "o.h5", "cost").max() == pytest.approx(1000 * load, rel=1e-4)


@pytest.mark.parametrize(("years", "count"), [(12, 5), (4, 9)])
def test_scores_give_their_own_correlation(granary, tmp_path, years, count):
    scores = np.random.default_rng(1).normal(size=(years, count))
    regions = [series(f"R{i}") for i in range(count)]
    lines = [",".join(["year", *(f"R{i}" for i in reversed(range(count)))])]
    lines += [",".join(map(repr, [2000 + year, *row[::-1].tolist()])) for year, row in enumerate(scores)]
    (tmp_path / "scores.csv").write_text("\n".join(lines))
    digests = set()
    for given in (scores, "scores.csv"):
        study = write(granary, series=regions, dependence={"copula": "gaussian", "scores": given}, model=[full()])
        digests.add(granary.json("run", study, "-o", "run.h5")["digest"])
        np.testing.assert_allclose(
            read(tmp_path / "run.h5", "cases/case_1/correlation"), np.corrcoef(scores.T), atol=1e-5
        )
    assert len(digests) == 1


def test_constant_scores_are_refused_by_name(granary):
    dependence = {"copula": "gaussian", "scores": [[1.0, 0.0], [2.0, 0.0]]}
    assert "'B'" in granary.rejects(
        "run", write(granary, series=TWINS["series"], dependence=dependence, model=[full()])
    )


def test_return_periods_match_the_lognormal(granary):
    models = [full(cover=[cover("claims", attachment=0.15)])]
    summary = granary.json("run", write(granary, **TWINS, model=models, simulation=UNCAPPED))
    gross, recovery, net = summary["return_periods"]
    periods = np.array(gross["years"])
    law = stats.lognorm(SIGMA, scale=2000 * math.exp(MU))
    loss = law.isf(1 / periods)
    tail = law.mean() * stats.norm.cdf(SIGMA - stats.norm.isf(1 / periods)) * periods
    assert list(periods[[0, -1]]) == [2, 1000]
    np.testing.assert_allclose(gross["loss"], loss, rtol=0.03)
    np.testing.assert_allclose(gross["tail_mean"], tail, rtol=0.03)
    np.testing.assert_allclose(recovery["loss"], np.clip(loss - 300, 0, 200), atol=6)
    np.testing.assert_allclose(net["loss"], loss - np.clip(loss - 300, 0, 200), rtol=0.04)
    assert summary["regions"][0]["cv"] == pytest.approx(law.std() / law.mean(), rel=0.02)
