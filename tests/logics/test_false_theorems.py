"""Proofs of false statements, built by hand from the kernel's own constructors."""

from textwrap import dedent
from unittest.mock import ANY

import pytest

from logics import catalogue
from logics.errors import Source, Span
from logics.kernel.check import Theorem
from logics.kernel.derived import DerivedRule
from logics.kernel.patterns import Connective, Occurrence
from logics.kernel.proof import PREMISE, START, Position, Proof, Rejected
from logics.kernel.schema import Sequent
from logics.kernel.step import ANY_ATOMS, ANY_CONTEXT
from logics.kernel.terms import Unknown, app, bound, const, expand, lam
from logics.kernel.types import arrow
from logics.statements import sequent_of
from prover.session.statements import read_statement
from prover.session.workspace import Workspace

A, B, C = (app(Unknown(name, "o")) for name in "ABC")
Y, Z = (app(Unknown(name, "i")) for name in "yz")
c, d = (app(const(name, "i")) for name in "cd")
W0, W1 = (app(const(name, "world")) for name in ("w0", "w1"))
TENSOR, BANG = Connective("$tensor", "infix"), Connective("$bang", "prefix")
AT, SEES, BOX = Connective("$at", "label"), Connective("$sees", "relation"), Connective("$box", "prefix")
FORALL, ONE = Connective("$forall", "binder"), Connective("$one", "constant")()
ILL, LJ, S4 = map(catalogue.builtin, ("ill", "lj", "s4"))
OPEN = Proof(PREMISE)

DYADIC = """
    connectives tensor imp
    zone Γ set
    zone Δ multiset
    zone C formula
    judgement goal: Γ ; Δ |- C
    statement Γ ; Δ |- C
    rule init
      ---
      Γ ; A |- A
    rule tensor_r
      · ; Δ1 |- A     · ; Δ2 |- B
      ---
      Γ ; Δ1, Δ2 |- A * B
    rule imp_r
      Γ, A ; · |- B
      ---
      Γ ; · |- A => B
    rule move
      Γ ; Δ, A |- C
      ---
      Γ, A ; Δ |- C
    rule move_all
      · ; Δ, Γ |- C
      ---
      Γ ; Δ |- C
"""
THREADED = """
    connectives tensor lolli one
    zone Γ set
    zone Δ list
    zone Υ set
    zone C formula
    zone O output
    contexts M
    judgement goal: Γ ; Δ ; Υ |- C \\ O
    statement Γ ; Δ ; Υ |- C
      starts Γ ; Δ ; Υ |- C \\ ·
    rule init
      ---
      Γ ; A, Δ ; Υ |- A \\ Δ
    rule tensor_r
      Γ ; Δ ; Υ |- A \\ M     Γ ; M ; Υ |- B \\ O
      ---
      Γ ; Δ ; Υ |- A * B \\ O
"""


def user(*texts):
    return catalogue.read_calculus(Source("user.calc", "calculus user" + "".join(map(dedent, texts))), None)


def step(rule, *premises, on=(), makes=(), terms=(), **shares):
    return Proof(rule, on, premises, makes, terms, shares)


def derived(calculus, zones, proof):
    """The formulas are called 0, 1, … from left to right, as those of a statement are."""
    names = iter(range(99))
    zones = tuple(tuple(Occurrence(formula, next(names)) for formula in zone) for zone in zones)
    return DerivedRule(calculus.kernel, "lemma", Sequent(calculus.judgements[0], zones), proof)


def theorem(calculus, statement, proof):
    sequent = sequent_of(read_statement(Span.of(statement), Workspace(calculus)), calculus)
    return Theorem(calculus.kernel, sequent, Proof(START, tuple(range(9)), (proof,)))


def rejected(reason):
    return pytest.raises(Rejected, match=reason)


def atom(name, *arguments):
    return app(const(name, arrow(*[argument.type for argument in arguments], "o")), arguments)


def for_all(body):
    return FORALL(lam("x", "i", body(app(bound(0, "i")))))


