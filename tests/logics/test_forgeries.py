"""Forged JSON derivations, and the reason for which each is refused."""

import json

import pytest

from logics.errors import ProverError, Source
from prover.export import json_check

PREDICATE = ["->", "i", "o"]


class File:
    """Each method adds a row to a table and returns what refers to it. A tuple is a zone."""

    def __init__(self, calculus):
        self.calculus = calculus
        self.tables = {"terms": [], "occurrences": [], "zones": [], "nodes": []}

    def add(self, table, row):
        self.tables[table].append(row)
        return len(self.tables[table]) - 1

    def term(self, *row):
        return self.add("terms", row)

    def atom(self, name):
        return self.term("constant", name, "o")

    def connective(self, name, *operands):
        return self.term("connective", name, *operands)

    def occurrence(self, term):
        return {"occurrence": self.add("occurrences", term)}

    def node(self, rule, zones, binding, *premises, judgement="goal"):
        row = {"rule": rule, "case": 0, "judgement": judgement, "premises": premises}
        row["zones"] = [self.add("zones", zone) for zone in zones]
        row["binding"] = {
            name: {"zone": self.add("zones", value)} if isinstance(value, tuple) else value
            for name, value in binding.items()
        }
        return self.add("nodes", row)

    def statement(self, zones, binding, premise):
        return self.node("statement", zones, binding, premise, judgement="statement")

    def text(self):
        header = {"format": "sequent-prover derivation", "version": 1, "name": "t", "calculus": self.calculus}
        return json.dumps(header | self.tables)

    def check(self):
        source = Source("t.json", self.text())
        return json_check.verified(source)[1]

    def assert_refused(self, reason):
        with pytest.raises(ProverError, match=reason):
            self.check()


def identity(file, formula):
    """`formula |- formula` in lj."""
    zones = [(formula,), (formula,)]
    file.statement(zones, {"Γ": (formula,), "C": formula}, file.node("init", zones, {"Γ": (), "A": formula}))


def test_an_honest_file_is_accepted():
    file = File("lj")
    identity(file, file.atom("a"))
    assert file.check().size == 1


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        (["constant", "c", "i"], "closed formula"),
        (["bound", 0, "o"], "closed formula"),
        (["unknown", "X", "o"], "closed formula"),
        (["bound", -1, "o"], "negative index"),
        (["constant", "p", PREDICATE], "wrong number or type"),
        (["constant", "$false", "o"], "cannot be the name"),
        (["constant", "false", "o"], "cannot be the name"),
        (["constant", "a ∨ b", "o"], "cannot be the name"),
        (["connective", "top"], "no such connective"),
    ],
)
def test_a_statement_holds_closed_formulas_of_its_calculus(row, reason):
    file = File("lj")
    identity(file, file.term(*row))
    file.assert_refused(reason)


def test_a_variable_has_the_type_of_its_binder():
    file = File("lj")
    identity(file, file.connective("forall", file.term("lambda", "x", "i", file.term("bound", 0, "o"))))
    file.assert_refused("another type")


def test_the_root_is_a_statement():
    file = File("lj")
    a = file.atom("a")
    file.node("init", [(a,), (a,)], {"Γ": (), "A": a})
    file.assert_refused("not a statement")


def test_the_statement_is_the_one_that_is_proved():
    file = File("lj")
    a = file.atom("a")
    file.statement([(), (a,)], {"Γ": (), "C": a}, file.node("init", [(a,), (a,)], {"Γ": (), "A": a}))
    file.assert_refused("no such principal formula")


def test_a_node_cannot_be_its_own_premise():
    file = File("lj")
    a = file.atom("a")
    file.statement([(), (a,)], {"Γ": (), "C": a}, file.node("cut", [(), (a,)], {"Γ": (), "A": a, "C": a}, 0, 0))
    file.assert_refused("not the number of an earlier node")


def test_an_eigenvariable_of_function_type_is_fresh():
    """p (f c) |- forall g. p (g c), with f for g."""
    file, function = File("lj"), ["->", "i", "i"]
    c = file.term("constant", "c", "i")
    given = file.term("constant", "p", PREDICATE, file.term("constant", "f", function, c))
    body = file.term("lambda", "g", function, file.term("constant", "p", PREDICATE, file.term("bound", 0, function, c)))
    f = file.term("lambda", "x", "i", file.term("constant", "f", function, file.term("bound", 0, "i")))
    goal = file.connective("forall", body)
    axiom = file.node("init", [(given,), (given,)], {"Γ": (), "A": given})
    step = file.node("forall_r", [(given,), (goal,)], {"Γ": (given,), "A": body, "y": f}, axiom)
    file.statement([(given,), (goal,)], {"Γ": (given,), "C": goal}, step)
    file.assert_refused("eigenvariable is free")


