"""The manual's examples run, its commands parse, and its links lead somewhere."""

import doctest
import inspect
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import typer

import analysis
import experiments
import nifsp
from benchmarks.synthetic import ladder, make_runs
from experiments.cli import app, main
from experiments.planning.config import load_settings
from nifsp import formats, native, operators, sets

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TINY = ["subset.sizes=[50x10,50x20]", "workers=1", "race.runs=40"]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def commands(page):
    text = page.read_text(encoding="utf-8").replace("\\\n", " ")
    code = "\n".join(re.findall(r"^```(?s:.*?)^```|^    .*", text, re.M))
    lines = re.findall(r"^ *(?:\$ |\.venv/bin/)?nifsp ([a-z]+ .*)", code, re.M)
    return [shlex.split(line.split(" > ")[0], comments=True) for line in lines]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def follow(page):
    for line in "".join(blocks(ROOT / page, "sh")).replace("\\\n", " ").splitlines():
        program, *words = shlex.split(line)
        assert program == "nifsp"
        assert main(words + TINY * (words[0] == "run")) == 0, line


def test_the_first_plan_prints_what_its_page_shows(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    follow("docs/first-plan.md")
    printed = capsys.readouterr().out.splitlines()
    shown = "".join(blocks(ROOT / "docs/first-plan.md", "text")).splitlines()
    assert len(shown) > 10
    assert [line for line in shown if line not in printed] == []
    before, after = (nifsp.formats.read_table(name).rows for name in ("plan.xlsx", "new-plan.xlsx"))
    assert [row.cells[:3] for row in before[:9]] == [row.cells[:3] for row in after[:9]]  # two jobs stayed


@pytest.mark.parametrize("package", [nifsp, operators, native, sets, formats, analysis, experiments])
def test_each_public_name_has_a_docstring_whose_example_holds(package, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    make_runs(ladder(["a", "b", "c"])).to_csv("runs.csv", index=False)
    runner, names = (
        doctest.DocTestRunner(),
        {"nifsp": nifsp, "analysis": analysis, "experiments": experiments},
    )
    public = [getattr(package, name) for name in package.__all__]
    for one in [
        package,
        *filter(callable, public),
        *([analysis.tables, analysis.plots] * (package is analysis)),
    ]:
        assert one.__doc__, one
        runner.run(
            doctest.DocTestParser().get_doctest(inspect.getdoc(one), dict(names), one.__name__, None, 0)
        )
    assert runner.tries > runner.failures == 0


def test_the_first_study_and_then_the_python_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow("docs/first-study.md")
    for folder in ("results/my_study-quick", "results/my_study-quick-regular"):
        assert "mine" in Path(folder, "report/table4.tex").read_text()

    scripts = ["".join(found) for page in PAGES if (found := blocks(page, "python"))]
    assert len(scripts) >= 4
    for script in scripts:
        subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.name)
def test_commands_parse(page):
    for words in commands(page):
        command = typer.main.get_command(app)
        while hasattr(command, "commands"):
            assert words[0] in command.commands
            command, words = command.commands[words[0]], words[1:]
        command.make_context("nifsp", list(words))
        if command.name == "run" and not words[0].endswith(".yaml"):
            load_settings(words[0], [word for word in words[1:] if "$" not in word])


def undocumented(name, command, texts):
    """An option counts only as a whole word, on a page that names its command."""

    def says(text, words):
        return re.search(rf"(?<![\w-]){re.escape(words)}(?![\w-])", text)

    about = "\n".join(text for text in texts if says(text, name) or f"`{name.split()[-1]}`" in text)
    missing = [] if about else [name]
    for one in command.params:
        spellings = [*one.opts, *one.secondary_opts]
        if one.param_type_name == "option" and not any(says(about, option) for option in spellings):
            missing.append(f"{name} {spellings[0]}")
    for word, inner in getattr(command, "commands", {}).items():
        missing += undocumented(f"{name} {word}", inner, texts)
    return missing


def test_every_command_and_option_is_in_the_manual():
    texts = [page.read_text(encoding="utf-8") for page in PAGES]
    assert undocumented("nifsp", typer.main.get_command(app), texts) == []


def test_an_option_of_another_command_or_a_longer_one_does_not_count():
    solve = typer.main.get_command(app).commands["solve"]
    missing = undocumented("nifsp solve", solve, ["nifsp solve --timetable --seed", "nifsp bound --time"])
    assert "nifsp solve --time" in missing
    assert "nifsp solve --seed" not in missing


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https:)([^)\s]+)\)", page.read_text(encoding="utf-8")):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link
