"""A "no" is about its own statement, says what it rests on, and is never given where a corner was cut."""

import json
from textwrap import dedent

import pytest

import prover
from logics import catalogue
from logics.models.countermodel import Countermodel, NotRefuted
from logics.models.counting import Count
from logics.models.kripke import KripkeModel
from logics.models.meaning import members
from tests.helpers import Script, cli, first_goal, verdict


@pytest.fixture
def calculus(tmp_path):
    def write(text):
        (path := tmp_path / "mine.calc").write_text("calculus mine\n" + dedent(text), encoding="utf-8")
        return path

    return write


def starting(path, statement):
    return Script(f'calculus "{path}"\ntheorem t: {statement}')


def test_a_model_is_checked_by_evaluating_it():
    sequent, lj = members(first_goal("lj", r"|- a \/ ~a").statement), catalogue.builtin("lj")
    atom = sequent[0].formula.args[0]
    growing = KripkeModel([[], [atom]], [[1], []])
    assert Countermodel(lj, sequent, growing).refutes(lj, sequent)
    assert not Countermodel(lj, sequent, growing).refutes(lj, [])
    for name, model in [
        ("lj", KripkeModel([[], [atom]], [[], []])),
        ("lj", KripkeModel([[atom], []], [[1], []])),
        ("lk", growing),
        ("lj", Count(atom, False, False)),
    ]:
        with pytest.raises(NotRefuted):
            Countermodel(catalogue.builtin(name), sequent, model)


@pytest.mark.parametrize("statement", ["|- exists x. p x -> p x", r"a /\ b |- a"])
def test_a_model_says_nothing_of_quantifiers_and_values_only_atoms(statement):
    sequent = members(first_goal("lk", statement).statement)
    with pytest.raises(NotRefuted):
        Countermodel(catalogue.builtin("lk"), sequent, KripkeModel([[m.formula for m in sequent if m.on_left]], [[]]))


@pytest.mark.parametrize(
    ("name", "statement", "grounds"),
    [
        ("lk", "a |- b", "countermodel"),
        ("s4", "a |- []a", "countermodel"),
        ("ill", "a, a |- a", "countermodel"),
        ("oll", "a, b |- b * a", "exhaustive search"),
        ("lk", "exists x. p x |- forall x. p x", "countermodel"),
    ],
)
def test_a_verdict_has_its_grounds(name, statement, grounds):
    found = prover.prove(statement, name)
    assert (found.word, found.grounds, found.assumed) == ("unprovable", grounds, ())
    assert prover.prove("a |- a", name).grounds is None


def test_a_search_on_the_side_refutes_nothing():
    def aside(state):
        assert list(prover.theorem("a |- b", "ill").results("auto")) == []

    assert prover.prove("a |- a", "ill", by=aside).word == "unknown"
    assert prover.prove("a |- a", "ill", by=lambda _: prover.theorem("a |- b", "ill").results("dfs")).word == "unknown"
    assert prover.prove("a |- b", "ill", by=lambda state: state.results("dfs")).word == "unprovable"
    assert prover.prove("a |- b", "ill", by=lambda state: "dfs").word == "unprovable"


def test_a_refuted_goal_further_up_does_not_refute_the_statement():
    assert verdict("lj", r"a |- b \/ a", "or_r1; auto").word == "unknown"