def test_a_connective_is_no_eigenvariable():
    """|- forall x:o. x, with true for x."""
    file = File("lj")
    true, body = file.connective("true"), file.term("lambda", "x", "o", file.term("bound", 0, "o"))
    goal = file.connective("forall", body)
    axiom = file.node("true_r", [(), (true,)], {"Γ": ()})
    step = file.node("forall_r", [(), (goal,)], {"Γ": (), "A": body, "y": true}, axiom)
    file.statement([(), (goal,)], {"Γ": (), "C": goal}, step)
    file.assert_refused("not a name")


def test_a_new_world_is_not_the_first():
    """a |- []a, with w0 for the new world."""
    file = File("s4")
    a, root = file.atom("a"), file.term("constant", "w0", "world")
    boxed = file.connective("box", a)
    here, goal = file.connective("at", root, a), file.connective("at", root, boxed)
    edges = (file.connective("sees", root, root),)
    axiom = file.node("init", [edges, (here,), (here,)], {"R": edges, "Γ": (), "Δ": (), "w": root, "A": a})
    binding = {"R": (), "Γ": (here,), "Δ": (), "w": root, "v": root, "A": a}
    step = file.node("box_r", [(), (here,), (goal,)], binding, axiom)
    file.statement([(a,), (boxed,)], {"Γ": (a,), "Δ": (boxed,)}, step)
    file.assert_refused("eigenvariable is free")


@pytest.mark.parametrize("copies", ["same", "new"])
def test_top_returns_no_more_than_it_was_given(copies):
    """a |- top * top, where the first ⊤ returns a twice."""
    file = File("lolli-rm1")
    a, top = file.atom("a"), file.connective("top")
    given = (file.occurrence(a),)
    more = given + (given if copies == "same" else (file.occurrence(a),))
    goal = file.connective("tensor", top, top)
    first = file.node("top_r", [(), given, (top,), more], {"Γ": (), "Δ": given, "O": more})
    second = file.node("top_r", [(), more, (top,), ()], {"Γ": (), "Δ": more, "O": ()})
    binding = {"Γ": (), "Δ": given, "A": top, "B": top, "M": more, "O": ()}
    step = file.node("tensor_r", [(), given, (goal,), ()], binding, first, second)
    file.statement([(), given, (goal,)], {"Γ": (), "Δ": given, "C": goal}, step)
    file.assert_refused(r"top_r\): its sequent is not the one")


@pytest.mark.parametrize("flag", [(), (True,)])
def test_only_top_raises_the_flag(flag):
    """a |- 1, which leaves a unused."""
    file = File("lolli-rm2")
    given, one = (file.occurrence(file.atom("a")),), file.connective("one")
    axiom = file.node("one_r", [(), given, (one,), given, flag], {"Γ": (), "Δ": given})
    file.statement([(), given, (one,)], {"Γ": (), "Δ": given, "C": one, "O": given, "v": flag}, axiom)
    file.assert_refused("proviso")


def test_a_statement_keeps_to_the_grammar():
    file = File("lolli")
    given, top = (file.connective("one"),), file.connective("top")
    axiom = file.node("top_r", [(), given, (top,)], {"Γ": (), "Δ": given})
    file.statement([(), given, (top,)], {"Γ": (), "Δ": given, "C": top}, axiom)
    file.assert_refused("outside the grammar")


def test_a_flag_is_no_formula():
    file = File("lj")
    identity(file, True)
    file.assert_refused("outside a flag")


def test_an_atom_cannot_look_like_a_unit():
    file = File("ill")
    identity(file, file.atom("0"))
    file.assert_refused("cannot be an atom")


def test_a_name_has_no_invisible_part():
    file = File("lj")
    identity(file, file.atom("a\u034f"))
    file.assert_refused("cannot be the name")


def test_a_finished_proof_has_nothing_undecided():
    file = File("lj")
    identity(file, {"undecided": file.atom("a")})
    file.assert_refused("still undecided")
