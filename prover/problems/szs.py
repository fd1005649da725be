"""Verdicts in the words of the SZS ontology, which TPTP's tools read."""

from __future__ import annotations

from logics.errors import ProverError

from .faults import IllFormed, TooLarge, Unsupported

_REFUSALS = {IllFormed: "SyntaxError", Unsupported: "Inappropriate", TooLarge: "ResourceOut"}
_FAULTS = {"time": "Timeout", "memory": "MemoryOut"}


def of_verdict(word: str, has_conjecture: bool, is_late: bool) -> str:
    if word == "provable":
        return "Theorem" if has_conjecture else "Unsatisfiable"
    if word == "unprovable":
        return "CounterSatisfiable" if has_conjecture else "Satisfiable"
    return "Timeout" if is_late else "GaveUp"


def of_error(error: ProverError) -> str:
    others = "InputError" if error.status == 2 else "GaveUp"
    return next((status for kind, status in _REFUSALS.items() if isinstance(error, kind)), others)


def of_fault(fault: str) -> str:
    """Of a worker that did not return."""
    return _FAULTS.get(fault, "Error")
