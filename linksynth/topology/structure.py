"""What a chain is made of: its link assortment, its circuits and loops, and whether it lies flat."""

from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING

from linksynth.errors import InputError
from linksynth.topology.graph import TypedGraph

if TYPE_CHECKING:
    import networkx as nx


def assortment(graph: TypedGraph) -> dict[int, int]:
    """How many links have each number of joints: `{2: 4, 3: 2}` is four binary and two ternary links."""
    return dict(sorted(Counter(graph.degrees).items()))


def is_connected(graph: TypedGraph) -> bool:
    """Whether joints lead from every link to every other."""
    return len(_shortest_paths(graph, 0)) == len(graph.links)


def is_closed(graph: TypedGraph) -> bool:
    """Whether the links are one piece in which each has two joints or more."""
    return is_connected(graph) and min(graph.degrees) > 1


def one_piece(graph: TypedGraph) -> TypedGraph:
    """The graph, unless it has no joint or falls apart."""
    if not graph.all_joints or not is_connected(graph):
        raise InputError("These links are not joined into one piece. Add the joints that are missing.")
    return graph


def distances(graph: TypedGraph, start: int) -> list[int]:
    """For each link of a connected graph, the fewest joints between it and `start`."""
    paths = _shortest_paths(graph, start)
    return [paths[link].bit_count() for link in range(len(graph.links))]


def circuits(graph: TypedGraph) -> list[tuple[int, ...]]:
    """Every closed path that meets no link twice, as its links in order, shortest first.

    A chain with L independent loops has up to 2**L - 1 of them.
    """

    def close(path: tuple[int, ...]) -> Iterator[tuple[int, ...]]:
        for link in graph.neighbours[path[-1]]:
            if link == path[0] and path[1] < path[-1]:
                yield path
            elif link > path[0] and link not in path:
                yield from close((*path, link))

    found = (circuit for start in range(len(graph.links)) for circuit in close((start,)))
    return sorted(found, key=lambda circuit: (len(circuit), circuit))


@lru_cache(maxsize=4096)
def loop_sizes(graph: TypedGraph) -> tuple[int, ...]:
    """The number of links in each loop of a shortest set of independent loops, ascending.

    Such a set is found among the loops that close two shortest paths from one link with one joint
    (Horton). Loops are bit masks of joints, and they are independent if no exclusive-or of them is zero.
    """
    if graph.shared_pins:
        return tuple(size // 2 for size in loop_sizes(_incidence(graph)))
    loops = set()
    for root in range(len(graph.links)):
        paths = _shortest_paths(graph, root)
        loops |= {
            paths[first] ^ paths[second] ^ _bit(graph, first, second)
            for first, second, _ in graph.joints
            if first in paths
        }
    basis: dict[int, int] = {}
    sizes = []
    for loop in sorted(loops, key=int.bit_count):
        rest = loop
        while rest.bit_length() in basis:
            rest ^= basis[rest.bit_length()]
        if rest:
            basis[rest.bit_length()] = rest
            sizes.append(loop.bit_count())
    return tuple(sizes)


def _incidence(graph: TypedGraph) -> TypedGraph:
    """The graph with a vertex for every joint. Each of its loops has as many of them as of links."""
    return TypedGraph(graph.links, (), tuple(joint.links for joint in graph.all_joints)).unfolded()


def _bit(graph: TypedGraph, link: int, other: int) -> int:
    return 1 << (min(link, other) * len(graph.links) + max(link, other))


def _shortest_paths(graph: TypedGraph, root: int) -> dict[int, int]:
    """For each link that can be reached from `root`, the joints on a shortest way there, as a bit mask."""
    paths, reached = {root: 0}, [root]
    for link in reached:
        for other in graph.neighbours[link]:
            if other not in paths:
                paths[other] = paths[link] | _bit(graph, link, other)
                reached.append(other)
    return paths


@lru_cache(maxsize=4096)
def is_planar(graph: TypedGraph) -> bool:
    """Whether the graph can be drawn without crossings."""
    graph = graph.unfolded()
    if sum(degree > 2 for degree in graph.degrees) < 5:
        return True  # Too few branching links to hold either of Kuratowski's graphs.
    import networkx as nx

    return bool(nx.is_planar(to_networkx(graph)))


def is_biconnected(graph: TypedGraph) -> bool:
    """Whether the graph stays in one piece without any one link or shared pin."""
    import networkx as nx

    return nx.is_biconnected(to_networkx(graph))


def to_networkx(graph: TypedGraph) -> "nx.Graph[int]":
    """The graph for NetworkX, with each link's and joint's type under `type`.

    Shared pins are the last nodes, and have no type.
    """
    import networkx as nx

    result: nx.Graph[int] = nx.Graph()
    result.add_nodes_from((link, {"type": kind}) for link, kind in enumerate(graph.links))
    result.add_edges_from((first, second, {"type": kind}) for first, second, kind in graph.unfolded().joints)
    return result
