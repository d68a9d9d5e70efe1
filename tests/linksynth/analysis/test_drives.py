"""Several inputs, and the inputs that take a point along a path."""

import numpy as np
import pytest

from linksynth.errors import InputError, LimitError
from tests.linksynth.kinematics.builders import linkage_data, meet

PLOTTER = linkage_data(
    {"O": 0, "A": -20 + 40j, "P": 30 + 100j, "C": 80 + 40j, "Q": 60},
    *("O ground one O", "A one two A", "P two three P", "C three four C", "Q ground four Q"),
)
ARM = linkage_data(
    {"O": 0, "E": 3j, "P": 2 + 3j}, "O ground upper O", "E upper lower E", tracers={"P": "lower"}
)


def pen(first, second):
    a, c = (-20 + 40j) * np.exp(1j * np.radians(first)), 60 + (20 + 40j) * np.exp(1j * np.radians(second))
    return meet(a, 6100**0.5, c, 6100**0.5)


def column(run, field, point=2):
    rows = [frame.points[point].at if field == "at" else getattr(frame, field)[point] for frame in run.frames]
    return np.array(rows) @ [1, 1j]


def pairs(places):
    return [(z.real, z.imag) for z in places]


def test_a_further_input_keeps_step_with_the_first(atlas):
    first = np.array([0, -5, -12, -20, -31.0])

    def place(at):
        return pen(at, at**2 / 40 - at / 2)

    run = atlas.simulate(
        PLOTTER, first, speed=7, others=[{"joint": "Q", "values": list(first**2 / 40 - first / 2)}]
    )
    behind, here, ahead = (place(first + 7 * time) for time in (-1e-3, 0, 1e-3))
    assert column(run, "at") == pytest.approx(here)
    assert column(run, "velocities") == pytest.approx((ahead - behind) / 2e-3, rel=1e-5)
    assert column(run, "accelerations") == pytest.approx((ahead - 2 * here + behind) / 1e-6, rel=1e-4)


def test_a_further_input_may_have_its_own_speed_and_must_when_it_moves_alone(atlas):
    drive = {"joint": "Q", "values": [10, 20]}
    assert atlas.simulate(PLOTTER, [5, 5], others=[drive]).frames[1].velocities is None
    run = atlas.simulate(PLOTTER, [5, 5], speed=0, others=[{**drive, "speed": 3}])
    assert column(run, "velocities")[1] == pytest.approx((pen(5, 20 + 3e-4) - pen(5, 20 - 3e-4)) / 2e-4)


def test_several_inputs_lock_where_the_rods_come_into_line_even_between_frames(atlas):
    data = {**PLOTTER, "points": [{**p, "at": [30, 60]} if p["id"] == "P" else p for p in PLOTTER["points"]]}
    run = atlas.simulate(data, [-10, 100, 0], others=[{"joint": "Q", "values": [10, -100, 0]}])
    assert len(run.frames) == 1
    assert 30 - ((-20 + 40j) * np.exp(1j * np.radians(run.locks_at))).real == pytest.approx(2900**0.5)


def test_a_plotter_draws_a_circle(atlas):
    circle = 30 + 90j + 10 * np.exp(1j * np.linspace(0, 7, 30))
    found = atlas.inputs_for_path(PLOTTER, "P", pairs(circle), ["Q"])
    assert found.stop is None
    assert pen(np.array(found.inputs), np.array(found.others[0].values)) == pytest.approx(circle)


def test_an_arm_goes_round_its_shoulder_and_stops_at_the_edge_of_its_reach(atlas):
    path = [*4 * np.exp(1j * np.linspace(1, 9, 20)), 6j]
    found = atlas.inputs_for_path(ARM, "P", pairs(path), ["E"], angle_unit="RADIANS")
    shoulder, elbow = np.array(found.inputs), np.array(found.others[0].values)
    assert np.exp(1j * shoulder) * (3j + 2 * np.exp(1j * elbow)) == pytest.approx(path[:-1])
    assert shoulder[-1] - shoulder[0] == pytest.approx(8)
    assert "Place 21" in found.stop


def test_three_inputs_also_set_the_rotation(atlas):
    joints = "O ground upper O", "E upper lower E", "W lower hand W"
    arm = linkage_data({"O": 0, "E": 3j, "P": 3 + 3j, "W": 2 + 3j}, *joints, tracers={"P": "hand"})
    found = atlas.inputs_for_path(arm, "P", [(3, 2), (2, 3)], ["E", "W"], rotations=[-20, 30])
    run = atlas.simulate(arm, found.inputs, others=found.others)
    assert column(run, "at") == pytest.approx([3 + 2j, 2 + 3j])
    assert [frame.rotations[-1] for frame in run.frames] == pytest.approx([-20, 30])


@pytest.mark.parametrize(
    ("others", "words"),
    [
        ([], "2 degrees of freedom, not one"),
        ([("Q", 2), ("A", 2)], "2 degrees of freedom, not 3.*'O', 'Q' and 'A' cannot each move alone"),
        ([("O", 2)], "joint 'O' is driven already"),
        ([("Z", 2)], "there is no joint 'Z'"),
        ([("Q", 3)], "3 values for 2 inputs"),
    ],
)
def test_inputs_that_do_not_fix_the_motion_are_refused(atlas, others, words):
    with pytest.raises(InputError, match=words):
        atlas.simulate(PLOTTER, [0, 1], others=[{"joint": joint, "values": [0] * n} for joint, n in others])


def test_a_point_that_one_input_does_not_move_is_refused(atlas):
    with pytest.raises(InputError, match="the place of 'A' does not fix all 2 inputs"):
        atlas.inputs_for_path(PLOTTER, "A", [(0, 0)], ["Q"])


def test_a_route_has_a_limit(atlas):
    with pytest.raises(LimitError, match="200 turns"):
        atlas.simulate(ARM, [1e9], others=[{"joint": "E", "values": [0]}])
