"""A decision procedure for S4: a clause-learning solver at each world, which learns too from the worlds that it sees
(as in KSAT, InKreSAT and CEGAR-tableaux), with lemmas and finished worlds cached for the whole search.

Invariant: a world holds every box of the world before it. With no more than those it joins that world's cluster, and a
diamond that any member makes true needs no new world. With more it starts a cluster, so the search ends. No world sees
back past the start of its cluster, so a finished cluster is a model whatever becomes of the worlds before it.
"""

from __future__ import annotations

from dataclasses import dataclass, field

from ...effort import effort
from .branch import Branch, Learnt
from .finished import Worlds
from .literals import Lemma, Literals


@dataclass
class _Cluster:
    boxes: int  # how many
    ground: Branch  # what follows from the boxes alone; until `is_grounded`, from those of an earlier cluster
    is_grounded: bool = False
    members: list[Branch] = field(default_factory=list)
    exits: list[int] = field(default_factory=list)  # finished worlds that the members need to see


class Search:
    def __init__(self, literals: Literals) -> None:
        self.literals, self.worlds, self.learnt, self.effort = literals, Worlds(literals), Learnt(), effort()
        self.failures = [0] * len(literals.kind)  # of each diamond; one that failed before is tried early

    def run(self, goal: int, by_breadth: bool = False) -> Lemma | None:
        """A lemma that refutes the literal, or else one of `worlds` makes it true.

        By depth, choices are made in the order in which they were written. By breadth, shallow conflicts come first.
        """
        return self._world(goal, _Cluster(-1, Branch(self.literals, self.learnt, by_breadth)))

    def _world(self, wanted: int, before: _Cluster) -> Lemma | None:
        """Add a world with `wanted` to the cluster or to the finished worlds, or say why there is none."""
        branch, is_hopeful = before.ground.assuming([wanted]), True
        while True:
            self.effort.applications += 1
            self.effort.check_time()
            conflict = branch.propagate()
            if not conflict:
                if branch.decide(is_hopeful, before.members if len(branch.boxes) == before.boxes else ()):
                    continue
                if not (conflict := self._successors(branch, before)):
                    return None
                is_hopeful = False  # or it would go through every set of diamonds that might come true here
            self.effort.backtracks += 1
            if lemma := branch.resolve(conflict):
                return lemma

    def _successors(self, branch: Branch, before: _Cluster) -> Lemma | None:
        """Make each diamond of a saturated branch true, or find a conflict."""
        cluster = before if len(branch.boxes) == before.boxes else _Cluster(len(branch.boxes), before.ground)
        members, exits = len(cluster.members), len(cluster.exits)
        cluster.members.append(branch)
        if conflict := self._witnesses(branch, cluster):
            del cluster.members[members:], cluster.exits[exits:]
            self.learnt.add(conflict)
        elif cluster is not before:
            self.worlds.add([member.held for member in cluster.members], cluster.exits)
        return conflict

    def _witnesses(self, branch: Branch, cluster: _Cluster) -> Lemma | None:
        worlds, known, visible = self.worlds, 0, 0
        for diamond in sorted(branch.diamonds, key=self.failures.__getitem__)[::-1]:
            body = self.literals.parts[diamond][0]
            while not any(body in member.held for member in cluster.members):
                if known != len(worlds.atoms):
                    known, visible = len(worlds.atoms), worlds.where(branch.boxes)
                if fitting := visible & worlds.truth[body]:
                    cluster.exits.append(worlds.best(fitting, cluster.exits))
                    break
                if lemma := self._ground(branch, cluster) or self._world(body, cluster):
                    self.failures[diamond] += 1
                    return self.literals.step(diamond, [lemma]) if body in lemma.core else lemma
        return None

    def _ground(self, branch: Branch, cluster: _Cluster) -> Lemma | None:
        if not cluster.is_grounded:
            ground = cluster.ground.assuming(branch.boxes)
            if conflict := ground.propagate():
                return ground.resolve(conflict)
            cluster.ground, cluster.is_grounded = ground, True
        return None
