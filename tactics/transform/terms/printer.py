"""Proof terms as text that reads back as the same term."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from itertools import chain, count

from logics.kernel.terms import Head, Lam, Term, Unknown, const, expand
from logics.kernel.types import INDIVIDUAL
from logics.notation.formulas import show
from logics.notation.operators import APPLICATION, BINDER, Notation
from logics.notation.printer import AsciiStyle

from ...state.substitution import Replacer
from . import forms
from .forms import Form, Name, Variable

_OPEN, _APPLIED, _CONSTRUCTED, _ATOM = range(4)  # how tightly a text holds together
_LETTERS = "xyzuvw"


class _Plain(AsciiStyle):
    def name(self, name: str) -> str:
        return "_" if name.startswith("_") else name


class _Typed(_Plain):
    annotates_all = True


def _binds_others(term: Term) -> bool:
    """Than individuals. The type of a variable that does not occur could not be inferred."""
    if isinstance(term, Lam):
        return term.variable != INDIVIDUAL or _binds_others(term.body)
    return not term.interned and any([_binds_others(part) for part in term.args])


def show_form(form: Form, notation: Notation, reserved: Collection[str]) -> str:
    """No variable gets one of the `reserved` names, or that of anything free in the term."""
    printer = _Printer(notation, {*reserved, *[name.name for name in form.free]})
    printer.write(form, _OPEN)
    return "".join(printer.pieces)


class _Printer:
    def __init__(self, notation: Notation, taken: set[str]) -> None:
        self.notation, self.taken = notation, taken
        self.names: dict[Name, str] = {}
        self.pieces: list[str] = []

    def candidates(self, name: Name) -> Iterator[str]:
        if isinstance(name, Variable):
            return chain(_LETTERS, (f"x{number}" for number in count(max(1, len(self.names) - 8))))
        return chain([name.name], (f"{name.name.rstrip('0123456789')}{number}" for number in count(1)))

    def bind(self, name: Name | None) -> str:
        assert name
        self.names[name] = text = next(text for text in self.candidates(name) if text not in self.taken)
        self.taken.add(text)
        return text

    def shown(self, head: Head) -> Term | None:
        is_renamed = head in self.names and not isinstance(head, Unknown)
        return expand(const(self.names[head], head.type)) if is_renamed else None

    def object(self, form: Form, level: int) -> str:
        assert form.term
        style = _Typed() if _binds_others(form.term) else _Plain()
        return show(Replacer(self.shown).replace(form.term), self.notation, style, level)

    def write(self, form: Form, wanted: int) -> None:
        level = _level(form)
        self.pieces += "(" * (level < wanted)
        before = len(self.names)
        for piece in self.layout(form):
            if isinstance(piece, str):
                self.pieces.append(piece)
            else:
                self.write(*piece)
        self.release(before)
        self.pieces += ")" * (level < wanted)

    def release(self, count_before: int) -> None:
        while len(self.names) > count_before:
            self.taken.remove(self.names.popitem()[1])

    def layout(self, form: Form) -> Iterator[str | tuple[Form, int]]:
        kind, parts = form.kind, form.parts
        if kind == forms.VARIABLE:
            assert form.name
            yield self.names.get(form.name, form.name.name)
        elif kind == forms.OBJECT:
            yield self.object(form, APPLICATION + 1)
        elif kind == forms.BRACED:
            yield f"{{{self.object(parts[0], BINDER)}}}"
        elif kind == forms.TYPED:
            yield from ("(", (parts[0], _OPEN), f" : {self.object(parts[1], BINDER)})")
        elif kind in forms.BINDERS:
            names = [self.bind(form.name)]
            while kind == "\\" == parts[0].kind and not isinstance(form.name, Variable):
                form, parts = parts[0], parts[0].parts
                names.append(self.bind(form.name))
            yield from (f"{kind}{' '.join(names)}. ", (parts[0], _OPEN))
        elif kind in forms.APPLICATIONS:
            function = _ATOM if _level(parts[0]) == _CONSTRUCTED else _APPLIED
            yield from ((parts[0], function), kind if kind == " " else f" {kind} ", (parts[1], _ATOM))
        elif kind in forms.PREFIXES:
            yield from (kind, (parts[0], _ATOM))
        elif kind == forms.PAIR:
            yield from ("[", self.listed(parts[0]), ", ", (parts[1], _OPEN), "]")
        elif kind in forms.LETS:
            yield from self.let(form)
        elif kind == forms.CASE:
            yield from ("case ", (parts[0], _APPLIED))
            for opening, branch, level in ((" of", parts[1], _APPLIED), (",", parts[2], _OPEN)):
                before = len(self.names)
                yield from (f"{opening} {self.bind(branch.name)}. ", (branch.parts[0], level))
                self.release(before)
        elif form.is_tupled:
            yield f"{kind}("
            for place, part in enumerate(parts):
                yield from (", " * bool(place), self.listed(part))
            yield ")"
        else:
            yield kind
            for part in parts:
                yield from (" ", (part, _ATOM))

    def listed(self, form: Form) -> tuple[Form, int]:
        """Before a comma, which a `case` would take for its own."""
        return form, _APPLIED if forms.CASE in form.kinds else _OPEN

    def let(self, form: Form) -> Iterator[str | tuple[Form, int]]:
        major, body = form.parts
        names = []
        for _ in range({forms.LET_PAIR: 2, forms.LET_UNIT: 0}.get(form.kind, 1)):
            names.append(self.bind(body.name))
            body = body.parts[0]
        pattern = f"let [{', '.join(names)}]" if form.kind == forms.LET_PAIR else form.kind + "".join(names)
        yield from (f"{pattern} = ", (major, _APPLIED), " in ", (body, _OPEN))


def _level(form: Form) -> int:
    if form.kind in (*forms.BINDERS, *forms.LETS, forms.CASE):
        return _OPEN
    if form.kind in forms.APPLICATIONS:
        return _APPLIED
    return _CONSTRUCTED if form.parts and form.kind[0].isalpha() else _ATOM
