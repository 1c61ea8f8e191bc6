"""granary segregate, against exhaustive search in NumPy and the best splits known."""

import csv
import json

import h5py
import numpy as np
import pytest
from scipy import optimize

US = "data/crop/rma_sob_state_crop_1989_2024.csv"
COUNTIES = "data/crop/rma_sob_county_crop_1989_2024.csv.gz"


class Book:
    """A random one-region history, with gaps. Arrays are years by crops."""

    def __init__(self, seed, crops, years=21):
        random = np.random.default_rng(seed)
        self.names = [f"crop {i:02}" for i in range(crops)]
        self.liability = np.round(random.lognormal(12, 1, crops) * random.uniform(0.8, 1.2, (years, crops)))
        common = random.normal(size=(years, 1)) * random.uniform(-0.3, 1, crops)
        self.indemnity = np.round(self.liability * 0.08 * np.exp(common + 0.7 * random.normal(size=(years, crops))))
        for crop in range(0, crops, 3):
            self.liability[: random.integers(15), crop] = 0

    def write(self, granary, name="book.csv"):
        with (granary.folder / name).open("w", newline="") as file:
            rows = csv.writer(file)
            rows.writerow(["year", "region", "crop", "liability", "indemnity"])
            for (year, crop), liability in np.ndenumerate(self.liability):
                if liability > 0:
                    rows.writerow([2000 + year, "North", self.names[crop], liability, self.indemnity[year, crop]])
        return name

    def terms(self, objective, training=None):
        """The weights; and each year's losses if all is ceded, and what retaining each crop adds."""
        present = self.liability > 0
        whole = (self.indemnity * present).sum(1) / self.liability.sum(1)
        x = np.where(present, np.clip(self.indemnity / np.maximum(self.liability, 1), 0, 1), 0)
        seen = present[:training]
        ratio = np.where(seen.sum(0) >= 10, x[:training].sum(0) / np.maximum(whole[:training] @ seen, 1e-99), 1)
        x = np.where(present, x, np.minimum(1, np.outer(whole, ratio)))
        weights = self.liability[:training][-1] / self.liability[:training][-1].sum()
        y = x.copy()
        for crop, costs in enumerate(x[:training].T if objective == "net" else []):
            attachment = optimize.brentq(
                lambda a, c=costs: np.clip(c - a, 0, 0.1).sum() - 0.1 * c.sum(), 0, 1, xtol=1e-15
            )
            y[:, crop] = np.clip(x[:, crop] - attachment, 0, 0.1)
        return weights, (x - y) @ weights, y * weights


def best_split(weights, base, columns, share=0.5, pins=()):
    shares = np.zeros(1)
    for weight in weights:
        shares = np.concatenate([shares, shares + weight])
    splits = np.flatnonzero(abs(shares - share) <= 0.005)[:, None] >> np.arange(len(weights)) & 1
    for crop, gene in pins:
        splits = splits[splits[:, crop] == gene]
    variances = np.var(base + splits @ columns.T, axis=1, ddof=1)
    return splits[variances.argmin()], variances.min()


@pytest.mark.parametrize("objective", ["retained", "net"])
@pytest.mark.parametrize(("seed", "crops"), [(1, 11), (2, 14), (13, 17), (4, 20), (5, 20), (6, 20)])
def test_small_problems_equal_exhaustive_search(granary, objective, seed, crops):
    book = Book(seed, crops)
    found = granary.json("segregate", "--history", book.write(granary), "--objective", objective, "--seed", seed)
    split, variance = best_split(*book.terms(objective))
    assert found["retained"] == [name for name, kept in zip(book.names, split, strict=True) if kept]
    assert found["variance"] == pytest.approx(variance, rel=1e-9)
    assert variance * (1 - 1e-8) <= found["lower_bound"] <= variance

    weights, base, columns = book.terms(objective, training=15)
    split, variance = best_split(weights, base[:15], columns[:15])
    trials = found["trials"]
    assert trials["ga"]["trained_variance"] == pytest.approx(variance, rel=1e-9)
    assert trials["ga"]["held_out_variance"] == pytest.approx(np.var((base + columns @ split)[15:], ddof=1), rel=1e-9)
    assert trials["flat"]["held_out_variance"] == pytest.approx(np.var((base + columns.sum(1) / 2)[15:], ddof=1))


