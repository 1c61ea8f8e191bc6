"""What the benchmarks share: where things are, and timing a whole process."""

import contextlib
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
BUILD = Path(os.environ.get("GRANARY_BUILD", ROOT / "build/release")).resolve()
SHARED = Path(os.environ.get("GRANARY_SHARED", ROOT.parent / "shared")).resolve()
STATES = SHARED / "data/crop/rma_sob_state_crop_1989_2024.csv"
COUNTIES = SHARED / "data/crop/rma_sob_county_crop_1989_2024.csv.gz"
BENCHMARK = ROOT / "configs/benchmark.toml"
CORES = sorted(os.sched_getaffinity(0))


@dataclass
class Timing:
    wall: float
    cpu: float
    megabytes: float
    output: str

    @property
    def summary(self) -> Any:
        return json.loads(self.output)


def timed(*command: object, cores: Sequence[int] = CORES[:1]) -> Timing:
    """Runs a process on the given cores. GNU time reports its peak memory, which Python's own would inflate."""
    pinned = ["taskset", "-c", ",".join(map(str, cores)), *map(str, command)]
    with tempfile.NamedTemporaryFile("r") as usage:
        start = time.perf_counter()
        done = subprocess.run(["time", "-f", "%U %S %M", "-o", usage.name, *pinned], capture_output=True, text=True)
        wall = time.perf_counter() - start
        if done.returncode != 0:
            sys.exit(f"{' '.join(pinned)}\n{done.stderr}")
        user, system, kilobytes = map(float, usage.read().split())
    return Timing(wall, user + system, kilobytes * 1024 / 1e6, done.stdout)


def granary(*words: object, cores: Sequence[int] = CORES[:1]) -> Timing:
    return timed(BUILD / "granary", *words, "--json", cores=cores)


def emulated(*words: object) -> Timing:
    """The CUDA build under ptxrun, whose times mean nothing."""
    program = ["env", "PTXRUN_EXACT=1", "bash", SHARED / "ptxrun/ptxrun", BUILD / "granary-dynamic"]
    return timed(*program, *words, "--device", "cuda", "--json", cores=CORES)


def synthesize(file: str, regions: int) -> Path:
    timed(BUILD / "granary", "synthesize", "--regions", regions, "-o", file)
    return Path(file)


def state_history() -> list[object]:
    """What follows --history: the US states to 2023 where the shared data are present, or 50 synthetic regions."""
    return [STATES, "--last-year", 2023] if STATES.exists() else [synthesize("made.csv", 50)]


def gamma_series(count: int) -> str:
    """A study's `series` as a line of TOML: R0, R1 and so on, with seven shapes among them."""
    tables = (
        f'{{region="R{i}", family="gamma", shape={1 + i % 7 / 2}, scale=0.04, liability=1e6}}' for i in range(count)
    )
    return f"series=[{','.join(tables)}]\n"


def cpu_time(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def cpu_devices() -> list[dict[str, str]]:
    """The fastest is last."""
    return [device for device in granary("devices").summary["devices"] if device["name"].startswith("cpu")]


def run_parts(*parts: Callable[[], None]) -> None:
    """Runs the parts that the command line names, or else all, each in a scratch folder."""
    by_name = {part.__name__: part for part in parts}
    if set(sys.argv[1:]) - set(by_name):
        sys.exit(f"the parts are {', '.join(by_name)}")
    best = cpu_devices()[-1]
    print(f"{best['hardware'].split(',')[0]}, {best['name']}")
    for name in sys.argv[1:] or by_name:
        with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
            by_name[name]()
        print(flush=True)


def floor_programs() -> dict[str, Path]:
    """Builds the project's floor, and the independent one of the shared material if that is present."""
    sources = {"floor": ROOT / "bench/floor.cpp", "shared floor": SHARED / "philox_floor.cpp"}
    programs = {name: BUILD / source.stem for name, source in sources.items() if source.exists()}
    for name, program in programs.items():
        flags = ["-O2", "-fno-tree-ter", "-fno-schedule-insns2"] if name == "floor" else ["-O3"]
        subprocess.run(
            ["g++", "-std=c++20", *flags, "-march=native", f"-I{ROOT}", sources[name], "-o", program], check=True
        )
    return programs


def floor_nanoseconds(program: Path, core: int = CORES[0]) -> float:
    return float(timed(program, cores=[core]).output.split()[0])
