"""Runs commands. One that fails or is interrupted changes nothing."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress

from logics.errors import InputError, ProverError, Source, Span, StepError

from ..dialects import QUERY, is_program
from ..syntax.lines import Piece, next_command
from ..syntax.manual import SOFT_COMMANDS
from ..syntax.parse import Node, parse_command
from .commands.table import handler
from .core import Quit, Record, ScriptLine, SessionCore, located
from .workspace import Workspace

_FIRST_WORD = re.compile(r"(\w+)(?:\s+|$)")


class Session(SessionCore):
    def choose_notation(self, notation: str) -> None:
        """As a command, so that a saved script has it."""
        if notation != self.workspace.notation:
            self.run(Source("<notation>", f"notation {notation}"))

    def pieces(self, source: Source, start: int = 0) -> Iterator[Piece]:
        """One by one, since a command may change the operators that decide where the next one ends."""
        rest = Span(source, start, len(source.text))
        if is_program(source.name):
            yield Piece(rest, True)
            return
        while piece := next_command(rest, self.workspace.calculus.notation, not self.workspace.has_tactic("derive")):
            if query := QUERY.match(source.text, piece.span.start, piece.span.end):
                piece = Piece(Span(source, *query.span()), True)
            rest = Span(source, piece.span.end, rest.end)
            yield piece

    def run(self, source: Source) -> None:
        """Every command, up to the first error or `quit`."""
        with suppress(Quit):
            for piece in self.pieces(source):
                self.execute(piece)

    def execute(self, piece: Piece) -> None:
        source = piece.span.source
        if is_program(source.name) or source.text.startswith("?-", piece.span.start):
            from .dialects import ask, load_program

            with located(piece.span):
                if is_program(source.name):
                    load_program(self, source)
                else:
                    ask(self, piece.span)
            return
        with located(piece.span):
            command = self.parsed(piece.clauses[0] if piece.clauses else piece.span)
            if piece.clauses:
                if not piece.complete:
                    raise InputError("this program has no `end`", piece.clauses[0])
                command = Node(command.kind, (*command.parts, *piece.clauses[1:]), piece.span)
            before = self.workspace
            after = handler(command.kind)(self, command)
        if after is not None:
            self.record(after, (ScriptLine(command, _indent(command, before, after)),))

    def parsed(self, span: Span) -> Node:
        word = _FIRST_WORD.match(span.text)
        if word and word[1] in SOFT_COMMANDS and not self.workspace.has_tactic(word[1]):
            return Node(word[1], (span.part(word.end(), len(span.text)) if span.text[word.end() :] else None,), span)
        try:
            return parse_command(span)
        except InputError as error:
            from .unknown_names import unknown_first_word

            raise unknown_first_word(span, self.workspace) or error from None

    def branch(self) -> Session:
        """A session that begins where this one stands."""
        inner = Session(self.listen, self.screen, self.files)
        inner.history = [Record(self.workspace, (), self.dialect)]
        inner.loading, inner.deadline, inner.progress = self.loading, self.deadline, self.progress
        return inner

    def nested(self, source: Source, loading: tuple[Source, ...]) -> Session:
        inner = self.branch()
        inner.loading = loading
        inner.run(source)
        return inner

    def unfinished(self) -> list[ProverError]:
        """What keeps a script that has run from counting as finished."""
        admitted = [result for result in self.ended_proofs() if result.status == "admitted"]
        errors: list[ProverError] = [
            StepError(f"{result.name} is admitted, not proved", result.span) for result in admitted
        ]
        if proof := self.workspace.proof:
            advice = "Add qed." if proof.state.goals is None else "Finish it and add qed, or end it with admit."
            errors.append(StepError(f"the proof of {proof.name} is not finished", proof.span, [advice]))
        return errors


def _indent(command: Node, before: Workspace, after: Workspace) -> int:
    """A step is indented by the number of rules below its goal that branch."""
    if before.proof is None or after.proof is None:
        return 0
    attempt = after.proof.attempt
    state = attempt.before if attempt and command.kind in ("apply", "back") else after.proof.state
    return 1 + (state.goals[0].indent if state.goals else 0)
