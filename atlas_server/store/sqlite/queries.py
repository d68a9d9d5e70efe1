"""The searches, in SQL. The text holds a pattern's shape and our own numbers; users' values are parameters.

CROSS JOIN makes SQLite take the tables in the order given, which is the order that prunes best.
Long lists go in and out as JSON, because each row that crosses into Python waits for the interpreter's lock.
"""

import dataclasses
import json
import sqlite3
from collections.abc import Iterator

from atlas_server.store.interface import MAX_FITS, FamilyFit, FamilyTests, Sieve, StoredAtlas, given
from atlas_server.store.sqlite.tables import listed
from atlas_server.store.subgraph import Step, Subgraph

Values = dict[str, object]

_FAMILIES = "family f CROSS JOIN chain c ON c.id = f.chain"
_FAMILY_TESTS = {
    "chain": "c.degree_code = :chain",
    "assortment": "c.assortment = :assortment",
    "loop_sizes": "c.loop_sizes = :loop_sizes",
    "planar": "c.planar = :planar",
    "min_symmetries": "f.symmetries >= :min_symmetries",
    "max_symmetries": "f.symmetries <= :max_symmetries",
}
_MECHANISM_TESTS = {
    "names": "m.name IN (SELECT value FROM json_each(:names))",
    "max_pins": "m.pins <= :max_pins",
    "max_clamps": "m.clamps <= :max_clamps",
}
_FIT_COLUMNS = ("family", "mask", "value", "ways")
_FIT_TABLE = """
CREATE TEMP TABLE fit (
    family INTEGER, mask INTEGER, value INTEGER, ways INTEGER, PRIMARY KEY (family, mask, value)
) WITHOUT ROWID
"""
_MOST_WRITTEN_OUT = 10_000
_FITS = "fit.family = m.family AND m.joints & fit.mask = fit.value"


def match(
    database: sqlite3.Connection, atlas: StoredAtlas, positions: range, tests: FamilyTests, subgraph: Subgraph
) -> list[FamilyFit]:
    fits, values = _search(atlas, positions, tests, subgraph)
    query = f"SELECT json_group_array(json_array(id, size, mask, value, ways)) FROM ({fits} LIMIT :most)"
    (found,) = database.execute(query, values | {"most": MAX_FITS + 1}).fetchone()
    return list(map(FamilyFit._make, json.loads(found)))


def total(
    database: sqlite3.Connection, atlas: StoredAtlas, positions: range, tests: FamilyTests, subgraph: Subgraph
) -> int:
    fits, values = _search(atlas, positions, tests, subgraph)
    return int(database.execute(f"SELECT ifnull(sum(size * ways), 0) FROM ({fits})", values).fetchone()[0])


def _search(
    atlas: StoredAtlas, positions: range, tests: FamilyTests, subgraph: Subgraph
) -> tuple[str, Values]:
    """A query that gives a row for each fit."""
    values = {
        name: listed(value) if isinstance(value, tuple) else value for name, value in given(tests).items()
    }
    wanted = ["f.first >= :start - :span AND f.first < :stop AND f.last >= :start"]
    wanted += [_FAMILY_TESTS[name] for name in values]
    values |= {"start": positions.start, "stop": positions.stop, "span": atlas.span}
    if outline := subgraph.outline:
        chains = (
            f"SELECT min(f.id) AS id, f.chain FROM {_FAMILIES} WHERE {' AND '.join(wanted)} GROUP BY f.chain"
        )
        wanted.append(f"f.chain IN (SELECT f.chain FROM ({chains}) f WHERE {_exists(outline, values)})")
    return _fits(Subgraph() if subgraph == outline else subgraph, " AND ".join(wanted), values), values


def _fits(subgraph: Subgraph, wanted: str, values: Values) -> str:
    typed = subgraph.typed_joints
    if not typed and not subgraph.counts_ways:
        whole = f"SELECT f.id, f.size, 0 AS mask, 0 AS value, 1 AS ways FROM {_FAMILIES} WHERE {wanted}"
        return f"{whole} AND {_exists(subgraph, values)}" if subgraph.steps else whole
    tables, placed = _placements(subgraph, values)
    values |= {joint: kind.digit - 1 for joint, kind in typed.items()}
    eye = "(SELECT number FROM joint WHERE chain = f.chain AND link = l{}.number AND other <> l{}.number)"
    # A pin's digit is 0, so an eye adds to the mask alone.
    numbers = [*(f"{joint}.number" for joint in typed), *(eye.format(*pair) for pair in subgraph.eyes)]
    mask = " | ".join(f"(3 << 2 * {number})" for number in numbers) or "0"
    value = " + ".join(f"(:{joint} << 2 * {joint}.number)" for joint in typed) or "0"
    ways = "count(*)" if subgraph.counts_ways else "1"
    return (
        f"SELECT f.id, f.size, {mask} AS mask, {value} AS value, {ways} AS ways "
        f"FROM {_FAMILIES} CROSS JOIN {tables} WHERE {wanted} AND {placed} GROUP BY f.first, f.id, 3, 4"
    )


def _exists(subgraph: Subgraph, values: Values) -> str:
    return "EXISTS (SELECT 1 FROM {} WHERE {})".format(*_placements(subgraph, values))


def _placements(subgraph: Subgraph, values: Values) -> tuple[str, str]:
    """The tables and the tests that give a row for each placement in the family `f`."""
    steps = list(enumerate(subgraph.steps))
    tests = [test for at, step in steps for test in (*_tests(at, step, values), *subgraph.joint_tests(at))]
    if subgraph.no_idle_loops:
        tests.append(" & ".join(f"l{at}.sub_chains" for at, _ in steps) + " = 0")
    if subgraph.counts_ways:
        tests.append(_least_of_its_kind(subgraph))
    tables = [table for at, step in steps for table in _tables(at, step)]
    return " CROSS JOIN ".join(tables), " AND ".join(tests)


