"""The Python package, against the program."""

import json
import os
import signal
import subprocess
import sys
import time
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
import xarray
from conftest import BUILD, ROOT

PACKAGES = BUILD / "python"
if not PACKAGES.exists():
    pytest.skip("this preset builds no Python module", allow_module_level=True)
sys.path.insert(0, str(PACKAGES))

import granary as gr  # noqa: E402

CONFIGS = ROOT / "configs"
FEW = {"paths": 1000, "set": {"simulation.pricing_draws": 4096}}
pytestmark = pytest.mark.filterwarnings("ignore::granary.GranaryWarning")


def flags(keywords):
    words = []
    for name, value in keywords.items():
        flag = "--" + name.strip("_").replace("_", "-")
        if value is True:
            words.append(flag)
        elif isinstance(value, dict):
            for key, item in value.items():
                words += [flag, f"{key}={','.join(map(str, item)) if isinstance(item, list) else item}"]
        else:
            words += [flag, ",".join(map(str, value)) if isinstance(value, list) else value]
    return words


def without_timings(value):
    if isinstance(value, dict):
        return {k: without_timings(v) for k, v in value.items() if k not in ("seconds", "draws_per_second", "speedup")}
    return [without_timings(item) for item in value] if isinstance(value, list) else value


def python(code, **options):
    environment = {**os.environ, "PYTHONPATH": str(PACKAGES)}
    return subprocess.Popen([sys.executable, "-c", code], env=environment, text=True, stdout=subprocess.PIPE, **options)


@pytest.fixture(scope="module")
def frame(synthetic_history):
    return pd.read_csv(synthetic_history)


@pytest.fixture(scope="module")
def canada():
    return gr.run(CONFIGS / "canada.toml", **FEW)


@pytest.mark.parametrize(
    ("command", "file", "keywords"),
    [
        ("run", "canada.toml", {**FEW, "allocate": "1"}),
        ("stress", "benchmark.toml", {**FEW, "grid": {"simulation.interest": [0.01, 0.02]}, "hold_premiums": True}),
        ("optimize", "canada.toml", {**FEW, "model": "2", "attachment": [0.1, 0.2], "width": 0.1, "survival": 0.5}),
        ("loading", "canada.toml", {**FEW, "model": "1", "survival": 0.5}),
        ("inspect", "data/synthetic-claims.csv", {}),
        ("prepare", "canada.toml", {**FEW, "output": "prepared.h5"}),
        ("bench", "benchmark.toml", {**FEW, "device": "cpu"}),
        ("fit", "data/synthetic-claims.csv", {"column": "motor", "bootstrap": 9, "families": ["gamma", "weibull"]}),
        (
            "ruin",
            "data/synthetic-claims.csv",
            {"lines": ["motor", "health"], "premium": [4, 5], "capital": 6, "paths": 2000},
        ),
        ("index", "data/synthetic-rain-yield.csv", {"index": "rain_mm", "yield_": "yield_t_ha", "paths": 2000}),
        ("rank", "rank.toml", {"resamples": 10}),
        ("weather fit", "weather.toml", {}),
        ("weather events", "weather.toml", {"paths": 500}),
        ("weather price", "weather.toml", {"paths": 500}),
        ("segregate", None, {"share": 0.6}),
        ("assess", None, {**FEW, "resamples": 2, "write_study": "chosen.toml"}),
    ],
)
def test_a_function_gives_its_commands_json(granary, monkeypatch, synthetic_history, command, file, keywords):
    monkeypatch.chdir(granary.folder)
    source = CONFIGS / file if file else synthetic_history
    expected = granary.json(*command.split(), *([] if file else ["--history"]), source, *flags(keywords))
    result = getattr(gr, command.replace(" ", "_"))(source, **keywords)
    assert without_timings(result.summary) == without_timings(expected)
    assert str(result).strip()


def test_merge_compare_and_devices_give_their_commands_json(granary, tmp_path):
    shards = [tmp_path / f"{i}.h5" for i in (1, 2)]
    for i, file in enumerate(shards):
        gr.run(CONFIGS / "canada.toml", **FEW, shard=f"{i + 1}/2", output=file)
    merged = gr.merge(shards)
    assert without_timings(merged.summary) == without_timings(granary.json("merge", *shards))
    merged.save(tmp_path / "a.h5")
    gr.run(CONFIGS / "canada.toml", **FEW, seed=2, output=tmp_path / "b.h5")
    assert gr.compare(merged, tmp_path / "b.h5").summary == granary.json("compare", "a.h5", "b.h5")
    assert gr.devices().summary == granary.json("devices")


