"""The searches, in Cypher. Only a pattern's shape goes into the text; every value is a parameter.

Each search gives one row with one value, or no row if the atlas is no longer there.
"""

from collections.abc import Iterator, Sequence

from atlas_server.store.interface import MAX_FITS, FamilyFit, FamilyTests, Sieve, StoredAtlas, given
from atlas_server.store.subgraph import Step, Subgraph

Values = dict[str, object]

ATLASES = """
OPTIONAL MATCH (s:Store {name: 'mechanism-atlas'})
RETURN s.format, COLLECT { MATCH (a:Atlas) RETURN [a.name, a.summary, a.families] }
"""
HOLDERS = """
MATCH (m:Mechanism) WHERE m.key IN $keys
RETURN m.key, [(m)<-[:HOLDS]-(a:Atlas) | a.name]
"""

FAMILIES = (
    "MATCH (f:Family) USING INDEX f:Family(build, first)",
    "WHERE f.build = $build AND $start - $span <= f.first < $stop AND f.last >= $start",
)
LISTED_FITS = (
    f"WITH [f.id, f.size, mask, value, ways] AS fit LIMIT {MAX_FITS + 1} RETURN collect(fit) AS answer"
)
FAMILY_TESTS = {
    "chain": "c.degreeCode = $chain",
    "assortment": "c.assortment = $assortment",
    "loop_sizes": "c.loopSizes = $loop_sizes",
    "planar": "c.planar = $planar",
    "min_symmetries": "f.symmetries >= $min_symmetries",
    "max_symmetries": "f.symmetries <= $max_symmetries",
}
_MECHANISM_TESTS = {
    "names": "m.name IN $names",
    "max_pins": "m.pins <= $max_pins",
    "max_clamps": "m.clamps <= $max_clamps",
}
_EYE = "[(l{0})-[eye:ADJOINS]-(other) WHERE other <> l{1} | eye.number][0]"
_HAS = "all(need IN fit[1] WHERE joints / need[0] % 4 = need[1])"


def match(atlas: StoredAtlas, positions: range, tests: FamilyTests, subgraph: Subgraph) -> tuple[str, Values]:
    """A query for a list of fits."""
    lines, values = _search(atlas, positions, tests, subgraph)
    return in_atlas(*lines, LISTED_FITS), values


def total(atlas: StoredAtlas, positions: range, tests: FamilyTests, subgraph: Subgraph) -> tuple[str, Values]:
    lines, values = _search(atlas, positions, tests, subgraph)
    return in_atlas(*lines, "RETURN sum(f.size * ways) AS answer"), values


def window(atlas: StoredAtlas, positions: range) -> Values:
    """The values by which `FAMILIES` finds those that reach into these positions."""
    return {"build": atlas.build, "start": positions.start, "stop": positions.stop, "span": atlas.span}


def _search(
    atlas: StoredAtlas, positions: range, tests: FamilyTests, subgraph: Subgraph
) -> tuple[list[str], Values]:
    """Clauses that give a row for each fit: a family `f`, a `mask`, a `value` and the `ways`."""
    values = given(tests)
    lines = list(FAMILIES)
    if values:
        wanted = " AND ".join(FAMILY_TESTS[name] for name in values)
        lines += [_then(["f"]), f"MATCH (f)-[:SPECIALISES]->(c) WHERE {wanted}"]
    values |= window(atlas, positions)
    if outline := subgraph.outline:
        lines += [
            "WITH [(f)-[:SPECIALISES]->(chain) | chain][0] AS c, collect(f) AS families",
            "WITH families, families[0] AS f",
            *_exists(outline, values),
            "WITH families UNWIND families AS f",
        ]
    return [*lines, *_fits(Subgraph() if subgraph == outline else subgraph, values)], values


def _fits(subgraph: Subgraph, values: Values) -> Iterator[str]:
    typed = subgraph.typed_joints
    if typed or subgraph.counts_ways:
        values |= {joint: kind.digit - 1 for joint, kind in typed.items()}
        value = " + ".join(f"${joint} * 4 ^ {joint}.number" for joint in typed) or "0"
        mask = " + ".join(f"3 * 4 ^ {joint}.number" for joint in typed) or "0"
        if subgraph.eyes:
            # A pin's digit is 0, so an eye adds to the mask alone, unless its pin is among the typed joints.
            eyes = ", ".join(_EYE.format(*pair) for pair in subgraph.eyes)
            counted = ", ".join(f"{joint}.number" for joint in typed)
            mask += f" + reduce(sum = 0.0, n IN [n IN [{eyes}] WHERE NOT n IN [{counted}]] | sum + 3 * 4 ^ n)"
        yield from _placements(subgraph, values)
        needs = f"f, toInteger({mask}) AS mask, toInteger({value}) AS value"
        yield (
            f"WITH {needs}, count(*) AS ways" if subgraph.counts_ways else f"WITH DISTINCT {needs}, 1 AS ways"
        )
    else:
        if subgraph.steps:
            yield from (_then(["f"]), *_exists(subgraph, values))
        yield "WITH f, 0 AS mask, 0 AS value, 1 AS ways"


