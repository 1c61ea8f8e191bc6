"""Gumbel's and Clayton's copulas, in pools, ruin and index cover."""

import io

import numpy as np
import pytest
import studies
from scipy import optimize, special, stats

KINDS = pytest.mark.parametrize("kind", ["gumbel", "clayton"])


def theta_of(kind, tau):
    return 1 / (1 - tau) if kind == "gumbel" else 2 * tau / (1 - tau)


def tail_dependence(kind, tau):
    return 2 - 2 ** (1 - tau) if kind == "gumbel" else 2 ** (-1 / theta_of(kind, tau))


def both_exceed(kind, tau, p, q):
    """The chance that one variable is among its largest p, and the other among its largest q."""
    theta = theta_of(kind, tau)
    if kind == "clayton":
        return (p**-theta + q**-theta - 1) ** (-1 / theta)
    return p + q + np.expm1(-(((-np.log1p(-p)) ** theta + (-np.log1p(-q)) ** theta) ** (1 / theta)))


def drawn_tails(granary, kind, tau, years):
    """For the first and last of five series, each year's chance of a larger loss."""
    name = studies.write(
        granary,
        series=[studies.series(region, scale=0.02) for region in "ABCDE"],
        dependence={"copula": kind, "kendall": tau},
        model=[studies.full()],
    )
    table = granary.run("years", name, "--years", years).stdout
    return stats.gamma.sf(np.loadtxt(io.StringIO(table), delimiter=",", skiprows=1, usecols=(1, 5)).T, 2.5, scale=0.02)


@KINDS
@pytest.mark.parametrize("tau", [0, 0.02, 0.4, 0.9, 0.99])
def test_kendalls_tau_margins_and_joint_tails_follow_their_formulas(granary, kind, tau):
    years = 400_000 if tau == 0.4 else 100_000
    first, last = drawn_tails(granary, kind, tau, years)
    assert stats.kendalltau(first, last)[0] == pytest.approx(tau, abs=3 * (1 - tau) / np.sqrt(years) + 1e-4)
    assert stats.kstest(first, "uniform").pvalue > 1e-3 and stats.kstest(last, "uniform").pvalue > 1e-3
    for p in (0.9, 0.5, 0.1, 0.03):
        expected = both_exceed(kind, tau, p, p) if tau > 0 else p * p
        assert np.mean((first < p) & (last < p)) == pytest.approx(expected, abs=4 * np.sqrt(expected / years))
    if tau == 0.4:
        assert np.mean(last[first < 0.005] < 0.005) == pytest.approx(tail_dependence(kind, tau), abs=0.04)


@KINDS
def test_ruin_in_one_period_and_the_adjustment_coefficient_match_integrals(granary, kind):
    # Cells of the two lines' normal scores, with their probabilities from the copula's closed form.
    edges = np.linspace(-7, 7, 1401)
    above = stats.norm.sf(edges)
    weights = np.diff(np.diff(both_exceed(kind, 0.4, above[:, None], above), axis=0), axis=1)
    middles = (edges[1:] + edges[:-1]) / 2
    totals = (5 + middles[:, None]) + (5 + 2 * middles)
    exponent = optimize.brentq(lambda r: special.logsumexp(r * (totals - 11), b=weights), 0.01, 1)
    lines = [{"name": name, "family": "normal", "mu": 5.0, "sigma": sigma} for name, sigma in [("a", 1.0), ("b", 2.0)]]
    tables = {"line": lines, "dependence": {"copula": kind, "kendall": 0.4}}
    (granary.folder / "r.toml").write_text("".join(f"{key} = {studies.toml(value)}\n" for key, value in tables.items()))
    found = granary.json("ruin", "r.toml", "--premium", 11, "--capital", 5, "--horizon", 1, "--paths", 1_000_000)
    assert found["adjustment_coefficient"] == pytest.approx(exponent, rel=0.01)
    assert found["probability"] == pytest.approx(weights[totals > 16].sum(), abs=6e-4)


@KINDS
def test_ruin_takes_the_residuals_tau_unless_it_is_given(granary, configs, kind):
    common = ["ruin", configs / "data/synthetic-claims.csv", "--innovations", "families", "--families", "normal"]
    common += ["--premium", 4.4, "--capital", 5, "--paths", 2000, "--horizon", 12]
    apart = granary.json(*common, "--copula", "independent")
    fitted = granary.json(*common, "--copula", kind)
    strong = granary.json(*common, "--copula", kind, "--kendall", 0.9)
    assert strong["adjustment_coefficient"] < fitted["adjustment_coefficient"] < apart["adjustment_coefficient"]
    assert granary.json(*common, "--copula", kind, "--kendall", 0)["digest"] == apart["digest"]


@KINDS
@pytest.mark.parametrize("peril", ["drought", "excess"])
def test_index_cover_puts_the_shared_tail_where_yields_are_poor(granary, kind, peril):
    bad_weather, bad_crop = drawn_tails(granary, kind, 0.5, 600)
    rain = stats.norm.ppf(bad_weather if peril == "drought" else 1 - bad_weather, 200, 30)
    crop = stats.norm.ppf(bad_crop, 50, 8)
    np.savetxt(granary.folder / "pairs.csv", np.c_[rain, crop], delimiter=",", header="rain,crop", comments="")
    common = ("index", "pairs.csv", "--index", "rain", "--yield", "crop", "--peril", peril)
    found = granary.json(*common, "--copula", kind)
    tau = abs(stats.kendalltau(rain, crop)[0])
    assert found["copula"] == kind and found[kind]["theta"] == pytest.approx(theta_of(kind, tau))
    assert found[kind]["tail_dependence"] == pytest.approx(tail_dependence(kind, tau) if peril == "drought" else 0)
    p, q = (stats.rankdata(values) / 601 for values in (bad_weather, bad_crop))
    step = 2e-5
    corners = [a * b * both_exceed(kind, tau, p + a * step, q + b * step) for a in (1, -1) for b in (1, -1)]
    assert found[kind]["loglik"] == pytest.approx(np.log(sum(corners) / (2 * step) ** 2).sum(), abs=0.01)
    assert min(["gaussian", "t", "gumbel", "clayton"], key=lambda name: found[name]["aic"]) == kind
    for name in ("poor_unpaid", "good_paid"):
        assert abs(found[name] - found["integrated"][name]) < 4 * found[name + "_se"]
    assert f"--copula {kind} fits better" in granary.run(*common).stderr


@KINDS
def test_ruin_and_index_give_one_digest_on_every_device(granary, gpu, cpu_devices, configs, kind):
    ruin = ["ruin", configs / "data/synthetic-claims.csv", "--innovations", "families", "--families", "normal"]
    ruin += ["--premium", 4.4, "--capital", 5, "--horizon", 5]
    for command in (ruin, ["index", configs / "index.toml"]):
        words = [*command, "--copula", kind, "--paths", 500, "--device"]
        assert {granary.json(*words, device)["digest"] for device in cpu_devices} == {
            gpu.json(*words, "cuda")["digest"]
        }
