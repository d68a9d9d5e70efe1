"""Patterns in one graph, and the placing of a task in one mechanism, with no store."""

import json
import random

import pytest

from linksynth.errors import InputError, LimitError
from linksynth.model.linkage import Linkage
from linksynth.parsing import parse
from linksynth.task.model import Task
from linksynth.task.pattern import Pattern, embeddings
from linksynth.task.placement import alternative_of, gear_sites, key_in, place
from linksynth.topology.graph import TypedGraph
from linksynth.topology.mechanism import Mechanism
from linksynth.topology.sub_chains import link_set, sub_chains
from tests import matching
from tests.serving import ROOT, example

EIGHT_BARS = (
    "00011110.1011001.100111.10000.1000.100.10.1",
    "01111000.1000110.100101.10010.1001.100.10.1",
    "11011100.1100010.110001.10000.1010.101.10.0",
    "01121000.1000110.100101.11011.1000.100.10.1",
    "01212000.1000110.100101.10010.1001.100.10.1",
    "01211000.1000110.100101.10010.1001.100.10.1",
)
MECHANISMS = [Mechanism.parse(key) for key in EIGHT_BARS]


@pytest.mark.parametrize("seed", range(20))
def test_embeddings_are_those_of_networkx(seed):
    rng = random.Random(seed)
    key = rng.choice(MECHANISMS).key
    asks = ({}, {"type": "RIGID"}, {"minDegree": 3}, {"maxDegree": 2})
    links = [{"id": str(n), **rng.choice(asks)} for n in range(rng.randint(1, 5))]
    joints = [{"links": [str(n), str(rng.randrange(n))]} for n in range(1, len(links)) if rng.random() < 0.5]
    wanted = matching.embeddings({"links": links, "joints": joints}, key)
    found = embeddings(Pattern(links=links, joints=joints), TypedGraph.from_key(key))
    assert sorted(found) == sorted(tuple(one[link["id"]] for link in links) for one in wanted)


@pytest.mark.parametrize("mechanism", MECHANISMS[:3])
def test_sub_chains_are_the_largest_that_brute_force_finds(mechanism):
    every = matching.smaller_chains(mechanism.key)
    largest = {
        sum(1 << link for link in links) for links in every if not any(links < other for other in every)
    }
    assert set(sub_chains(mechanism.graph)) == largest


@pytest.mark.parametrize("name", ["timed-path", "landing-gear", "two-flaps", "tip-and-hinge"])
def test_ids_do_not_depend_on_names_or_order(name):
    def placed(task, rename=str):
        found = (one for mechanism in MECHANISMS for one in place(parse(Task, task), mechanism, True))
        return {one.id: {rename(role.part): role.link for role in one.roles} for one in found}

    task = example(name)
    other = {link["id"]: f"z{9 - at}" for at, link in enumerate(task["links"])} | {"ground": "ground"}
    renamed = task | {
        "links": [link | {"id": other[link["id"]]} for link in reversed(task["links"])],
        "joints": [j | {"links": [other[end] for end in j["links"]]} for j in reversed(task["joints"])],
        "motions": [m | {"link": other[m["link"]]} if "link" in m else m for m in reversed(task["motions"])],
    }
    assert placed(renamed) == placed(task, lambda part: other.get(part, part)) != {}


def test_an_id_names_its_mechanism():
    (only,) = place(parse(Task, example("timed-path")), Mechanism(key="1110.101.11.0"))
    assert key_in(only.id) == "1110.101.11.0"


def test_too_many_loose_parts_are_refused():
    task = {"motions": [{"point": f"P{n}", "positions": [[n, 0], [n, 1], [n, 3]]} for n in range(8)]}
    ring = ".".join(["0100000001", *("11".ljust(length, "0") for length in range(9, 1, -1)), "1"])
    with pytest.raises(LimitError, match="limit of 20,000"):
        place(parse(Task, task), Mechanism.parse(ring))


@pytest.mark.parametrize(
    ("links", "joints", "words"),
    [
        ([], [], "no link"),
        ([{"id": "a"}, {"id": "a"}], [], "'a' is used 2 times"),
        ([{"id": "a", "minDegree": 3, "maxDegree": 2}], [], "minDegree 3 is above"),
        ([{"id": "a", "maxDegree": -1}], [], "maxDegree is -1"),
        ([{"id": "a"}], [["a", "a"]], "two different links"),
        ([{"id": "a"}], [["a", "b"]], "no link 'b'"),
        ([{"id": "a"}, {"id": "b"}], [["a", "b"], ["b", "a"]], "joined twice"),
    ],
)
def test_a_malformed_pattern_is_named(links, joints, words):
    with pytest.raises(InputError, match=words):
        Pattern(links=links, joints=[{"links": ends} for ends in joints]).check()


def drawn(name):
    return parse(Linkage, json.loads((ROOT / "examples" / "linkages" / f"{name}.json").read_text()))


def tracing(point):
    return parse(Task, {"motions": [{"point": point, "positions": [[0, 0], [1, 0], [1, 1], [0, 2]]}]})


def test_a_linkage_is_the_alternative_that_placing_finds():
    linkage = drawn("crank-rocker")
    (tracer,) = {point.id for point in linkage.points} - linkage.joint_points
    found, rows = alternative_of(tracing(tracer), linkage)
    assert [found] == place(tracing(tracer), Mechanism(key="1110.101.11.0"))
    joined = {frozenset(rows[link] for link in joint.links) for joint in linkage.joints}
    assert joined == {frozenset(joint[:2]) for joint in found.mechanism.graph.joints}


def test_joints_at_one_point_are_a_shared_pin():
    found, rows = alternative_of(tracing("nowhere"), drawn("peaucellier"))
    assert found.name == "Peaucellier-Lipkin linkage"
    assert sorted(rows.values()) == list(range(8))
    assert [role.part for role in found.roles] == ["ground"]


def test_a_slot_is_a_block_and_two_guides_are_one():
    joints = [
        {"id": "motor", "links": ["ground", "crank"], "point": "O"},
        {"id": "slot", "links": ["yoke", "crank"], "point": "A", "type": "SLOT", "axis": [0, 1]},
        *(
            {"id": p, "links": ["ground", "yoke"], "point": p, "type": "PRISMATIC", "axis": [1, 0]}
            for p in "ST"
        ),
    ]
    links = [{"id": name} for name in ("ground", "crank", "yoke")]
    linkage = parse(Linkage, {"points": [], "links": links, "joints": joints, "input": "motor"})
    found, rows = alternative_of(tracing("P"), linkage)
    assert found.name == "Scotch yoke"
    assert set(rows) == {"ground", "crank", "yoke", "slot/block"}


def test_gears_go_where_they_lock_nothing_and_leave_nothing_idle():
    (five_bar,) = place(tracing("P"), Mechanism.parse("01001.1100.110.11.1"))
    assert len(gear_sites(five_bar)) == 5
    # A four-bar 0-1-2-3, whose coupler 2 starts an open chain 4-5-6 that ends on the ground.
    seven_bar = Mechanism.parse("0101001.110000.11100.1000.110.11.1")
    (four_bar,) = sub_chains(seven_bar.graph)
    sites = [site for one in place(tracing("P"), seven_bar) for site in gear_sites(one)]
    assert sites
    assert all(link_set(site) & ~four_bar for site in sites)
