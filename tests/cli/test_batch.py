"""MPI, shards, checkpoints and stopping on precision all give the digest of one unbroken process."""

import os
import random
import shlex
import shutil
import signal
import subprocess
import time

import h5py
import pytest
import studies
from conftest import Program


def two_cases(program, paths, **simulation):
    first = {"series": studies.mixed_series(6), "model": studies.every_kind_of_model()}
    first["dependence"] = {"copula": "t", "df": 5, "spearman": 0.3}
    first["model"][0]["allocate"] = True
    second = {"series": [studies.series("A")], "model": [studies.full("lone", initial_surplus=100)]}
    return studies.write(program, simulation={"paths": paths, "pricing_draws": 500, **simulation}, case=[first, second])


def under_mpi(program, ranks, found_devices):
    if not found_devices["mpi_built"] or not shutil.which("mpirun"):
        pytest.skip("needs the MPI build and mpirun")
    # Shared memory only, so that no test opens a network port for its messages.
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--mca", "pml", "ob1"]
    return Program([*launcher, "--mca", "btl", "self,vader", "-n", ranks, *program.prefix], program.folder, program.env)


def start(program, *arguments):
    command = program.command(*arguments)
    return subprocess.Popen(
        command, cwd=program.folder, env=program.env, text=True, stdout=subprocess.PIPE, stderr=subprocess.PIPE
    )


def wait_until(condition, process):
    deadline = time.monotonic() + 300
    while not condition():
        assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.001)


def saved_paths(checkpoint):
    if not checkpoint.exists():
        return -1
    with h5py.File(checkpoint, locking=False) as file:
        return sum(int(case.attrs["paths"]) for case in file["tallies"].values())


def interrupt(program, *arguments):
    """Kills a run once it has saved some paths, and returns how many."""
    checkpoint = program.folder / "c.h5"
    before = max(saved_paths(checkpoint), 0)
    with start(program, *arguments, "--checkpoint", "c.h5", "--checkpoint-every", 0) as process:
        wait_until(lambda: saved_paths(checkpoint) > before, process)
        process.kill()
    return saved_paths(checkpoint)


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_ranks_give_one_processs_digest(granary, found_devices, ranks):
    name = two_cases(granary, 100_003)
    assert under_mpi(granary, ranks, found_devices).json("run", name)["digest"] == granary.json("run", name)["digest"]


def test_ranks_take_a_gpu_each(granary, emulated, found_devices):
    name = two_cases(granary, 1001)
    done = under_mpi(emulated, 2, found_devices).run("run", name, "--device", "cuda", env={"PTXRUN_DEVICES": 2})
    assert "rank 0 uses cuda:0" in done.stderr
    assert "rank 1 uses cuda:1" in done.stderr
    assert granary.json("run", name)["digest"] in done.stdout


def test_a_failing_rank_ends_the_job_with_its_message(granary, emulated, found_devices):
    name = two_cases(granary, 1001)
    assert "no.toml" in under_mpi(granary, 2, found_devices).run("run", "no.toml", status=2).stderr
    faulty = [
        "bash",
        "-c",
        '[[ $OMPI_COMM_WORLD_RANK == 1 ]] && export PTXRUN_FAIL_AT=30; exec "$@"',
        "-",
        *emulated.prefix,
    ]
    program = under_mpi(Program(faulty, granary.folder), 2, found_devices)
    assert "rank 1: cuda:0: cuda" in program.run("run", name, "--device", "cuda", "-o", "r.h5", status=1).stderr
    assert not (granary.folder / "r.h5").exists()


@pytest.mark.parametrize(("source", "indices"), [("prepared.h5", [1, 2, 3]), ("study.toml", [2, 0, 1])])
def test_shards_merge_to_the_same_result(granary, source, indices):
    name = two_cases(granary, 10_001, sample_paths=2)
    granary.run("prepare", name, "-o", "prepared.h5")
    for index in indices:
        granary.run("run", source, "--shard", f"{index}/3", "-o", f"s{index}.h5")
    merged, whole = (
        granary.json("merge", *[f"s{index}.h5" for index in indices], "-o", "r.h5"),
        granary.json("run", name),
    )
    for key in ["digest", "draws", "models", "treaties", "members"]:
        assert merged[key] == whole[key]


def test_merge_refuses_missing_repeated_and_foreign_shards(granary):
    name = two_cases(granary, 300)
    for file, shard, more in [("a", "1/3", []), ("b", "2/3", []), ("seed", "3/3", ["--seed", 5]), ("half", "1/2", [])]:
        granary.run("run", name, "--shard", shard, "-o", f"{file}.h5", *more)
    granary.run("run", name, "-o", "whole.h5")
    shutil.copy(granary.folder / "b.h5", granary.folder / "copy.h5")
    assert "missing: 3/3" in granary.rejects("merge", "a.h5", "b.h5")
    assert "copy.h5: shard 2/3 is repeated" in granary.rejects("merge", "a.h5", "b.h5", "copy.h5")
    assert "seed.h5: this shard belongs to another study" in granary.rejects("merge", "a.h5", "b.h5", "seed.h5")
    assert "half.h5: this is shard 1/2" in granary.rejects("merge", "a.h5", "half.h5")
    assert "whole.h5: this is a run" in granary.rejects("merge", "a.h5", "whole.h5")