def test_held_out_years_do_not_touch_the_training(granary):
    book = Book(7, 30)
    before = granary.json("segregate", "--history", book.write(granary))["trials"]
    book.liability[15:] *= np.arange(1, 31)
    book.indemnity[15:] = book.indemnity[15:, ::-1]
    after = granary.json("segregate", "--history", book.write(granary))["trials"]
    for method in ("ga", "cv", "flat"):
        assert after[method]["trained_variance"] == before[method]["trained_variance"]
        assert after[method]["held_out_variance"] != before[method]["held_out_variance"]


def test_pins_are_kept_and_the_rest_is_best(granary):
    book = Book(8, 16)
    free, _ = best_split(*book.terms("retained"), share=0.4)
    ceded, retained = np.flatnonzero(free == 0)[0], np.flatnonzero(free == 1)[0]
    pins = ["--retain", book.names[ceded].upper(), "--cede", book.names[retained]]
    found = granary.json("segregate", "--history", book.write(granary), "--share", 0.4, *pins)
    _, variance = best_split(*book.terms("retained"), share=0.4, pins=[(ceded, 1), (retained, 0)])
    assert found["variance"] == pytest.approx(variance, rel=1e-9)
    assert book.names[ceded] in found["retained"] and book.names[retained] in found["ceded"]


def test_the_cv_rule_skips_a_unit_that_would_overshoot(granary):
    book = Book(9, 4, years=4)
    book.liability[:] = [100, 600, 100, 200]
    book.indemnity = book.liability * (0.1 + np.outer([-1, 1, -1, 1], [0.08, 0.06, 0.04, 0.02]))
    found = granary.json("segregate", "--history", book.write(granary), "--method", "cv", "--share", 0.8)
    assert found["ceded"] == ["crop 00", "crop 02"]
    assert found["retained_share"] == pytest.approx(0.8)
    message = granary.rejects("segregate", "--history", "book.csv", "--share", 0.5)
    assert "0.3, 0.4, 0.6, 0.7" in message


def test_a_gpu_gives_the_cpus_split(granary, gpu, cpu_devices):
    arguments = ["segregate", "--history", Book(10, 45).write(granary), "--population", 70, "--generations", 3]
    arguments += ["--without", "branching,seeding", "--objective", "net"]
    expected = gpu.json(*arguments, "--device", "cuda")
    assert expected["device"].startswith("cuda")
    for threads, device in enumerate(cpu_devices, 1):
        found = granary.json(*arguments, "--device", device, "--threads", threads)
        assert (found["retained"], found["trials"]) == (expected["retained"], expected["trials"])


@pytest.mark.parametrize("years", [21, 37, 70])
def test_a_default_generation_gives_each_member_a_warp(granary, emulated, years):
    """A warp takes 32 years at a time, and 32 units."""
    arguments = ["segregate", "--history", Book(11, 75, years).write(granary), "--generations", 1]
    arguments += ["--without", "branching"]
    found = emulated.json(*arguments, "--device", "cuda", env={"PTXRUN_STATS": "stats", "PTXRUN_SMS": 40})
    expected = granary.json(*arguments, "--device", "cpu")
    assert (found["retained"], found["trials"]) == (expected["retained"], expected["trials"])
    kernels = [json.loads(line) for line in (emulated.folder / "stats").read_text().splitlines()]
    (breeding,) = [kernel for kernel in kernels if "SplitGeneration" in kernel["kernel"]]
    # Half of the launches are the trials of 64 members by which the GPU is checked against the CPU.
    assert breeding["threads"] == breeding["launches"] // 2 * (64 * 32 + 8192)
    assert breeding["thread_instructions"] / breeding["warp_instructions"] > 16


