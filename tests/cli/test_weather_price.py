import h5py
import numpy as np
import pytest
from conftest import REFERENCE
from scipy import stats
from weather_support import exponent, options, read_csv, scatter, write_csv

PROCESS = {"model": "brown-resnick", "range": 200, "smooth": 1}
HEADER = ["name", "station", "strike", "amount", "rate", "limit"]
CONTRACTS = [
    ["a", "S0", 102, 1000, "", ""],
    ["b", "S1", 101, 500, "", ""],
    ["c", "S2", 100, "", 300, ""],
    ["d", "S3", 100, "", 200, 104],
    ["e", "S0", 99, "", 100, 103],
]
GEV = stats.genextreme(0.1, 97, 3)
GIVEN = ["--stations", "stations.csv", *options(PROCESS)]
ADDITIVE = ["covariance_share", "event_share", "shapley"]


@pytest.fixture
def distances(granary):
    return scatter(granary.folder / "stations.csv", 5, location=97, scale=3, shape=-0.1)


def price(granary, contracts, *more, model=GIVEN):
    write_csv(granary.folder / "contracts.csv", HEADER, contracts)
    return granary.json("weather", "price", *model, "--contracts", "contracts.csv", *more)


def test_mangos_example(granary):
    found = granary.json("weather", "price", "--event-losses", REFERENCE / "mango_events.csv")
    x, y = found["contracts"]
    for row in read_csv(REFERENCE / "mango.csv"):
        if row["case"] == "moments":
            [[xx, xy], [_, yy]] = found["covariance"]
            borne = [one["renewal"]["event_share"] / found["variance_multiplier"] for one in (x, y)]
            got = {
                "mean": [x["expected"], y["expected"]],
                "variance": [xx, yy],
                "covariance": [xy, xy],
                "share_of_2cov": [borne[0] - xx, borne[1] - yy],
            }[row["method"]]
        else:
            got = [one[row["case"]][row["method"].replace("covariance_share", "event_share")] for one in (x, y)]
        assert got == pytest.approx([float(row["X"]), float(row["Y"])], abs=1e-4), row


def test_moments_match_closed_forms(granary, distances):
    found = price(granary, CONTRACTS, "--paths", 400_000)
    exact = [
        1000 * GEV.sf(102),
        500 * GEV.sf(101),
        300 * GEV.expect(lambda x: x - 100, lb=100),
        200 * GEV.expect(lambda x: min(x, 104) - 100, lb=100),
    ]
    for contract, mean in zip(found["contracts"], exact, strict=False):
        assert contract["expected_exact"] == pytest.approx(mean, rel=1e-6)
        assert contract["expected"] == pytest.approx(mean, abs=4 * contract["expected_se"])
    assert found["contracts"][0]["expected_se"] == pytest.approx(np.sqrt(found["covariance"][0][0] / 400_000), rel=0.4)
    p, q = GEV.cdf([102, 101])
    joint = np.exp(-exponent(PROCESS, distances[0, 1], -1 / np.log(p), -1 / np.log(q)))
    assert found["covariance"][0][1] == pytest.approx(1000 * 500 * (joint - p * q), rel=0.02)
    assert found["uncertain"] is None


def test_loads_and_tail_are_those_of_the_catalogue(granary, distances):
    found = price(granary, CONTRACTS, "--paths", 20_001, "--variance-multiplier", 1e-4)
    granary.run("weather", "events", *GIVEN, "--paths", 20_001, "-o", "events.h5", "--no-report")
    with h5py.File(granary.folder / "events.h5") as file:
        x = file["catalogue/value"][...].astype(float).T
    flat = [1000 * (x[0] >= 102), 500 * (x[1] >= 101)]
    paid = np.array([*flat, 300 * (x[2] - 100).clip(0), 200 * (x[3] - 100).clip(0, 4), 100 * (x[0] - 99).clip(0, 4)])
    mean, covariance = paid.mean(axis=1), np.cov(paid, bias=True)
    borne = 2e-4 * covariance * mean[:, None] / (mean[:, None] + mean)
    assert np.array(found["covariance"]) == pytest.approx(covariance)
    assert [one["load"] for one in found["contracts"]] == pytest.approx(borne.sum(axis=1))
    assert [one["build_up"]["covariance_share"] for one in found["contracts"]] == pytest.approx(
        np.tril(borne).sum(axis=1)
    )
    for point in found["tail"]:
        expected = np.quantile(paid.sum(axis=0), 1 - 1 / point["return_period"], method="inverted_cdf")
        assert point["payout"] == pytest.approx(expected, rel=0.01)

    apart = found["independent"]
    assert apart["load"] == pytest.approx(1e-4 * (np.trace(covariance) + 2 * covariance[0, 4]))
    assert apart["tail"][-2]["payout"] < 0.8 * found["tail"][-2]["payout"]


def test_renewal_loads_add_up_in_any_order(granary, distances):
    first = None
    for order in ([0, 1, 2, 3, 4], [4, 3, 2, 1, 0], [2, 0, 4, 1, 3]):
        found = price(granary, [CONTRACTS[i] for i in order], "--paths", 10_000)
        assert found["load"] == pytest.approx(0.33 * found["deviation"])
        for method in ADDITIVE:
            assert sum(one["renewal"][method] for one in found["contracts"]) == pytest.approx(found["load"], rel=1e-12)
        for method in ("marginal_variance", "marginal_surplus"):
            assert sum(one["build_up"][method] for one in found["contracts"]) == pytest.approx(found["load"], rel=1e-12)
        renewal = {one["name"]: one["renewal"] for one in found["contracts"]}
        first = first or renewal
        for name, loads in renewal.items():
            assert loads == pytest.approx(first[name], rel=1e-12)


