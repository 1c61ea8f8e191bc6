"""optimize and --resamples against release 1.0.0, and what Sobol points gain: ./dev bench decisions [PART...]

The release is built once, in build/baseline, unless GRANARY_BASELINE names its program.
"""

import json
import os
import shutil
import statistics
import subprocess
import tomllib
from pathlib import Path

import harness
from harness import BENCHMARK, CORES, ROOT

BASELINE_COMMIT = "1f83dd2"
ROUNDS = 3
SEEDS = 40
CANADA = ROOT / "configs/canada.toml"


def baseline() -> Path:
    if "GRANARY_BASELINE" in os.environ:
        return Path(os.environ["GRANARY_BASELINE"])
    folder = ROOT / "build/baseline"
    if not folder.exists():
        subprocess.run(["git", "clone", "-q", "--no-checkout", ROOT, folder], check=True)
    subprocess.run(["git", "checkout", "-q", BASELINE_COMMIT], cwd=folder, check=True)
    subprocess.run(["cmake", "--preset", "cpu", "-DGRANARY_TESTS=OFF"], cwd=folder, check=True)
    subprocess.run(["cmake", "--build", "--preset", "cpu", "--target", "granary_program"], cwd=folder, check=True)
    return folder / "build/cpu/granary"


def compare(name: str, *words: object) -> None:
    programs = baseline(), harness.BUILD / "granary"
    rounds = [[harness.timed(each, *words, "--json", cores=CORES[:2]) for each in programs] for _ in range(ROUNDS)]
    wall = statistics.median(old.wall / new.wall for old, new in rounds)
    cpu = statistics.median(old.cpu / new.cpu for old, new in rounds)
    old, new = rounds[-1]
    print(f"{name}: {wall:.2f} times as fast on two cores, and {cpu:.2f} times by CPU time", end="; ")
    print(f"{new.wall:.1f} s and {new.megabytes:.0f} MB, against {old.wall:.1f} s and {old.megabytes:.0f} MB")


def optimize() -> None:
    compare("optimize", "optimize", CANADA, "--model", 2, "--survival", 0.6)


def resamples() -> None:
    brief = ["--paths", 5000, "--set", "simulation.pricing_draws=65536"]
    compare("--resamples 50", "run", "--history", *harness.state_history(), *brief, "--resamples", 50)


def inline(value: object) -> str:
    """As TOML."""
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key} = {inline(item)}" for key, item in value.items()) + "}"
    return f"[{', '.join(map(inline, value))}]" if isinstance(value, list) else json.dumps(value)


def variance_gains(name: str, file: Path) -> None:
    """On the case's whole loss cost, for layers 10% wide that attach once in 5 years and once in 200."""
    case = tomllib.loads(file.read_text())
    losses = "".join(f"{key} = {inline(case[key])}\n" for key in ("series", "dependence") if key in case)
    losses = f"simulation = {{paths = 1, years = 1, pricing_draws = {2**18}}}\n{losses}"
    Path("pool.toml").write_text(losses + 'model = [{name = "pool", pool = "full"}]')
    gross = harness.granary("run", "pool.toml").summary["return_periods"][0]
    liability = sum(series["liability"] for series in case["series"])
    loss_at = dict(zip(gross["years"], gross["loss"], strict=True))
    covers = [{"subject": "all", "attachment": loss_at[period] / liability, "width": 0.1} for period in (5, 200)]
    models = [{"name": str(i), "pool": "full", "cover": [cover]} for i, cover in enumerate(covers)]
    Path("pool.toml").write_text(losses + f"model = {inline(models)}")
    random = harness.granary("run", "pool.toml").summary["treaties"]
    sobol = ["run", "pool.toml", "--set", "simulation.pricing=sobol"]
    runs = [harness.granary(*sobol, "--seed", seed).summary["treaties"] for seed in range(SEEDS)]
    for i, layer in enumerate(["working", "remote"]):
        variance = statistics.variance(run[i]["expected_recovery"] for run in runs)
        reported = statistics.mean(run[i]["expected_recovery_se"] ** 2 for run in runs)
        print(f"{name}, {layer} layer: {random[i]['expected_recovery_se'] ** 2 / variance:.0f} times less", end=" ")
        print(f"variance; the spread is {(variance / reported) ** 0.5:.2f} times the reported error")


def sobol() -> None:
    """A price's variance over seeds, against that of as many random draws."""
    shutil.copy(ROOT / "configs/canada-spearman.csv", ".")
    variance_gains("benchmark", BENCHMARK)
    variance_gains("canada, independent", CANADA)
    bare = ["--paths", 1000, "--resamples", 0, "--no-backtest", "--no-tornado", "--write-study", "fitted.toml"]
    harness.granary("assess", "--history", *harness.state_history(), *bare)
    variance_gains("the history's loss model", Path("fitted.toml"))


if __name__ == "__main__":
    harness.run_parts(optimize, resamples, sobol)
