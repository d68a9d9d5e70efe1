"""Every kinematic chain with a given number of links and degrees of freedom.

A chain is closed, has simple joints, no cut link and no rigid sub-chain. Shrinking each string of binary
links to one edge gives its *contracted graph*, of which there are few: 1,198 for all the 318,162 chains
of 14 links. Each chain comes from just one of them, by putting the binary links back on its edges. So
no two chains are ever compared: of the ways that a symmetry of the contracted graph exchanges, one is kept.
"""

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import TypeAlias

import numpy as np

from ingest.definitions import MAX_ATLAS_LINKS, check_chain_links, joint_count
from ingest.kernels import Digits, symmetry_group
from ingest.labelling import canonical_triangles, extended, representatives
from linksynth.compiled import Integers
from linksynth.topology.chain import Chain

Contracted: TypeAlias = tuple[tuple[int, int], ...]
"""The edges of a contracted graph, sorted. Its vertices are the links with three joints or more.

A chain that is one loop has no such link, and its contracted graph has no edge.
"""


def stream_chains(links: int, dof: int = 1) -> Iterator[Chain]:
    """The chains in the order in which they are found, which is always the same."""
    return map(Chain.coded, numbers_from(contracted_graphs(links, dof), links))


@lru_cache(maxsize=16)
def chains(links: int, dof: int = 1) -> tuple[Chain, ...]:
    """The chains by ascending Degree Code.

    >>> [chain.name for chain in chains(6)]
    ['Stephenson', 'Watt']
    """
    check_chain_links(links, MAX_ATLAS_LINKS)
    return tuple(sorted(stream_chains(links, dof), key=lambda chain: chain.number))


def count_chains(links: int, dof: int = 1) -> int:
    """How many chains there are. It is quicker than listing them, since it needs no codes."""
    return count_from(contracted_graphs(links, dof), links)


def contracted_graphs(links: int, dof: int) -> tuple[Contracted, ...]:
    """The contracted graphs that have as many loops as the chains of this size."""
    joints = joint_count(links, dof)
    return () if joints is None else _contracted_graphs(joints - links + 1)


def count_from(graphs: Iterable[Contracted], links: int) -> int:
    """How many chains of so many links have one of these contracted graphs."""
    return sum(len(_strings(graph, links)) if graph else 1 for graph in graphs)


def numbers_from(graphs: Iterable[Contracted], links: int) -> Iterator[int]:
    """The plain Degree Codes of those chains."""
    for graph in graphs:
        if not graph:
            step = np.roll(np.eye(links, dtype=np.uint8), 1, axis=0)
            yield from chain_numbers((step + step.T)[None])
        elif len(strings := _strings(graph, links)):
            yield from chain_numbers(_expanded(graph, strings, links))


def chain_numbers(matrices: Digits) -> list[int]:
    """The plain Degree Code of each adjacency matrix."""
    _, bits = canonical_triangles(matrices, diagonal=False)
    padding = -bits.shape[1] % 8
    return [int.from_bytes(row.tobytes()) >> padding for row in np.packbits(bits, axis=1)]


@cache
def _contracted_graphs(loops: int) -> tuple[Contracted, ...]:
    """The graphs with this many independent loops, no cut vertex, and three edges or more at each vertex.

    Each has an edge that can go without leaving a cut vertex, so each grows from one with a loop less.
    """
    if loops == 1:
        return ((),)
    if loops == 2:
        return (((0, 1),) * 3,)
    by_size: dict[int, list[Contracted]] = {}
    for smaller in _contracted_graphs(loops - 1):
        for graph in _with_one_more_edge(smaller):
            by_size.setdefault(_vertex_count(graph), []).append(graph)
    found: list[Contracted] = []
    for vertices, graphs in sorted(by_size.items()):
        pairs = np.transpose(np.triu_indices(vertices, 1))
        _, triangles = canonical_triangles(_multiplicities(graphs), diagonal=False)
        for triangle in np.unique(triangles, axis=0):
            found.append(tuple(map(tuple, np.repeat(pairs, triangle, axis=0).tolist())))
    return tuple(found)


