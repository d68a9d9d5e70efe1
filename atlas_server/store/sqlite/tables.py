"""The tables of an atlas's file, and how they are filled."""

import sqlite3
from collections.abc import Iterable, Sequence
from itertools import count, repeat
from typing import TYPE_CHECKING

from atlas_server.store.interface import OnWritten, StoredAtlas, chain_facts, format_of

if TYPE_CHECKING:
    from ingest.load import Contents, MechanismFamily

APPLICATION_ID = int.from_bytes(b"MAtl")

SCHEMA = f"""\
-- One atlas of an embedded store, in a file named after it: RigidOneDofR.sqlite.
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = 1;  -- the format: 2 if the atlas has shared pins

CREATE TABLE atlas (
    summary TEXT NOT NULL  -- JSON: its definition, sizes and names
);

CREATE TABLE chain (
    id INTEGER PRIMARY KEY,
    degree_code TEXT NOT NULL UNIQUE,
    assortment TEXT NOT NULL,  -- the numbers of binary, ternary and larger links: '4 2'
    loop_sizes TEXT NOT NULL,
    planar INTEGER NOT NULL
);

-- Each joint of a chain, once in each direction. A shared pin has rows for every two of its links.
CREATE TABLE joint (
    chain INTEGER NOT NULL REFERENCES chain,
    link INTEGER NOT NULL,
    other INTEGER NOT NULL,
    number INTEGER NOT NULL,
    PRIMARY KEY (chain, link, other)
) WITHOUT ROWID;

-- The mechanisms of one chain that have the same link types and the same symmetries.
CREATE TABLE family (
    id INTEGER PRIMARY KEY,
    chain INTEGER NOT NULL REFERENCES chain,
    symmetries INTEGER NOT NULL,
    first INTEGER NOT NULL,  -- the positions of its first and last mechanisms
    last INTEGER NOT NULL,
    size INTEGER NOT NULL
);
CREATE INDEX family_by_first ON family (first);

CREATE TABLE link (
    family INTEGER NOT NULL REFERENCES family,
    number INTEGER NOT NULL,  -- in the chain's order
    type INTEGER NOT NULL,  -- 0 ground, 1 rigid, 2 flexible
    degree INTEGER NOT NULL,
    distance INTEGER NOT NULL,  -- the fewest joints to the ground
    sub_chains INTEGER NOT NULL,  -- a bit for each largest one-DOF sub-chain that holds it and the ground
    PRIMARY KEY (family, number)
) WITHOUT ROWID;

-- Each symmetry of a family but the identity.
CREATE TABLE symmetry (
    family INTEGER NOT NULL REFERENCES family,
    images INTEGER NOT NULL,  -- in base 16: digit i, from the right, is where link i goes
    PRIMARY KEY (family, images)
) WITHOUT ROWID;

CREATE TABLE mechanism (
    position INTEGER PRIMARY KEY,  -- in the atlas's list, from 0
    rank INTEGER NOT NULL,  -- 100 a link, and 1 a prismatic, flexible or clamped part
    key TEXT NOT NULL UNIQUE,
    family INTEGER NOT NULL REFERENCES family,
    joints INTEGER NOT NULL,  -- in base 4: digit i, from the right, is joint i's digit in a key, less one
    pins INTEGER NOT NULL,
    clamps INTEGER NOT NULL,
    name TEXT
);
"""


def listed(numbers: Iterable[int]) -> str:
    """A list of numbers as a column holds it."""
    return " ".join(map(str, numbers))


def fill(
    database: sqlite3.Connection, atlas: StoredAtlas, contents: "Contents", on_written: OnWritten
) -> None:
    """Write an atlas to an empty database. It needs no journal, since nobody reads it before it is whole."""
    database.executescript("PRAGMA journal_mode = OFF; PRAGMA cache_size = -65536;" + SCHEMA)
    database.execute(f"PRAGMA user_version = {format_of(atlas.definition)}")
    written, total = 0, atlas.size + contents.family_count
    for entries in contents.entries(20_000):
        database.executemany("INSERT INTO mechanism VALUES (?, ?, ?, ?, ?, ?, ?, ?)", entries)
        written += len(entries)
        on_written(written / total)
    chain, chain_id = None, 0
    for families in contents.families(1_000):
        for family in families:
            if family.chain != chain:
                chain, chain_id = family.chain, chain_id + 1
                _add_chain(database, family, chain_id)
                degrees = chain.graph.degrees
            _add_family(database, family, chain_id, degrees)
        written += len(families)
        on_written(written / total)
    database.execute("INSERT INTO atlas VALUES (?)", [atlas.model_dump_json(by_alias=True)])
    database.commit()


def _add_chain(database: sqlite3.Connection, family: "MechanismFamily", chain_id: int) -> None:
    code, assortment, loop_sizes, planar = chain_facts(family.chain)
    values = chain_id, code, listed(assortment), listed(loop_sizes), planar
    database.execute("INSERT INTO chain VALUES (?, ?, ?, ?, ?)", values)
    joints = [(chain_id, *ends, number) for ends, number in family.chain.graph.joint_between.items()]
    database.executemany("INSERT INTO joint VALUES (?, ?, ?, ?)", joints)


def _add_family(
    database: sqlite3.Connection, family: "MechanismFamily", chain_id: int, degrees: Sequence[int]
) -> None:
    values = family.id, chain_id, len(family.symmetries), family.first, family.last, family.size
    database.execute("INSERT INTO family VALUES (?, ?, ?, ?, ?, ?)", values)
    links = zip(repeat(family.id), count(), family.types, degrees, family.distances, family.sub_chains)
    database.executemany("INSERT INTO link VALUES (?, ?, ?, ?, ?, ?)", links)
    for symmetry in family.symmetries[1:]:
        images = sum(image << 4 * link for link, image in enumerate(symmetry))
        database.execute("INSERT INTO symmetry VALUES (?, ?)", (family.id, images))
