"""How far a pin or a bar of `link` gets into the polygon `option`, or out of it. `limit` is a clearance.

Each kind has its final check here too, which looks at the simulator's frames with Shapely.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linksynth.compiled import Complexes, Records, inline, inner
from linksynth.geometry.clearance import bar_depth, box_gap, point_depth
from linksynth.geometry.planar import scaled
from linksynth.kinematics.arrays import carry
from linksynth.model.linkage import GROUND
from linksynth.synthesis.solvers.least_squares.adjoint import NUDGE, pull
from linksynth.synthesis.solvers.least_squares.arrays import LIMIT, OBJECTIVE, State, StateReference
from linksynth.synthesis.terms.term import Measure, Residual

if TYPE_CHECKING:
    from linksynth.model import Polygon
    from linksynth.synthesis.layout import Layout
    from linksynth.task.model import Task

FAR = 0.06
"""Further from an obstacle than this, the distance to its box is as good as the true one."""

_FINE = math.radians(6)
"""With samples this close, a pin moves almost straight between two, and may not cut a corner on the way."""


_ROOM, _ROOMINESS = 0.015, 0.7
"""The least room to wish for, in working scales, and the weight of having none against the objective of size.
"""

_PLATE_MARGIN = 1.03
"""A plate is steered as if it were this many times as wide, so that it is clear between the samples too."""


def outside(polygon: int) -> int:
    """The `option` of a residual that keeps its part out of this polygon. The number itself keeps it in."""
    return -1 - polygon


@inline
def _depth(state: State, one: Records, a: complex, b: complex, crossing: bool) -> float:
    """How far `a` is on the wrong side of the edge or, with `crossing`, the line from it to `b` reaches
    there.
    """
    corners = state.problem.corners
    polygon = state.problem.polygons[max(one.option, -1 - one.option)]
    if one.option < 0 and box_gap(polygon, a, b) > FAR + one.limit:
        return -box_gap(polygon, a, a if one.first == one.second else b)
    inward = 1.0 if one.option < 0 else -1.0
    depth = inward * point_depth(corners, polygon, a)
    between = bar_depth(corners, polygon, a, b) if crossing and not (polygon.convex and inward < 0) else depth
    # A pin's place at the sample before counts at that sample, and only its way between the two counts here.
    if between <= depth or (
        one.first == one.second and between < inward * point_depth(corners, polygon, b) + 1e-12
    ):
        return depth
    return between


@inline
def _ends(state: State, one: Records, sample: int) -> tuple[complex, complex, bool]:
    """A bar's two ends at a sample. For a pin, its place there and at the sample before."""
    poses, points = state.workspace.sweep.poses, state.design.points
    a = carry(poses, one.link, sample, points[one.first])
    if one.first != one.second:
        return a, carry(poses, one.link, sample, points[one.second]), True
    if sample > 0 and state.problem.step < _FINE:
        return a, carry(poses, one.link, sample - 1, points[one.first]), True
    return a, a, False


@inner
def _measure(reference: StateReference, first: int, end: int) -> None:
    state = reference[0]
    workspace = state.workspace
    for r in range(first, end):
        one = state.problem.residuals[r]
        if one.weight > 0:
            workspace.values[r] = -math.inf
            for k in range(workspace.marks[one.start], workspace.marks[one.stop] + 1):
                a, b, crossing = _ends(state, one, k)
                value = _depth(state, one, a, b, crossing) + one.limit
                if value > workspace.values[r]:
                    workspace.values[r], workspace.worst[r] = value, k


@inner
def _differentiate(reference: StateReference, r: int, sample: int) -> None:
    state = reference[0]
    one = state.problem.residuals[r]
    a, b, crossing = _ends(state, one, sample)
    depth, is_bar = state.workspace.values[r] - one.limit, one.first != one.second
    for number in range(4 if is_bar else 2):
        way, at_first = 1j if number % 2 else 1 + 0j, number < 2
        nudge_a, nudge_b = scaled(way, NUDGE * at_first), scaled(way, NUDGE * (at_first != is_bar))
        slope = (_depth(state, one, a + nudge_a, b + nudge_b, crossing) - depth) / NUDGE
        pull(state, one.link, one.first if at_first else one.second, sample, scaled(way, slope))


