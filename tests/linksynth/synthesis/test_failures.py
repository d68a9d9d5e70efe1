"""What the user is told when nothing meets the task."""

import math

import numpy as np
import pytest

from linksynth.kinematics.simulation import simulate
from tests.linksynth.kinematics.builders import by_lengths
from tests.linksynth.synthesis.checking import size

FOUR = {"maxLinks": 4}


@pytest.mark.parametrize(
    ("limits", "words"),
    [
        (
            {"minTransmissionAngle": 0.5},
            "transmission angle falls to 0.177 radians (the least is 0.5 radians)",
        ),
        ({"minLinkLength": 0.3}, "are only 0.223 m apart (the least is 0.3 m)"),
        ({"maxLinkLength": 1.5}, "raise maxLinkLength above 1.94 m"),
        ({"fullRotation": True}, "cannot make a whole turn"),
        ({"allowedSpace": [[-1, -0.3], [2, -0.3], [2, 2], [-1, 2]]}, "leaves the allowed space by 0.105 m"),
        ({"obstacles": [[[0.1, -0.2], [0.3, -0.2], [0.2, -0.1]]]}, "into an obstacle"),
    ],
)
def test_the_limit_in_the_way_is_named_with_its_amount(atlas, example, limits, words):
    answer = size(atlas, {**example("timed-path"), "constraints": limits}, FOUR, work=0.15)
    assert not any(one.meets_task for one in answer.candidates)
    assert words in answer.advice[0]


def test_poses_on_two_circuits_are_called_a_circuit_defect(atlas):
    sides = [
        by_lengths(4, 1, 3.5, 3, degrees, side, 0.4 + 0.6j) for degrees, side in ((20, 1), (70, 1), (130, -1))
    ]
    places = [linkage.places for linkage in sides]
    turns = np.unwrap([np.angle(at["P"] - at["A"]) for at in places])
    task = {
        "points": [{"id": "O", "at": [0, 0]}, {"id": "Q", "at": [4, 0]}, {"id": "P"}],
        "links": [
            {"id": "ground", "points": ["O", "Q"]},
            {"id": "crank", "points": ["O"]},
            {"id": "body", "points": ["P"]},
        ],
        "joints": [{"id": "motor", "links": ["ground", "crank"], "point": "O"}],
        "input": "motor",
        "motions": [
            {"point": "P", "positions": [[at["P"].real, at["P"].imag] for at in places]},
            {"link": "body", "rotations": np.degrees(turns - turns[0]).tolist()},
        ],
    }
    answer = size(atlas, task, FOUR, work=0.15)
    assert "Circuit defect" in answer.advice[0]
    assert "position 3" in answer.advice[0]
    assert all(simulate(one.linkage, np.radians(one.inputs)).locks_at is None for one in answer.candidates)


def test_the_best_of_each_size_is_shown_and_conditions_are_counted(atlas, example):
    answer = size(atlas, example("loop-18"), {}, candidates=3)
    assert sorted(len(one.linkage.links) for one in answer.candidates) == [4, 6, 8]
    errors = [one.position_error for one in answer.candidates]
    assert errors == sorted(errors)
    assert "36 conditions" in answer.advice[0]
    assert "22 free dimensions" in answer.advice[0]
    shown = {one.alternative.id for one in answer.candidates}
    assert answer.rejections
    assert all(one.reason and one.alternative.id not in shown for one in answer.rejections)


def test_the_advised_tolerance_does_accept_the_closest(atlas, example):
    task = example("loop-18")
    advice = size(atlas, task, FOUR, work=0.3).advice[-1]
    task["motions"][0]["tolerance"] = float(advice.split("tolerance of ")[1].split()[0])
    assert size(atlas, task, FOUR, work=0.3).candidates[0].meets_task


def test_a_task_that_no_mechanism_has_room_for(atlas, example):
    answer = size(atlas, example("two-flaps"), FOUR)
    assert answer.candidates == ()
    assert "Allow more links" in answer.advice[0]


def test_a_space_with_no_room_gives_reasons_and_no_candidates(atlas, example):
    speck = [[9 + 0.01 * math.cos(k), 9 + 0.01 * math.sin(k)] for k in (0, 2, 4)]
    task = {**example("timed-path"), "constraints": {"allowedSpace": speck, "minLinkLength": 0.2}}
    answer = size(atlas, task, FOUR, work=0.15)
    assert answer.candidates == ()
    assert "allowed space" in answer.rejections[0].reason


def test_a_target_in_an_obstacle_is_named(atlas, example):
    task = {**example("timed-path"), "constraints": {"obstacles": [[[0.5, 0.6], [0.7, 0.6], [0.6, 0.8]]]}}
    assert "Position 2 of 'P' lies in obstacle 1" in size(atlas, task, FOUR, work=0.15).advice[0]


def test_a_linkage_that_is_given_whole_is_only_checked(atlas, example_linkage):
    linkage = example_linkage("crank-rocker")
    task = {**linkage, "motions": [{"point": "P", "displacements": [None, [9, 9]]}]}
    answer = size(atlas, task, FOUR, work=0.15)
    assert answer.candidates[0].linkage.places == {at["id"]: complex(*at["at"]) for at in linkage["points"]}
    assert "nothing is left to size" in answer.advice[0]
