import pytest

from logics.errors import StepError
from tests.helpers import Script, verdict
from tests.statements import statements

FORUM = ["forum", "forum-prime", "box", "box-prime"]
LOLLI = ["lolli", "lolli-r", "lolli-rm1", "lolli-rm2", "lolli-rm3"]
OLLI = ["olli", "olli-io", "oll"]
LISTS = """
program lists
  empty: append nil L L
  append (X :: L) K (X :: M) o- append L K M
end
"""


def answers(calculus, commands):
    return Script(f"calculus {calculus}\n{commands}").answers


@pytest.mark.parametrize(
    ("calculus", "logic"),
    [
        *[(name, "cll") for name in FORUM],
        *[(name, "lolli") for name in [*LOLLI, "box"]],
        *[(name, "olli") for name in OLLI],
    ],
)
def test_a_query_has_an_answer_exactly_when_the_statement_is_provable(calculus, logic):
    found = []
    for statement in statements(logic, 250, seed=6):
        found.append(answers(calculus, f"query {statement}"))
        assert found[-1] == ["yes" if verdict(calculus, statement, "auto").word == "provable" else "no"], statement
    assert 20 < found.count(["yes"]) < 230


@pytest.mark.parametrize(
    ("calculus", "logic"), [("forum", "cll"), ("box", "cll"), ("lolli-rm1", "lolli"), ("olli-io", "olli")]
)
def test_with_exponentials_an_answer_is_right_or_the_limit_is_reached(calculus, logic, monkeypatch):
    monkeypatch.setattr("logics.limits.QUERY_STEPS", 1000)
    agreed = 0
    for statement in statements(logic, 150, seed=7, exponentials=True):
        try:
            (answer,) = answers(calculus, f"query {statement}")
        except StepError as error:
            assert "limit" in error.message, statement
            continue
        assert verdict(calculus, statement, "auto 0.3").word != {"yes": "unprovable", "no": "provable"}[answer], (
            statement
        )
        agreed += 1
    assert agreed > 100


@pytest.mark.parametrize("calculus", FORUM + LOLLI + OLLI)
def test_answers_come_in_program_order(calculus):
    zones = "; ;" if calculus in OLLI else ";"
    assert answers(calculus, f"{LISTS}query all lists {zones} |- append L K (a :: b :: nil)") == [
        "L = nil, K = a :: b :: nil",
        "L = a :: nil, K = b :: nil",
        "L = a :: b :: nil, K = nil",
    ]


def test_more_gives_the_next_answer_and_can_be_undone():
    script = Script("query p a, p b ; |- p X\nmore\nundo\nmore\nmore\nmore")
    assert script.answers == ["X = a", "X = b", "X = b", "no", "no"]


def test_olli_tries_assumed_clauses_from_the_right_and_lolli_in_order():
    assert answers("olli", "query all p e, p f ; ; |- p a -o p b -> p c >-> p d ->> top * p X * top") == [
        f"X = {name}" for name in "dcabef"
    ]
    assert answers("lolli", "query all p c ; p a |- p b -o p X * top") == ["X = a", "X = b", "X = c"]


def test_top_is_lazy():
    assert answers("lolli-rm1", "query all |- a -o b -o c -o top * top") == ["yes"]
    assert answers("olli", "query all a, b, c |- top * top") == ["yes"]


def test_failure_is_eager():
    loop = "loop o- loop"
    assert answers("lolli", f"query a, ({loop}) & (b o- c * loop) ; c |- (a & b) * c") == ["no"]
    assert answers("lolli", f"query ({loop}) ; c |- !loop") == ["no"]