def test_minima_mirror_maxima(granary, configs):
    rows = read_csv(configs / "weather/maxima.csv")
    negated = [[row["year"], *(cell and -float(cell) for cell in list(row.values())[1:])] for row in rows]
    write_csv(granary.folder / "minima.csv", list(rows[0]), negated)
    common = ["--stations", configs / "weather/stations.csv", "--model", "brown-resnick", "--trend", "--paths", 5000]
    hot = [["a", "S01", 38, 100, "", ""], ["b", "S02", 37, "", 10, 39]]
    cold = [["a", "S01", -38, 100, "", ""], ["b", "S02", -37, "", 10, -39]]
    above = price(granary, hot, model=["--maxima", configs / "weather/maxima.csv", *common])
    below = price(granary, cold, model=["--minima", "minima.csv", *common])
    assert above["contracts"][1]["expected"] > 0
    assert (below["contracts"], below["uncertain"]) == (above["contracts"], above["uncertain"])


def test_uncertainty_averages_the_chance_over_the_estimates(granary, configs):
    fit = granary.json("weather", "fit", configs / "weather.toml", "-o", "fit.h5", "--no-report")
    station = fit["stations"][0]
    with h5py.File(granary.folder / "fit.h5") as file:
        influence = file["model/margin_influence"][0]
    centre = [station["location"], np.log(station["scale"]), station["shape"], station["trend"]]
    location, log_scale, shape, trend = (
        np.random.default_rng(1).multivariate_normal(centre, influence.T @ influence, 100_000).T
    )
    time = 2060 - fit["centre_year"]
    strike = stats.genextreme(-centre[2], centre[0] + centre[3] * time, station["scale"]).isf(0.01)
    expected = stats.genextreme.sf(strike, -shape, location + trend * time, np.exp(log_scale)).mean()
    found = price(
        granary, [["a", "S01", strike, 1, "", ""]], "--year", 2060, "--paths", 200_000, model=["--fit", "fit.h5"]
    )
    assert found["expected"] == pytest.approx(0.01, abs=4 * found["expected_se"])
    assert found["uncertain"]["expected"] == pytest.approx(expected, abs=4 * found["uncertain"]["expected_se"])
    assert expected > 0.01 + 5 * found["uncertain"]["expected_se"]


def test_the_config_runs_and_a_stored_fit_prices_the_same(granary, configs):
    config = configs / "weather.toml"
    abc = ["--method", "adaptive-abc", "--draws", 500, "--keep", 60]
    granary.run("weather", "fit", config, *abc, "-o", "fit.h5")
    granary.run("weather", "events", config, "--fit", "fit.h5", "--paths", 2000, "-o", "events.h5")
    stored = granary.json(
        "weather", "price", config, "--fit", "fit.h5", "--paths", 20_000, "--threads", 1, "-o", "price.h5"
    )
    fresh = granary.json("weather", "price", config, *abc, "--paths", 20_000, "--threads", 2)
    for key in ("digest", "contracts", "independent", "uncertain"):
        assert stored[key] == fresh[key]
    for page, words in {"fit": "xtremal coefficient", "events": "eturn period", "price": "Shapley"}.items():
        text = (granary.folder / f"{page}.html").read_text()
        assert words in text
        assert "<svg" in text
    assert "--fit" in granary.rejects("weather", "price", config, "--fit", "fit.h5", "--model", "schlather")


def test_two_gpus_price_as_the_cpu_does(granary, emulated):
    scatter(granary.folder / "stations.csv", 2, location=97, scale=3, shape=-0.1)
    expected = price(granary, CONTRACTS[:2], "--paths", 70_000, "--device", "cpu")
    emulated.env.update(PTXRUN_DEVICES="2", PTXRUN_SMS="1")
    found = price(emulated, CONTRACTS[:2], "--paths", 70_000, "--device", "cuda:0,1")
    assert (found["digest"], found["contracts"]) == (expected["digest"], expected["contracts"])


@pytest.mark.parametrize(
    ("row", "part"),
    [
        (["x", "S9", 100, 1, "", ""], "no station 'S9'"),
        (["x", "S1", "", 1, "", ""], "no strike"),
        (["x", "S1", 100, 1, 1, ""], "either an amount"),
        (["x", "S1", 100, -5, "", ""], "above 0"),
        (["x", "S1", 100, "", 1, 99], "above the strike"),
        (["x", "S1", 100, 1, "", 104], "no limit"),
        (["x", "S1", "hot", 1, "", ""], "hot"),
        (["a", "S1", 100, 1, "", ""], "another contract"),
    ],
)
def test_bad_contracts_are_named_with_their_line(granary, distances, row, part):
    write_csv(granary.folder / "contracts.csv", HEADER, [CONTRACTS[0], row])
    message = granary.rejects("weather", "price", *GIVEN, "--contracts", "contracts.csv", "-o", "x.h5")
    assert part in message
    assert "contracts.csv:3" in message


def test_infinite_variance_is_refused_and_a_dead_strike_is_flagged(granary, distances):
    found = price(granary, [["x", "S1", 130, 1, "", ""]], "--paths", 1000)
    assert (found["premium"], found["contracts"][0]["renewal"]["marginal_surplus"]) == (0, 0)
    assert "strike of x" in found["warnings"][0]
    scatter(granary.folder / "stations.csv", 5, location=97, scale=3, shape=0.6)
    write_csv(granary.folder / "contracts.csv", HEADER, CONTRACTS)
    assert "infinite variance" in granary.rejects("weather", "price", *GIVEN, "--contracts", "contracts.csv")
