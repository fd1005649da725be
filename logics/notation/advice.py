"""What the writer of a formula that cannot be read most likely meant, and what to type for it."""

from __future__ import annotations

import re

from ..errors import InputError, listed
from .operators import TURNSTILES, Notation, Token

_TURNSTILES = ("|=", "⊨", "⊩", "|--", "||-", "∴", "/∴", "/")
_NECKS = (":-", "<-", "<=", "←", "⇐")
# What a symbol says in English, where it begins a formula and where it follows one.
_OPENING = {**dict.fromkeys(["!", "-", "--", "\\+", "¬", "~"], "not"), "_|_": "false", "#": "false"}
_CONTINUING = {
    **dict.fromkeys(["^", "&&", "·", ".", "*", "•", "×", "∩", ","], "and"),
    **dict.fromkeys(["|", "||", "+", "∪"], "or"),
    **dict.fromkeys(["-->", "==>", "=>", "⇒", ">", "-", "⊃"], "implies"),
    **dict.fromkeys(["<-->", "<==>", "==", "=", "<>", "<=>", "<->", "↔", "≡", "⇔"], "iff"),
}


_RELATION = (
    "This calculus has no such relation. Write a predicate, such as less(a, b), and give the laws that it needs as "
    "hypotheses. Equality is in lk, lj, nj and nk."
)
_SAID = {
    **dict.fromkeys(["⊣", "⊣⊢", "⟛", "-||-"], "State each direction with |-, as a theorem of its own."),
    **dict.fromkeys(["⟦", "⟧"], "Write the hypotheses with commas, then |-, as in: A, B |- C"),
    **dict.fromkeys(["⋀", "Π"], "A quantifier is written forall x. P(x)."),
    ":=": "Leave out := and what follows it. The steps go on the next lines, and then `qed`.",
    '"': "Leave out the quotes around a formula.",
    "∄": "Write ~exists x (A).",
}


def written(reading: str, notation: Notation) -> str | None:
    """How to type what reads as that word, with its operands."""
    forms = {"constant": "{}", "prefix": "{}A", "postfix": "A{}", "infix": "A {} B", "binder": "{} x (A)"}
    operators = [op for key, op in notation.operators.items() if reading in (op.reads, key[1:])]
    texts = [forms.get(operator.connective.form, "A {} B").format(operator.ascii) for operator in operators]
    if reading == "iff" and not texts and (arrow := written("implies", notation)):
        return f"both directions, each as {arrow}"
    return listed(texts, "or") if texts else None


def advised(error: InputError, wanted: str, tokens: list[Token], notation: Notation) -> InputError:
    """The error of a parser that has read `tokens`, and wants something else than the last of them."""
    if not error.notes and "full stop" not in error.message and (advice := _advice(wanted, tokens, notation)):
        # It takes the place of advice by the symbol's meaning in other calculi.
        error.message = error.message.partition('; for "')[0]
        error.notes.append(advice)
    return error


def backslash_error(slash: Token, word: Token) -> InputError:
    if word.span.start == slash.span.end and len(word.text) > 1 and word.kind == "name":
        note = "`help formulas` lists the connectives. A function is written with a dot: \\x. f x"
        return InputError(f"\\{word.text} is no LaTeX macro that is known here", slash.span.to(word.span), [note])
    note = 'A function is written \\x. f x, a quantifier forall x. p x, and "or" \\/ with no space.'
    return InputError("a variable and a dot are expected after \\", slash.span, [note])


def _advice(wanted: str, tokens: list[Token], notation: Notation) -> str | None:
    *read, token = tokens
    last, text, follows_formula = read[-1] if read else None, token.text, wanted.startswith("a connective")
    before = last and notation.continuing.get(last.text)
    if text in (".", ":") and follows_formula and last and re.fullmatch(r"[AE]?[u-z]\d*", last.text):
        return "A quantifier is written forall x. P(x), or exists x. P(x)."
    if text in ("+", "*", "×") and last and last.text == "(":
        return _instead("plus" if text == "+" else "tensor", notation).strip() or None
    if text in _SAID:
        return _SAID[text]
    if text == "!" and wanted == "a variable":
        return "There is no quantifier for exactly one. Write: exists x. P(x) /\\ forall y. P(y) -> y = x"
    if follows_formula and last and re.fullmatch("[LM]+", last.text) and "$box" in notation.operators:
        return f"For L write {written('box', notation)}, and for M {written('diamond', notation)}."
    if text in ("--", "//", "#") and follows_formula:
        return "A comment begins with %."
    if text in _TURNSTILES and not (text == "/" and "$and" not in notation.operators):
        return "For the turnstile write |-." + ' For "and" write /\\, with no space.' * (text == "/")
    if text in TURNSTILES and follows_formula:
        return "A statement has one turnstile, and it stands outside all parentheses."
    if text in _NECKS:
        return _neck(notation)
    if text == ":" and not follows_formula:
        return "Write a dot for the colon, as in forall x. P(x), or put the scope in parentheses: forall x (P(x))."
    if text in ("[", "{") or (text == "[]" and last and (last.kind == "name" or last.text in "(,")):
        return "A list is written a :: b :: nil, and arguments in parentheses."
    if text in ("∈", "<", "≤", "≥", "≠", "!=", ">=") or (text == "=" and last and last.text[0].islower()):
        return _RELATION + (_instead("iff", notation) if text == "=" else "")
    if follows_formula and before and before.connective.form == "postfix" and token.kind != "end":
        return f"Here {last.text if last else ''} comes after one formula, and joins none.{_instead('and', notation)}"
    reading = (_CONTINUING if follows_formula else _OPENING).get(text)
    if reading and (advice := _instead(reading, notation).strip()):
        return advice + " For the turnstile write |-." * (text in ("=>", "⇒", "==>", "-->"))
    if follows_formula and (text in notation.opening or token.kind == "name"):
        return "Put a connective between two formulas, or a comma between two formulas of a statement."
    if not follows_formula and (text in notation.continuing or text in (",", ")", *TURNSTILES)) and last:
        return f"Put a formula between {last.span.text} and {token.span.text}, or leave one of them out."
    return "`help formulas` lists the connectives." if token.kind == "symbol" and text not in notation.foreign else None


def _instead(reading: str, notation: Notation) -> str:
    text = written(reading, notation)
    return f' For "{reading}" write {text}.' if text else ""


def _neck(notation: Notation) -> str | None:
    necks = [operator.reversed[0] for operator in notation.operators.values() if operator.reversed]
    if necks:
        joint = written("and", notation)
        return f"A clause is written HEAD {necks[0]} BODY, with no full stop." + f" Join goals as {joint}." * bool(
            joint
        )
    arrow = written("implies", notation)
    return arrow and f"For the clause B :- A write {arrow}."
