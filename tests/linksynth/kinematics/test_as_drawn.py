"""Linkages that a count of their joints would refuse, against their closed forms."""

import cmath
import math

import numpy as np
import pytest

from linksynth.errors import InputError
from linksynth.kinematics.checks import parse_linkage
from linksynth.kinematics.rates import joint_values, rates
from linksynth.kinematics.simulation import simulate
from linksynth.kinematics.travel import input_range
from tests.linksynth.kinematics.builders import build, by_lengths, slot

TURNS = np.radians(np.arange(-400, 400, 7.5))


def rounded(places, digits):
    return {name: complex(round(z.real, digits), round(z.imag, digits)) for name, z in places.items()}


def wheels(hubs, degrees, digits=15):
    crank = cmath.rect(3, math.radians(degrees))
    places = {
        f"{name}{k}": hub + arm for k, hub in enumerate(hubs) for name, arm in (("O", 0j), ("A", crank))
    }
    joints = [
        f"{p}{k} {link} wheel{k} {p}{k}"
        for k in range(len(hubs))
        for p, link in (("O", "ground"), ("A", "rod"))
    ]
    return build(rounded(places, digits), *joints), crank


@pytest.mark.parametrize("degrees", [0, 37, 90])
@pytest.mark.parametrize("hubs", [(0, 10, 20), (0, 10, 21, 30), (0, 10, 4 + 9j)])
def test_coupled_wheels_turn_together(hubs, degrees):
    linkage, crank = wheels(hubs, degrees)
    motion, last = simulate(linkage, TURNS), f"A{len(hubs) - 1}"
    assert motion.path(last) == pytest.approx(hubs[-1] + crank * np.exp(1j * TURNS), abs=1e-7)
    assert rates(motion).angular_velocities[:, -1] == pytest.approx(1, abs=1e-5)


def test_a_third_crank_off_the_line_carries_a_parallelogram_over_its_change_points():
    in_line, off_line = wheels((0, 10, 20), 90)[0], wheels((0, 10, 10j), 90)[0]
    assert np.degrees(input_range(in_line).change_points) == pytest.approx([90, 270])
    assert input_range(off_line).change_points == ()
    assert np.degrees(simulate(off_line, TURNS).transmission).min() > 20


def test_a_locomotives_quartered_rods_carry_each_other_over_their_dead_centres():
    arms = {"O": 0, "A": 2, "B": 2j}
    places = {f"{name}{k}": 10 * k + arm for k in range(3) for name, arm in arms.items()}
    ends = {"O": "ground", "A": "left", "B": "right"}
    motion = simulate(build(places, *(f"{p} {ends[p[0]]} wheel{p[1]} {p}" for p in places)), TURNS)
    assert motion.path("B2") == pytest.approx(20 + 2j * np.exp(1j * TURNS))
    assert np.degrees(motion.transmission).min() >= 45
    assert motion.change_points == ()


def trammel(degrees, blocks, digits=15, driver=None):
    half = cmath.rect(5, math.radians(degrees))
    places = rounded({"O": 0j, "M": half, "X": 2 * half.real + 0j, "Y": 2j * half.imag}, digits)
    guides = [slot("x ground bar X", 1), slot("y ground bar Y", 1j)]
    if blocks:
        guides = [("x ground one X", 1), ("y ground two Y", 1j), "X one bar X", "Y two bar Y"]
    return build(places, "O ground crank O", "M crank bar M", *guides, driver=driver)


@pytest.mark.parametrize("blocks", [False, True])
@pytest.mark.parametrize(("degrees", "digits"), [(30, 15), (0, 15), (90, 15), (30, 6), (52, 3), (30, 2)])
def test_a_trammel_with_a_crank_even_if_its_coordinates_are_rounded(degrees, digits, blocks):
    linkage = trammel(degrees, blocks, digits)
    motion, angles = simulate(linkage, TURNS), TURNS + math.radians(degrees)
    assert motion.path("X") == pytest.approx(10 * np.cos(angles), abs=3 * 10.0**-digits + 1e-7)
    assert motion.path("Y") == pytest.approx(10j * np.sin(angles), abs=3 * 10.0**-digits + 1e-7)
    assert motion.change_points == ()
    assert np.degrees(motion.transmission).min() > 44


def test_a_trammel_driven_at_a_slot_locks_at_the_bars_length():
    travel = input_range(trammel(60, False, driver="x"))
    assert travel.dead_points == pytest.approx((-15, 5))


