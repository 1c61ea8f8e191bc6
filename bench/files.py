"""Times the table reader on a county-sized loss history, against pandas: ./dev bench files

It takes RMA's county file where the shared data are present, and a synthetic one of the same size otherwise.
"""

import gzip
from pathlib import Path

import harness
import pandas as pd


def county_file() -> tuple[Path, list[str]]:
    """The file, and the columns that make its regions."""
    if harness.COUNTIES.exists():
        return harness.COUNTIES, ["state", "county_code"]
    made = Path("synthetic.csv.gz")
    made.write_bytes(gzip.compress(harness.synthesize("synthetic.csv", 60).read_bytes()))
    return made, ["region"]


def reading() -> None:
    """Granary's whole process. The cheapest split of the crops stands in for doing nothing with the history."""
    file, region = county_file()
    command = ["segregate", "--history", file, "--column", "region=" + ",".join(region), "--method", "cv"]
    ours = min((harness.granary(*command, "--effort", 0) for _ in range(3)), key=lambda timing: timing.cpu)
    theirs = min(
        harness.cpu_time(lambda: pd.read_csv(file).groupby([*region, "crop", "year"])[["liability", "indemnity"]].sum())
        for _ in range(3)
    )
    print(f"{file.name}: Granary {ours.cpu:.2f} s of CPU and {ours.megabytes:.0f} MB", end="; ")
    print(f"pandas {theirs:.2f} s; ratio {ours.cpu / theirs:.2f}")


if __name__ == "__main__":
    harness.run_parts(reading)
