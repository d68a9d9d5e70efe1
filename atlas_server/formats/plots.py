"""Plots of a design through its whole motion: its errors, its effort and the forces in its pins."""

import itertools
import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from atlas_server.formats.design import Design
from atlas_server.formats.loads import design_forces
from atlas_server.formats.writers.stroke import stroke
from linksynth.drawing.plots import Band, Curve, Dot, Plot
from linksynth.statics.results import Forces
from linksynth.synthesis.deviation import deviation
from linksynth.synthesis.results import Miss
from linksynth.task.demands import tolerances
from linksynth.task.model import AngleUnit, Task

_MOST_CURVES = 4
"""The plot of joint forces has this many curves, for the joints that carry most."""
_NOISE = 1e-5
"""An error plot is at least this share of the task's size, or of a radian, high."""


def error_plots(design: Design) -> Iterator[Plot]:
    """For each motion of the task but the input's own: how far it strays, and its miss at each position."""
    task, candidate = design.task, design.candidate
    linkage = design.linkage
    parts = {part.id for kind in (linkage.points, linkage.links, linkage.joints) for part in kind}
    if task is None or candidate is None or not parts.issuperset(motion.part for motion in task.motions):
        return
    found = deviation(task, design.linkage, design.inputs)
    for motion, part, miss in zip(task.motions, found.parts, candidate.misses, strict=False):
        if motion.joint != design.linkage.input or len(task.motions) == 1:
            yield Plot(
                f"Error of {part.part}{unit_note(design, part.angular)}",
                _axis(design),
                [Curve("", found.inputs, part.strays)],
                bands=list(_bands(found.inputs, part.corridor)),
                dots=list(_dots(design.inputs, miss, tolerances(task, motion))),
                positions=design.inputs,
                noise=_NOISE * (1 / task.angle_unit.radians if part.angular else task.size),
            )


def _bands(inputs: Sequence[float], widths: Sequence[float | None]) -> Iterator[Band]:
    """One band for each run of steps that have the same corridor."""
    steps = zip(itertools.pairwise(inputs), widths[1:], strict=True)
    for width, run in itertools.groupby(steps, lambda step: step[1]):
        if width is not None:
            ends = [value for pair, _ in run for value in pair]
            yield Band(min(ends), max(ends), width)


def _dots(inputs: Sequence[float], miss: Miss, allowed: Iterable[float]) -> Iterator[Dot]:
    for at, value, scatter, most in itertools.zip_longest(inputs, miss.values, miss.scatters or (), allowed):
        if value is not None:
            yield Dot(at, value, scatter or 0.0, most)


def load_plots(design: Design) -> Iterator[Plot]:
    """The effort, and the forces in the joints that carry most, each with the task's limit on it."""
    found = design_forces(design, stroke(design))
    if found is None or not found.inputs:
        return
    limits, axis = design.subject.constraints, _axis(design)
    signs = {math.copysign(1, effort) for effort in found.effort if effort}
    most = [sign * limits.max_effort for sign in sorted(signs)] if limits.max_effort else []
    effort = Curve("", found.inputs, found.effort)
    yield Plot(f"Effort ({found.effort_unit})", axis, [effort], limits=most, positions=design.inputs)
    curves = _force_curves(design, found)[:_MOST_CURVES]
    most = [limits.max_joint_force] if limits.max_joint_force else []
    yield Plot("Joint force (N)", axis, curves, limits=most, positions=design.inputs)


def _force_curves(design: Design, found: Forces) -> list[Curve]:
    """The size of each joint's force, largest first. Joints that carry the same force share a curve.

    A joint goes by the name of its point, as in the drawing, unless it shares the point with another.
    """
    points = {joint.id: joint.point for joint in design.linkage.joints}
    curves: list[Curve] = []
    for reaction in sorted(found.reactions, key=lambda reaction: -(reaction.peak or 0)):
        point = points[reaction.joint]
        name = point if [*points.values()].count(point) == 1 else reaction.joint
        sizes = np.array([force and math.hypot(*force) for force in reaction.forces], float)
        if curves and np.allclose(sizes, np.asarray(curves[-1].y), rtol=1e-3, equal_nan=True):
            name = f"{curves.pop().name}, {name}"
        curves.append(Curve(name, found.inputs, sizes))
    return curves


def unit_note(owner: Design | Task, angular: bool) -> str:
    """The unit of angle or length in brackets, to follow a heading."""
    unit = ("°" if owner.angle_unit is AngleUnit.DEGREES else "rad") if angular else owner.length_unit
    return f" ({unit})" if unit else ""


def _axis(design: Design) -> str:
    driver = design.linkage.driver
    return f"Input: {driver.id}{unit_note(design, driver.kind.angular)}"
