"""What a fund's rules cost: ./dev bench managed

Set GRANARY_BEFORE to another build's program to see that a study without rules takes the same time in both.
"""

import os
import statistics

import harness
from harness import BENCHMARK, BUILD

ROUNDS = 5
RULES = {
    "expense_ratio": 0.04,
    "borrowing_rate": 0.07,
    "experience": "{ years = 20, lag = 1 }",
    "surplus_load": "{ target = 2, years = 15, min = -0.15, max = 0.35 }",
    "backstop": "{ deductible = 0.025, share = 0.75, cost = 0.05 }",
    "capital_call": "{ floor = 0.25, limit = 0.5 }",
    "dividend": "{ ceiling = 3, share = 0.5 }",
}
EVERY_RULE = [word for key, value in RULES.items() for word in ("--set", f"model.{key}={value}")]


def rules() -> None:
    """The whole process on one core, with every model's capital and recovery test."""
    runs: dict[str, list[object]] = {
        "no rules": [BUILD / "granary", "run", BENCHMARK],
        "every rule in every model": [BUILD / "granary", "run", BENCHMARK, *EVERY_RULE],
    }
    if before := os.environ.get("GRANARY_BEFORE"):
        runs["no rules, other build"] = [before, "run", BENCHMARK]
    times: dict[str, list[float]] = {name: [] for name in runs}
    for _ in range(ROUNDS):
        for name, command in runs.items():
            times[name].append(harness.timed(*command, "--device", "cpu").cpu)
    print(f"{'':28}{'CPU s':>8}{'over no rules':>15}{'range':>14}{'best over best':>16}")
    for name, values in times.items():
        ratios = [value / base for value, base in zip(values, times["no rules"], strict=True)]
        spread = f"{min(ratios):.2f} to {max(ratios):.2f}"
        best = min(values) / min(times["no rules"])
        print(f"{name:28}{statistics.median(values):8.2f}{statistics.median(ratios):15.2f}{spread:>14}{best:16.2f}")


if __name__ == "__main__":
    harness.run_parts(rules)
