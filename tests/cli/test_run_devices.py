"""One seed gives one digest, wherever it runs."""

import itertools
import json
import math
import subprocess

import numpy as np
import pytest
import studies
from conftest import BUILD

COPULAS = [
    {"copula": "independent"},
    {"copula": "gaussian", "spearman": 0.3},
    {"copula": "t", "df": 3, "spearman": 0.3},
]


def mixed_study(program, count, dependence, **simulation):
    models = studies.every_kind_of_model()
    models[0]["allocate"] = count == 20
    return studies.write(
        program,
        simulation={"paths": 203, "years": 3, "pricing_draws": 200, "sample_paths": 3, **simulation},
        series=studies.mixed_series(count),
        dependence=dependence,
        shock={"probability": 0.2, "loss_cost": 0.25},
        model=models,
    )


@pytest.mark.parametrize("dependence", COPULAS, ids=lambda table: table["copula"])
@pytest.mark.parametrize("count", [1, 20, 43])
def test_instruction_sets_threads_and_batches_agree(granary, cpu_devices, dependence, count):
    name = mixed_study(granary, count, dependence, paths=3001)
    choices = [["--device", device] for device in cpu_devices]
    choices += [["--threads", 1, "--batch", 77], ["--threads", 5, "--batch", 1024]]
    assert len({granary.json("run", name, *choice)["digest"] for choice in choices}) == 1


@pytest.mark.parametrize("dependence", COPULAS, ids=lambda table: table["copula"])
@pytest.mark.parametrize("count", [1, 20, 1000])
def test_cuda_gives_the_cpus_digest(granary, gpu, dependence, count):
    name = mixed_study(
        granary, count, dependence, **({"paths": 70, "years": 2, "pricing_draws": 64} if count == 1000 else {})
    )
    found = gpu.json("run", name, "--device", "cuda")
    assert found["device"].startswith("cuda")
    assert found["digest"] == granary.json("run", name, "--device", "cpu")["digest"]


@pytest.mark.parametrize(
    "hardware",
    [{"PTXRUN_SMS": 1}, {"PTXRUN_SMS": 7, "PTXRUN_MEMORY_MB": 64}, {"PTXRUN_MEMORY_MB": 2}, {"PTXRUN_DEVICES": 3}],
    ids=str,
)
def test_the_gpus_size_and_number_change_nothing(granary, emulated, hardware):
    name = mixed_study(granary, 6, COPULAS[1], paths=20_000)
    assert emulated.json("run", name, "--device", "cuda", env=hardware)["digest"] == granary.json("run", name)["digest"]


def tabled_losses(weighted):
    every = [{"region": each["region"], "group": each["group"], "liability": 900.0} for each in studies.mixed_series(7)]
    years = np.random.default_rng(1).beta(1, 9, (37, 8))
    weights = {"weights": years[:, 7]} if weighted else {}
    return {"series": every, "year_losses": {"loss_costs": years[:, :7], **weights}}


OTHER_LOSSES = {
    "persistent": {"dependence": {"persistence": 0.4}},
    "persistent beyond shared memory": {"dependence": {"persistence": 0.4}, "series": studies.mixed_series(45)},
    "persistent t": {"dependence": {**COPULAS[2], "persistence": 0.4}},
    "gumbel": {"dependence": {"copula": "gumbel", "kendall": 0.3}},
    "clayton": {"dependence": {"copula": "clayton", "kendall": 0.3}},
    "table": tabled_losses(weighted=False),
    "weighted table": tabled_losses(weighted=True),
}


@pytest.mark.parametrize("losses", OTHER_LOSSES)
def test_drifting_losses_of_every_other_kind_agree_on_all_devices_and_once_stored(granary, gpu, cpu_devices, losses):
    managed = studies.full("managed", experience={"years": 2, "lag": 0})
    name = studies.write(
        granary,
        simulation={"paths": 203, "years": 3, "pricing_draws": 200},
        drift={"rate": 0.05},
        shock={"probability": 0.2, "loss_cost": 0.25},
        model=studies.every_kind_of_model() + ([managed] if losses in ("persistent t", "table") else []),
        **{"series": studies.mixed_series(7), **OTHER_LOSSES[losses]},
    )
    granary.run("prepare", name, "-o", "prepared.h5")
    digests = {granary.json("run", name, "--device", device)["digest"] for device in cpu_devices}
    digests.add(granary.json("run", "prepared.h5", "--batch", 77)["digest"])
    assert digests == {gpu.json("run", name, "--device", "cuda")["digest"]}


def test_a_low_rank_factor_agrees_too(granary, gpu, cpu_devices):
    spearman = np.corrcoef(np.random.default_rng(1).permuted(np.tile(np.arange(12), (90, 1)), axis=1))
    name = mixed_study(granary, 90, {"copula": "gaussian", "spearman": np.round(spearman + spearman.T, 12) / 2})
    digests = {granary.json("run", name, "--device", device)["digest"] for device in cpu_devices}
    assert digests == {gpu.json("run", name, "--device", "cuda")["digest"]}


