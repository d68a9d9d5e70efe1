"""The benchmark's jobs. Each is read off a random working linkage, so an answer is known to exist.

>>> job = planted_job("loads", 4)
>>> job.task["name"], job.links
('loads 4: poses', 6)
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from benchmarks.machines import measures
from benchmarks.machines.layers import plain_stack
from benchmarks.machines.linkages import SHORTEST, Sketch, Unsuitable
from benchmarks.machines.simulator import Data, Frames, Locked, Machine

PARTS = {"motion": 100, "loads": 100, "plates": 100, "cylinders": 30, "slots": 30, "gears": 30, "shared": 30}
"""Each part of the benchmark, and its usual number of jobs. The first three share their linkages."""

_KINDS = ("path", "poses", "function")
_HOLE_TOLERANCE = 0.05
_MARGIN = 1.2
"""A job allows this many times the planted linkage's scatter, strays, effort and pin force."""
_TOLERANCE = 0.003
"""A part may also miss by this share of the extent of its motion."""
_MOST_SCATTER = 0.02
"""A linkage whose scatter is a larger share of that extent is too sensitive to be planted."""
_LEAST_PATH, _LEAST_SWING = 40.0, 20.0
"""The least extent of a planted path in mm, and of a planted rotation in degrees."""
_REGION_BORDER = 30.0
"""A region reaches this far beyond the planted points in it."""
_PLATES = {"width": 12, "pinDiameter": 4, "thickness": 3, "gap": 0.5}
_GEAR_RATIOS = (1, -1, 2, -2)
_TRIAD_SHARE = 0.25
_WHOLE_TURN_SHARE = 0.5


class PlantedJob(NamedTuple):
    """A task, where to search for it, and the candidate that it was read from."""

    task: Data
    search: Data
    planted: Data

    @property
    def links(self) -> int:
        return len(self.planted["linkage"]["links"])


def planted_job(part: str, number: int) -> PlantedJob:
    """The job with this number, from 0. It does not depend on which other jobs are sampled."""
    sampler = _SAMPLERS.get(part, _everyday)
    random = np.random.default_rng([number, [_everyday, *_SAMPLERS.values()].index(sampler)])
    while True:
        try:
            job = sampler(random, number)
            break
        except (Unsuitable, Locked):
            continue
    job.task["name"] = f"{part} {number}: {job.task['name']}"
    if part != "plates":
        job.task["constraints"].pop("plates", None)
    if part == "motion":
        del (
            job.task["loading"],
            job.task["constraints"]["maxEffort"],
            job.task["constraints"]["maxJointForce"],
        )
    return job


def _everyday(random: np.random.Generator, number: int) -> PlantedJob:
    """Four to six positions with corridors, a region for the pivots, hole tolerance, a load and plates."""
    kind, dyads = _KINDS[number % 3], 1 + number // 3 % 3
    sketch = _crank(random, whole_turn=kind == "path" and random.random() < _WHOLE_TURN_SHARE)
    last_on = "ground" if kind == "function" else ""
    triad = dyads > 1 and random.random() < _TRIAD_SHARE
    for left in reversed(range(dyads - 2 * triad)):
        sketch.add_dyad("" if left or triad else last_on)
    if triad:
        sketch.add_triad()
    job = _job(sketch, kind, int(random.integers(4, 7)), timed=kind == "function")
    task, run = job.task, measures.drive(job.task, job.planted)
    _read_targets(task, run, _HOLE_TOLERANCE, corridors=True)
    _add_region(task, run.machine, "ground")
    load = {"link": "output", "torque": 5} if kind == "function" else {"point": "P", "force": [0, -50]}
    effort, force = measures.peak_forces(run, [load])
    plates = _PLATES | {"frontFrame": bool(random.integers(2))}
    if not (stack := plain_stack(run, plates)):
        raise Unsuitable
    job.planted["stack"], task["loading"] = stack, {"loads": [load]}
    task["constraints"] |= {
        "holeTolerance": _HOLE_TOLERANCE,
        "maxEffort": _figure(_MARGIN * effort),
        "maxJointForce": _figure(_MARGIN * force),
        "plates": plates | {"maxLayers": stack["layers"]},
    }
    return job


