"""Reports, in a real browser, and exports."""

import csv
import html
import io
import json
import re
import shutil
import subprocess

import h5py
import pytest
from conftest import BUILD, Program

NAMES = ["<script>document.title='ran'</script>", "=1+1", '"><img src=x> & Co']

# Runs beside the report, and looks into it.
PROBE = """<iframe src="run.html" width="1100" height="800"></iframe><pre id="found"></pre><script>
onload = () => {
  const page = frames[0].document, all = query => [...page.querySelectorAll(query)];
  const clipped = all("figure>svg>text").filter(text => {
    const box = text.getBoundingClientRect(), frame = text.parentNode.getBoundingClientRect();
    return box.left < frame.left - 2 || box.right > frame.right + 2 || box.top < frame.top - 2
      || box.bottom > frame.bottom + 2;
  });
  found.textContent = JSON.stringify({
    title: page.title, text: page.body.innerText, clipped: clipped.map(text => text.textContent),
    active: all("script, img, link, iframe, object, [src], [href]:not([href^='#'])").length,
    broken: all("a").filter(link => !page.getElementById(link.hash.slice(1))).length,
    charts: all("figure>svg").map(chart => chart.getBBox().height),
    headings: all("h2").map(heading => heading.textContent),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth});
};
</script>"""


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    """In a folder with run.h5, whose regions and models have awkward names."""
    program = Program([BUILD / "granary"], tmp_path_factory.mktemp("report"))
    program.run("init")
    study = (program.folder / "study.toml").read_text().replace("# allocate", "allocate")
    for old, new in zip(('"North"', '"pool"', '"South"'), NAMES, strict=True):
        study = study.replace(old, json.dumps(new))
    (program.folder / "study.toml").write_text(study)
    quick = ["--paths", 4000, "--set", "simulation.pricing_draws=20000", "--set", "simulation.sample_paths=3"]
    program.summary = program.json("run", "study.toml", *quick, "-o", "run.h5")
    return program


def chromium(folder, *arguments):
    if not shutil.which("chromium"):
        pytest.skip("needs chromium")
    offline = ["--disable-background-networking", "--disable-component-update", "--no-first-run"]
    options = ["--headless", "--no-sandbox", "--disable-gpu", f"--user-data-dir={folder / 'profile'}", *offline]
    command = ["chromium", *options, *arguments]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=180, check=True).stdout


def test_the_report_draws_and_prints_in_a_browser(program):
    (program.folder / "probe.html").write_text(PROBE)
    dom = chromium(program.folder, "--allow-file-access-from-files", "--dump-dom", "probe.html")
    found = json.loads(html.unescape(re.search(r'id="found">(.*?)</pre>', dom, re.DOTALL)[1]))
    assert found["title"] == "Two regions, with and without cover"
    assert (found["active"], found["broken"], found["overflow"], found["clipped"]) == (0, 0, 0, [])
    assert all(name in found["text"] for name in NAMES)
    assert len(found["charts"]) >= 10 and min(found["charts"]) > 50
    expected = {"Surplus", "Survival", "Deficits", "Capital", "Layers and prices", "Who pays what", "Assumptions"}
    assert expected <= set(found["headings"])
    best = max(program.summary["models"][:3], key=lambda model: model["survival"])
    assert f"“{best['name']}” is the safest" in found["text"] and f"{100 * best['survival']:.2f}%" in found["text"]
    assert program.summary["digest"] in found["text"] and "granary run study.toml" in found["text"]

    chromium(program.folder, "--print-to-pdf=run.pdf", "run.html")
    assert 3 <= len(re.findall(rb"/Type /Page\b", (program.folder / "run.pdf").read_bytes())) <= 12


def test_the_report_is_remade_from_the_result_alone(program):
    program.run("report", "run.h5", "-o", "again.html")
    assert (program.folder / "again.html").read_text() == (program.folder / "run.html").read_text()
    assert not re.search(r'\bnan\b|[ML "]-?inf\b', (program.folder / "run.html").read_text().partition("<details>")[0])
    assert ".html" in program.rejects("report", "run.h5", "-o", "run.h5")
    assert "study.toml" in program.rejects("report", "run.h5", "study.toml")


