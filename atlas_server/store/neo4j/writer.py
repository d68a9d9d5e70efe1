"""Writing an atlas to Neo4j, in many small transactions.

Until its last transaction an atlas is a `Draft`, which no search sees. Its families are added in order, under
a lock on the `Store` node. Its mechanisms are added several batches at a time, and one that the draft holds
already is passed over. So an ingest that was cut off goes on where it stopped, and two may run at once.
"""

from collections import deque
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import groupby
from typing import TYPE_CHECKING

from atlas_server.store.errors import ReplacedError
from atlas_server.store.interface import FORMAT, OnWritten, StoredAtlas, chain_facts, format_of
from atlas_server.store.neo4j.connection import Neo4jConnection
from atlas_server.store.neo4j.mechanisms import additions
from linksynth.topology.graph import LINK_TYPES

if TYPE_CHECKING:
    from ingest.load import Contents, ListedMechanism, MechanismFamily

SCHEMA = f"""\
// The graph of a Neo4j store. Its format is 1 until an atlas with shared pins makes it {FORMAT}.
//
// (:Store {{name: 'mechanism-atlas', format}})
// (:Atlas {{name, build, summary}})-[:HOLDS {{build, position, family, joints}}]->(:Mechanism)
// (:Mechanism {{key, rank, name, pins, clamps}})-[:SPECIALISES]->(:Chain)
// (:Chain {{degreeCode, assortment, loopSizes, planar}})
// (:Mechanism)-[:HAS_LINK]->(:Link {{index, type, degree}})-[:JOINT {{type}}]-(:Link)
//
// A shared pin is a JOINT between every two of its links. Each has the pin's row in the key as `pin`.
//
// Atlases share their mechanisms. A list goes by rank and then by key, and `position` is the place in it.
// An atlas that is being written is a :Draft, and one that is being deleted is :Discarded.
//
// A family is the mechanisms of one atlas and chain that have the same link types and the same symmetries.
// Digit i of `joints`, in base 4 from the right, is the digit in a key, less one, of ADJOINS number i.
// All the ADJOINS of one shared pin have the same number.
//
// (:Family {{build, id, symmetries, first, last, size}})-[:SPECIALISES]->(:Chain)
// (:Family)-[:HAS_MEMBER]->(:Member {{number, type, degree, distance, subChains, images}})
// (:Member)-[:ADJOINS {{number}}]-(:Member)
CREATE CONSTRAINT store_name IF NOT EXISTS FOR (s:Store) REQUIRE s.name IS UNIQUE;
CREATE CONSTRAINT atlas_name IF NOT EXISTS FOR (a:Atlas) REQUIRE a.name IS UNIQUE;
CREATE CONSTRAINT mechanism_key IF NOT EXISTS FOR (m:Mechanism) REQUIRE m.key IS UNIQUE;
CREATE CONSTRAINT chain_code IF NOT EXISTS FOR (c:Chain) REQUIRE c.degreeCode IS UNIQUE;
CREATE INDEX family_id IF NOT EXISTS FOR (f:Family) ON (f.build, f.id);
CREATE INDEX family_first IF NOT EXISTS FOR (f:Family) ON (f.build, f.first);
CREATE INDEX holds_position IF NOT EXISTS FOR ()-[h:HOLDS]-() ON (h.build, h.position);
"""

_LINKS_AT_ONCE = 3_000
"""With four times as many, the server spent a quarter of its time collecting garbage."""
_BATCHES_AT_ONCE = 3
"""Enough to keep two cores of the server busy while the next batch is packed."""

_LOCK = "MATCH (s:Store {name: 'mechanism-atlas'}) SET s.written = timestamp() WITH s "
_CREATE_STORE = "MERGE (s:Store {name: 'mechanism-atlas'}) ON CREATE SET s.format = 1"
_RAISE_FORMAT = _LOCK + "WHERE s.format < $format SET s.format = $format"
_IS_SOUND = """
MATCH (a:Atlas {build: $build})
RETURN a.mechanisms = COUNT { (a)-[:HOLDS]->() }
   AND a.families = COUNT { MATCH (f:Family {build: $build}) WHERE f.id >= 0 }
"""
_DISCARD = _LOCK + "MATCH (a:Atlas {name: $name}) REMOVE a:Atlas SET a:Discarded"
_BEGIN = f"""{_LOCK}
WHERE NOT EXISTS {{ (:Atlas {{build: $build}}) }}
MERGE (a:Draft {{build: $build}}) ON CREATE SET a.name = $name, a.families = 0, a.mechanisms = 0
RETURN a.families
"""
_HELD_WITHOUT_A_GAP = """
MATCH (:Draft {build: $build})-[h:HOLDS]->() WITH h.position AS position ORDER BY position
WITH collect(position) AS held
RETURN size([at IN range(0, size(held) - 1) WHERE held[at] = at])
"""
_ADD_FAMILIES = (
    _LOCK
    + """
MATCH (a:Draft {build: $build, families: $start}) SET a.families = $stop
WITH a UNWIND $chains AS chain
MERGE (c:Chain {degreeCode: chain.code})
ON CREATE SET c.assortment = chain.assortment, c.loopSizes = chain.loopSizes, c.planar = chain.planar
WITH c, chain UNWIND chain.families AS family
CREATE (f:Family {build: $build, id: family[0], symmetries: family[1], first: family[2], last: family[3],
                  size: family[4]})-[:SPECIALISES]->(c)
WITH f, chain, family[5] AS links
CALL (f, links) {
  UNWIND range(0, size(links) - 1) AS number
  WITH number, links[number] AS link
  CREATE (f)-[:HAS_MEMBER]->(l:Member {number: number, type: link[0], degree: link[1], distance: link[2],
                                       subChains: link[3], images: link[4]})
  RETURN collect(l) AS members
}
UNWIND chain.joints AS joint
WITH members[joint[0]] AS one, members[joint[1]] AS other, joint[2] AS number
CREATE (one)-[:ADJOINS {number: number}]->(other)
"""
)
_PUBLISH = (
    _LOCK
    + """
MATCH (a:Draft {build: $build, families: $families}) WHERE COUNT { (a)-[:HOLDS]->() } = $mechanisms
CALL (a) {
  MATCH (old:Atlas|Draft {name: a.name}) WHERE old <> a
  REMOVE old:Atlas:Draft SET old:Discarded
}
REMOVE a:Draft SET a:Atlas, a.summary = $summary, a.mechanisms = $mechanisms
"""
)
_SWEEPS = (
    """
    MATCH (:Discarded)-[h:HOLDS]->(m) WITH h, m LIMIT 1000 DELETE h
    WITH m CALL (m) {
      WITH m WHERE NOT EXISTS { ()-[:HOLDS]->(m) }
      OPTIONAL MATCH (m)-[:HAS_LINK]->(l) DETACH DELETE l, m
    }
    """,
    """
    MATCH (a:Discarded) MATCH (f:Family {build: a.build}) WHERE f.id >= 0 WITH f LIMIT 1000
    OPTIONAL MATCH (f)-[:HAS_MEMBER]->(l) DETACH DELETE l, f
    """,
    "MATCH (a:Discarded) DETACH DELETE a",
)


