"""Tasks sampled from random working linkages, so that an answer is known to exist."""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from atlas_server import Atlas
from linksynth.kinematics.simulation import simulate
from linksynth.model import pair
from linksynth.model.linkage import Linkage
from linksynth.synthesis.solvers.batches import pick
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import Dimensions
from linksynth.synthesis.templating import templates
from linksynth.synthesis.validation import parse_task

KINDS = ("timed-path", "path", "poses", "function")
_POSITIONS = {"timed-path": (10, 17), "path": (10, 17), "poses": (6, 10), "function": (7, 12)}
_SHORTEST, _LONGEST, _DEGREES = 0.15, 5.0, 15
_TRIALS = 4000

Data = dict[str, Any]


def planted_tasks(atlas: Atlas, seed: int) -> Iterator[tuple[Data, int]]:
    """24 tasks and their linkages' links: each kind once with four, thrice with six and twice with eight."""
    rng = np.random.default_rng(seed)
    for links, kind in itertools.product((4, 6, 6, 6, 8, 8), KINDS):
        yield planted_task(atlas, kind, {"minLinks": links, "maxLinks": links}, rng), links


def planted_task(atlas: Atlas, kind: str, search: Data, rng: np.random.Generator) -> Data:
    """A task that a random linkage of the search meets, within 0.02 % of its path's size and 0.01 degrees."""
    count = int(rng.integers(*_POSITIONS[kind]))
    whole_turn = "path" in kind and bool(rng.random() < 0.5)
    stroke = 360 * (count - 1) / count if whole_turn else rng.uniform(100, 190)
    inputs = np.linspace(0, rng.choice([-1, 1]) * stroke, count)
    task = _outline(kind, whole_turn, inputs.tolist())
    linkage = _random_linkage(atlas, task, search, rng)
    motion = simulate(linkage, np.radians(inputs))
    output = [link.id for link in linkage.links].index("body") if kind in ("poses", "function") else 0
    turns = {"link": "body", "rotations": np.degrees(motion.rotations[:, output]).tolist(), "tolerance": 0.01}
    timing = task["motions"][0]
    if kind == "function":
        return task | {"motions": [turns, timing]}
    path = motion.path("P")
    tolerance = 2e-4 * math.hypot(np.ptp(path.real), np.ptp(path.imag))
    trace = {"point": "P", "positions": [pair(z) for z in path], "tolerance": tolerance}
    return task | {"motions": [trace, *{"timed-path": [timing], "path": [], "poses": [turns]}[kind]]}


def _outline(kind: str, whole_turn: bool, inputs: list[float]) -> Data:
    """The task's parts and limits, with motions that any linkage would do."""
    free = [None] * (len(inputs) - 1)
    points: list[Data] = [{"id": "A", "at": [0, 0]}]
    links = [{"id": "ground", "points": ["A"]}, {"id": "crank", "points": ["A"]}]
    joints = [{"id": "motor", "links": ["ground", "crank"], "point": "A"}]
    motions: list[Data] = [{"joint": "motor", "values": inputs}]
    if kind == "function":
        points.append({"id": "B", "at": [1, 0]})
        links = [{"id": "ground", "points": ["A", "B"]}, links[1], {"id": "body", "points": ["B"]}]
        joints.append({"id": "shaft", "links": ["ground", "body"], "point": "B"})
    else:
        points.append({"id": "P"})
        links += [{"id": "body", "points": ["P"]}] * (kind == "poses")
        motions.append({"point": "P", "positions": [None, *free]})
    limits = {"minLinkLength": _SHORTEST, "maxLinkLength": _LONGEST, "minTransmissionAngle": _DEGREES}
    task = {"name": kind, "points": points, "links": links, "joints": joints, "input": "motor"}
    return task | {"motions": motions, "constraints": limits | {"fullRotation": whole_turn}}


def _random_linkage(atlas: Atlas, outline: Data, search: Data, rng: np.random.Generator) -> Linkage:
    """Joints are scattered evenly over a square until they make a linkage that keeps the limits."""
    task = parse_task(outline)
    alternatives = atlas.alternatives(task, search, first=200).nodes
    while True:
        evaluator = Evaluator(templates(task, alternatives[rng.integers(len(alternatives))])[0])
        problem = evaluator.whole
        places = rng.uniform(-1.5, 1.5, (_TRIALS, len(problem.sites), 2)) @ np.array([1, 1j]) / problem.scale
        axes = np.exp(1j * rng.uniform(0, math.tau, (_TRIALS, len(problem.axes))))
        points = np.where(problem.sites["column"] < 0, problem.sites["place"], places)
        designs = Dimensions(points, axes, np.tile(problem.inputs, (_TRIALS, 1)), np.zeros((_TRIALS, 0)))
        for working in np.flatnonzero(evaluator.descend(problem, designs, 0).within_limits):
            if candidate := evaluator.verify(pick(designs, working)).candidate:
                return candidate.linkage
