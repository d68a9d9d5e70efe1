"""What is free and locked in a linkage while it is being drawn."""

import pytest

from tests.linksynth.kinematics.builders import linkage_data

PLACES = {"O": 0, "A": 1j, "B": 3 + 2j, "Q": 4, "C": 1 + 3j, "R": 2}
FOUR_BAR = "O ground crank O", "A crank rod A", "B rod rocker B", "Q ground rocker Q"


@pytest.mark.parametrize(
    ("joints", "dof", "free", "locked"),
    [
        (FOUR_BAR[:2], 2, ("rod",), ()),
        (FOUR_BAR[:3], 3, ("rod", "rocker"), ()),
        ((*FOUR_BAR, "C rod brace C", "R ground brace R"), 0, (), ("crank", "rod", "rocker", "brace")),
        ((*FOUR_BAR[:2], "Q ground rod Q"), 0, (), ("crank", "rod")),
        ((FOUR_BAR[0], "B rod rocker B", "Q ground rod Q", "R ground rocker R"), 1, (), ("rod", "rocker")),
    ],
)
def test_an_unfinished_linkage(atlas, joints, dof, free, locked):
    found = atlas.mobility(linkage_data(PLACES, *joints, tracers={"A": "crank", "C": joints[-1].split()[2]}))
    assert (found.dof, found.free, found.locked) == (dof, free, locked)
    assert (found.range is None) == (dof != 1)


def test_a_finished_linkage_has_its_range_once_it_has_an_input(atlas, example_linkage):
    data = example_linkage("jansen")
    assert atlas.mobility(data).range.full_rotation
    undriven = atlas.mobility({**data, "input": ""})
    assert (undriven.dof, len(undriven.free), undriven.range) == (1, 7, None)
    assert "Choose a joint to drive" in undriven.message


@pytest.mark.parametrize(
    ("links", "dof"), [([], 0), ([{"id": "ground"}], 0), ([{"id": "bar", "points": ["A"]}], 3)]
)
def test_a_drawing_without_joints(atlas, links, dof):
    data = {"points": [{"id": "A", "at": [0, 0]}], "links": links, "joints": [], "input": ""}
    assert atlas.mobility(data).dof == dof
