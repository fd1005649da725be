"""A teacher's sheet as exercises, and as the copy that a student hands in."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from logics.errors import Source, Span

from ..files import Files
from ..session.session import Session
from ..session.workspace import OpenProof

_EXPECTATION = re.compile(r"(?m)^[ \t]*expect\s+unprovable\b.*\n?")
_ENDED = re.compile(r"(?m)^\s*(qed|admit|abort|unprovable)\s*(%.*)?$")


class Exercise(NamedTuple):
    proof: OpenProof
    preamble: str  # what the sheet says between the exercise before and this one's `admit`
    gap: Span  # that `admit`
    calculus: str


def handed_out(sheet: str) -> str:
    """Without the lines that give an answer away."""
    return _EXPECTATION.sub("", sheet)


def exercises(source: Source, files: Files) -> list[Exercise]:
    session, found = Session(files=files), list[Exercise]()
    for piece in session.pieces(source):
        if piece.span.text == "admit" and (proof := session.workspace.proof):
            preamble = source.text[found[-1].gap.end if found else 0 : piece.span.start].strip()
            found.append(Exercise(proof, preamble, piece.span, session.workspace.calculus.name))
        session.execute(piece)
    return found


def looks_like_a_sheet(name: str, script: str) -> bool:
    """Its first `admit` follows a theorem that has had no step."""
    code = re.sub(r"(?m)%.*|^\s*(points|forbid|expect|dead_ends)\b.*", "", script)
    return Path(name).suffix != ".calc" and bool(re.search(r"(?m)^\s*theorem\b.*\s+admit\s*$", code))


def filled_in(source: Source, found: list[Exercise], answers: Mapping[str, str]) -> str:
    """An answer that does not end its proof is kept, and ends in `admit`."""
    parts, place = [], 0
    for exercise in found:
        answer = answers.get(exercise.proof.name, "").rstrip()
        ending = "" if _ENDED.search(answer) else "\nadmit" if answer else "admit"
        parts += [source.text[place : exercise.gap.start], answer, ending]
        place = exercise.gap.end
    return "".join([*parts, source.text[place:]])
