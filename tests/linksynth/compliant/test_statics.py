import json
import math
from pathlib import Path

import numpy as np
import pytest

from linksynth.compliant.statics import statics
from linksynth.compliant.values import Build, Section
from linksynth.errors import ImpossibleError, InputError, UnsupportedError
from linksynth.kinematics.bending import reach
from linksynth.model.linkage import Linkage
from linksynth.parsing import parse
from linksynth.task.model import AngleUnit, Constraints
from tests.linksynth.compliant.cantilever import rig

EXAMPLES = Path(__file__).parents[3] / "examples"
SWITCH = parse(Linkage, json.loads((EXAMPLES / "compliant/bistable-switch.json").read_text())["linkage"])
PLASTIC = Build(material="polypropylene", width=6, thickness=1.2)


def four_bar(points, joints, flexible=()):
    """Ground, crank, coupler and rocker, joined at O, A, B and Q."""
    names = ["ground", "crank", "coupler", "rocker"]
    data = {
        "points": [{"id": name, "at": list(at)} for name, at in zip("OABQ", points, strict=True)],
        "links": [
            {
                "id": name,
                "points": ["OABQ"[k - 1], "OABQ"[k]],
                "type": "FLEXIBLE" if name in flexible else None,
            }
            for k, name in enumerate(names)
        ],
        "joints": [
            {"id": point.lower(), "type": kind, "links": [names[k], names[(k + 1) % 4]], "point": point}
            for k, (point, kind) in enumerate(zip("OABQ", joints, strict=True))
        ],
        "input": "o",
    }
    return parse(Linkage, data)


SQUARE = [(0, 0), (0, 50), (80, 50), (80, 0)]
CRANK_ROCKER = [(0, 0), (0, 10), (50, 40), (50, 0)]
PIN, FLEXURE, CLAMP = "REVOLUTE", "FLEXURE", "CLAMPED"


@pytest.mark.parametrize("seed", range(12))
def test_the_input_torque_is_the_derivative_of_the_energy(seed):
    points = np.array(SQUARE) + np.random.default_rng(seed).uniform(-12, 12, (4, 2))
    joints, flexible = [
        ([FLEXURE] * 4, ()),
        ([FLEXURE, FLEXURE, CLAMP, CLAMP], ("rocker",)),
        ([PIN, CLAMP, PIN, CLAMP], ("coupler", "rocker")),
    ][seed % 3]
    answer = statics(four_bar(points, joints, flexible), PLASTIC, [0, -12, 15], metres=1e-3)
    slope = np.gradient(answer.energy, np.radians(answer.inputs), edge_order=2)
    assert answer.effort_unit == "N m"
    assert answer.effort == pytest.approx(slope, abs=2e-4 * answer.peak_effort)


def test_the_input_force_is_the_derivative_of_the_energy():
    answer = statics(rig("CLAMPED"), PLASTIC, [0, 40], metres=0.0254)
    slope = np.gradient(answer.energy, np.array(answer.inputs) * 0.0254, edge_order=2)
    assert answer.effort == pytest.approx(slope, abs=2e-4 * answer.peak_effort)


def test_a_parallelogram_of_flexures_is_four_equal_springs():
    build = Build(youngs_modulus=1000, yield_strength=50, width=6, thickness=1, flexure_length=5)
    answer = statics(
        four_bar(SQUARE, [FLEXURE] * 4), build, [0, 0.25], metres=1e-3, angle_unit=AngleUnit.RADIANS
    )
    stiffness = 1e9 * 6e-3 * 1e-9 / 12 / 5e-3
    assert [spring.stiffness for spring in answer.springs] == pytest.approx([stiffness] * 4)
    assert answer.peak_effort == pytest.approx(4 * stiffness * 0.25)
    assert answer.peak_stress == pytest.approx(1000 * 0.5 * 0.25 / 5)
    assert answer.safety_factor == pytest.approx(2)
    assert not answer.bistable
    assert not answer.notes


def test_one_part_may_have_its_own_section():
    build = PLASTIC.model_copy(update={"flexure_length": 5, "sections": (Section(part="b", thickness=0.6),)})
    springs = statics(four_bar(SQUARE, [FLEXURE] * 4), build, [0, 5], metres=1e-3).springs
    assert [spring.stiffness / springs[0].stiffness for spring in springs] == pytest.approx([1, 1, 1 / 8, 1])


def test_the_switch_rests_on_both_sides_of_its_toggle():
    answer = statics(SWITCH, PLASTIC, [0, -30], metres=1e-3)
    near = [rest for rest in answer.equilibria if -100 < rest.input <= 0]
    assert answer.bistable
    assert [rest.stable for rest in near] == [True, False, True]
    # The lever starts 45 degrees above the line to the leaf's tip, and the leaf is straight again 45 below.
    assert [near[0].input, near[0].energy, near[2].input] == pytest.approx([-90, 0, 0], abs=1e-3)
    assert near[1].energy == pytest.approx(
        max(statics(SWITCH, PLASTIC, [0, -90], metres=1e-3).energy), rel=1e-4
    )


