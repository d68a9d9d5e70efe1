"""The numbers that steer the search, each with its reason.

Work is in seconds of one core, counted not timed.
"""

from dataclasses import dataclass
from enum import StrEnum


class Tactic(StrEnum):
    """Where a job's starts come from."""

    EXACT = "exact"
    """The exact modules; and random linkages too, if those give no answer."""
    FRESH = "fresh"
    """Random linkages."""
    GROW = "grow"
    """The best smaller linkages, each with more links drawn at random."""
    MUTATE = "mutate"
    """The best designs that have come of the user's own linkage, shaken or partly drawn anew."""


@dataclass(frozen=True)
class Policy:
    """Users never set these. The benchmark changes one at a time, to see what it earns."""

    # What a job does.

    exact_every: int | None = 3
    """For a short task, one job in so many of a template goes to the exact modules, starting with the first.

    The others take random starts.
    """
    grow_every: int | None = 5
    """For a longer task, one job in so many grows smaller linkages, which start out nearly as good as those.
    """
    job_work: float = 0.025
    """Short enough that a stop is prompt and the first answer early, yet several times a job's overhead."""
    first_job_share: float = 0.5
    """A template's first job is this much shorter, since most templates never deserve a second."""
    screened: int = 4
    """Each start that descends is the best of this many. Drawing one costs less than a step."""
    exact_steps: int = 60
    """The modules' designs take this many steps towards the limits, and the positions that were left out."""
    evaluations: int = 600
    """The trials of the exact modules in one job."""
    bounded_evaluations: int = 2400
    """With `bounds` they get more, since least squares cannot improve their designs then."""
    parents: int = 3
    """How many of the best smaller linkages are grown."""
    elite: int = 8
    """How many local solutions a template remembers, each from a valley of its own."""

    # What is polished. Polishing and verifying one design costs about as much as a whole job's search.

    answers: tuple[int, ...] = (6, 2, 1)
    """How many promising solutions one job may polish, by size from four links up.

    Five poses have six four-bars.
    """
    front: int = 8
    """Of the fits that miss the task, only one that would be among this many best of its size is polished."""
    news: float = 0.97
    """And only if its cost is below this share of the best that its template has had polished."""
    variant_cost: float = 3.0
    """While there are fewer fits than that, so is any variant that costs less than this many times the best.
    """
    rival_cost: float = 2.0
    """Once the answer is full, a fit must cost less than this many times the best that is as simple."""
    near_miss: float = 30.0
    """A fit that misses by fewer tolerances than this is asked which limit holds it back."""
    tightenings: int = 2
    """How often a design is polished again when a final check sees more than its residuals did."""

    # Where the work goes.

    shares: tuple[float, ...] = (1.0, 4.0, 8.0, 3.0, 1.0, 1.0)
    """By size, from four links up in twos.

    Eight-bars are many and often win; larger ones cost more than they gain.
    """
    fair_trial: float = 0.03
    """The next size opens once this one has had this part of the budget for each of its shares."""
    fair_jobs: int = 6
    """Or once each of its templates has had this many jobs. For a short task, one is enough."""
    fewest_jobs: int = 4
    """But a size has at least this many jobs first."""
    survey: int = 80
    """A size's first jobs all go to new templates."""
    revisit_every: int = 3
    """After that, one job in so many goes back to a template that is doing well."""
    stale_weight: float = 3.0
    """Once all its templates are tried, a size's work without gain counts this many times against its share.
    """
    gain: float = 0.9
    """A size has gained when its best cost falls to this share."""

    # When to stop.

    work: float = 20.0
    """What a request without `seconds` may spend."""
    hopeless_work: float = 1.0
    """What any request may spend on the closest linkages, if its task plainly cannot be met."""
    sample_jobs: int = 40
    """Before a full answer ends the search, each size has had this many jobs, or one for each alternative."""
    afterthought: float = 0.25
    """And the search has gone on for this much longer than it took to reach that answer."""
    soundness_share: float = 0.15
    """While the first answer has a warning, the search goes on for this part of the budget."""
    simplicity_share: float = 0.2
    """While a smaller size is near to meeting the task, it may take this part of the budget."""
    near_enough: float = 3.0
    """A size is near if its best solution misses by fewer tolerances than this."""
    hope: int = 4
    """It loses that claim after this many jobs without gain for each template."""
    timed_hope: int = 30
    """A user who gives `seconds` will wait for a simpler answer, so a group keeps its claim this long."""
    stall_share: float = 0.15
    """An answer that is met but not full is final after this part of the budget without gain."""
    patience: int = 80
    """A size has run dry after this many jobs without gain for each template."""
    short_patience: int = 12
    """A short task has few valleys, so this many are enough."""
    bounded_patience: int = 4
    """And with `bounds` each job is already a whole search."""

    def for_size(self, values: tuple[float, ...], links: int) -> float:
        """The entry of a table by size for so many links. Gears make the count odd."""
        return values[min(max(links - 4, 0) // 2, len(values) - 1)]
