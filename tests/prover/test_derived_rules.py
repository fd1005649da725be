"""`derive` and `apply`."""

from __future__ import annotations

from pathlib import Path

import pytest

from logics.errors import ProverError, Source
from prover.render.lines import Line
from prover.session.saving import script_text
from prover.session.session import Session
from tactics.describe import show_goal
from tactics.proof.finish import rules_in
from tactics.state.goals import view_of

MP = """calculus lj
derive mp
  Γ |- A -> B      Γ |- A
  ---
  Γ |- B
  with A
cut with A -> B; [premise, imp_l; [weaken (A -> B); premise, init]]
qed
"""
THREE = """calculus ill
derive three
  Γ1 |- A    Γ2 |- B    Γ3 |- C
  ---
  Γ1, Γ2, Γ3 |- A * (B * C)
tensor_r; [premise, tensor_r; premise]
qed
"""


def run(script: str) -> Session:
    session = Session()
    session.run(Source("test", script))
    return session


def goals(session: Session) -> list[str]:
    assert session.workspace.proof
    state = session.workspace.proof.state
    return [show_goal(view) for goal in state.open_goals() if (view := view_of(state.with_goals((goal, None))))]


@pytest.mark.parametrize(
    "script",
    [
        MP + "theorem t: B, x, y, B -> A |- A\nmp with B; init",
        THREE + "theorem t: c, a, b, d |- a * ((b * d) * c)\nthree; [init, tensor_r; init, init]",
        THREE + "theorem t: |- 1 * (1 * 1)\nthree; one_r",
        "calculus ill\nderive r\n!Γ |- A\n---\n!Γ |- !A * !A\ncontract; tensor_r; promote; premise\nqed\n"
        "theorem t: !a, !b, !a |- !(a * b) * !(a * b)\nr; auto",
        "calculus nj\nderive r\n|- A\n---\nΓ |- A\nweaken; premise\nqed\ntheorem t: a, b, a |- true\nr; true_i",
        "calculus lj\nderive r\nΓ |- A(y)\n---\nΓ |- ~~forall x. A(x)\nif y fresh\n"
        "not_r; not_l; weaken 2; forall_r; premise\nqed\ntheorem t: p y |- ~~forall x. p x -> p x\nr; auto",
        "calculus lj\nderive r\n---\nΓ, forall x. A(x) |- forall x. A(x)\nforall_r with c; forall_l with c; init\nqed\n"
        "theorem t: q c, forall x. p x c1 |- forall x. p x c1\nr",
        "calculus oll\nderive r\nΓ ; Δ ; L, A, B, C, R |- D\n---\nΓ ; Δ ; L, A * (B * C), R |- D\n"
        "fuse_l; fuse_l; premise\nqed\ntheorem t: ; ; x, x, a * (b * c), y |- top\nr; top_r",
        MP + "derive r\ncontexts G\nG |- true -> A\n---\nG |- A\nmp with true; [premise, true_r]\nqed\n"
        "theorem t: true -> a, b |- a\nr; init",
    ],
)
def test_a_use_ends_in_primitive_steps(script: str) -> None:
    workspace = run(script + "\nqed").workspace
    assert list(workspace.results) == ["t"]
    theorem = workspace.results["t"].theorem
    assert theorem
    assert theorem.rules is workspace.calculus.kernel
    assert rules_in(theorem.proof) <= workspace.calculus.rules.keys()


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("calculus lj\nderive r\nΓ |- A\n---\nΓ |- A\ncut with Γ; [init, weaken Γ; premise]\nqed", "for one formula"),
        ("calculus lj\nderive r\n|- A(t)\n---\n|- forall x. A(x)\nwith t\nforall_r with t; premise\nqed", "as fresh"),
        ("calculus lolli\nderive r\n---\nΓ ; A |- A\nauto\nqed", "needs an atom"),
        ("calculus lj\nderive r\nΓ |- A\n---\nΓ |- A /\\ B\nand_r; premise", "premise does not apply"),
        ("calculus lj\nderive r\n---\nΓ |- A\nadmit", "cannot be admitted"),
        ("calculus lj\ntheorem l: |- a\nadmit\nderive r\n---\n|- A\nuse l\nqed", "rest on the admitted"),
        ("calculus lj\nderive init\n---\nΓ |- A", "already has a meaning"),
        ("calculus lj\nderive r\nΓ |- A\nqed", "a line of dashes"),
        (MP + "theorem t: a |- a\nuse mp", "no theorem mp|not a theorem"),
        (MP + "theorem t: a |- a\npremise", "premise"),
        (MP + "forbid cut\ntheorem t: a |- a\nmp with a", "cut is forbidden"),
        (MP + "forbid mp\ntheorem t: a |- a\nmp with a", "mp is forbidden"),
        (MP + "calculus ill\ntheorem t: a |- a\nmp with a", "derived in lj"),
        (MP + "undo\nabort\ntheorem t: a |- a\nmp with a", "unknown tactic mp"),
        ("calculus lj\ntheorem l: |- a -> a /\\ a\nauto\nqed\ntheorem t: |- true\napply l", "not an instance"),
        ("calculus ill\ntheorem l: |- 1\nauto\nqed\ntheorem t: a |- 1\napply l", "does not apply"),
    ],
)
def test_refusals(script: str, message: str) -> None:
    with pytest.raises(ProverError, match=message):
        run(script)


