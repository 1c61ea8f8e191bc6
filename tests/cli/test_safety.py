"""No input is lost, no edited result passes for Granary's own, and no limit is met by a crash or in silence."""

import os
import pty
import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
import studies
from conftest import build_settings
from studies import cover, full, series
from weather_support import scatter

HISTORY = ["--history", "h.csv", "--paths", 100, "--set", "simulation.pricing_draws=4096"]
WEATHER = ["--model", "brown-resnick", "--range", 200, "--smooth", 1, "--paths", 100]


def small_study(granary, name="study.toml", **more):
    return studies.write(granary, name, **{"series": [series("A"), series("B")], "model": [full()], **more})


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


@pytest.fixture
def inputs(granary, synthetic_history):
    """A folder of inputs, some of them under the names that outputs take."""
    folder = granary.folder
    for name in ("h.csv", "h.h5", "page.html", "r.study.toml"):
        shutil.copy(synthetic_history, folder / name)
    (folder / "soft.toml").symlink_to("h.csv")
    (folder / "hard.toml").hardlink_to(folder / "h.csv")
    (folder / "here").symlink_to(".")
    subprocess.run([sys.executable, "-m", "zipfile", "-c", "all.zip", "h.csv"], cwd=folder, check=True)
    (folder / "rho.h5").write_text("x,A,B\nA,1,0.3\nB,0.3,1\n")
    small_study(granary, dependence={"copula": "gaussian", "spearman": "rho.h5"})
    shutil.copy(folder / "study.toml", folder / "s.unfinished.h5")
    scatter(folder / "stations.h5", 3, location=97, scale=3, shape=-0.1)
    granary.run("weather", "events", "--stations", "stations.h5", *WEATHER, "-o", "events.h5")
    granary.run("run", "study.toml", "--shard", "1/1", "-o", "shard.h5")
    granary.run("run", "study.toml", "-o", "result.h5", "--no-report")
    for name in ("result.csv", "result.htm"):
        shutil.copy(folder / "result.h5", folder / name)
    return granary


def test_no_command_writes_over_an_input(inputs):
    before = contents(inputs.folder)
    spellings = ["h.csv", "./h.csv", inputs.folder / "h.csv", "here/h.csv", "soft.toml", "hard.toml"]
    for command in [
        *(["run", *HISTORY, "--write-study", spelling] for spelling in spellings),
        ["run", "--history", "soft.toml", "--write-study", "h.csv"],
        ["run", "--history", "all.zip#h.csv", "--write-study", "all.zip"],
        ["run", "--history", "h.h5", "-o", "h.h5"],
        ["run", "--history", "page.html", "-o", "page.h5"],
        ["run", "--history", "r.study.toml", "-o", "r.h5"],
        ["run", "study.toml", "-o", "rho.h5"],
        ["run", "study.toml", "--checkpoint", "rho.h5"],
        ["prepare", "study.toml", "-o", "rho.h5"],
        ["stress", "s.unfinished.h5", "-o", "s.h5", "--grid", "model.loading=0.1"],
        ["optimize", "study.toml", "--write-study", "study.toml"],
        ["optimize", "study.toml", "--write-study", "rho.h5"],
        ["merge", "shard.h5", "-o", "here/shard.h5"],
        ["segregate", "--history", "hard.toml", "--export", "h.csv"],
        ["export", "result.csv", "-o", "result.csv"],
        ["report", "result.htm", "-o", "result.htm"],
        ["weather", "events", "--stations", "stations.h5", *WEATHER, "-o", "stations.h5"],
        ["weather", "events", "--fit", "events.h5", "-o", "events.h5"],
        ["fit", "h.h5", "-o", "h.h5"],
        ["ruin", "h.h5", "--premium", 1, "--capital", 1, "-o", "h.h5"],
        ["index", "h.h5", "--index", "a", "--yield", "b", "-o", "h.h5"],
    ]:
        assert "an input of this command" in inputs.rejects(*command), command
        assert contents(inputs.folder) == before, command


