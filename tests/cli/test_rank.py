"""granary rank, against SciPy's interpolation and NumPy's moments."""

import csv
import itertools

import h5py
import numpy as np
import pytest
from conftest import REFERENCE


def write(file, header, rows):
    with open(file, "w", newline="") as out:
        csv.writer(out).writerows([header.split(","), *rows])


def pairs(summary, order):
    return {(pair["lower"], pair["upper"]): pair for pair in summary["orders"][order]["ordered"]}


@pytest.mark.parametrize("scale", ["0.02", "0.1", "1"])
def test_interpolation_matches_scipy(granary, tmp_path, scale):
    queries = list(csv.DictReader((REFERENCE / "interpolation_queries.csv").open()))
    write(tmp_path / "q.csv", "date,lon,lat,crop,amount", [[q["date"], q["lon"], q["lat"], "a", 1] for q in queries])
    weather = ["--weather", REFERENCE / "interpolation_points.csv", "--variables", "tmax_f"]
    summary = granary.json("rank", "q.csv", *weather, "--time-scale", scale, "--keep-claims", "-o", "r.h5")
    expected = np.array([float(query[f"interp_c{scale}"] or "nan") for query in queries])
    with h5py.File(tmp_path / "r.h5") as result:
        found, outside = result["claims/weather"][:, 0], result["claims/outside"][:] > 0
    assert (outside == np.isnan(expected)).all() and summary["weather"]["outside"] == outside.sum() > 0
    np.testing.assert_allclose(found[~outside], expected[~outside], atol=1e-6, rtol=0)


def test_a_weather_column_that_is_passed_over_is_named(granary, tmp_path):
    corners = itertools.product([0, 2], [0, 2], ["2020-05-01", "2020-05-09"])
    write(tmp_path / "w.csv", "lon,lat,date,heat,rain", [[*at, i, f"{i} mm"] for i, at in enumerate(corners)])
    write(tmp_path / "c.csv", "date,lon,lat,crop,amount", [["2020-05-03", lon, 1, "a", 1] for lon in (0.5, 1.5)])
    done = granary.run("rank", "c.csv", "--weather", "w.csv", "--time-scale", 0.1)
    assert "took heat as the weather" in done.stderr and "w.csv: left out rain," in done.stderr


@pytest.mark.parametrize("heading", ["year of loss", "loss year"])
def test_dating_claims_by_their_year_of_loss_is_said(granary, tmp_path, heading):
    rows = [[2020 + i % 3, 2019 + i % 3, 11, "a", "xy"[i % 2], i + 1] for i in range(12)]
    write(tmp_path / "c.csv", f"year,{heading},month,crop,class,amount", rows)
    assert "dated the claims by their year of loss" in granary.run("rank", "c.csv").stderr


def test_measures_match_numpy(granary, tmp_path):
    amounts = np.random.default_rng(1).gamma(2, size=(3, 8, 4)) * [9, 3, 1, 1]
    rows = [["ABC"[k], 2000 + t, f"crop{j}", amounts[k, t, j]] for k, t, j in np.ndindex(amounts.shape)]
    write(tmp_path / "c.csv", "Risk class,Year,Commodity,Claims paid", rows)
    for found, cube in zip(granary.json("rank", "c.csv")["classes"], amounts, strict=True):
        covariance, shares = np.cov(cube.T), cube.sum(axis=0) / cube.sum()
        assert found["cv"] == pytest.approx(np.sqrt(covariance.sum()) / cube.mean(axis=0).sum())
        assert 10 ** found["log10_generalised_variance"] == pytest.approx(np.linalg.det(covariance))
        assert found["generalised_variance_root"] == pytest.approx(np.linalg.det(covariance) ** 0.25)
        assert found["variance_of_variances"] == pytest.approx(np.var(np.diag(covariance)))
        assert found["share_variance"] == pytest.approx(np.var(shares))
        assert found["gini"] == pytest.approx(np.abs(shares[:, None] - shares).sum() / 8)
    short = granary.run("rank", "c.csv", "--last-year", 2003)
    assert "singular" in short.stderr