def _tables(at: int, step: Step) -> list[str]:
    """A link is reached over its first joint, and then its other joints are looked up."""
    joints = [f"joint {tie.name}" for tie in step.ties]
    return [*joints[:1], f"link l{at}", *joints[1:]]


def _tests(at: int, step: Step, values: Values) -> Iterator[str]:
    link = f"l{at}"
    yield f"{link}.family = f.id"
    for tie in step.ties:
        joint = tie.name
        yield f"{joint}.chain = f.chain"
        yield f"{joint}.link = l{tie.step}.number AND {joint}.other = {link}.number"
    if step.type:
        values[f"type{at}"] = step.type.digit
        yield f"{link}.type = :type{at}"
    for column, allowed in (("degree", step.degrees), ("distance", step.distances)):
        if allowed is not None:
            values[f"{column}{at}_start"], values[f"{column}{at}_stop"] = allowed.start, allowed.stop
            yield f"{link}.{column} >= :{column}{at}_start AND {link}.{column} < :{column}{at}_stop"
    yield from (
        f"{link}.number {'>' if other == step.after else '<>'} l{other}.number" for other in range(at)
    )


def _least_of_its_kind(subgraph: Subgraph) -> str:
    """No symmetry of the family maps the placement onto one that sorts before it."""
    numbers = ", ".join(f"l{at}.number" for at in range(len(subgraph.steps)))
    images = (", ".join(f"(s.images >> 4 * l{at}.number) & 15" for at in order) for order in subgraph.orders)
    sorts_before = " OR ".join(f"({image}) < ({numbers})" for image in images)
    smaller = f"SELECT 1 FROM symmetry s WHERE s.family = f.id AND ({sorts_before})"
    return f"(f.symmetries = 1 OR NOT EXISTS ({smaller}))"


def held(database: sqlite3.Connection, keys: list[str]) -> list[str]:
    """Those of the keys that the atlas holds."""
    query = "SELECT json_group_array(key) FROM mechanism WHERE key IN (SELECT value FROM json_each(?))"
    return list(json.loads(database.execute(query, [json.dumps(keys)]).fetchone()[0]))


def entries(database: sqlite3.Connection, sieve: Sieve, skip: int, limit: int) -> list[tuple[int, str]]:
    wanted, values = _prepare(database, sieve)
    page = f"SELECT position, key FROM mechanism m WHERE {wanted} ORDER BY position LIMIT :limit OFFSET :skip"
    query = f"SELECT json_group_array(json_array(position, key)) FROM ({page})"
    (found,) = database.execute(query, values | {"limit": limit, "skip": skip}).fetchone()
    return sorted(map(tuple, json.loads(found)))


def count(database: sqlite3.Connection, sieve: Sieve, counts_ways: bool) -> int:
    if sieve.fits and not counts_ways and len(sieve.fits) <= _MOST_WRITTEN_OUT:
        wanted, values = _prepare(database, dataclasses.replace(sieve, fits=None))
        wanted += f" AND {_written_out(list(sieve.fits))}"
    else:
        wanted, values = _prepare(database, sieve, counts_ways)
    query = (
        f"SELECT ifnull(sum(ways), 0) FROM mechanism m CROSS JOIN temp.fit ON {_FITS} WHERE {wanted}"
        if counts_ways
        else f"SELECT count(*) FROM mechanism m WHERE {wanted}"
    )
    return int(database.execute(query, values).fetchone()[0])


def _written_out(fits: list[FamilyFit]) -> str:
    """The fits as one balanced expression, which tests a mechanism faster than a table can be searched."""
    families = sorted({fit.family for fit in fits})
    if len(families) == 1:
        return f"CASE WHEN m.family = {families[0]:d} AND {_any_of(fits)} THEN 1 END"
    middle = families[len(families) // 2]
    low, high = ([fit for fit in fits if (fit.family < middle) is side] for side in (True, False))
    return f"CASE WHEN m.family < {middle:d} THEN {_written_out(low)} ELSE {_written_out(high)} END"


def _any_of(fits: list[FamilyFit]) -> str:
    if len(fits) == 1:
        return f"m.joints & {fits[0].mask:d} = {fits[0].value:d}"
    return f"({_any_of(fits[: len(fits) // 2])} OR {_any_of(fits[len(fits) // 2 :])})"


def _prepare(database: sqlite3.Connection, sieve: Sieve, counts_ways: bool = False) -> tuple[str, Values]:
    """Put a sieve's fits in a temporary table, and give its test of the mechanism `m`."""
    values = given(sieve.tests)
    tests = ["m.position >= :start AND m.position < :stop", *(_MECHANISM_TESTS[name] for name in values)]
    values |= {"start": sieve.positions.start, "stop": sieve.positions.stop}
    values["names"] = json.dumps(sieve.tests.names)
    if sieve.fits is not None:
        database.execute(_FIT_TABLE)
        columns = ", ".join(
            f"json_extract(value, '$[{FamilyFit._fields.index(name)}]')" for name in _FIT_COLUMNS
        )
        database.execute(f"INSERT INTO temp.fit SELECT {columns} FROM json_each(?)", [json.dumps(sieve.fits)])
        if not counts_ways:
            tests.append(f"EXISTS (SELECT 1 FROM temp.fit WHERE {_FITS})")
    return " AND ".join(tests), values
