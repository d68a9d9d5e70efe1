import random
from itertools import combinations, permutations
from math import factorial

import networkx as nx
import pytest

from linksynth.errors import InputError, LimitError
from linksynth.topology.canonical import canonical
from linksynth.topology.chain import Chain
from linksynth.topology.code import key_of, parse_key
from linksynth.topology.graph import Hyperedge, JointType, LinkType, TypedGraph
from linksynth.topology.mechanism import Mechanism
from linksynth.topology.structure import to_networkx
from linksynth.topology.symmetry import symmetries
from tests.linksynth.topology.graphs import from_networkx, matcher, random_graph, shuffled


def key_by_definition(graph):
    """Every order of the links, as the thesis tries them."""
    network = to_networkx(graph)
    rank = {v: [network.degree[v], *sorted(dict(network.degree(network[v])).values())[::-1]] for v in network}
    digits = {
        (a, b): kind.digit for first, second, kind in graph.joints for a, b in permutations((first, second))
    }
    digits |= {(link, link): kind.digit for link, kind in enumerate(graph.links)}
    wanted = sorted(rank.values(), reverse=True)
    return max(
        ".".join("".join(str(digits.get((a, b), 0)) for b in order[row:]) for row, a in enumerate(order))
        for order in permutations(network)
        if [rank[link] for link in order] == wanted
    )


def test_the_key_is_the_largest_over_every_order():
    rng = random.Random(0)
    for _ in range(200):
        graph = random_graph(rng, most_links=6)
        assert key_of(graph) == key_by_definition(graph)


def test_the_key_survives_relabelling_and_spells_the_graph():
    rng = random.Random(1)
    for _ in range(200):
        graph = random_graph(rng, most_links=12)
        key = key_of(graph)
        assert key_of(shuffled(graph, rng)) == key
        assert matcher(parse_key(key), graph).is_isomorphic()


def test_all_graphs_of_up_to_seven_vertices_have_different_keys():
    graphs = nx.graph_atlas_g()[1:]
    assert len({key_of(from_networkx(graph)) for graph in graphs}) == len(graphs) == 1252


def test_symmetries_are_the_automorphisms_that_networkx_finds():
    rng = random.Random(2)
    for _ in range(150):
        graph = random_graph(rng, most_links=6)
        found = matcher(graph, graph).isomorphisms_iter()
        expected = sorted(tuple(image for _, image in sorted(mapping.items())) for mapping in found)
        assert list(symmetries(graph)) == expected
        assert canonical(graph).symmetry_count == len(expected)


@pytest.mark.parametrize(
    ("graph", "count"),
    [
        (nx.cycle_graph(64), 128),
        (nx.complete_graph(32), factorial(32)),
        (nx.empty_graph(32), factorial(32)),
        (nx.complete_bipartite_graph(16, 16), 2 * factorial(16) ** 2),
        (nx.hypercube_graph(5), 2**5 * factorial(5)),
        (nx.petersen_graph(), 120),
        (nx.heawood_graph(), 336),
        (nx.paley_graph(29).to_undirected(), 406),
    ],
)
def test_highly_symmetric_graphs_are_answered(graph, count):
    graph = from_networkx(graph)
    assert canonical(graph).symmetry_count == count
    assert key_of(shuffled(graph, random.Random(3))) == key_of(graph)


def test_what_would_take_too_long_is_refused():
    with pytest.raises(LimitError, match="limit of 64 links"):
        key_of(from_networkx(nx.cycle_graph(65)))
    with pytest.raises(LimitError, match="search steps"):
        key_of(from_networkx(nx.complete_graph(64)))
    with pytest.raises(LimitError, match="40,320 symmetries"):
        symmetries(from_networkx(nx.complete_graph(8)))


def test_the_codes_that_the_thesis_prints():
    watt, stephenson = nx.ladder_graph(3), nx.Graph([(0, 1), (1, 2), (0, 3), (3, 2), (0, 4), (4, 5), (5, 2)])
    codes = [Chain.of(from_networkx(graph)).degree_code for graph in (nx.cycle_graph(4), watt, stephenson)]
    assert codes == ["51", "28882", "15169"]
    assert Mechanism(key="1210.101.11.0").degree_code(3) == ["48", "10", "4", "0"]
    assert Mechanism(key="2410.101.12.0").degree_code() == ["355", "26", "7", "0"]


