"""From the events of a run in Forum to its proof in F′.

An event is a rule, what it is on, its premises in the order of the run, the names that it makes, and perhaps a term.
"""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import partial

from logics.kernel.proof import Proof
from logics.kernel.terms import App, Head, Lam, Unknown, apply, expand

from ..proof.divide import CLAUSE_RULES, IMPLICATIONS
from ..transform.forum import aside_rule, in_forum
from .lemmas import CLAUSE, GOAL, Lemma, Lemmas, Named, are_derived
from .machine import Event
from .transcript import call
from .values import Decoder


def proof_of(events: Sequence[Event], decoder: Decoder, lemmas: Lemmas) -> Proof:
    """Events are read last to first, so the proofs of an event's premises are on the stack, the first one on top."""
    stack, pending = list[Named](), list(events)
    while pending:
        if pending[-1][0] != "init" or not _took_a_call(pending, stack, decoder, lemmas):
            rule, on, order, makes, *value = pending.pop()
            terms = (decoder.term(value[0]),) if value and value[0] is not None else ()
            stack.append((in_forum(Proof(rule, on, _premises(order, stack), makes, terms)), on[-1]))
    return stack[0][0]


def _premises(order: Sequence[int], stack: list[Named]) -> tuple[Proof, ...]:
    premises = tuple([stack.pop()[0] for _ in order])
    return premises[::-1] if order and order[0] else premises


def _took_a_call(events: list[Event], stack: list[Named], decoder: Decoder, lemmas: Lemmas) -> bool:
    """Whether the last events put an atom aside and meet it by a clause of the program, and a lemma does for them."""
    start = len(events) - 1
    while events[start - 1][0] in CLAUSE_RULES[:-1]:
        start -= 1
    rules, goal = tuple([event[0] for event in events[max(start - 2, 0) :]]), events[-1][1][1]
    if rules[:2] != (aside_rule("atom"), "copy") or events[start - 2][1] != (goal,):
        return False
    (clause,), count = events[start - 1][1], sum(map(rules.count, IMPLICATIONS))
    above = stack[: -count - 1 : -1]
    if clause not in lemmas.program or not are_derived(above):
        return False
    if (clause, rules) not in lemmas:
        lemmas[clause, rules] = _lemma(lemmas, clause, rules[2:-1], count)
    if lemma := lemmas[clause, rules]:
        terms = tuple([decoder.term(events[start + int(unknown.name)][-1]) for unknown in lemma.given])
        stack[len(stack) - count :] = [lemma.used((clause, goal), above, terms)]
        del events[start - 2 :]
    return lemma is not None


def _lemma(lemmas: Lemmas, clause: Hashable, spine: Sequence[str], count: int) -> Lemma | None:
    """Each variable is called by the place of its step in the spine."""
    head, variables = lemmas.program[clause], list[Head | None]()
    for place, rule in enumerate(spine):
        if not (isinstance(head, App) and head.head.is_connective):
            return None  # the clause goes on in the value of a variable
        head = head.args[0 if rule == "with_l1" else -1]
        variables.append(unknown := Unknown(str(place), head.variable) if isinstance(head, Lam) else None)
        head = apply(head, [expand(unknown)]) if unknown else head
    steps = tuple(zip(spine, variables, strict=True))
    return lemmas.derive(clause, head, count, partial(call, "forum", GOAL, CLAUSE, "copy", steps, expand))
