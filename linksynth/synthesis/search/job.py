"""One job: a short, pure search of one template, which a worker runs."""

from dataclasses import dataclass, field

import numpy as np

from linksynth.decomposition.ranking import FEW_POSITIONS
from linksynth.errors import InputError
from linksynth.synthesis import diagnosis
from linksynth.synthesis.diagnosis import Fault, Nearness, diagnose, fault_of
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.results import Candidate
from linksynth.synthesis.search.policy import Policy, Tactic
from linksynth.synthesis.search.ranking import Ranked, ranked
from linksynth.synthesis.solvers.batches import batch_of
from linksynth.synthesis.solvers.cost_model import JOB
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.exact.search import exact_designs
from linksynth.synthesis.solvers.grooming import groom
from linksynth.synthesis.solvers.halving import (
    LocalSolution,
    affordable_starts,
    descend_further,
    successive_halving,
)
from linksynth.synthesis.solvers.least_squares.arrays import Dimensions
from linksynth.synthesis.solvers.polish import FULL_DESCENT, SHORT_DESCENT, polish
from linksynth.synthesis.starts.given import given_start
from linksynth.synthesis.starts.grown import grown_starts
from linksynth.synthesis.starts.random import fresh_starts, mutants
from linksynth.synthesis.template import Template
from linksynth.synthesis.verify import Verdict

_DECOMPOSING, _SOLVING = 1.2e-2, 2e-5
"""The work of setting up the exact modules, and of each of their evaluations."""

_STILL = 1e-5
"""An input that moves less than this, in radians or working scales, does not move."""

_EXACT_ENOUGH = 1e-2
"""A solution that misses by less than this share of its tolerances cannot be bettered in its valley."""


@dataclass(frozen=True)
class Job:
    """All that decides a job's result."""

    template: Template
    sizing: Sizing
    policy: Policy
    tactic: Tactic
    seed: tuple[int, ...]
    work: float
    """About how much to spend."""
    sound: bool = False
    """Whether to look only for linkages that earn no warning."""
    answers: int = 1
    """How many promising solutions to polish at most."""
    explain: bool = True
    """Whether to find out why a design fails. That is of use only while nothing meets the task."""
    polish_below: float = 0.0
    """A solution that will miss the task is polished only if its cost is below this."""
    elite: tuple[LocalSolution, ...] = ()
    """The template's best so far."""
    parents: tuple[Candidate, ...] = ()
    """Smaller linkages to grow."""


@dataclass
class Result:
    """What a job found."""

    solutions: list[LocalSolution] = field(default_factory=list)
    candidates: list[tuple[float, Ranked]] = field(default_factory=list)
    """Each with its cost before it was polished."""
    faults: list[Fault] = field(default_factory=list)
    freedom: tuple[int, int] | None = None
    """How many dimensions the template has free, and how many conditions the task sets them."""
    work: float = JOB


def run_job(job: Job) -> Result:
    """Search a template for a while, and finish whatever is worth finishing."""
    with np.errstate(all="ignore"):
        try:
            evaluator = Evaluator(job.template, job.sizing.favour, sound=job.sound)
        except InputError as error:
            return Result(faults=[Fault(Nearness.NOTHING, 0.0, str(error))])
        return _Run(job, evaluator).result()


