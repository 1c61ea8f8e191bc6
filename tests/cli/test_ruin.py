"""granary ruin, from tables and from stated parameters."""

import csv
import math

import h5py
import numpy as np
import pytest
from scipy import optimize, special

QUICK = ("--paths", 2000, "--horizon", 12)
AMOUNTS = ("--premium", 4.4, "--capital", 5, *QUICK)


@pytest.fixture
def claims(configs):
    return (configs / "data/synthetic-claims.csv").read_text().splitlines()


def write(granary, lines, name="claims.csv"):
    (granary.folder / name).write_text("\n".join(lines) + "\n")
    return name


def least_squares(values, pairs=None, intercept=True):
    pairs = np.arange(1, len(values)) if pairs is None else np.array(pairs)
    design = np.column_stack([values[pairs - 1]] + [np.ones(len(pairs))] * intercept)
    return np.linalg.lstsq(design, values[pairs], rcond=None)[0][: values.shape[1]].T


def numbers(lines):
    return np.array([line.split(",")[1:] for line in lines[1:]], dtype=float)


@pytest.mark.parametrize(
    ("case", "file", "options"),
    [
        ("danish_3", "danish_fire_monthly", []),
        ("danish_2", "danish_fire_monthly", ["--lines", "building,contents"]),
        ("czech_2", "czech_motor_paid_quarterly", ["--lines", "bodily_injury,material_damage"]),
        (
            "czech_2_from2012",
            "czech_motor_paid_quarterly",
            ["--lines", "bodily_injury,material_damage", "--first-year", 2012],
        ),
    ],
)
def test_fits_match_statsmodels(granary, shared, case, file, options):
    found = granary.json("ruin", shared(f"data/claims/{file}.csv"), *options, *AMOUNTS)
    fields = {"A": "coefficients", "A_se": "coefficients_se", "sigma_u": "residual_covariance", "nobs": "observations"}
    rows = list(csv.DictReader(shared("reference/var1.csv").read_text().splitlines()))
    rows = [row for row in rows if row["case"] == case and row["quantity"] != "sigma_u_mle"]
    assert len(rows) > 20
    for row in rows:
        value = found[fields.get(row["quantity"], row["quantity"])]
        for line in filter(None, [row["row"], row["col"]]):
            value = value[found["lines"].index(line)]
        assert value == pytest.approx(float(row["value"]), rel=1e-9), row


def test_the_papers_table_has_two_valid_rows_and_two_of_certain_ruin(granary, configs):
    found = granary.json("ruin", configs / "ruin.toml", "--capital", 10, "--paths", 5000)
    rows = {cell["premium"]: cell for cell in found["grid"]}
    weights = np.linalg.solve(np.eye(2) - np.array([[0.42, 0.31], [0.03, 0.21]]).T, np.ones(2))
    means = weights * [1.7134, 0.40136]
    for premium, coefficient, bound in [(7.29, 0.1918, 0.147), (10, 0.2289, 0.101)]:
        cell = rows[premium]
        assert cell["shortcut_coefficient"] == pytest.approx(coefficient, abs=5e-5)
        assert cell["shortcut_bound"] == pytest.approx(bound, abs=5e-4)
        root = optimize.brentq(lambda r, c=premium: np.log1p(-r * means).sum() + r * c, 0.01, 0.319, xtol=1e-14)
        assert cell["adjustment_coefficient"] == pytest.approx(root, rel=1e-10)
        assert cell["independent"]["probability"] < cell["probability"] < cell["bound"]
        assert cell["independent"]["margin"] == pytest.approx(cell["margin"])
    for premium in (0.9, 2.99):
        cell = rows[premium]
        assert cell["certain_ruin"] and cell["ultimate_probability"] == 1 and cell["probability"] > 0.99
        assert cell["adjustment_coefficient"] is cell["shortcut_coefficient"] is cell["bound"] is None
        assert "3.926" in cell["explanation"]


