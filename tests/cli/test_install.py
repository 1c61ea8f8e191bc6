"""Granary outside its checkout: installed, packaged, and as another project's library."""

import os
import shutil
import subprocess
import sys

import pytest
from conftest import BUILD, ROOT, Program, build_settings

SAME_OPTIONS = (
    "CMAKE_CXX_COMPILER",
    "CMAKE_CUDA_ARCHITECTURES",
    "CMAKE_CUDA_COMPILER",
    "GRANARY_CUDA",
    "GRANARY_WERROR",
)


def call(*words, cwd=None):
    done = subprocess.run([str(word) for word in words], cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def repository_of(folder, *more):
    """A git repository of the library's sources as they stand, and of anything more."""
    folder.mkdir()
    call("cp", "-r", "cmake", "host", "include", "kernels", "CMakeLists.txt", *more, folder, cwd=ROOT)
    call("git", "init", "--initial-branch=main", folder)
    call("git", "add", ".", cwd=folder)
    call("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "Copy", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def cache():
    settings = build_settings()
    if settings["GRANARY_SANITIZE"]:
        pytest.skip("a build with sanitizers is not for installing")
    return settings


@pytest.fixture(scope="module")
def digest():
    return digest_from(BUILD / "granary", ROOT / "configs/canada.toml", ROOT)


def digest_from(program, study, folder, *more):
    return Program([program], folder).json("run", study, "--paths", 10000, *more)["digest"]


def test_an_installation_runs_and_links_after_it_is_moved(cache, digest, synthetic_history, tmp_path):
    call("cmake", "--install", BUILD, "--prefix", tmp_path / "first")
    prefix = (tmp_path / "first").rename(tmp_path / "moved")
    assert [file.name for file in (prefix / "bin").iterdir()] == ["granary"]
    assert not any(str(ROOT) in file.read_text() for file in prefix.rglob("*.cmake"))
    study = prefix / "share/granary/configs/canada.toml"
    assert digest_from(prefix / "bin/granary", study, tmp_path, "-o", "canada.h5") == digest
    assert (tmp_path / "canada.html").exists()

    source = shutil.copytree(ROOT / "tests/consumer", tmp_path / "consumer")
    call("cmake", "-GNinja", "-S", source, "-B", tmp_path / "build", f"-DCMAKE_PREFIX_PATH={prefix}")
    call("cmake", "--build", tmp_path / "build")
    assert call(tmp_path / "build/consumer", study).split()[0] == digest

    # The public headers alone take a history in memory to a report. The library prints and writes nothing itself.
    empty = tmp_path / "empty"
    empty.mkdir()
    rows = synthetic_history.read_text().partition("\n")[2].replace(",", "\t")
    done = subprocess.run([tmp_path / "build/history"], input=rows, cwd=empty, capture_output=True, text=True)
    expected = Program([BUILD / "granary"], tmp_path).json(
        "run", "--history", synthetic_history, "--paths", 2000, "--set", "simulation.pricing_draws=4096"
    )["digest"]
    assert (done.stdout.strip(), done.stderr) == (expected, "")
    assert [file.name for file in empty.iterdir()] == ["report.html"]
    assert expected in (empty / "report.html").read_text()


def test_the_debian_package_holds_a_working_program(cache, digest, tmp_path):
    if not shutil.which("dpkg-shlibdeps"):
        pytest.skip("needs dpkg-dev")
    call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path, cwd=tmp_path)
    (package,) = tmp_path.glob("granary_*.deb")
    depends = call("dpkg-deb", "--field", package, "Depends")
    assert "libhdf5" in depends and "cuda" not in depends
    call("dpkg-deb", "--extract", package, tmp_path / "root")
    usr = tmp_path / "root/usr"
    assert (usr / "include/granary/run.hpp").exists() and (usr / "share/doc/granary/copyright").exists()
    assert digest_from(usr / "bin/granary", usr / "share/granary/configs/canada.toml", tmp_path) == digest


def test_fetch_content_builds_the_library_from_a_git_url(cache, digest, tmp_path):
    origin, checkout, build = repository_of(tmp_path / "origin"), tmp_path / "checkout", tmp_path / "build"

    # ccache knows a source by its path from the build folder. So that nothing is compiled twice, that folder is moved
    # to where this build's own lies within its checkout, and takes the same options.
    alike = checkout / (BUILD.relative_to(ROOT) if BUILD.is_relative_to(ROOT) else "build")
    options = {name: cache[name] for name in ("CMAKE_BUILD_TYPE", *SAME_OPTIONS) if name in cache} | {
        "GRANARY_URL": origin.as_uri(),
        "GRANARY_CHECKOUT": checkout,
        "GRANARY_GENERATED_DIR": alike / "generated",
        "GRANARY_MPI": "OFF",
    }
    source = shutil.copytree(ROOT / "tests/consumer", tmp_path / "consumer")
    call("cmake", "-GNinja", "-S", source, "-B", build, *(f"-D{name}={value}" for name, value in options.items()))
    for entry in build.iterdir():
        entry.rename(alike / entry.name)
    build.rmdir()
    build.symlink_to(alike)
    call("ninja", "-j", len(os.sched_getaffinity(0)), cwd=alike)
    assert call(build / "consumer", ROOT / "configs/canada.toml").split()[0] == digest


def test_pip_installs_the_package_and_the_program_from_a_git_url(cache, tmp_path, synthetic_history):
    if cache.get("GRANARY_PYTHON") != "ON":
        pytest.skip("this preset builds no Python module")
    origin = repository_of(tmp_path / "origin", "python", "pyproject.toml", "README.md", "LICENSE")
    call(sys.executable, "-m", "venv", tmp_path / "venv")
    # With this build's options, ccache has nearly every object already.
    same = [f"--config-settings=cmake.define.{name}={cache[name]}" for name in SAME_OPTIONS if name in cache]
    call(tmp_path / "venv/bin/pip", "install", "--no-deps", *same, f"git+{origin.as_uri()}")
    quick = ["--paths", 1000, "--set", "simulation.pricing_draws=4096", "--resamples", 0, "--no-backtest"]
    assess = ["assess", "--history", synthetic_history, *quick]
    digest = Program([BUILD / "granary"], tmp_path).json(*assess)["digest"]
    assert Program([tmp_path / "venv/bin/granary"], tmp_path).json(*assess)["digest"] == digest
    keywords = "paths=1000, set={'simulation.pricing_draws': 4096}, resamples=0, no_backtest=True, progress=False"
    code = f"import granary; print(granary.assess('{synthetic_history}', {keywords}).summary['digest'])"
    assert call(tmp_path / "venv/bin/python", "-c", code, cwd=tmp_path).strip() == digest
