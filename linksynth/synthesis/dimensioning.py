"""From a design back to a linkage in the task's units."""

import itertools
import math

from linksynth.model import pair
from linksynth.model.linkage import GROUND, Joint, Linkage, Point
from linksynth.synthesis.solvers.least_squares.arrays import Design, Problem


def dimensioned(blank: Linkage, problem: Problem, design: Design) -> Linkage:
    """A template's linkage with the design's dimensions. What the task gives stays, to the digit."""
    places, found = blank.places, (problem.origin + problem.scale * design.points).tolist()
    for point, at, column in zip(blank.points, found, problem.sites["column"], strict=True):
        if column >= 0 and abs(places.get(point.id, math.inf) - at) > 1e-12 * problem.scale:
            places[point.id] = at
    places |= _seats(blank, places, problem.origin)
    points = tuple(Point(id=point.id, at=pair(places[point.id])) for point in blank.points)
    return blank.model_copy(
        update={"points": points, "joints": tuple(map(_aimed, blank.joints, design.axes))}
    )


def size_of(linkage: Linkage) -> float:
    """The sum of the distances between the joints of each moving link."""
    places, size = linkage.places, 0.0
    for link in linkage.links:
        points = dict.fromkeys(joint.point for joint in linkage.joints_of(link.id))
        if link.id != GROUND:
            size += sum(abs(places[one] - places[two]) for one, two in itertools.combinations(points, 2))
    return size


def _aimed(joint: Joint, axis: complex) -> Joint:
    return (
        joint.model_copy(update={"axis": pair(axis / abs(axis))})
        if joint.slides and not joint.axis
        else joint
    )


def _seats(linkage: Linkage, places: dict[str, complex], fallback: complex) -> dict[str, complex]:
    """Places for the points that do not affect the motion.

    A slider's point sits on a pin of its block, or else of its guide. A point that only gives a link its
    shape sits among the link's others.
    """
    seats: dict[str, complex] = {}
    for link in linkage.links:
        known = [places[point] for point in link.points if point in places] or [fallback]
        seats |= dict.fromkeys(link.points, sum(known) / len(known))
    pins = [joint for joint in linkage.joints if not joint.slides]
    for slider in (joint for joint in linkage.joints if joint.slides):
        near = (places[pin.point] for link in reversed(slider.links) for pin in pins if link in pin.links)
        seats[slider.point] = next(near, fallback)
    return {point: at for point, at in seats.items() if point not in places}
