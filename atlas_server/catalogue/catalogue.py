"""The catalogue: every question about structure that needs the store."""

from collections.abc import Sequence
from pathlib import Path

from atlas_server.catalogue.alternatives import Alternatives, AlternativesByLinks
from atlas_server.catalogue.paging import Page, Paging, Place
from atlas_server.catalogue.registry import AtlasRegistry, OnProgress, listing_order
from atlas_server.catalogue.selection import filtered, in_time
from atlas_server.catalogue.values import AtlasInfo, Identity, IngestPlan, Match, MechanismFilter
from atlas_server.limits import Limits
from atlas_server.store import open_store
from atlas_server.store.subgraph import Subgraph
from ingest.definitions import AtlasDefinition
from linksynth.task.alternative import Alternative, Role, Search
from linksynth.task.model import Task
from linksynth.task.pattern import Pattern, embeddings
from linksynth.topology.code import key_of
from linksynth.topology.graph import TypedGraph
from linksynth.topology.mechanism import Mechanism
from linksynth.topology.structure import is_closed


class Catalogue:
    """The atlases in a folder or at a Neo4j address. The store is not touched until it is needed."""

    def __init__(self, location: str | Path | None, limits: Limits) -> None:
        self._limits = limits
        self._store = open_store(location)
        self._registry = AtlasRegistry(self._store)

    @property
    def location(self) -> str:
        """The folder or the address, without any password."""
        return self._store.location

    def check(self) -> None:
        """Raise a StoreError that says what is wrong with the store, if anything is."""
        self._registry.check()

    def close(self) -> None:
        self._store.close()

    def atlases(self) -> list[AtlasInfo]:
        """The standard atlases, ingested or not, and then the user's own."""
        return self._registry.list()

    def plan(self, atlas: str | AtlasDefinition) -> IngestPlan:
        """How large an atlas will be, without building it."""
        return self._registry.plan(atlas)

    def ingest(
        self, atlas: str | AtlasDefinition, *, replace: bool = False, on_progress: OnProgress | None = None
    ) -> AtlasInfo:
        """Build an atlas, unless the store has a sound copy. `replace` builds it whatever the store has."""
        return self._registry.ingest(atlas, replace, on_progress)

    def holders(self, keys: Sequence[str]) -> dict[str, tuple[str, ...]]:
        """For each canonical key, the ingested atlases that hold it."""
        self._registry.with_defaults()
        held = in_time(self._limits, lambda seconds: self._store.holders(sorted(set(keys)), seconds))
        return {key: tuple(sorted(held.get(key, ()), key=listing_order)) for key in keys}

    def mechanism(self, key: str) -> Mechanism | None:
        """The mechanism that a key spells, if an ingested atlas holds it."""
        mechanism = Mechanism.parse(key)
        return mechanism if self.holders([mechanism.key])[mechanism.key] else None

    def identify(self, pattern: Pattern) -> Identity:
        """The key of a typed graph, and the atlases that hold it."""
        pattern.check()
        graph = pattern.graph
        mechanism = Mechanism(key=key_of(graph))
        return Identity(
            key=mechanism.key,
            dof=graph.dof,
            atlases=self.holders([mechanism.key])[mechanism.key],
            name=mechanism.name,
            mechanism=mechanism if is_closed(graph) else None,
        )

    def mechanisms(
        self, atlas: str, where: MechanismFilter, *, first: int = 50, after: str | None = None, skip: int = 0
    ) -> Page[Mechanism]:
        """The mechanisms of an atlas that pass a filter."""
        stored = self._registry.get(atlas)
        paging = Paging(f"{stored.build} {where!r}", first, after, skip)
        selection = filtered(self._store, self._limits, stored, where)
        entries = selection.entries(Subgraph(), paging.start.position, first + 1, skip)
        found = [(Place(position + 1), Mechanism(key=key)) for position, key in entries]
        return paging.page(found, lambda: selection.count(Subgraph()))

    def match(
        self,
        atlas: str,
        pattern: Pattern,
        where: MechanismFilter,
        *,
        first: int = 50,
        after: str | None = None,
        skip: int = 0,
    ) -> Page[Match]:
        """The mechanisms of an atlas that pass a filter and contain a pattern."""
        pattern.check()
        stored = self._registry.get(atlas)
        paging = Paging(f"{stored.build} {where!r} {pattern!r}", first, after, skip)
        selection = filtered(self._store, self._limits, stored, where, len(pattern.links))
        subgraph = Subgraph.of_pattern(pattern, stored.definition)
        entries = selection.entries(subgraph, paging.start.position, first + 1, skip)
        found = [(Place(position + 1), _match(pattern, key)) for position, key in entries]
        return paging.page(found, lambda: selection.count(subgraph))

    def alternatives(
        self, task: Task, search: Search, *, first: int = 50, after: str | None = None
    ) -> Page[Alternative]:
        """The functionally different ways to place a checked task, simplest first."""
        return Alternatives(self._store, self._registry, self._limits, task, search).page(first, after)

    def alternatives_by_links(self, task: Task, search: Search) -> AlternativesByLinks:
        """The same alternatives for the sizing. A faulty search is refused now, before any is asked for."""
        return AlternativesByLinks(Alternatives(self._store, self._registry, self._limits, task, search))


def _match(pattern: Pattern, key: str) -> Match:
    rows = next(embeddings(pattern, TypedGraph.from_key(key)))
    roles = (Role(part=link.id, link=row) for link, row in zip(pattern.links, rows, strict=True))
    return Match(key=key, matched=tuple(roles))
