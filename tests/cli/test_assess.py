"""granary assess, and the checks of run --history, against models that are known and against the real histories."""

import runpy

import h5py
import numpy as np
import pytest
from conftest import BUILD, ROOT, Program
from scipy import stats
from studies import read

QUICK = ["--paths", 4000, "--set", "simulation.pricing_draws=32768"]
BARE = ["--resamples", 0, "--no-backtest", "--no-tornado"]
LIABILITIES = np.array([100.0, 200.0, 150.0, 50.0]) * 1e6
KNOWN_MODEL = runpy.run_path(str(ROOT / "tools/gamma_history.py"))
loss_costs, write_history = KNOWN_MODEL["loss_costs"], KNOWN_MODEL["write_history"]


def capital(net_claims):
    """From paths by years, at fair premiums and 3% interest."""
    discounted = (net_claims - net_claims.mean()) / 1.03 ** np.arange(1, net_claims.shape[1] + 1)
    return np.quantile(discounted.cumsum(axis=1).max(axis=1), 0.95)


def designs(summary):
    return {design["name"]: design for design in summary["designs"]}


@pytest.fixture(scope="module")
def assessed(tmp_path_factory, synthetic_history):
    program = Program([BUILD / "granary"], tmp_path_factory.mktemp("assessed"))
    flags = [*QUICK, "--resamples", 8, "--capital", 1e9]
    program.summary = program.json("assess", "--history", synthetic_history, *flags, "-o", "pool.h5")
    return program


def test_a_long_history_gives_the_true_capitals(granary, tmp_path):
    rng = np.random.default_rng(1)
    history = write_history(tmp_path / "long.csv", loss_costs(rng, (900,), 4, 0.4), LIABILITIES)
    summary = granary.json("assess", "--history", history, *BARE, "--paths", 40000)
    found = designs(summary)
    claims = loss_costs(rng, (40000, 30), 4, 0.4) * LIABILITIES
    pooled = claims.sum(axis=2)
    cover = found["pool with cover"]
    recovery = np.clip(pooled - cover["attachment_amount"], 0, cover["limit"])
    # 900 years fix a deviation to about 3.5%.
    assert found["alone"]["capital"] == pytest.approx(sum(capital(claims[..., r]) for r in range(4)), rel=0.07)
    assert found["pool"]["capital"] == pytest.approx(capital(pooled), rel=0.08)
    assert cover["capital"] == pytest.approx(capital(pooled - recovery), rel=0.08)
    assert found["pool"]["capital_from_past_years"] == pytest.approx(capital(pooled), rel=0.08)
    assert summary["check"]["verdict"] == "supported" and summary["recommended"].startswith("pool")


def test_neighbouring_attachments_have_their_true_capitals(granary, tmp_path):
    rng = np.random.default_rng(1)
    history = write_history(tmp_path / "long.csv", loss_costs(rng, (900,), 4, 0.4), LIABILITIES)
    summary = granary.json("assess", "--history", history, *BARE, "--paths", 20000, "-o", "a.h5")
    best = designs(summary)["pool with cover"]
    pooled = (loss_costs(rng, (40000, 30), 4, 0.4) * LIABILITIES).sum(axis=2)
    top = best["attachment_amount"] + best["limit"]
    assert summary["recommended"] == best["name"] and len(summary["retentions"]) >= 3
    for tried in summary["retentions"]:
        start = np.quantile(pooled, 1 - 1 / tried["attachment_period"])
        true_capital = capital(pooled - np.clip(pooled - start, 0, top - start))
        assert tried["capital"] == pytest.approx(true_capital, abs=0.15 * best["capital"])
        assert tried["yearly_cost"] >= best["yearly_cost"]
        assert (tried["capital"] == best["capital"]) == (tried["attachment_period"] == best["attachment_period"])
    assert "More cover, or more capital" in (tmp_path / "a.html").read_text()


def test_the_check_rejects_independence_and_keeps_the_true_model(granary, tmp_path):
    rng = np.random.default_rng(2)
    tiny = ["--paths", 64, "--set", "simulation.years=1", "--set", "simulation.pricing_draws=8192", "--holdout", 0]
    verdicts = []
    for _ in range(20):
        history = write_history(tmp_path / "ten.csv", loss_costs(rng, (35,), 10, 0.4), [1e8] * 10)
        summary = granary.json("run", "--history", history, *tiny, "--write-study", "s.toml")
        verdicts.append({check["case"]: check["verdict"] == "rejected" for check in summary["checks"]})
    assert sum(verdict["whole"] for verdict in verdicts) >= 18
    assert not any(verdict["correlated"] for verdict in verdicts)


