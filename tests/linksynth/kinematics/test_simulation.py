"""Positions and rates in ordinary motion."""

import math

import numpy as np
import pytest

from linksynth.errors import InputError, LimitError
from linksynth.kinematics.checks import parse_linkage
from linksynth.kinematics.rates import rates
from linksynth.kinematics.simulation import redrawn, simulate
from linksynth.kinematics.travel import input_range
from tests.linksynth.kinematics.builders import (
    at_random,
    build,
    by_lengths,
    follow_by_scipy,
    slider_crank,
    worst_stretch,
)

TURN = np.linspace(0, math.tau, 1441)


@pytest.fixture(scope="module")
def keys(atlas):
    return [mechanism.key for mechanism in atlas.mechanisms("RigidOneDofR", first=100).nodes]


def test_the_jansen_leg_has_three_links_on_a_pin_and_its_published_stride(example_linkage):
    motion = simulate(parse_linkage(example_linkage("jansen")), TURN)
    foot = motion.path("foot")
    box = foot.real.min(), foot.real.max(), foot.imag.min(), foot.imag.max()
    assert box == pytest.approx((-71.522, -3.613, -91.834, -69.377), abs=1e-3)
    assert worst_stretch(motion) < 1e-10


def test_peaucellier_draws_a_straight_line_right_up_to_its_dead_points(example_linkage):
    linkage = parse_linkage(example_linkage("peaucellier"))
    travel = input_range(linkage)
    assert travel.high == pytest.approx(2 * math.acos(3 / 4), abs=1e-9)
    path = simulate(linkage, np.linspace(travel.low, travel.high, 101)).path("P")
    assert path.real == pytest.approx([5.25] * 101, abs=1e-6)


@pytest.mark.parametrize("seed", range(12))
def test_any_linkage_moves_as_a_general_root_finder_says(keys, seed):
    random = np.random.default_rng(seed)
    linkage = at_random(keys[seed % 6 if seed < 8 else random.integers(77)], random, sliders=seed % 2)
    travel = input_range(linkage)
    end = np.clip(0.7 * max(travel.low, travel.high, key=abs), -0.6, 0.6)
    assert simulate(linkage, [end]).points[0] == pytest.approx(follow_by_scipy(linkage, end), abs=1e-6)


@pytest.mark.parametrize("seed", range(40))
def test_rates_agree_with_differences(keys, seed):
    random = np.random.default_rng(100 + seed)
    linkage = at_random(keys[random.integers(77)], random, sliders=seed % 3)
    travel = input_range(linkage)
    low, high = max(travel.low, -5), min(travel.high, 7)
    inputs, step = np.linspace(low, high, 9)[1:-1], 1e-5 * (high - low)
    before, here, after = (simulate(linkage, inputs + shift) for shift in (-step, 0, step))
    early, rate, late = rates(before), rates(here), rates(after)
    for derivative, one, other in [
        (rate.velocities, before.points, after.points),
        (rate.accelerations, early.velocities, late.velocities),
        (rate.angular_velocities, before.rotations, after.rotations),
        (rate.angular_accelerations, early.angular_velocities, late.angular_velocities),
        (rate.joint_velocities, early.joint_values, late.joint_values),
        (rate.joint_accelerations, early.joint_velocities, late.joint_velocities),
    ]:
        assert (other - one) / (2 * step) == pytest.approx(
            derivative, abs=2e-4 * np.abs(derivative).max() + 1e-7
        )


def test_a_slider_crank_follows_its_formulas():
    motion = simulate(slider_crank(1, 3), TURN)
    root = np.sqrt(9 - np.sin(TURN) ** 2)
    assert motion.path("B") == pytest.approx(np.cos(TURN) + root)
    assert rates(motion).velocities[:, 2] == pytest.approx(
        -np.sin(TURN) * (1 + np.cos(TURN) / root), abs=1e-12
    )
    assert motion.transmission == pytest.approx(np.arccos(np.abs(np.sin(TURN)) / 3))


def test_a_slider_keeps_its_branch_however_far_apart_the_inputs_are():
    inputs = np.random.default_rng(0).uniform(-40, 40, 50)
    motion = simulate(slider_crank(1, 1.5001, offset=0.5), inputs)
    assert motion.path("B").real == pytest.approx(
        np.cos(inputs) + np.sqrt(1.5001**2 - (0.5 - np.sin(inputs)) ** 2)
    )
    assert motion.rotations[:, 1] == pytest.approx(inputs)


@pytest.mark.parametrize("share", [-1, 0.5, 2])
def test_three_points_in_line_on_one_link_stay_in_line(share):
    pins = by_lengths(5, 2, 6, 4).places
    middle = pins["A"] + share * (pins["B"] - pins["A"])
    joints = "O ground crank O", "A crank rod A", "B rod rocker B", "Q ground rocker Q", "C rod tie C"
    places = {**pins, "C": middle, "D": middle + 15j, "R": middle + 15 + 15j}
    motion = simulate(build(places, *joints, "D tie arm D", "R ground arm R"), TURN)
    assert motion.locks_at is None
    assert motion.path("C") == pytest.approx(motion.path("A") + share * (motion.path("B") - motion.path("A")))
    assert worst_stretch(motion) < 1e-10


@pytest.mark.parametrize(("scale", "shift"), [(1e-6, 0), (1e6, 0), (1, 1e5 + 2e5j)])
def test_units_and_origin_do_not_matter(scale, shift):
    places = {name: z * scale + shift for name, z in by_lengths(4, 3, 2, 2.5, 60).places.items()}
    moved = build(places, "O ground crank O", "A crank rod A", "B rod rocker B", "Q ground rocker Q")
    assert input_range(moved)[:2] == pytest.approx(input_range(by_lengths(4, 3, 2, 2.5, 60))[:2], abs=1e-8)


def test_a_redrawn_linkage_moves_on_the_same_track(keys):
    linkage = at_random(keys[1], np.random.default_rng(3), sliders=2)
    there = input_range(linkage).high / 3
    again = simulate(redrawn(linkage, there), [-there, there])
    assert again.points == pytest.approx(simulate(linkage, [0, 2 * there]).points)


def test_absurd_inputs_are_refused():
    crank = by_lengths(5, 2, 6, 4)
    with pytest.raises(LimitError, match="limit is 1,000 turns"):
        simulate(crank, [1e9])
    with pytest.raises(InputError, match="NaN"):
        simulate(crank, [math.nan])
    with pytest.raises(LimitError, match="limit is 100 times"):
        simulate(build({"A": 0, "B": 1}, ("slide ground block A", 1), tracers={"B": "block"}), [1e4])
    assert simulate(by_lengths(4, 3, 2, 2.5, 60), [1e9]).locks_at is not None
    assert len(simulate(crank, []).points) == 0
