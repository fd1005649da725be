"""The constants of grown statements, and the few of them that one statement draws on."""

from typing import NamedTuple

from logics.kernel.terms import const
from logics.kernel.types import arrow
from logics.notation.printer import show_type

LIST, FUNCTION = ("list", "i"), arrow("i", "i")
FUNCTIONAL = arrow(FUNCTION, "i")

_TYPES = {
    **dict.fromkeys("abc", "i"),
    "f": FUNCTION,
    "g": arrow("i", "i", "i"),
    "fix": FUNCTIONAL,
    **dict.fromkeys("kmn", "o"),
    **dict.fromkeys("pq", arrow("i", "o")),
    "r": arrow("i", "i", "o"),
    "sorted": arrow(LIST, "o"),
    "monotone": arrow(FUNCTION, "o"),
    "agree": arrow(FUNCTIONAL, FUNCTIONAL, "o"),
    "holds": arrow("o", "o"),
}
DECLARATIONS = "".join(f"type {name} {show_type(type_)}\n" for name, type_ in _TYPES.items())
_CONSTANTS = {name: const(name, type_) for name, type_ in _TYPES.items()}
_LISTS = [const("nil", LIST), const("::", arrow("i", LIST, LIST))]


class Signature(NamedTuple):
    constants: list
    quantified: list  # the types that a quantifier may range over
    has_units: bool  # ⊤ and its like close any branch, so most statements do without


def random_signature(random):
    order = random.choice([0, 0, 1, 1, 1, 1, 2, 2])
    if order == 0:
        names, quantified = random.sample("kmn", random.choice([2, 3, 3])), []
    elif order == 1:
        names, quantified = [*random.sample("pqrk", 2), "p", "a", *random.sample("bfg", 2)], ["i"]
    else:
        predicates = random.sample(["p", "r", "r", "sorted", "monotone", "agree", "holds"], 2)
        names = [*predicates, *random.sample(["a", "f", "g", "fix"], 2)]
        quantified = ["i", *random.sample([FUNCTION, FUNCTION, FUNCTIONAL, LIST, "o", arrow("i", "o")], 2)]
    # Every type needs a constant without arguments, for a term to end in.
    names += ["c", *["k"] * ("holds" in names)]
    constants = [_CONSTANTS[name] for name in dict.fromkeys(names)]
    return Signature(constants + _LISTS, quantified, random.random() < 0.2)
