"""The quick way against the careful one, and the plans that make it quick."""

import itertools
import math

import numpy as np
import pytest

from linksynth.kinematics.arrays import DRIVEN, RRR
from linksynth.kinematics.checks import parse_linkage
from linksynth.kinematics.plan import make_plan
from linksynth.kinematics.regular import RegularMotion
from linksynth.kinematics.simulation import simulate
from linksynth.kinematics.track import tracks_of
from tests.linksynth.kinematics.builders import at_random, by_lengths
from tests.linksynth.kinematics.test_tetrads import KEYS


def test_a_regular_motion_is_the_one_on_the_track():
    random, regular = np.random.default_rng(1), 0
    for key, sliders in itertools.product(["1110.101.11.0", *KEYS] * 6, [0, 1]):
        linkage, inputs = at_random(key, random, sliders), random.uniform(-0.2, 0.2, 9).cumsum()
        quick = simulate(linkage, inputs)
        if isinstance(quick.solution, RegularMotion):
            careful, regular = simulate(linkage, inputs, tracks_of(linkage)[0]), regular + 1
            assert quick.points == pytest.approx(careful.points, abs=1e-8)
            assert quick.rotations == pytest.approx(careful.rotations, abs=1e-8)
            assert quick.transmission == pytest.approx(careful.transmission, abs=1e-6)
    assert regular >= 10


@pytest.mark.parametrize("degrees", [179.9, 179.5, 178.3, 100.2])
@pytest.mark.parametrize("rocker", [2, 2 - 1e-6])
def test_no_step_passes_over_a_change_point_or_a_narrow_lock(degrees, rocker):
    linkage = by_lengths(4, 2, 4, rocker, degrees)
    motion = simulate(linkage, [1e-9, math.radians(180.4 - degrees)])
    assert (len(motion.change_points), motion.locks_at is None) == ((1, True) if rocker == 2 else (0, False))


def test_inputs_may_repeat_and_the_drawing_comes_back_exactly(example_linkage):
    linkage = parse_linkage(example_linkage("klann"))
    points = simulate(linkage, [0, 0, 1, 1, 0, 1 + 1e-12, 2]).points
    assert points[[0, 1, 4]].tolist() == [list(linkage.places.values())] * 3
    assert points[[3, 5]] == pytest.approx(points[[2, 2]])


def test_jansens_leg_is_all_dyads_however_its_shared_pins_are_listed(example_linkage):
    random, data = np.random.default_rng(0), example_linkage("jansen")
    expected = simulate(parse_linkage(data), [2.0]).points
    pins = {}
    for joint in data["joints"]:
        pins.setdefault(joint["point"], []).append(joint)
    shared = [joints for joints in pins.values() if len(joints) == 2]
    assert len(shared) == 3
    for _ in range(20):
        for one, other in shared:
            a, b, c = random.permutation(sorted({*one["links"], *other["links"]})).tolist()
            one["links"], other["links"] = [a, b], [b, c]
        linkage = parse_linkage(data)
        assert make_plan(linkage).groups["kind"].tolist() == [DRIVEN, RRR, RRR, RRR]
        assert simulate(linkage, [2.0]).points == pytest.approx(expected)
