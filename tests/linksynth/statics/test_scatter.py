"""Scatter against a closed form, and against linkages that are really made with their holes astray."""

import math

import numpy as np
import pytest

from linksynth.kinematics.simulation import simulate
from linksynth.statics.scatter import scatter
from tests.linksynth.kinematics.builders import meet
from tests.linksynth.statics.machines import four_bar, lever, yoke

INPUTS = np.array([0, 1, 2.5, 4])


def test_the_tip_of_a_lever_is_off_by_both_halves_of_its_hinge_in_x_and_y():
    assert scatter(simulate(lever(), INPUTS), "point", "P", 0.1) == pytest.approx(0.2)


def test_a_slot_counts_as_a_slider_and_a_pin():
    halves_along_the_travel = 6
    expected = 0.1 * math.sqrt(halves_along_the_travel)
    assert scatter(simulate(yoke(), INPUTS), "joint", "way", 0.1) == pytest.approx(expected)


def made_with(errors):
    """The tracer's place and the rocker's turn when the four-bar's eight holes are off by these."""
    o, a, b, q, p = four_bar().places.values()
    holes = errors + np.repeat([o, a, b, q], 2)
    frame_o, crank_o, crank_a, coupler_a, coupler_b, rocker_b, rocker_q, frame_q = holes
    pin = frame_o + (crank_a - crank_o) * np.exp(1j * INPUTS)
    knee = meet(pin, abs(coupler_b - coupler_a), frame_q, abs(rocker_b - rocker_q))
    tracer = pin + (p - coupler_a) * (knee - pin) / (coupler_b - coupler_a)
    return np.array([tracer, np.angle((knee - frame_q) / (rocker_b - rocker_q))])


def test_a_four_bar_scatters_as_its_holes_move_it():
    nudges = 1e-5 * np.vstack([np.eye(8), 1j * np.eye(8)])
    slopes = np.array([made_with(nudge) - made_with(-nudge) for nudge in nudges]) / 2e-5
    tracer, rocker = 0.05 * np.linalg.norm(slopes, axis=0)
    motion = simulate(four_bar(), INPUTS)
    assert scatter(motion, "point", "P", 0.05) == pytest.approx(tracer)
    assert scatter(motion, "link", "rocker", 0.05) == pytest.approx(rocker)
    assert scatter(motion, "joint", "Q", 0.05) == pytest.approx(rocker)
