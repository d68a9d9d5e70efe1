"""The atlases in a Neo4j. A server keeps nothing of them, so any number can share one database."""

import contextlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from pydantic import ValidationError

from atlas_server.store.errors import CorruptError, ReplacedError, StoreError, TooNewError, TooSlowError
from atlas_server.store.interface import (
    FORMAT,
    Builder,
    FamilyFit,
    FamilyTests,
    MechanismTests,
    OnWritten,
    Sieve,
    Store,
    StoredAtlas,
    build_of,
)
from atlas_server.store.neo4j import prepared, queries
from atlas_server.store.neo4j.connection import Neo4jConnection
from atlas_server.store.neo4j.writer import Writer
from atlas_server.store.subgraph import Subgraph
from ingest.definitions import AtlasDefinition

_LISTING_SECONDS = 30


class Neo4jStore(Store):
    def __init__(self, address: str) -> None:
        self._connection = Neo4jConnection(address)
        self.location = self._connection.address
        self._families: dict[str, int] = {}
        """How many families each atlas had when they were last listed."""

    def atlases(self) -> dict[str, StoredAtlas | StoreError]:
        try:
            ((version, atlases),) = self._connection.read(queries.ATLASES, _LISTING_SECONDS)
        except TooSlowError:
            raise self._connection.unavailable("it is too busy to list the atlases") from None
        if version not in (None, *range(1, FORMAT + 1)):
            raise TooNewError.at(f"The store at {self.location}", version, FORMAT)
        self._families = {name: families for name, _, families in atlases if isinstance(families, int)}
        return {str(name): _parsed(str(summary)) or self._damaged(name) for name, summary, _ in atlases}

    def warm_up(self, atlas: StoredAtlas) -> None:
        """Have the queries of a first page planned, which takes a server that has just started seconds."""
        first = range(1)
        with contextlib.suppress(TooSlowError):
            fits = self.match(atlas, first, FamilyTests(), Subgraph(), _LISTING_SECONDS)
            for sieve in (Sieve(first, fits, MechanismTests()), Sieve(first, None, MechanismTests())):
                self.entries(atlas, sieve, 0, 1, _LISTING_SECONDS)

    def holders(self, keys: Sequence[str], seconds: float) -> dict[str, list[str]]:
        rows = self._connection.read(queries.HOLDERS, seconds, keys=keys)
        return {key: atlases for key, atlases in rows if atlases}

    def match(
        self, atlas: StoredAtlas, positions: range, tests: FamilyTests, subgraph: Subgraph, seconds: float
    ) -> list[FamilyFit]:
        families = min(len(positions), self._families.get(atlas.name, atlas.size))
        match = prepared.match if prepared.suits(subgraph, families) else queries.match
        return list(
            map(FamilyFit._make, self._answer(atlas, seconds, *match(atlas, positions, tests, subgraph)))
        )

    def total(
        self, atlas: StoredAtlas, positions: range, tests: FamilyTests, subgraph: Subgraph, seconds: float
    ) -> int:
        return int(self._answer(atlas, seconds, *queries.total(atlas, positions, tests, subgraph)))

    def entries(
        self, atlas: StoredAtlas, sieve: Sieve, skip: int, limit: int, seconds: float
    ) -> list[tuple[int, str]]:
        found = list(map(tuple, self._answer(atlas, seconds, *queries.entries(atlas, sieve, skip, limit))))
        is_unsifted = sieve.fits is None and sieve.tests == MechanismTests()
        if is_unsifted and len(found) < len(sieve.positions[skip:][:limit]):
            raise self._damaged(atlas.name, "mechanisms are missing")
        return found

    def count(self, atlas: StoredAtlas, sieve: Sieve, counts_ways: bool, seconds: float) -> int:
        return int(self._answer(atlas, seconds, *queries.count(atlas, sieve, counts_ways)))

    def write(self, definition: AtlasDefinition, build: Builder, on_written: OnWritten, anew: bool) -> None:
        writer = Writer(self._connection, definition.name, build_of(definition))
        sound = writer.is_sound()
        if sound is not None and (anew or isinstance(self.atlases().get(definition.name), CorruptError)):
            sound = False
        if sound is False:
            writer.discard()
        writer.sweep()
        if not sound:
            with build() as contents:
                writer.write(StoredAtlas.of(definition, contents), contents, on_written)
            writer.sweep()

    def bytes_needed(self, links: int, mechanisms: int, families: int) -> int:
        return (mechanisms + families) * 300 * links

    def bytes_free(self) -> None:
        """Neo4j does not tell."""

    def close(self) -> None:
        self._connection.close()

    def _answer(self, atlas: StoredAtlas, seconds: float, query: str, values: queries.Values) -> Any:
        rows = self._connection.read(query, seconds, **values)
        if not rows:
            raise ReplacedError.of(atlas.name)
        return rows[0][0]

    def _damaged(self, name: str, cause: str = "its summary cannot be read") -> CorruptError:
        return CorruptError(
            f"The atlas {name} at {self.location} is corrupt: {cause}. Build it again "
            f"with `mechatlas ingest {name}` (for an atlas of your own, give its definition)."
        )


@lru_cache(maxsize=256)
def _parsed(summary: str) -> StoredAtlas | None:
    try:
        return StoredAtlas.model_validate_json(summary)
    except ValidationError:
        return None
