"""Driving a design through its motion, at as few input values as will show all that happens."""

import math

from linksynth.compiled import Floats, Records, inline, inner
from linksynth.kinematics.arrays import LARGER, Shape
from linksynth.kinematics.sweep import solve_group, start_as_drawn
from linksynth.synthesis.solvers.least_squares.arrays import Problem, Workspace

_REFINEMENTS = 3


@inner
def lay_samples(problem: Problem, workspace: Workspace, inputs: Floats) -> int:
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
    """Put a sample before the one in `slot`, if there is workspace. Returns the new count."""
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
    hidden = (
        bend > 0 and between and lowest < min(0.995 * seen * seen, 1.2 * least * least + 0.2 * seen * seen)
    )
    return samples[k] + offset if hidden else math.nan


@inner
def _sample_dips(problem: Problem, workspace: Workspace, count: int) -> int:
    """Add a sample wherever the transmission angle may be near its limit between two. Returns the new count.

    Without this, a descent learns to hide dead points between the samples.
    """
    samples, sines, k = workspace.sweep.inputs, workspace.sweep.sines, count - 2
    while k > 0:
        for index in range(len(sines)):
            sine = sines[index, k]
            if (
                sine > 0.9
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


@inline
def drive_through(
    problem: Problem, shape: Shape, workspace: Workspace, inputs: Floats, outcome: Records
) -> float:
    """Simulate the whole motion. Returns the number of positions if it can be made.

    If not, it returns where the linkage locks: 1.5 is halfway from position 1 to position 2, counted from 0.
    """
    plan = problem.plan
    count = reached = lay_samples(problem, workspace, inputs)
    for refinement in range(_REFINEMENTS + 1):
        reached, lost = count, False
        for index in range(len(plan.groups)):
            start_as_drawn(plan, shape, workspace.sweep, index)
            before, reached = reached, solve_group(plan, shape, workspace.sweep, index, reached)
            if reached < before:
                lost = plan.groups[index].kind == LARGER and reached > 0
        outcome.samples += reached
        if refinement == _REFINEMENTS or (reached < count and not lost):
            break
        before = count
        count = _shorten_steps(workspace, count, reached) if lost else _sample_dips(problem, workspace, count)
        if count == before:
            break
    if reached == count:
        return float(len(inputs))
    k = 0
    while workspace.marks[k + 1] < reached:
        k += 1
    locks: float = k + (reached - workspace.marks[k]) / (workspace.marks[k + 1] - workspace.marks[k] + 1)
    return locks
