"""What rule files can say from format 2 on."""

import pytest

from prover.export.json_check import verified
from prover.files import read_source
from tests.helpers import Script, proving

LK = "extends lk\ntype 0 i\ntype s i -> i\ntype even i -> o\nterms u z\n"
K = "connectives box and\nzone Γ set\nzone C formula\njudgement goal: Γ |- C\nstatement Γ |- C\n"


def rule(name, premises, conclusion, *conditions):
    return "".join(
        f"{line}\n" for line in [f"rule {name}", *[f"  {line}" for line in [premises, "---", conclusion, *conditions]]]
    )


@pytest.fixture
def begin(tmp_path):
    def make(text, statement=None, format_=2):
        (tmp_path / "mine.calc").write_text(f"calculus mine\nformat {format_}\n{text}", encoding="utf-8")
        commands = f'calculus "{tmp_path}/mine.calc"'
        return Script(f"{commands}\ntheorem t: {statement}") if statement else Script().error(commands)

    return make


def comes_back(script, tmp_path):
    """From both formats that hold its steps."""
    script.run(f'qed\nexport "{tmp_path}/t.prf"\nexport "{tmp_path}/t.json"')
    sizes = [verified(read_source(tmp_path / "t.json"))[1].size, Script(f'load "{tmp_path}/t.prf"').theorem().size]
    return sizes == [script.theorem().size] * 2


EVEN = LK + rule("base", "", "Γ |- even 0, Δ") + rule("step", "Γ |- even t, Δ", "Γ |- even (s (s t)), Δ")


def test_constants_match_and_give_an_unknown_its_form(begin, tmp_path):
    script = begin(EVEN, "|- exists x. even (s x)")
    script.run("exists_r; step; base")
    assert comes_back(script, tmp_path)
    assert "s is a constant of mine" in script.error("type s o")


def test_a_constant_is_no_eigenvariable_and_is_not_generalised_by_use(begin):
    script = begin(EVEN, "|- forall x. even x")
    assert "a constant of the calculus" in script.error("forall_r with 0")
    script.run("abort\ntheorem zero: |- even 0\nbase\nqed\ntheorem t: |- even c")
    assert "not an instance" in script.error("use zero")


def test_several_witnesses_and_eigenvariables(begin, tmp_path):
    text = LK + rule("both", "Γ, t = y, u = z |- Δ", "Γ |- Δ", "with t, u", "if y, z fresh")
    script = begin(text, "a |- a")
    assert "m is not fresh" in script.error("both with 0 with 0 with m with m")
    assert "it takes 4 terms" in script.error("both" + " with _" * 5)
    script.run("both with s 0 with _ with _ with n")
    assert script.goals == ["a, s 0 = y, _t1 = n ⊢ a"]
    script.run("init")
    assert comes_back(script, tmp_path)


def test_an_unknown_witness_cannot_be_the_eigenvariable_of_its_own_step(begin):
    script = begin(LK + rule("odd", "Γ |- t = y", "Γ |- false", "with t", "if y fresh"), "|- false")
    assert "eigenvariable" in script.error("odd; refl")


def test_with_of_a_given_shape(begin, tmp_path):
    script = begin(LK + rule("mp", "Γ |- A -> B    Γ |- A", "Γ |- B", "with A -> B"), "a, a -> b |- b")
    assert "does not fit A → B" in script.error("mp with (a -> c)")
    assert "mp with (A → B)" in script.error("mp")
    script.run("mp with (a -> b); init")
    assert comes_back(script, tmp_path)


@pytest.mark.parametrize(
    ("tactic", "goal"),
    [
        ("replace 1 3", "r b b"),
        ("replace 1 3 at 2", "r a b"),
        ("replace 3 1 with (\\x. r x a)", "r b a"),
        ("replace 1 3\nback", "r b a"),
    ],
)
def test_which_occurrences_are_meant(tactic, goal):
    script = Script(f"calculus lk\ntheorem t: a = b, p a |- r a a\n{tactic}")
    assert script.goals == [f"a = b, p a ⊢ {goal}"]


