"""The search for an order of layers. It knows no geometry, only which things may not share a layer.

Layers are filled from the frame forward. Which pins cross the next layer depends only on the set of links
that are already placed, so a set that has led nowhere is never tried again. Sets are bit masks.

This replaces `scipy.optimize.milp`, which took about fifty times as long on the same problems in
`benchmarks/stacking.py`.
"""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

MOST_STEPS = 400_000
"""A search gives up after it has tried this many layers. Linkages of twelve links need a few thousand."""
_BLAME_STEPS = 20_000
"""The steps that may be spent on narrowing down why there is no layering."""


class Conflict(NamedTuple):
    """These links cannot all lie in a layer that all these pins fill."""

    links: int
    pins: int = 0


class Wiring(NamedTuple):
    """Which links each pin joins, and where it can be held."""

    link_count: int
    pin_links: Sequence[int]
    """For each pin, its moving links."""
    pivots: int
    """The pins that must reach a frame."""
    front_frame: bool


class Layering(NamedTuple):
    """An order of layers."""

    layers: tuple[int, ...]
    """The links in each layer, from the frame forward."""
    front: int
    """The pivots that the front frame holds. The back frame holds the others."""


def members(mask: int) -> list[int]:
    """The indices in a set.

    >>> members(0b1010)
    [1, 3]
    """
    return [k for k in range(mask.bit_length()) if mask >> k & 1]


def mask_of(indices: Iterable[int]) -> int:
    """The set of some indices."""
    return sum({1 << k for k in indices})


