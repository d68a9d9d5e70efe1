"""The canonical order of a typed graph's links, on which the Degree Code rests.

Links are sorted by their degree and then by their neighbours' degrees, all descending. Among the
orders that keep this sorting, the canonical one has the largest upper triangle of the type matrix,
read row by row (Pucheta 2008, section 2.4). Shared pins are sorted in the same way, after all the links.

The thesis tries every such order. Here the order is built one row at a time: once a link is placed,
its row is largest when every group of still interchangeable links is sorted by its joints to that
link, which splits the groups. Only ties branch, and a branch that a known symmetry maps onto an
earlier one is skipped, so rings and complete graphs take no longer than any other.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby
from typing import TypeAlias

from linksynth.errors import LimitError
from linksynth.topology.graph import PIN_DIGIT, TypedGraph

MAX_LINKS = 64
_MAX_STEPS = 1_500_000
"""How many matrix entries one search may read. It keeps the worst graph to about half a second."""

Permutation: TypeAlias = tuple[int, ...]
_Groups: TypeAlias = list[list[int]]


@dataclass(frozen=True)
class Canonical:
    """A graph's key, the order of its links that gives the key, and its symmetries."""

    key: str
    order: Permutation
    """`order[i]` is the graph's link that is row i of the key."""
    generators: tuple[Permutation, ...]
    """Symmetries of the graph whose products give all the others."""
    symmetry_count: int
    vertices: Permutation
    """`order`, followed by the shared pins in the order of their rows, as `unfolded` numbers them."""


@lru_cache(maxsize=4096)
def canonical(graph: TypedGraph) -> Canonical:
    """Put a graph in canonical order. Isomorphic graphs, and no others, get the same key."""
    links, unfolded = len(graph.links), graph.unfolded()
    check_link_count(len(unfolded.links))
    search = _Search(unfolded, links)
    search.extend((), [], _degree_groups(unfolded, links))
    order, count = search.order[:links], 1
    for row, link in enumerate(order):
        count *= len(orbit([link], search.fixing(order[:row])))
    generators = tuple(symmetry[:links] for symmetry in search.generators)
    return Canonical(".".join(search.rows), order, generators, count, search.order)


def check_link_count(count: int) -> None:
    if count > MAX_LINKS:
        raise LimitError(f"The graph has {count} links, past the limit of {MAX_LINKS} links in a key.")


def orbit(links: Iterable[int], generators: list[Permutation]) -> set[int]:
    """Every link that products of these symmetries take the given links to."""
    found = set(links)
    waiting = list(found)
    while waiting:
        link = waiting.pop()
        for symmetry in generators:
            if symmetry[link] not in found:
                found.add(symmetry[link])
                waiting.append(symmetry[link])
    return found


def _degree_groups(graph: TypedGraph, links: int) -> _Groups:
    """The vertices of an unfolded graph with so many links, in groups that degrees cannot tell apart."""

    def degrees(link: int) -> list[int]:
        around = sorted((graph.degrees[other] for other in graph.neighbours[link]), reverse=True)
        return [link < links, graph.degrees[link], *around]

    ranked = sorted(range(len(graph.links)), key=degrees, reverse=True)
    return [list(group) for _, group in groupby(ranked, key=degrees)]


class _Search:
    """A depth-first search over orders, which keeps the best one and the symmetries that it meets."""

    def __init__(self, graph: TypedGraph, links: int) -> None:
        self.matrix = [["0"] * len(graph.links) for _ in graph.links]
        for link, kind in enumerate(graph.links):
            self.matrix[link][link] = str(kind.digit if link < links else PIN_DIGIT)
        for first, second, joint in graph.joints:
            self.matrix[first][second] = self.matrix[second][first] = str(joint.digit)
        self.rows: list[str] = []
        self.order: Permutation = ()
        self.generators: list[Permutation] = []
        self.steps = 0

    def fixing(self, links: Permutation) -> list[Permutation]:
        """The known symmetries that move none of these links."""
        return [symmetry for symmetry in self.generators if all(symmetry[link] == link for link in links)]

    def extend(self, placed: Permutation, rows: list[str], groups: _Groups) -> int:
        """Try the ways to finish an order, and return the depth at which the search goes on."""
        depth = len(placed)
        if not groups:
            return self._finish(placed, rows)
        choices = {link: self._place(link, groups) for link in groups[0]}
        rows = [*rows, max(row for row, _ in choices.values())]
        if rows < self.rows[: depth + 1]:
            return depth
        covered: set[int] = set()
        for link, (row, split) in choices.items():
            if row == rows[-1] and link not in covered:
                resume = self.extend((*placed, link), rows, split)
                if resume < depth:
                    return resume
                covered = orbit([*covered, link], self.fixing(placed))
        return depth

    def _place(self, link: int, groups: _Groups) -> tuple[str, _Groups]:
        """The largest row that this link can have next, and the groups that are left."""
        digits = self.matrix[link]
        split: _Groups = []
        for group in groups:
            ranked = sorted((other for other in group if other != link), key=digits.__getitem__, reverse=True)
            split += [list(part) for _, part in groupby(ranked, key=digits.__getitem__)]
        row = digits[link] + "".join(digits[part[0]] * len(part) for part in split)
        self.steps += len(row) + 4 * len(groups)
        if self.steps > _MAX_STEPS:
            raise LimitError(
                "The graph has so many links that look alike that its key is past the limit of "
                f"{_MAX_STEPS:,} search steps. Identify a part of it, or give its links types."
            )
        return row, split

    def _finish(self, order: Permutation, rows: list[str]) -> int:
        if rows > self.rows:
            self.rows, self.order = rows, order
            return len(order)
        # Two orders with the same rows differ by a symmetry, so the rest of this branch holds nothing new.
        self.generators.append(tuple(image for _, image in sorted(zip(self.order, order, strict=True))))
        return next(depth for depth, link in enumerate(order) if link != self.order[depth])
