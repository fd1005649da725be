"""The audit passes the built-in calculi, and catches false claims."""

import json

import pytest

from logics import catalogue
from tactics.audit.report import audit
from tests.helpers import Script, cli

TONK = """calculus tonk
extends lj
connective tonk infix left 35 "<t>"
rule tonk_r
  Γ |- A
  ------------
  Γ |- A <t> B
rule tonk_l
  Γ, B |- C
  ---------------
  Γ, A <t> B |- C
"""
HASTY = "calculus hasty\nextends lj\nrule or_r1 invertible\n  Γ |- A\n  ---\n  Γ |- A \\/ B\n"
COPYING = "calculus copying\nextends ill\nrule tensor_r\n  Γ |- A    Γ |- B\n  ---\n  Γ |- A * B\n"
WEAK = "calculus weak\nextends ill\nrule drop admissible\n  Γ |- C\n  ---\n  Γ, A |- C\n"
TRIVIAL = "calculus trivial\nextends lk\nrule magic\n  ---\n  Γ |- A, Δ\n"


def audited(text, folder):
    (folder / "mine.calc").write_text(text, encoding="utf-8")
    return audit(Script(f'calculus "{folder}/mine.calc"').session.workspace.calculus)


@pytest.mark.thorough
@pytest.mark.parametrize("name", catalogue.names())
def test_a_built_in_calculus_passes(name):
    findings = audit(catalogue.builtin(name))
    assert findings and not [finding for finding in findings if finding.fails]


@pytest.mark.parametrize(
    ("text", "topic", "subject"),
    [
        (TONK, "principal cut", "tonk_r / tonk_l"),
        (HASTY, "invertible", "or_r1"),
        (COPYING, "principal cut", "tensor_r / tensor_l"),
        (WEAK, "admissible", "drop"),
        (TRIVIAL, "underivable", "a bare atom"),
    ],
    ids=["tonk", "hasty", "copying", "weak", "trivial"],
)
def test_a_fault_is_caught(text, topic, subject, tmp_path):
    assert (topic, subject) in [
        (finding.topic, finding.subject) for finding in audited(text, tmp_path) if finding.fails
    ]


def test_the_command_line(tmp_path):
    (tmp_path / "hasty.calc").write_text(HASTY, encoding="utf-8")
    done = cli("audit", "hasty.calc", "--json", cwd=tmp_path)
    (refuted,) = [finding for finding in json.loads(done.stdout)["findings"] if finding["status"] == "refuted"]
    assert (done.returncode, refuted["sequent"]) == (1, "A ∨ B ⊢ A ∨ B")
    done = cli("audit", "lambek", "-o", "cases.txt", cwd=tmp_path)
    assert done.returncode == 0 and "not termination" in done.stdout
    assert "Principal cut, product_r / product_l: shown. Its reduction." in (tmp_path / "cases.txt").read_text("utf-8")
    assert "lambek passes its audit" in Script("calculus lambek").run("audit")
