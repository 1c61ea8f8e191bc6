"""Measures `granary weather`: ./dev bench weather [speed] [digests] [coverage] [million] [national]

speed     CPU time on one thread against weather_numpy.py, for ABC draws and for fields
digests   the same fields and ABC distances from every back end
coverage  how often ABC's intervals hold known parameters
million   a million ABC draws
national  the three processes fitted to all pairs of the 424 USHCN stations

It takes the Midwest stations where the shared data are present, and synthetic ones otherwise.
"""

import os

os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OMP_NUM_THREADS"] = "1"

import csv
from collections.abc import Callable
from itertools import combinations
from typing import Any

import h5py
import harness
import numpy as np
import weather_numpy as rival
from harness import SHARED, cpu_time
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import pdist, squareform

RANGE, SMOOTH = 365.0, 0.43  # The Schlather fit to the Midwest maxima.
SCHLATHER = ["--model", "schlather", "--correlation", "matern"]
PROCESS = [*SCHLATHER, "--range", RANGE, "--smooth", SMOOTH]
ABC = ["fit", "--maxima", "maxima.csv", "--stations", "20.csv", *SCHLATHER]


def granary(*words: object) -> dict[str, Any]:
    """The command's JSON, with the CPU time that it took as "cpu"."""
    run = harness.granary("weather", *words, cores=harness.CORES)
    return {**run.summary, "cpu": run.cpu}


def write_stations(name: str, places: rival.Floats) -> None:
    with open(name, "w", newline="") as file:
        csv.writer(file).writerows([["station", "x_km", "y_km"], *([f"S{i}", *xy] for i, xy in enumerate(places))])


def write_maxima(values: rival.Floats) -> None:
    with open("maxima.csv", "w", newline="") as file:
        header = ["year", *(f"S{i}" for i in range(values.shape[1]))]
        csv.writer(file).writerows([header, *([1911 + t, *row] for t, row in enumerate(values))])


def seasons(stations: str, count: int) -> rival.Floats:
    """On Gumbel margins."""
    granary("events", "--stations", stations, *PROCESS, "--paths", count, "-o", "seasons.h5", "--no-report")
    with h5py.File("seasons.h5") as file:
        return np.asarray(np.log(file["catalogue/value"][...].astype(float)))


def places_of(name: str) -> rival.Floats:
    return np.loadtxt(name, delimiter=",", skiprows=1, usecols=(1, 2))


def prepare() -> None:
    """40 stations, and 100 years at every other one."""
    data = SHARED / "data/weather/ushcn_midwest"
    real = data.exists()
    places = places_of(str(data / "stations_xy.csv")) if real else np.random.default_rng(1).uniform(0, 850, (40, 2))
    write_stations("40.csv", places)
    write_stations("20.csv", places[::2])
    write_maxima(
        np.loadtxt(data / "maxima.csv", delimiter=",", skiprows=1)[:, 1::2] if real else seasons("20.csv", 100)
    )


def compare(what: str, ours: Callable[[], float], theirs: Callable[[], float]) -> None:
    """The best of three turns each. Granary's time is that of the whole command, start-up and set-up included."""
    mine, other = np.min([(ours(), theirs()) for _ in range(3)], axis=0)
    print(f"{what}: Granary {mine * 1e6:.2f} us, NumPy {other * 1e6:.1f} us, ratio {other / mine:.1f} (target 10)")


