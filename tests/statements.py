"""Random statements over few atoms, so that formulas repeat and about half are provable."""

import random

ATOMS = ["a", "a", "b"]

# For each class of formulas, its shapes. A letter in braces is a formula of that class.
GRAMMARS = {
    "cll": {"F": "{F} * {F}, {F} | {F}, {F} & {F}, {F} + {F}, {F} -o {F}, {F}^, top * {F}, top & {F}, top, 1, bot, 0"},
    "ill": {"F": "{F} * {F}, {F} & {F}, {F} + {F}, {F} -o {F}, {F} * top, top, 1, 0"},
    "oll": {"F": "{F} * {F}, {F} <> {F}, {F} & {F}, {F} + {F}, {F} ->> {F}, {F} >-> {F}, {F} -o {F}, #{F}, top, 1, 0"},
    "lolli": {
        "F": "{F} * {F}, top * {F}, {F} & {F}, {F} & top, {F} + {F}, {D} -o {F}, top, 1",
        "D": "{F} -o {D}, {D} & {D}",
    },
    "olli": {
        "F": "{F} * {F}, {F} <> {F}, {F} * top, {F} & {F}, {F} + {F}, "
        "{D} ->> {F}, {D} >-> {F}, {D} -o {F}, #{F}, top, 1",
        "D": "{F} ->> {D}, {F} >-> {D}, {F} -o {D}, {D} & {D}",
    },
    "lk": {"F": r"{F} /\ {F}, {F} \/ {F}, {F} -> {F}, {F} -> {F}, {F} <-> {F}, ~{F}, ~{F}, true, false"},
}
GRAMMARS["s4"] = {"F": GRAMMARS["lk"]["F"] + ", []{F}, []{F}, []{F}, <>{F}, <>{F}"}
GRAMMARS |= dict.fromkeys(["k", "kt", "gl", "s5"], GRAMMARS["s4"]) | {"affine": GRAMMARS["ill"]}
GRAMMARS["lambek"] = {"F": r"{F} * {F}, {F} / {F}, {F} \ {F}"}
GRAMMARS["lj"] = GRAMMARS["nk"] = GRAMMARS["lk"]
EXPONENTIALS = {
    "cll": ", !{F}, ?{F}, ?(top * {F})",
    "ill": ", !{F}, !{F}",
    "oll": ", !{F}",
    "lolli": ", !{F}, {D} => {F}",
}
EXPONENTIALS |= {"olli": EXPONENTIALS["lolli"], "affine": EXPONENTIALS["ill"]}


def formula(rng, grammar, kind, size):
    if size <= 0:
        return rng.choice(ATOMS)
    first, *rest = rng.choice(grammar[kind].split(", ")).split("{")
    share = rng.randint(0, size - 1)
    sizes = [share, size - 1 - share] if rest[1:] else [size - 1]
    return (
        "(" + first + "".join(formula(rng, grammar, p[0], n) + p[2:] for p, n in zip(rest, sizes, strict=False)) + ")"
    )


def statements(logic, count, seed=0, exponentials=False, size=3):
    rng = random.Random(f"{logic} {seed}")
    grammar = dict(GRAMMARS[logic])
    grammar["F"] += EXPONENTIALS[logic] if exponentials else ""
    for _ in range(count):
        left = [
            formula(rng, grammar, "D" if "D" in grammar else "F", rng.randint(0, size - 1))
            for _ in range(rng.randint(0, 3))
        ]
        right = [formula(rng, grammar, "F", rng.randint(1, size))]
        if logic in ("cll", "lk", "s4", "k", "kt", "gl", "s5") and rng.random() < 0.4:
            right.append(formula(rng, grammar, "F", rng.randint(0, 1)))
        cut = rng.randint(0, len(left) // 2) if logic in ("oll", "olli") else 0
        yield f"{', '.join(left[:cut]) + ' ; ' if cut else ''}{', '.join(left[cut:])} |- {', '.join(right)}"
