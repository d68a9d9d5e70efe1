"""Dead points and change points: at them, near them and drawn on them."""

import cmath
import math

import numpy as np
import pytest

from linksynth.analysis.four_bars import four_bar
from linksynth.kinematics.checks import parse_linkage
from linksynth.kinematics.rates import rates
from linksynth.kinematics.simulation import redrawn, simulate
from linksynth.kinematics.travel import input_range
from tests.linksynth.kinematics.builders import build, by_lengths, meet, slider_crank, worst_stretch

TURNS = np.radians(np.arange(-360, 721, 2.5))


@pytest.mark.parametrize("seed", range(10))
def test_a_rocker_locks_exactly_where_the_law_of_cosines_says(seed):
    random = np.random.default_rng(seed)
    ground, crank = random.uniform(1, 3, 2)
    start = random.uniform(0.5, 2)
    diagonal = abs(cmath.rect(crank, start) - ground)
    reach = random.uniform(diagonal, ground + crank)
    linkage = by_lengths(ground, crank, reach / 2, reach / 2, math.degrees(start))
    lock = math.acos((ground**2 + crank**2 - reach**2) / (2 * ground * crank)) - start
    motion = simulate(linkage, [lock / 2, lock, lock + 1e-6, 0])
    assert motion.locks_at == pytest.approx(lock, abs=1e-10)
    assert len(motion.inputs) == 2
    assert motion.transmission[1] == 0
    assert np.isnan(rates(motion).velocities).any(axis=1).tolist() == [False, True]
    assert worst_stretch(motion) < 1e-9


@pytest.mark.parametrize("degrees", [0, 180])
def test_a_crank_drives_a_slider_from_dead_centre(degrees):
    motion = simulate(slider_crank(1, 3, degrees=degrees), TURNS)
    assert motion.locks_at is None
    assert np.ptp(motion.path("B").real) == pytest.approx(2)


@pytest.mark.parametrize(("degrees", "way"), [(0, -1), (180, 1)])
def test_a_slider_drives_a_crank_from_dead_centre(degrees, way):
    linkage = slider_crank(1, 3, degrees=degrees, driver="output")
    travel = way * np.array([0, 1e-7, 1e-3, 0.5, 1.999, 2])
    motion = simulate(linkage, [*travel, way * 2.1])
    x = linkage.places["B"].real + travel
    assert motion.path("A") == pytest.approx(meet(0, 1, x, 3, -way), abs=1e-5)
    assert motion.locks_at == pytest.approx(way * 2, abs=1e-10)
    assert simulate(linkage, [-way * 0.1]).locks_at == 0


def test_a_larger_group_starts_from_a_dead_point(example_linkage):
    linkage = parse_linkage({**example_linkage("klann"), "input": "R"})
    whole = input_range(linkage)
    again = redrawn(linkage, whole.high)
    travel = input_range(again)
    assert travel.high == pytest.approx(0, abs=1e-8)
    assert travel.low < -0.5
    assert worst_stretch(simulate(again, np.linspace(travel.low, 0))) < 1e-9


@pytest.mark.parametrize("degrees", [90, 37.3, 0.3, 0.001, 0, 180, -1])
@pytest.mark.parametrize("crank", [2, 4.9, 12])
def test_a_parallelogram_stays_one(degrees, crank):
    a = cmath.rect(crank, math.radians(degrees))
    linkage = four_bar([0j, a, a + 5, 5 + 0j])
    motion = simulate(linkage, TURNS)
    assert motion.path("B") == pytest.approx(5 + a * np.exp(1j * TURNS), abs=1e-7)
    assert rates(motion).angular_velocities[:, 3] == pytest.approx(1, abs=1e-5)
    assert np.abs(rates(motion).angular_accelerations).max() < 1e-3
    flat = sorted(math.radians((half - degrees) % 360) for half in (0, 180))
    assert input_range(linkage).change_points == pytest.approx(flat, abs=1e-7)


def test_only_the_change_points_on_the_way_are_reported():
    linkage = by_lengths(5, 2, 5, 2)
    assert simulate(linkage, np.radians([80, -80])).change_points == ()
    assert np.degrees(simulate(linkage, np.radians([460, -100])).change_points) == pytest.approx(
        [-90, 90, 270, 450]
    )


@pytest.mark.parametrize("crank", [2, 4.5])
def test_a_crossed_parallelogram_stays_crossed(crank):
    motion = simulate(by_lengths(5, crank, 5, crank, side=-1), TURNS)
    a = motion.path("A")
    # It is the parallelogram with B mirrored in the diagonal from A to Q.
    assert motion.path("B") == pytest.approx(a + (5 - a) * np.conj(5 / (5 - a)), abs=1e-7)


@pytest.mark.parametrize("lengths", [(4, 1, 3, 2), (2, 2, 3, 3), (3, 1, 1, 3), (4, 2, 3, 3)])
def test_other_change_point_four_bars_move_smoothly(lengths):
    linkage = by_lengths(*lengths, side=1)
    travel = input_range(linkage)
    inputs = np.linspace(travel.low, travel.high, 2001)
    motion = simulate(linkage, inputs)
    assert travel.full_rotation
    assert travel.change_points
    assert np.abs(np.diff(motion.path("B"), 2)).max() < 1e-3
    assert worst_stretch(motion) < 1e-8


