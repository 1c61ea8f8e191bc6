"""What a release promises: its flags, its JSON fields and its configs' digests.

To record a release: python tests/cli/released.py PROGRAM CONFIGS > tests/cli/released/VERSION.json
"""

import json
import re
import shlex
import subprocess
import sys
import tempfile

# Every command, and every shipped config. Later calls read what earlier ones wrote. {} is the folder of configs.
CALLS = [
    "run {}/canada.toml --paths 5000 --allocate 1 -o canada.h5",
    "run {}/benchmark.toml --paths 5000",
    "run {}/sra.toml --paths 5000",
    "run {}/canada.toml --dry-run",
    "run --history losses.csv --paths 1000 --set simulation.pricing_draws=4096 --resamples 2 --resample-paths 100",
    "prepare {}/stress.toml --paths 1000 -o prepared.h5",
    "run prepared.h5 --shard 1/1 -o shard.h5",
    "merge shard.h5",
    "run {}/canada.toml --paths 5000 --allocate 1 --seed 2 -o other.h5",
    "compare canada.h5 other.h5",
    "stress {}/stress.toml --paths 1000 --set simulation.pricing_draws=4096",
    "optimize {}/canada.toml --model 2 --survival 0.6 --paths 1000 --attachment 0.1,0.2 --width 0.1 --placed 0.5,1",
    "segregate --history losses.csv --frontier --shares 0.5 --paths 500 --set simulation.pricing_draws=4096",
    "bench {}/benchmark.toml --paths 64 --device cpu --set simulation.pricing_draws=4096",
    "assess --history losses.csv --paths 1000 --set simulation.pricing_draws=4096 --resamples 2",
    "inspect losses.csv",
    "run {}/drifting.toml --paths 2000 --set simulation.pricing_draws=4096",
    "run {}/india.toml --paths 2000 --set simulation.pricing_draws=4096",
    "run {}/managed.toml --paths 2000 --set simulation.pricing_draws=4096",
    "run {}/provincial.toml --paths 2000 --set simulation.pricing_draws=4096",
    "loading {}/provincial.toml --survival 0.9 --paths 1000 --set simulation.pricing_draws=4096",
    "run {}/benchmark.toml --paths 2000 --set simulation.pricing=sobol --set simulation.pricing_draws=4096",
    "run {}/canada.toml --paths 2000 --set simulation.pricing=sobol --set simulation.pricing_draws=4096",
    "devices",
    "fit {}/data/synthetic-claims.csv --column motor --bootstrap 9",
    "ruin {}/ruin.toml --paths 5000",
    "ruin {}/ruin-history.toml --paths 5000",
    "ruin {}/ruin-history.toml --paths 5000 --independent same-fit",
    "ruin {}/ruin-integer.toml",
    "ruin {}/ruin-poisson.toml --paths 5000",
    "index {}/index.toml --paths 5000",
    "index {}/index-shares.toml",
    "rank {}/rank.toml",
    "weather fit {}/weather.toml",
    "weather events {}/weather.toml --paths 2000",
    "weather price {}/weather.toml --paths 2000",
]


def output_of(program, words, folder=None):
    done = subprocess.run([program, *words], cwd=folder, capture_output=True, text=True)
    assert done.returncode == 0, f"{words}: {done.stderr}"
    return done.stdout


def flags_of(program, command=()):
    """The flags of a command, and of those below it."""
    text = output_of(program, [*command, "--help"]).partition("Example:")[0]
    listed = re.findall(r"^  (-[\w,-]+)", text, re.MULTILINE)
    found = {" ".join(command): sorted(flag for names in listed for flag in names.split(","))}
    if "SUBCOMMAND" in text:
        for name in re.findall(r"^  ([a-z]+)  ", text, re.MULTILINE):
            found |= flags_of(program, (*command, name))
    return found


def leaves(value, path=""):
    """Each field's path, with [] for any item of a list, and its value."""
    if isinstance(value, dict):
        for key, item in value.items():
            yield from leaves(item, f"{path}.{key}".lstrip("."))
    elif isinstance(value, list):
        for item in value:
            yield from leaves(item, path + "[]")
    else:
        yield path, value


def kind_of(value):
    return {bool: "flag", str: "text", int: "number", float: "number", type(None): "null"}[type(value)]


def summaries(program, configs, folder, calls):
    output_of(program, ["synthesize", "-o", "losses.csv", "--regions", "4", "--crops", "30"], folder)
    for call in calls:
        words = [word.replace("{}", str(configs)) for word in shlex.split(call)]
        yield call, json.loads(output_of(program, [*words, "--json"], folder))


def promises_of(summary):
    found = list(leaves(summary))
    fields = {f"{path}: {kind_of(value)}" for path, value in found}
    return {"fields": sorted(fields), "digests": [value for path, value in found if path.endswith("digest")]}


if __name__ == "__main__":
    program, configs = sys.argv[1:]
    with tempfile.TemporaryDirectory() as folder:
        calls = {call: promises_of(summary) for call, summary in summaries(program, configs, folder, CALLS)}
    calls["devices"]["fields"].remove("unusable[]: text")  # It depends on the machine.
    print(json.dumps({"flags": flags_of(program), "calls": calls}, indent=1))
