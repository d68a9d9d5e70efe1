"""The queries about structure, asked of a real server."""

import asyncio
from xml.etree import ElementTree

import networkx as nx
import pytest

from atlas_server.api.context import Context
from atlas_server.api.schema import build_schema
from atlas_server.catalogue import Catalogue

FOUR_BAR = "1110.101.11.0"
SLIDER_ON_GROUND = {
    "links": [{"id": "frame", "type": "GROUND"}, {"id": "block"}],
    "joints": [{"links": ["frame", "block"], "type": "PRISMATIC"}],
}


def as_networkx(mechanism):
    graph = nx.Graph()
    graph.add_nodes_from((link["id"], link) for link in mechanism["links"])
    graph.add_edges_from((*joint["links"], joint) for joint in mechanism["joints"])
    return graph


def test_default_atlases_need_no_ingest(server):
    sizes = {one["name"]: one["size"] for one in server.ask("{ atlases { name size } }")["atlases"]}
    assert (sizes["RigidOneDofR"], sizes["RigidOneDofROneP"], sizes["CompliantOneDofRP"]) == (77, 679, None)


def test_pages_join_up(server):
    query = """query($after: String, $first: Int!) {
      mechanisms(atlas: "RigidOneDofR", first: $first, after: $after) {
        totalCount nodes { key } pageInfo { hasNextPage endCursor } } }"""
    nodes, info = [], {"hasNextPage": True, "endCursor": None}
    while info["hasNextPage"]:
        page = server.ask(query, first=30, after=info["endCursor"])["mechanisms"]
        nodes, info = nodes + page["nodes"], page["pageInfo"]
        assert page["totalCount"] == 77
    assert nodes == server.ask(query, first=100)["mechanisms"]["nodes"]
    assert nodes[0] == {"key": FOUR_BAR}


def test_properties_agree_with_networkx(server):
    query = """{ mechanisms(atlas: "RigidOneDofROneP", first: 60) { nodes {
      symmetryCount links { id type } joints { type links }
      chain { planar linkCount jointCount loopSizes assortment { degree count } } } } }"""
    found = server.ask(query)["mechanisms"]["nodes"]
    assert len(found) == 60
    for mechanism in found:
        graph, chain = as_networkx(mechanism), mechanism["chain"]
        same = nx.isomorphism.categorical_node_match("type", None)
        symmetries = nx.isomorphism.GraphMatcher(graph, graph, same, same).isomorphisms_iter()
        assert mechanism["symmetryCount"] == len(list(symmetries))
        assert (chain["linkCount"], chain["jointCount"]) == (len(graph), graph.size())
        assert chain["planar"] == nx.is_planar(graph)
        assert chain["loopSizes"] == sorted(map(len, nx.minimum_cycle_basis(graph)))
        counts = {one["degree"]: one["count"] for one in chain["assortment"] if one["count"]}
        assert counts == {degree: n for degree, n in enumerate(nx.degree_histogram(graph)) if n}


def test_the_thesis_codes(server):
    query = '{ mechanism(key: "1210.101.11.0") { degreeCode(base: 3) chain { degreeCode } } }'
    assert server.ask(query)["mechanism"] == {
        "degreeCode": ["48", "10", "4", "0"],
        "chain": {"degreeCode": "51"},
    }


def test_a_mechanism_that_no_atlas_holds(server):
    query = 'query($any: Boolean!) { mechanism(key: "2410.101.12.0", anywhere: $any) { degreeCode } }'
    assert server.ask(query, any=True)["mechanism"] == {"degreeCode": ["355", "26", "7", "0"]}
    assert server.ask('{ mechanism(key: "2220.202.22.0") { key } }')["mechanism"] is None


def test_chains_and_their_inversions(server):
    chains = server.ask("{ chains(links: 6) { nodes { degreeCode inversions { name } } } }")["chains"][
        "nodes"
    ]
    assert {chain["degreeCode"]: sorted(one["name"] for one in chain["inversions"]) for chain in chains} == {
        "15169": ["Stephenson I", "Stephenson II", "Stephenson III"],
        "28882": ["Watt I", "Watt II"],
    }


