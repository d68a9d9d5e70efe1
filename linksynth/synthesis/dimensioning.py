"""From a design back to a linkage in the task's units."""

import math

from linksynth.model import pair
from linksynth.model.linkage import Joint, Linkage, Point
from linksynth.model.types import JointType
from linksynth.synthesis.problem import Formulation
from linksynth.synthesis.solvers.least_squares.arrays import Dimensions, SizingProblem
from linksynth.synthesis.template import Template
from linksynth.task.model import Task, input_unit


def dimensioned(template: Template, problem: SizingProblem, design: Dimensions) -> Linkage:
    """A template's linkage with the design's dimensions. What the task gives stays, to the digit."""
    blank, found = template.linkage, (problem.origin + problem.scale * design.points).tolist()
    places = blank.places
    for point, at, column in zip(blank.points, found, problem.sites["column"], strict=False):
        if column >= 0 and abs(places.get(point.id, math.inf) - at) > 1e-12 * problem.scale:
            places[point.id] = at
    places |= {point: places[leader] for point, leader in template.leaders.items()}
    for link in blank.links:
        # A point that only gives a link its shape sits among the link's others.
        known = [places[point] for point in link.points if point in places] or [problem.origin]
        places = dict.fromkeys(link.points, sum(known) / len(known)) | places
    points = tuple(Point(id=point.id, at=pair(places[point.id])) for point in blank.points)
    linkage = blank.model_copy(
        update={"points": points, "joints": tuple(map(_aimed, blank.joints, design.axes))}
    )
    for block in template.blocks:
        linkage = _with_slot(linkage, block)
    return linkage


def inputs_of(template: Template, problem: SizingProblem, design: Dimensions) -> tuple[float, ...]:
    """A design's inputs in the task's units, with those that the task gives kept to the last digit."""
    task, linkage = template.task, template.linkage
    found = (
        design.inputs
        * (1.0 if linkage.driver.kind.angular else problem.scale)
        / input_unit(linkage, task.angle_unit)
    )
    given = next(
        (m.values for m in task.motions if m.joint == linkage.input and m.values), (None,) * len(found)
    )
    return tuple(
        asked if asked is not None and math.isclose(asked, value, rel_tol=1e-12) else value + 0.0
        for asked, value in zip(given, found.tolist(), strict=True)
    )


def with_tensions(task: Task, tensions: dict[str, float]) -> Task:
    """The task with these tensions, by the springs' ids, wherever it leaves one open."""
    if task.loading is None or not tensions:
        return task
    springs = (
        s if s.tension is not None else s.model_copy(update={"tension": tensions[s.id]})
        for s in task.loading.springs
    )
    return task.model_copy(update={"loading": task.loading.model_copy(update={"springs": tuple(springs)})})


def tensions_of(formulation: Formulation, design: Dimensions) -> dict[str, float]:
    """A design's spring tensions in N, by id."""
    return {name: float(design.parameters[k] * unit) for name, (k, unit) in formulation.tensions.items()}


def _aimed(joint: Joint, axis: complex) -> Joint:
    open_axis = joint.kind.has_axis and not joint.axis
    return joint.model_copy(update={"axis": pair(axis / abs(axis))}) if open_axis else joint


def _with_slot(linkage: Linkage, block: str) -> Linkage:
    """The linkage with a slot in place of a block, its slider and its pin."""
    slider, pin = sorted(linkage.joints_of(block), key=lambda joint: joint.kind.is_pin)
    guide, rider = slider.links[0], pin.links[pin.links[0] == block]
    slot = slider.model_copy(update={"type": JointType.SLOT, "links": (guide, rider), "point": pin.point})
    links = (
        link.model_copy(update={"points": tuple(pin.point if p == slider.point else p for p in link.points)})
        for link in linkage.links
        if link.id != block
    )
    return linkage.model_copy(
        update={
            "points": tuple(
                point for point in linkage.points if point.id != slider.point or point.id == pin.point
            ),
            "links": tuple(links),
            "joints": tuple(
                slot if joint is slider else joint for joint in linkage.joints if joint is not pin
            ),
        }
    )
