"""Damaging a sample, and running what comes of it."""

import re
import time
from contextlib import suppress
from pathlib import Path

from hypothesis import strategies as st

from logics.errors import ProverError
from prover import text
from prover.files import Files
from prover.render.errors import render_error
from prover.render.lines import Screen
from prover.session.core import Quit
from prover.syntax.manual import COMMANDS, TACTICALS, TACTICS

PIECES = [
    *COMMANDS,
    *TACTICS,
    *TACTICALS,
    *'()[],;:.|\\"%_=0\n*!^∩−·',
    "|-",
    "-o",
    "::",
    "with",
    "at",
    "split",
    "end",
    "nil",
]
PIECES += ["forall x.", "\\x.", "A(t)", "X", "Γ", "O", "or", "if", "in", "fresh", "---", "9" * 30, "1.5", "1", "2"]
NO_FILES = Files(jail=Path("/nonexistent"))


@st.composite
def mutated(draw, samples):
    """A sample with a few tokens dropped, replaced or added."""
    tokens = re.findall(r"\w+|\s+|.", draw(st.sampled_from(samples)))
    rng = draw(st.randoms(use_true_random=True))
    for _ in range(rng.choice([1, 1, 2, 4])):
        place = rng.randrange(len(tokens))
        new = rng.choice([rng.choice(PIECES), rng.choice(tokens), rng.choice(tokens), "", draw(st.text(max_size=2))])
        tokens[place : place + rng.randint(0, 1)] = [rng.choice([new, f" {new} "])]
    return "".join(tokens)


def run_all(session, commands):
    for piece in session.pieces(text.source("<fuzz>", commands)):
        before = session.workspace, len(session.history), len(session.undone)
        session.deadline = time.monotonic() + 0.1
        try:
            with suppress(Quit):
                session.execute(piece)
        except ProverError as error:
            assert error.span
            assert render_error(error, Screen())
            assert "kernel rejects" not in error.message
            assert session.workspace is before[0]
            assert (len(session.history), len(session.undone)) == before[1:]
