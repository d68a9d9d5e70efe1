"""What the task gives stays as it is.

A template keeps to that by itself, so this checks users' own linkages.
"""

from __future__ import annotations

import cmath
from collections.abc import Iterator
from typing import TYPE_CHECKING

from linksynth.model.linkage import GROUND
from linksynth.parsing import quoted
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


class GivenParts(Term):
    """A limit."""

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        task, linkage, places = trial.task, trial.linkage, trial.linkage.places
        traced = {motion.point for motion in task.motions}
        for point, at in task.places.items():
            if point not in traced and (off := abs(places[point] - at)) > 1e-9 * trial.scale:
                fault = f"point {quoted(point)} is {trial.length(off)} from where the task has it"
                yield Finding(LIMIT, off / trial.scale, fault, "move it in the task")
        for pivot in task.pivots:
            if not any(joint.point == pivot for joint in linkage.joints_of(GROUND)):
                yield Finding(LIMIT, 1.0, f"pivot {quoted(pivot)} carries no joint", "take it off the ground")
        if task.input not in (None, linkage.input):
            fault = f"joint {quoted(linkage.input)} drives it, and not {quoted(task.input)}"
            yield Finding(LIMIT, 1.0, fault, "leave 'input' out")
        joints = {joint.id: joint for joint in linkage.joints}
        for given in task.joints:
            kept = joints[given.id]
            turned = (
                given.axis
                and kept.axis
                and abs(cmath.phase(complex(*kept.axis) / complex(*given.axis))) > 1e-9
            )
            if turned or (kept.type, kept.point, set(kept.links)) != (
                given.type,
                given.point,
                set(given.links),
            ):
                yield Finding(
                    LIMIT, 1.0, f"joint {quoted(given.id)} is not as the task has it", "change it in the task"
                )


TERM = GivenParts()
