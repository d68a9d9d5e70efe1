"""`maxLinkLength`, and small links: the size that spare freedom is spent on and that ranks candidates."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterator
from typing import TYPE_CHECKING

from linksynth.model.linkage import GROUND, Linkage
from linksynth.parsing import quoted
from linksynth.synthesis.measures.distance import AT_MOST, LENGTH
from linksynth.synthesis.options import Favour
from linksynth.synthesis.scales import (
    bars,
    working_centre,
    working_scale,
)
from linksynth.synthesis.solvers.least_squares.arrays import (
    LIMIT,
    OBJECTIVE,
    PREFERENCE,
)
from linksynth.synthesis.terms.term import (
    ROUNDING,
    Figures,
    Finding,
    Measure,
    Residual,
    Term,
    require_positive,
)

if TYPE_CHECKING:
    from linksynth.synthesis.layout import Layout
    from linksynth.synthesis.results import Candidate
    from linksynth.synthesis.trial import Trial
    from linksynth.task.model import Task


_DEFAULT = 10.0
"""The longest link where the task sets no limit, in units of the working scale."""

_OVERSIZE = 4.0
"""A link of more than this many times the task's size earns a warning."""

_SMALLNESS = {Favour.TRANSMISSION: 0.1, Favour.EFFORT: 0.3}
"""The weight of the objective of size, where it is not 1."""

_RANKING = {Favour.TRANSMISSION: 1e-6, Favour.EFFORT: 0.1}
"""The weight of size in the ranking, where it is not 1."""


def _longest(task: Task, scale: float) -> float:
    """By default a link may also reach an allowed space that lies far from the task."""
    reach = [abs(complex(*corner) - working_centre(task)) for corner in task.constraints.allowed_space or ()]
    return task.constraints.max_link_length or max(_DEFAULT * scale, 2 * min(reach, default=0.0))


def _oversize(task: Task, scale: float) -> float:
    """The length that earns a warning. A limit or an allowed space has settled how large it may be."""
    low, high = task.box
    settled = task.constraints.max_link_length or task.constraints.allowed_space
    return math.inf if settled else _OVERSIZE * max(abs(high - low), scale)


class MaxLinkLength(Term):
    """A limit on the distance between two pins of one link, or from a pin to a tracer."""

    def validate(self, task: Task) -> Task:
        require_positive(("constraints", "maxLinkLength"), task.constraints.max_link_length)
        return task

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (LENGTH,)

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        longest, oversize = (
            length(layout.task, layout.scale) / layout.scale for length in (_longest, _oversize)
        )
        for bar in layout.bars:
            length = Residual(
                LENGTH, LIMIT, first=layout.points[bar.one], second=layout.points[bar.two], option=AT_MOST
            )
            yield length._replace(limit=longest, weight=0.3)
            yield length._replace(
                role=OBJECTIVE, weight=_SMALLNESS.get(layout.favour, 1.0), margin=0.0, relative=True
            )
            if oversize < longest:
                yield length._replace(role=PREFERENCE, limit=oversize, weight=0.3)

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        figures.candidate["size"] = _size(trial.linkage)
        free = {bar: length for bar, length in trial.lengths.items() if not bar.given}
        if not free:
            return
        bar, most = max(free, key=free.__getitem__), _longest(trial.task, trial.scale)
        got, over = trial.length(free[bar]), (free[bar] - most) / trial.scale
        fault = f"link {quoted(bar.link)} is {got} long"
        if over > ROUNDING:
            yield Finding(
                LIMIT, over, f"{fault} (the most is {trial.length(most)})", f"raise maxLinkLength above {got}"
            )
        elif free[bar] > _oversize(trial.task, trial.scale):
            yield Finding(PREFERENCE, over, f"{fault}, which is far larger than the task")

    def demerit(self, task: Task, candidate: Candidate, favour: Favour) -> float:
        """Unless `size` itself is favoured, the reach to a tracer counts too."""
        places, moving = (
            candidate.linkage.places,
            (b for b in bars(task, candidate.linkage) if b.link != GROUND),
        )
        size = (
            candidate.size
            if favour is Favour.SIZE
            else sum(abs(places[b.one] - places[b.two]) for b in moving)
        )
        return _RANKING.get(favour, 1.0) * math.log(max(size / working_scale(task), 1e-2))


def _size(linkage: Linkage) -> float:
    """The sum of the distances between the joints of each moving link."""
    places, size = linkage.places, 0.0
    for link in linkage.links:
        points = dict.fromkeys(joint.point for joint in linkage.joints_of(link.id))
        if link.id != GROUND:
            size += sum(abs(places[one] - places[two]) for one, two in itertools.combinations(points, 2))
    return size


TERM = MaxLinkLength()
