"""granary fit, against SciPy."""

import csv
import html
import warnings

import h5py
import numpy as np
import pytest
from scipy import special, stats

# For each family: SciPy's distribution, what it holds fixed, and our parameters as its arguments.
SCIPY = {
    "normal": (stats.norm, {}, lambda p: (p["mu"], p["sigma"])),
    "logistic": (stats.logistic, {}, lambda p: (p["location"], p["scale"])),
    "lognormal": (stats.lognorm, {"floc": 0}, lambda p: (p["sigma"], p.get("threshold", 0), np.exp(p["mu"]))),
    "exponential": (stats.expon, {"floc": 0}, lambda p: (p.get("threshold", 0), p["scale"])),
    "gamma": (stats.gamma, {"floc": 0}, lambda p: (p["shape"], p.get("threshold", 0), p["scale"])),
    "loglogistic": (stats.fisk, {"floc": 0}, lambda p: (p["shape"], p.get("threshold", 0), p["scale"])),
    "weibull": (stats.weibull_min, {"floc": 0}, lambda p: (p["shape"], 0, p["scale"])),
    "beta": (stats.beta, {"floc": 0, "fscale": 1}, lambda p: (p["alpha"], p["beta"])),
    "gev": (stats.genextreme, {}, lambda p: (-p["shape"], p["location"], p["scale"])),
    "gpd": (stats.genpareto, {"floc": 0}, lambda p: (p["shape"], 0, p["scale"])),
}
SCIPY |= {
    f"{name}-threshold": (SCIPY[name][0], {}, SCIPY[name][2])
    for name in ("lognormal", "exponential", "gamma", "loglogistic")
}

REAL_COLUMNS = [
    *[("danish_fire_monthly.csv", name) for name in ("building", "contents", "profits")],
    *[("french_commercial_monthly.csv", name) for name in ("hail_storm_snow", "theft")],
    *[("czech_motor_paid_quarterly.csv", name) for name in ("material_damage", "annuity")],
]


def write_column(granary, values):
    (granary.folder / "x.csv").write_text("loss\n" + "".join(f"{float(value)!r}\n" for value in values))
    return "x.csv"


def scipy_fit(family, values):
    distribution, fixed, _ = SCIPY[family]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return distribution(*distribution.fit(values, **fixed))


def runs_into_an_edge(frozen, values):
    low, high = frozen.support()
    return min(values.min() - low, high - values.max()) < 1e-6 * np.ptp(values)


def check_against_scipy(summary, values):
    for fit in summary["fits"]:
        family = fit["family"]
        if family == "logitnormal":
            logits = special.logit(values)
            assert fit["parameters"] == pytest.approx({"mu": logits.mean(), "sigma": logits.std()})
            continue
        ours = SCIPY[family][0](*SCIPY[family][2](fit["parameters"]))
        assert fit["loglik"] == pytest.approx(ours.logpdf(values).sum(), rel=1e-9), family
        assert fit["ks"] == pytest.approx(stats.kstest(values, ours.cdf).statistic, abs=1e-8), family
        assert fit["bic"] - fit["aic"] == pytest.approx(len(fit["parameters"]) * (np.log(len(values)) - 2))
        theirs = scipy_fit(family, values)
        if theirs.logpdf(values).sum() > fit["loglik"] + 1e-7:
            assert runs_into_an_edge(theirs, values), family
            assert "without bound" in fit["remark"], family
    logliks = {fit["family"]: fit["loglik"] for fit in summary["fits"]}
    for missing in summary["unfitted"]:
        family, reason = missing["family"], missing["reason"]
        if "without bound" in reason:
            assert runs_into_an_edge(scipy_fit(family, values), values), family
        elif "towards that of the" in reason:
            assert scipy_fit(family, values).logpdf(values).sum() <= logliks[reason.split()[-1]] + 1e-6, family
        else:
            assert "it needs values" in reason, family


@pytest.mark.parametrize(("file", "column"), REAL_COLUMNS)
def test_no_fit_of_real_claims_is_worse_than_scipys(granary, shared, file, column):
    path = shared(f"data/claims/{file}")
    with path.open() as lines:
        values = np.array([float(row[column]) for row in csv.DictReader(lines)])
    summary = granary.json("fit", path, "--column", column, "--bootstrap", 0)
    check_against_scipy(summary, values)
    if column == "profits":
        reasons = {missing["family"]: missing["reason"] for missing in summary["unfitted"]}
        assert "no interior maximum exists" in reasons["gamma-threshold"]
        assert "no interior maximum exists" in reasons["loglogistic-threshold"]


