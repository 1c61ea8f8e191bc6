"""MPI between two hosts: network namespaces with names of their own, joined by a virtual cable."""

import json
import subprocess

import pytest
from conftest import Program
from test_batch import two_cases

HOSTS = {"east": "192.0.2.1", "west": "192.0.2.2"}
# In place of ssh: HOST COMMAND...
REMOTE_SHELL = '#!/bin/sh\nhost=$1; shift\nexec ip netns exec "$host" unshare --uts sh -c "hostname $host; $*"\n'


def ip(words):
    return subprocess.check_output(["ip", *words.split()], text=True)


@pytest.fixture
def remote_shell(tmp_path):
    for host in HOSTS:
        ip(f"netns add {host}")
    try:
        ip("link add cable netns east type veth peer name cable netns west")
        for host, address in HOSTS.items():
            ip(f"-n {host} address add {address}/24 dev cable")
            ip(f"-n {host} link set cable up")
            ip(f"-n {host} link set lo up")
        (tmp_path / "remote").write_text(REMOTE_SHELL)
        (tmp_path / "remote").chmod(0o755)
        yield tmp_path / "remote"
    finally:
        for host in HOSTS:
            ip(f"netns delete {host}")


def test_ranks_on_two_hosts_give_one_processs_digest(granary, remote_shell):
    name = two_cases(granary, 1_000_000)
    mpirun = f"mpirun --allow-run-as-root --bind-to none --mca plm_rsh_agent {remote_shell} --mca btl self,tcp"
    launcher = [remote_shell, "east", *mpirun.split(), "--host", "east,west"]
    done = Program([*launcher, *granary.prefix], granary.folder).run("run", name, "--checkpoint", "c.h5", "--json")
    assert "rank 1 uses" in done.stderr
    assert json.loads(done.stdout)["digest"] == granary.json("run", name)["digest"]
    # The second rank's histograms crossed the cable.
    assert json.loads(ip("-n west -json -stats link show cable"))[0]["stats64"]["tx"]["bytes"] > 500_000