def test_the_check_agrees_with_numpy(granary, tmp_path):
    costs = loss_costs(np.random.default_rng(3), (30,), 4, 0.5)
    summary = granary.json(
        "assess",
        "--history",
        write_history(tmp_path / "h.csv", costs, LIABILITIES),
        *QUICK,
        "--resamples",
        0,
        "-o",
        "a.h5",
    )
    as_if = costs @ LIABILITIES / LIABILITIES.sum()
    check = summary["check"]
    assert (check["history_mean"], check["history_sd"]) == pytest.approx((as_if.mean(), as_if.std(ddof=1)))
    assert check["p_value"] == pytest.approx(stats.binom.sf(check["outside"] - 1, 30, 0.1))
    scores = [
        np.abs(as_if[:t] - as_if[t]).mean() - np.abs(as_if[:t, None] - as_if[:t]).mean() / 2 for t in range(15, 30)
    ]
    assert summary["backtest"]["years"] == 15
    assert summary["backtest"]["crps_of_past_years"] == pytest.approx(np.mean(scores))
    cover = designs(summary)["pool with cover"]
    (burn,) = [
        row["burn"] for row in summary["return_periods"] if row["model"] == cover["name"] and row["kind"] == "recovery"
    ]
    assert burn == pytest.approx(
        np.clip(as_if * LIABILITIES.sum() - cover["attachment_amount"], 0, cover["limit"]).mean()
    )


def test_the_backtest_sees_nothing_of_later_years(granary, tmp_path):
    costs = loss_costs(np.random.default_rng(4), (20,), 4, 0.4)
    forecasts = []
    for last in (0.01, 0.9):
        costs[-1] = last
        history = write_history(tmp_path / "h.csv", costs, LIABILITIES)
        granary.run(
            "assess", "--history", history, *QUICK, "--resamples", 0, "--cede", "R0", "--share", 0.8, "-o", "a.h5"
        )
        forecasts.append(read(tmp_path / "a.h5", "backtest/high"))
    np.testing.assert_array_equal(*forecasts)


def test_the_figures_add_up(assessed):
    summary, found = assessed.summary, designs(assessed.summary)
    assert list(found) == [
        *("alone", "alone with cover", "pool", "pool with cover", "pool with cover on ceded"),
        *("layer pool", "layer pool with cover"),
    ]
    for design in found.values():
        assert design["yearly_cost"] == pytest.approx(design["net_cost"] + 0.06 * design["capital"])
        assert design["capital_total_se"] >= design["capital_se"] > 0
        if "cover" in design["name"]:
            assert design["net_cost"] >= design["brokerage"] * design["expected_recovery"] * (1 - 1e-9)
            assert design["exhaustion_period"] <= 250
    best = min(found.values(), key=lambda design: design["yearly_cost"])
    assert summary["recommended"] == best["name"]
    assert sum(design["cheapest_share"] for design in found.values()) == pytest.approx(1)
    assert sum(member["capital"] for member in summary["members"]) == pytest.approx(best["capital"])
    assert sum(member["premium"] for member in summary["members"]) == pytest.approx(
        summary["expected_claims"] + best["net_cost"]
    )
    assert 0 < found["pool"]["survival"] <= 1 and found["alone"]["survival"] is None


def test_the_written_study_reruns_the_choice(assessed):
    best = designs(assessed.summary)[assessed.summary["recommended"]]
    models = assessed.json("run", assessed.summary["study_file"])["models"]
    assert sum(model["capital"] for model in models) == pytest.approx(best["capital"], rel=1e-4)
    assert all(model["survival"] == pytest.approx(0.95, abs=0.002) for model in models)
    assert sum(model["premium"] for model in models) >= assessed.summary["expected_claims"] + best["net_cost"] * 0.999


def test_the_page_opens_with_the_recommendation(assessed):
    page = (assessed.folder / "pool.html").read_text()
    assert "of capital" in page.partition('class="lead">')[2].partition("</p>")[0]
    assert page.index("The model against the history") < page.index("<h2")


def test_the_terminal_shows_one_screen_unless_asked(granary, synthetic_history):
    brief = granary.run("assess", "--history", synthetic_history, *QUICK, *BARE)
    assert len(brief.stdout.splitlines()) < 32 and "note:" not in brief.stderr
    whole = granary.run("assess", "--history", synthetic_history, *QUICK, *BARE, "--details")
    assert "Who pays what" in whole.stdout and "note:" in whole.stderr


def test_a_model_that_fails_says_so_first(granary, tmp_path):
    history = write_history(tmp_path / "h.csv", loss_costs(np.random.default_rng(5), (35,), 10, 0.8), [1e8] * 10)
    done = granary.run(
        "assess", "--history", history, *QUICK, *BARE, "--set", "dependence.copula=independent", "-o", "a.h5"
    )
    assert done.stdout.startswith("The loss model fails its check") and "the history rejects" in done.stderr
    assert (tmp_path / "a.html").read_text().partition('class="lead">')[2].startswith("The loss model fails")
    with h5py.File(tmp_path / "a.h5") as file:
        assert file.attrs["supported"] == 0


