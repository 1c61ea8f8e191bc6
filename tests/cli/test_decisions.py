"""Capital, treaties, members' shares, doubt about the fit, and the optimiser."""

import csv
import itertools
import math
import tomllib

import numpy as np
import pytest
import studies
from scipy import stats
from studies import by_name, constant, cover, full, series


def test_rerunning_at_the_reported_capital_gives_the_target_survival(granary):
    simulation = {"paths": 200_000, "years": 20, "target_survival": 0.9}
    name = studies.write(
        granary, simulation=simulation, series=studies.mixed_series(5), model=studies.every_kind_of_model()
    )
    models = granary.json("run", name)["models"]
    capital = [f"--set=model.{model['name']}.initial_surplus={model['capital']}" for model in models]
    assert all(model["capital_low"] < model["capital"] < model["capital_high"] for model in models)
    for model in granary.json("run", name, *capital)["models"]:
        assert model["survival"] == pytest.approx(0.9, abs=1e-4)


def test_capital_var_and_tvar_match_a_gammas(granary):
    law = stats.gamma(2.5, scale=50)
    simulation = {"paths": 1_000_000, "years": 1, "interest": 0.05, "cap": math.inf}
    model = granary.json("run", studies.write(granary, simulation=simulation, series=[series("A")], model=[full()]))[
        "models"
    ][0]
    tail = law.mean() * stats.gamma.sf(law.ppf(0.99), 3.5, scale=50) / 0.01
    for key, expected in {
        "capital": (law.ppf(0.95) - 125) / 1.05,
        "var": law.ppf(0.99) - 125,
        "tvar": tail - 125,
    }.items():
        assert abs(model[key] - expected) < 4 * model[key + "_se"] < 0.02 * expected


def one_known_year(granary, loss_cost, liability, premium_rate, treaties, **keys):
    """The pool's result, and each treaty's recovery, in a year whose loss is certain."""
    model = full(premium="actual", treaty=treaties)
    one = [constant(keys.pop("region", "A"), loss_cost, liability, premium_rate=premium_rate, **keys)]
    found = granary.json(
        "run", studies.write(granary, simulation={"years": 1, "cap": loss_cost, "paths": 10}, series=one, model=[model])
    )
    return found["models"][0]["surplus_mean"], found["treaties"]


def test_a_tower_sees_one_subject_and_a_sequence_does_not(granary):
    def layers(second_order):
        terms = [(0.2, 0.3, 1), (0.5, 0.5, second_order)]
        return [{"type": "layer", "subject": "claims", "attachment": a, "width": w, "order": o} for a, w, o in terms]

    for order, expected in [(1, [30, 50]), (2, [30, 20])]:
        result, treaties = one_known_year(granary, 1.0, 100, 1.0, layers(order))
        assert [treaty["expected_recovery"] for treaty in treaties] == pytest.approx(expected)
        assert result == pytest.approx(0, abs=1e-4)  # The simulated recoveries repay their price.
    assert [treaty["exhaustion_probability"] for treaty in treaties] == [1, 0]


def test_a_stop_loss_is_set_on_the_loss_ratio(granary):
    result, treaties = one_known_year(
        granary, 0.13, 1000, 0.1, [{"type": "stop_loss", "attachment": 1.1, "width": 0.4, "brokerage": 0.5}]
    )
    assert (treaties[0]["expected_recovery"], treaties[0]["cost"]) == pytest.approx((20, 30))
    assert result == pytest.approx(100 - 130 + 20 - 30)


def test_a_quota_share_cedes_premium_and_claims(granary):
    result, _ = one_known_year(granary, 0.13, 1000, 0.1, [{"type": "quota_share", "share": 0.4, "commission": 0.25}])
    assert result == pytest.approx(0.6 * (100 - 130) + 0.25 * 40)


def test_several_treaties_must_state_their_order_and_nest(granary):
    def rejected(*treaties):
        return granary.rejects(
            "run", studies.write(granary, series=[series("A"), series("B")], model=[full(treaty=treaties)])
        )

    quota = {"type": "quota_share", "share": 0.2}
    assert "'order'" in rejected(quota, quota)
    assert "only part" in rejected({**quota, "order": 1}, {**quota, "order": 2, "regions": ["A"]})
    assert "'commission'" in rejected({**quota, "comission": 0.1})


@pytest.fixture
def agreement(configs):
    return {
        treaty["name"]: treaty for treaty in tomllib.loads((configs / "sra.toml").read_text())["model"][0]["treaty"]
    }


def terms(treaty, **changes):
    return {**{key: value for key, value in treaty.items() if key not in ("regions", "group")}, **changes}


