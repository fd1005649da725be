"""A built-in rule file as a user might have written it: the same logic, and no false mark."""

import re

# These keep their formula, in calculi where weakening is admissible.
_ALSO_INVERTIBLE = {
    "lk": ["forall_l", "exists_r"],
    "lj": ["forall_l"],
    "nj": ["forall_e"],
    "s4": ["forall_l", "exists_r", "box_l", "diamond_r"],
}
_NEW_NAMES = "Ant Suc Ctx Res Hyp Foc Rest Side Pool Stock Left Right Main Aux Far Near Inner Outer".split()


def varied(name, text, random):
    lines = [line for line in text.splitlines() if not re.match(r"(%|search |frames |family |proofs |\s*$)", line)]
    blocks = re.split(r"\n(?=\S)(?!or\b)", "\n".join(lines))
    rules = [block for block in blocks if block.startswith("rule ")]
    header = [block for block in blocks if not block.startswith("rule ")]
    random.shuffle(rules)
    dropping = random.choice([0, 0, 0.2, 0.6])
    rules = [_marked(rule, _ALSO_INVERTIBLE.get(name, []), dropping, random) for rule in rules]
    header = [block.replace(" contracting", "") if random.random() < dropping else block for block in header]
    names = random.sample(_NEW_NAMES, len(_NEW_NAMES))
    if random.random() < 0.7:
        header = _with_own_zones(header, names)
    text = "\n".join(header + rules) + "\n"
    zones = [zone for zone in _zones(header) if zone not in _NEW_NAMES and random.random() < 0.7]
    return _renamed(text, dict(zip(zones, names, strict=False)))


def _marked(rule, also_invertible, dropping, random):
    first, figure = rule.split("\n", 1)
    if first.split()[1] in also_invertible and random.random() < 0.7:
        first = re.sub(r"( also .*)?$", r" invertible\1", first, count=1)
    for mark in (" invertible", " admissible"):
        if random.random() < dropping:
            first = first.replace(mark, "")
    return f"{first}\n{figure}"


def _zones(header):
    """The declaration of each, after its name."""
    return dict(block.split(" ", 2)[1:] for block in header if block.startswith("zone "))


def _with_own_zones(header, names):
    """Each judgement after the first gets copies of its zones, whose names are taken out of `names`."""
    zones, changed, is_first = _zones(header), [], True
    for block in header:
        if block.startswith("judgement "):
            if not is_first:
                own = {zone: names.pop() for zone in re.findall(r"\w+", block) if zone in zones}
                changed += [f"zone {new} {zones[old]}" for old, new in own.items()]
                block = _renamed(block, own)
            is_first = False
        changed.append(block)
    return changed


def _renamed(text, names):
    """With the variables named after a zone, such as Γ1, and outside strings."""

    def new(word):
        stem = word[0].rstrip("0123456789")
        return names.get(stem, stem) + word[0][len(stem) :]

    return re.sub(r'"[^"\n]*"|\w+', new, text)
