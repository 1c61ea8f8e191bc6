"""What a history says of drift and persistence, on-levelling, and as-if years."""

import tomllib

import numpy as np
import pytest
from scipy import stats
from test_assess import BARE, LIABILITIES, QUICK, loss_costs, write_history

COSTS = loss_costs(np.random.default_rng(5), (30,), 4, 0.5)
YEARS = np.arange(1994, 2024)
POOLED = COSTS @ LIABILITIES / LIABILITIES.sum()


def assess(granary, costs, *flags, without=(*QUICK, *BARE)):
    write_history(granary.folder / "h.csv", costs, LIABILITIES)
    found = granary.json("assess", "--history", "h.csv", *without, "--write-study", "s.toml", *flags)
    return found, tomllib.loads((granary.folder / "s.toml").read_text())


def levels(granary, header, rows):
    (granary.folder / "levels.csv").write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]) + "\n")
    return "--on-level", "levels.csv"


def test_drift_and_persistence_are_estimated_and_not_applied(granary):
    costs = COSTS * 1.02 ** np.arange(30)[:, None]
    found, study = assess(granary, costs)
    pooled = costs @ LIABILITIES
    line, scores = stats.linregress(YEARS, np.log(pooled)), stats.norm.ppf(stats.rankdata(pooled) / 31)
    assert found["time_pattern"] == pytest.approx(
        {
            "drift": np.expm1(line.slope),
            "drift_se": line.stderr * np.exp(line.slope),
            "persistence": np.corrcoef(scores[1:], scores[:-1])[0, 1],
            "persistence_se": 29**-0.5,
        }
    )
    assert "drift" not in study and "persistence" not in study["dependence"] and found["sensitivity"] == []
    run = granary.json("run", "--history", "h.csv", *QUICK)
    assert run["time_pattern"] == pytest.approx(found["time_pattern"])
    costs[4] = pooled[4] = 0
    assert assess(granary, costs)[0]["time_pattern"]["drift"] == pytest.approx(
        np.polyfit(YEARS, pooled, 1)[0] / pooled.mean()
    )


def test_each_bar_of_the_tornado_is_what_a_run_with_that_assumption_gives(granary):
    found, _ = assess(granary, COSTS, "--paths", 50_000, "-o", "r.h5", without=("--resamples", 0, "--no-backtest"))
    rows = {}
    for row in found["sensitivity"]:
        rows.setdefault(row["assumption"], []).append(row)
    assert set(rows) == {
        *("drift, unpriced", "drift, priced", "persistence", "copula", "families", "liability growth", "price of cover")
    }
    drift, persistence = rows["drift, unpriced"][-1], rows["persistence"][-1]
    rate = float(drift["setting"].partition("%")[0]) / 100
    for row, sets in [
        (drift, [f"drift.rate={rate}", "drift.priced=false"]),
        (rows["drift, priced"][-1], [f"drift.rate={rate}"]),
        (persistence, [f"dependence.persistence={persistence['setting']}"]),
        (rows["copula"][0], ["dependence.copula=t", "dependence.df=3"]),
        (rows["liability growth"][0], ["series.liability_growth=0.03"]),
    ]:
        models = granary.json("run", "s.toml", *(word for each in sets for word in ("--set", each)))["models"]
        assert row["capital"] == pytest.approx(sum(model["capital"] for model in models), rel=0.04), row
        if len(models) == 1:
            assert row["survival"] == pytest.approx(models[0]["survival"], abs=0.02), row
    best = next(design for design in found["designs"] if design["name"] == found["recommended"])
    assert rows["price of cover"][1]["yearly_cost"] == pytest.approx(best["yearly_cost"] + best["net_cost"])
    assert "yearly cost under other assumptions" in (granary.folder / "r.html").read_text()


def test_factors_equal_a_history_that_was_adjusted_by_hand(granary):
    factors = np.ones((30, 4))
    factors[:10], factors[3, 2] = 0.5, 0.25
    table = levels(granary, "year,region,factor", [*((year, "", 0.5) for year in YEARS[:10]), (1997, "r2", 0.25)])
    assert assess(granary, COSTS, *table)[0]["digest"] == assess(granary, COSTS * factors)[0]["digest"]


def test_weights_give_the_weighted_fit_mean_and_correlation(granary):
    weights = np.where(POOLED > np.quantile(POOLED, 0.8), 0.25, 1.0)
    weights[0] = 0
    table = levels(granary, "year,weight", zip(YEARS, weights, strict=True))
    found, study = assess(granary, COSTS, *table, "--families", "lognormal")
    for series, logs in zip(study["series"], np.log(COSTS.T), strict=True):
        mu = np.average(logs, weights=weights)
        assert (series["mu"], series["sigma"]) == pytest.approx(
            (mu, np.average((logs - mu) ** 2, weights=weights) ** 0.5)
        )
    assert found["check"]["history_mean"] == pytest.approx(np.average(POOLED, weights=weights))
    repeated = np.repeat(COSTS, (4 * weights).astype(int), axis=0)
    scores = stats.norm.ppf(stats.rankdata(repeated, axis=0) / (len(repeated) + 1))
    assert np.corrcoef(np.array(study["dependence"]["scores"]).T) == pytest.approx(np.corrcoef(scores.T), abs=0.03)
    granary.run("run", "--history", "h.csv", *table, *QUICK, "--families", "lognormal", "--write-study", "nine.toml")
    nine = tomllib.loads((granary.folder / "nine.toml").read_text())["case"]
    assert [each["mu"] for each in nine[0]["series"]] == [each["mu"] for each in study["series"]]
    assert nine[-1]["dependence"]["spearman"][1][0] == pytest.approx(stats.spearmanr(repeated)[0][1, 0])


def test_as_if_years_are_drawn_whole_and_by_their_weights(granary):
    write_history(granary.folder / "h.csv", COSTS, LIABILITIES)
    weights = np.arange(30) % 3
    table = levels(granary, "year,weight", zip(YEARS, weights, strict=True))
    once = ("--set", "simulation.years=1", "--set", "simulation.interest=0", "--paths", 50_000, "--resamples", 2)
    pool = granary.json("run", "--history", "h.csv", "--as-if", *table, *once)["models"][0]
    claims = COSTS @ LIABILITIES
    mean = np.average(claims, weights=weights)
    assert pool["premium"] == pytest.approx(mean, rel=1e-6)
    assert pool["survival"] == pytest.approx(np.average(claims <= 2 * mean, weights=weights), abs=0.005)
    assert pool["tvar"] == pytest.approx(claims[weights > 0].max() - mean, rel=1e-3)


@pytest.mark.parametrize(
    ("header", "rows", "words"),
    [
        ("year,level", [(2000, 1), (2001, 1)], "'factor' or 'weight'"),
        ("year,factor", [(2000, 1), (2001, 0)], "levels.csv:3"),
        ("year,weight", [(2000, 1), (2000, 2)], "same year"),
        ("year,region,weight", [(2000, "R1", 1), (2000, "R9", 2)], "no region 'R9'"),
        ("year,weight", [(1950, 1), (1951, 2)], "no row applies"),
        ("year,weight", [(year, 0) for year in YEARS], "weight of 0"),
    ],
)
def test_bad_on_levelling_is_refused(granary, header, rows, words):
    write_history(granary.folder / "h.csv", COSTS, LIABILITIES)
    assert words in granary.rejects("assess", "--history", "h.csv", *levels(granary, header, rows))
