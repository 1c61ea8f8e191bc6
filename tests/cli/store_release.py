"""Writes a release's files, which test_stored.py has every later build open.

python tests/cli/store_release.py PROGRAM tests/cli/stored/format-N-release-VERSION.tar.xz
"""

import shutil
import subprocess
import sys
import tarfile
import tempfile
import time
from pathlib import Path

import h5py

# It should use the keys that the release adds.
STUDY = """\
series = [
  { region = "North", family = "gamma", shape = 2, scale = 0.04, liability = 500 },
  { region = "South", family = "weibull", shape = 1.5, scale = 0.08, liability = 300 },
]
simulation = { paths = 400_000, years = 6, pricing = "sobol", pricing_draws = 4096 }
dependence = { copula = "gaussian", spearman = 0.4 }

[[model]]
name = "covered"
pool = "full"
loading = 0.05
initial_surplus_multiple = 0.5
cover = [{ subject = "claims", attachment = 0.12, width = 0.1, wang = 0.2 }]
"""
HISTORY = "--history losses.csv --tolerance 0.2"
BRIEF = "--paths 1000 --set simulation.years=2 --set simulation.pricing_draws=2048 --resamples 3"
CALLS = {
    "run": "run study.toml",
    "prepared": "prepare study.toml",
    "shard": "run prepared.h5 --shard 1/2",
    "history": f"run {HISTORY} {BRIEF} --resample-paths 100",
    "assess": f"assess {HISTORY} {BRIEF}",
    "segregate": f"segregate {HISTORY}",
    "stress": "stress study.toml --paths 1000 --grid simulation.interest=0,0.03",
    "optimize": "optimize study.toml --paths 1000 --survival 0.5 --steps 2",
    "loading": "loading study.toml --paths 1000 --survival 0.9",
    "fit": "fit losses.csv --column liability --families gamma,weibull",
    "ruin": "ruin configs/ruin.toml --paths 1000",
    "index": "index configs/index.toml --paths 1000",
    "rank": "rank configs/rank.toml",
    "weather-fit": "weather fit configs/weather.toml",
    "weather-events": "weather events configs/weather.toml --paths 256",
    "weather-price": "weather price configs/weather.toml --paths 1000",
}


def paths_in(checkpoint):
    if not checkpoint.exists():
        return 0
    with h5py.File(checkpoint, locking=False) as file:
        return file["tallies/case_1"].attrs["paths"]


def leave_a_checkpoint(program, folder):
    """The slowest kernels on one thread leave time to stop the run part of the way."""
    flags = "--checkpoint checkpoint.h5 --checkpoint-every 0 --device cpu:portable --threads 1"
    with subprocess.Popen([program, "run", "study.toml", *flags.split()], cwd=folder) as process:
        while process.poll() is None and paths_in(folder / "checkpoint.h5") == 0:
            time.sleep(0.01)
        process.terminate()
    assert 0 < paths_in(folder / "checkpoint.h5") < 400_000


def store(program, folder, archive):
    shutil.copytree(Path(__file__).parents[2] / "configs", folder / "configs")
    (folder / "study.toml").write_text(STUDY)
    calls = [
        "synthesize --regions 2 --crops 8 -o losses.csv",
        *(f"{call} -o {name}.h5" for name, call in CALLS.items()),
    ]
    for call in calls:
        subprocess.run(["granary", *call.split()], executable=program, cwd=folder, check=True, capture_output=True)
    leave_a_checkpoint(program, folder)
    with tarfile.open(archive, "x:xz") as stored:
        for file in sorted([*folder.glob("*.h5"), *folder.glob("*.toml")]):
            stored.add(file, file.name)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        store(Path(sys.argv[1]).resolve(), Path(scratch), sys.argv[2])
