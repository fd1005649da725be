"""The ordered logical framework: typing, equality, canonical forms, limits and Felty's translation."""

import re

import pytest

from logics.errors import InputError, ProverError, Source, StepError
from logics.warnings import ProverWarning
from prover.framework import as_script, check_file, reduction
from prover.framework.reader import MOST_CHARACTERS, MOST_NESTING
from prover.framework.signature import Signature
from prover.framework.terms import LimitReached, Mistyped
from tests.helpers import ROOT, Script

FOLDER = ROOT / "tutorials" / "signatures"
DE_BRUIJN, CPS, DEDUCTION = (
    (FOLDER / f"{name}.olf").read_text("utf-8") for name in ("de-bruijn", "cps", "natural-deduction")
)
BASE = "a : type. b : type. c : a. d : a. p : a -> type.\n"


def said(text, signature=BASE):
    lines = []
    Signature(Source("test.olf", signature + text), lines.append)
    return lines


def failure(text, signature=BASE):
    with pytest.raises(ProverError) as caught:
        said(text, signature)
    return caught.value


def test_the_shipped_signatures(capsys):
    assert (
        check_file(FOLDER / "de-bruijn.olf") == "4 type families, 10 constants, 1 definition and 5 directives checked"
    )
    assert capsys.readouterr().out.splitlines() == [
        "refused: the ordered variable v is unused",
        r"lam (\x. f x)",
        "refused: the ordered variable z cannot be used in an unrestricted argument",
    ]
    transform, *refusals = said("", CPS)
    identity = r"(lam (\x. klam (\>k1. kapp > k1 > x)))"
    assert transform.replace(identity, "id") == (
        r"klam (\>k. kapp > (vlam > (\>u. kapp > (vlam > (\>v. app > k > u > v)) > id)) > id)"
    )
    faults = ["u is used out of order", "v is used twice", "v is unused", "j is unused"]
    assert refusals == [f"refused: the ordered variable {fault}" for fault in faults]


@pytest.mark.parametrize(
    "text",
    [
        r"check \>f. \>x. f > x : (a ->> b) ->> a ->> b.",
        r"check λ>x. λ>f. f < x : a ↠ (a ↣ b) ↠ b.",
        r"check \^x. \>f. f > x : a -o (a ->> b) ->> b.",
        r"check \<x. \>f. f < x : b <<- (b <-< a) <-< a.",
        r"check [x] [h:p x] h : Πy:a. p y → p y. %{ a block }% % and a line",
        r"check f:top -> a ; ; |- \x. \y. f x : top -> b -> a.",
        r"f : top -> type. g : {x:top} f x. check x:top ; ; |- g x : f unit.",
        r"f : a & b -> type. g : {x:a & b} f x. check x:a & b ; ; |- g x : f pair(fst x, snd x).",
        "check c : a. check · ; · ; x:a |- x : a. check |- unit : top. check unit : top.",
        r"e : a = c. h : p e. check h : p c.",
        r"t : type = a -> a. twice : t -> t = \f x. f (f x). equal twice (\x. x) = \y. y.",
        r"r = \x:a. p x -> p x. check \h. h : r c.",
        r"check : type. equal : check. refuse : check = equal. o : type. f : o->o.",
        r"f : a ->> b. check x:a & b |- f > fst x : b.",
    ],
)
def test_accepted(text):
    assert said(text) == []


