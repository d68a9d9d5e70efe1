"""Ways to lay a graph flat: the order of the joints round each link, and the loops that result."""

import random
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple, cast

import networkx as nx

from linksynth.topology.canonical import canonical
from linksynth.topology.graph import TypedGraph
from linksynth.topology.structure import is_planar

Step = tuple[int, int]
"""A joint, crossed from its first link to its second."""


class Embedding(NamedTuple):
    """As much of a graph as can be drawn without crossings."""

    around: tuple[tuple[int, ...], ...]
    """For each link, its neighbours in clockwise order."""
    left_out: tuple[Step, ...]
    """The joints that do not fit; none if the graph is planar."""


def embeddings(graph: TypedGraph, tries: int) -> Iterator[Embedding]:
    """Different embeddings, always the same ones. All the inversions of a planar chain share theirs."""
    if graph.ground is None or not is_planar(graph):
        yield from _found(graph, tries)
        return
    form = canonical(graph.untyped())
    for around, _ in _of_chain(form.key, tries):
        rings = {
            form.order[row]: tuple(form.order[other] for other in ring) for row, ring in enumerate(around)
        }
        yield Embedding(tuple(rings[link] for link in range(len(rings))), ())


@lru_cache(maxsize=4096)
def _of_chain(key: str, tries: int) -> tuple[Embedding, ...]:
    return tuple(_found(TypedGraph.from_key(key), tries))


def _found(graph: TypedGraph, tries: int) -> Iterator[Embedding]:
    """The different embeddings that so many seeded tries find.

    Joints of the ground are the first to be left out, since its pivots may stand anywhere, and then those
    of bars, since a bar hides least of what it crosses.
    """
    generator, ground = random.Random(0), graph.ground
    seen = set()
    for _ in range(tries):
        joints = sorted((joint[:2] for joint in graph.joints), key=lambda _: generator.random())
        links = sorted(range(len(graph.links)), key=lambda _: generator.random())
        joints.sort(key=lambda joint: (ground in joint, min(graph.degrees[link] for link in joint) == 2))
        embedding = _embed(links, joints)
        mirrored = tuple(_from_least(ring[::-1]) for ring in embedding.around)
        if embedding.around not in seen:
            seen |= {embedding.around, mirrored}
            yield embedding


def _embed(links: list[int], joints: list[Step]) -> Embedding:
    graph: nx.Graph[int] = nx.Graph()
    graph.add_nodes_from(links)
    graph.add_edges_from(joints)
    planar, flat = nx.check_planarity(graph)
    left_out = []
    if not planar:
        graph.clear_edges()
        for joint in joints:
            closes_loop = nx.has_path(graph, *joint)
            graph.add_edge(*joint)
            if closes_loop and not nx.is_planar(graph):
                graph.remove_edge(*joint)
                left_out.append(joint)
        _, flat = nx.check_planarity(graph)
    rings = cast("nx.PlanarEmbedding[int]", flat).get_data()
    return Embedding(tuple(_from_least(tuple(rings[link])) for link in sorted(links)), tuple(left_out))


def _from_least(ring: tuple[int, ...]) -> tuple[int, ...]:
    start = ring.index(min(ring))
    return ring[start:] + ring[:start]


def faces(around: list[list[int]]) -> list[list[Step]]:
    """The regions of an embedding, each as the steps of a walk round it."""
    following = {
        (previous, link): (link, ring[(place + 1) % len(ring)])
        for link, ring in enumerate(around)
        for place, previous in enumerate(ring)
    }
    found = []
    while following:
        step, face = next(iter(following)), []
        while step in following:
            face.append(step)
            step = following.pop(step)
        found.append(face)
    return found
