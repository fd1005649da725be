"""Finite countermodels: that they are found, judged, made small and shown."""

import random
from itertools import product
from math import inf

import pytest

import prover
from logics import catalogue
from logics.models.countermodel import Countermodel, NotRefuted, semantics
from logics.models.kripke import KripkeModel
from logics.models.meaning import members
from logics.models.structure import Structure, signature
from tactics.auto.models import sat
from tactics.auto.models.finder import Finder
from tactics.auto.models.grounding import Grounding
from tactics.auto.models.shrinking import shrunk
from tests.helpers import Script, first_goal, verdict

TRANSITIVE = r"forall x y z. r x y /\ r y z -> r x z"
UNPAID = "~(forall x. paid x) |- exists x. ~paid x"
WINNER = "[](exists x. wins x) |- exists x. []wins x"
FIVE = r"forall x. f (f (f (f (f x)))) = x, forall x y. g x y = g y x |- f (g a a) = g a a"


def sequent_of(calculus, statement):
    return members(first_goal(calculus, statement).statement)


@pytest.mark.parametrize(
    ("calculus", "statement", "worlds", "elements", "words"),
    [
        ("lk", f"{TRANSITIVE} |- forall x y. r x y -> r y x", 1, [2], "since r d1 d2 holds and r d2 d1 fails"),
        ("gentzen", "exists x. p x |- p d1", 1, [2], "d1 is d2"),
        ("nk", "forall x. f (f x) = x |- f a = a", 1, [2], "f   d1   d2\n      d2   d1"),
        ("lk", "forall x:(list i). x = nil |- forall x:i. x = a", 1, [1, 2], "domain of list i d1; domain of i d2, d3"),
        ("lj", UNPAID, 2, [2], "w0: domain d1; no atom true; sees w1\n  w1: domain d1, d2; paid d1 true"),
        ("nj", r"forall x. p x \/ q |- (forall x. p x) \/ q", 2, [2], "∀x. p x fails at w0, since p d2 fails at w1"),
        ("lj", r"|- forall x y. f x = y \/ ~f x = y", 2, [2], "d1 = d2 holds at w1"),
        ("s4", WINNER, 2, [2], "domain d1, d2\n  ∃x. □wins x fails at w0"),
        ("s5", WINNER, 2, [2], "every world sees every world"),
        ("gl", WINNER, 3, [2], "never comes back"),
        ("k", "forall x. []p x |- p a", 1, [1], "at a world that sees none"),
    ],
)
def test_the_smallest_model_is_found_and_shown(calculus, statement, worlds, elements, words):
    found = verdict(calculus, statement, "auto")
    model = found.refutation.countermodel.model
    assert (len(model.successors), [len(domain) for domain in model.domains.values()]) == (worlds, elements)
    assert words in found.reason


@pytest.mark.parametrize("has_library", [True, False])
def test_a_larger_model_is_found_with_and_without_the_library(monkeypatch, has_library):
    monkeypatch.setattr(sat, "has_library", lambda: has_library)
    found = Finder(catalogue.builtin("lk"), sequent_of("lk", FIVE)).run(inf, 200_000)
    assert "a model of 5 elements" in found.account


def test_the_finder_has_a_turn_while_the_proof_search_runs(monkeypatch):
    monkeypatch.setattr("tactics.auto.models.sharing._GLANCE", 0)
    assert prover.prove(f"{TRANSITIVE} |- forall x y. r x y -> r y x", "lk", timeout=60).grounds == "countermodel"


def test_the_plain_solver_agrees_with_truth_tables():
    chance = random.Random(1)
    for _ in range(60):
        clauses = [[chance.choice((-1, 1)) * v for v in chance.sample(range(1, 7), 3)] for _ in range(28)]
        tables = ({v for v, bit in enumerate(bits, 1) if bit} for bits in product((0, 1), repeat=6))
        models = [true for true in tables if all(any((abs(v) in true) == (v > 0) for v in c) for c in clauses)]
        with sat.solver(clauses, 6, lambda: None) as solve:
            assert solve(()) in (models or [None])


def random_formula(chance, depth, variables, atoms, prefixes):
    if depth == 0:
        terms = [*variables, *variables, "c", *[f"(f {variable})" for variable in variables]]
        return chance.choice(atoms).format(chance.choice(terms), chance.choice(terms))
    if chance.random() < 0.55:
        prefix = chance.choice(prefixes).format(name := f"x{len(variables)}")
        return f"({prefix}{random_formula(chance, depth - 1, variables + [name] * ('.' in prefix), atoms, prefixes)})"
    parts = [random_formula(chance, depth - 1, variables, atoms, prefixes) for _ in range(2)]
    return "(" + chance.choice([r" /\ ", r" \/ ", " -> ", " <-> "]).join(parts) + ")"