def test_run_crowns_no_model_of_a_rejected_case(granary, tmp_path):
    history = write_history(tmp_path / "h.csv", loss_costs(np.random.default_rng(6), (35,), 10, 0.8), [1e8] * 10)
    done = granary.run("run", "--history", history, *QUICK, "-o", "run.h5")
    assert "the history rejects case 'whole'" in done.stderr and "granary assess" in done.stdout
    page = (tmp_path / "run.html").read_text()
    assert "Case “whole”: rejected by the history" in page
    assert not any(f"“{name}” is the safest" in page for name in ("1", "2", "3", "1-split", "A", "B", "C"))


def test_optimize_warns_of_a_rejected_case_and_of_no_other(granary, tmp_path):
    history = write_history(tmp_path / "h.csv", loss_costs(np.random.default_rng(4), (40,), 10, 0.7), np.full(10, 1e8))
    search = ["optimize", "--history", history, *QUICK, "--attachment", 0.1, "--width", 0.1, "--placed", 1, "--model"]
    assert any("case 'whole'" in warning for warning in granary.json(*search, 2)["warnings"])
    assert not any("case 'correlated'" in warning for warning in granary.json(*search, "BB")["warnings"])


def test_random_prices_give_the_digest_of_release_1_1(granary, synthetic_history):
    flags = ["--paths", 1000, "--resamples", 2, "--set", "simulation.pricing_draws=4096"]
    summary = granary.json("assess", "--history", synthetic_history, *flags, "--set", "simulation.pricing=random")
    assert summary["digest"] == "51832f262ea7c7420caaed8b2d9066c5"


def test_a_book_that_is_run_in_groups_gives_the_capitals_of_one_run(granary, tmp_path):
    """360 regions have more funds than a study holds. The written study draws all their series at once."""
    history = write_history(
        tmp_path / "h.csv", loss_costs(np.random.default_rng(5), (12,), 360, 0.4), np.full(360, 1e6)
    )
    brief = ["--paths", 500, "--set", "simulation.years=3", "--set", "simulation.pricing_draws=2048"]
    members = granary.json("assess", "--history", history, *BARE, *brief, "--write-study", "all.toml")["members"]
    chosen = [members[i] for i in (0, 171, 359)]
    with (tmp_path / "all.toml").open("a") as study:
        for region in [member["region"] for member in chosen]:
            study.write(f'[[model]]\nname = "{region}"\npool = "full"\nregions = ["{region}"]\n')
    rerun = granary.json("run", "all.toml")["models"][-3:]
    assert [model["capital"] for model in rerun] == [member["capital_alone"] for member in chosen]


def test_every_device_gives_one_digest(granary, gpu, cpu_devices, tmp_path):
    history = write_history(tmp_path / "h.csv", loss_costs(np.random.default_rng(7), (16,), 2, 0.4), [1e8, 1e8])
    tiny = ["--paths", 200, "--set", "simulation.pricing_draws=512", "--set", "simulation.years=2", "--resamples", 1]
    call = ["assess", "--history", history, *tiny, "--holdout", 0, "--population", 4, "--generations", 1]
    digests = {
        granary.json(*call, "--device", device, "--threads", 1 + i % 2)["digest"]
        for i, device in enumerate(cpu_devices)
    }
    assert digests == {gpu.json(*call, "--device", "cuda")["digest"]}


def test_too_little_to_go_on_is_refused(granary, tmp_path, synthetic_history):
    short = write_history(tmp_path / "h.csv", loss_costs(np.random.default_rng(8), (8,), 4, 0.4), LIABILITIES)
    assert "needs 10" in granary.rejects("assess", "--history", short)
    assert "200 paths" in granary.rejects("assess", "--history", synthetic_history, "--paths", 100)


@pytest.mark.parametrize("name", ["rma_sob_state_crop_1989_2024.csv", "rma_sob_state_crop_1948_1988.csv"])
def test_the_model_holds_on_the_real_histories(granary, shared, name):
    summary = granary.json(
        "assess", "--history", shared(f"data/crop/{name}"), "--last-year", 2023, *QUICK, "--resamples", 0
    )
    check, backtest = summary["check"], summary["backtest"]
    assert check["verdict"] == "supported" and check["model_sd"] == pytest.approx(check["history_sd"], rel=0.2)
    assert backtest["outside"] <= backtest["years"] / 5
    assert backtest["crps"] <= 1.03 * backtest["crps_of_past_years"]
