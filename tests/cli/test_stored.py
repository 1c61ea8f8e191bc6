"""Files that each release wrote, from the project's synthetic data. They are never made again."""

import csv
import io
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pytest
from conftest import BUILD, Program

WORKING_FILES = {"checkpoint.h5", "prepared.h5", "shard.h5"}


@pytest.fixture(scope="module", params=sorted((Path(__file__).parent / "stored").iterdir()), ids=lambda path: path.name)
def stored(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp("stored")
    subprocess.run(["tar", "-xf", request.param, "-C", folder], check=True)
    program = Program([BUILD / "granary"], folder)
    program.results = [file.name for file in folder.glob("*.h5") if file.name not in WORKING_FILES]
    with h5py.File(folder / "run.h5") as file:
        program.digest = file.attrs["digest"]
    return program


def test_every_result_is_reported_and_exported_whole(stored):
    assert len(stored.results) >= 12
    for name in stored.results:
        stored.run("report", name, "-o", "page.html")
        assert "<svg" in (stored.folder / "page.html").read_text()
        exported = {}
        for row in csv.DictReader(io.StringIO(stored.run("export", name).stdout)):
            exported.setdefault(f"{row['group']}/{row['variable']}".strip("/"), []).append(row["value"] or "nan")
        with h5py.File(stored.folder / name) as file:
            paths = []
            file.visit(paths.append)
            for path in paths:
                array = file[path]
                if isinstance(array, h5py.Dataset) and array.dtype == np.float64 and not array.is_scale:
                    np.testing.assert_array_equal(np.array(exported[path], float), array[...].ravel(), f"{name} {path}")


def test_a_checkpoint_resumes_to_the_stored_digest(stored):
    assert stored.json("run", "study.toml", "--checkpoint", "checkpoint.h5")["digest"] == stored.digest


def test_a_shard_merges_with_a_new_one_to_the_stored_digest(stored):
    stored.run("run", "prepared.h5", "--shard", "2/2", "-o", "second.h5")
    assert stored.json("merge", "shard.h5", "second.h5")["digest"] == stored.digest


@pytest.mark.parametrize(("study", "result"), [("study.toml", "run.h5"), ("history.study.toml", "history.h5")])
def test_a_study_gives_its_stored_result(stored, study, result):
    stored.run("run", study, "-o", "again.h5")
    assert stored.json("compare", result, "again.h5")["verdict"] in ("identical", "within sampling error")


def test_a_weather_fit_gives_its_stored_events(stored):
    stored.run("weather", "events", "--fit", "weather-fit.h5", "--paths", 256, "-o", "seasons.h5")
    with h5py.File(stored.folder / "seasons.h5") as new, h5py.File(stored.folder / "weather-events.h5") as old:
        np.testing.assert_allclose(new["catalogue/value"][...], old["catalogue/value"][...], rtol=1e-4)
