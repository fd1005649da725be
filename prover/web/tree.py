"""The derivation as HTML that can be pointed at, in the markup of the HTML export."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping
from itertools import islice

from logics.errors import counted, shortened

from ..export.html import tree_node
from ..export.marked import runs
from ..export.markup import Content, Html, mathematics, tag
from ..view.sequents import ShownFormula
from ..view.tree import ProofView, Site, Target, identity, lineage
from .widgets import action, button

_MOST_NODES = 150  # off the way to the current goal
_MOST_LEVELS = 60  # browsers limit the nesting of a page
_FOLDED_BEYOND = 12  # steps of a closed branch beside an open one
_LONGEST_FORMULA = 400
_FURTHEST_PARENT = 50


class TreeDrawing:
    """A click on it says `drawing`, and the number of one of the `targets`."""

    def __init__(
        self, view: ProofView, is_live: bool, toggled: Collection[Site], anchor: Site | None, name: str
    ) -> None:
        self.view, self.is_live, self.toggled, self.name = view, is_live, toggled, name
        self.targets: list[Target] = []
        self.spare, self.formulas = _MOST_NODES, 0
        way = list(view.downwards(anchor or view.current or view.root))
        shown = way[: _MOST_LEVELS // 2]
        self.way = set(shown)
        rest = None
        if hidden := len(way) - len(shown):
            rest = self.pointer(f"⋮ {counted(hidden, 'step')} below", Target("goal", way[len(shown)]), ".more")
        self.html = tag("div.sequent-prover", tag("div.part", self.node(shown[-1], {}, _MOST_LEVELS)), rest)

    def pointer(self, label: Content, target: Target, classes: str, **attributes: str | None) -> Html:
        self.targets.append(target)
        return button(label, action("point", drawing=self.name, at=str(len(self.targets) - 1)), classes, **attributes)

    def is_folded(self, site: Site) -> bool:
        view, below = self.view, self.view.below(site)
        joins = view.is_closed(site) and below is not None and not view.is_closed(below)
        return (site in self.toggled) != (joins and view.size(site) > _FOLDED_BEYOND)

    def node(self, site: Site, below: Mapping[Hashable, str], levels: int) -> Html:
        view, names = self.view, dict[Hashable, str]()
        self.spare -= site not in self.way
        rows, rule = self.rows(site, below, names), view.rule(site)
        classes = ".current" * (site == view.current and self.is_live) + ".receives" * view.receives(site)
        classes += ".changed" * view.is_changed(site)
        if rule is None:
            return tree_node(self.mark(site), rows, None, classes)
        premises, steps = view.premises(site), ""
        if premises and (self.is_folded(site) or (site not in self.way and (levels <= 1 or self.spare < 0))):
            steps = f"{'✓' if view.is_closed(site) else '⋮'} {counted(view.size(site), 'step')}"
            target = Target("fold" if self.is_folded(site) else "goal", site)
            return tree_node(self.pointer(steps, target, ".more", title="Show them"), rows, None, classes)
        label = self.pointer(mathematics(rule.label), Target("step", site), "", aria_label=f"the step {rule.name}")
        above = [self.node(premise, names, levels - 1) for premise in premises]
        return tree_node(above, rows, tag("div.label", label), classes + ".closed" * view.is_closed(site))

    def mark(self, site: Site) -> Html:
        if number := self.view.numbers.get(site.goal):
            return self.pointer(f"goal {number}", Target("goal", site), ".goal")
        return tag("span.mark", f"by the admitted {self.view.admitted_lemma(site)}")

    def rows(self, site: Site, below: Mapping[Hashable, str], names: dict[Hashable, str]) -> list[Content]:
        """Notes in `names` the id of each formula, by which those above it point to their ancestor."""
        view, sequent = self.view, self.view.sequent(site)
        if sequent is None:
            return [tag("span.waiting", "waits for that output")]
        is_open = self.is_live and not site.path and site.goal in view.numbers
        inputs: list[Content] = []
        for piece in (sequent if site == view.current else sequent.thinned()).pieces():
            if isinstance(piece, str) or not piece.numbers:
                inputs.append(mathematics(piece if isinstance(piece, str) else piece.text))
                continue
            self.formulas += 1
            names[identity(piece.occurrence)] = name = f"f{self.formulas}"
            ancestors = islice(lineage(piece.occurrence), _FURTHEST_PARENT)
            parent = next((below[ancestor] for ancestor in ancestors if ancestor in below), None)
            inputs.append(self.formula(site, piece, is_open, name, parent))
        if sequent.judgement.inputs == len(sequent.judgement.zones):
            return [inputs]
        return [
            inputs,
            tag("span.outputs", mathematics(view.returned(site, sequent, _LONGEST_FORMULA)), title="outputs"),
        ]

    def formula(self, site: Site, formula: ShownFormula, is_open: bool, name: str, parent: str | None) -> Html:
        text, classes = shortened(formula.text, _LONGEST_FORMULA), ".formula" + ".undecided" * formula.is_undecided
        if not is_open:
            return tag(f"span{classes}", mathematics(text), id=name, data_from=parent)
        return self.pointer(
            mathematics(text),
            Target("formula", site, formula),
            classes,
            id=name,
            data_from=parent,
            data_number=formula.label,
            aria_label=f"{''.join(runs(text))}, formula {formula.label} of goal {self.view.numbers[site.goal]}",
        )