def init(*on):
    return step("init", on=on)


FIRST = init(Position(0))
PAIR = step("tensor_r", FIRST, FIRST, Γ1=1, Δ1=1)


def test_an_unknown_relation_is_no_edge_between_worlds():
    w, v = (app(Unknown(name, "world")) for name in "wv")
    edge = app(Unknown("F", arrow("world", "world", "o")), (w, v))
    backwards = lam("w", "world", lam("v", "world", SEES(app(bound(0, "world")), app(bound(1, "world")))))
    proof = step("box_l", init(AT(v, A), 2), on=(1,), terms=(v,))
    with rejected("looks into a context"):
        rule = derived(S4, [[edge], [AT(w, BOX(A))], [AT(v, A)]], proof)
        use = step(rule, on=(Position(0),) * 3, terms=(backwards, W1, W0))
        theorem(S4, "<>[]a |- a", step("diamond_l", use, on=(0,), terms=(W1,)))


@pytest.mark.parametrize("second", [0, Position(0), atom("a"), ANY], ids=["name", "position", "formula", "any"])
def test_one_occurrence_is_not_two_principal_formulas(second):
    rule = derived(ILL, [[A, A], [TENSOR(A, A)]], PAIR)
    assert theorem(ILL, "a, a |- a * a", step(rule, on=(0, 1))).size == 3
    with rejected("no such principal formula"):
        theorem(ILL, "a |- a * a", step(rule, on=(0, second)))


def test_premises_that_vanish_during_the_check_are_still_needed():
    premises = [OPEN]

    class Name:
        __hash__ = None

        def __eq__(self, other):
            premises.clear()
            return True

    with rejected("malformed"):
        theorem(LJ, "a |- b", Proof("weaken", (Name(),), premises))


def test_a_term_for_a_derived_rule_has_the_type_of_its_unknown():
    rule = derived(LJ, [[for_all(lambda x: A)], [A]], step("forall_l", init(A), on=(0,), terms=(Y,)))
    assert theorem(LJ, "forall x. a |- a", step(rule, on=(0,), terms=(atom("a"), c))).size == 2
    with rejected("not of the sort"):
        theorem(LJ, "forall x. a |- a", step(rule, on=(0,), terms=(atom("a"), W0)))


def test_the_root_world_is_never_fresh():
    calculus = user("""
        connectives box at true
        zone C formula
        worlds w v
        judgement goal: |- C
        statement |- C
        rule at_root
          ---
          |- w0: true
        rule everywhere
          |- v: A
          ---
          |- []A
          if v fresh
    """)
    with rejected("eigenvariable is free"):
        theorem(calculus, "|- []true", step("everywhere", step("at_root"), terms=(W0,)))


def test_a_formula_with_two_names_in_a_set_leaves_it_as_one():
    calculus, proof = user(DYADIC), step("imp_r", step("move_all", PAIR), makes=("again",))
    assert theorem(calculus, "a ; |- b => a * b", proof).size
    with rejected("no such principal formula"):
        theorem(calculus, "a ; |- a => a * a", proof)


@pytest.mark.parametrize("move", [step("move_all", OPEN), step("move", OPEN, on=(1,))], ids=["all", "one"])
def test_a_formula_that_leaves_a_set_does_not_also_stay_in_its_context(move):
    calculus = user(DYADIC)
    with rejected("looks into a context"):
        rule = derived(calculus, [[ANY_CONTEXT, A], [], [C]], move)
        theorem(calculus, "a ; |- a * a", step(rule, step("move_all", PAIR), on=(0,)))


def test_a_proviso_means_the_resource_when_a_set_gets_the_same_formula():
    calculus = user(
        THREADED,
        """
        rule lolli_r
          Γ, A ; Δ, A ; Υ |- B \\ O
          ---
          Γ ; Δ ; Υ |- A -o B \\ O
          if A not in O
        """,
    )
    proof = step("tensor_r", step("lolli_r", FIRST), FIRST)
    with rejected("proviso does not hold"):
        theorem(calculus, "; b ; |- (a -o b) * a", proof)


