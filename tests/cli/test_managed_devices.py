"""A managed fund's digest and figures are the same wherever and however it runs."""

import pytest
import studies
from test_batch import interrupt, under_mpi


def managed(program, paths):
    models = studies.every_kind_of_model()
    models[1] |= studies.RULES["everything"]
    models[3] |= studies.RULES["table"] | {"borrowing_rate": 0.06, "expense_ratio": 0.3}
    simulation = {"paths": paths, "years": 7, "pricing_draws": 256, "recovery_test": {"paths": 130, "horizon": 25}}
    dependence = {"copula": "gaussian", "spearman": 0.3}
    return studies.write(
        program, simulation=simulation, series=studies.mixed_series(5), dependence=dependence, model=models
    )


def figures(summary):
    assert summary["models"][3]["recovery_years"] > 0
    return summary["digest"], summary["models"]


@pytest.mark.parametrize("command", ["run", "loading"])
def test_instruction_sets_threads_and_batches_agree(granary, cpu_devices, command):
    name = managed(granary, 1001)
    expected = granary.json(command, name, "--threads", 1, *(["--batch", 77] if command == "run" else []))
    for device in cpu_devices:
        found = granary.json(command, name, "--device", device)
        assert (found["digest"], found["models"]) == (expected["digest"], expected["models"])


def test_cuda_agrees(granary, gpu):
    name = managed(granary, 203)
    assert figures(gpu.json("run", name, "--device", "cuda")) == figures(granary.json("run", name, "--device", "cpu"))


def test_shards_agree(granary):
    name = managed(granary, 3001)
    for shard in (1, 2):
        granary.run("run", name, "--shard", f"{shard}/2", "-o", f"{shard}.h5")
    assert figures(granary.json("merge", "1.h5", "2.h5")) == figures(granary.json("run", name))


def test_a_restart_on_other_ranks_agrees(granary, found_devices):
    name = managed(granary, 400_000)
    assert 0 < interrupt(granary, "run", name, "--threads", 1) < 400_000
    resumed = under_mpi(granary, 3, found_devices).json("run", name, "--checkpoint", "c.h5")
    assert figures(resumed) == figures(granary.json("run", name))