@pytest.mark.parametrize(
    ("tactic", "message"),
    [
        ("replace 1 3 at 3", "r a a has 2 occurrences of a"),
        ("replace_back 1 3", "b does not occur in r a a"),
        ("replace 1 3 with (\\x. r x c)", "that predicate gives r a c, and the goal has r a a"),
        ("replace 1 9", "there is no formula 9"),
        ("refl 1 2", "one principal formula"),
    ],
)
def test_a_replacement_that_fails_says_why(tactic, message):
    assert message in Script("calculus lk\ntheorem t: a = b, p a |- r a a").error(tactic)


def test_bound_variables_in_terms_and_nested_binders(begin):
    axiom = rule(
        "ind", "Γ, A(0) -> (forall x. A(x) -> A(s x)) -> forall x. exists z. z = x /\\ A(z) |- Δ", "Γ |- Δ", "with A"
    )
    script = begin(LK + axiom, "|- q")
    script.run("ind with (\\n. even n)")
    assert script.goals == ["even 0 → (∀n. even n → even (s n)) → ∀x. ∃n. n = x ∧ even n ⊢ q"]


def test_negri_and_von_platos_rules(begin):
    text = "extends lk\nwithout refl replace replace_back\ninvertible imp_r\nadmissible weaken contract cut\n"
    text += rule("ref", "Γ, t = t |- Δ", "Γ |- Δ", "with t") + rule(
        "repl", "Γ, s = t, p(s), p(t) |- Δ", "Γ, s = t, p(s) |- Δ"
    )
    assert "t is proved" in begin(text, "|- a = b -> b = a").run("auto 20\nqed")
    assert "is not in the class atom" in begin(text, "a = b, ~q a |- c").error("repl 1 2")


def test_a_class_test_waits_for_no_unknown(begin):
    text = 'extends cll\nclass Literal "literal" = atom, atom^\n' + rule(
        "skip", "Γ |- Δ", "Γ |- A, Δ", "if A is Literal"
    )
    script = begin(text, "|- a^, (a * a)^, exists x:o. x")
    assert "is not in the class Literal" in script.error("skip 2")
    assert "depends on an unknown" in script.error("exists_r; skip 3")
    script.run("skip")
    assert script.goals == ["· ⊢ (a ⊗ a)^⊥, ∃x. x"]


def test_two_contexts_in_a_set(begin, tmp_path):
    script = begin(
        K + rule("k", "Γ |- A", "Γ', []Γ |- []A") + rule("init", "", "Γ |- A", "if A in Γ"), "[]a, b, []c |- []a"
    )
    assert (script.run("k"), script.goals)[1] == ["a, c ⊢ a"]
    assert (script.run("undo\nk split 1"), script.goals)[1] == ["a ⊢ a"]
    script.run("init")
    assert comes_back(script, tmp_path)


NNF = """extends lk
function nnf(~~A) = nnf(A)
function nnf(~forall x. A(x)) = exists x. nnf(~A(x))
function nnf(~(A /\\ B)) = nnf(~A) \\/ nnf(~B)
function nnf(A) = A
""" + rule("normal", "Γ |- nnf(A), Δ", "Γ |- A, Δ")


def test_a_function_works_under_binders_and_waits_for_no_unknown(begin):
    script = begin(NNF, "|- ~forall x y. ~r x y /\\ q, exists z:o. ~z")
    script.run("normal 1")
    assert script.goals == ["· ⊢ ∃x y. r x y ∨ ¬q, ∃z. ¬z"]
    assert "depends on an unknown" in script.error("exists_r 2; normal 3")


def test_a_connective_is_dropped_with_its_rules(begin):
    script = begin("extends lk\nwithout iff", "a |- a")
    assert "has no rule iff_l" in script.error("iff_l")
    assert "mine has no connective <->" in script.error("cut with (a <-> a)")


def test_a_file_in_format_1_does_not_inherit_equality(begin):
    script = begin(
        "extends lk\nconnectives eq\nformulas s\n" + rule("refl", "", "Γ |- s = s, Δ"), "|- (a /\\ b) = (a /\\ b)", 1
    )
    assert "has no rule replace" in script.error("replace")
    assert "t is proved" in script.run("refl\nqed")


def test_a_script_keeps_its_own_tactic_of_a_new_rules_name():
    assert Script("calculus lk\ntactic refl = init\ntheorem t: a |- a\nrefl").goals == []


