"""The pseudo-rigid-body model against the exact large-deflection solution."""

import numpy as np
import pytest
from scipy.special import ellipe, ellipeinc, ellipk, ellipkinc

from linksynth.compliant.statics import statics
from linksynth.compliant.values import Build
from linksynth.kinematics.simulation import simulate
from linksynth.model.beams import bent_shapes, true_beams
from tests.linksynth.compliant.cantilever import LENGTH, elastica, rig

STEEL = Build(material="steel", width=10, thickness=0.5)
RIGIDITY = 207_000 * 10 * 0.5**3 / 12
"""In N mm^2."""


@pytest.mark.parametrize("tip_angle", [0.1, 0.7, 1.3])
def test_the_reference_agrees_with_the_solution_in_elliptic_integrals(tip_angle):
    m = (1 + np.sin(tip_angle)) / 2
    start = np.arcsin(1 / np.sqrt(2 * m))
    root = ellipk(m) - ellipkinc(start, m)
    tip = complex(np.sqrt(2 * np.sin(tip_angle)), root - 2 * (ellipe(m) - ellipeinc(start, m))) / root
    assert elastica(root**2).line[-1] == pytest.approx(tip, abs=1e-6)


@pytest.mark.parametrize("tip", ["REVOLUTE", "CLAMPED"])
def test_the_true_beam_has_its_full_length(tip):
    (beam,) = true_beams(rig(tip))
    assert np.ravel(beam.ends) == pytest.approx([0, 0, LENGTH, 0], abs=1e-9)
    assert beam.length == pytest.approx(LENGTH)
    assert beam.clamped == (True, tip == "CLAMPED")


@pytest.mark.parametrize("load", [0.2, 1, 2, 3.5, 5, 7])
def test_the_exact_tip_is_within_half_a_percent_of_the_path_of_the_model(load):
    exact = elastica(load).line[-1] * LENGTH
    path = simulate(rig(), exact.imag + np.linspace(-1, 1, 2001)).path("T")
    assert np.abs(path - exact).min() < 0.005 * abs(exact - LENGTH)


@pytest.mark.parametrize("load", [0.2, 1, 2, 3])
def test_force_energy_and_stress_of_a_cantilever(load):
    exact = elastica(load)
    force, tip = load * RIGIDITY / LENGTH**2, exact.line[-1] * LENGTH
    answer = statics(rig(), STEEL, [0, tip.imag], metres=1e-3)
    assert answer.effort_unit == "N"
    assert answer.effort[-1] == pytest.approx(force, rel=0.045)
    assert answer.energy[-1] == pytest.approx(exact.energy * RIGIDITY / LENGTH / 1000, rel=0.045)
    assert answer.peak_stress == pytest.approx(force * tip.real * 6 / (10 * 0.5**2), rel=0.045)


@pytest.mark.parametrize("load", [0.2, 1, 3])
def test_a_guided_beam_is_two_cantilevers(load):
    half = LENGTH / 2
    force, tip = load * RIGIDITY / half**2, elastica(load).line[-1] * half
    answer = statics(rig("CLAMPED"), STEEL, [0, 2 * tip.imag], metres=1e-3)
    assert answer.effort[-1] == pytest.approx(force, rel=0.045)
    assert [spring.peak_stress for spring in answer.springs] == pytest.approx(
        [force * tip.real * 6 / (10 * 0.5**2)] * 2, rel=0.045
    )


@pytest.mark.parametrize("load", [0.5, 2.5])
def test_beams_are_drawn_within_one_percent_of_their_exact_shape(load):
    exact = elastica(load).line * LENGTH
    guided = np.concatenate([exact[::2] / 2, exact[-1] - exact[-3::-2] / 2])
    for linkage, line in ((rig(), exact), (rig("CLAMPED"), guided)):
        motion = simulate(linkage, [0, exact[-1].imag])
        relaxed, bent = bent_shapes(linkage, motion.rotations, motion.shifts)["beam"]
        assert relaxed == pytest.approx(np.linspace(0, LENGTH, 17), abs=1e-6)
        assert np.abs(bent - line).max() < 0.01 * LENGTH
