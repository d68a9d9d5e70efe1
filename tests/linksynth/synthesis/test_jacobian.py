"""The derivatives by statics against differences, on random linkages with every kind of goal and guard."""

import numba
import numpy as np
import pytest

from linksynth.kinematics.arrays import Shape
from linksynth.synthesis.solvers.batches import pick, stack
from linksynth.synthesis.solvers.evaluation import evaluate
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import new_workspace
from linksynth.synthesis.solvers.least_squares.jacobian import linearise
from linksynth.synthesis.starts.random import fresh_starts
from linksynth.synthesis.templating import templates
from linksynth.synthesis.validation import parse_task

NUDGE = 1e-6
SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
TASK = {
    "points": [{"id": "P"}, {"id": "Q"}, {"id": "S"}],
    "links": [
        {"id": "ground", "points": ["S"]},
        {"id": "body", "points": ["P", "Q"]},
        {"id": "ram", "points": ["S"]},
    ],
    "joints": [
        {"id": "slide", "type": "PRISMATIC", "axis": [2, 1], "links": ["ground", "ram"], "point": "S"}
    ],
    "motions": [
        {"point": "P", "positions": [[0, 0], [0.2, 0.1], [0.3, 0.3]]},
        {"point": "Q", "displacements": [[0, 0], None, [0.3, 0.2]]},
        {"link": "body", "rotations": [0, 10, 15]},
        {"joint": "slide", "values": [0, 0.1, 0.15]},
    ],
    "constraints": {"allowedSpace": SQUARE.tolist(), "obstacles": [(0.1 * SQUARE + 0.4).tolist()]},
}
PINNED = {
    **TASK,
    "links": TASK["links"][1:2],
    "points": TASK["points"][:2],
    "joints": [],
    "motions": TASK["motions"][:3],
}


@numba.njit
def rows_of(problem, shape, workspace):
    return linearise(problem, shape, workspace)


def nudged(problem, design, change):
    points, axes, inputs = (part.copy() for part in design)
    free = problem.sites["column"] >= 0
    points[free] += change[problem.sites["column"][free]] + 1j * change[problem.sites["column"][free] + 1]
    free = problem.axes["column"] >= 0
    axes[free] *= np.exp(1j * change[problem.axes["column"][free]])
    return design._make((points, axes, inputs + np.isnan(problem.inputs) * change[problem.columns :]))


@pytest.mark.parametrize(("data", "links"), [(TASK, 4), (TASK, 6), (TASK, 8), (PINNED, 6), (PINNED, 8)])
def test_every_row_agrees_with_differences(atlas, data, links):
    task, rng, compared = parse_task(data), np.random.default_rng(links), 0
    alternatives = atlas.alternatives(task, {"minLinks": links, "maxLinks": links}, first=200).nodes
    for number in rng.integers(len(alternatives), size=8):
        choices = templates(task, alternatives[number])
        template = choices[rng.integers(len(choices))]
        evaluator = Evaluator(
            template, {joint.id: 0.1 for joint in template.linkage.joints if not joint.slides}
        )
        design = pick(fresh_starts(evaluator, 30, rng), 0)
        guards = evaluator.rough.guards.copy()
        guards["shift"] = 100.0
        problem = evaluator.rough._replace(guards=guards, least_sine=0.0)
        workspace = new_workspace(problem)
        evaluate(problem, stack([design]), workspace)
        count = rows_of(problem, Shape(design.points, design.axes), workspace)
        rows, change = workspace.rows[:count], NUDGE * rng.normal(size=problem.columns + len(design.inputs))
        ahead, behind = evaluate(
            problem, stack([nudged(problem, design, way * change) for way in (1, -1)])
        ).readings
        by_input = np.where(
            rows["position"] >= 0, rows["slope"] * change[problem.columns + rows["position"]], 0
        )
        expected = workspace.jacobian[:count, : problem.columns] @ change[: problem.columns] + by_input
        differences = rows["weight"] * (ahead - behind)[rows["reading"]] / 2
        assert expected == pytest.approx(differences, rel=5e-3, abs=1e-3 * NUDGE)
        compared += count
    assert compared > 200
