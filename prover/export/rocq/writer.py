"""Which theorems can be written for Rocq, and the file as a whole."""

from __future__ import annotations

from logics.calculus import Calculus
from logics.errors import InputError
from logics.kernel.terms import heads
from tactics.proof.traverse import nodes_of

from ..drawing import Drawing
from .deep import DeepEmbedding
from .embedding import terms_of
from .lemmas import PROOFS
from .shallow import ShallowEmbedding

_LINEAR = ("ill", "cll")
_SUPPORTED = "A .v file holds a proved theorem of lj, nj, lk or nk, or one of ill or cll with no quantifier."


def can_write(drawing: Drawing) -> bool:
    return _obstacle(drawing) is None


def write(subject: Drawing | Calculus) -> str:
    if isinstance(subject, Calculus):
        raise InputError("a rule sheet cannot be exported to Rocq", notes=[_SUPPORTED])
    if obstacle := _obstacle(subject):
        raise InputError(f"this cannot be exported to Rocq: {obstacle}", notes=[_SUPPORTED])
    embedding = DeepEmbedding if subject.calculus.name in _LINEAR else ShallowEmbedding
    return "\n\n".join(embedding(subject).paragraphs()) + "\n"


def _obstacle(drawing: Drawing) -> str | None:
    calculus = drawing.calculus
    if calculus.sources:
        return "its calculus is from a rule file of your own"
    if calculus.name not in (*PROOFS, *_LINEAR):
        return f"its calculus is {calculus.name}"
    if not drawing.proved:
        return "its proof is open or admitted, and has not passed qed"
    if calculus.name in _LINEAR:
        connectives = [calculus.kernel.connectives.get(head.name) for head in heads(terms_of(drawing.derivation))]
        is_quantified = any(connective and connective.form == "binder" for connective in connectives)
        return "its statement or its proof has a quantifier" if is_quantified else None
    for node in nodes_of(drawing.derivation.premises[0]):
        if node.schema.number >= len(PROOFS[calculus.name].get(node.schema.rule, ())):
            return f"its proof uses the rule {node.schema.rule}, for which the export has no lemma"
    return None
