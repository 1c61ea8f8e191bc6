import h5py
import numpy as np
import pytest
from scipy import stats
from weather_support import exponent, options, read_csv, scatter, write_csv

NAMES = {
    "whitmat": "schlather, matern",
    "powexp": "schlather, powexp",
    "cauchy": "schlather, cauchy",
    "brown": "brown-resnick",
    "tpowexp": "extremal-t, powexp",
    "twhitmat": "extremal-t, matern",
}
TRUTH = {"model": "brown-resnick", "range": 150, "smooth": 0.9}
FILES = ["--maxima", "maxima.csv", "--stations", "stations.csv"]
HEADER = ["year", *(f"S{i}" for i in range(8))]


def simulate(granary, seasons):
    distances = scatter(granary.folder / "stations.csv", 8, location=30, scale=2, shape=-0.1)
    words = ["--stations", "stations.csv", *options(TRUTH), "--paths", seasons]
    granary.run("weather", "events", *words, "-o", "truth.h5", "--no-report")
    with h5py.File(granary.folder / "truth.h5") as file:
        return file["catalogue/value"][...].astype(float), distances


def wide_rows(values):
    return [[1901 + t, *("" if np.isnan(x) else x for x in row)] for t, row in enumerate(values)]


def fit(granary, values, *more):
    write_csv(granary.folder / "maxima.csv", HEADER, wide_rows(values))
    return granary.json("weather", "fit", *FILES, *more)


@pytest.mark.parametrize(("extreme", "dataset"), [("maxima", "midwest_maxima"), ("minima", "midwest_negated_minima")])
def test_pairwise_fits_match_the_reference(granary, shared, extreme, dataset):
    data = shared("data/weather/ushcn_midwest")
    found = granary.json(
        "weather", "fit", f"--{extreme}", data / f"{extreme}.csv", "--stations", data / "stations_xy.csv"
    )
    candidates = {one["name"]: one for one in found["candidates"]}
    rows = [row for row in read_csv(shared("reference/maxstable_fits.csv")) if row["dataset"] == dataset]
    assert len(rows) >= 5
    for row in rows:
        one = candidates[NAMES[row["model"]]]
        assert one["loglik"] == pytest.approx(float(row["pair_loglik"]), abs=1e-3), row
        for key in ("range", "smooth", "dof") if row["dof"] else ("range", "smooth"):
            assert one[key] == pytest.approx(float(row[key]), rel=5e-3 if row["dof"] else 2e-4), row
    assert found["model"] == "extremal-t"
    assert [one["clic"] for one in found["candidates"]] == sorted(one["clic"] for one in found["candidates"])


@pytest.mark.parametrize(("extreme", "dataset"), [("maxima", "ushcn_maxima"), ("minima", "ushcn_negated_minima")])
def test_gev_fits_match_the_reference(granary, shared, extreme, dataset):
    data = shared("data/weather/ushcn_all")
    words = [f"--{extreme}", data / f"{extreme}.csv", "--stations", data / "stations.csv"]
    found = granary.json("weather", "fit", *words, "--model", "brown-resnick", "--max-distance", 60)
    stations = {one["name"]: one for one in found["stations"]}
    rows = [row for row in read_csv(shared("reference/gev_mle.csv")) if row["dataset"] == dataset]
    assert len(rows) == len(stations) == 424
    for row in rows:
        one = stations[row["station"]]
        assert -1e-6 < one["loglik"] - float(row["loglik"]) < 1e-4, row
        expected = [float(row[key]) for key in ("loc", "scale", "shape")]
        assert [one["location"], one["scale"], one["shape"]] == pytest.approx(expected, abs=2e-3), row


