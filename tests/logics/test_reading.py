"""Formulas as people write them, the textbook notation, and the warnings about both."""

import random

import pytest

from logics import catalogue
from logics.errors import Span
from logics.kernel.terms import const
from logics.kernel.types import arrow
from logics.notation.elaborate import Elaborator
from logics.notation.formulas import show
from logics.notation.printer import ASCII, UNICODE
from logics.notation.reading import parse_formula
from logics.warnings import heeding
from tests.helpers import Script, proving
from tests.terms import HEADS, term

AWKWARD = {
    **dict.fromkeys(["Gx", "T", "v", "y", "not", "True", "PvQ", "pvq", "Rain", "box", "P", "Pv", "xRy"], "o"),
    **dict.fromkeys(["Ff", "Dog", "Rxf", "Qv", "and", "u", "Tx"], arrow("i", "o")),
    **dict.fromkeys(["John", "or", "w", "vQ"], "i"),
}


def stated(calculus, statement, notation="plain", prelude=""):
    """The formulas of the statement, and the warnings that it draws."""
    warnings = []
    with heeding(warnings.append):
        script = Script(f"calculus {calculus}\nnotation {notation}\n{prelude}\ntheorem t: {statement}")
    return [[clause.formula for clause in zone] for zone in script.session.workspace.proof.statement], warnings


@pytest.mark.parametrize(
    ("calculus", "text", "strict"),
    [
        ("lk", "∀x P(x) → Q", "(∀x. P x) → Q"),
        ("lk", "¬∀x∃y(R(x,y) ∧ Q) ∨ Q", "(¬∀x. ∃y. R x y ∧ Q) ∨ Q"),
        ("lk", "(∀x)(∃y)[R(x,y)] ⊢ ∀xP(x)", "∀x. ∃y. R x y ⊢ ∀x. P x"),
        ("lk", "∀x,y R(x,y), ∀x y (R(x,y)), ∀xy R(x,y) ⊢", "∀x y. R x y, ∀x y. R x y, ∀x y. R x y ⊢"),
        ("lk", "∀x P x, Q a ⊢", "(∀x. P x), Q a ⊢"),
        ("lk", "forall x, P x -> Q x", "forall x. P x -> Q x"),
        ("lk", "forall n m, le n m -> le m n", "forall n m. le n m -> le m n"),
        ("lk", "∀ (x y : nat), R x y", "forall x:nat y:nat. R x y"),
        ("lk", "∀x. P x → ∀y Q(y) ∧ P x", "∀x. P x → ((∀y. Q y) ∧ P x)"),
        ("lk", r"$\forall x\, \left(P(x) \to \lnot\varphi_{1}\right) \vdash \bot$", "∀x. P x → ¬φ_1 ⊢ ⊥"),
        ("lk", "A & B && C || D ⊃ ∼A ≡ B <=> C", "A ∧ B ∧ C ∨ D → ¬A ↔ B ↔ C"),
        ("lk", "A \\land\n B", "A ∧ B"),
        ("lk", "(P ⟶ Q) ⟶ Q, P ⊢ Q", "(P → Q) → Q, P ⊢ Q"),
        ("lk", "P, Q ⟶ Q", "P, Q ⊢ Q"),
        ("s4", r"\Box A \to \Diamond A", "[]A -> <>A"),
        ("cll", r"(a \multimap b)^\bot, a^{\perp} \parr \mathbf{1}, a \& b", "|- (a -o b)^, a^ | 1, a & b"),
        ("lolli-r", "∀x x = x & top", "(∀x. x = x) & top"),
        ("forum", r"p (\to x. f to x)", r"p (\y z. f y z)"),
    ],
)
def test_other_ways_to_write(calculus, text, strict):
    assert stated(calculus, text) == (stated(calculus, strict)[0], [])


