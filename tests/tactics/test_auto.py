import random

import pytest

from logics import catalogue
from tactics.auto.tactic import why_unprovable
from tactics.proof.divide import Misfit
from tactics.rules.apply import applications
from tactics.rules.arguments import Request
from tactics.rules.matching import matches
from tactics.shape import all_shapes
from tactics.state.goals import view_of
from tests.helpers import ROOT, Script, cli, compiled, finished, first_goal, prove, proving, rules_of, verdict
from tests.statements import EXPONENTIALS, statements

LOGICS = {name: "lolli" if name.startswith("lolli") else name for name in catalogue.names()}
LOGICS |= dict.fromkeys(["forum", "forum-prime", "box", "box-prime"], "cll") | {"nj": "lj", "olli-io": "olli"}
LOGICS |= {
    "gentzen": "lk",
    "nk": "nk",
    "g4ip": "lj",
    "dill": "ill",
    "forum-bc": "cll",
    "olli-top": "olli",
    "olli-eager": "olli",
    "ond": "oll",
    "ond-normal": "oll",
}
ENDLESS = ("gentzen", "ond", "ond-normal")  # for dfs
LINEAR = [name for name, logic in LOGICS.items() if logic in EXPONENTIALS]


@pytest.mark.parametrize("calculus", LOGICS)
def test_auto_decides_and_agrees_with_dfs(calculus):
    logic, words = LOGICS[calculus], []
    for statement in statements(
        logic, 240 if logic == "lambek" else 60, seed=3, size=4 if logic in ("lk", "lj", "s4") else 3
    ):
        words.append(verdict(calculus, statement, "auto").word)
        reference = verdict(logic, statement, "dfs 1").word
        assert words[-1] != "unknown", statement
        assert reference in (words[-1], "unknown"), statement
    assert min(words.count("provable"), words.count("unprovable")) >= 4


@pytest.mark.parametrize("calculus", LINEAR)
def test_auto_with_exponentials(calculus):
    logic = LOGICS[calculus]
    for statement in statements(logic, 50, seed=4, exponentials=True, size=2):
        if (reference := verdict(logic, statement, "dfs 1").word) != "unknown":
            assert verdict(calculus, statement, "auto 2").word == reference, statement


def banged(rng, size):
    """A formula of the part of ill in which linearity restricts nothing, as a hypothesis and as a goal."""
    if size <= 0:
        return rng.choice(["!a", "!b", "!c", "!a", "!b", "0", "1"])
    shape = rng.choice(
        ["({} * {})", "({} + {})", "({} + {})", "!({} -o {})", "!({} -o {})", "!({} & {})", "!({} -o b)"]
    )
    share = rng.randint(0, size - 1)
    return shape.format(banged(rng, share), banged(rng, size - 1 - share))


def test_intuitionistic_problems_in_translation():
    rng, proved = random.Random(0), 0
    for _ in range(400):
        statement = f"{', '.join(banged(rng, rng.randint(0, 4)) for _ in range(3))} |- {banged(rng, 5)}"
        erased = statement
        for old, new in [
            ("!", ""),
            ("*", "/\\"),
            ("&", "/\\"),
            ("+", "\\/"),
            ("-o", "->"),
            ("0", "false"),
            ("1", "true"),
        ]:
            erased = erased.replace(old, new)
        word = verdict("ill", statement, "auto").word
        assert word == verdict("lj", erased, "auto").word != "unknown", statement
        proved += word == "provable"
    assert 100 < proved < 350


@pytest.mark.parametrize("calculus", LOGICS)
def test_auto_in_mid_proof_agrees_with_dfs(calculus):
    """After a few steps at random, which leave undecided formulas, outputs and stoups."""
    rng, closed = random.Random(5), 0
    auto, dfs = compiled(calculus, "all auto 2"), compiled(calculus, "fail" if calculus in ENDLESS else "all dfs 1")
    shapes = [s for s in all_shapes(catalogue.builtin(calculus)) if not s.rule.admissible and s.name != "forall_e"]
    for statement in statements(LOGICS[calculus], 50, seed=5, size=2):
        state = first_goal(calculus, statement)
        for _ in range(rng.randint(1, 5)):
            view = view_of(state)
            options = [s for found in matches(shapes, view, Request()) for s in applications(found, view, Request())]
            state = rng.choice([option for option in options if option.goals] or [state])
        by_auto = next(auto(state), None)
        if by_auto:
            closed += finished(by_auto).size > 0
        if next(dfs(state), None):
            assert by_auto, statement
            assert why_unprovable(view_of(state), 1) is None, statement
    assert closed >= 2


