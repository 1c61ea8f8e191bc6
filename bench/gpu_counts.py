"""Counts of the GPU path that need no GPU: ./dev bench gpu_counts

Instructions per loss draw of configs/benchmark.toml under ptxrun, and registers and spills from ptxas. No timings.
"""

import json
import os
import re
import subprocess
from pathlib import Path
from typing import Any

import harness

PTXAS_REPORT = r"function '(\S+)' for '(\w+)'.*?(\d+) bytes stack frame, (\d+) bytes spill stores.*?Used (\d+) reg"
COUNTS = ["warp_instructions", "float32", "integer", "float64", "local", "shared", "shared_passes", "global_atomics"]


def instructions() -> None:
    if not (harness.SHARED / "ptxrun").exists():
        return print("Skipped the instruction counts: no ptxrun")
    os.environ["PTXRUN_STATS"] = "stats"
    options = ["--paths", 32768, "--set", "simulation.pricing_draws=64"]
    draws = harness.emulated("run", harness.BENCHMARK, *options).summary["draws"]
    kernels = [json.loads(line) for line in Path("stats").read_text().splitlines()]
    whole: dict[str, Any] = {
        name: sum(kernel.get(name, 0) for kernel in kernels) for name in [*COUNTS, "thread_instructions"]
    }
    print("Per loss draw:")
    for kernel in [*kernels, {**whole, "kernel": "All"}]:
        name = re.findall(r"\w+Kernel|GroupSums|bin_chunk|All", kernel["kernel"])[0]
        counts = ", ".join(f"{count} {32 * kernel.get(count, 0) / draws:.2f}" for count in COUNTS)
        print(f"  {name}: {counts}, active lanes {kernel['thread_instructions'] / kernel['warp_instructions']:.2f}")


def registers() -> None:
    targets = [f"-gencode=arch=compute_{number},code=sm_{number}" for number in (75, 80, 90, 120)]
    flags = ["-std=c++20", "-O3", "--fmad=false", "--expt-relaxed-constexpr", "-DGRANARY_TARGET=gpu", "-Xptxas=-v"]
    for source in ["pool/pool.kernel.cpp", "tally/groups.kernel.cpp", "tally/bin.cu"]:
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
            name = re.findall(r"PoolKernel|YearKernel|GroupSums|bin_chunk", symbol)[0]
            name += ", global scratch" if "Lb0" in symbol else ""
            warps = 65536 // (32 * 8 * -(-int(used) // 8))
            print(f"  {target} {name}: {used} registers (room for {warps} warps), stack {stack}, spills {spills}")


if __name__ == "__main__":
    harness.run_parts(instructions, registers)
