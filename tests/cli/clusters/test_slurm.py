"""The shipped scripts and the launchers, under a real Slurm of two nodes on loopback."""

import getpass
import os
import shlex
import shutil
import subprocess
import time

import h5py
import pytest
from conftest import Program
from test_batch import saved_paths, two_cases

CPUS = min(len(os.sched_getaffinity(0)), 4)
SMALL = [f"--cpus-per-task={CPUS}"]
LONG_RUN = 20_000_000  # Paths that leave time to interrupt it.

CONFIGURATION = """\
ClusterName=trial
SlurmctldHost=head(127.0.0.1)
SlurmUser={user}
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool-%n
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd-%n.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd-%n.log
SlurmdParameters=config_overrides
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
DefMemPerCPU=100
ProctrackType=proctrack/linuxproc
TaskPlugin=task/affinity
MpiDefault=none
MailProg=/bin/true
GresTypes=gpu
NodeName=DEFAULT CoresPerSocket={cpus} Sockets=1 RealMemory=4000
NodeName=n1 NodeHostname=head NodeAddr=127.0.0.1 Port=17001 Gres=gpu:1
NodeName=n2 NodeHostname=head NodeAddr=127.0.0.1 Port=17002
PartitionName=all Nodes=n1,n2 Default=YES
"""


def output(*words, **options):
    return subprocess.check_output([str(word) for word in words], text=True, **options).strip()


def wait_for(condition, seconds=200):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, output("squeue")
        time.sleep(0.25)


@pytest.fixture(scope="module", autouse=True)
def slurm(tmp_path_factory):
    folder = tmp_path_factory.mktemp("slurm")
    (folder / "slurm.conf").write_text(CONFIGURATION.format(folder=folder, cpus=CPUS, user=getpass.getuser()))
    (folder / "gres.conf").write_text("NodeName=n1 Name=gpu File=/dev/full\n")  # Any device stands for the GPU.
    (folder / "cgroup.conf").write_text("CgroupPlugin=cgroup/v1\n")  # No cgroup is used, so none need be detected.
    for node in ("n1", "n2"):
        (folder / f"spool-{node}").mkdir()
    output("mungekey", f"--keyfile={folder}/munge.key")
    files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed", "log")]
    daemons = [subprocess.Popen(["munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *files])]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SLURM_CONF", str(folder / "slurm.conf"))
        patch.setenv("OMPI_ALLOW_RUN_AS_ROOT", "1")
        patch.setenv("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")
        # The two nodes are one machine, whose only interface is the loopback.
        for name, value in {"btl": "self,tcp", "btl_tcp_if_include": "lo", "oob_tcp_if_include": "lo"}.items():
            patch.setenv(f"OMPI_MCA_{name}", value)
        try:
            wait_for((folder / "munge.socket").exists)
            for words in (["slurmctld", "-D"], ["slurmd", "-D", "-N", "n1"], ["slurmd", "-D", "-N", "n2"]):
                daemons.append(subprocess.Popen(words))
            wait_for(lambda: output("sinfo", "--noheader", "--format=%D %t") == "2 idle", 20)
            yield
        finally:
            for daemon in reversed(daemons):
                daemon.terminate()
                daemon.wait()


def submit(program, *words, **settings):
    """Runs sbatch or a script with the program on the PATH."""
    tool = program.folder / "bin/granary"
    tool.parent.mkdir(exist_ok=True)
    tool.write_text(f'#!/bin/sh\nexec {shlex.join(program.prefix)} "$@"\n')
    tool.chmod(0o755)
    Program(words, program.folder, program.env).run(env={"PATH": f"{tool.parent}:{os.environ['PATH']}", **settings})


def finish(folder):
    """Waits for every job, and returns the result's digest and all that the jobs printed."""
    wait_for(lambda: output("squeue", "--noheader") == "")
    logs = "".join(log.read_text() for log in sorted(folder.glob("slurm-*.out")))
    assert (folder / "result.h5").exists(), logs
    with h5py.File(folder / "result.h5") as file:
        return file.attrs["digest"], logs


def requeue(job):
    output("scontrol", "requeue", job)
    wait_for(lambda: output("squeue", "--noheader", "--format=%t", f"--jobs={job}") == "PD")
    output("scontrol", "update", f"JobId={job}", "StartTime=now")  # Slurm would hold it for two minutes.


def running_job():
    return output("squeue", "--noheader", "--states=running", "--format=%i").split()[0]


def test_the_gpu_script_runs(granary, gpu, configs):
    name = two_cases(granary, 300)
    submit(gpu, "sbatch", configs / "slurm-gpu.sh", STUDY=name, PATHS=300)
    digest, logs = finish(granary.folder)
    assert digest == granary.json("run", name)["digest"]
    assert "cuda:0" in logs


def test_the_array_resumes_a_requeued_shard(granary, configs):
    name, checkpoint = two_cases(granary, LONG_RUN), granary.folder / "checkpoint-1.h5"
    script = shutil.copy(configs / "slurm-array.sh", granary.folder)
    submit(granary, "bash", script, *SMALL, STUDY=name, PATHS=LONG_RUN, SHARDS=2)
    wait_for(checkpoint.exists)
    requeue(running_job().partition("_")[0] + "_1")
    digest, logs = finish(granary.folder)
    assert digest == granary.json("run", name)["digest"]
    assert "The checkpoint is written" in logs
    assert "resuming" in logs
    assert "bound to" not in logs


def test_the_mpi_script_uses_both_nodes_and_resumes(granary, configs):
    name, checkpoint = two_cases(granary, LONG_RUN), granary.folder / "checkpoint.h5"
    submit(granary, "sbatch", *SMALL, configs / "slurm-mpi.sh", STUDY=name, PATHS=LONG_RUN)
    wait_for(lambda: saved_paths(checkpoint) >= 0)
    requeue(running_job())
    digest, logs = finish(granary.folder)
    assert digest == granary.json("run", name)["digest"]
    assert "resuming" in logs
    assert logs.count(f"threads: {CPUS}") == 4, logs


def under(program, *launcher):
    return Program([*launcher, *program.prefix], program.folder)


@pytest.mark.parametrize("launcher", [["srun", "-n", 4], ["mpiexec.mpich", "-launcher", "fork", "-n", 2]])
def test_tasks_that_mpi_cannot_join_stop_with_the_way_out(granary, launcher):
    done = under(granary, *launcher).run("run", two_cases(granary, 300), "-o", "r.h5", status=1)
    assert "each would repeat the whole run" in done.stderr
    assert not (granary.folder / "r.h5").exists()


def test_srun_shares_a_run_through_pmix(granary):
    name = two_cases(granary, 3000)
    done = under(granary, "srun", "--mpi=pmix", "-N", 1, "-n", 2).run("run", name)
    assert "rank 1 uses" in done.stderr
    assert done.stdout.count(granary.json("run", name)["digest"]) == 1


def test_srun_runs_a_command_without_ranks_once(granary, configs):
    done = under(granary, "srun", "-n", 4).run("ruin", configs / "ruin.toml", "--paths", 1000, "--json")
    assert done.stdout.count('"digest"') == 1
    assert done.stderr.count("only the first runs it") == 1
