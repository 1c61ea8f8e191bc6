"""Times `granary rank` on a million synthetic claims and a summer of daily weather: ./dev bench rank"""

import runpy
from pathlib import Path

import harness
import numpy as np

CLAIMS = 1_000_000
STATIONS = 400


def million() -> None:
    example = runpy.run_path(str(harness.ROOT / "tools/make_rank_example.py"))
    dates = np.arange("2014-04-25", "2014-09-05", dtype="datetime64[D]")
    example["write_weather"](Path("weather.csv"), STATIONS, dates, np.random.default_rng(1))
    example["write_claims"](Path("claims.csv"), CLAIMS, range(2014, 2015), np.random.default_rng(2))
    run = harness.granary("rank", "claims.csv", "--weather", "weather.csv", "--column", "key=village,lot", "-o", "r.h5")
    print(
        f"{run.summary['rows']:,} claims and {run.summary['weather']['records']:,} records, end to end, in "
        f"{run.wall:.1f} s on one core and {run.megabytes:.0f} MB"
    )


if __name__ == "__main__":
    harness.run_parts(million)
