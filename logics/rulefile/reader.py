"""The declarations of a rule file, and of those it extends, put together as a calculus."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from weakref import WeakKeyDictionary

from ..calculus import Calculus, Figure, Rule
from ..case import Case, walk
from ..errors import InputError, Span, listed, suggestion
from ..kernel.patterns import Compound
from ..kernel.proof import START
from ..kernel.schema import Judgement, Rules, Zone
from ..naming import told_apart
from ..notation.operators import NAME, Notation, Operator
from ..notation.parser import Parser, Syntax
from .blocks import Block, Words
from .classes import read_classes
from .connectives import read_connective
from .constants import declared_names, read_constants
from .declarations import Declarations, OnFormulas
from .functions import Function, read_functions
from .schemas import UNFOLDS, CaseReader, is_condition, read_figure
from .sequents import cut_at

RULE_NAME = rf"{NAME}[!?]?"
# A rule is a tactic, so it cannot be called by one of the words that scripts give a meaning.
RESERVED_NAMES = frozenset(
    "calculus theorem qed admit abort goal goals tree undo redo back hint rules help tactic define kind type "
    "program end query more load save export translate stats quit unprovable expect points forbid with at split "
    "first try repeat once progress complete all id fail invert focus use dfs auto statement".split()
)
_DEFAULT_SORTS = {**dict.fromkeys("ABCD", "formula"), **dict.fromkeys("ap", "atom"), **dict.fromkeys("ty", "term")}
_CHANGING = ("rule", "without", "function", "class")  # what is provable; the last two from format 2 on
_KINDS = ("set", "multiset", "list", "formula", "output", "flag")
DECLARED: WeakKeyDictionary[Rules, Declarations] = WeakKeyDictionary()  # for a figure that a script adds later


class CalculusReader:
    """`files` are the declarations of each file, the one that extends all the others last."""

    def __init__(
        self,
        files: Sequence[Sequence[Block]],
        standard: Mapping[str, Operator],
        refuse: Callable[[str, Notation], str],
        standard_function: Callable[[str], OnFormulas | None],
    ) -> None:
        self.files, self.standard, self.refuse, self.standard_function = files, standard, refuse, standard_function
        self.dropped: set[str] = set()  # connectives
        self.titles: dict[str, str] = {}
        self.traits: dict[str, set[str]] = {"contracting": set(), "placeholders": set(), "pointers": set()}
        self.sorts = dict(_DEFAULT_SORTS)

    def blocks(self, *keywords: str) -> list[Block]:
        return [block for file in self.files for block in file if block.keyword in keywords]

    def calculus(self, settings: Mapping[str, str], file: str | None, sources: tuple[str, ...]) -> Calculus:
        header = self.files[-1][0].words()
        name = header.word("the name of the calculus", r"[\w'-]+")
        title = header.string("a title") if header.rest else name
        header.finish()
        if file is not None:
            name, title = told_apart(name, title)
        about = " ".join(block.words().string("a text") for block in self.files[-1] if block.keyword == "about")
        self.notation = self.read_notation(name, file is not None)
        classes = read_classes(self.blocks("class"), self.notation, self.titles)
        self.zones = self.read_zones(classes)
        self.functions: dict[str, Function] = {}
        self.declared = Declarations(self.notation, {}, {}, (), classes, self.titles, self.function)
        self.declared = replace(self.declared, judgements=self.read_judgements())
        self.in_file = [self.declared_in(file) for file in self.files]
        for blocks, declared in zip(self.files, self.in_file, strict=True):
            read_functions([block for block in blocks if block.keyword == "function"], declared, self.functions)
        definitions = tuple(self.read_definition(block) for block in self.blocks("definition"))
        self.traits["lenient"] = set(self.traits["contracting"])
        start, rules = self.read_statement(), self.read_rules(definitions)
        notation = self.notation.without(self.dropped)
        connectives = {key: operator.connective for key, operator in notation.operators.items() if key[0] == "$"}
        kernel = Rules(connectives, classes, start, {rule.name: rule.cases for rule in rules.values()})
        DECLARED[kernel] = self.in_file[-1]
        traits = {trait: frozenset(zones) for trait, zones in self.traits.items()}
        return Calculus(
            name,
            title,
            about,
            rules,
            kernel,
            start,
            notation,
            self.declared.judgements,
            definitions,
            tuple(block.line for block in self.blocks("conversion", "expansion")),
            self.functions,
            self.titles,
            traits,
            settings,
            file,
            sources,
        )

    def function(self, name: str) -> OnFormulas | None:
        return self.functions.get(name) or self.standard_function(name)

    def declared_in(self, file: Sequence[Block]) -> Declarations:
        """What a later file declares changes how this one is read only if that file is in format 1."""
        later = self.files[[other is file for other in self.files].index(True) + 1 :]
        hidden = {id(block) for other in later for block in other if other[-1].format > 1}
        sorts, constants = dict(self.sorts), set[str]()
        for block in self.blocks("formulas", "atoms", "terms", "worlds", "contexts", "flags", "type"):
            words = block.words()
            if id(block) not in hidden and block.keyword == "type":
                constants.update(declared_names(words))
            while id(block) not in hidden and block.keyword != "type" and words.rest:
                sorts[words.word("a name", NAME)] = block.keyword[:-1]
        visible = {name: head for name, head in self.notation.constants.items() if name in constants}
        return replace(self.declared, sorts=sorts, constants=visible)

    def case_reader(self, block: Block, macros: Mapping[str, Syntax] | None = None) -> CaseReader:
        own = next(declared for file, declared in zip(self.files, self.in_file, strict=True) if block in file)
        return CaseReader(replace(own, format=block.format), macros)

    def required(self, keyword: str) -> list[Block]:
        if not (blocks := self.blocks(keyword)):
            raise InputError(f"this calculus declares no {keyword}", self.files[-1][0].line)
        return blocks

    def read_notation(self, name: str, is_users: bool) -> Notation:
        operators: dict[str, Operator] = {}
        for block in self.blocks("connective", "connectives"):
            if block.keyword == "connective":
                new = [read_connective(block)]
            else:
                new = [self.standard[word] for word in _names(block.words(), self.standard, "standard connective")]
            for operator in new:
                operators[operator.connective.name] = operator
                for other in operators.values():
                    shared = {*operator.every_spelling} & {*other.every_spelling}
                    if other is not operator and shared:
                        raise InputError(f"{min(shared)} already spells {other.connective.name[1:]}", block.line)
        foreign = [
            spelling for operator in self.standard.values() for spelling in operator.spellings + operator.reversed
        ]
        constants = read_constants(self.blocks("kind", "type"), operators)
        notation = Notation(operators.values(), foreign, constants=constants)

        def refuse(spelling: str) -> str:
            keys = [key for key, operator in self.standard.items() if is_users and spelling in operator.spellings]
            remedy = (
                f"; its file can take it with `connectives {keys[0] if 'equals' in keys else keys[-1]}`" if keys else ""
            )
            remedy += ", or with `format 2` inherit equality from lk, lj or nj" * ("equals" in keys)
            return f"{name} has no connective {self.refuse(spelling, notation)}{remedy}"

        notation.refuse = refuse
        return notation

    def formula(self, span: Span) -> Syntax:
        return Parser(self.notation.scan(span), self.notation).whole_formula()

    def read_zones(self, classes: Mapping[str, object]) -> dict[str, Zone]:
        zones = {}
        for block in self.required("zone"):
            words = block.words()
            name, kind, holds = words.word("the name of the zone", NAME), words.one_of("a kind of zone", _KINDS), ""
            title = words.string("a title") if words.at_string() else self.titles.get(name, name)
            while words.rest:
                option = words.one_of("an option of a zone", ("of", *self.traits))
                if option == "of":
                    holds = words.one_of("a class of formulas", ("atoms", *classes, *["gaps"] * (kind == "output")))
                else:
                    self.traits[option].add(name)
            if name in classes:
                raise InputError(f"{name} is already the name of a class", block.line)
            self.titles[name], zones[name] = title, Zone(name, kind, holds)
            single = kind in ("formula", "flag")
            self.sorts[name] = kind if single else "atoms" if holds == "atoms" else "context"
        tracks = any(zone.is_output for zone in zones.values())
        resources = ("multiset", "list", "output")
        return {name: replace(zone, tracked=tracks and zone.kind in resources) for name, zone in zones.items()}

    def read_judgements(self) -> tuple[Judgement, ...]:
        judgements: dict[tuple[str, ...], Judgement] = {}
        for block in self.required("judgement"):
            match = re.match(rf"judgement\s+({NAME})\s*:", block.line.text)
            if not match:
                raise InputError("a judgement is declared as in: judgement goal: Γ |- C", block.line)
            judgement = self.read_form(match[1], block.line.part(match.end(), len(block.line.text)))
            symbols = sum(judgement.separators, ())
            if symbols in judgements or any(other.name == match[1] for other in judgements.values()):
                raise InputError("another judgement has this name or the same symbols", block.line)
            judgements[symbols] = judgement
        return tuple(judgements.values())

    def read_form(self, name: str, line: Span) -> Judgement:
        zones: list[Zone] = []
        separators: list[tuple[str, ...]] = [()]
        for token in self.declared.tokens(line):
            if token.kind == "symbol":
                if token.text in {*self.notation.opening, *self.notation.continuing, *"(),-∩."}:
                    raise InputError(f"{token.text} has another meaning, so it cannot part two zones", token.span)
                separators[-1] += (token.text,)
                continue
            zone = self.zones.get(token.text)
            if zone is None:
                message = f"unknown zone {token.text}{suggestion(token.text, self.zones)}"
                raise InputError(message, token.span, [f"Declare it, as in: zone {token.text} multiset"])
            if zone in zones or (zones and not separators[-1]):
                raise InputError("each zone stands once, with a symbol between it and the next", token.span)
            if zones and zones[-1].is_output and not zone.is_output:
                raise InputError(f"wrong mode: the input {zone.name} stands after an output", token.span)
            zones.append(zone)
            separators.append(())
        if sum(separators, ()).count("|-") != 1 or not zones or zones[0].is_output:
            raise InputError("a judgement has one turnstile, |-, and at least one input zone", line)
        return Judgement(name, tuple(zones), tuple(separators), sum(not zone.is_output for zone in zones))

    def read_statement(self) -> Case:
        block = self.required("statement")[-1]
        form = block.words().remainder()
        judgement = self.read_form(START, form)
        if judgement.inputs < len(judgement.zones) or not {*sum(judgement.separators, ())} <= {";", "|-"}:
            raise InputError("a statement has input zones only, parted by ; and the turnstile", form)
        starts = [line for line in block.body if not is_condition(line)]
        if starts[1:] or (starts and starts[0].text.split()[0] != "starts"):
            raise InputError("one line `starts SEQUENT` may follow a statement, and provisos", starts[-1])
        first_goal = Words(starts[0]).remainder() if starts else form
        figure = Figure((first_goal,), form, tuple(filter(is_condition, block.body)))
        case = self.case_reader(block).case(START, 0, figure, [judgement])
        if case.parameters:
            raise InputError("a statement takes no `with` and no eigenvariable", block.line)
        return case

    def read_rules(self, written: Iterable[tuple[Span, Span]]) -> dict[str, Rule]:
        rules: dict[str, Rule] = {}
        definitions = [(self.formula(a), self.formula(b)) for a, b in written]
        for file in self.files:
            structural = {name for name, rule in rules.items() if rule.admissible and not rule.cases[0].parameters}
            if changes_rules := any(block.keyword in _CHANGING[: 2 * block.format] for block in file):
                # A mark is a theorem about the calculus, and that has now been changed.
                rules = {name: replace(rule, admissible=False, invertible=False) for name, rule in rules.items()}
            own: set[str] = set()
            for block in file:
                if block.keyword == "rule":
                    rule = self.read_rule(block, definitions)
                    if taken := own & {rule.name, *rule.aliases}:
                        note = "A further schema of the same rule follows it after a line `or`."
                        raise InputError(f"there is already a rule {min(taken)}", block.line, [note])
                    own |= {rule.name, *rule.aliases}
                    rules[rule.name] = rule
                elif block.keyword == "without":
                    rules = self.without(block, rules)
            for block in file:
                for name in _names(block.words(), rules, "rule") if block.keyword == "admissible" else ():
                    rules[name] = replace(rules[name], admissible=True)
                for name in _names(block.words(), rules, "rule") if block.keyword == "invertible" else ():
                    rules[name] = replace(rules[name], invertible=True, eager=True)
            # To say again that weakening and contraction are admissible is to say again which zones are contracting.
            if changes_rules and not (structural and all(n in rules and rules[n].admissible for n in structural)):
                self.traits["contracting"].clear()
            self.traits["contracting"].update(_contracting_zones(file))
        return rules

    def without(self, block: Block, rules: dict[str, Rule]) -> dict[str, Rule]:
        """A connective goes with every rule that mentions it."""
        connectives = [key[1:] for key in self.notation.operators if key[0] == "$" and block.format > 1]
        names = _names(block.words(), [*rules, *connectives], "rule" + " or connective" * bool(connectives))
        self.dropped |= {f"${name}" for name in names if name not in rules}
        return {name: rule for name, rule in rules.items() if name not in names and not _mentions(rule) & self.dropped}

    def read_definition(self, block: Block) -> tuple[Span, Span]:
        line = block.words().remainder()
        marks = cut_at(self.declared.tokens(line), "=")[1]
        if not marks:
            raise InputError("a definition is written as in: definition A^ = A -o bot", block.line)
        return Span(line.source, line.start, marks[0].span.start), Span(line.source, marks[0].span.end, line.end)

    def read_rule(self, block: Block, definitions: list[tuple[Syntax, Syntax]]) -> Rule:
        words = block.words()
        name = _rule_name(words)
        label = words.string("a label") if words.at_string() else name
        marks, aliases = set(), []
        while words.rest:
            marks.add(mark := words.one_of("a mark of a rule", ("invertible", "admissible", "also")))
            if mark == "also":
                aliases.append(_rule_name(words))
        advice = " ".join(Words(line).string("a text") for line in block.body if line.text.startswith("advice "))
        lines = [line for line in block.body if not line.text.startswith("advice ")]
        groups = [list(group) for is_or, group in groupby(lines, lambda line: line.text == "or") if not is_or]
        figures = [read_figure(block.line, group) for group in groups or [[]]]
        cases: list[Case] = []
        for figure in figures:
            unfolds = next(filter(None, (UNFOLDS.fullmatch(line.text) for line in figure.conditions)), None)
            for macros in [dict(zip(unfolds.groups(), pair, strict=True)) for pair in definitions] if unfolds else [{}]:
                reader = self.case_reader(block, macros)
                cases.append(reader.case(name, len(cases), figure, self.declared.judgements))
        if not cases:
            raise InputError(f"{name} unfolds a definition, and there is none", block.line)
        invertible, admissible = "invertible" in marks, "admissible" in marks
        return Rule(
            name,
            label,
            tuple(cases),
            tuple(figures),
            tuple(aliases),
            invertible,
            admissible,
            advice,
            invertible,
            block.format,
        )


def _mentions(rule: Rule) -> set[str]:
    wholes = [zone for case in rule.cases for sequent in (case.conclusion, *case.above) for zone in sequent.zones]
    patterns = [*wholes, *[principal.pattern for case in rule.cases for principal in case.principals]]
    return {part.connective.name for whole in patterns for part in walk(whole) if isinstance(part, Compound)}


def _contracting_zones(file: Sequence[Block]) -> list[str]:
    lines = [[word.text for word in block.words().rest] for block in file if block.keyword == "zone"]
    return [words[0] for words in lines if "contracting" in words[2:]]


def _rule_name(words: Words) -> str:
    name = words.word("the name of a rule", RULE_NAME)
    if name in RESERVED_NAMES:
        raise InputError(f"{name} is a word of the script language, so it cannot name a rule", words.last)
    return name


def _names(words: Words, known: Collection[str], what: str) -> list[str]:
    names = []
    while words.rest:
        names.append(name := words.word("a name"))
        if name not in known:
            choices = [f"The choices are {listed(known)}."] if known else []
            raise InputError(f"there is no {what} {name}{suggestion(name, known)}", words.last, choices)
    return names
