"""Every kinematic chain in which a pin joins three links or more.

Such a chain is one with simple joints in which two joints of a link have come together, once or several
times. So each round merges two joints in every way, and keeps one of each result that still moves.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations

import numpy as np

from ingest.chains import chain_numbers, chains
from ingest.definitions import AtlasDefinition
from ingest.kernels import Digits
from linksynth.topology.chain import Chain
from linksynth.topology.graph import PIN_DIGIT, TypedGraph
from linksynth.topology.structure import is_biconnected
from linksynth.topology.sub_chains import has_rigid_sub_chain, link_set

_CHAINS_AT_ONCE = 2_000
_LEAST_DOF_WITH_A_CUT_PIN = 3
"""Two chains that hang together on one pin have a freedom each, and one more between them."""


def chains_of(definition: AtlasDefinition, links: int) -> tuple[Chain, ...]:
    """The chains of an atlas that have so many links."""
    shared = chains_with_shared_pins(links, definition.dof) if definition.shared_pins else ()
    return chains(links, definition.dof) + shared


@lru_cache(maxsize=16)
def chains_with_shared_pins(links: int, dof: int = 1) -> tuple[Chain, ...]:
    """The chains that have a shared pin, those with the most joints first.

    >>> [chain.shared_pin_count for chain in chains_with_shared_pins(6)]
    [1, 2]
    """
    found: list[Chain] = []
    latest: Sequence[Chain] = chains(links, dof)
    while latest:
        codes: set[tuple[int, int]] = set()
        for start in range(0, len(latest), _CHAINS_AT_ONCE):
            codes.update(_merged_codes(latest[start : start + _CHAINS_AT_ONCE], links))
        merged = (Chain.coded(*code) for code in sorted(codes))
        latest = [chain for chain in merged if _is_chain(chain.graph)]
        found += latest
    return tuple(found)


def _merged_codes(parents: Sequence[Chain], links: int) -> Iterator[tuple[int, int]]:
    """The code's number and the count of shared pins, for each way to merge two joints of each parent."""
    by_pins: dict[int, list[list[int]]] = defaultdict(list)
    for parent in parents:
        for joints in _merges(parent.graph):
            by_pins[sum(joint.bit_count() > 2 for joint in joints)].append(joints)
    for pins, merged in by_pins.items():
        yield from ((number, pins) for number in chain_numbers(_matrices(np.array(merged), links, pins)))


def _merges(graph: TypedGraph) -> Iterator[list[int]]:
    """The joints as link sets, shared pins last, after each merge that leaves every link two joints."""
    joints = [link_set(joint.links) for joint in graph.all_joints]
    for link, degree in enumerate(graph.degrees):
        if degree > 2:
            for pair in combinations([joint for joint in joints if joint >> link & 1], 2):
                yield [*(joint for joint in joints if joint not in pair), pair[0] | pair[1]]


def _matrices(joints: np.ndarray, links: int, pins: int) -> Digits:
    """The type matrices of chains that are given as a row of link sets each, the last of them shared pins."""
    on_joint = (joints[:, None, :] >> np.arange(links)[:, None] & 1).astype(np.uint8)
    simple, shared = on_joint[..., :-pins], on_joint[..., -pins:]
    matrices = np.zeros((len(joints), links + pins, links + pins), np.uint8)
    matrices[:, :links, :links] = simple @ simple.transpose(0, 2, 1)
    matrices[:, :links, links:] = shared
    matrices[:, links:, :links] = shared.transpose(0, 2, 1)
    diagonal = np.arange(links + pins)
    matrices[:, diagonal, diagonal] = np.where(diagonal < links, 0, PIN_DIGIT)
    return matrices


def _is_chain(graph: TypedGraph) -> bool:
    """Whether no sub-chain is rigid, and no pin is all that holds two parts together."""
    if has_rigid_sub_chain(len(graph.links), [link_set(joint.links) for joint in graph.all_joints]):
        return False
    return graph.dof < _LEAST_DOF_WITH_A_CUT_PIN or is_biconnected(graph)
