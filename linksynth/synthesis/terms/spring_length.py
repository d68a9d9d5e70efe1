"""A spring's `minLength` and `maxLength`, and a stroke that a real spring has."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from linksynth.parsing import quoted, refuse
from linksynth.synthesis.measures.distance import AS_DRAWN, AT_LEAST, AT_MOST, SPAN
from linksynth.synthesis.solvers.least_squares.arrays import (
    LIMIT,
    PREFERENCE,
)
from linksynth.synthesis.terms.term import (
    ROUNDING,
    Figures,
    Finding,
    Measure,
    Residual,
    Term,
)

if TYPE_CHECKING:
    from linksynth.model.loading import LinearSpring
    from linksynth.synthesis.layout import Layout
    from linksynth.synthesis.trial import Trial
    from linksynth.task.model import Task


_MOST_STROKE = 1.8
"""A gas spring's rod must fit in its tube, and a coil stretches no further. This is longest over shortest."""

_DEFAULT_SHORTEST = 0.05
"""Where the task sets no limit, in units of the working scale."""


def _placed_springs(task: Task) -> list[LinearSpring]:
    """The springs that have an end for the synthesis to place, or a limit on their length."""
    springs = task.loading.springs if task.loading else ()
    return [s for s in springs if s.min_length or s.max_length or not set(s.ends) <= set(task.places)]


class SpringLength(Term):
    """The stated lengths are limits. Without them, too long a stroke earns a warning."""

    def validate(self, task: Task) -> Task:
        for k, spring in enumerate(task.loading.springs if task.loading else ()):
            holders = [{link.id for link in task.links if end in link.points} for end in spring.ends]
            if both := holders[0] & holders[1]:
                problem = f"both ends of spring {quoted(spring.id)} are on link {quoted(min(both))}."
                raise refuse(("loading", "springs", k, "ends"), f"{problem} Put one on another link.")
        return task

    def measures(self, task: Task) -> tuple[Measure, ...]:
        return (SPAN,) if _placed_springs(task) else ()

    def residuals(self, layout: Layout) -> Iterator[Residual]:
        for spring in _placed_springs(layout.task):
            first, second = (layout.points[end] for end in spring.ends)
            least = (spring.min_length or _DEFAULT_SHORTEST * layout.scale) / layout.scale
            for start, stop in layout.spans():
                span = Residual(SPAN, LIMIT, first=first, second=second, start=start, stop=stop)
                yield span._replace(option=AT_LEAST, limit=least)
                if spring.max_length:
                    yield span._replace(option=AT_MOST, limit=spring.max_length / layout.scale)
                if not (spring.min_length and spring.max_length):
                    yield span._replace(role=PREFERENCE, link=AS_DRAWN, option=AT_MOST, limit=_MOST_STROKE)
                    yield span._replace(
                        role=PREFERENCE, link=AS_DRAWN, option=AT_LEAST, limit=1 / _MOST_STROKE
                    )

    def check(self, trial: Trial, figures: Figures) -> Iterator[Finding]:
        for spring in _placed_springs(trial.task):
            lengths = np.abs(trial.motion.path(spring.ends[0]) - trial.motion.path(spring.ends[1]))
            low, high, least = (
                float(lengths.min()),
                float(lengths.max()),
                spring.min_length or _DEFAULT_SHORTEST * trial.scale,
            )
            goes = f"spring {quoted(spring.id)} goes from {trial.length(low)} to {trial.length(high)}"
            if (under := (least - low) / trial.scale) > ROUNDING:
                yield Finding(
                    LIMIT,
                    under,
                    f"{goes} (the least is {trial.length(least)})",
                    f"lower its minLength below {trial.length(low)}",
                )
            elif spring.max_length and (over := (high - spring.max_length) / trial.scale) > ROUNDING:
                yield Finding(
                    LIMIT,
                    over,
                    f"{goes} (the most is {trial.length(spring.max_length)})",
                    f"raise its maxLength above {trial.length(high)}",
                )
            elif not (spring.min_length and spring.max_length) and high > _MOST_STROKE * low * (1 + 1e-6):
                yield Finding(
                    PREFERENCE, high / low, f"{goes}, which is more stroke than a spring of that length has"
                )


TERM = SpringLength()