@pytest.mark.parametrize("calculus", ["ill", "cll", "forum", "box", "lolli-rm1", "lolli-rm3", "oll"])
def test_auto_leaves_the_other_goal_what_it_needs(calculus):
    steps = {"forum": "invert; decide 3; par_l", "box": "invert; choose 3; par_s", "oll": "fuse_r"}
    assert prove(calculus, "a, b |- (top + b + a) * b", steps.get(calculus, "tensor_r") + "\nauto\nauto").size > 3


def test_auto_with_unknowns():
    assert prove("lj", r"p a, p b, q b |- exists x. p x /\ q x", "exists_r; and_r\nauto\nauto").size == 4


@pytest.mark.parametrize(
    ("calculus", "statement", "reason"),
    [
        ("lk", r"a \/ b |- a", "it is false when b is true and every other atom is false"),
        ("lj", r"|- a \/ ~a", "w0: no atom true; sees w1\n  w1: a true"),
        ("nj", "|- ((a -> b) -> a) -> a", "Kripke model of 2 worlds"),
        ("s4", "<>a |- []<>a", "Kripke model"),
        ("s4", "[]<>a |- <>[]a", "Kripke model"),
        ("ill", "a |- a * a", "the atom a does not balance: it is needed more often than it can be supplied"),
        ("box", "!a, b |- a", "the atom b does not balance: it is supplied more often than it can be used"),
        ("ill", "!(a -o b), !(b -o a) |- a", "even if formulas may be copied and thrown away"),
        ("oll", "a, b |- b * a", "the search was exhaustive"),
        ("lk", "forall x. exists y. r x y |- exists y. forall x. r x y", "it is false in a model of 2 elements"),
    ],
)
def test_reasons(calculus, statement, reason):
    found = verdict(calculus, statement, "auto")
    assert found.word == "unprovable"
    assert reason in found.reason


def test_a_limit_reached_is_unknown_and_is_an_ordinary_failure():
    statement = (
        r"forall x. exists y. r x y, forall x y z. r x y /\ r y z -> r x z |- exists x. r x x"  # no finite model
    )
    assert verdict("lk", statement, "auto 0.1").word == "unknown"
    assert proving("lk", statement, "auto 0.05 | weaken 2").goals == ["∀x. ∃y. r x y ⊢ ∃x. r x x"]


@pytest.mark.parametrize(
    ("calculus", "statement"),
    [
        *[
            (name, "forall x. p x -o q x, forall x. q x -o r x ; p a, p b |- r b * r a")
            for name in ("forum", "box", "lolli")
        ],
        ("ill", "!(forall x. p x -o q x), !(forall x. q x -o r (f x)), p a, p b |- exists y. r (f b) * r y"),
        ("cll", "|- ?exists x. ?(p x)^ | ?forall y. ?p y"),
        ("olli-io", "forall x. n x ->> n (s x) ; ; n z |- n (s (s z))"),
        ("lj", r"forall x. p x -> q x, exists x. p x \/ q (f x) |- exists x. q x"),
        ("nj", r"~(exists x. p x) |- forall x. ~p x"),
        ("s4", "[](forall x. p x) |- forall x. []p x"),
        ("ill", ", ".join(f"a{n}" for n in range(40)) + " |- " + " * ".join(f"a{n * 7 % 40}" for n in range(40))),
        ("forum", ", ".join(f"a{n}" for n in range(20)) + " |- " + " * ".join(f"a{n * 7 % 20}" for n in range(20))),
        ("ill", "!(a * b -o c), !(c -o b * d), a, a, a, b |- b * d * d * d"),
    ],
    ids=lambda value: value[:12],
)
def test_quantifiers_and_larger_contexts(calculus, statement):
    assert verdict(calculus, statement, "auto").word == "provable"


def test_pelletiers_problems():
    lines = [line.split("%")[0] for line in (ROOT / "benchmarks" / "pelletier.txt").read_text().splitlines()]
    assert [verdict("lk", line, "auto 60").word for line in lines if line] == ["provable"] * 46


