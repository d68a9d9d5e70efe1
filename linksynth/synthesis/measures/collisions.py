"""How near a pin or a plate comes to another link's plate through the motion.

A plate counts as the bars between its points, and the triangles between those. Its width is in the
residual's `limit`.
"""

import math
from typing import NamedTuple

from linksynth.compiled import Records, inline, inner
from linksynth.geometry.clearance import nearest_share, offset_from, segments_cross, square_distance
from linksynth.geometry.planar import cross, dot, left_of, norm, scaled
from linksynth.kinematics.arrays import carry, shift_of, turn_of
from linksynth.synthesis.solvers.least_squares.adjoint import pull
from linksynth.synthesis.solvers.least_squares.arrays import State, StateReference

PIN, PLATE, JOINED = range(3)
"""The residual's `option`: its `first` is a pin's point, another link, or a link that shares a pin with
`link`.
"""


class Approach(NamedTuple):
    """Where a point comes nearest to a plate, or gets deepest into it."""

    depth: float
    """Below zero, the distance."""
    sample: int
    point: int
    carrier: int
    """The link that carries the point."""
    plate: int
    one: int
    two: int
    """The points at the ends of the plate's nearest bar."""
    share: float
    """How far along that bar it is."""
    inward: complex
    """The direction in which the point gets deeper, as the plate is drawn."""


@inline
def _is_surrounded(state: State, plate: int, at: complex) -> bool:
    """Whether a place is within the hull of a plate's points: no line through it has them all on one side."""
    members, points, count = state.problem.members, state.design.points, 0
    while members[plate, count] >= 0:
        count += 1
    for i in range(count):
        left, arm = False, points[members[plate, i]] - at
        for k in range(count):
            left |= k != i and cross(arm, points[members[plate, k]] - at) > 0
        if not left:
            return False
    return count > 2


@inline
def _circle_around(state: State, plate: int) -> tuple[complex, float]:
    members, points = state.problem.members, state.design.points
    centre, count, radius = 0j, 0, 0.0
    while members[plate, count] >= 0:
        centre, count = centre + points[members[plate, count]], count + 1
    centre = scaled(centre, 1 / count)
    for i in range(count):
        radius = max(radius, norm(points[members[plate, i]] - centre))
    return centre, radius


@inner
def _approach(reference: StateReference, point: int, carrier: int, plate: int) -> Approach:
    """Follow a point through the motion, as seen from a plate."""
    state = reference[0]
    members, points, workspace = state.problem.members, state.design.points, state.workspace
    poses, before = workspace.sweep.poses, points[point]
    worst, sample, one, two, place, step = -math.inf, 0, 0, 0, 0j, 0j
    # Skip a sample if the point is further from a circle around the plate than it has been from the plate.
    centre, radius = _circle_around(state, plate)
    beyond = math.inf
    for k in range(workspace.marks[len(workspace.marks) - 1] + 1):
        at = (carry(poses, carrier, k, points[point]) - shift_of(poses, plate, k)) * turn_of(
            poses, plate, k
        ).conjugate()
        if norm(at - centre) - norm(at - before) > radius + beyond:
            before = at
            continue
        nearest, near_one, near_two, i = math.inf, 0, 0, 0
        while members[plate, i] >= 0:
            j = i + (members[plate, 1] >= 0)
            while members[plate, j] >= 0:
                p, q = members[plate, i], members[plate, j]
                square = square_distance(at, points[p], points[q])
                if square < nearest:
                    nearest, near_one, near_two = square, p, q
                if segments_cross(before, at, points[p], points[q]):
                    # It went through the bar between two samples. Its way out is over the nearer end.
                    past_p, past_q = (
                        abs(cross(at - before, points[p] - at)),
                        abs(cross(at - before, points[q] - at)),
                    )
                    square = min(past_p, past_q) ** 2 / dot(at - before, at - before)
                    if square > worst:
                        end = p if past_p < past_q else q
                        worst, sample, one, two, place, step = square, k, end, end, at, at - before
                j += 1
            i += 1
        if members[plate, min(2, members.shape[1] - 1)] < 0 or not _is_surrounded(state, plate, at):
            nearest = -nearest
        if nearest > worst:
            worst, sample, one, two, place, step = nearest, k, near_one, near_two, at, 0j
        before, beyond = at, math.sqrt(max(-worst, 0.0))
    offset = offset_from(place, points[one], points[two])
    if step != 0:
        offset = scaled(left_of(step), dot(offset, left_of(step)))
    inward = scaled(offset, math.copysign(1.0, worst) / (norm(offset) + 1e-300))
    share = nearest_share(place, points[one], points[two])
    depth = math.copysign(math.sqrt(abs(worst)), worst)
    return Approach(depth, sample, point, carrier, plate, one, two, share, inward)


@inline
def _cross_as_drawn(state: State, one: int, two: int) -> bool:
    """Whether two links lie across each other, which none of their points need be near for."""
    members, points = state.problem.members, state.design.points
    for i in range(members.shape[1] - 1):
        for k in range(members.shape[1] - 1):
            if members[one, i + 1] >= 0 and members[two, k + 1] >= 0:
                a, b = points[members[one, i]], points[members[one, i + 1]]
                if segments_cross(a, b, points[members[two, k]], points[members[two, k + 1]]):
                    return True
    return False


@inline
def collision(reference: StateReference, residual: Records) -> Approach:
    """The worst approach of a residual's pin or plate to the plate of its link."""
    state = reference[0]
    if residual.option == PIN:
        return _approach(reference, residual.first, state.problem.sites[residual.first].link, residual.link)
    members, worst = state.problem.members, Approach(-math.inf, 0, 0, 0, 0, 0, 0, 0.0, 0j)
    for carrier, plate in ((residual.first, residual.link), (residual.link, residual.first)):
        for i in range(members.shape[1]):
            if members[carrier, i] >= 0:
                found = _approach(reference, members[carrier, i], carrier, plate)
                worst = found if found.depth > worst.depth else worst
    if worst.depth < 0 and _cross_as_drawn(state, residual.first, residual.link):
        depth, sample, point, carrier, plate, one, two, share, inward = worst
        return Approach(-depth, sample, point, carrier, plate, one, two, share, -inward)
    return worst


@inner
def differentiate(reference: StateReference, r: int, sample: int) -> None:
    """The point gets deeper as it moves inward, and as the nearest bar moves the other way."""
    state = reference[0]
    found = collision(reference, state.problem.residuals[r])
    inward = found.inward * turn_of(state.workspace.sweep.poses, found.plate, sample)
    for link, point, share in (
        (found.carrier, found.point, 1.0),
        (found.plate, found.one, found.share - 1),
        (found.plate, found.two, -found.share),
    ):
        pull(state, link, point, sample, scaled(inward, share))
