"""Study files, their faults, and the result files."""

import math
import os
import pty
import resource
import subprocess

import h5py
import numpy as np
import pytest
import studies
import xarray
from studies import by_name, full, read, series

STUDY = """[simulation]
paths = 500
pricing_draws = 1000

[[series]]
region = "A"
family = "loglogistic"
shape = 3
scale = 0.05
liability = 100

[[model]]
name = "pool"
pool = "full"

[[model.cover]]
subject = "all"
width = 0.1
ler = 0.9
"""


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("ler = 0.9", "ler = 0.9\nbrokarage = 0.2", ["s.toml:20", "brokarage", "'brokerage'"]),
        ("paths = 500", "path = 500", ["s.toml:2", "'paths'"]),
        ("paths = 500", "paths = 0", ["s.toml:2", "at least 1"]),
        ("paths = 500", "paths = 2.5", ["s.toml:2", "whole number"]),
        ("paths = 500", "paths = ", ["s.toml:2", "TOML"]),
        ("shape = 3", "shape = nan", ["s.toml:8", "shape"]),
        ("shape = 3", "shape = 3\nsigma = 1", ["s.toml:9", "sigma"]),
        ("liability = 100", "liability = -100", ["s.toml:10", "at least 0"]),
        ("liability = 100", "", ["s.toml:5", "'liability' is missing"]),
        ('"loglogistic"', '"loglogistc"', ["s.toml:7", "'loglogistic'"]),
        ('pool = "full"', 'pool = "full"\nregions = ["B"]', ["s.toml:15", "'B'"]),
        ('pool = "full"', 'pool = "full"\nlayer = { width = 0.1, ler = 0.9 }', ["s.toml:15", "reinsurance"]),
        ('pool = "full"', 'pool = "full"\npremium = "actual"', ["s.toml:15", "premium_rate"]),
        ('"all"', '"ceded"', ["s.toml:16", "no series"]),
        ("ler = 0.9", "ler = 0.9\nattachment = 0.1", ["s.toml:19", "not both"]),
        ("width = 0.1\nler = 0.9", "width = 0.001\nler = 0.5", ["'pool'", "ler must be at least"]),
        ("[[model]]", '[dependence]\ncopula = "gaussian"\nspearman = 0\ndf = 4\n[[model]]', ["s.toml:15", "df"]),
        ("[[model]]", '[dependence]\ncopula = "t"\ndf = 4\nspearman = "no.csv"\n[[model]]', ["s.toml:15", "no.csv"]),
        ("[[model]]", "[shock]\nprobability = 2\nloss_cost = 0.2\n[[model]]", ["s.toml:13", "at most 1"]),
    ],
)
def test_a_fault_is_named_with_its_place(granary, old, new, words):
    (granary.folder / "s.toml").write_text(STUDY.replace(old, new))
    message = granary.rejects("run", "s.toml", "-o", "r.h5")
    assert [word for word in words if word not in message] == [], message


@pytest.fixture
def study(granary):
    (granary.folder / "s.toml").write_text(STUDY)
    return "s.toml"


def test_an_infinite_mean_is_refused_and_a_cap_mends_it(granary, study):
    heavy = ["run", study, "--set", "series.A.shape=0.8"]
    assert "infinite mean" in granary.rejects(*heavy, "--set", "simulation.cap=inf")
    assert granary.json(*heavy)["models"][0]["premium"] > 0


def test_overrides_reach_their_key_or_are_refused(granary, study):
    found = granary.json("run", study, "--set", "model.pool.cover.1.attachment=0.07", "--set", "simulation.years=4")
    assert (found["treaties"][0]["attachment"], found["years"]) == (0.07, 4)
    assert "'interest'" in granary.rejects("run", study, "--set", "simulation.intrest=0")
    assert "nothing" in granary.rejects("run", study, "--set", "model.other.loading=1")
    assert "table.key=value" in granary.rejects("run", study, "--set", "loading")
    assert "--last-year" in granary.rejects("run", study, "--last-year", 2020)


def with_matrix(granary, text, count=3):
    (granary.folder / "m.csv").write_text(text)
    regions = [series(name, scale=0.02 * (1 + i)) for i, name in enumerate("ABC"[:count])]
    return studies.write(
        granary, series=regions, dependence={"copula": "gaussian", "spearman": "m.csv"}, model=[full()]
    )


def test_a_matrix_may_be_a_triangle_or_in_another_order(granary):
    forms = [
        "series,A,B,C\nA,1,0.5,0.1\nB,0.5,1,-0.2\nC,0.1,-0.2,1\n",
        ",C,A,B\nB,-0.2,0.5,1\nC,1,0.1,-0.2\nA,0.1,1,0.5\n",
        "series,A,B,C\nA,1\nB,0.5,1\nC,0.1,-0.2,1\n",
        "series,A,B,C\nA,1,,\nB,0.5,1,\nC,0.1,-0.2,1\n",
    ]
    assert len({granary.json("run", with_matrix(granary, form))["digest"] for form in forms}) == 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("series,A,B\nA,1,1.2\nB,1.2,1\n", ["m.csv:2", "row 'A', column 'B'", "1.2"]),
        ("series,A,B\nA,1,0.2\nB,0.3,1\n", ["m.csv:3", "row 'B', column 'A'", "symmetric"]),
        ("series,A,X\nA,1,0.2\nX,0.2,1\n", ["m.csv", "'B'"]),
    ],
)
def test_a_bad_matrix_names_the_cell(granary, text, words):
    message = granary.rejects("run", with_matrix(granary, text, 2))
    assert [word for word in words if word not in message] == [], message


