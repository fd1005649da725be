"""The first screen: a field for a sequent, examples, and the work that was begun before."""

from __future__ import annotations

import re

from logics import catalogue
from logics.errors import ProverError, shortened
from logics.warnings import heeding

from ... import text
from ...export import marked
from ...export.markup import Html, markup, mathematics, tag
from ...session.core import located
from ...session.session import Session
from ...view.tree import ProofView
from .. import widgets
from ..exchange import Action, GoTo, Place, Reply
from ..widgets import action, button, card

# The logic, the calculus, the theorem's name, its statement, and that as it is printed.
EXAMPLES = (
    ("Classical", "lk", "peirce", "|- ((a -> b) -> a) -> a", "⊢ ((a → b) → a) → a"),
    ("Intuitionistic", "lj", "de_morgan", "~(a \\/ b) |- ~a /\\ ~b", "¬(a ∨ b) ⊢ ¬a ∧ ¬b"),
    (
        "Quantifiers",
        "lk",
        "swap",
        "exists x. forall y. R x y |- forall y. exists x. R x y",
        "∃x. ∀y. R x y ⊢ ∀y. ∃x. R x y",
    ),
    ("Modal", "s4", "distribution", "[](a -> b) |- []a -> []b", "□(a → b) ⊢ □a → □b"),
    ("Linear", "ill", "curry", "a * b -o c |- a -o b -o c", "a ⊗ b ⊸ c ⊢ a ⊸ b ⊸ c"),
    ("Forum, in boxes", "box-prime", "flow", "a, a -o b |- b", "a, a ⊸ b ⊢ b"),
)
_MOST_RECENT = 30
_COMMANDS = re.compile(r"type `((?:calculus|notation) [\w-]+)` first(?:, or give \S+ [\w-]+)?")


def _script(action: Action) -> str:
    notation = "notation textbook\n" * (action.get("notation") == "textbook")
    statement = " ".join(action["statement"].split())
    return f"calculus {action['calculus']}\n{notation}theorem {action.get('name', 't')}: {statement}\n"


class StartPlace(Place):
    def reading(self, action: Action) -> tuple[Html, bool]:
        """How the statement is read, and whether it can be."""
        if not action["statement"].strip():
            return Html(), False
        session, faults = Session(files=self.around.files()), list[widgets.Fault]()
        *settings, theorem = _script(action).splitlines()
        try:
            with heeding(faults.append), located(None):
                session.run(text.source("<calculus>", "\n".join(settings)))
                session.run(text.source("<statement>", theorem))
        except ProverError as error:
            faults.append(error)
        for fault in faults:
            fault.notes = [_COMMANDS.sub(r"choose \1 above", note) for note in fault.notes]
        shown = None
        if proof := session.workspace.proof:
            view = ProofView(proof.state, marked.STYLE)
            pieces = sequent.pieces() if (sequent := view.sequent(view.root)) else []
            words = [mathematics(piece if isinstance(piece, str) else shortened(piece.text, 400)) for piece in pieces]
            shown = tag("p", tag("small", "It is read as "), tag("span.sequent-prover", words))
        return markup(shown, [widgets.fault(fault, self.around.columns) for fault in faults]), shown is not None

    def on_read(self, action: Action) -> Reply:
        return {"panes": {"reading": self.reading(action)[0]}}

    def on_prove(self, action: Action) -> Reply:
        reading, is_read = self.reading(action)
        if is_read:
            raise GoTo(self.store.proof_of(_script(action)), {"do": "check"})
        return {"panes": {"reading": reading}}

    def on_forget(self, action: Action) -> None:
        for kind in ("text", "checked", "brought"):
            self.store.set(kind, action["place"], None)

    def recent(self) -> list[Html]:
        proofs = {place: script for place, script in self.store.all("text").items() if place.startswith("proof/")}
        rows = []
        for place in sorted(proofs, key=lambda place: (len(place), place), reverse=True)[:_MOST_RECENT]:
            named = re.findall(r"(?m)^[ \t]*theorem\s+(.*)", proofs[place]) or proofs[place].split("\n")
            title = shortened(named[-1], 80)
            calculus = re.findall(r"(?m)^[ \t]*calculus\s+(\S+)", proofs[place])[-1:]
            is_done = proofs[place].split()[-1:] == ["qed"] and self.store.get("checked", place) == str(
                len(proofs[place])
            )
            about = tag("small", " ", " · ".join([*calculus, *["proved"] * is_done]))
            forget = button("Delete", action("forget", place=place), aria_label=f"Delete {title}", data_confirm=True)
            rows.append(tag("li", widgets.go([tag("code", title), about], place), forget))
        return rows

    def shown(self) -> Reply:
        own = [f'"{name}"' for name in self.around.texts() if name.endswith(".calc")]
        options = [
            tag(
                "optgroup",
                [tag("option", f"{name}: {catalogue.title(name)}", value=name) for name in names],
                label=family,
            )
            for family, names in catalogue.families().items()
        ]
        examples = [
            card(
                tag(
                    "span.sequent-prover",
                    mathematics(re.sub("[a-zA-Z]", lambda name: marked.STYLE.name(name[0]), printed)),
                ),
                f"{logic} · {calculus}",
                action("prove", calculus=calculus, name=name, statement=statement),
            )
            for logic, calculus, name, statement, printed in EXAMPLES
        ]
        sheets = [
            card(name, "a sheet of exercises", action("go", place=f"sheet/{name}")) for name in self.around.sheets()
        ]
        recent = self.recent()
        return {
            "title": "",
            "screen": "start",
            "panes": {
                "calculus": markup(options, [tag("option", name, value=name) for name in own]),
                "sheets": markup([tag("h2", "Exercises"), tag("div.cards", sheets)] if sheets else None),
                "examples": markup(examples),
                "recent": markup([tag("h2", "Your proofs"), tag("ul", recent)] if recent else None),
            },
        }
