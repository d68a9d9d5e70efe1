"""Synthesis in the compliant atlases. Every candidate is simulated again and held against its task."""

import json
import threading

import numpy as np
import pytest

from atlas_server import Atlas
from linksynth.compliant import search as replacement
from linksynth.compliant.rules import is_compliant
from linksynth.kinematics.simulation import simulate
from linksynth.model.beams import bent_shapes
from linksynth.synthesis.options import Sizing
from linksynth.synthesis.validation import parse_task
from linksynth.task.alternative import Search
from linksynth.topology.graph import TypedGraph
from tests.serving import ROOT, example

GUIDANCE = json.loads((ROOT / "examples/compliant/one-piece-guidance-task.json").read_bytes())
FOUR_BARS = {"atlas": "CompliantOneDofR", "maxLinks": 4}


@pytest.fixture(scope="module")
def beams(tmp_path_factory):
    """An `Atlas` whose store has the compliant atlases."""
    with Atlas(tmp_path_factory.mktemp("compliant"), workers=1) as atlas:
        atlas.ingest("CompliantOneDofR")
        atlas.ingest("CompliantOneDofROneP")
        yield atlas


@pytest.fixture(scope="module")
def four_bars(beams):
    return beams.synthesize(GUIDANCE, FOUR_BARS, {"candidates": 4})


@pytest.fixture
def short_search(monkeypatch):
    """A task that cannot be met takes all the work that it is allowed."""
    monkeypatch.setattr(replacement, "_SHARED_WORK", 1.0)


def limited(task, **constraints):
    return {**task, "constraints": {**task.get("constraints", {}), **constraints}}


def count(candidate, joint_type):
    return sum(joint.type == joint_type for joint in candidate.linkage.joints)


def check(task, candidate):
    """The candidate is its alternative, meets the task, and keeps its bending parts within every limit."""
    linkage, limits = candidate.linkage, task["constraints"]
    row = {link.id: k for k, link in enumerate(linkage.links)}
    graph = TypedGraph.from_parts(
        [(k.id, k.kind) for k in linkage.links], [(j.links, j.type) for j in linkage.joints]
    )
    assert graph == candidate.alternative.mechanism.graph
    assert [beam.link for beam in candidate.beams] == [k.id for k in linkage.links if k.kind == "FLEXIBLE"]
    assert not {*linkage.driver.links} & {beam.link for beam in candidate.beams}

    inputs = np.array(candidate.inputs) * (1 if linkage.driver.slides else np.pi / 180)
    at_positions = simulate(linkage, inputs)
    motion = simulate(linkage, np.linspace(inputs.min(), inputs.max(), 500))
    joints = {joint.id: joint for joint in linkage.joints}

    def turns(motion, joint):
        first, second = (motion.rotations[:, row[link]] for link in joint.links)
        return np.degrees(second - first)

    assert candidate.meets_task
    for wanted in task["motions"]:
        if "positions" in wanted:
            assert at_positions.path(wanted["point"]) == pytest.approx(
                [complex(*z) for z in wanted["positions"]], abs=1e-3
            )
        elif "joint" in wanted and None not in wanted["values"]:
            assert turns(at_positions, joints[wanted["joint"]]) == pytest.approx(wanted["values"], abs=1e-3)
    most = {"FLEXURE": limits.get("maxFlexureAngle", 90), "CLAMPED": limits.get("maxClampAngle", 45)}
    for joint in linkage.joints:
        assert np.abs(turns(motion, joint)).max() <= most.get(joint.type, np.inf) + 0.01
    low, high = np.min(limits["allowedSpace"], axis=0), np.max(limits["allowedSpace"], axis=0)
    for line in bent_shapes(linkage, motion.rotations, motion.shifts).values():
        places = line.reshape(-1, 1).view(float)
        assert (places >= low - 0.01).all()
        assert (places <= high + 0.01).all()


def test_two_flaps_are_solved_with_beams(beams):
    task = example("two-flaps")
    answer = beams.synthesize(task, {"atlas": "CompliantOneDofROneP"})
    assert len({candidate.alternative.id for candidate in answer.candidates}) == 10
    assert any(candidate.beams for candidate in answer.candidates)
    for candidate in answer.candidates:
        assert is_compliant(candidate.alternative)
        check(task, candidate)


@pytest.mark.parametrize("wish", [{"maxPins": 0}, {"maxPins": 1}, {"clamps": False}])
def test_users_get_what_they_want_to_make(beams, wish):
    answer = beams.synthesize(GUIDANCE, {"maxLinks": 4, **wish}, {"candidates": 3})
    assert answer.candidates
    for candidate in answer.candidates:
        check(GUIDANCE, candidate)
        assert count(candidate, "REVOLUTE") <= wish.get("maxPins", 4)
        assert wish.get("clamps", True) or not count(candidate, "CLAMPED")


def test_combinations_with_no_model_are_rejected_with_that_reason(four_bars):
    reasons = " ".join(rejection.reason for rejection in four_bars.rejections)
    for cause in ("is pinned at both ends", "ends in a flexure", "Every link on the ground is flexible"):
        assert cause in reasons
    given = {candidate.alternative.id for candidate in four_bars.candidates}
    rejected = [rejection.alternative.id for rejection in four_bars.rejections]
    assert len(rejected) == len({*rejected} - given)


