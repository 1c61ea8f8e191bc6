"""granary ruin against NumPy on the paper's two-line model, and its precision near 1e-9: ./dev bench ruin"""

import os
import time
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import harness
import numpy as np
from harness import ROOT, SHARED

PAPER = ROOT / "configs/ruin.toml"
COEFFICIENTS = np.array([[0.42, 0.31], [0.03, 0.21]])
MEANS = np.array([1.7134, 0.40136])
PATHS = 1_000_000
HORIZON = 120


def granary(file: Path, premium: float, capital: float, *options: str) -> tuple[dict[str, Any], float]:
    """The summary, and the CPU seconds."""
    amounts = [f"--premium={premium}", f"--capital={capital}", f"--paths={PATHS}", f"--horizon={HORIZON}"]
    run = harness.granary("ruin", file, *amounts, "--device=cpu", *options)
    return run.summary, run.cpu


def numpy_ruin(premium: float, capital: float, tilt: float) -> tuple[float, float]:
    """Ruin and its standard error, with w'X tilted by a constant until ruin (Siegmund); a tilt of 0 is plain."""
    random = np.random.default_rng(1)
    tilts = tilt * np.linalg.solve(np.eye(2) - COEFFICIENTS.T, np.ones(2))
    cumulant = -np.log1p(-tilts * MEANS).sum()
    weights = []
    for _ in range(PATHS // 10_000):
        state, surplus, log_ratio = np.zeros((2, 10_000)), np.full(10_000, capital), np.zeros(10_000)
        for _ in range(HORIZON):
            innovations = random.standard_exponential(state.shape) * (MEANS / (1 - tilts * MEANS))[:, None]
            state = COEFFICIENTS @ state + innovations
            surplus += premium - state[0] - state[1]
            if tilt > 0:
                log_ratio += cumulant - tilts @ innovations
            alive = surplus >= 0
            if not alive.all():
                weights.append(np.exp(log_ratio[~alive]))
                state, surplus, log_ratio = state.compress(alive, axis=1), surplus[alive], log_ratio[alive]
    ruined = np.concatenate(weights)
    mean = ruined.sum() / PATHS
    return mean, np.sqrt((np.square(ruined).sum() / PATHS - mean**2) / PATHS)


def show(label: str, probability: float, error: float) -> None:
    print(f"{label:<48} {probability:.4e}  relative error {error / probability:.2%}")


def ruin() -> None:
    found, seconds = granary(PAPER, 7.29, 10, "--sampling=plain")
    start = time.process_time()
    rival = numpy_ruin(7.29, 10.0, 0)
    ratio = (time.process_time() - start) / (seconds / 2)  # Granary also runs the lines as independent.
    show("plain, premium 7.29, capital 10", found["probability"], found["probability_se"])
    show(f"  NumPy, in {ratio:.1f} times the CPU time a model", *rival)
    for premium, capital in [(7.29, 62.0), (10, 43.0)]:
        found, _ = granary(PAPER, premium, capital)
        show(f"tilted, premium {premium}, capital {capital:g}", found["probability"], found["probability_se"])
        show("  NumPy, with one constant tilt", *numpy_ruin(premium, capital, found["adjustment_coefficient"]))
    for file, premium, capital in [
        (ROOT / "configs/ruin-history.toml", 4.4, 31),
        (SHARED / "data/claims/danish_fire_monthly.csv", 70, 1800),
        (SHARED / "data/claims/french_commercial_monthly.csv", 2e7, 4e8),
    ]:
        if file.exists():
            found, _ = granary(file, premium, capital)
            show(f"resampled, {file.name}", found["probability"], found["probability_se"])
        else:
            print(f"skipped: no {file}")


if __name__ == "__main__":
    harness.run_parts(ruin)
