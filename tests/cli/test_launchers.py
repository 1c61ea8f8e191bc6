"""Under a launcher the work is done once. These set a launcher's variables; tests/cli/clusters has the real Slurm."""

import os

import pytest
from conftest import Program
from test_batch import two_cases, under_mpi


def srun_task(rank, **more):
    return {"SLURM_STEP_NUM_TASKS": 4, "SLURM_PROCID": rank, **more}


@pytest.mark.parametrize("rank", [0, 3])
def test_plain_srun_stops_with_the_way_out(granary, rank):
    done = granary.run("run", two_cases(granary, 100), "-o", "r.h5", env=srun_task(rank), status=1)
    assert "srun started 4 tasks" in done.stderr
    assert "--shard" in done.stderr
    assert os.listdir(granary.folder) == ["study.toml"]


@pytest.mark.parametrize("variable", ["GRANARY_ALONE", "SLURM_PTY_PORT"])
def test_a_task_with_work_of_its_own_runs(granary, variable):
    name = two_cases(granary, 100)
    assert granary.json("run", name, env=srun_task(2, **{variable: 1}))["digest"] == granary.json("run", name)["digest"]


def test_sruns_tasks_may_take_a_shard_each(granary):
    name = two_cases(granary, 1000)
    for rank in range(4):
        granary.run("run", name, "--shard", f"{rank}/4", "-o", f"{rank}.h5", env=srun_task(rank))
    assert granary.json("merge", "0.h5", "1.h5", "2.h5", "3.h5")["digest"] == granary.json("run", name)["digest"]


def test_a_command_without_ranks_runs_once_and_says_so(granary, configs):
    ruin = ["ruin", configs / "ruin.toml", "--paths", 1000, "-o", "r.h5"]
    done = granary.run(*ruin, env=srun_task(1))
    assert (done.stdout, done.stderr, os.listdir(granary.folder)) == ("", "", [])
    assert "only the first runs it" in granary.run(*ruin, env=srun_task(0)).stderr
    assert (granary.folder / "r.h5").exists()


def test_mpirun_runs_such_a_command_once(granary, found_devices):
    assert under_mpi(granary, 3, found_devices).json("devices") == found_devices


def test_a_task_that_is_bound_to_few_of_its_cpus_is_warned(granary):
    cpus = os.sched_getaffinity(0)
    if granary.json("devices")["threads"] < 2:
        pytest.skip("needs two CPUs")
    bound = Program(["taskset", "--cpu-list", min(cpus), *granary.prefix], granary.folder)
    run, mpirun = ["run", two_cases(granary, 100)], {"OMPI_COMM_WORLD_SIZE": 1}
    assert "--bind-to none" in bound.run(*run, env=mpirun).stderr
    assert "bound to" not in bound.run(*run).stderr
    assert "bound to" not in bound.run(*run, "--threads", 1, env=mpirun).stderr
    assert "bound to" not in bound.run(*run, env=mpirun | {"SLURM_JOB_CPUS_PER_NODE": "8(x2),1"}).stderr


def test_a_rank_says_so_if_gpus_are_left_idle(granary, emulated, found_devices):
    run = ["run", two_cases(granary, 64), "--device", "cuda"]
    done = under_mpi(emulated, 2, found_devices).run(*run, env={"PTXRUN_DEVICES": 3})
    assert "leaves 1 of its 3 GPUs idle" in done.stderr
