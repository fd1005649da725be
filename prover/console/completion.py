"""Completion: the rules that apply to this goal, then their arguments; commands; symbols by their LaTeX names."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator

from prompt_toolkit.completion import CompleteEvent, Completer, Completion, PathCompleter
from prompt_toolkit.document import Document

from logics import catalogue
from logics.calculus import Rule
from logics.errors import shortened
from logics.kernel.terms import Const
from logics.notation.operators import NOTATIONS
from logics.notation.spellings import spellings
from tactics.describe import show_term
from tactics.rules.arguments import numbered
from tactics.rules.parameters import constants
from tactics.shape import shapes
from tactics.state.goals import View, view_of

from ..session.session import Session
from ..syntax.manual import ARGUMENTS, COMMANDS, TACTICALS, TACTICS

Offer = tuple[str, str]  # the text, and what it is

_BEFORE_A_TACTIC = re.compile(
    r"^\s*tactic\b[^=]*=|[;|\[,]|\((?![^()]*\))|\b(?:try|repeat|once|progress|complete|all)\b"
)


class Completions(Completer):
    def __init__(self, session: Session) -> None:
        self.session = session

    def get_completions(self, document: Document, complete_event: CompleteEvent) -> Iterable[Completion]:
        line = document.current_line_before_cursor
        if line.count('"') % 2:
            yield from PathCompleter(expanduser=True).get_completions(Document(line.rpartition('"')[2]), complete_event)
            return
        if command := re.search(r"\\([A-Za-z]*)$", line):
            for name, symbol in sorted(self.symbols().items(), key=lambda item: len(item[0])):
                if name == command[1] or (name.startswith(command[1]) and command[1] not in self.symbols()):
                    yield Completion(symbol, -len(command[0]), display_meta=f"\\{name}")
            return
        word = re.search(r"[\w'!?-]*$", line)[0]  # type: ignore[index]
        for text, meaning in dict(self.offers(line[: len(line) - len(word)], word)).items():
            if text.startswith(word):
                yield Completion(text, -len(word), display_meta=self.session.screen.text(meaning))

    def symbols(self) -> dict[str, str]:
        notation = spellings(self.session.workspace.calculus.notation)
        operators = *catalogue.standard_connectives().values(), *notation.operators.values()
        return notation.macros | {op.name: op.unicode for op in operators if not op.unicode.isascii()}

    def offers(self, before: str, word: str) -> Iterator[Offer]:
        workspace, words = self.session.workspace, before.split()
        calculus, view = workspace.calculus, workspace.proof and view_of(workspace.proof.state)
        if words[:1] == ["calculus"] or (words[:1] == ["translate"] and words[2:] == ["to"]):
            yield from ((name, "") for name in catalogue.names())
        elif words == ["notation"]:
            yield from ((name, "") for name in NOTATIONS)
        elif words == ["help"]:
            yield from ((rule.name, rule.label) for rule in calculus.rules.values())
            yield from ((name, "") for name in ("tactics", "formulas", "calculi", *COMMANDS, *TACTICS, *TACTICALS))
        elif words in (["export"], ["translate"]) or words[-1:] == ["use"]:
            yield from ((name, "theorem") for name in sorted(workspace.results))
        elif words[:1] in (["theorem"], ["query"]):
            yield from ((name, "") for name in sorted([*workspace.programs, *workspace.vocabulary.definitions]))
        elif not words or words[0] == "tactic" or words[0] not in COMMANDS:
            call = _BEFORE_A_TACTIC.split(before)[-1].split()
            if not call:
                yield from self.first_words(view, word, begins_line=not words)
            elif view and (rule := calculus.rule(call[0])):
                yield from _arguments(rule, call[1:], view)
            elif view and call == ["focus"]:
                yield from _formulas(view)

    def first_words(self, view: View | None, word: str, begins_line: bool) -> Iterator[Offer]:
        from tactics.rules.hints import hints

        workspace = self.session.workspace
        applicable = {hint.rule.name: hint.rule.label for hint in hints(view)} if view else {}
        yield from applicable.items()
        # After a ; the goal is not known. At the start of a line, other rules are a last resort.
        if (workspace.proof or not begins_line) and (not begins_line or word):
            rules = workspace.calculus.rules.values()
            if not begins_line or not any(name.startswith(word) for name in applicable):
                yield from ((rule.name, rule.label) for rule in rules)
        if workspace.proof or not begins_line:
            yield from ((name, "defined tactic") for name in sorted({*workspace.tactics, *workspace.provided}))
            yield from ((name, meaning) for name, (_, meaning) in (TACTICS | TACTICALS).items() if name.isalpha())
        if begins_line:
            yield from self.session.extra_commands.items()
            yield from ((name, meaning) for name, (_, meaning) in COMMANDS.items())


def _formulas(view: View) -> Iterator[Offer]:
    for number, entry in enumerate(view.entries(), 1):
        yield (entry.clause and entry.clause.label) or str(number), shortened(show_term(entry.formula, view.state), 50)


def _divisible(rule: Rule, given: list[str], view: View) -> Iterator[Offer]:
    """What the rule can send to its first premise, and has not been listed yet."""
    from tactics.rules.tactic import divisible

    among = numbered(int(given[0])).pick(view) if given[0].isdecimal() else None
    entries, listed = divisible(rule, view, among), given[given.index("split") :]
    pairs = zip(_formulas(view), view.entries(), strict=True)
    yield from (offer for offer, entry in pairs if entry in entries and offer[0] not in listed)


def _arguments(rule: Rule, given: list[str], view: View) -> Iterator[Offer]:
    keyword = next((word for word in reversed(given) if word in ARGUMENTS), None)
    if keyword == "split":
        yield from _divisible(rule, given, view)
    elif given[-1:] == ["with"]:
        formulas = [view.formula(entry) for entry in view.entries()]
        names: list[Const] = [*view.goal.scope.values(), *constants(formulas)]  # type: ignore[list-item]
        yield from ((head.name, "") for head in names if head.name != "::")
    elif given[-1:] == ["at"]:
        sizes = [
            len(entries)
            for zone, entries in zip(view.goal.judgement.zones, view.zones, strict=False)
            if zone.kind == "list"
        ]
        yield from ((str(gap), "") for gap in range(max(sizes, default=0) + 1))
    else:
        if not given:
            from tactics.rules.hints import rule_hints

            fitting = {hint.principal for hint in rule_hints(rule, view, set(view.entries()))}
            yield from (offer for offer, entry in zip(_formulas(view), view.entries(), strict=True) if entry in fitting)
        for shape in shapes(rule):
            takes = {"with": shape.case.parameters, "at": shape.takes_at, "split": shape.divides}
            yield from ((name, ARGUMENTS[name][1]) for name, taken in takes.items() if taken and name not in given)
