"""`outline`: the shape of a body, which stays out of the obstacles."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linksynth.compiled import Records, inline, inner
from linksynth.geometry.clearance import (
    bar_depth,
    box_gap,
    point_depth,
)
from linksynth.geometry.planar import scaled
from linksynth.kinematics.arrays import shift_of, turn_of
from linksynth.model.linkage import GROUND
from linksynth.parsing import quoted
from linksynth.synthesis.measures.intrusion import FAR, trespass
from linksynth.synthesis.scales import (
    working_scale,
)
from linksynth.synthesis.solvers.least_squares.adjoint import (
    NUDGE,
    push_link,
)
from linksynth.synthesis.solvers.least_squares.arrays import (
    LIMIT,
    State,
    StateReference,
)
from linksynth.synthesis.terms.term import (
    Figures,
    Finding,
    Measure,
    Residual,
    Term,
    with_simple_polygons,
)

if TYPE_CHECKING:
    from linksynth.model import Polygon
    from linksynth.synthesis.layout import Layout
    from linksynth.synthesis.trial import Trial
    from linksynth.task.model import Task


_CLEARANCE = 1e-3
"""A body keeps this share of the working scale from an obstacle, so that it is clear between samples too."""

_TOUCHING = 1e-7
"""A body that is drawn touching an obstacle may stay in touch with it, to within this share."""


@inline
def _depth(state: State, one: Records, turn: complex, shift: complex) -> float:
    """How far the outline, polygon `first`, reaches into the obstacle, polygon `second`, at this pose."""
    corners, body, obstacle = (
        state.problem.corners,
        state.problem.polygons[one.first],
        state.problem.polygons[one.second],
    )
    worst, before = -math.inf, shift + turn * corners[body.end - 1]
    for c in range(body.first, body.end):
        corner = shift + turn * corners[c]
        depth = -box_gap(obstacle, before, corner)
        if depth > max(worst, -FAR):
            depth = max(point_depth(corners, obstacle, corner), bar_depth(corners, obstacle, before, corner))
        worst, before = max(worst, depth), corner
    for c in range(obstacle.first, obstacle.end):
        as_drawn = (corners[c] - shift) * turn.conjugate()
        if box_gap(body, as_drawn, as_drawn) < 0:
            worst = max(worst, point_depth(corners, body, as_drawn))
    return worst


@inner
def _measure(reference: StateReference, first: int, end: int) -> None:
    state = reference[0]
    workspace, poses = state.workspace, state.workspace.sweep.poses
    for r in range(first, end):
        one = state.problem.residuals[r]
        if one.weight > 0:
            workspace.values[r] = -math.inf
            for k in range(max(workspace.marks[one.start], 1), workspace.marks[one.stop] + 1):
                value = (
                    _depth(state, one, turn_of(poses, one.link, k), shift_of(poses, one.link, k)) + one.limit
                )
                if value > workspace.values[r]:
                    workspace.values[r], workspace.worst[r] = value, k


@inner
def _differentiate(reference: StateReference, r: int, sample: int) -> None:
    state = reference[0]
    one, poses = state.problem.residuals[r], state.workspace.sweep.poses
    turn, shift = turn_of(poses, one.link, sample), shift_of(poses, one.link, sample)
    for force, moment in ((1 + 0j, 0.0), (1j, 0.0), (0j, 1.0)):
        spin = complex(1.0, moment * NUDGE)
        nudged = _depth(state, one, turn * spin, shift * spin + scaled(force, NUDGE)) + one.limit
        slope = (nudged - state.workspace.values[r]) / NUDGE
        push_link(state, one.link, scaled(force, slope), moment * slope)


_OVERLAP = Measure(_measure, _differentiate, sample_work=1e-7)


def _pairs(task: Task) -> Iterator[tuple[str, Polygon, int, Polygon]]:
    """Each moving body's id and outline, with each obstacle's number and polygon."""
    for link in (link for link in task.links if link.id != GROUND):
        for number, obstacle in enumerate(task.constraints.obstacles or (), 1) if link.outline else ():
            yield link.id, link.outline or (), number, obstacle


class Outline(Term):
    """A limit."""

    order = 1

    def validate(self, task: Task) -> Task:
        return with_simple_polygons(task, "outline")

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (_OVERLAP,) if any(_pairs(task)) else ()

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        for link, outline, _, obstacle in _pairs(layout.task):
            from linksynth.geometry.shapes import region

            gap = region(outline).distance(region(obstacle)) / layout.scale
            clearance = min(_CLEARANCE, gap / 2) - _TOUCHING / 2
            for start, stop in layout.spans():
                yield Residual(
                    _OVERLAP,
                    LIMIT,
                    first=layout.polygon(outline),
                    second=layout.polygon(obstacle),
                    link=layout.links[link],
                    start=start,
                    stop=stop,
                    limit=clearance,
                    margin=min(_CLEARANCE, gap / 4),
                    weight=2.0,
                )

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        links = [link.id for link in trial.linkage.links]
        for link, outline, number, obstacle in _pairs(trial.task):
            ring = np.array([complex(*corner) for corner in (*outline, outline[0])])
            if depth := trespass(
                trial.motion.carry(links.index(link), ring), obstacle, _TOUCHING * trial.scale
            ):
                far = trial.length(depth)
                fault = f"the outline of {quoted(link)} runs {far} into obstacle {number}"
                yield Finding(
                    LIMIT, depth / trial.scale, fault, f"make {far} more room beside obstacle {number}"
                )

    def obstruction(self, task: Task) -> str | None:
        for link, outline, number, obstacle in _pairs(task):
            from linksynth.geometry.shapes import region

            if region(outline).buffer(-_TOUCHING * working_scale(task)).intersects(region(obstacle)):
                return (
                    f"The outline of {quoted(link)} is drawn inside "
                    f"obstacle {number}. Move the one or the other."
                )
        return None


TERM = Outline()
