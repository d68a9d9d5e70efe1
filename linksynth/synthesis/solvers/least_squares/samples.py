"""Driving a design through its motion, at as few input values as will show all that happens."""

import math

from linksynth.compiled import Floats, Records, inline, inner
from linksynth.dispatch import call_for_float
from linksynth.geometry.planar import norm, scaled
from linksynth.kinematics.arrays import LARGER, Shape
from linksynth.kinematics.sweep import solve_group, start_as_drawn
from linksynth.synthesis.solvers.least_squares.arrays import (
    Dimensions,
    SizingProblem,
    StateReference,
    Workspace,
)

_REFINEMENTS = 3
"""How many times the motion is simulated again with added samples."""

_FAR_FROM_DEAD = 0.9
"""No dead point hides beside a sample whose transmission angle has a larger sine than this."""


@inner
def lay_samples(problem: SizingProblem, workspace: Workspace, inputs: Floats) -> int:
    """Sample the positions and the multiples of `step` between them. Returns how many samples there are.

    The samples in between stay where they are when free inputs move, which keeps the excesses smooth.
    """
    samples, positions = workspace.sweep.inputs, len(inputs)
    samples[0], count = 0.0, 1
    last = inputs[positions - 1]
    end = math.copysign(max(math.tau, abs(last)), last) if problem.whole_turn else last
    for k in range(1, positions + 1):
        start, stop = inputs[k - 1], inputs[k] if k < positions else end
        way = 1.0 if stop > start else -1.0
        tick = math.floor(way * start / problem.step + 1e-6) + 1
        while (tick + 1e-6) * problem.step < way * stop and count < len(samples) - positions - 1 + k:
            samples[count] = way * tick * problem.step
            count, tick = count + 1, tick + 1
        if stop != start:
            samples[count] = stop
            count += 1
        workspace.marks[k] = count - 1
    return count


@inline
def _insert(workspace: Workspace, count: int, slot: int, value: float) -> int:
    """Put a sample before the one in `slot`, if there is room. Returns the new count."""
    samples = workspace.sweep.inputs
    if count == len(samples):
        return count
    for later in range(count, slot, -1):
        samples[later] = samples[later - 1]
    for position in range(len(workspace.marks)):
        workspace.marks[position] += workspace.marks[position] >= slot
    samples[slot] = value
    return count + 1


@inner
def _shorten_steps(workspace: Workspace, count: int, lost: int) -> int:
    """Split the steps to and from a sample at which Newton's method lost its way. Returns the new count."""
    samples = workspace.sweep.inputs
    if lost + 1 < count:
        count = _insert(workspace, count, lost + 1, 0.5 * (samples[lost] + samples[lost + 1]))
    start, end = samples[lost - 1], samples[lost]
    for quarter in range(3, 0, -1):
        count = _insert(workspace, count, lost, start + 0.25 * quarter * (end - start))
    return count


@inline
def _dip(samples: Floats, sines: Floats, index: int, k: int, least: float) -> float:
    """The input near sample k at which a group's sine seems to dip toward `least` unseen, or else NaN.

    The square of the sine is smooth even through a dead point, so a parabola finds its least value.
    """
    back, ahead = samples[k - 1] - samples[k], samples[k + 1] - samples[k]
    square = sines[index, k] * sines[index, k]
    slope_back = (sines[index, k - 1] * sines[index, k - 1] - square) / back
    slope_ahead = (sines[index, k + 1] * sines[index, k + 1] - square) / ahead
    bend = (slope_ahead - slope_back) / (ahead - back)
    offset = 0.5 * (ahead - slope_ahead / bend)
    lowest = square - bend * offset * offset
    seen = min(sines[index, k], min(sines[index, k - 1], sines[index, k + 1]))
    between = back * ahead < 0 and (offset - back) * (offset - ahead) < 0
    # The dip matters if it is clearly below what was seen, and near the limit or mostly out of sight.
    matters = lowest < min(0.995 * seen * seen, 1.2 * least * least + 0.2 * seen * seen)
    return samples[k] + offset if bend > 0 and between and matters else math.nan


@inner
def _sample_dips(problem: SizingProblem, workspace: Workspace, count: int) -> int:
    """Add a sample wherever the transmission angle may be near its limit between two. Returns the new count.

    Without this, a descent learns to hide dead points between the samples.
    """
    samples, sines, k = workspace.sweep.inputs, workspace.sweep.sines, count - 2
    while k > 0:
        for index in range(len(sines)):
            sine = sines[index, k]
            if (
                sine > _FAR_FROM_DEAD
                or (k > 1 and sine > sines[index, k - 1])
                or (k < count - 2 and sine > sines[index, k + 1])
            ):
                continue
            dip = _dip(samples, sines, index, k, problem.least_sine)
            if not math.isnan(dip):
                slot = k + ((dip - samples[k]) * (samples[k + 1] - samples[k]) > 0)
                count, k = _insert(workspace, count, slot, dip), k - 1
                break
        k -= 1
    return count


@inner
def solve_one_group(reference: StateReference, index: int, count: int) -> float:
    """Pose an Assur group at the first `count` samples, on its drawn branch. Returns how many it reaches."""
    problem, design, workspace = reference[0]
    shape = Shape(design.points, design.axes)
    start_as_drawn(problem.plan, shape, workspace.sweep, index)
    return float(solve_group(problem.plan, shape, workspace.sweep, index, count))


@inline
def align(problem: SizingProblem, design: Dimensions) -> None:
    """Set what follows from the pins: the points of sliders, and the axes of cylinders."""
    for p in range(len(design.points)):
        if problem.sites[p].leader >= 0:
            design.points[p] = design.points[problem.sites[p].leader]
    for j in range(len(design.axes)):
        if problem.axes[j].head >= 0:
            span = design.points[problem.axes[j].head] - design.points[problem.axes[j].tail]
            design.axes[j] = scaled(span, 1 / norm(span))


@inline
def drive_through(reference: StateReference, outcome: Records) -> float:
    """Simulate the whole motion. Returns the number of positions if it can be made.

    If not, it returns where the linkage locks: 1.5 is halfway from position 1 to position 2, counted from 0.
    """
    problem, design, workspace = reference[0]
    align(problem, design)
    count = reached = lay_samples(problem, workspace, design.inputs)
    for refinement in range(_REFINEMENTS + 1):
        reached, lost = count, False
        for index in range(len(problem.plan.groups)):
            before, reached = reached, int(call_for_float(problem.solve_group, reference, index, reached))
            if reached < before:
                lost = problem.plan.groups[index].kind == LARGER and reached > 0
        outcome.samples += reached
        if refinement == _REFINEMENTS or (reached < count and not lost):
            break
        before = count
        count = _shorten_steps(workspace, count, reached) if lost else _sample_dips(problem, workspace, count)
        if count == before:
            break
    if reached == count:
        return float(len(design.inputs))
    k, marks = 0, workspace.marks
    while marks[k + 1] < reached:
        k += 1
    locks: float = k + (reached - marks[k]) / (marks[k + 1] - marks[k] + 1)
    return locks


@inner
def copy_design(source: Dimensions, target: Dimensions) -> None:
    """Copy one design's numbers into another's arrays."""
    for p in range(len(source.points)):
        target.points[p] = source.points[p]
    for j in range(len(source.axes)):
        target.axes[j] = source.axes[j]
    for k in range(len(source.inputs)):
        target.inputs[k] = source.inputs[k]
    for k in range(len(source.parameters)):
        target.parameters[k] = source.parameters[k]
