"""The last word on a linkage. The public simulator drives it through the task, and every term checks that
run.

Nothing here knows how the linkage was found, so the search cannot vouch for its own work.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from linksynth.model.linkage import Linkage
from linksynth.synthesis.results import Candidate, Miss
from linksynth.synthesis.solvers.least_squares.arrays import LIMIT, PREFERENCE, WISH
from linksynth.synthesis.terms import all_terms
from linksynth.synthesis.terms.term import Figures, Finding
from linksynth.synthesis.trial import Trial, run_trial
from linksynth.task.alternative import Alternative
from linksynth.task.model import Task

_SMOOTH = math.radians(6)
"""No link may turn further than this from one frame to the next."""

_REFINEMENT = 8
"""A motion that is not smooth is tried once more, in steps this many times shorter."""

_SNAPS = Finding(
    LIMIT, 1.0, "it passes so near a dead point that a link snaps through", "raise minTransmissionAngle"
)
_LOCKS = Finding(LIMIT, 1.0, "it meets a dead point and locks", "move a pivot or a position")


class Verdict(NamedTuple):
    """What a linkage does, and all that is held against it."""

    candidate: Candidate | None
    """None if it locks, or if the checks ended at a broken limit."""
    findings: tuple[Finding, ...]

    @property
    def broken(self) -> list[Finding]:
        """The limits that it breaks."""
        return [finding for finding in self.findings if finding.role == LIMIT]


def verify(
    task: Task, alternative: Alternative, linkage: Linkage, inputs: Sequence[float], *, thorough: bool = False
) -> Verdict:
    """Judge a linkage that has the task's parts, given its input at each position in the task's units.

    Once a limit is broken, the slow checks are left out and there is no candidate. A `thorough` verdict makes
    every check, and its candidate names broken limits and wishes among its warnings.
    """
    trial = run_trial(task, linkage, inputs)
    if trial is not None and not _is_smooth(trial):
        trial = run_trial(task, linkage, inputs, _REFINEMENT)
    if trial is None:
        return Verdict(None, (_LOCKS,))
    figures = Figures(thorough, misses=[{"part": c.motion.part, "angular": c.angular} for c in trial.courses])
    findings = tuple(_findings(trial, figures))
    if not thorough and any(finding.role == LIMIT for finding in findings):
        return Verdict(None, findings)
    named = (LIMIT, WISH, PREFERENCE) if thorough else (PREFERENCE,)
    candidate = Candidate(
        alternative=alternative,
        linkage=linkage,
        inputs=tuple(inputs),
        meets_task=all(finding.role == PREFERENCE for finding in findings),
        misses=tuple(Miss(**fields) for fields in figures.misses),
        warnings=tuple(one.sentence for role in named for one in findings if one.role == role),
        **figures.candidate,
    )
    return Verdict(candidate, findings)


def _findings(trial: Trial, figures: Figures) -> Iterator[Finding]:
    broken = bool(trial.motion.change_points) or not _is_smooth(trial)
    if broken:
        yield _SNAPS
    for term in all_terms():
        if figures.thorough or not (broken and term.is_slow):
            for finding in term.check(trial, figures):
                broken |= finding.role == LIMIT
                yield finding._replace(term=term.name)


def _is_smooth(trial: Trial) -> bool:
    return bool(np.abs(np.diff(trial.motion.rotations, axis=0)).max(initial=0.0) < _SMOOTH)
