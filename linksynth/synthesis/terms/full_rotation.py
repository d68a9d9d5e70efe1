"""`fullRotation`: the input makes whole turns.

The solver drives every design through one, so this only checks.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linksynth.kinematics.regular import turns_regularly
from linksynth.kinematics.simulation import Simulation
from linksynth.kinematics.travel import input_range
from linksynth.model.types import JointType
from linksynth.parsing import quoted, refuse
from linksynth.synthesis.solvers.least_squares.arrays import (
    LIMIT,
)
from linksynth.synthesis.terms.term import (
    Figures,
    Finding,
    Term,
)

if TYPE_CHECKING:
    from linksynth.synthesis.trial import Trial
    from linksynth.task.model import Task


_HOME = math.radians(6)
"""After a whole turn, each link must be this near to where it began."""


def _comes_home(motion: Simulation) -> bool:
    """A larger Assur group can end a turn in another of its assemblies. Gears may need several turns."""
    if motion.linkage.couplings:
        return input_range(motion.linkage).full_rotation
    turned = motion.rotations[np.abs(np.abs(motion.inputs) - math.tau).argmin()]
    return bool(np.abs(np.exp(1j * turned) - 1).max() < _HOME)


class FullRotation(Term):
    """Every candidate says whether it turns fully, whether or not the task asks for that."""

    order = 1

    def validate(self, task: Task) -> Task:
        driver = next((joint for joint in task.joints if joint.id == task.input), None)
        if task.constraints.full_rotation and driver and driver.type is not JointType.REVOLUTE:
            problem = f"the input {quoted(driver.id)} is {driver.type} and cannot make whole turns."
            raise refuse(
                ("constraints", "fullRotation"), f"{problem} Remove this, or drive a revolute joint."
            )
        return task

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        if trial.turns_fully is None:
            figures.candidate["full_rotation"] = turns_regularly(trial.linkage)
            return
        turns = figures.candidate["full_rotation"] = trial.turns_fully and _comes_home(trial.motion)
        if not turns:
            yield Finding(LIMIT, 1.0, "its input cannot make a whole turn", "drop fullRotation")


TERM = FullRotation()
