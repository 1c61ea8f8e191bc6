"""Granary against the floor and four other ways to run configs/benchmark.toml: ./dev bench rivals

All run in turn on one core, and times are CPU times. Granary is timed as a whole process, with its pricing, all its
statistics, its result file and its report. The rivals are timed on their paths alone. The shared floor alone goes by
the wall clock, so it holds only on an idle machine.
"""

import math
import pickle
import statistics
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

import harness

JOBS = harness.ROOT / "bench/rival_jobs"
ROUNDS = 5
PATHS = {"Numba": 2**18, "JAX": 2**18, "SciPy": 2**14, "PAL": 2**14}


def largest_gap(ours: dict[str, Any], theirs: dict[str, Any]) -> float:
    """Over the models' figures, in combined standard errors. Both sides price from the same number of draws."""
    gaps = []
    for model, other in zip(ours["models"], theirs["models"], strict=True):
        pricing = {"survival": model["survival_pricing_se"], "deficit_mean": 0}
        for name, value in other.items():
            variance = model[f"{name}_se"] ** 2 * (1 + ours["draws"] / theirs["draws"])
            variance += 2 * pricing.get(name, model["surplus_pricing_se"]) ** 2
            gaps.append(abs(value - model[name]) / math.sqrt(variance))
    return max(gaps)


def rivals() -> None:
    sys.path.append(str(JOBS))
    from job import prepare

    Path("job").write_bytes(pickle.dumps(prepare(harness.BENCHMARK)))
    floors = harness.floor_programs()
    times: dict[str, list[float]] = defaultdict(list)
    gaps = {}
    for _ in range(ROUNDS):
        for name, program in floors.items():
            times[name].append(harness.floor_nanoseconds(program))
        ours = harness.granary("run", harness.BENCHMARK, "--device", "cpu", "-o", "result.h5")
        times["Granary"].append(1e9 * ours.cpu / ours.summary["draws"])
        for name, paths in PATHS.items():
            theirs = harness.timed(sys.executable, JOBS / f"with_{name.lower()}.py", "job", paths).summary
            times[name].append(1e9 * theirs["seconds"] / theirs["draws"])
            gaps[name] = largest_gap(ours.summary, theirs)
    medians = {name: statistics.median(values) for name, values in times.items()}
    print(f"Medians of {ROUNDS}; Granary's peak memory {ours.megabytes:.0f} MB")
    print(f"{'':14}{'ns per draw':>12}{'range':>18}{'over Granary':>14}{'Granary over it':>17}{'largest gap, SE':>17}")
    for name, median in medians.items():
        spread, gap = f"{min(times[name]):.3g} to {max(times[name]):.3g}", f"{gaps[name]:.1f}" if name in gaps else ""
        ratio = median / medians["Granary"]
        print(f"{name:14}{median:12.3f}{spread:>18}{ratio:14.2f}{1 / ratio:17.3f}{gap:>17}")
    if max(gaps.values()) > 4:
        sys.exit("a rival's answers differ from Granary's")


if __name__ == "__main__":
    harness.run_parts(rivals)
