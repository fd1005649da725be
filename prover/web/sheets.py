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
_ENDED = re.compile(r"(?m)^[ \t]*(qed|admit|abort|unprovable)\s*(%.*)?$")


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
    code = re.sub(r"(?m)%.*|^[ \t]*(points|forbid|expect|dead_ends)\b.*", "", script)
    return Path(name).suffix != ".calc" and bool(re.search(r"(?m)^[ \t]*theorem\b.*\s+admit\s*$", code))


def filled_in(source: Source, found: list[Exercise], answers: Mapping[str, str]) -> str:
    """An answer that does not end its proof is kept, and ends in `qed`, which may be all that it lacks."""
    parts, place = [], 0
    for exercise in found:
        answer = answers.get(exercise.proof.name, "").rstrip()
        ending = "" if _ENDED.search(answer) else "\nqed" if answer else "admit"
        parts += [source.text[place : exercise.gap.start], answer, ending]
        place = exercise.gap.end
    return "".join([*parts, source.text[place:]])


def answers_in(source: Source, found: list[Exercise], copy: str) -> dict[str, str]:
    """Those of a copy that is the sheet but for its gaps; else none."""
    if not found:
        return {}
    ends = [0, *[edge for exercise in found for edge in (exercise.gap.start, exercise.gap.end)], len(source.text)]
    first, *parts, last = [source.text[start:end] for start, end in zip(ends[::2], ends[1::2], strict=True)]
    if not (copy.startswith(first) and copy.endswith(last)):
        return {}
    answers, rest = [], copy[len(first) : len(copy) - len(last)]
    for part in parts:
        answer, is_there, rest = rest.partition(part)
        if not is_there:
            return {}
        answers.append(answer)
    names = [exercise.proof.name for exercise in found]
    return {
        name: "" if answer == "admit" else answer + "\n" for name, answer in zip(names, [*answers, rest], strict=True)
    }
