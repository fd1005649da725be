"""Proof terms: printed, checked, translated, normalised and drawn."""

import random
import re
from importlib.util import find_spec

import pytest

from logics import catalogue
from logics.notation.sequents import show_sequent
from prover.export import script as scripts
from prover.export.drawing import Drawing
from tactics.proof.expand import derivation_of
from tactics.transform.terms.printer import show_form
from tactics.transform.terms.reading import term_of
from tactics.transform.terms.templates import language_of
from tactics.transform.terms.theorems import normalised
from tactics.transform.translate import translated
from tests.growing.derivations import grow
from tests.helpers import Script, proving, rules_of

SEEDS = 25


def grown(name):
    return [grow(catalogue.builtin(name), random.Random(seed), {}).theorem for seed in range(SEEDS)]


def printed(theorem, calculus):
    form, _ = term_of(derivation_of(theorem).premises[0], calculus)
    return show_form(form, calculus.notation, language_of(calculus).arities)


@pytest.mark.parametrize("name", ["nj", "nk", "lj", "lk", "ond", "ond-normal", "oll", "dill", "ill", "cll", "s4"])
def test_the_term_of_a_theorem_proves_it_again(name, tmp_path):
    calculus = catalogue.builtin(name)
    for theorem in grown(name):
        drawing = Drawing("t", calculus, derivation_of(theorem), True)
        declarations = "\n".join(scripts._declarations(drawing))
        statement = show_sequent(theorem.statement, calculus.notation, scripts._STYLE, brief=False)
        text = f"calculus {name}\n{declarations}\ntheorem t: {statement}\nexact ({printed(theorem, calculus)})\nqed"
        assert Script(text).theorem().size


@pytest.mark.parametrize(
    ("source", "target"),
    [("lj", "nj"), ("nj", "lj"), ("lk", "nk"), ("nk", "lk"), ("oll", "ond"), ("ond", "oll"), ("ond", "ond-normal")],
)
def test_there_and_back(source, target):
    one, other = catalogue.builtin(source), catalogue.builtin(target)
    for theorem in grown(source):
        there = translated(theorem, one, other)
        assert translated(there, other, one).statement.zones == there.statement.zones
        assert there.statement.zones == theorem.statement.zones or len(theorem.statement.zones[-1]) != 1


@pytest.mark.parametrize(("name", "sequents"), [("nj", "lj"), ("nk", None), ("ond", "oll")])
def test_a_normal_form_has_no_detour(name, sequents):
    calculus = catalogue.builtin(name)
    for theorem in grown(name):
        normal, _, _ = normalised(theorem, calculus)
        assert normal.statement == theorem.statement and normalised(normal, calculus)[1] == 0
        if sequents and "replace" not in " ".join(rules_of(normal)):
            cuts = rules_of(translated(normal, calculus, catalogue.builtin(sequents))).count("cut")
            assert cuts <= rules_of(normal).count("absurd")


def term(calculus, statement, steps):
    return proving(calculus, statement, f"{steps}\nqed").run("term t")


PRINTED = [
    ("nj", "q -> q", "auto", r"imp_i (\x. x)"),
    (
        "nj",
        r"q a \/ q b -> exists x. q x",
        "imp_i; or_e 1; exists_i; close 1",
        r"imp_i (\x. or_e x (\y. exists_i a y) (\y. exists_i b y))",
    ),
    ("nj", r"a /\ b -> b /\ a", "imp_i; and_e; and_i; close", r"imp_i (\x. and_i (and_e2 x) (and_e1 x))"),
    ("lj", r"a /\ b -> b", "imp_r; and_l; init", "imp_r (and_l (initial b))"),
    ("oll", "a, a >-> b, b >-> c |- c", "limp_l 2 split 3; [limp_l; init, init]", "h3 < (h2 < h1)"),
    ("oll", "a, a >-> b, b >-> c |- c", "limp_l 3 split; [init, limp_l; init]", "h3 < (h2 < h1)"),
    ("ill", "!a |- a * a", "contract; tensor_r; derelict; init", "let !x = h1 in [x, x]"),
]


@pytest.mark.parametrize(("calculus", "statement", "steps", "expected"), PRINTED)
def test_the_printed_term(calculus, statement, steps, expected):
    assert term(calculus, statement, steps) == expected


