"""Year-loss tables, read and written."""

import csv
import io
import itertools
import math

import h5py
import numpy as np
import pytest
import studies
from studies import by_name, cover, full

PAIR = [{"region": "North", "liability": 1000.0}, {"region": "South", "liability": 500.0}]
# Of ten years, three have losses: 100 and 50, 400 and 0, and 0 and 250.
OASIS = """Period,PeriodWeight,EventId,Year,Month,Day,Hour,Minute,SummaryId,SampleId,Loss,ImpactedExposure
1,0.200000,7,1,1,1,0,0,1,-1,999.00,1000.00
1,0.200000,7,1,1,1,0,0,1,1,60.00,1000.00
1,0.200000,8,1,6,1,0,0,1,1,40.00,1000.00
1,0.200000,7,1,1,1,0,0,2,1,50.00,500.00
1,0.200000,7,1,1,1,0,0,1,2,400.00,1000.00
4,0.200000,9,4,1,1,0,0,2,2,250.00,500.00
4,0.200000,9,4,1,1,0,0,2,-5,500.00,500.00
"""
SAME_YEARS = {
    "oasis": (OASIS, {"years": 5}),
    "wide": ("year,South,North\n1,0.1,0.1\n2,0,0.4\n3,0.5,0\n", {"years": 10}),
    "weighted": ("North;South;Weight\n10%;10%;1\n40%;0%;1\n0%;50%;1\n0%;0%;7\n", {}),
    "long": (
        "year,region,loss\n1,North,60\n1,north,40\n1,South,50\n2,North,400\n9,South,250\n",
        {"years": 10, "values": "amounts"},
    ),
}


def tabled(granary, text, keys, **tables):
    (granary.folder / "years.csv").write_text(text)
    tables = {"series": PAIR, "model": [full()], **tables}
    return studies.write(granary, year_losses={"file": "years.csv", **keys}, **tables)


def exposures(every):
    return [{key: each[key] for key in ("region", "group", "liability", "liability_growth")} for each in every]


@pytest.mark.parametrize("layout", SAME_YEARS)
def test_every_layout_gives_the_survival_found_by_listing_all_paths(granary, layout):
    models = [full(initial_surplus=100.0), full("covered", cover=[cover(attachment=0.12, width=0.1)])]
    simulation = {"paths": 200_000, "years": 3, "interest": 0, "pricing_draws": 2**18}
    found = granary.json("run", tabled(granary, *SAME_YEARS[layout], model=models, simulation=simulation))
    paths = np.array(list(itertools.product([150, 400, 250] + [0] * 7, repeat=3)))
    survival = np.mean((100 + np.cumsum(80 - paths, axis=1)).min(axis=1) >= 0)
    assert found["models"][0]["premium"] == pytest.approx(80)
    assert found["models"][0]["survival"] == pytest.approx(survival, abs=4 * found["models"][0]["survival_se"])
    treaty = found["treaties"][0]
    assert treaty["expected_recovery"] == pytest.approx((150 + 70) / 10, abs=4 * treaty["expected_recovery_se"])
    assert any("only 4 distinct years" in warning for warning in found["warnings"])


def test_periods_that_are_left_out_have_the_rest_of_the_weight(granary):
    name = tabled(granary, OASIS.replace("4,0.200000", "4,0.050000"), {"years": 5, "summary_ids": [1, 2]})
    assert granary.json("run", name)["models"][0]["premium"] == pytest.approx(0.2 * 550 / 2 + 0.05 * 250 / 2)
    fewer = granary.json("run", tabled(granary, OASIS, {"years": 4}))
    assert any("suggests 5 years and not 4" in warning for warning in fewer["warnings"])


def test_weights_that_are_all_zero_are_refused(granary):
    name = tabled(granary, "North,South,Weight\n0.1,0.1,0\n0.4,0,0\n", {})
    assert "years.csv: every weight is 0" in granary.rejects("run", name)


def test_a_million_written_years_give_the_survival_of_their_study(granary):
    years, every = 1_000_000, studies.mixed_series(3)
    tables = {"simulation": {"paths": 200_000, "years": 10, "pricing_draws": 2**20}}
    tables["model"] = studies.every_kind_of_model()
    source = studies.write(granary, series=every, dependence={"copula": "t", "df": 4, "spearman": 0.4}, **tables)
    granary.run("years", source, "--years", years, "-o", "years.csv")
    reader = studies.write(granary, "reader.toml", series=exposures(every), year_losses={"file": "years.csv"}, **tables)
    expected, found = (granary.json("run", name)["models"] for name in (source, reader))
    for a, b in zip(expected, found, strict=True):
        assert abs(a["survival"] - b["survival"]) < 4 * math.hypot(a["survival_total_se"], b["survival_total_se"])


