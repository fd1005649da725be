"""Felty's translation of a plain LF signature into a logic program over simple types.

A family `a` becomes a kind, and if it has arguments also a predicate: `a M N…` says that M has the type `a N…`.
"""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Callable
from itertools import count

from logics import catalogue
from logics.errors import InputError
from logics.warnings import warn

from .printer import show
from .reduction import Reducer
from .signature import Signature, located
from .terms import TOP, TYPE, Apply, Constant, Mode, Pi, Term, Variable, With, is_kind, unwind

CALCULUS = "olli"  # it tries assumptions before the program, without which eliminations would loop at once
PROGRAM = "signature"


def translate(signature: Signature) -> str:
    translation = _Translation(signature)
    for constant in signature.constants.values():
        with located(constant.span):
            translation.add(constant)
    return translation.script()


def _require_plain(constant: Constant, type: Term) -> None:
    if isinstance(type, Pi) and type.mode is Mode.UNRESTRICTED:
        _require_plain(constant, type.domain)
        _require_plain(constant, type.body)
    elif isinstance(type, Pi | With) or type is TOP:
        what = "&" if isinstance(type, With) else "top"
        what = f"the {type.mode.adjective} arrow {type.mode.arrow}" if isinstance(type, Pi) else what
        message = f"only plain LF can be translated to a program, but the type of {constant.name} has {what}"
        raise InputError(
            message, constant.span, ["Plain LF has only Π and ->. `prover check` checks this file as it is."]
        )


def _target(type: Term) -> Term:
    while isinstance(type, Pi):
        type = type.body
    return type


def _has_judgement(type: Term) -> bool:
    return _has_judgement(type.domain) or _has_judgement(type.body) if isinstance(type, Pi) else isinstance(type, Apply)


class _Translation:
    def __init__(self, signature: Signature) -> None:
        self.is_name = catalogue.builtin(CALCULUS).notation.is_name
        self.taken = set(signature.constants)
        self.names: dict[Term, str] = {}
        self.kinds: dict[Term, str] = {}
        self.lines: list[str] = []
        self.clauses: list[str] = []
        self.predicates: list[tuple[str, int]] = []
        self.variables: dict[Term, str] = {}  # of one clause

    def script(self) -> str:
        lines = [f"calculus {CALCULUS}", *self.lines]
        if len(self.predicates) == 1 and "proof" not in self.taken:
            [(name, arity)] = self.predicates
            arguments = " ".join([self.fresh(f"X{index}") for index in range(arity)])
            lines.append(f"define proof {arguments} = {name} {arguments}")
        return "\n".join([*lines, f"program {PROGRAM}", *self.clauses, "end", ""])

    def fresh(self, name: str) -> str:
        while name in self.taken:
            name += "'"
        self.taken.add(name)
        return name

    def spelled(self, constant: Constant, fits: Callable[[str], bool]) -> str:
        """A name that a script reads in another way gets a prime, and if that is not enough a letter in front."""
        name = constant.name
        return name if fits(name) else self.fresh(f"{name}'" if fits(f"{name}'") else f"c{name}")

    def name(self, constant: Constant) -> str:
        def fits(name: str) -> bool:
            return self.is_name(name) and name not in ("nil", PROGRAM) and not (constant.value and name.isdecimal())

        name = self.spelled(constant, fits)
        if name != constant.name:
            warn(f"{constant.name} has another meaning in a script, where it is called {name}", constant.span)
        self.names[constant] = name
        return name

    def add(self, constant: Constant) -> None:
        type = Reducer().canonical(constant.type)
        _require_plain(constant, type)
        if constant.value:  # it is unfolded in the clauses; an object stays as an abbreviation for queries
            if not is_kind(type):
                value = show(Reducer().canonical(constant.value, type), self, self.names)
                self.lines.append(f"define {self.name(constant)} = {value}")
            return
        if is_kind(type):
            self.add_family(constant, type)
            return
        self.lines.append(f"type {self.name(constant)} {self.erased(type)}")
        self.variables = {}
        if clause := self.has(constant, type, constant, outermost=True):
            self.clauses.append(f"  {clause}")
        self.taken -= set(self.variables.values())

    def add_family(self, family: Constant, kind: Term) -> None:
        self.kinds[family] = self.spelled(
            family, lambda name: name[0].isalpha() and not name[0].isupper() and name not in ("o", "list", "type")
        )
        self.lines.append(f"kind {self.kinds[family]} type")
        if kind is not TYPE:
            arguments = [self.kinds[family]]
            while isinstance(kind, Pi):
                arguments.append(self.erased(kind.domain, nested=True))
                kind = kind.body
            self.predicates.append((self.name(family), len(arguments)))
            self.lines.append(f"type {self.names[family]} {' -> '.join(arguments)} -> o")

    def erased(self, type: Term, nested: bool = False) -> str:
        if not isinstance(type, Pi):
            return self.kinds[unwind(type)[0]]
        text = f"{self.erased(type.domain, nested=True)} -> {self.erased(type.body)}"
        return f"({text})" if nested else text

    def variable(self, variable: Variable, outermost: bool) -> str:
        """A clause's own variables are capitalised, which quantifies them."""
        stem = variable.name if variable.name.isascii() and variable.name[0].isalpha() else "p" if outermost else "x"
        stem = stem[0].upper() + stem[1:] if outermost else stem
        names = (f"{stem}{index or ''}" for index in count())
        name = next(name for name in names if name not in self.taken and self.is_name(name) and name != "nil")
        self.variables[variable] = self.fresh(name)
        return name

    def has(self, subject: Term, type: Term, owner: Constant, outermost: bool = False) -> str | None:
        """The formula that says `subject : type`, or None where simple types are left to say it."""
        if not isinstance(_target(type), Apply):
            if _has_judgement(type):
                note = "So an answer in which it occurs may be ill typed in LF."
                message = f"the program does not check the dependent types within the type of {owner.name}"
                warn(message, owner.span, [note])
            return None
        prefix, premises = "", []
        while isinstance(type, Pi):
            name = self.variable(type.variable, outermost)
            premise = self.has(type.variable, type.domain, owner)
            if premise and isinstance(type.domain, Pi):
                premise = f"({premise})"
            prefix += f"forall {name}. {premise} => " if premise else f"forall {name}. "
            premises += [premise] if premise else []
            subject, type = Apply(Mode.UNRESTRICTED, subject, type.variable), type.body
        family, spine = unwind(type)
        atom = Apply(Mode.UNRESTRICTED, family, subject)
        for step in spine:
            assert isinstance(step, Apply)
            atom = Apply(Mode.UNRESTRICTED, atom, step.argument)
        text = show(atom, self, ChainMap(self.variables, self.names))
        return " <= ".join([text, *reversed(premises)]) if outermost else prefix + text

    def __contains__(self, name: object) -> bool:
        """Whether a λ must avoid this name."""
        return name in self.taken or not self.is_name(str(name)) or not str(name)[0].isalpha() or name == "nil"
