"""From a finished goal tree to its proof, and from any proof to the kernel."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import count

from logics.calculus import Calculus
from logics.errors import StepError, counted
from logics.kernel.check import Theorem
from logics.kernel.patterns import Binding, Contents, Occurrence
from logics.kernel.proof import START, Proof, Rejected, Share
from logics.kernel.schema import Schema, Sequent
from logics.kernel.terms import Head, Term, Unknown, const, expand
from logics.notation.formulas import show

from ..state.goals import Goal, Graft, State, Step
from ..state.lazy import NoHome
from ..state.substitution import Replacer
from .traverse import post_order, steps_of


def rooted(names: Iterable[Hashable], proof: Proof) -> Proof:
    """From a proof of the first goal, which calls the formulas of the statement by `names`."""
    return Proof(START, tuple(names), (proof,))


def checked(calculus: Calculus, statement: Sequent, proof: Proof) -> Theorem:
    try:
        return Theorem(calculus.kernel, statement, proof)
    except Rejected as error:
        rule = error.step and error.step.rule
        place = f" at {rule.rule if isinstance(rule, Schema) else rule}" if rule else ""
        raise StepError(f"the kernel rejects the derivation{place}: {error}") from None


def finish(state: State, statement: Sequent) -> Theorem:
    """Settle what is undecided, and have the kernel check the result against `statement`."""
    if goals := state.open_goals():
        raise StepError(f"the proof is not finished: {counted(len(goals), 'goal')} still open")
    notation = state.calculus.notation
    for pair in state.unifier.postponed:
        left, right = (show(state.unifier.resolve(term), notation) for term in pair)
        note = "It is outside the pattern fragment, so it has no single best solution. Give the witness by `with`."
        raise StepError(f"the equation {left} = {right} is still unsolved", notes=[note])
    try:
        known = state.splits.settled().known
    except NoHome as error:
        raise StepError(f"no branch can take {show(state.unifier.resolve(error.formula), notation)}") from None

    def names(entries: Contents) -> list[Hashable]:
        return [entry.name for entry in entries if entry.slot is None or known[entry.slot]]

    resolve, proofs = _closing(state).replace, dict[Goal, Proof]()
    for goal in post_order(state.root, state.premises):
        step = state.steps[goal]
        if isinstance(step, Graft):
            assert isinstance(step.by, Proof)
            proofs[goal] = step.by
            continue
        premises = [proofs.pop(premise) for premise in step.premises]
        proofs[goal] = proof = step_proof(step.shape.case, step.binding, step.principals, premises, names, resolve)
        if step.shape.adds_to_set:  # a formula that was there already goes unnamed, so that the kernel drops it too
            held = {entry.name for above in step.premises for zone in state.inputs(above) or () for entry in zone}
            proofs[goal] = proof._replace(makes=tuple([name if name in held else None for name in proof.makes]))
    stated = tuple(names(sum(state.root.zones or (), ())))
    return checked(state.calculus, statement, proofs[state.root]._replace(on=stated))


def step_proof(
    schema: Schema,
    binding: Binding,
    principals: Sequence[Occurrence],
    premises: Sequence[Proof],
    names: Callable[[Contents], list[Hashable]],
    resolve: Callable[[Term], Term],
) -> Proof:
    """The step that gives the variables of the schema these values."""
    shares: dict[str, Share] = {}
    for _, zone in schema.dealt:
        for context in (context for run in zone.runs for context in run[:-1]):
            members = names(binding[context.name])
            shares[context.name] = len(members) if zone.ordered else tuple(members)
    for name, whole in schema.leftovers:
        shares[name] = frozenset(names(whole.build(binding))).difference(names(binding[name]))
    chosen = [principals[n] for n in schema.order if schema.kinds[schema.principals[n].zone] != "formula"]
    made = {part: names((binding[key],))[0] for key, _, part, _ in schema.made}
    makes = tuple([made.get(part) for part in range(max(made) + 1)]) if made else ()
    terms = tuple([resolve(binding[name]) for name in schema.given])
    return Proof(schema.rule, tuple(names(tuple(chosen))), tuple(premises), makes, terms, shares, schema.number)


def admitted_lemmas(state: State) -> list[str]:
    return sorted({step.by for step in state.steps.values() if isinstance(step, Graft) and isinstance(step.by, str)})


def rules_in(proof: Proof) -> set[str]:
    return {step.rule for step in steps_of(proof) if isinstance(step.rule, str)} - {START}


def rules_used(state: State, goals: Iterable[Goal]) -> set[str]:
    """Those in the proofs of some goals, leaving out what `use` took over from earlier theorems."""
    names = set[str]()
    for goal in (pending := list(goals)):
        step = state.steps.get(goal)
        if isinstance(step, Step) and not step.is_quoted:
            names.add(step.shape.name)
            pending += step.premises
        elif isinstance(step, Graft) and isinstance(step.by, Proof):
            names |= rules_in(step.by)
    return names - {START}


def _closing(state: State) -> Replacer:
    """Resolves unknowns, and makes a new constant of each one that is left."""
    made: dict[Head, Term] = {}
    taken: set[str] = set()
    names = (name for number in count(1) if (name := f"c{number}") not in taken)

    def value(head: Head) -> Term | None:
        if not isinstance(head, Unknown):
            return None
        solved = state.unifier.values.get(head)
        if solved is None and head not in made:
            if not made:
                taken.update(state.names, *{id(goal.scope): goal.scope for goal in state.steps}.values())
            made[head] = expand(const(next(names), head.type))
        return solved or made[head]

    return Replacer(value, only_unknowns=True, again=True)