def test_a_run_resumes_on_the_other_device(granary, gpu):
    name = two_cases(granary, 6000, years=2)
    digest = granary.json("run", name, "--device", "cpu")["digest"]
    for first, second in [((gpu, "cuda"), (granary, "cpu")), ((granary, "cpu:portable"), (gpu, "cuda"))]:
        (granary.folder / "c.h5").unlink(missing_ok=True)
        assert (
            0
            < interrupt(first[0], "run", name, "--device", first[1], "--batch", 1 + 63 * (first[1] == "cuda"))
            < 12_000
        )
        assert second[0].json("run", name, "--device", second[1], "--checkpoint", "c.h5")["digest"] == digest


def test_a_run_resumes_with_other_ranks(granary, found_devices):
    name = two_cases(granary, 400_000)
    assert 0 < interrupt(granary, "run", name, "--threads", 1) < 800_000
    resumed = under_mpi(granary, 3, found_devices).json("run", name, "--checkpoint", "c.h5", "--checkpoint-every", 0)
    assert resumed["digest"] == granary.json("run", name)["digest"]


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGINT])
def test_signals_write_a_checkpoint(granary, stop):
    checkpoint = granary.folder / "c.h5"
    with start(granary, "run", two_cases(granary, 10**12), "--checkpoint", "c.h5") as process:
        try:
            wait_until(checkpoint.exists, process)
            process.send_signal(signal.SIGUSR1)
            wait_until(lambda: saved_paths(checkpoint) > 0, process)
            first = saved_paths(checkpoint)
            process.send_signal(stop)
            _, message = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 1
    assert "checkpoint is written" in message
    assert saved_paths(checkpoint) > first


def test_twenty_kills_lose_only_the_work_since_the_last_checkpoint(granary):
    name, checkpoint = two_cases(granary, 1_000_000, years=3), granary.folder / "c.h5"
    run = ["run", name, "--checkpoint", "c.h5", "--checkpoint-every", 0, "--batch", 64, "--threads", 1]
    chance, saved, during_writes = random.Random(1), [interrupt(granary, "run", name, "--batch", 64)], 0
    for kill in range(20):
        with start(granary, *run) as process:

            def writing(pid=process.pid):
                return any(file.startswith(".c.h5") and file.endswith(f".{pid}") for file in os.listdir(granary.folder))

            if kill % 2:
                assert any("resuming" in line for line in process.stderr)
                while not writing():
                    assert process.poll() is None
            else:
                time.sleep(chance.uniform(0, 0.15))
            process.kill()
        during_writes += writing()
        saved.append(saved_paths(checkpoint))
    assert saved == sorted(saved)
    assert saved[-1] < 2_000_000
    assert during_writes > 0
    assert granary.json("run", name, "--checkpoint", "c.h5")["digest"] == granary.json("run", name)["digest"]
    assert sorted(os.listdir(granary.folder)) == ["c.h5", name]


