"""Programs over polymorphic predicates, with goals at several types that follow from them by construction."""

from logics.calculus import turnstile

DECLARATIONS = """\
type same A -> A -> o
type member A -> list A -> o
type append list A -> list A -> list A -> o
type boxed A -> o
type paired A -> B -> o
type image (A -> B) -> A -> B -> o
"""

_TERMS = {
    "i": ["a", "b", "(f a)", "(g b c)"],
    "list i": ["(a :: nil)", "(b :: f a :: nil)"],
    "list (list i)": ["((a :: nil) :: nil)"],
    "i -> i": ["f", "(g a)", r"(\x:i. g x x)"],
    "list (i -> i)": ["(f :: nil)"],
    "o": ["k", "(p a)"],
    "i -> o": ["p", "(r a)"],
}

# Each predicate's clauses, as a head and perhaps a body.
_CLAUSES = {
    "same": [("same X X", None)],
    "member": [("member X (X :: L)", None), ("member X (Y :: L)", "member X L")],
    "append": [("append nil L L", None), ("append (X :: L) K (X :: M)", "append L K M")],
    "boxed": [("boxed X", "same (X :: nil) (X :: nil)"), ("same X X", None)],
    "paired": [("paired X Y", "member Y (Y :: nil)"), ("member X (X :: L)", None)],
    "image": [("image F X (F X)", None)],
}
_FACTS = [name for name, clauses in _CLAUSES.items() if len(clauses) == 1]


def polymorphic(calculus, random):
    """A program named `clauses`, and the zones of a statement that uses it."""
    operators, zones, middle = calculus.notation.operators, calculus.statement.zones, turnstile(calculus.statement)
    implies, both = (
        next(operators[name].ascii for name in names if name in operators)
        for names in (["$lolli", "$implies"], ["$with", "$and"])
    )
    reusable = [
        place
        for place, zone in enumerate(zones[:middle])
        if zone.kind == "set" or zone.name in calculus.traits["contracting"]
    ]
    # A linear program must be used up, so it is one fact.
    predicates = random.sample(list(_CLAUSES), random.choice([1, 2])) if reusable else [random.choice(_FACTS)]
    clauses = list(dict.fromkeys(clause for name in predicates for clause in _CLAUSES[name]))
    random.shuffle(clauses)
    lines = [f"{body} {implies} {head}" if body else head for head, body in clauses]
    goals = [_goal(random.choice(predicates), random) for _ in range(random.choice([1, 2, 2, 3]))]
    texts = [[] for _ in zones]
    texts[reusable[0] if reusable else 0].append("clauses")
    texts[middle].append(f" {both} ".join(goals))
    return "\n".join(["program clauses", *lines, "end", ""]), texts


def _goal(predicate, random):
    type_ = random.choice(list(_TERMS))
    term, other = random.choice(_TERMS[type_]), random.choice(_TERMS[type_])
    form = random.choice(["{}", "{}", "(exists z:{1}. {0})", "(forall z:{1}. {0})"])
    first = term if form == "{}" else "z"
    second = "z" if "forall" in form else term
    atom = {
        "same": f"same {first} {second}",
        "member": f"member {first} ({f'{other} :: ' * random.choice([0, 1, 2])}{second} :: nil)",
        "append": f"append ({other} :: nil) ({first} :: nil) ({other} :: {second} :: nil)",
        "boxed": f"boxed {first}",
        "paired": f"paired {random.choice(_TERMS[random.choice(list(_TERMS))])} {first}",
        "image": rf"image (\y:{type_}. y :: nil) {first} ({second} :: nil)",
    }[predicate]
    return form.format(atom, type_)
