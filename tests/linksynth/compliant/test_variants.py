import itertools
import math

import networkx as nx
import pytest

from linksynth.compliant.rules import check_request, has_model
from linksynth.compliant.variants import loosest, variant_of
from linksynth.errors import ImpossibleError, UnsupportedError
from linksynth.model.beams import ANGLE_LIMITS
from linksynth.synthesis.validation import parse_task
from linksynth.task.alternative import Search
from linksynth.task.placement import place
from linksynth.topology.code import key_of
from linksynth.topology.graph import JOINT_TYPES, Edge, JointType, LinkType, TypedGraph
from linksynth.topology.mechanism import Mechanism

PATH = {"motions": [{"point": "P", "positions": [[0, 0], [1, 0], [2, 1]]}]}


def four_bars(joint_types):
    moving = itertools.product((LinkType.RIGID, LinkType.FLEXIBLE), repeat=3)
    pairs = [(0, 1), (1, 2), (2, 3), (0, 3)]
    return {
        key_of(
            TypedGraph(
                (LinkType.GROUND, *links), tuple(Edge(*p, k) for p, k in zip(pairs, kinds, strict=True))
            )
        )
        for links, kinds in itertools.product(moving, itertools.product(joint_types, repeat=4))
    }


def variants_of(joint_types):
    keys = sorted(filter(has_model, four_bars(joint_types)))
    return [variant_of(each) for key in keys for each in place(parse_task(PATH), Mechanism(key=key))]


def rigid_model(each):
    graph = nx.Graph((a, b, {"slides": kind is JointType.PRISMATIC}) for a, b, kind in each.graph.joints)
    nx.set_node_attributes(graph, {role.link: role.part for role in each.alternative.roles}, "part")
    return graph


def test_a_beam_has_a_clamp_into_a_rigid_link_and_a_pin_or_another_clamp():
    for key in four_bars(JOINT_TYPES):
        graph = TypedGraph.from_key(key)
        beams = {row for row, kind in enumerate(graph.links) if kind is LinkType.FLEXIBLE}
        ends = [{kind.value for *links, kind in graph.joints if row in links} for row in beams]
        held = all(len(beams & {*links}) == 1 for *links, kind in graph.joints if kind is JointType.CLAMPED)
        assert has_model(key) == (held and all(each - {"REVOLUTE"} == {"CLAMPED"} for each in ends))


def test_variants_are_those_with_the_same_rigid_model():
    variants = variants_of(JOINT_TYPES)[::3]
    assert len({each.family for each in variants}) > 5
    for first, second in itertools.combinations(variants, 2):
        alike = nx.is_isomorphic(rigid_model(first), rigid_model(second), dict.__eq__, dict.__eq__)
        assert alike == (first.family == second.family)


@pytest.mark.parametrize(("most_pins", "searches"), [(4, 1), (0, 1), (1, 2), (2, 4), (3, 2)])
def test_few_searches_serve_a_whole_family(most_pins, searches):
    family = variants_of((JointType.REVOLUTE, JointType.FLEXURE, JointType.CLAMPED))
    leaders = loosest([each for each in family if each.pins <= most_pins], ANGLE_LIMITS)
    # The ways to put so many pins on a loop of four joints, up to its mirror image.
    assert [each.pins for each in leaders] == [most_pins] * searches


def test_a_beam_leads_when_its_clamps_turn_further_than_flexures():
    family = variants_of((JointType.FLEXURE, JointType.CLAMPED))
    limits = {JointType.FLEXURE: 0.1, JointType.CLAMPED: math.pi / 4}
    assert any(LinkType.FLEXIBLE in each.graph.links for each in loosest(family, limits))


def crank_task(link="RIGID", joint="REVOLUTE", **more):
    return parse_task(
        {
            **PATH,
            "points": [{"id": "O", "at": [0, -3]}, {"id": "P"}],
            "links": [{"id": "ground", "points": ["O"]}, {"id": "arm", "type": link, "points": ["O"]}],
            "joints": [{"id": "root", "type": joint, "links": ["ground", "arm"], "point": "O"}],
            **more,
        }
    )


@pytest.mark.parametrize(
    ("task", "search", "error", "message"),
    [
        (crank_task(), Search(max_pins=0), ImpossibleError, "REVOLUTE: root. Give them the type FLEXURE"),
        (crank_task("FLEXIBLE", "CLAMPED"), Search(clamps=False), ImpossibleError, "'root' needs one"),
        (crank_task("FLEXIBLE", "CLAMPED", input="root"), Search(), UnsupportedError, "must stay rigid"),
        (crank_task("FLEXIBLE", "FLEXURE"), Search(), UnsupportedError, "ends in a flexure"),
        (crank_task("RIGID", "CLAMPED"), Search(), UnsupportedError, "both rigid"),
    ],
)
def test_a_request_that_contradicts_itself_is_refused(task, search, error, message):
    with pytest.raises(error, match=message):
        check_request(task, search)