def test_an_output_means_the_resource_when_a_set_has_the_same_formula():
    calculus = user(
        THREADED,
        """
        rule look
          ---
          Γ ; A, Δ ; Υ, A |- 1 \\ A, Δ
        rule both
          Γ ; Δ ; Υ |- A \\ M     Γ ; Δ ∩ M ; Υ |- B \\ O
          ---
          Γ ; Δ ; Υ |- A -o B \\ O
        """,
    )
    proof = step("both", step("look", on=(Position(0),) * 2), FIRST)
    with rejected("not that of the rule"):
        theorem(calculus, "; a, b ; a |- 1 -o b", proof)


def test_an_output_that_becomes_a_list_keeps_the_order_in_which_it_was_returned():
    calculus = user(
        THREADED,
        """
        rule swap
          ---
          Γ ; A, B ; Υ |- 1 \\ B, A
        """,
    )
    swap, rest = step("swap", on=(0, 1)), step("tensor_r", FIRST, FIRST)
    assert theorem(calculus, "; a, b ; |- 1 * (b * a)", step("tensor_r", swap, rest)).size
    with rejected("looks into a context"):
        rule = derived(calculus, [[], [ANY_CONTEXT], [], [TENSOR(A, B)]], step("tensor_r", step(PREMISE, O=1), OPEN))
        theorem(calculus, "; a, b ; |- 1 * (a * b)", step(rule, swap, rest))


def test_an_axiom_that_takes_a_prefix_is_not_schematic():
    calculus = user(
        THREADED,
        """
        rule skip
          ---
          Γ ; Δ1, Δ2 ; Υ |- 1 \\ O
          if O ⊆ Δ2 − prefix((Δ1, Δ2), Δ2)
        """,
    )
    with rejected("looks into a context"):
        derived(calculus, [[], [ANY_CONTEXT, A], [], [ONE]], step("skip", Δ1=1))


def test_an_eigenvariable_is_none_of_the_constants_of_a_rule_within_a_rule():
    proof = step("forall_r", step("forall_l", OPEN, on=(0,), terms=(c,)), terms=(Y,))
    zones = [[for_all(lambda x: atom("q", x))], [for_all(lambda x: atom("p", x))]]
    inner = derived(LJ, zones, proof)
    outer = derived(LJ, zones, step(inner, OPEN, on=(0,), terms=(Z,)))
    for rule in (inner, outer):
        with rejected("eigenvariable is free"):
            theorem(LJ, "forall x. q x |- forall x. p x", step(rule, OPEN, on=(0,), terms=(c,)))


def test_two_eigenvariables_are_not_given_one_name():
    goal = FORALL(lam("x", "i", for_all(lambda y: atom("p", app(bound(1, "i")), y))))
    rule = derived(LJ, [[ANY_CONTEXT], [goal]], step("forall_r", step("forall_r", OPEN, terms=(Z,)), terms=(Y,)))
    above = step("forall_l", init(atom("p", c, c)), on=(0,), terms=(c,))
    with rejected("eigenvariable is free"):
        theorem(LJ, "forall x. p x x |- forall x. forall y. p x y", step(rule, above, terms=(c, c)))


def test_an_eigenvariable_does_not_hide_in_the_value_of_an_unknown_head():
    head = Unknown("F", arrow("i", "o"))
    rule = derived(LJ, [[ANY_CONTEXT], [FORALL(expand(head))]], step("forall_r", OPEN, terms=(Y,)))
    with rejected("eigenvariable is free"):
        theorem(LJ, "forall x. p x x |- forall x. p x c", step(rule, OPEN, terms=(c,)))


def test_the_eigenvariable_of_a_derived_rule_is_no_constant():
    with rejected("not a name"):
        derived(LJ, [[ANY_CONTEXT], [for_all(lambda x: atom("p", x))]], step("forall_r", OPEN, terms=(d,)))


