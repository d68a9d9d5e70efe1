"""How errors in the lengths move the output, to first order.

A link is dimensioned as a drawing would be: one base line, and each further point by its distances from the
base line's ends. A point on or near that line is dimensioned along and across it. A slider has its offset.
The links are those of the linkage's skeleton, so bars that form a rigid body are dimensioned as one.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from linksynth.analysis.output import Gauge
from linksynth.analysis.results import Sensitivity, Tolerances
from linksynth.compiled import Floats
from linksynth.kinematics.simulation import Simulation, point_owners, simulate
from linksynth.kinematics.skeleton import Skeleton
from linksynth.model.joints import Offset
from linksynth.model.linkage import Linkage
from linksynth.task.model import AngleUnit, input_unit

CLEAR_TRANSMISSION = math.radians(5)
_IN_LINE = 0.2
"""The sine under which two distances place a point too poorly to dimension it."""


class _Dimension(NamedTuple):
    link: int
    name: str
    length: float
    moves: dict[complex, complex]
    """How far each of the link's drawn places moves on it for a unit of error."""
    slider: int | None = None
    """The joint whose guide moves sideways instead."""


def clear_inputs(linkage: Linkage, grid: Floats) -> Floats:
    """The grid's inputs, without those at which the linkage is close to a singular position.

    Most such positions show in the transmission angle. The others, as where a crank's pin passes through the
    pivot of its slotted lever, show only in the determinant of an Assur group.
    """
    solution = simulate(linkage, grid).solution
    closure = solution.skeleton.closure
    jacobian, clearance = closure.jacobian(solution.poses), solution.sines.min(axis=1)
    for rows, columns in closure.blocks:
        sizes = np.abs(np.linalg.det(jacobian[:, rows][..., columns]))
        clearance = np.minimum(clearance, sizes / min(sizes.max(), 1.0))
    return np.compress(clearance >= min(math.sin(CLEAR_TRANSMISSION), clearance.max() / 2), grid)


def tolerances(gauge: Gauge, inputs: Floats, tolerance: float | None, unit: AngleUnit) -> Tolerances:
    """The output's largest shifts at some `clear_inputs`, with the input held at each."""
    linkage, motion = gauge.linkage, simulate(gauge.linkage, inputs)
    skeleton = motion.solution.skeleton
    closure = skeleton.closure
    dimensions = [one for link in range(len(closure.moving)) for one in _dimensions(gauge, skeleton, link)]
    tolerance = tolerance or 1e-3 * max((one.length for one in dimensions), default=0.0)
    inverse = np.linalg.inv(closure.jacobian(motion.solution.poses)).astype(float, copy=False)
    rates = np.array([_shift(gauge, motion, inverse, one) for one in dimensions]).reshape(-1, len(inverse))
    rates /= gauge.unit(unit)
    sensitivities = (
        Sensitivity(
            link=closure.linkage.links[one.link].id,
            dimension=one.name,
            length=one.length,
            rate=rate.max(),
            at=motion.inputs[rate.argmax()] / input_unit(linkage, unit),
            shift=rate.max() * tolerance,
        )
        for one, rate in zip(dimensions, rates, strict=True)
    )
    return Tolerances(
        tolerance=tolerance,
        sensitivities=tuple(sorted(sensitivities, key=lambda one: -one.rate)),
        worst_case=rates.sum(axis=0).max() * tolerance,
        root_sum_square=np.linalg.norm(rates, axis=0).max() * tolerance,
    )


def _dimensions(gauge: Gauge, skeleton: Skeleton, index: int) -> Iterator[_Dimension]:
    linkage, guides = skeleton.closure.linkage, {joint.id for joint in gauge.linkage.joints if joint.axis}
    link, places = linkage.links[index], linkage.places
    joints = sorted(linkage.joints_of(link.id), key=lambda joint: joint.id != linkage.input)
    names = [joint.point for joint in joints if joint.kind.is_pin]
    if gauge.kind == "point" and skeleton.bodies[point_owners(gauge.linkage)[gauge.index]] == index:
        names.append(gauge.part)
    named: dict[complex, str] = {}
    for name in names:
        named.setdefault(places[name], name)
    if len(named) > 1:
        yield from _triangulated(index, named)
    for joint in joints:
        if joint.axis and joint.id in guides and joint.links[0] == link.id:
            arm = places[joint.point] - next(iter(named), places[joint.point])
            offset = abs((arm / complex(*joint.axis)).imag) * math.hypot(*joint.axis)
            yield _Dimension(index, f"offset of {joint.id}", offset, {}, linkage.joints.index(joint))


def _triangulated(link: int, named: dict[complex, str]) -> Iterator[_Dimension]:
    start, end, *others = named
    base, along = f"{named[start]}-{named[end]}", (end - start) / abs(end - start)
    stretched = {end: along}
    for place in others:
        one, two = ((place - z) / abs(place - z) for z in (start, end))
        sine, local = (two / one).imag, (place - start) / along
        if abs(sine) < _IN_LINE:
            yield _Dimension(link, f"{named[place]} along {base}", abs(local.real), {place: along})
            yield _Dimension(link, f"{named[place]} across {base}", abs(local.imag), {place: 1j * along})
            continue
        # A move that changes one of the two distances is square to the other.
        from_start, from_end = -1j * two / sine, 1j * one / sine
        yield _Dimension(link, f"{named[start]}-{named[place]}", abs(place - start), {place: from_start})
        yield _Dimension(link, f"{named[end]}-{named[place]}", abs(place - end), {place: from_end})
        stretched[place] = from_end * (along / two).real
    yield _Dimension(link, base, abs(end - start), stretched)


def _shift(gauge: Gauge, motion: Simulation, inverse: Floats, dimension: _Dimension) -> Floats:
    """The size of the output's shift in each frame, for a unit of error in one dimension."""
    closure, bodies = motion.solution.skeleton.closure, motion.solution.skeleton.bodies
    linkage, turns = closure.linkage, np.exp(1j * motion.solution.poses[..., 2])
    places = linkage.places
    moves = np.array([0 if j.axis else dimension.moves.get(places[j.point], 0j) for j in linkage.joints])
    twists = turns[:, closure.seconds] / turns[:, closure.firsts]
    gaps = moves * ((closure.seconds == dimension.link) * twists - (closure.firsts == dimension.link))
    errors = np.zeros((*gaps.shape, 3))
    errors[..., Offset.ALONG], errors[..., Offset.ACROSS] = gaps.real, gaps.imag
    if dimension.slider is not None:
        errors[:, dimension.slider, Offset.ACROSS] = 1.0
    shifts = closure.spread(-np.einsum("fue,fe->fu", inverse, closure.equations(errors))) / closure.scale
    if gauge.kind == "link":
        return np.abs(shifts[:, bodies[gauge.index], 2])
    if gauge.kind == "joint":
        offsets, _ = motion.closure.offset_rates(motion.poses, shifts[:, bodies], shifts[:, bodies])
        return np.abs((motion.closure.values(offsets) * motion.closure.units)[:, gauge.index])
    owner, drawn = bodies[point_owners(gauge.linkage)[gauge.index]], places[gauge.part]
    x, y, spin = shifts[:, owner].T
    own = dimension.moves.get(drawn, 0j) if owner == dimension.link else 0j
    shift = (x + 1j * y) * closure.scale + turns[:, owner] * (1j * spin * (drawn - closure.origin) + own)
    return np.asarray(np.abs(shift), float)