def _with_one_more_edge(graph: Contracted) -> Iterator[Contracted]:
    """The graph with a new edge, each end of which is a vertex or a new vertex within an edge."""
    new = _vertex_count(graph)
    for first in range(new):
        yield from ((*graph, (first, second)) for second in range(first + 1, new))
    for edge in range(len(graph)):
        split = _split(graph, edge, new)
        yield from ((*split, (first, new)) for first in range(new))
        yield from ((*_split(split, other, new + 1), (new, new + 1)) for other in range(edge, len(graph)))


def _split(graph: Contracted, edge: int, vertex: int) -> Contracted:
    first, second = graph[edge]
    return (*graph[:edge], (first, vertex), *graph[edge + 1 :], (second, vertex))


def _vertex_count(graph: Contracted) -> int:
    return 1 + max(second for _, second in graph)


def _multiplicities(graphs: list[Contracted]) -> Digits:
    """For graphs of one size, how many edges join each two vertices."""
    ends, vertices = np.array(graphs), _vertex_count(graphs[0])
    upper = np.zeros((len(graphs), vertices, vertices), np.uint8)
    np.add.at(upper, (np.arange(len(graphs))[:, None], ends[..., 0], ends[..., 1]), 1)
    return upper + upper.transpose(0, 2, 1)


def _strings(graph: Contracted, links: int) -> Digits:
    """The different ways to put the binary links on the edges that leave no rigid sub-chain.

    An edge with b binary links takes 2 - b degrees of freedom from its ends. Of the 3(v - 1) that any v
    vertices have, the edges among them must leave one. An edge that takes none is left out of that count,
    as a sub-chain may leave it out.
    """
    binaries = links - _vertex_count(graph)
    among, freedom = _dense_subsets(graph)
    rows = np.zeros((1, 0), np.uint8)
    for edge in range(len(graph)):
        rows = extended(rows, range(binaries + 1))
        used = rows.sum(axis=1)
        kept = used == binaries if edge == len(graph) - 1 else used <= binaries
        if edge and graph[edge] == graph[edge - 1]:
            kept &= rows[:, edge] <= rows[:, edge - 1]
        rows, spare = rows[kept], binaries - used[kept]
        taken = (2 - np.minimum(rows, 2)) @ among[: edge + 1] + 2 * among[edge + 1 :].sum(axis=0)
        # At best, every binary link that is left goes on one of the subset's later edges.
        relief = np.minimum(spare[:, None].astype(np.float32), 2 * among[edge + 1 :].sum(axis=0))
        rows = rows[(taken - relief < freedom).all(axis=1)]
    return _one_of_each(graph, rows)


def _dense_subsets(graph: Contracted) -> tuple[np.ndarray, Integers]:
    """The sets of vertices that could be rigid: which edges lie among each, and its degrees of freedom."""
    vertices, ends = _vertex_count(graph), np.array(graph)
    inside = (np.arange(1 << vertices) >> np.arange(vertices)[:, None]) & 1
    among = inside[ends[:, 0]] & inside[ends[:, 1]]
    touches = (ends[:, :, None] == np.arange(vertices)).any(axis=1)
    closed = (touches.T @ among >= 2 * inside).all(axis=0)
    freedom = 3 * (inside.sum(axis=0) - 1)
    dense = closed & (freedom > 0) & (2 * among.sum(axis=0) >= freedom)
    return among[:, dense].astype(np.float32), freedom[dense]


def _one_of_each(graph: Contracted, rows: Digits) -> Digits:
    """Drop symmetric repeats. Parallel edges carry their strings longest first, and keep that order."""
    group = symmetry_group(_multiplicities([graph])[0]).astype(np.int64)
    images = np.sort(group[:, np.array(graph)], axis=2)
    moves = np.argsort(images[..., 0] * group.shape[1] + images[..., 1], axis=1, kind="stable")
    return representatives(rows, moves)


def _expanded(graph: Contracted, strings: Digits, links: int) -> Digits:
    """The adjacency matrices of the chains that have these strings of binary links on the graph's edges."""
    matrices = np.zeros((len(strings), links, links), np.uint8)
    every = np.arange(len(strings))
    unused = np.full(len(strings), _vertex_count(graph))
    for (first, second), lengths in zip(graph, strings.T, strict=True):
        last = np.full(len(strings), first)
        for step in range(lengths.max()):
            longer = np.flatnonzero(lengths > step)
            matrices[longer, last[longer], unused[longer]] = 1
            last[longer] = unused[longer]
            unused[longer] += 1
        matrices[every, last, second] = 1
    return matrices | matrices.transpose(0, 2, 1)