def test_a_foreign_or_damaged_checkpoint_is_refused_and_left_alone(granary):
    name, checkpoint = two_cases(granary, 500), granary.folder / "c.h5"
    granary.run("run", name, "--checkpoint", "c.h5")
    whole = checkpoint.read_bytes()
    assert "'seed = 1' where this run has 'seed = 2'" in granary.rejects(
        "run", name, "--checkpoint", "c.h5", "--seed", 2
    )
    assert "shard" in granary.rejects("run", name, "--checkpoint", "c.h5", "--shard", "1/2", "-o", "s.h5")
    assert checkpoint.read_bytes() == whole
    flipped = bytearray(whole)
    flipped[len(whole) // 2] ^= 1
    for damaged in [bytes(flipped), whole[: len(whole) // 2], b""]:
        checkpoint.write_bytes(damaged)
        assert "damaged" in granary.rejects("run", name, "--checkpoint", "c.h5")
        assert checkpoint.read_bytes() == damaged


def test_a_file_system_without_locks_works(granary):
    (granary.folder / "nolock.c").write_text(
        "#include <errno.h>\nint flock(int fd, int how) { errno = ENOLCK; return -1; }\n"
        "int lockf(int fd, int how, long size) { errno = ENOLCK; return -1; }\n"
    )
    subprocess.run(["cc", "-shared", "-fPIC", "nolock.c", "-o", "nolock.so"], cwd=granary.folder, check=True)
    env = {"LD_PRELOAD": granary.folder / "nolock.so", "ASAN_OPTIONS": "verify_asan_link_order=0"}
    run = ["run", two_cases(granary, 500), "--checkpoint", "c.h5", "-o", "r.h5"]
    assert granary.json(*run, env=env)["digest"] == granary.json(*run, env=env)["digest"]


def test_a_full_disk_gives_a_clear_error_and_leaves_the_earlier_file_whole(granary):
    """On a small file system that only this test's own mount namespace sees."""
    (granary.folder / "disk").mkdir()
    private = ["unshare", "--map-root-user", "--mount"]
    if subprocess.run(
        [*private, "mount", "-t", "tmpfs", "none", "disk"], cwd=granary.folder, capture_output=True
    ).returncode:
        pytest.skip("cannot mount a small file system here")
    name = two_cases(granary, 500)
    granary.run("run", name, "-o", "r.h5")
    size = (granary.folder / "r.h5").stat().st_size * 3 // 2
    script = f'mount -t tmpfs -o size={size} none disk && cp r.h5 disk && "$@"; echo "exit $?"; '
    script += "cmp r.h5 disk/r.h5 && ls -A disk"
    done = Program([*private, "bash", "-c", script, "-", *granary.prefix], granary.folder).run(
        "run", name, "--seed", 2, "-o", "disk/r.h5"
    )
    assert "No space left on device" in done.stderr
    assert done.stdout.endswith("exit 1\nr.h5\n")


def test_stopping_on_precision_is_reproducible(granary, found_devices):
    run = ["run", two_cases(granary, 10), "--survival-se", 0.002]
    found = granary.json(*run)
    assert all(model["survival_se"] <= 0.002 for model in found["models"])
    assert max(model["survival_se"] for model in found["models"]) > 0.0018
    assert granary.json(*run, "--threads", 1, "--batch", 999)["digest"] == found["digest"]
    interrupt(granary, *run, "--batch", 64)
    assert granary.json(*run, "--checkpoint", "c.h5")["digest"] == found["digest"]
    assert "limit of 5,000" in granary.json(*run, "--paths", 5000)["warnings"][-1]
    assert under_mpi(granary, 2, found_devices).json(*run)["digest"] == found["digest"]


def test_a_dry_run_foretells_draws_and_size_and_writes_nothing(granary):
    run = ["run", two_cases(granary, 2000, sample_paths=500), "-o", "r.h5"]
    plan = granary.json(*run, "--dry-run")
    assert os.listdir(granary.folder) == ["study.toml"]
    assert plan["draws"] == granary.json(*run)["draws"]
    assert plan["output_bytes"] == pytest.approx((granary.folder / "r.h5").stat().st_size, rel=0.15)
    assert plan["memory_bytes"] > 0


def test_threads_follow_affinity_and_the_scheduler(granary):
    def one_cpu():
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})

    assert granary.json("devices", preexec_fn=one_cpu)["threads"] == 1
    assert granary.json("devices", env={"SLURM_CPUS_PER_TASK": 1})["threads"] == 1


def test_the_slurm_scripts_run_with_stand_ins_for_slurm(granary, gpu, configs):
    name, tools = two_cases(granary, 1), granary.folder / "bin"
    tools.mkdir()
    stand_ins = {
        "granary": f'exec {shlex.join(gpu.prefix)} "$@"',
        "srun": '[[ $1 == --cpus-per-task=2 ]] && exec "${@:2}"',
        "mpirun": '[[ "$1 $2" == "--bind-to none" ]] && exec "${@:3}"',
        "sbatch": 'n=1; for a; do [[ $a == --array=* ]] && n=${a#*1-}; done; for i in $(seq "$n"); do '
        'SLURM_ARRAY_TASK_ID=$i bash "${@: -2}" >&2 || exit; done; echo 1',
    }
    for tool, script in stand_ins.items():
        (tools / tool).write_text(f"#!/usr/bin/env bash\n{script}\n")
        (tools / tool).chmod(0o755)
    env = {"PATH": f"{tools}:{os.environ['PATH']}", "STUDY": name, "PATHS": 300, "SHARDS": 3}
    env["SLURM_CPUS_PER_TASK"] = 2
    for script in ["slurm-gpu.sh", "slurm-mpi.sh", "slurm-array.sh"]:
        Program(["bash", configs / script], granary.folder).run(env=env)
        with h5py.File(granary.folder / "result.h5") as file:
            assert file.attrs["digest"] == granary.json("run", name, "--paths", 300)["digest"]
        for file in granary.folder.glob("*.h5"):
            file.unlink()


def test_ranks_share_held_prices_whose_drift_is_not_the_scenarios(granary, found_devices):
    model = studies.full(cover=[studies.cover()])
    name = studies.write(granary, series=studies.mixed_series(3), drift={"rate": 0.05}, model=[model])
    stress = ("stress", name, "--grid", "drift.rate=0,0.1", "--grid", "drift.priced=true,false", "--hold-premiums")
    assert under_mpi(granary, 2, found_devices).json(*stress)["digest"] == granary.json(*stress)["digest"]