def test_a_four_bar_with_one_change_point_repeats_after_two_turns():
    assert input_range(by_lengths(4, 1, 3, 2)).high == pytest.approx(2 * math.tau)


def test_a_slider_crank_with_equal_links_runs_through_its_pivot():
    motion = simulate(slider_crank(1, 1, degrees=30), TURNS)
    assert motion.path("B") == pytest.approx(2 * np.cos(TURNS + math.radians(30)), abs=1e-7)


def test_a_lever_turns_at_half_speed_when_the_crank_pin_passes_through_its_pivot():
    joints = "O ground crank O", "A crank block A", ("slot lever block A", 1 + 1j), "Q ground lever Q"
    linkage = build({"O": 0, "A": 1j, "Q": -1}, *joints)
    assert simulate(linkage, TURNS).rotations[:, 3] == pytest.approx(TURNS / 2, abs=1e-7)
    assert np.degrees(input_range(linkage).change_points) == pytest.approx([90, 450])


@pytest.mark.parametrize("count", [4, 30])
def test_parallelograms_in_a_row_pass_their_change_points_together(count):
    places = {f"{name}{k}": 3 * k + z for k in range(count) for name, z in (("O", 0), ("A", 1j))}
    joints = [f"O{k} ground arm{k} O{k}" for k in range(count)]
    joints += [
        f"{end}{k} arm{k + side} bar{k} A{k + side}"
        for k in range(count - 1)
        for side, end in enumerate("LR")
    ]
    motion = simulate(build(places, *joints), TURNS)
    assert motion.path("A3") == pytest.approx(9 + 1j * np.exp(1j * TURNS), abs=1e-7)
    assert np.degrees(motion.change_points) == pytest.approx(np.arange(-270, 720, 180))


def test_a_larger_group_passes_a_change_point():
    """A body on three links, two of which are parallel and equal, is driven by the third."""
    places = {
        "O": -2 + 9j,
        "A": -1.7 + 9j,
        "B": -1.6 + 0.2j,
        "C": 0.4 + 0.2j,
        "D": 3.4 + 0.2j,
        "Q": 0,
        "R": 3,
    }
    joints = "O ground crank O", "A crank rod A", "B rod body B", "C body one C", "D body two D"
    linkage = build(places, *joints, "Q ground one Q", "R ground two R")
    travel = input_range(linkage)
    motion = simulate(linkage, np.linspace(travel.low, travel.high, 500))
    assert travel.change_points
    assert motion.path("D") - motion.path("C") == pytest.approx([3] * 500, abs=1e-7)
    assert simulate(linkage, travel.change_points).path("C").imag == pytest.approx(0, abs=1e-7)


@pytest.mark.parametrize("miss", [1e-2, 1e-4, 1e-6, 1e-7])
@pytest.mark.parametrize("degrees", [90, 33.33])
def test_just_short_of_a_change_point_a_four_bar_keeps_its_branch(miss, degrees):
    motion = simulate(by_lengths(5, 2 - miss, 5, 2, degrees), TURNS)
    assert motion.change_points == ()
    assert motion.path("B") == pytest.approx(meet(motion.path("A"), 5, 5, 2), abs=1e-7)
    assert len(motion.inputs) == len(TURNS)


@pytest.mark.parametrize("miss", [1e-2, 1e-4, 1e-6, 1e-7])
@pytest.mark.parametrize("degrees", [90, 33.33])
def test_just_past_a_change_point_a_four_bar_locks_in_the_narrow_gap(miss, degrees):
    crank = 2 + miss
    lock = math.acos((25 + crank**2 - 49) / (10 * crank)) - math.radians(degrees)
    assert simulate(by_lengths(5, crank, 5, 2, degrees), [math.tau]).locks_at == pytest.approx(lock, abs=1e-8)


def test_rounded_coordinates_still_make_a_parallelogram():
    a, q = cmath.rect(2, 1.1), cmath.rect(5, 0.3)
    pins = [complex(round(z.real, 10), round(z.imag, 10)) for z in (0j, a + 3e-11, a + q, q)]
    assert np.abs(simulate(four_bar(pins), TURNS).rotations[:, 2]).max() < 1e-6


def test_a_linkage_that_is_stretched_flat_does_not_move():
    motion = simulate(four_bar([0j, 1 + 0j, 2 + 0j, 3 + 0j]), [0, 0.1])
    assert (motion.locks_at, motion.points.tolist()) == (0, [[0, 1, 2, 3]])


@pytest.mark.filterwarnings("error")
def test_a_wedge_that_shoots_its_follower_far_away_meets_no_singular_place():
    joints = (
        ("in ground ram A", 1),
        "B ram shoe B",
        ("face wedge shoe B", 1j),
        ("out ground wedge C", 1 + 400j),
    )
    travel = input_range(build({"A": 0, "B": 1 + 1j, "C": 2j}, *joints))
    assert travel.change_points == travel.dead_points == ()


def test_a_slider_that_runs_off_to_infinity_ends_the_motion():
    joints = "input ground arm O", ("slot arm collar S", 1j), "pin collar block B", ("rail ground block R", 1)
    tangent = build({"O": 0, "S": 1j, "B": 1j, "R": 1j}, *joints)
    motion = simulate(tangent, [1.0, 2.0])
    assert motion.path("B") == pytest.approx([1j - math.tan(1.0)])
    assert motion.locks_at == pytest.approx(math.pi / 2, abs=1e-3)
