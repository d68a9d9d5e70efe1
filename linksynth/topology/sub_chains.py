"""Sub-chains: the sets of a chain's links that are rigid, or that are closed chains by themselves."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from linksynth.topology.graph import TypedGraph


def link_set(links: Iterable[int]) -> int:
    """Distinct links as a number in which bit i stands for link i."""
    return sum(1 << link for link in links)


def sub_chains(graph: TypedGraph, dof: int = 1) -> tuple[int, ...]:
    """The largest sets of links, short of all, that are closed chains with so many degrees of freedom.

    Whatever lies outside such a set is idle if the set holds the whole task. Each is a `link_set`.
    The graph must have no rigid sub-chain.
    """
    return _sub_chains(len(graph.links), tuple(link_set(joint.links) for joint in graph.all_joints), dof)


def has_rigid_sub_chain(link_count: int, joints: Sequence[int]) -> bool:
    """Whether two links or more cannot move against each other. Each joint is a `link_set`."""
    return bool(((_freedoms(link_count, joints) < 1) & (_sizes(link_count) > 1)).any())


def _freedoms(link_count: int, joints: Sequence[int]) -> NDArray[np.int16]:
    """For every set of links, its degrees of freedom by Gruebler's count."""
    freedoms = 3 * _sizes(link_count) - 3
    for joint in joints:
        freedoms -= _taken_by(joint, link_count)
    return freedoms


@lru_cache(maxsize=4)
def _sizes(link_count: int) -> NDArray[np.int16]:
    """For every set of links, how many it has."""
    return np.bitwise_count(np.arange(1 << link_count)).astype(np.int16)


@lru_cache(maxsize=1024)
def _taken_by(joint: int, link_count: int) -> NDArray[np.int16]:
    """For every set of links, the freedoms that a joint takes: two for each of its links but the first."""
    held = _sizes(link_count)[np.arange(1 << link_count) & joint]
    taken: NDArray[np.int16] = 2 * np.maximum(held - 1, 0)
    return taken


@lru_cache(maxsize=4096)
def _sub_chains(link_count: int, joints: tuple[int, ...], dof: int) -> tuple[int, ...]:
    freedoms = _freedoms(link_count, joints)
    found = np.flatnonzero((freedoms == dof) & (_sizes(link_count) >= dof + 3))
    if dof > 1:
        # A link that hangs on one joint takes a freedom with it when it goes. With one freedom there is
        # no such link, since it would leave a rigid sub-chain.
        without_each = found[:, None] & ~(1 << np.arange(link_count))
        found = found[(freedoms[without_each] >= dof).all(axis=1)]
    largest: list[int] = []
    for links in reversed(found.tolist()):
        if links.bit_count() < link_count and all(links & ~larger for larger in largest):
            largest.append(links)
    return tuple(largest)
