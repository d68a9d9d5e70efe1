import numpy as np
import pytest

from linksynth.compliant.clearance import clash, trespasses, with_margin
from linksynth.kinematics.simulation import simulate
from linksynth.task.model import Constraints, Motion, Task
from tests.linksynth.compliant.cantilever import rig

ELL = ((0, 0), (4, 0), (4, 2), (2, 2), (2, 4), (0, 4))


def box(left, low, right, high):
    return (left, low), (right, low), (right, high), (left, high)


def in_ell(z):
    return (z.real > 0) & (z.imag > 0) & (np.maximum(z.real, z.imag) < 4) & (np.minimum(z.real, z.imag) < 2)


@pytest.mark.parametrize("outline", [ELL, ELL[::-1]])
def test_segments_against_a_concave_outline_agree_with_dense_sampling(outline):
    for start, end in np.random.default_rng(1).uniform(-0.7, 4.7, (200, 4)).view(complex):
        inside, line = in_ell(np.linspace(start, end, 4000)), np.array([[start, end]])
        assert trespasses(line, outline, keep_inside=True, slack=1e-9) == (not inside.all())
        assert trespasses(line, outline, keep_inside=False, slack=1e-9) == inside.any()


@pytest.mark.parametrize(
    ("limits", "fault"),
    [
        ({"allowed_space": box(0, 0, 100, 41)}, None),
        ({"allowed_space": box(10, -9, 200, 99)}, "leave the allowed space"),
        ({"allowed_space": box(-9, -9, 200, 39)}, "leave the allowed space"),
        ({"obstacles": (box(50, 10, 52, 12),)}, "meet an obstacle"),
        ({"obstacles": (box(3, -1, 5, 1),)}, "meet an obstacle"),
        ({"obstacles": (box(20, 10, 22, 12),)}, None),
    ],
)
def test_the_whole_true_beam_counts_through_the_whole_motion(limits, fault):
    task = Task(motions=(Motion(joint="lift", values=(0, 40)),), constraints=Constraints(**limits))
    found = clash(task, simulate(rig(), np.linspace(0, 40, 91)))
    assert found == fault


def test_a_margin_shrinks_the_space_and_grows_the_obstacles():
    limits = with_margin(Constraints(allowed_space=ELL, obstacles=(box(0, 0, 1, 1)[::-1],)), 0.5)
    smaller = [(0.5, 0.5), (3.5, 0.5), (3.5, 1.5), (1.5, 1.5), (1.5, 3.5), (0.5, 3.5)]
    assert sorted(limits.allowed_space) == sorted(smaller)
    assert sorted(limits.obstacles[0]) == sorted(box(-0.5, -0.5, 1.5, 1.5))


def test_a_margin_that_would_leave_no_room_is_not_applied():
    assert with_margin(Constraints(allowed_space=ELL), 1.5).allowed_space == ELL
