import random
import re

import pytest

from logics import catalogue, limits
from logics.errors import InputError, Source
from logics.notation.formulas import show
from logics.notation.printer import ASCII
from prover.problems.faults import IllFormed, TooLarge, Unsupported
from prover.problems.solver import Problem, Solver
from prover.problems.tptp import read_problem
from prover.render import terminal
from tests.helpers import cli

SORTS = "tff(s, type, s: $tType). tff(t, type, t: $tType). tff(a, type, a: s). tff(b, type, (b: s))."
ONE_T = SORTS + "tff(one, axiom, ! [X: t, Y: t] : X = Y)."


def read(text, name="p.p"):
    calculus = catalogue.builtin("lk")
    statement = read_problem(Source(str(name), text), calculus)
    return " |- ".join(", ".join(show(c.formula, calculus.notation, ASCII) for c in zone) for zone in statement)


def goal(formula, language="fof"):
    return f"{language}(c, conjecture, {formula})."


@pytest.mark.parametrize(
    ("text", "statement"),
    [
        ("cnf(n, negated_conjecture, ~ q). cnf(a, axiom, (p(X) | ~ (q))).", r"forall X. p X \/ ~q, ~q |- false"),
        (goal("p") + "fof(d, question, q).", r" |- p /\ q"),
        (goal("(p ~| q) & (p ~& q) & ~ ~ r"), r" |- ~(p \/ q) /\ ~(p /\ q) /\ ~~r"),
        (goal("([p, q] --> [r])"), r" |- p /\ q -> r"),
        (goal("p(+1, 2/4, -1.50, 15e-1, -0.0, 100.0)"), " |- p 1 1/2 -15E-1 15E-1 0E0 1E2"),
        (goal("p('a', 'A', '$true', '1')"), " |- p a 'A' '$true' '1'"),
        (goal("p(p, p(p)) | p"), r" |- p/2? p (p/1 p) \/ p/0?"),
        (goal("forall | true"), r" |- 'forall' \/ 'true'"),
        ("fof(-1, plain-x(1), p, inference(r, [status(thm), a:b:[1]], [$fof(! [X] : p)]), []).", "p |- false"),
        (SORTS + "tff(p, type, p: (s * t) > $o)." + goal("? [X: t] : p(a, X)", "tff"), " |- exists X. p a X"),
    ],
)
def test_reading(text, statement):
    assert read(text) == statement


@pytest.mark.parametrize(
    ("text", "kind", "message"),
    [
        (goal("a & b | c"), IllFormed, "| after & needs parentheses"),
        (goal("a => b => c"), IllFormed, "=> after => needs parentheses"),
        (goal("a = b = c"), IllFormed, "not ="),
        (goal("p()"), IllFormed, "a term is expected"),
        (goal("! [X] : X"), IllFormed, "= or != is expected"),
        (goal("! [X] : X(a)"), IllFormed, "= or != is expected"),
        (goal("! [X: $i] : p"), IllFormed, "] is expected"),
        (goal("p(01)"), IllFormed, "not 01"),
        (goal("p(1/0)"), IllFormed, "not 1/0"),
        (goal("p('')"), IllFormed, "not ''"),
        (goal("é"), IllFormed, "not é"),
        (goal("p, file(a b)"), IllFormed, ") is expected"),
        (goal("p") + "/* open", IllFormed, "never closed"),
        (goal("p & q", "cnf"), IllFormed, "a clause has only"),
        (goal("~ a != b", "cnf"), IllFormed, "= is expected"),
        ("include('a', []).", IllFormed, "a name is expected"),
        (goal("(! [X] : p(X)) & q(X)"), InputError, "no quantifier binds"),
        ("fof(a, axoim, p).", InputError, "did you mean axiom"),
        ("fof(a, unknown, p).", InputError, "whether to assume"),
        ("% nothing", InputError, "no formulas"),
        (goal("! [X: u] : p", "tff"), InputError, "u is not declared"),
        (SORTS + goal("p(a)", "tff"), InputError, "p has the type ($i) > $o"),
        (SORTS + goal("a = c", "tff"), InputError, "types s and $i"),
        (SORTS + "tff(a, type, a: t).", InputError, "type s already"),
        (goal("p | p(a)", "tff"), InputError, "p has the type $o"),
        (goal("p", "thf"), Unsupported, "thf"),
        (goal("p", "tcf"), Unsupported, "tcf"),
        (goal("$less(1, 2)"), Unsupported, "arithmetic ($less)"),
        (goal("p(1)", "tff"), Unsupported, "arithmetic"),
        (goal("! [X: $int] : p", "tff"), Unsupported, "arithmetic ($int)"),
        ("tff(f, type, f: !> [A: $tType] : A).", Unsupported, "polymorphism"),
        (goal("$ite(a, b, c)", "tff"), Unsupported, "$ite"),
        (goal("~" * 50_002 + "p"), TooLarge, "nested more than"),
        (goal(f"p({'9' * 1001})"), TooLarge, "1,000 characters"),
        (goal("! [X] : " * 1001 + "p"), TooLarge, "1,000 variables"),
        (goal(f"p({'a, ' * 1000}a)"), TooLarge, "1,000 arguments"),
        (goal(f"a = f{tuple(range(201))}"), TooLarge, "200 numbers"),
    ],
    ids=lambda value: str(value)[-30:],
)
def test_refusals(text, kind, message):
    with pytest.raises(InputError, match=re.escape(message)) as caught:
        read(text)
    assert type(caught.value) is kind and caught.value.span


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (goal('1 != 2 & "a" != "b" & 1/2 = 2/4'), "Theorem"),
        (goal("'1' != '2'"), "CounterSatisfiable"),
        (goal("\"a\" = 'a'"), "CounterSatisfiable"),
        ("fof(a, axiom, a = 1 & a = 2).", "Unsatisfiable"),
        ("cnf(a, axiom, p(1)). cnf(b, negated_conjecture, ~ p(2)).", "Satisfiable"),
        ("fof(a, axiom, p)." + goal("p") + goal("q"), "CounterSatisfiable"),
        ("fof(a, axiom, p(a))." + goal("p(X)", "cnf"), "CounterSatisfiable"),
        (goal("! [X] : ((! [X] : p(X)) => p(X))"), "Theorem"),
        (goal("$distinct(a, b, c) => c != a", "tff"), "Theorem"),
        (ONE_T + "tff(f, type, f: s > t)." + goal("f(a) = f(b)", "tff"), "Theorem"),
        (ONE_T + goal("? [X: t] : X = X", "tff"), "Theorem"),
    ],
)
def test_meaning(tmp_path, text, status):
    (tmp_path / "p.p").write_text(text)
    assert Solver("lk", None, 60, terminal.screen(True))(Problem(str(tmp_path / "p.p"))).status == status


