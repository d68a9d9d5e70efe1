"""`plates`: the linkage can be assembled from flat plates in layers, and every candidate has its stack."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import TYPE_CHECKING

from linksynth.errors import ImpossibleError, LimitError
from linksynth.model.lengths import metres_per
from linksynth.model.linkage import GROUND
from linksynth.parsing import within
from linksynth.synthesis.measures.layers import COLLISION, JOINED, PIN, PLATE
from linksynth.synthesis.options import Favour
from linksynth.synthesis.solvers.least_squares.arrays import (
    LATER,
    LIMIT,
)
from linksynth.synthesis.terms.term import (
    Figures,
    Finding,
    Measure,
    Residual,
    Term,
)

if TYPE_CHECKING:
    from linksynth.synthesis.layout import Layout
    from linksynth.synthesis.results import Candidate
    from linksynth.synthesis.trial import Trial
    from linksynth.task.model import Task


_MARGIN = 1.04
"""Plates are steered this many times as far apart as they must be, so that they are clear between samples."""

_PER_LAYER = 0.05
"""In the ranking, one more layer is as bad as this share of more size."""


class Assembles(Term):
    """A limit. `measures.layers` chooses the layers and measures the collisions, and `stack` checks them."""

    order, is_slow = 2, True

    def validate(self, task: Task) -> Task:
        if task.constraints.plates is not None:
            from linksynth.stacking.checks import check_plates

            with within("constraints", "plates"):
                check_plates(task.constraints.plates)
            if task.constraints.plates.density is not None:
                metres_per(task.length_unit, "plates with a density")
        return task

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (COLLISION,) if task.constraints.plates else ()

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        if (plates := layout.task.constraints.plates) is None:
            return
        moving = [link for link in layout.links if link != GROUND]
        most, gap = min(plates.max_layers or len(moving), len(moving)), plates.gap or 0.0
        # The layers are parameters, one for each link in order, followed by what the kernel needs to choose
        # them.
        numbers = [1 + k % most for k in range(len(layout.links))] + [most, bool(plates.front_frame)]
        first_layer, *_ = (layout.add_parameter(number, free=False) for number in numbers)
        near = Residual(COLLISION, LIMIT, LATER, second=first_layer, stop=layout.spans()[-1][1])
        on_pin: dict[str, set[str]] = {}
        for joint in layout.linkage.joints:
            on_pin.setdefault(joint.point, set()).update(joint.links)
        past_pin = _MARGIN * (plates.width / 2 + plates.pin_diameter / 2 + gap) / layout.scale
        for (pin, held), link in itertools.product(on_pin.items(), moving):
            if link not in held:
                yield near._replace(
                    option=PIN, first=layout.points[pin], link=layout.links[link], limit=past_pin
                )
        past_plate = _MARGIN * (plates.width + gap) / layout.scale
        for one, two in itertools.combinations(moving, 2):
            option = JOINED if any({one, two} <= held for held in on_pin.values()) else PLATE
            yield near._replace(
                option=option, first=layout.links[one], link=layout.links[two], limit=past_plate
            )

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        task, limits = trial.task, trial.task.constraints
        if limits.plates is None:
            return
        from linksynth.stacking.masses import plate_masses
        from linksynth.stacking.stack import stack

        own = [link.id for link in task.links]
        try:
            found = stack(
                trial.motion,
                limits.plates,
                bend=figures.thorough,
                allowed_space=limits.allowed_space,
                obstacles=limits.obstacles or (),
                exempt=own,
            )
        except (ImpossibleError, LimitError) as error:
            fault, _, fix = str(error).rstrip(".").rpartition(". ")
            remedy = fix.removeprefix("You can ")
            yield Finding(
                LIMIT,
                0.05 * limits.plates.width / trial.scale,
                fault[0].lower() + fault[1:],
                remedy[0].lower() + remedy[1:],
            )
            return
        figures.candidate["stack"] = found
        if limits.plates.density is not None:
            weighed = {mass.link for mass in task.loading.masses} if task.loading else set()
            masses = plate_masses(found, limits.plates, metres_per(task.length_unit))
            figures.plate_masses = tuple(mass for mass in masses if mass.link not in weighed)

    def demerit(self, task: Task, candidate: Candidate, favour: Favour) -> float:
        return _PER_LAYER * candidate.stack.layers if candidate.stack and favour is Favour.BALANCE else 0.0


TERM = Assembles()
