"""Where a sketch puts its links and joints.

For several embeddings, and several choices of the outer loop, the outer loop is pinned to a circle (or to
an arch over the ground's pivots) and every other point goes to the mean of its neighbours, which leaves
no crossing (Tutte). Each of these starts is then relaxed, and the tidiest is kept. Bars are about 1 long.
"""

import cmath
import math
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Complexes
from linksynth.errors import LimitError
from linksynth.topology.canonical import canonical
from linksynth.topology.graph import TypedGraph
from linksynth.topology.sketch.embedding import Embedding, Step, embeddings, faces
from linksynth.topology.sketch.geometry import is_convex, sides
from linksynth.topology.sketch.placing import RestLength, barycentric, levelled, on_circle, settle
from linksynth.topology.structure import is_planar, one_piece

_MAX_JOINTS = 100
_DENT_COST = 3.0
"""How untidy a plate is that is not convex."""
_GUEST_COST = 3.0
"""How untidy it is when a joint does not fit the embedding, such as a pivot away from the ground's line."""


class Corner(NamedTuple):
    """A corner of a link's outline."""

    at: complex
    neighbour: int | None
    """The link that is joined here. The free end of a link with one joint has none."""


def link_places(graph: TypedGraph) -> list[complex]:
    """For the graph view, the place of each link and shared pin. Mechanisms of one chain are drawn alike."""
    form = canonical(_drawable(graph).untyped())
    return [place for _, place in sorted(zip(form.vertices, _link_places(form.key), strict=True))]


def link_outlines(graph: TypedGraph) -> list[list[Corner]]:
    """For the linkage view, the corners of each link in order, and then those of each shared pin.

    The ground's pivots are on y = 0 if they can be.
    """
    shape, ground = _drawable(graph).untyped(), graph.ground
    form = canonical(shape if ground is None else shape.grounded_at(ground))
    outlines = {
        link: [Corner(at, None if row is None else form.vertices[row]) for at, row in corners]
        for link, corners in zip(form.vertices, _link_outlines(form.key), strict=True)
    }
    return [outlines[link] for link in range(len(outlines))]


def _drawable(graph: TypedGraph) -> TypedGraph:
    if graph.joint_count > _MAX_JOINTS:
        raise LimitError(
            f"{graph.joint_count} joints are past the limit of {_MAX_JOINTS} joints in a sketch."
        )
    return one_piece(graph)


def _tries(graph: TypedGraph) -> int:
    """How many embeddings to look for. Small chains have one, and for very large graphs one has to do."""
    if len(graph.links) <= 6 or len(graph.joints) > 30:
        return 1
    return 6 if is_planar(graph) else 10


@lru_cache(maxsize=4096)
def _link_places(key: str) -> list[complex]:
    graph = TypedGraph.from_key(key).unfolded()
    bars = [joint[:2] for joint in graph.joints]
    drawings = []
    for loops, outer in _loop_choices(graph):
        points = barycentric(len(graph.links), loops, on_circle(outer))
        drawings.append((settle(points, bars, [RestLength(*bar) for bar in bars]), points))
    _, points = min(drawings, key=_untidiness)
    return levelled(points, bars)


def _loop_choices(graph: TypedGraph) -> Iterator[tuple[list[list[int]], list[int]]]:
    """The inner loops and the outer one, as links. The largest loops make the best outer ones."""
    for embedding in embeddings(graph, _tries(graph)):
        loops = [[link for link, _ in face] for face in faces([list(ring) for ring in embedding.around])]
        for outer in sorted(loops, key=len, reverse=True)[:3]:
            yield [loop for loop in loops if loop is not outer], outer


@lru_cache(maxsize=4096)
def _link_outlines(key: str) -> list[list[Corner]]:
    graph = TypedGraph.from_key(key)
    unfolded = graph.unfolded()
    frames = (_Frame(graph, embedding) for embedding in embeddings(unfolded, _tries(unfolded)))
    starts = ((frame, outer) for frame in frames for outer in frame.outer_faces())
    _, outlines = min((frame.draw(outer) for frame, outer in starts), key=_untidiness)
    return outlines


def _untidiness(drawing: tuple[float, object]) -> float:
    return round(drawing[0], 2)


