"""The formulas and the propositional rules of a linear calculus as inductive types, from its rule file."""

from __future__ import annotations

from textwrap import indent

from logics.calculus import Calculus
from logics.case import Case, SequentPattern, flatten
from logics.kernel.patterns import Compound, Context, Each, Item, Part
from logics.kernel.terms import const, expand
from logics.kernel.types import FORMULA

from .embedding import binders
from .terms import APPLICATION, ARGUMENT, Printer, Vocabulary

_OPERANDS = {"constant": 0, "prefix": 1, "postfix": 1, "infix": 2}

# A list of places is a short proof of a permutation, which Rocq checks by computing.
_ARRANGING = """\
Fixpoint insert (n : nat) (A : formula) (l : list formula) : list formula :=
  match n, l with S m, B :: k => B :: insert m A k | _, _ => A :: l end.
Fixpoint arrange (places : list nat) (l : list formula) : list formula :=
  match places, l with n :: rest, A :: k => insert n A (arrange rest k) | _, _ => l end.
Lemma inserted : forall n A l, Permutation (A :: l) (insert n A l).
Proof.
  induction n as [|m IH]; intros A [|B k]; try exact (Permutation_refl _).
  exact (perm_trans (perm_swap B A k) (perm_skip B (IH A k))).
Qed.
Lemma arranged : forall places l, Permutation l (arrange places l).
Proof.
  induction places as [|n rest IH]; intros [|A k]; try exact (Permutation_refl _).
  exact (perm_trans (perm_skip A (IH k)) (inserted n A _)).
Qed."""


def vocabulary(calculus: Calculus) -> Vocabulary:
    connectives = [c for c in calculus.kernel.connectives.values() if c.form in _OPERANDS]
    return Vocabulary("formula", "Atom 0", {c.name: c.name[1:].capitalize() for c in connectives}, {})


def constructor(calculus: Calculus, case: Case) -> str:
    return f"{case.rule}_{case.number + 1}" if calculus.rules[case.rule].cases[1:] else case.rule


def variables(case: Case) -> list[str]:
    """In the order in which its constructor takes them."""
    return sorted(case.sorts, key=lambda name: (case.sorts[name] != "context", name))


def definitions(calculus: Calculus) -> str:
    words, connectives = vocabulary(calculus).words, calculus.kernel.connectives
    zones = [(zone.name, zone.kind != "formula") for zone in calculus.statement.zones]
    types = [(name, "list formula" if is_list else "formula") for name, is_list in zones]
    lists = [name for name, is_list in zones if is_list]
    cases = [case for rule in calculus.rules.values() for case in rule.cases if "predicate" not in case.sorts.values()]

    def derives(changed: str) -> str:
        return " ".join(["derives", *[changed.format(name) if is_list else name for name, is_list in zones]])

    primed = " ".join(binders([*types, *[(f"{name}'", "list formula") for name in lists]]))
    exchange = [*[f"Permutation {name} {name}'" for name in lists], derives("{}"), derives("{}'")]
    places = binders([(f"places_{name}", "list nat") for name in lists])
    permutations = [f"(arranged places_{name} {name})" for name in lists]
    lines = [
        "Inductive formula : Type :=",
        "| Atom : nat -> formula",
        *[f"| {word} : {'formula -> ' * _OPERANDS[connectives[name].form]}formula" for name, word in words.items()],
    ]
    lines[-1] += "."
    lines += [
        "",
        f"Inductive derives : {' -> '.join([type_ for _, type_ in types])} -> Prop :=",
        *[_rule(calculus, case) for case in cases],
        f"| exchange : forall {primed},\n    {' -> '.join(exchange)}.",
        "",
        _ARRANGING,
        f"Lemma reorder {' '.join([*binders(types, '{}'), *places])} :",
        f"  {derives('{}')} -> {derives('(arrange places_{0} {0})')}.",
        f"Proof. exact (exchange {'_ ' * (len(zones) + len(lists))}{' '.join(permutations)}). Qed.",
    ]
    module = calculus.name.upper()
    return "\n".join([f"Module {module}.", indent("\n".join(lines), "  "), f"End {module}.", f"Import {module}."])


def _rule(calculus: Calculus, case: Case) -> str:
    generic = {name: expand(const(name, FORMULA)) for name, sort in case.sorts.items() if sort != "context"}
    printer = Printer(vocabulary(calculus), (), list(generic.values()))

    def piece(part: Part) -> str:
        if isinstance(part, Item):
            return f"[{printer.term(part.pattern.build(generic), APPLICATION)}]"
        if isinstance(part, Each) and isinstance(part.pattern, Compound):
            return f"map {printer.vocabulary.words[part.pattern.connective.name]} {part.name}"
        assert isinstance(part, Context)
        return part.name

    def zone(kind: str, whole: Part) -> str:
        if kind == "formula" and isinstance(whole, Item):
            return printer.term(whole.pattern.build(generic), ARGUMENT)
        pieces = [piece(part) for part in flatten(whole)] or ["[]"]
        return f"({' ++ '.join(pieces)})" if pieces[1:] or pieces[0].startswith("map ") else pieces[0]

    def sequent(pattern: SequentPattern) -> str:
        return " ".join(["derives", *map(zone, case.kinds, pattern.zones)])

    typed = [(name, "formula" if name in generic else "list formula") for name in variables(case)]
    quantifier = f" forall {' '.join(binders(typed))}," if typed else ""
    figure = " -> ".join([*map(sequent, case.above), sequent(case.conclusion)])
    return f"| {constructor(calculus, case)} :{quantifier}\n    {figure}"
