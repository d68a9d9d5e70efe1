"""One job to one template: the short, pure job that workers run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum, auto

import numpy as np

from linksynth.decomposition.ranking import FEW_POSITIONS
from linksynth.errors import InputError
from linksynth.synthesis import diagnosis
from linksynth.synthesis.diagnosis import Fault, Stage, diagnose
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.results import Candidate
from linksynth.synthesis.solvers.batches import stack
from linksynth.synthesis.solvers.cost_model import JOB
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.exact.search import Found, exact_designs
from linksynth.synthesis.solvers.halving import SCREENED, Solution, field_size, race, run_on
from linksynth.synthesis.solvers.least_squares.arrays import Design
from linksynth.synthesis.solvers.polish import as_it_is, conditions, polish, spare_freedom
from linksynth.synthesis.starts.grown import offspring
from linksynth.synthesis.starts.random import fresh_starts, mutants
from linksynth.synthesis.template import Template
from linksynth.synthesis.verify import verify

_EVALUATIONS = 600
_DECOMPOSING, _SOLVING = 1.2e-2, 2e-5
"""The work of setting up the exact modules, and of each of their evaluations."""
_NEAR, _EXACT_ENOUGH = 30.0, 1e-2
"""Misses, in tolerances."""


class Tactic(Enum):
    """Where a job's starts come from."""

    EXACT = auto()
    """The exact modules; and random linkages too, if those give no answer."""
    FRESH = auto()
    GROW = auto()
    MUTATE = auto()


@dataclass(frozen=True)
class Job:
    template: Template
    swings: Mapping[str, float]
    sizing: Sizing
    tactic: Tactic
    seed: tuple[int, ...]
    work: float
    """About how much to spend."""
    bar: float
    """A fit that misses the task is polished only if its cost is below this."""
    answers: int
    """How many fits that meet the task to polish at most."""
    elite: tuple[Solution, ...] = ()
    """The template's best so far."""
    parents: tuple[Candidate, ...] = ()
    """Smaller linkages to grow."""


@dataclass
class Result:
    """What a job found."""

    solutions: list[Solution] = field(default_factory=list)
    candidates: list[tuple[float, Candidate]] = field(default_factory=list)
    """Each with its cost before it was polished."""
    faults: list[Fault] = field(default_factory=list)
    freedom: tuple[int, int] | None = None
    """How many dimensions the template has free, and how many conditions the task sets them."""
    work: float = 0.0


def pay(job: Job) -> Result:
    """Search a template for a while, and finish whatever is worth finishing."""
    try:
        evaluator = Evaluator(job.template, job.swings)
    except InputError as error:
        return Result(faults=[Fault(Stage.NOTHING, 0.0, str(error))], work=JOB)
    result = Result(freedom=(evaluator.whole.columns, conditions(evaluator.whole)))
    rng = np.random.default_rng(job.seed)
    with np.errstate(all="ignore"):
        if job.sizing.bounds:
            _size_within_bounds(evaluator, job, rng, result)
        else:
            _search(evaluator, job, rng, result)
    result.work = evaluator.work + JOB
    return result


def _exact(evaluator: Evaluator, job: Job, rng: np.random.Generator, result: Result) -> Found:
    seed, sizing = int(rng.integers(2**31)), job.sizing
    evaluations = _EVALUATIONS * (4 if sizing.bounds else 1)
    found = exact_designs(
        evaluator.template, evaluator.whole, seed, evaluations, sizing.bounds, sizing.favour
    )
    evaluator.work += _DECOMPOSING + found.evaluations * (_SOLVING + evaluator.cost_model.simulation)
    if found.turns_back_at is not None:
        result.faults.append(diagnosis.order_defect(found.turns_back_at))
    return found


