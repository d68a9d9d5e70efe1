"""The canonical order of many small graphs at once.

This is the search of `linksynth.topology.canonical`, compiled, for the millions of sparse graphs of an
enumeration. It walks every tied branch instead of skipping symmetric ones, and so meets each symmetry.
A graph is its type matrix, with its shared pins as rows. A row, read in the base that the largest entry
needs, has to fit 63 bits: 16 links with any entries that a contracted graph has, or 27 rows of a key.
"""

from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from linksynth.compiled import Integers, inner, kernel
from linksynth.topology.graph import PIN_DIGIT

Digits: TypeAlias = NDArray[np.uint8]


_ENTRIES_IN_PYTHON = 60_000
"""A process searches its first matrices, up to this many entries and in small batches, in plain Python.

That is enough for the default atlases, so a new install's first page waits for no compiler.
"""
_BATCH_IN_PYTHON = 1_000
_entries_so_far = 0


class _Stack(NamedTuple):
    """The state of the search, with one row for each depth."""

    order: Integers
    """The links: those that are placed, then the others in groups that are still interchangeable."""
    group: Integers
    """For each place in the order, a number that is the same within a group and falls between groups."""
    tried: Integers
    """The place of the next link to try."""
    best: Integers
    """The largest row so far."""
    base: int
    """More than any entry of a matrix."""


def canonical_orders(matrices: Digits) -> Digits:
    """For each type matrix, its links in canonical order."""
    return _run(matrices, 1)[0][:, 0]


def symmetry_group(matrix: Digits) -> Digits:
    """Every symmetry of one type matrix, one to a row, the identity first."""
    orders, counts = _run(matrix[None], 16)
    if counts[0] > 16:
        orders, counts = _run(matrix[None], counts[0])
    tied = orders[0, : counts[0]]
    return tied[:, np.argsort(tied[0])]


def _run(matrices: Digits, room: int) -> tuple[Digits, Integers]:
    count, links, _ = matrices.shape
    orders = np.zeros((count, room, links), np.uint8)
    ties = np.zeros(count, np.int64)
    table, column = (links + 1, links), links + 1
    order, group, tried, best = (np.zeros(shape, np.int64) for shape in (table, table, column, column))
    stack = _Stack(order, group, tried, best, base=int(matrices.max()) + 1)
    global _entries_so_far
    _entries_so_far += matrices.size
    if _entries_so_far <= _ENTRIES_IN_PYTHON and count <= _BATCH_IN_PYTHON:
        _search_all.__wrapped__(matrices.astype(np.int64), stack, orders, ties)  # type: ignore[attr-defined]
    else:
        _search_all(np.ascontiguousarray(matrices), stack, orders, ties)
    return orders, ties


@kernel
def _search_all(matrices: Digits, stack: _Stack, orders: NDArray[np.uint8], ties: Integers) -> None:
    for index in range(len(matrices)):
        _group_by_degrees(matrices[index], stack)
        ties[index] = _search(matrices[index], stack, orders[index])


@inner
def _group_by_degrees(matrix: Digits, stack: _Stack) -> None:
    """Sort the links by their degree and their neighbours' degrees, all descending. Shared pins come last."""
    links, degrees = len(matrix), stack.tried
    for link in range(links):
        degrees[link] = 0
        for other in range(links):
            degrees[link] += other != link and matrix[link, other] != 0
    for link in range(links):
        # Among links of one degree, counting the neighbours of each degree sorts as their list would.
        rank = (degrees[link] + (32 if matrix[link, link] != PIN_DIGIT else 0)) << 56
        for other in range(links):
            if other != link and matrix[link, other]:
                rank += 1 << (4 * degrees[other])
        _insert(stack.order[0], stack.group[0], 0, link, link, rank)


@inner
def _insert(order: Integers, group: Integers, start: int, end: int, link: int, rank: int) -> None:
    """Add a link to the places from `start` to before `end`, which are sorted by descending rank."""
    while end > start and group[end - 1] < rank:
        order[end], group[end] = order[end - 1], group[end - 1]
        end -= 1
    order[end], group[end] = link, rank


@inner
def _place(matrix: Digits, stack: _Stack, depth: int, chosen: int) -> int:
    """Put the link at the place `chosen` next, split the groups by their joints to it, and give its row."""
    order, group = stack.order[depth + 1], stack.group[depth + 1]
    links, link = len(matrix), stack.order[depth, chosen]
    order[depth] = link
    end, number = depth + 1, links
    for place in range(depth, links):
        if place > depth and stack.group[depth, place] != stack.group[depth, place - 1]:
            number -= 1
        if place != chosen:
            other = stack.order[depth, place]
            _insert(order, group, depth + 1, end, other, 16 * number + matrix[link, other])
            end += 1
    row = 0
    for place in range(depth, links):
        row = stack.base * row + matrix[link, order[place]]
    return row


@inner
def _search(matrix: Digits, stack: _Stack, orders: Digits) -> int:
    """Count the orders whose rows are largest, and keep as many of them as there is room for."""
    links = len(matrix)
    depth = ties = stack.tried[0] = 0
    stack.best[0] = -1
    while depth >= 0:
        chosen = stack.tried[depth]
        if depth == links:
            if ties < len(orders):
                for place in range(links):
                    orders[ties, place] = stack.order[place + 1, place]
            ties += 1
            depth -= 1
        elif chosen == links or stack.group[depth, chosen] != stack.group[depth, depth]:
            depth -= 1
        else:
            stack.tried[depth] += 1
            row = _place(matrix, stack, depth, chosen)
            if row > stack.best[depth]:
                stack.best[depth], stack.best[depth + 1], ties = row, -1, 0
            if row == stack.best[depth]:
                depth += 1
                stack.tried[depth] = depth
    return ties
