"""Each calculus against its reference, the translations between them, and the claims of the papers."""

import pytest

from logics import catalogue
from tactics.effort import Effort, spending
from tactics.transform.translate import siblings, translated
from tests.helpers import Script, compiled, finished, first_goal, prove, proving, rules_of, verdict
from tests.statements import statements

MANAGERS = ["lolli-r", "lolli-rm1", "lolli-rm2", "lolli-rm3"]
FORUM = ["forum", "forum-prime", "box", "box-prime"]
REFERENCES = [
    *[(name, "cll", "cll") for name in FORUM],
    *[(name, "lolli", "ill") for name in ["lolli", *MANAGERS]],
    *[(name, "olli", "oll") for name in ("olli", "olli-io")],
]


def assert_translates(theorem, calculus):
    source = catalogue.builtin(calculus)
    for name in siblings(source):
        target = catalogue.builtin(name)
        if target.settings.get("family") != source.settings["family"]:
            continue  # another logic, with another statement
        result = translated(theorem, source, target)
        assert result.rules is target.kernel
        assert result.statement.formulas() == theorem.statement.formulas()


@pytest.mark.parametrize(("calculus", "logic", "reference"), REFERENCES)
def test_a_calculus_agrees_with_its_reference_and_its_proofs_translate(calculus, logic, reference):
    words = []
    for statement in statements(logic, 70, size=2 if logic == "cll" else 3):
        found = verdict(calculus, statement, "dfs 0")
        assert found.word == verdict(reference, statement, "dfs 0").word != "unknown", statement
        words.append(found.word)
        if found.theorem:
            assert_translates(found.theorem, calculus)
    assert min(words.count("provable"), words.count("unprovable")) >= 8


@pytest.mark.parametrize(("calculus", "logic", "reference"), REFERENCES)
def test_with_exponentials_no_verdict_contradicts_the_reference(calculus, logic, reference):
    proved = 0
    for statement in statements(logic, 40, seed=1, exponentials=True, size=2):
        found = verdict(calculus, statement, "dfs 1")
        if "=>" not in statement or reference == "oll":
            assert {found.word, verdict(reference, statement, "dfs 1").word} != {"provable", "unprovable"}, statement
        if found.theorem:
            proved += 1
            assert_translates(found.theorem, calculus)
    assert proved >= 5


@pytest.mark.parametrize(
    ("calculi", "statement"),
    [
        (FORUM, "forall x. p x -o q (f x) ; |- forall y. (p y -o exists z. q z) & (q y -o q y * top)"),
        (FORUM, "a, a |- (top * a) & top, ?a"),
        (MANAGERS, "forall x. (q x => p x) & (r -o s x) ; r, r |- forall y. q y => p y * s y * top"),
        (["olli", "olli-io"], "forall x. l x >-> r x ->> m -o (u -> s & t x) ; m, u ; l c, r c, z |- u -> t c * top"),
    ],
)
def test_quantifiers_and_slack_translate(calculi, statement):
    for calculus in calculi:
        assert_translates(verdict(calculus, statement, "dfs 2").theorem, calculus)


def test_right_rules_are_permuted_for_f():
    script = proving("F'", "|- forall x. p x -o p x, bot & bot")
    script.run("with_r; bot_r; [forall_r with u, forall_r with v]; lolli_r; atomic_r; choose; initial\nqed")
    script.run("translate t to F")
    rules = rules_of(script.theorem("t_forum"))
    assert rules[-3:] == ["with_r", "lolli_r", "forall_r"]


def test_a_translation_keeps_the_choices_of_the_proof():
    for side in "12":
        script = proving("B'", "a & a |- a", f"atomic_r; choose; with_s{side}; initial\nqed\ntranslate t to F")
        assert rules_of(script.theorem("t_forum")) == ["initial", f"with_l{side}", "decide"]


def test_a_translation_outside_the_family_is_refused():
    script = proving("lolli-rm1", "a |- a", "dfs\nqed")
    assert "It can go to lolli, lolli-bc, lolli-r, lolli-rm2 or lolli-rm3" in script.error("translate t to box")


@pytest.mark.parametrize(("calculus", "count"), [("lolli-rm1", 8), ("lolli-rm2", 1), ("lolli-rm3", 1)])
def test_the_number_of_proofs_of_two_tops(calculus, count):
    proofs = [finished(state) for state in compiled(calculus, "dfs")(first_goal(calculus, "a -o b -o c -o top * top"))]
    assert len(proofs) == count