def test_identify_fills_in_types(server):
    links = [{"id": "a"}, {"id": "b", "type": "GROUND"}, {"id": "c"}, {"id": "d"}]
    graph = {"links": links, "joints": [{"links": list(pair)} for pair in ("ac", "cb", "bd", "da")]}
    found = server.ask("query($g: GraphInput!) { identify(graph: $g) { key dof atlases } }", g=graph)[
        "identify"
    ]
    assert (found["key"], found["dof"], found["atlases"][0]) == (FOUR_BAR, 1, "RigidOneDofR")


def test_match_says_where_the_pattern_lies(server):
    query = """query($p: GraphInput!) { match(atlas: "RigidOneDofROneP", pattern: $p, first: 20) {
      nodes { matched { part link } links { id type } joints { type links } } } }"""
    found = server.ask(query, p=SLIDER_ON_GROUND)["match"]["nodes"]
    assert len(found) == 20
    for mechanism in found:
        graph, at = as_networkx(mechanism), {role["part"]: role["link"] for role in mechanism["matched"]}
        assert graph.nodes[at["frame"]]["type"] == "GROUND"
        assert graph.edges[at["frame"], at["block"]]["type"] == "PRISMATIC"


@pytest.mark.parametrize("style", ["LINKAGE", "GRAPH"])
def test_everything_has_a_sketch(server, example, style):
    query = """query($task: TaskInput!, $style: SketchStyle!) {
      chain(degreeCode: "51") { sketch(style: $style) }
      mechanism(key: "1210.101.11.0") { sketch(style: $style, highlight: [0]) }
      alternatives(task: $task, first: 1) { nodes { sketch(style: $style) } } }"""
    data = server.ask(query, task=example("timed-path"), style=style)
    pictures = [data["chain"], data["mechanism"], *data["alternatives"]["nodes"]]
    roots = [ElementTree.fromstring(one["sketch"]) for one in pictures]
    assert all(root.tag.endswith("svg") for root in roots)
    assert "crank" in "".join(roots[-1].itertext())


@pytest.mark.parametrize(
    ("atlas_name", "code", "words"),
    [
        ("CompliantOneDofRP", "NOT_INGESTED", "mechatlas ingest CompliantOneDofRP"),
        ("Nope", "UNKNOWN_ATLAS", "ingest"),
    ],
)
def test_a_missing_atlas_gives_the_command(server, atlas_name, code, words):
    error = server.refusal("query($a: String!) { mechanisms(atlas: $a) { totalCount } }", a=atlas_name)
    assert error["extensions"]["code"] == code
    assert words in error["message"]


def test_a_page_asks_the_store_once_for_its_holders(atlas, monkeypatch):
    calls, holders = [], Catalogue.holders
    monkeypatch.setattr(Catalogue, "holders", lambda self, keys: calls.append(keys) or holders(self, keys))
    query = '{ mechanisms(atlas: "RigidOneDofR") { nodes { atlases sketch inversions { atlases } } } }'
    result = asyncio.run(build_schema().execute(query, context_value=Context(atlas, own_loop=True)))
    assert result.errors is None
    assert 1 <= len(calls) <= 3  # Not one for each of the fifty mechanisms.


def test_examples_are_valid_input(server):
    data = server.ask("{ examples { name task } exampleLinkages { name linkage } }")
    assert {"jansen", "bistable-switch"} <= {one["name"] for one in data["exampleLinkages"]}
    for one in data["exampleLinkages"]:
        server.ask(
            "query($l: LinkageInput!) { simulate(linkage: $l, inputs: [0]) { locksAt } }", l=one["linkage"]
        )
    slat = next(one["task"] for one in data["examples"] if one["name"] == "slat")
    query = "query($task: TaskInput!) { alternatives(task: $task, first: 0) { totalCount } }"
    assert server.ask(query, task=slat)["alternatives"]["totalCount"] == 75
