"""The user's own linkage as a start."""

import numpy as np

from linksynth.synthesis.own_linkage import closest_inputs
from linksynth.synthesis.solvers.batches import batch_of
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import Dimensions, blank_design


def given_start(evaluator: Evaluator) -> Dimensions:
    """A batch of one design: the linkage that the template is to improve, at its closest inputs."""
    template, problem = evaluator.template, evaluator.whole
    assert template.start is not None
    start, design = template.start.without_slots(), blank_design(problem)
    places = np.array([start.places[point.id] for point in template.linkage.points])
    design.points[: len(places)] = (places - problem.origin) / problem.scale
    design.axes[:] = [complex(*joint.axis or (1, 0)) for joint in start.joints]
    design.inputs[:] = closest_inputs(template.task, template.start) / (
        1 if start.driver.kind.angular else problem.scale
    )
    return batch_of([evaluator.narrowed(design)])
