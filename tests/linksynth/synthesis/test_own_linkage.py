"""Verifying and improving a linkage that the user drew."""

import copy
import json

import numpy as np
import pytest

from linksynth.errors import InputError
from linksynth.kinematics.simulation import simulate
from tests.linksynth.kinematics.builders import by_lengths

INPUTS = np.arange(0, 300, 30)
FOUR_BAR = by_lengths(4, 1, 3.5, 3, tracer=0.4 + 0.6j)


def task_of(linkage, way=1, **limits):
    path = simulate(linkage, way * np.radians(INPUTS)).path("P")
    motion = {"point": "P", "positions": [[z.real, z.imag] for z in path], "tolerance": 1e-3}
    return {"points": [{"id": "P"}], "motions": [motion], "constraints": limits}


def bent(point="B", by=(0.2, -0.2)):
    linkage = copy.deepcopy(FOUR_BAR.to_json())
    moved = next(one for one in linkage["points"] if one["id"] == point)
    moved["at"] = np.add(moved["at"], by).tolist()
    return linkage


@pytest.mark.parametrize("way", [1, -1])
def test_the_inputs_that_made_a_path_are_found_again(atlas, way):
    found = atlas.verify(task_of(FOUR_BAR, way), FOUR_BAR)
    assert found.meets_task
    assert found.inputs == pytest.approx(way * INPUTS, abs=1e-6)
    assert found.alternative.name == "four-bar"


def test_each_broken_limit_is_a_warning(atlas):
    found = atlas.verify(task_of(FOUR_BAR, minLinkLength=2, minTransmissionAngle=80), FOUR_BAR)
    assert not found.meets_task
    assert found.position_error < 1e-9
    assert [("apart" in one, "transmission" in one) for one in found.warnings] == [
        (True, False),
        (False, True),
    ]


def test_a_linkage_that_locks_early_says_where(atlas):
    rocker = by_lengths(4, 3, 2, 2.5, tracer=0.4 + 0.6j)
    driver, task = rocker.driver, task_of(FOUR_BAR)
    task |= {
        "points": [{"id": "P"}, {"id": driver.point}],
        "links": [{"id": link, "points": [driver.point]} for link in driver.links],
        "joints": [driver.to_json()],
        "input": driver.id,
    }
    task["motions"].append({"joint": driver.id, "values": INPUTS.tolist()})
    found = atlas.verify(task, rocker)
    assert not found.meets_task
    assert found.warnings[0].startswith("It locks before its input reaches position")


def test_a_start_keeps_its_parts_and_its_locked_points(atlas):
    task, start = task_of(FOUR_BAR), bent()
    assert not atlas.verify(task, start).meets_task
    best = atlas.synthesize(task, sizing={"start": start, "locked": ["O", "Q"]}).candidates[0]
    assert best.meets_task
    assert [joint.id for joint in best.linkage.joints] == [joint.id for joint in FOUR_BAR.joints]
    assert [best.linkage.places[point] for point in "OQ"] == [FOUR_BAR.places[point] for point in "OQ"]
    assert best.linkage.places["B"] == pytest.approx(FOUR_BAR.places["B"], abs=0.05)


@pytest.mark.parametrize(("name", "search"), [("dump-bed", {}), ("yoke", {"slots": True}), ("hatch", {})])
def test_a_candidate_verifies_as_itself_and_can_be_a_start(atlas, example, name, search):
    task = example(name)
    (found,) = atlas.synthesize(task, {**search, "maxLinks": 4}, {"candidates": 1}).candidates
    again = atlas.verify(task, found.linkage)
    assert again.meets_task
    assert again.peak_effort <= 1.01 * found.peak_effort
    improved = atlas.synthesize(task, sizing={"start": found.linkage}).candidates[0]
    assert improved.meets_task
    assert [joint.type for joint in improved.linkage.joints] == [joint.type for joint in found.linkage.joints]


@pytest.mark.parametrize(
    ("sizing", "words"),
    [
        ({"locked": ["O"]}, "Give that as 'start'"),
        ({"start": FOUR_BAR, "locked": ["Z"]}, "the start has no point 'Z'"),
        ({"favour": "EFFORT"}, "Give the task a 'loading'"),
    ],
)
def test_a_request_that_makes_no_sense_is_refused(atlas, sizing, words):
    with pytest.raises(InputError, match=words):
        atlas.synthesize(task_of(FOUR_BAR), sizing=sizing)


def test_a_part_that_the_linkage_lacks_is_named(atlas):
    with pytest.raises(InputError, match="the task has the point 'pen'"):
        atlas.verify({"motions": [{"point": "pen", "positions": [[0, 0], [1, 1]]}]}, FOUR_BAR)


def test_verify_and_deviation_over_graphql(server):
    task = task_of(FOUR_BAR)
    task["motions"][0]["corridor"] = [1.0]
    query = """query($t: TaskInput!, $l: LinkageInput!, $i: [Float!]!) {
      verify(task: $t, linkage: $l) { meetsTask misses { strays } }
      deviation(task: $t, linkage: $l, inputs: $i) { stretches parts { strays corridor } } }"""
    found = server.ask(query, t=task, l=FOUR_BAR.to_json(), i=INPUTS.tolist())
    (part,), (miss,) = found["deviation"]["parts"], found["verify"]["misses"]
    assert found["verify"]["meetsTask"]
    assert set(part["corridor"]) == {1.0}
    assert max(part["strays"]) == pytest.approx(max(miss["strays"]), rel=0.01)


def test_verify_and_improve_on_the_command_line(cli, tmp_path):
    task, linkage = tmp_path / "task.json", tmp_path / "linkage.json"
    task.write_text(json.dumps(task_of(FOUR_BAR, minTransmissionAngle=20)))
    linkage.write_text(json.dumps(bent()))
    assert not json.loads(cli("verify", task, linkage, "--json").out)["meetsTask"]
    improved = json.loads(cli("synthesize", task, "--start", linkage, "--lock", "O", "--json").out)
    assert improved["candidates"][0]["meetsTask"]
    assert improved["stopReason"] == "ENOUGH"
