"""Studies on which a plain calculation misleads: rounding, thin tails, impossible terms, and a search too narrow."""

import math
from pathlib import Path

import numpy as np
import pytest
import studies
from scipy import integrate, stats
from studies import by_name, cover, full, series

HARD = Path(__file__).parent / "hard_studies"


def test_rounding_is_not_ruin(granary):
    for model in granary.json("run", HARD / "riskless.toml")["models"]:
        assert (model["survival"], model["capital"], model["deficit_mean"]) == (1, 0, None)


def riskless_models(random):
    """Terms under which no year can end with a loss."""
    share = float(random.uniform(0.05, 0.95))
    cut = float(random.uniform(0.02, 0.3))
    gains = [{"up_to": 1, "keep": share}, {"up_to": math.inf, "keep": 0}]
    whole = {"attachment": 0, "width": math.inf, "brokerage": 0}

    def quota(part, order=1, **keys):
        return {"type": "quota_share", "share": part, "order": order, **keys}

    terms = {
        "ceded": {"treaty": [quota(1)]},
        "ceded with a loading": {"treaty": [quota(1)], "loading": share},
        "ceded to two": {"treaty": [quota(share), quota(1 - share)]},
        "ceded in turn": {"treaty": [quota(share), quota(1, order=2)]},
        "ceded by region": {"treaty": [quota(1, per_region=True)]},
        "gains": {"treaty": [{"type": "banded", "bands": gains}]},
        "gains by region": {"treaty": [{"type": "banded", "bands": gains, "per_region": True}]},
        "gains after a quota": {"treaty": [quota(share), {"type": "banded", "bands": gains, "order": 2}]},
        "covered": {"cover": [cover("claims", **whole)]},
        "covered by region": {"cover": [cover("claims", **whole, per_region=True)]},
        "tower": {"cover": [cover(**{**whole, "width": cut}), cover(**{**whole, "attachment": cut})]},
        "layer ceded": {"pool": "reinsurance", "layer": {"attachment": cut, "width": 0.2}, "treaty": [quota(1)]},
    }
    return [{**full(name), **keys} for name, keys in terms.items()]


@pytest.mark.parametrize("seed", range(12))
def test_a_pool_that_cannot_lose_money_is_never_ruined(granary, seed):
    random = np.random.default_rng(seed)
    unit = 10 ** random.uniform(-3, 9)
    book = [
        {**each, "liability": float(each["liability"] * unit * random.uniform(0.1, 10))}
        for each in studies.mixed_series(int(random.choice([1, 2, 7, 40])))
    ]
    simulation = {"seed": seed, "paths": 2000, "years": int(random.choice([1, 5, 30]))}
    simulation["interest"] = float(random.choice([0, 0.03, 0.2, -0.02]))
    more = {"dependence": {"copula": "t", "df": 3, "spearman": 0.5}} if seed % 2 else {}
    if seed % 3 == 0:
        more["shock"] = {"probability": 0.05, "loss_cost": 0.6}
    name = studies.write(granary, simulation=simulation, series=book, model=riskless_models(random), **more)
    models = granary.json("run", name)["models"]
    assert {model["name"]: model["survival"] for model in models if model["survival"] < 1} == {}


def test_a_pool_that_can_lose_a_little_is_still_ruined(granary):
    model = full(treaty=[{"type": "quota_share", "share": 0.999}])
    name = studies.write(granary, simulation={"years": 1, "paths": 20_000}, series=[series("A")], model=[model])
    (found,) = granary.json("run", name)["models"]
    assert found["survival"] == pytest.approx(stats.gamma(2.5).cdf(2.5), abs=4 * found["survival_se"])


def test_one_design_twice_has_no_leader(granary):
    """The two differ by the error of a price alone, so a lead may be announced about one time in twenty."""
    told = 0
    for seed in range(12):
        sizes = ["--paths", 100_000, "--set", "simulation.pricing_draws=65536"]
        granary.run("run", HARD / "false-lead.toml", "--seed", seed, *sizes, "-o", "r.h5")
        told += "beyond the simulation" in (granary.folder / "r.html").read_text()
    assert told <= 2


