"""What pointing at the tree does. Whatever changes the proof is a command, as if it had been typed."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from logics.calculus import Rule
from tactics.state.goals import view_of

from .session.commands.sheets import is_forbidden
from .session.session import Session
from .view.offers import Offer, on_cut, on_formulas, on_goal
from .view.tree import ProofView, Site, Target


@dataclass
class Menu:
    title: str
    offers: list[Offer]
    chosen: int = 0


class Controller:
    """`run` takes a command, `ask` begins one on the command line and says what it lacks, and `tell` says anything."""

    def __init__(
        self, session: Session, run: Callable[[str], None], ask: Callable[[str, str], None], tell: Callable[[str], None]
    ) -> None:
        self.session, self.run, self.ask, self.tell = session, run, ask, tell
        self.cursor: Target | None = None
        self.anchor: Site | None = None  # the node that is kept in view; by default the current goal
        self.toggled: set[Site] = set()
        self.menu: Menu | None = None

    def reset(self) -> None:
        """After a command."""
        self.cursor = self.anchor = self.menu = None
        view = self.session.view
        self.toggled = {site for site in self.toggled if view and view.has(site)}

    def rule_in_question(self) -> Rule | None:
        if self.menu:
            return self.menu.offers[self.menu.chosen].rule
        view = self.session.view
        return view.rule(self.cursor.site) if view and self.cursor and self.cursor.kind == "step" else None

    def activate(self, target: Target, every: bool = False) -> None:
        """With `every`, a menu has all that can be done there, and nothing is done unasked."""
        view, (kind, site, _) = self.session.view, target
        if view is None or not view.has(site):
            return
        self.cursor, self.menu = target, None
        is_open = self.session.workspace.proof and not site.path and site.goal in view.numbers
        if kind == "step" and every and (reductions := self.reductions(view, site)):
            self.menu = Menu("On this cut", reductions)
        elif kind == "fold" or (kind == "step" and every):
            self.toggled ^= {site}
            self.anchor, self.cursor = site, None
        elif kind == "step" and (reductions := self.reductions(view, site)):
            self.run(reductions[0].command)
        elif kind == "step":
            self.go_back(site)
        elif is_open and site != view.current:
            self.run(f"goal {view.numbers[site.goal]}")
        elif is_open:
            self.offer(view, target, every)
        elif kind == "goal":
            self.anchor = site

    def reductions(self, view: ProofView, site: Site) -> list[Offer]:
        """If the step is a cut of a finished theorem."""
        workspace, rule = self.session.workspace, view.rule(site)
        result = None if workspace.proof else workspace.last
        if not (result and result.theorem and rule):
            return []
        return on_cut(result.name, result.theorem, result.calculus, rule, view.path(site))

    def offer(self, proof: ProofView, target: Target, every: bool) -> None:
        view, formula = view_of(proof.state), target.formula
        if view is None:
            return self.tell("This goal waits for the output of the premise to its left. Close that one first.")
        offers = on_formulas(view, formula.numbers, every) if formula else []
        if len(offers) == 1 and not every:
            return self.take(offers[0])
        title = f"On {formula.text}" if formula and offers else "On this goal"
        if formula and not offers:
            title, offers = f"No rule takes {formula.text} apart here", on_formulas(view, formula.numbers, every=True)
            every = True
        offers += on_goal(view) if every or not formula else []
        self.menu = Menu(title, [offer for offer in offers if self.is_allowed(offer)])
        return None

    def is_allowed(self, offer: Offer) -> bool:
        proof = self.session.workspace.proof
        return not (proof and is_forbidden(offer.command.split()[0], proof.conditions))

    def take(self, offer: Offer) -> None:
        self.menu = None
        if offer.choices:
            typed = offer._replace(meaning="type it", choices=())
            self.menu = Menu(f"Choose {offer.asks}", [*offer.choices, typed])
        elif offer.asks:
            self.ask(offer.command, f"Type {offer.asks}, and then Enter.")
        else:
            self.run(offer.command)

    def go_back(self, site: Site) -> None:
        """To before the command that took the step."""
        proofs = [record.workspace.proof for record in self.session.history]
        taken = next((n for n, proof in enumerate(proofs) if proof and site.goal in proof.state.steps), None)
        if taken is None:
            return self.tell("This proof was rebuilt. `undo` goes back to the one before.")
        if not (taken and proofs[taken - 1]):
            return self.tell("That step came with the file or the lesson, so it cannot be taken back alone.")
        count = len(proofs) - taken
        return self.run("undo" if count == 1 else f"undo {count}")