def test_graph6_is_what_networkx_writes():
    rng = random.Random(4)
    for links in (*range(2, 15), 62, 63, 64):
        chain = Chain.of(from_networkx(nx.gnm_random_graph(links, 2 * links, seed=rng)))
        assert chain.link_count == links
        assert f"{chain.graph6}\n".encode() == nx.to_graph6_bytes(to_networkx(chain.graph), header=False)


def test_a_code_in_any_order_is_read_as_the_canonical_one():
    assert Mechanism.parse("0110.101.11.1").key == "1110.101.11.0"
    assert Chain.parse(str(0b101101)).degree_code == "51"


@pytest.mark.parametrize(
    ("key", "cause"),
    [
        ("", "row 1 has 0 characters"),
        ("1110.101.1.0", "row 3 has 1 characters and needs 2"),
        ("4110.101.11.0", "'4' where a link type belongs"),
        ("0110.101.11.3", "row 4 is a shared pin's, which needs revolute joints to three links"),
        ("00011.1010.110.30.1", "row 5 is a link's and follows a shared pin's"),
        ("1100.000.11.1", "not joined into one piece"),
        ("1110.10x.11.0", "'x' where a joint type belongs"),
    ],
)
def test_a_bad_key_names_its_fault(key, cause):
    with pytest.raises(InputError, match=cause):
        Mechanism.parse(key)


@pytest.mark.parametrize("code", ["", "0", "-51", "5.1", "Watt", "²", "9" * 5000])
def test_a_bad_chain_code_is_refused(code):
    with pytest.raises(InputError, match="not the Degree Code"):
        Chain.parse(code)


def test_a_base_must_hold_every_digit():
    with pytest.raises(InputError, match="base of 5 or more"):
        Mechanism(key="2410.101.12.0").degree_code(3)


def test_named_parts_are_rigid_and_revolute_unless_typed():
    links = [("frame", LinkType.GROUND), ("crank", None), ("block", None), ("lever", None)]
    ends = [("frame", "crank"), ("crank", "block"), ("lever", "frame")]
    joints = [(("lever", "block"), JointType.PRISMATIC), *((pair, None) for pair in ends)]
    assert key_of(TypedGraph.from_parts(links, joints)) == "1210.101.11.0"


@pytest.mark.parametrize(
    ("links", "joints", "cause"),
    [
        ("", [], "no links"),
        ("aa", [], "the id 'a' is used 2 times"),
        ("ab", ["ab", "ba"], "joined twice"),
        ("ab", ["ac"], "no link 'c'"),
        ("ab", ["aa"], "two different links"),
        ("abc", ["abc", "cb"], "joined twice"),
    ],
)
def test_bad_parts_name_their_fault(links, joints, cause):
    with pytest.raises(InputError, match=cause):
        TypedGraph.from_parts([(link, None) for link in links], [(ends, None) for ends in joints])


@pytest.mark.parametrize(
    ("ends", "kind", "cause"),
    [("ab", JointType.SLOT, "no SLOT.*a block"), ("abc", JointType.PRISMATIC, "Only a REVOLUTE pin")],
)
def test_a_joint_that_no_key_can_hold_is_refused(ends, kind, cause):
    with pytest.raises(InputError, match=cause):
        TypedGraph.from_parts([(link, None) for link in "abc"], [(ends, kind)])


def test_keys_with_shared_pins_are_equal_exactly_for_isomorphic_graphs():
    rng = random.Random(3)

    def drawn():
        joints = {tuple(sorted(rng.sample(range(5), rng.choice([2, 3, 3, 4])))) for _ in range(3)}
        return TypedGraph.of([LinkType.RIGID] * 5, list(map(Hyperedge, joints)))

    graphs = [drawn() for _ in range(40)]
    verdicts = set()
    for one, other in combinations(graphs, 2):
        alike = nx.is_isomorphic(to_networkx(one), to_networkx(other), node_match=dict.__eq__)
        assert (key_of(one) == key_of(other)) == alike
        verdicts.add(alike)
    assert verdicts == {True, False}
    assert all(key_of(parse_key(key_of(graph))) == key_of(graph) for graph in graphs)
