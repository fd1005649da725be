"""Translations between logics."""

import random

import pytest

from logics import catalogue
from logics.errors import StepError
from tactics.transform.embeddings.steps import has_cuts
from tactics.transform.translate import translated
from tests.growing.derivations import grow
from tests.helpers import first_goal, prove, proving, rules_of

PEIRCE = "|- ((a -> b) -> a) -> a"
CHAIN = "|- (a -> b) -> (b -> c) -> a -> c"
IMAGES = [
    ("lj", r"a /\ b |- b /\ a", "lolli", "a & b ; |- b * a"),
    ("lj", CHAIN, "lolli", "|- (a -o b) => (b -o c) => a => c"),
    ("lj", r"a /\ b -> c, a, b |- c", "lolli", "a * b -o c, a, b ; |- c"),
    ("lj", r"forall x. p x |- true /\ (false \/ exists x. p x)", "lolli", "forall x. p x ; |- 1 * (0 + exists x. p x)"),
    ("lj", "a <-> b, true |- b <-> a", "lolli", "(a -o b) & (b -o a), top ; |- (b => a) * (a => b)"),
    ("lj", r"a /\ b |- b /\ a", "ill", "!(a & b) |- b & a"),
    ("lj", r"a \/ b |- b \/ a", "ill", "!(!a + !b) |- !b + !a"),
    ("lj", "~a, true |- a <-> false", "ill", "!(!a -o 0), !1 |- (!a -o 0) & (!0 -o a)"),
    ("lj", "a <-> b, a |- b", "ill", "!((!a -o b) & (!b -o a)), !a |- b"),
    (
        "lj",
        "exists x. forall y. r x y |- exists x. r x x",
        "ill",
        "!(exists x. !(forall y. r x y)) |- exists x. !r x x",
    ),
    ("lolli", "|- a -o a => b -o a * b * a", "ill", "|- a -o !a -o b -o a * b * a"),
    ("lolli", "a ; a => b |- b * !a * top", "ill", "!a, !a -o b |- b * !a * top"),
    ("ill", "!a, !a -o b |- !c -o b * !a", "lolli", "a ; a => b |- c => b * !a"),
    ("forum", "a -o b | c ; a |- b ; c", "cll", "!(a -o b | c), a |- b, ?c"),
    ("forum", "a * b, !c |- c => (b + 0) * a^^ * 1", "cll", "a * b, !c |- !c -o (b + 0) * a^^ * 1"),
    ("forum", "exists x. p x |- exists y. !1 * p y", "cll", "exists x. p x |- exists y. !1 * p y"),
    ("cll", "!(a -o b | c), a |- ?c, b", "forum", "a -o b | c ; a |- b ; c"),
    ("cll", "a * ?c |- a * bot, ?(c + 0)", "forum", "a * ?c |- a * bot ; c + 0"),
    ("cll", "|- exists x. (p x)^, forall x. p x", "forum", "|- exists x. (p x)^, forall x. p x"),
    ("ill", "a * b |- b * a", "oll", "; #a * #b ; |- #b * #a"),
    ("ill", "!(a -o b), a + 0 |- b * !(a -o b)", "oll", "a -o b ; #a + #0 ; |- #b * #!(a -o b)"),
    ("ill", "exists x. p x & q |- exists x. p x", "oll", "; exists x. #(p x & q) ; |- exists x. #p x"),
]
ROUTES = sorted({(source, target) for source, _, target, _ in IMAGES})


def carried(theorem, source, target):
    return translated(theorem, catalogue.builtin(source), catalogue.builtin(target))


@pytest.mark.parametrize(("source", "statement", "target", "image"), IMAGES)
def test_the_new_statement_has_a_proof_without_cuts(source, statement, target, image):
    result = carried(prove(source, statement, "auto"), source, target)
    zones = first_goal(target, image).root.zones
    assert result.statement.zones == tuple(tuple(entry.formula for entry in zone) for zone in zones)
    assert not has_cuts(result, catalogue.builtin(target))


@pytest.mark.parametrize(
    ("calculus", "statement"),
    [
        ("lj", PEIRCE),
        ("lolli", "|- ((a => b) -o a) => a"),
        ("ill", "|- !(!(!a -o b) -o a) -o a"),
        ("lolli", "|- a -o a => b -o b"),
    ],
)
def test_peirces_law_and_irrelevance_have_no_proof(calculus, statement):
    assert "unprovable" in proving(calculus, statement).error("auto")


@pytest.mark.parametrize(
    ("source", "statement", "target", "reason"),
    [
        ("lj", r"a \/ b |- b \/ a", "lolli", "a ∨ b has no translation to lolli: a disjunction cannot be a clause"),
        ("lj", "|- ~a -> ~a", "lolli", "a negation cannot be a clause"),
        ("lj", "|- c = c", "ill", "no rules for ="),
        ("lolli", "|- c = c", "ill", "no rules for ="),
        ("ill", "a * b |- b * a", "lolli", "a tensor cannot be a clause"),
        ("ill", "!a & b |- !a", "lolli", "a ! inside a clause"),
    ],
)
def test_what_is_outside_the_fragment_is_refused(source, statement, target, reason):
    assert reason in proving(source, statement, "auto\nqed").error(f"translate t to {target}")


def test_a_cut_stays_under_girards_map_and_goes_for_lolli():
    theorem = prove("lj", "a |- a", r"cut with a \/ a; auto")
    assert "cut" in rules_of(carried(theorem, "lj", "ill"))
    assert rules_of(carried(theorem, "lj", "lolli")) == ["init", "absorb"]


def test_the_command_shows_the_new_statement():
    script = proving("lj", r"a /\ b |- b /\ a", "auto\nqed")
    assert "The new statement is !(a & b) ⊢ b & a" in script.run("translate t to ill")


@pytest.mark.parametrize(("source", "target"), ROUTES)
def test_grown_proofs_carry_over(source, target):
    calculus, count = catalogue.builtin(source), 0
    rare = dict.fromkeys(["refl", "replace", "replace_back", "eq_r", "eq_wait"], 1e-9)
    for seed in range(100):
        theorem = grow(calculus, random.Random(seed), rare | {"cut": seed % 2 + 1e-9}).theorem
        try:
            result = carried(theorem, source, target)
        except StepError as error:
            assert "no translation" in error.message and (target == "lolli" or "=" in error.message)
            continue
        assert has_cuts(theorem, calculus) or not has_cuts(result, catalogue.builtin(target))
        if (count := count + 1) == 3:
            break
    assert count == 3
