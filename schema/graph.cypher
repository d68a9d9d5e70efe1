// The graph of a Neo4j store. Its format is 1 until an atlas with shared pins makes it 2.
//
// (:Store {name: 'mechanism-atlas', format})
// (:Atlas {name, build, summary})-[:HOLDS {build, position, family, joints}]->(:Mechanism)
// (:Mechanism {key, rank, name, pins, clamps})-[:SPECIALISES]->(:Chain)
// (:Chain {degreeCode, assortment, loopSizes, planar})
// (:Mechanism)-[:HAS_LINK]->(:Link {index, type, degree})-[:JOINT {type}]-(:Link)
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
// (:Family {build, id, symmetries, first, last, size})-[:SPECIALISES]->(:Chain)
// (:Family)-[:HAS_MEMBER]->(:Member {number, type, degree, distance, subChains, images})
// (:Member)-[:ADJOINS {number}]-(:Member)
CREATE CONSTRAINT store_name IF NOT EXISTS FOR (s:Store) REQUIRE s.name IS UNIQUE;
CREATE CONSTRAINT atlas_name IF NOT EXISTS FOR (a:Atlas) REQUIRE a.name IS UNIQUE;
CREATE CONSTRAINT mechanism_key IF NOT EXISTS FOR (m:Mechanism) REQUIRE m.key IS UNIQUE;
CREATE CONSTRAINT chain_code IF NOT EXISTS FOR (c:Chain) REQUIRE c.degreeCode IS UNIQUE;
CREATE INDEX family_id IF NOT EXISTS FOR (f:Family) ON (f.build, f.id);
CREATE INDEX family_first IF NOT EXISTS FOR (f:Family) ON (f.build, f.first);
CREATE INDEX holds_position IF NOT EXISTS FOR ()-[h:HOLDS]-() ON (h.build, h.position);