FITTING = [
    ("nk", "~~a -> a", r"imp_i (\h. false_c (\n. neg_e n h))"),
    ("nj", r"forall x. p x |- q \/ p c", "or_i (forall_e h1)"),
    ("lk", r"a /\ b, c /\ d |- d", "and_l (initial d)"),
    ("ond", "(a ->> b) ->> a ->> b", r"\>f. \>x. f > x"),
    ("ond", "a ->> (a >-> b) ->> b", r"λ>x. λ>f. f < x"),
    ("ond", "a -o b ->> b * a", r"\^x. \>y. [y, x]"),
    ("ond", "a ->> b ->> a * top", r"\>x. \>y. [x, unit]"),
    ("oll", "a + b |- b + a", "case h1 of x. inr x, y. inl y"),
]


@pytest.mark.parametrize(("calculus", "statement", "text"), FITTING)
def test_a_term_that_fits(calculus, statement, text):
    assert proving(calculus, statement, f"exact ({text})\nqed").theorem().size > 1


MISFITS = [
    ("nj", "~~a -> a", r"imp_i (\h. false_c (\n. neg_e n h))", "false_c is no variable here", "false_c"),
    ("nj", "a -> b", r"imp_i (\x. x)", "x proves a, not b", "x"),
    ("nj", "p c -> forall x. p x", r"imp_i (\h. forall_i (\y. h))", "h proves p c, not p y", "h"),
    ("nj", "a -> a", "and_i _ _", "of the form A ∧ B, not a → a", "and_i _ _"),
    ("nj", "a |- a", "and_e1 h1", "h1 proves a, which is not of the form A ∧ B", "h1"),
    ("nj", "a -> a", "imp_i", r"imp_i is written: imp_i (\x. M)", "imp_i"),
    ("nj", "a -> a", r"imp_i (\x x)", "is expected here", ")"),
    ("ond", "a ->> b ->> b * a", r"\>x. \>y. [y, x]", "x and y are out of order", "[y, x]"),
    ("ond", "a ->> b ->> a * top", r"\>x. \>y. [unit, x]", "y is unused", "[unit, x]"),
    ("ond", "a ->> b ->> a", r"\>x. \>y. x", "y is unused", "x"),
    ("ond", "a -o a * a", r"\^x. [x, x]", "x is used twice", "x"),
    ("ond", "a ->> !a", r"\>x. !x", "x cannot be used here", "x"),
    ("ill", "a |- a * a", "[h1, h1]", "h1 is used twice", "h1"),
]


@pytest.mark.parametrize(("calculus", "statement", "text", "message", "place"), MISFITS)
def test_a_term_that_does_not_fit_fails_at_the_subterm(calculus, statement, text, message, place):
    error = proving(calculus, statement).error(f"exact ({text})")
    assert message in error
    line, carets = next(
        (a, b)
        for a, b in zip(error.splitlines(), error.splitlines()[1:], strict=False)
        if "^" in b and not b.strip(" ^~")
    )
    assert line[len(carets) - len(carets.lstrip()) :].startswith(place)


def test_holes_are_goals_and_goals_are_holes():
    script = proving("ond", "a, b, c |- a * (b * c)", "exact ([h1, _])")
    assert script.goals == ["b, c ⊢ b • c"] and script.run("term") == "[h1, _]"
    assert "(open)" in script.run("deduction")
    assert script.run("exact ([h1, h2])\nqed\nterm").endswith("[h1, [h2, h3]]")


NORMAL = [
    ("ond", "a |- a", r"(\>z:a. z) > h1", "h1"),
    (
        "ond",
        "a * b, c |- (a * b) * c",
        r"(let [u, v] = h1 in \>w. [[u, v], w]) > h2",
        "let [x, y] = h1 in [[x, y], h2]",
    ),
    ("ond", "(a ->> b) & top |- (a ->> b) & top", "h1", r"pair(\>x. (fst h1) > x, unit)"),
    ("ond", "a & b ; ; |- a", r"fst ((\x. x) h1)", "fst h1"),
    ("ond", "a, a ; ; |- a", r"(\x. \y. y) h1 h2", "h2"),
    (
        "nj",
        "a -> a, a |- a",
        r"imp_e h2 (imp_e h1 (imp_i (\f. imp_i (\x. imp_e (imp_e x f) f))))",
        "imp_e (imp_e h2 h1) h1",
    ),
    ("nj", r"a \/ a |- a", r"and_e1 (or_e h1 (\x. and_i x x) (\y. and_i y y))", r"or_e h1 (\x. x) (\x. x)"),
]


