import random

import pytest

from logics import catalogue, limits
from logics.errors import Span
from logics.kernel.terms import IllTyped, app, bound, const, lam
from logics.notation.elaborate import Elaborator
from logics.notation.formulas import show
from logics.notation.printer import ASCII, UNICODE
from logics.notation.reading import parse_formula
from tests.helpers import Script, proving
from tests.terms import HEADS, term


def read(text, calculus="cll", known=None):
    notation = catalogue.builtin(calculus).notation
    return Elaborator(notation, known=known).term(parse_formula(Span.of(text), notation))


@pytest.mark.parametrize("style", [UNICODE, ASCII])
@pytest.mark.parametrize("calculus", ["forum", "oll", "olli-io", "lk", "s4"])
def test_printing_then_parsing_is_the_identity(calculus, style):
    rng, notation = random.Random(1), catalogue.builtin(calculus).notation
    connectives = [op.connective for op in notation.operators.values() if op.connective.name not in ("$at", "$sees")]
    heads = [head for head in HEADS if head.name != "0" or calculus != "olli-io"]
    known = {head.name: head for head in heads}
    for _ in range(400):
        formula = term(rng, "o", 5, heads, connectives)
        text = show(formula, notation, style)
        assert read(text, calculus, known) == formula, text


@pytest.mark.parametrize(
    ("calculus", "text", "same"),
    [
        ("cll", "a-ob", "a ⊸ b"),
        ("cll", "a o- b o- c", "c -o (b -o a)"),
        ("cll", "!a^ * b * c -o d -o e", "((!(a^) * b) * c) -o (d -o e)"),
        ("cll", "p(x, f(y))", "p x (f y)"),
        ("cll", "forall x y. p x y -o q", "forall u. forall v. (p u v -o q)"),
        ("cll", r"(\x. p x x) c", "p c c"),
        ("cll", r"p (\x. f x) * q (f c)", "p f * q (f c)"),
        ("cll", "p (a :: b :: nil)", "p (a :: (b :: nil))"),
        ("lk", r"~a /\ b \/ c -> d <-> e", r"((((~a) /\ b) \/ c) -> d) <-> e"),
        ("lk", "o->o", "o → o"),
        ("oll", "a <<- b <-< c", "c >-> b ->> a"),
        ("oll", "a => #b <> c", "a → (¡b ∘ c)"),
    ],
)
def test_two_spellings_of_one_formula(calculus, text, same):
    assert read(text, calculus) == read(same, calculus)


def test_binders_keep_their_names_and_never_capture():
    assert proving("lk", "forall x. p x |- forall y. p y").goals == ["∀x. p x ⊢ ∀y. p y"]
    assert proving("lj", "|- exists x. forall y. r x y", "exists_r with y").goals == ["· ⊢ ∀y1. r y y1"]


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("a * b | c", "Write (a * b) | c or a * (b | c)."),
        ("a /\\ b", ':1:14: forum has no connective /\\ (it is in lk, lj, s4 and others); for "and" write & or *'),
        ("true", "forum has no connective true"),
        ("(a -o b", ":1:12: this ( is never closed"),
        ("a -o |- b", ":1:17: a formula is expected here, not |-"),
        ("p a |- p a a", "type error: p is a predicate of 1 argument"),
        ("p p", "would need a type that contains itself"),
        ("a, b", "needs a turnstile"),
        ("a ; b ; c |- d", "forum has 2 zones on the left of the turnstile, not 3"),
        ("p _", "a statement has none"),
        ("(" * (limits.NESTING + 1) + "a" + ")" * (limits.NESTING + 1), "nested more than"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_statements(statement, message):
    assert message in Script().error(f"theorem t: {statement}")


def test_declarations_are_enforced():
    script = Script("kind nat type\ntype z nat\ntype s nat -> nat\ntype even nat -> o")
    assert "nil is a term of type list _, but a term of type nat is needed" in script.error("theorem t: even (s nil)")
    assert "no kind nta is declared; did you mean nat?" in script.error("type two nta")
    script.run("theorem t: |- forall x. even x")
    assert script.goals == ["· ⊢ ∀x:nat. even x"]


def test_lists_are_polymorphic():
    assert read("p (a :: nil) * a * q ((c :: nil) :: nil)").args[1].args[0].type == ("list", ("list", "i"))


def test_abbreviations():
    script = Script("calculus lk\ndefine sym R = forall x y. R x y -> R y x\ntheorem t: sym r |- r a b")
    assert script.goals == ["∀x y. r x y → r y x ⊢ r a b"]
    script.run("abort\ndefine u = v")
    assert "v is defined in terms of itself: v → u → v" in script.error("define v = ~u")


def test_an_ill_typed_term_cannot_be_built():
    with pytest.raises(IllTyped):
        app(const("p", ("->", "i", "o")), (app(const("a", "o")),))
    with pytest.raises(IllTyped):
        lam("x", "i", app(bound(0, "o")))


def test_an_abbreviation_is_used_at_many_types_however_often_it_is_used():
    script = Script("calculus lj\ndefine same x = x\ndefine next n = s n")
    script.run("theorem t: p (same c) (same c) (same c), q (same f c) (next (next (next c))) |- same a")
    assert script.goals == ["p c c c, q (f c) (s (s (s c))) ⊢ a"]
