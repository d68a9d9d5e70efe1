"""Forces against closed forms, the balance of energy, and the equilibrium of each link."""

import math

import numpy as np
import pytest

from linksynth.kinematics.simulation import point_owners, simulate
from linksynth.kinematics.travel import input_range
from linksynth.statics.forces import forces
from linksynth.statics.report import report_forces
from tests.linksynth.kinematics.builders import by_lengths, slider_crank
from tests.linksynth.statics import machines
from tests.linksynth.statics.machines import MACHINES, lever, loading, machine, random_loading

MM = 1e-3
TURN = np.linspace(0, math.tau, 25)
WEIGHT = [{"point": "P", "force": [0, -50]}]


def test_a_slider_crank_presses_as_the_closed_form_says():
    crank, rod, push = 30, 100, 400
    press = loading(loads=[{"point": "B", "force": [-push, 0]}])
    found = forces(simulate(slider_crank(crank, rod), TURN), press, "mm")
    slant = np.arcsin(crank / rod * np.sin(TURN))
    assert found.effort == pytest.approx(-push * crank * MM * np.sin(TURN + slant) / np.cos(slant))
    assert np.abs(found.reactions[:, 1]) == pytest.approx(push / np.cos(slant))
    assert found.reactions[:, 3] == pytest.approx(1j * push * np.tan(slant))


def test_an_unbalanced_rotor_shakes_the_frame_and_needs_no_effort():
    rotor = loading(masses=[{"link": "arm", "mass": 2, "centre": [50, 0], "inertia": 1}])
    found = forces(simulate(lever(), TURN), rotor, "mm", speed=30)
    assert found.shaking == pytest.approx(2 * 0.05 * 30**2 * np.exp(1j * TURN))
    assert found.reactions[:, 0] == pytest.approx(-found.shaking)
    assert found.effort == pytest.approx(0, abs=1e-9)


def test_a_spring_of_no_free_length_balances_a_weight_at_every_angle():
    stiffness = 50 / 100
    spring = {"id": "k", "ends": ["S", "P"], "tension": stiffness * abs(200 + 100j), "stiffness": stiffness}
    lifted = loading(loads=[{"point": "P", "force": [0, 50]}], springs=[spring])
    assert forces(simulate(lever(), TURN), lifted, "mm").effort == pytest.approx(0, abs=1e-9)


def test_a_yoke_passes_its_load_square_to_the_slot():
    found = forces(simulate(machines.yoke(), TURN), loading(loads=[{"point": "P", "force": [80, 5]}]), "mm")
    assert found.effort == pytest.approx(80 * 25 * MM * np.sin(TURN))
    assert found.reactions == pytest.approx(np.tile([-80, 80, -5j], (len(TURN), 1)))


def test_a_rack_takes_its_load_times_the_pitch_radius():
    found = forces(simulate(machines.rack(), TURN), loading(loads=[{"point": "P", "force": [-90, 0]}]), "mm")
    assert found.effort == pytest.approx(90 * 20 * MM)


def energy(motion, acting, step, speed):
    """In J, at each frame but the two outer ones: kinetic and potential, less the loads' work."""
    links = [link.id for link in motion.linkage.links]
    total = np.zeros(len(motion.inputs) - 2)
    for body in acting.masses:
        centre = motion.carry(links.index(body.link), np.array(complex(*body.centre))) * MM
        turn = motion.rotations[:, links.index(body.link)]
        velocity, spin = ((each[2:] - each[:-2]) * speed / (2 * step) for each in (centre, turn))
        total += (body.mass * np.abs(velocity) ** 2 + body.inertia * spin**2) / 2
        total -= body.mass * (centre[1:-1] * complex(*acting.gravity).conjugate()).real
    (force, torque), (spring,) = acting.loads, acting.springs
    total -= (motion.path("P")[1:-1] * complex(*force.force).conjugate()).real * MM
    total -= torque.torque * motion.rotations[1:-1, links.index(torque.link)]
    places = motion.linkage.places
    extension = np.abs(motion.path("P") - motion.path("O"))[1:-1] - abs(places["P"] - places["O"])
    return total + (spring.tension + spring.stiffness * extension / 2) * extension * MM


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", MACHINES)
def test_the_inputs_work_is_the_change_of_energy(name, seed):
    linkage = MACHINES[name]()
    acting = random_loading(linkage, seed)
    reach, speed, metres = (1.0, 20.0, 1.0) if linkage.driver.kind.angular else (15.0, 900.0, MM)
    inputs, step = np.linspace(0, reach, 401, retstep=True)
    motion = simulate(linkage, inputs)
    stored = energy(motion, acting, step, speed)
    slope = (stored[2:] - stored[:-2]) / (2 * step * metres)
    effort = forces(motion, acting, "mm", speed).effort[2:-2]
    assert effort == pytest.approx(slope, abs=1e-3 * np.abs(slope).max())


@pytest.mark.parametrize("name", ["four_bar", "shaper", "yoke", "geared_five_bar"])
def test_the_forces_on_each_link_add_up_to_nothing(name):
    linkage = MACHINES[name]()
    reactions = forces(simulate(linkage, TURN), loading(loads=WEIGHT), "mm").reactions
    owner = linkage.links[point_owners(linkage)[list(linkage.places).index("P")]]
    for link in linkage.links:
        signs = [(joint.links[1] == link.id) - (joint.links[0] == link.id) for joint in linkage.joints]
        outside = -50j * ((link is owner) - (link.id == "ground"))
        assert reactions @ signs + outside == pytest.approx(0, abs=1e-8)


