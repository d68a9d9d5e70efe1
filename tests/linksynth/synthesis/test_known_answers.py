"""Tasks whose answers are published, or planted."""

import math

import numpy as np
import pytest

from benchmarks.planted import KINDS, planted_task
from tests.linksynth.kinematics.builders import follow_by_scipy
from tests.linksynth.synthesis.checking import has_points, size, sum_of_squares

FOUR = {"maxLinks": 4}


@pytest.mark.parametrize(
    ("name", "pivots", "degrees"),
    [
        ("timed-path", (0.386689 - 0.404677j, 1.149924 + 1.382381j), 10.17),
        ("slat", (11.759373 + 2.155576j, 11.822514 + 2.186928j), 27.05),
    ],
)
def test_the_thesis_four_bar_comes_first(atlas, example, name, pivots, degrees):
    first, *others = size(atlas, example(name), {}).candidates
    assert has_points(first, *pivots)
    in_degrees = math.degrees if name == "timed-path" else float
    assert in_degrees(first.min_transmission_angle) == pytest.approx(degrees, abs=0.01)
    assert [(one.meets_task, len(one.linkage.links)) for one in others] == [(True, 6)] * 9


@pytest.mark.parametrize(
    ("name", "record"),
    [("line-6", 1e-11), ("loop-18", 0.00903), ("ellipse-10", 4.02e-4), ("eleven-poses", 5e-4)],
)
def test_four_bars_reach_the_published_records(atlas, example, name, record):
    assert min(map(sum_of_squares, size(atlas, example(name), FOUR, work=1).candidates)) <= record


def test_a_six_bar_traces_the_ellipse_exactly_and_scipy_agrees(atlas, example):
    task = example("ellipse-10")
    candidates = size(atlas, task, {"maxLinks": 6}, candidates=3).candidates
    assert len(candidates) == 3
    for candidate in candidates:
        assert candidate.meets_task
        assert candidate.full_rotation
        places = follow_by_scipy(candidate.linkage, math.radians(candidate.inputs[5]), steps=120)
        traced = places[list(candidate.linkage.places).index("P")]
        assert traced == pytest.approx(complex(*task["motions"][0]["positions"][5]), abs=1e-5)


@pytest.mark.parametrize(
    "name", ["landing-gear", "two-flaps", "trailing-edge", "tip-and-hinge", "five-poses"]
)
def test_the_thesis_examples_are_met(atlas, example, name):
    candidates = size(atlas, example(name), {"maxLinks": 6}, candidates=3).candidates
    assert [one.meets_task for one in candidates] == [True] * 3


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("name", "links"), [("RigidOneDofROneP", 4), ("RigidOneDofR", 6)])
def test_a_planted_linkage_is_matched(atlas, kind, name, links):
    rng = np.random.default_rng([links, KINDS.index(kind)])
    task = planted_task(atlas, kind, {"atlas": name, "minLinks": links, "maxLinks": links}, rng)
    (best,) = size(atlas, task, {"atlas": name, "maxLinks": links}, work=10, candidates=1).candidates
    assert best.meets_task


def test_ten_links_are_sized(atlas, example):
    atlas.ingest("RigidOneDofR10")
    search = {"atlas": "RigidOneDofR10", "minLinks": 10}
    candidates = size(atlas, example("line-6"), search, work=4, candidates=2).candidates
    assert [(one.meets_task, len(one.linkage.links)) for one in candidates] == [(True, 10)] * 2