@pytest.mark.parametrize(
    ("calculus", "statement", "rules"),
    [
        ("lk", r"x \/ y, c /\ d, a, a -> b |- b", ["init", "init", "imp_l"]),
        ("lj", r"x \/ y, c -> d, c, a |- a \/ z", ["init", "or_r1"]),
        ("lk", "forall x. q x, forall x. p x |- p c", ["init", "forall_l"]),
        ("ill", "!(a -o b), !(c -o c), a |- b", ["init", "init", "lolli_l", "derelict", "weaken"]),
        ("s4", "[](a /\\ c), []b |- []a", ["init", "and_l", "box_l", "box_r"]),
    ],
)
def test_proofs_have_no_detours(calculus, statement, rules):
    assert rules_of(verdict(calculus, statement, "auto").theorem) == rules


def test_a_users_calculus_is_searched_by_its_table():
    script = Script(f'calculus "{ROOT}/tutorials/calculi/affine.calc"\ntheorem t: a, b |- a\nauto\nqed')
    assert script.theorem().size == 2


def test_the_claim_that_a_statement_is_unprovable_is_checked():
    assert "Right, t is unprovable" in proving("lj", r"|- a \/ ~a", "or_r1").run("unprovable")
    assert "t has a proof" in proving("lk", r"|- a \/ ~a").error("unprovable")


def test_the_console_warns_of_a_dead_end():
    output = cli(input="calculus lj\ntheorem t: a |- a \\/ b\nor_r1\nundo\nor_r2\n").stdout
    assert output.count("Warning") == 1
    assert "Warning: goal 1 is unprovable: it is false when a is true" in output


@pytest.mark.parametrize("calculus", ["lolli", "box-prime"])
def test_a_program_is_decided_where_its_query_ends(calculus):
    program = "forall x y. trip x y o- leg x y, forall x y z. trip x z o- leg x y * trip y z ; leg a b, leg b c"
    assert [verdict(calculus, f"{program} |- trip a {end}", "auto").word for end in "bc"] == ["unprovable", "provable"]


@pytest.mark.parametrize(
    ("calculus", "statement"),
    [
        ("ill", "a |- !top * top"),
        ("ill", "a |- !(b -o b * top) * top"),
        ("cll", "a, ?0 | 0 |-"),
    ],
)
def test_a_proof_that_is_awkward_to_fit_is_found(calculus, statement):
    assert verdict(calculus, statement, "auto").word == "provable"


def test_a_proof_that_does_not_fit_refutes_nothing(monkeypatch):
    def misfit(*_):
        raise Misfit

    monkeypatch.setattr("tactics.auto.linear.engine.grafted", misfit)
    assert verdict("ill", "a, b |- b * a", "auto").word == "provable"


def test_a_witness_that_is_no_clause_is_passed_over():
    assert verdict("olli-io", "forall x:o. x ; |- exists x:o. x", "auto 1").word != "unprovable"


def test_a_function_variable_is_not_taken_for_a_witness():
    statement = r"forall x. q x x |- exists h:i->i. q (g (h c)) (fix (\x. x))"
    assert verdict("ill", statement, "auto 1").word != "provable"


def test_auto_ends_while_unification_problems_pile_up():
    statement = "forall g. p (g c) => p c ; (p c => p c) & p c |- p c"
    assert verdict("lolli", statement, "auto 2").word != "unprovable"


@pytest.mark.parametrize(
    ("calculus", "lemma", "instance"),
    [
        ("lk", "p (f c) |- p (f c)", "p (f c) |- p (f c)"),
        ("ill", "p (f c) |- p (f c)", "q (g (h d)) |- q (g (h d))"),
        ("forum", "a | a |- ?a", "(b -o e) | (b -o e) |- ?(b -o e)"),
        ("box", "a | a |- ?a", "(b -o e) | (b -o e) |- ?(b -o e)"),
    ],
)
def test_use_takes_an_instance_of_what_auto_proved(calculus, lemma, instance):
    script = proving(calculus, lemma, f"auto\nqed\ntheorem u: {instance}\nuse t")
    assert "u is proved" in script.run("qed")


@pytest.mark.parametrize(
    "script",
    [
        "theorem t: |- a \\/ ~a\nor_r1",
        "theorem t: b |- a /\\ (a \\/ b)\nand_r\ngoal 2\nor_r1",
        "dead_ends off\ntheorem t: a |- a \\/ b\nor_r2",
    ],
    ids=["unprovable from the start", "another goal is unprovable", "turned off"],
)
def test_only_the_step_that_loses_the_proof_is_blamed(script):
    output = cli(input=f"calculus lj\n{script}").stdout
    assert "⊢ " in output
    assert "unprovable" not in output