class _Frame:
    """One embedding of a linkage, with its joints as points and each link as a ring of them."""

    def __init__(self, graph: TypedGraph, embedding: Embedding) -> None:
        self.ground, self.links = graph.ground, len(graph.links)
        self.pins = dict(enumerate(graph.shared_pins, self.links))
        """The links on each shared pin, by the pin's vertex in the embedding."""
        self.around = [list(ring) for ring in embedding.around]
        self.point: dict[Step, int] = {}
        self.ends: list[tuple[int, ...]] = []
        self.guests: list[Step] = []
        """For each joint that the embedding leaves out, the link that reaches for it, and its point."""
        for pin, links in self.pins.items():
            point = self._add_point(links[0], pin, (pin,))
            self.point |= {step: point for link in links for step in ((link, pin), (pin, link))}
        for link, ring in enumerate(embedding.around):
            for other in ring:
                if link < other < self.links:
                    self._add_point(link, other, (link, other))
        for joint in embedding.left_out:
            if joint[1] in self.pins:
                self.guests.append((joint[0], self.point[joint]))
                continue
            guest, host = sorted(joint, key=lambda link: (link != self.ground, graph.degrees[link]))
            self.guests.append((guest, self._add_loose_end(host, joint, self._gap_toward(host, guest))))
        for link, degree in enumerate(graph.degrees):
            if degree == 1 and link != self.ground:
                self._add_loose_end(link, (link,), 0)
        self.faces = faces(self.around)

    def _add_point(self, link: int, other: int, ends: tuple[int, ...]) -> int:
        self.point[link, other] = self.point[other, link] = len(self.ends)
        self.ends.append(ends)
        return len(self.ends) - 1

    def _add_loose_end(self, link: int, ends: tuple[int, ...], gap: int) -> int:
        self.around[link].insert(gap, len(self.around))
        self.around.append([link])
        return self._add_point(link, len(self.around) - 1, ends)

    def _gap_toward(self, host: int, guest: int) -> int:
        """The place among the host's joints whose face borders on one of the guest's, best across a bar."""
        every = faces(self.around)
        borders = {link for face in every if guest in dict(face) for link, _ in face} - {host}

        def obstacle(gap: int) -> int:
            face = next(face for face in every if (host, self.around[host][gap]) in face)
            return min((len(self.around[link]) for link, _ in face if link in borders), default=_MAX_JOINTS)

        return min(range(len(self.around[host])), key=obstacle)

    def _ring(self, link: int) -> list[int]:
        return [self.point[link, other] for other in self.around[link]]

    def outer_faces(self) -> list[list[Step]]:
        """The best faces to turn outward: the largest, among those that touch the ground."""
        touching = [face for face in self.faces if self.ground is None or self.ground in dict(face)]
        return sorted(touching, key=len, reverse=True)[:3]

    def draw(self, outer: list[Step]) -> tuple[float, list[list[Corner]]]:
        """The drawing that has this face outside, and how untidy it is."""
        pinned, base = self._boundary(outer)
        rings = [self._ring(link) for link in range(self.links)]
        moving = [ring for link, ring in enumerate(rings) if link != self.ground]
        loops = [[self.point[step] for step in face] for face in self.faces if face is not outer]
        points = barycentric(len(self.ends), loops + moving, pinned)
        for link, point in self.guests:
            rings[link][:] = _by_angle(points, [*rings[link], point])
        bars = [side for ring in moving for side in sides(ring)]
        springs = [*_link_springs(moving), *(RestLength(*pair, 1.3, 1.6, 0.5) for pair in pairwise(base))]
        untidiness = settle(points, bars, springs, base) + _GUEST_COST * len(self.guests)
        untidiness += _DENT_COST * sum(not is_convex(points[ring].tolist()) for ring in moving)
        places = points.tolist() if base else levelled(points, bars)
        outlines = [
            [Corner(places[point], self._across(link, point)) for point in ring]
            for link, ring in enumerate(rings)
        ]
        for pin, links in self.pins.items():
            outlines.append([Corner(places[self.point[link, pin]], link) for link in links])
        return untidiness, outlines

    def _across(self, link: int, point: int) -> int | None:
        return next((other for other in self.ends[point] if other != link), None)

    def _boundary(self, outer: list[Step]) -> tuple[dict[int, complex], list[int]]:
        """The places of the points that are pinned at the start, and the ground's pivots from the left."""
        if self.ground is None:
            return on_circle([self.point[step] for step in outer]), []
        start = [link for link, _ in outer].index(self.ground)
        arch = [self.point[step] for step in outer[start:] + outer[:start]]
        ring = self._ring(self.ground)
        base = ring[ring.index(arch[0]) :] + ring[: ring.index(arch[0])]
        arch = [point for point in dict.fromkeys(arch) if point not in base]
        if len(base) == 1:
            circle = on_circle(base + arch)
            return {point: (circle[base[0]] - at) * 1j for point, at in circle.items()}, base
        radius = math.sqrt(len(self.ends)) / 2
        turns = np.linspace(math.pi, 0, len(arch) + 2)[1:-1]
        places = [*(radius * np.exp(1j * turns)), *np.linspace(-radius, radius, len(base))]
        return dict(zip(arch + base, places, strict=True)), base


def _link_springs(rings: list[list[int]]) -> Iterator[RestLength]:
    """Plates keep near a regular polygon, and two bars on one pin keep a visible angle between them."""
    for ring in rings:
        unit = math.sin(math.pi / len(ring))
        for (place, first), (other, second) in combinations(enumerate(ring), 2):
            length = math.sin(math.pi * (other - place) / len(ring)) / unit
            yield RestLength(first, second, length, length, 1.0 if len(ring) < 4 else 0.7)
    for first_bar, second_bar in combinations((set(ring) for ring in rings if len(ring) == 2), 2):
        if len(far_ends := sorted(first_bar ^ second_bar)) == 2:
            yield RestLength(far_ends[0], far_ends[1], 0.0, 1.7, 1.0)


def _by_angle(points: Complexes, ring: list[int]) -> list[int]:
    centre = points[ring].mean()
    return sorted(ring, key=lambda point: cmath.phase(points[point] - centre))
