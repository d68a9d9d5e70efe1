"""The typed graph of a linkage as someone drew it."""

from linksynth.model.linkage import Joint, Linkage
from linksynth.topology.graph import Hyperedge, JointType, TypedGraph


def graph_of(linkage: Linkage) -> tuple[TypedGraph, tuple[str, ...]]:
    """A linkage's graph, and the id of each of its links: the linkage's own, and then a block for each slot.

    Revolute joints that meet at one point are one shared pin. Two links that are joined more than once, as
    a ram with two guides is, keep their first joint. Couplings are no part of a graph.
    """
    simple = linkage.without_slots()
    links = simple.links
    index = {link.id: at for at, link in enumerate(links)}
    found: list[tuple[Joint, set[int]]] = []
    for joint in simple.joints:
        ends = {index[name] for name in joint.links}
        on_pin = [other for other in found if _is_same_pin(joint, other[0]) and ends & other[1]]
        found = [other for other in found if other not in on_pin]
        found.append((joint, ends.union(*(joined for _, joined in on_pin))))
    kinds: dict[tuple[int, ...], JointType] = {}
    for joint, ends in found:
        kinds.setdefault(tuple(sorted(ends)), joint.type)
    graph = TypedGraph.of([link.kind for link in links], list(map(Hyperedge._make, kinds.items())))
    return graph, tuple(index)


def _is_same_pin(joint: Joint, other: Joint) -> bool:
    return joint.point == other.point and joint.type is other.type is JointType.REVOLUTE
