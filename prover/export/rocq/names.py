"""Identifiers that Rocq takes, for whatever a user has written."""

from __future__ import annotations

import re
from collections.abc import Container, Iterable
from itertools import chain, count

_KEYWORDS = """
    Axiom CoFixpoint Definition Eval Fixpoint Hypothesis IF Inline Parameter Prop SProp Set Theorem Type Variable
    as at by cofix else end exists exists2 fix for forall fun if in is lazymatch let match mod multimatch of return
    then using where with
""".split()

# Rocq has its own table of letters, which is not Python's and varies with its version. These are in every one.
_LETTERS = "A-Za-zÀ-ÖØ-öø-žΑ-ΡΣ-Ωά-ώА-яぁ-んァ-ン一-龥"
_LETTER, _FOREIGN = re.compile(f"[{_LETTERS}]"), re.compile(f"[^{_LETTERS}0-9₀-₉_']")


def spelled(name: str) -> str:
    """In the characters of an identifier. Two names may come to the same."""
    text = "cons" if name == "::" else _FOREIGN.sub(lambda found: f"u{ord(found[0]):04X}", name)
    return text if _LETTER.match(text) else f"{'n' if text[:1].isdigit() else 'x'}{text}"


def commented(text: str) -> str:
    """Without the stars and quotes by which a text could end a comment, or keep it from ending."""
    return "".join([c if c.isprintable() and c not in '*"' else f"<U+{ord(c):04X}>" for c in text])


class Names:
    """Hands out each identifier once, and never a keyword or one that is `reserved`."""

    def __init__(self, reserved: Iterable[str]) -> None:
        self.taken = {*_KEYWORDS, *reserved}

    def free(self, name: str, *others: Container[str]) -> str:
        stem = spelled(name)
        candidates = chain([stem], (f"{stem}_{number}" for number in count(1)))
        return next(c for c in candidates if c not in self.taken and not any(c in used for used in others))

    def take(self, name: str) -> str:
        self.taken.add(identifier := self.free(name))
        return identifier
