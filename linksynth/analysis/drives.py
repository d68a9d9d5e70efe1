"""Several inputs in the user's units: their values and rates, and the values that follow a given path."""

from collections.abc import Sequence

import numpy as np

from linksynth.analysis.results import Drive, PathInputs
from linksynth.compiled import Floats
from linksynth.kinematics.closure import scaling_of
from linksynth.kinematics.inverse import inputs_along
from linksynth.kinematics.rates import InputRates
from linksynth.kinematics.simulation import Simulation, simulate
from linksynth.model import Pair
from linksynth.model.checks import check_known
from linksynth.model.linkage import Linkage
from linksynth.parsing import quoted, refuse
from linksynth.task.model import AngleUnit

_ON_PATH = 1e-5
"""A point is at its place if it is within this share of the drawing's radius."""


def drive(linkage: Linkage, inputs: Sequence[float], others: Sequence[Drive], unit: AngleUnit) -> Simulation:
    """Simulate a linkage whose inputs are given in the user's units."""
    for k, other in enumerate(others):
        if len(other.values) != len(inputs):
            problem = f"joint {quoted(other.joint)} has {len(other.values)} values for {len(inputs)} inputs."
            raise refuse(("others", k, "values"), f"{problem} Give one for each.")
    values = {one.joint: np.multiply(one.values, _unit_of(linkage, one.joint, unit)) for one in others}
    return simulate(linkage, np.multiply(inputs, _unit_of(linkage, linkage.input, unit)), others=values)


def input_rates(motion: Simulation, pace: float, others: Sequence[Drive], unit: AngleUnit) -> InputRates:
    """The rates of all the inputs, when the first moves steadily at `pace` radians or lengths a second."""
    speeds, accelerations = np.zeros((2, len(motion.inputs), 1 + len(others)))
    speeds[:, 0] = pace
    for k, other in enumerate(others, 1):
        one = _unit_of(motion.linkage, other.joint, unit)
        if other.speed is None:
            slopes, bends = _slopes(np.multiply(other.values[: len(speeds)], one), motion.inputs)
            speeds[:, k], accelerations[:, k] = slopes * pace, bends * pace**2
        else:
            speeds[:, k] = other.speed * one
    return InputRates(speeds, accelerations)


def _slopes(values: Floats, inputs: Floats) -> tuple[Floats, Floats]:
    """The first and second derivatives of values by the inputs, from parabolas through neighbouring frames.

    They are NaN where only the values change. A single frame is compared with the drawing.
    """
    if len(inputs) == 1:
        first, second = _slopes(np.append(0.0, values), np.append(0.0, inputs))
        return first[1:], second[1:]
    first, second = np.full((2, len(inputs)), np.nan)
    senses = np.sign(np.diff(inputs))
    for steps in np.split(np.arange(len(senses)), np.flatnonzero(np.diff(senses)) + 1) if len(senses) else ():
        run = slice(steps[0], steps[-1] + 2)
        if senses[steps[0]]:
            first[run] = np.gradient(values[run], inputs[run], edge_order=2 if len(steps) > 1 else 1)
            chords = np.diff(values[run]) / np.diff(inputs[run])
            bends = 2 * np.diff(chords) / (inputs[run][2:] - inputs[run][:-2])
            second[run] = np.pad(bends, 1, "edge") if len(bends) else 0.0
        elif np.ptp(values[run]) == 0:
            first[run], second[run] = np.nan_to_num(first[run]), np.nan_to_num(second[run])
    return first, second


def inputs_for_path(
    linkage: Linkage,
    point: str,
    path: Sequence[Pair],
    others: Sequence[str],
    rotations: Sequence[float] | None,
    unit: AngleUnit,
) -> PathInputs:
    """The values of the input and the `others` that take a point along a path, proven by driving them."""
    check_known(("point",), "point", point, linkage.places)
    if rotations is not None and len(rotations) != len(path):
        raise refuse(("rotations",), f"there are {len(rotations)} for {len(path)} places. Give one for each.")
    places = np.array([complex(*place) for place in path], complex)
    turns = None if rotations is None else np.multiply(rotations, unit.radians)
    found = inputs_along(linkage, others, point, places, turns)
    traced = simulate(linkage, found[0], others=dict(zip(others, found[1:], strict=True))).path(point)
    count = int(
        np.cumprod(np.abs(traced - places[: len(traced)]) < _ON_PATH * scaling_of(linkage).scale).sum()
    )
    stop = None
    if count < found.shape[1]:
        stop = f"On the way to place {count + 1}, links come into line and the inputs lose hold of the point."
    elif count < len(path):
        stop = f"Place {count + 1}, or the straight way to it, is out of the point's reach."
    inputs, *rest = (
        tuple((values[:count] / _unit_of(linkage, joint, unit) + 0.0).tolist())
        for joint, values in zip((linkage.input, *others), found, strict=True)
    )
    drives = (Drive(joint=joint, values=values) for joint, values in zip(others, rest, strict=True))
    return PathInputs(inputs=inputs, others=tuple(drives), stop=stop)


def _unit_of(linkage: Linkage, joint: str, unit: AngleUnit) -> float:
    """One of the user's units of a joint's value, in radians or length."""
    return unit.radians if next(one for one in linkage.joints if one.id == joint).kind.angular else 1.0
