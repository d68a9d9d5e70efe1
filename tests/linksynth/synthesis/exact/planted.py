"""Tasks sampled from random linkages by the simulator, so that an exact answer is known to exist."""

from typing import NamedTuple

import numpy as np

from linksynth.errors import InputError
from linksynth.kinematics.simulation import Simulation, simulate
from linksynth.model import pair
from linksynth.model.linkage import Point
from linksynth.synthesis.template import Template
from linksynth.synthesis.templating import templates
from linksynth.task.model import Task
from linksynth.task.placement import place
from linksynth.topology.code import key_of, parse_key
from linksynth.topology.mechanism import Mechanism

SIX_BARS = [
    "111100.00011.1010.101.10.1",
    "111100.10011.1010.101.10.0",
    "101110.01101.1000.100.11.1",
    "101110.11101.1000.100.11.0",
    "101110.11101.1000.000.11.1",
]
EIGHT_BARS = ["01011100.1000011.111010.10000.1000.101.10.1", "01110000.1001100.101010.10101.1000.100.11.1"]

_CRANK = {"id": "crank", "points": ["A"]}
_MOTOR = {"id": "motor", "links": ["ground", "crank"], "point": "A"}
_RAM = {**_MOTOR, "type": "PRISMATIC", "axis": [1, 0]}
_BODY = {"id": "body", "points": ["P"]}
_ROCKER = {"id": "rocker", "points": ["B"]}
_OUTPUT = {"id": "output", "links": ["ground", "rocker"], "point": "B"}
_PATH, _TURNS = ("point", "P", "positions"), ("link", "body", "rotations")
_TIMING, _FUNCTION = ("joint", "motor", "values"), ("joint", "output", "values")


class TaskKind(NamedTuple):
    """A task without its numbers. A motion may end in the positions that it leaves free."""

    motions: list[tuple]
    ground: str = ""
    links: tuple = ()
    joints: tuple = ()
    unplaced: str = ""


KINDS = {
    "path": TaskKind([_PATH]),
    "timed path": TaskKind([_PATH, _TIMING], "A", (_CRANK,), (_MOTOR,)),
    "timed path on pivots": TaskKind([_PATH, _TIMING], "AB", (_CRANK,), (_MOTOR,)),
    "timed path, free motor": TaskKind([_PATH, _TIMING], "A", (_CRANK,), (_MOTOR,), "A"),
    "poses": TaskKind([_PATH, _TURNS], links=(_BODY,)),
    "poses on a pivot": TaskKind([_PATH, _TURNS], "B", (_BODY,)),
    "poses with gaps": TaskKind([(*_PATH, 1), (*_TURNS, -1)], links=(_BODY,)),
    "free tracer": TaskKind([("point", "P", "displacements"), _TURNS], links=(_BODY,), unplaced="P"),
    "function": TaskKind([_TIMING, _FUNCTION], "AB", (_CRANK, _ROCKER), (_MOTOR, _OUTPUT)),
    "actuated function": TaskKind([(*_TIMING, 1), _FUNCTION], "AB", (_CRANK, _ROCKER), (_RAM, _OUTPUT)),
    "actuated path": TaskKind([_PATH, _TIMING], "A", (_CRANK,), (_RAM,)),
    "function and poses": TaskKind(
        [_TIMING, _FUNCTION, _PATH, _TURNS], "AB", (_CRANK, _ROCKER, _BODY), (_MOTOR, _OUTPUT)
    ),
    "existing four-bar": TaskKind(
        [_PATH, _TIMING],
        "AB",
        (
            {"id": "crank", "points": ["A", "C"]},
            {"id": "rod", "points": ["C", "D"]},
            {**_ROCKER, "points": ["B", "D"]},
        ),
        (
            _MOTOR,
            _OUTPUT,
            {"id": "elbow", "links": ["crank", "rod"], "point": "C"},
            {"id": "knee", "links": ["rod", "rocker"], "point": "D"},
        ),
    ),
}


class Planted(NamedTuple):
    template: Template
    simulation: Simulation
    """Of the linkage that the task was sampled from, one frame to a position."""


