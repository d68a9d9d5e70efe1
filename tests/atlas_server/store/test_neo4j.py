"""What a Neo4j holds, and what can go wrong with it. A relay takes the real server away and gives it back."""

import logging
import socket
import traceback
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle

import networkx as nx
import pytest

from atlas_server.catalogue import MechanismFilter
from atlas_server.store.errors import CorruptError, DeniedError, TooNewError, UnavailableError
from atlas_server.store.neo4j import connection, prepared, writer
from ingest.definitions import AtlasDefinition
from linksynth.errors import InputError, LimitError
from linksynth.task.pattern import Pattern
from tests import incidence, matching
from tests.relay import Relay
from tests.serving import wait_for

ANY = MechanismFilter()
CLAMPS = AtlasDefinition(
    name="Clamps", max_links=4, link_types=("RIGID", "FLEXIBLE"), joint_types=("FLEXURE", "CLAMPED")
)


@pytest.fixture
def shared(open_catalogue, neo4j_address):
    return open_catalogue(neo4j_address)


@pytest.fixture
def cypher(neo4j_server):
    with neo4j_server.driver() as driver:
        yield lambda query, **values: [list(row) for row in driver.execute_query(query, values).records]


@pytest.fixture
def relay(neo4j_server, neo4j_address):
    with Relay(neo4j_server.port) as started:
        started.address = f"bolt://127.0.0.1:{started.port}"
        yield started


def size(catalogue, atlas="RigidOneDofR"):
    return len(catalogue.mechanisms(atlas, ANY, first=1000).nodes)


def test_two_servers_start_on_an_empty_database(open_catalogue, neo4j_address, cypher):
    while cypher("MATCH (n) WITH n LIMIT 10000 DETACH DELETE n RETURN count(*)") != [[0]]:
        pass
    for kind, which in (("CONSTRAINT", ""), ("INDEX", "RANGE")):
        for (name,) in cypher(f"SHOW {which} {kind} YIELD name"):
            cypher(f"DROP {kind} {name}")
    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(lambda _: size(open_catalogue(neo4j_address)), range(2))) == [77, 77]
    assert cypher("RETURN COUNT { (:Store) }, COUNT { (:Mechanism) }, COUNT { (:Chain) }") == [[1, 77, 19]]


def test_each_mechanism_is_a_typed_graph(shared, cypher):
    shared.ingest(CLAMPS)
    found = cypher("""
        MATCH (a:Atlas)-[:HOLDS]->(m:Mechanism)-[:SPECIALISES]->(:Chain)
        WHERE a.name IN ['Clamps', 'RigidOneDofR']
        RETURN m.key, [(m)-[:HAS_LINK]->(l:Link) | [l.index, l {.type, .degree}]],
               [(m)-[:HAS_LINK]->(l)-[j:JOINT]->(other) | [l.index, other.index, j {.type}]]
    """)
    assert len(found) == 77 + len(matching.keys_of(CLAMPS))
    for key, links, joints in found:
        graph = nx.Graph()
        graph.add_nodes_from(map(tuple, links))
        graph.add_edges_from(joints)
        assert nx.utils.graphs_equal(graph, matching.network(key))


def test_a_shared_pin_joins_every_two_of_its_links(shared, cypher):
    shared.ingest(AtlasDefinition(name="Pins", max_links=6, shared_pins=True))
    found = cypher("""
        MATCH (:Atlas {name: 'Pins'})-[:HOLDS]->(m:Mechanism)-[:HAS_LINK]->(l)-[j:JOINT {type: 'REVOLUTE'}]-()
        WHERE j.pin IS NOT NULL
        RETURN m.key, j.pin, collect(DISTINCT l.index), count(*)
    """)
    assert len({key for key, *_ in found}) == 5
    for key, pin, links, ends in found:
        assert set(links) == set(incidence.network(key)[pin])
        assert ends == len(links) * (len(links) - 1)
    assert cypher("MATCH (s:Store) RETURN s.format") == [[2]]


@pytest.mark.parametrize("joints", [["ab"], ["ab", "bc", "bd"], ["abc", "cd"], ["ab", "bc", "cd", "da"]])
def test_the_prepared_query_finds_what_one_written_for_the_pattern_does(shared, monkeypatch, joints):
    types = ("REVOLUTE", "PRISMATIC")
    shared.ingest(AtlasDefinition(name="Mixed", max_links=6, joint_types=types, shared_pins=True))
    pattern = Pattern(
        links=[{"id": name} for name in sorted(set("".join(joints)))],
        joints=[{"links": list(ends), "type": kind} for ends, kind in zip(joints, cycle(types))],
    )
    found = []
    for answer in (True, False):
        monkeypatch.setattr(prepared, "suits", lambda *_, answer=answer: answer)
        found.append([one.key for one in shared.match("Mixed", pattern, ANY, first=1000).nodes])
    assert found[0] == found[1] != []


def test_a_replaced_atlas_leaves_nothing_behind(shared, cypher):
    census = "RETURN COUNT { (n WHERE NOT n:Chain) }, COUNT { ()-->() }"
    small = AtlasDefinition(name="Shrinking", max_links=4)
    shared.ingest(small)
    before = cypher(census)
    shared.ingest(AtlasDefinition(name="Shrinking", max_links=6, joint_types=("FLEXURE",)), replace=True)
    assert cypher(census) > before
    shared.ingest(small, replace=True)
    assert cypher(census) == before