def test_orders_support_and_disagreements(granary, tmp_path):
    """A is even and swings, B leans on one crop and is steady, and C has one crop. D's Lorenz curve crosses B's."""
    shares = {"A": [1, 1, 1], "B": [6, 2, 2], "C": [1, 0, 0], "D": [5, 5, 0]}
    sizes = {"A": [1, 1, 20], "B": [1, 1, 1], "C": [100, 100, 100], "D": [1, 1, 1]}
    rows = [[k, 2000 + t, "xyz"[j], shares[k][j] * sizes[k][t]] for k in shares for t, j in np.ndindex(3, 3)]
    write(tmp_path / "c.csv", "class,year,crop,amount", rows)
    summary = granary.json("rank", "c.csv", "--resamples", 20000)
    direct = {key for key, pair in pairs(summary, "majorization").items() if pair["direct"]}
    assert direct == {("A", "B"), ("A", "D"), ("B", "C"), ("D", "C")}
    assert summary["orders"]["majorization"]["incomparable"] == [["B", "D"]]
    assert set(pairs(summary, "majorization_total")) == {("A", "B"), ("A", "D")}
    # A's total is the larger just when its bad year is drawn.
    assert pairs(summary, "majorization_total")["A", "B"]["support"] == pytest.approx(1 - (2 / 3) ** 3, abs=0.013)
    assert summary["orders"]["stop_loss"]["equal"] == [["B", "D"]]
    assert {"measure": "cv", "lower": "A", "upper": "B"} in summary["disagreements"]


def test_claims_merge_and_join_and_fall_into_their_climates(granary, tmp_path):
    grid = itertools.product(range(6), range(3), (2000, 2001, 2002, 2003))
    write(tmp_path / "w.csv", "x,y,date,heat", [[x, y, f"{year}-01-02", 10 * (x // 2)] for x, y, year in grid])
    write(tmp_path / "p.csv", "village,lon,lat", [["01", 0.5, 1], ["02", 2.5, 1], ["03", 4.5, 1]])
    rows = [[v, 7, f"{year}-06-1{n}", "fig", v] for v in (3, 1, 2, 9) for year in (2000, 2001, 2002) for n in (0, 1)]
    write(tmp_path / "c.csv", "village,lot,date,crop,amount", rows)
    summary = granary.json("rank", "c.csv", "--places", "p.csv", "--weather", "w.csv", "--column", "key=village,lot")
    assert [(each["claim_count"], each["total"]) for each in summary["classes"]] == [(3, 6), (3, 12), (3, 18)]
    assert any("6 rows with no coordinates, worth 54" in warning for warning in summary["warnings"])
    assert any("only 3 of the 5" in warning for warning in summary["warnings"])


def test_the_config_gives_one_digest_on_any_threads(granary, configs, tmp_path):
    one = granary.json("rank", configs / "rank.toml", "--threads", 1, "-o", "r.h5")
    assert one["digest"] == granary.json("rank", configs / "rank.toml", "--threads", 3)["digest"]
    assert one["weather"]["outside"] == 0 and pairs(one, "majorization")
    page = (tmp_path / "r.html").read_text()
    assert all(title in page for title in ("Map of the classes", "Lorenz curves", "Hasse diagram"))


def test_colorado_hail(granary, shared):
    columns = ["--column", "lon=clon10", "--column", "lat=clat10"]
    summary = granary.json(
        *["rank", shared("data/hail/rma_hail_county_month_crop_1989_2019.csv.gz"), "--where", "state=CO"],
        *["--last-year", 1997, "--places", shared("data/hail/county_centers.csv"), *columns],
        *["--weather", shared("data/hail/colorado_station_monthly.csv"), "--variables", "tmax_c", "--time-scale", 0.06],
    )
    assert summary["periods"] == 9 and len(summary["classes"]) == 5
    assert summary["rows"] == 1725  # With a real month and a known county, as Python's csv module counts them.
    assert sum(each["total"] for each in summary["classes"]) == pytest.approx(60_179_640, abs=1)


def test_bad_input_is_refused(granary, tmp_path):
    write(tmp_path / "c.csv", "zone,date,crop,amount", [["a", "2000-01-05", "fig", 1], ["b", "soon", "fig", 2]])
    assert "c.csv:3: column 2 (date)" in granary.rejects("rank", "c.csv")
    assert "no row has zone=z" in granary.rejects("rank", "c.csv", "--where", "zone=z")
    assert "from 2 to 200" in granary.rejects("rank", "c.csv", "--where", "zone=a")
    assert "--weather" in granary.rejects("rank", "c.csv", "--classes", 3)
    assert "nearest is 'class'" in granary.rejects("rank", "c.csv", "--column", "clas=zone")