@pytest.mark.parametrize(
    ("text", "place", "message"),
    [
        (r"check \>x. \>f. f > x : a ->> (a ->> b) ->> b.", "x", "the ordered variable x is used out of order"),
        (r"f : a -o a -o b. check \^x. f ^ x ^ x : a -o b.", "x", "the linear variable x is used twice"),
        (r"check \^x. c : a -o a.", "x", "the linear variable x is unused"),
        (r"check \^x. pair(x, c) : a -o a & a.", "c", "x is unused in this half"),
        (r"f : a -o b. check x:a |- f ^ x.", "x", "cannot be used in a linear argument"),
        (r"f : top -> a. check x:a ; |- f unit.", "x", "the linear variable x is unused"),
        (r"f : {x:a} p x. check f c : p d.", "f c", "wrong type\n  expected: p d\n  found:    p c"),
        (r"f : a ->> b. check f c.", "c", "is right ordered, not unrestricted"),
        (r"check \x. x : a -o a.", r"\x. x", r"Write \^x."),
        (r"check \x:b. c : a -> a.", "b", "x must have the type a"),
        (r"check (\>x. x) > c : b.", r"(\>x. x) > c", "wrong type"),
        ("check c d.", "d", "c takes no further argument"),
        ("check fst c.", "c", "c is not a pair"),
        ("f : ΠT:Type. T -> T.", "Type", "no polymorphism"),
        ("f : a -o type.", "a -o type", "a kind cannot have the linear arrow"),
        ("f : p.", "p", "it lacks arguments"),
        ("f : c.", "c", "c is not a type"),
        ("f : a & type.", "type", "is a kind"),
        ("check pair(a, b).", "a", "an object is needed"),
        (r"check (\x. x) a.", "a", "an object is needed"),
        (r"check \x:a. type.", "type", "an object is needed"),
        (r"check z:a |- \h:p z. z.", "z", "cannot be used in an unrestricted argument"),
    ],
)
def test_a_type_error_is_at_its_subterm(text, place, message):
    error = failure(text)
    assert isinstance(error, Mistyped)
    assert error.span.text == place
    assert message in str(error)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("f : a * b.", "only Π, ->"),
        ("f : a\ng : b.", "full stop missing"),
        ("f : a", "the end of the file"),
        ("c : b.", "already declared, on line 1"),
        ("f : a = f.", "f is not declared"),
        ("f : p X.", "No variable is implicit"),
        ("f : ΠX. p X.", "the type of X"),
        ("chek c.", "The directives are"),
        ("check ; ; ; |- c.", "three zones"),
        ("%{ open", "not closed"),
        ("refuse misspelt.", "not declared"),
        (r"refuse \x. x.", "nothing here gives the type of x"),
        ("refuse c : a.", "was to be refused"),
        ("refuse c : c.", "c is not a type"),
        ("equal c = d.", "not equal"),
        (r"equal \x y. x = \x y. y : a -> a -> a.", "not equal"),
        ("equal x:a & a ; ; |- fst x = snd x.", "not equal"),
        ("equal a -o b = a -> b.", "not equal"),
    ],
)
def test_other_errors(text, message):
    assert message in str(failure(text))


@pytest.mark.parametrize(
    ("text", "form"),
    [
        (r"canonical x:a |- (\>z:a. z) > x.", "x"),
        ("canonical f:(a ->> b) & top |- f.", r"pair(\>x. fst f > x, unit)"),
        (r"canonical q:a & b ; ; |- fst ((\x. x) q).", "fst q"),
        (r"canonical \y:a. (\x:a. \y:a. x) y.", r"\y. \y1. y"),
        (r"canonical (\x:a. \c:a. x) c.", r"\c1. c"),
        (r"canonical {y:a} p ((\x. x) y) -o top.", "{y:a} p y -o top"),
        ("unit : a. fst : a -> a. canonical q:a & top |- q.", "pair(#fst q, #unit)"),
        ("fst : a -> a. pair : a -> a. canonical pair (fst c).", "pair (fst c)"),
        (r"check \x:a. \^h:p x. h.", r"\x. \^h. h : {x:a} p x -o p x"),
    ],
)
def test_printed_forms(text, form):
    assert said(text) == [form]


