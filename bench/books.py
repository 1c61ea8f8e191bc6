"""Large books: every US county, and how time and memory grow with the series: ./dev bench books [PART...]"""

import statistics
from pathlib import Path

import harness
import numpy as np
from harness import CORES, granary

YEARS = 35


def write_study(series: int) -> Path:
    """A pool with cover, whose series share one factor in their scores, as a history's would."""
    random = np.random.default_rng(1)
    scores = random.standard_normal((YEARS, series)) + random.standard_normal((YEARS, 1)) / 2
    file = Path(f"{series}.toml")
    file.write_text(
        f"{harness.gamma_series(series)}"
        'model=[{name="pool", pool="full", cover=[{subject="all", width=0.1, ler=0.9}]}]\n'
        f'dependence={{copula="gaussian", scores={scores.round(5).tolist()}}}\n'
        'simulation={paths=5000, pricing="sobol"}\n'
    )
    return file


def report_growth(what: str, small: harness.Timing, large: harness.Timing) -> None:
    print(f"{what}: {small.wall:.2f} s, then {large.wall:.1f} s on two cores", end="; ")
    print(f"{small.megabytes:.0f} MB, then {large.megabytes:.0f} MB")
    print(f"ten times the series take {large.cpu / small.cpu:.1f} times the CPU time", end=" ")
    print(f"and {large.megabytes / small.megabytes:.1f} times the memory")


def runs() -> None:
    files = write_study(1000), write_study(10_000)
    rounds = [[granary("run", file, cores=CORES[:2]) for file in files] for _ in range(3)]
    middle = statistics.median(large.cpu / small.cpu for small, large in rounds)
    small, large = next((small, large) for small, large in rounds if large.cpu / small.cpu == middle)
    report_growth("5,000 paths of 1,000 series, then of 10,000", small, large)


def assessments() -> None:
    """The same paths and refits on both. Each region has a retained and a ceded series."""
    brief = ["--paths", 10_000, "--resamples", 2, "--no-tornado", "--no-backtest"]
    small, large = (
        granary("assess", "--history", harness.synthesize("made.csv", regions), *brief, cores=CORES[:2])
        for regions in (200, 2000)
    )
    report_growth("assess on 200 regions, then on 2,000", small, large)


def counties() -> None:
    by_county = ["--column", "region=state,county_code", "--last-year", 2023]
    whole = granary("assess", "--history", harness.COUNTIES, *by_county, cores=CORES[:2])
    print(f"assess on {len(whole.summary['members']):,} counties: {whole.wall:.0f} s on two cores", end=", ")
    print(f"{whole.cpu:.0f} s of CPU, {whole.megabytes:.0f} MB")


if __name__ == "__main__":
    harness.run_parts(runs, assessments, counties)
