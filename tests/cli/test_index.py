"""granary index."""

import csv

import h5py
import numpy as np
import pytest
from scipy import integrate, optimize, stats

COLUMNS = ("--index", "rain", "--yield", "crop")


def write(granary, rain, crop, regions=None):
    rows = zip(regions or ["a"] * len(rain), rain, crop, strict=True)
    (granary.folder / "pairs.csv").write_text("place,rain,crop\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows))
    return "pairs.csv"


def pairs(count=105, rho=0.622, df=np.inf):
    uniforms = stats.t.cdf(stats.multivariate_t(shape=[[1, rho], [rho, 1]], df=df, seed=3).rvs(count), df)
    return stats.lognorm.ppf(uniforms[:, 0], 0.4, scale=200), stats.norm.ppf(uniforms[:, 1], 50, 8)


def copula_cdf(u, v, rho, df=None):
    """The integral over u of the conditional distribution of v."""
    y = stats.norm.ppf(v) if df is None else stats.t.ppf(v, df)

    def given(x):
        if df is None:
            return stats.norm.pdf(x) * stats.norm.cdf((y - rho * x) / np.sqrt(1 - rho**2))
        return stats.t.pdf(x, df) * stats.t.cdf((y - rho * x) / np.sqrt((1 - rho**2) * (df + x * x) / (df + 1)), df + 1)

    top = stats.norm.ppf(u) if df is None else stats.t.ppf(u, df)
    return integrate.quad_vec(lambda depth: given(top - depth), 0, np.inf, epsabs=1e-10)[0]


def test_fits_match_scipy_on_thompsons_data(granary, shared):
    data = shared("data/yield/thompson_cornsoy.csv")
    common = ("index", data, "--index", "rain7", "--region", "state", "--paths", 1000)
    runs = {name: granary.json(*common, "--yield", name) for name in ("corn", "corn_detrended", "soy_detrended")}
    detrended = {
        f"{crop}_detrended": granary.json(*common, "--yield", crop, "--detrend", "yield") for crop in ("corn", "soy")
    }
    for row in csv.DictReader(shared("reference/copula.csv").read_text().splitlines()):
        for run in filter(None, [runs[row["y"]], detrended.get(row["y"])]):
            found = {region["region"]: region for region in run["regions"]}.get(row["case"].split(":")[1], run)
            assert found["pairs"] == int(row["n"])
            for name, value in {
                "kendall_tau_b": found["kendall"],
                "spearman": found["spearman"],
                "gauss_rho": found["gaussian"]["rho"],
                "gauss_loglik": found["gaussian"]["loglik"],
                "t_rho": found["t"]["rho"],
                "t_loglik": found["t"]["loglik"],
                "t_dof_at_bound": float(found["t"]["df_at_bound"]),
            }.items():
                assert value == pytest.approx(float(row[name]), abs=5e-6), (name, row)
            assert found["t"]["df"] == pytest.approx(float(row["t_dof"]), rel=2e-3)


def test_the_papers_premiums_follow_from_its_shares(granary, configs):
    found = granary.json("index", configs / "index-shares.toml", "-o", "r.h5")
    assert found["band_premiums"] == pytest.approx([993_303, 407_933, 194_514], abs=1)
    assert found["premium"] == pytest.approx(sum(found["band_premiums"]))
    assert "993,303" in (granary.folder / "r.html").read_text()


def test_bands_losses_and_distances_follow_the_paper(granary):
    rain, crop = pairs()
    found = granary.json(
        "index", write(granary, rain, crop), *COLUMNS, "--sum-insured", 8e6, "--rate", 0.06, "--term", 4
    )
    assert found["observation_shares"] == pytest.approx([26 / 105, 26 / 105, 27 / 105])
    assert found["loss_shares"] == pytest.approx([0.63, 0.26, 0.12], abs=0.03)  # The paper's, from another sample.
    u, v = stats.rankdata(rain) / 106, stats.rankdata(crop) / 106
    band = np.searchsorted([26.5, 52.5, 79.5], 106 * u)
    empirical = np.mean((u <= u[:, None]) & (v <= v[:, None]), axis=1)
    for name in ("gaussian", "t"):
        fitted = copula_cdf(u, v, found[name]["rho"], found[name].get("df"))
        assert found[name]["rmse"] == pytest.approx(np.sqrt(np.mean((fitted - empirical) ** 2)), abs=1e-8)
        losses = np.bincount(band, (1 - fitted) / (band + 1))[:3]
        expected = 8e6 / 1.06**4 * losses / losses.sum() * found["observation_shares"]
        assert found[name]["band_premiums"] == pytest.approx(expected)
    assert found["band_premiums"] == found[found["copula"]]["band_premiums"]


@pytest.mark.parametrize(
    ("copula", "peril", "rho", "triggers"),
    [("gaussian", "drought", 0.6, [120, 170]), ("t", "drought", 0.6, [120, 170]), ("t", "excess", -0.5, [330, 250])],
)
def test_simulated_payout_and_basis_risk_match_integration(granary, copula, peril, rho, triggers):
    found = granary.json(
        *("index", write(granary, *pairs(200, rho, df=3)), *COLUMNS, "--copula", copula, "--peril", peril),
        *("--triggers", ",".join(map(str, triggers)), "--payouts", "1,0.4", "--poor-yield", 43, "--sum-insured", 100),
        *("--index-families", "lognormal", "--yield-families", "normal", "--paths", 4e6),
    )
    rain, crop = (margin["fits"][0]["parameters"] for margin in found["margins"])
    below = stats.norm.cdf(np.log(triggers), rain["mu"], rain["sigma"])
    poor = stats.norm.cdf(43, crop["mu"], crop["sigma"])
    both = copula_cdf(below[1], poor, found[copula]["rho"], found[copula].get("df"))
    paid, both = (below, both) if peril == "drought" else (1 - below, poor - both)
    assert found["warnings"] == []
    for name, value in {
        "expected_payout": 100 * paid[0] + 40 * (paid[1] - paid[0]),
        "poor_unpaid": 1 - both / poor,
        "good_paid": (paid[1] - both) / (1 - poor),
    }.items():
        assert found[name] == pytest.approx(value, abs=4 * found[name + "_se"])
        assert found[name + "_se"] < 0.002 * value
        assert found["integrated"][name] == pytest.approx(value, rel=1e-7)


def test_normality_and_the_choice_of_copula(granary):
    rain, crop = pairs(600, df=2)
    found = granary.json("index", write(granary, rain, crop), *COLUMNS, "--copula", "aic", "--paths", 100)
    ranks = stats.rankdata([rain, crop], axis=1).T / 601

    def deviance(at):
        x = stats.t.ppf(ranks, at[1])
        joint = stats.multivariate_t(shape=[[1, at[0]], [at[0], 1]], df=at[1])
        return stats.t.logpdf(x, at[1]).sum() - joint.logpdf(x).sum()

    best = optimize.minimize(deviance, [0.6, 2], method="Nelder-Mead")
    assert [found["t"]["rho"], found["t"]["df"]] == pytest.approx(best.x, rel=1e-3)
    assert found["copula"] == "t" and found["t"]["aic"] == pytest.approx(4 + 2 * best.fun)
    skewed, normal = (margin["normality"] for margin in found["margins"])
    assert skewed["ks"] == pytest.approx(stats.kstest(rain, stats.norm(rain.mean(), rain.std()).cdf).statistic)
    assert skewed["ad_p"] == 0.001 and normal["ad_p"] > 0.01


def test_negative_dependence_mirrors_positive(granary):
    rain, crop = pairs(104)
    drought = granary.json("index", write(granary, rain, crop), *COLUMNS, "--paths", 100)
    wrong = granary.json("index", write(granary, 1000 - rain, crop), *COLUMNS, "--paths", 100)
    assert wrong["gaussian"]["rho"] == pytest.approx(-drought["gaussian"]["rho"], abs=1e-6)
    assert any("--peril excess" in warning for warning in wrong["warnings"])
    excess = granary.json("index", "pairs.csv", *COLUMNS, "--peril", "excess", "--paths", 100)
    assert excess["band_premiums"] == pytest.approx(drought["band_premiums"], rel=1e-5)


def test_ties_and_missing_values_are_handled_and_reported(granary):
    rain, crop = pairs()
    rain, crop = np.maximum(np.round(rain, -1) - 170, 0), np.round(crop)
    found = granary.json("index", write(granary, ["", 3, *rain], [1, "NA", *crop]), *COLUMNS, "--paths", 100)
    assert found["pairs"] == 105 and "line 2, 3" in found["warnings"][0]
    assert found["kendall"] == pytest.approx(stats.kendalltau(rain, crop).statistic)
    assert found["spearman"] == pytest.approx(stats.spearmanr(rain, crop).statistic)
    assert "ties" in found["warnings"][1] and "no record falls in band 1" in found["warnings"][-1]


def test_a_small_region_is_explained_and_names_stay_text(granary):
    regions = ["<b>big</b>"] * 100 + ["small"] * 5
    found = granary.json("index", write(granary, *pairs(), regions), *COLUMNS, "--region", "place", "-o", "r.h5")
    assert found["pairs"] == 105 and [region["pairs"] for region in found["regions"]] == [100]
    assert "small" in found["warnings"][0] and "there are 5" in found["warnings"][0]
    assert "<b>big" not in (granary.folder / "r.html").read_text()


def test_perfect_dependence_is_reported(granary):
    rain, _ = pairs(40)
    found = granary.json("index", write(granary, rain, 2 * rain), *COLUMNS)
    assert found["kendall"] == pytest.approx(1) and found["gaussian"]["rho"] == pytest.approx(0.9999)
    assert any("almost perfectly" in warning for warning in found["warnings"])


def test_bad_input_is_refused(granary):
    rain, crop = pairs()
    assert "there are 9" in granary.rejects("index", write(granary, rain[:9], crop[:9]), *COLUMNS, "-o", "r.h5")
    assert "crop is constant" in granary.rejects("index", write(granary, rain, 0 * crop + 3), *COLUMNS)
    write(granary, rain, crop - 50)
    for options, words in [
        (["--triggers", "200,100"], "must rise"),
        (["--triggers", "100", "--payouts", "1,0.5"], "one for each trigger"),
        (["--payouts", "100,50,25"], "at most 1"),
        (["--triggers", "100", "--trigger-quantiles", "0.1"], "not both"),
        (["--detrend", "yield"], "--year"),
        (["--yield", "rain"], "same column"),
        (["--yield-families", "lognormal"], "crop: no family can be fitted"),
    ]:
        assert words in granary.rejects("index", "pairs.csv", *COLUMNS, *options)


def test_the_config_shows_observed_against_simulated_pairs(granary, configs):
    found = granary.json("index", configs / "index.toml", "-o", "r.h5")
    assert [region["region"] for region in found["regions"]] == ["North", "Central", "South"]
    with h5py.File(granary.folder / "r.h5") as result:
        simulated = result["all/simulated_index"][:], result["all/simulated_yield"][:]
        assert np.mean(simulated[1]) == pytest.approx(np.mean(result["all/observed_yield"]), rel=0.02)
    assert stats.kendalltau(*simulated).statistic == pytest.approx(found["kendall"], abs=0.07)
    assert "Observed and simulated pairs" in (granary.folder / "r.html").read_text()


@pytest.mark.parametrize("copula", ["gaussian", "t"])
def test_every_device_gives_one_digest(granary, gpu, cpu_devices, copula):
    arguments = ("index", write(granary, *pairs(40, df=3)), *COLUMNS, "--copula", copula, "--paths", 20_001)
    digests = {granary.json(*arguments, "--device", device)["digest"] for device in cpu_devices}
    assert digests == {gpu.json(*arguments, "--device", "cuda")["digest"]}