GROWING = "connectives tensor one\nzone X formula\nzone C formula\njudgement goal: X |- C\nstatement X |- C\n"
GROWING += rule("unit", "X * 1 |- C", "X |- C") + rule("swap", "B * A |- C", "A * B |- C")
GROWING += rule("init", "", "a |- a") + rule("pair", "A |- C    B |- D", "A * B |- C * D")
HILBERT = "connectives implies\nzone C formula\njudgement goal: |- C\nstatement |- C\n" + rule(
    "k", "", "|- A -> B -> A"
)
HILBERT += rule("s", "", "|- (A -> B -> C) -> (A -> B) -> A -> C") + rule("mp", "|- A -> B    |- A", "|- B", "with A")


@pytest.mark.parametrize(("text", "statement"), [(GROWING, "(a * b) * c |- c * (b * a)"), (HILBERT, "|- a -> a")])
@pytest.mark.parametrize("tactic", ["dfs 0", "auto"])
def test_search_is_fair(begin, text, statement, tactic):
    assert "t is proved" in begin(text, statement, 1).run(f"{tactic}\nqed")


@pytest.mark.parametrize(
    ("text", "format_", "message"),
    [
        ("extends lk\ntype s i", 1, "4:1: `type` needs format 2"),
        ("extends lk\n" + rule("r", "Γ |- A(t)", "Γ |- A(y)", "with t"), 1, "in a conclusion needs format 2"),
        ("extends lk\n" + rule("r", "Γ |- t = t", "Γ |- Δ", "with t"), 1, "with `format 2` inherit equality"),
        ("extends lk\n" + rule("r", "Γ |- A(0)", "Γ |- forall x. A(x)"), 2, "as in: type 0 i"),
        ("extends lk\n" + rule("r", "Γ |- A(f t)", "Γ |- A(t)"), 2, "as in: type f i -> i"),
        (LK + rule("r", "", "Γ |- even (s 0 0)"), 2, "s takes 1 argument"),
        (LK + rule("r", "", "Γ |- s 0"), 2, "s makes a term, and a formula is expected"),
        (LK + rule("r", "", "Γ |- even A"), 2, "A is declared as a formula"),
        (LK + rule("r", "", "Γ |- A(t, u)"), 2, "takes at most one argument"),
        (LK + rule("r", "", "Γ |- forall x. A(x) -> B"), 2, "cannot have this body"),
        (LK + rule("r", "Γ |- A(t)", "Γ |- A(y)", "with t", "if y fresh"), 2, "a fresh variable cannot stand"),
        (LK + rule("r", "", "Γ |- A", "if A is Nice"), 2, "there is no class Nice"),
        (LK + "function f(~A) = f(~~A)", 2, "might never end"),
        (LK + "function f(A) = g(A)\nfunction g(~A) = f(A /\\ A)", 2, "might never end"),
        (LK + "function f(~A) = B", 2, "nothing binds B"),
        (LK + "function f(A /\\ A) = A", 2, "A stands twice"),
        (LK + 'type plus i -> i\nconnective plus infix left 62 "+"', 2, "written as infix"),
        (K + rule("r", "Γ1 |- A", "Γ1, Γ2 |- A"), 2, "never split"),
    ],
    ids=range(18),
)
def test_a_refusal_gives_its_cause(begin, text, format_, message):
    assert message in begin(text, None, format_)


def test_a_context_that_a_premise_has_in_two_forms(tmp_path):
    script = Script("calculus gl\ntheorem t: [][]a, []b |- [][](b /\\ a)\nbox_r\nbox_r split 2 3\nand_r; init")
    assert comes_back(script, tmp_path)


NEGRI = """calculus negri
format 2
extends lk
without refl replace replace_back
admissible weaken contract cut
rule ref invertible
  Γ, t = t |- Δ
  ---
  Γ |- Δ
  with t
rule repl invertible
  Γ, s = t, p(s), p(t) |- Δ
  ---
  Γ, s = t, p(s) |- Δ
"""


@pytest.mark.parametrize("statement", ["a = b |- b = a", "a = b, b = c |- a = c", "a = b |- f a = f b"])
def test_search_does_not_commit_to_a_rule_that_leaves_a_term_to_choose(statement, tmp_path):
    (tmp_path / "negri.calc").write_text(NEGRI, encoding="utf-8")
    assert proving(f'"{tmp_path}/negri.calc"', statement, "auto 5\nqed").theorem().size <= 5
