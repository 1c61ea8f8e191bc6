"""Writes the synthetic stations and summer maxima beside this file: python generate.py path/to/granary

The truth is a Brown-Resnick process with range 250 km and smoothness 0.9, on GEVs with scale 1.6 and shape -0.15 whose
locations rise to the south, and by 0.02 degrees a year. One reading in a hundred is left out.
"""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

import h5py
import numpy as np

HERE = Path(__file__).parent
YEARS = np.arange(1945, 2025)


def write(name: str, rows: list[list[object]]) -> None:
    with (HERE / name).open("w", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows)


def main() -> None:
    rng = np.random.default_rng(1)
    cells = np.array([(column, row) for row in range(3, -1, -1) for column in range(6)])
    places = (100 * (cells + rng.uniform(0.1, 0.9, cells.shape))).round(1)
    names = [f"S{i + 1:02}" for i in range(len(places))]
    write("stations.csv", [["station", "x_km", "y_km"], *([name, *xy] for name, xy in zip(names, places, strict=True))])
    with tempfile.TemporaryDirectory() as folder:
        process = ["--model", "brown-resnick", "--range", "250", "--smooth", "0.9", "--paths", str(len(YEARS))]
        files = ["--stations", str(HERE / "stations.csv"), "-o", f"{folder}/truth.h5"]
        subprocess.run([sys.argv[1], "weather", "events", *process, *files], check=True, capture_output=True)
        with h5py.File(f"{folder}/truth.h5") as result:
            z = result["catalogue/value"][...].astype(float)
    values = 37 - places[:, 1] / 250 + 0.02 * (YEARS[:, None] - YEARS.mean()) + 1.6 * (z**-0.15 - 1) / -0.15
    readings = np.where(rng.random(values.shape) < 0.01, "", np.char.mod("%.1f", values))
    write("maxima.csv", [["year", *names], *([year, *row] for year, row in zip(YEARS, readings, strict=True))])


if __name__ == "__main__":
    main()