def test_an_alternative_with_no_model_gets_advice(beams, four_bars):
    first = next(each for each in four_bars.rejections if each.reason.startswith("No model"))
    answer = beams.synthesize(GUIDANCE, {"only": [first.alternative.id]})
    assert (answer.candidates, answer.rejections) == ((), (first,))
    assert first.reason in answer.advice[0]


def test_a_named_alternative_keeps_a_tight_limit_and_its_beam_inside(beams, four_bars):
    name = next(each.alternative.id for each in four_bars.candidates if each.beams)
    task = limited(GUIDANCE, maxClampAngle=24)
    answer = beams.synthesize(task, {"only": [name]}, {"candidates": 2})
    assert {candidate.alternative.id for candidate in answer.candidates} == {name}
    check(task, answer.candidates[0])


def test_bounds_hold_for_the_alternative_that_names_them(beams, four_bars, short_search):
    given = next(each for each in four_bars.candidates if each.beams)
    names = [each.name for each in beams.explain(GUIDANCE, given.alternative).free_parameters]
    point = next(name for name in names if name.endswith(".x")).removesuffix(".x")
    low = given.linkage.places[point].real - 2
    sizing = {"candidates": 1, "bounds": [{"parameter": f"{point}.x", "min": low, "max": low + 4}]}
    (candidate,) = beams.synthesize(GUIDANCE, {"only": [given.alternative.id]}, sizing).candidates
    assert low <= candidate.linkage.places[point].real <= low + 4
    check(GUIDANCE, candidate)


def test_the_tasks_own_flexures_and_beams_are_kept(beams, short_search):
    task = {
        **GUIDANCE,
        "points": [*GUIDANCE["points"], {"id": "O", "at": [-30, 0]}, {"id": "Q"}],
        "links": [
            *GUIDANCE["links"],
            {"id": "ground", "points": ["O", "Q"]},
            {"id": "lever", "points": ["O"]},
            {"id": "leaf", "type": "FLEXIBLE", "points": ["Q"]},
        ],
        "joints": [
            {"id": "hinge", "type": "FLEXURE", "links": ["ground", "lever"], "point": "O"},
            {"id": "root", "type": "CLAMPED", "links": ["leaf", "ground"], "point": "Q"},
        ],
    }
    answer = beams.synthesize(task, {"maxLinks": 4}, {"candidates": 3})
    assert answer.candidates
    for candidate in answer.candidates:
        check(task, candidate)
        assert (candidate.linkage.input, candidate.beams[0].link) == ("hinge", "leaf")


def test_the_saved_examples_meet_their_tasks(beams):
    for name in ("two-flaps-beams", "one-piece-guidance"):
        design = beams.read(ROOT / "examples" / "compliant" / f"{name}.json").design
        assert design.candidate.beams
        check(design.task.to_json(), design.candidate)


def test_limits_that_nothing_keeps_are_named(beams, short_search):
    task = limited(GUIDANCE, maxFlexureAngle=2, maxClampAngle=2)
    answer = beams.synthesize(task, {"maxPins": 0, "maxLinks": 4}, {"candidates": 2})
    assert not any(candidate.meets_task for candidate in answer.candidates)
    assert "maxFlexureAngle" in " ".join(answer.advice)


def test_a_link_that_turns_fully_keeps_its_pins(beams, short_search):
    task = limited(example("ellipse-10"), fullRotation=True)
    answer = beams.synthesize(task, FOUR_BARS, {"candidates": 3})
    assert any(is_compliant(candidate.alternative) for candidate in answer.candidates)
    for candidate in answer.candidates:
        linkage = candidate.linkage
        turned = simulate(linkage, [2 * np.pi]).rotations[0]
        cranks = {link.id for link, angle in zip(linkage.links, turned, strict=True) if abs(angle) > 6}
        assert candidate.full_rotation
        assert all(link.kind == "RIGID" for link in linkage.links if link.id in cranks)
        assert all(j.type == "REVOLUTE" for j in linkage.joints if len(cranks & {*j.links}) == 1)


def test_variants_share_one_search_and_progress_shows_them(beams, four_bars, monkeypatch):
    task, searched, shown = parse_task(GUIDANCE), [], []
    engine = replacement.synthesize

    def watched(task, alternatives, *more, **options):
        searched.append(len(alternatives(4)))
        return engine(task, alternatives, *more, **options)

    monkeypatch.setattr(replacement, "synthesize", watched)
    alternatives = beams._catalogue.alternatives_by_links(task, Search.model_validate(FOUR_BARS))
    answer = replacement.search_by_replacement(
        task, alternatives, Sizing(candidates=4), on_progress=shown.append
    )
    assert searched[0] == 1
    assert answer == four_bars
    assert [each.fraction for each in shown] == sorted(each.fraction for each in shown)
    assert any(is_compliant(one.alternative) for each in shown for one in each.candidates or ())


def test_it_can_be_stopped_at_once(beams):
    task, stop = parse_task(GUIDANCE), threading.Event()
    stop.set()
    alternatives = beams._catalogue.alternatives_by_links(task, Search(atlas="CompliantOneDofR"))
    assert not replacement.search_by_replacement(task, alternatives, Sizing(), stop=stop).candidates