@pytest.mark.parametrize("name", ["lk", "lj", "s4", "k", "gl"])
def test_clauses_and_evaluation_agree(name):
    """Each solution is a countermodel, and there is one for a formula or else for its converse."""
    chance, calculus, is_modal = random.Random(name), catalogue.builtin(name), name not in ("lk", "lj")
    atoms = ["p {}", "r {} {}", *["{} = {}"] * (not is_modal)]
    prefixes = ["forall {}. ", "exists {}. "] * 2 + ["~", *["[]", "<>"] * is_modal]
    for _ in range(25):
        (member,) = sequent_of(name, "|- " + random_formula(chance, 4, [], atoms, prefixes))
        solved = 0
        for value in (True, False):
            size = 1 if name == "lk" else 3, 2
            grounding = Grounding(signature([member.formula]), semantics(calculus), *size, lambda: None)
            grounding.require(grounding.has(member.formula, value, (), 0))
            with sat.solver(grounding.clauses, grounding.variables, lambda: None) as solve:
                if true := solve(()):
                    solved += 1
                    found = Countermodel(calculus, [member._replace(on_left=value)], grounding.structure(true))
                    assert ("every hypothesis holds" in found.account) == value
        assert solved


@pytest.mark.parametrize(
    ("name", "statement", "domain", "f", "p", "equal"),
    [
        ("lj", "forall x. p x |- exists x. p (f x)", [2], [0], {}, {}),  # the root has no element
        ("lj", "forall x. p x |- exists x. p (f x)", [3, 2], [1, 1], {(0,): 3, (1,): 2}, {}),  # f leaves the domain
        ("lj", "p (f c) |- ~~p (f c)", [3], [0], {(0,): 1}, {}),  # an atom is lost
        ("s4", "forall x. []p (f x) |- []forall x. p (f x)", [3, 2], [0, 1], {(0,): 3}, {}),  # the domain grows
        ("lj", "c = f c, p c |- p (f c)", [3, 3], [1, 1], {(0,): 3}, {(0, 1): 3, (1, 0): 3}),  # p tells equals apart
        ("lj", "c = f c |- f c = c", [3, 3], [1, 1], {}, {(0, 1): 3}),  # = is not symmetric
        ("lj", "c = f c |- f c = f (f c)", [3, 3, 3], [1, 2, 2], {}, {(0, 1): 3, (1, 0): 3}),  # f tells equals apart
    ],
)
def test_an_unlawful_structure_refutes_no_theorem(name, statement, domain, f, p, equal):
    sequent = sequent_of(name, statement)
    symbols = signature(member.formula for member in sequent)
    tables = {"c": {(): 0}, "f": {(e,): value for e, value in enumerate(f)}, "p": p, "$equals": equal}
    functions, relations = ({head: tables[head.name] for head in heads} for heads in symbols[1:])
    with pytest.raises(NotRefuted):
        Countermodel(catalogue.builtin(name), sequent, Structure([[1], []], {"i": domain}, functions, relations))


@pytest.mark.parametrize(
    "statement", ["|- forall p:o. p", "|- exists f:i->i. p (f a)", r"|- p (\x. x)", r"|- forall x. q x (a /\ b)"]
)
def test_what_is_higher_order_is_refused(statement):
    assert Finder(catalogue.builtin("lk"), sequent_of("lk", statement)).run(inf) is None


def test_a_propositional_model_is_made_small():
    lj, sequent = catalogue.builtin("lj"), sequent_of("lj", r"|- (a \/ ~a) /\ (b -> b)")
    a, b = [part.args[0] for part in sequent[0].formula.args]
    chain = KripkeModel([[b]] * 20 + [[a, b]] * 20, [[world + 1] for world in range(39)] + [[]])
    assert shrunk(lj, Countermodel(lj, sequent, chain), 8, inf).model == KripkeModel([[], [a]], [[1], []])


def test_a_refuted_theorem_is_exported_as_its_model(tmp_path):
    script = Script(f"calculus lj\ntheorem t: {UNPAID.replace('paid', 'paid_up')}\nunprovable")
    assert "t is unprovable in LJ: it fails at w0" in script.run("tree")
    for suffix, mark in {
        "txt": b"w1: domain d1, d2; paid_up d1 true",
        "html": b">paid_up d1</text>",
        "tex": rb"\mathrm{paid}\_\mathrm{up}",
        "svg": b"<svg",
    }.items():
        script.run(f'export t "{tmp_path / "t"}.{suffix}"')
        assert mark in (tmp_path / f"t.{suffix}").read_bytes()


def test_text_in_a_model_stays_text():
    from logics.models.portrait import Portrait, World
    from prover.export import model

    text = r"<b>\input{x}#panic()"
    portrait = Portrait(text, [World(text, [text], [0, 1]), World("", [], [0])], [text], [[[text], [text]]], [text])
    assert "<b>" not in model.as_html(portrait, text, False)
    assert r"\input" not in model.as_latex(portrait, False)
    assert model.as_image(portrait, "pdf").startswith(b"%PDF")
