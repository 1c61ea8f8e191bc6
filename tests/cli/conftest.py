"""Fixtures for the tests that run the program as a user does."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("GRANARY_BUILD", ROOT / "build/release")).resolve()
SHARED = Path(os.environ.get("GRANARY_SHARED", ROOT.parent / "shared")).resolve()
REFERENCE = ROOT / "tests/reference"


def from_shared(relative):
    """A file of the shared material. With none of that material the test skips; with only part of it, it fails."""
    if not SHARED.exists():
        pytest.skip(f"no {SHARED}")
    if not (SHARED / relative).exists():
        pytest.fail(f"{SHARED} is present, but has no {relative}")
    return SHARED / relative


def build_settings():
    """The variables of the build's CMake cache."""
    return dict(re.findall(r"^(\w+):\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE))


class Program:
    """Runs granary in a test's own folder."""

    def __init__(self, prefix, folder, env=None):
        self.prefix = [str(word) for word in prefix]
        self.folder = folder
        self.env = {**os.environ, **(env or {})}

    def command(self, *arguments):
        return self.prefix + [str(word) for word in arguments]

    def run(self, *arguments, status=0, env=None, **options):
        """Checks the exit status, unless that is None."""
        done = subprocess.run(
            self.command(*arguments),
            cwd=self.folder,
            env={**self.env, **{key: str(value) for key, value in (env or {}).items()}},
            capture_output=True,
            text=True,
            timeout=600,
            **options,
        )
        assert status is None or done.returncode == status, f"exit {done.returncode}\n{done.stderr}"
        return done

    def json(self, *arguments, **options):
        return json.loads(self.run(*arguments, "--json", **options).stdout)

    def rejects(self, *arguments):
        """The message for bad input, which must give exit 2, print no result and leave no file."""
        before = set(self.folder.iterdir())
        done = self.run(*arguments, status=2)
        assert done.stdout == ""
        assert set(self.folder.iterdir()) == before
        return done.stderr


@pytest.fixture
def granary(tmp_path):
    return Program([BUILD / "granary"], tmp_path)


@pytest.fixture(scope="session")
def found_devices():
    return Program([BUILD / "granary"], ROOT).json("devices")


@pytest.fixture(scope="session")
def cpu_devices(found_devices):
    return [device["name"] for device in found_devices["devices"] if device["name"].startswith("cpu")]


@pytest.fixture
def emulated(tmp_path, found_devices):
    """The CUDA build under ptxrun, for tests that set its hardware or plant its faults."""
    if not found_devices["cuda_built"]:
        pytest.skip("needs the CUDA build")
    return Program(["bash", from_shared("ptxrun/ptxrun"), BUILD / "granary-dynamic"], tmp_path, {"PTXRUN_EXACT": "1"})


@pytest.fixture
def gpu(request, granary, found_devices):
    """The program where --device cuda works: on a GPU if there is one, else under ptxrun."""
    if any(device["name"].startswith("cuda") for device in found_devices["devices"]):
        return granary
    return request.getfixturevalue("emulated")


@pytest.fixture(scope="session")
def shared():
    return from_shared


@pytest.fixture(scope="session")
def configs():
    return ROOT / "configs"


@pytest.fixture(scope="session")
def synthetic_history(tmp_path_factory):
    folder = tmp_path_factory.mktemp("history")
    Program([BUILD / "granary"], folder).run("synthesize", "-o", "losses.csv", "--regions", 4, "--crops", 30)
    return folder / "losses.csv"
