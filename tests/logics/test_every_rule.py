"""Proofs by hand that, between them, use every rule of F, F′ and ordered linear logic."""

import pytest

from logics import catalogue
from tests.helpers import prove, rules_of, verdict

# `atoms` is nothing in F, and moves the atoms across in F′.
FORUM = [
    ("|- top & (bot | top)", "with_r; [top_r, par_r; bot_r; top_r]"),
    ("|- a => a", "imp_r; atoms; choose!; initial"),
    ("|- forall x. p x -o p x", "forall_r with y; lolli_r; atoms; choose; initial"),
    ("|- ?(a -o a)", "whynot_r; choose?; lolli_r; atoms; choose; initial"),
    ("?a |- ?a", "whynot_r; choose; whynot_s; choose; initial?"),
    ("a & b |- b & a", "with_r; atoms; choose; [with_s2, with_s1]; initial"),
    ("forall x. p x |- p c", "atoms; choose; forall_s with c; initial"),
    ("a | bot |- a", "atoms; choose; par_s split a; [initial, bot_s]"),
    ("a ; a => b |- b", "atoms; choose; imp_s; [initial, atoms; choose!; initial]"),
    ("a^ |- a^", "unfold_r; lolli_r; bot_r; choose 1; unfold_s; lolli_s split; [bot_s, atoms; choose; initial]"),
    ("|- c = c, bot", "eq_wait; bot_r; choose; lolli_s; [bot_s, eq_r]"),
]
CUTS = [
    ("a |- a", "cut with a split a; choose; initial"),
    ("a |- a", "cut_s with a; [choose; initial, initial]"),
    ("|- top", "cut! with top; top_r"),
    ("bot |- top", "cut? with bot; [top_r, choose; bot_s]"),
    ("|- a, b, top", "exchange; top_r"),
]
ORDERED = [
    ("|- a -> a -o a ->> a >-> top", "imp_r; lolli_r; rimp_r; limp_r; top_r"),
    ("a ; ; a -> b |- b", "imp_l; [init, copy; init]"),
    ("a ; a -o b |- b", "lolli_l split; [init, place; init]"),
    ("a, a >-> b ->> c, b |- c", "limp_l split b; [rimp_l split; init, init]"),
    ("a * b |- b <> a", "fuse_l; twist_r split b; init"),
    ("b <> a |- a * b", "twist_l; fuse_r split a; init"),
    ("!a |- !a", "bang_l; bang_r; copy at 0; init"),
    ("#a |- #a", "mobile_l; mobile_r; place at 0; init"),
    ("|- c = c", "eq_r"),
    ("1 |- 1", "one_l; one_r"),
    ("a, 0 |- b", "zero_l"),
    ("a & b |- b & a", "with_r; [with_l2, with_l1]; init"),
    ("a + b |- b + a", "plus_l; [plus_r2, plus_r1]; init"),
    ("forall x. p x |- forall y. p y", "forall_r; forall_l; init"),
    ("exists x. p x |- exists y. p y", "exists_l with z; exists_r with z; init"),
    ("a, b, c |- a * b * c", "cut with b at 1 split b; [init, fuse_r; [fuse_r; init, init]]"),
    ("a ; |- a", "cut_linear with a split a; place; init"),
    ("|- 1", "cut! with 1; [one_r, copy; init]"),
]


@pytest.mark.parametrize(
    ("calculus", "proofs", "atoms"),
    [("forum", FORUM + CUTS, "id"), ("forum-prime", FORUM, "repeat atomic_r"), ("oll", ORDERED, "")],
)
def test_every_rule_is_used(calculus, proofs, atoms):
    theorems = [prove(calculus, statement, tactic.replace("atoms", atoms)) for statement, tactic in proofs]
    assert {rule for theorem in theorems for rule in rules_of(theorem)} == set(catalogue.builtin(calculus).rules)


@pytest.mark.parametrize("calculus", ["forum", "forum-prime", "box", "box-prime"])
def test_urbans_two_traps_for_a_naive_search(calculus):
    assert verdict(calculus, "p -o p, p ; |- p", "dfs 2").word == "provable"
    expected = "unprovable" if calculus.startswith("forum") else "unknown"  # a box learns of q only at the end
    assert verdict(calculus, "p => p ; |- p, q", "dfs 2").word == expected


GRAMMAR = "np ->> vp ->> snt, tv ->> np ->> vp, loves ->> tv, mary ->> np, bob ->> np"


def test_polakows_parse_of_mary_loves_bob():
    steps = """
        copy 4 at 0; rimp_l (mary ->> np) split loves bob; [id, init]
        copy 3 at 1; rimp_l (loves ->> tv) split np bob; [id, init]
        copy 5 at 2; rimp_l (bob ->> np) split; [id, init]
        copy 2 at 1; rimp_l; [rimp_l split; [id, init], init]
        copy 1 at 0; rimp_l; [rimp_l; init, init]
    """
    assert rules_of(prove("oll", f"{GRAMMAR} ; ; mary, loves, bob |- snt", steps)).count("copy") == 5
    assert verdict("olli", f"{GRAMMAR} ; ; mary, loves, bob |- snt", "dfs 4").word == "provable"
    assert verdict("olli", f"{GRAMMAR} ; ; loves, mary, bob |- snt", "dfs 4").word == "unprovable"
