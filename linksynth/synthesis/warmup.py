"""Compiling the sizing's kernels, or loading them from the disk, before a request's clock starts."""

import functools

from linksynth.compiled.compiler import is_cached
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.search.job import Job, run_job
from linksynth.synthesis.search.policy import Policy, Tactic
from linksynth.synthesis.solvers.exact.solver import run_program
from linksynth.synthesis.solvers.least_squares.descent import descend_batch
from linksynth.synthesis.solvers.least_squares.draw import complete_batch
from linksynth.synthesis.templating import templates
from linksynth.task.model import Task
from linksynth.task.placement import place
from linksynth.topology.mechanism import Mechanism

_KERNELS = (descend_batch, complete_batch, run_program)
_FOUR_BAR = "1110.101.11.0"
_TASK = {
    "points": [{"id": "P"}],
    "links": [{"id": "ground"}],
    "motions": [{"point": "P", "positions": [[0, 0], [1, 0], [1, 1]]}],
}


def is_compiled() -> bool:
    """Whether the kernels are on the disk, so that `warm_up` will be quick."""
    return all(map(is_cached, _KERNELS))


@functools.cache
def warm_up() -> None:
    """Run every kernel once, on a small task."""
    task = Task.model_validate(_TASK)
    template = templates(task, place(task, Mechanism(key=_FOUR_BAR))[0])[0]
    for tactic in (Tactic.EXACT, Tactic.FRESH):
        run_job(Job(template, Sizing(), Policy(), tactic, seed=(0,), work=0.0))