def test_the_shortcut_drops_thresholds_and_the_exact_root_keeps_them(granary, configs):
    thresholds = [
        "line.family=exponential-threshold",
        "line.traffic.threshold=0.71703",
        "line.health.threshold=0.16167",
    ]
    found = granary.json("ruin", configs / "ruin.toml", *QUICK, *[f"--set={word}" for word in thresholds])
    assert found["shortcut_coefficient"] == pytest.approx(0.1918, abs=5e-5)
    assert found["mean_claims"] == pytest.approx((0.82 * 2.43043 + 0.89 * 0.56303) / 0.4489)
    weights = np.array([0.82, 0.89]) / 0.4489
    root, income = found["adjustment_coefficient"], 7.29 - weights @ [0.71703, 0.16167]
    assert root > 0.1 and np.prod(1 - root * weights * [1.7134, 0.40136]) == pytest.approx(math.exp(-root * income))


@pytest.mark.parametrize(
    ("config", "premium", "capital"), [("ruin", 7.29, 62), ("ruin", 10, 43), ("ruin-history", 4.4, 31)]
)
def test_one_in_a_billion_is_found_to_one_percent(granary, configs, config, premium, capital):
    found = granary.json(
        "ruin", configs / f"{config}.toml", "--premium", premium, "--capital", capital, "--paths", 3e5, "--horizon", 60
    )
    assert 3e-10 < found["probability"] < 3e-9
    assert found["probability_se"] < 0.01 * found["probability"] < 0.01 * found["bound"]


def test_resampling_matches_numpy(granary, configs, claims):
    found = granary.json("ruin", configs / "ruin-history.toml", "--premium", 4.1, "--capital", 3, "--paths", 40_000)
    values = numbers(claims)
    matrix = least_squares(values)
    residuals = values[1:] - values[:-1] @ matrix.T
    amounts = residuals @ np.linalg.solve(np.eye(2) - matrix.T / 1.002, np.ones(2)) - 4.1 * 1.002
    assert special.logsumexp(found["adjustment_coefficient"] * amounts) == pytest.approx(math.log(len(amounts)))
    random = np.random.default_rng(1)
    state, surplus, deficit = np.tile(values[-1], (40_000, 1)), np.full(40_000, 3.0), np.zeros(40_000)
    for period in range(1, 61):
        state = state @ matrix.T + random.choice(residuals, 40_000)
        surplus = (surplus + 4.1) * 1.002 - state.sum(axis=1)
        deficit = np.where((deficit == 0) & (surplus < 0), -surplus / 1.002**period, deficit)
    assert found["probability"] == pytest.approx(np.mean(deficit > 0), abs=6 * found["probability_se"])
    assert found["deficit_mean"] == pytest.approx(deficit[deficit > 0].mean(), abs=6 * found["deficit_mean_se"])


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        (["line.traffic.coefficients=[1.05,0.31]"], "not stationary"),
        (["line.traffic.coefficients=[0.5,0.5]", "line.health.coefficients=[0.5,0.5]"], "not stationary"),
        (["line.family=loglogistic", "line.shape=3"], "heavy tail"),
        (["line.family=weibull", "line.shape=0.7"], "heavy tail"),
        (["line.family=loglogistic", "line.shape=0.8"], "infinite"),
    ],
)
def test_a_model_without_a_coefficient_is_explained(granary, configs, overrides, words):
    arguments = ["ruin", configs / "ruin.toml", *QUICK, *[f"--set={word}" for word in overrides]]
    found = granary.json(*arguments)
    assert found["adjustment_coefficient"] is found["bound"] is found["shortcut_bound"] is None
    assert words in found["explanation"] and words in granary.run(*arguments).stdout
    assert 0 < found["probability"] <= 1
    assert "cannot be tilted" in granary.rejects(*arguments, "--sampling", "tilted")


def test_claims_that_would_overflow_are_not_simulated(granary, configs):
    found = granary.json("ruin", configs / "ruin.toml", "--set", "line.traffic.coefficients=[9,0]", "-o", "r.h5")
    assert found["probability"] is None and "horizon of up to 16" in found["warnings"][0]


def test_a_negative_coefficient_gives_a_root_but_no_bound(granary, configs):
    found = granary.json("ruin", configs / "ruin.toml", *QUICK, "--set", "line.traffic.coefficients=[0.4,-0.1]")
    assert found["adjustment_coefficient"] > 0 and found["bound"] is None
    assert "traffic on the last period's health is -0.1" in found["bound_explanation"]


