import math

import pytest

from linksynth.errors import InputError
from linksynth.synthesis.options import Bound
from linksynth.synthesis.solvers.exact.explanation import explain
from linksynth.synthesis.solvers.exact.parameters import check_bounds
from tests.linksynth.synthesis.exact.planted import SIX_BARS
from tests.linksynth.synthesis.exact.thesis import (
    FOUR_BAR,
    SLIDER_CRANK,
    WATT_II,
    WATT_II_WITH_CYLINDER,
    placed,
)


def explained(name, key=FOUR_BAR, **changes):
    task, alternatives = placed(name, key, **changes)
    return explain(task, alternatives[0])


def ranges(explanation):
    return {one.name: (one.min, one.max) for one in explanation.free_parameters}


@pytest.mark.parametrize(
    ("name", "key", "modules"),
    [
        ("timed-path", FOUR_BAR, [("RR dyad with imposed offset", "compatibility linkage", 1)] * 2),
        ("landing-gear", FOUR_BAR, [("RRR triad with imposed offset", "compatibility linkage", 2)]),
        ("five-poses", FOUR_BAR, [("RR dyad in standard form", "Burmester points", 4)] * 2),
        (
            "two-flaps",
            WATT_II_WITH_CYLINDER,
            [
                (f"{joints} triad with imposed offset", "compatibility linkage", 2)
                for joints in ("RRR", "PA-R-R")
            ],
        ),
    ],
)
def test_modules_are_named_as_in_the_thesis(name, key, modules):
    assert [(c.module, c.method, c.roots) for c in explained(name, key).decomposition.chains] == modules


@pytest.mark.parametrize("name", ["timed-path", "slat", "five-poses"])
def test_these_four_bars_leave_nothing_free(name):
    assert explained(name).free_parameters == ()


def test_the_watt_linkage_has_the_free_parameters_of_table_6_3():
    found = ranges(explained("timed-path", WATT_II))
    rotations = {f"link{link}.rotation[{k}]": (-k, k) for link in (0, 2) for k in (1, 2)}
    assert {name: found[name] for name in rotations} == rotations
    assert list(found)[4:] == ["J5.x", "J5.y"]
    assert found["J5.x"][0] < 0.20923 < found["J5.x"][1]


def test_the_landing_gear_has_the_free_parameters_of_table_7_1():
    found = ranges(explained("landing-gear"))
    assert list(found) == ["motor.value[1]", "motor.value[2]", "motor.value[3]", "link0.rotation[3]"]
    assert found["link0.rotation[3]"] == pytest.approx((-math.degrees(3), math.degrees(3)))


def test_default_bounds_follow_the_given_inputs_and_the_allowed_space():
    assert ranges(explained("two-flaps", WATT_II_WITH_CYLINDER))["cylinder.value[2]"] == (0, 40)
    task, alternatives = placed("landing-gear", WATT_II)
    pivots = [
        ends for one in alternatives for name, ends in ranges(explain(task, one)).items() if name[-2:] == ".x"
    ]
    assert set(pivots) == {(-0.01, 0.323981)}


def test_a_new_slider_and_a_missing_target_are_free():
    path = {"point": "P", "positions": [[0, 0], None, [1, 1]]}
    turns = {"link": "body", "rotations": [0, 10, 30]}
    names = set(ranges(explained("five-poses", SLIDER_CRANK, motions=[path, turns])))
    assert any(name.endswith(".axis") for name in names)
    assert {"P.x[1]", "P.y[1]"} <= names


def test_a_bound_may_name_a_parameter_of_any_alternative():
    task = placed("timed-path")[0]
    alternatives = [one for key in (FOUR_BAR, *SIX_BARS) for one in placed("timed-path", key)[1]]
    bounds = [Bound(parameter="J5.x", min=0, max=1)]
    check_bounds(task, bounds, alternatives)
    with pytest.raises(InputError, match="first alternative has none"):
        check_bounds(task, bounds, alternatives[:1])


@pytest.mark.parametrize(
    ("bounds", "words"),
    [
        ([Bound(parameter="motor.speed")], r"'motor.speed' is not a free parameter.*motor.value\[1\]"),
        (
            [Bound(parameter="motor.value[1]"), Bound(parameter="legPivot.value[1]")],
            r"bounds\[1\]: 'legPivot",
        ),
        ([Bound(parameter="motor.value[1]", min=2, max=1)], "above its max"),
        ([Bound(parameter="motor.value[1]")] * 2, "twice"),
    ],
)
def test_bad_bounds_name_their_cause(bounds, words):
    task, alternatives = placed("landing-gear")
    with pytest.raises(InputError, match=words):
        check_bounds(task, bounds, alternatives)