@pytest.mark.parametrize(
    ("calculus", "text", "plain"),
    [
        ("lk", "not A and B or True implies False iff A", "¬A ∧ B ∨ ⊤ → ⊥ ↔ A"),
        ("lk", "A ^ B v C ⇒ PvQ, Pv~Q, (P)v(Q), pvq", "A ∧ B ∨ C ⊢ P ∨ Q, P ∨ ¬Q, P ∨ Q, p ∨ q"),
        ("lk", "∀x∃v(Rxv v Fv) => Rab", "∀x. ∃v. R x v ∨ F v ⊢ R a b"),
        ("lk", "∀x(Pf(x) → Rxg(x)), Dog(a), Loves(Jo, a) ⊢", "∀x. P (f x) → R x (g x), Dog a, Loves Jo a ⊢"),
        ("lk", "∀x.Fx → A, (x)Fx → A, ∀xyRxy ⊢", "(∀x. F x) → A, (∀x. F x) → A, ∀x y. R x y ⊢"),
        ("lk", '"Rain" and\n Fa', "Rain ∧ F a"),
        ("lk", "(Ax)(Ey)xRy • -Fa ∴ ∀x xRx", "(∀x. ∃y. R x y) ∧ ¬F a ⊢ ∀x. R x x"),
        ("s4", "box A -> diamond A", "[]A -> <>A"),
        ("cll", "A tensor B ⇒ T, A^", "A * B |- top, A^"),
        ("forum", "A => B ⇒ A", "A => B |- A"),
    ],
)
def test_textbook_notation(calculus, text, plain):
    assert stated(calculus, text, "textbook") == (stated(calculus, plain)[0], [])


def test_a_word_that_has_a_meaning_is_not_taken_apart():
    prelude = "type Rain o\ndefine Wet = Rain"
    assert stated("lk", "Wet ⊢ ∀Ab (Ab → Rain)", "textbook", prelude)[0] == stated("lk", "Rain ⊢ ∀X. X → Rain")[0]


def test_textbook_printing():
    script = Script("calculus lk\nnotation textbook\ntheorem t: ⇒ ∀x(Px → ¬∃yRxy)")
    assert script.goals == ["⊢ ∀x (P(x) → ¬∃y R(x, y))"]
    assert "Γ ⊢ ∀x A(x), Δ" in script.run("help ∀R")
    script.run("notation plain")
    assert script.goals == ["· ⊢ ∀x. P x → ¬∃y. R x y"]


@pytest.mark.parametrize("style", [UNICODE, ASCII])
@pytest.mark.parametrize("calculus", ["forum", "cll", "oll", "olli-io", "lk", "s4"])
def test_printing_then_parsing_is_the_identity_in_textbook_notation(calculus, style):
    rng, notation = random.Random(1), catalogue.builtin(calculus).written("textbook").notation
    connectives = [op.connective for op in notation.operators.values() if op.connective.name not in ("$at", "$sees")]
    heads = [head for head in HEADS if head.name != "0" or calculus != "olli-io"]
    heads += [const(name, type_) for name, type_ in AWKWARD.items()]
    for _ in range(600):
        formula = term(rng, "o", 4, heads, connectives, hints=["x", "y", "v", "a", "xy", "xP", "pi", "T", "or", "Ab"])
        text, elaborator = show(formula, notation, style), Elaborator(notation)
        # Types are given only to the names that are no formulas, so that no word is kept whole by being known.
        elaborator.known = {head.name: head for head in heads if head.result != "o" or head.name.islower()}
        assert elaborator.term(parse_formula(Span.of(text), notation)) == formula, text


