"""Managed funds against a plain model, closed forms and reference values."""

import json
import math

import numpy as np
import plain_fund
import plain_model
import pytest
import studies
from conftest import REFERENCE
from studies import RULES, by_name, constant, cover, full, read, series


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_follows_the_plain_model_path_by_path(granary, rule):
    paths, count, interest = 400, 12, 0.04
    bought = [cover("claims", attachment=0.12, width=0.05)]
    model = full(loading=0.05, initial_surplus=300.0, cover=bought, **RULES[rule])
    study = {
        "simulation": {"paths": paths, "sample_paths": paths, "years": count, "seed": 5, "interest": interest},
        "series": studies.mixed_series(3),
        "model": [model, full("passive")],
    }
    found = granary.json("run", studies.write(granary, **study), "-o", "r.h5", "--no-report")["models"][0]
    names = ["sample_surplus", "expected_claims", "treaty_cost", "capital_curve", "premium_rate"]
    sampled, expected, cost, curve, rate = (array[0] for array in read(granary.folder / "r.h5", *names))
    liability = np.array([plain_model.liabilities(study, t).sum() for t in range(count)])
    claims = np.array([plain_model.liabilities(study, t) @ plain_model.loss_costs(study, t) for t in range(count)])
    recovered = np.clip(claims - 0.12 * liability[:, None], 0, 0.05 * liability[:, None])
    years = plain_fund.Years(liability, expected, cost, claims, recovered)
    plain = plain_fund.follow(model, years, interest, 300)

    error = np.abs(sampled - plain["surplus"]) / liability[:, None]
    assert error.max() < 2e-4
    assert error.mean() < 3e-6
    ruined = (plain["surplus"] < 0).any(axis=0)
    assert 0 < ruined.mean() < 1
    assert found["survival"] == pytest.approx(1 - ruined.mean(), abs=1.01 / paths)
    discount = (1 + interest) ** -np.arange(1.0, count + 1)
    first = (plain["surplus"] < 0).argmax(axis=0)
    deficits = -plain["surplus"][first, np.arange(paths)] * discount[first]
    assert found["deficit_mean"] == pytest.approx(deficits[ruined].mean(), rel=0.01)

    rates = plain["premium"] / liability[:, None]
    assert rate == pytest.approx(rates.mean(axis=1), rel=1e-4)
    assert found["premium"] == pytest.approx(plain["premium"][0, 0], rel=1e-6)
    if "experience" in model or "surplus_load" in model:
        assert found["worst_rise_mean"] == pytest.approx(np.diff(rates, axis=0).max(axis=0).clip(0).mean(), rel=1e-3)
    for name, key in [
        ("premium", "name"),
        ("call", "capital_call"),
        ("dividend", "dividend"),
        ("backstop", "backstop"),
    ]:
        value = pytest.approx((discount @ plain[name]).mean(), rel=1e-3) if key in model else None
        assert found.get(name + "_value") == value
        if name in ("call", "backstop") and key in model:
            assert found[name + "_probability"] == pytest.approx(plain[name].any(axis=0).mean(), abs=1.01 / paths)
    first_loss = 300 * (1 + interest) - (plain["surplus"] - plain["call"] + plain["dividend"])[0]
    assert found["tvar"] == pytest.approx(np.sort(first_loss)[-4:].mean(), rel=0.01)

    capitals = np.sort(plain_fund.least_capital(model, years, interest, 1e6))
    for percent in (30, 50, 70, 90, 95):
        wanted = capitals[paths * percent // 100 - 1]
        assert curve[percent - 1] == pytest.approx(wanted if wanted < 1e5 else math.nan, rel=0.01, abs=1, nan_ok=True)


def with_constant_claims(granary, models, years=4, interest=0.0, **simulation):
    """Claims are 100 a year, on a liability of 1,000. Gives the summary, and the surplus by model and year."""
    simulation = {"paths": 256, "years": years, "interest": interest, "cap": 0.1, **simulation}
    name = studies.write(granary, simulation=simulation, series=[constant("A", 0.1, 1000.0)], model=models)
    found = granary.json("run", name, "-o", "r.h5", "--no-report")
    return found["models"], read(granary.folder / "r.h5", "surplus_mean")


T = np.arange(1, 5)
WIDE = {"min": -1, "max": math.inf}
CLOSED_FORMS = {
    "expenses": ({"loading": 0.25, "expense_ratio": 0.1}, 12.5 * T),
    "borrowing": ({"loading": -0.1, "borrowing_rate": 0.2}, -10 * (1.2**T - 1) / 0.2),
    "experience": ({"loading": 0.1, "experience": {"years": 2, "lag": 1}}, 10 * T),
    "load": ({"surplus_load": {"target": 2, "years": 4, **WIDE}}, 200 * (1 - 0.75**T)),
    "held load": ({"surplus_load": {"target": 9, "years": 2, "min": 0, "max": 0.3}}, 30 * T),
    "table": (
        {"surplus_load": {"table": [{"surplus": 0, "load": 0.5}, {"surplus": 1, "load": 0}]}},
        100 * (1 - 0.5**T),
    ),
    "backstop": ({"loading": -0.5, "backstop": {"deductible": 0.01, "share": 0.75, "cost": 0.2}}, -22.5 * T),
    "call": ({"loading": -0.3, "capital_call": {"floor": 0.5, "limit": 0.5}}, np.minimum(20 * T, 50)),
    "dividend": ({"loading": 0.4, "dividend": {"ceiling": 0, "share": 0.5}}, 40 * (1 - 0.5**T)),
}


def test_each_rule_has_its_closed_form_under_constant_claims(granary):
    _, surplus = with_constant_claims(granary, [full(name, **keys) for name, (keys, _) in CLOSED_FORMS.items()])
    for found, (name, (_, expected)) in zip(surplus, CLOSED_FORMS.items(), strict=True):
        assert found == pytest.approx(expected, abs=1e-3), name


def test_experience_learns_of_claims_that_were_not_priced(granary):
    model = full(experience={"years": 2, "lag": 1})
    name = studies.write(
        granary,
        simulation={"paths": 64, "years": 6, "interest": 0},
        series=[series("A", zero_probability=1)],
        shock={"probability": 1, "loss_cost": 0.1, "priced": False},
        model=[model],
    )
    granary.run("run", name, "-o", "r.h5", "--no-report")
    assert read(granary.folder / "r.h5", "premium")[0] == pytest.approx([0, 0, 50, 100, 100, 100], abs=1e-3)


def test_a_surplus_of_exactly_zero_is_not_ruin(granary):
    models = [
        full("called", capital_call={"floor": 0, "limit": math.inf}),
        full("backstopped", backstop={"deductible": 0, "share": 1}),
        full("both ways", capital_call={"floor": 0, "limit": 1000}, dividend={"ceiling": 0, "share": 1}),
    ]
    name = studies.write(
        granary, simulation={"paths": 20_000, "years": 30}, series=studies.mixed_series(5), model=models
    )
    for model in granary.json("run", name)["models"]:
        assert (model["survival"], model["capital"], model["recovery_years"]) == (1, 0, 0), model["name"]
        assert model["surplus_p05"] >= 0
    even = [
        full("even", loading=1 / 9, expense_ratio=0.1),
        full("just called", loading=-0.3, capital_call={"floor": 0, "limit": 0.3}),
        full("short", loading=-0.3, capital_call={"floor": 0, "limit": 0.299}),
    ]
    found, _ = with_constant_claims(granary, even, years=100, interest=0.07)
    assert [model["survival"] for model in found] == [1, 1, 0]


def test_agrees_with_the_reference_values(granary, configs):
    found = by_name(granary.json("run", configs / "managed.toml"))
    for expected in json.loads((REFERENCE / "managed.json").read_text())["models"]:
        model = found[expected["name"]]
        assert model["initial_surplus"] == pytest.approx(expected["initial_surplus"], rel=1e-5)
        for key in ["survival", "surplus_mean", "surplus_p05", "surplus_p95", "deficit_mean"]:
            error = math.sqrt(2) * model[key + "_total_se"]
            assert abs(model[key] - expected[key]) <= 4 * error, (expected["name"], key)


def managed_study(granary, models, **simulation):
    simulation = {"paths": 40_000, "years": 15, "target_survival": 0.9, **simulation}
    return studies.write(granary, simulation=simulation, series=studies.mixed_series(4), model=models)


def test_a_run_at_the_reported_capital_gives_the_target(granary):
    models = [full(name, loading=0.1, **rules) for name, rules in RULES.items()]
    found = granary.json("run", managed_study(granary, models))["models"]
    funded = [{**model, "initial_surplus": first["capital"]} for model, first in zip(models, found, strict=True)]
    for first, again in zip(found, granary.json("run", managed_study(granary, funded))["models"], strict=True):
        assert again["survival"] == pytest.approx(0.9, abs=3e-4), again["name"]
        assert again["capital"] == pytest.approx(first["capital"], rel=1e-5)


def test_under_a_dividend_no_capital_may_be_enough(granary):
    dividend = {"ceiling": 1, "share": 1}
    models = [full(dividend=dividend), full("rich", dividend=dividend, initial_surplus=1e5)]
    found = granary.json("run", managed_study(granary, models), "-o", "r.h5")
    poor, rich = found["models"]
    assert poor["capital"] is None
    assert poor["survival_limit"] == pytest.approx(rich["survival"], abs=1e-4)
    assert "no capital gives a survival of 90.0%" in found["warnings"][0]
    assert "No initial surplus takes" in (granary.folder / "r.html").read_text()


def test_a_load_too_steep_for_an_exact_capital_is_said_and_errs_on_the_safe_side(granary):
    model = full(surplus_load={"table": [{"surplus": 1, "load": 0.8}, {"surplus": 1.1, "load": 0}]})
    found = granary.json("run", managed_study(granary, [model]))
    assert "falls so steeply" in found["warnings"][0]
    funded = {**model, "initial_surplus": found["models"][0]["capital"]}
    assert granary.json("run", managed_study(granary, [funded]))["models"][0]["survival"] > 0.9 - 3e-4


def test_total_errors_match_the_spread_over_seeds(granary):
    bought = [cover(attachment=0.08, brokerage=0.1)]
    rules = {"surplus_load": {"target": 2, "years": 20, "min": -0.05, "max": 0.05}}
    test = {"paths": 4000, "horizon": 40}
    name = managed_study(
        granary, [full(loading=0.05, cover=bought, **rules)], paths=8192, pricing_draws=512, recovery_test=test
    )
    runs = [granary.json("run", name, "--seed", seed)["models"][0] for seed in range(40)]
    for key in ("capital", "recovery_years"):
        spread = np.std([run[key] for run in runs], ddof=1)
        assert np.mean([run[key + "_total_se"] for run in runs]) == pytest.approx(spread, rel=0.35), key
        assert np.mean([run[key + "_se"] for run in runs]) < 0.6 * spread


def test_the_recovery_test_by_hand(granary):
    """A gains 8 a year. B costs 148 in the first year and then ends, which leaves -100 after six years."""
    simulation = {"paths": 256, "years": 6, "interest": 0, "cap": 0.1}
    name = studies.write(
        granary,
        simulation=simulation,
        series=[
            constant("A", 0.1, 1000.0, premium_rate=0.108),
            constant("B", 0.1, 1480.0, liability_growth=-1, premium_rate=0),
        ],
        model=[
            full("recovers", premium="actual", expense_ratio=0, borrowing_rate=0),
            full("slow", premium="actual", loading=-5 / 108),
            full("sinks", premium="actual", borrowing_rate=0.2),
            full("solvent", premium="actual", initial_surplus=100),
        ],
    )
    found = by_name(granary.json("run", name))
    assert found["recovers"]["recovery_start"] == pytest.approx(-100, abs=1e-3)
    keys = ["recovery_years", "recovery_within", "recovery_never", "recovery_passed"]
    assert {name: [model[key] for key in keys] for name, model in found.items()} == {
        "recovers": [13, 1, 0, 1],
        "slow": [44, 0, 0, 0],
        "sinks": [100, 0, 1, 0],
        "solvent": [0, 1, 0, 1],
    }
    strict = granary.json("run", name, "--set", "simulation.recovery_test.mean_years=12")
    assert by_name(strict)["recovers"]["recovery_passed"] == 0


def test_the_recovery_test_agrees_with_the_plain_model(granary):
    model = full(loading=0.05, experience={"years": 10, "lag": 1}, surplus_load=RULES["load"]["surplus_load"])
    one = [series("A", shape=1.5, liability_growth=0.02)]
    name = studies.write(granary, simulation={"paths": 100_000, "years": 8}, series=one, model=[model])
    found = granary.json("run", name)["models"][0]
    liability = 1000 * (1 + 0.02 * np.arange(6, 106))
    claims = liability[:, None] * np.random.default_rng(1).gamma(1.5, 0.05, (100, 20_000))
    years = plain_fund.Years(liability, 0.075 * liability, 0 * liability, claims, 0 * claims)
    solvent = plain_fund.follow(model, years, 0.03, found["recovery_start"])["surplus"] >= 0
    taken = np.where(solvent.any(axis=0), solvent.argmax(axis=0) + 1, 100)
    assert taken.mean() > 2
    assert found["recovery_years"] == pytest.approx(taken.mean(), abs=6 * taken.std() / math.sqrt(20_000))
    assert found["recovery_within"] == pytest.approx((taken <= 25).mean(), abs=0.005)


def test_a_stress_gives_each_scenario_a_verdict(granary, configs):
    study = [configs / "provincial.toml", "--paths", 20_000]
    scenarios = ["--scenario", "worse:simulation.severity_multiplier=1.5", "--hold-premiums"]
    found = granary.json("stress", *study, *scenarios, "-o", "s.h5")
    base, worse = (by_name(scenario) for scenario in found["scenarios"])
    run = by_name(granary.json("run", *study))["managed rate"]
    for key in ("recovery_years", "capital", "backstop_value"):
        assert base["managed rate"][key] == run[key]
    assert [cell["managed rate"]["recovery_passed"] for cell in (base, worse)] == [1, 1]
    assert worse["one rate"]["recovery_passed"] == 0
    assert "not been verified" in (granary.folder / "s.html").read_text()


def test_a_scenario_may_add_rules_to_a_passive_model(granary):
    name = managed_study(granary, [full()], paths=2000)
    assert "call_value" not in granary.json("run", name)["models"][0]
    scenario = "calls:model.capital_call={floor=0, limit=1}"
    base, calls = (cell["models"][0] for cell in granary.json("stress", name, "--scenario", scenario)["scenarios"])
    assert base["call_value"] is None
    assert calls["call_value"] > 0
    assert calls["survival_change"] > 0


def test_optimize_designs_cover_for_the_fund_with_its_rules(granary):
    name = managed_study(
        granary, [full(loading=0.1, initial_surplus=300.0, **RULES["everything"])], paths=4000, years=5
    )
    plain = granary.json("run", name)["models"][0]["survival"]
    target = (1 + plain) / 2
    chosen = granary.json(
        "optimize", name, "--survival", target, "--steps", 4, "--placed", 1, "--write-study", "c.toml"
    )["chosen"]
    assert chosen["placed_share"] > 0
    again = granary.json("run", "c.toml")["models"][0]
    assert (again["survival"], again["capital"]) == (chosen["survival"], chosen["capital"])
    assert again["call_value"] > 0


def test_the_least_loading_is_the_least(granary):
    stop_loss = [{"type": "stop_loss", "attachment": 1.2, "width": 0.5, "brokerage": 0.2}]
    models = [
        full("passive", initial_surplus=300.0),
        full("managed", initial_surplus=300.0, **RULES["everything"]),
        full("on premium", initial_surplus=300.0, treaty=stop_loss),
    ]
    found = granary.json("loading", managed_study(granary, models, paths=100_000, years=5), "-o", "l.h5")["models"]
    for step, meets in [(0, True), (-1e-4, False)]:
        loaded = [{**model, "loading": least["loading"] + step} for model, least in zip(models, found, strict=True)]
        for again in granary.json("run", managed_study(granary, loaded, paths=100_000, years=5))["models"]:
            assert (again["survival"] >= 0.9) == meets, again["name"]
    assert found[2]["loading_total_se"] > found[2]["loading_se"] > 0
    assert "takes a loading of" in (granary.folder / "l.html").read_text()


def test_the_least_loading_has_its_closed_form_and_may_not_exist(granary):
    models = [full(expense_ratio=0.2, initial_surplus=80.0), full("hopeless", expense_ratio=1)]
    simulation = {"paths": 256, "years": 4, "interest": 0, "cap": 0.1}
    name = studies.write(granary, simulation=simulation, series=[constant("A", 0.1, 1000.0)], model=models)
    found = granary.json("loading", name)
    assert [model["loading"] for model in found["models"]] == [0, None]
    assert "no loading up to 1000%" in found["warnings"][0]
    assert "no model 'x'" in granary.rejects("loading", name, "--model", "x")


def test_members_stand_alone_under_the_pools_rules(granary):
    rules = {"initial_surplus_multiple": 1, **RULES["call"]}
    models = [full(allocate=True, **rules), full("passive", regions=["R0"], initial_surplus_multiple=1)]
    found = granary.json("run", managed_study(granary, models, paths=2000))
    assert found["members"][0]["survival_alone"] > by_name(found)["passive"]["survival"] + 0.05


@pytest.mark.parametrize(("loss_ratio", "result"), [(0.7, 0.2), (0.95, 0.05), (1.5, -0.1)])
def test_indias_plan_by_hand(granary, configs, loss_ratio, result):
    keys = [f"simulation.cap={0.13 * loss_ratio}", "series.scale=1e6", "simulation.years=1", "model.expense_ratio=0"]
    words = [word for key in keys for word in ("--set", key)]
    model = granary.json("run", configs / "india.toml", "--paths", 256, *words)["models"][0]
    assert (model["surplus_mean"] - 1.06 * model["initial_surplus"]) / model["premium"] == pytest.approx(
        result, abs=1e-5
    )


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"dividend": {"ceiling": 1, "share": 50}}, "share"),
        ({"capital_call": {"floor": 2, "limit": 1}, "dividend": {"ceiling": 1, "share": 1}}, "call's floor"),
        ({"surplus_load": {"target": 2, "years": 5, "min": 0.2, "max": 0.1}}, "at least 0.2"),
        ({"surplus_load": {"table": [{"surplus": 1, "load": 0}, {"surplus": 1, "load": 0.1}]}}, "above 1"),
        ({"surplus_load": {"table": [], "target": 2}}, "either 'table'"),
        ({"experience": {"year": 5}}, "years"),
        ({"expense_ratio": 0.6, "backstop": {"deductible": 0, "share": 1, "cost": 0.5}}, "whole premium"),
    ],
)
def test_faulty_rules_are_refused_with_their_place(granary, keys, message):
    refusal = granary.rejects("run", studies.write(granary, series=[series("A")], model=[full(**keys)]))
    assert "study.toml:" in refusal
    assert message in refusal


def test_assess_shows_its_choice_under_rules_beside_the_passive_one(granary, synthetic_history):
    assess = [
        "assess",
        "--history",
        synthetic_history,
        "--resamples",
        0,
        "--no-backtest",
        "--no-tornado",
        "--paths",
        8000,
    ]
    plain = granary.json(*assess, "--set", "simulation.pricing_draws=65536", "-o", "plain.h5")
    assert plain["managed"]["passive"]["survival"] == pytest.approx(0.95, abs=0.003)
    assert "years = 15" in plain["managed"]["rules"]
    assert "If the fund is managed" in (granary.folder / "plain.html").read_text()

    rules = ["surplus_load={target=3, years=5, min=0, max=0.5}", "capital_call={floor=0, limit=0.5}"]
    words = [word for rule in rules for word in ("--set", "model." + rule)]
    found = granary.json(*assess, "--set", "simulation.pricing_draws=65536", *words)
    assert found["designs"] == plain["designs"]
    rerun = by_name(granary.json("run", "plain.study.toml", *words))[found["managed"]["fund"]]
    for key in ("survival", "capital", "call_value"):
        assert found["managed"]["managed"][key] == rerun[key]
    assert rerun["survival"] > 0.96
