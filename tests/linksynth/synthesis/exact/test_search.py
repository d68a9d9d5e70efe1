"""The exact search alone, with no least squares after it. The simulator checks what it finds."""

import math

import numpy as np
import pytest

from linksynth.synthesis.options import Bound, Favour
from linksynth.synthesis.solvers.batches import batch_of
from linksynth.synthesis.solvers.evaluation import WORKS, scores
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.exact.search import exact_designs
from tests.linksynth.synthesis.exact.planted import KINDS, SIX_BARS, plant
from tests.linksynth.synthesis.exact.thesis import FOUR_BAR, SLIDER_CRANK, WATT_II, every_template

LANDING_GEAR = ["motor.value[1]", "motor.value[2]", "motor.value[3]", "link0.rotation[3]"]


def working(templates, bounds=None, seed=0, evaluations=1500, favour=Favour.BALANCE):
    """The candidates that meet the task. `bounds` gives a parameter's two ends, or its one value."""
    bounds = [Bound(parameter=name, min=ends[0], max=ends[-1]) for name, ends in (bounds or {}).items()]
    found = []
    for template in templates:
        evaluator = Evaluator(template, favour)
        designs = exact_designs(template, evaluator.whole, seed, evaluations, bounds).designs
        works = [one for one in designs if scores(evaluator.whole, batch_of([one]))[0] < WORKS]
        verdicts = [evaluator.verify(one) for one in works if evaluator.examine(one).within_limits[0]]
        # The solver has no residual for a link that snaps through, so only that may come as a surprise.
        assert all("snaps" in finding.fault for verdict in verdicts for finding in verdict.broken)
        found += [verdict.candidate for verdict in verdicts if verdict.candidate]
    assert all(candidate.meets_task for candidate in found)
    return found


def has(candidate, *places):
    return all(min(abs(z - place) for z in candidate.linkage.places.values()) < 1e-5 for place in places)


def test_the_four_bar_of_table_6_2():
    [candidate] = working(every_template("timed-path"))
    assert has(candidate, 0.386689 - 0.404677j, 1.149924 + 1.382381j)
    assert math.degrees(candidate.min_transmission_angle) == pytest.approx(10.17, abs=0.01)


def test_the_slat_works_from_either_arm():
    found = sorted(working(every_template("slat")), key=lambda one: -one.min_transmission_angle)
    assert all(has(candidate, 11.759373 + 2.155576j, 11.822514 + 2.186928j) for candidate in found)
    assert np.radians(found[0].inputs) == pytest.approx([0, -0.804788, -1.204226], abs=1e-6)
    angles = found[0].min_transmission_angle, found[-1].min_transmission_angle
    assert angles == pytest.approx((27.05, 11.71), abs=0.01)


def test_five_poses_give_back_their_four_bar():
    assert any(has(candidate, 0, 9) for candidate in working(every_template("five-poses")))


def test_five_poses_give_back_their_slider_crank_against_the_count():
    found = [one for one in working(every_template("five-poses-slider", SLIDER_CRANK)) if has(one, 1.5 + 2j)]
    [axis] = [joint.axis for joint in found[0].linkage.joints if joint.slides]
    assert math.degrees(math.atan(axis[1] / axis[0])) == pytest.approx(60, abs=1e-3)


def test_the_best_values_of_table_6_3_give_a_working_watt_linkage():
    values = {"link0.rotation[1]": -0.54872, "link0.rotation[2]": -0.90696, "J5.x": 0.20923}
    values |= {"link2.rotation[1]": 0.052503, "link2.rotation[2]": -0.36484, "J5.y": 0.72283}
    [candidate] = working(every_template("timed-path", WATT_II), {k: [v] for k, v in values.items()})
    assert has(candidate, 0.20923 + 0.72283j)
    assert candidate.min_transmission_angle > math.radians(10)


def test_the_bounds_of_table_7_1_give_a_landing_gear_inside_its_bay():
    ranges = np.degrees([(0.15, 0.22), (0.3, 0.35), (0.65, 0.7), (-2, -1.8)])
    found = working(every_template("landing-gear"), dict(zip(LANDING_GEAR, ranges, strict=True)), 0, 2400)
    assert found
    for candidate in found:
        assert (ranges[:3, 0] <= candidate.inputs[1:]).all()
        assert (ranges[:3, 1] >= candidate.inputs[1:]).all()


def test_the_best_values_of_table_7_1_put_a_joint_on_the_edge_of_the_bay():
    values = dict(zip(LANDING_GEAR, np.degrees([[0.212], [0.33525], [0.65088], [-1.9998]]), strict=True))
    found = working(every_template("landing-gear", constraints={}), values)
    assert min(candidate.linkage.places["J1"].imag for candidate in found) == pytest.approx(
        0.057749, abs=1e-5
    )


def test_a_bound_on_a_pin_that_is_solved_for_is_kept():
    found = working(every_template("timed-path", WATT_II), {"J6.x": (1.0, 1.1)})
    assert found
    assert all(1.0 <= candidate.linkage.places["J6"].real <= 1.1 + 1e-6 for candidate in found)


def test_a_linkage_without_the_bounded_part_gives_nothing():
    assert not working(every_template("timed-path"), {"J7.x": (0, 1)})


def test_the_favour_steers_a_bounded_search():
    templates, bounds = every_template("timed-path", WATT_II)[:1], {"J5.x": (-1, 2)}
    small, strong = (working(templates, bounds, favour=f)[0] for f in (Favour.SIZE, Favour.TRANSMISSION))
    assert small.size < strong.size
    assert small.min_transmission_angle < strong.min_transmission_angle


def test_the_seed_alone_decides():
    templates = every_template("timed-path", WATT_II)
    assert [] != working(templates, seed=1) == working(templates, seed=1) != working(templates, seed=2)


@pytest.mark.parametrize("key", SIX_BARS)
def test_every_six_bar_for_the_timed_path_works(key):
    templates = every_template("timed-path", key)
    assert templates
    assert {one.alternative.id for one in working(templates)} == {one.alternative.id for one in templates}


@pytest.mark.parametrize("kind", KINDS)
def test_fresh_tasks_of_each_kind_are_met(kind):
    rng = np.random.default_rng(100 + list(KINDS).index(kind))
    cases = [([FOUR_BAR], 3, 0), ([FOUR_BAR], 4, 0), ([FOUR_BAR], 3, 1), (SIX_BARS, 3, 0), (SIX_BARS, 3, 1)]
    found = [plant(kind, positions, keys, rng, sliders) for keys, positions, sliders in cases]
    assert any(found)
    for planted in filter(None, found):
        assert working([planted.template]), planted.template.alternative.id


def test_a_long_task_gets_a_start_that_passes_through_five_of_its_positions():
    planted = plant("path", 30, [FOUR_BAR], np.random.default_rng(3))
    evaluator = Evaluator(planted.template)
    start = evaluator.examine(exact_designs(planted.template, evaluator.whole, 0, 1500).designs[0])
    assert start.moves[0]
    assert (start.ratios[0] < 1).sum() == 5
