"""A mechanism of an atlas, known by its key."""

import functools
from typing import Self

from linksynth.model import Model
from linksynth.topology.canonical import canonical
from linksynth.topology.chain import Chain
from linksynth.topology.code import code_rows, key_of, parse_key
from linksynth.topology.graph import LinkType, TypedGraph
from linksynth.topology.names import name_of, qualified
from linksynth.topology.structure import one_piece

# A page of results asks for these several times over.
_graph_of = functools.lru_cache(maxsize=2048)(TypedGraph.from_key)
_name_of = functools.lru_cache(maxsize=8192)(name_of)


@functools.lru_cache(maxsize=8192)
def _title_of(key: str) -> str:
    graph = _graph_of(key)
    count = len(graph.links)
    return _name_of(key) or qualified("single link" if count == 2 else f"{count}-bar", graph)


@functools.lru_cache(maxsize=8192)
def _chain_of(key: str) -> Chain:
    return Chain.of(_graph_of(key))


@functools.lru_cache(maxsize=2048)
def _inversions_of(key: str) -> tuple[str, ...]:
    graph = _graph_of(key)
    grounds = (link for link, kind in enumerate(graph.links) if kind is LinkType.RIGID)
    return tuple(sorted({key_of(graph.grounded_at(link)) for link in grounds} - {key}))


class Mechanism(Model):
    """A chain with a ground and a type for each link and joint."""

    key: str
    """The extended Degree Code: one row of digits for each link, and then one for each shared pin."""

    @classmethod
    def parse(cls, text: str) -> Self:
        """The mechanism that a user's key spells, under its canonical key."""
        return cls(key=key_of(one_piece(parse_key(text))))

    @property
    def graph(self) -> TypedGraph:
        """Link i is row i of the key, and the joints come in reading order."""
        return _graph_of(self.key)

    @property
    def chain(self) -> Chain:
        """The same links and joints, with no types and no ground."""
        return _chain_of(self.key)

    @property
    def name(self) -> str | None:
        """The usual name, if it has one: "slider-crank", "Stephenson III"."""
        return _name_of(self.key)

    @property
    def title(self) -> str:
        """The usual name, or else a plain description: "8-bar with a slider"."""
        return _title_of(self.key)

    @property
    def symmetry_count(self) -> int:
        """How many permutations of its links keep every joint and type, the identity among them."""
        return canonical(self.graph).symmetry_count

    @property
    def inversions(self) -> tuple["Mechanism", ...]:
        """The other mechanisms that the same links and joints give when another rigid link is the ground."""
        return tuple(Mechanism(key=key) for key in _inversions_of(self.key))

    def degree_code(self, base: int = 5) -> list[str]:
        """The key's rows, read in `base` and written in decimal."""
        return [str(row) for row in code_rows(self.key, base)]

    def _repr_svg_(self) -> str:
        from linksynth.topology.sketch import linkage_svg

        return linkage_svg(self.graph)
