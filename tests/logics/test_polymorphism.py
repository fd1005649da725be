"""A clause holds at every type that fits."""

import pytest

from tests.helpers import Script

PRELUDE = """
type same A -> A -> o
type member A -> list A -> o
type holds A -> o
program p
  refl: same X X
  member X (X :: L)
  member X (Y :: L) o- member X L
end
"""


def script(calculus="lolli", more=""):
    return Script(f"calculus {calculus}\n{PRELUDE}{more}")


@pytest.mark.parametrize("calculus", ["lolli", "lolli-rm3", "forum", "box-prime", "olli"])
@pytest.mark.parametrize(
    ("goal", "answer"),
    [
        ("same a a", "yes"),
        ("same (a :: nil) (a :: nil)", "yes"),
        ("same (a :: nil) (b :: nil)", "no"),
        (r"same (\x. f x x) F", "F = λx. f x x"),
        ("same (a -o a) (a -o a)", "yes"),
        ("member X (a :: nil) * member (X :: nil) ((b :: nil) :: (a :: nil) :: nil)", "X = a"),
    ],
)
def test_a_clause_is_used_at_each_type(calculus, goal, answer):
    session = script(calculus)
    session.run(f"query p ; {';' * (calculus == 'olli')} |- {goal}")
    assert session.answers == [answer]


def test_a_linear_clause_is_used_once_at_any_one_type():
    session = script(more="program q\nsame X X\nend")
    session.run("query q |- same a a & same (a :: nil) (a :: nil)\nquery q |- same a a * same (a :: nil) (a :: nil)")
    assert session.answers == ["yes", "no"]


def test_a_theorem_has_the_copies_too_and_its_script_replays(tmp_path):
    session = script(more="theorem t: p ; |- same a a * same (a :: nil) (a :: nil)")
    assert "t has a proof" in session.error("unprovable")
    session.run(f'tensor_r; focus refl\nqed\nexport t "{tmp_path}/t.prf"')
    assert "t is proved" in Script().run(f'load "{tmp_path}/t.prf"')


def test_an_unknown_of_a_query_takes_any_type():
    assert script().run("query all holds (a :: nil), holds b ; |- holds X").split("\n") == ["X = b", "X = a :: nil"]


def test_a_type_that_only_the_body_has_is_found_and_is_no_ground_for_a_no():
    session = script(more="program q\nholds (a :: nil)\nsome o- holds X\nnone o- holds X * 0\nend")
    assert session.run("query q ; |- some") == "yes"
    assert "nothing fixes the type of a variable" in session.error("query q ; |- none")


def test_recursion_through_ever_larger_types_is_no_ground_for_a_no():
    session = script(more="program q\nholds X o- 0 * holds (X :: nil)\nend")
    assert "called at too many types" in session.error("query q ; |- holds a")
    session.run("theorem t: q ; |- holds a")
    assert "called at too many types" in session.error("unprovable")


def test_a_default_type_that_decides_the_verdict_is_named():
    session, statement = script(), "forall x. same x x ; |- same (a :: nil) (%s :: nil)"
    assert "only by default, and with x: list i there is one" in session.error(f"query {statement % 'a'}")
    session.run(f"query {statement % 'b'}\nquery {statement.replace('x.', 'x:i.') % 'a'}")
    assert session.answers == ["no", "no"]
    session.run(f"theorem t: {statement % 'a'}")
    assert "only by default, and with x: list i it has a proof" in session.error("unprovable")
    assert "Right" in session.run(f"abort\ntheorem t: {statement % 'b'}\nunprovable")


TWO_TYPES = "type same A -> A -> o\nprogram c\nsame X X\nend\ntheorem t: c |- same a a /\\ same (a :: nil) (a :: nil)"


def test_gentzens_lists_hold_a_clause_at_each_type():
    assert Script(f"calculus gentzen\n{TWO_TYPES}\nauto\nqed").theorem()


def test_a_calculus_that_cannot_hold_the_copies_refutes_nothing(tmp_path):
    rules = "calculus bare\nconnectives and forall\nzone G multiset\nzone C formula\n"
    rules += "judgement g: G |- C\nstatement G |- C\n"
    rules += "rule init\n ---\n A |- A\nrule and_r\n G |- A    G |- B\n ---\n G |- A /\\ B\n"
    (tmp_path / "bare.calc").write_text(rules)
    assert "at several types" in Script(f'calculus "{tmp_path}/bare.calc"\n{TWO_TYPES}').error("unprovable")