@pytest.mark.parametrize(("calculus", "statement", "text", "expected"), NORMAL)
def test_normal_forms(calculus, statement, text, expected):
    assert proving(calculus, statement, f"exact ({text})\nqed\nnormalise t").run("term t") == expected


def test_a_redex_is_one_lemma_and_one_cut():
    script = proving("ond", "a |- a", "exact ((\\>z:a. z) > h1)\nqed\ntranslate t to ond-normal\ntranslate t to oll")
    assert (
        rules_of(script.theorem("t_ond_normal")).count("lemma") == rules_of(script.theorem("t_oll")).count("cut") == 1
    )


EQUIVALENT = [("!#a", "!a"), ("a -> b", "!a ->> b"), ("a -o b", "#a >-> b"), ("a <> b", "b * a")]
ONE_WAY = [("!(a ->> b)", "!a ->> !b"), ("!a * !b", "!(a * b)"), ("!(a & b)", "!a & !b"), ("!a + !b", "!(a + b)")]


@pytest.mark.parametrize("calculus", ["ond", "ond-normal"])
def test_polakows_laws(calculus):
    for left, right in [*EQUIVALENT, *[pair[::-1] for pair in EQUIVALENT], *ONE_WAY]:
        assert "lemma" not in rules_of(proving(calculus, f"{left} |- {right}", "auto\nqed").theorem())
    assert "is unprovable" in proving(calculus, "a ->> (a ->> b) ->> b").run("unprovable")


def test_several_conclusions_become_a_disjunction():
    assert "a ∨ b ⊢ b ∨ c ∨ a" in proving("lk", r"a \/ b |- b, c, a", "auto\nqed").run("translate t to nk")


def test_a_deduction_numbers_what_it_discharges(tmp_path):
    script = proving("nj", r"c |- a /\ b -> b /\ c", "auto\nqed")
    picture = script.run("deduction")
    assert re.findall(r"\[a ∧ b\]¹|∧E|∧I|→I¹|⊢", picture) == ["[a ∧ b]¹", "∧E", "∧I", "→I¹"]
    for extension in (".txt", ".tex", ".html", *[".svg"] * bool(find_spec("typst"))):
        script.run(f'export "{tmp_path}/t{extension}" deduction')
        assert (
            "⊢" not in (text := (tmp_path / f"t{extension}").read_text("utf-8")).split("<aside")[0]
            and "vdash" not in text
        )
    assert "is no picture" in script.error(f'export "{tmp_path}/t.json" deduction')
    assert "RAA¹" in proving("lk", "~~a |- a", "auto\nqed").run("deduction")
    assert "no natural deduction" in proving("cll", "a |- a", "auto\nqed").error("deduction")


MINE = """calculus mine
connectives implies
zone Γ set
zone C formula
judgement goal: Γ |- C
statement Γ |- C
rule var
  ---
  Γ |- A
  if A in Γ
  term h
rule abs
  Γ, A |- B
  ---
  Γ |- A -> B
  term \\x. M
rule app
  Γ |- A -> B    Γ |- A
  ---
  Γ |- B
  with A
  term M1 M2
conversion (\\x. M) N = M[N / x]
"""


def test_a_users_calculus_has_terms(tmp_path):
    (tmp_path / "mine.calc").write_text(MINE, encoding="utf-8")
    script = proving(f'"{tmp_path}/mine.calc"', "a -> b -> a", "exact (\\x. (\\u. \\y. u) x)\nqed\nnormalise t")
    assert script.run("term") == r"\x. \y. x"
    for old, new, message in [("M1 M2", "M1 M3", "has no such premise"), ("M[N / x]", "M[Q / x]", "what Q stands for")]:
        (tmp_path / "bad.calc").write_text(MINE.replace(old, new), encoding="utf-8")
        assert message in Script().error(f'calculus "{tmp_path}/bad.calc"')