def speed() -> None:
    prepare()
    rng = np.random.default_rng(1)
    one_thread = ["--device", "cpu", "--threads", 1]
    rho = rival.matern(squareform(pdist(places_of("40.csv"))), RANGE, SMOOTH)[None]
    theta = 1 / (1 / rival.schlather(rho, 20_000, rng)[0, :, :2].max(axis=1)).mean()
    assert abs(theta / (1 + np.sqrt((1 - rho[0, 0, 1]) / 2)) - 1) < 0.03, "the rival's fields are wrong"
    compare(
        "A field at 40 sites",
        lambda: granary("events", "--stations", "40.csv", *PROCESS, "--paths", 500_000, *one_thread)["cpu"] / 500_000,
        lambda: min(cpu_time(lambda n=n: rival.schlather(rho, n, rng)) / n for n in (4096, 16384)),  # type: ignore[misc]
    )
    places = places_of("20.csv")
    sides = np.sort([pdist(places[list(triplet)]) for triplet in combinations(range(20), 3)])
    groups = fcluster(linkage(np.sqrt(pdist(sides, "cityblock")), "ward"), 100, "maxclust") - 1
    observed = rival.triplet_thetas(np.loadtxt("maxima.csv", delimiter=",", skiprows=1)[None, :, 1:])[0]
    # Granary's prior.
    draws = np.c_[np.median(pdist(places)) * 30 ** rng.uniform(-1, 1, 512), rng.uniform(0.05, 3, 512)]
    distances = squareform(pdist(places))
    compare(
        "An ABC draw of 20 sites and 100 years",
        lambda: granary(*ABC, "--method", "abc", "--draws", 20_000, *one_thread)["cpu"] / 20_000,
        lambda: cpu_time(lambda: rival.abc_distances(distances, draws, observed, groups, 100, rng)) / len(draws),
    )


def digests() -> None:
    prepare()
    for what, words in [
        ("8,192 fields at 40 sites", ["events", "--stations", "40.csv", *PROCESS, "--paths", 8192]),
        ("128 ABC draws", [*ABC, "--method", "abc", "--draws", 128]),
    ]:
        seen = {cpu["name"]: granary(*words, "--device", cpu["name"])["digest"] for cpu in harness.cpu_devices()}
        if (harness.BUILD / "granary-dynamic").exists() and (SHARED / "ptxrun").exists():
            seen["cuda (emulated)"] = harness.emulated("weather", *words).summary["digest"]
        assert len(set(seen.values())) == 1, seen
        print(f"{what}: {next(iter(seen.values()))} on {', '.join(seen)}")


def coverage() -> None:
    prepare()
    records = np.split(seasons("20.csv", 100 * 60), 60)
    for method, draws in [("abc", 4096), ("adaptive-abc", 2048)]:
        fits = []
        for seed, record in enumerate(records):
            write_maxima(record)
            fits.append(granary(*ABC, "--method", method, "--draws", draws, "--keep", 100, "--seed", seed))
        for key, truth in [("range", RANGE), ("smooth", SMOOTH)]:
            low, high = np.array([(fit[f"{key}_low"], fit[f"{key}_high"]) for fit in fits]).T
            held = int(np.sum((low <= truth) & (truth <= high)))
            print(f"{method}: 95% intervals hold {key} {truth} in {held} of {len(fits)} records;", end=" ")
            print(f"the median interval is {np.median(low):.3g} to {np.median(high):.3g}")


def million() -> None:
    prepare()
    fit = granary(*ABC, "--method", "abc", "--draws", 1_000_000)
    print(f"A million ABC draws: {fit['cpu']:.0f} s of CPU on {fit['device']}")
    for key in ("range", "smooth"):
        print(f"  {key} {fit[key]:.3g} ({fit[f'{key}_low']:.3g} to {fit[f'{key}_high']:.3g})")


def national() -> None:
    data = SHARED / "data/weather/ushcn_all"
    if not data.exists():
        return print(f"Skipped the 424 stations: no {data}")
    fit = granary(
        "fit", "--maxima", data / "maxima.csv", "--stations", data / "stations.csv", "--correlation", "matern"
    )
    print(f"{len(fit['stations'])} stations, {fit['pairs']:,} pairs, three processes: {fit['cpu']:.0f} s of CPU")
    for one in fit["candidates"]:
        figures = [f"{key} {one[key]:.4g}" for key in ("range", "smooth", "dof") if one[key] is not None]
        print(f"  {one['name']}: {', '.join(figures)}, loglik {one['loglik']:.1f}")
    for warning in fit["warnings"]:
        print(f"  warning: {warning}")


if __name__ == "__main__":
    harness.run_parts(speed, digests, coverage, million, national)
