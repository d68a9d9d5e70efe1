"""The frame plates: where their mounting holes go, and their edge."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from atlas_server.formats.design import Design
from atlas_server.formats.parts.pieces import QUARTER, Hole, HoleFit
from atlas_server.formats.parts.sizes import Making
from linksynth.geometry.shapes import coordinates, hull, region, vertices
from linksynth.kinematics.simulation import Simulation
from linksynth.model.linkage import GROUND
from linksynth.model.plates import Stack
from linksynth.stacking.parts import anchors_of

_SPREAD = 2.0
"""Mounting holes stand at least this many plate widths from each other and from the pivots."""
_POSES = 90
"""The area that the plates sweep is built from this many poses, and widened by what lies between."""


def frame_of(
    design: Design, motion: Simulation, order: Stack, making: Making, *, two: bool
) -> tuple[shapely.Polygon, list[Hole]]:
    """The edge of the frame plates, and their mounting holes.

    The holes lie as near as they can to the corners around the pivots. With `two` frames, standoffs go
    through them, so they keep clear of everything that moves. If they can, they lie where the task says that
    the frame is, and in the allowed space.
    """
    ground = next(link for link in motion.linkage.links if link.id == GROUND)
    width, held = making.plates.width, anchors_of(motion, ground)
    taken: list[BaseGeometry] = [held.alone().buffer(_SPREAD * width)]
    if two:
        taken.append(_swept(motion, order, width / 2 + (making.plates.gap or 0.0)))
    obstacles = [region(one) for one in (design.task and design.task.constraints.obstacles) or ()]
    blocked = shapely.union_all([*taken, *(one.buffer(width) for one in obstacles)])
    free = blocked.envelope.buffer(4 * _SPREAD * width).difference(blocked)
    around = held.hull().oriented_envelope.buffer(_SPREAD * width, cap_style="square", join_style="mitre")
    space = design.task and design.task.constraints.allowed_space
    wishes = [shapely.make_valid(region(ground.attach))] if ground.attach else []
    wishes += [region(space).buffer(-width)] if space else []
    mounts: list[complex] = []
    for corner in vertices(around.oriented_envelope):
        spot = vertices(shapely.shortest_line(_preferred(free, wishes), hull([corner])))[0]
        mounts.append(complex(spot))
        free = free.difference(hull([spot]).buffer(_SPREAD * width))
    edge = hull([*held.points, *mounts]).buffer(width, quad_segs=QUARTER)
    if ground.outline:
        whole = edge.union(shapely.make_valid(region(ground.outline)))
        edge = shapely.Polygon(whole.exterior) if isinstance(whole, shapely.Polygon) else edge
    return edge, [Hole(f"M{k}", HoleFit.SCREW, at, making.mount) for k, at in enumerate(mounts, 1)]


def _preferred(free: BaseGeometry, wishes: Sequence[BaseGeometry]) -> BaseGeometry:
    """The free places that lie in these regions, as far as any do."""
    for wish in wishes:
        inside = shapely.intersection(free, wish)
        free = free if inside.is_empty else inside
    return free


def _swept(motion: Simulation, order: Stack, margin: float) -> BaseGeometry:
    """An area that holds everything within `margin` of a moving plate, through the whole motion."""
    ids, areas = [link.id for link in motion.linkage.links], []
    for part in order.parts:
        paths = motion.carry(ids.index(part.link), vertices(region(part.outline)))
        moved = np.append(0.0, np.abs(np.diff(paths, axis=0)).max(axis=1).cumsum())
        poses = np.unique(np.searchsorted(moved, np.linspace(0, moved[-1], _POSES)))
        between = np.diff(moved[poses]).max(initial=0.0) / 2
        area = shapely.union_all(shapely.polygons(coordinates(paths[poses])))
        areas.append(area.simplify(margin / 20).buffer(1.1 * (margin + between), quad_segs=4))
    return shapely.union_all(areas)
