import random
from collections import Counter
from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest

from ingest import estimate, specialise
from ingest.chains import chains
from ingest.definitions import STANDARD, Rule, parse_definition
from ingest.estimate import check_size
from ingest.shared_pins import chains_with_shared_pins
from linksynth.errors import InputError, LimitError
from linksynth.topology.code import key_of
from linksynth.topology.graph import JOINT_TYPES, LINK_TYPES, Edge, JointType, LinkType, TypedGraph
from linksynth.topology.structure import to_networkx
from tests import incidence

# Pucheta 2008, tables 2.3 and 2.4, and the published numbers of inversions. The two RPrules figures are
# those of R1 and R2 as the thesis states them, not those that it prints.
SIZES = {
    "RigidOneDofR": 77,
    "RigidOneDofROneP": 679,
    "RigidOneDofRPrules": 14_779,
    "RigidOneDofRP": 54_222,
    "CompliantOneDofR": 102_985,
    "CompliantOneDofROneP": 362_974,
    "CompliantOneDofRPrules": 772_160,
    "CompliantOneDofRP": 908_886,
    "RigidOneDofR10": 1_911,
    "RigidOneDofR12": 77_308,
    "RigidTwoDofR": 232,
    "RigidThreeDofR": 536,
    "RigidOneDofRShared": 1 + 10 + 330 + 24_041,
}


def define(**fields):
    return parse_definition({"name": "Own", **fields})


def keys(definition):
    return [key.decode() for batch in specialise.specialise(definition) for key in batch.keys]


def keeps_the_rules(graph, definition):
    network = to_networkx(graph)
    slides = {ends for ends, joint in network.edges.items() if joint["type"] is JointType.PRISMATIC}
    circuits = [
        "".join(
            "P" if tuple(sorted(ends)) in slides else "-" for ends in nx.utils.pairwise(cycle, cyclic=True)
        )
        for cycle in nx.simple_cycles(network)
    ]
    clamps = [{graph.links[a], graph.links[b]} for a, b, kind in graph.joints if kind is JointType.CLAMPED]
    kept = {
        Rule.R1: all(circuit.count("-") >= 2 for circuit in circuits),
        Rule.R2: all("PPP" not in circuit * 2 for circuit in circuits),
        Rule.M1: True,
        Rule.M2: all(LinkType.FLEXIBLE in ends for ends in clamps),
    }
    few = definition.max_prismatic is None or len(slides) <= definition.max_prismatic
    return few and all(kept[rule] for rule in definition.rules)


def every_labelling(definition):
    for links in definition.link_counts:
        for chain in chains(links, definition.dof):
            joints = chain.graph.joints
            for ground, moving, kinds in product(
                range(links),
                product(definition.link_types, repeat=links - 1),
                product(definition.joint_types, repeat=len(joints)),
            ):
                typed = tuple(joint._replace(type=kind) for joint, kind in zip(joints, kinds, strict=True))
                yield TypedGraph((*moving[:ground], LinkType.GROUND, *moving[ground:]), typed)


@pytest.mark.parametrize("name", STANDARD)
def test_standard_atlases_have_their_published_sizes(name):
    found = np.concatenate([batch.keys for batch in specialise.specialise(STANDARD[name])])
    assert len(found) == len(set(found.tolist())) == SIZES[name]
    assert check_size(STANDARD[name])[:2] == (SIZES[name], True)


def test_the_compliant_atlas_chain_by_chain():
    counts = Counter()
    for batch in specialise.specialise(STANDARD["CompliantOneDofR"]):
        counts[batch.chain.name] += len(batch.keys)
    assert counts == {"four-bar": 211, "Watt": 50_267, "Stephenson": 52_507}


