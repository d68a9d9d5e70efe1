"""One visit to one blueprint: the short, pure job that workers run."""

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
from linksynth.synthesis.solvers.cost_model import VISIT
from linksynth.synthesis.solvers.evaluator import Bench
from linksynth.synthesis.solvers.exact.search import Found, exact_designs
from linksynth.synthesis.solvers.halving import SCREENED, Runner, field_size, race, run_on
from linksynth.synthesis.solvers.least_squares.arrays import Design
from linksynth.synthesis.solvers.polish import as_it_is, conditions, polish, spare_freedom
from linksynth.synthesis.starts.grown import offspring
from linksynth.synthesis.starts.random import fresh_starts, mutants
from linksynth.synthesis.template import Blueprint
from linksynth.synthesis.verify import judge

_EVALUATIONS = 600
_DECOMPOSING, _SOLVING = 1.2e-2, 2e-5
"""The work of setting up the exact modules, and of each of their evaluations."""
_NEAR, _EXACT_ENOUGH = 30.0, 1e-2
"""Misses, in tolerances."""


class Tactic(Enum):
    """Where a visit's starts come from."""

    EXACT = auto()
    """The exact modules; and random linkages too, if those give no answer."""
    FRESH = auto()
    GROW = auto()
    MUTATE = auto()


@dataclass(frozen=True)
class Visit:
    blueprint: Blueprint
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
    elite: tuple[Runner, ...] = ()
    """The blueprint's best so far."""
    parents: tuple[Candidate, ...] = ()
    """Smaller linkages to grow."""


@dataclass
class Finding:
    """What a visit found."""

    runners: list[Runner] = field(default_factory=list)
    candidates: list[tuple[float, Candidate]] = field(default_factory=list)
    """Each with its cost before it was polished."""
    faults: list[Fault] = field(default_factory=list)
    freedom: tuple[int, int] | None = None
    """How many dimensions the blueprint has free, and how many conditions the task sets them."""
    work: float = 0.0


def pay(visit: Visit) -> Finding:
    """Search a blueprint for a while, and finish whatever is worth finishing."""
    try:
        bench = Bench(visit.blueprint, visit.swings)
    except InputError as error:
        return Finding(faults=[Fault(Stage.NOTHING, 0.0, str(error))], work=VISIT)
    finding = Finding(freedom=(bench.whole.columns, conditions(bench.whole)))
    rng = np.random.default_rng(visit.seed)
    with np.errstate(all="ignore"):
        if visit.sizing.bounds:
            _size_within_bounds(bench, visit, rng, finding)
        else:
            _search(bench, visit, rng, finding)
    finding.work = bench.work + VISIT
    return finding


def _exact(bench: Bench, visit: Visit, rng: np.random.Generator, finding: Finding) -> Found:
    seed, sizing = int(rng.integers(2**31)), visit.sizing
    evaluations = _EVALUATIONS * (4 if sizing.bounds else 1)
    found = exact_designs(bench.blueprint, bench.whole, seed, evaluations, sizing.bounds, sizing.favour)
    bench.work += _DECOMPOSING + found.evaluations * (_SOLVING + bench.prices.simulation)
    if found.turns_back_at is not None:
        finding.faults.append(diagnosis.order_defect(found.turns_back_at))
    return found


def _size_within_bounds(bench: Bench, visit: Visit, rng: np.random.Generator, finding: Finding) -> None:
    """Only the exact modules keep bounds on the free parameters, so their designs are judged unmoved."""
    for design in _exact(bench, visit, rng, finding).designs:
        fit = as_it_is(bench, design)
        if fit is not None and (candidate := judge(bench, design)):
            finding.candidates.append((float(fit.appraisal.outcomes["cost"][0]), candidate))
        else:
            finding.faults.append(diagnose(bench, design, exact=spare_freedom(bench.whole) >= 0))
    finding.faults.append(diagnosis.OUT_OF_BOUNDS)


def _search(bench: Bench, visit: Visit, rng: np.random.Generator, finding: Finding) -> None:
    if visit.tactic is Tactic.EXACT and _try_modules(bench, visit, rng, finding):
        return
    count = field_size(bench, visit.work)
    runners = race(bench, _starts(bench, visit, SCREENED * count, rng), count)
    if unsettled := [runner.design for runner in visit.elite[:1] if not runner.settled]:
        runners += run_on(bench, stack(unsettled), 10 * count + 60)
    runners.sort(key=lambda runner: runner.cost)
    _finish(bench, visit, runners, finding)
    if not runners:
        finding.faults.append(diagnosis.NO_START)
    elif not finding.candidates and not visit.elite:
        finding.faults.append(diagnose(bench, bench.widened(runners[0].design), exact=False))


def _try_modules(bench: Bench, visit: Visit, rng: np.random.Generator, finding: Finding) -> bool:
    """Finish the exact modules' designs. Returns whether one meets the task."""
    found = _exact(bench, visit, rng, finding)
    if found.designs:
        starts = stack([bench.narrowed(design) for design in found.designs])
        _finish(bench, visit, run_on(bench, starts, 40), finding)
    if any(candidate.meets_task for _, candidate in finding.candidates):
        return True
    if spare_freedom(bench.whole) >= 0 and len(bench.whole.inputs) <= FEW_POSITIONS:
        finding.faults += [diagnose(bench, design, exact=True) for design in found.designs[:1]]
    return False


def _starts(bench: Bench, visit: Visit, count: int, rng: np.random.Generator) -> Design:
    if visit.tactic is Tactic.MUTATE and visit.elite:
        parent = visit.elite[int(len(visit.elite) * rng.random() ** 2)]
        return mutants(bench, parent.design, count // 2, rng)
    grown = offspring(bench, visit.parents, count // 2, rng) if visit.tactic is Tactic.GROW else None
    return fresh_starts(bench, count, rng) if grown is None or not len(grown.points) else grown


def _finish(bench: Bench, visit: Visit, runners: list[Runner], finding: Finding) -> None:
    """Polish and judge the new runners that may meet the task, or else the best that clears the bar."""
    new: list[Runner] = []
    for runner in runners:
        known = [*new, *(other for other in visit.elite if _stands_for(other, runner))]
        if (runner.miss <= 1 or runner.cost < visit.bar) and not any(map(runner.resembles, known)):
            new.append(runner)
    finding.runners += runners
    for runner in [runner for runner in new if runner.miss <= 1][: visit.answers] or new[:1]:
        design = bench.widened(runner.design)
        fit = polish(bench, design, visit.sizing.favour)
        candidate = None if fit is None else judge(bench, fit.design)
        if candidate is not None:
            finding.candidates.append((runner.cost, candidate))
        if candidate is None or not candidate.meets_task:
            finding.faults.append(diagnose(bench, design if fit is None else fit.design, exact=False))
            if spare_freedom(bench.whole) >= 0 or runner.miss < _NEAR:
                finding.faults += diagnosis.limits_in_the_way(bench, design)


def _stands_for(known: Runner, runner: Runner) -> bool:
    """Whether polishing a runner would add nothing to having polished a known one from the same valley."""
    return known.miss < _EXACT_ENOUGH or known.cost < 1.03 * runner.cost
