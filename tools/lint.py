"""Formats or checks the sources. Run it through ./dev format or ./dev lint."""

import json
import os
import shlex
import subprocess
import sys
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
BUILD = ROOT / "build/release"
TOOLS = Path(sys.executable).parent
GCC_ONLY = ("-W", "-f", "-O", "--param", "-mmove-max", "-mstore-max")


def sources(chosen: list[str], *suffixes: str) -> list[str]:
    listing = ["git", "ls-files", "--cached", "--others", "--exclude-standard", *chosen]
    names = subprocess.check_output(listing, cwd=ROOT, text=True).splitlines()
    return [name for name in names if name.endswith(suffixes) and (ROOT / name).exists()]


def passes(*command: str | Path) -> bool:
    done = subprocess.run(command, cwd=ROOT, text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if done.returncode != 0:
        print(done.stdout, flush=True)
    return done.returncode == 0


def sources_in(unit: Path) -> list[str]:
    if unit.name.endswith(".joined.cpp"):
        return [line.split('"')[1] for line in unit.read_text().splitlines()]
    return [os.path.relpath(unit, ROOT)]


def tidy_commands(files: list[str]) -> list[list[str]]:
    """One command for each set of flags: clang-tidy spends its time on library headers, which it then reads once."""
    units: dict[tuple[str, ...], list[str]] = defaultdict(list)
    commands = []
    compiled = set()
    for entry in json.loads((BUILD / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        flags = tuple(word for word in words[1 : words.index("-o")] if not word.startswith(GCC_ONLY))
        for name in sources_in(Path(entry["file"])):
            if name in files:
                units[flags].append(name)
                compiled.add(name)
    (BUILD / "lint").mkdir(exist_ok=True)
    tidy = ["clang-tidy-19", "--quiet", f"--config-file={ROOT / '.clang-tidy'}"]
    for number, (flags, names) in enumerate(sorted(units.items(), key=lambda unit: -len(unit[1]))):
        unit = BUILD / f"lint/{number}.cpp"
        unit.write_text("".join(f'#include "{ROOT / name}"  // NOLINT\n' for name in names))
        commands.append([*tidy, str(unit), "--", *flags])
    # Programs that are built apart, such as the fuzzer.
    loose = ["-std=c++20", f"-I{ROOT}", f"-I{ROOT / 'include'}", "-march=native"]
    return commands + [[*tidy, name, "--", *loose] for name in files if name not in compiled]


def main(action: str, chosen: list[str]) -> bool:
    cpp = sources(chosen, ".cpp", ".hpp", ".cu")
    python = sources(chosen, ".py", ".pyi")
    typed = [name for name in python if not name.startswith("tests/")]
    if action == "format":
        steps = [(["clang-format-19", "-i"], cpp), ([f"{TOOLS}/ruff", "format"], python)]
        return all([passes(*tool, *files) for tool, files in steps if files])
    steps = [
        (["clang-format-19", "--dry-run", "--Werror"], cpp),
        ([f"{TOOLS}/ruff", "format", "--check"], python),
        ([f"{TOOLS}/ruff", "check"], python),
        ([f"{TOOLS}/mypy"], typed),
    ]
    commands = tidy_commands(sources(chosen, ".cpp")) + [tool + files for tool, files in steps if files]
    commands.append([sys.executable, "tools/layers.py"])
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda command: passes(*command), commands))
    print(f"lint: {results.count(True)} checks clean, {results.count(False)} with findings")
    return all(results)


if __name__ == "__main__":
    sys.exit(0 if main(sys.argv[1], sys.argv[2:]) else 1)