def test_rows_may_come_in_any_order_and_the_year_may_stand_apart(granary, claims):
    expected = granary.json("ruin", write(granary, claims), *AMOUNTS)["digest"]
    split = ["year," + claims[0]] + [line.replace("-", ",") for line in claims[:0:-1]]
    for lines in ([claims[0], *claims[:0:-1]], split, [line.split(",", 1)[1] for line in claims]):
        assert granary.json("ruin", write(granary, lines), *AMOUNTS)["digest"] == expected


def test_the_fit_does_not_reach_across_gaps(granary, claims):
    holed = [*claims[:11], *claims[12:31], claims[31].rsplit(",", 1)[0] + ",", *claims[32:]]
    found = granary.json("ruin", write(granary, holed), *AMOUNTS, "--no-intercept")
    pairs = [period for period in range(1, 144) if period not in (10, 11, 30, 31)]
    np.testing.assert_allclose(found["coefficients"], least_squares(numbers(claims), pairs, intercept=False))
    assert "2014-07" in found["warnings"][0] and "2012-12" in found["warnings"][1]


def test_premiums_may_be_a_line(granary, claims):
    income = 4.6 + np.random.default_rng(1).normal(0, 0.2, 144)
    lines = [claims[0] + ",income"] + [f"{line},{amount}" for line, amount in zip(claims[1:], income, strict=True)]
    found = granary.json("ruin", write(granary, lines), "--premium-lines", "income", "--capital", 5, *QUICK)
    assert found["lines"] == ["motor", "health", "income"] and found["premium"] == 0
    assert found["margin"] == pytest.approx(np.dot(found["stationary_mean"], [-1, -1, 1]))
    assert found["adjustment_coefficient"] > 0


def test_fitted_families_are_joined_by_a_copula(granary, claims):
    options = ("--innovations", "families", "--families", "gamma-threshold,normal", "--bootstrap", 19, *AMOUNTS)
    joined = granary.json("ruin", write(granary, claims), *options)
    apart = granary.json("ruin", "claims.csv", *options, "--copula", "independent")
    assert joined["innovations"][0]["fits"][0]["family"] == "gamma-threshold"
    assert joined["copula_correlation"][0][1] == pytest.approx(0.4, abs=0.15)
    assert joined["adjustment_coefficient"] < apart["adjustment_coefficient"]
    assert joined["margins"][0]["fits"][1]["ad_p"] == 0.05


def test_the_same_fit_made_independent_is_the_stated_model_without_its_links(granary, claims):
    options = ("--innovations", "families", "--families", "normal", *AMOUNTS)
    found = granary.json("ruin", write(granary, claims), *options, "--independent", "same-fit")
    # Independent normal innovations have R = 2 margin / variance, where line i weighs 1 / (1 - A[i][i]).
    variance = sum(
        (line["fits"][0]["parameters"]["sigma"] / (1 - found["coefficients"][i][i])) ** 2
        for i, line in enumerate(found["innovations"])
    )
    apart = found["independent"]
    assert apart["margin"] == pytest.approx(found["margin"])
    assert apart["adjustment_coefficient"] == pytest.approx(2 * found["margin"] / variance, rel=1e-4)


def test_a_refit_that_makes_independence_look_riskier_draws_a_warning(granary, shared):
    danish = ("ruin", shared("data/claims/danish_fire_monthly.csv"), "--innovations", "families")
    amounts = ("--premium", 75, "--capital", 400, "--paths", 100_000)
    refit = granary.json(*danish, *amounts)
    assert any("--independent same-fit" in warning for warning in refit["warnings"])
    same = granary.json(*danish, *amounts, "--independent", "same-fit")
    assert same["independent"]["probability"] < same["probability"] == refit["probability"]
    assert not any("same-fit" in warning for warning in same["warnings"])


