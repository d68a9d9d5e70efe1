"""Writing an atlas to Neo4j, in many small transactions.

Until its last transaction an atlas is a `Draft`, which no search sees. The draft counts what it has, and a
batch is added only if it is the next one. So an ingest that was cut off goes on where it stopped, and two
ingests of one atlas share the work. Every transaction first locks the `Store` node, so none can deadlock.
"""

from itertools import groupby
from typing import TYPE_CHECKING

from atlas_server.store.errors import ReplacedError
from atlas_server.store.interface import FORMAT, OnWritten, StoredAtlas, chain_facts
from atlas_server.store.neo4j.connection import Connection
from linksynth.topology.graph import JOINT_TYPES, LINK_TYPES

if TYPE_CHECKING:
    from ingest.load import Contents, Family

SCHEMA = f"""\
// The graph of a Neo4j store, in format {FORMAT}.
//
// (:Store {{name: 'mechanism-atlas', format}})
// (:Atlas {{name, build, summary}})-[:HOLDS {{build, position, family, joints}}]->(:Mechanism)
// (:Mechanism {{key, rank, name, pins, clamps}})-[:SPECIALISES]->(:Chain)
// (:Chain {{degreeCode, assortment, loopSizes, planar}})
// (:Mechanism)-[:HAS_LINK]->(:Link {{index, type, degree}})-[:JOINT {{type}}]-(:Link)
//
// Atlases share their mechanisms. A list goes by rank and then by key, and `position` is the place in it.
// An atlas that is being written is a :Draft, and one that is being deleted is :Discarded.
//
// A family is the mechanisms of one atlas and chain that have the same link types and the same symmetries.
// Digit i of `joints`, in base 4 from the right, is the digit in a key, less one, of ADJOINS number i.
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

_LINKS_AT_ONCE = 12_000

_LOCK = "MATCH (s:Store {name: 'mechanism-atlas'}) SET s.written = timestamp() WITH s "
_CREATE_STORE = "MERGE (s:Store {name: 'mechanism-atlas'}) ON CREATE SET s.format = $format"
_IS_SOUND = """
MATCH (a:Atlas {build: $build})
RETURN a.mechanisms = COUNT { (a)-[:HOLDS]->() }
   AND a.families = COUNT { MATCH (f:Family {build: $build}) WHERE f.id >= 0 }
"""
_DISCARD = _LOCK + "MATCH (a:Atlas {name: $name}) REMOVE a:Atlas SET a:Discarded"
_BEGIN = f"""{_LOCK}
WHERE NOT EXISTS {{ (:Atlas {{build: $build}}) }}
MERGE (a:Draft {{build: $build}}) ON CREATE SET a.name = $name, a.families = 0, a.mechanisms = 0
RETURN a.families, a.mechanisms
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
UNWIND range(0, size(chain.joints) - 1) AS number
WITH number, members[chain.joints[number][0]] AS one, members[chain.joints[number][1]] AS other
CREATE (one)-[:ADJOINS {number: number}]->(other)
"""
)
_ADD_MECHANISMS = (
    _LOCK
    + """
MATCH (a:Draft {build: $build, mechanisms: $start}) SET a.mechanisms = $stop
WITH a UNWIND $entries AS entry
MERGE (m:Mechanism {key: entry[2]})
CREATE (a)-[:HOLDS {build: $build, position: entry[0], family: entry[3], joints: entry[4]}]->(m)
WITH m, entry WHERE m.rank IS NULL
MATCH (f:Family {build: $build, id: entry[3]}) USING INDEX f:Family(build, id)
WITH m, entry, [(f)-[:SPECIALISES]->(c) | c][0] AS c
SET m += {rank: entry[1], pins: entry[5], clamps: entry[6], name: entry[7]}
CREATE (m)-[:SPECIALISES]->(c)
WITH m, split(entry[2], '.') AS rows
WITH m, rows, reduce(joints = [], i IN range(0, size(rows) - 2) | joints + [
  k IN range(1, size(rows[i]) - 1) WHERE substring(rows[i], k, 1) <> '0'
  | [i, i + k, substring(rows[i], k, 1)]
]) AS joints
CALL (m, rows, joints) {
  UNWIND range(0, size(rows) - 1) AS i
  CREATE (m)-[:HAS_LINK]->(l:Link {index: i, type: $linkTypes[left(rows[i], 1)],
                                   degree: size([joint IN joints WHERE joint[0] = i OR joint[1] = i])})
  RETURN collect(l) AS links
}
UNWIND joints AS joint
WITH joint, links[joint[0]] AS one, links[joint[1]] AS other
CREATE (one)-[:JOINT {type: $jointTypes[joint[2]]}]->(other)
"""
)
_PUBLISH = (
    _LOCK
    + """
MATCH (a:Draft {build: $build, families: $families, mechanisms: $mechanisms})
CALL (a) {
  MATCH (old:Atlas|Draft {name: a.name}) WHERE old <> a
  REMOVE old:Atlas:Draft SET old:Discarded
}
REMOVE a:Draft SET a:Atlas, a.summary = $summary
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

    def __init__(self, connection: Connection, name: str, build: str) -> None:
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
        begun = self._connection.write(_BEGIN, build=self._build, name=self._name)
        if not begun:
            return
        families, mechanisms = begun[0]
        rows, total = _LINKS_AT_ONCE // atlas.definition.max_links, contents.family_count + atlas.size
        for batch in contents.families(rows, families):
            families = batch[-1].id + 1
            self._add(_ADD_FAMILIES, batch[0].id, families, chains=_by_chain(batch))
            on_written((families + mechanisms) / total)
        for entries in contents.entries(rows, mechanisms):
            mechanisms = entries[-1].position + 1
            plain = [list(entry) for entry in entries]
            self._add(_ADD_MECHANISMS, entries[0].position, mechanisms, entries=plain, **_TYPE_NAMES)
            on_written((families + mechanisms) / total)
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
            self._connection.write(_CREATE_STORE, format=FORMAT)

    def _add(self, query: str, start: int, stop: int, **values: object) -> None:
        self._connection.write(query, build=self._build, start=start, stop=stop, **values)


_TYPE_NAMES = {
    "linkTypes": {str(kind.digit): kind.value for kind in LINK_TYPES},
    "jointTypes": {str(kind.digit): kind.value for kind in JOINT_TYPES},
}


def _by_chain(families: list["Family"]) -> list[dict[str, object]]:
    chains: list[dict[str, object]] = []
    for chain, members in groupby(families, lambda family: family.chain):
        facts = chain_facts(chain)
        chains.append(
            {
                "code": facts.degree_code,
                "assortment": facts.assortment,
                "loopSizes": facts.loop_sizes,
                "planar": facts.planar,
                "joints": [joint[:2] for joint in chain.graph.joints],
                "families": [_row(family) for family in members],
            }
        )
    return chains


def _row(family: "Family") -> list[object]:
    types = (LINK_TYPES[digit].value for digit in family.types)
    sub_chains = ([at for at in range(bits.bit_length()) if bits >> at & 1] for bits in family.sub_chains)
    images = zip(*family.symmetries, strict=True)
    links = list(zip(types, family.chain.graph.degrees, family.distances, sub_chains, images, strict=True))
    return [family.id, len(family.symmetries), family.first, family.last, family.size, links]