def test_rounded_wheels_turn_but_unequal_ones_are_a_structure():
    linkage, crank = wheels((0, 10 / 3, 20 / 3 + 1j / 7), 37, digits=3)
    assert simulate(linkage, TURNS).path("A0") == pytest.approx(crank * np.exp(1j * TURNS), abs=3e-3)
    places = {**linkage.places, "A2": linkage.places["A2"] + 0.3}
    with pytest.raises(InputError, match="0 degrees of freedom"):
        build(places, *(f"{j.id} {' '.join(j.links)} {j.point}" for j in linkage.joints))


@pytest.mark.parametrize(("digits", "tilt"), [(2, 2.0), (3, 0.3), (3, 2.9), (4, 1.1), (6, 0.3)])
def test_rounded_wheels_on_a_slanting_line_pass_their_dead_centres(digits, tilt):
    linkage, _ = wheels(np.array([0, 10, 23]) * cmath.rect(1, tilt), 72 + math.degrees(tilt), digits)
    motion = simulate(linkage, TURNS)
    assert motion.locks_at is None
    assert motion.rotations[:, -1] == pytest.approx(TURNS, abs=1e-4)


def test_two_guides_on_one_ram():
    guides = ("left ground yoke L", 1), ("right ground yoke R", -2)
    linkage = build(
        {"O": 0, "A": 3 + 4j, "L": -12, "R": 12 + 1j}, "O ground crank O", slot("A yoke crank A", 1j), *guides
    )
    travel = ((3 + 4j) * np.exp(1j * TURNS)).real - 3
    assert joint_values(simulate(linkage, TURNS))[:, 2:] == pytest.approx(np.outer(travel, [1, -1]))


def test_a_loop_of_sliders():
    slope = cmath.rect(1, math.radians(30))
    joints = ("push ground wedge W", 1), ("face wedge follower F", slope), ("lift ground follower L", 1j)
    motion = simulate(build({"W": 0, "F": 2 + 1j, "L": 2 + 4j}, *joints), [1, -20])
    assert joint_values(motion) == pytest.approx(
        np.outer([1, -20], [1, -1 / slope.real, -slope.imag / slope.real])
    )


def test_a_rollers_spin_is_idle():
    joints = "O ground crank O", "A crank roller A", slot("S lever roller A", 1j), "Q ground lever Q"
    motion = simulate(build({"O": 0, "A": 2j, "Q": -5j}, *joints), TURNS)
    assert motion.rotations[:, -1] == pytest.approx(np.angle(2 * np.exp(1j * TURNS) + 5))


def test_a_pin_in_two_crossing_slots_is_idle_too():
    joints = "O ground lever O", slot("S lever pin P", 1j), slot("T ground pin P", 1)
    assert simulate(build({"O": 0, "P": 2j}, *joints), [0.5]).path("P") == pytest.approx(
        2j - 2 * math.tan(0.5)
    )


@pytest.mark.parametrize("tracer", [0.5 + 0.4j, 2, 0.5])
def test_three_bars_move_as_one_link_even_in_line(tracer):
    solid = by_lengths(4, 1, 4, 3, tracer=tracer)
    joints = "O ground crank O", "A crank ab A", "A2 ab ap A", "B bp rocker B", "B2 bp ab B", "P ap bp P"
    bars, plate = simulate(build(solid.places, *joints, "Q ground rocker Q"), TURNS), simulate(solid, TURNS)
    assert bars.points == pytest.approx(plate.points)
    assert bars.transmission == pytest.approx(plate.transmission)
    assert rates(bars).accelerations == pytest.approx(rates(plate).accelerations)


def test_a_pin_that_is_listed_once_too_often_changes_nothing(example_linkage):
    data = example_linkage("jansen")
    clean = simulate(parse_linkage(data), TURNS)
    data["joints"].append({"id": "A3", "links": ["upperRod", "lowerRod"], "point": "A"})
    assert simulate(parse_linkage(data), TURNS).points == pytest.approx(clean.points)


def test_a_scissor_lift_with_a_level_platform():
    places = {"O": 0, "S": 8, "C": 4 + 3j, "T": 6j, "U": 8 + 6j}
    joints = (
        slot("push ground two S", 1),
        "O ground one O",
        "C one two C",
        "T two top T",
        slot("U top one U", 1),
    )
    motion = simulate(build(places, *joints), [-2])
    assert motion.path("T") == pytest.approx(8j)
    assert motion.rotations[0, -1] == pytest.approx(0)
