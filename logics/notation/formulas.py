"""One formula or term as text, in the notation that is in force."""

from __future__ import annotations

from ..kernel.terms import App, Lam, Term
from .operators import BINDER, Notation
from .printer import UNICODE, Printer, Style


def show(term: Term, notation: Notation, style: Style = UNICODE, level: int = BINDER) -> str:
    if notation.is_textbook:
        from .textbook_printer import TextbookPrinter

        printer: Printer = TextbookPrinter(term, notation, style)
    elif isinstance(term, App) and not term.args and not term.head.is_connective:
        return style.name(term.head.name)
    else:
        printer = Printer(term, notation, style)
    printer.write(term, level, level == BINDER)
    return "".join(printer.pieces)


def printed_size(term: Term, known: dict[int, int]) -> int:
    """Roughly, and without printing it: a term with shared parts may be far larger written out."""
    if id(term) not in known:
        own, parts = (4, [term.body]) if isinstance(term, Lam) else (min(len(term.head.name), 3) + 1, list(term.args))
        known[id(term)] = own + sum([printed_size(part, known) for part in parts])
    return known[id(term)]
