"""What a term is: one constraint or objective, with its field, its residuals, its check and its words."""

from __future__ import annotations

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from linksynth.parsing import Place, refuse
from linksynth.synthesis.solvers.least_squares.arrays import AT_ONCE
from linksynth.task.polygons import simple_polygon

if TYPE_CHECKING:
    from linksynth.model.loading import Mass
    from linksynth.synthesis.layout import Layout
    from linksynth.synthesis.options import Favour
    from linksynth.synthesis.results import Candidate
    from linksynth.synthesis.trial import Trial
    from linksynth.task.model import Task

Kernel = Callable[..., Any]

ROUNDING = 1e-10
"""A final check forgives this much, in working scales or radians: the simulator rounds differently."""


class Measure(NamedTuple):
    """The kernels of one kind of residual. Each takes a reference to the state, and two integers."""

    measure: Kernel
    """For the residuals from `first` to `end` that have a weight, note each one's value and worst sample."""
    differentiate: Kernel
    """For one residual at one sample, say how it follows the points and links, with `adjoint`'s functions."""
    choose: Kernel | None = None
    """Make the discrete choices for the residuals from `first` to `end`, before a descent."""
    local: Kernel | None = None
    """One residual's value from the statics at one sample, for `adjoint.by_differences`."""
    sample_work: float = 0.0
    """About how many seconds a residual takes for each sample that it watches."""
    row_work: float = 0.0
    """About how many rows' worth of work a residual adds to each Jacobian."""

    @property
    def kernels(self) -> tuple[Kernel | None, ...]:
        """In the order of a TERM record."""
        return self.measure, self.differentiate, self.choose, self.local


class Residual(NamedTuple):
    """One number that the solver brings to zero, or keeps below zero.

    Its cost is (weight * excess) squared.
    """

    measure: Measure
    role: int
    """TARGET, WISH, LIMIT, PREFERENCE, GUIDE or OBJECTIVE."""
    stage: int = AT_ONCE
    first: int = 0
    """What `first`, `second`, `link`, `option` and `limit` mean is up to the measure."""
    second: int = 0
    link: int = 0
    option: int = 0
    start: int = 0
    """It watches the motion from position `start` to position `stop`.

    One past the last closes a whole turn.
    """
    stop: int = 0
    limit: float = 0.0
    allowance: float = 1.0
    """Of a target or a wish: its tolerance or width. Misses are compared in these.

    Of a relative objective: it counts only within this share of the largest of its like.
    """
    weight: float = 1.0
    margin: float = 1e-3
    """The search keeps this far inside the limit, so that polishing has little left to do."""
    reach: float = 0.04
    """One step might bring it this much nearer to its limit."""
    relative: bool = False
    """Of an objective: whether it counts against its start, together with those of the same `option`."""


class Finding(NamedTuple):
    """Something that a final check holds against a linkage."""

    role: int
    """LIMIT: it is no candidate. TARGET or WISH: it does not meet the task. PREFERENCE: a warning."""
    excess: float
    """By how much, in the units of the term's residuals."""
    fault: str
    """What happens, as a clause: "link 'arm' is 2 m long (the most is 1.5 m)"."""
    remedy: str = ""
    """What would allow it, as a command: "raise maxLinkLength above 2 m"."""
    term: str = ""

    @property
    def sentence(self) -> str:
        """The fault as a warning."""
        return f"{self.fault[0].upper()}{self.fault[1:]}."


@dataclass
class Figures:
    """The fields of a candidate, which the terms fill in as they check it."""

    thorough: bool = False
    """Whether a check may take a second to do its best. The search has no time for that; `verify` has."""
    candidate: dict[str, Any] = field(default_factory=dict)
    misses: list[dict[str, Any]] = field(default_factory=list)
    """The fields of each motion's `Miss`."""
    plate_masses: tuple[Mass, ...] = ()
    """What the plates weigh, if they have a density."""


class Term:
    """A constraint or an objective. Each method does nothing until a term overrides it."""

    order = 0
    """Terms are checked in this order. One that needs another's figures comes after it."""
    is_slow = False
    """Whether the search should skip its check for a linkage that has already broken a limit."""

    @functools.cached_property
    def name(self) -> str:
        """The name of its file."""
        return type(self).__module__.rpartition(".")[2]

    def validate(self, task: Task) -> Task:
        """Refuse a bad value of this term's field. Returns the task, with that field tidied if need be."""
        return task

    def measures(self, task: Task) -> tuple[Measure, ...]:
        """The measures that its residuals may use for this task.

        They are compiled before the search begins.
        """
        return ()

    def residuals(self, layout: Layout) -> Iterable[Residual]:
        """What the solver is to lower for this term."""
        return ()

    def check(self, trial: Trial, figures: Figures) -> Iterable[Finding]:
        """Look at the public simulator's run of a linkage. Note its figures, and yield what is wrong."""
        return ()

    def shortfall(self, task: Task, candidate: Candidate) -> float:
        """How far a candidate is from this term's wishes, in allowances.

        It ranks those that miss the task.
        """
        return 0.0

    def demerit(self, task: Task, candidate: Candidate, favour: Favour) -> float:
        """This term's share of the figure that ranks candidates. Lower is better, and 0.7 is twice as bad."""
        return 0.0

    def caution(self, task: Task) -> str | None:
        """A sentence of advice, if the task is valid but probably not what its writer meant."""
        return None

    def obstruction(self, task: Task) -> str | None:
        """A sentence of advice, if this term plainly rules out every linkage for the task."""
        return None


def require_positive(place: Place, value: float | None, fix: str = "Raise it, or omit it.") -> None:
    """Refuse a value that is given and is not above zero."""
    if value is not None and value <= 0:
        raise refuse(place, f"{value:g} is not above zero. {fix}")


def with_constraint(task: Task, **fields: object) -> Task:
    """The task with these fields of its constraints replaced."""
    return task.model_copy(update={"constraints": task.constraints.model_copy(update=fields)})


def with_simple_polygons(task: Task, name: str) -> Task:
    """The task with one polygon of each link checked and tidied."""
    links = (
        link
        if getattr(link, name) is None
        else link.model_copy(update={name: simple_polygon(("links", k, name), getattr(link, name))})
        for k, link in enumerate(task.links)
    )
    return task.model_copy(update={"links": tuple(links)})


def figure(value: float) -> str:
    """A number as a message shows it: to three digits, and never with an exponent if it is large."""
    return f"{value:.3g}" if abs(value) < 999 else f"{value:.0f}"
