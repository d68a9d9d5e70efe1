"""The thesis's examples, bounds and defects, as a user asks for them."""

import pytest

from linksynth.errors import InputError
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.search.policy import Policy
from linksynth.synthesis.synthesize import synthesize
from tests.linksynth.synthesis.exact.thesis import placed

WATT_II = "111100.00011.1010.101.10.1-143"
TABLE_7_1 = {
    "motor.value[1]": (8.6, 12.6),
    "motor.value[2]": (17.2, 20.0),
    "motor.value[3]": (37.2, 40.1),
    "link0.rotation[3]": (-114.6, -103.1),
}
SYNTHESIZE = """query($task: TaskInput!, $search: SearchInput, $sizing: SizingInput) {
  synthesize(task: $task, search: $search, sizing: $sizing) { candidates { meetsTask inputs } }
}"""


def bounds(ranges):
    return [{"parameter": name, "min": low, "max": high} for name, (low, high) in ranges.items()]


@pytest.mark.parametrize(
    ("name", "links"),
    [("four-angles", 4), ("nozzle", 6), ("two-flaps", 6), ("add-a-flap", 6)],
)
def test_the_examples_are_met_by_their_simplest_linkages(atlas, example, name, links):
    [best] = atlas.synthesize(example(name), {"maxLinks": 6}, {"candidates": 1}).candidates
    assert best.meets_task
    assert len(best.linkage.links) == links


def test_table_7_1_over_graphql(server, example):
    sizing = {"bounds": bounds(TABLE_7_1), "candidates": 1}
    answer = server.ask(SYNTHESIZE, task=example("landing-gear"), search={"maxLinks": 4}, sizing=sizing)
    [best] = answer["synthesize"]["candidates"]
    assert best["meetsTask"]
    assert all(
        low <= value <= high
        for value, (low, high) in zip(best["inputs"][1:], TABLE_7_1.values(), strict=False)
    )


@pytest.mark.parametrize("favour", ["SIZE", "TRANSMISSION", "ACCURACY"])
def test_a_fixed_pivot_stays_where_it_is_put(atlas, example, favour):
    sizing = {"bounds": bounds({"J5.x": (0.2, 0.2), "J5.y": (0.7, 0.7)}), "favour": favour, "candidates": 2}
    found = atlas.synthesize(example("timed-path"), {"only": [WATT_II]}, sizing).candidates
    assert found[0].meets_task
    assert [one.linkage.places["J5"] for one in found] == pytest.approx([0.2 + 0.7j] * len(found))


def test_a_bound_on_the_input_holds_in_every_alternative_of_a_task_with_tolerances(atlas, example):
    sizing = {"bounds": bounds({"actuator.value[1]": (0.0001, 0.00012)}), "candidates": 2}
    found = atlas.synthesize(example("trailing-edge"), {"maxLinks": 6}, sizing).candidates
    assert found[0].meets_task
    assert all(0.0001 - 1e-12 <= one.inputs[1] <= 0.00012 + 1e-12 for one in found)


def test_an_unknown_parameter_is_refused(atlas, example):
    with pytest.raises(InputError, match=r"'motor\.speed' is not a free parameter"):
        atlas.synthesize(example("landing-gear"), sizing={"bounds": bounds({"motor.speed": (0, 1)})})


def test_poses_in_the_wrong_order_are_called_an_order_defect(example):
    path, turns = example("slat")["motions"]
    for entries in (path["displacements"], turns["rotations"]):
        entries[1], entries[2] = entries[2], entries[1]
    task, four_bars = placed("slat", motions=[path, turns])
    answer = synthesize(task, lambda links: four_bars * (links == 4), Sizing(), policy=Policy(work=0.3))
    assert not any(one.meets_task for one in answer.candidates)
    assert "Order defect" in answer.advice[0]
    assert "turns back at position 2" in answer.advice[0]
