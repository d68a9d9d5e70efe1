"""Each term refuses bad values of its own field, and the ranking repeats no idea."""

import pytest

from linksynth.errors import InputError
from linksynth.model import pair
from linksynth.model.linkage import Joint, Link, Point
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.search.ranking import rank
from linksynth.synthesis.validation import parse_task
from tests.linksynth.synthesis.checking import search_for

BOW_TIE = [[0, 0], [1, 1], [1, 0], [0, 1]]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (
            lambda task: task["motions"][0].update(tolerances=[1]),
            r"motions\[0\].tolerances: 'L' has 2 positions, not 1",
        ),
        (
            lambda task: task["motions"][0].update(tolerances=[1, -1]),
            r"tolerances\[1\]: -1 is not above zero",
        ),
        (
            lambda task: task["motions"][1].update(corridor=[1, 2, 3]),
            r"corridor: 'top' has 3 widths for 1 stretch",
        ),
        (lambda task: task["motions"][1].update(corridor=[0]), r"corridor\[0\]: 0 is not above zero"),
        (
            lambda task: task["motions"][1].update(rotations=[0, None]),
            "stretch 1 of 'top' has a free position",
        ),
        (
            lambda task: task["links"][1].update(outline=BOW_TIE),
            r"links\[1\].outline: the polygon crosses itself",
        ),
        (
            lambda task: task["links"][0].update(attach=BOW_TIE[:2]),
            r"links\[0\].attach: a polygon needs at least three",
        ),
        (lambda task: task["constraints"].update(holeTolerance=-1), "holeTolerance: -1 is negative"),
        (lambda task: task["constraints"].update(maxEffort=0), "maxEffort: 0 is not above zero"),
        (lambda task: task.pop("loading"), "maxJointForce: nothing loads the linkage"),
        (lambda task: task.pop("lengthUnit"), "lengthUnit: forces need a real unit"),
        (lambda task: task["constraints"]["plates"].update(width=0), "constraints.plates.width"),
        (
            lambda task: task.update(cylinder={"closedLength": 5, "stroke": 0}),
            "cylinder.stroke: 0 is not above zero",
        ),
    ],
)
def test_a_bad_value_is_refused_with_its_field(example, change, words):
    task = example("lift-top")
    change(task)
    with pytest.raises(InputError, match=words):
        parse_task(task)


def test_one_width_needs_no_brackets(example):
    task = example("lift-top")
    task["motions"][1]["corridor"] = 0.5
    assert parse_task(task) == parse_task(example("lift-top"))


def test_outlines_and_regions_count_toward_the_size(example):
    assert parse_task(example("hinge")).size == pytest.approx(abs(417 + 70j))


@pytest.fixture(scope="module")
def found(atlas, example):
    task = example("four-angles")
    return parse_task(task), search_for(atlas, task, {"maxLinks": 4}, candidates=1).candidates[0]


def test_a_mirror_image_is_a_repeat(found):
    task, one = found
    a, b = task.places.values()
    points = [
        Point(id=name, at=pair(a + (b - a) * ((at - a) / (b - a)).conjugate()))
        for name, at in one.linkage.places.items()
    ]
    mirrored = one.model_copy(update={"linkage": one.linkage.model_copy(update={"points": tuple(points)})})
    assert len(rank([one, mirrored], task, Sizing())) == 1


def test_a_padded_copy_is_a_repeat_unless_it_does_better(found):
    task, one = found
    linkage, (first, second) = one.linkage, one.linkage.joints[:2]
    padded = linkage.model_copy(
        update={
            "points": (*linkage.points, Point(id="knee", at=(7, 7))),
            "links": (
                *linkage.links,
                Link(id="x", points=(first.point, "knee")),
                Link(id="y", points=(second.point, "knee")),
            ),
            "joints": (*linkage.joints, Joint(id="knee", links=("x", "y"), point="knee")),
        }
    )
    larger = one.model_copy(
        update={"linkage": padded, "alternative": one.alternative.model_copy(update={"id": "6"})}
    )
    warned = one.model_copy(update={"warnings": ("It transmits force poorly.",)})
    assert rank([larger, one], task, Sizing()) == (one,)
    assert rank([larger, warned], task, Sizing()) == (larger, warned)
