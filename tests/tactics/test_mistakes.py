"""What a new student gets wrong. Each message must name the cause, and say what to do next."""

import pytest

from tests.helpers import Script, proving

# calculus, statement, steps that work, the mistake, the cause, what to do
MISTAKES = [
    ("ill", "a * b |- c", "", "tensor_r", "a ⊗ b is among the hypotheses (on the left)", "use `tensor_l 1`"),
    ("lk", r"|- a /\ b", "", "and_l", "a ∧ b is among the conclusions (on the right)", "use `and_r 1`"),
    ("ill", "a |- a & a", "", "tensor_r", "it needs a formula A ⊗ B as the goal", "use `with_r 2`"),
    ("ill", "a, b |- a * b", "", "tensr_r", "unknown tactic tensr_r", "did you mean tensor_r?"),
    ("ill", "a |- a", "", "Innit", "unknown tactic Innit", "did you mean init?"),
    ("ill", "a |- a", "", "# my first step", "not #", "A comment begins with %."),
    ("ill", "a |- a", "", "init.", "no full stop is needed", ""),
    ("ill", "a |- a", "init", "Qed.", "commands are in lower case", "write qed"),
    ("ill", "a |- a", "", "prover tutorial", "for the shell", "`quit` and then run"),
    ("lk", r"~a |- a \/ b", "", "or_r 1", "¬a is among the hypotheses", "Did you mean `or_r 2`?"),
    ("box", "a |- top & (b | top)", "with_r\ntop_r\npar_r", "top_r", "a is given", "An earlier top_r left a"),
    ("lolli-rm1", "a |- top & top", "with_r\ntop_r", "top_r", "just one premise", "`top_r split …`"),
    ("ill", "a & b |- a", "", "with_l", "no rule with_l", "choose with_l1 or with_l2"),
    ("lk", "a |- a", "", "cut", "it needs a formula that the goal does not show", "`cut with (FORMULA)`"),
    ("lj", "|- exists x. p x", "", "exists_r with", "a term is expected here", ""),
    ("lj", "|- exists x. p x", "", "exists_r c", "the goal has no formula c", "`exists_r with c`"),
    ("ill", "a, b |- a", "", "init", "b is left over", "find a way to use b"),
    ("ill", "a, !b |- a", "", "init", "!b is left over", "`weaken 2`"),
    ("ill", "a, b |- a * b", "tensor_r split a b", "init", "b is left over", "Undo tensor_r and send b to the other"),
    ("ill", "a |- a * a", "tensor_r\ninit", "init", "there is nothing there", "`undo`"),
    ("lk", "p c |- forall x. p x", "", "forall_r with c", "c is not fresh: it is free in p c", "Give a new name"),
    ("lk", "|- forall x. p x", "", "forall_r with f c", "f c is not a name", "Give a new name"),
    ("lj", r"|- a \/ ~a", "", "or_r", "lj has no rule or_r", "choose or_r1 or or_r2"),
    ("lj", "|- false", "", "false_r", "lj has no rule false_r (it is in lk, s4 and others)", "undo"),
    ("ill", "a |- !a", "", "promote", "must have the form !X, and a does not", "use a before this step"),
    ("ill", "a |- a * a", "", "contract", "it needs a formula !A", "Here you can use `tensor_r`"),
    ("lk", "a |- b", "", "init", "only a, and the latter only b", "No rule applies to this goal: `undo`"),
    ("lk", r"a /\ b |- a", "", "init", "only a ∧ b, and the latter only a", "`and_l`"),
    ("lk", r"a /\ b |- a", "", "and_l 3", "there is no formula 3: the goal has 2 formulas", "by its number"),
    ("lk", r"a /\ b |- a", "", r"and_l a /\ b", "/ is not expected here", "Put a formula in parentheses"),
    ("lk", r"a /\ b |- a", "", "and_l init", "the goal has no formula init", "`and_l; init`"),
    ("lk", "a |- a", "init", "init", "there is no goal left", "Type qed"),
    ("lk", r"a |- a /\ a", "and_r\ninit", "qed", "1 goal still open", "`hint`"),
    ("lk", "a |- a", "", "theorem u: b |- b", "t is still in progress", "qed, admit or abort"),
    ("lk", r"a |- a /\ a", "", "and_r split a", "it divides no context", "Leave out `split`"),
    ("F", "a | b |- a, b", "", "par_l", "no formula is chosen yet", "`decide`"),
    ("F", "a |- a & a", "", "decide", "a & a is not atomic", "`with_r 2`"),
    ("F'", "a |- a", "", "choose", "a is still among the goals", "`atomic_r 2`"),
    ("oll", "a, b |- b * a", "", "fuse_r split b", "would change the order", "must stand together"),
    ("oll", "a ; b |- a * b", "", "place at 4", "there is no place 4", "from 0 to 1"),
    ("lj", "exists y. p y |- exists x. p x", "exists_r; exists_l", "init", "introduced after it", "Undo the step"),
    ("s4", "[]a |- []a", "box_r", "box_l with w7", "cannot be reached", "Choose w1 or w0"),
]


@pytest.mark.parametrize(("calculus", "statement", "steps", "mistake", "cause", "advice"), MISTAKES)
def test_a_mistaken_step(calculus, statement, steps, mistake, cause, advice):
    message = proving(calculus, statement, steps).error(mistake)
    assert cause in message
    assert advice in message


@pytest.mark.parametrize(
    ("calculus", "command", "advice"),
    [
        ("lk", "theorem t: a * b |- a", 'For "and" write A /\\ B'),
        ("ill", "theorem t: a -> a", 'for "implies" write -o'),
        ("lj", "theorem t: |- a, ~a", "exactly one formula"),
        ("lk", "theorem a |- a", "It is written: theorem NAME: STATEMENT"),
        ("lk", "init", "Start one with: theorem NAME: STATEMENT"),
        ("lk", "a |- a", "theorem NAME: STATEMENT"),
    ],
)
def test_a_mistaken_start(calculus, command, advice):
    assert advice in Script(f"calculus {calculus}").error(command)


def test_feltys_example_gets_stuck_on_an_early_witness():
    script = proving("nj", r"q a \/ q b -> exists x. q x", "imp_i\nexists_i\nor_e 1")
    assert script.goals == ["q a, q a ∨ q b ⊢ q _t1", "q b, q a ∨ q b ⊢ q _t1"]
    script.run("close 1")
    assert script.goals == ["q b, q a ∨ q b ⊢ q a"]
    assert "close does not apply" in script.error("close 1")
    script.run("undo 3\nor_e 1; exists_i; close 1\nqed")
    assert script.theorem().size == 6


@pytest.mark.parametrize(
    ("statement", "cause"),
    [
        ("coin => tea, coin |- tea", "coin is left over"),
        ("a -o b, b -o c ; a |- c", "stuck at b, where init does not apply: it needs the same formula"),
        ("|- a => a", "formula 1 is a goal"),
    ],
)
def test_focus_says_why_it_is_stuck(statement, cause):
    assert cause in proving("lolli", statement).error("focus 1")


def test_a_failure_in_a_defined_tactic_is_reported_at_the_call():
    message = proving("lk", "a |- b", "tactic finish = invert; init").error("\n\nfinish")
    assert message.startswith("<test>:3:1: init does not apply")
