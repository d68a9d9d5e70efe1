"""A linkage that is not whole, or that its input does not drive, is refused with the part's name."""

import pytest

from linksynth.errors import InputError
from linksynth.kinematics.checks import parse_linkage

POINTS = [
    {"id": "A", "at": [0, 0]},
    {"id": "B", "at": [0, 1]},
    {"id": "C", "at": [4, 4]},
    {"id": "D", "at": [4, 0]},
]
LINKS = [{"id": name, "points": list(name)} for name in ("AB", "BC", "CD")]
JOINTS = [
    {"id": point.lower(), "links": links, "point": point}
    for point, links in zip(
        "ABCD", (["ground", "AB"], ["AB", "BC"], ["BC", "CD"], ["CD", "ground"]), strict=True
    )
]
FOUR_BAR = {"points": POINTS, "links": LINKS, "joints": JOINTS, "input": "a"}


def test_the_ground_need_not_be_listed():
    assert parse_linkage(FOUR_BAR).links[-1].points == ("A", "D")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"input": None}, "input: a linkage needs this field"),
        ({"input": "z"}, "input: there is no joint 'z'"),
        ({"points": [*POINTS[:3], {"id": "D"}]}, r"points\[3\].at: point 'D' has no place"),
        ({"points": [*POINTS, {"id": "E", "at": [1, 1]}]}, r"points\[4\]: point 'E' is on no link"),
        ({"points": [{**point, "at": [1, 1]} for point in POINTS]}, "all the points are in one place"),
        ({"links": [*LINKS, {"id": "spare"}]}, r"links\[3\]: no joints connect link 'spare'"),
        ({"joints": JOINTS[1:3], "input": "b"}, "no link is the frame"),
        ({"joints": [*JOINTS[:2], JOINTS[3]]}, "3 degrees of freedom"),
        ({"links": [*LINKS[:2], {"id": "CD", "points": list("CDB")}]}, "point 'B' is on the links"),
    ],
)
def test_a_fault_is_named(change, words):
    with pytest.raises(InputError, match=words):
        parse_linkage(FOUR_BAR | change)