@pytest.mark.parametrize("setting", ["simulation.years=1", "model.loading=50", "simulation.paths=1"])
def test_degenerate_runs_have_reports(granary, tmp_path, setting):
    granary.run("init")
    small = ["--set", "simulation.paths=500", "--set", "simulation.pricing_draws=20000"]
    granary.run("run", "study.toml", *small, "--set", setting, "-o", "run.h5")
    assert not re.search(r"\bnan\b", (tmp_path / "run.html").read_text())


def test_stresses_and_histories_have_their_sections(program):
    small = ["--paths", 500, "--set", "simulation.pricing_draws=20000"]
    grid = ["--grid", "simulation.severity_multiplier=1,1.3", "--grid", "simulation.interest=0,0.03"]
    summary = program.json("stress", "study.toml", *small, *grid, "-o", "stress.h5")
    page = (program.folder / "stress.html").read_text()
    assert "severity multiplier = 1.3, interest = 0<" in page and "<script" not in page
    assert all(f"{100 * each['models'][0]['survival']:.2f}%" in page for each in summary["scenarios"])

    program.run("synthesize", "--regions", 3, "--crops", 12, "-o", "history.csv")
    program.run("run", "--history", "history.csv", *small, "--resamples", 10, "--resample-paths", 100, "-o", "past.h5")
    page = (program.folder / "past.html").read_text()
    assert all(f">{name}<" in page for name in ("Doubt about the fit", "Fits against the data", "What is retained"))


def test_a_stress_says_when_its_scenarios_were_priced_in(program):
    stress = ["stress", "study.toml", "--paths", 500, "--set", "simulation.pricing_draws=20000", "-o", "priced.h5"]
    for flags, foreseen in (([], True), (["--hold-premiums"], False)):
        program.run(*stress, "--grid", "simulation.severity_multiplier=1,1.3", *flags)
        page = (program.folder / "priced.html").read_text()
        assert ("does not show what a surprise would do" in page) == foreseen
        assert ("flatters any model that buys cover" in page) != foreseen


def test_the_model_that_needs_least_capital_is_named_where_it_is_not_the_safest(program):
    program.run("init", "plain.toml")
    rich = ["--set", "model.pool.initial_surplus=1e10", "--set", "simulation.pricing_draws=20000"]
    models = program.json("run", "plain.toml", "--paths", 2000, *rich, "-o", "rich.h5")["models"]
    leanest = min(models[:3], key=lambda model: model["capital"])
    assert leanest["survival"] < max(model["survival"] for model in models[:3])
    assert f"“{leanest['name']}” needs the least" in (program.folder / "rich.html").read_text()


def test_an_unknown_copula_is_not_reported_as_gaussian(program):
    shutil.copy(program.folder / "run.h5", program.folder / "later.h5")
    with h5py.File(program.folder / "later.h5", "r+") as result:
        result["cases/case_1"].attrs["copula"] = "vine"
    assert "copula 'vine'" in program.rejects("report", "later.h5", "-o", "later.html")


def test_export_is_tidy_exact_and_safe(program):
    rows = list(csv.DictReader(io.StringIO(program.run("export", "run.h5").stdout)))
    with h5py.File(program.folder / "run.h5") as result:
        survival = result["survival"][...]
    found = [row for row in rows if row["variable"] == "survival"]
    assert [float(row["value"]) for row in found] == list(survival.flat)
    assert (found[1]["model"], found[1]["year"], found[1]["units"]) == ("'=1+1", "2", "fraction")
    assert not any(cell.startswith("=") for row in rows for cell in row.values())
    assert {row["series"] for row in rows if row["variable"] == "correlation"} == {NAMES[0], NAMES[2]}

    program.run("export", "run.h5", "--folder", "tables", "--only", "survival,survival_se")
    table = list(csv.reader((program.folder / "tables/by-model-year.csv").open()))
    assert table[0] == ["model", "year", "survival", "survival_se"] and len(table) == 1 + survival.size
    assert "nearest is 'survival'" in program.rejects("export", "run.h5", "--only", "survivl")
