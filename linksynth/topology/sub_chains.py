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
    sets, dof = _freedoms(link_count, joints)
    return bool(((dof < 1) & (np.bitwise_count(sets) > 1)).any())


def _freedoms(link_count: int, joints: Sequence[int]) -> tuple[NDArray[np.int64], NDArray[np.int16]]:
    """Every set of links, and its degrees of freedom by Gruebler's count. Each link doubles the table."""
    sets = np.arange(1 << link_count)
    dof = np.full(1, -3, np.int16)
    for link in range(link_count):
        with_link = dof + 3
        for joint in joints:
            if joint >> link & 1 and joint % len(dof):
                with_link -= 2 * (sets[: len(dof)] & joint > 0)
        dof = np.concatenate([dof, with_link])
    return sets, dof


@lru_cache(maxsize=4096)
def _sub_chains(link_count: int, joints: tuple[int, ...], dof: int) -> tuple[int, ...]:
    sets, freedoms = _freedoms(link_count, joints)
    found = sets[(freedoms == dof) & (np.bitwise_count(sets) >= dof + 3)]
    if dof > 1:
        # A link that hangs on one joint takes a freedom with it when it goes. With one freedom there is
        # no such link, since it would leave a rigid sub-chain.
        without_each = found[:, None] & ~(1 << np.arange(link_count))
        found = found[(freedoms[without_each] >= dof).all(axis=1)]
    largest: list[int] = []
    for links in reversed(found.tolist()):
        if links != sets[-1] and all(links & ~larger for larger in largest):
            largest.append(links)
    return tuple(largest)
