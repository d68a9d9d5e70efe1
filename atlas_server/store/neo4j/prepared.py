"""One subgraph query for every small pattern, which Neo4j plans once and for all.

A query that is written for one pattern runs fastest, but Neo4j takes a quarter of a second or more to plan
it. That is more than a page takes to find among a few hundred families. So there the pattern is a value:
each step of this query picks one more link of a family, or passes on what it has if the pattern has ended.
"""

from itertools import combinations

from atlas_server.store.interface import FamilyTests, StoredAtlas, given
from atlas_server.store.neo4j.queries import FAMILIES, FAMILY_TESTS, LISTED_FITS, Values, in_atlas, window
from atlas_server.store.subgraph import Step, Subgraph

_MOST_STEPS = 7
_MOST_LOOSE_LINKS = 2
_MOST_FAMILIES = 512
_NO_LIMIT = 2**31

_LINKS = """
WITH f, [(f)-[:HAS_MEMBER]->(l) | l {
  .number, .type, .degree, .distance, .subChains, joints: [(l)-[j:ADJOINS]-(other) | [other.number, j.number]]
}] AS links
"""
_STEP = """
WITH links, placed, $wanted.steps[size(placed)] AS step
UNWIND CASE WHEN step IS NULL THEN [placed] ELSE [
  l IN [l IN links WHERE coalesce(l.type = step.type, true)
                     AND all(tie IN step.ties WHERE any(j IN l.joints WHERE j[0] = placed[tie].number))]
  WHERE step.degrees[0] <= l.degree < step.degrees[1] AND step.distances[0] <= l.distance < step.distances[1]
    AND none(other IN placed WHERE other.number = l.number)
    AND coalesce(l.number > placed[step.after].number, true)
  | placed + [l]
] END AS longer
WITH links, longer AS placed
"""
# `numbers` are the chain's joints on which the ties lie. `pairs` says which two must be the same, or differ.
_NEEDS = """
WITH placed,
  [tie IN $wanted.ties | [j IN placed[tie[0]].joints WHERE j[0] = placed[tie[1]].number][0][1]] AS numbers,
  [eye IN $wanted.eyes | [j IN placed[eye[0]].joints WHERE j[0] <> placed[eye[1]].number][0][1]] AS eyes
WHERE all(pair IN $wanted.pairs WHERE (numbers[pair[0]] = numbers[pair[1]]) = pair[2])
  AND NOT ($wanted.noIdleLoops
           AND any(smaller IN placed[0].subChains WHERE all(l IN placed WHERE smaller IN l.subChains)))
WITH numbers, eyes, [typed IN $wanted.typed | numbers[typed[0]]] AS masked
RETURN
  toInteger(reduce(sum = 0.0, n IN masked + [n IN eyes WHERE NOT n IN masked] | sum + 3 * 4 ^ n)) AS mask,
  toInteger(reduce(sum = 0.0, typed IN $wanted.typed | sum + typed[1] * 4 ^ numbers[typed[0]])) AS value
LIMIT $most
"""
_FAMILY_TESTS = " AND ".join(
    f"coalesce({test.replace('$', '$tests.')}, true)" for test in FAMILY_TESTS.values()
)
_QUERY = in_atlas(
    *FAMILIES,
    f"WITH f, [(f)-[:SPECIALISES]->(c) | c][0] AS c WHERE {_FAMILY_TESTS}",
    _LINKS,
    "CALL (links) { WITH links, [] AS placed",
    *[_STEP] * _MOST_STEPS,
    _NEEDS,
    "} WITH DISTINCT f, mask, value, 1 AS ways",
    LISTED_FITS,
)


def suits(subgraph: Subgraph, families: int) -> bool:
    """Whether this query is the quicker way to lay a subgraph on so many families."""
    is_small = len(subgraph.steps) <= _MOST_STEPS and subgraph.loose_links <= _MOST_LOOSE_LINKS
    return is_small and families <= _MOST_FAMILIES and not subgraph.counts_ways


def match(atlas: StoredAtlas, positions: range, tests: FamilyTests, subgraph: Subgraph) -> tuple[str, Values]:
    """A query for the same list of fits as `queries.match` gives."""
    ties = [(at, tie) for at, step in enumerate(subgraph.steps) for tie in step.ties]
    typed = subgraph.typed_joints
    pairs = combinations(enumerate(tie.joint for _, tie in ties), 2) if subgraph.shared_pins else ()
    wanted = {
        "steps": list(map(_step, subgraph.steps)),
        "ties": [(at, tie.step) for at, tie in ties],
        "typed": [(at, typed[tie.name].digit - 1) for at, (_, tie) in enumerate(ties) if tie.name in typed],
        "pairs": [(first, second, one == other) for (first, one), (second, other) in pairs],
        "eyes": subgraph.eyes,
        "noIdleLoops": subgraph.no_idle_loops,
    }
    most = _NO_LIMIT if typed else 1  # If no joint's type matters, one placement says it all.
    return _QUERY, window(atlas, positions) | {"tests": given(tests), "wanted": wanted, "most": most}


def _step(step: Step) -> Values:
    distances = step.distances or range(_NO_LIMIT)
    return {
        "type": step.type and step.type.value,
        "degrees": (step.degrees.start, step.degrees.stop),
        "distances": (distances.start, distances.stop),
        "ties": [tie.step for tie in step.ties],
        "after": step.after,
    }
