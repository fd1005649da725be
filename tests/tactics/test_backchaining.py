import random
from itertools import pairwise

import pytest

from logics import catalogue
from logics.errors import InputError, ProverError, StepError
from logics.kernel.schema import outside
from tactics.transform.translate import translated
from tests.growing.derivations import grow
from tests.helpers import prove, proving, rules_of, verdict
from tests.statements import statements

LOLLI = ["lolli-bc", "lolli-r", "lolli-rm1", "lolli-rm2", "lolli-rm3"]
SEEDS = 10


def carried(theorem, *names):
    for source, target in pairwise(names):
        result = translated(theorem, catalogue.builtin(source), catalogue.builtin(target))
        assert result.statement.zones == theorem.statement.zones
        assert result.rules is catalogue.builtin(target).kernel
        theorem = result
    return theorem


def grown(name, seed):
    return grow(catalogue.builtin(name), random.Random(seed), {}).theorem


def test_a_left_rule_is_copied_into_both_premises_of_with_r():
    theorem = prove("lolli", "a, a -o b & c |- b & c", "lolli_l; [init, with_r; [with_l1; init, with_l2; init]]")
    rules = rules_of(carried(theorem, "lolli", "lolli-bc", "lolli"))
    assert (rules[-1], rules.count("lolli_l")) == ("with_r", 2)


def test_a_forward_proof_becomes_three_backchaining_steps():
    theorem = prove("lolli", "a, a -o b, b -o c |- c", "lolli_l 2; [init, lolli_l; init]")
    result = carried(theorem, "lolli", "lolli-bc")
    by_hand = prove("lolli-bc", "a, a -o b, b -o c |- c", "backchain 3; lolli_l; [init, focus; backchain; init]")
    assert rules_of(result) == rules_of(by_hand)
    assert rules_of(result).count("choose_linear") == 3


def test_a_left_rule_vanishes_where_top_absorbs_its_result():
    theorem = prove("lolli", "a, a -o b |- top", "lolli_l; [init, top_r]")
    assert rules_of(carried(theorem, "lolli", "lolli-r")) == ["top_r"]
    theorem = prove("oll", "a, a >-> b, c |- top * c", "limp_l; [fuse_r; [top_r, init], init]")
    for target in ("olli", "olli-io"):
        assert "limp_l" not in rules_of(carried(theorem, "oll", target))


def test_a_moved_premise_gets_new_eigenvariables():
    statement = "(forall x. p x -o p x) -o a |- forall z. q z => a"
    tactics = "lolli_l; [forall_r with y; lolli_r; init, forall_r with y; imp_r; init]"
    assert rules_of(carried(prove("lolli", statement, tactics), "lolli", "lolli-bc"))[-1] == "forall_r"


def test_a_sentence_has_one_uniform_proof():
    statement = "np ->> vp ->> snt, tv ->> np ->> vp, loves ->> tv, mary ->> np, bob ->> np ; ; mary, loves, bob |- snt"
    forward = "".join(f"copy {number} at {gap}; rimp_l; [id, init]\n" for number, gap in [(5, 2), (3, 1), (4, 0)])
    theorem = prove("oll", statement, forward + "auto")
    assert rules_of(carried(theorem, "oll", "olli")) == rules_of(prove("olli", statement, "auto"))


def test_cuts_and_compound_axioms_go_first():
    theorem = prove("oll", "a ->> b |- a ->> b", "cut with (a ->> b); init")
    assert rules_of(carried(theorem, "oll", "olli")) == ["init", "init", "choose", "rimp_l", "choose", "rimp_r"]


def test_a_statement_outside_the_grammar_is_refused():
    with pytest.raises(StepError, match="clause"):
        carried(prove("oll", "a * b |- a * b", "init"), "oll", "olli")
    for statement in ("a * b |- b * a", "!a |- !a * !a", "!a & b |- !a", "b * (b -o !a) |- !a"):
        assert verdict("ill", statement, "auto").word == "provable"
        with pytest.raises(InputError, match="clause"):
            proving("lolli-bc", statement)


def test_each_head_has_its_own_premises():
    clause = "forall x. q x => (r -o p x) & s"
    prove("lolli-bc", f"q t ; {clause}, r |- p t", "focus 2; focus")
    prove("lolli-bc", f"q t ; {clause} |- s", "focus 2; [focus 1]")
    assert verdict("lolli-bc", f"q t ; {clause}, r |- s", "auto").word == "unprovable"


def test_forum_removes_every_head_from_the_goals():
    theorem = prove("forum-bc", "a -o b | c ; a |- b, c", "focus 1; focus 2")
    assert [rule for rule in rules_of(theorem) if rule.startswith("backchain")] == ["backchain", "backchain!"]
    assert "par_l" in rules_of(carried(theorem, "forum-bc", "forum"))
    assert verdict("forum-bc", "a -o b | c ; a |- b", "auto").word == "unprovable"
    with pytest.raises(ProverError, match="focus"):
        proving("forum-bc", "a |- a, b", "focus 1")


def test_auto_goes_on_from_the_middle_of_a_step():
    prove("forum-bc", "a | b |- a, b", "backchain; par_l; auto")
    prove("forum-bc", "c, c -o a | b |- a, b", "backchain 2; lolli_l; auto")
    prove("lolli-bc", "c, c -o a |- a", "backchain 2; auto")


def test_auto_in_forum_bc_is_that_of_forum():
    quantified = [
        "p z, forall x. p x -o p (s x) ; |- p (s (s z))",
        "|- exists x. forall y. p x -o p y",
        "a |- ; a",
        "a |- c = c, a * bot",
    ]
    for statement in [*quantified, *statements("cll", 15, seed=1, exponentials=True, size=2)]:
        word = verdict("forum", statement, "auto 1").word
        assert verdict("forum-bc", statement, "auto 1").word == word, statement
        if word == "provable":
            carried(prove("forum-bc", statement, "auto"), "forum-bc", "forum")


def test_random_proofs_in_lolli():
    for seed in range(SEEDS):
        carried(grown("lolli", seed), "lolli", LOLLI[seed % len(LOLLI)], "lolli")
        carried(grown("lolli-bc", seed), "lolli-bc", LOLLI[1 + seed % 4], "lolli-bc", "lolli")


def test_random_proofs_in_forum_bc():
    for seed in range(SEEDS):
        carried(grown("forum-bc", seed), "forum-bc", "forum")


def test_random_proofs_in_oll():
    olli, count = catalogue.builtin("olli"), 0
    for seed in range(2 * SEEDS):
        theorem = grown("oll", seed)
        zones = zip(olli.statement.zones, theorem.statement.zones, strict=True)
        if not any(outside(olli.kernel.classes, formula, zone.holds) for zone, held in zones for formula in held):
            carried(theorem, "oll", ("olli", "olli-io")[seed % 2])
            count += 1
    assert count >= 5
