"""Walks over proofs and derivations. None of them recurses, so a proof may be of any depth."""

from __future__ import annotations

from collections.abc import Callable, Generator, Sequence
from typing import TypeAlias, TypeVar

from logics.kernel.proof import PREMISE, Derivation, Proof

_Node = TypeVar("_Node")
_Result = TypeVar("_Result")
Visit: TypeAlias = Generator["Visit[_Result]", _Result, _Result]


def post_order(root: _Node, above: Callable[[_Node], Sequence[_Node]]) -> list[_Node]:
    """Each node once, premises before conclusions."""
    order, seen, path = [], {root}, [(root, iter(above(root)))]
    while path:
        premise = next(path[-1][1], None)
        if premise is None:
            order.append(path.pop()[0])
        elif premise not in seen:
            seen.add(premise)
            path.append((premise, iter(above(premise))))
    return order


def nodes_of(root: Derivation) -> list[Derivation]:
    return post_order(root, lambda node: node.premises)


def is_settled(proof: Proof) -> bool:
    """Whoever uses a derived rule, or assumes a premise, has made all that is above it for the calculus in hand."""
    return not isinstance(proof.rule, str) or proof.rule == PREMISE


def steps_of(root: Proof) -> list[Proof]:
    return post_order(root, lambda proof: () if is_settled(proof) else proof.premises)


def rebuilt(root: Proof, rewrite: Callable[[Proof], Proof]) -> Proof:
    """Each step is rewritten after its premises. What is shared stays shared."""
    done: dict[Proof, Proof] = {}
    for step in steps_of(root):
        done[step] = step if is_settled(step) else rewrite(with_premises(step, *[done[p] for p in step.premises]))
    return done[root]


def with_premises(proof: Proof, *premises: Proof) -> Proof:
    return Proof(proof.rule, proof.on, premises, *proof[3:])


def unwound(visit: Visit[_Result]) -> _Result:
    """Runs a recursion that is written as a generator, which yields each call and is sent its result."""
    calls, result = [visit], list[_Result]()
    while calls:
        try:
            calls.append(calls[-1].send(result.pop()) if result else next(calls[-1]))
        except StopIteration as returned:
            calls.pop()
            result.append(returned.value)
    return result[0]
