"""Given the free parameters of a simulated linkage, the modules must find that linkage among their roots."""

import cmath

import numpy as np
import pytest

from linksynth.decomposition.modules import Method, choose_module
from linksynth.decomposition.parts import Kind
from linksynth.decomposition.ranking import decompose
from linksynth.synthesis.solvers.exact.family import Family
from linksynth.synthesis.solvers.exact.guesses import every_root
from tests.linksynth.synthesis.exact.planted import EIGHT_BARS, KINDS, SIX_BARS, joint_values, plant
from tests.linksynth.synthesis.exact.thesis import FOUR_BAR

ORIGIN, SCALE = 0.3 - 0.2j, 1.7


def true_value(variable, parts, simulation):
    frame, linkage = parts.positions[variable.row], simulation.linkage
    if variable.kind is Kind.TURN:
        return simulation.rotations[frame, variable.part]
    if variable.kind is Kind.TRAVEL:
        return joint_values(simulation, linkage.joints[variable.part].id)[frame]
    if variable.kind is Kind.AXIS:
        return cmath.phase(complex(*linkage.joints[variable.part].axis))
    place = simulation.points[frame, variable.part]
    if frame and variable.part not in parts.places:
        place -= simulation.points[0, variable.part]
    return place.real if variable.kind is Kind.X else place.imag


def recovery(planted, by_place=False):
    """How far the nearest root is from the planted linkage, and the methods that were used."""
    template, simulation = planted
    parts, ordering = decompose(template.task, template.linkage)[0]
    modules = [choose_module(chain.unknowns, by_place) for chain in ordering.chains]
    family = Family(parts, ordering, modules, ORIGIN, SCALE)
    genes = every_root(family)
    for gene, variable in enumerate(family.equations.searched):
        nudge = 1e-4 * (gene >= len(family.equations.free))  # A numerical module starts near its root.
        genes[:, gene] = (
            family.equations.normalised(variable, true_value(variable, parts, simulation)) + nudge
        )
    members, faults = family.members(genes)
    rows = list(parts.positions)
    unit = SCALE if template.linkage.driver.slides else 1.0
    off = np.nanmax(np.abs(members.points * SCALE + ORIGIN - simulation.points[0]), axis=1)
    off += np.abs(members.inputs[:, rows] * unit - simulation.inputs[rows]).max(axis=1)
    return (off + faults).min(), {step.method for module in modules for step in module.steps}


@pytest.mark.parametrize("kind", KINDS)
def test_the_planted_linkage_is_a_root(kind):
    rng = np.random.default_rng(list(KINDS).index(kind))
    cases = [(2, 0), (3, 0), (4, 0), (5, 0), (2, 1), (3, 1), (4, 1), (5, 1), (3, 2)]
    found = [
        plant(kind, count, keys, rng, sliders) for keys in ([FOUR_BAR], SIX_BARS) for count, sliders in cases
    ]
    assert sum(map(bool, found)) >= len(cases)
    for planted in filter(None, found):
        assert recovery(planted)[0] < 1e-3, planted.template.alternative.id


@pytest.mark.parametrize("kind", ["timed path on pivots", "poses", "function"])
def test_eight_bars_are_found_again(kind):
    rng = np.random.default_rng(8)
    for sliders in (0, 1, 2):
        assert recovery(plant(kind, 3, EIGHT_BARS, rng, sliders))[0] < 1e-4


def test_a_chain_with_no_closed_form_is_solved_numerically():
    rng = np.random.default_rng(0)
    found = [recovery(plant("timed path", 5, SIX_BARS, rng, 1)) for _ in range(6)]
    numerical = [off for off, methods in found if Method.NUMERICAL in methods]
    assert numerical
    assert max(numerical) < 1e-4


@pytest.mark.parametrize("kind", ["timed path", "poses", "function"])
def test_with_its_pins_free_a_four_bar_is_found_again(kind):
    assert recovery(plant(kind, 2, [FOUR_BAR], np.random.default_rng(2)), by_place=True)[0] < 1e-6