@pytest.mark.parametrize(
    "process",
    [
        TRUTH,
        {"model": "schlather", "correlation": "matern", "range": 80, "smooth": 1.3},
        {"model": "extremal-t", "correlation": "cauchy", "range": 200, "smooth": 0.6, "dof": 3.7},
    ],
    ids=lambda process: process["model"],
)
def test_loglik_is_the_mixed_derivative_of_the_distribution(granary, process):
    values, distances = simulate(granary, 40)
    values[::7, 2] = values[3:9, 5] = np.nan
    found = fit(granary, values, *options(process), "--margins", "gev")
    gev = [np.array([one[key] for one in found["stations"]]) for key in ("shape", "location", "scale")]
    z = -1 / stats.genextreme.logcdf(values, -gev[0], *gev[1:])
    i, j = np.triu_indices(8, 1)
    x, y, h = z[:, i], z[:, j], 2e-4

    def v(a, b):
        return exponent(process, distances[i, j], x * (1 + a * h), y * (1 + b * h))

    mixed = (v(1, 0) - v(-1, 0)) * (v(0, 1) - v(0, -1)) - (v(1, 1) - v(1, -1) - v(-1, 1) + v(-1, -1))
    assert found["loglik"] == pytest.approx(np.nansum(np.log(mixed / (4 * h * h * x * y)) - v(0, 0)), abs=1e-2)
    assert found["range_se"] is None


@pytest.mark.parametrize("scale", ["gev", "rank"])
def test_errors_match_the_spread_of_repeated_fits(granary, scale):
    values, _ = simulate(granary, 60 * 100)
    values += 0.02 * (np.arange(len(values)) % 100 - 49.5)[:, None]
    fits = [
        fit(granary, part, "--model", "brown-resnick", "--trend", "--margins", scale) for part in np.split(values, 60)
    ]
    margins = [one["stations"][3] for one in fits]
    for found, truth in [(fits, {"range": 150, "smooth": 0.9}), (margins, {"location": 30, "scale": 2, "trend": 0.02})]:
        for key, value in truth.items():
            estimates = np.array([one[key] for one in found])
            assert np.median(estimates) == pytest.approx(value, abs=0.6 * estimates.std()), key
            assert np.mean([one[f"{key}_se"] for one in found]) == pytest.approx(estimates.std(), rel=0.3), key


def test_wide_and_long_tables_with_gaps_agree(granary):
    values, _ = simulate(granary, 30)
    values[4, 1] = values[20:, 6] = np.nan
    wide = fit(granary, values, "--model", "brown-resnick")
    rows = [[f"S{i}", x, 1901 + t] for (t, i), x in np.ndenumerate(values) if not np.isnan(x)]
    write_csv(granary.folder / "maxima.csv", ["Station", "tmax", "Year"], rows[::-1])
    long = granary.json("weather", "fit", *FILES, "--model", "brown-resnick")
    assert (long["stations"], long["candidates"]) == (wide["stations"], wide["candidates"])
    assert granary.json("weather", "fit", *FILES, "--model", "brown-resnick", "--first-year", 1906)["years"] == 25


def test_longitude_and_latitude_give_kilometres(granary):
    values, _ = simulate(granary, 20)
    places = [[f"S{i}", 179 + i if i < 2 else i - 181, 60] for i in range(8)]
    write_csv(granary.folder / "stations.csv", ["id", "Longitude", "Latitude"], places)
    fit(granary, values, "--model", "brown-resnick", "-o", "fit.h5", "--no-report")
    with h5py.File(granary.folder / "fit.h5") as file:
        assert file["pairs/distance"][:3] == pytest.approx([55.6, 111.2, 166.8], abs=0.1)


def test_short_and_constant_stations_are_left_out_aloud(granary):
    values, _ = simulate(granary, 30)
    values[5:, 0], values[:, 1] = np.nan, 31
    found = fit(granary, values, "--model", "brown-resnick")
    assert [one["name"] for one in found["stations"]] == HEADER[3:]
    assert all(any(name in warning for warning in found["warnings"]) for name in ("S0", "S1"))