@pytest.mark.parametrize(
    ("calculus", "statement", "reading", "advice", "declaration"),
    [
        ("lk", "A, not A |- B", "not(A)", "~A", "type not o -> o"),
        ("lk", "A and B |- C", "A(and, B)", "A /\\ B", "type and i"),
        ("lk", "|- p v q", "p(v, q)", "A \\/ B", "type v i"),
        ("lk", "|- socrates is mortal", "socrates(is, mortal)", "mortal(socrates)", "type is i"),
        ("lj", "False |- a", "False", "write false", "type False o"),
        ("cll", "|- a, T", "T", "write top", "type T o"),
        ("s4", "box a -> a", "box(a) → a", "[]A", "type box o -> o"),
        ("lolli", r"|- pi (\x. p x)", "pi((λx. p(x)))", "forall x (A)", "type pi T"),
        ("lk", "exists x. Gx |- a", "∃x (Gx)", "G(x)", "type Gx o"),
        ("s4", "Lp -> p", "Lp → p", "[]A", "type Lp o"),
        ("lk", "(x)(F(x)) |- a", "x(F(x))", "forall x (A)", None),
        ("lk", "ExFx |- a", "ExFx", "exists x (A)", "type ExFx o"),
        ("lk", "∀x F(x) |- Fa", "Fa", "Write F(a)", "type Fa o"),
        ("lk", "|- forall x. a", "∀x (a)", "x:i", None),
        ("lk", "¬∀x.P(x) → ∃x.¬P(x)", "¬∀x (P(x) → ∃x (¬P(x)))", "(¬∀x.P(x)) → ∃x.¬P(x)", None),
        ("lk", "∀x P(x) → Q(x)", "∀x (P(x)) → Q(x)", "∀x (…)", None),
    ],
)
def test_a_likely_misreading_draws_a_warning(calculus, statement, reading, advice, declaration):
    (warning,) = stated(calculus, statement)[1]
    assert warning.notes[0] == f"It is read as {reading}"
    assert advice in warning.notes[1]
    if declaration:
        assert warning.notes[-1].endswith(declaration)
        assert stated(calculus, statement, prelude=declaration)[1] == []


@pytest.mark.parametrize(
    "statement",
    [
        "edge u v w, on box table, f(a, and, b), prove (not a) |- plus x y z",
        "R, S |- T, F",
        "forall T. T -> T",
        "forall x:i. a",
        "~(forall x. p x -> q), (~forall x. p x) -> q, ~forall x. p x -> r x |-",
        "(∀x P(x)) → P(x)",
    ],
)
def test_what_is_plainly_meant_draws_none(statement):
    assert stated("lk", statement)[1] == []


def test_the_echo_shows_what_a_negation_takes_in():
    with heeding(lambda _: None):
        assert Script("calculus lk\ntheorem t: ¬∀x.P(x) → Q").goals == ["· ⊢ ¬(∀x. P x → Q)"]


@pytest.mark.parametrize(
    ("calculus", "statement", "advice"),
    [
        ("lk", "!A |- B", 'For "not" write ~A.'),
        ("lk", "A ^ B |- B", 'For "and" write A /\\ B.'),
        ("cll", "A ^ B |- B", 'For "and" write A * B or A & B.'),
        ("lk", "A |= B", "For the turnstile write |-."),
        ("lk", r"A \models B", "For the turnstile write |-."),
        ("lk", "A => B", "A -> B"),
        ("lolli", "a :- b", "HEAD o- BODY"),
        ("forum", r"a /\ b -> a", "`calculus lk`"),
        ("forum", "p | ~p", "-c lk"),
        ("lj", "a -> a := by", "Leave out :="),
        ("s4", "a = b |- b = a", "Equality is in lk"),
        ("lj", "|- a, ~a", "`calculus lk`"),
        ("lk", "[]a -> a", "`calculus s4`"),
        ("lk", "all x. P(x)", "forall x. P(x)"),
        ("lk", "∀x: P(x)", "Write a dot for the colon"),
        ("lk", r"A \foo B", r"\foo is no LaTeX macro"),
        ("lolli", r"p (x\ f x)", r"\x. f x"),
        ("lk", "p([a, b])", "a :: b :: nil"),
        ("lk\nnotation textbook", "A ⇒ B, A ⊢ B", "For implication write →"),
        ("lk\nnotation textbook", "Sun, Snow ⊢ A", '"Sun" in quotes'),
    ],
)
def test_the_advice_fits_what_was_meant(calculus, statement, advice):
    assert advice in Script(f"calculus {calculus}").error(f"theorem t: {statement}")


def test_a_long_index_that_leads_nowhere_is_read_in_linear_time():
    assert proving("lk", "a |- a", f"abort\nnotation textbook\ntheorem t: P{'9' * 200}Q |- R").goals
