"""Which flexible parts have a pseudo-rigid-body model, and how far each may bend (Pucheta 2008, 8.2)."""

import functools
import itertools
import operator
from collections.abc import Callable, Sequence

from linksynth.errors import ImpossibleError, UnsupportedError
from linksynth.model.beams import ANGLE_LIMITS
from linksynth.model.joints import KINDS
from linksynth.model.linkage import Joint, Link, Linkage
from linksynth.task.alternative import Alternative, Search
from linksynth.task.model import Task
from linksynth.topology.graph import Edge, JointType, LinkType, TypedGraph, link_count_of

_FLEXIBLE, _PIN, _CLAMP = (
    str(kind.digit) for kind in (LinkType.FLEXIBLE, JointType.REVOLUTE, JointType.CLAMPED)
)
_BENDING = {str(kind.digit) for kind in ANGLE_LIMITS}
_BEAM_ENDS = {_PIN + _CLAMP, _CLAMP + _PIN, _CLAMP + _CLAMP}


def is_compliant(alternative: Alternative) -> bool:
    """Whether an alternative has a flexible link, a flexure or a clamp."""
    rows = alternative.mechanism.key.split(".")
    return any(row[0] == _FLEXIBLE or not _BENDING.isdisjoint(row[1:]) for row in rows)


def link_names(alternative: Alternative) -> list[str]:
    """What a message calls each link: by the task's id if it has one, and else by its row."""
    parts = {role.link: f"link '{role.part}'" for role in alternative.roles if not role.tracer}
    return [parts.get(row, f"link {row}") for row in range(link_count_of(alternative.mechanism.key))]


def has_model(key: str) -> bool:
    """Whether every flexible part of the mechanism with this key has a model."""
    # Nearly all keys fail on the joints of a flexible link, which their digits show without building a graph.
    for own, joints in _digit_places(key.count(".") + 1):
        if key[own] == _FLEXIBLE and "".join(joints(key)).replace("0", "") not in _BEAM_ENDS:
            return False
    graph = TypedGraph.from_key(key)
    return _first_fault(graph.links, graph.joints, [""] * len(graph.links)) is None


@functools.cache
def _digit_places(links: int) -> list[tuple[int, Callable[[str], Sequence[str]]]]:
    """For each row of a key: the place of the link's own digit, and what picks the digits of its joints."""
    starts = list(itertools.accumulate(range(links + 1, 2, -1), initial=0))

    def joints(row: int) -> list[int]:
        return [starts[min(row, other)] + abs(row - other) for other in range(links) if other != row]

    return [(start, operator.itemgetter(*joints(row))) for row, start in enumerate(starts)]


def why_unfit(task: Task, alternative: Alternative) -> str | None:
    """Why an alternative cannot be made at any size, or None if it can."""
    graph = alternative.mechanism.graph
    if fault := _first_fault(graph.links, graph.joints, link_names(alternative)):
        return fault
    grounded = graph.neighbours[graph.links.index(LinkType.GROUND)]
    if task.input is None and all(graph.links[link] is LinkType.FLEXIBLE for link in grounded):
        return "Every link on the ground is flexible, and the one that the input drives must stay rigid."
    return None


def check_model(linkage: Linkage) -> None:
    """Refuse a linkage whose flexible parts have no model."""
    _check_parts(linkage.links, linkage.joints, complete=True)


def _check_task(task: Task) -> None:
    """Refuse a task that lists flexible parts with no model, or that drives or guides a flexible link."""
    _check_parts(task.links, task.joints, complete=False)
    driven = next((joint.links for joint in task.joints if joint.id == task.input), ())
    joint_points = {joint.point for joint in task.joints}
    for link in task.links:
        if link.kind is not LinkType.FLEXIBLE:
            continue
        if link.id in driven or any(motion.link == link.id for motion in task.motions):
            raise UnsupportedError(
                f"Link '{link.id}' is FLEXIBLE, but a link that is driven or guided must stay rigid. "
                "Make it RIGID, with FLEXURE joints if it must have no pins."
            )
        if loose := [point for point in link.points if point not in joint_points]:
            raise UnsupportedError(
                f"Link '{link.id}' is FLEXIBLE and carries point '{loose[0]}', but the model places only "
                "a beam's two ends. Move the point to a rigid link."
            )


def check_request(task: Task, search: Search) -> None:
    """Refuse a search for fewer pins or clamps than the task itself lists: its joints keep their type."""
    _check_task(task)
    pins = [joint.id for joint in task.joints if joint.type is JointType.REVOLUTE]
    if search.max_pins is not None and 0 <= search.max_pins < len(pins):
        raise ImpossibleError(
            f"maxPins is {search.max_pins}, but the task's own joints keep their type, and these are "
            f"REVOLUTE: {', '.join(pins)}. Give them the type FLEXURE, or raise maxPins to {len(pins)}."
        )
    clamps = [joint.id for joint in task.joints if joint.type is JointType.CLAMPED]
    beams = [link.id for link in task.links if link.kind is LinkType.FLEXIBLE]
    if not search.clamps and (clamps or beams):
        raise ImpossibleError(
            f"The search allows no clamps, but the task's '{(clamps or beams)[0]}' needs one. "
            "Allow clamps, or use rigid links with FLEXURE joints."
        )


def _check_parts(links: Sequence[Link], joints: Sequence[Joint], *, complete: bool) -> None:
    row = {link.id: k for k, link in enumerate(links)}
    edges = [Edge(row[joint.links[0]], row[joint.links[1]], joint.type) for joint in joints]
    names = [f"link '{link.id}'" for link in links]
    if fault := _first_fault([link.kind for link in links], edges, names, complete):
        raise UnsupportedError(fault)


def _first_fault(
    links: Sequence[LinkType], joints: Sequence[Edge], names: Sequence[str], complete: bool = True
) -> str | None:
    """The first combination with no model. Links that are not `complete` may still get more joints."""
    for row, link in enumerate(links):
        if link is LinkType.FLEXIBLE:
            ends = [kind for first, second, kind in joints if row in (first, second)]
            if fault := _beam_fault(ends, complete):
                return (
                    f"No model: flexible {names[row]} {fault}; a beam has a clamp and a pin, or two clamps."
                )
    for first, second, kind in joints:
        flexible = links[first] is LinkType.FLEXIBLE
        if kind is JointType.CLAMPED and flexible == (links[second] is LinkType.FLEXIBLE):
            both = f"{names[first]} and {names[second]} are both {'flexible' if flexible else 'rigid'}"
            return f"No model: a clamp holds a beam in a rigid link, but {both}."
    return None


def _beam_fault(ends: Sequence[JointType], complete: bool) -> str | None:
    if len(ends) > 2 or (complete and len(ends) < 2):
        return f"has {len(ends)} joints" if len(ends) != 1 else "has one joint"
    if odd := [end for end in ends if end not in (JointType.REVOLUTE, JointType.CLAMPED)]:
        return f"ends in a {KINDS[odd[0]].noun}"
    if len(ends) == 2 and JointType.CLAMPED not in ends:
        return "is pinned at both ends, so nothing bends it"
    return None