def test_gap_codes_and_remarks_are_passed_over_aloud(granary):
    values, _ = simulate(granary, 30)
    values[3, 2] = np.nan
    clean = fit(granary, values, "--model", "brown-resnick")
    values[3, 2] = -9999
    write_csv(granary.folder / "maxima.csv", [*HEADER, "Remarks"], [[*row, "checked"] for row in wide_rows(values)])
    found = granary.json("weather", "fit", *FILES, "--model", "brown-resnick", "-o", "fit.h5", "--no-report")
    assert found["stations"] == clean["stations"]
    assert "-9999" in found["warnings"][0]
    assert "-9999" in granary.json("weather", "events", "--fit", "fit.h5", "--paths", 100)["warnings"][0]


def test_abc_finds_known_parameters(granary):
    values, _ = simulate(granary, 200)
    found = fit(granary, values, "--model", "brown-resnick", "--method", "adaptive-abc", "--draws", 4000, "--keep", 100)
    assert 60 < found["range_low"] < 150 < found["range_high"] < 400
    assert found["smooth_low"] < 0.9 < found["smooth_high"]
    assert found["draws"] == 8000


@pytest.mark.parametrize(
    ("file", "old", "new", "parts"),
    [
        ("maxima.csv", "1903,", "1902,", ["maxima.csv:4", "1902"]),
        ("maxima.csv", "1903,", "1903,x", ["maxima.csv:4", "S0"]),
        ("maxima.csv", "S7", "S77", ["S77", "stations.csv"]),
        ("stations.csv", "S2,", "S1,", ["stations.csv:4", "S1"]),
        ("stations.csv", "x_km,y_km", "lon,lat", ["stations.csv:3", "latitude"]),
        ("stations.csv", "x_km,y_km", "p,q", ["lon", "x_km"]),
        ("stations.csv", "240.382,174.649", "25.695,71.043", ["S0", "S1", "same place"]),
    ],
)
def test_bad_files_are_named(granary, file, old, new, parts):
    write_csv(granary.folder / "maxima.csv", HEADER, wide_rows(simulate(granary, 20)[0]))
    text = (granary.folder / file).read_text()
    assert old in text
    (granary.folder / file).write_text(text.replace(old, new))
    message = granary.rejects("weather", "fit", *FILES, "-o", "x.h5")
    assert all(part in message for part in parts), message


@pytest.mark.parametrize(
    ("words", "part"),
    [
        (["--model", "smith"], "schlather"),
        (["--draws", 1000], "abc"),
        (["--method", "abc", "--prior-range", "50,10"], "the lower first"),
        (["--max-distance", 1], "within 1 km"),
        (["--last-year", 1905], "at least 3 stations"),
        (["--minima", "maxima.csv"], "not both"),
    ],
)
def test_bad_options_are_named(granary, words, part):
    write_csv(granary.folder / "maxima.csv", HEADER, wide_rows(simulate(granary, 20)[0]))
    assert part in granary.rejects("weather", "fit", *FILES, *words)


def test_a_fit_leads_with_the_chance_of_a_joint_extreme(granary):
    values, distances = simulate(granary, 60)
    found = fit(granary, values, "--model", "brown-resnick")
    median = np.median(distances[np.triu_indices(8, 1)])
    coefficient = 2 * stats.norm.cdf(np.sqrt((median / found["range"]) ** found["smooth"] / 2))
    chance = 25 * (1 - 2 * 0.96 + 0.96**coefficient)
    first = granary.run("weather", "fit", *FILES, "--model", "brown-resnick").stdout.splitlines()[0]
    assert f"one {median:.3g} km away" in first and f"a chance of {chance:.0%}" in first
    gev = [np.array([one[key] for one in found["stations"]]) for key in ("shape", "location", "scale")]
    passed = (values >= stats.genextreme.ppf(0.96, -gev[0], *gev[1:])).astype(int)
    near = abs(distances - median) <= median / 5
    assert f"it was {(passed.T @ passed)[near].sum() / (passed.sum(axis=0) @ near).sum():.0%}" in first

    (granary.folder / "events.toml").write_text('[[event]]\nname = "hot"\nthreshold = 33\nat_least = 2\n')
    events = granary.run("weather", "events", "events.toml", *FILES, "--model", "brown-resnick", "--paths", 100)
    assert f" {((values >= 33).sum(axis=1) >= 2).sum()} of 60\n" in events.stdout