def test_two_seeds_agree_within_their_total_errors(granary):
    for seed in (1, 2):
        sizes = ["--paths", 200_000, "--set", "simulation.pricing_draws=16384"]
        granary.run("run", HARD / "pricing-error.toml", "--seed", seed, *sizes, "-o", f"{seed}.h5", "--no-report")
    assert granary.json("compare", "1.h5", "2.h5")["verdict"] == "within sampling error"


def test_a_tail_beyond_the_sample_is_absent_and_one_within_it_is_right(granary):
    found = granary.json("run", HARD / "thin-tail.toml")
    assert [found["models"][0][name] for name in ("var", "tvar", "tvar_se", "tvar_total_se")] == [None] * 4
    assert "tail_level = 0.9999" in found["warnings"][0]

    law = stats.fisk(3, scale=0.05)
    edge = min(law.isf(1e-4), 1)
    exact = 3.7e6 * (edge + integrate.quad(law.sf, edge, 1)[0] / 1e-4 - 1.1 * integrate.quad(law.sf, 0, 1)[0])
    (model,) = granary.json("run", HARD / "thin-tail.toml", "--paths", 4e6, "--set", "simulation.years=1")["models"]
    assert exact == pytest.approx(3.45e6, rel=0.002)
    assert model["tvar"] == pytest.approx(exact, abs=4 * model["tvar_se"] + 1e-3 * exact)


def test_capital_under_negative_interest_is_right_or_refused(granary):
    study = [HARD / "negative-interest.toml", "--paths", 20_000]
    assert "simulation.interest" in granary.rejects("run", *study)
    accepted = 0
    for years in (100, 400, 600, 700, 750, 800, 900):
        shorter = [*study, "--set", f"simulation.years={years}"]
        if granary.run("run", *shorter, "--paths", 1, status=None).returncode == 2:
            continue
        capital = granary.json("run", *shorter)["models"][0]["capital"]
        funded = granary.json("run", *shorter, "--set", f"model.initial_surplus={capital}")
        assert funded["models"][0]["survival"] == pytest.approx(0.95, abs=0.002), years
        accepted += 1
    assert accepted >= 2


def test_shares_over_the_whole_are_refused_and_overlaps_are_warned_of(granary):
    assert "140%" in granary.rejects("run", HARD / "over-ceded.toml")

    def warnings(*attachments):
        model = full(cover=[cover(attachment=each, width=0.1) for each in attachments])
        return granary.json("run", studies.write(granary, series=[series("A")], model=[model]))["warnings"]

    assert "overlap" in warnings(0.1, 0.15)[0]
    assert warnings(0.1, 0.2) == []


def test_the_search_reaches_a_loss_rarer_than_its_first_range(granary):
    search = ["--survival", 0.995, "--steps", 5, "--write-study", "chosen.toml"]
    found = granary.json("optimize", HARD / "rare-shock.toml", *search)
    assert found["chosen"]["cost"] <= 71
    (model,) = by_name(granary.json("run", "chosen.toml", "--seed", 99)).values()
    assert model["survival"] > 0.995 - 4 * model["survival_total_se"]


def test_other_commands_warn_of_a_tail_beyond_their_sample(granary, configs):
    for study in (["ruin.toml", "--sampling", "plain"], ["ruin-poisson.toml"]):
        found = granary.json("ruin", configs / study[0], *study[1:], "--paths", 1000, "--capital", 500)
        assert "0 means only under about 0.003" in " ".join(found["warnings"])
    for command, warning in (("events", "fewer than 10 of the 200 seasons"), ("price", "periods over 20 years")):
        found = granary.json("weather", command, configs / "weather.toml", "--paths", 200)
        assert warning in " ".join(found["warnings"])


def test_a_surplus_that_only_passes_near_zero_gets_no_allowance_for_rounding(granary, configs):
    """Within this layer the surplus is 440,295 after eight years, from 872 million. The digest is release 1.0.0's."""
    design = ["--attachment", 0.0855, "--width", 0.26, "--placed", 1, "--frontier", "--paths", 5000]
    found = granary.json("optimize", configs / "canada.toml", "--model", 2, "--survival", 0.4, *design)
    assert found["digest"] == "2b68f701bb98c1b27535f2afe46000ec"
