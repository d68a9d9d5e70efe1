"""The mechanisms of one atlas that a question asks for, found in a bounded number of queries."""

import re
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from atlas_server.catalogue.values import MechanismFilter
from atlas_server.limits import Limits
from atlas_server.store.errors import TooSlowError
from atlas_server.store.interface import (
    MAX_FITS,
    FamilyFit,
    FamilyTests,
    MechanismTests,
    Sieve,
    Store,
    StoredAtlas,
)
from atlas_server.store.subgraph import Subgraph
from linksynth.errors import InputError, LimitError
from linksynth.topology.chain import Chain

Result = TypeVar("Result")

LARGEST = 2**31 - 1
_WINDOWS = (256, 16_384, 262_144, LARGEST)
"""A page is looked for in ever longer stretches of the list, so a common pattern reads little of it."""
_FEW_LOOSE_LINKS = 3


@dataclass
class Selection:
    """The mechanisms in some positions of an atlas that pass some tests and contain a subgraph."""

    store: Store
    limits: Limits
    atlas: StoredAtlas
    positions: range
    family_tests: FamilyTests
    tests: MechanismTests
    patient: bool = False
    """Whether a subgraph with many loose links gets as much time as any other."""
    _loose_seconds_spent: float = 0.0

    def entries(self, subgraph: Subgraph, start: int, limit: int, skip: int = 0) -> list[tuple[int, str]]:
        """The positions and keys of the first `limit` of them, from position `start` on."""
        rest = range(max(start, self.positions.start), self.positions.stop)
        if self._takes_every_family(subgraph) and self.tests == MechanismTests():
            return self._sifted(subgraph, rest[skip:][:limit], 0, limit)
        found: list[tuple[int, str]] = []
        for window in [rest] if skip else _windows(rest):
            found += self._sifted(subgraph, window, min(skip, LARGEST), limit - len(found))
            if len(found) == limit:
                break
        return found

    def count(self, subgraph: Subgraph) -> int:
        """How many there are, or how many placements they have if the subgraph counts those."""
        if not self.positions or subgraph.impossible:
            return 0
        if subgraph.typed_joints or self.tests != MechanismTests():
            sieve = Sieve(self.positions, self._fits(subgraph, self.positions), self.tests)
            count = partial(self.store.count, self.atlas, sieve, subgraph.counts_ways)
            return 0 if sieve.fits == [] else in_time(self.limits, count)
        if self._takes_every_family(subgraph):
            return len(self.positions)
        return self._searched(self.store.total, subgraph, self.positions)

    def _takes_every_family(self, subgraph: Subgraph) -> bool:
        return subgraph == Subgraph() and self.family_tests == FamilyTests()

    def _sifted(self, subgraph: Subgraph, positions: range, skip: int, limit: int) -> list[tuple[int, str]]:
        sieve = Sieve(positions, self._fits(subgraph, positions), self.tests)
        if sieve.fits == []:
            return []
        return in_time(self.limits, partial(self.store.entries, self.atlas, sieve, skip, limit))

    def _fits(self, subgraph: Subgraph, positions: range) -> list[FamilyFit] | None:
        """The answer to the subgraph query, or None if it has nothing to rule out."""
        if not positions or subgraph.impossible:
            return []
        if self._takes_every_family(subgraph):
            return None
        fits = self._searched(self.store.match, subgraph, positions)
        if len(fits) > MAX_FITS:
            raise LimitError(
                f"This lies on the chains of {self.atlas.name} in more ways than the limit of {MAX_FITS:,}. "
                "Give more links a type or a degree, or lower maxLinks."
            )
        return fits

    def _searched(
        self,
        search: Callable[[StoredAtlas, range, FamilyTests, Subgraph, float], Result],
        subgraph: Subgraph,
        positions: range,
    ) -> Result:
        """Run a subgraph query. With many loose links, those of a page and its count share a short time."""
        query = partial(search, self.atlas, positions, self.family_tests, subgraph)
        if self.patient or subgraph.loose_links <= _FEW_LOOSE_LINKS:
            return in_time(self.limits, query)
        begun = time.monotonic()
        try:
            return query(self.limits.loose_milliseconds / 1000 - self._loose_seconds_spent)
        except TooSlowError:
            raise self.limits.refusal("loose_milliseconds") from None
        finally:
            self._loose_seconds_spent += time.monotonic() - begun


def in_time(limits: Limits, query: Callable[[float], Result]) -> Result:
    """Run a query with the seconds that one may take."""
    try:
        return query(limits.store_seconds)
    except TooSlowError:
        raise limits.refusal("store_seconds") from None


def _windows(positions: range) -> Iterator[range]:
    for length in _WINDOWS:
        yield positions[:length]
        positions = positions[length:]


def link_range(min_links: int | None, max_links: int | None) -> tuple[int, int]:
    """The fewest and the most links that a user asks for, checked."""
    return _bounds("Links", min_links, max_links)


def _bounds(what: str, least: int | None, most: int | None) -> tuple[int, int]:
    for field, value in ((f"min{what}", least), (f"max{what}", most)):
        if value is not None and value < 0:
            raise InputError(f"{field} is {value}, but it is a count. Use 0 or more.")
    if least is not None and most is not None and least > most:
        raise InputError(f"min{what} {least} is above max{what} {most}. Swap them.")
    return min(least or 0, LARGEST), LARGEST if most is None else min(most, LARGEST)


def filtered(
    store: Store, limits: Limits, atlas: StoredAtlas, where: MechanismFilter, links: int = 0
) -> Selection:
    """The mechanisms that pass a user's filter and have at least so many `links`."""
    fewest, most = link_range(where.min_links, where.max_links)
    least_symmetries, most_symmetries = _bounds("Symmetries", where.min_symmetries, where.max_symmetries)
    family_tests = FamilyTests(
        chain=None if where.chain is None else Chain.parse(where.chain.strip()).degree_code,
        assortment=None if where.assortment is None else _trimmed(_counts("assortment", where.assortment)),
        loop_sizes=None
        if where.loop_sizes is None
        else tuple(sorted(_counts("loopSizes", where.loop_sizes))),
        planar=where.planar,
        min_symmetries=least_symmetries or None,
        max_symmetries=None if most_symmetries == LARGEST else most_symmetries,
    )
    names = None if where.name is None else tuple(n for n in atlas.names if _words(where.name) in _words(n))
    positions = range(0) if names == () else atlas.positions(max(fewest, links), most)
    return Selection(store, limits, atlas, positions, family_tests, MechanismTests(names=names))


def _counts(field: str, counts: tuple[int, ...]) -> tuple[int, ...]:
    if not counts or len(counts) > 64 or not all(0 <= count <= LARGEST for count in counts):
        raise InputError(f"{field} needs from 1 to 64 counts of links, none negative, such as [4, 4].")
    return counts


def _trimmed(counts: tuple[int, ...]) -> tuple[int, ...]:
    while counts and not counts[-1]:
        counts = counts[:-1]
    return counts


def _words(name: str) -> str:
    """Lower-case words between single spaces, so that a part of the text is a run of whole words."""
    return " " + "".join(f"{word} " for word in re.findall(r"\w+", name.casefold()))
