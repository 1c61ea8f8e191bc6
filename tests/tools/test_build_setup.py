"""What ./dev and CMake do about packages, CUDA toolkits and GPUs, with stand-ins for the system's commands."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def stand_in(path, script):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"#!/usr/bin/env bash\n{script}\n")
    path.chmod(0o755)


def run(words, folder, **env):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("CUDA")}
    env = inherited | {"PATH": f"{folder}/bin:{os.environ['PATH']}"} | {name: str(value) for name, value in env.items()}
    done = subprocess.run([str(word) for word in words], cwd=folder, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return " ".join((done.stdout + done.stderr).split())


@pytest.fixture
def install(tmp_path):
    """Installs packages on a system that has Boost 1.83 alone. Returns what it said, and apt-get's arguments."""
    stand_in(tmp_path / "bin/dpkg-query", '[[ libboost1.83-dev == $3 ]] && echo " installed "')
    stand_in(tmp_path / "bin/apt-get", 'echo "$*" >> asked; [[ $* != *absent* ]]')
    stand_in(tmp_path / "bin/sudo", '[[ $1 == -n ]] || exec "$@"')
    (tmp_path / "asked").touch()

    def call(packages, first=":"):
        said = run(
            ["bash", "-ec", f"source '{ROOT}/tools/packages.sh'; {first}; install_packages {packages}"], tmp_path
        )
        return said, [line for line in (tmp_path / "asked").read_text().splitlines() if "install" in line]

    return call


def test_the_boost_that_is_there_is_kept_and_nothing_is_removed(install):
    _, (asked,) = install("libboost-dev libfmt-dev")
    assert "--no-remove" in asked
    assert asked.endswith(" libfmt-dev") and "boost" not in asked


def test_a_package_that_cannot_be_had_does_not_keep_out_the_rest(install):
    said, asked = install("absent libfmt-dev")
    assert "absent could not be installed" in said
    assert asked[-1].endswith("recommends libfmt-dev")


def test_without_root_the_missing_packages_are_named(install):
    said, asked = install("libboost-dev libfmt-dev libhdf5-dev", "can_install() { false; }")
    assert said.endswith("apt-get install libfmt-dev libhdf5-dev")
    assert asked == []


def configure_cuda(folder, **env):
    (folder / "CMakeLists.txt").write_text(
        "cmake_minimum_required(VERSION 3.22)\nproject(trial CXX)\nset(GRANARY_CUDA ON)\n"
        f'include("{ROOT}/cmake/cuda.cmake")\nmessage("CUDA ${{granary_has_cuda}}: ${{granary_cuda_summary}}")\n'
    )
    return run(["cmake", "-GNinja", "-S", ".", "-B", "build"], folder, **env)


def test_an_old_toolkit_is_absent_aloud_and_a_later_one_is_found_with_the_gpus_present(tmp_path):
    nvcc = shutil.which("nvcc")
    if not nvcc:
        pytest.skip("needs a CUDA toolkit")
    old = tmp_path / "bin/nvcc"
    stand_in(old, "echo 'Cuda compilation tools, release 11.5, V11.5.119'")
    stand_in(tmp_path / "bin/nvidia-smi", r"printf '8.9\n8.9\n8.0\n'")
    assert f"CUDA OFF: no, since {old} cannot be used: it is CUDA 11.5" in configure_cuda(tmp_path, CUDACXX=old)
    said = configure_cuda(tmp_path)
    assert f"{old} is not used: it is CUDA 11.5" in said
    assert f"({nvcc}), for the architectures 75, 89-real, 80-real." in said


def test_a_toolkit_off_the_path_is_found_and_cudaarchs_is_honoured(tmp_path):
    if not Path("/usr/local/cuda/bin/nvcc").exists():
        pytest.skip("needs a toolkit in /usr/local/cuda")
    folders = [folder for folder in os.environ["PATH"].split(":") if not Path(folder, "nvcc").exists()]
    assert "/nvcc), for the architectures 90." in configure_cuda(tmp_path, PATH=":".join(folders), CUDAARCHS=90)