def with_sliders(key, count, rng):
    """A mechanism like that of the key, with so many of its joints prismatic."""
    seats = [k for k, digit in enumerate(key) if digit == "1" and k and key[k - 1] != "."]
    chosen = rng.choice(seats, count, replace=False)
    return Mechanism(key=key_of(parse_key("".join("2" if k in chosen else d for k, d in enumerate(key)))))


def plant(kind, positions, keys, rng, sliders=0):
    """A task of this kind from a random working linkage of one of these mechanisms; None if none takes it."""
    shape = KINDS[kind]
    outline = _task(shape, positions, None)
    for _ in range(40):
        mechanism = with_sliders(rng.choice(keys), sliders + (_RAM in shape.joints), rng)
        options = [
            one for alternative in place(outline, mechanism) for one in templates(outline, alternative)
        ]
        if options and (simulation := _random_motion(template := rng.choice(options), positions, rng)):
            task = _task(shape, positions, simulation)
            same = templates(outline, template.alternative).index(template)
            return Planted(templates(task, template.alternative)[same], simulation)
    return None


def _random_motion(template, positions, rng):
    linkage = template.linkage
    for _ in range(10):
        points = tuple(Point(id=point.id, at=tuple(rng.uniform(-1, 1, 2))) for point in linkage.points)
        joints = tuple(
            joint.model_copy(update={"axis": pair(np.exp(1j * rng.uniform(-3, 3)))})
            if joint.slides
            else joint
            for joint in linkage.joints
        )
        inputs = rng.choice([-1, 1]) * np.cumsum([0, *rng.uniform(0.4, 1.2, positions - 1)]) / positions
        try:
            simulation = simulate(linkage.model_copy(update={"points": points, "joints": joints}), inputs)
        except InputError:
            return None
        if simulation.locks_at is None and simulation.transmission.min() > 0.25 and _all_move(simulation):
            return simulation
    return None


def _all_move(simulation):
    return all(np.abs(joint_values(simulation, joint.id)).max() > 0.01 for joint in simulation.linkage.joints)


def _task(shape, positions, simulation):
    places = simulation.linkage.places if simulation else {}
    axes = {joint.id: joint.axis for joint in simulation.linkage.joints} if simulation else {}
    names = sorted({"P", *shape.ground, *(name for link in shape.links for name in link["points"])})
    names = [name for name in names if name != "P" or any(motion[1] == "P" for motion in shape.motions)]
    motions = []
    for subject, name, field, *gaps in shape.motions:
        entries = (
            _sampled(simulation, name, field) if simulation else [(0, 0) if name == "P" else 0] * positions
        )
        for gap in gaps if positions > 2 else ():
            entries[gap] = None
        motions.append({subject: name, field: entries})
    return Task(
        angle_unit="RADIANS",
        points=[{"id": n, "at": None if n in shape.unplaced else pair(places.get(n, 0j))} for n in names],
        links=[{"id": "ground", "points": list(shape.ground)}, *shape.links],
        joints=[{**joint, "axis": axes.get(joint["id"], joint.get("axis"))} for joint in shape.joints],
        input="motor" if shape.joints else None,
        motions=motions,
    )


def _sampled(simulation, name, field):
    if field == "values":
        return list(joint_values(simulation, name))
    if field == "rotations":
        return list(simulation.rotations[:, [link.id for link in simulation.linkage.links].index(name)])
    path = simulation.path(name)
    return [pair(z) for z in (path - path[0] if field == "displacements" else path)]


def joint_values(simulation, name):
    """A joint's rotation or travel in each frame."""
    linkage = simulation.linkage
    joint = next(joint for joint in linkage.joints if joint.id == name)
    first, second = ([link.id for link in linkage.links].index(link) for link in joint.links)
    turns = simulation.rotations
    if not joint.slides:
        return turns[:, second] - turns[:, first]
    gap = simulation.shifts[:, second] - simulation.shifts[:, first]
    return (gap / (complex(*joint.axis) * np.exp(1j * turns[:, first]))).real
