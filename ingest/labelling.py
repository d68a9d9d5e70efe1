"""Labellings of a graph's links or joints, one to a row, and the choice of one from each symmetric set."""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ingest.kernels import Digits, canonical_orders, symmetry_group
from linksynth.compiled import Integers
from linksynth.topology.graph import PIN_DIGIT, TypedGraph

Mask = NDArray[np.bool_]


def extended(rows: Digits, digits: Iterable[int]) -> Digits:
    """Every row followed by every digit."""
    last = np.fromiter(digits, np.uint8)
    result = np.empty((len(rows), len(last), rows.shape[1] + 1), np.uint8)
    result[:, :, :-1] = rows[:, None]
    result[:, :, -1] = last
    return result.reshape(-1, result.shape[2])


def representatives(rows: Digits, group: Integers | Digits) -> Digits:
    """The rows that no permutation of the group makes larger: one from each orbit.

    The first permutation is the identity. Rows are compared as numbers, which have to fit 63 bits.
    """
    if len(group) == 1 or not rows.size:
        return rows
    weights = (int(rows.max()) + 1) ** np.arange(rows.shape[1], dtype=np.int64)
    values = rows @ weights
    for permutation in group[1:]:
        kept = values >= rows @ weights[permutation]
        rows, values = rows[kept], values[kept]
    return rows


@lru_cache(maxsize=1)
def chain_symmetries(graph: TypedGraph) -> tuple[Digits, Integers]:
    """How each symmetry of a chain moves its links, and how its simple joints. The identity is first."""
    first, second = joint_ends(graph).T
    numbers = np.zeros((len(graph.links),) * 2, np.int64)
    numbers[first, second] = numbers[second, first] = np.arange(len(first))
    group = symmetry_group(adjacency(graph))[:, : len(graph.links)]
    return group, numbers[group[:, first], group[:, second]]


def joint_ends(graph: TypedGraph) -> Integers:
    """The two links of each simple joint, one joint to a row."""
    return np.array([joint[:2] for joint in graph.joints], np.int64).reshape(-1, 2)


@lru_cache(maxsize=1)
def adjacency(graph: TypedGraph) -> Digits:
    """The type matrix of a chain, with 0 for each link's own type."""
    matrix = np.diag(np.array([0] * len(graph.links) + [PIN_DIGIT] * len(graph.shared_pins), np.uint8))
    first, second = joint_ends(graph.unfolded()).T
    matrix[first, second] = matrix[second, first] = 1
    return matrix


def canonical_triangles(matrices: Digits, *, diagonal: bool) -> tuple[Digits, Digits]:
    """Each type matrix's canonical order, and its upper triangle in that order, read row by row."""
    orders = canonical_orders(matrices)
    count, links = orders.shape
    rows, columns = np.nonzero(np.arange(links)[:, None] < np.arange(links) + diagonal)
    places = orders[:, rows] * np.uint16(links) + orders[:, columns]
    return orders, np.take_along_axis(matrices.reshape(count, -1), places, axis=1)
