"""Questions about structure alone: atlases, chains, mechanisms and the patterns in them."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from atlas_server.catalogue import AtlasInfo, Catalogue, Identity, IngestPlan, Match, MechanismFilter, Page
from atlas_server.catalogue.paging import page_of
from atlas_server.formats.reading import read_document
from atlas_server.operations import Operations
from atlas_server.values import Data, as_model
from ingest.definitions import AtlasDefinition, parse_definition
from linksynth.task.pattern import Pattern
from linksynth.topology.chain import Chain
from linksynth.topology.graph import link_count_of
from linksynth.topology.mechanism import Mechanism


class Structure(Operations):
    """Browsing and filling the store. Lists come in pages, simplest first."""

    _catalogue: Catalogue

    def atlases(self) -> list[AtlasInfo]:
        """The standard atlases, ingested or not, and the user's own."""
        return self._catalogue.atlases()

    def plan_ingest(self, atlas: str | Path | AtlasDefinition | Data) -> IngestPlan:
        """How large an atlas will be, without building it."""
        return self._catalogue.plan(self._definition(atlas))

    def ingest(
        self,
        atlas: str | Path | AtlasDefinition | Data,
        *,
        replace: bool = False,
        on_progress: Callable[[int, int], None] | None = None,
    ) -> AtlasInfo:
        """Build an atlas, given by its name, its definition or a `Path` to one, unless the store has it.

        `on_progress` gets how many mechanisms are done, and of how many. The API has no such operation.
        """
        return self._catalogue.ingest(self._definition(atlas), replace=replace, on_progress=on_progress)

    def chains(self, links: int, dof: int = 1, *, first: int = 50, after: str | None = None) -> Page[Chain]:
        """The kinematic chains of this size, by ascending Degree Code."""
        from ingest.chains import chains

        self.limits.check("chain_links", links)
        self.limits.check("page_size", first)
        return page_of(chains(links, dof), f"chains {links} {dof}", first, after)

    def chain(self, degree_code: str) -> Chain:
        """The chain with this Degree Code."""
        chain = Chain.parse(degree_code)
        self.limits.check("graph_links", chain.link_count)
        return chain

    def mechanisms(
        self,
        atlas: str,
        where: MechanismFilter | Data | None = None,
        *,
        first: int = 50,
        after: str | None = None,
        skip: int = 0,
    ) -> Page[Mechanism]:
        """The mechanisms of an atlas."""
        self.limits.check("page_size", first)
        wanted = as_model(MechanismFilter, where)
        return self._catalogue.mechanisms(atlas, wanted, first=first, after=after, skip=skip)

    def mechanism(self, key: str, *, anywhere: bool = False) -> Mechanism | None:
        """The mechanism with this key, if an ingested atlas holds it or `anywhere` is set."""
        self.limits.check("graph_links", link_count_of(key))
        return Mechanism.parse(key) if anywhere else self._catalogue.mechanism(key)

    def holders(self, keys: Iterable[str]) -> Mapping[str, tuple[str, ...]]:
        """For each key, the ingested atlases that hold it."""
        return self._catalogue.holders(list(keys))

    def identify(self, graph: Pattern | Data | Path) -> Identity:
        """The key of a typed graph, however its links are named or ordered."""
        graph = self._pattern(graph)
        self.limits.check("graph_links", len(graph.links))
        return self._catalogue.identify(graph)

    def match(
        self,
        atlas: str,
        pattern: Pattern | Data | Path,
        where: MechanismFilter | Data | None = None,
        *,
        first: int = 50,
        after: str | None = None,
        skip: int = 0,
    ) -> Page[Match]:
        """The mechanisms of an atlas that contain the pattern."""
        pattern, wanted = self._pattern(pattern), as_model(MechanismFilter, where)
        self.limits.check("pattern_links", len(pattern.links))
        self.limits.check("page_size", first)
        return self._catalogue.match(atlas, pattern, wanted, first=first, after=after, skip=skip)

    def _pattern(self, given: Pattern | Data | Path) -> Pattern:
        if isinstance(given, Path):
            return read_document(given, self._pattern, self.limits)
        return as_model(Pattern, given)

    def _definition(self, given: str | Path | AtlasDefinition | Data) -> str | AtlasDefinition:
        if isinstance(given, Path):
            return read_document(given, parse_definition, self.limits)
        return given if isinstance(given, str) else parse_definition(given)
