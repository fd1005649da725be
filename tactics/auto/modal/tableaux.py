"""The tableau in the other modal logics. K, KT and GL have sequents without labels, and S5 one cluster of worlds."""

from __future__ import annotations

from functools import cache
from itertools import count

from logics.kernel.proof import Proof
from logics.kernel.terms import Term, const, expand
from logics.kernel.types import WORLD
from logics.models.meaning import meaning

from ..classical.connections import branches
from ..classical.tableau import Closed, OpenBranch, Tableau, below
from ..goals import Signed, rule_for
from ..worlds import World
from .labelling import AT


def _body(signed: Signed) -> Signed:
    return signed[0], meaning(signed[1])[1][0]


class PlainTableau(Tableau):
    """A later world is a sequent of its own, with fewer modalities; in GL, with one more □ on its left."""

    def __init__(self, frames: str) -> None:
        super().__init__(None)
        self.frames = frames
        self.visited: dict[frozenset[Signed], Closed | World] = {}

    def simple_step(self, branch: OpenBranch, signed: Signed) -> tuple[list[Signed] | None, Term | None]:
        before = branch.necessary
        step = super().simple_step(branch, signed)
        return step if branch.necessary is before or self.frames == "reflexive" else (None, None)

    def visit(self, branch: OpenBranch) -> Closed | World:
        world, is_gl = branch.as_world(), self.frames == "strict"
        passed = {signed: [_body(signed), *[signed] * is_gl] for signed in branch.necessary}
        for signed in branch.possible:
            formulas = [_body(signed), *[(not signed[0], signed[1])] * is_gl]
            formulas += [formula for inherited in passed.values() for formula in inherited]
            if (result := self.visited.get(key := frozenset(formulas))) is None:
                result = self.visited[key] = self.expand(OpenBranch(), formulas)
            if isinstance(result, Closed):
                used = [box for box, inherited in passed.items() if not result.uses.isdisjoint(inherited)]
                shares = {name: tuple(f for side, f in used if side == on_left) for name, on_left in _SIDES.items()}
                rule = rule_for(signed[1], "l" if signed[0] else "r")
                proof = Proof(rule, (signed[1],), (result.proof,), shares=shares)
                return Closed(proof, frozenset([signed, *used]))
            world.successors.append(result)
        return world


_SIDES = {"Γ": True, "Δ": False}  # the contexts under □ and ◇


def _labelled_branches(signed: Signed) -> list[list[Signed]] | None:
    world, formula = meaning(signed[1])[1]
    rule = branches((signed[0], formula))
    return rule and [[(side, AT(world, part)) for side, part in premise] for premise in rule]


class ClusterTableau(Tableau):
    """All worlds are on one branch, whose formulas keep their labels. A ◇ needs a new world only if none will do."""

    def __init__(self, worlds: list[Term], taken: set[str]) -> None:
        super().__init__(None)
        self.world_names = (name for number in count(1) if (name := f"w{number}") not in taken)
        self.worlds, self.branches = worlds, cache(_labelled_branches)

    def simple_step(self, branch: OpenBranch, signed: Signed) -> tuple[list[Signed] | None, Term | None]:
        kind = meaning(meaning(signed[1])[1][1])[0]
        if kind not in ("box", "diamond"):
            return super().simple_step(branch, signed)
        if signed[0] == (kind == "box"):
            branch.necessary += (signed,)
        else:
            branch.possible += (signed,)
        return None, None

    def visit(self, branch: OpenBranch) -> Closed | World:
        def at(world: Term, signed: Signed) -> Signed:
            return signed[0], AT(world, meaning(meaning(signed[1])[1][1])[1][0])

        worlds = [*self.worlds, *branch.witnesses.values()]
        due = {at(world, box): (box, world) for box in branch.necessary for world in worlds}
        if new := [formula for formula in due if formula not in branch.held]:
            return below(self.expand(branch, new), [(*due[formula], [formula]) for formula in new])
        for signed in branch.possible:
            if not any(at(world, signed) in branch.held for world in worlds):
                branch.witnesses[signed] = world = expand(const(next(self.world_names), WORLD))
                branch.held[signed] = False
                if isinstance(result := self.expand(branch, [at(world, signed)]), World):
                    return result
                rule = rule_for(signed[1], "l" if signed[0] else "r")
                uses = result.uses - {at(world, signed)} | {signed}
                return Closed(Proof(rule, (signed[1],), (result.proof,), terms=(world,)), uses)
        true = [meaning(formula)[1] for side, formula in branch.held if side]
        root, *others = [World([f for w, f in true if w == world and meaning(f)[0] == "atom"], []) for world in worlds]
        root.successors += others
        return root