def test_every_kind_of_table_gives_the_files_digest(frame, synthetic_history, tmp_path):
    frame.to_parquet(tmp_path / "losses.parquet")
    early = frame.year < 2005
    tables = [
        synthetic_history,
        frame,
        tmp_path / "losses.parquet",
        [frame[early], frame[~early]],
        frame.set_index(["year", "region"]),
        frame.astype({"region": "category", "year": "Int64"}),
        frame.to_records(index=False),
        {name: column.to_numpy() for name, column in frame.items()},
    ]
    assert len({gr.run(history=table, **FEW).summary["digest"] for table in tables}) == 1
    assert gr.synthesize(regions=4, crops=30).equals(frame)


def test_simulated_years_are_the_programs(granary):
    years = gr.years(CONFIGS / "benchmark.toml", years=50)
    granary.run("years", CONFIGS / "benchmark.toml", "--years", 50, "-o", "years.csv")
    assert len(years) == 50 and years.equals(pd.read_csv(granary.folder / "years.csv"))


def test_an_array_is_fitted_as_scipy_fits_it():
    values = np.random.default_rng(1).lognormal(1, 0.5, 200)
    (fit,) = gr.fit(values, families="lognormal", bootstrap=0).summary["fits"]
    assert fit["parameters"] == pytest.approx({"mu": np.log(values).mean(), "sigma": np.log(values).std()})


def test_a_weather_fit_is_taken_from_memory():
    tables = {name: pd.read_csv(CONFIGS / f"weather/{name}.csv") for name in ("maxima", "stations")}
    fit = gr.weather_fit(**tables, model="brown-resnick")
    whole = gr.weather_events(**tables, model="brown-resnick", paths=500)
    assert gr.weather_events(fit=fit, paths=500).summary["digest"] == whole.summary["digest"]


@pytest.mark.parametrize(
    "file", [f for f in sorted(CONFIGS.glob("*.toml")) if "[[model]]" in f.read_text()], ids=lambda f: f.stem
)
def test_typed_objects_write_the_programs_toml(file):
    stored = gr.run(file, **FEW)
    study = gr.Study.load(file)
    assert gr.run(study, **FEW).attrs["study"] == stored.attrs["study"]
    assert gr.Study.from_toml(study.to_toml()) == study


def test_a_study_made_in_python_names_its_own_members():
    north = gr.Series("North", "gamma", {"shape": 2, "scale": 0.04}, liability=1000)
    cover = gr.Cover(subject="claims", attachment=0.1, width=0.1)
    study = gr.Study(series=[north], model=[gr.Model("pool", cover=[cover])])
    assert gr.run(study, paths=1000).summary["models"][0]["expected_claims"] == pytest.approx(80)
    cover.width = -1
    with pytest.raises(gr.InputError, match=r"study\.model\[0\]\.cover\[0\]: width: must be above 0"):
        gr.run(study)


def test_a_result_is_the_file_that_xarray_reads(canada, tmp_path):
    canada.save(tmp_path / "run.h5")
    opened = gr.open(tmp_path / "run.h5")
    assert opened.summary == canada.summary and "cases/case_1" in opened.groups
    for group in ("", "treaties"):
        with xarray.open_dataset(tmp_path / "run.h5", engine="h5netcdf", group=group or None) as stored:
            xarray.testing.assert_equal(opened.to_xarray(group), stored)
    assert canada.to_xarray().capital.attrs["units"] == canada.to_pandas().attrs["units"]["capital"] == "money"
    assert list(canada.to_pandas().capital) == [model["capital"] for model in canada.summary["models"]]
    assert (
        canada.to_pandas(dimensions=["model", "year"]).survival["1", 30]
        == canada.to_xarray().survival.sel(model="1")[-1]
    )
    assert "&lt;svg" in canada._repr_html_() and canada.to_csv("capital").startswith("group,")


def test_a_ruin_results_main_table_is_by_premium_and_capital():
    result = gr.ruin(CONFIGS / "ruin.toml", premium=[7, 8], capital=[5, 10, 20], paths=1000)
    table = result.to_pandas()
    assert table.index.names == ["premium", "capital"] and len(table) == 6
    assert table.probability[8, 5] == result.to_xarray("ruin").probability.sel(premium=8, capital=5)
    assert result.to_pandas(dimensions="premium").equals(result.to_pandas("ruin"))