def test_a_crank_that_turns_fully_meets_each_rest_once():
    linkage = four_bar(CRANK_ROCKER, [PIN, PIN, PIN, CLAMP], ("rocker",))
    answer = statics(linkage, PLASTIC, metres=1e-3)
    assert reach(linkage).full_rotation
    assert (answer.inputs[0], answer.inputs[-1]) == pytest.approx((0, 360))
    assert [rest.stable for rest in answer.equilibria] == [True, False, True, False]
    assert statics(linkage, PLASTIC, [0, 36_000], metres=1e-3) == answer


def test_without_inputs_the_curves_end_at_the_angle_limits():
    linkage = four_bar(SQUARE, [FLEXURE, FLEXURE, CLAMP, CLAMP], ("rocker",))
    assert reach(linkage)[:2] == pytest.approx((-math.pi / 4, math.pi / 4), abs=1e-4)
    answer = statics(linkage, PLASTIC, metres=1e-3, constraints=Constraints(max_clamp_angle=20))
    assert (answer.inputs[0], answer.inputs[-1]) == pytest.approx((-20, 20), abs=0.01)
    with pytest.raises(InputError, match="above zero"):
        statics(linkage, PLASTIC, metres=1e-3, constraints=Constraints(max_clamp_angle=-20))


def test_the_curves_may_end_at_dead_points():
    linkage = four_bar([(0, 0), (0, 50), (30, 55), (80, 0)], [PIN, PIN, PIN, FLEXURE])
    answer = statics(linkage, PLASTIC, metres=1e-3)
    assert None in answer.effort
    assert math.isfinite(answer.peak_effort)
    with pytest.raises(ImpossibleError, match="locks at the input"):
        statics(linkage, PLASTIC, [0, 170], metres=1e-3)


@pytest.mark.parametrize(("length", "too_long"), [(5, False), (500, True)])
def test_a_flexure_that_outgrows_its_links_is_named(length, too_long):
    build = PLASTIC.model_copy(update={"flexure_length": length})
    notes = statics(four_bar(SQUARE, [PIN, PIN, PIN, FLEXURE]), build, [0, 10], metres=1e-3).notes
    assert any("too long for its links" in note for note in notes) == too_long


def test_a_part_that_yields_is_named_with_a_thickness_that_does_not():
    thick = statics(SWITCH, Build(material="aluminum", width=6, thickness=2), [0, -90], metres=1e-3)
    assert thick.safety_factor < 1
    assert thick.notes[0].startswith("'leaf' yields")
    advised = float(thick.notes[0].removesuffix(".").split()[-1])
    thin = statics(SWITCH, Build(material="aluminium", width=6, thickness=advised), [0, -90], metres=1e-3)
    assert thin.safety_factor == pytest.approx(1, abs=0.01)


def test_one_piece_with_links_that_cross_is_noted():
    crossed = four_bar([(0, 0), (70, 50), (10, 50), (80, 0)], [FLEXURE] * 4)
    assert "'crank' and 'rocker' cross" in statics(crossed, PLASTIC, [0, 2], metres=1e-3).notes[-1]


def test_bending_past_a_limit_is_noted():
    assert any("past its limit of 45" in note for note in statics(rig(), PLASTIC, [0, 70], metres=1e-3).notes)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"material": "cheese"}, "build.material: there is no 'cheese'. Choose from polypropylene"),
        ({"material": None, "youngs_modulus": 5}, "give youngsModulus and yieldStrength"),
        ({"width": 0}, "build.width: it must be above zero"),
        ({"thickness": -1}, "build.thickness: it must be above zero"),
        ({"sections": (Section(part="leef"),)}, "Did you mean 'leaf'"),
        ({"sections": (Section(part="leaf", length=3),)}, "follows from the linkage"),
        ({"sections": (Section(part="leaf"), Section(part="leaf"))}, "two sections"),
    ],
)
def test_a_bad_build_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        statics(SWITCH, PLASTIC.model_copy(update=changes), metres=1e-3)


@pytest.mark.parametrize(
    ("joints", "flexible", "error", "message"),
    [
        ([PIN] * 4, (), InputError, "no flexure or beam"),
        ([PIN] * 4, ("rocker",), UnsupportedError, "'rocker' is pinned at both ends"),
        ([PIN, PIN, FLEXURE, CLAMP], ("rocker",), UnsupportedError, "ends in a flexure"),
        ([PIN, PIN, PIN, CLAMP], (), UnsupportedError, "both rigid"),
        ([PIN, PIN, CLAMP, PIN], ("rocker", "coupler"), UnsupportedError, "both flexible"),
    ],
)
def test_a_linkage_with_no_model_is_refused(joints, flexible, error, message):
    with pytest.raises(error, match=message):
        statics(four_bar(SQUARE, joints, flexible), PLASTIC, metres=1e-3)