def test_a_matrix_that_conversion_spoils_is_repaired_with_a_warning(granary):
    dependence = {"copula": "gaussian", "spearman": -0.49}
    name = studies.write(granary, series=[series(name) for name in "ABC"], dependence=dependence, model=[full()])
    assert "largest change is 0.0075" in granary.json("run", name, "-o", "r.h5")["warnings"][0]
    assert read(granary.folder / "r.h5", "cases/case_1/correlation") == pytest.approx(1.5 * np.eye(3) - 0.5, abs=1e-6)


def test_a_duplicated_series_is_accepted_and_moves_as_one(granary):
    dependence = {"copula": "gaussian", "spearman": [[1], [1, 1], [0.3, 0.3, 1]]}
    models = [full(name, regions=[name]) for name in "AB"]
    found = granary.json(
        "run", studies.write(granary, series=[series(n) for n in "ABC"], dependence=dependence, model=models)
    )
    assert found["warnings"] == []
    assert found["models"][0]["surplus_mean"] == found["models"][1]["surplus_mean"]


def test_a_case_gives_the_same_figures_beside_others_and_with_128_models(granary):
    many = {"series": studies.mixed_series(5), "model": [full(f"m{i}", loading=i / 200) for i in range(128)]}
    other = {"series": [series("A")], "model": [full("other")]}
    together = by_name(granary.json("run", studies.write(granary, case=[other, many])))
    alone = by_name(granary.json("run", studies.write(granary, series=many["series"], model=many["model"][77:78])))
    assert together["m77"]["surplus_p05"] == alone["m77"]["surplus_p05"]
    assert np.all(np.diff([together[f"m{i}"]["survival"] for i in range(128)]) >= 0)


def test_the_result_opens_with_names_and_holds_a_study_that_gives_it_again(granary):
    tables = {"series": studies.mixed_series(4), "model": studies.every_kind_of_model(), "title": 'Zürich "pool"'}
    name = studies.write(granary, dependence={"copula": "t", "df": math.inf, "spearman": 0.2}, **tables)
    found = granary.json("run", name, "-o", "r.h5", "--sample-paths", 4, "--allocate", "plain")
    with xarray.open_dataset(granary.folder / "r.h5", engine="h5netcdf") as run:
        assert run.survival.sel(model="covered", year=5) == by_name(found)["covered"]["survival"]
        assert run.surplus_percentile.sel(model="plain", year=5, percentile=5) == by_name(found)["plain"]["surplus_p05"]
        assert (run.ruin_probability.sum("year") + run.survival.sel(year=5)).values == pytest.approx(1)
        assert run.sample_surplus.dims == ("model", "year", "sample")
    with xarray.open_datatree(granary.folder / "r.h5", engine="h5netcdf") as tree:
        assert tree["treaties"].cost.dims == ("treaty", "year")
    with h5py.File(granary.folder / "r.h5") as file:
        assert (file.attrs["format_version"], file.attrs["seed"], file.attrs["title"]) == (1, 1, tables["title"])
        assert {"commit", "device", "digest"} <= set(file.attrs)
        (granary.folder / "again.toml").write_text(file.attrs["study"])
    assert granary.json("run", "again.toml")["digest"] == found["digest"]


def test_the_table_ranks_the_models(granary):
    models = [full("thin"), full("thick", initial_surplus=500)]
    lines = granary.run("run", studies.write(granary, series=[series("A")], model=models)).stdout.splitlines()
    assert [line.split()[:2] for line in lines[3:5]] == [["1", "thick"], ["2", "thin"]]


def test_a_terminal_gets_a_progress_bar(granary, configs):
    ours, theirs = pty.openpty()
    command = granary.command("run", configs / "canada.toml", "--paths", "1e12")
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        try:
            while b"paths [" not in shown:
                shown += os.read(ours, 1000)
        finally:
            process.kill()
    assert b"\rpaths [" in shown


@pytest.mark.parametrize(
    ("output", "cause"), [("missing/r.h5", "does not exist"), ("/proc/r.h5", "cannot be written"), (".", "folder")]
)
def test_an_output_that_cannot_be_written_is_found_before_computing(granary, study, output, cause):
    assert cause in granary.rejects("run", study, "--paths", "1e13", "-o", output)


def test_a_write_that_runs_out_of_room_leaves_the_earlier_file_whole(granary, study):
    granary.run("run", study, "-o", "r.h5", "--no-report")
    before = (granary.folder / "r.h5").read_bytes()

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))

    done = granary.run("run", study, "--seed", 2, "-o", "r.h5", status=1, preexec_fn=limit)
    assert "r.h5: cannot be written" in done.stderr
    assert "Survival" in done.stdout
    assert (granary.folder / "r.h5").read_bytes() == before
    assert sorted(file.name for file in granary.folder.iterdir()) == ["r.h5", study]


def test_a_history_gives_all_models_and_a_study_with_the_same_digest(granary, shared):
    history = ["--history", shared("data/crop/rma_sob_state_crop_1989_2024.csv"), "--last-year", 2023]
    found = granary.json("run", *history, "--paths", 1000, "--set", "simulation.pricing_draws=4096", "-o", "us.h5")
    names = set(by_name(found))
    assert {"1", "2", "3", "1-split", "A", "B", "C", "AA", "BB", "CC", "IA", "AK"} <= names
    assert len(names) == 60
    assert granary.json("run", found["study_file"])["digest"] == found["digest"]


def test_an_edited_derived_study_is_not_overwritten(granary, synthetic_history):
    run = [
        "run",
        "--history",
        synthetic_history,
        "--method",
        "cv",
        "--paths",
        100,
        "--set",
        "simulation.pricing_draws=64",
    ]
    written = granary.folder / granary.json(*run)["study_file"]
    written.write_text("# my edits")
    assert granary.json(*run)["study_file"].endswith(".study-2.toml")
    assert written.read_text() == "# my edits"
