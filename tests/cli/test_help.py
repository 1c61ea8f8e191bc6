"""What a new user meets first: --help and init."""

import re
import shlex


def command_groups(text):
    """The commands under each heading of a help text."""
    sections = re.findall(r"^(\S.*):\n((?:  .*\n)+)", text, re.MULTILINE)
    return {
        heading: re.findall(r"^  ([a-z-]+)\s", listing, re.MULTILINE)
        for heading, listing in sections
        if heading not in ("Positionals", "Options", "Example")
    }


def commands_below(granary, words):
    text = granary.run(*words, "--help").stdout
    yield words, text
    for names in command_groups(text).values():
        for name in names:
            yield from commands_below(granary, [*words, name])


def test_commands_are_grouped_by_task_with_assess_first(granary):
    groups = command_groups(granary.run("--help").stdout)
    listed = [name for names in groups.values() for name in names]
    assert listed[0] == "assess"
    assert {"run", "stress", "optimize"} <= set(groups["Simulate and design a pool"])
    assert "Other commands" not in groups, "name the command in task_groups()"
    assert sorted(listed) == sorted(re.search(r"name a command: (.*?)\. See", granary.rejects())[1].split(", "))
    assert command_groups(granary.run("weather", "--help").stdout) == {"Subcommands": ["fit", "events", "price"]}


def test_each_command_has_an_example_that_uses_its_own_options(granary):
    helps = {tuple(words): text for words, text in commands_below(granary, [])}
    assert {("run",), ("report",), ("export",), ("init",)} <= set(helps)
    for command, text in helps.items():
        example = shlex.split(text.partition("Example:\n")[2].partition("\n")[0])
        assert example[: len(command) + 1] == ["granary", *command], command
        shown = max((known for known in helps if tuple(example[1 : len(known) + 1]) == known), key=len)
        for option in (word for word in example if re.match(r"--?[a-z]", word)):
            assert re.search(rf"(?<![\w-]){option}(?![\w-])", helps[shown].partition("Example:")[0]), (command, option)


def test_init_writes_a_study_that_runs_with_its_suggestions_too(granary, tmp_path):
    granary.run("init")
    study = tmp_path / "study.toml"
    quick = ["--paths", 2000, "--set", "simulation.pricing_draws=20000"]
    plain = granary.json("run", study, *quick)
    assert len(plain["models"]) == 4 and plain["warnings"] == []
    study.write_text(re.sub(r"^# (\w+ = |\[shock\])", r"\1", study.read_text(), flags=re.MULTILINE))
    assert [member["region"] for member in granary.json("run", study, *quick)["members"]] == ["North", "South"]


def test_init_replaces_nothing_unasked(granary, tmp_path):
    (tmp_path / "mine.toml").write_text("precious")
    assert "exists" in granary.rejects("init", "mine.toml")
    assert (tmp_path / "mine.toml").read_text() == "precious"
    granary.run("init", "mine.toml", "--force")
    assert "[[series]]" in (tmp_path / "mine.toml").read_text()
