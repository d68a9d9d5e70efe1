"""Kinds of task and of constraint. `size` holds every candidate to them."""

import copy
import math

import numpy as np
import pytest

from linksynth.kinematics.simulation import simulate
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.search.ranking import rank
from linksynth.synthesis.synthesize import synthesize
from linksynth.synthesis.validation import parse_task
from linksynth.task.placement import place
from linksynth.topology.mechanism import Mechanism
from tests.linksynth.kinematics.builders import by_lengths
from tests.linksynth.synthesis.checking import size, sum_of_squares

FOUR, SIX = {"maxLinks": 4}, {"maxLinks": 6}
BLOCK = [[-0.6, -1.4], [1.6, -1.4], [1.6, -0.4], [-0.6, -0.4]]
ARCH = {"motions": [{"point": "P", "positions": [[0, 0], [0.3, 0.25], [0.7, 0.3], [1, 0]]}]}


def coupler_curve(count, way=1):
    path = simulate(
        by_lengths(4, 1, 3.5, 3, tracer=0.4 + 0.6j), way * np.arange(count) * math.tau / count
    ).path("P")
    return np.stack([path.real, path.imag], 1)


def moved(task, factor, offset):
    task = copy.deepcopy(task)
    for point in task["points"]:
        point["at"] = [factor * x + offset for x in point["at"]]
    motion = task["motions"][0]
    motion["displacements"] = [[factor * x for x in pair] for pair in motion["displacements"]]
    task["constraints"]["minLinkLength"] *= factor
    return task


@pytest.mark.parametrize(("factor", "offset"), [(1000, 0), (1e-3, 0), (1, 5000)])
def test_units_and_origin_do_not_matter(atlas, example, factor, offset):
    usual = size(atlas, example("timed-path"), SIX).candidates
    other = size(atlas, moved(example("timed-path"), factor, offset), SIX).candidates
    assert [one.alternative.id for one in other] == [one.alternative.id for one in usual]
    assert [one.size / factor for one in other] == pytest.approx([one.size for one in usual], rel=1e-2)


@pytest.mark.parametrize("way", [1, -1])
def test_a_closed_curve_of_many_points_is_followed_either_way(atlas, way):
    task = {"motions": [{"point": "P", "positions": coupler_curve(200, way).tolist()}]}
    (best,) = size(atlas, task, FOUR, candidates=1).candidates
    assert best.meets_task
    assert best.full_rotation
    assert (np.diff(np.abs(best.inputs)) > 0).all()


def test_noisy_points_keep_their_order(atlas):
    noisy = coupler_curve(300) + np.random.default_rng(0).normal(0, 0.01, (300, 2))
    (best,) = size(
        atlas, {"motions": [{"point": "P", "positions": noisy.tolist()}]}, FOUR, work=0.5, candidates=1
    ).candidates
    assert best.rms_position_error < 0.013
    assert (np.diff(np.abs(best.inputs)) >= 0).all()


def test_an_input_may_go_back_and_forth(atlas, example):
    task = example("timed-path")
    task["motions"][1]["values"] = [0, 0.5, -0.3]
    best = size(atlas, task, SIX, candidates=2).candidates[0]
    assert best.meets_task
    assert best.inputs == (0, 0.5, -0.3)


def test_rotations_are_not_wrapped(atlas, example):
    task = {**example("four-angles"), "angleUnit": "DEGREES"}
    motor = next(motion for motion in task["motions"] if motion["joint"] == task["input"])
    output = next(motion for motion in task["motions"] if motion is not motor)
    motor["values"], output["values"] = [0, 120, 240, 350], [0, 100, 250, 352]
    assert size(atlas, task, SIX, candidates=1).candidates[0].meets_task


def test_displacements_of_a_point_with_no_place_and_free_positions(atlas):
    motion = {"point": "P", "displacements": [[0, 0], [1, 0], None, [2, 1]]}
    (best,) = size(atlas, {"points": [{"id": "P"}], "motions": [motion]}, FOUR, candidates=1).candidates
    assert best.meets_task
    assert best.misses[0].values[2] is None


@pytest.mark.parametrize(
    "limits",
    [
        {"minLinkLength": 0.9, "maxLinkLength": 1.6},
        {"minTransmissionAngle": 55, "fullRotation": True},
        {
            "allowedSpace": [
                [-1, -2],
                [2, -2],
                [2, -0.5],
                [1, -0.5],
                [1, -1.2],
                [0, -1.2],
                [0, -0.5],
                [-1, -0.5],
            ]
        },
        {"obstacles": [BLOCK, [[0.4, 0.5], [0.6, 0.5], [0.5, 2]]]},
    ],
    ids=lambda limits: next(iter(limits)),
)
def test_limits_hold_through_the_motion(atlas, limits):
    candidates = size(atlas, {**ARCH, "constraints": limits}, SIX, candidates=3).candidates
    assert [one.meets_task for one in candidates] == [True] * 3


def test_a_flexure_bends_no_further_than_it_may():
    task = parse_task({**ARCH, "constraints": {"maxFlexureAngle": 25}})
    flexing = place(task, Mechanism.parse("1330.103.13.0"))
    (best,) = synthesize(task, lambda links: flexing * (links == 4), Sizing(candidates=1)).candidates
    run = simulate(best.linkage, np.radians(np.linspace(0, best.inputs[-1], 50)))
    turns = dict(zip((link.id for link in best.linkage.links), run.rotations.T, strict=True))
    assert best.meets_task
    for first, second in (joint.links for joint in best.linkage.joints):
        assert np.degrees(np.abs(turns[second] - turns[first]).max()) <= 25 + 1e-4


def test_the_worst_miss_is_lowered_when_squares_miss_a_tolerance(atlas, example):
    task = example("loop-18")
    squares = min(size(atlas, task, FOUR, work=0.3).candidates, key=sum_of_squares)
    task["motions"][0]["tolerance"] = 0.9 * squares.position_error
    levelled = size(atlas, task, FOUR, work=0.3).candidates[0]
    assert levelled.meets_task
    assert sum_of_squares(levelled) > sum_of_squares(squares)


def test_each_favour_wins_on_its_own_measure(atlas, example):
    task = example("slat")
    task["motions"][0]["tolerance"], task["motions"][1]["tolerance"] = 0.001, 0.1
    small, smooth, true = (
        size(atlas, task, {"minLinks": 6, "maxLinks": 6}, favour=favour, work=0.5).candidates
        for favour in ("SIZE", "TRANSMISSION", "ACCURACY")
    )
    assert small[0].size < smooth[0].size
    assert smooth[0].min_transmission_angle > small[0].min_transmission_angle
    assert true[0].position_error < 1e-6
    assert rank(reversed(small), parse_task(task), Sizing(favour="SIZE")) == small


def test_a_pin_may_not_slip_through_a_thin_spike_between_two_samples(atlas, example):
    space = [[-2, -3], [3, -3], [3, -1.86001], [0.1, -0.062], [3, -1.86], [3, 3], [-2, 3]]
    task = {**example("timed-path"), "constraints": {"allowedSpace": space}}
    assert not any(one.meets_task for one in size(atlas, task, FOUR, work=0.15).candidates)
