"""The distance between the points `first` and `second`, against `limit`."""

import math

from linksynth.compiled import inline, inner
from linksynth.geometry.planar import norm, scaled
from linksynth.kinematics.arrays import carry
from linksynth.synthesis.solvers.least_squares.adjoint import pull, shift_point
from linksynth.synthesis.solvers.least_squares.arrays import State, StateReference
from linksynth.synthesis.terms.term import Measure

AT_MOST, AT_LEAST = 1, -1
"""The residual's `option`."""

AS_DRAWN = 1
"""With this as the `link` of a SPAN, its limit is a multiple of the distance in the drawing."""


@inner
def _measure_length(reference: StateReference, first: int, end: int) -> None:
    state = reference[0]
    points = state.design.points
    for r in range(first, end):
        one = state.problem.residuals[r]
        if one.weight > 0:
            state.workspace.values[r] = one.option * (
                norm(points[one.first] - points[one.second]) - one.limit
            )


@inner
def _differentiate_length(reference: StateReference, r: int, sample: int) -> None:
    state = reference[0]
    one = state.problem.residuals[r]
    bar = state.design.points[one.first] - state.design.points[one.second]
    outward = scaled(bar, one.option / (norm(bar) + 1e-300))
    shift_point(state, one.first, outward)
    shift_point(state, one.second, -outward)


LENGTH = Measure(_measure_length, _differentiate_length)
"""Between two points of one link, which never changes."""


@inline
def _span(state: State, first: int, second: int, sample: int) -> complex:
    poses, sites, points = state.workspace.sweep.poses, state.problem.sites, state.design.points
    return carry(poses, sites[first].link, sample, points[first]) - carry(
        poses, sites[second].link, sample, points[second]
    )


@inner
def _measure_span(reference: StateReference, first: int, end: int) -> None:
    state = reference[0]
    points, workspace = state.design.points, state.workspace
    for r in range(first, end):
        one = state.problem.residuals[r]
        if one.weight > 0:
            limit = one.limit * (
                norm(points[one.first] - points[one.second]) if one.link == AS_DRAWN else 1.0
            )
            workspace.values[r] = -math.inf
            for k in range(workspace.marks[one.start], workspace.marks[one.stop] + 1):
                value = one.option * (norm(_span(state, one.first, one.second, k)) - limit)
                if value > workspace.values[r]:
                    workspace.values[r], workspace.worst[r] = value, k


@inner
def _differentiate_span(reference: StateReference, r: int, sample: int) -> None:
    state = reference[0]
    one, sites = state.problem.residuals[r], state.problem.sites
    span = _span(state, one.first, one.second, sample)
    drawn = state.design.points[one.first] - state.design.points[one.second]
    for point, sign in ((one.first, one.option), (one.second, -one.option)):
        pull(state, sites[point].link, point, sample, scaled(span, sign / (norm(span) + 1e-300)))
        if one.link == AS_DRAWN:
            shift_point(state, point, scaled(drawn, -sign * one.limit / (norm(drawn) + 1e-300)))


SPAN = Measure(_measure_span, _differentiate_span, sample_work=5e-9)
"""Between points of two links, at its worst through the motion."""