@pytest.mark.parametrize(("loss_ratio", "expected"), [(0.7, 736_312.50), (1.8, -1_570_800)])
def test_the_standard_reinsurance_agreement_by_hand(granary, agreement, loss_ratio, expected):
    treaties = [
        terms(agreement["Commercial cession"], share=0.65),
        terms(agreement["Commercial, group 1"]),
        terms(agreement["Net book"]),
    ]
    result, _ = one_known_year(granary, loss_ratio / 10, 1e8, 0.1, treaties)
    assert result == pytest.approx(expected, abs=2)  # Claims of 18 million are summed in floats.


def test_the_agreements_config_runs_and_shows_each_treaty(granary, configs):
    found = granary.json("run", configs / "sra.toml", "--paths", 2000, "--set", "simulation.pricing_draws=4096")
    shared_with_government, alone = found["models"]
    assert "Commercial, group 1 IA" in [treaty["name"] for treaty in found["treaties"]]
    assert shared_with_government["tvar"] < alone["tvar"] / 2


@pytest.mark.parametrize(
    ("fund", "group_one", "name", "median"),
    [
        ("OC", True, "Commercial, group 1", 0.0004),
        ("OC", False, "Commercial, other states", 0.017),
        ("OA", None, "Assigned Risk", 0.008),
    ],
)
def test_the_agreement_against_rmas_reported_results(granary, shared, agreement, fund, group_one, name, median):
    states = {"IL", "IN", "IA", "MN", "NE"}
    with shared("data/crop/rma_sra_state_fund_1998_2024.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if int(row["reinsurance_year"]) >= 2011 and row["fund_abb"] == fund]
    rows = [row for row in rows if float(row["gross_premium"]) > 1e6 and group_one in (None, row["state"] in states)]
    # Each row is a region whose claims are its loss ratio, on a premium of 1.
    ratios = [max(float(row["gross_indemnity"]) / float(row["gross_premium"]), 1e-9) for row in rows]
    regions = [constant(str(i), 1.0, ratio, premium_rate=1 / ratio) for i, ratio in enumerate(ratios)]
    treaties = [terms(agreement[name]), terms(agreement["Net book"])]
    models = [full(str(i), regions=[str(i)], premium="actual", treaty=treaties) for i in range(len(rows))]
    found = granary.json(
        "run", studies.write(granary, simulation={"years": 1, "paths": 1}, series=regions, model=models)
    )
    reported = [float(row["net_gain_loss"]) / float(row["retained_premium"]) for row in rows]
    errors = np.abs(np.array([model["surplus_mean"] for model in found["models"]]) / 0.935 - reported)
    assert len(rows) > 50
    assert np.median(errors) < median


def test_members_shares_add_up_and_match_independent_gammas(granary):
    shapes = np.array([1.0, 2.0, 5.0])
    name = studies.write(
        granary,
        simulation={"paths": 20_000, "pricing_draws": 2**21, "cap": math.inf, "variance_load": 0.5},
        series=[series(region, shape=float(shape)) for region, shape in zip("ABC", shapes, strict=True)],
        model=[full(initial_surplus_multiple=1, allocate=True)],
    )
    found = granary.json("run", name)
    members, models, total = found["members"], by_name(found), stats.gamma(8, scale=50)
    tvar = 400 * stats.gamma.sf(total.ppf(0.99), 9, scale=50) / 0.01
    for member, share in zip(members, shapes / 8, strict=True):
        assert abs(member["tvar_contribution"] - share * tvar) < 4 * member["tvar_contribution_se"]
        assert abs(member["load"] - share * 0.5 * total.std()) < 4 * member["load_se"]
        assert member["survival_alone"] == models[f"pool: {member['region']}"]["survival"] < member["survival_pooled"]
    wholes = {
        "tvar_contribution": members[0]["pool_tvar"],
        "load": members[0]["pool_load"],
        "capital_pooled": models["pool"]["capital"],
    }
    for key, whole in wholes.items():
        assert sum(member[key] for member in members) == pytest.approx(whole, rel=1e-5)


def test_shares_add_up_under_dependence_and_across_a_point_mass(granary):
    layered = {"name": "re", "pool": "reinsurance", "layer": {"width": 0.02, "attachment": 0.05}, "allocate": True}
    dependence = {"copula": "t", "df": 3, "spearman": 0.6}
    name = studies.write(
        granary,
        simulation={"pricing_draws": 2**17},
        series=studies.mixed_series(6),
        dependence=dependence,
        model=[layered],
    )
    members = granary.json("run", name)["members"]
    assert members[0]["pool_tvar"] == pytest.approx(
        0.02 * sum(s["liability"] for s in studies.mixed_series(6)), rel=2e-3
    )
    assert sum(member["tvar_contribution"] for member in members) == pytest.approx(members[0]["pool_tvar"], rel=1e-5)
    assert sum(member["load"] for member in members) == pytest.approx(members[0]["pool_load"], rel=1e-5)


def test_doubt_about_the_fit_outweighs_the_monte_carlo_error(granary, gpu, synthetic_history):
    run = ["run", "--history", synthetic_history, "--method", "cv", "--set", "simulation.pricing_draws=2048"]
    found = granary.json(*run, "--paths", 20_000, "--resamples", 20, "--resample-paths", 1000)
    pool = next(row for row in found["doubt"] if row["model"] == "1")
    assert pool["survival_low"] < pool["survival"] < pool["survival_high"]
    assert pool["survival_high"] - pool["survival_low"] > 30 * pool["survival_se"]
    small = [*run, "--paths", 64, "--set", "simulation.years=2", "--resamples", 2, "--resample-paths", 64]
    assert (
        gpu.json(*small, "--device", "cuda")["doubt_digest"] == granary.json(*small, "--device", "cpu")["doubt_digest"]
    )


def design_study(granary, designs=None, paths=4000):
    covers = {str(d): [cover("claims", attachment=d[0], width=d[1], share=d[2], brokerage=0.2)] for d in designs or []}
    models = [full(name, loading=0.1, initial_surplus=150, cover=each) for name, each in covers.items()]
    models = models or [full(loading=0.1, initial_surplus=150, cover=[cover("claims", brokerage=0.2)])]
    return studies.write(
        granary,
        simulation={"paths": paths, "years": 10, "pricing_draws": 2**15},
        series=studies.mixed_series(3),
        model=models,
    )


def cheapest_by_grid_search(granary, grid, survival, deficit=math.inf):
    designs = list(itertools.product(*grid))
    found = granary.json("run", design_study(granary, designs))
    costs = [treaty["cost"] - treaty["expected_recovery"] for treaty in found["treaties"]]
    meets = [model["survival"] >= survival and (model["deficit_mean"] or 0) <= deficit for model in found["models"]]
    return min((cost, design) for cost, design, met in zip(costs, designs, meets, strict=True) if met)


@pytest.mark.parametrize("deficit", [1e9, 60])
def test_the_optimiser_matches_a_grid_search(granary, deficit):
    grid = [[0.06, 0.08, 0.1, 0.12, 0.15], [0.05, 0.1, 0.2, 0.4], [0.5, 0.75, 1.0]]
    cost, design = cheapest_by_grid_search(granary, grid, 0.8, deficit)
    lists = [
        f"--{name}={','.join(map(str, values))}"
        for name, values in zip(["attachment", "width", "placed"], grid, strict=True)
    ]
    chosen = granary.json(
        "optimize", design_study(granary), *lists, "--survival", 0.8, "--deficit", deficit, "--write-study", "best.toml"
    )["chosen"]
    assert (chosen["attachment"], chosen["width"], chosen["placed_share"]) == design
    assert chosen["cost"] == pytest.approx(cost, rel=0.05)
    assert chosen["survival"] != chosen["search_survival"]
    assert granary.json("run", "best.toml")["models"][0]["survival"] == chosen["survival"]


def test_refining_ranges_does_as_well_as_a_fine_grid(granary):
    grid = [np.linspace(0.04, 0.2, 17).tolist(), np.linspace(0.05, 0.45, 9).tolist(), np.linspace(0.2, 1, 5).tolist()]
    cost, _ = cheapest_by_grid_search(granary, grid, 0.8)
    ranges = ["--attachment", "0.04:0.2", "--width", "0.05:0.45", "--steps", 5]
    found = granary.json("optimize", design_study(granary), *ranges, "--survival", 0.8)
    assert min(design["cost"] for design in found["frontier"] if design["feasible"]) <= cost * (1 + 1e-6)
    assert found["designs"] < 17 * 9 * 5 / 2


def test_the_frontier_rises_and_an_unreachable_target_is_said(granary, gpu):
    run = [
        "optimize",
        design_study(granary, paths=200),
        "--frontier",
        "--attachment",
        "0.1,0.2",
        "--width",
        0.1,
        "--placed",
        "0.5,1",
    ]
    found = granary.json(*run, "--survival", 0.9999, "--device", "cpu")
    assert found["chosen"] is None
    assert "no design meets" in found["warnings"][-1]
    assert found["frontier"][0]["placed_share"] == 0
    assert np.all(np.diff([[design["cost"], design["survival"]] for design in found["frontier"]], axis=0) > 0)
    assert gpu.json(*run, "--survival", 0.9999, "--device", "cuda")["digest"] == found["digest"]


def test_the_retained_share_is_searched_on_a_history(granary, synthetic_history):
    small = ["--method", "cv", "--paths", 500, "--set", "simulation.pricing_draws=4096", "--steps", 2, "--frontier"]
    granary.run("optimize", "--history", synthetic_history, "--retained", "0.4,0.7", *small, "-o", "o.h5")
    assert set(studies.read(granary.folder / "o.h5", "retained_share")) == {0.4, 0.7}