INTRUSION = Measure(_measure, _differentiate, sample_work=2e-8)
"""For a pin, `first` and `second` are the same point."""


def wished_room(task: Task, scale: float) -> float:
    """About half the width of a real link, in working scales. The shortest link tells how stout they are."""
    return min(max((task.constraints.min_link_length or 0) / scale / 4, _ROOM), FAR - _ROOM)


def watch(
    layout: Layout, link: str, one: str, two: str, option: int, clearance: float = 0.0
) -> Iterator[Residual]:
    """The limits that keep a link's bar, or its pin if the two points are the same, on one side of a polygon.

    Spare freedom buys a little more room than the limit asks for, since a real pin or bar has a width.
    """
    first, second, least = layout.points[one], layout.points[two], clearance / layout.scale
    room = wished_room(layout.task, layout.scale)
    for start, stop in layout.spans(link=link):
        near = Residual(INTRUSION, LIMIT, first=first, second=second, link=layout.links[link], option=option)
        near = near._replace(start=start, stop=stop)
        yield near._replace(limit=least)
        if least < room:
            yield near._replace(role=OBJECTIVE, limit=room, weight=_ROOMINESS / room, margin=0.0, reach=room)


def plated_links(layout: Layout) -> set[str]:
    """The links whose plates must fit the room: those that the synthesis adds, if the task has plates."""
    own = {GROUND, *(link.id for link in layout.task.links)}
    return set(layout.links) - own if layout.task.constraints.plates else set()


def watch_plates(layout: Layout, option: int, *, corners_suffice: bool = False) -> Iterator[Residual]:
    """The limits that keep the plates of new links on one side of a polygon.

    A plate is inside a convex polygon if its points are, and then the corners suffice.
    """
    if (plates := layout.task.constraints.plates) is None:
        return
    lines: dict[tuple[str, str], str] = {}
    for link in (link for link in layout.linkage.links if link.id in plated_links(layout)):
        for k, one in enumerate(link.points):
            # Only a bar's first end counts when the whole bar is on the wrong side, so each point leads one.
            others = (one,) if corners_suffice else link.points[k + 1 :] or link.points[:1]
            lines |= {(one, two): link.id for two in others}
    for (one, two), carrier in lines.items():
        yield from watch(layout, carrier, one, two, option, _PLATE_MARGIN * plates.width / 2)


def trespass(lines: Complexes, polygon: Polygon, slack: float, *, keep_in: bool = False) -> float:
    """How far some polylines, given as [line, corner], reach into a polygon; or with `keep_in`, out of it.

    It is 0 if they reach no further than `slack`. A negative slack is a distance to keep.
    """
    import shapely

    from linksynth.geometry.shapes import coordinates, region

    corners = coordinates(lines if lines.shape[1] > 1 else lines.repeat(2, axis=1))
    shape = region(polygon)
    lenient = shape.buffer(slack if keep_in else -slack)
    shapely.prepare(lenient)  # It must not be cached: threads that share a prepared shape crash GEOS.
    if keep_in:
        wrong = corners[~shapely.covers(lenient, shapely.linestrings(corners))]
    else:
        low, high = np.reshape(shape.bounds, (2, 2)) + np.array([[-1], [1]]) * abs(slack)
        near = corners[((corners.max(axis=1) > low) & (corners.min(axis=1) < high)).all(axis=1)]
        wrong = near[shapely.intersects(lenient, shapely.linestrings(near))]
    if not len(wrong):
        return 0.0
    along = np.linspace(wrong[:, :-1], wrong[:, 1:], 9).reshape(-1, 2)
    along = along[shapely.contains_xy(shape, *along.T) != keep_in]
    return float(shapely.distance(shape.exterior, shapely.points(along)).max(initial=2 * abs(slack)))
