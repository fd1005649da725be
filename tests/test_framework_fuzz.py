"""Random terms against a checker that tries every split, and damaged signatures against tracebacks."""

import random
import re
import warnings
from itertools import combinations

from logics.errors import ProverError, Source
from prover.framework import as_script
from prover.framework.signature import Signature
from prover.framework.terms import Mistyped
from tests.helpers import ROOT

# Every term has the type a, and only its use of variables can be wrong.
SIGNATURE = """a : type. c : a. any : top ->> a. both : a & a ->> a.
u : a ->> a -> a. l : a ->> a -o a. r : a ->> a ->> a. s : a ->> a >-> a.
bu : (a -> a) ->> a. bl : (a -o a) ->> a. br : (a ->> a) ->> a. bs : (a >-> a) ->> a.
"""
MARKS = {"u": "", "l": "^", "r": ">", "s": "<"}


def grow(chance, names, depth):
    if depth == 0 or chance.random() < 0.15:
        return (chance.choice([*names, "any", "any", "c"]),)
    form = chance.choice(["u", "l", "r", "r", "s", "s", "both", "both", "bu", "bl", "br", "bs"])
    if form[1:] in MARKS:
        return form, f"x{depth}", grow(chance, [*names, f"x{depth}", f"x{depth}"], depth - 1)
    return form, grow(chance, names, depth - 1), grow(chance, names, depth - 1)


def written(term):
    form, *parts = term
    if not parts:
        return "(any > unit)" if form == "any" else form
    if form == "both":
        return f"(both > pair({written(parts[0])}, {written(parts[1])}))"
    if form in MARKS:
        return f"({form} > {written(parts[0])} {MARKS[form]} {written(parts[1])})"
    return f"({form} > (\\{MARKS[form[1]]}{parts[0]}. {written(parts[1])}))"


def fits(term, free, linear, ordered):
    """The typing rules as they are printed."""
    form, *parts = term
    if not parts:
        return form == "any" or [*linear, *ordered] == ([] if form in free else [form])
    one, other = parts
    if form == "both":
        return fits(one, free, linear, ordered) and fits(other, free, linear, ordered)
    if form not in MARKS:
        ordered = {"br": (*ordered, one), "bs": (one, *ordered)}.get(form, ordered)
        return fits(other, free | {one} if form == "bu" else free, linear | {one} if form == "bl" else linear, ordered)
    cuts = [(ordered[:n], ordered[n:]) for n in range(len(ordered) + 1)]
    cuts = {"r": cuts, "s": [cut[::-1] for cut in cuts]}.get(form, [(ordered, ())])
    shares = [set(share) for n in range(1 if form == "u" else len(linear) + 1) for share in combinations(linear, n)]
    return any(
        fits(one, free, linear - share, kept) and fits(other, free, share, given)
        for share in shares
        for kept, given in cuts
    )


def run(text):
    lines = []
    Signature(Source("fuzz.olf", text), lines.append)
    return lines


def cases(seed, count):
    """Directives that all hold, if the checker agrees with `fits`; about half are refusals."""
    chance, found = random.Random(seed), {True: [], False: []}
    while len(found[True]) < count:
        linear, ordered = ["y"][: chance.randrange(2)], ("z1", "z2", "z3")[: chance.randrange(4)]
        term = grow(chance, [*linear, *ordered], chance.randint(1, 4))
        context = " ; ".join(", ".join(f"{name}:a" for name in zone) for zone in (linear, ordered))
        found[fits(term, {"c"}, set(linear), ordered)].append(f"{context} |- {written(term)} : a.")
    return found[True], found[False][:count]


def test_usage_agrees_with_trying_every_split():
    good, bad = cases(1, 500)
    refusals = run(SIGNATURE + "\n".join([f"check {case}" for case in good] + [f"refuse {case}" for case in bad]))
    assert len(refusals) == len(bad) == 500
    for fault in ("is unused", "half of the pair", "used twice", "out of order", "cannot be used"):
        assert any(fault in line for line in refusals)


def test_a_canonical_form_reads_back_as_an_equal_term():
    good, _ = cases(2, 60)
    redexes = [re.sub(r"\bc\b", lambda _: r"((\>w:a. w) > fst pair(c, c))", case) for case in good]
    forms = run(SIGNATURE + "\n".join(f"canonical {case}" for case in redexes))
    assert not any("fst" in form for form in forms)
    pairs = zip(redexes, forms, strict=True)
    assert run(SIGNATURE + "\n".join(f"equal {case.removesuffix(' : a.')} = {form}." for case, form in pairs)) == []


def damage(seed, count):
    """How many damaged signatures had each outcome."""
    chance, outcomes = random.Random(seed), {"accepted": 0, "mistyped": 0, "refused": 0}
    texts = [
        (ROOT / f"tutorials/signatures/{name}.olf").read_text("utf-8") for name in ("de-bruijn", "natural-deduction")
    ]
    texts = [re.findall(r"[\w']+|->>|->|\|-|\\>|\S", re.sub("%.*", "", text).replace("Π", "Π ")) for text in texts]
    odd = [
        "type",
        "top",
        "unit",
        "fst",
        "pair(",
        "-o",
        ">->",
        "<-",
        "&",
        "^",
        "<",
        "\\^",
        "[",
        "_",
        "#",
        "%{",
        "é",
        ";",
    ]
    for _ in range(count):
        tokens = list(chance.choice(texts))
        at = chance.randrange(len(tokens))
        tokens[at : at + chance.randrange(3)] = chance.choices(chance.choice([tokens, odd]), k=chance.randrange(3))
        source = Source("fuzz.olf", " ".join(tokens))
        try:
            with warnings.catch_warnings(action="ignore"):
                as_script(source)
            outcomes["accepted"] += 1
        except ProverError as error:
            outcomes["mistyped" if isinstance(error, Mistyped) else "refused"] += 1
            span = error.span
        else:
            span = source.whole()
        assert 0 <= span.start <= span.end <= len(source.text)
    return outcomes


def test_a_damaged_signature_gets_an_error_with_a_place():
    assert min(damage(3, 120).values()) > 1
