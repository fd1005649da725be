"""The derivation as a picture whose pieces can be pointed at. Only the part around one node is laid out."""

from __future__ import annotations

from collections.abc import Collection
from typing import NamedTuple

from logics.errors import counted, shortened

from ..render.goals import Word, flow
from ..render.lines import Line, Screen, line_width
from ..view.sequents import ShownFormula
from ..view.tree import Kinship, ProofView, Site, Target

_MOST_NODES = 90  # off the way to the node in view; what is beyond them is cut off, and says so
_LONGEST_FORMULA = 70
_UNFOLDED = 200  # steps of a finished proof that are shown without being asked for
_GAP = 3


class Patch(NamedTuple):
    height: int  # in rows above the foot of the figure
    column: int
    line: Line


class _Subtree(NamedTuple):
    patches: list[Patch]
    width: int
    start: int  # the columns of its conclusion
    end: int


class TreePicture:
    """A piece's style ends in ` @N` if it stands for `targets[N - first_tag]`.

    `toggled` are the folds that the user has changed.
    """

    def __init__(
        self,
        view: ProofView,
        screen: Screen,
        toggled: Collection[Site],
        cursor: Target | None,
        kin: Kinship | None,
        first_tag: int,
    ) -> None:
        self.view, self.screen, self.toggled, self.cursor, self.kin = view, screen, toggled, cursor, kin
        self.first_tag, self.targets = first_tag, list[Target]()
        self.spare = _MOST_NODES
        self.way: set[Site] = set()
        self.anchor, self.hidden_below = view.root, 0

    def lay_out(self, anchor: Site, rows: int) -> list[Patch]:
        """Enough to fill so many rows on either side of the anchor."""
        way = list(self.view.downwards(anchor))
        if self.toggled or self.view.is_closed(anchor):  # what lies in a folded branch is shown by that fold
            way = way[max([place for place, site in enumerate(way) if self.is_folded(site)], default=0) :]
        self.anchor = way[0]
        shown = way[: rows // 2 + 1]
        self.way, self.hidden_below = set(shown), len(way) - len(shown)
        return self.subtree(shown[-1], len(shown) + rows // 2).patches

    def is_folded(self, site: Site) -> bool:
        """A closed branch folds where it joins an open one, and a long proof that is finished folds at its root."""
        view, below = self.view, self.view.below(site)
        if not view.is_closed(site) or (below and view.is_closed(below)):
            return site in self.toggled
        return (site in self.toggled) != (view.size(site) > (1 if below else _UNFOLDED))

    def styled(self, style: str, target: Target) -> str:
        self.targets.append(target)
        return f"{style}{' cursor' * (target == self.cursor)} @{self.first_tag + len(self.targets) - 1}"

    def subtree(self, site: Site, levels: int) -> _Subtree:
        view, own = self.view, self.sequent(site)
        size = max(map(line_width, own))
        self.spare -= site not in self.way
        rule = None if self.is_folded(site) else view.rule(site)
        is_cut = rule and view.premises(site) and site not in self.way and (levels <= 1 or self.spare < 0)
        if rule is None or is_cut:
            top = self.summary(site, bool(is_cut))
            total = max(size, line_width(top))
            left = (total - size) // 2
            patches = [*_stacked(own, left), *[Patch(len(own), (total - line_width(top)) // 2, top)] * bool(top)]
            return _Subtree(patches, total, left, left + size)
        above = self.side_by_side(view.premises(site), levels - 1)
        bar = max(size, above.end - above.start)
        start = (above.start + above.end - bar) // 2
        shift, start = max(0, -start), max(0, start)
        step, left = self.styled("", Target("step", site)), start + (bar - size) // 2
        is_changed = view.is_changed(site)
        step = "new" * is_changed + step
        label = [
            (("new " if is_changed else "dim ") + step.split()[-1], self.screen.text("─") * bar + " "),
            (step, self.screen.text(rule.label + " *" * is_changed)),
        ]
        if view.is_closed(site) and view.premises(site):
            label += [("", " "), (self.styled("dim", Target("fold", site)), self.screen.text("▾"))]
        raised = [Patch(height + len(own) + 1, column + shift, line) for height, column, line in above.patches]
        patches = [*_stacked(own, left), Patch(len(own), start, label), *raised]
        return _Subtree(patches, max(above.width + shift, start + line_width(label)), left, left + size)

    def side_by_side(self, sites: list[Site], levels: int) -> _Subtree:
        patches, offset, start, end = list[Patch](), 0, 0, 0
        for number, site in enumerate(sites):
            part = self.subtree(site, levels)
            if number and self.view.receives(site):
                style = "flow" if self.view.outputs(sites[number - 1]) is not None else "dim"
                arrow = "─" * (offset + part.start - end - 2) + "▶"
                patches.append(Patch(0, end + 1, [(style, self.screen.text(arrow))]))
                offset += 1
            patches += [Patch(height, column + offset, line) for height, column, line in part.patches]
            start, end = start if number else part.start, offset + part.end
            offset += part.width + _GAP
        return _Subtree(patches, max(0, offset - _GAP), start, end)

    def summary(self, site: Site, is_cut: bool) -> Line:
        """What stands above a node whose steps are not drawn."""
        view = self.view
        if number := None if site.path else view.numbers.get(site.goal):
            style = "current" if site == view.current else "dim"
            return [(self.styled(style, Target("goal", site)), f"goal {number}")]
        if lemma := view.admitted_lemma(site):
            return [("warning", f"by the admitted {lemma}")]
        steps = counted(view.size(site), "step")
        if is_cut:
            return [(self.styled("dim", Target("goal", site)), self.screen.text(f"⋮ {steps}"))]
        text = f"✓ {steps} ▸" if view.is_closed(site) else f"{steps} ▸"
        return [(self.styled("success", Target("fold", site)), self.screen.text(text))]

    def sequent(self, site: Site) -> list[Line]:
        view, sequent = self.view, self.view.sequent(site)
        if sequent is None:
            return [[(self.styled("dim", Target("goal", site)), "waits for that output")]]
        is_current = site == view.current
        between = self.styled("heading" if is_current else "", Target("goal", site))
        words = [
            Word(piece, between) if isinstance(piece, str) else self.word(site, piece, is_current)
            for piece in (sequent if is_current else sequent.thinned()).pieces()
        ]
        if sequent.judgement.inputs < len(sequent.judgement.zones):
            words += [
                Word(" \\ ", between),
                Word(self.screen.text(view.returned(site, sequent, _LONGEST_FORMULA)), "flow"),
            ]
        return flow(words, self.screen.width - 1) if is_current else [[(style, text) for text, style, _ in words]]

    def word(self, site: Site, formula: ShownFormula, is_current: bool) -> Word:
        if not formula.numbers:
            return Word(self.screen.text(formula.text), "dim")
        style = "undecided" if formula.is_undecided else "heading" if is_current else ""
        style += " kin" if self.kin and self.kin.relates(site, formula.occurrence) else ""
        text = shortened(formula.text, 50 * _LONGEST_FORMULA if is_current else _LONGEST_FORMULA)
        return Word(
            self.screen.text(text), self.styled(style, Target("formula", site, formula)), formula.label * is_current
        )


def _stacked(lines: list[Line], column: int) -> list[Patch]:
    return [Patch(height, column, line) for height, line in enumerate(reversed(lines))]
