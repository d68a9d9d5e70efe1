"""The input's value at every position of the task, read from solved states."""

import math

import numpy as np

from linksynth.compiled import Complexes, Floats
from linksynth.decomposition.parts import Kind, Variable, demanding_positions
from linksynth.synthesis.solvers.exact.equations import Equations
from linksynth.synthesis.solvers.exact.parameters import Parameters
from linksynth.task.model import Task


class Inputs:
    """Unwraps the input's rotations so that they go one way, and fills in the positions left out."""

    def __init__(self, equations: Equations, parameters: Parameters) -> None:
        parts = equations.parts
        driver, count = parts.connections[parts.input], parts.task.position_count
        unit = equations.scale if driver.slides else 1.0
        given = {position: value / unit for position, value in parameters.given_inputs.items()}
        knots = sorted({*given, *parts.positions})
        rows = [row for row in parts.rows if parts.positions[row] not in given]
        self._slides, self._ordered = driver.slides, len(given) < count
        self._given = np.array([given.get(position, 0.0) for position in knots])
        self._most = math.inf if driver.slides else math.tau
        self._columns = [knots.index(parts.positions[row]) for row in rows]
        self._spread = _spread(knots, parts.task) if len(knots) < count else None
        if driver.slides:
            self._ahead = [equations.slot(Variable(Kind.TRAVEL, parts.input, row)) for row in rows]
        else:
            ahead, behind = ([equations.turn(link, row) for row in rows] for link in driver[1::-1])
            self._ahead, self._behind = [slot for slot, _ in ahead], [slot for slot, _ in behind]
            self._offsets = np.array([one[1] - other[1] for one, other in zip(ahead, behind, strict=True)])
        self._genes = {
            gene: math.copysign(1.0, parameters[variable].unit)
            for gene, variable in enumerate(equations.free)
            if parameters.drives(variable)
        }

    def read(self, genes: Floats, states: Complexes) -> tuple[Floats, Floats]:
        """The inputs of each state, and how far they step backward where they must not."""
        values = np.tile(self._given, (len(states), 1))
        if self._columns:
            values[:, self._columns] = (
                states[:, self._ahead].real if self._slides else self._turns(genes, states)
            )
        steps = np.diff(values) * np.sign(values[:, -1:])
        backward = -np.minimum(steps, 0.0).sum(axis=1) * self._ordered
        if self._spread is not None:
            values = np.clip(values @ self._spread, -self._most, self._most)
        return values, backward

    def _turns(self, genes: Floats, states: Complexes) -> Floats:
        """The direction is that of the given or chosen values, or else the one that keeps the order."""
        angles = np.angle(states[:, self._ahead] * states[:, self._behind].conj()) + self._offsets
        forward = np.mod(angles, math.tau)
        lead = self._given.sum() or genes[:, list(self._genes)] @ list(self._genes.values())
        in_order = forward[:, -1] - forward[:, 0] if len(self._columns) > 1 else math.pi - forward[:, 0]
        rises = np.where(lead == 0, in_order, lead) > 0
        turns: Floats = np.where(rises[:, None], forward, -np.mod(-angles, math.tau))
        return turns


def _spread(knots: list[int], task: Task) -> Floats:
    """[knot, position]: an even pace between the knots, and beyond them while the task asks for more."""
    positions, end = np.arange(task.position_count), max(knots[-1], demanding_positions(task)[-1])
    weights = np.array([np.interp(positions, knots, one) for one in np.eye(len(knots))])
    beyond = np.clip(positions, knots[-1], end) - knots[-1]
    weights[-2:] += np.outer((-1, 1), beyond / (knots[-1] - knots[-2]))
    return weights
