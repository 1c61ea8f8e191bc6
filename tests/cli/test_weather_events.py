import h5py
import numpy as np
import pytest
from scipy import stats
from weather_support import correlation, exponent, options, scatter

SCHLATHER = {"model": "schlather", "correlation": "matern", "range": 120, "smooth": 0.45}
BROWN = {"model": "brown-resnick", "range": 90, "smooth": 0.8}
STUDENT = {"model": "extremal-t", "correlation": "powexp", "range": 700, "smooth": 1.1, "dof": 6.5}
PROCESSES = [
    SCHLATHER,
    BROWN,
    STUDENT,
    {**SCHLATHER, "correlation": "cauchy", "range": 40},
    {**SCHLATHER, "smooth": 0.03},
    {**SCHLATHER, "smooth": 10, "range": 60},  # This and the next two have singular matrices.
    {**SCHLATHER, "correlation": "powexp", "smooth": 2, "range": 900},
    {**BROWN, "smooth": 2},
    {**BROWN, "range": 0.5, "smooth": 1.5},
    {**STUDENT, "dof": 0.5},
    {**STUDENT, "correlation": "matern", "dof": 100, "smooth": 0.3, "range": 1e5},
]


def name_of(process):
    return "-".join(map(str, process.values()))


def catalogue(granary, process, paths, *more):
    words = ["--stations", "stations.csv", *options(process), "--paths", paths, *more]
    summary = granary.json("weather", "events", *words, "-o", "events.h5", "--no-report")
    with h5py.File(granary.folder / "events.h5") as file:
        return file["catalogue/value"][...].astype(float), summary


@pytest.mark.parametrize("process", PROCESSES, ids=name_of)
def test_fields_have_unit_frechet_margins_and_the_pair_laws(granary, process):
    distances = scatter(granary.folder / "stations.csv", 18)
    z, _ = catalogue(granary, process, 40_000)
    assert stats.kstest(1 / z[:, 0], "expon").pvalue > 1e-4
    assert stats.kstest(1 / z[np.arange(len(z)), np.arange(len(z)) % 18], "expon").pvalue > 1e-4
    assert (1 / z).mean(axis=0) == pytest.approx(1, abs=4.2 / 200)
    # min(x / X, y / Y) is exponential with rate V(x, y), and V(1, 1) is the extremal coefficient.
    i, j = np.triu_indices(18, 1)
    inverse = np.ascontiguousarray(1 / z.T, np.float32)
    for y in (1.0, 3.0):
        rate = 1 / np.minimum(inverse[i], y * inverse[j]).mean(axis=1)
        assert rate == pytest.approx(exponent(process, distances[i, j], 1.0, y), rel=4.5 / 200)


def test_the_coefficient_of_all_sites_is_the_spectral_mean(granary):
    distances = scatter(granary.folder / "stations.csv", 30)
    z, _ = catalogue(granary, SCHLATHER, 100_000)
    w = np.random.default_rng(1).multivariate_normal(np.zeros(30), correlation(SCHLATHER, distances), 200_000)
    assert 1 / (1 / z.max(axis=1)).mean() == pytest.approx(np.sqrt(2 * np.pi) * w.max(axis=1).clip(0).mean(), rel=0.013)


@pytest.mark.parametrize("shape", [-0.3, 0, 1e-5, 0.2])
def test_seasons_are_in_real_units(granary, shape):
    scatter(granary.folder / "stations.csv", 5)
    z, _ = catalogue(granary, BROWN, 500)
    scatter(granary.folder / "stations.csv", 5, location=97, scale=3, shape=shape)
    values, _ = catalogue(granary, BROWN, 300)
    assert values == pytest.approx(stats.genextreme(-shape, 97, 3).ppf(np.exp(-1 / z[:300])), abs=1e-4)


def test_a_joint_event_has_its_closed_form_chance(granary):
    distances = scatter(granary.folder / "stations.csv", 6, location=97, scale=3, shape=-0.1)
    values, summary = catalogue(granary, STUDENT, 100_001, "--threshold", 105, "--at", "S1,S4")
    [event] = summary["events"]
    alone = stats.genextreme(0.1, 97, 3).sf(105)
    z = -1 / np.log1p(-alone)
    both = 2 * alone - 1 + np.exp(-exponent(STUDENT, distances[1, 4], z, z))
    assert event["probability"] == pytest.approx(both, abs=4 * event["probability_se"])
    assert event["probability"] == pytest.approx((values[:, [1, 4]] >= 105).all(axis=1).mean(), rel=1e-12)
    assert event["return_period"] == pytest.approx(1 / event["probability"])
    assert event["independent_probability"] == pytest.approx(alone**2)


def test_default_events_and_one_that_never_happens(granary):
    scatter(granary.folder / "stations.csv", 8, location=97, scale=3, shape=-0.3)
    _, summary = catalogue(granary, BROWN, 1000)
    for event, chance in zip(summary["events"], [0.1] * 3 + [0.01] * 3, strict=True):
        assert event["independent_probability"] == pytest.approx(stats.binom(8, chance).sf(event["at_least"] - 1))
    _, summary = catalogue(granary, BROWN, 1000, "--threshold", 108)
    assert (summary["events"][0]["probability"], summary["events"][0]["return_period"]) == (0, None)


def test_one_station_and_one_season(granary):
    scatter(granary.folder / "stations.csv", 1)
    assert catalogue(granary, SCHLATHER, 1)[0].shape == (1, 1)


@pytest.mark.parametrize("process", [SCHLATHER, BROWN, STUDENT], ids=name_of)
def test_digests_agree_across_back_ends(granary, gpu, cpu_devices, process):
    scatter(granary.folder / "stations.csv", 9, location=97, scale=3, shape=-0.1)
    words = ["weather", "events", "--stations", "stations.csv", *options(process), "--paths", 8000]
    digests = {granary.json(*words, "--device", device)["digest"] for device in cpu_devices}
    assert digests == {gpu.json(*words, "--device", "cuda")["digest"]}
    assert granary.json(*words, "--seed", 2)["digest"] not in digests


@pytest.mark.parametrize(
    ("words", "parts"),
    [
        (["--threshold", 5, "--at", "S1,S77"], ["no station 'S77'"]),
        (["--threshold", 5, "--at", "S1,S1"], ["twice"]),
        (["--threshold", 5, "--at-least", 5], ["at_least", "4"]),
        (["--threshold", 5, "--return-period", 10], ["either a threshold or a return_period"]),
        (["--smooth", 2.5], ["smooth", "at most 2"]),
        (["--dof", 3], ["extremal-t only"]),
        (["--year", 2030], ["trend"]),
        (["--trend"], ["no record"]),
        (["--paths", 0], ["paths"]),
        (["--set", "simulation.path=10"], ["paths"]),
    ],
)
def test_bad_terms_are_named(granary, words, parts):
    scatter(granary.folder / "stations.csv", 4)
    message = granary.rejects("weather", "events", "--stations", "stations.csv", *options(BROWN), *words, "-o", "x.h5")
    assert all(part in message for part in parts), message