def _cylinder(random: np.random.Generator, number: int) -> PlantedJob:
    """A cylinder tips a hinged body, or guides the coupler of a four-bar through three or four poses."""
    sketch = Sketch(random, random.choice([-1, 1]) * math.radians(random.uniform(35, 90)))
    if guided := number % 2:
        sketch.add_dyad()
        _add_tracer(sketch)
    lengths = np.abs(sketch.add_cylinder())
    inputs = np.linspace(0, lengths[-1] - lengths[0], random.integers(3, 5) if guided else 2)
    planted = {"linkage": sketch.linkage, "inputs": inputs.tolist()}
    task = _outline(sketch, "poses" if guided else "hinge", whole_turn=False)
    del task["input"]
    if guided:
        task |= {"points": [{"id": "P"}], "joints": []}
        task["links"] = [{"id": "ground", "points": []}, {"id": "body", "points": ["P"]}]
    run = measures.drive(task, planted)
    _read_targets(task, run, corridors=True)
    for link in task["links"]:
        _add_region(task, run.machine, link["id"])
    closed = math.floor(lengths.min() - 0.05 * np.ptp(lengths))
    task["cylinder"] = {"closedLength": closed, "stroke": math.ceil(1.1 * np.ptp(lengths) + 1)}
    return PlantedJob(task, {}, planted)


def _slot(random: np.random.Generator, number: int) -> PlantedJob:
    """Eight timed positions of a slotted lever alone, after a dyad, or before one."""
    sketch = _crank(random, whole_turn=random.random() < _WHOLE_TURN_SHARE)
    if number % 3 == 1:
        sketch.add_dyad()
    sketch.add_slotted_lever()
    if number % 3 == 2:
        sketch.add_dyad()
    job = _precise_job(sketch, "path" if number % 3 == 2 else "function", 8, timed=True)
    with_the_block = job.links + 1
    return job._replace(search={"slots": True, "maxLinks": with_the_block})


def _gears(random: np.random.Generator, number: int) -> PlantedJob:
    """A closed curve of a five-bar whose two cranks are geared together."""
    sketch = _crank(random, whole_turn=True)
    sketch.add_geared_crank(_GEAR_RATIOS[number % len(_GEAR_RATIOS)])
    sketch.add_dyad("crank")
    job = _precise_job(sketch, "path", int(random.integers(12, 25)), timed=False)
    task = job.task | {"points": [{"id": "P"}], "links": [], "joints": []}
    del task["input"]
    search = {"atlas": "RigidTwoDofR", "maxLinks": 5, "gearRatios": list(_GEAR_RATIOS)}
    return PlantedJob(task, search, job.planted)


def _shared(random: np.random.Generator, number: int) -> PlantedJob:
    """A timed path of a six-bar, or each third time of an eight-bar, in which three links share a pin."""
    sketch = _crank(random, whole_turn=random.random() < _WHOLE_TURN_SHARE)
    for dyad in range(3 if number % 3 == 2 else 2):
        sketch.add_dyad(shared=dyad > 0)
    job = _precise_job(sketch, "path", int(random.integers(7, 11)), timed=True)
    return job._replace(search={"atlas": "RigidOneDofRShared", "maxLinks": job.links})


_SAMPLERS: dict[str, Callable[[np.random.Generator, int], PlantedJob]] = {
    "cylinders": _cylinder,
    "slots": _slot,
    "gears": _gears,
    "shared": _shared,
}


def _crank(random: np.random.Generator, *, whole_turn: bool) -> Sketch:
    stroke = math.tau if whole_turn else math.radians(random.uniform(90, 180))
    return Sketch(random, random.choice([-1, 1]) * stroke)


def _precise_job(sketch: Sketch, kind: str, count: int, *, timed: bool) -> PlantedJob:
    """A job that asks only for its positions."""
    job = _job(sketch, kind, count, timed=timed)
    _read_targets(job.task, measures.drive(job.task, job.planted))
    return job


def _job(sketch: Sketch, kind: str, count: int, *, timed: bool) -> PlantedJob:
    """A job with evenly spaced inputs, whose motions have no targets yet."""
    whole_turn = abs(sketch.stroke) == math.tau
    inputs = np.linspace(0, math.degrees(sketch.stroke), count, endpoint=not whole_turn).round(1).tolist()
    (_name_output if kind == "function" else _add_tracer)(sketch)
    task = _outline(sketch, kind, whole_turn=whole_turn)
    if timed:
        task["motions"].append({"joint": "motor", "values": inputs})
    return PlantedJob(task, {}, {"linkage": sketch.linkage, "inputs": inputs})


