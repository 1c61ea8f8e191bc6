"""Times `granary rank` on a million synthetic claims and a summer of daily weather: ./dev bench rank [CLAIMS]"""

import json
import os
import resource
import runpy
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("GRANARY_BUILD", ROOT / "build/release")).resolve() / "granary"
STATIONS = 400


def main(count: int, folder: Path) -> None:
    example = runpy.run_path(str(ROOT / "tools/make_rank_example.py"))
    dates = np.arange("2014-04-25", "2014-09-05", dtype="datetime64[D]")
    example["write_weather"](folder / "weather.csv", STATIONS, dates, np.random.default_rng(1))
    example["write_claims"](folder / "claims.csv", count, range(2014, 2015), np.random.default_rng(2))

    options = ["--weather", "weather.csv", "--column", "key=village,lot", "--threads", "1", "-o", "rank.h5", "--json"]
    summary = json.loads(subprocess.check_output([PROGRAM, "rank", "claims.csv", *options], cwd=folder))
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    print(
        f"granary: {summary['rows']:,} claims and {summary['weather']['records']:,} records, end to end, in "
        f"{usage.ru_utime + usage.ru_stime:.1f} s of CPU on one thread and {usage.ru_maxrss / 1024:.0f} MiB"
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000, Path(scratch))
