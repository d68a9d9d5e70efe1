"""The plates of one linkage: what plain ones would hit, and how to bend those of a layer clear."""

import itertools
from collections.abc import Collection, Mapping, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from linksynth.geometry.shapes import region
from linksynth.kinematics.simulation import Simulation
from linksynth.model import Polygon
from linksynth.model.linkage import GROUND, Link
from linksynth.model.plates import Plates
from linksynth.stacking.bending import route
from linksynth.stacking.collisions import Collisions, Footprint
from linksynth.stacking.orders import Conflict, Wiring, mask_of, members
from linksynth.stacking.parts import anchors_of, edge_of, links_at_pins, pin_footprints

_LEAST_SPAN = 4
"""In judging how far a plate may bend, it counts as at least this many widths long."""
_BESIDE_BODY = 0.05
"""A body may rest on an obstacle, so its bracket is checked from this share of half a width away."""


class Shaper:
    """Shapes the plates. Links and pins go by their place in `links` and `points`."""

    def __init__(
        self,
        motion: Simulation,
        plates: Plates,
        allowed_space: Polygon | None,
        obstacles: Sequence[Polygon],
        exempt: Collection[str],
        diameters: Mapping[str, float],
    ) -> None:
        linkage = motion.linkage
        index = {link.id: k for k, link in enumerate(linkage.links)}
        moving = (link for link in linkage.links if link.id != GROUND)
        # The driven link and its pin come first, so that among equal stacks they lie next to the frame.
        self.links = sorted(moving, key=lambda link: link.id not in linkage.driver.links)
        met = links_at_pins(linkage)
        self.points = sorted(met, key=lambda point: point != linkage.driver.point)
        self.wiring = Wiring(
            link_count=len(self.links),
            pin_links=[
                mask_of(k for k, link in enumerate(self.links) if link.id in met[point])
                for point in self.points
            ],
            pivots=mask_of(pin for pin, point in enumerate(self.points) if GROUND in met[point]),
            front_frame=bool(plates.front_frame),
        )
        self._radius, self._gap = plates.width / 2, plates.gap or 0.0
        self._collisions = Collisions(motion)
        pins = pin_footprints(linkage, plates.pin_diameter, diameters)
        self._pins = [pins[point] for point in self.points]
        self._anchors = [anchors_of(motion, link) for link in self.links]
        self.plain = [
            Footprint(index[link.id], anchors.hull(), self._radius)
            for link, anchors in zip(self.links, self._anchors, strict=True)
        ]
        self._space = shapely.Polygon(allowed_space) if allowed_space else None
        walls = [*map(shapely.Polygon, obstacles), *([self._space.exterior] if self._space else [])]
        self._walls = [Footprint(index[GROUND], wall) for wall in walls]
        self._obstacles = self._walls[: len(obstacles)]
        self._confined = [link.id not in exempt for link in self.links]
        self._free: dict[tuple[int, Footprint, float], BaseGeometry] = {}
        self._routes: dict[tuple[int, frozenset[Footprint], float], Footprint | None] = {}

    @property
    def bends_tried(self) -> int:
        return len(self._routes)

    def in_room(self, link: int) -> bool:
        """Whether a link's plain plate stays in the allowed space and out of the obstacles, if it must."""
        return self._starts_inside(link) and not self._hit(self.plain[link], self._walls_of(link))

    def reaches_a_wall(self, shape: Footprint, link: Link) -> bool:
        """Whether the bracket that a plate adds to its link's outline meets an obstacle."""
        if not link.outline:
            return False
        bracket = shape.core.difference(region(link.outline).buffer(_BESIDE_BODY * self._radius))
        pieces = (Footprint(shape.link, piece) for piece in shapely.get_parts(bracket) if piece.area)
        return any(self._hit(piece, self._obstacles) for piece in pieces)

    def conflicts(self, shapes: Sequence[Footprint]) -> list[Conflict]:
        """Every pin that each of these plates hits, and every two of them that collide."""
        crossings = self.crossings(shapes)
        rivals = self._evident_rivals(crossings)
        for a, b in itertools.combinations(range(len(shapes)), 2):
            if mask_of((a, b)) not in rivals and self._hit(shapes[a], [shapes[b]]):
                rivals.add(mask_of((a, b)))
        return [*crossings, *map(Conflict, sorted(rivals))]

    def lasting(self, conflicts: Sequence[Conflict]) -> list[Conflict]:
        """Those of the plain plates' conflicts that no bend removes, because they are at the anchors."""
        bare = [
            Footprint(p.link, a.alone(), p.radius) for p, a in zip(self.plain, self._anchors, strict=True)
        ]

        def lasts(conflict: Conflict) -> bool:
            a, *others = members(conflict.links)
            if conflict.pins:
                return bool(self._hit(bare[a], [self._pins[pin] for pin in members(conflict.pins)]))
            return all(
                self._hit(bare[one], [self.plain[two]]) for one, two in itertools.permutations([a, *others])
            )

        evident = self._evident_rivals([])
        return [one for one in conflicts if (not one.pins and one.links in evident) or lasts(one)]

    def shape_layer(self, links: int, pins: int, reach: float) -> dict[int, Footprint] | Conflict:
        """Plates for the links of a layer that these pins fill, or else the conflict that prevents them.

        A plate may stand out from the plain one by `reach` times its length.
        """
        shapes, avoided = {}, {}
        for link in members(links):
            shape, met = self._clear_of(link, self._foreign(link, pins), reach)
            avoided[link] = mask_of(pin for pin in members(pins) if self._pins[pin] in met)
            if shape is None:
                return Conflict(1 << link, avoided[link])
            shapes[link] = shape
        for pair in itertools.combinations(shapes, 2):
            if not self._hit(shapes[pair[0]], [shapes[pair[1]]]):
                continue
            for link in pair:
                mates = [shape for other, shape in shapes.items() if other != link]
                if bent := self._clear_of(link, [*self._foreign(link, pins), *mates], reach)[0]:
                    shapes[link] = bent
                    break
            else:
                return Conflict(mask_of(pair), avoided[pair[0]] | avoided[pair[1]])
        return shapes

    def crossings(self, shapes: Sequence[Footprint]) -> list[Conflict]:
        """Every pin of other links that each of these plates hits."""
        return [
            Conflict(1 << link, 1 << pin)
            for link, shape in enumerate(shapes)
            for pin, own in enumerate(self.wiring.pin_links)
            if not own >> link & 1 and self._hit(shape, [self._pins[pin]])
        ]

    def _evident_rivals(self, crossings: Sequence[Conflict]) -> set[int]:
        """The pairs of links that share a pin, or where one hits a pin of the other."""
        own = self.wiring.pin_links
        sharing = {mask_of(pair) for links in own for pair in itertools.combinations(members(links), 2)}
        return sharing | {
            c.links | 1 << link for c in crossings for link in members(own[c.pins.bit_length() - 1])
        }

    def _foreign(self, link: int, pins: int) -> list[Footprint]:
        return [self._pins[pin] for pin in members(pins) if not self.wiring.pin_links[pin] >> link & 1]

    def _walls_of(self, link: int) -> list[Footprint]:
        return self._walls if self._confined[link] else []

    def _starts_inside(self, link: int) -> bool:
        if not (self._space and self._confined[link]):
            return True
        start = self._collisions.paths(
            self._anchors[link].points, self.plain[link].link, self._walls[0].link
        )[:, 0]
        return bool(shapely.contains_xy(self._space, start.real, start.imag).all())

    def _gap_to(self, other: Footprint) -> float:
        return 0.0 if other in self._walls else self._gap

    def _hit(self, shape: Footprint, others: Sequence[Footprint]) -> list[Footprint]:
        return [other for other in others if self._collisions.collide(shape, other, self._gap_to(other))]

    def _clear_of(
        self, link: int, others: Sequence[Footprint], reach: float
    ) -> tuple[Footprint | None, list[Footprint]]:
        """A plate that clears the walls and these footprints, if there is one, and those in its way."""
        others, met = [*self._walls_of(link), *others], list[Footprint]()
        shape = self.plain[link] if self._starts_inside(link) else None
        while shape and (hit := self._hit(shape, others)):
            if any(other in met for other in hit):
                return None, met
            for other in hit:
                if not self._bent(link, [other], reach):
                    return None, [other]
            met += hit
            shape = self._bent(link, met, reach)
        return shape, met

    def _bent(self, link: int, around: Sequence[Footprint], reach: float) -> Footprint | None:
        key = (link, frozenset(around), reach)
        if key not in self._routes:
            free = shapely.intersection_all([self._free_of(link, other, reach) for other in around])
            core = route(self._anchors[link], free)
            shape = None if core is None else Footprint(self.plain[link].link, core, self._radius)
            # An outline has no holes, so a plate that closes on itself would cover what it went around.
            self._routes[key] = shape if shape and not edge_of(shape).interiors else None
        return self._routes[key]

    def _free_of(self, link: int, other: Footprint, reach: float) -> BaseGeometry:
        """Where the core of a link's plate may lie, as far as one other footprint is concerned."""
        if (link, other, reach) not in self._free:
            plain, points = self.plain[link], self._anchors[link].points
            span = max(np.abs(points[:, None] - points).max(), _LEAST_SPAN * 2 * self._radius)
            near = plain.core.buffer(reach * span, quad_segs=4)
            swept = self._collisions.swept(other, plain.link, self._radius + self._gap_to(other), near)
            self._free[link, other, reach] = near.difference(swept)
        return self._free[link, other, reach]
