"""What the solver's own simulation says of designs: whether they move, and how each residual stands."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from linksynth.compiled import Floats, Records
from linksynth.synthesis.solvers.least_squares.arrays import (
    LIMIT,
    OBJECTIVE,
    TARGET,
    WISH,
    Dimensions,
    SizingProblem,
)
from linksynth.synthesis.solvers.least_squares.entry import descend

Mask: TypeAlias = NDArray[np.bool_]

_ROUNDING = 1e-12

WORKS, MOVES, LOCKS = 1.0, 2.0, 3.0
"""A design scores below the first if it meets the task, below the second if it moves, and else below the
third.
"""


@dataclass(frozen=True)
class Evaluation:
    """The figures of a batch of designs. Each array has one entry, or one row, per design.

    Only residuals that have a weight were measured. The others are minus infinity.
    """

    problem: SizingProblem
    outcomes: Records
    values: Floats

    @property
    def moves(self) -> Mask:
        """Whether it goes through the whole motion."""
        return np.asarray(self.outcomes["cost"] < np.inf, bool)

    @property
    def ratios(self) -> Floats:
        """[design, wish]: how much of each tolerance or corridor is used."""
        wishes = self.problem.residuals["role"] == WISH
        return np.asarray(1 + self.values[:, wishes] / self.problem.residuals["allowance"][wishes], float)

    @property
    def worst(self) -> Floats:
        """The largest of those. Up to 1, the task is met."""
        return np.asarray(self.ratios.max(axis=1, initial=0.0), float)

    @property
    def typical(self) -> Floats:
        """The root mean square of the misses, in tolerances. A minimax fit can hardly get below this."""
        residuals = self.problem.residuals
        targets = residuals["role"] == TARGET
        count = np.count_nonzero(~np.isnan(self.problem.targets[~self.problem.outputs["driven"]]))
        squares = (self.values[:, targets] / residuals["allowance"][targets]) ** 2
        return np.asarray(np.sqrt(squares.sum(axis=1) / max(count, 1)), float)

    def broken(self, *roles: int) -> Mask:
        """[design, residual]: those of these roles that are past their limit."""
        return np.asarray(has_role(self.problem.residuals, *roles) & (self.values > _ROUNDING), bool)

    @property
    def within_limits(self) -> Mask:
        """Whether it moves and breaks no limit."""
        return np.asarray(self.moves & ~self.broken(LIMIT).any(axis=1), bool)

    def cost_of(self, residuals: Records, counted: Mask) -> Floats:
        """The cost of some residuals under the weights and margins of this table."""
        rows, excess = residuals[counted], self.values[:, counted] + residuals["margin"][counted]
        excess = np.where((rows["role"] == TARGET) | (excess > 0), excess, 0.0)
        return np.asarray(((rows["weight"] * excess) ** 2).sum(axis=1), float)


def has_role(residuals: Records, *roles: int) -> Mask:
    """Which residuals have one of these roles."""
    return np.asarray((sum(1 << role for role in roles) >> residuals["role"]) & 1, bool)


def scores(problem: SizingProblem, designs: Dimensions) -> Floats:
    """One score for each design of a batch, under a problem with all its residuals on. Lower is better.

    Those that work are ordered by their objectives, those that only move by their cost, and those that lock
    by how far they get.
    """
    found = Evaluation(problem, *descend(problem, Dimensions._make(map(np.ascontiguousarray, designs)), 0))
    objectives = problem.residuals["role"] == OBJECTIVE
    with np.errstate(invalid="ignore"):
        merit, miss = (
            np.sqrt(found.cost_of(problem.residuals, counted)) for counted in (objectives, ~objectives)
        )
        progress = (found.outcomes["reached"] + 1e-3) / (len(problem.inputs) + 1)
        works = found.within_limits & (found.worst <= 1)
        others = np.where(found.moves, WORKS + miss / (1 + miss), LOCKS - progress)
        return np.asarray(np.where(works, merit / (1 + merit), others), float)
