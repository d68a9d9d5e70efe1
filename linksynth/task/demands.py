"""What a motion asks for, as arrays: its targets, tolerances and corridor. All are in the task's units."""

import math

import numpy as np

from linksynth.compiled import Complexes, Floats
from linksynth.task.model import Motion, Task

_EXACT = 1e-6
"""The default tolerance, as a share of the task's size or of a radian."""


def targets(task: Task, motion: Motion) -> Complexes:
    """Per position: the place, or the angle or travel as a real number. NaN where the position is free."""
    entries = motion.rotations or motion.values or task.targets(motion)
    return np.array([math.nan if entry is None else entry for entry in entries], complex)


def tolerances(task: Task, motion: Motion) -> Floats:
    """Per position, with the default filled in."""
    usual = motion.tolerance or _EXACT * (
        1 / task.angle_unit.radians if task.is_angular(motion) else task.size
    )
    return np.array([own or usual for own in motion.tolerances or [None] * len(motion.entries)])


def states_tolerance(task: Task) -> bool:
    """Whether the task allows some miss. If not, it asks for an exact motion."""
    return any(motion.tolerance or any(motion.tolerances or ()) for motion in task.motions)


def corridor(task: Task, motion: Motion) -> Floats:
    """Per stretch: how far the part may stray. NaN where it is free."""
    given, widths = motion.corridor or (), np.full(task.stretch_count, math.nan)
    if len(given) == 1:
        given *= task.position_count - 1
    widths[: len(given)] = [math.nan if width is None else width for width in given]
    return widths


def stray(value: Complexes, start: Complexes | complex, end: Complexes | complex) -> Floats:
    """The distance from the straight line between two targets. For angles, that is the range between them.

    >>> stray(np.array([1 + 2j, 7 + 0j]), 0j, 4 + 0j).tolist()
    [2.0, 3.0]
    """
    chord = end - start
    share = ((value - start) * np.conj(chord)).real / (np.abs(chord) ** 2 + 1e-300)
    return np.asarray(np.abs(value - start - share.clip(0, 1) * chord), float)


def with_nulls(values: Floats) -> tuple[float | None, ...]:
    """The values as a model holds them, with None where there is no number."""
    return tuple(value if math.isfinite(value) else None for value in values.tolist())
