"""The evaluator on which a template is sized: its problem at three levels of care, and a meter of the work."""

import functools
import math
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from linksynth.compiled import Complexes, Floats, Integers
from linksynth.kinematics.arrays import Sweep
from linksynth.synthesis.corners import cut_corners
from linksynth.synthesis.problem import make_problem
from linksynth.synthesis.solvers.batches import stack
from linksynth.synthesis.solvers.cost_model import CostModel, cost_model_of
from linksynth.synthesis.solvers.evaluation import Evaluation
from linksynth.synthesis.solvers.least_squares.arrays import SHORT, Design, Problem, new_workspace
from linksynth.synthesis.solvers.least_squares.descent import descend
from linksynth.synthesis.template import Template

Swings = tuple[tuple[str, float], ...]
Numbers = TypeVar("Numbers", Floats, Complexes)

_MOST_POSITIONS = 24
"""The search sees at most this many positions of each motion. Polishing sees all."""
_MOST_WEIGHT = 30.0
_GRID = 2.0**-27
_FINE_STEP, _STRICT_STEP = math.radians(2), math.radians(0.5)
_MOST_SAMPLES = 100_000


class _Problems(NamedTuple):
    rough: Problem
    whole: Problem
    seen: Integers
    cost_model: CostModel


class Evaluator:
    """Descends and simulates designs of one template, and counts what that costs."""

    def __init__(self, template: Template, swings: Mapping[str, float]) -> None:
        self.template = template
        self.rough, self.whole, self._seen, self.cost_model = _problems(template, tuple(swings.items()))
        self.work = 0.0

    def descend(self, problem: Problem, designs: Design, steps: int, progress: float = 1e-3) -> Evaluation:
        """Improve a batch in place; with no steps, only simulate it."""
        outcomes, readings = descend(problem, designs, steps, progress)
        self.work += self.cost_model.of(outcomes)
        return Evaluation(problem, outcomes, readings)

    def examine(self, problem: Problem, design: Design) -> tuple[Evaluation, Sweep]:
        """Simulate one design, minding what its pins do between the samples too.

        A cut corner counts as an excess of half a step of polishing: so far off, polishing cannot miss it.
        """
        workspace = new_workspace(problem)
        outcomes, readings = descend(problem, stack([design]), 0, workspace=workspace)
        self.work += self.cost_model.of(outcomes)
        if len(problem.corners) and outcomes["cost"][0] < math.inf:
            excess, cuts = readings[0, 2 * problem.targets.size :], cut_corners(problem, design, workspace)
            hidden = (cuts > 0) & (excess <= 0)
            excess[hidden] = cuts[hidden] * _FINE_STEP / (2 * _STRICT_STEP)
        sweep, used = workspace.sweep, slice(workspace.marks[-1] + 1)
        sweep = sweep._replace(
            inputs=sweep.inputs[used], poses=sweep.poses[..., used], sines=sweep.sines[:, used]
        )
        return Evaluation(problem, outcomes, readings), sweep

    def fine(self, design: Design) -> Problem:
        """The problem for polishing a design: every position, and short steps between them."""
        step = min(_FINE_STEP, self._travel(design) / 24)
        return self.whole._replace(
            step=max(step, self.whole.step / 100, self._travel(design) / _MOST_SAMPLES)
        )

    def strict(self, design: Design, refinement: int = 1) -> Problem:
        """The problem that has the last word on a design."""
        travel = self._travel(design)
        step = max(min(_STRICT_STEP, travel / 96) / refinement, travel / _MOST_SAMPLES)
        return self.whole._replace(step=step, stroke=travel)

    def widened(self, design: Design) -> Design:
        """A design of the rough problem, with inputs for all positions and the task's own exact numbers."""
        whole = self.whole
        inputs = np.interp(np.arange(len(whole.inputs)), self._seen, design.inputs)
        return Design(
            np.where(whole.sites["column"] < 0, whole.sites["place"], design.points),
            np.where(whole.axes["column"] < 0, whole.axes["direction"], _unit(design.axes)),
            np.where(np.isnan(whole.inputs), inputs, whole.inputs),
        )

    def narrowed(self, design: Design) -> Design:
        """A design of the whole problem, as one of the rough problem."""
        rough = self.rough
        return Design(
            np.where(rough.sites["column"] < 0, rough.sites["place"], rounded(design.points)),
            np.where(rough.axes["column"] < 0, rough.axes["direction"], _unit(rounded(design.axes))),
            np.where(np.isnan(rough.inputs), rounded(design.inputs[self._seen]), rough.inputs),
        )

    def _travel(self, design: Design) -> float:
        travel = max(float(np.abs(np.diff(design.inputs)).sum()), 1e-9)
        return max(travel, math.tau) if self.whole.whole_turn else travel


def rounded(numbers: Numbers) -> Numbers:
    """On a fine grid, so that a task in other units or at another place is searched with the same numbers."""
    return np.round(numbers / _GRID) * _GRID


def _unit(directions: Complexes) -> Complexes:
    unit: Complexes = directions * (1 / np.abs(directions))
    return unit


@functools.lru_cache(maxsize=256)
def _problems(template: Template, swings: Swings) -> _Problems:
    whole = make_problem(template, dict(swings))
    seen = _spread_positions(whole)
    few = whole if len(seen) == len(whole.inputs) else make_problem(template, dict(swings), seen.tolist())
    sites, axes, guards = few.sites.copy(), few.axes.copy(), few.guards.copy()
    sites["place"], axes["direction"] = rounded(sites["place"]), _unit(rounded(axes["direction"]))
    guards["limit"], guards["weight"] = rounded(guards["limit"]), rounded(guards["weight"])
    guards["shift"] = np.where(guards["kind"] == SHORT, 1e-3 * guards["limit"], 1e-3) * ~guards["wish"]
    rough = few._replace(
        sites=sites,
        axes=axes,
        guards=guards,
        inputs=rounded(few.inputs),
        stroke=float(rounded(np.array(few.stroke))),
        step=float(np.float32(few.step)),
        targets=rounded(few.targets),
        weights=rounded(np.minimum(few.weights, _MOST_WEIGHT)),
        corners=rounded(few.corners),
    )
    return _Problems(rough, whole, seen, cost_model_of(rough))


def _spread_positions(problem: Problem) -> Integers:
    """The first and last positions, and an even choice of those at which each motion has a target."""
    seen = {0, len(problem.inputs) - 1}
    for targets in problem.targets:
        aimed = np.flatnonzero(~np.isnan(targets))
        even = np.linspace(0, len(aimed) - 1, min(len(aimed), _MOST_POSITIONS)).round().astype(int)
        seen.update(aimed[even].tolist())
    return np.array(sorted(seen))