class Writer:
    """The steps of one ingest."""

    def __init__(self, connection: Neo4jConnection, name: str, build: str) -> None:
        self._connection, self._name, self._build = connection, name, build

    def is_sound(self) -> bool | None:
        """Whether the store's copy has all its mechanisms and families; None if it has no copy."""
        return next(
            (bool(sound) for (sound,) in self._connection.read(_IS_SOUND, 600, build=self._build)), None
        )

    def discard(self) -> None:
        self._connection.write(_DISCARD, name=self._name)

    def sweep(self) -> None:
        """Delete the discarded atlases, and the mechanisms that no other atlas holds."""
        if self._connection.read("MATCH (a:Discarded) RETURN 1 LIMIT 1", 600):
            for sweep in _SWEEPS:
                while self._connection.write(f"{_LOCK}{sweep} RETURN count(*)")[0][0]:
                    pass

    def write(self, atlas: StoredAtlas, contents: "Contents", on_written: OnWritten) -> None:
        self._prepare()
        self._connection.write(_RAISE_FORMAT, format=format_of(atlas.definition))
        begun = self._connection.write(_BEGIN, build=self._build, name=self._name)
        if not begun:
            return
        ((families,),) = begun
        ((mechanisms,),) = self._connection.read(_HELD_WITHOUT_A_GAP, 600, build=self._build)
        rows, total = _LINKS_AT_ONCE // atlas.definition.max_links, contents.family_count + atlas.size
        for batch in contents.families(rows, families):
            families = batch[-1].id + 1
            span = {"start": batch[0].id, "stop": families}
            self._connection.write(_ADD_FAMILIES, build=self._build, chains=_by_chain(batch), **span)
            on_written((families + mechanisms) / total)
        for held in self._added(contents.entries(rows, mechanisms)):
            on_written((families + held) / total)
        summary = atlas.model_dump_json(by_alias=True)
        self._connection.write(
            _PUBLISH,
            build=self._build,
            families=contents.family_count,
            mechanisms=atlas.size,
            summary=summary,
        )
        if self.is_sound() is None:
            raise ReplacedError.of(self._name)

    def _prepare(self) -> None:
        if not self._connection.read("MATCH (s:Store {name: 'mechanism-atlas'}) RETURN 1", 600):
            for statement in SCHEMA.split(";")[:-1]:
                self._connection.write(statement)
            self._connection.write("CALL db.awaitIndexes()")
            self._connection.write(_CREATE_STORE)

    def _added(self, batches: Iterator[list["ListedMechanism"]]) -> Iterator[int]:
        """Add the mechanisms, and after each batch yield how many of the list's first ones are in."""

        def add(entries: list["ListedMechanism"]) -> int:
            for query, values in additions(entries):
                self._connection.write(query, build=self._build, **values)
            return entries[-1].position + 1

        running: deque[Future[int]] = deque()
        with ThreadPoolExecutor(_BATCHES_AT_ONCE) as threads:
            for entries in batches:
                running.append(threads.submit(add, entries))
                if len(running) == _BATCHES_AT_ONCE:
                    yield running.popleft().result()
            yield from (batch.result() for batch in running)


def _by_chain(families: list["MechanismFamily"]) -> list[dict[str, object]]:
    chains: list[dict[str, object]] = []
    for chain, members in groupby(families, lambda family: family.chain):
        facts = chain_facts(chain)
        chains.append(
            {
                "code": facts.degree_code,
                "assortment": facts.assortment,
                "loopSizes": facts.loop_sizes,
                "planar": facts.planar,
                "joints": [
                    (*ends, at) for ends, at in chain.graph.joint_between.items() if ends[0] < ends[1]
                ],
                "families": [_row(family) for family in members],
            }
        )
    return chains


def _row(family: "MechanismFamily") -> list[object]:
    types = (LINK_TYPES[digit].value for digit in family.types)
    sub_chains = ([at for at in range(bits.bit_length()) if bits >> at & 1] for bits in family.sub_chains)
    images = zip(*family.symmetries, strict=True)
    links = list(zip(types, family.chain.graph.degrees, family.distances, sub_chains, images, strict=True))
    return [family.id, len(family.symmetries), family.first, family.last, family.size, links]
