import random
from collections import Counter

import networkx as nx
import pytest

from ingest.chains import chains
from ingest.shared_pins import chains_with_shared_pins
from linksynth.topology import structure
from linksynth.topology.chain import Chain
from linksynth.topology.code import key_of
from linksynth.topology.graph import JointType, LinkType, TypedGraph
from linksynth.topology.mechanism import Mechanism
from tests import incidence
from tests.linksynth.topology.graphs import random_graph

WATT = "AB Ac cd dB Ae ef fB"
STEPHENSON = "Ac cB Ad dB Ae ef fB"


def mechanism(joints, ground, sliding=""):
    """Links are letters, and a joint is two of them."""
    names = sorted(set(joints) - {" "})
    graph = TypedGraph.from_parts(
        [(name, LinkType.GROUND if name == ground else None) for name in names],
        [(ends, JointType.PRISMATIC if ends in sliding.split() else None) for ends in joints.split()],
    )
    return Mechanism(key=key_of(graph))


def test_loops_circuits_and_planarity_agree_with_networkx():
    rng = random.Random(0)
    for graph in [*(random_graph(rng) for _ in range(100)), *(chain.graph for chain in chains(10)[::5])]:
        network = structure.to_networkx(graph)
        assert list(structure.loop_sizes(graph)) == sorted(map(len, nx.minimum_cycle_basis(network)))
        assert sorted(map(sorted, structure.circuits(graph))) == sorted(
            map(sorted, nx.simple_cycles(network))
        )
        assert structure.is_planar(graph) == nx.is_planar(network)
        assert structure.is_connected(graph) == nx.is_connected(network)


def test_published_facts_about_small_chains():
    assortments = Counter(tuple(chain.assortment.items()) for chain in chains(8))
    assert assortments == {((2, 4), (3, 4)): 9, ((2, 5), (3, 2), (4, 1)): 5, ((2, 6), (4, 2)): 2}
    assert sum(chain.planar for chain in chains(10)) == 219
    assert [sum(len(chain.inversions) for chain in chains(n)) for n in (4, 6, 8, 10)] == [1, 5, 71, 1834]


def test_watts_chain():
    watt = Chain.parse("28882")
    assert (watt.name, watt.link_count, watt.joint_count, watt.dof) == ("Watt", 6, 7, 1)
    assert (watt.assortment, watt.loop_sizes, watt.symmetry_count) == ({2: 4, 3: 2}, (4, 4), 4)


@pytest.mark.parametrize(
    ("joints", "ground", "sliding", "name"),
    [
        ("ab bc cd da", "a", "", "four-bar"),
        ("ab bc cd da", "a", "da", "slider-crank"),
        ("ab bc cd da", "b", "da", "inverted slider-crank"),
        ("ab bc cd da", "a", "ab da", "elliptic trammel"),
        ("ab bc cd da", "b", "ab da", "Scotch yoke"),
        ("ab bc cd da", "c", "ab da", "Oldham coupling"),
        ("ab bc cd da", "a", "ab cd", "Rapson's slide"),
        ("ab bc cd da", "a", "ab bc cd", "four-bar with 3 sliders"),
        ("ab bc cd de ea", "a", "", "five-bar"),
        (WATT, "c", "", "Watt I"),
        (WATT, "A", "", "Watt II"),
        (WATT, "A", "Ac", "Watt II with a slider"),
        (STEPHENSON, "c", "", "Stephenson I"),
        (STEPHENSON, "e", "", "Stephenson II"),
        (STEPHENSON, "B", "", "Stephenson III"),
    ],
)
def test_a_name_follows_the_ground(joints, ground, sliding, name):
    assert mechanism(joints, ground, sliding).name == name


def test_a_mechanism_without_a_name_still_has_a_title():
    eight_bar = mechanism(WATT + " Ag gh hB", "A", sliding="gh")
    assert (eight_bar.name, eight_bar.title) == (None, "8-bar with a slider")
    assert Mechanism(key="2410.101.12.0").title == "compliant slider-crank"


def test_inversions_are_the_other_choices_of_ground():
    assert {other.name for other in mechanism(STEPHENSON, "c").inversions} == {
        "Stephenson II",
        "Stephenson III",
    }
    assert [other.name for other in mechanism("ab bc cd da", "a", "da").inversions] == [
        "inverted slider-crank"
    ]
    assert mechanism("ab bc cd da", "a").inversions == ()


def test_the_structure_of_chains_with_shared_pins_is_that_of_networkx():
    every = chains_with_shared_pins(8)[::3]
    assert len(every) == 15
    for chain in every:
        key = chain.inversions[0]
        network = nx.convert_node_labels_to_integers(incidence.network(key))
        assert chain.loop_sizes == tuple(sorted(len(loop) // 2 for loop in nx.minimum_cycle_basis(network)))
        assert chain.planar == nx.is_planar(network)
        assert Mechanism(key=key).symmetry_count == len(incidence.symmetries(key))
