"""Sequents that are Petri nets, and the two forms of a sequent of `cll`."""

import random
from collections import Counter

import pytest

from tactics.auto.linear import engine
from tactics.auto.linear.nets.net import Net, Transition
from tactics.auto.linear.nets.reachability import reach
from tests.helpers import verdict

CALCULI = ["ill", "cll", "forum", "forum-prime", "forum-bc", "box", "dill"]


def outcome(search):
    try:
        while True:
            next(search)
    except StopIteration as ended:
        return ended.value


def test_the_search_agrees_with_listing_all_markings():
    rng, found = random.Random(1), Counter()

    def tokens(number):
        return dict(Counter(rng.choices(range(5), k=number)))

    for _ in range(300):
        transitions = [Transition(tokens(size), tokens(size)) for size in rng.choices([1, 2, 2, 3], k=6)]
        start, target = tokens(5), tokens(5)
        for marking in (markings := [start]):
            for transition in (t for t in transitions if t.is_enabled(marking)):
                transition.fire(after := dict(marking))
                markings += [after] * (after not in markings)
        run = outcome(reach(Net(dict(enumerate(transitions))), start, target, lambda: None))
        assert (run is not None) == (target in markings)
        found[run is None] += 1
        for number in run or ():
            assert transitions[number].is_enabled(start)
            transitions[number].fire(start)
        assert run is None or start == target
    assert min(found.values()) > 30


def random_net(rng):
    def tokens(least):
        return rng.choices("abc", k=rng.randint(least, 2))

    def transition():
        takes, gives = tokens(1), " * ".join(tokens(0)) or "1"
        return f"({rng.choice([' * ', ' -o ']).join(takes)} -o {gives})"

    forms = ["!{}", "!{}", "{}", "({} & {})", "!({} & {})", "(a -o b * {})"]
    rules = [rng.choice(forms).format(transition(), transition()) for _ in range(rng.randint(1, 3))]
    goal = rng.choice(["{}", "{}", "{} * top", "a -o {}", "({}) + c"]).format(" * ".join(tokens(1)))
    return f"{', '.join(rules + tokens(1) + ['!b'] * (rng.random() < 0.1))} |- {goal}"


@pytest.mark.parametrize("calculus", CALCULI)
def test_runs_agree_with_the_focused_search(calculus, monkeypatch):
    rng, words = random.Random(calculus), Counter()
    monkeypatch.setattr(engine, "_SMALL_NET", 0)
    for statement in [random_net(rng) for _ in range(30)]:
        words[word := verdict(calculus, statement, "auto").word] += 1
        if "!" not in statement or word == "provable":  # on the others, the focused search need not end
            with monkeypatch.context() as patch:
                patch.setattr(engine._LinearGoal, "net", lambda _: None)
                assert verdict("ill", statement, "auto").word == word, statement
    assert words.keys() == {"provable", "unprovable"}


@pytest.mark.parametrize(("calculus", "length"), [("ill", 1000), ("cll", 200), ("forum", 200), ("lolli", 200)])
def test_a_long_chain(calculus, length):
    links = [f"p{n} -o p{n + 1}" for n in range(length)]
    random.Random(0).shuffle(links)
    assert verdict(calculus, f"{', '.join(links)}, p0 |- p{length}", "auto").word == "provable"


@pytest.mark.parametrize("calculus", ["cll", "forum"])
def test_tokens_on_the_right(calculus):
    rules = ", ".join(f"!((p{n + 1} | q) -o p{n})" for n in range(30))
    statement = f"{rules}, !(bot -o q), p30 |- p0"
    assert verdict(calculus, statement, "auto").word == "provable"
    assert verdict(calculus, statement + ", p1", "auto").word == "unprovable"


def test_an_invariant_refutes_a_net_with_endless_runs():
    statement = "!(a -o a * b * c), !(b * c -o 1), !(b -o d), !(d -o b), a |- a * b"
    assert verdict("ill", statement, "auto").word == "unprovable"


def test_a_token_that_would_have_to_be_borrowed_is_no_proof():
    assert verdict("ill", "!(a * k * k -o b * k * k), a, k |- b * k", "auto").word == "unprovable"


def two_forms(rng, size):
    """A formula, and its negation with ^ only on atoms."""
    if not size:
        return rng.choice([("a", "a^"), ("a^", "a"), ("b", "b^"), ("b^", "b"), ("a", "a^"), ("1", "bot")])
    one, not_one = two_forms(rng, first := rng.randrange(size))
    if rng.random() < 0.35:
        return rng.choice([(f"!({one})", f"?({not_one})"), (f"?({one})", f"!({not_one})")])
    other, not_other = two_forms(rng, size - 1 - first)
    sign, dual = rng.choice(["*|", "|*", "&+", "+&"])
    return f"({one} {sign} {other})", f"({not_one} {dual} {not_other})"


def test_a_sequent_has_the_verdict_of_its_one_sided_form():
    assert verdict("cll", "|- ?a^, (a^ * !a) | (a^ * !a), a", "auto").word == "unprovable"
    rng = random.Random(2)
    for _ in range(60):
        (one, not_one), (other, not_other), (goal, _) = (two_forms(rng, rng.randrange(3)) for _ in range(3))
        word = verdict("cll", f"{one}, {other} |- {goal}", "auto").word
        assert word == verdict("cll", f"|- {not_one}, {not_other}, {goal}", "auto").word != "unknown"
