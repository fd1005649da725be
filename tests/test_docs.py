"""The examples of the manual run, and what is generated or counted in it is up to date."""

import doctest
import re
import runpy

import pytest

import prover
from prover.syntax.manual import COMMANDS, TACTICS
from tests.helpers import ROOT, Script

pytestmark = pytest.mark.filterwarnings("error::prover.ProverWarning")

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]


def text(name):
    return (DOCS / name).read_text("utf-8")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "prf")], ids=lambda page: page.name)
def test_the_scripts_of_a_page_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for rules in blocks(page, "calc"):
        (tmp_path / f"{rules.split()[1]}.calc").write_text(rules, encoding="utf-8")
    commands = "".join(blocks(page, "prf"))
    script = Script(commands)
    assert script.session.workspace.proof is None
    assert script.answers == re.findall(r"^(?:query|more)\b.*% (.*)$", commands, re.MULTILINE)


def test_the_python_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for outcome in (doctest.testfile(str(DOCS / "python.md"), False, encoding="utf-8"), doctest.testmod(prover)):
        assert outcome.attempted > outcome.failed == 0
    assert all(f"`{name}" in text("python.md") and getattr(prover, name) for name in prover.__all__)
    state = prover.theorem("a |- a & a", "ill").apply("with_r")
    assert state._repr_html_().count("(open)") == 2
    assert "(open)" not in state.apply("all init").qed()._repr_html_()


def test_the_rule_tables_are_those_of_the_rule_files():
    assert text("rules.md") == runpy.run_path(str(DOCS / "generate_rules.py"))["page"]()


def test_every_command_and_tactic_is_in_the_manual():
    assert all(f"`{name}" in text("language.md") for name in COMMANDS)
    assert all(f"`{name}" in text("tactics.md") for name in TACTICS)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", page.read_text("utf-8")):
        path = page.parent / target if target else page
        assert path.exists()
        assert not anchor or f"# {anchor.replace('-', ' ')}\n" in path.read_text("utf-8").lower()


def test_the_kernel_is_as_small_as_stated():
    lines = sum(len(path.read_text("utf-8").splitlines()) for path in (ROOT / "logics" / "kernel").glob("*.py"))
    assert 0 <= int(re.search(r"is under (\d+) lines", text("architecture.md"))[1]) - lines < 100