class _Run:
    """A job while it runs."""

    def __init__(self, job: Job, evaluator: Evaluator) -> None:
        self._job, self._policy, self._evaluator = job, job.policy, evaluator
        self._rng = np.random.default_rng(job.seed)
        self._result = Result(freedom=(evaluator.whole.columns, evaluator.conditions))

    def result(self) -> Result:
        job = self._job
        if job.sizing.bounds and job.template.has_exact_modules:
            self._size_within_bounds()
        elif job.sizing.bounds:
            self._result.faults.append(diagnosis.OUT_OF_BOUNDS)
        elif job.template.start and not job.elite:
            self._finish(descend_further(self._evaluator, given_start(self._evaluator), FULL_DESCENT))
            if not self._result.solutions:
                self._search()
        elif not (job.tactic is Tactic.EXACT and job.template.has_exact_modules and self._try_modules()):
            self._search()
        self._result.work += self._evaluator.work
        return self._result

    def _exact_designs(self, evaluations: int) -> list[Dimensions]:
        evaluator, seed = self._evaluator, int(self._rng.integers(2**31))
        found = exact_designs(evaluator.template, evaluator.whole, seed, evaluations, self._job.sizing.bounds)
        evaluator.work += _DECOMPOSING + found.evaluations * (
            _SOLVING + evaluator.costs.step(evaluator.rough) / 4
        )
        if found.turns_back_at is not None:
            self._result.faults.append(diagnosis.order_defect(found.turns_back_at))
        return found.designs

    def _size_within_bounds(self) -> None:
        """Only the exact modules keep bounds on free parameters, so their designs are verified unmoved."""
        evaluator = self._evaluator
        for design in self._exact_designs(self._policy.bounded_evaluations):
            run = evaluator.examine(design)
            if not (
                run.within_limits[0] and self._keep(float(run.typical[0]) ** 2, evaluator.verify(design))
            ):
                self._result.faults.append(diagnose(evaluator, design, exact=evaluator.spare_freedom >= 0))
        self._result.faults.append(diagnosis.OUT_OF_BOUNDS)

    def _try_modules(self) -> bool:
        """Finish the exact modules' designs. Returns whether one meets the task."""
        evaluator, designs = self._evaluator, self._exact_designs(self._policy.evaluations)
        if designs:
            starts = batch_of([evaluator.narrowed(design) for design in designs])
            self._finish(descend_further(evaluator, starts, self._policy.exact_steps))
        if any(one.candidate.meets_task for _, one in self._result.candidates):
            return True
        if (
            evaluator.spare_freedom >= 0
            and len(evaluator.whole.inputs) <= FEW_POSITIONS
            and not self._job.elite
        ):
            self._result.faults += [diagnose(evaluator, design, exact=True) for design in designs[:1]]
        return False

    def _search(self) -> None:
        job, evaluator = self._job, self._evaluator
        count = affordable_starts(evaluator, job.work, self._policy.screened)
        solutions = successive_halving(evaluator, self._starts(self._policy.screened * count), count)
        self._finish(solutions)
        if not solutions:
            self._result.faults.append(diagnosis.NO_START)
        elif not (self._result.candidates or self._result.faults or job.elite or job.sound):
            self._result.faults.append(diagnose(evaluator, evaluator.widened(solutions[0].design)))

    def _starts(self, count: int) -> Dimensions:
        """Mutants and grown linkages are mostly good, so half as many are screened."""
        job, evaluator, rng = self._job, self._evaluator, self._rng
        if job.tactic is Tactic.MUTATE and job.elite:
            parent = job.elite[int(len(job.elite) * rng.random() ** 2)]
            return mutants(evaluator, parent.design, count // 2, rng)
        grown = grown_starts(evaluator, job.parents, count // 2, rng) if job.parents else None
        return fresh_starts(evaluator, count, rng) if grown is None or not len(grown.points) else grown

    def _finish(self, solutions: list[LocalSolution]) -> None:
        """Polish and verify the new solutions that may meet the task, or else the best if it is news."""
        job, new = self._job, list[LocalSolution]()
        for one in solutions:
            if sum(other.promising for other in new) == job.answers:
                break
            known = (
                other
                for other in job.elite
                if (other.miss < _EXACT_ENOUGH and other.promising)
                or self._policy.news * other.cost < one.cost
            )
            if (one.promising or one.cost < job.polish_below) and not any(map(one.resembles, [*new, *known])):
                new.append(one)
        self._result.solutions += solutions
        for one in [one for one in new if one.promising] or new[:1]:
            self._finish_one(one)

    def _finish_one(self, solution: LocalSolution) -> None:
        evaluator, start = self._evaluator, self._evaluator.widened(solution.design)
        verdict = self._polished(start)
        if (
            verdict
            and self._keep(solution.cost, verdict)
            and verdict.candidate
            and verdict.candidate.meets_task
        ):
            return
        if verdict and not self._job.sound:
            self._result.faults.append(fault_of(verdict))
        if self._job.explain:
            self._result.faults += [] if verdict else [diagnose(evaluator, start)]
            if evaluator.spare_freedom >= 0 or solution.miss < self._policy.near_miss:
                self._result.faults += diagnosis.limits_in_the_way(evaluator, start)

    def _polished(self, design: Dimensions) -> Verdict | None:
        """The verdict on a design once it is polished. None if it cannot be brought inside the limits."""
        evaluator, verdict = self._evaluator, None
        fit = polish(evaluator, design, sound=evaluator.sound)
        if fit is not None and fit.worst <= 1:
            fit = groom(evaluator, fit, self._job.sizing.favour)
        for attempts_left in range(self._policy.tightenings, -1, -1):
            if fit is None:
                break
            verdict = evaluator.verify(fit.design)
            if not (verdict.broken and attempts_left and evaluator.tighten(fit.evaluation, verdict.broken)):
                break
            fit = polish(evaluator, fit.design, sound=fit.is_sound, steps=SHORT_DESCENT)
        return verdict

    def _keep(self, cost: float, verdict: Verdict) -> bool:
        """Note a verdict's candidate, unless it has none or merely stands still. Returns whether it did."""
        task, candidate = self._job.template.task, verdict.candidate
        if candidate is None:
            return False
        unit = (
            1 / task.angle_unit.radians
            if candidate.linkage.driver.kind.angular
            else self._evaluator.whole.scale
        )
        if not candidate.meets_task and max(map(abs, candidate.inputs)) < _STILL * unit:
            return False
        self._result.candidates.append(
            (cost, ranked(candidate, task, self._job.sizing.favour, verdict.findings))
        )
        return True
