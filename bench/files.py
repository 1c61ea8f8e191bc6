"""Times the table reader on a county-sized loss history, against pandas: ./dev bench files

It takes RMA's county file where the shared data are present, and a synthetic one of the same size otherwise.
"""

import gzip
import os
import resource
import subprocess
import tempfile
import time
from pathlib import Path

import pandas as pd

ROOT = Path(__file__).resolve().parents[1]
PROGRAM = Path(os.environ.get("GRANARY_BUILD", ROOT / "build/release")).resolve() / "granary"
SHARED = Path(os.environ.get("GRANARY_SHARED", ROOT.parent / "shared"))


def county_file(folder: Path) -> tuple[Path, list[str]]:
    """The file, and the columns that make its regions."""
    real = SHARED / "data/crop/rma_sob_county_crop_1989_2024.csv.gz"
    if real.exists():
        return real, ["state", "county_code"]
    made = folder / "synthetic.csv.gz"
    made.write_bytes(gzip.compress(subprocess.check_output([PROGRAM, "synthesize", "--regions", "60"])))
    return made, ["region"]


def granary_seconds(file: Path, region: list[str]) -> float:
    """The whole process. The cheapest split of the crops stands in for doing nothing with the history."""
    command = [str(PROGRAM), "segregate", "--history", str(file), "--column", "region=" + ",".join(region)]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([*command, "--method", "cv", "--effort", "0", "--threads", "1"], check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def pandas_seconds(file: Path, region: list[str]) -> float:
    start = time.process_time()
    pd.read_csv(file).groupby([*region, "crop", "year"])[["liability", "indemnity"]].sum()
    return time.process_time() - start


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        history, columns = county_file(Path(scratch))
        ours = min(granary_seconds(history, columns) for _ in range(3))
        theirs = min(pandas_seconds(history, columns) for _ in range(3))
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(
        f"{history.name}: granary {ours:.2f} s of CPU, {peak:.0f} MiB; pandas {theirs:.2f} s; ratio {ours / theirs:.2f}"
    )