class LayerSearch:
    """Finds layerings that avoid the conflicts. More conflicts may be added between two searches."""

    def __init__(self, wiring: Wiring, conflicts: Iterable[Conflict], steps: int = MOST_STEPS) -> None:
        self.wiring, self.steps_left = wiring, steps
        self.conflicts: list[Conflict] = []
        self._all = (1 << wiring.link_count) - 1
        self._rivals = [0] * wiring.link_count
        self._crossed = [0] * wiring.link_count
        self._compound: list[Conflict] = []
        self._too_few: dict[tuple[int, int], int] = {}
        for conflict in conflicts:
            self.add(conflict)
        self._cliques = {self._clique(link) for link in range(wiring.link_count)}

    def add(self, conflict: Conflict) -> None:
        """Rule out one more combination."""
        self.conflicts.append(conflict)
        links = members(conflict.links)
        if len(links) == 1 and conflict.pins.bit_count() == 1:
            self._crossed[links[0]] |= conflict.pins
            for holder in members(self.wiring.pin_links[conflict.pins.bit_length() - 1]):
                self._keep_apart(links[0], holder)
        elif len(links) == 2 and not conflict.pins:
            self._keep_apart(*links)
        else:
            self._compound.append(conflict)

    def _keep_apart(self, one: int, other: int) -> None:
        self._rivals[one] |= 1 << other
        self._rivals[other] |= 1 << one

    @property
    def gave_up(self) -> bool:
        """Whether the steps ran out, so that finding nothing proves nothing."""
        return self.steps_left <= 0

    def find(self, most: int) -> Layering | None:
        """Some layering in at most this many layers."""
        for front in self._fronts():
            if self.gave_up:
                break
            if (layers := self._fill(0, front, most)) is not None:
                return Layering(layers, front)
        return None

    def fewest(self, most: int, start: Sequence[int] = ()) -> Layering | None:
        """The layering with the fewest layers, up to `most`. Among equals, `start` is kept if it works."""
        given = (Layering(tuple(start), front) for front in self._fronts() if 0 < len(start) <= most)
        best = next(filter(self._works, itertools.islice(given, self.steps_left)), None) if start else None
        while better := self.find(len(best.layers) - 1 if best else most):
            best = better
        return best

    def pins_in(self, layering: Layering) -> list[int]:
        """The pins that fill each layer."""
        before = itertools.accumulate(layering.layers, int.__or__, initial=0)
        return [
            self._filling(placed, layer, layering.front)
            for placed, layer in zip(before, layering.layers, strict=False)
        ]

    def _works(self, layering: Layering) -> bool:
        filled = zip(layering.layers, self.pins_in(layering), strict=True)
        return not any(_holds(self.conflicts, layer, pins) for layer, pins in filled)

    def _fronts(self) -> Iterator[int]:
        """The sets of pivots to hold from the front, smallest first.

        Only a pivot that is in some link's way gains by it. The first stays behind, since a stack that is
        turned over is the same stack.
        """
        in_the_way = mask_of(pin for conflict in self.conflicts for pin in members(conflict.pins))
        free = members(in_the_way & self.wiring.pivots)[1:] if self.wiring.front_frame else []
        for count in range(len(free) + 1):
            yield from map(mask_of, itertools.combinations(free, count))

    def _filling(self, placed: int, layer: int, front: int) -> int:
        """The pins that fill a layer: those that are held at or behind it, and at or in front of it."""
        behind, ahead = self.wiring.pivots & ~front, front
        reached, left = placed | layer, ~placed
        for pin, links in enumerate(self.wiring.pin_links):
            if links & reached:
                behind |= 1 << pin
            if links & left:
                ahead |= 1 << pin
        return behind & ahead

    def _fill(self, placed: int, front: int, most: int) -> tuple[int, ...] | None:
        """At most so many layers that hold the links that are not yet placed."""
        left = self._all & ~placed
        if not left:
            return ()
        self.steps_left -= 1
        most = min(most, left.bit_count())
        if most <= self._too_few.get((placed, front), 0):
            return None
        if all((clique & left).bit_count() <= most for clique in self._cliques):
            passing = self._filling(placed, 0, front)
            free = mask_of(link for link in members(left) if not self._crossed[link] & passing)
            # With a layer for each link, sharing a layer gains nothing.
            alone = most == left.bit_count()
            for layer in (1 << link for link in members(free)) if alone else self._layers_of(free):
                if self.gave_up:
                    return None
                if self._compound and _holds(self._compound, layer, self._filling(placed, layer, front)):
                    self.steps_left -= 1
                elif layer and (rest := self._fill(placed | layer, front, most - 1)) is not None:
                    return (layer, *rest)
        self._too_few[placed, front] = most
        return None

    def _layers_of(self, links: int) -> Iterator[int]:
        """Every set of these links that holds no two rivals, the full ones first and the empty one last."""
        if not links:
            yield 0
            return
        first = links & -links
        for others in self._layers_of(links & ~first & ~self._rivals[first.bit_length() - 1]):
            yield first | others
        yield from self._layers_of(links & ~first)

    def _clique(self, link: int) -> int:
        """Links that are all rivals of each other, and so need a layer each. This one is among them."""
        clique, common = 1 << link, self._rivals[link]
        while common:
            best = max(members(common), key=lambda other: (self._rivals[other] & common).bit_count())
            clique, common = clique | 1 << best, common & self._rivals[best]
        return clique


def _holds(conflicts: Iterable[Conflict], links: int, pins: int) -> bool:
    """Whether a layer with these links and pins has one of the conflicts."""
    return any(not (one.links & ~links or one.pins & ~pins) for one in conflicts)


def culprits(wiring: Wiring, conflicts: Sequence[Conflict], most: int) -> list[Conflict]:
    """A few conflicts with pins that are enough to rule out every layering in at most so many layers."""
    needed, steps = [one for one in conflicts if one.pins], _BLAME_STEPS
    pairs = [one for one in conflicts if not one.pins]
    by_link = [
        [one for one in needed if one.links == links] for links in sorted({one.links for one in needed})
    ]
    for group in [*by_link, *([one] for one in needed)]:
        others = [one for one in needed if one not in group]
        if len(others) < len(needed) and steps > 0:
            search = LayerSearch(wiring, pairs + others, steps)
            if not search.find(most) and not search.gave_up:
                needed = others
            steps = search.steps_left
    return needed
