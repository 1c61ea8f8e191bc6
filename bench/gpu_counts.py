"""Counts of the GPU path that need no GPU: ./dev bench gpu_counts

Under ptxrun: instructions per loss draw of configs/benchmark.toml, without rules and as managed funds, and the threads
of the genetic algorithm. From ptxas: registers and spills. No timings.
"""

import json
import math
import os
import re
import subprocess
from pathlib import Path
from typing import Any

import harness
from managed import EVERY_RULE

WARP = 32
REGISTERS_PER_MULTIPROCESSOR = 65536
PTXAS_REPORT = r"function '(\S+)' for '(\w+)'.*?(\d+) bytes stack frame, (\d+) bytes spill stores.*?Used (\d+) reg"
KERNELS = "PoolKernel|FundKernel|YearKernel|GroupSums|SplitGeneration|bin_chunk"
COUNTS = ["warp_instructions", "float32", "integer", "float64", "local", "shared", "shared_passes", "global_atomics"]


def counted(*words: object) -> tuple[Any, list[dict[str, Any]]]:
    """A command's summary, and ptxrun's statistics of each of its kernels."""
    os.environ["PTXRUN_STATS"] = "stats"
    summary = harness.emulated(*words).summary
    return summary, [json.loads(line) for line in Path("stats").read_text().splitlines()]


def active_lanes(kernel: dict[str, Any]) -> str:
    return f"active lanes {kernel['thread_instructions'] / kernel['warp_instructions']:.2f}"


def print_per_draw(title: str, *options: object) -> None:
    """Of the paths alone. A run would add pricing, sensitivities and recovery tests, whose draws it does not count."""
    small = ["--paths", 32768, "--set", "simulation.pricing_draws=4096"]
    summary, kernels = counted("bench", harness.BENCHMARK, *small, *options)
    draws = summary["devices"][0]["draws"]
    whole: dict[str, Any] = {
        name: sum(kernel.get(name, 0) for kernel in kernels) for name in [*COUNTS, "thread_instructions"]
    }
    print(f"Per loss draw, {title}:")
    for kernel in [*kernels, {**whole, "kernel": "All"}]:
        name = re.findall(rf"{KERNELS}|All", kernel["kernel"])[0]
        counts = ", ".join(f"{count} {WARP * kernel.get(count, 0) / draws:.2f}" for count in COUNTS)
        print(f"  {name}: {counts}, {active_lanes(kernel)}")


def instructions() -> None:
    print_per_draw("without rules")


def managed() -> None:
    print_per_draw("with every rule in every model", *EVERY_RULE)


def genetic() -> None:
    """On a GPU of 40 multiprocessors. Before each search, two generations of 64 members check it against the CPU."""
    os.environ["PTXRUN_SMS"] = "40"
    history = harness.synthesize("made.csv", 50)
    search = ["--unit", "region-crop", "--generations", 9, "--holdout", 0, "--without", "branching"]
    summary, kernels = counted("segregate", "--history", history, *search)
    del os.environ["PTXRUN_SMS"]
    (kernel,) = [kernel for kernel in kernels if "SplitGeneration" in kernel["kernel"]]
    threads = (kernel["threads"] - 2 * 64 * WARP) / (kernel["launches"] - 2)
    print(f"A generation of {summary['units']} units: {threads:.0f} threads, {active_lanes(kernel)}")


def registers() -> None:
    targets = [f"-gencode=arch=compute_{number},code=sm_{number}" for number in (75, 80, 90, 120)]
    flags = ["-std=c++20", "-O3", "--fmad=false", "--expt-relaxed-constexpr", "-DGRANARY_TARGET=gpu", "-Xptxas=-v"]
    kernels = ["pool/pool", "pool/fund", "segregate/generation", "tally/groups"]
    for source in [*(f"{kernel}.kernel.cpp" for kernel in kernels), "tally/bin.cu"]:
        command = [
            "nvcc",
            "-x",
            "cu",
            "-c",
            f"kernels/{source}",
            "-I.",
            *flags,
            *targets,
            "-o",
            os.path.abspath("object"),
        ]
        report = subprocess.run(command, cwd=harness.ROOT, capture_output=True, text=True, check=True).stderr
        for symbol, target, stack, spills, used in re.findall(PTXAS_REPORT, report, re.DOTALL):
            name = re.findall(KERNELS, symbol)[0]
            name += ", extended" if "Extended" in symbol else ", Sobol" if "Sobol" in symbol else ""
            name += ", global scratch" if "Lb0" in symbol else ""
            allotted = 8 * math.ceil(int(used) / 8)  # A thread gets registers in eights.
            warps = REGISTERS_PER_MULTIPROCESSOR // (WARP * allotted)
            print(f"  {target} {name}: {used} registers (room for {warps} warps), stack {stack}, spills {spills}")


if __name__ == "__main__":
    if (harness.SHARED / "ptxrun").exists():
        harness.run_parts(instructions, managed, genetic, registers)
    else:
        print("Skipped the counts under ptxrun, which is absent")
        harness.run_parts(registers)