def test_the_digest_follows_the_seed_and_not_names_or_the_c_library(granary, configs):
    run = ["run", configs / "benchmark.toml", "--paths", 2000, "--set", "simulation.pricing_draws=4096"]
    digest = granary.json(*run)["digest"]
    assert granary.json(*run, "--set", "model.AA.name=other", "--sample-paths", 5)["digest"] == digest
    assert granary.json(*run, env={"GLIBC_TUNABLES": "glibc.cpu.hwcaps=-AVX2,-FMA"})["digest"] == digest
    assert granary.json(*run, "--seed", 2)["digest"] != digest


def test_a_failure_at_any_cuda_call_gives_an_error_and_no_result(emulated):
    two = [studies.series("A"), studies.series("B")]
    simulation = {"paths": 100, "years": 1, "pricing_draws": 64, "sample_paths": 1}
    name = studies.write(emulated, simulation=simulation, series=two, model=[studies.full(cover=[studies.cover()])])
    for call in itertools.count(1):
        done = emulated.run(
            "run", name, "--device", "cuda", "-o", "r.h5", "--json", status=None, env={"PTXRUN_FAIL_AT": call}
        )
        if "failing from this call" not in done.stderr:
            break
        assert done.returncode == 1
        assert "cuda:0: cuda" in done.stderr
        assert done.stdout == ""
        assert [file.name for file in emulated.folder.iterdir()] == [name]
    assert done.returncode == 0
    assert call > 40


def test_without_a_gpu_cuda_is_an_error_and_auto_falls_back(granary):
    name, hidden = mixed_study(granary, 1, COPULAS[0]), {"CUDA_VISIBLE_DEVICES": ""}
    assert "no usable GPU" in granary.run("run", name, "--device", "cuda", status=1, env=hidden).stderr
    assert "using cpu:" in granary.run("run", name, env=hidden).stderr
    assert "cpu:portable" in granary.rejects("run", name, "--device", "gpu")


def test_the_gpu_stays_within_its_instruction_budget(emulated, configs):
    run = [
        "run",
        configs / "benchmark.toml",
        "--paths",
        8192,
        "--set",
        "simulation.pricing_draws=1",  # A price with an error would be run again, on paths that `draws` leaves out.
        "--device",
        "cuda",
    ]
    draws = emulated.json(*run, env={"PTXRUN_STATS": "stats"})["draws"]
    kernels = [json.loads(line) for line in (emulated.folder / "stats").read_text().splitlines()]

    def per_draw(name):
        return 32 * sum(kernel.get(name, 0) for kernel in kernels) / draws

    assert per_draw("warp_instructions") <= 76
    assert per_draw("float64") + per_draw("special64") <= 1
    assert per_draw("local") == 0
    assert per_draw("thread_instructions") / per_draw("warp_instructions") >= 31
    assert max(kernel["registers"] for kernel in kernels) <= 65536 / (16 * 32)


def test_vector_code_stays_in_its_own_namespace():
    """Or the linker could give an AVX copy of a shared function to a CPU that lacks AVX."""
    for target in ["avx2", "avx512"]:
        objects = list((BUILD / f"CMakeFiles/granary_{target}.dir").rglob("*.o"))
        if not objects:
            pytest.skip("this build has no x86 targets")
        listing = subprocess.check_output(["nm", "-C", "--defined-only", "--extern-only", *objects], text=True)
        functions = [line for line in listing.splitlines() if " W " in line or " T " in line]
        assert functions
        assert [line for line in functions if f"granary::{target}::" not in line] == []


def test_bench_runs_every_device_and_matches_digests(granary, gpu, cpu_devices):
    name = mixed_study(granary, 6, COPULAS[1])
    found = gpu.json("bench", name, "--seconds", 0)
    assert [lap["device"] for lap in found["devices"]][: len(cpu_devices) + 1] == [*cpu_devices, "cuda:0"]
    assert found["digests_match"]
    assert {lap["digest"] for lap in found["devices"]} == {granary.json("run", name)["digest"]}
    assert all(math.isclose(lap["draws_per_second"] * lap["seconds"], 6 * 3 * 203) for lap in found["devices"])


def test_compare_tells_identical_from_noise_from_change(granary, configs):
    run = [
        "run",
        configs / "benchmark.toml",
        "--paths",
        20_000,
        "--set",
        "simulation.pricing_draws=65536",
        "--no-report",
    ]
    changes = {"a": [], "same": ["--threads", 1], "noise": ["--seed", 9], "change": ["--set", "model.CC.loading=0.5"]}
    for name, change in changes.items():
        granary.run(*run, *change, "-o", f"{name}.h5")
    assert granary.json("compare", "a.h5", "same.h5")["verdict"] == "identical"
    noise, change = granary.json("compare", "a.h5", "noise.h5"), granary.json("compare", "a.h5", "change.h5")
    assert noise["verdict"] == "within sampling error"
    assert "seed = 9" in noise["causes"][0]
    assert change["verdict"] == "different"
    assert {gap["where"] for gap in change["differences"]} == {"model CC"}
