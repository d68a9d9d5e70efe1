"""A malformed or contradictory task gets a message that names the field and the id."""

import copy
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from linksynth.errors import InputError
from linksynth.synthesis.validation import parse_task

TASK = {
    "points": [{"id": "A", "at": [0, 0]}, {"id": "B", "at": [3, 0]}, {"id": "P"}],
    "links": [{"id": "ground", "points": ["A", "B"]}, {"id": "crank", "points": ["A"]}],
    "joints": [{"id": "motor", "links": ["ground", "crank"], "point": "A"}],
    "input": "motor",
    "motions": [
        {"point": "P", "positions": [[1, 2], [2, 3], [3, 3]]},
        {"joint": "motor", "values": [0, 30, 60]},
    ],
    "constraints": {"minLinkLength": 0.5},
}


def changed(path, value):
    """The task with one value set. A path is written as `joints.0.point`; a list's length appends."""
    part = task = copy.deepcopy(TASK)
    *way, last = (int(step) if step.isdecimal() else step for step in path.split("."))
    for step in way:
        part = part[step]
    if last == len(part):
        part.append(None)
    part[last] = value
    return task


@pytest.mark.parametrize(
    ("path", "value", "field", "words"),
    [
        ("motions", None, "motions", "needs this field"),
        ("motions", [], "motions", "no motion"),
        ("angleUnit", "degree", "angleUnit", "Did you mean 'DEGREES'?"),
        ("input", "moter", "input", "Did you mean 'motor'?"),
        ("points.1.at", [1, 2, 3], "points[1].at", "two numbers"),
        ("points.1.at.0", math.nan, "points[1].at[0]", "NaN is not allowed ('B')"),
        ("points.1.at.0", -math.inf, "points[1].at[0]", "infinity"),
        ("points.1.at.0", 10**400, "points[1].at[0]", "infinity"),
        ("points.1.at.0", 1e30, "points[1].at[0]", "past the limit"),
        ("points.1.at.0", True, "points[1].at[0]", "not true"),
        ("points.2.at", [9, 9], "motions[0].positions[0]", "'P' is drawn at [9, 9]"),
        ("points.3", {"id": "C", "at": [1, 1]}, "points[3]", "'C' is on no link"),
        ("points.3", {"id": " "}, "points[3].id", "empty"),
        ("links.2", {"id": "crank"}, "links[2].id", "'crank'"),
        ("links.0.id", "Ground", "links[0].id", "exactly 'ground'"),
        ("links.1.type", "GROUND", "links[1].type", "'crank'"),
        ("links.1.points", [], "joints[0].point", "'crank' does not list"),
        ("links.1.points.1", "B", "links[1].points", "'B' is on the links"),
        ("links.0.points.2", "P", "motions[0].point", "'P' is on the ground"),
        ("joints.0.point", "nowhere", "joints[0].point", "'nowhere'"),
        ("joints.0.links.1", "crnak", "joints[0].links[1]", "Did you mean 'crank'?"),
        ("joints.0.links.0", "crank", "joints[0].links", "to itself"),
        ("joints.0.type", "PRISMATIC", "joints[0].axis", "'motor' has no direction"),
        ("joints.0.axis", [1, 0], "joints[0].axis", "'motor' is REVOLUTE"),
        ("joints.1", {"id": "again", "links": ["crank", "ground"], "point": "A"}, "joints[1].links", "locks"),
        ("motions.0.link", "crank", "motions[0]", "point 'P' and link 'crank'"),
        ("motions.0.tolerance", 0, "motions[0].tolerance", "'P'"),
        ("motions.1.values", [0, 30], "motions[1].values", "'motor' has 2 entries"),
        ("motions.1.values", [10, 30, 60], "motions[1].values[0]", "start at zero"),
        ("motions.1.values", [0, 30, 1e6], "motions[1].values[2]", "100 turns"),
        ("motions.1.values", [0, None, 400], "motions[1].values", "within one turn"),
        ("motions.2", {"link": "ground", "rotations": [0, 1, 2]}, "motions[2].link", "cannot turn"),
        ("motions.2", TASK["motions"][0], "motions[2]", "'P' has two motions"),
        ("motions.2", {"link": "crank", "rotations": [0, 30, 70]}, "motions[2].rotations[2]", "'motor'"),
        ("constraints.maxLinkLength", 0.1, "constraints.minLinkLength", "maxLinkLength"),
        ("constraints.minTransmissionAngle", 120, "constraints.minTransmissionAngle", "between 0 and 90"),
        ("constraints.allowedSpace", [[0, 0], [1, 1], [1, 0], [0, 1]], "constraints.allowedSpace", "crosses"),
        ("constraints.obstacles", [[[0, 0], [1, 1], [2, 2]]], "constraints.obstacles[0]", "one line"),
    ],
)
def test_a_fault_is_named_with_its_field(path, value, field, words):
    with pytest.raises(InputError) as refused:
        parse_task(changed(path, value))
    assert str(refused.value).startswith(f"{field}: ")
    assert words in str(refused.value)


def test_what_is_implied_is_listed():
    task = parse_task({**TASK, "points": TASK["points"][:1], "links": TASK["links"][1:]})
    assert [point.id for point in task.points] == ["A", "P"]
    assert {link.id: link.points for link in task.links} == {"crank": ("A",), "ground": ("A",)}
    assert parse_task(task) == task


def test_a_polygon_may_repeat_its_first_corner_and_be_concave():
    corners = [(0, 0), (4, 0), (4, 4), (2, 1), (0, 4)]
    task = parse_task(changed("constraints.allowedSpace", [*corners, corners[0]]))
    assert list(task.constraints.allowed_space) == corners


def test_motions_that_say_the_same_twice_agree():
    task = parse_task(changed("motions.2", {"link": "crank", "rotations": [0, None, 60]}))
    assert len(task.motions) == 3


def test_a_rigid_link_cannot_stretch_by_more_than_rounding():
    def task(x):
        ends = {"P": [[0, 0], [0, 5]], "Q": [[2, 0], [x, 5]]}
        motions = [{"point": point, "positions": positions} for point, positions in ends.items()]
        return {"links": [{"id": "door", "points": ["P", "Q"]}], "motions": motions}

    assert parse_task(task(2.01)).position_count == 2
    with pytest.raises(InputError, match="'P' and 'Q' of the rigid link 'door' are from 2 to 3 apart"):
        parse_task(task(3))


def paths(value, way=()):
    children = (
        value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    )
    for key, child in children:
        yield ".".join(map(str, (*way, key)))
        yield from paths(child, (*way, key))


anything = st.recursive(
    st.none()
    | st.booleans()
    | st.floats()
    | st.integers()
    | st.sampled_from(["", "A", "P", "ground", "\ud800"]),
    lambda inner: (
        st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["id", "at", "point"]), inner)
    ),
    max_leaves=5,
)


@settings(derandomize=True, max_examples=400, deadline=None)
@given(st.sampled_from(list(paths(TASK))), anything)
def test_any_change_gives_a_task_or_a_message(path, value):
    try:
        task = parse_task(changed(path, value))
    except InputError:
        return
    assert parse_task(task.to_json()) == task
