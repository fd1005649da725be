"""What docs/language.md says of grouping and of types."""

import pytest

import prover
from tests.helpers import Script, proving


def formula(calculus, text):
    (clause,) = sum(proving(calculus, f"|- {text}").session.workspace.proof.statement, ())
    return clause.formula


@pytest.mark.parametrize(
    ("calculus", "operators", "side"),
    [
        ("lk", "-> <->", "right"),
        ("lk", r"/\ \/", "left"),
        ("forum", "-o =>", "right"),
        ("forum", "* | & + o- <=", "left"),
        ("oll", "->> >->", "right"),
        ("oll", "<> <<- <-<", "left"),
    ],
)
def test_grouping(calculus, operators, side):
    for op in operators.split():
        readings = {"left": f"(a {op} b) {op} c", "right": f"a {op} (b {op} c)"}
        plain = formula(calculus, f"a {op} b {op} c")
        assert [name for name, text in readings.items() if formula(calculus, text) == plain] == [side]


def test_equality_does_not_chain():
    with pytest.raises(prover.ProverError, match="parenthes"):
        formula("lolli-r", "a = b = c")


@pytest.mark.parametrize("type_", ["i", "ghost", "(ghost -> ghost)", "o"])
@pytest.mark.parametrize("tactic", ["exists_r; forall_l; init", "auto"])
def test_no_type_is_empty(type_, tactic):
    statement = f"forall x:{type_}. p x |- exists x. p x"
    assert Script(f"calculus lj\nkind ghost type\ntheorem t: {statement}\n{tactic}\nqed").theorem()
