"""An atlas as a store takes it: its mechanisms in list order, grouped into families.

A *family* is the mechanisms of one chain that have the same link types and the same symmetries, and so
differ only in their joint types. A pattern is laid on a family once, for all of them: the 908,886
mechanisms of CompliantOneDofRP are 178 families.

The enumeration goes chain by chain, which is not the order of a list. It is sorted in a temporary
database, so that memory does not grow with the atlas.
"""

import contextlib
import json
import sqlite3
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ingest.definitions import AtlasDefinition
from ingest.kernels import Digits
from ingest.labelling import Mask, chain_symmetries
from ingest.specialise import Batch, specialise
from linksynth.compiled import Integers
from linksynth.topology.canonical import Permutation
from linksynth.topology.chain import Chain
from linksynth.topology.graph import JointType, LinkType
from linksynth.topology.names import MOST_NAMED_BY_CHAIN, NAMED_KEYS, name_of
from linksynth.topology.sub_chains import sub_chains

_SCRATCH = """
PRAGMA journal_mode = OFF;
CREATE TABLE found (rank INT, key TEXT, family INT, joints INT, pins INT, clamps INT, name TEXT);
CREATE TABLE family (id INTEGER PRIMARY KEY, chain TEXT, links BLOB, symmetries TEXT);
"""
_SORT = """
CREATE TABLE listed AS SELECT * FROM found ORDER BY rank, key;
DROP TABLE found;
CREATE TABLE extent (family INTEGER PRIMARY KEY, first INT, last INT, size INT);
INSERT INTO extent SELECT family, min(rowid) - 1, max(rowid) - 1, count(*) FROM listed GROUP BY family;
"""


class NoRoomError(Exception):
    """The temporary database could not be written."""


class ListedMechanism(NamedTuple):
    """A mechanism in the list of an atlas."""

    position: int
    """Its place in the list, from 0."""
    rank: int
    """100 for each link, and 1 for each prismatic, flexible or clamped part. Lists go by rank, then key."""
    key: str
    family: int
    joints: int
    """A number in base 4, whose digit i (from the right) is the type of the chain's joint i, less one.

    The shared pins are numbered after the simple joints.
    """
    pins: int
    clamps: int
    name: str | None


class MechanismFamily(NamedTuple):
    """The mechanisms of one chain that have the same link types and the same symmetries."""

    id: int
    chain: Chain
    types: bytes
    """The digit of each link's type, in the chain's order of links."""
    distances: list[int]
    """For each link, the fewest joints between it and the ground."""
    sub_chains: list[int]
    """For each link, a bit for each of the largest one-DOF sub-chains that hold both it and the ground."""
    symmetries: tuple[Permutation, ...]
    """All of them, the identity first."""
    first: int
    last: int
    """The positions of its first and last mechanisms."""
    size: int


class Contents:
    """The whole of an atlas, ready to be written."""

    def __init__(self, scratch: sqlite3.Connection) -> None:
        self._scratch = scratch
        self.sizes: dict[int, int] = dict(
            scratch.execute("SELECT rank / 100, count(*) FROM listed GROUP BY 1")
        )
        """How many mechanisms have each number of links."""
        names = scratch.execute("SELECT name FROM listed WHERE name NOT NULL GROUP BY 1 ORDER BY min(rowid)")
        self.names: list[str] = [name for (name,) in names]
        """The usual names that its mechanisms have."""
        span, count = scratch.execute("SELECT ifnull(max(last - first), 0), count(*) FROM extent").fetchone()
        self.span: int = span
        """The furthest that two mechanisms of one family lie apart in the list."""
        self.family_count: int = count

    def entries(self, rows: int, start: int = 0) -> Iterator[list[ListedMechanism]]:
        """The mechanisms from position `start` on, `rows` at a time."""
        found = self._scratch.execute(
            "SELECT rowid - 1, * FROM listed WHERE rowid > ? ORDER BY rowid", [start]
        )
        while batch := found.fetchmany(rows):
            yield list(map(ListedMechanism._make, batch))

    def families(self, rows: int, start: int = 0) -> Iterator[list[MechanismFamily]]:
        """The families from id `start` on, `rows` at a time. Those of one chain come together."""
        found = self._scratch.execute(
            "SELECT id, chain, links, symmetries, first, last, size "
            "FROM family JOIN extent ON family = id WHERE id >= ? ORDER BY id",
            [start],
        )
        while batch := found.fetchmany(rows):
            yield [_family(*row) for row in batch]


@contextlib.contextmanager
def build(definition: AtlasDefinition, on_found: Callable[[int], None]) -> Iterator[Contents]:
    """Enumerate and sort an atlas. `on_found` gets how many mechanisms there are so far."""
    with contextlib.closing(sqlite3.connect("")) as scratch:
        try:
            scratch.executescript(_SCRATCH)
            _enumerate(scratch, definition, on_found)
            scratch.executescript(_SORT)
            contents = Contents(scratch)
        except sqlite3.OperationalError as error:
            raise NoRoomError(str(error)) from error
        yield contents


