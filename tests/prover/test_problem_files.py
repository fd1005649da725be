import pytest

from logics import catalogue
from logics.errors import InputError, Source
from logics.notation.formulas import show
from logics.notation.printer import ASCII
from prover.problems.tptp import read_problem
from tests.helpers import cli


def read(calculus, text):
    calculus = catalogue.builtin(calculus)
    statement = read_problem(Source("p.p", text), calculus)
    return " |- ".join(", ".join(show(c.formula, calculus.notation, ASCII) for c in zone) for zone in statement)


@pytest.mark.parametrize(
    ("calculus", "text", "statement"),
    [
        (
            "lk",
            "fof(a, axiom, (~ p & q) => (r | s)).\nfof(c, conjecture, $true, file('x', y)).",
            r"~p /\ q -> r \/ s |- true",
        ),
        ("lj", "/* c */ fof(1, conjecture, (p <= q) <~> 'r').", " |- ~(q -> p <-> r)"),
        (
            "lk",
            "fof(c, conjecture, ! [X, Y] : ? [Z] : p(X, f(Y, Z)) => q).",
            " |- (forall x y. exists z. p x (f y z)) -> q",
        ),
        ("lj", "fof(a, axiom, p).", "p |- false"),
        (
            "ill",
            "fof(a, axiom, ! A -o B -o 0). % c\nfof(c, conjecture, !(A * 1) & top).",
            "!A -o B -o 0 |- !(A * 1) & top",
        ),
        ("ill", "fof(T-t_1, axiom, P-on_1-2 -o P-off). fof(c, conjecture, a-o b).", "P-on_1-2 -o P-off |- a -o b"),
        ("cll", "fof(c, conjecture, ?a^ | bot).", " |- ?a^ | bot"),
    ],
)
def test_reading(calculus, text, statement):
    assert read(calculus, text).lower() == statement.lower()


@pytest.mark.parametrize(
    ("calculus", "text", "line", "message"),
    [
        ("s4", "\nfof(c, conjecture, a = b).", 2, "s4 has no connective ="),
        ("ill", "fof(c, conjecture,\n a | b).", 2, "ill has no connective |"),
        ("ill", "include('x').", 1, "fof is expected here, not include"),
        ("lk", "fof(c, conjecture, p(X)).", 1, "no quantifier binds the variable X"),
        ("ill", "fof(c, conjecture, (a", 1, "not the end"),
        ("ill", "", 1, "this file has 0"),
        ("ill", "fof(c, conjecture, " + "!" * 50_001 + "a).", 1, "nested more than"),
    ],
    ids=range(7),
)
def test_faults(calculus, text, line, message):
    with pytest.raises(InputError, match=message) as caught:
        read(calculus, text)
    assert caught.value.span.line == line


def test_a_file_that_nests_8400_deep(tmp_path):
    (tmp_path / "deep.p").write_text(f"fof(a, axiom, !a). fof(c, conjecture, {'!(b + ' * 4200}a{')' * 4200}).")
    assert cli("solve", "-c", "ill", "--timeout", 60, tmp_path / "deep.p").stdout.startswith("provable\t")


def test_a_repeated_group_is_read_as_itself():
    long = " * ".join(f"(a{n} + b)" for n in range(300))
    groups = [f"({long})"] * 3 + [f"({long.replace('a150', 'c')})", f"({long})"]
    statement = read("ill", f"fof(c, conjecture, {' & '.join(groups)}).")
    assert statement == " |- " + " & ".join(groups)