def work(calculus, statement):
    with spending(Effort()) as effort:
        next(compiled(calculus, "dfs 2")(first_goal(calculus, statement)), None)
    return effort.applications


def test_spare_resources_cost_exponential_work_in_b_and_polynomial_work_in_b_prime():
    def statement(spare):
        return ", ".join(f"r{n}" for n in range(spare)) + ", a, a -o top -o c |- c"

    box, prime = ([work(calculus, statement(spare)) for spare in (4, 6, 8)] for calculus in ("box", "box-prime"))
    assert box[2] > 3 * box[1] > 9 * box[0]
    assert prime[2] - prime[1] <= prime[1] - prime[0] < 20


def test_rm3_gives_up_on_a_failing_with_sooner_than_rm2():
    statement = "a, c -o b ; c |- (a & b) * c"
    assert (
        verdict("lolli-rm3", statement, "dfs 2").word == verdict("lolli-rm2", statement, "dfs 2").word == "unprovable"
    )
    assert work("lolli-rm3", statement) < work("lolli-rm2", statement)


def test_a_second_premise_waits_and_says_for_what():
    script = proving("B", "a | b |- b | a", "par_r; repeat atomic_r; choose; par_s")
    assert script.goals == ["· [a] ⊢ b, a", "waiting"]
    assert "goal 2  waiting for the output of premise 1 of ⅋-S (goal 1)" in script.screen
    script.run("goal 2")
    assert "waiting for the output of premise 1 of ⅋-S" in script.error("initial")
    script.run("goal 2\ninitial")
    assert script.goals == ["· [b] ⊢ b"]


def test_a_chain_of_tactics_finishes_one_premise_before_the_one_that_waits():
    assert prove("B'", "a |- a & a", "with_r; atomic_r; choose; initial").size == 7


@pytest.mark.parametrize(
    ("calculus", "statement", "steps", "last", "message"),
    [
        ("B", "|- a -o b -o a", "invert; choose a", "initial", "b was added by ⊸-R and is never used"),
        ("B'", "a, b |- a", "invert; choose a", "initial", "b is given by the statement and is never used"),
        ("lolli-rm1", "a, b |- (a & b) * b", "tensor_r\nwith_r\nfocus a\nchoose b", "eq_r", "just one premise of &R"),
        ("lolli-rm3", "a, b |- a", "choose a", "eq_r", "b is left over"),
        ("olli-io", "|- a ->> b ->> b", "invert; choose b", "init", "a was added by ↠R and is never used"),
    ],
)
def test_a_broken_output_condition_fails_at_once(calculus, statement, steps, last, message):
    assert message in proving(calculus, statement, steps).error(last)


@pytest.mark.parametrize("calculus", ["lolli", *MANAGERS, "olli", "olli-io"])
def test_a_statement_outside_the_grammar_is_refused(calculus):
    message = Script(f"calculus {calculus}").error("theorem t: |- a & (c -o b + a) -o a")
    assert f":1:25: b ⊕ a stands where {calculus} needs a clause" in message


def test_the_box_shows_flags_strict_zones_and_placeholders():
    strict = proving("lolli-rm3", "a, b |- a * top * b", "tensor_r\ntensor_r\nfocus a\ntop_r").screen
    assert [line.split()[1:4] for line in strict.splitlines()[2:4]] == [
        ["received", "unused", "b"],
        ["received", "flag", "1"],
    ]
    assert "strict hypotheses" in strict
    assert "· ; □, b" in proving("olli-io", "a, b |- a * b", "fuse_r\nfocus a").screen
    assert proving("olli-io", "a ->> b ; a |- b", "choose_linear").goals == ["a ⊢ b = b • (a ∘ 1)"]
    both = proving("B'", "a, a -o top -o c |- c", "atomic_r; choose 2; lolli_s\nlolli_s\ninitial\ntop_r").screen
    assert [line.split()[1:4] for line in both.splitlines()[2:4]] == [
        ["received", "strict", "·"],
        ["received", "slack", "a"],
    ]


def test_stats_counts_applications_and_backtracks():
    assert proving("lj", r"b |- a \/ b", "dfs").run("stats").startswith("3 rule applications, 1 backtrack, ")


def test_an_equation_that_a_cut_assumes_is_not_refuted():
    assert proving("oll", "|- a = a", "cut with (a = a); auto\nqed").theorem().size == 3
