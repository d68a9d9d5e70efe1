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
    (Horton), and it is enough to start from links that every loop passes. Loops are bit masks of joints,
    and they are independent if no exclusive-or of them is zero.
    """
    if graph.shared_pins:
        return tuple(size // 2 for size in loop_sizes(_incidence(graph)))
    branching = [link for link, degree in enumerate(graph.degrees) if degree > 2]
    loops = set()
    for root in branching if branching and is_connected(graph) else range(len(graph.links)):
        paths = _shortest_paths(graph, root)
        loops |= {
            paths[first] ^ paths[second] ^ 1 << joint
            for joint, (first, second, _) in enumerate(graph.joints)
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


def _shortest_paths(graph: TypedGraph, root: int) -> dict[int, int]:
    """For each link that can be reached from `root`, the joints on a shortest way there, as a bit mask."""
    paths, reached, between = {root: 0}, [root], graph.joint_between
    for link in reached:
        for other in graph.neighbours[link]:
            if other not in paths:
                paths[other] = paths[link] | 1 << between[link, other]
                reached.append(other)
    return paths


@lru_cache(maxsize=4096)
def is_planar(graph: TypedGraph) -> bool:
    """Whether the graph can be drawn without crossings."""
    joined = dict(enumerate(map(set, graph.unfolded().neighbours)))
    # A link with two neighbours is as good as a joint between them, and one with fewer is in nobody's way.
    waiting = list(joined)
    for link in waiting:
        if link in joined and len(joined[link]) <= 2:
            around = joined.pop(link)
            for other in around:
                joined[other] = (joined[other] | around) - {link, other}
            waiting += around
    return not joined or _is_planar(frozenset((a, b) for a in joined for b in joined[a] if a < b))


@lru_cache(maxsize=16_384)
def _is_planar(edges: frozenset[tuple[int, int]]) -> bool:
    """Thousands of chains come down to the same few edges."""
    import networkx as nx

    return bool(nx.is_planar(nx.Graph(list(edges))))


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
