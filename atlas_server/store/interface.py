"""What every store does.

A search takes two queries. `match` lays a pattern on the families of an atlas (see `ingest.load`), which
settles everything but the joint types. `entries` or `count` then goes through those families' mechanisms
for the ones whose joints have the types that the pattern needs where it lies.
"""

import hashlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, Self, TypeAlias

from atlas_server.store.errors import StoreError
from atlas_server.store.subgraph import Subgraph
from ingest.definitions import AtlasDefinition
from linksynth.model import Model
from linksynth.topology.chain import Chain

if TYPE_CHECKING:
    from ingest.load import Contents

FORMAT = 2
"""The latest version of what the stores write. A store with a later one is refused."""

MAX_FITS = 1_000_000
"""A store stops listing fits once it has more than this."""

Builder: TypeAlias = Callable[[], AbstractContextManager["Contents"]]
OnWritten: TypeAlias = Callable[[float], None]
"""Gets the fraction of an atlas that has been written."""


def build_of(definition: AtlasDefinition) -> str:
    """A short name for what a definition builds. It is the same in every store."""
    return hashlib.sha256(definition.model_dump_json(exclude={"description"}).encode()).hexdigest()[:16]


def format_of(definition: AtlasDefinition) -> int:
    """The earliest format that can hold an atlas. Format 1 has no shared pins, and older releases read it."""
    return 2 if definition.shared_pins else 1


class StoredAtlas(Model):
    """What a store knows of a whole atlas."""

    definition: AtlasDefinition
    build: str
    sizes: dict[int, int]
    """How many mechanisms have each number of links."""
    names: tuple[str, ...]
    span: int
    """The furthest that two mechanisms of one family lie apart in the list."""

    @classmethod
    def of(cls, definition: AtlasDefinition, contents: "Contents") -> Self:
        return cls(
            definition=definition,
            build=build_of(definition),
            sizes=contents.sizes,
            names=tuple(contents.names),
            span=contents.span,
        )

    @property
    def name(self) -> str:
        return self.definition.name

    @property
    def size(self) -> int:
        return sum(self.sizes.values())

    def positions(self, min_links: int, max_links: int) -> range:
        """Where in the list the mechanisms of these sizes are."""
        start = sum(size for links, size in self.sizes.items() if links < min_links)
        return range(start, max(start, sum(size for links, size in self.sizes.items() if links <= max_links)))


class ChainFacts(NamedTuple):
    """What is stored of a chain for `FamilyTests`."""

    degree_code: str
    assortment: tuple[int, ...]
    """The numbers of binary, ternary and larger links, up to the largest."""
    loop_sizes: tuple[int, ...]
    planar: bool


def chain_facts(chain: Chain) -> ChainFacts:
    counts = chain.assortment
    assortment = tuple(counts.get(degree, 0) for degree in range(2, max(counts) + 1))
    return ChainFacts(chain.degree_code, assortment, chain.loop_sizes, chain.planar)


@dataclass(frozen=True)
class FamilyTests:
    """What a family must be. A test that is None is not made."""

    chain: str | None = None
    assortment: tuple[int, ...] | None = None
    loop_sizes: tuple[int, ...] | None = None
    planar: bool | None = None
    min_symmetries: int | None = None
    max_symmetries: int | None = None


@dataclass(frozen=True)
class MechanismTests:
    """What a mechanism must be, apart from its family. A test that is None is not made."""

    names: tuple[str, ...] | None = None
    max_pins: int | None = None
    max_clamps: int | None = None


def given(tests: FamilyTests | MechanismTests) -> dict[str, object]:
    """The tests that are made, by name."""
    return {name: value for name, value in vars(tests).items() if value is not None}


class FamilyFit(NamedTuple):
    """A subgraph fits those mechanisms of a family for which `ListedMechanism.joints & mask == value`."""

    family: int
    size: int
    """How many mechanisms the family has."""
    mask: int
    value: int
    ways: int
    """How many different placements ask for just this, if they are being counted. Otherwise 1."""


@dataclass(frozen=True)
class Sieve:
    """Which mechanisms of an atlas are wanted."""

    positions: range
    fits: Sequence[FamilyFit] | None
    """A mechanism must have one of these, unless this is None."""
    tests: MechanismTests


class Store(ABC):
    """A database of atlases. Any method may be called from several threads, and may raise a StoreError.

    A query that takes longer than its `seconds` is cancelled, and raises a TooSlowError.
    """

    location: str
    """The folder or address, fit to be shown."""

    @abstractmethod
    def atlases(self) -> dict[str, StoredAtlas | StoreError]:
        """Each whole atlas by name, or why it cannot be read."""

    @abstractmethod
    def warm_up(self, atlas: StoredAtlas) -> None:
        """Do now what the first search of any atlas would wait for, with this one as the example."""

    @abstractmethod
    def holders(self, keys: Sequence[str], seconds: float) -> dict[str, list[str]]:
        """For each of the keys that some atlas holds, the names of those that do."""

    @abstractmethod
    def match(
        self, atlas: StoredAtlas, positions: range, tests: FamilyTests, subgraph: Subgraph, seconds: float
    ) -> list[FamilyFit]:
        """The different fits of a subgraph in the families that pass the tests and reach into `positions`."""

    @abstractmethod
    def total(
        self, atlas: StoredAtlas, positions: range, tests: FamilyTests, subgraph: Subgraph, seconds: float
    ) -> int:
        """The sum of size times ways over those fits, which is the count if no joint type matters."""

    @abstractmethod
    def entries(
        self, atlas: StoredAtlas, sieve: Sieve, skip: int, limit: int, seconds: float
    ) -> list[tuple[int, str]]:
        """The positions and keys of the wanted mechanisms, in order."""

    @abstractmethod
    def count(self, atlas: StoredAtlas, sieve: Sieve, counts_ways: bool, seconds: float) -> int:
        """How many mechanisms are wanted, or else the sum of the ways of all their fits."""

    @abstractmethod
    def write(self, definition: AtlasDefinition, build: Builder, on_written: OnWritten, anew: bool) -> None:
        """Make the store hold a sound copy of this atlas, in place of any other of its name.

        Unless it is wanted `anew`, `build` is called only if something is left to do. Readers see the atlas
        whole or not at all, and other writers, in any process, do no harm.
        """

    @abstractmethod
    def bytes_needed(self, links: int, mechanisms: int, families: int) -> int:
        """About how much disk so many mechanisms of one size take."""

    @abstractmethod
    def bytes_free(self) -> int | None:
        """How much disk is left, if that can be known."""

    @abstractmethod
    def close(self) -> None:
        """Let go of any connections."""
