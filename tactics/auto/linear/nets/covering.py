"""Whether a net can reach at least a marking: the backward algorithm of Abdulla, Čerāns, Jonsson and Tsay.

Invariant: the target can be covered from each marking that is kept, and none lies above an earlier one.
So, by Dickson's lemma, the search ends even where the net has endlessly many markings.
"""

from __future__ import annotations

from .net import Marking, Net, Search, Trail


def cover(net: Net, start: Marking, target: Marking) -> Search:
    net, least = net.live_from(start), list[Marking]()
    for trail in (queue := [Trail(target)]):
        needed = trail.marking
        if _is_within(needed, start):
            return trail.run()[::-1]
        yield 100 + 10 * len(least)
        if any(_is_within(earlier, needed) for earlier in least):
            continue
        least.append(needed)
        for number in dict.fromkeys([number for place in needed for number in net.raising[place]]):
            transition = net.transitions[number]
            before = dict(transition.takes)
            for place, tokens in needed.items():
                if (more := tokens - transition.gives.get(place, 0)) > 0:
                    before[place] = before.get(place, 0) + more
            queue.append(Trail(before, trail, (number,)))
            yield 20 + 3 * len(needed)
    return None


def _is_within(one: Marking, other: Marking) -> bool:
    return all(tokens <= other.get(place, 0) for place, tokens in one.items())
