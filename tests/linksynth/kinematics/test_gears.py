"""Gears, belts and racks, against closed forms."""

import math

import numpy as np
import pytest

from linksynth.errors import InputError
from linksynth.kinematics.arrays import DRIVEN, RRR
from linksynth.kinematics.plan import make_plan
from linksynth.kinematics.rates import joint_values, rates
from linksynth.kinematics.simulation import simulate
from linksynth.kinematics.travel import input_range
from tests.linksynth.kinematics.builders import build, by_lengths, meet, worst_stretch

TURNS = np.radians(np.arange(-400, 800, 7.5))
FIVE = {"O": 0, "A": 1j, "B": 2 + 5j, "C": 5, "Q": 4}
FIVE_BAR = "O ground one O", "A one two A", "B two three B", "C four three C", "Q ground four Q"
FOUR_BAR = "O ground crank O", "A crank rod A", "B rod rocker B", "Q ground rocker Q"


@pytest.mark.parametrize(("ratio", "turns"), [(1, 1), (-2, 1), (0.5, 2), (-1 / 20, 20), (30, 1)])
def test_a_geared_five_bar_is_two_cranks_and_a_dyad(ratio, turns):
    linkage = build(FIVE, *FIVE_BAR, couplings=[("O", "Q", ratio)])
    a, c = 1j * np.exp(1j * TURNS), 4 + np.exp(1j * ratio * TURNS)
    assert simulate(linkage, TURNS).path("B") == pytest.approx(meet(a, abs(2 + 4j), c, abs(3 - 5j)))
    assert make_plan(linkage).groups["kind"].tolist() == [DRIVEN, DRIVEN, RRR]
    assert input_range(linkage)[:3] == (0, pytest.approx(turns * math.tau), True)


@pytest.mark.parametrize("driver", "OABCQ")
@pytest.mark.parametrize("pair", ["OQ", "OA", "BA", "BC"])
def test_any_two_joints_of_a_link_may_be_coupled_whichever_joint_drives(pair, driver):
    linkage = build(FIVE, *FIVE_BAR, couplings=[(*pair, -1.5)], driver=driver)
    travel = input_range(linkage)
    inputs = np.linspace(travel.low, travel.high, 41)[1:-1]
    motion, (first, second) = simulate(linkage, inputs), map("OABCQ".index, pair)
    values = joint_values(motion)
    assert values[:, "OABCQ".index(driver)] == pytest.approx(inputs)
    assert values[:, second] == pytest.approx(-1.5 * values[:, first], abs=1e-8)
    assert worst_stretch(motion) < 1e-8
    ahead, behind = (simulate(linkage, inputs + step).points for step in (1e-6, -1e-6))
    assert rates(motion).velocities == pytest.approx((ahead - behind) / 2e-6, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("lengths", [(4, 1, 4, 3), (4, 2, 4, 2), (4, 3, 2, 2.5)])
def test_a_gear_on_a_rocker_follows_it_over_change_points_and_up_to_dead_points(lengths):
    plain = by_lengths(*lengths, degrees=60)
    linkage = build({**plain.places, "G": 6}, *FOUR_BAR, "G ground gear G", couplings=[("Q", "G", -3)])
    travel = input_range(plain)
    inputs = np.linspace(travel.low, travel.high, 50)[1:-1]
    geared, motion = simulate(linkage, inputs), simulate(plain, inputs)
    assert geared.rotations[:, -1] == pytest.approx(-3 * motion.rotations[:, -1], abs=1e-6)
    assert input_range(linkage).dead_points == pytest.approx(travel.dead_points, abs=1e-7)


def test_a_planet_draws_a_straight_line():
    joints = "O ground arm O", "A arm planet A"
    linkage = build({"O": 0, "A": 1, "P": 2}, *joints, tracers={"P": "planet"}, couplings=[("O", "A", -2)])
    assert simulate(linkage, TURNS).path("P") == pytest.approx(2 * np.cos(TURNS))


@pytest.mark.parametrize("driver", ["O", "S"])
def test_a_rack_travels_its_ratio_for_each_radian(driver):
    joints = "O ground pinion O", ("S ground rack S", 1)
    linkage = build({"O": 0, "S": -20j}, *joints, couplings=[("O", "S", 20)], driver=driver)
    turn, travel = joint_values(simulate(linkage, [3, -5])).T
    assert travel == pytest.approx(20 * turn)
    assert (turn if driver == "O" else travel) == pytest.approx([3, -5])


def test_a_rack_behind_a_four_bar():
    places = {**by_lengths(40, 10, 40, 30).places, "S": 40 - 7j}
    linkage = build(places, *FOUR_BAR, ("S ground rack S", 1), couplings=[("Q", "S", 7)])
    values = joint_values(simulate(linkage, TURNS))
    assert np.ptp(values[:, -1]) > 1
    assert values[:, -1] == pytest.approx(7 * values[:, -2])


def test_a_belt_carries_a_parallelogram_over_its_change_points():
    linkage = build(by_lengths(4, 2, 4, 2).places, *FOUR_BAR, couplings=[("O", "Q", 1)])
    motion = simulate(linkage, TURNS)
    assert motion.rotations[:, -1] == pytest.approx(TURNS)
    assert motion.change_points == ()


@pytest.mark.parametrize(
    ("couplings", "words"),
    [
        ([("O", "B", 2)], "'O' and 'B' have no link in common"),
        ([("O", "O", 2)], "coupled to itself"),
        ([("O", "Z", 2)], "there is no joint 'Z'"),
        ([("O", "Q", 0)], "a ratio of 0"),
        ([("O", "Q", 1e6)], "limit"),
        ([("O", "Q", 2), ("Q", "O", 0.5)], "already coupled"),
        ([("O", "Q", 2), ("A", "B", 2)], "0 degrees of freedom"),
    ],
)
def test_impossible_couplings_are_refused_by_name(couplings, words):
    with pytest.raises(InputError, match=words):
        build(FIVE, *FIVE_BAR, couplings=couplings)
