"""Other shapes of study, and how time and memory scale: ./dev bench shapes [shapes] [scaling]"""

import statistics
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import harness
import numpy as np
from harness import BENCHMARK, CORES, granary

ROUNDS = 3


def correlated_case(history: list[object]) -> Path:
    """The case of models AA to CC alone, from the study that a history gives."""
    small = ["--paths", 1, "--method", "cv", "--set", "simulation.pricing_draws=64"]
    granary("run", "--history", *history, *small, "--write-study", "derived.toml")
    cases = Path("derived.toml").read_text().split("[[case]]")
    Path("history.toml").write_text("[[case]]" + next(case for case in cases if 'name = "correlated"' in case))
    return Path("history.toml")


def thousand_series() -> Path:
    """With the Spearman matrix of 35 years in which series share one factor, as a history's would be."""
    random = np.random.default_rng(1)
    ranks = (random.standard_normal((1000, 35)) + random.standard_normal(35) / 2).argsort().argsort()
    rows = [f"R{i}," + ",".join(f"{rho:.9f}" for rho in row[: i + 1]) for i, row in enumerate(np.corrcoef(ranks))]
    Path("thousand.csv").write_text("\n".join(["series," + ",".join(f"R{i}" for i in range(1000)), *rows]))
    model = '{name="2", pool="full", cover=[{subject="all", width=0.1, ler=0.9}]}'
    dependence = '{copula="gaussian", spearman="thousand.csv"}'
    Path("thousand.toml").write_text(f"{harness.gamma_series(1000)}model=[{model}]\ndependence={dependence}\n")
    return Path("thousand.toml")


def shapes() -> None:
    """Paths alone, as granary bench times them; and the whole process for 5,000 paths on all cores."""
    history = correlated_case(harness.state_history())
    studies: dict[str, list[object]] = {
        "benchmark": [BENCHMARK],
        "t copula": [BENCHMARK, "--set", "dependence.copula=t", "--set", "dependence.df=4"],
        "independent": [BENCHMARK, "--set", "dependence.copula=independent"],
        "canada": [harness.ROOT / "configs/canada.toml"],
        f"{'US' if harness.STATES.exists() else 'synthetic'} history, AA to CC": [history],
        "1,000 series": [thousand_series()],
    }
    cpus = [device["name"] for device in harness.cpu_devices()]
    runs = {name: [*study, "--device", cpus[-1]] for name, study in studies.items()}
    runs |= {f"benchmark on {device}": [BENCHMARK, "--device", device] for device in cpus[:-1]}
    times: dict[str, list[float]] = {name: [] for name in runs}
    for _ in range(ROUNDS):
        for name, words in runs.items():
            timings = granary("bench", *words, "--set", "simulation.pricing_draws=4096", "--seconds", 0.5).summary
            times[name].append(1e9 / timings["devices"][0]["draws_per_second"])
    print(f"{'':28}{'ns per draw':>12}{'over benchmark':>16}{'5,000 paths, s':>16}")
    for name, values in times.items():
        ratio = statistics.median(value / base for value, base in zip(values, times["benchmark"], strict=True))
        small = f"{granary('run', *runs[name], '--paths', 5000, cores=CORES).wall:.2f}" if name in studies else ""
        print(f"{name:28}{statistics.median(values):12.2f}{ratio:16.2f}{small:>16}")


def scaling() -> None:
    floor = harness.floor_programs()["floor"]
    run = ["run", BENCHMARK, "--device", "cpu"]
    gains, floor_gains = [], []
    for _ in range(5):
        alone = harness.timed(floor).wall
        with ThreadPoolExecutor(2) as pool:
            together = list(pool.map(lambda core: harness.timed(floor, cores=[core]).wall, CORES[:2]))
        floor_gains.append(sum(alone / wall for wall in together))
        gains.append(granary(*run).wall / granary(*run, cores=CORES[:2]).wall)
    gain, floor_gain = statistics.median(gains), statistics.median(floor_gains)
    print(f"two threads gain {gain:.2f}, the floor gains {floor_gain:.2f}: {gain / floor_gain:.0%} of it")
    few, many = (granary(*run, "--paths", paths, cores=CORES) for paths in (4_000_000, 40_000_000))
    print(f"ten times the paths take {many.wall / few.wall:.2f} times the time", end="; ")
    print(f"{few.megabytes:.0f} MB, then {many.megabytes:.0f} MB")


if __name__ == "__main__":
    harness.run_parts(shapes, scaling)