def test_bad_input_raises_the_programs_message(granary, frame, tmp_path):
    frame.drop(columns="liability").to_csv(tmp_path / "h.csv", index=False)
    with pytest.raises(ValueError) as raised:
        gr.assess(tmp_path / "h.csv")
    assert isinstance(raised.value, gr.InputError)
    assert str(raised.value) in granary.rejects("assess", "--history", tmp_path / "h.csv").replace("--column", "column")
    with pytest.raises(gr.InputError, match="^last_year: 'x' is not a whole number"):
        gr.assess(frame, last_year="x")
    with pytest.raises(TypeError, match="nearest is 'last_year'"):
        gr.assess(frame, lastyear=2000)


@pytest.mark.parametrize(
    "table",
    [pd.DataFrame(), pd.DataFrame({"a": []}), np.zeros((2, 2, 2)), [[1], [1, 2]], object(), 5, "", "\0", "\ud800", b"x",
     pd.DataFrame({"a": ["\0", "\n"]}), pd.DataFrame({"a": [np.inf, -np.inf]}), pd.DataFrame({"a": [[1], {}]}),
     {"a": 1j}, "x.parquet"],
    ids=range(15),
)  # fmt: skip
@pytest.mark.parametrize("function", [gr.assess, gr.fit, gr.ruin, gr.rank, gr.run])
def test_no_input_crashes_the_interpreter(function, table):
    with pytest.raises(gr.InputError):
        function(table)


def test_warnings_are_pythons_and_point_at_the_caller():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = gr.run(CONFIGS / "benchmark.toml", **FEW)
    assert [str(each.message) for each in caught] == result.summary["warnings"] != []
    assert (caught[0].category, caught[0].filename) == (gr.GranaryWarning, __file__)


def test_two_threads_call_at_once(tmp_path):
    def digest(seed):
        gr.run(CONFIGS / "canada.toml", **FEW, seed=seed % 2, output=tmp_path / f"{seed}.h5")
        return gr.open(tmp_path / f"{seed}.h5").summary["digest"]

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(digest, range(8))) == [digest(0), digest(1)] * 4


def test_a_long_call_shows_progress_and_stops_at_ctrl_c():
    # A job in a shell's background starts with SIGINT ignored.
    code = f"""import granary, signal
signal.signal(signal.SIGINT, signal.default_int_handler)
try: granary.run('{CONFIGS}/benchmark.toml', paths=10**11)
except KeyboardInterrupt: print('stopped')"""
    with python(code, stderr=subprocess.PIPE) as process:
        shown = ""
        while "paths" not in shown and process.poll() is None:
            shown += process.stderr.read(1)
        time.sleep(0.1)
        process.send_signal(signal.SIGINT)
        assert process.communicate(timeout=120)[0] == "stopped\n"


@pytest.mark.parametrize("order", ["h5py, netCDF4, granary", "granary, netCDF4, h5py"])
def test_other_copies_of_hdf5_do_no_harm(tmp_path, canada, order):
    code = f"""import {order}
granary.run('{CONFIGS}/canada.toml', **{json.dumps(FEW)}).save('r.h5')
print(h5py.File('r.h5').attrs['digest'], netCDF4.Dataset('r.h5').digest, granary.open('r.h5').attrs['digest'])"""
    assert python(code, cwd=tmp_path).communicate()[0].split() == [canada.summary["digest"]] * 3


def test_the_types_and_help_follow_the_librarys_options():
    sys.path.insert(0, str(ROOT / "tools"))
    from python_keywords import keywords_module

    assert (ROOT / "python/granary/keywords.py").read_text() == keywords_module(), "run ./dev format"
    assert "last_year: Leave out later years" in gr.assess.__doc__ and ">>>" in gr.assess.__doc__


def test_the_example_notebook_runs(tmp_path, monkeypatch):
    import nbformat
    from nbclient import NotebookClient

    monkeypatch.setenv("PYTHONPATH", str(PACKAGES))
    notebook = nbformat.read(ROOT / "docs/example.ipynb", 4)
    NotebookClient(notebook, timeout=900, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("of capital" in data.get("text/html", "") for data in shown) and any(
        "image/png" in data for data in shown
    )