def test_a_failed_cuda_call_leaves_no_result(emulated):
    arguments = ["segregate", "--history", Book(10, 12).write(emulated), "--population", 8, "--generations", 1]
    for call in (1, 9, 20, 40):
        done = emulated.run(*arguments, "--device", "cuda", "--export", "s.csv", status=1, env={"PTXRUN_FAIL_AT": call})
        assert done.stdout == "" and not (emulated.folder / "s.csv").exists()


@pytest.mark.parametrize("unit", ["crop", "region-crop"])
def test_an_exported_split_comes_back_and_names_stay_text(granary, unit):
    book = Book(11, 14)
    book.names[:3] = ["=1+1", "<script>", 'Peas, "dry"']
    history = ["segregate", "--history", book.write(granary)]
    made = granary.json(*history, "--unit", unit, "--export", "split.csv", "-o", "split.h5")
    assert "'=1+1," in (granary.folder / "split.csv").read_text()
    assert "<script>" not in (granary.folder / "split.html").read_text()
    again = granary.json(*history, "--split", "split.csv")
    assert (again["method"], again["warnings"]) == ("given", [])
    assert (again["retained"], again["variance"]) == (made["retained"], made["variance"])


def test_the_frontier_simulates_each_split(granary):
    granary.run("synthesize", "--regions", 2, "--crops", 40, "-o", "h.csv")
    options = ["--history", "h.csv", "--paths", 2000, "--set", "simulation.pricing_draws=20000"]
    points = granary.json("segregate", *options, "--frontier", "--shares", "0.3,0.7", "-o", "f.h5")["frontier"]
    assert [point["retained_share"] for point in points] == pytest.approx([0.3, 0.7], abs=0.005)
    assert points[0]["variance"] < points[1]["variance"]
    run = {model["name"]: model for model in granary.json("run", *options, "--share", 0.7)["models"]}
    for model in points[1]["models"]:
        assert model["survival"] == pytest.approx(run[model["name"]]["survival"], abs=6 * model["survival_se"] + 0.02)
    with h5py.File(granary.folder / "f.h5") as result:
        assert result["frontier/deficit_mean"].shape == (2, 6)
    assert "Mean deficit at ruin" in (granary.folder / "f.html").read_text()


def test_bad_input_is_named(granary):
    history = ["segregate", "--history", Book(12, 12).write(granary)]
    assert "the nearest is crop 01" in granary.rejects(*history, "--retain", "crob 01")
    assert "--retain too" in granary.rejects(*history, "--retain", "crop 01", "--cede", "crop 01")
    assert "--frontier" in granary.rejects(*history, "--paths", 10)
    assert "--holdout 20" in granary.rejects(*history, "--holdout", 20)
    assert "this has 2" in granary.rejects(*history, "--first-year", 2019)
    assert "another name" in granary.rejects(*history, "--export", "book.csv")
    (granary.folder / "split.csv").write_text("crop,group\ncrop 01,ceded\ncrop 02,maybe\n")
    assert "split.csv:3" in granary.rejects(*history, "--split", "split.csv")
    assert "--share" in granary.rejects(*history, "--split", "split.csv", "--share", 0.3)


@pytest.mark.parametrize(
    ("row", "file", "options", "seeds"),
    [
        (0, US, [], range(1, 6)),
        (1, US, ["--unit", "region-crop"], range(1, 6)),
        (2, COUNTIES, ["--unit", "region-crop", "--column", "region=state,county_code"], [1]),
    ],
)
def test_us_splits_are_as_good_as_the_best_known(granary, shared, row, file, options, seeds):
    with shared("reference/segregation.csv").open() as lines:
        known = list(csv.DictReader(lines))[row]
    for seed in seeds:
        found = granary.json(
            "segregate", "--history", shared(file), "--last-year", 2023, *options, "--seed", seed, "--holdout", 0
        )
        assert found["units"] == int(known["units"])
        assert abs(found["retained_share"] - 0.5) <= 0.005 + 1e-11
        assert found["variance"] == pytest.approx(float(known["best_known"]), rel=1e-4)
        assert found["relaxed_bound"] == pytest.approx(float(known["lower_bound"]), rel=1e-5)
        assert found["lower_bound"] <= float(known["best_known"]) * (1 + 1e-6)
        assert found["gap"] < 1e-4
