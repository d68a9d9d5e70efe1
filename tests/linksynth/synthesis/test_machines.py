"""The examples that are machines, and what each term does for them, checked by second methods."""

import copy

import numpy as np
import pytest
import shapely

from benchmarks.machines import measures
from benchmarks.machines.layers import stack_faults
from linksynth.kinematics.simulation import simulate
from linksynth.model.cylinders import cylinders
from linksynth.model.types import JointType
from linksynth.synthesis.validation import parse_task
from tests.linksynth.synthesis.checking import check, search_for

FOUR = {"maxLinks": 4}


def best(atlas, task, search, *, work=20.0, **sizing):
    (first,) = search_for(atlas, task, search, work=work, candidates=1, **sizing).candidates
    assert first.meets_task
    checked = parse_task(task)
    check(checked, first)
    if plates := checked.constraints.plates:
        run = measures.drive(checked.to_json(), first.to_json())
        assert not list(
            stack_faults(
                run, first.stack.to_json(), {"frontFrame": False, "maxLayers": 9, **plates.to_json()}
            )
        )
    return first


def without(task, *fields):
    task = copy.deepcopy(task)
    for holder in (task, task["constraints"], *task["motions"]):
        for field in fields:
            holder.pop(field, None)
    return task


def rotation_of(candidate, link):
    run = simulate(candidate.linkage, np.radians(np.linspace(0, candidate.inputs[-1], 200)))
    return np.degrees(run.rotations[:, [one.id for one in candidate.linkage.links].index(link)])


@pytest.mark.parametrize(("name", "links"), [("lift-top", 4), ("hinge", 4), ("walking-leg", 6), ("dwell", 6)])
def test_an_everyday_job_is_done_without_warnings(atlas, example, name, links):
    first = best(atlas, example(name), {"minLinks": links, "maxLinks": links})
    assert first.warnings == ()
    assert (first.stack is not None) == ("plates" in example(name)["constraints"])


def test_a_top_stays_level_even_without_a_corridor(atlas, example):
    first = best(atlas, without(example("lift-top"), "corridor", "plates"), FOUR)
    assert np.abs(rotation_of(first, "top")).max() <= 2
    assert first.misses[1].strays[0] == pytest.approx(np.abs(rotation_of(first, "top")).max(), abs=0.01)


def test_a_linkage_with_a_warning_ranks_below_sound_ones_with_more_links(atlas, example):
    task = without(example("dwell"), "corridor", "plates", "loading", "maxEffort", "holeTolerance")
    task["motions"][0]["values"] = [0, 150, 255]
    found = search_for(atlas, task, {"maxLinks": 6}, work=5, candidates=4).candidates
    assert [(one.meets_task, len(one.linkage.links), bool(one.warnings)) for one in found] == [
        *[(True, 6, False)] * 3,
        (True, 4, True),
    ]
    assert "'output' turns back or overshoots" in found[-1].warnings[0]


def test_holes_are_designed_for(atlas, example):
    task = without(example("lift-top"), "plates", "loading", "maxJointForce")
    loose = best(atlas, task, FOUR)
    task["motions"][1]["tolerance"] = 0.2
    tight = best(atlas, task, FOUR)
    assert max(np.add(tight.misses[1].values, tight.misses[1].scatters)) <= 0.2
    assert max(tight.misses[1].scatters) < max(loose.misses[1].scatters)


def test_a_door_stays_out_of_the_cabinet_and_its_pins_in_their_regions(atlas, example):
    task = example("hinge")
    first = best(atlas, task, FOUR)
    run, links = (
        simulate(first.linkage, np.radians(np.linspace(0, first.inputs[-1], 997))),
        first.linkage.links,
    )
    outline = np.array(task["links"][1]["outline"]) @ [1, 1j]
    doors = run.carry([link.id for link in links].index("door"), outline)
    doors = shapely.polygons(np.stack([doors.real, doors.imag], axis=-1))
    for obstacle in task["constraints"]["obstacles"]:
        assert not shapely.intersects(doors, shapely.Polygon(obstacle)).any()
    for link in (link for link in links if link.attach):
        pins = [first.linkage.places[point] for point in link.points if point != "H"]
        assert len(pins) == 2
        assert all(shapely.contains_xy(shapely.Polygon(link.attach), z.real, z.imag) for z in pins)


def test_a_cylinder_tips_the_bed_with_its_barrel_on_the_frame(atlas, example):
    first = best(atlas, example("dump-bed"), FOUR)
    (cylinder,) = cylinders(first.linkage)
    assert (
        cylinder.eyes[0]
        in first.linkage.links[[one.id for one in first.linkage.links].index("ground")].points
    )
    assert first.peak_effort <= 105_000