def test_all_fifteen_forms_fit_fractions(granary):
    values = stats.beta(3, 20).rvs(300, random_state=1)
    summary = granary.json("fit", write_column(granary, values), "--bootstrap", 0)
    assert len(summary["fits"]) == 15
    check_against_scipy(summary, values)
    ranked = [fit["ad"] for fit in summary["fits"]]
    assert ranked == sorted(ranked)
    by_family = {fit["family"]: fit for fit in summary["fits"]}
    theirs = stats.goodness_of_fit(stats.logistic, values, statistic="ad", n_mc_samples=1).statistic
    assert by_family["logistic"]["ad"] == pytest.approx(theirs, rel=1e-6)
    shape = by_family["gamma"]["parameters"]["shape"]
    error = np.sqrt(shape / (300 * (shape * special.polygamma(1, shape) - 1)))
    assert by_family["gamma"]["standard_errors"]["shape"] == pytest.approx(error, rel=1e-4)


def test_gev_fits_reach_evds_likelihoods(granary, shared):
    with shared("reference/gev_mle.csv").open() as lines:
        rows = [row for row in csv.DictReader(lines) if row["dataset"] == "ushcn_maxima"][::40]
    maxima = shared("data/weather/ushcn_all/maxima.csv")
    for row in rows:
        fit = granary.json("fit", maxima, "--column", row["station"], "--families", "gev", "--bootstrap", 0)["fits"][0]
        assert fit["loglik"] >= float(row["loglik"]) - 1e-6
        assert fit["parameters"]["shape"] == pytest.approx(float(row["shape"]), abs=2e-3)


def test_zeros_are_flagged_and_can_be_a_mass(granary):
    file = write_column(granary, [0, 0, 0.004, 0.012, 0, 0.031, 0.02, 0.055, 0.009, 0.1])
    assert "--zero-mass" in granary.json("fit", file, "--bootstrap", 0)["warnings"][0]
    summary = granary.json("fit", file, "--zero-mass", "--families", "exponential", "--bootstrap", 0)
    assert summary["zero_probability"] == 0.3
    assert summary["fits"][0]["parameters"]["scale"] == pytest.approx(0.033)


def test_p_values_tell_the_true_family_from_a_false_one(granary):
    file = write_column(granary, stats.lognorm(1).rvs(150, random_state=2))
    arguments = ["fit", file, "--families", "normal,lognormal", "--bootstrap", 199]
    true, false = granary.json(*arguments, "--threads", 1)["fits"]
    assert (true["family"], false["ad_p"]) == ("lognormal", 1 / 200)
    assert true["ad_p"] > 0.05
    assert granary.json(*arguments, "--threads", 3)["fits"][0] == true


def test_the_result_has_a_page_and_keeps_names_as_text(granary):
    values = stats.gamma(2).rvs(3000, random_state=3)
    (granary.folder / "x.csv").write_text("<script>\n" + "".join(f"{value}\n" for value in values))
    granary.run("fit", "x.csv", "--families", "gamma,normal", "-o", "fit.h5")
    page = (granary.folder / "fit.html").read_text()
    assert "Q-Q plot: gamma" in page and "<script>" in html.unescape(page) and "<script>" not in page
    with h5py.File(granary.folder / "fit.h5") as result:
        assert result["observed_quantile"][[0, -1]] == pytest.approx([values.min(), values.max()])
        shape, scale = result["estimate"][:2]
        assert result["density"][0] == pytest.approx(stats.gamma(shape, 0, scale).pdf(result["x"][:]))


def test_bad_input_is_named(granary):
    assert "constant" in granary.rejects("fit", write_column(granary, [3] * 12))
    assert "did you mean gamma" in granary.rejects("fit", "x.csv", "--families", "gama")
    assert "loss" in granary.rejects("fit", "x.csv", "--column", "lost")
    (granary.folder / "two.csv").write_text("a,b\n1,2\n3,oops\n4,5\n6,7\n")
    assert "--column" in granary.rejects("fit", "two.csv")
    assert "two.csv:3" in granary.rejects("fit", "two.csv", "--column", "b")
