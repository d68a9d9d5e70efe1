"""The geometry of a linkage sketch: where each link meets another, and which way its joints face."""

from functools import lru_cache
from itertools import chain

import numpy as np

from linksynth.topology.graph import JointType, LinkType, TypedGraph
from linksynth.topology.sketch.blocks import fold_blocks
from linksynth.topology.sketch.geometry import COMPASS, Segment, centre, roomiest, sides, unit
from linksynth.topology.sketch.layout import link_outlines

NECK = 0.17
"""How far a link stops short of a flexure, and how far the ground's wall is from its joints."""
ROD = 0.28
"""How far a guide is straight on each side of its slider."""

_SUPPORT = np.array([0.25, 0.25 + 0.25j, 0.25 - 0.25j, 0.15])
"""Points of a support that faces along the real axis."""


@lru_cache(maxsize=1024)
def _way_to_the_ground(pivot: complex, bars: tuple[Segment, ...]) -> complex:
    """The direction in which the support of a pivot that is off the ground's line has room."""
    return -COMPASS[roomiest(pivot - np.outer(COMPASS, _SUPPORT), bars, enough=0.12)]


class Figure:
    """A laid-out mechanism. `corners[link][other]` is where a link meets another.

    A shared pin is numbered after the links, and all of its corners are at one place.
    """

    def __init__(self, graph: TypedGraph) -> None:
        self.graph, self.ground = graph.unfolded(), graph.ground
        folded, kept, blocks = fold_blocks(graph)
        self.blocks = {block.link: block for block in blocks}
        self.bodies = [link for link in kept if link != self.ground and link < len(graph.links)]
        """The links that are drawn as bars or plates."""
        self.corners: list[dict[int | None, complex]] = [{} for _ in self.graph.links]
        self._outlines: dict[int, list[complex]] = {}
        between = {frozenset((block.guide, block.pinned)): block.link for block in blocks}
        for link, outline in zip(kept, link_outlines(folded), strict=True):
            for at, row in outline:
                other = None if row is None else between.get(frozenset((link, kept[row])), kept[row])
                self.corners[link][other] = at
                if other in self.blocks:
                    self.corners[other][link] = at
        if self.ground is not None:
            self._put_sliders_right(self.ground)

    def _put_sliders_right(self, ground: int) -> None:
        """A slider-crank is read from its crank on the left."""
        pivots = self.corners[ground].items()
        sliders = [at for other, at in pivots if self.kind(ground, other) is JointType.PRISMATIC]
        if sliders and (centre(sliders) - self.middle(ground)).real < -1e-6:
            for corners in self.corners:
                corners.update({other: -at.conjugate() for other, at in corners.items()})

    def kind(self, link: int, other: int | None) -> JointType | None:
        """The type of the joint between two links. A free end has none."""
        return None if other is None else self.graph.joints[self.graph.joint_between[link, other]].type

    def middle(self, link: int) -> complex:
        return centre(list(self.corners[link].values()))

    def inward(self, link: int, other: int) -> complex:
        """The direction from a joint into one of its links. The ground lies below, wherever there is room."""
        at = self.corners[link][other]
        if link != self.ground:
            return unit(self.middle(link) - at)
        if at.imag == 0:
            return -1j
        bars = chain.from_iterable(sides(list(self.corners[body].values())) for body in self.bodies)
        return _way_to_the_ground(at, tuple(bars))

    def end(self, link: int, other: int | None) -> complex:
        """Where a link's body ends at a joint: short of a flexure, and of a flexible guide's straight rod."""
        at, kind = self.corners[link][other], self.kind(link, other)
        if other is not None and kind is JointType.FLEXURE:
            return at + NECK * self.inward(link, other)
        if other is not None and kind is JointType.PRISMATIC and self._is_flexible_guide(link, other):
            return at + ROD * self.inward(link, other)
        return at

    def outline(self, link: int) -> list[complex]:
        if link not in self._outlines:
            self._outlines[link] = [self.end(link, other) for other in self.corners[link]]
        return self._outlines[link]

    def guide_and_slider(self, link: int, other: int) -> tuple[int, int]:
        """The two links of a prismatic joint. The best guide is the ground, and then a rigid bar."""

        def unfitness(link: int) -> tuple[int, ...]:
            plate = self.graph.degrees[link] > 2
            return link != self.ground, link in self.blocks, plate, self.graph.links[link].digit, link

        return (link, other) if unfitness(link) < unfitness(other) else (other, link)

    def travel(self, guide: int, slider: int) -> complex:
        """The direction of a guide. On a plate, it is the side that keeps clearest of the other link."""
        if guide == self.ground:
            return self.inward(guide, slider) * 1j
        if self._is_flexible_guide(guide, slider):
            return -self.inward(guide, slider)
        at = self.corners[guide][slider]
        ways = [unit(2 * at - sum(side)) for side in sides(self.outline(guide)) if at in side]
        beyond = self.middle(self.blocks[slider].pinned if slider in self.blocks else slider)
        return max(ways, key=lambda way: round(abs(way - unit(beyond - at)), 3))

    def _is_flexible_guide(self, link: int, other: int) -> bool:
        return self.graph.links[link] is LinkType.FLEXIBLE and self.guide_and_slider(link, other)[0] == link