@pytest.mark.parametrize("seed", range(24))
def test_random_definitions_against_coding_every_labelling(seed, monkeypatch):
    monkeypatch.setattr(specialise, "BATCH_ROWS", 50)
    rng = random.Random(seed)
    links, dof, link_types, joint_types = rng.choice([(4, 1, 2, 3), (5, 2, 2, 2), (6, 1, 1, 2), (6, 1, 2, 1)])
    definition = define(
        maxLinks=links,
        dof=dof,
        linkTypes=rng.sample(["RIGID", "FLEXIBLE"], link_types),
        jointTypes=rng.sample(JOINT_TYPES, joint_types),
        maxPrismatic=rng.choice([None, None, 0, 1, 3]),
        rules=rng.sample(list(Rule), rng.randint(0, 4)),
    )
    every = {key_of(graph): graph for graph in every_labelling(definition)}
    expected = sorted(key for key, graph in every.items() if keeps_the_rules(graph, definition))
    assert sorted(keys(definition)) == expected
    if expected:
        assert check_size(definition)[:2] == (len(expected), True)
    else:
        with pytest.raises(InputError, match="no mechanism"):
            check_size(definition)


def test_shared_pins_with_sliders_against_coding_every_labelling():
    definition = define(maxLinks=6, jointTypes=["REVOLUTE", "PRISMATIC"], rules=["R1", "R2"], sharedPins=True)
    expected = set(keys(definition.model_copy(update={"shared_pins": False})))
    ordinary = len(expected)
    for graph in (chain.graph for chain in chains_with_shared_pins(6)):
        for ground, kinds in product(range(6), product(definition.joint_types, repeat=len(graph.joints))):
            typed = tuple(joint._replace(type=kind) for joint, kind in zip(graph.joints, kinds, strict=True))
            key = key_of(replace(graph, joints=typed).grounded_at(ground))
            network = incidence.network(key)
            circuits = [
                "".join(network.nodes[node]["type"][0] for node in cycle if network.nodes[node]["joint"])
                for cycle in nx.simple_cycles(network)
            ]
            if all(circuit.count("R") >= 2 and "PPP" not in circuit * 2 for circuit in circuits):
                expected.add(key)
    assert sorted(keys(definition)) == sorted(expected)
    assert check_size(definition).mechanisms == len(expected) > ordinary


def test_a_batch_holds_the_types_and_the_order_that_give_its_keys():
    definition = define(
        maxLinks=8, linkTypes=["RIGID", "FLEXIBLE"], jointTypes=["REVOLUTE", "PRISMATIC"], maxPrismatic=1
    )
    for chain, links, joints, orders, found in specialise.specialise(definition):
        for row in range(0, len(found), 1 + len(found) // 5):
            order = orders[row].tolist()
            typed = zip(chain.graph.joints, joints[row], strict=True)
            edges = (Edge(*sorted(map(order.index, j[:2])), JOINT_TYPES[digit - 1]) for j, digit in typed)
            graph = TypedGraph(tuple(LINK_TYPES[digit] for digit in links[row, order]), tuple(sorted(edges)))
            assert graph == TypedGraph.from_key(found[row].decode())
            assert key_of(graph) == found[row].decode()


@pytest.mark.parametrize("name", ["RigidOneDofR12", "CompliantOneDofRP"])
def test_a_size_from_a_sample_is_near_and_says_so(name, monkeypatch):
    monkeypatch.setattr(estimate, "_WORK", 1000)
    size = check_size(STANDARD[name])
    assert not size.exact
    assert size.mechanisms == pytest.approx(SIZES[name], rel=0.25)


def test_an_atlas_that_cannot_fit_is_refused_with_a_size_that_can():
    huge = STANDARD["CompliantOneDofRP"].model_copy(update={"name": "Huge", "max_links": 14})
    with pytest.raises(LimitError, match=r"up to 8 links, past the limit .* maxLinks 6 it holds 908,886"):
        check_size(huge)
    assert check_size(STANDARD["RigidOneDofR"]).by_links == {4: 1, 6: 5, 8: 71}


def test_one_chain_can_show_that_an_atlas_cannot_fit(monkeypatch):
    monkeypatch.delattr(estimate, "chains_of")
    with pytest.raises(LimitError, match=r"over [\d,]+000 mechanisms of up to 12 links"):
        check_size(define(minLinks=12, maxLinks=12, jointTypes=JOINT_TYPES))


def test_an_empty_atlas_is_refused():
    with pytest.raises(InputError, match="no mechanism"):
        check_size(define(maxLinks=6, jointTypes=["PRISMATIC"], rules=["R1"]))