def test_down_at_the_start_and_then_up(open_catalogue, relay):
    relay.cut()
    catalogue = open_catalogue(relay.address)
    with pytest.raises(UnavailableError, match=f"Neo4j at {relay.address} is not available"):
        catalogue.check()
    relay.mend()
    assert size(catalogue) == 77


def test_lost_in_mid_request_and_then_back(open_catalogue, relay):
    catalogue = open_catalogue(relay.address)
    assert size(catalogue) == 77
    relay.cut_at(b"HOLDS")
    with pytest.raises(UnavailableError, match="lost"):
        size(catalogue)
    relay.mend()
    assert size(catalogue) == 77


def test_an_ingest_goes_on_where_the_server_was_lost(open_catalogue, relay, monkeypatch):
    monkeypatch.setattr(writer, "_LINKS_AT_ONCE", 600)
    catalogue, seen = open_catalogue(relay.address), []
    resumed = AtlasDefinition(name="Resumed", max_links=6, joint_types=("REVOLUTE", "CLAMPED"))
    with pytest.raises(UnavailableError):
        catalogue.ingest(resumed, on_progress=lambda done, total: done > total / 2 and relay.cut_at(b"MATCH"))
    relay.mend()
    catalogue.ingest(resumed, on_progress=lambda done, total: seen.append(done / total))
    assert not any(0.25 < fraction < 0.5 for fraction in seen)
    assert size(catalogue, "Resumed") == 442


@pytest.mark.parametrize("scheme", ["bolt", "neo4j"])
def test_a_server_that_is_silent_or_gone(open_catalogue, monkeypatch, capsys, scheme):
    monkeypatch.setattr(connection, "PATIENCE", 0.1)
    with socket.create_server(("127.0.0.1", 0)) as silent:
        catalogue = open_catalogue(f"{scheme}://127.0.0.1:{silent.getsockname()[1]}")
        with pytest.raises(UnavailableError, match="does not answer"):
            catalogue.atlases()
    with pytest.raises(UnavailableError, match="connection failed"):
        catalogue.atlases()
    assert capsys.readouterr().err == ""


def test_a_routing_address(open_catalogue, neo4j_address):
    assert size(open_catalogue(neo4j_address.replace("bolt:", "neo4j:"))) == 77


def test_a_wrong_password_is_told_and_never_shown(open_catalogue, neo4j_address, monkeypatch, caplog):
    # As another user, since Neo4j locks a name out after three failures.
    monkeypatch.setenv("NEO4J_USERNAME", "stranger")
    monkeypatch.setenv("NEO4J_PASSWORD", "wrong-secret")
    with caplog.at_level(logging.DEBUG), pytest.raises(DeniedError, match="NEO4J_PASSWORD") as refusal:
        open_catalogue(neo4j_address).atlases()
    assert "wrong-secret" not in caplog.text + "".join(traceback.format_exception(refusal.value))
    monkeypatch.delenv("NEO4J_PASSWORD")
    with pytest.raises(DeniedError, match="NEO4J_PASSWORD"):
        open_catalogue(neo4j_address).atlases()


@pytest.mark.parametrize(
    "address", ["bolt://neo4j:secret@localhost", "neo4j://localhost?password=secret", "secret://localhost"]
)
def test_a_password_in_the_address_is_refused_and_not_repeated(open_catalogue, address):
    with pytest.raises(InputError, match="NEO4J_PASSWORD") as refusal:
        open_catalogue(address)
    assert "secret" not in str(refusal.value)


def test_a_newer_store_is_refused(shared, cypher):
    shared.atlases()
    [[was]] = cypher("MATCH (s:Store) RETURN s.format")
    cypher("MATCH (s:Store) SET s.format = 3")
    try:
        for ask in (shared.check, shared.atlases, lambda: shared.ingest(CLAMPS)):
            with pytest.raises(TooNewError, match="format 3; this version reads format 2"):
                ask()
    finally:
        cypher("MATCH (s:Store) SET s.format = $was", was=was)


def test_an_ingest_mends_an_atlas_that_was_edited(shared, cypher):
    whole = shared.ingest(CLAMPS).size
    cypher("MATCH (:Atlas {name: 'Clamps'})-[h:HOLDS {position: 3}]->() DELETE h")
    with pytest.raises(CorruptError, match="`mechatlas ingest Clamps`"):
        size(shared, "Clamps")
    shared.ingest(CLAMPS)
    assert size(shared, "Clamps") == whole
    cypher("MATCH (a:Atlas {name: 'Clamps'}) SET a.summary = 7")
    with pytest.raises(CorruptError, match="`mechatlas ingest Clamps`"):
        shared.check()
    shared.ingest(CLAMPS)
    assert size(shared, "Clamps") == whole


def test_the_server_drops_a_cancelled_query(open_catalogue, neo4j_address, cypher):
    hasty = open_catalogue(neo4j_address, loose_milliseconds=1_000)
    hasty.ingest("RigidTwoDofR")
    endless = Pattern(links=[{"id": str(n), "type": "RIGID", "maxDegree": 20 + n} for n in range(9)])
    with pytest.raises(LimitError, match="limit"):
        hasty.match("RigidTwoDofR", endless, ANY)
    running = "SHOW TRANSACTIONS YIELD currentQuery WHERE currentQuery STARTS WITH 'CYPHER replan'"
    wait_for(lambda: not cypher(running))
