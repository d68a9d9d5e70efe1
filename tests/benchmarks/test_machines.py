"""The planted benchmark's sampler and judge, tried on the planted linkages themselves."""

import copy
import functools

import numpy as np
import pytest

from benchmarks.machines import measures
from benchmarks.machines.jobs import planted_job
from benchmarks.machines.judge import faults
from linksynth.kinematics.checks import parse_linkage
from linksynth.kinematics.simulation import simulate
from linksynth.statics.forces import forces
from linksynth.statics.scatter import scatter
from linksynth.synthesis.validation import parse_task

job_of = functools.cache(planted_job)
JOBS = [("motion", 0), ("loads", 4), ("plates", 8), ("cylinders", 0), ("cylinders", 1)]
JOBS += [("slots", 2), ("gears", 0), ("shared", 0)]


@pytest.mark.parametrize(("part", "number"), JOBS)
def test_a_planted_linkage_does_its_own_job(part, number):
    job = job_of(part, number)
    assert parse_task(job.task).name.startswith(f"{part} {number}")
    assert faults(job.task, job.planted) == []


def test_a_number_always_gives_the_same_linkage():
    assert planted_job("plates", 0).planted == job_of("motion", 0).planted


@pytest.mark.parametrize(
    ("part", "number", "place", "value", "fault"),
    [
        ("loads", 4, ("motions", 0, "tolerance"), 0.01, "P is off"),
        ("loads", 4, ("motions", 0, "corridor"), [0.01], "P strays"),
        ("loads", 4, ("constraints", "holeTolerance"), 1, "body is off"),
        ("loads", 4, ("constraints", "maxEffort"), 0.1, "maxEffort"),
        ("loads", 4, ("constraints", "maxJointForce"), 40, "maxJointForce"),
        ("loads", 4, ("constraints", "minLinkLength"), 500, "two pins are"),
        ("loads", 4, ("links", 0, "attach"), [[0, 0], [1, 0], [0, 1]], "outside the region"),
        ("loads", 4, ("points", 0, "at"), [1, 0], "A was moved"),
        ("plates", 8, ("constraints", "plates", "maxLayers"), 1, "layers"),
        ("plates", 8, ("constraints", "plates", "gap"), 100, "hits"),
        ("plates", 8, ("constraints", "plates", "width"), 30, "full width"),
        ("cylinders", 0, ("cylinder", "stroke"), 5, "the cylinder goes from"),
    ],
)
def test_the_judge_finds_what_a_stricter_task_forbids(part, number, place, value, fault):
    job = copy.deepcopy(job_of(part, number))
    functools.reduce(lambda data, key: data[key], place[:-1], job.task)[place[-1]] = value
    assert any(fault in found for found in faults(job.task, job.planted))


def test_the_judge_finds_a_linkage_that_locks():
    job = job_of("cylinders", 0)
    assert "it locks" in faults(job.task, job.planted | {"inputs": [0, 5000]})[0]


def test_the_judge_and_the_product_measure_alike():
    job = job_of("loads", 4)
    run = measures.drive(job.task, job.planted)
    motion = simulate(parse_linkage(job.planted["linkage"]), run.value("motor"))
    ours = forces(motion, parse_task(job.task).loading, "mm")
    peaks = np.abs(ours.effort).max(), np.abs(ours.reactions).max()
    assert motion.path("P") == pytest.approx(run.path("P"))
    assert peaks == pytest.approx(measures.peak_forces(run, job.task["loading"]["loads"]))
    assert scatter(motion, "point", "P", 1)[run.arrivals] == pytest.approx(
        measures.scatters(run, job.task["motions"][0], 1)
    )
