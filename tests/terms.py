"""Random well-typed terms."""

from logics.kernel.terms import app, bound, const, lam
from logics.kernel.types import arrow, split_arrow

LIST = ("list", "i")
SIGNATURE = {
    "a": "o",
    "B'": "o",
    "o": "o",
    "p": arrow("i", "o"),
    "q": arrow("i", LIST, "o"),
    "call": arrow("o", "o"),
    "all": arrow(arrow("i", "i"), "o"),
    "c": "i",
    "x": "i",
    "0": "i",
    "α_1": "i",
    "f": arrow("i", "i"),
    "g": arrow("i", "i", "i"),
}
HEADS = [const(name, type_) for name, type_ in SIGNATURE.items()]
HEADS += [const("nil", LIST), const("::", arrow("i", LIST, LIST))]


def term(rng, type_, size, heads=HEADS, connectives=(), binders=(), hints="xyc"):
    def part(wanted, inner=binders):
        return term(rng, wanted, size - 1, heads, connectives, inner, hints)

    if split_arrow(type_)[0]:
        body = term(rng, type_[2], size, heads, connectives, (type_[1], *binders), hints)
        return lam(rng.choice(hints), type_[1], body)
    if type_ == "o" and connectives and size > 0 and rng.random() < 0.8:
        connective = rng.choice(connectives)
        operands = {"constant": [], "infix": ["o", "o"], "relation": ["i", "i"], "binder": [arrow("i", "o")]}
        return connective(*map(part, operands.get(connective.form, ["o"])))
    fitting = [head for head in [*heads, *map(bound, range(99), binders)] if head.result == type_]
    head = rng.choice([head for head in fitting if size > 0 or not head.arguments])
    return app(head, tuple(map(part, head.arguments)))