def test_written_layouts_hold_the_same_years(granary):
    every = studies.mixed_series(3)
    source = studies.write(granary, "source.toml", series=every, model=[full()])
    plain, splt, ept = (
        granary.run("years", source, "--years", 1000, "--layout", layout).stdout for layout in ("plain", "splt", "ept")
    )
    amounts = np.loadtxt(io.StringIO(plain), delimiter=",", skiprows=1)[:, 1:] * [each["liability"] for each in every]
    assert np.mean(amounts[:, 1] == 0) == pytest.approx(0.2, abs=0.05)
    assert splt.partition("\n")[0] == OASIS.partition("\n")[0]
    found = granary.json("run", tabled(granary, splt, {"years": 1000}, series=exposures(every)))
    assert found["models"][0]["premium"] == pytest.approx(amounts.sum(axis=1).mean(), rel=1e-6)
    assert ept.startswith("SummaryId,EPCalc,EPType,ReturnPeriod,Loss\n")
    ranked = -np.sort(-np.c_[amounts, amounts.sum(axis=1)], axis=0)
    rows = list(csv.DictReader(io.StringIO(ept)))
    assert {(row["SummaryId"], row["EPCalc"], row["EPType"]) for row in rows} == set(
        itertools.product("1234", "2", "34")
    )
    for row in rows:
        worst = ranked[: round(1000 / float(row["ReturnPeriod"])), int(row["SummaryId"]) - 1]
        assert float(row["Loss"]) == pytest.approx(worst[-1] if row["EPType"] == "3" else worst.mean(), rel=1e-6)


@pytest.mark.parametrize("years", [50, 15_000])
def test_a_stored_study_needs_no_file_and_its_page_stays_small(granary, years):
    rows = np.random.default_rng(1).beta(1, 9, (years, 3))
    text = "North,South,weight\n" + "".join(f"{a},{b},{c}\n" for a, b, c in rows)
    name = tabled(granary, text, {}, model=[full(cover=[cover()])], drift={"rate": 0.02})
    digest = granary.json("run", name, "-o", "r.h5")["digest"]
    granary.run("prepare", name, "-o", "prepared.h5")
    (granary.folder / "years.csv").unlink()
    with h5py.File(granary.folder / "r.h5") as file:
        stored = file.attrs["study"]
    (granary.folder / "again.toml").write_text(stored if isinstance(stored, str) else stored.decode())
    assert granary.json("run", "again.toml")["digest"] == granary.json("run", "prepared.h5")["digest"] == digest
    page = (granary.folder / "r.html").read_text()
    assert "Whole years are drawn from a table" in page and len(page) < 200_000


def test_allocation_shocks_and_the_optimiser_work_on_a_table(granary):
    simulation = {"paths": 20_000, "pricing_draws": 2**17, "tail_level": 0.9}
    model = full(allocate=True, loading=0.5, initial_surplus=200.0)
    name = tabled(granary, *SAME_YEARS["wide"], model=[model], simulation=simulation)
    north, south = granary.json("run", name)["members"]
    assert north["tvar_contribution"] == pytest.approx(400, rel=0.03) and south["tvar_contribution"] < 10
    shocked = granary.json("run", name, "--set", "shock.probability=1", "--set", "shock.loss_cost=0.5")
    assert by_name(shocked)["pool"]["premium"] == pytest.approx(1.5 * 750)
    assert by_name(shocked)["pool"]["surplus_p05"] == pytest.approx(by_name(shocked)["pool"]["surplus_p95"])
    assert granary.json("optimize", name, "--survival", 0.97)["chosen"]["survival"] > 0.96


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        (OASIS, {}, "as 'years'"),
        (OASIS, {"years": 3}, "years.csv:7"),
        (OASIS, {"years": 5, "samples": 1}, "samples"),
        (OASIS.replace("SampleId,Loss", "SampleType,MeanLoss"), {"years": 5}, "SPLT"),
        ("1,2\n0.1,0.2\n0.1,0\n", {}, "must name the columns"),
        ("year,North,Suoth\n1,0.1,0.2\n2,0.1,0\n", {}, "'Suoth'"),
        ("year,North,South\n1,0.1,0.2\n2,,0\n", {}, "years.csv:3"),
        ("year,North,South\n1,0.1,0.2\n2,-0.1,0\n", {}, "at least 0"),
        ("year,North,South\n1,150,20\n2,400,0\n", {}, '"amounts"'),
        ("year,North,South\n1,0.1,0.2\n2,0.1,0\n", {"years": 1}, "2 different years"),
        ("year,North,South,weight\n1,0.1,0.2,3\n2,0.1,0,1\n", {"years": 9}, "not known"),
    ],
)
def test_bad_tables_are_refused(granary, text, keys, words):
    assert words in granary.rejects("run", tabled(granary, text, keys))


def test_a_table_takes_no_family_and_no_dependence(granary):
    name = tabled(granary, *SAME_YEARS["wide"])
    for key in ("series.family=gamma", "dependence.persistence=0.3"):
        assert "beside [year_losses]" in granary.rejects("run", name, "--set", key)