@pytest.mark.parametrize(
    "shape",
    ["(" * 5000, "a -> " * 5000, "c " * 5000, "\\x. " * 5000, "fst " * 5000, "a & " * 5000],
    ids=lambda s: s[:3],
)
def test_the_reader_stops_at_its_limit(shape):
    error = failure(f"f : {shape}.")
    assert f"limit of {MOST_NESTING:,} levels" in error.message
    assert error.message == failure(f"check {shape} c c %{{").message  # the open comment is never reached
    assert error.span.end < len(BASE) + 6 * MOST_NESTING


def test_the_limits_on_size():
    assert "longer than the limit" in failure(" " * MOST_CHARACTERS).message
    depth = MOST_NESTING - 2
    assert said(f"s : a -> a. canonical {'s (' * depth}c{')' * depth}.")[0].count("s") == depth


@pytest.mark.parametrize("directive", ["canonical n40.", "refuse h : p (f n39 n39)."])
def test_normalisation_stops_at_its_limit_and_refutes_nothing(directive, monkeypatch):
    monkeypatch.setattr(reduction, "MOST_STEPS", 5_000)
    doubling = "".join(f"n{n + 1} = f n{n} n{n}. m{n + 1} = f m{n} m{n}.\n" for n in range(40))
    error = failure(f"f : a -> a -> a. n0 = c. m0 = c. {doubling} h : p m40. {directive}")
    assert isinstance(error, LimitReached)
    assert error.span.text == directive.split()[0]


def program(text):
    return Script(as_script(Source("test.olf", text)).text)


def test_feltys_translation(capsys):
    text = as_script(Source("test.olf", DEDUCTION)).text
    assert "true (imp_i A B P) (imp A B) <= (forall x. true x A => true (P x) B)" in text
    assert not capsys.readouterr().out
    script = Script(text)

    def answer(goal):
        return script.run(f"query signature ; ; |- {goal}").splitlines()[0]

    assert answer("proof R (imp q (and q q))") == "R = imp_i q (and q q) (λx. and_i q q x x)"
    found = answer(r"proof R (all (\x. imp (p x) (p x)))")
    assert found == "R = forall_i (λx. imp (p x) (p x)) (λx. imp_i (p x) (p x) (λx1. x1))"
    assert said(rf"{found}. check R : true (all (\x. imp (p x) (p x))).", DEDUCTION) == said("", DEDUCTION)
    assert answer(r"proof (imp_i q r (\x. x)) (imp q r)") == "no"
    assert answer("true (swap q r) F") == "F = imp (and q r) (and r q)"


def test_names_that_a_script_reads_otherwise():
    text = """o : type. List : type. exists : type. 0 : o. nil : List. forall : o -> List -> List. X : o. _c : exists.
        Has : o -> List -> type. end : {x:o} {nil:List} Has x (forall x nil). 1 = forall X nil.
        signature : {top:o} {_:o} {l:List} Has top l -> Has top (forall X l)."""
    with pytest.warns(ProverWarning, match="another meaning"):
        script = program(text)
    assert script.run("query signature ; ; |- Has P X (forall' X nil')") == "P = end X nil'"


def test_a_dependency_that_the_program_loses_draws_a_warning():
    with pytest.warns(ProverWarning, match="within the type of pack"):
        program(BASE + "pack : {x:a} p x -> b.")


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        (DE_BRUIJN, InputError, "tr_lam has the right ordered arrow ->>"),
        (BASE + "f : (a -o b) -> type.", InputError, "the linear arrow -o"),
        (BASE + "f : a & b.", InputError, "f has &"),
        ("f : ΠT:Type. T.", StepError, "is a kind"),
    ],
    ids=["ordered", "linear", "with", "polymorphic"],
)
def test_only_checked_plain_lf_is_translated(text, kind, message):
    with pytest.raises(kind, match=re.escape(message)):
        program(text)


def test_the_signatures_in_the_manual():
    blocks = re.findall(r"```olf\n(.*?)```", (ROOT / "docs" / "framework.md").read_text("utf-8"), re.DOTALL)
    assert blocks
    for block in blocks:
        assert said("", block) == re.findall(r"% prints (.*)", block)