def test_friction_in_a_hinge_opposes_the_motion_either_way():
    rough = loading(loads=WEIGHT, friction={"coefficient": 0.75, "pinDiameter": 10})
    drag = 50 * 0.6 * 5 * MM
    assert forces(simulate(lever(), [0, 0.1]), rough, "mm").effort[0] == pytest.approx(10 + drag)
    assert forces(simulate(lever(), [0, -0.1]), rough, "mm").effort[0] == pytest.approx(10 - drag)
    assert forces(simulate(lever(), [0, 0.1]), rough, "mm", speed=-1).effort[0] == pytest.approx(10 - drag)


def test_the_work_of_a_turn_is_what_the_pins_rub_away():
    linkage, inputs = machines.four_bar(), np.linspace(0, math.tau, 2001)
    motion = simulate(linkage, inputs)
    found = forces(motion, loading(loads=WEIGHT, friction={"coefficient": 0.75, "pinDiameter": 8}), "mm")
    turns = motion.rotations[:, [1, 2, 3, 3]] - motion.rotations[:, [0, 1, 2, 0]]
    rubbed = (np.abs(np.diff(turns, axis=0) * found.reactions[1:]) * 0.6 * 4 * MM).sum()
    assert np.trapezoid(found.effort, inputs) == pytest.approx(rubbed, rel=2e-3)


def test_friction_jams_a_linkage_short_of_its_dead_point():
    linkage = by_lengths(100, 70, 60, 50, degrees=40)
    motion = simulate(linkage, np.array([0, 0.5, 0.9999]) * input_range(linkage).high)
    rough = loading(loads=[{"link": "rocker", "torque": -1}], friction={"coefficient": 0.3, "pinDiameter": 8})
    found = report_forces(motion, rough, "mm")
    assert [effort is None for effort in found.effort] == [False, False, True]
    assert "friction jams" in found.notes[0]


def test_values_are_null_at_dead_points():
    linkage = by_lengths(100, 70, 60, 50, degrees=40, tracer=0.5 + 0.5j)
    ends = input_range(linkage)
    found = report_forces(simulate(linkage, [ends.low, 0, ends.high]), loading(loads=WEIGHT), "mm")
    for values in (found.effort, found.shaking_force, *(one.forces for one in found.reactions)):
        assert [value is None for value in values] == [True, False, True]
    assert found.peak_effort == abs(found.effort[1])
    assert "dead point" in found.notes[0]


def test_redundant_joints_leave_their_reactions_open_but_not_the_effort():
    places = {"O": 0, "A": 30j, "B": 100, "P": 160}
    joints = "O ground crank O", "A crank rod A", "B rod ram B", ("near ground ram B", 1)
    acting = loading(loads=[{"point": "P", "force": [-70, 10]}])
    single = report_forces(simulate(machine(places, *joints, tracers={"P": "ram"}), TURN), acting, "mm")
    double = report_forces(simulate(machine(places, *joints, ("far ground ram P", 1)), TURN), acting, "mm")
    assert double.effort == pytest.approx(single.effort)
    assert [one.peak for one in double.reactions[:3]] == pytest.approx(
        [one.peak for one in single.reactions[:3]]
    )
    assert [one.peak for one in double.reactions[3:]] == [None, None]
    assert "'near', 'far' are redundant" in double.notes[0]


def test_an_idle_roller_carries_a_force_on_its_axle_but_no_torque():
    places = {"O": 0, "P": 200}
    motion = simulate(machine(places, "hinge ground arm O", "axle arm roller P"), [0])
    assert report_forces(motion, loading(loads=WEIGHT), "mm").effort == pytest.approx([10])
    spun = report_forces(motion, loading(loads=[{"link": "roller", "torque": 1}]), "mm")
    assert spun.effort == (None,)
    assert "roller" in spun.notes[0]


@pytest.mark.parametrize(
    ("when", "acts"),
    [
        ({"stretches": [2]}, [0, 0, 1, 0, 0]),
        ({"stretches": [1, 3]}, [1, 1, 0, 1, 1]),
        ({"between": [-70, 30]}, [1, 0, 0, 1, 1]),
    ],
)
def test_a_load_may_act_in_part_of_the_motion(when, acts):
    motion = simulate(lever(), np.radians([0, 60, 120, 300, 360]))
    part_time = loading(loads=[{"link": "arm", "torque": -1, **when}])
    assert report_forces(motion, part_time, "mm", positions=[0, 90, 180]).effort == pytest.approx(acts)


def test_no_inputs_give_no_values():
    found = report_forces(
        simulate(machines.four_bar(), []), random_loading(machines.four_bar(), 0), "mm", speed=5
    )
    assert (found.effort, found.peak_effort) == ((), None)


def test_bars_in_line_carry_a_load_as_the_one_link_that_they_form():
    places = {"O": 0, "A": -20, "B": 10 + 40j, "Q": 40, "P": 40 + 80j}
    outer = "O ground crank O", "A crank coupler A", "B coupler rocker B", "Q ground rocker Q"
    bars = machine(places, *outer, "a coupler long A", "b coupler short B", "P long short P")
    solid = machine(places, *outer, tracers={"P": "coupler"})
    found, wanted = (forces(simulate(one, TURN), loading(loads=WEIGHT), "mm") for one in (bars, solid))
    assert found.effort == pytest.approx(wanted.effort)
    assert found.reactions[:, :4] == pytest.approx(wanted.reactions)
