"""The warning for a variable that is named like a class, and so looks as if it kept to that class."""

from __future__ import annotations

import re
from collections.abc import Iterable

from ..calculus import Calculus
from ..case import Case
from ..errors import Span
from ..notation.operators import NAME
from ..warnings import warn
from .blocks import Block
from .declarations import stem


def warn_of_class_names(blocks: Iterable[Block], calculus: Calculus) -> None:
    """Once for each declaration and class, at the first use."""
    classes = calculus.kernel.classes
    for block in blocks if classes else ():
        lines, cases = _schemas(block, calculus)
        sorts = {name: sort for case in cases for name, sort in case.sorts.items()}
        uses: dict[str, Span] = {}
        for line in (line for line in lines if not re.match(r"if\s.*\sis\s", line.text)):
            for word in re.finditer(NAME, line.text):
                class_ = word[0] if word[0] in classes else stem(word[0])
                if class_ in classes and word[0] in sorts:
                    uses.setdefault(class_, line.part(*word.span()))
        for class_, use in uses.items():
            sort = {"predicate": "formula", "atoms": "context of atoms"}.get(sorts[use.text], sorts[use.text])
            warn(
                f"{use.text} is a variable here: it matches any {sort}, not only those of the class {class_}",
                use,
                [
                    f"If any {sort} is meant, give the variable a name that no class has.",
                    f"To keep to the class, write another variable, such as A, and in format 2 `if A is {class_}`.",
                ],
            )


def _schemas(block: Block, calculus: Calculus) -> tuple[list[Span], Iterable[Case]]:
    """The lines of a declaration in which variables stand, and the schemas that were made of them."""
    match block.keyword:
        case "rule":
            lines = [line for line in block.body if not line.text.startswith("advice ")]
            return lines, [
                case for rule in [calculus.rules.get(block.words().word("a name"))] if rule for case in rule.cases
            ]
        case "definition":
            return [block.words().remainder()], [case for rule in calculus.rules.values() for case in rule.cases]
    return [], ()
