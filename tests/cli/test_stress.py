import h5py
import numpy as np
import pytest
import studies
import xarray
from studies import cover, full
from test_batch import start, under_mpi, wait_until

SHOCK = {"shock.probability": 0.2, "shock.loss_cost": 0.3}


def stressed(program, paths=4000, **stress):
    models = [full(initial_surplus_multiple=0.5, loading=0.05), full("covered", loading=0.1, cover=[cover()])]
    dependence = {"copula": "gaussian", "spearman": 0.3}
    tables = {"series": studies.mixed_series(4), "dependence": dependence, "model": models, "stress": stress}
    return studies.write(program, simulation={"paths": paths}, **tables)


def test_a_grid_has_a_dimension_per_axis_and_each_cell_is_that_run(granary):
    grid = {"simulation.severity_multiplier": [1, 1.2], "dependence": {"copula": ["independent", "gaussian"]}}
    name = stressed(granary, grid=grid, scenario=[{"name": "drought", "set": SHOCK}])
    granary.run("stress", name, "--grid", "model.cover.brokerage=0.1,0.25,0.4", "-o", "s.h5")
    place = {"simulation.severity_multiplier": 1.2, "dependence.copula": "independent", "model.cover.brokerage": 0.4}
    alone = granary.json("run", name, *[f"--set={key}={value}" for key, value in {**SHOCK, **place}.items()])
    with xarray.open_dataset(granary.folder / "s.h5", engine="h5netcdf") as result:
        assert result.survival.shape == (2, 2, 2, 3, 2)
        cell = result.sel({"scenario": "drought", **place})
        assert cell.cell_digest == alone["digest"]
        assert list(cell.survival) == [model["survival"] for model in alone["models"]]
    assert not (granary.folder / "s.unfinished.h5").exists()


def test_paired_errors_match_those_of_the_paths_own_differences(granary):
    name, change = stressed(granary, paths=10_000), "simulation.severity_multiplier=1.05"
    found = granary.json("stress", name, "--grid", change)["scenarios"][0]["models"][0]
    paths = []
    for more in [[], ["--set", change]]:
        granary.run("run", name, "--sample-paths", 10_000, "-o", "r.h5", "--no-report", *more)
        paths.append(studies.read(granary.folder / "r.h5", "sample_surplus")[0])
    surplus = paths[1][-1] - paths[0][-1]
    assert found["surplus_mean_change"] == pytest.approx(surplus.mean(), abs=1e-3)
    assert found["surplus_mean_change_se"] == pytest.approx(surplus.std() / 100, rel=0.1)
    survived = (paths[1].min(axis=0) >= 0).astype(int) - (paths[0].min(axis=0) >= 0)
    assert found["survival_change_se"] == pytest.approx(survived.std() / 100, rel=0.1)
    assert found["survival_change_se"] < found["survival_se"] / 4


def test_held_premiums_let_a_shock_bite(granary):
    scenarios = [{"name": "priced", "set": SHOCK}, {"name": "held", "set": SHOCK, "hold_premiums": True}]
    name = stressed(granary, scenario=scenarios)
    base, priced, held = granary.json("stress", name)["scenarios"]
    unpriced = granary.json("run", name, "--set=shock.priced=false", *[f"--set={k}={v}" for k, v in SHOCK.items()])
    assert held["digest"] == unpriced["digest"]
    assert held["models"][0]["premium"] == base["models"][0]["premium"] < priced["models"][0]["premium"]
    assert held["models"][0]["survival"] < priced["models"][0]["survival"] - 0.1


def test_finished_scenarios_survive_a_kill(granary):
    values = ",".join(str(x) for x in np.linspace(0, 0.1, 12))
    run = ["stress", stressed(granary, paths=200_000), "--grid", f"simulation.interest={values}", "--hold-premiums"]
    unfinished = granary.folder / "s.unfinished.h5"
    with start(granary, *run, "-o", "s.h5", "--checkpoint-every", 0) as process:
        wait_until(unfinished.exists, process)
        process.kill()
    with h5py.File(unfinished) as file:
        assert 0 < np.isfinite(file["survival"][0, :, 0]).sum() == file.attrs["finished"] < 12
    assert "other scenarios" in granary.rejects(*run[:-1], "-o", "s.h5")
    resumed, unbroken = granary.json(*run, "-o", "s.h5"), granary.json(*run)
    assert (resumed["digest"], resumed["scenarios"]) == (unbroken["digest"], unbroken["scenarios"])


def test_a_named_checkpoint_is_saved_at_the_end_however_short_the_run(granary):
    run = ["stress", stressed(granary, paths=300), "--grid", "simulation.interest=0,0.01,0.02"]
    granary.run(*run, "--checkpoint", "kept.h5", "--checkpoint-every", 1000)
    with h5py.File(granary.folder / "kept.h5") as file:
        assert file.attrs["finished"] == 3
    assert "needs --checkpoint" in granary.rejects(*run, "--checkpoint-every", 1)


def test_a_stress_has_one_digest_on_cuda_and_under_mpi(granary, gpu, found_devices):
    run = ["stress", stressed(granary, paths=300), "--scenario", "fat:dependence.copula=t;dependence.df=3"]
    digest = granary.json(*run, "--device", "cpu")["digest"]
    assert gpu.json(*run, "--device", "cuda")["digest"] == digest
    assert under_mpi(granary, 2, found_devices).json(*run)["digest"] == digest


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--grid", "model.loading=0.1,-3"], "model.loading=-3"),
        (["--grid", "shock.probabilty=0.1"], "'probability'"),
        (["--grid", "simulation.seed=1,2"], "cannot be paired"),
        (["--grid", "model.cover.width=0.2", "--hold-premiums"], "cannot be held"),
        (["--scenario", "no colon"], "NAME:"),
        ([], "nothing to stress"),
    ],
)
def test_a_fault_in_any_cell_is_found_before_computing(granary, arguments, cause):
    assert cause in granary.rejects("stress", stressed(granary, paths=10**12), *arguments, "-o", "s.h5")