KEPT = """
    extends lk
    admissible cut weaken contract
    rule forall_l invertible
      Γ, forall x. A(x), A(t) |- Δ
      ----------------------------
      Γ, forall x. A(x) |- Δ
      with t
"""
MODAL = """
    extends lk
    connectives box
    contexts L
    admissible cut weaken contract
    invertible and_l and_r imp_r imp_l
    rule t invertible
      Γ, []A, A |- Δ
      --------------
      Γ, []A |- Δ
    rule four
      []Γ |- A
      ---------------
      L, []Γ |- []A, Δ
"""
MAEHARA = """
    extends lk
    admissible cut weaken contract
    rule imp_r
      Γ, A |- B
      --------------
      Γ |- A -> B, Δ
"""
NEEDS_CONTRACTION = r"""
    extends lk
    admissible cut
    rule and_l
      Γ, A |- Δ
      --------------
      Γ, A /\ B |- Δ
    or
      Γ, B |- Δ
      --------------
      Γ, A /\ B |- Δ
"""
FOCUSED = """
    connectives implies bang
    zone Γ set
    zone F formula
    zone G formula
    zone Q formula
    judgement goal: Γ |- G
    judgement focus: Γ [F] |- Q
    statement Γ |- G
    rule decide
      Γ [A] |- a
      ----------
      Γ |- a
      if A in Γ
    rule init
      ----------
      Γ [a] |- a
"""
OPENING = """
    rule open
      Γ [A] |- a
      ----------
      Γ |- a
      if !A in Γ
"""
TURNING = """
    rule turn
      Γ [B] |- A
      ---------------
      Γ [A -> B] |- C
"""
ROUNDABOUT = """
    connectives tensor par
    zone C formula
    judgement goal: |- C
    statement |- C
    rule there invertible
      |- A | B
      --------
      |- A * B
    rule home
      |- A * B
      --------
      |- A | B
    rule same
      |- A * A * A * A * A * A * A * A
      --------
      |- A * B
    rule eight
      ---
      |- A * A * A * A * A * A * A * A
"""
FALSE_MARK = r"""
    extends lj
    admissible cut weaken contract
    rule or_r1 invertible
      Γ |- A
      -----------
      Γ |- A \/ B
"""
TONK = """
    connective tonk infix none 40 "tonk"
    zone X formula
    zone C formula
    judgement goal: X |- C
    statement X |- C
    rule init
      ------
      A |- A
    rule tonk_r
      X |- A
      -------------
      X |- A tonk B
    rule tonk_l
      B |- C
      -------------
      A tonk B |- C
    rule cut admissible
      X |- A      A |- C
      ------------------
      X |- C
      with A
"""
NESTED = """
    connectives exists not true
    zone C formula
    judgement goal: |- C
    statement |- C
    rule exists_r
      |- A(t)
      -----------------
      |- exists x. A(x)
      with t
    rule twice
      ---------
      |- ~~true
"""


@pytest.mark.parametrize("tactic", ["auto", "dfs"])
@pytest.mark.parametrize(
    ("rules", "statement"),
    [
        (KEPT, r"forall x. p x |- p a /\ p b"),
        (MODAL, r"[](a /\ b) |- []a"),
        (MAEHARA, "a -> b, b -> c |- a -> c"),
        (NEEDS_CONTRACTION, r"a /\ (a -> b) |- b"),
        (FOCUSED, "a |- a"),
        (FOCUSED + OPENING, "!a |- a"),
        (FOCUSED + TURNING, "b -> b |- a"),
        (ROUNDABOUT, "|- a * b"),
        (FALSE_MARK, r"b |- a \/ b"),
    ],
    ids=lambda value: value if "|-" in value[:40] and "\n" not in value else "",
)
def test_what_has_a_proof_in_a_users_calculus_is_proved(calculus, rules, statement, tactic):
    assert prover.prove(statement, calculus(rules), by=tactic).word == "provable"


def test_a_false_admissible_mark_is_caught_where_a_subformula_will_do(calculus):
    assert prover.prove("a |- (a tonk b) tonk c", calculus(TONK)).word == "provable"
    assert prover.prove("(c tonk (a tonk b)) tonk a |- b", calculus(TONK)).word == "provable"
    found = prover.prove("a |- b", calculus(TONK))
    assert (found.word, found.assumed) == ("unprovable", ("admissible cut",))
    assert "if the rule file is right to mark cut admissible" in found.reason


def test_an_unknown_below_a_connective_may_hide_a_rule(calculus):
    assert prover.prove("|- exists x:o. ~x", calculus(NESTED)).word == "unknown"


def test_a_refutation_lists_the_marks_that_it_used_and_no_inherited_one(calculus):
    found = prover.prove(r"[](a /\ b) |- []c \/ d", calculus(MODAL))
    assert found.word == "unprovable"
    assert {"admissible cut", "contracting Γ"} <= set(found.assumed)
    assert "invertible t" not in found.assumed  # the audit shows it
    assert "invertible or_r" not in found.assumed
    assert prover.prove("a |- b", calculus(FOCUSED)).assumed == ()


def test_invert_still_applies_inherited_rules_and_hint_does_not_vouch_for_them(calculus):
    script = starting(calculus(MAEHARA), r"a /\ b |- a")
    assert "invertible" not in script.run("hint")
    script.run("invert")
    assert script.goals == ["a, b ⊢ a"]


def test_a_predicate_is_given_by_with(calculus):
    path = calculus("""
        extends lk
        connectives eq
        admissible cut weaken contract
        terms s
        rule repl
          Γ, t = s |- A(t), Δ      Γ, t = s, A(s) |- Δ
          --------------------------------------------
          Γ, t = s |- Δ
          with A
    """)
    script = starting(path, "a = b, p a |- p b")
    assert "repl with (\\x. FORMULA)" in script.error("repl")
    assert "found no proof without repl" in script.error("unprovable")
    assert "t is proved" in script.run("repl with (\\x. p x); init\nqed")