@pytest.mark.parametrize("calculus", ["box-prime", "lolli", "lolli-rm3"])
def test_higher_order_goals_and_lambda_terms(calculus):
    program = r"""
        program p
          twice G o- G * G
          assuming D G o- (D -o G)
          map F nil nil
          map F (X :: L) (F X :: K) o- map F L K
          copy (lam M) (lam N) o- forall x. copy x x => copy (M x) (N x)
          copy (app M N) (app P Q) o- copy M P * copy N Q
        end
        query p ; |- assuming a (assuming (a & b) (twice a))
        query p ; |- map (\x. f x x) (c :: d :: nil) K
        query p ; |- copy (lam \x. lam \y. app y x) T
    """
    assert answers(calculus, program) == ["yes", "K = f c c :: f d d :: nil", "T = lam (λx. lam (λx1. app x1 x))"]


def test_scopes_and_the_occurs_check():
    same = "forall x. same x x ;"
    assert answers("lolli", f"query {same} |- forall y. same X y\nquery {same} |- same X (f X)") == ["no", "no"]
    assert answers("lolli", f"query {same} |- forall y. exists z. same X (f z) * same z y") == ["no"]
    assert answers("lolli", f"query {same} |- same (f X _) Y") == ["X = _t1, Y = f _t1 _t2"]


def test_an_answer_has_a_tree_and_the_statement_can_be_stepped_through():
    script = Script(f"calculus lolli\n{LISTS}query lists ; |- append nil nil K")
    assert "lists ; · ⊢ append nil nil nil" in script.run("tree")
    script.run("theorem t: lists ; |- exists k. append nil nil k\nexists_r")
    assert script.goals == ["lists ; · ⊢ append nil nil _t1"]
    script.run("focus empty\nqed")


def test_a_query_that_does_not_end_says_so(monkeypatch):
    monkeypatch.setattr("logics.limits.QUERY_STEPS", 5000)
    script = Script("calculus lolli")
    assert "stopped at the limit of 5,000 steps" in script.error("query a o- a ; |- a")
    assert "no" not in script.answers
    assert "stopped at the limit" in script.error("query all n z, forall x. n (s x) o- n x ; |- n X")


def test_faults_of_programs():
    assert "ill runs no programs" in Script("calculus ill").error("query a |- a")
    assert "still an unknown" in Script("calculus lolli").error("query |- G")
    assert "has no `end`" in Script().error("program p\n a\n")
    assert ":3:2: type error" in Script().error("program p\n q a\n q\nend")


def test_a_clause_with_a_tensor_at_its_head_runs_forward():
    assert answers("box-prime", "query a -o b * b ; a |- b * b\nquery a -o b * b ; a |- b") == ["yes", "no"]


def test_a_no_that_comes_of_a_slip_gets_a_note():
    script = Script("calculus olli\nprogram facts\n p a\n p b\nend")
    assert "did you mean facts?" in script.run("query fatcs ; ; |- p X")
    assert "each clause of facts must be used exactly once" in script.run("query facts ; |- p X")


@pytest.mark.parametrize("calculus", ["forum", "forum-prime", "box", "box-prime"])
@pytest.mark.parametrize("statement", ["a |- ?a", "?a |- ?a", "a ; |- ; a"])
def test_a_fact_meets_an_unrestricted_goal(calculus, statement):
    assert Script(f"calculus {calculus}\nquery {statement}").answers == ["yes"]


def test_an_anonymous_variable_is_none_of_the_named_ones():
    assert Script("calculus lolli\nprogram k\np _1 _ _0 _\nend\nquery k ; |- p a b c d").answers == ["yes"]


def test_a_program_may_include_another():
    script = Script("program p\na\nend\nprogram q\np\nb\nend\nquery q ; |- a * b")
    assert script.answers == ["yes"]


@pytest.mark.parametrize("calculus", ["lolli", "box-prime"])
def test_a_term_that_was_ground_before_backtracking_gets_the_occurs_check_again(calculus):
    long = "(s " * 20 + "X" + ")" * 20
    program = "program p\nsame X X\npick z\npick X\ntry T X o- pick X * same (f T) Y * same X T\nend"
    assert answers(calculus, f"{program}\nquery p ; |- try {long} X") == ["no"]
