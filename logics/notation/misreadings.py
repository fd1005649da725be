"""Warnings for formulas that can be read, but are probably not read as they were meant."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from ..errors import Span, shortened
from ..warnings import ProverWarning
from .advice import written
from .elaborate import Vocabulary
from .operators import Notation
from .parser import Syntax
from .spellings import spellings
from .textbook import letters_of

# Names that may be meant as connectives, in lower case, each with the word or the name of that connective.
_BEFORE = {"not": "not", "neg": "not", "if": "implies", **{word: word for word in ("and", "or", "implies", "iff")}}
_MODAL = {"box": "box", "necessarily": "box", **dict.fromkeys(["dia", "diamond", "possibly"], "diamond")}
_QUANTIFIERS = {
    **dict.fromkeys(["pi", "all", "every", "forall", "for"], "forall"),
    **dict.fromkeys(["sigma", "some", "exist", "exists", "ex"], "exists"),
}
_BETWEEN = {
    **{word: word for word in ("and", "or", "implies", "iff", "is", "xor", "tensor", "par", "with", "plus", "lolli")},
    "v": "or",
    "then": "implies",
    "therefore": "therefore",
    "entails": "therefore",
}
_UNITS = {
    **dict.fromkeys(["true", "top", "verum", "t"], "true"),
    **dict.fromkeys(["false", "bot", "bottom", "falsum", "f"], "false"),
}
_OTHERWISE = {
    "is": "Write a predicate before its arguments, as in mortal(socrates). There is no arithmetic.",
    "xor": "Write it with the connectives that `help formulas` lists.",
    "therefore": "For the turnstile write |-.",
}
_ARROWS = ("$implies", "$iff")
_DEEPEST = 200  # a formula nested deeper was not typed by hand


def misreadings(
    formulas: Sequence[Syntax], notation: Notation, vocabulary: Vocabulary, has_variables: bool = False
) -> list[ProverWarning]:
    """With `has_variables`, as in a clause or a query, a capital letter is one."""
    reader = _Reader(notation, vocabulary, has_variables)
    formulas = [formula for formula in formulas if formula.depth <= _DEEPEST]
    reader.words.update(*[formula.names() for formula in formulas])
    reader.predicates.update(*map(_applied, formulas))
    found = [warning for formula in formulas for warning in reader.formula(formula, frozenset(), formula)]
    return list({warning.message: warning for warning in reversed(found)}.values())[::-1]


class _Reader:
    def __init__(self, notation: Notation, vocabulary: Vocabulary, has_variables: bool) -> None:
        self.notation, self.has_variables = notation, has_variables
        self.declared = {*vocabulary.signature.types, *vocabulary.definitions, *notation.constants}
        self.unvisited = dict(vocabulary.definitions)
        self.words: set[str] = set()
        self.predicates: set[str] = set()

    def formula(self, syntax: Syntax, scope: frozenset[str], whole: Syntax) -> Iterator[ProverWarning]:
        if syntax.kind == "lambda":
            yield from self.formula(syntax.parts[0], scope | {syntax.text}, whole)
        elif syntax.kind != "connective":
            yield from self.atom(syntax, scope, whole)
        elif (
            (operator := self.notation.operators.get(syntax.text))
            and operator.connective.form != "relation"
            and syntax.text[0] == "$"
        ):
            if operator.connective.form == "binder":
                yield from self.quantifier(syntax, scope, whole)
            elif syntax.text == "$not":
                yield from self.negation(syntax, whole)
            elif syntax.text == "$plus" and self.has_variables and _is_increment(syntax):
                advice = "There is no arithmetic: write N + 1 as s N. If a choice is meant, put = in parentheses."
                yield self.warning("+ is read as a choice between two goals, not as a sum", syntax.span, whole, advice)
            for part in syntax.parts:
                yield from self.formula(part, scope, whole)

    def warning(self, message: str, span: Span, whole: Syntax, *advice: str) -> ProverWarning:
        return ProverWarning(message, span, [f"It is read as {shortened(self.shown(whole), 200)}", *advice])

    def atom(self, syntax: Syntax, scope: frozenset[str], whole: Syntax) -> Iterator[ProverWarning]:
        head, arguments = syntax.applied()
        if (body := self.unvisited.pop(head.text, None)) and body.depth <= _DEEPEST:
            yield from self.formula(body, frozenset(), body)
        suspects = [(head, self.letters(head, arguments) or self.before(head.text, arguments) or self.unit(syntax))]
        suspects += [(name, _between(head, name, after)) for name, after in pairwise(arguments)]
        yield from self.glued(syntax, scope, whole)
        for name, reading in suspects:
            is_bound = name.text in scope or (self.has_variables and len(name.text) == 1 and name.text.isupper())
            is_meant = is_bound or name.text in self.declared or name.span.text.startswith('"')
            if reading and name.kind == "name" and not is_meant:
                yield self.word(name, reading, whole, len(arguments) if name is head else None)

    def glued(self, atom: Syntax, scope: frozenset[str], whole: Syntax) -> Iterator[ProverWarning]:
        """`Fa` beside `F(x)`. Where its letters are bound, the quantifier has the warning."""
        name = atom.text
        if atom.kind != "name" or self.notation.is_textbook or self.has_variables or name in scope | self.declared:
            return
        if re.fullmatch("[A-Z][a-z]{1,3}", name) and name[0] in self.predicates:
            message = f"{name} is one name, which has nothing to do with the predicate {name[0]}"
            yield self.warning(message, atom.span, whole, *self.ungluing(name))

    def ungluing(self, word: str) -> tuple[str, str]:
        predicate, *arguments = letters_of(word, False, ()) or list(word)
        other = "" if self.notation.is_textbook else ", or type `notation textbook` first"
        return f"Write {predicate}({', '.join(arguments)}){other}.", f"If the name is meant, declare it: type {word} o"

    def letters(self, head: Syntax, arguments: Sequence[Syntax]) -> str | None:
        """The quantifiers and modalities of the older books: (x), Ax and Ex; L and M."""
        name, text = head.text, head.span.source.text
        has_formula = bool(arguments) and arguments[0].kind == "connective"
        if "$box" in self.notation.operators and re.fullmatch("[LM]+[p-s]" + "?" * has_formula, name):
            return "box" if name[0] == "L" else "diamond"
        is_enclosed = text[head.span.start - 1 : head.span.end + 1] == f"({name})" and bool(arguments)
        is_prefix = len(name) == 2 and bool(arguments) and name[1] in arguments[0].names()
        if re.fullmatch("[AE][u-z][A-Z].*" + "|[AE]?[u-z]" * (is_enclosed or is_prefix), name):
            return "exists" if name[0] == "E" else "forall"
        return None

    def before(self, name: str, arguments: Sequence[Syntax]) -> str | None:
        if not arguments:
            return None
        word, first = name.lower(), arguments[0]
        if word in _MODAL and ("$box" in self.notation.operators or first.kind == "connective" or first.text.isupper()):
            return _MODAL[word]
        if word in _QUANTIFIERS and (word == "pi" or first.kind == "lambda" or arguments[1:]):
            return _QUANTIFIERS[word]
        return _BEFORE.get(word)

    def unit(self, atom: Syntax) -> str | None:
        """T is a letter like any other after S, and F is one unless T stands beside it."""
        name = atom.text
        if len(name) == 1 and (name.islower() or "S" in self.words or "T" not in self.words):
            return None
        return _UNITS.get(name.lower())

    def word(self, name: Syntax, reading: str, whole: Syntax, arity: int | None) -> ProverWarning:
        text, kind = name.text, "an argument" if arity is None else "a predicate" if arity else "an atom"
        typed = written("top" if text == "T" and "$top" in self.notation.operators else reading, self.notation)
        advice = f'For "{reading}" write {typed}.' if typed else _OTHERWISE.get(reading, _missing(reading))
        is_books = text == "v" or text in spellings(self.notation).words or (len(text) == 1 and reading == "forall")
        if is_books and typed and not self.notation.is_textbook:
            advice += " After `notation textbook` it is read as that."
        type_ = "i" if arity is None else "o -> " * arity + "o" if reading not in _QUANTIFIERS.values() else "T"
        silence = f"If the name is meant, declare it: type {text} {'o' if arity == 0 else type_}"
        message = f"{text} is read as the name of {kind}, not as a {'unit' if arity == 0 else 'connective'}"
        return self.warning(message, name.span, whole, advice, silence)

    def quantifier(self, syntax: Syntax, scope: frozenset[str], whole: Syntax) -> Iterator[ProverWarning]:
        function = syntax.parts[0]
        name, (body, *annotation) = function.text, function.parts
        if annotation or name.startswith("_"):
            return
        if not _is_free(name, body):
            glued = sorted(word for word in body.names() if re.fullmatch(r"\w{2,4}", word) and name in word[1:])
            if self.declared.isdisjoint(glued):
                yield self.vacuous(syntax, name, glued[0] if glued else None, whole)
        elif name not in scope and _is_tight(syntax) and _is_free(name, whole) and not self.has_variables:
            message = f"another {name} is outside the scope of this quantifier, so it is a constant"
            advice = f"The quantifier takes only the next formula. Put its scope in parentheses: {_head(syntax)} (…)."
            yield self.warning(message, syntax.span, whole, advice)

    def vacuous(self, syntax: Syntax, name: str, glued: str | None, whole: Syntax) -> ProverWarning:
        message = f"{name} does not occur in the scope of its quantifier"
        if glued is None:
            advice = f"Put the scope in parentheses, or use {name} in it. If this is meant, write its type: {name}:i."
            return self.warning(message, syntax.span, whole, advice)
        return self.warning(f"{message}: {glued} is one name", syntax.span, whole, *self.ungluing(glued))

    def negation(self, syntax: Syntax, whole: Syntax) -> Iterator[ProverWarning]:
        """A part that ends where the whole does has no parentheses around it."""
        part, names = syntax.parts[0], []
        while part.span.end == syntax.span.end and (len(part.parts) == 1 or part.kind == "lambda"):
            names += [part.text] * (part.kind == "lambda")
            part = part.parts[0]
        is_taken_in = names and part.text in _ARROWS and part.span.end == syntax.span.end
        if is_taken_in and not any(_is_free(name, part.parts[1]) for name in names):
            text, left = syntax.span.source.text, part.parts[0].span
            arrow = re.search(r"[\s)]*(.*)", text[left.end : syntax.span.end], re.DOTALL)
            assert arrow
            meant = f"({text[syntax.span.start : arrow.start(1) + left.end].strip()}) {arrow[1]}"
            advice = f"To end the scope before the arrow, write {shortened(' '.join(meant.split()), 200)}"
            message = "the quantifier reaches as far right as it can, so the negation takes in the arrow"
            yield self.warning(message, syntax.span, whole, advice, "If that is meant, put it in parentheses.")

    def shown(self, syntax: Syntax, is_inner: bool = False) -> str:
        """With every scope in parentheses."""
        syntax = syntax.unglued if syntax.unglued and syntax.applied()[0].text not in self.declared else syntax
        operator = self.notation.operators.get(syntax.text) if syntax.kind == "connective" else None
        if syntax.kind == "apply":
            head, arguments = syntax.applied()
            return f"{self.shown(head, True)}({', '.join([self.shown(argument) for argument in arguments])})"
        if syntax.kind == "lambda":
            return f"(λ{syntax.text}. {self.shown(syntax.parts[0])})"
        if operator is None or not syntax.parts:
            return operator.unicode if operator else syntax.text
        first, form = syntax.parts[0], operator.connective.form
        if form == "binder":
            return f"{operator.unicode}{first.text} ({self.shown(first.parts[0])})"
        if form in ("prefix", "postfix"):
            operand = self.shown(first, True)
            return operator.unicode + operand if form == "prefix" else f"({operand}){operator.unicode}"
        text = f"{self.shown(first, True)} {operator.unicode} {self.shown(syntax.parts[1], True)}"
        return f"({text})" if is_inner else text


def _between(head: Syntax, name: Syntax, after: Syntax) -> str | None:
    """`edge v w` has no connective in it, and `p v q` has."""
    word = name.text.lower()
    if "," in name.span.source.text[name.span.end : after.span.start]:
        return None
    if name.span.source.text[name.span.start - 2 : name.span.end + 2] == " (x) " and len(head.text) == 1:
        return "tensor"
    is_alike = (len(head.text) == 1) == (len(after.text) == 1) and after.text not in tuple("uvwxyz")
    return None if word == "v" and not (is_alike or after.parts or after.text.isupper()) else _BETWEEN.get(word)


def _is_increment(choice: Syntax) -> bool:
    """`Y = X + 1`, which always succeeds."""
    left, right = choice.parts
    return left.text == "$eq" and bool(
        re.match(r"\s*\+\s*1", left.span.source.text[left.parts[1].span.end : right.span.end])
    )


def _applied(syntax: Syntax) -> set[str]:
    return {syntax.applied()[0].text} if syntax.kind == "apply" else set[str]().union(*map(_applied, syntax.parts))


def _missing(reading: str) -> str:
    if reading in _MODAL.values():
        return "This calculus has no modality of that name. For □ and ◇ type `calculus s4` first."
    return f'This calculus has no "{reading}": `help formulas` lists its connectives.'


def _head(quantifier: Syntax) -> str:
    return quantifier.span.source.text[quantifier.span.start : quantifier.parts[0].parts[0].span.start].strip(" .,([")


def _is_tight(quantifier: Syntax) -> bool:
    """It has no parentheses of its own, and yet a connective follows it."""
    text, body = quantifier.span.source.text, quantifier.parts[0].parts[0]
    return body.span.end == quantifier.span.end and text[body.span.end :][:80].lstrip()[:1] not in ("", *"),;⊢")


def _is_free(name: str, syntax: Syntax) -> bool:
    if syntax.kind == "lambda":
        return syntax.text != name and _is_free(name, syntax.parts[0])
    parts = (*syntax.parts, syntax.unglued) if syntax.unglued else syntax.parts
    return (syntax.kind == "name" and syntax.text == name) or any([_is_free(name, part) for part in parts])
