"""From a run of moves to a proof, in the form of the searches or with the structural rules of `ill` and `cll`."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from logics.kernel.patterns import Occurrence
from logics.kernel.proof import Proof

from ....proof.traverse import Visit, unwound
from ...goals import CONTRACT, DERELICT, WEAKEN
from .. import subformulas as sub
from ..naming import Named
from ..subformulas import Subformula
from .reading import Move


@dataclass(eq=False)
class _Firing:
    move: Move
    picks: Iterator[int]
    taken: Iterator[Hashable]  # for each token, its name or the delayed firing that makes it


class RunWriter:
    """Where proofs are `uniform`, a clause may not release its head. It fires only once that atom is the goal."""

    def __init__(self, run: Sequence[Move], uniform: bool, structural: bool) -> None:
        self.run, self.uniform, self.structural = iter(run), uniform, structural
        self.tokens = defaultdict[Subformula, list[Hashable]](list)
        self.unrestricted: dict[Subformula, Hashable] = {}
        self.uses = Counter([move.source for move in run if move.is_copied])

    def proof(self, linear: Sequence[Named], unrestricted: Sequence[Named]) -> Proof:
        self.unrestricted.update(unrestricted)
        return unwound(self.inverted(linear))

    def inverted(self, formulas: Sequence[Named]) -> Visit[Proof]:
        """Goals go first, from left to right, as Forum needs. The rest of the run stands above."""
        hypotheses, goals = pending = list[Named](), list[Named]()
        steps: list[tuple[str, Hashable, tuple[Hashable, ...]]] = []
        while True:
            for named in formulas[::-1]:
                pending[named[0].on_right].append(named)
            if not (goals or hypotheses):
                proof = yield self.rest()
                break
            whole, name = (goals or hypotheses).pop()
            if whole.kind == sub.ABSORB:
                proof = Proof(whole.rule, (name,))
                break
            formulas = []
            if whole.kind not in sub.INVERTIBLE:
                self.tokens[whole].append(name)
            elif whole.zone == sub.UNRESTRICTED and self.structural:
                if whole.parts[0] in self.unrestricted or not self.uses[whole.parts[0]]:
                    steps.append((WEAKEN, name, ()))
                self.unrestricted.setdefault(whole.parts[0], name)
            else:
                formulas = [(part, Occurrence(part.formula)) for part in whole.parts]
                steps.append((whole.rule, name, tuple([made for _, made in formulas])))
                if whole.zone == sub.UNRESTRICTED:
                    self.unrestricted.setdefault(*formulas.pop(0))
        for rule, name, makes in reversed(steps):
            proof = Proof(rule, (name,), (proof,), makes)
        return proof

    def rest(self) -> Visit[Proof]:
        while True:
            move = next(self.run)
            firing = _Firing(move, iter(move.picks), iter([self.tokens[token].pop() for token in move.takes]))
            head = move.released
            if not (self.uniform and head and head.kind == sub.ATOM and not head.on_right):
                return (yield self.fired(firing, None))
            self.tokens[head].append(firing)

    def fired(self, firing: _Firing, goal: Hashable) -> Visit[Proof]:
        """`goal` names the atom that a delayed firing proves."""
        source = firing.move.source
        name = Occurrence(source.formula) if firing.move.is_copied else next(firing.taken)
        self.uses[source] -= firing.move.is_copied
        is_last = not self.uses[source]
        above = yield self.focus(source, name, firing, goal)
        if not firing.move.is_copied:
            return above
        stored = self.unrestricted[source]
        if not self.structural:
            return Proof(sub.COPY_RIGHT if source.on_right else sub.COPY_LEFT, (stored,), (above,), (name,))
        if is_last:
            return Proof(DERELICT, (stored,), (above,), (name,))
        return Proof(CONTRACT, (stored,), (Proof(DERELICT, (copy := object(),), (above,), (name,)),), (copy,))

    def focus(self, whole: Subformula, name: Hashable, firing: _Firing, goal: Hashable) -> Visit[Proof]:
        if whole is firing.move.released:
            return Proof(sub.INIT, (name, goal)) if goal else (yield self.inverted([(whole, name)]))
        if whole.kind == sub.ATOM:
            token = next(firing.taken)
            if isinstance(token, _Firing):
                return (yield self.fired(token, name))
            return Proof(sub.INIT, (token, name) if whole.on_right else (name, token))
        makes, premises = tuple([Occurrence(part.formula) for part in whole.parts]), []
        rule, parts = whole.rule, list(zip(whole.parts, makes, strict=True))
        if whole.kind == sub.PICK:
            pick = next(firing.picks)
            rule, parts = f"{rule}{pick + 1}", [parts[pick]]
        for part, made in parts:
            premises.append((yield self.focus(part, made, firing, goal)))
        return Proof(rule, (name,), tuple(premises), makes)
