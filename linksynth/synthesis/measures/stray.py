"""How far the part of motion `first` strays in the stretch from `start` to `stop`, against `limit`.

A part that weaves about its line has several peaks, and a step must lower them all at once. So a residual may
watch only one side of the line (`option`), and only piece `second` of the `link` equal pieces of its stretch.
"""

import math

from linksynth.compiled import Records, inline, inner
from linksynth.geometry.clearance import offset_from
from linksynth.geometry.planar import cross, dot, norm, scaled
from linksynth.synthesis.solvers.least_squares.adjoint import pull_output
from linksynth.synthesis.solvers.least_squares.arrays import TURN, State, StateReference
from linksynth.synthesis.terms.term import Measure

EITHER_SIDE, SIDES = 0, (1, -1)


@inline
def _offset(state: State, one: Records, sample: int) -> tuple[complex, float]:
    """The vector from the line to the part, and 1 if it is on the side that is watched, or else -1."""
    targets = state.problem.targets
    start, end = targets[one.first, one.start], targets[one.first, one.stop % targets.shape[1]]
    offset = offset_from(state.workspace.outputs[one.first, sample], start, end)
    left = (
        offset.real if state.problem.outputs[one.first].kind >= TURN else cross(end - start + 1e-150, offset)
    )
    return offset, -1.0 if left * one.option < 0 else 1.0


@inner
def _measure(reference: StateReference, first: int, end: int) -> None:
    state = reference[0]
    workspace = state.workspace
    for r in range(first, end):
        one = state.problem.residuals[r]
        if one.weight > 0:
            start, worst = workspace.marks[one.start], -math.inf
            steps = workspace.marks[one.stop] - start
            for k in range(
                start + steps * one.second // one.link, start + steps * (one.second + 1) // one.link + 1
            ):
                offset, side = _offset(state, one, k)
                if side * dot(offset, offset) > worst:
                    worst, workspace.worst[r] = side * dot(offset, offset), k
            workspace.values[r] = math.copysign(math.sqrt(abs(worst)), worst) - one.limit


@inner
def _differentiate(reference: StateReference, r: int, sample: int) -> None:
    state = reference[0]
    one = state.problem.residuals[r]
    offset, side = _offset(state, one, sample)
    if norm(offset) > 1e-14:
        pull_output(state, one.first, sample, scaled(offset, side / norm(offset)))


STRAY = Measure(_measure, _differentiate, sample_work=4e-9)