def test_save_help_hint_and_export(tmp_path: Path) -> None:
    first = run(THREE + "theorem t: a |- a * (1 * 1)\n")
    session, lines = run(script_text(first, first.script(), None)), list[Line]()
    session.listen = lambda message: lines.extend(message.lines)
    session.run(Source("test", f'hint\nhelp three\nexport three "{tmp_path}/r.txt"'))
    shown = "".join(text for line in lines for _, text in line)
    assert ", derived" in shown
    assert "It is derived, by tensor_r." in shown
    assert (tmp_path / "r.txt").read_text(encoding="utf-8").count("premise") == 3


def test_a_script_keeps_its_own_derive() -> None:
    assert run("calculus lj\ntactic derive(t) = t\ntheorem t: a |- a\nderive init\nqed").workspace.results["t"].theorem


@pytest.mark.parametrize(
    ("calculus", "lemma", "goal", "left"),
    [
        ("lj", "a |- b -> a /\\ b", "y, x |- x /\\ y", ["y, x ⊢ x", "y, x ⊢ y"]),
        ("lk", "a |- b -> a /\\ b", "y, x |- z, x /\\ y", ["y, x ⊢ z, x", "y, x ⊢ z, y"]),
        ("nj", "|- forall x. p x -> p x \\/ q x", "r c |- r c \\/ s c", ["r c ⊢ r c"]),
        ("nk", "a |- c -> a /\\ a", "x |- x /\\ x", ["x ⊢ x", "x ⊢ _t2"]),
        ("ill", "a |- b -o a * b", "y, x |- x * y", ["{y}, {x} ⊢ x", "{y}, {x} ⊢ y"]),
        ("dill", "a ; |- b -o a * b", "x ; y |- x * y", ["x ; · ⊢ x", "x ; y ⊢ y"]),
        ("oll", "; ; a |- b >-> b * a", "; ; y, x |- y * x", ["{y}, {x} ⊢ x", "{y}, {x} ⊢ y"]),
    ],
)
def test_apply_leaves_hypotheses_and_antecedents(calculus: str, lemma: str, goal: str, left: list[str]) -> None:
    session = run(f"calculus {calculus}\ntheorem l: {lemma}\nauto\nqed\ntheorem t: {goal}\napply l")
    assert [text.removeprefix("· ; · ; ") for text in goals(session)] == left
    session.run(Source("test", "all (init | auto)\nqed"))
    assert session.workspace.results["t"].theorem