def test_an_equation_says_nothing_about_another_sort():
    assert read(ONE_T + goal("a = b", "tff")) == (
        "exists X. is:$i X, exists X. is:t X, is:s a, is:s b, forall X. is:t X -> forall Y. is:t Y -> X = Y |- a = b"
    )


@pytest.fixture
def problem(tmp_path, monkeypatch):
    files = {
        "own/base.ax": "fof(one, axiom, p). include('sub/more.ax').",
        "own/sub/more.ax": "fof('two', axiom, q). include('last.ax').",
        "own/sub/last.ax": "fof(3, axiom, r).",
        "own/loop.ax": "include('loop.ax').",
        "own/bad.ax": "\nfof(a, axiom, ).",
        "library/Axioms/A+0.ax": "fof(a, axiom, s).",
        "outside.ax": "fof(a, axiom, t).",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    (tmp_path / "own/link.ax").symlink_to(tmp_path / "outside.ax")
    monkeypatch.setenv("TPTP", str(tmp_path / "library"))
    return tmp_path / "own/p.p"


def test_includes(problem):
    assert read("include('base.ax'). include('Axioms/A+0.ax'). include('base.ax').", problem) == "p, q, r, s |- false"
    assert read("include('base.ax', [3, two]).", problem) == "q, r |- false"
    with pytest.raises(InputError, match="no formula named four"):
        read("include('base.ax', [one, four]).", problem)
    with pytest.raises(InputError) as caught:
        read("include('bad.ax').", problem)
    assert caught.value.span.place.endswith("bad.ax:2:15")


def test_includes_that_are_refused(problem, monkeypatch):
    outside = problem.parent.parent / "outside.ax"
    for name, message in [
        ("../outside.ax", "outside the problem's folder"),
        (outside, "outside the problem's folder"),
        ("link.ax", "must lie in the problem's folder"),
        ("sub", "no such file"),
        ("x" * 5000, "no such file"),
        ("loop.ax", "includes itself"),
    ]:
        with pytest.raises(InputError) as caught:
            read(f"include('{name}').", problem)
        assert message in str(caught.value)
    for limit, value in ("FILE_DEPTH", 2), ("FILE_BYTES", 80):
        with monkeypatch.context() as patch, pytest.raises(TooLarge):
            patch.setattr(limits, limit, value)
            read("include('base.ax').", problem)


def test_szs(tmp_path):
    problems = {"Theorem": goal("p => p"), "SyntaxError": goal("p q"), "Inappropriate": goal("p", "thf")}
    for status, text in problems.items():
        (tmp_path / f"{status}.p").write_text(text)
    statuses = [*problems, "InputError"]
    result = cli("solve", "-c", "lk", "--szs", "--timeout", 60, *[f"{s}.p" for s in statuses], cwd=tmp_path)
    assert result.stdout.splitlines()[1::2] == [f"% SZS status {status} for {status}.p" for status in statuses]
    assert result.returncode == 2


def test_a_damaged_problem_is_read_or_refused_with_a_place(problem):
    texts = [
        ONE_T + "tff(f, type, f: (s * t) > $o)." + goal("? [X: t] : (f(a, X) <~> $distinct(a, b))", "tff"),
        "include('base.ax', [one]). cnf(1, axiom, (p(X, -1.5e3) | ~ q | \"d\" != f(Y)), file('f', [a:$cnf(p)]), []).",
        goal("! [X, Y] : (~ p(X) => (Y = 1/2 & $true & 'a b'))") + "/* c */" + goal("[p] --> [q, r]"),
    ]
    samples = [re.findall(r"[$\w]+\s*|<~>|=>|!=|-->|.", text) for text in texts]
    pieces = [piece for sample in samples for piece in sample] + ["\\", "\0", "\n", "é", "%", "$"]
    chance, accepted = random.Random(1), 0
    for _ in range(1500):
        tokens = list(chance.choice(samples))
        for _ in range(chance.randint(1, 2)):
            at = chance.randrange(len(tokens) + 1)
            tokens[at : at + chance.choice((0, 1, 1, 2, 200))] = chance.choices(pieces, k=chance.randint(0, 1))
            tokens = tokens or [""]
        try:
            accepted += bool(read("".join(tokens), problem))
        except InputError as error:
            assert error.span, tokens
    assert 25 < accepted < 750
