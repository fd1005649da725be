"""The kernel refuses a valid derivation once it has been broken."""

import random

import pytest

from logics import catalogue
from logics.kernel.check import Derivation, Rejected, Theorem
from logics.kernel.patterns import Occurrence
from logics.kernel.schema import Sequent
from logics.kernel.terms import Unknown, app, bound, const, expand
from tactics.state.substitution import Replacer
from tests.helpers import nodes, prove, verdict
from tests.statements import statements

LOGICS = {"forum": "cll", "forum-prime": "cll", "box-prime": "cll", "oll": "oll", "lolli-rm3": "lolli", "ill": "ill"}


def theorems(calculus):
    found = (verdict(calculus, statement, "dfs 0").theorem for statement in statements(LOGICS[calculus], 60, size=2))
    return list(filter(None, found))


def assert_rejected(theorem, node, reason="", **changes):
    old = {field: getattr(node, field) for field in changes}
    for field, value in changes.items():
        setattr(node, field, value)
    with pytest.raises(Rejected, match=reason or None):
        Theorem(theorem.rules, theorem.derivation)
    for field, value in old.items():
        setattr(node, field, value)
    assert Theorem(theorem.rules, theorem.derivation).size == theorem.size


def changed_zones(theorem, kinds, change):
    for node in nodes(theorem):
        judgement, zones = node.sequent
        for place, (zone, contents) in enumerate(zip(judgement.zones, zones, strict=True)):
            if zone.kind in kinds and contents and (new := change(contents)) != contents:
                yield node, Sequent(judgement, (*zones[:place], new, *zones[place + 1 :]))


@pytest.mark.parametrize("change", [lambda zone: zone[1:], lambda zone: zone + zone[:1]], ids=["dropped", "doubled"])
@pytest.mark.parametrize("calculus", LOGICS)
def test_a_resource_dropped_or_doubled(calculus, change):
    cases = [
        (t, *case) for t in theorems(calculus) for case in changed_zones(t, ("multiset", "list", "output"), change)
    ]
    for theorem, node, sequent in random.Random(0).sample(cases, 20):
        assert_rejected(theorem, node, sequent=sequent)


def test_two_ordered_formulas_swapped():
    cases = [(t, *case) for t in theorems("oll") for case in changed_zones(t, ("list",), lambda z: z[1::-1] + z[2:])]
    assert len(cases) > 10
    for theorem, node, sequent in cases:
        assert_rejected(theorem, node, sequent=sequent)


@pytest.mark.parametrize("calculus", LOGICS)
def test_a_wrong_rule_name(calculus):
    rng, rules = random.Random(0), catalogue.builtin(calculus).rules
    for theorem in theorems(calculus):
        node = rng.choice(nodes(theorem))
        others = [name for name in [*rules, "no_such_rule", "statement"] if name.rstrip("12") != node.rule.rstrip("12")]
        assert_rejected(theorem, node, rule=rng.choice(others))


def renamed(node, replace):
    def value(item):
        return tuple(map(value, item)) if isinstance(item, tuple) else replace(item)

    sequent = Sequent(node.sequent.judgement, value(node.sequent.zones))
    binding = {name: value(item) for name, item in node.binding.items()}
    return Derivation(node.rule, node.case, binding, sequent, tuple(renamed(p, replace) for p in node.premises))


@pytest.mark.parametrize(
    ("calculus", "statement"),
    [
        ("forum", "forall x. p x c |- forall y. p y c"),
        ("forum-prime", "q c ; |- forall y. p y -o p y"),
        ("oll", "exists x. p x c |- exists y. p y c & top"),
        ("lk", "p c |- forall x. p x -> p x"),
    ],
)
def test_an_eigenvariable_reused(calculus, statement):
    theorem = verdict(calculus, statement, "dfs 1").theorem
    (eigenvariable,) = [node.binding["y"].head for node in nodes(theorem) if "y" in node.binding]
    broken = renamed(theorem.derivation, Replacer({eigenvariable: app(const("c", "i"))}.get).replace)
    with pytest.raises(Rejected, match="eigenvariable is free in the conclusion"):
        Theorem(theorem.rules, broken)


@pytest.mark.parametrize(
    ("value", "reason"),
    [
        (expand(Unknown("_t", "i")), "closed term"),
        (app(bound(0, "i")), "closed term"),
        (app(const("c", "nat")), "wrong type"),
        ("c", "closed term"),
    ],
)
def test_a_witness_that_is_no_closed_term_of_its_type(value, reason):
    theorem = prove("lj", "|- exists x. true", "exists_r; true_r")
    node = nodes(theorem)[-1]
    assert_rejected(theorem, node, reason, binding={**node.binding, "t": value})


def test_an_eigenvariable_is_a_name():
    theorem = prove("lj", "|- forall x. true", "forall_r; true_r")
    node, compound = nodes(theorem)[-1], app(const("f", ("->", "i", "i")), (app(const("c", "i")),))
    assert_rejected(theorem, node, "not a name", binding={**node.binding, "y": compound})


def test_a_derivation_cannot_rest_on_itself():
    theorem = prove("lk", "a |- a", "contract 1; weaken 1; init")
    _, weaken, contract = nodes(theorem)
    assert_rejected(theorem, weaken, "rests on itself", premises=(contract,))


def test_an_open_leaf_is_no_proof():
    theorem = prove("ill", "a |- a & a", "with_r; init")
    assert_rejected(theorem, nodes(theorem)[-1], "number of premises", premises=())


def test_one_occurrence_cannot_stand_for_two():
    theorem = prove("lolli-rm1", "a |- a -o a * a", "dfs")
    node = nodes(theorem)[-1]
    (old,) = node.sequent.zones[1]
    (new,) = [value for value in node.binding.values() if isinstance(value, Occurrence)]
    with pytest.raises(Rejected, match="two resources"):
        Theorem(theorem.rules, renamed(theorem.derivation, lambda item: old if item is new else item))


def test_a_theorem_of_one_calculus_is_not_one_of_another():
    theorem = prove("lk", "a |- a", "init")
    with pytest.raises(Rejected):
        Theorem(catalogue.builtin("cll").kernel, theorem.derivation)
