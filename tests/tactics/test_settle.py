"""`keep` and `drop`."""

from tests.helpers import proving


def test_a_formula_that_is_kept_leaves_the_other_branch():
    assert proving("ill", "a, b |- b * a", "tensor_r; [keep b, id]").goals == ["{a}, b ⊢ b", "{a} ⊢ a"]


def test_a_formula_that_is_dropped_goes_to_the_other_branch():
    script = proving("ill", "a, b |- b * a", "tensor_r\ndrop 1")
    assert script.goals == ["{b} ⊢ b", "a, {b} ⊢ a"]
    assert "formula 2 is not undecided" in script.error("keep 2")
    script.run("all init\nqed")
    assert script.theorem()


def test_a_script_may_have_its_own_keep():
    assert proving("ill", "a |- a", "tactic keep = init\nkeep").goals == []
