"""One schema of a rule: its figure, its provisos, and the check that every variable has a source."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from ..calculus import Figure
from ..case import Case, Parameter, SequentPattern, flatten, variables, walk
from ..errors import InputError, Span, suggestion
from ..kernel.patterns import (
    FLAG_UP,
    NOTHING,
    Abstraction,
    Applied,
    Call,
    Compound,
    Context,
    Each,
    Filter,
    Instance,
    Item,
    Part,
    Pattern,
)
from ..kernel.patterns import Variable as Var
from ..kernel.schema import Judgement, Subset
from ..notation.operators import Token
from ..notation.parser import Syntax
from .blocks import Words
from .classes import Misfits
from .declarations import Declarations
from .operations import reachable
from .sequents import SchemaReader, cut_at

Uses = list[tuple[str, Span]]
UNFOLDS = re.compile(r"if\s+(\S+)\s+unfolds\s+to\s+(\S+)")
_CONDITIONS = "if A in Γ, if y fresh, if A is CLASS, with t; and with outputs: A not in O, O ⊆ M, O empty, v = 1"


def is_condition(line: Span) -> bool:
    return line.text.split()[0] in ("if", "with")


def read_figure(header: Span, lines: Sequence[Span]) -> Figure:
    conditions = tuple(filter(is_condition, lines))
    lines = [line for line in lines if not is_condition(line)]
    bars = [place for place, line in enumerate(lines) if re.fullmatch(r"[-─—]{3,}", line.text)]
    terms = [line for line in lines[bars[0] + 2 :] if line.text.startswith("term ")] if bars else []
    lines = [line for line in lines if line not in terms]
    for line in () if bars else lines:
        if re.match(r"[-─—]{3,}\s", line.text):
            raise InputError('nothing follows the dashes: a label goes after the name, as in rule k "K"', line)
    if len(bars) != 1 or bars[0] != len(lines) - 2:
        place = lines[min(bars[0] + 2, len(lines) - 1)] if bars else header
        raise InputError("a rule is its premises, a line of dashes, and one conclusion", place)
    # Premises on one line are parted by a tab or by three spaces.
    gaps = re.compile(r"\S+(?: {1,2}\S+)*")
    premises = [line.part(*match.span()) for line in lines[:-2] for match in gaps.finditer(line.text)]
    return Figure(tuple(premises), lines[-1], conditions, tuple(Words(line).remainder() for line in terms))


class CaseReader:
    def __init__(self, declared: Declarations, macros: Mapping[str, Syntax] | None = None) -> None:
        self.declared, self.reader = declared, SchemaReader(declared, macros)
        self.has_outputs = any(zone.is_output for judgement in declared.judgements for zone in judgement.zones)
        self.bound: set[str] = set()
        self.whole_zones: list[Part] = []
        self.parameters: list[Parameter] = []
        self.instances: list[Instance] = []  # of the conclusion
        self.is_axiom = False
        self.occurrences: set[Item] = set()

    def case(self, rule: str, number: int, figure: Figure, concludes: Sequence[Judgement]) -> Case:
        conclusion, uses = self.reader.sequent(figure.conclusion, concludes)
        inputs = conclusion.judgement.inputs
        self._check_conclusion(conclusion, uses, figure.conclusion)
        self.is_axiom = not figure.premises
        premises = [self.reader.sequent(line, self.declared.judgements) for line in figure.premises]
        provisos, later = [], []
        for line in figure.conditions:
            self.reader.line, self.reader.uses = line, []
            if alternatives := self._condition(line):
                provisos.append(alternatives)
            later += self.reader.uses
        self._read_off_instances()
        outputs = {name for premise, used in premises for zone in used[premise.judgement.inputs :] for name, _ in zone}
        for (premise, used), line in zip(premises, figure.premises, strict=True):
            self._check_premise(premise, used, outputs, line)
        self._require_bound([use for zone in uses[inputs:] for use in zone] + later, set())
        mentioned = [*conclusion.zones, *[part for options in provisos for subset in options for part in subset]]
        mentioned += [zone for premise, _ in premises for zone in premise.zones]
        parts = [part for whole in mentioned for part in walk(whole)]
        if any(isinstance(part, Item) and part.tracked and part not in self.occurrences for part in parts):
            raise InputError("an output or a proviso names a formula that is in no input zone", figure.conclusion)
        self._check_parameters(parts, figure)
        for name, sort in self.reader.sorts.items():
            if sort == "predicate" and self.declared.sort(name) == "atom":
                instance = next(
                    part for part in parts if isinstance(part, Instance) and part.name == name and part.argument
                )
                provisos.append((Subset(Call(Misfits({}, "atom", True, "plain atom"), (instance,)), NOTHING),))
        constants = self.declared.notation.constants.values()
        sequents = conclusion, *[premise for premise, _ in premises]
        return Case(rule, number, sequents, tuple(provisos), self.reader.sorts, self.parameters, constants)

    def _check_conclusion(self, conclusion: SequentPattern, uses: list[Uses], line: Span) -> None:
        judgement = conclusion.judgement
        for zone, part, used in zip(judgement.zones[: judgement.inputs], conclusion.zones, uses, strict=False):
            contexts = [inner for inner in flatten(part) if not isinstance(inner, Item)]
            if zone.kind == "set" and contexts[1:]:
                if sum(not isinstance(inner, Each) for inner in contexts) > 1:
                    raise InputError(f"the zone {zone.name} is a set, which is shared and never split", used[-1][1])
                self.declared.require_format_2("a second context in a set", used[-1][1])
            for place, (name, span) in enumerate(used):
                is_repeat = name in self.bound or name in dict(used[:place])
                if is_repeat and self.reader.sorts[name] in ("context", "atoms"):
                    raise InputError(f"{name} stands twice in the conclusion", span)
            self._match(part, used, line)
            self.whole_zones += [inner for inner in contexts if len(contexts) == 1 and isinstance(inner, Context)]
        self._note_occurrences(conclusion, line)

    def _match(self, whole: Part | Pattern, uses: Uses, line: Span) -> None:
        """It is matched against the goal, which binds its variables."""
        pending = [whole]
        for part in pending:
            place = next((span for name, span in uses if name in variables(part)), line)
            if isinstance(part, Abstraction):
                note = "Give the quantifier the body A(x) alone, or let a premise state this formula."
                raise InputError("a quantifier that is matched against the goal cannot have this body", place, [note])
            if isinstance(part, (Filter, Call)) or (isinstance(part, Each) and Instance in map(type, walk(part))):
                message = "the input of a conclusion is matched against the goal, so nothing in it can be computed"
                raise InputError(message, place)
            if isinstance(part, Instance):
                self.declared.require_format_2(f"{part.name}(…) in a conclusion", place)
                if any(isinstance(inner, (Call, Instance)) for inner in list(walk(part))[1:]):
                    raise InputError(f"the argument of {part.name} is made of constants and variables only", place)
                self.instances.append(part)
            elif isinstance(part, (Var, Context)):
                self.bound.add(part.name)
            elif isinstance(part, (Item, Each)):
                pending.append(part.pattern)
            else:
                pending += part.args if isinstance(part, (Compound, Applied)) else getattr(part, "parts", ())

    def _read_off_instances(self) -> None:
        """What only an A(t) of the conclusion shows can be given by `with` too: first the terms, then A."""
        terms = [name for instance in self.instances for name in variables(instance)[1:]]
        for name in [*terms, *[instance.name for instance in self.instances]]:
            if name not in self.bound:
                self.parameters.append(Parameter(Var(name), is_written=False))
                self.bound.add(name)

    def _check_premise(self, premise: SequentPattern, uses: list[Uses], outputs: set[str], line: Span) -> None:
        inputs = premise.judgement.inputs
        self._require_bound([use for zone in uses[:inputs] for use in zone], outputs)
        parts = [part for zone in premise.zones[:inputs] for part in walk(zone)]
        if not self.has_outputs and any(isinstance(part, Filter) for part in parts):
            raise InputError("wrong mode: ∩ and − work on outputs, and this calculus has none", line)
        for part, used in zip(premise.zones[inputs:], uses[inputs:], strict=True):
            if isinstance(part, Context):
                self.bound.add(part.name)
            else:
                self._require_bound(used, outputs)
        self._note_occurrences(premise, line)

    def _note_occurrences(self, sequent: SequentPattern, line: Span) -> None:
        inputs = sequent.zones[: sequent.judgement.inputs]
        items = [part for zone in inputs for part in flatten(zone) if isinstance(part, Item) and part.tracked]
        if len(set(items)) != len(items):
            raise InputError(
                "in a calculus with outputs a formula names one occurrence, so it cannot stand twice", line
            )
        self.occurrences.update(items)

    def _require_bound(self, uses: Uses, outputs: set[str]) -> None:
        for name, span in uses:
            if name in outputs - self.bound:
                message = f"wrong mode: {name} is needed here, but is an output of this premise or a later one"
                raise InputError(message, span)
            if name not in self.bound:
                advice = f"Put {name} in the conclusion"
                if self.reader.sorts[name] in ("formula", "term", "world"):
                    advice += f", or add the line `with {name}` so that the user gives it"
                raise InputError(f"nothing binds {name}", span, [advice + "."])

    def _check_parameters(self, parts: list[Part | Pattern], figure: Figure) -> None:
        mentioned = variables(*parts)
        for name in variables(*[parameter.pattern for parameter in self.parameters]):
            is_argument = any(isinstance(part, Instance) and part.argument == Var(name) for part in parts)
            is_placed = name in mentioned or self.reader.sorts.get(name) == "world"
            message = f"no premise has a place for {name}, such as A({name})"
            if not is_placed:
                raise InputError(message, figure.conclusion)
            if self.reader.sorts[name] == "term" and not is_argument and self.declared.format < 2:
                message = f"a term that stands elsewhere than in A({name}) needs format 2"
                raise InputError(
                    message, figure.conclusion, ["Add the line `format 2` after the name of the calculus."]
                )

    def _parameter(self, tokens: list[Token], is_fresh: bool, line: Span) -> None:
        sort = self.declared.sort(tokens[0].text) if len(tokens) == 1 else None
        if not tokens or (is_fresh and sort not in ("term", "world")) or sort in ("context", "atoms", "flag"):
            raise InputError(f"a {'term' if is_fresh else 'term or formula'} variable is expected here", line)
        place = tokens[0].span.to(tokens[-1].span)
        if self.parameters:
            self.declared.require_format_2("a second variable that is fresh or given by `with`", place)
        if sort not in ("term", "world", "formula"):
            self.declared.require_format_2("`with` for anything but one term or formula variable", place)
        pattern = Var(tokens[0].text) if sort else self.reader.formula(tokens, "any")
        if any(isinstance(part, (Call, Instance, Abstraction)) for part in walk(pattern)):
            note = "For a predicate A, write `with A`."
            raise InputError(
                "what `with` gives is matched against this, so nothing in it can be computed", place, [note]
            )
        if self.bound.issuperset(variables(pattern)) or (is_fresh and tokens[0].text in variables(*self.instances)):
            cause = "a fresh variable cannot stand" if is_fresh else "`with` gives only what does not stand"
            raise InputError(f"{cause} in the conclusion, or in an earlier line", place)
        self.parameters.append(Parameter(pattern, is_fresh))
        self.bound.update(variables(pattern))

    def _class_test(self, formula: list[Token], words: list[Token], line: Span) -> Subset:
        self.declared.require_format_2("a proviso with `is`", line)
        name, classes = words[-1].text if words else "", self.declared.classes
        if [word.text for word in words[:-1]] not in ([], ["not"]) or not formula:
            raise InputError("this proviso is written `if A is CLASS`, or `if A is not CLASS`", line)
        if name not in (*classes, "atom"):
            note = f'Declare it, as in: class {name} "literal" = atom, ~atom'
            raise InputError(
                f"there is no class {name}{suggestion(name, classes)}", words[-1].span if words else line, [note]
            )
        pattern = self.reader.formula(formula)
        for variable, span in self.reader.uses:
            if self.reader.sorts[variable] in ("context", "atoms"):
                raise InputError(f"`is` tests one formula, and {variable} is a context", span)
        test = Misfits(classes, name, not words[1:], self.declared.titles.get(name, "plain atom"))
        return Subset(Call(test, (pattern,)), NOTHING)

    def _condition(self, line: Span) -> tuple[Subset, ...]:
        if UNFOLDS.fullmatch(line.text):
            return ()
        keyword, *tokens = self.declared.tokens(line)
        is_fresh = keyword.text == "if" and [token.text for token in tokens[1:][-1:]] == ["fresh"]
        if keyword.text == "with" or is_fresh:
            for piece in cut_at(tokens[: len(tokens) - is_fresh], ",")[0]:
                self._parameter(piece, is_fresh, line)
            return ()
        if len(pieces := cut_at(tokens, ("is",))[0]) == 2 and not self.declared.sort("is"):
            return (self._class_test(pieces[0], pieces[1], line),)
        alternatives = cut_at(tokens, ("or",))[0]
        if len(alternatives) > 1 and not self.has_outputs:
            raise InputError("write each alternative as a schema of its own, after a line `or`", line)
        return tuple(self._test(tokens, line) for tokens in alternatives)

    def _test(self, tokens: list[Token], line: Span) -> Subset:
        reader = self.reader
        pieces, marks = cut_at(tokens, ("in", "not", "⊆", "empty"))
        shape = [mark.text for mark in marks]
        if shape == ["in"] and not any(reader.tracked.get(token.text) for token in pieces[1]):
            return self._membership(pieces[0], pieces[1], line)
        known = shape in (["in"], ["⊆"]) or (shape in (["not", "in"], ["empty"]) and not pieces[1])
        if known and not self.has_outputs:
            raise InputError("wrong mode: this proviso tests an output, and this calculus has none", line)
        if known:
            left, right = reader.contents(pieces[0], True), reader.contents(pieces[-1], True)
            if shape == ["⊆"] and isinstance(left, Context) and self.is_axiom:
                self.bound.add(left.name)  # any part will do: `split` picks it
            return Subset(Filter(left, right, keep=True), NOTHING) if shape[0] == "not" else Subset(left, right)
        if [token.text for token in tokens[1:]] in (["=", "0"], ["=", "1"]):
            flag = reader.flag(tokens[:1])
            return Subset(FLAG_UP, flag) if tokens[2].text == "1" else Subset(flag, NOTHING)
        raise InputError("this is not a proviso", line, [f"The provisos are: {_CONDITIONS}."])

    def _membership(self, member: list[Token], whole: list[Token], line: Span) -> Subset:
        """`A in Γ` picks A from a context of the conclusion; `v in reachable(R, w)` picks a world."""
        contents = self.reader.part(whole, False)
        of_worlds = isinstance(contents, Call) and contents.function is reachable
        self._require_bound(self.reader.uses, set())
        pattern = self.reader.formula(member, "world" if of_worlds else "formula")
        if not (isinstance(pattern, Var) if of_worlds else contents in self.whole_zones):
            raise InputError("`in` picks a formula from a context that has a zone of the conclusion to itself", line)
        self._match(pattern, self.reader.uses, line)
        return Subset(Item(pattern, "", tracked=False), contents)
