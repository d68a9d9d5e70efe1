"""The error through the whole motion, for plots."""

import math
from collections.abc import Sequence

import numpy as np

from linksynth.errors import ImpossibleError
from linksynth.model import Model
from linksynth.model.linkage import Linkage
from linksynth.task.demands import corridor, with_nulls
from linksynth.task.model import Task, input_unit

_POINTS = 180
"""About how many inputs a plot gets, besides those of the positions."""


class PartDeviation(Model):
    """How far one part strays, with one entry for each input."""

    part: str
    """The id of the point, link or joint that the motion names."""
    angular: bool
    """Whether the values are angles and not lengths."""
    strays: tuple[float | None, ...]
    """The distance from the straight line between the stretch's two targets; null where one is free."""
    corridor: tuple[float | None, ...]
    """How far it may stray there; null where the task sets no corridor."""


class Deviation(Model):
    """How far a linkage strays from a task, all through its motion. Values are in the task's units."""

    inputs: tuple[float, ...]
    """Values of the input, in order. Those of the positions are among them."""
    stretches: tuple[int, ...]
    """The stretch that each lies in. Stretch 1 leads from the first position to the second."""
    parts: tuple[PartDeviation, ...]
    """One for each motion of the task, in its order."""


def deviation(task: Task, linkage: Linkage, inputs: Sequence[float]) -> Deviation:
    """The deviation of a linkage that has the task's parts, given its input at each position."""
    from linksynth.synthesis.trial import run_trial  # The API needs the values above before any simulation.

    trial = run_trial(task, linkage, inputs)
    if trial is None:
        raise ImpossibleError(
            "inputs: the linkage locks before it reaches them all. Take them from `verify`."
        )
    count = len(trial.motion.inputs)
    frames = np.union1d(np.arange(0, count, math.ceil(count / _POINTS)), trial.marks)
    stretches = trial.stretches[frames]
    parts = (
        PartDeviation(
            part=course.motion.part,
            angular=course.angular,
            strays=with_nulls(course.deviations[frames]),
            corridor=with_nulls(corridor(task, course.motion)[stretches - 1]),
        )
        for course in trial.courses
    )
    values = trial.motion.inputs[frames] / input_unit(linkage, task.angle_unit)
    return Deviation(inputs=tuple(values.tolist()), stretches=tuple(stretches.tolist()), parts=tuple(parts))
