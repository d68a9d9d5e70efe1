"""Growing a good small linkage into a larger mechanism that contains it."""

import numpy as np

from linksynth.kinematics.assur import link_pairs
from linksynth.model.linkage import GROUND, Linkage
from linksynth.synthesis.results import Candidate
from linksynth.synthesis.solvers.batches import batch_of, pick
from linksynth.synthesis.solvers.cost_model import CALL
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import Dimensions, blank_design
from linksynth.synthesis.starts.random import completed
from linksynth.task.pattern import Pattern, PatternJoint, PatternLink, embeddings
from linksynth.topology.graph import LinkType


def grown_starts(
    evaluator: Evaluator, parents: tuple[Candidate, ...], count: int, rng: np.random.Generator
) -> Dimensions | None:
    """Designs that hold one of the parents whole, with the other joints drawn at random. None if none fits.

    Where a traced link hangs from the link that traced in the parent, half of them are joined at the traced
    point. Those start out tracing just what the parent did.
    """
    inherited = [design for parent in parents for design in _inherited(evaluator, parent)]
    evaluator.work += 2 * CALL * len(parents)
    if not inherited:
        return None
    return completed(
        evaluator, pick(batch_of(inherited), rng.integers(len(inherited), size=count)), rng, resize=False
    )


def _inherited(evaluator: Evaluator, parent: Candidate) -> list[Dimensions]:
    problem, child, small = evaluator.whole, evaluator.template.linkage, parent.linkage.without_slots()
    unit = evaluator.template.task.angle_unit.radians if small.driver.kind.angular else 1 / problem.scale
    places = {name: (at - problem.origin) / problem.scale for name, at in small.places.items()}
    joint_at = {frozenset(pair): j for j, pair in enumerate(link_pairs(child))}
    inherited = []
    for rows in embeddings(_pattern(small), evaluator.template.alternative.mechanism.graph):
        pairs = [frozenset((rows[first], rows[second])) for first, second in link_pairs(small)]
        if not all(pair in joint_at for pair in pairs):
            continue  # The links are on one shared pin, but the template pairs them otherwise.
        heirs, driver = [joint_at[pair] for pair in pairs], small.joints.index(small.driver)
        alike = (
            joint.kind.has_axis == child.joints[j].kind.has_axis
            for joint, j in zip(small.joints, heirs, strict=True)
        )
        if heirs[driver] != problem.plan.driver or not all(alike):
            continue
        way = 1.0 if rows[link_pairs(small)[driver][0]] == link_pairs(child)[heirs[driver]][0] else -1.0
        design = blank_design(problem)._replace(inputs=way * unit * np.array(parent.inputs))
        for joint, j in zip(small.joints, heirs, strict=True):
            design.points[problem.plan.joints["point"][j]] = places[joint.point]
            design.axes[j] = complex(*joint.axis) if joint.axis else 1.0
        inherited += [design, *_joined_at_tracers(evaluator, design, small, rows, places)]
    return [evaluator.narrowed(design) for design in inherited]


def _joined_at_tracers(
    evaluator: Evaluator,
    design: Dimensions,
    small: Linkage,
    rows: tuple[int, ...],
    places: dict[str, complex],
) -> list[Dimensions]:
    child, joined = evaluator.template.linkage, []
    for traced in (motion.point for motion in evaluator.template.task.motions if motion.point is not None):
        before = next(rows[i] for i, link in enumerate(small.links) if traced in link.points)
        after = next(i for i, link in enumerate(child.links) if traced in link.points)
        for first, second, point, slides in evaluator.whole.plan.joints.tolist():
            if {first, second} == {before, after} and not slides and np.isnan(design.points[point]):
                joined.append(design._replace(points=design.points.copy()))
                joined[-1].points[point] = places[traced]
    return joined


def _pattern(linkage: Linkage) -> Pattern:
    return Pattern(
        links=tuple(
            PatternLink(id=link.id, type=LinkType.GROUND if link.id == GROUND else None)
            for link in linkage.links
        ),
        joints=tuple(PatternJoint(links=joint.links) for joint in linkage.joints),
    )