def _enumerate(
    scratch: sqlite3.Connection, definition: AtlasDefinition, on_found: Callable[[int], None]
) -> None:
    found = 0
    families = _Families(scratch)
    for batch in specialise(definition):
        links, joints = batch.links, batch.joints
        pins = (joints == JointType.REVOLUTE.digit).sum(axis=1)
        special = joints.shape[1] - pins + (links == LinkType.FLEXIBLE.digit).sum(axis=1)
        columns = (
            100 * links.shape[1] + special,
            batch.keys.astype(str),
            families.ids(batch),
            (joints - 1) @ 4 ** np.arange(joints.shape[1], dtype=np.int64),
            pins + batch.chain.shared_pin_count,
            (joints == JointType.CLAMPED.digit).sum(axis=1),
        )
        rows = zip(*(column.tolist() for column in columns), _names(batch), strict=True)
        scratch.executemany("INSERT INTO found VALUES (?, ?, ?, ?, ?, ?, ?)", rows)
        found += len(links)
        on_found(found)


class _Families:
    """Numbers the families as they are met, and notes each in the scratch database."""

    def __init__(self, scratch: sqlite3.Connection) -> None:
        self._scratch = scratch
        self._count = 0
        self._chain: Chain | None = None
        self._of_chain: dict[bytes, int] = {}

    def ids(self, batch: Batch) -> Integers:
        """The family of each mechanism."""
        if batch.chain != self._chain:
            self._chain, self._of_chain = batch.chain, {}
        group, kept = _symmetries(batch)
        marks, examples, which = _distinct(np.concatenate([batch.links, kept.astype(np.uint8)], axis=1))
        for mark, row in zip(marks, examples, strict=True):
            if mark not in self._of_chain:
                symmetries = json.dumps(group[kept[row]].tolist())
                values = self._count, batch.chain.degree_code, batch.links[row].tobytes(), symmetries
                self._scratch.execute("INSERT INTO family VALUES (?, ?, ?, ?)", values)
                self._of_chain[mark] = self._count
                self._count += 1
        ids: Integers = np.array([self._of_chain[mark] for mark in marks])[which]
        return ids


def _symmetries(batch: Batch) -> tuple[Digits, Mask]:
    """The symmetries of the chain, and for each mechanism which of them keep its types."""
    group, joint_group = chain_symmetries(batch.chain.graph)
    kept = [
        (batch.links[:, links] == batch.links).all(axis=1)
        & (batch.joints[:, joints] == batch.joints).all(axis=1)
        for links, joints in zip(group, joint_group, strict=True)
    ]
    return group, np.transpose(kept)


def _names(batch: Batch) -> list[str | None]:
    """A name depends on the ground, the sliders and whether anything bends, so few need working out."""
    if batch.links.shape[1] > MOST_NAMED_BY_CHAIN or batch.chain.shared_pin_count:
        return [NAMED_KEYS.get(key) for key in batch.keys.astype(str).tolist()]
    bends = (batch.links == LinkType.FLEXIBLE.digit).any(axis=1)
    bends |= (batch.joints >= JointType.FLEXURE.digit).any(axis=1)
    traits = [batch.links == LinkType.GROUND.digit, batch.joints == JointType.PRISMATIC.digit, bends[:, None]]
    _, examples, which = _distinct(np.concatenate(traits, axis=1))
    names = [name_of(batch.keys[row].decode()) for row in examples]
    return [names[index] for index in which.tolist()]


def _distinct(rows: Digits | Mask) -> tuple[list[bytes], Integers, Integers]:
    """The different rows as bytes, the index of one row of each, and which of them each row is."""
    whole = np.ascontiguousarray(rows).view(f"V{rows.shape[1]}")[:, 0]
    marks, examples, which = np.unique(whole, return_index=True, return_inverse=True)
    return marks.tolist(), examples, which


def _family(
    number: int, code: str, types: bytes, symmetries: str, first: int, last: int, size: int
) -> MechanismFamily:
    chain, distances, held = _by_ground(code)
    ground = types.index(LinkType.GROUND.digit)
    group = _permutations(symmetries)
    return MechanismFamily(number, chain, types, distances[ground], held[ground], group, first, last, size)


@lru_cache(maxsize=256)
def _permutations(text: str) -> tuple[Permutation, ...]:
    return tuple(map(tuple, json.loads(text)))


@lru_cache(maxsize=1)
def _by_ground(code: str) -> tuple[Chain, list[list[int]], list[list[int]]]:
    """A chain, and a family's `distances` and `sub_chains` for each of its links as the ground."""
    chain = Chain(degree_code=code)
    graph = chain.graph
    reached = np.eye(len(graph.links), dtype=np.bool_)
    joined, distances = reached.copy(), np.zeros(reached.shape, np.int64)
    joined[tuple(zip(*graph.joint_between, strict=True))] = True
    while not reached.all():
        distances += ~reached
        reached = reached @ joined
    holds = np.array(sub_chains(graph), np.int64)[:, None] >> np.arange(len(graph.links)) & 1
    # For each ground, the sub-chains that hold it are numbered from 0.
    bits = holds << np.maximum(holds.cumsum(axis=0) - 1, 0)
    return chain, distances.tolist(), (bits.T @ holds).tolist()
