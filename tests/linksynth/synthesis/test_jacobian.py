"""Each term's derivatives against differences, on random linkages."""

import numpy as np
import pytest

from linksynth.synthesis.problem import formulate
from linksynth.synthesis.solvers.batches import batch_of, pick
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import new_state
from linksynth.synthesis.solvers.least_squares.entry import descend
from linksynth.synthesis.starts.random import fresh_starts
from linksynth.synthesis.templating import templates
from linksynth.synthesis.validation import parse_task
from linksynth.task.alternative import Search

NUDGE = 1e-6
SQUARE = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
BODY = {
    "id": "body",
    "points": ["P", "Q", "T"],
    "outline": (0.05 * SQUARE).tolist(),
    "attach": SQUARE.tolist(),
}
PINNED = {
    "lengthUnit": "m",
    "points": [{"id": "P"}, {"id": "Q"}, {"id": "T"}, {"id": "U"}],
    "links": [{"id": "ground", "points": ["U"]}, BODY],
    "motions": [
        {"point": "P", "positions": [[0, 0], [0.2, 0.1], [0.3, 0.3]], "corridor": [0.01]},
        {"point": "Q", "displacements": [[0, 0], None, [0.3, 0.2]]},
        {"link": "body", "rotations": [0, 10, 15], "corridor": [1]},
    ],
    "loading": {
        "gravity": [0, -10],
        "masses": [{"link": "body", "mass": 2, "centre": [0.1, 0.2]}],
        "loads": [{"point": "P", "force": [5, -9], "stretches": [2]}, {"link": "body", "torque": 3}],
        "springs": [{"id": "coil", "ends": ["T", "U"], "stiffness": 20}],
    },
    "constraints": {
        "allowedSpace": SQUARE.tolist(),
        "obstacles": [(0.1 * SQUARE + 0.4).tolist()],
        "holeTolerance": 0.001,
        "maxEffort": 1,
        "maxJointForce": 30,
    },
}
SLIDING = {
    **PINNED,
    "points": [*PINNED["points"], {"id": "S"}],
    "links": [{"id": "ground", "points": ["U", "S"]}, BODY, {"id": "ram", "points": ["S"]}],
    "joints": [
        {"id": "slide", "type": "PRISMATIC", "axis": [2, 1], "links": ["ground", "ram"], "point": "S"}
    ],
    "motions": [*PINNED["motions"], {"joint": "slide", "values": [0, 0.1, 0.15]}],
}
PUSHED = {**PINNED, "cylinder": {"closedLength": 0.5, "stroke": 0.3}}
SEARCHES = {
    "slider-4": (SLIDING, Search(min_links=4, max_links=4)),
    "slider-6": (SLIDING, Search(min_links=6, max_links=6)),
    "pins-8": (PINNED, Search(min_links=8, max_links=8)),
    "cylinder": (PUSHED, Search(max_links=6)),
    "gears": (PINNED, Search(max_links=7, gear_ratios=(-2, 0.5))),
    "shared": (PINNED, Search(atlas="RigidOneDofRShared", min_links=6, max_links=6)),
}


def nudged(problem, design, change):
    points, axes, inputs, parameters = (part.copy() for part in design)
    columns = problem.sites["column"]
    points += (columns >= 0) * (change[columns] + 1j * change[columns + 1])
    axes *= np.exp(1j * (problem.axes["column"] >= 0) * change[problem.axes["column"]])
    parameters += (problem.parameters["column"] >= 0) * change[problem.parameters["column"]]
    return design._make(
        (points, axes, inputs + np.isnan(problem.inputs) * change[problem.columns :], parameters)
    )


def rows_at(problem, design):
    """The rows and the Jacobian that the first step of a descent leaves in the workspace."""
    state = new_state(problem)
    outcomes, _ = descend(problem, batch_of([design]), 1, state=state)
    count = outcomes["rows"][0]
    return state.workspace.rows[:count], state.workspace.jacobian[:count, : problem.columns]


@pytest.mark.parametrize("name", SEARCHES)
def test_every_row_agrees_with_differences(atlas, name):
    (data, search), rng = SEARCHES[name], np.random.default_rng(len(name))
    task, compared, wrong, terms = parse_task(data), 0, 0, set()
    choices = [
        one for found in atlas.alternatives(task, search).nodes for one in templates(task, found, search)
    ]
    for template in rng.choice(choices, 8):
        evaluator = Evaluator(template)
        starts = fresh_starts(evaluator, 30, rng)
        if not len(starts.points):
            continue
        design = evaluator.widened(pick(starts, 0))
        design.parameters[evaluator.whole.parameters["column"] >= 0] = 0.7
        residuals = evaluator.whole.residuals.copy()
        residuals["margin"], residuals["weight"] = 100.0, 1.0
        problem = evaluator.whole._replace(residuals=residuals, least_sine=0.0)
        rows, jacobian = rows_at(problem, design)
        change = NUDGE * rng.normal(size=problem.columns + len(design.inputs))
        change[problem.columns :] *= np.isin(np.arange(len(design.inputs)), rows["position"])
        ahead, behind = descend(
            problem, batch_of([nudged(problem, design, way * change) for way in (1, -1)]), 0
        )[1]
        by_input = np.where(
            rows["position"] >= 0, rows["slope"] * change[problem.columns + rows["position"]], 0
        )
        differences = (ahead[rows["residual"]] - behind[rows["residual"]]) / 2
        agree = np.isclose(jacobian @ change[: problem.columns] + by_input, differences, 5e-3, 2e-3 * NUDGE)
        agree |= (
            np.abs(differences) < 1e-8 * NUDGE
        )  # A cylinder's side force is zero: a corner of its magnitude.
        compared, wrong = compared + len(rows), wrong + (~agree).sum()
        terms |= set(np.array(formulate(template).terms)[rows["residual"][agree]])
    assert compared > 400
    # A residual has a corner where two samples or two edges tie, and a random design sometimes sits on one.
    assert wrong <= 0.005 * compared
    assert terms >= {
        "targets",
        "corridor",
        "holes",
        "loads",
        "obstacles",
        "outline",
        "spring_length",
        "transmission",
    }
