"""The query that adds a batch of mechanisms to a draft, each with its links and joints.

Nearly all of an ingest's time goes here. So the query only looks digits up in a key: where they are is worked
out once for each *shape*, which is the mechanisms whose keys join the same rows. It creates what is new
without MERGE, which would cost a third more. Batches may run side by side, and may run twice.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate, combinations, groupby
from typing import TYPE_CHECKING

from atlas_server.store.neo4j.queries import Values
from linksynth.topology.graph import JOINT_TYPES, LINK_TYPES, TypedGraph, link_count_of

if TYPE_CHECKING:
    from ingest.load import ListedMechanism

_TYPE_NAMES = {
    "linkTypes": {str(kind.digit): kind.value for kind in LINK_TYPES},
    "jointTypes": {str(kind.digit): kind.value for kind in JOINT_TYPES},
}
_UNTYPED = str.maketrans("234", "111")


def additions(entries: Sequence["ListedMechanism"]) -> Iterator[tuple[str, Values]]:
    """The queries that add these mechanisms to the draft `$build`, each with its other values."""
    for links, sized in groupby(entries, lambda entry: link_count_of(entry.key)):
        by_shape: dict[str, list[ListedMechanism]] = {}
        for entry in sized:
            shape = ".".join([row[1:] for row in entry.key.translate(_UNTYPED).split(".")])
            by_shape.setdefault(shape, []).append(entry)
        yield _query(links), {"shapes": list(map(_shape, by_shape.values())), **_TYPE_NAMES}


def _shape(entries: list["ListedMechanism"]) -> Values:
    """Mechanisms of one shape. A joint is its two links, its digit's place in a key, and perhaps its pin."""
    key = entries[0].key
    graph = TypedGraph.from_key(key)
    starts = list(accumulate((len(row) + 1 for row in key.split(".")), initial=0))
    joints: list[Sequence[int]] = [(a, b, starts[a] + b - a) for a, b, _ in graph.joints]
    for pin, links in enumerate(graph.shared_pins, len(graph.links)):
        joints += [(a, b, starts[a] + pin - a, pin) for a, b in combinations(links, 2)]
    return {
        "family": entries[0].family,
        "starts": starts,
        "degrees": graph.degrees,
        "joints": joints,
        "entries": list(map(list, entries)),
    }


@cache
def _query(links: int) -> str:
    """Setting a known mechanism's rank locks it, so that no other ingest holds or deletes it meanwhile."""
    holds = "(a)-[:HOLDS {build: $build, position: entry[0], family: entry[3], joints: entry[4]}]->"
    created = ",\n  ".join(
        f"(m)-[:HAS_LINK]->(l{at}:Link {{index: {at}, degree: degrees[{at}], "
        f"type: $linkTypes[substring(key, starts[{at}], 1)]}})"
        for at in range(links)
    )
    return f"""
CYPHER replan=skip
MATCH (a:Draft {{build: $build}})
UNWIND $shapes AS shape
MATCH (f:Family {{build: $build, id: shape.family}}) USING INDEX f:Family(build, id)
WITH a, [(f)-[:SPECIALISES]->(c) | c][0] AS c, shape.starts AS starts, shape.degrees AS degrees,
     shape.joints AS joints, shape.entries AS entries
UNWIND entries AS entry
OPTIONAL MATCH (known:Mechanism {{key: entry[2]}}) USING INDEX known:Mechanism(key)
WITH a, c, starts, degrees, joints, entry, entry[2] AS key, known
FOREACH (m IN CASE WHEN known IS NULL THEN [] ELSE [known] END |
  SET m.rank = entry[1]
  FOREACH (_ IN CASE WHEN a IN [(m)<-[:HOLDS]-(holder) | holder] THEN [] ELSE [1] END | CREATE {holds}(m))
)
WITH a, c, starts, degrees, joints, entry, key WHERE known IS NULL
CREATE {holds}
  (m:Mechanism {{key: key, rank: entry[1], pins: entry[5], clamps: entry[6], name: entry[7]}})
  -[:SPECIALISES]->(c),
  {created}
WITH key, joints, [{", ".join(f"l{at}" for at in range(links))}] AS links
UNWIND joints AS joint
WITH key, joint, links[joint[0]] AS one, links[joint[1]] AS other
CREATE (one)-[:JOINT {{type: $jointTypes[substring(key, joint[2], 1)], pin: joint[3]}}]->(other)
"""
