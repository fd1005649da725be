"""Terms as text that reads back."""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Mapping

from .terms import Apply, Constant, Lambda, Mode, Pair, Pi, Primitive, Project, Term, Variable, With

_BINDER, _WITH, _MARKED, _APPLIED, _ATOM = range(5)
_BUILT_IN = ("type", "top", "unit", "fst", "snd", "pair")


class _Full(Exception):
    pass


def show(term: Term, constants: Container[str], names: Mapping[Term, str] | None = None, most: int = 0) -> str:
    """`names` renames constants and free variables. With `most`, the text is cut after so many pieces."""
    printer = _Printer(term, constants, names or {}, most)
    try:
        printer.write(term, _BINDER)
    except _Full:
        printer.pieces.append(" …")
    return "".join(printer.pieces)


class _Printer:
    def __init__(self, term: Term, constants: Container[str], names: Mapping[Term, str], most: int) -> None:
        self.constants, self.names, self.most = constants, names, most
        self.bound: dict[Term, str] = {}
        self.taken = {names.get(variable, variable.name) for variable in term.free}
        self.stems: Counter[str] = Counter()
        self.pieces: list[str] = []

    def built_in(self, word: str) -> str:
        return f"#{word}" if word in self.constants or word in self.taken else word

    def put(self, level: int, needed: int, *parts: str | tuple[Term, int]) -> None:
        for part in ("(", *parts, ")") if level < needed else parts:
            if isinstance(part, str):
                self.pieces.append(part)
            else:
                self.write(part[0], part[1])

    def write(self, term: Term, needed: int) -> None:
        if self.most and len(self.pieces) > self.most:
            raise _Full
        if isinstance(term, Constant | Variable):
            self.pieces.append(self.bound.get(term) or self.names.get(term, term.name))
        elif isinstance(term, Primitive):
            self.pieces.append(self.built_in(term.name))
        elif isinstance(term, Apply) and term.mode is Mode.UNRESTRICTED:
            self.put(_APPLIED, needed, (term.head, _APPLIED), " ", (term.argument, _ATOM))
        elif isinstance(term, Apply):
            self.put(_MARKED, needed, (term.head, _MARKED), f" {term.mode.mark} ", (term.argument, _ATOM))
        elif isinstance(term, Project):
            self.put(_APPLIED, needed, self.built_in("fst" if term.first else "snd"), " ", (term.head, _ATOM))
        elif isinstance(term, Pair):
            self.put(_ATOM, needed, "pair(", (term.left, _BINDER), ", ", (term.right, _BINDER), ")")
        elif isinstance(term, With):
            self.put(_WITH, needed, (term.left, _WITH), " & ", (term.right, _MARKED))
        elif isinstance(term, Pi) and term.variable not in term.body.free:
            self.put(_BINDER, needed, (term.domain, _WITH), f" {term.mode.arrow} ", (term.body, _BINDER))
        else:
            assert isinstance(term, Pi | Lambda)
            self.binder(term, needed)

    def binder(self, term: Pi | Lambda, needed: int) -> None:
        stem = "x" if term.variable.name == "_" else term.variable.name
        before = count = self.stems[stem]
        while (name := f"{stem}{count or ''}") in self.taken or name in self.constants or name in _BUILT_IN:
            count += 1
        outer = self.bound.get(term.variable, "")
        self.stems[stem], self.bound[term.variable] = count + 1, name
        self.taken.add(name)
        if isinstance(term, Pi):
            self.put(_BINDER, needed, f"{{{name}:", (term.domain, _BINDER), "} ", (term.body, _BINDER))
        else:
            self.put(_BINDER, needed, f"\\{term.mode.mark}{name}. ", (term.body, _BINDER))
        self.stems[stem], self.bound[term.variable] = before, outer
        self.taken.remove(name)
