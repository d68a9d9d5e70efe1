"""A simulation and its rates as plain values, in the user's units."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from linksynth.analysis.drives import drive, input_rates
from linksynth.analysis.results import Drive, Frame, InputRange, Run
from linksynth.compiled import Complexes, Floats
from linksynth.kinematics.rates import rates
from linksynth.kinematics.travel import input_range
from linksynth.model import Pair
from linksynth.model.linkage import Linkage, Point
from linksynth.parsing import refuse
from linksynth.task.model import AngleUnit, input_unit


def describe_range(linkage: Linkage, unit: AngleUnit) -> InputRange:
    """The input's range in the user's units."""
    travel, one = input_range(linkage), input_unit(linkage, unit)
    return InputRange(
        low=travel.low / one,
        high=travel.high / one,
        full_rotation=travel.full_rotation,
        dead_points=tuple(value / one for value in travel.dead_points),
        change_points=tuple(value / one for value in travel.change_points),
    )


def even_steps(linkage: Linkage, steps: int, unit: AngleUnit, within: Pair | None = None) -> list[float]:
    """The inputs that divide a range, or else the input's whole range, into equal steps."""
    if steps < 1:
        raise refuse(("steps",), f"ask for at least 1, not {steps}.")
    span = describe_range(linkage, unit)
    return [float(value) for value in np.linspace(*(within or (span.low, span.high)), steps + 1)]


def run(
    linkage: Linkage,
    inputs: Sequence[float],
    unit: AngleUnit,
    speed: float | None = None,
    others: Sequence[Drive] = (),
) -> Run:
    """Drive a linkage through the inputs at a steady speed, by default a radian or a length a second."""
    one = input_unit(linkage, unit)
    pace = 1.0 if speed is None else speed * one
    motion = drive(linkage, inputs, others, unit)
    rate = rates(motion, input_rates(motion, pace, others, unit))
    per_joint = np.where(motion.closure.angular, unit.radians, 1.0)
    columns = {
        "velocities": _rows(_pairs(rate.velocities)),
        "accelerations": _rows(_pairs(rate.accelerations)),
        "rotations": _rows(motion.rotations / unit.radians),
        "angular_velocities": _rows(rate.angular_velocities / unit.radians),
        "angular_accelerations": _rows(rate.angular_accelerations / unit.radians),
        "joint_values": _rows(rate.joint_values / per_joint),
        "joint_velocities": _rows(rate.joint_velocities / per_joint),
        "joint_accelerations": _rows(rate.joint_accelerations / per_joint),
        "transmission_angle": (motion.transmission / unit.radians).tolist(),
    }
    frames = tuple(
        Frame(
            input=inputs[k],
            points=tuple(Point(id=point.id, at=at) for point, at in zip(linkage.points, places, strict=True)),
            **{name: column[k] for name, column in columns.items()},
        )
        for k, places in enumerate(_rows(_pairs(motion.points)))
    )
    return Run(
        frames=frames,
        paths=tuple(_pairs(path).ravel().tolist() for path in motion.points.T),
        locks_at=None if motion.locks_at is None else motion.locks_at / one,
        change_points=tuple(value / one for value in motion.change_points),
        speed=pace / one,
    )


def _pairs(places: Complexes) -> Floats:
    return np.stack([places.real, places.imag], axis=-1)


def _rows(values: Floats) -> list[Any]:
    """One list for each frame, or None where the values are unbounded."""
    finite = np.isfinite(values.sum(axis=tuple(range(1, values.ndim))))
    return [row if bounded else None for row, bounded in zip((values + 0.0).tolist(), finite, strict=True)]
