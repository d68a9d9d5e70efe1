import cmath
import math

import numpy as np
import pytest

from linksynth.errors import ImpossibleError, InputError
from linksynth.synthesis.solvers.exact import dyads
from tests.serving import example

SLAT = [11.84 + 2.4j, 11.7 + 2.36j, 11.62 + 2.32j], [0, math.pi / 6, math.pi / 4]


def poses_of(name):
    path, turns = example(name)["motions"]
    return [complex(*point) for point in path["positions"]], np.radians(turns["rotations"])


def random_poses(seed, count):
    rng = np.random.default_rng(seed)
    return list(rng.normal(size=count) + 1j * rng.normal(size=count)), rng.normal(size=count)


def assert_guides(dyad, points, rotations):
    """The body's pin is where the crank's turn puts it."""
    for point, rotation, turn in zip(points, rotations, dyad.turns, strict=True):
        pin = point + (dyad.circle - points[0]) * cmath.exp(1j * (rotation - rotations[0]))
        crank = (dyad.circle - dyad.centre) * cmath.exp(1j * turn)
        assert pin == pytest.approx(dyad.centre + crank, abs=1e-6 * (1 + abs(crank)))


def test_the_slat_of_the_thesis():
    first, second = (dyads.dyad_on_pivot(*SLAT, pivot) for pivot in (11.7 + 2.14j, 11.74 + 2.28j))
    assert first.circle == pytest.approx(11.759373 + 2.155576j, abs=1e-6)
    assert second.circle == pytest.approx(11.822514 + 2.186928j, abs=1e-6)
    assert first.turns == pytest.approx((0, -0.804788, -1.204226), abs=1e-6)


def test_the_four_burmester_dyads_of_five_poses():
    centres = sorted((dyad.centre for dyad in dyads.five_position_dyads(*poses_of("five-poses"))), key=abs)
    assert centres == pytest.approx([0, -4.74347 + 7.13373j, 9, 11.31148 + 19.98026j], abs=1e-5)


def test_a_burmester_dyad_may_be_a_slider():
    *cranks, slider = dyads.five_position_dyads(*poses_of("five-poses-slider"))
    centres = sorted((dyad.centre for dyad in cranks), key=abs)
    assert centres == pytest.approx([1.5 + 2j, 8.3011 + 5.08375j, 15.60411 - 3.43617j], abs=1e-4)
    assert [abs(d.circle - d.centre) for d in cranks if abs(d.centre) < 3] == pytest.approx([2.5], abs=1e-5)
    assert slider.pin_on_body
    assert math.degrees(cmath.phase(slider.axis)) % 180 == pytest.approx(60, abs=1e-3)


def test_a_body_that_slides_through_a_pivot_has_that_dyad():
    rotations, travels = np.array([0, 0.2, 0.5, 0.7, 1.1]), np.array([0, 0.3, 0.5, 1.0, 1.2])
    points = list(2 + 1j + (1 + 0.5j + travels) * np.exp(1j * rotations))
    slider = dyads.five_position_dyads(points, rotations)[-1]
    assert (slider.pin, slider.axis**2) == pytest.approx((2 + 1j, 1))
    assert not slider.pin_on_body


@pytest.mark.parametrize("seed", range(25))
def test_every_dyad_guides_its_body(seed):
    points, rotations = random_poses(seed, 5)
    found = {
        2: [
            dyads.two_position_dyad(points[:2], rotations[:2], 0.7, circle=1j),
            dyads.two_position_dyad(points[:2], rotations[:2], 0.7, centre=1j),
        ],
        3: [
            dyads.three_position_dyad(points[:3], rotations[:3], (0.4, 0.9)),
            dyads.dyad_on_pin(points[:3], rotations[:3], 1j),
            dyads.dyad_on_pivot(points[:3], rotations[:3], 1j),
        ],
        4: [dyad for run in dyads.burmester_curves(points[:4], rotations[:4], 36) for dyad in run],
        5: dyads.five_position_dyads(points, rotations),
    }
    assert found[4]
    assert len(found[5]) in (0, 2, 4)
    for count, some in found.items():
        for dyad in some:
            assert_guides(dyad, points[:count], rotations[:count])


def test_burmester_dyads_lie_on_the_curves_of_their_first_four_poses():
    every = [random_poses(seed, 5) for seed in range(25)]
    found = [(*poses, dyad) for poses in every for dyad in dyads.five_position_dyads(*poses)]
    assert len(found) >= len(every)
    for points, rotations, dyad in found:
        again = dyads.four_position_dyads(points[:4], rotations[:4], dyad.turns[1])
        assert min(abs(other.centre - dyad.centre) for other in again) < 1e-5 * (1 + abs(dyad.centre))


def test_choices_that_determine_no_dyad_are_refused():
    with pytest.raises(InputError, match="5 points"):
        dyads.five_position_dyads(*SLAT)
    with pytest.raises(ImpossibleError, match="different angles"):
        dyads.three_position_dyad(*SLAT, SLAT[1][1:])
    with pytest.raises(ImpossibleError, match="one line"):
        dyads.dyad_on_pin([0, 1, 2], [0, 0.1, 0.3], 0)
    with pytest.raises(ImpossibleError, match="either"):
        dyads.two_position_dyad([0, 1], [0, 0.1], 0.5)


@pytest.mark.parametrize("seed", range(5))
def test_a_run_of_the_burmester_curves_ends_only_at_another_or_far_away(seed):
    ends = [run[end] for run in dyads.burmester_curves(*random_poses(seed, 4)) for end in (0, -1)]
    assert ends
    for k, end in enumerate(ends):
        gap = min(abs(end.centre - other.centre) for other in ends[:k] + ends[k + 1 :])
        assert gap < 0.01 * (1 + abs(end.centre)) or max(abs(end.centre), abs(end.circle)) > 5
