"""A linkage that is loose or held twice is refused with the count and the place."""

import pytest

from linksynth.errors import InputError
from linksynth.kinematics.checks import parse_linkage
from tests.linksynth.kinematics.builders import linkage_data

FOUR_BAR = "O ground crank O", "A crank rod A", "B rod rocker B", "Q ground rocker Q"
PLACES = {"O": 0, "A": 1j, "B": 3 + 2j, "Q": 4}


def refusal(data):
    with pytest.raises(InputError) as caught:
        parse_linkage(data)
    return str(caught.value)


@pytest.mark.parametrize("missing", range(1, 10))
def test_any_missing_joint_of_the_jansen_leg_is_found(example_linkage, missing):
    data = example_linkage("jansen")
    joint = data["joints"].pop(missing)
    message = refusal(data)
    assert "3 degrees of freedom" in message
    assert f"Point {joint['point']!r}" in message


def test_only_the_loose_links_are_named(example_linkage):
    data = example_linkage("klann")
    data["joints"].pop()
    assert "With the input held, links 'upperRocker' and 'leg' can still move" in refusal(data)


def test_a_five_bar_has_two_freedoms():
    joints = "O ground crank O", "A crank one A", "C one two C", "B two rocker B", "Q ground rocker Q"
    message = refusal(linkage_data({**PLACES, "C": 1 + 3j}, *joints))
    assert "2 degrees of freedom" in message
    assert "links 'one', 'two' and 'rocker'" in message


def test_a_brace_makes_a_structure():
    data = linkage_data({**PLACES, "C": 1 + 3j, "R": 2}, *FOUR_BAR, "C rod brace C", "R ground brace R")
    assert "0 degrees of freedom" in refusal(data)


def test_a_right_count_can_hide_a_rigid_part_and_a_loose_one():
    triangle = "O ground crank O", "A crank rod A", "Q ground rod Q"
    message = refusal(linkage_data(PLACES, *triangle, "B rod flag B"))
    assert "1 degree of freedom, but not where it should" in message
    assert "The input 'O' cannot move" in message
    assert "Link 'flag' has only the joint 'B'" in message


def test_a_link_without_length_spins_freely():
    assert "pins of link 'rod' are all in one place" in refusal(linkage_data({**PLACES, "B": 1j}, *FOUR_BAR))


def test_parallel_sliders_are_named():
    joints = "O ground crank O", "A crank block A", ("slot yoke block A", 1), ("rail ground yoke B", -2)
    assert "sliders 'slot' and 'rail' are parallel" in refusal(
        linkage_data({"O": 0, "A": 1j, "B": 3}, *joints)
    )