def test_two_outputs_cannot_share_a_file(inputs):
    for command in [
        ["run", *HISTORY, "-o", "new.h5", "--write-study", "here/new.h5"],
        ["run", *HISTORY, "-o", "new.h5", "--write-study", "new.html"],
        ["run", "study.toml", "-o", "new.h5", "--checkpoint", "new.html"],
        ["stress", "study.toml", "-o", "new.h5", "--checkpoint", "./new.h5"],
    ]:
        assert "a file of its own" in inputs.rejects(*command), command


def test_a_page_is_of_the_result_beside_it(granary):
    name = small_study(granary)
    page = granary.folder / "r.html"
    for _ in range(5):
        commands = [granary.command("run", name, "--seed", seed, "-o", "r.h5") for seed in range(4)]
        rivals = [subprocess.Popen(each, cwd=granary.folder, stdout=subprocess.DEVNULL) for each in commands]
        assert [rival.wait() for rival in rivals] == [0] * 4
        with h5py.File(granary.folder / "r.h5") as file:
            assert file.attrs["digest"] in page.read_text()

    assert "removed r.html" in granary.run("run", name, "-o", "r.h5", "--no-report").stderr
    assert not page.exists()
    page.write_text("<p>My own notes</p>")
    granary.run("run", name, "-o", "r.h5", "--no-report")
    assert page.read_text() == "<p>My own notes</p>"


@pytest.fixture(params=["current", "format 1"])
def edit(request, granary):
    """Opens edited.h5, a copy of the result run.h5, with h5py."""
    if request.param == "current":
        granary.run("run", small_study(granary), "-o", "run.h5")
    else:
        archive = Path(__file__).parent / "stored/format-1.tar.xz"
        subprocess.run(["tar", "-xf", archive, "run.h5"], cwd=granary.folder, check=True)

    def opened():
        return h5py.File(shutil.copy(granary.folder / "run.h5", granary.folder / "edited.h5"), "r+")

    opened.has_checksums = request.param == "current"
    return opened


def test_an_edited_result_is_called_out(granary, edit):
    with edit() as file:
        file["survival"][0, -1] += 1e-4
    compared = granary.json("compare", "run.h5", "edited.h5")
    assert compared["verdict"] == "different"
    assert "second result was changed" in compared["causes"][0]
    assert "survival" in " ".join(compared["causes"])
    for command in ("report", "export"):
        message = granary.run(command, "edited.h5").stderr
        assert "warning: edited.h5 was changed" in message
        assert ("in survival," in message) == edit.has_checksums
    assert "This result was changed" in (granary.folder / "edited.html").read_text()


def test_an_addition_is_harmless(granary, edit):
    with edit() as file:
        file.attrs.update(reviewer="the board", approved=True, code=np.bytes_("A1"))
        file["mine"] = np.ones((2, 3))
    assert granary.json("compare", "run.h5", "edited.h5")["verdict"] == "identical"
    exported = granary.run("export", "edited.h5")
    assert exported.stdout == granary.run("export", "run.h5").stdout
    assert (exported.stderr == "") == edit.has_checksums


@pytest.mark.parametrize("reshape", [np.ravel, np.transpose, lambda values: values[:, :1]])
def test_a_reshaped_array_is_refused_by_name(granary, edit, reshape):
    with edit() as file:
        values = file["survival"][...]
        del file["survival"]
        file["survival"] = reshape(values)
    for command in (["compare", "run.h5"], ["report"], ["export"]):
        assert "'survival' was reshaped" in granary.rejects(*command, "edited.h5")


def refusal_within_4_gb(granary, *arguments):
    """The message. The system ends a program that takes more memory, or over five seconds of CPU time."""
    if build_settings()["GRANARY_SANITIZE"]:
        pytest.skip("a sanitizer reserves terabytes of addresses, so it cannot start under this limit")

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, 4 << 30))
        resource.setrlimit(resource.RLIMIT_CPU, (5, 5))

    return granary.run(*arguments, "--threads", 2, "--device", "cpu", status=2, preexec_fn=limit).stderr


