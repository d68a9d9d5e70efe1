"""Well-known linkages as people draw them, and the analysis of a stroke."""

import math
from pathlib import Path

import numpy as np
import pytest

from linksynth.errors import InputError
from tests.linksynth.analysis.test_analysis import opposite
from tests.linksynth.kinematics.builders import build, by_lengths


@pytest.fixture
def case(atlas):
    return lambda name: atlas.read(Path(__file__).with_name("cases") / f"{name}.txt").design.linkage


def test_a_triangle_of_bars_is_a_coupler(atlas, case):
    analysis = atlas.analyze(case("triangle-of-bars"))
    assert (analysis.name, analysis.grashof.kind) == ("four-bar", "CRANK_ROCKER")
    assert analysis.transmission.worst == pytest.approx(41.81, abs=0.01)
    assert (len(analysis.curves), len(analysis.cognates)) == (1, 2)


def test_three_bars_in_line_are_a_coupler(atlas, case):
    linkage = case("straight-coupler-of-bars")
    assert atlas.analyze(linkage).name == "four-bar"
    assert atlas.simulate(linkage, [180]).frames[0].points[-1].at == pytest.approx((4, 9.798), abs=1e-3)


@pytest.mark.parametrize("driver", ["J1", "J2", "J3", "J4", "J5", "J6", "J7"])
def test_harts_inversor_draws_one_segment_whichever_joint_drives(atlas, case, driver):
    (curve,) = atlas.analyze(case("hart-inner-drive").model_copy(update={"input": driver})).curves
    assert curve.closed
    assert curve.length == pytest.approx(25.0463, abs=0.02)


@pytest.mark.parametrize("pivot", [5, 5 + 1e-7, 5.001])
def test_tolerances_leave_out_a_pin_that_passes_through_its_levers_pivot(atlas, pivot):
    joints = "O ground crank O", "A crank block A", ("S lever block A", 1), "Q ground lever Q"
    analysis = atlas.analyze(build({"O": 0, "A": 5, "Q": -pivot}, *joints))
    assert 0 < analysis.tolerances.worst_case < 3
    assert any("leave out" in note for note in analysis.notes)


def test_a_lever_pivoted_on_the_crank_circle_has_its_change_points(atlas, case):
    assert atlas.analyze(case("pivot-on-crank-circle")).range.change_points == pytest.approx((180, 540))


@pytest.mark.parametrize(
    ("name", "stroke", "words"),
    [
        ("two-guides", 10, "redundant"),
        ("roller", 2 * math.degrees(math.asin(2 / 5)), "spin of link 'roller'"),
    ],
)
def test_spare_guides_and_idle_spins_are_noted(atlas, case, name, stroke, words):
    analysis = atlas.analyze(case(name))
    assert analysis.output.stroke == pytest.approx(stroke)
    assert words in " ".join(analysis.notes)


def test_coupled_wheels_and_a_wedge_move(atlas, case):
    assert atlas.simulate(case("spare-link"), [90]).frames[0].points[-1].at == pytest.approx(
        (17, 0), abs=1e-8
    )
    assert atlas.simulate(case("wedge"), [1]).frames[0].joint_values[-1] == pytest.approx(
        -math.tan(math.pi / 6)
    )


def test_the_output_is_what_a_cylinder_pushes_and_not_its_own_eye(atlas):
    joints = ("S barrel rod S", 1 + 2j), "F rod bed F", "E ground barrel E", "hinge ground bed O"
    for listed in (joints, joints[::-1]):
        bed = build({"O": 0, "E": 4 - 2j, "F": 5, "S": 4.5 - 1j}, *listed, driver="S")
        assert atlas.analyze(bed, {"range": (0, 1)}).output.part == "hinge"


def test_a_hypotrochoid_has_all_its_crunodes(atlas):
    joints = "O ground arm O", "A arm planet A"
    star = build({"O": 0, "A": 3, "P": 5}, *joints, tracers={"P": "planet"}, couplings=[("O", "A", -5 / 2)])
    analysis = atlas.analyze(star)
    assert analysis.range.high == pytest.approx(720)
    assert (len(analysis.curves[0].cusps), len(analysis.curves[0].crunodes)) == (5, 5)


def test_a_range_limits_the_figures_to_that_stroke(atlas):
    analysis = atlas.analyze(by_lengths(5, 2, 6, 4), {"range": (30, -30), "steps": 6})
    assert [frame.input for frame in analysis.simulation.frames] == pytest.approx(range(-30, 31, 10))
    assert analysis.analyzed == pytest.approx((-30, 30))
    assert (analysis.range.full_rotation, analysis.output.time_ratio) == (True, None)
    assert analysis.transmission.worst == pytest.approx(opposite(19**0.5, 6, 4))
    assert analysis.output.stroke == pytest.approx(np.ptp(analysis.output.values))
    assert max(abs(one.at) for one in analysis.tolerances.sensitivities) == pytest.approx(30)


@pytest.mark.parametrize(
    ("ends", "words"), [((0, 300), "the input goes only from"), ((5, 5), "are the same")]
)
def test_a_range_that_the_input_does_not_have_is_refused(atlas, ends, words):
    with pytest.raises(InputError, match=words):
        atlas.analyze(by_lengths(4, 3, 2, 2.5, 60), {"range": ends})
