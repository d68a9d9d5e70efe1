"""The last word on a design: drive it through its motion in small steps, and report what it really does."""

import itertools
import math

import numpy as np

from linksynth.compiled import Floats
from linksynth.kinematics.arrays import Sweep
from linksynth.model import pair
from linksynth.model.linkage import GROUND, Linkage
from linksynth.synthesis.constraints import LEAST_TRANSMISSION
from linksynth.synthesis.dimensioning import dimensioned, size_of
from linksynth.synthesis.problem import is_angular
from linksynth.synthesis.results import Candidate, Miss
from linksynth.synthesis.solvers.cost_model import CALL
from linksynth.synthesis.solvers.evaluation import Evaluation
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import Design
from linksynth.task.model import Motion, Task
from linksynth.task.polygons import covers

_SMOOTH = math.radians(6)
"""No link may turn further than this from one sample to the next."""


def verify(evaluator: Evaluator, design: Design) -> Candidate | None:
    """The design as a candidate. None unless it moves smoothly, on one branch and within every limit."""
    for refinement in (1, 8):
        problem = evaluator.strict(design, refinement)
        evaluation, sweep = evaluator.examine(problem, design)
        if not evaluation.within_limits[0] or (problem.whole_turn and not _comes_home(sweep)):
            return None
        if _is_smooth(sweep):
            linkage = dimensioned(evaluator.template.linkage, problem, design)
            if not _swallows_an_obstacle(evaluator.template.task, linkage):
                return _candidate(evaluator, design, linkage, evaluation)
    return None


def _is_smooth(sweep: Sweep) -> bool:
    return bool(np.abs(np.diff(sweep.poses[:, :2])).max() < _SMOOTH)


def _comes_home(sweep: Sweep) -> bool:
    """Whether a whole turn ends where it began. A larger group can arrive in another of its assemblies."""
    turned = int(np.argmin(np.abs(np.abs(sweep.inputs) - math.tau)))
    return bool(np.abs(sweep.poses[:, :2, turned] - sweep.poses[:, :2, 0]).max() < _SMOOTH)


def turns_fully(evaluator: Evaluator, design: Design) -> bool:
    """Whether the input can go on turning for ever."""
    if evaluator.template.linkage.driver.slides:
        return False
    whole = evaluator.whole
    problem = whole._replace(
        whole_turn=True,
        step=LEAST_TRANSMISSION,
        guards=whole.guards[:0],
        stroke=math.tau,
        weights=0 * whole.weights,
    )
    evaluation, sweep = evaluator.examine(problem, design)
    return bool(evaluation.moves[0] and sweep.sines.min() > LEAST_TRANSMISSION) and _comes_home(sweep)


def _swallows_an_obstacle(task: Task, linkage: Linkage) -> bool:
    """Whether an obstacle lies wholly within a plate, where no bar ever meets it."""
    places, given = linkage.places, set(task.places)
    return any(
        all(covers(tuple(pair(places[point]) for point in plate), complex(*corner)) for corner in obstacle)
        for obstacle in task.constraints.obstacles or ()
        for link in linkage.links
        if link.id != GROUND
        for plate in itertools.combinations(link.points, 3)
        if not set(plate) <= given
    )


def _candidate(evaluator: Evaluator, design: Design, linkage: Linkage, evaluation: Evaluation) -> Candidate:
    task, problem = evaluator.template.task, evaluator.whole
    per_radian = 1 / task.angle_unit.radians
    angular = np.array([is_angular(task, motion) for motion in task.motions])
    misses = evaluation.misses[0] * np.where(angular, per_radian, problem.scale)[:, None]
    lengths, angles = (misses[(problem.weights > 0) & (angular == kind)[:, None]] for kind in (False, True))
    inputs = design.inputs * (problem.scale if linkage.driver.slides else per_radian)
    evaluator.work += 4 * CALL
    return Candidate(
        alternative=evaluator.template.alternative,
        linkage=linkage,
        inputs=_inputs(task, linkage, inputs),
        meets_task=bool(evaluation.worst[0] <= 1),
        position_error=float(lengths.max(initial=0.0)),
        angle_error=float(angles.max(initial=0.0)),
        rms_position_error=_root_mean_square(lengths),
        rms_angle_error=_root_mean_square(angles),
        misses=tuple(_miss(task, motion, row) for motion, row in zip(task.motions, misses, strict=True)),
        min_transmission_angle=math.asin(min(1.0, evaluation.sine[0])) * per_radian,
        full_rotation=problem.whole_turn or turns_fully(evaluator, design),
        size=size_of(linkage),
    )


def _miss(task: Task, motion: Motion, misses: Floats) -> Miss:
    pairs = zip(motion.entries, misses.tolist(), strict=True)
    values = tuple(None if entry is None else miss for entry, miss in pairs)
    return Miss(
        part=motion.point or motion.link or motion.joint or "",
        angular=is_angular(task, motion),
        values=values,
    )


def _inputs(task: Task, linkage: Linkage, found: Floats) -> tuple[float, ...]:
    """The input values, with those that the task gives kept to the last digit."""
    given = next(
        (m.values for m in task.motions if m.joint == linkage.input and m.values), (None,) * len(found)
    )
    return tuple(
        asked if asked is not None and math.isclose(asked, value, rel_tol=1e-12) else value + 0.0
        for asked, value in zip(given, found.tolist(), strict=True)
    )


def _root_mean_square(values: Floats) -> float:
    return float(np.sqrt(np.mean(values**2))) if len(values) else 0.0
