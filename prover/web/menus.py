"""The menus that open at a piece of the tree."""

from __future__ import annotations

from collections.abc import Sequence

from logics.calculus import Calculus, Rule

from ..export.markup import Content, Html, markup, mathematics, tag
from ..view.offers import Offer
from ..view.tree import ProofView, Site, Target
from .tree import TreeDrawing
from .widgets import action, button, rule_figures


def _item(label: Content, meaning: Content, does: str, figure: Html | None = None) -> Html:
    return tag("li", button([label, tag("small", meaning)], does), figure)


def _menu(title: str, items: Sequence[Html], *more: Content) -> Html:
    return markup(tag("h2", mathematics(title), id="menu-title"), tag("ul", items), *more)


def of_offers(title: str, offers: Sequence[Offer], calculus: Calculus, drawing: TreeDrawing, at: Target | None) -> Html:
    """That of a goal also leads to every step on each of its formulas, since a finger has no right button."""
    items = [
        _item(
            tag("code", offer.command + "…" * bool(offer.asks)),
            mathematics(offer.meaning),
            action("take", drawing=drawing.name, offer=str(number)),
            rule_figures(calculus, [offer.rule]) if offer.rule and offer.rule is not before else None,
        )
        for number, (offer, before) in enumerate(zip(offers, [None, *[offer.rule for offer in offers]], strict=False))
    ]
    others = [
        button(mathematics(formula.text), action("point", drawing=drawing.name, at=str(number), every="yes"))
        for number, (_, site, formula) in enumerate(drawing.targets)
        if formula and at and at.kind == "goal" and site == at.site
    ]
    return _menu(title, items, tag("p.others", "Every step on: ", others) if others else None)


def of_step(view: ProofView, site: Site, rule: Rule, drawing: TreeDrawing, at: str) -> Html:
    items = [_item("Go back to before this step", None, action("retreat", drawing=drawing.name, at=at))]
    if view.premises(site):
        items.append(_item("Fold this branch", None, action("point", drawing=drawing.name, at=at, every="yes")))
    return _menu(f"{rule.label}: {rule.name}", items, rule_figures(view.state.calculus, [rule]))


def question(begun: str, asked: str, answer: str = "") -> Html:
    field = tag("input", name="rest", value=answer, aria_labelledby="menu-title", required=True, autocapitalize="off")
    form = tag(
        "form",
        tag("code", begun),
        field,
        tag("button", "Apply"),
        data_action=action("type", command=begun, asked=asked),
    )
    return markup(tag("h2", asked, id="menu-title"), form)
