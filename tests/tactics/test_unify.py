import random

import pytest
from immutables import Map

from logics.kernel.terms import Unknown, app, const, expand, heads
from logics.kernel.types import arrow
from tactics.query.values import Bindings, Cell, Eigenvariable, from_term
from tactics.state.substitution import Replacer
from tactics.state.unify import Clash, Unifier
from tests.helpers import Script, prove, proving, verdict
from tests.terms import term

RIGID = [const("c", "i"), const("f", arrow("i", "i")), const("g", arrow("i", "i", "i"))]
EIGENVARIABLE = const("y", "i")


def test_a_unifier_unifies_and_respects_scopes():
    rng, solved = random.Random(0), 0
    for _ in range(3000):
        old = [Unknown("X", "i"), Unknown("F", arrow("i", "i")), Unknown("G", arrow("i", "i", "i"))]
        symbols = [*RIGID, EIGENVARIABLE, EIGENVARIABLE, *old, Unknown("Z", "i"), Unknown("H", arrow("i", "i"))]
        type_ = rng.choice(["i", arrow("i", "i"), arrow("i", "i", "i")])
        left, right = (term(rng, type_, rng.randint(1, 3), symbols) for _ in range(2))
        try:
            unifier = Unifier().bar(EIGENVARIABLE, map(expand, old)).unify(left, right)
        except Clash:
            continue
        assert EIGENVARIABLE not in heads([unifier.resolve(expand(unknown)) for unknown in old])
        if not unifier.postponed:
            solved += 1
            assert unifier.resolve(left) == unifier.resolve(right)
    assert solved > 400


FUNCTION = arrow("i", "i")
TYPES = ["i", "i", FUNCTION, arrow("i", "i", "i"), arrow(FUNCTION, "i"), arrow(FUNCTION, "i", "i")]
EIGENVARIABLES = [Eigenvariable("y", "i"), Eigenvariable("h", FUNCTION), Eigenvariable("z", "i")]
for level, eigenvariable in enumerate(EIGENVARIABLES, 1):
    eigenvariable.level = level


def solvable_problem(rng):
    """Equations, the level of each unknown, and a solution, which comes first and keeps to the scopes."""
    levels = {Unknown(f"X{number}", rng.choice(TYPES)): rng.randint(0, 3) for number in range(4)}
    solution = {
        unknown: term(rng, unknown.type, rng.randint(0, 2), [*RIGID, *EIGENVARIABLES[:level]])
        for unknown, level in levels.items()
    }
    solve, symbols = Replacer(solution.get).replace, [*RIGID, *EIGENVARIABLES, *levels, *levels]
    by_value, type_ = {}, rng.choice(TYPES[:3] + TYPES[4:5])
    for candidate in (term(rng, type_, rng.randint(0, 3), symbols) for _ in range(40)):
        by_value.setdefault(solve(candidate), [solve(candidate)]).append(candidate)
    equations = [rng.sample(equal, 2) for equal in by_value.values() for _ in equal[2:]]
    return rng.sample(equations, min(len(equations), 4)), levels, solution


def tactic_unifier(levels):
    barred = {unknown: frozenset(EIGENVARIABLES[level:]) for unknown, level in levels.items()}
    unifiers = [Unifier(barred=Map(barred))]
    return lambda left, right: not unifiers.append(unifiers[-1].unify(left, right))


def query_unifier(levels):
    bindings, variables = Bindings(), {unknown: Cell(level, unknown.type) for unknown, level in levels.items()}
    return lambda *sides: bindings.unify(*[from_term(side, variables) for side in sides]) and bindings.retry()


def check_solvable_problems(seeds):
    """Returns the number of equations. Putting the solution in afterwards shows that none of it was ruled out."""
    count = 0
    for seed in seeds:
        equations, levels, solution = solvable_problem(random.Random(seed))
        count += len(equations)
        for unify in (tactic_unifier(levels), query_unifier(levels)):
            for left, right in [*equations, *[(expand(unknown), value) for unknown, value in solution.items()]]:
                assert unify(left, right), seed
    return count


def test_a_problem_that_is_made_from_its_solution_never_clashes():
    assert check_solvable_problems(range(1500)) > 4000


@pytest.mark.parametrize("calculus", ["lolli", "ill", "forum"])
def test_an_occurrence_under_the_unknowns_own_parameter_refutes_nothing(calculus):
    statement = r"forall z. e z z |- exists f. e f (\g. g (f (\y. c)))"
    assert "unprovable" not in [verdict(calculus, statement, tactic).word for tactic in ("auto 0.3", "dfs 1")]
    assert prove("lolli", statement, r"exists_r with \g. g c; forall_l; init").size == 3


def test_an_unknown_may_erase_an_eigenvariable_in_its_argument():
    goal = r"exists x f. forall y. exists z. same x (f z) * same z y * same f (\u. c)"
    script = Script("calculus lolli\ntype same A -> A -> o")
    assert script.run(f"query (forall u. same u u), (forall u:i -> i. same u u) ; |- {goal}") == "yes"


def test_an_occurrence_that_a_solved_unknown_erases_leaves_no_cycle():
    clause = r"forall z. agree (\g. g z) (\g. z)"
    goal = r"exists f h. agree f (\g:i -> i. h (\u:i. f (\v. a)))"
    assert prove("lolli", f"{clause} |- {goal}", "exists_r; exists_r; forall_l; init").size == 4


def test_the_occurs_check():
    unknown = expand(Unknown("X", "i"))
    with pytest.raises(Clash, match="occurs"):
        Unifier().unify(unknown, app(RIGID[1], (unknown,)))


def test_a_pattern_is_solved_by_abstraction():
    script = proving(
        "lj", "forall x. q x x |- exists P. (forall y. P y) /\\ P c", "exists_r; and_r\nforall_r; forall_l"
    )
    script.run("init (q _ _)")
    assert script.goals[0].startswith("∀x. q x x ⊢ q ")


def test_a_problem_outside_the_fragment_waits_and_is_an_error_at_qed():
    assert "the equation _t1 c = c is still unsolved" in proving(
        "lj", "p c |- exists F. p (F c)", "exists_r; init"
    ).error("qed")
    assert prove("lj", r"p c, q (\x. x) |- exists F. p (F c) /\ q F", "exists_r; and_r; init").size == 4


def test_an_unknown_left_free_becomes_a_new_constant():
    theorem = prove("lj", "forall x. p x c1 |- exists x. p x c1", "exists_r; forall_l; init")
    assert theorem.proof.premises[0].terms[0].head.name == "c2"


@pytest.mark.parametrize(("calculus", "steps"), [("forum", "decide; forall_l; initial"), ("lolli", "forall_l; init")])
def test_an_axiom_solves_an_unknown_formula_with_an_atom(calculus, steps):
    assert prove(calculus, "forall P. P |- a", steps).size == steps.count(";") + 1


def test_two_unknown_formulas_are_not_taken_for_an_atom():
    script = proving("lolli", "forall P. P |- exists Q. Q", "exists_r; forall_l")
    assert "init does not apply" in script.error("init")
