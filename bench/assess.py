"""granary assess: its time on the US states, and how often its check rejects a wrong model and a right one."""

import runpy
from collections import Counter
from pathlib import Path

import harness
import numpy as np

HISTORIES = 200
YEARS, REGIONS, CORRELATION = 35, 10, 0.4


def speed() -> None:
    history = ["assess", "--history", harness.STATES, "--last-year", 2023]
    whole = harness.granary(*history, cores=harness.CORES[:2])
    bare = harness.granary(*history, "--resamples", 0, "--no-backtest", "--no-tornado", cores=harness.CORES[:2])
    print(f"the default run: {whole.wall:.0f} s on two cores, {whole.cpu:.0f} s of CPU, {whole.megabytes:.0f} MB")
    print(f"that is {whole.cpu / bare.cpu:.1f} times a run without refits, backtest and tornado")


def power() -> None:
    """`run --history` makes the same check, of a case with independent regions and of one with their correlation."""
    brief = ["--paths", 64, "--set", "simulation.years=1", "--set", "simulation.pricing_draws=8192", "--holdout", 0]
    known_model = runpy.run_path(str(harness.ROOT / "tools/gamma_history.py"))
    rejections: Counter[str] = Counter()
    for seed in range(HISTORIES):
        costs = known_model["loss_costs"](np.random.default_rng(seed), (YEARS,), REGIONS, CORRELATION)
        known_model["write_history"](Path("history.csv"), costs, [1e8] * REGIONS)
        checks = harness.granary("run", "--history", "history.csv", *brief).summary["checks"]
        rejections.update(check["case"] for check in checks if check["verdict"] == "rejected")
    print(f"of {HISTORIES} histories, {rejections['whole']} reject independent regions")
    print(f"and {rejections['correlated']} reject correlated ones, which is the true model")


if __name__ == "__main__":
    harness.run_parts(speed, power)