def test_a_deep_key_is_refused(granary):
    key = ".".join(["a"] * 40_000)
    for text in (f"{key} = 1", f"[{key}]", f"[[{key}]]", f"x = {{ {key} = 1 }}", '"a".' * 40_000 + "a = 1"):
        (granary.folder / "deep.toml").write_text(f'title = """a.b\n"c" \\""" #"""\n{text}\n')
        for command in ("run", "ruin"):
            assert "deep.toml:3: a key has more than 32" in refusal_within_4_gb(granary, command, "deep.toml")
    name = small_study(granary, title="." * 100)
    granary.run("run", name)
    for assignment in (f"{key}=1", f"title={{{key}=1}}"):
        message = refusal_within_4_gb(granary, "run", name, "--set", assignment)
        assert "more than 32" in message
        assert len(message) < 400


@pytest.mark.parametrize("terms", [{}, {"cover": [cover(attachment=0.2, per_region=True)]}], ids=["plain", "by region"])
def test_work_that_cannot_fit_is_refused_with_its_need(granary, terms):
    book = [series(f"R{i}") for i in range(2000)]
    models = [full(f"m{i}", loading=i / 1000, **terms) for i in range(1024)]
    name = studies.write(granary, simulation={"years": 60}, series=book, model=models)
    for more in ([], ["--dry-run"]):
        message = refusal_within_4_gb(granary, "run", name, *more)
        assert ("2,048,000 treaties over 60 years" if terms else "1,024 models over 60 years") in message
        assert "needs about" in message
        assert "GB is available" in message


def test_a_step_that_cannot_tell_its_progress_is_not_silent(granary):
    text = (granary.folder / small_study(granary)).read_text()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(granary.command("run", "/dev/stdin", "--device", "cpu"), text=True, **pipes) as waiting:
        os.set_blocking(waiting.stderr.fileno(), False)
        deadline = time.monotonic() + 60
        heard = b""
        while not heard and time.monotonic() < deadline:
            time.sleep(0.1)
            heard = waiting.stderr.buffer.read() or b""
        os.set_blocking(waiting.stderr.fileno(), True)
        waiting.communicate(text)
    assert heard.startswith(b"working: ")
    assert waiting.returncode == 0


def test_control_characters_are_shown_as_text(granary):
    name = "red\x1b[31m\x9b\r\x7f é€"
    shown = "red\\u001b[31m\\u009b\\u000d\\u007f é€"
    model = full(name, cover=[cover(attachment=5)])
    study = small_study(granary, title=name, model=[model])
    done = granary.run("run", study, "-o", "r.h5")
    assert done.stdout.count(shown) >= 2
    assert shown in done.stderr
    assert shown in granary.rejects("run", small_study(granary, "twice.toml", model=[model, model]))
    assert granary.json("run", study)["title"] == name

    assert name.replace("\r", "\n") in granary.run("export", "r.h5", "--only", "capital").stdout
    screen, terminal = pty.openpty()
    subprocess.run(granary.command("export", "r.h5", "--only", "capital"), cwd=granary.folder, stdout=terminal)
    assert shown in os.read(screen, 4096).decode()
    for descriptor in (screen, terminal):
        os.close(descriptor)


def test_compare_names_what_one_result_lacks_in_either_order(granary, configs):
    for name in ("whole.h5", "cut.h5"):
        granary.run("ruin", configs / "ruin.toml", "--paths", 500, "-o", name, "--no-report")
    with h5py.File(granary.folder / "cut.h5", "r+") as file:
        del file["ruin/bound"]
    for order in (("whole.h5", "cut.h5"), ("cut.h5", "whole.h5")):
        compared = granary.json("compare", *order)
        assert compared["verdict"] == "different" and "only one result has: ruin/bound" in compared["causes"]
