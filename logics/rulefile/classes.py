"""`class` declarations, and the test that a formula belongs to one."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from ..errors import InputError
from ..kernel.patterns import Contents
from ..kernel.schema import outside
from ..kernel.terms import IllTyped, Lam, Term, Unknown
from ..notation.operators import NAME, Notation
from ..notation.parser import Parser, Syntax
from .blocks import Block
from .declarations import Classes, needs_format_2

ANY_CLASS = "_"


def read_classes(blocks: Iterable[Block], notation: Notation, titles: dict[str, str]) -> Classes:
    classes: dict[str, dict[str, tuple[str, ...]]] = {}
    shapes: list[tuple[str, Syntax, int]] = []
    for block in blocks:
        words = block.words()
        name = words.word("the name of the class", NAME)
        titles[name], classes[name] = words.string("a title"), {}
        words.word("=", "=")
        parser = Parser(notation.scan(words.remainder()), notation)
        shapes += [(name, shape, block.format) for shape in parser.formulas()]
        parser.finish()
    for name, shape, format_ in shapes:
        if shape.kind == "name" and shape.text in classes and shape.text != "atom":
            if format_ < 2:
                raise needs_format_2("one class among the shapes of another", shape.span)
            if not classes[shape.text] or shape.text == name:
                raise InputError(f"the class {shape.text} must be declared before {name}", shape.span)
            new = dict(classes[shape.text])
        else:
            new = dict([_shape(shape, classes, notation, format_)])
        for key, operands in new.items():
            if classes[name].setdefault(key, operands) != operands and format_ > 1:
                note = "Give the operands a class that holds both."
                raise InputError(f"{name} already has a shape with this connective", shape.span, [note])
            classes[name][key] = operands
    if any("atom" in operands for shapes_of in classes.values() for operands in shapes_of.values()):
        classes.setdefault("atom", {"atom": ()})
        titles.setdefault("atom", "plain atom")
    return classes


def _shape(shape: Syntax, classes: Classes, notation: Notation, format_: int) -> tuple[str, tuple[str, ...]]:
    key = notation.opening[shape.text].connective.name if shape.text in notation.opening else shape.text
    operator = notation.operators.get(key) if key.startswith("$") else None
    is_relation = operator and operator.connective.form == "relation"
    operands = [] if is_relation else [part.parts[0] if part.kind == "lambda" else part for part in shape.parts]
    unnamed = [operand for operand in operands if operand.text not in classes]
    if (key != "atom" and not operator) or any(o.text not in ("atom", ANY_CLASS) or o.parts for o in unnamed):
        raise InputError("this should be `atom`, or one connective on the names of classes", shape.span)
    if unnamed and format_ < 2:
        raise needs_format_2(f"the operand {unnamed[0].text}", unnamed[0].span)
    return key, tuple(operand.text for operand in operands)


@dataclass(frozen=True, eq=False)
class Misfits:
    """Of one formula: itself if it is outside the class; or, unless `is_wanted`, if it is inside."""

    classes: Classes
    class_: str
    is_wanted: bool
    title: str

    def __call__(self, formula: Term) -> Contents:
        classes = {"atom": {"atom": ()}, **self.classes}
        for part, class_ in (pending := [(formula, self.class_)]):
            while isinstance(part, Lam):
                part = part.body
            if part.has_unknown and class_ in classes:
                if isinstance(part.head, Unknown):
                    raise IllTyped(f"whether it is in the class {self.class_} depends on an unknown")
                pending += zip(part.args, classes[class_].get(part.head.name, ()), strict=False)
        return (formula,) * ((outside(classes, formula, self.class_) is None) != self.is_wanted)