def test_a_premium_that_the_history_leaves_in_doubt_draws_a_warning(granary):
    amounts = np.random.default_rng(3).normal(100, 10, 90)
    amounts[60:] += 12
    table = write(granary, ["year,claims", *(f"{1930 + i},{amount}" for i, amount in enumerate(amounts))])
    slope = least_squares(amounts[:, None])[0, 0]
    costs = (amounts[1:] - slope * amounts[:-1]) / (1 - slope)
    mean, error = costs.mean(), costs.std(ddof=1) / math.sqrt(89)

    def warnings(premium):
        return " ".join(granary.json("ruin", table, "--premium", premium, "--capital", 50, *QUICK)["warnings"])

    assert "cannot tell" in warnings(mean - 1.9 * error) and "cannot tell" not in warnings(mean - 2 * error)
    assert "claims since 1990 have averaged" in warnings(amounts[60:].mean() - 0.1)
    assert "claims since" not in warnings(amounts[60:].mean() + 0.1)


def test_periods_are_named_by_their_length(granary, claims):
    assert "Ruin by month 12" in granary.run("ruin", write(granary, claims), *AMOUNTS).stdout
    for word, label in (
        ("quarter", lambda i: f"{1980 + i // 4}-Q{i % 4 + 1}"),
        ("year", lambda i: 1870 + i),
        ("period", lambda i: 1700 + 2 * i),
        ("period", lambda i: i + 1),
    ):
        rows = [f"{label(i)},{line.partition(',')[2]}" for i, line in enumerate(claims[1:])]
        table = write(granary, ["period,motor,health", *rows])
        assert f"Ruin by {word} 12" in granary.run("ruin", table, *AMOUNTS).stdout


def test_bad_tables_are_refused(granary, claims):
    total = [claims[0] + ",sum"] + [
        f"{line},{amount}" for line, amount in zip(claims[1:], numbers(claims).sum(axis=1), strict=True)
    ]
    for lines, words in [
        (claims[:6], "6 pairs"),
        (total, '"sum" is a combination'),
        ([claims[0] + ",flat"] + [line + ",2" for line in claims[1:]], '"flat" is constant'),
        ([*claims, claims[3]], "2012-03 is on line 4 too"),
        ([*claims[:5], "2012-05,lots,1", *claims[6:]], "claims.csv:6"),
    ]:
        assert words in granary.rejects("ruin", write(granary, lines), *AMOUNTS, "-o", "r.h5")
    assert "motor" in granary.rejects("ruin", write(granary, claims), "--lines", "moter", *AMOUNTS)
    assert "--capital" in granary.rejects("ruin", "claims.csv", "--premium", 4)


@pytest.mark.parametrize(
    ("config", "option", "words"),
    [
        ("ruin", "--set=surplus.horizont=3", "'horizon'"),
        ("ruin", "--set=line.health.coefficients=[1]", "2 numbers"),
        ("ruin", "--set=dependence.correlation=[[1,0.2],[0.3,1]]", "row 2, column 1"),
        ("ruin", "--premium=-1", "at least 0"),
        ("ruin-history", "--copula=gaussian", "--innovations families"),
        ("ruin-poisson", "--interest=0.1", "no interest"),
        ("ruin-integer", "--capital=1.5", "whole number"),
        ("ruin-integer", "--set=integer_claims.probabilities=[0.5,0.4]", "add up to 1"),
    ],
)
def test_bad_settings_are_refused(granary, configs, config, option, words):
    assert words in granary.rejects("ruin", configs / f"{config}.toml", option)


@pytest.mark.parametrize("config", ["ruin", "ruin-history", "ruin-poisson", "ruin-integer"])
def test_each_config_gives_a_result_and_a_page(granary, configs, config):
    paths = () if config == "ruin-integer" else ("--paths", 1000)
    found = granary.json("ruin", configs / f"{config}.toml", *paths, "-o", "r.h5")
    with h5py.File(granary.folder / "r.h5") as result:
        assert result["ruin/probability"][:].ravel().tolist() == [cell["probability"] for cell in found["grid"]]
        assert np.all(np.diff(result["ruin/ruin_by_period"][:]) >= -1e-15)
    assert "Ruin over time" in (granary.folder / "r.html").read_text()


def test_threads_and_gpus_do_not_change_the_digest(granary, gpu, configs):
    arguments = ("ruin", configs / "ruin-history.toml", "--paths", 300, "--horizon", 10, "--capital", "2,9")
    assert gpu.json(*arguments, "--device", "cuda")["digest"] == granary.json(*arguments, "--threads", 1)["digest"]
    assert granary.json(*arguments, "--seed", 2)["digest"] != granary.json(*arguments)["digest"]