def test_a_context_is_no_formula():
    identity = derived(ILL, [[A], [TENSOR(A, ONE)]], step("tensor_r", FIRST, step("one_r"), Γ1=1))
    dropping = derived(LJ, [[A], [C]], step("weaken", OPEN, on=(0,)))
    for calculus, rule in ((LJ, "weaken"), (LJ, dropping)):
        with rejected("not of the sort"):
            derived(calculus, [[ANY_CONTEXT], [C]], step(rule, OPEN, on=(0,)))
    with rejected("not that of the rule"):
        derived(ILL, [[ANY_CONTEXT], [TENSOR(A, ONE)]], step(identity, on=(0,)))
    with rejected("must be one formula"):
        derived(ILL, [[], [ANY_CONTEXT]], OPEN)


def test_a_context_is_neither_empty_nor_banged():
    with rejected("left over"):
        derived(ILL, [[ANY_CONTEXT], [ONE]], step("one_r"))
    with rejected("not of the form"):
        derived(ILL, [[ANY_CONTEXT], [BANG(A)]], step("promote", OPEN))


@pytest.mark.parametrize("passed", [ANY_CONTEXT, A], ids=["context", "formula"])
def test_only_atoms_pass_for_atoms(passed):
    forum, bot = catalogue.builtin("forum"), Connective("$bot", "constant")()
    proof = step("bot_r", OPEN, on=(1,))
    with rejected("not of the sort atoms"):
        derived(forum, [[], [], [passed, bot], []], proof)
    rule = derived(forum, [[], [], [ANY_ATOMS, bot], []], proof)
    with rejected("not of the sort atoms"):
        theorem(forum, "|- top, bot", step(rule, step("top_r", on=(0,)), on=(1,)))


def test_a_premise_of_a_derived_rule_returns_what_its_proof_assumed():
    rm2 = catalogue.builtin("lolli-rm2")
    rule = derived(rm2, [[], [ANY_CONTEXT], [TENSOR(A, ONE)]], step("tensor_r", step(PREMISE, O=1, v=1), step("one_r")))
    assert theorem(rm2, "a |- top * 1", step(rule, step("top_r"))).size == 3
    with rejected("does not return"):
        theorem(rm2, "a |- 1 * 1", step(rule, step("one_r")))


@pytest.mark.parametrize("case", [None, 0, 1])
def test_naming_a_twin_schema_does_not_raise_the_flag(case):
    proof = step("tensor_r", step("one_r"), step("one_r"))._replace(case=case)
    with rejected("left over"):
        theorem(catalogue.builtin("lolli-rm3"), "a |- 1 * 1", proof)


@pytest.mark.parametrize("share", [(1,), frozenset({1}), [atom("b")]], ids=["name", "set", "formula"])
def test_a_derived_rule_does_not_reorder_a_list(share):
    oll, fuse = catalogue.builtin("oll"), Connective("$fuse", "infix")
    rule = derived(oll, [[], [], [ANY_CONTEXT, ANY_CONTEXT], [fuse(A, B)]], step("fuse_r", OPEN, OPEN, L=1))
    with rejected("changes the order"):
        theorem(oll, "a, b |- b * a", step(rule, FIRST, FIRST, **{"#0": share}))


def test_a_shared_proof_is_not_reused_for_another_number_of_copies():
    shared = step("tensor_r", FIRST, FIRST, Γ1=1)
    proof = step("tensor_r", shared, shared, Γ1=2)
    assert theorem(ILL, "a, a, a, a |- (a * a) * (a * a)", proof).size == 3
    with rejected("no such principal formula"):
        theorem(ILL, "a, a, a |- (a * a) * (a * a)", proof)


@pytest.mark.parametrize(("rule", "reason"), [(START, "not that of the rule"), (PREMISE, "no such rule")])
def test_a_root_or_a_leaf_in_the_middle(rule, reason):
    with rejected(reason):
        theorem(LJ, "a |- b", step(rule))
