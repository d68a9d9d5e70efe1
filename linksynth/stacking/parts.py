"""What a linkage's plates must carry, and its pins."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from linksynth.compiled import Complexes
from linksynth.geometry.shapes import coordinates, covers, hull, region, vertices
from linksynth.kinematics.simulation import Simulation
from linksynth.model.linkage import Joint, Link, Linkage
from linksynth.stacking.collisions import Footprint, lines

_ROUND_END = 8
"""A quarter of a plate's round end has this many edges."""
_SHORTEST_EDGE = 0.005
"""A shorter edge, against half the width, would vanish in the 32-bit numbers of a mesh and leave it open."""


class Anchors(NamedTuple):
    """What a link's plate must cover at its full width, as the linkage is drawn."""

    points: Complexes
    """Its points, and the ends of its slots."""
    slots: Complexes
    """[slot, end]: the travel of each pin that slides on it."""

    def hull(self) -> BaseGeometry:
        """The core of the plain plate."""
        return hull(self.points)

    def alone(self) -> shapely.GeometryCollection:
        """The points and slots with nothing between them, which no bend can move."""
        return shapely.GeometryCollection([*map(shapely.Point, coordinates(self.points)), *lines(self.slots)])


def anchors_of(motion: Simulation, link: Link) -> Anchors:
    """A link's points, and the travel of what slides on it."""
    linkage, places = motion.linkage, motion.linkage.places
    guided = [joint for joint in linkage.joints if joint.kind.has_axis and joint.links[0] == link.id]
    slots = np.array([slot_of(motion, joint) for joint in guided], complex).reshape(-1, 2)
    return Anchors(np.unique([*(places[point] for point in link.points), *slots.ravel()]), slots)


def slot_of(motion: Simulation, joint: Joint) -> tuple[complex, complex]:
    """The ends of a sliding pin's travel, on the joint's first link as that is drawn."""
    ids, drawn = [link.id for link in motion.linkage.links], motion.linkage.places[joint.point]
    guide, rider = (ids.index(link) for link in joint.links)
    axis = complex(*joint.axis or (1, 0))
    axis /= abs(axis)
    path = motion.carry(rider, np.array(drawn)) - motion.shifts[:, guide]
    travel = ((path * np.exp(-1j * motion.rotations[:, guide]) - drawn) / axis).real
    return drawn + axis * travel.min(initial=0.0), drawn + axis * travel.max(initial=0.0)


def links_at_pins(linkage: Linkage) -> dict[str, list[str]]:
    """The ids of the links that meet at each point with a joint."""
    links: dict[str, dict[str, None]] = {}
    for joint in linkage.joints:
        links.setdefault(joint.point, {}).update(dict.fromkeys(joint.links))
    return {point: list(met) for point, met in links.items()}


def pin_footprints(linkage: Linkage, diameter: float, others: Mapping[str, float]) -> dict[str, Footprint]:
    """The pin at each point with a joint. One that slides moves with its joint's second link.

    `others` gives the pins of another diameter, by point.
    """
    ids, places = [link.id for link in linkage.links], linkage.places
    guides = {(joint.point, joint.links[0]) for joint in linkage.joints if joint.kind.has_axis}
    pins = {}
    for point, links in links_at_pins(linkage).items():
        carrier = next((link for link in links if (point, link) not in guides), links[-1])
        centre = shapely.Point(places[point].real, places[point].imag)
        pins[point] = Footprint(ids.index(carrier), centre, others.get(point, diameter) / 2)
    return pins


def edge_of(plate: Footprint) -> shapely.Polygon:
    """A plate's footprint as a polygon, whose corners lie on its true edge."""
    edge = plate.core.buffer(plate.radius, quad_segs=_ROUND_END)
    return shapely.remove_repeated_points(edge, _SHORTEST_EDGE * plate.radius)


def with_body(plate: Footprint, link: Link, motion: Simulation, *, webbed: bool) -> Footprint:
    """A plate joined to the outline of its link, if the link has one.

    Where the pins lie outside the outline, a neck of the plate's width leads to them. If the plate is
    `webbed`, the whole gap is filled, which is far stiffer. A point that the outline holds and that carries
    no joint needs no width around it.
    """
    if not link.outline:
        return plate
    body, linkage = shapely.make_valid(region(link.outline)), motion.linkage
    jointed, places = linkage.joint_points, linkage.places
    padded = tuple(point for point in link.points if point in jointed or not covers(body, places[point]))
    core = anchors_of(motion, link.model_copy(update={"points": padded})).hull()
    bracket = [edge_of(replace(plate, core=part)) for part in (core, shapely.shortest_line(core, body))]
    if webbed:
        roots = [shapely.shortest_line(shapely.Point(at), body) for at in bracket[0].exterior.coords]
        # A little overlap with the body leaves no crack where the two meet.
        web = hull(np.concatenate([vertices(root) for root in roots]))
        bracket.append(web.buffer(_SHORTEST_EDGE * plate.radius, join_style="mitre"))
    whole = max(shapely.get_parts(shapely.union_all([*bracket, body])), key=shapely.area)
    return Footprint(plate.link, shapely.Polygon(whole.exterior))