def _size_within_bounds(evaluator: Evaluator, job: Job, rng: np.random.Generator, result: Result) -> None:
    """Only the exact modules keep bounds on the free parameters, so their designs are judged unmoved."""
    for design in _exact(evaluator, job, rng, result).designs:
        fit = as_it_is(evaluator, design)
        if fit is not None and (candidate := verify(evaluator, design)):
            result.candidates.append((float(fit.evaluation.outcomes["cost"][0]), candidate))
        else:
            result.faults.append(diagnose(evaluator, design, exact=spare_freedom(evaluator.whole) >= 0))
    result.faults.append(diagnosis.OUT_OF_BOUNDS)


def _search(evaluator: Evaluator, job: Job, rng: np.random.Generator, result: Result) -> None:
    if job.tactic is Tactic.EXACT and _try_modules(evaluator, job, rng, result):
        return
    count = field_size(evaluator, job.work)
    solutions = race(evaluator, _starts(evaluator, job, SCREENED * count, rng), count)
    if unsettled := [solution.design for solution in job.elite[:1] if not solution.settled]:
        solutions += run_on(evaluator, stack(unsettled), 10 * count + 60)
    solutions.sort(key=lambda solution: solution.cost)
    _finish(evaluator, job, solutions, result)
    if not solutions:
        result.faults.append(diagnosis.NO_START)
    elif not result.candidates and not job.elite:
        result.faults.append(diagnose(evaluator, evaluator.widened(solutions[0].design), exact=False))


def _try_modules(evaluator: Evaluator, job: Job, rng: np.random.Generator, result: Result) -> bool:
    """Finish the exact modules' designs. Returns whether one meets the task."""
    found = _exact(evaluator, job, rng, result)
    if found.designs:
        starts = stack([evaluator.narrowed(design) for design in found.designs])
        _finish(evaluator, job, run_on(evaluator, starts, 40), result)
    if any(candidate.meets_task for _, candidate in result.candidates):
        return True
    if spare_freedom(evaluator.whole) >= 0 and len(evaluator.whole.inputs) <= FEW_POSITIONS:
        result.faults += [diagnose(evaluator, design, exact=True) for design in found.designs[:1]]
    return False


def _starts(evaluator: Evaluator, job: Job, count: int, rng: np.random.Generator) -> Design:
    if job.tactic is Tactic.MUTATE and job.elite:
        parent = job.elite[int(len(job.elite) * rng.random() ** 2)]
        return mutants(evaluator, parent.design, count // 2, rng)
    grown = offspring(evaluator, job.parents, count // 2, rng) if job.tactic is Tactic.GROW else None
    return fresh_starts(evaluator, count, rng) if grown is None or not len(grown.points) else grown


def _finish(evaluator: Evaluator, job: Job, solutions: list[Solution], result: Result) -> None:
    """Polish and verify the new solutions that may meet the task, or else the best that clears the bar."""
    new: list[Solution] = []
    for solution in solutions:
        known = [*new, *(other for other in job.elite if _stands_for(other, solution))]
        if (solution.miss <= 1 or solution.cost < job.bar) and not any(map(solution.resembles, known)):
            new.append(solution)
    result.solutions += solutions
    for solution in [solution for solution in new if solution.miss <= 1][: job.answers] or new[:1]:
        design = evaluator.widened(solution.design)
        fit = polish(evaluator, design, job.sizing.favour)
        candidate = None if fit is None else verify(evaluator, fit.design)
        if candidate is not None:
            result.candidates.append((solution.cost, candidate))
        if candidate is None or not candidate.meets_task:
            result.faults.append(diagnose(evaluator, design if fit is None else fit.design, exact=False))
            if spare_freedom(evaluator.whole) >= 0 or solution.miss < _NEAR:
                result.faults += diagnosis.limits_in_the_way(evaluator, design)


def _stands_for(known: Solution, solution: Solution) -> bool:
    """Whether polishing a solution would add nothing to having polished a known one from the same valley."""
    return known.miss < _EXACT_ENOUGH or known.cost < 1.03 * solution.cost