def _exists(subgraph: Subgraph, values: Values) -> list[str]:
    """A clause that keeps a row only if the subgraph fits its family `f`."""
    return ["CALL (f) {", *_placements(subgraph, values), "RETURN 1 AS found LIMIT 1 }"]


def _placements(subgraph: Subgraph, values: Values) -> Iterator[str]:
    """Clauses that give a row for each placement in the family `f`."""
    links: list[str] = []
    joints: list[str] = []
    yield _then(["f"])
    for at, step in enumerate(subgraph.steps):
        paths = [f"(l{tie.step})-[{tie.name}:ADJOINS]-(l{at})" for tie in step.ties]
        links.append(f"l{at}")
        joints += [tie.name for tie in step.ties if tie.type or subgraph.shared_pins]
        yield f"MATCH {', '.join(paths) or f'(f)-[:HAS_MEMBER]->(l{at})'}"
        yield f"WHERE {' AND '.join([*_tests(at, step, values), *subgraph.joint_tests(at)])}"
        yield _then(["f", *links, *joints])
    tests = []
    if subgraph.no_idle_loops:
        holds_all = " AND ".join(f"smaller IN {link}.subChains" for link in links)
        tests.append(f"none(smaller IN l0.subChains WHERE {holds_all})")
    if subgraph.counts_ways:
        numbers = ", ".join(f"{link}.number" for link in links)
        for order in subgraph.orders:
            images = ", ".join(f"l{at}.images[symmetry]" for at in order)
            tests.append(f"none(symmetry IN range(1, f.symmetries - 1) WHERE [{images}] < [{numbers}])")
    if tests:
        yield f"WHERE {' AND '.join(tests)}"


def _then(names: list[str]) -> str:
    """SKIP keeps the planner from merging two steps. It would take seconds to order a large pattern."""
    return f"WITH {', '.join(names)} SKIP 0"


def _tests(at: int, step: Step, values: Values) -> Iterator[str]:
    link = f"l{at}"
    # Cypher keeps relationships distinct, but not nodes.
    yield from (f"{link} <> l{other}" for other in range(at))
    if step.after is not None:
        yield f"{link}.number > l{step.after}.number"
    if step.type:
        values[f"type{at}"] = step.type.value
        yield f"{link}.type = $type{at}"
    for name, allowed in (("degree", step.degrees), ("distance", step.distances)):
        if allowed is not None:
            values[f"{name}{at}_start"], values[f"{name}{at}_stop"] = allowed.start, allowed.stop
            yield f"${name}{at}_start <= {link}.{name} < ${name}{at}_stop"


def entries(atlas: StoredAtlas, sieve: Sieve, skip: int, limit: int) -> tuple[str, Values]:
    """A query for a list of positions and keys."""
    lines, values = _sifted(atlas, sieve, counts_ways=False)
    lines += [
        "WITH h, m ORDER BY h.build, h.position SKIP $skip LIMIT $limit",
        "RETURN collect([h.position, m.key]) AS answer",
    ]
    return in_atlas(*lines), values | {"skip": skip, "limit": limit}


def count(atlas: StoredAtlas, sieve: Sieve, counts_ways: bool) -> tuple[str, Values]:
    lines, values = _sifted(atlas, sieve, counts_ways)
    each = f"reduce(ways = 0, fit IN fits | CASE WHEN {_HAS} THEN ways + fit[0] ELSE ways END)"
    return in_atlas(*lines, f"RETURN {f'sum({each})' if counts_ways else 'count(*)'} AS answer"), values


def _sifted(atlas: StoredAtlas, sieve: Sieve, counts_ways: bool) -> tuple[list[str], Values]:
    """Clauses that give each wanted mechanism `m`, and the relationship `h` by which the atlas holds it."""
    values = given(sieve.tests)
    tests = ["h.build = $build", "$start <= h.position < $stop", *(_MECHANISM_TESTS[name] for name in values)]
    lines = ["MATCH ()-[h:HOLDS]->(m) USING INDEX h:HOLDS(build, position)", f"WHERE {' AND '.join(tests)}"]
    if sieve.fits is not None:
        values["fits"] = _by_family(sieve.fits)
        lines.append("WITH h, m, h.joints AS joints, $fits[toString(h.family)] AS fits")
        lines.append("WHERE fits IS NOT NULL" if counts_ways else f"WHERE any(fit IN fits WHERE {_HAS})")
    return lines, values | {
        "build": atlas.build,
        "start": sieve.positions.start,
        "stop": sieve.positions.stop,
    }


def _by_family(fits: Sequence[FamilyFit]) -> dict[str, list[list[object]]]:
    """Each fit as its ways and its needs. Cypher cannot mask bits, so a need is a power of 4 and a digit."""
    found: dict[str, list[list[object]]] = {}
    for fit in fits:
        powers = (1 << bit for bit in range(0, fit.mask.bit_length(), 2) if fit.mask >> bit & 1)
        needs = [[power, fit.value // power % 4] for power in powers]
        found.setdefault(str(fit.family), []).append([fit.ways, needs])
    return found


def in_atlas(*lines: str) -> str:
    """A query that gives no row if the atlas is gone. Hints fix its plan, so it is never planned again."""
    head = ["CYPHER replan=skip", "MATCH (:Atlas {build: $build})", "CALL () {"]
    return "\n".join([*head, *lines, "}", "RETURN answer"])