def test_nj_still_ends_where_an_elimination_would_add_nothing():
    assert verdict("nj", r"exists x. p x /\ q x |- forall x. p x", "dfs").word == "unprovable"


@pytest.mark.parametrize("rule", ["contract", "derelict"])
def test_a_forbidden_rule_is_looked_for_in_what_search_finds(rule):
    script = Script(f"calculus ill\nforbid {rule}\ntheorem t: !a |- a * a")
    assert f"{rule} is forbidden in this exercise, and the proof found uses it" in script.error("auto")


def test_a_left_recursion_is_stopped_by_its_depth(monkeypatch):
    monkeypatch.setattr("logics.limits.QUERY_DEPTH", 5000)
    script = Script("calculus olli\nprogram p\nrev nil (X :: K) <<- rev nil K * elem X\nrev nil nil\nend")
    assert "5,000 steps in one derivation" in script.error("query p ; ; |- rev nil K")


def test_work_on_large_terms_counts_toward_the_limit(monkeypatch):
    """The terms grow at each call, so the limit comes long before as many calls are made."""
    monkeypatch.setattr("logics.limits.QUERY_STEPS", 50_000)
    monkeypatch.setattr("logics.limits.QUERY_DEPTH", 10_000)
    script = Script("calculus lolli\nprogram p\nsame X X\ngrow X o- same Y (s X) * grow Y\nend")
    for query in ("p ; |- grow Z", r"forall f. loop f o- loop (\x. f (s x)) ; |- loop (\x. x)"):
        assert "the limit of 50,000 steps" in script.error(f"query {query}")


def test_check_and_the_marks_give_the_grounds(calculus, tmp_path):
    exercise = f'calculus "{calculus(TONK).name}"\ntheorem t: a |- b\n%s\ncalculus ill\ntheorem u: a |- b\n%s\n'
    (tmp_path / "sheet.prf").write_text(exercise % ("admit", "admit"))
    (tmp_path / "s.prf").write_text(exercise % ("unprovable", "unprovable") + "calculus lolli\nquery a |- b\n")
    (report,) = json.loads(cli("check", "--json", "s.prf", cwd=tmp_path).stdout)
    assert [(theorem["grounds"], theorem["assumed"]) for theorem in report["theorems"]] == [
        ("exhaustive search", ["admissible cut"]),
        ("countermodel", []),
    ]
    assert [(no["statement"], no["grounds"]) for no in report["refutations"]] == [("a |- b", "exhaustive search")]
    for form in ([], ["--csv"], ["--json"]):
        marks = cli("grade", "sheet.prf", "s.prf", *form, cwd=tmp_path).stdout
        assert "right to mark cut admissible" in marks
        assert "the atom a does not balance" in marks


@pytest.mark.parametrize(
    ("proof", "points"),
    [("auto", 0), ("use own", 0), ("use given", 1)],
)
def test_marking_looks_for_a_forbidden_rule_in_all_but_the_sheets_lemmas(tmp_path, proof, points):
    start = "calculus ill\ntheorem given: !a |- a * a\nauto\nqed\n"
    (tmp_path / "sheet.prf").write_text(f"{start}forbid contract\ntheorem t: !b |- b * b\nadmit\n")
    own = "theorem own: !c |- c * c\nauto\nqed\n"
    (tmp_path / "s.prf").write_text(f"{start}{own}theorem t: !b |- b * b\n{proof}\nqed\n")
    (marks,) = json.loads(cli("grade", "--json", "sheet.prf", "s.prf", cwd=tmp_path).stdout)
    assert marks["total"] == points
    assert points or "contract is forbidden" in marks["exercises"]["t"]["error"]


def test_a_formula_that_a_proof_may_keep_in_a_set_is_no_ground_for_a_no(calculus):
    """With sets, Γ may hold the implication again, and that is how this statement is proved."""
    path = calculus("""
        connectives implies
        zone Γ set
        zone C formula
        judgement goal: Γ |- C
        statement Γ |- C
        rule init
          ---
          Γ, A |- A
        rule imp_r invertible
          Γ, A |- B
          ---
          Γ |- A -> B
        rule imp_l
          Γ |- A     Γ, B |- C
          ---
          Γ, A -> B |- C
    """)
    found = prover.prove("((((a -> b) -> a) -> a) -> b) -> b", path)
    assert (found.word, "imp_l takes its formula out of the set" in found.reason) == ("unknown", True)
    assert prover.prove("a |- b -> c", path).word == "unprovable"