def test_a_yoke_gets_one_slot_square_to_its_travel(atlas, example):
    first = best(atlas, example("yoke"), {"slots": True, "maxLinks": 4})
    (slot,) = (joint for joint in first.linkage.joints if joint.type is JointType.SLOT)
    assert len(first.linkage.links) == 3
    assert abs(slot.axis[0]) < 0.02


def test_the_advice_tells_of_a_slot_that_the_search_did_not_allow(atlas, example):
    advice = atlas.synthesize(without(example("yoke"), "loading"), FOUR, {"candidates": 1}).advice
    assert "With a slot, 3 links meet this task" in advice[0]


def test_gears_are_sized_out_of_the_atlas_with_two_freedoms(atlas, example):
    first = best(atlas, without(example("geared-loop"), "loading"), {"maxLinks": 5, "gearRatios": [2]})
    assert [coupling.ratio for coupling in first.linkage.couplings] == [2]


def test_six_bars_with_a_shared_pin_are_sized(atlas, example):
    task, search = example("timed-path"), {"atlas": "RigidOneDofRShared", "minLinks": 6, "maxLinks": 6}
    shared = [one.id for one in atlas.alternatives(task, search).nodes if one.mechanism.graph.shared_pins]
    first = best(atlas, task, {**search, "only": shared[:3]})
    assert len(first.linkage.joint_points) == 6


def test_a_gas_spring_is_placed_and_rated_for_a_hatch(atlas, example):
    first = best(atlas, example("hatch"), {})
    assert len(first.linkage.links) == 2
    assert first.loading.springs[0].tension < 0
    assert first.peak_effort <= 4  # Without it, 15 kg at 400 mm need 59 N m.


def test_a_spring_keeps_to_its_lengths(atlas, example):
    task = without(example("hatch"), "maxEffort")
    task["loading"]["springs"][0] |= {"minLength": 300, "maxLength": 420}
    first = best(atlas, task, {})
    run = simulate(first.linkage, np.radians(np.linspace(0, 80, 81)))
    lengths = np.abs(run.path("S") - run.path("T"))
    assert 300 - 1e-6 <= lengths.min() <= lengths.max() <= 420 + 1e-6
    assert first.peak_effort < 20


def test_favouring_effort_lowers_it(atlas, example):
    task = without(example("dump-bed"), "maxEffort")
    small, easy = (best(atlas, task, FOUR, favour=favour) for favour in ("SIZE", "EFFORT"))
    assert easy.peak_effort < 0.9 * small.peak_effort


def test_friction_counts_toward_the_effort_that_is_limited(atlas, example):
    task = without(example("lift-top"), "plates", "holeTolerance", "maxJointForce")
    task["loading"]["friction"] = {"coefficient": 0.3, "pinDiameter": 20}
    (free,) = search_for(atlas, task, FOUR, work=0.4, candidates=1, favour="SIZE").candidates
    task["constraints"]["maxEffort"] = 0.9 * free.peak_effort
    (held,) = search_for(atlas, task, FOUR, work=0.4, candidates=1, favour="SIZE").candidates
    assert held.meets_task
    assert held.peak_effort <= 0.9 * free.peak_effort * (1 + 1e-6)


def test_a_dense_curve_is_followed_between_its_points(atlas):
    along = np.linspace(0, 1, 34)[:-1]
    zigzag = np.concatenate([along + 1j, 1 + 1j - along * (1 + 1j), along])
    task = {"motions": [{"point": "pen", "positions": [[z.real, z.imag] for z in zigzag]}]}
    first = search_for(atlas, task, {"maxLinks": 6}, work=2, candidates=1).candidates[0]
    assert max(first.misses[0].strays) < abs(zigzag[1] - zigzag[0])


@pytest.mark.parametrize(
    ("name", "change", "words"),
    [
        ("dump-bed", lambda task: task["cylinder"].update(stroke=20), "stroke of"),
        ("lift-top", lambda task: task["constraints"].update(holeTolerance=5), "holeTolerance of"),
        ("lift-top", lambda task: task["motions"][0].update(corridor=[0.5]), "between positions 1 and 2"),
        ("lift-top", lambda task: task["constraints"].update(maxJointForce=20), "raise maxJointForce above"),
        (
            "hinge",
            lambda task: task["links"][1].update(outline=[[-17, -9], [9, 2], [9, 9]]),
            "drawn inside obstacle 1",
        ),
    ],
)
def test_the_advice_names_what_stands_in_the_way(atlas, example, name, change, words):
    task = without(example(name), "plates", "maxEffort")
    change(task)
    answer = search_for(atlas, task, FOUR, work=0.4)
    assert not any(one.meets_task for one in answer.candidates)
    assert words in " ".join(answer.advice)