def _add_tracer(sketch: Sketch) -> None:
    """Put the point P on a link of the last group that is off the ground, and call that link the body."""
    pivoted = {
        link for joint in sketch.linkage["joints"] if "ground" in joint["links"] for link in joint["links"]
    }
    body = str(sketch.random.choice([link for link in sketch.newest if link not in pivoted]))
    point = sketch.add_point(sketch.place_on(body), "P")
    sketch.points_of(body).append(point)
    sketch.rename({body: "body"})
    sketch.newest = ["body" if link == body else link for link in sketch.newest]
    sketch.follow()


def _name_output(sketch: Sketch) -> None:
    """The last link that was put on a pivot of the ground is the output."""
    shaft = [joint for joint in sketch.linkage["joints"] if joint["links"][0] == "ground"][-1]
    sketch.rename({shaft["id"]: "shaft", shaft["point"]: "B", shaft["links"][1]: "output"})


def _outline(sketch: Sketch, kind: str, *, whole_turn: bool) -> Data:
    """A task's parts and limits, and which of its parts have motions."""
    points: list[Data] = [{"id": "A", "at": [0, 0]}]
    links = [{"id": "ground", "points": ["A"]}, {"id": "crank", "points": ["A"]}]
    joints = [{"id": "motor", "links": ["ground", "crank"], "point": "A"}]
    motions: list[Data] = [{"joint": "motor"}]
    if kind == "function":
        points += [point for point in sketch.linkage["points"] if point["id"] == "B"]
        links = [{"id": "ground", "points": ["A", "B"]}, links[1], {"id": "output", "points": ["B"]}]
        joints.append({"id": "shaft", "links": ["ground", "output"], "point": "B"})
        motions = [{"joint": "shaft"}]
    elif kind != "hinge":
        points.append({"id": "P"})
        motions = [{"point": "P"}]
    if kind == "poses":
        links.append({"id": "body", "points": ["P"]})
        motions.append({"link": "body"})
    parts = {"points": points, "links": links, "joints": joints, "input": "motor", "motions": motions}
    limits = {"minLinkLength": SHORTEST, "fullRotation": whole_turn}
    return {"name": kind, "lengthUnit": "mm", **parts, "constraints": limits}


def _read_targets(task: Data, run: Frames, holes: float = 0.0, *, corridors: bool = False) -> None:
    """Give the motions that have no targets those of the run, with tolerances that the run keeps."""
    arrivals = run.arrivals[:-1] if task["constraints"]["fullRotation"] else run.arrivals
    for motion in (motion for motion in task["motions"] if "values" not in motion):
        path = measures.trace(run, motion)
        extent, targets = math.hypot(np.ptp(path.real), np.ptp(path.imag)), path[arrivals].round(3) + 0.0
        if "point" in motion:
            motion["positions"] = [[z.real, z.imag] for z in targets.tolist()]
        else:
            motion["rotations" if "link" in motion else "values"] = targets.real.tolist()
        scatter = measures.scatters(run, motion, holes).max()
        if extent < (_LEAST_PATH if "point" in motion else _LEAST_SWING) or scatter > _MOST_SCATTER * extent:
            raise Unsuitable
        motion["tolerance"] = tolerance = _figure(_MARGIN * scatter + _TOLERANCE * extent)
        if corridors:
            motion["corridor"] = [
                _figure(_MARGIN * stray + tolerance) for stray in measures.strays(run, motion)
            ]


def _add_region(task: Data, machine: Machine, name: str) -> None:
    """Let the synthesis attach to a link only in a box around the planted link's points."""
    (points,) = (link["points"] for link in machine.linkage["links"] if link["id"] == name)
    places = np.array([[machine.drawn[point].real, machine.drawn[point].imag] for point in points])
    left, low = (places.min(axis=0) - _REGION_BORDER).round().tolist()
    right, high = (places.max(axis=0) + _REGION_BORDER).round().tolist()
    (link,) = (link for link in task["links"] if link["id"] == name)
    link["attach"] = [[left, low], [right, low], [right, high], [left, high]]


def _figure(value: float) -> float:
    """A value in the three digits that a user would write."""
    return float(f"{value:.3g}")
