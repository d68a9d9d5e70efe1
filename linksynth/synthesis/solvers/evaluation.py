"""What a simulation says of designs: whether they move, how far they miss, and which limits they break."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from linksynth.compiled import Complexes, Floats, Records
from linksynth.synthesis.merit import demerit
from linksynth.synthesis.options import Favour
from linksynth.synthesis.solvers.least_squares.arrays import (
    LONG,
    SHORT,
    TRANSMISSION,
    Design,
    Problem,
    Workspace,
)
from linksynth.synthesis.solvers.least_squares.descent import descend

_SLACK = 1e-12


@dataclass(frozen=True)
class Evaluation:
    """The figures of a batch of designs. Each array has one entry, or one row, per design."""

    problem: Problem
    outcomes: Records
    readings: Floats

    @property
    def moves(self) -> NDArray[np.bool_]:
        moves: NDArray[np.bool_] = self.outcomes["cost"] < np.inf
        return moves

    @cached_property
    def misses(self) -> Floats:
        """[design, goal, position]: the distance from the target; 0 where there is none."""
        pairs = self.readings[:, : 2 * self.problem.targets.size].reshape(-1, *self.problem.targets.shape, 2)
        return np.hypot(pairs[..., 0], pairs[..., 1])

    @cached_property
    def ratios(self) -> Floats:
        """The misses in tolerances."""
        ratios: Floats = self.misses / self.problem.goals["tolerance"][:, None]
        return ratios

    @property
    def worst(self) -> Floats:
        """The worst miss, in tolerances."""
        worst: Floats = self.ratios.max(axis=(1, 2))
        return worst

    @property
    def typical(self) -> Floats:
        """The root mean square of the misses, in tolerances. A minimax fit can hardly get below this."""
        typical: Floats = np.sqrt(
            (self.ratios**2).sum(axis=(1, 2)) / max(1, np.count_nonzero(self.problem.weights))
        )
        return typical

    @cached_property
    def excess(self) -> Floats:
        """[design, guard]: above zero where a limit is broken."""
        return np.where(self.problem.guards["wish"], -np.inf, self._guard_readings)

    @property
    def within_limits(self) -> NDArray[np.bool_]:
        within: NDArray[np.bool_] = self.moves & (self.excess <= _SLACK).all(axis=1)
        return within

    @property
    def sine(self) -> Floats:
        """Of the worst transmission angle."""
        chosen = self._limits(TRANSMISSION)
        sines = sine_at(self.problem.guards["limit"][chosen], self._guard_readings[:, chosen])
        sine: Floats = sines.min(axis=1, initial=1.0)
        return sine

    def demerit(self, favour: Favour) -> Floats:
        lengths, shortest = self._measures(LONG, 1), -self._measures(SHORT, -1)
        moving = self.problem.guards["link"][self._limits(LONG)] != self.problem.plan.ground
        unevenness = lengths.max(axis=1, initial=0.0) / (shortest.min(axis=1, initial=np.inf) + 1e-12)
        return demerit(
            favour, np.abs(lengths[:, moving]).sum(axis=1), unevenness, np.maximum(self.sine, 1e-9)
        )

    @property
    def _guard_readings(self) -> Floats:
        return self.readings[:, 2 * self.problem.targets.size :]

    def _limits(self, kind: int) -> NDArray[np.bool_]:
        chosen: NDArray[np.bool_] = (self.problem.guards["kind"] == kind) & ~self.problem.guards["wish"]
        return chosen

    def _measures(self, kind: int, sign: int) -> Floats:
        """What the guards of one kind measure, times the sign that this has in their excess."""
        chosen = self._limits(kind)
        measures: Floats = self._guard_readings[:, chosen] + sign * self.problem.guards["limit"][chosen]
        return measures


def sine_at(limit: Floats, excess: Floats) -> Floats:
    """The sine that gives a guard of transmission this excess."""
    return np.sqrt(np.maximum(limit * (limit - 2 * excess), 0.0))


def evaluate(problem: Problem, designs: Design, workspace: Workspace | None = None) -> Evaluation:
    """Simulate a batch of designs."""
    return Evaluation(problem, *descend(problem, designs, 0, workspace=workspace))


def evaluate_all(
    problem: Problem, points: Complexes, axes: Complexes, inputs: Floats, favour: Favour = Favour.BALANCE
) -> Floats:
    """One score per design; lower is better.

    Below 1, it meets the task within all limits. From 1 to 2, it moves but misses a target or breaks a limit.
    From 2 to 3, it locks: the later, the lower.
    """
    found = evaluate(problem, Design._make(map(np.ascontiguousarray, (points, axes, inputs))))
    cost = np.sqrt(np.where(found.moves, found.outcomes["cost"], 0.0))
    return np.where(
        found.within_limits & (found.worst <= 1),
        0.5 + np.arctan(found.demerit(favour) / 4) / np.pi,
        np.where(
            found.moves, 1 + cost / (1 + cost), 3 - (found.outcomes["reached"] + 1e-3) / (inputs.shape[1] + 1)
        ),
    )
