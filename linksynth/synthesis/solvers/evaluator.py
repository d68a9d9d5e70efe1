"""Runs one template's problem at several levels of care, and counts the work that this takes."""

import functools
import math
from typing import NamedTuple, TypeVar

import numpy as np

from linksynth.compiled import Complexes, Floats, Integers, Records
from linksynth.synthesis.dimensioning import dimensioned, inputs_of, tensions_of, with_tensions
from linksynth.synthesis.options import Favour
from linksynth.synthesis.problem import Formulation, formulate
from linksynth.synthesis.solvers.batches import batch_of
from linksynth.synthesis.solvers.cost_model import VERIFICATION, CostModel, cost_model
from linksynth.synthesis.solvers.evaluation import Evaluation, has_role
from linksynth.synthesis.solvers.least_squares.arrays import (
    AT_ONCE,
    LATER,
    LIMIT,
    MOVE,
    OBJECTIVE,
    PLACE,
    PREFERENCE,
    WISH,
    Dimensions,
    SizingProblem,
    State,
    new_state,
    sample_capacity,
)
from linksynth.synthesis.solvers.least_squares.entry import descend
from linksynth.synthesis.template import Template
from linksynth.synthesis.terms.term import Finding
from linksynth.synthesis.trial import checking_step
from linksynth.synthesis.verify import Verdict, verify
from linksynth.task.demands import states_tolerance

Numbers = TypeVar("Numbers", Floats, Complexes)

_FEWEST_POSITIONS, _POSITIONS_PER_COLUMN = 24, 1.5
"""The search sees this many positions of a long motion, and enough that it cannot simply pass through them.
"""

_MOST_WEIGHT = 30.0
"""In the search, no target outweighs the loosest by more. Stiffer ones would stall the first steps."""

_GRID = 2.0**-27
"""The search's numbers are rounded to this, so that a task in other units is searched with the same ones."""

_FINE_STEP, _FEWEST_FINE_STEPS = math.radians(2), 24
"""How polishing samples the motion."""

_EASY_STEP = math.radians(5)
"""For a lenient fit this will do, since the margins below cover what lies between."""

_LEAST_MARGIN = 1e-6
"""How far inside its limits polishing keeps a design that must be exact."""

_TIGHTER = 1.2
"""A limit that its final check finds broken moves inward by this many times the excess."""

_KEPT_MARGIN = 0.4
"""The share of the search's margins that polishing keeps where a tolerance leaves room for them."""


class _Problems(NamedTuple):
    whole: Formulation
    rough: SizingProblem
    seen: Integers
    whole_costs: CostModel
    rough_costs: CostModel


class Evaluator:
    """Descends and verifies designs of one template.

    `first` and `rough` are the search's problems: they see few positions and samples, and `first` leaves out
    what is costly to measure. `whole` has every position, with every residual switched on. If the evaluator
    is `sound`, its designs must also keep the preferences, so that they earn no warning.
    """

    def __init__(self, template: Template, favour: Favour = Favour.BALANCE, *, sound: bool = False) -> None:
        self.template, self.sound, self._problems = template, sound, _problems(template, favour)
        self.whole, self.terms = self._problems.whole.problem, self._problems.whole.terms
        self.first, self.rough = (_switched(self._problems.rough, stage, sound) for stage in (AT_ONCE, LATER))
        self.states_tolerance = states_tolerance(template.task)
        self.is_lenient = self.states_tolerance or len(self.rough.inputs) < len(self.whole.inputs)
        """Whether the last digits of a fit are of no interest: the task allows a miss, or is a long curve."""
        self.work = 0.0
        self._states: dict[int, State] = {}
        self._tightening = np.zeros(len(self.whole.residuals))

    @property
    def costs(self) -> CostModel:
        """Of the search's problems."""
        return self._problems.rough_costs

    @property
    def conditions(self) -> int:
        """How many equations the task sets for the dimensions, less one for each free input."""
        outputs = self.whole.outputs
        aimed = ~np.isnan(self.whole.targets) & ~outputs["driven"][:, None]
        aimed[outputs["kind"] != PLACE, 0] = False
        equations = np.where(outputs["kind"] <= MOVE, 2, 1) @ aimed
        return int((equations - (np.isnan(self.whole.inputs) & (equations > 0))).sum())

    @property
    def spare_freedom(self) -> int:
        """How many more free dimensions there are than conditions."""
        return self.whole.columns - self.conditions

    def descend(
        self, problem: SizingProblem, designs: Dimensions, steps: int, progress: float = 1e-3
    ) -> Evaluation:
        """Improve a batch in place. With no steps, only measure it."""
        outcomes, values = descend(problem, designs, steps, progress, self._state_for(problem))
        is_whole = len(problem.inputs) == len(self.whole.inputs)
        self.work += (self._problems.whole_costs if is_whole else self.costs).of(problem, outcomes)
        return Evaluation(problem, outcomes, values)

    def fine(self, design: Dimensions, *, sound: bool) -> SizingProblem:
        """The problem for polishing a design: every position, and short steps between them."""
        problem, travel = _switched(self.whole, LATER, sound), self._travel(design)
        residuals, hard = problem.residuals, has_role(problem.residuals, LIMIT, PREFERENCE)
        residuals["margin"][hard] *= _KEPT_MARGIN * self.is_lenient
        residuals["margin"][residuals["role"] == WISH] *= _KEPT_MARGIN
        residuals["margin"] += hard * _LEAST_MARGIN + self._tightening
        return problem._replace(
            step=max(
                min(_EASY_STEP if self.is_lenient else _FINE_STEP, travel / _FEWEST_FINE_STEPS),
                checking_step(travel),
                problem.step / 100,
            )
        )

    def examine(self, design: Dimensions, *, whole_turn: bool = True) -> Evaluation:
        """Measure every residual of one design, at the samples that `verify` will take."""
        travel = self._travel(design)
        problem = self.whole._replace(
            step=checking_step(travel), stroke=travel, whole_turn=self.whole.whole_turn and whole_turn
        )
        found = self.descend(problem, batch_of([design]), 0)
        return Evaluation(problem, found.outcomes, found.values + self._tightening)

    def verify(self, design: Dimensions) -> Verdict:
        """What the public simulator and the terms' checks make of a design of the whole problem."""
        template, self.work = self.template, self.work + VERIFICATION
        task = with_tensions(template.task, tensions_of(self._problems.whole, design))
        linkage, inputs = dimensioned(template, self.whole, design), inputs_of(template, self.whole, design)
        return verify(task, template.alternative, linkage, inputs)

    def tighten(self, evaluation: Evaluation, findings: list[Finding]) -> bool:
        """Move limits inward until a design breaks them as its final checks found. A check may see more.

        Returns whether each of these checks has residuals, without which polishing again could not help.
        """
        limits, terms = self.whole.residuals["role"] == LIMIT, np.array(self.terms)
        for finding in findings:
            own = limits & (terms == finding.term)
            nearest = evaluation.values[0][own].max(initial=-math.inf)
            if math.isinf(nearest):
                return False
            self._tightening[own] += _TIGHTER * finding.excess - nearest + _LEAST_MARGIN
        return True

    def widened(self, design: Dimensions) -> Dimensions:
        """A design of the rough problem, with inputs for all positions and the task's own exact numbers."""
        inputs = np.interp(np.arange(len(self.whole.inputs)), self._problems.seen, design.inputs)
        return _with_givens(self.whole, design._replace(inputs=inputs))

    def narrowed(self, design: Dimensions) -> Dimensions:
        """A design of the whole problem, as one of the rough problem."""
        few = design._replace(inputs=design.inputs[self._problems.seen])
        return _with_givens(self.rough, Dimensions._make(map(_rounded, few)))

    def _state_for(self, problem: SizingProblem) -> State:
        """A workspace that is large enough is used again: making one takes as long as a short descent."""
        state = self._states.get(len(problem.inputs))
        if state is None or len(state.workspace.sweep.inputs) < sample_capacity(problem):
            state = self._states[len(problem.inputs)] = new_state(problem)
        state.workspace.values.fill(-math.inf)
        return state._replace(problem=problem)

    def _travel(self, design: Dimensions) -> float:
        travel, last = float(np.abs(np.diff(design.inputs)).sum()), abs(float(design.inputs[-1]))
        return max(travel + max(math.tau - last, 0.0) * self.whole.whole_turn, 1e-9)


def _with_givens(problem: SizingProblem, design: Dimensions) -> Dimensions:
    """The design with the problem's own numbers for all that is not free."""
    given_axis = (problem.axes["column"] < 0) & (problem.axes["head"] < 0)
    return Dimensions(
        np.where(problem.sites["column"] < 0, problem.sites["place"], design.points),
        np.where(given_axis, problem.axes["direction"], design.axes / np.abs(design.axes)),
        np.where(np.isnan(problem.inputs), design.inputs, problem.inputs),
        design.parameters.copy(),
    )


def _switched(problem: SizingProblem, stage: int, sound: bool) -> SizingProblem:
    """The problem without its objectives, what counts only after this stage, and maybe its preferences."""
    residuals: Records = problem.residuals.copy()
    unwanted = has_role(residuals, OBJECTIVE) if sound else has_role(residuals, OBJECTIVE, PREFERENCE)
    residuals["weight"][unwanted | (residuals["stage"] > stage)] = 0.0
    return problem._replace(residuals=residuals)


def _rounded(numbers: Numbers) -> Numbers:
    return np.round(numbers / _GRID) * _GRID


@functools.lru_cache(maxsize=256)
def _problems(template: Template, favour: Favour) -> _Problems:
    whole = formulate(template, favour)
    seen = _spread_positions(whole.problem)
    few = whole if len(seen) == len(whole.problem.inputs) else formulate(template, favour, seen.tolist())
    tables = {}
    for name, fields in (
        ("sites", ["place"]),
        ("axes", ["direction"]),
        ("residuals", ["limit", "weight", "margin", "reach"]),
        ("polygons", ["low", "high"]),
        ("loads", ["force", "torque"]),
    ):
        table = tables[name] = getattr(few.problem, name).copy()
        for field in fields:
            table[field] = _rounded(table[field])
    with np.errstate(invalid="ignore"):  # The direction of a free axis is NaN.
        tables["axes"]["direction"] /= np.abs(tables["axes"]["direction"])
    tables["residuals"]["weight"] = np.minimum(tables["residuals"]["weight"], _MOST_WEIGHT)
    tables |= {name: _rounded(getattr(few.problem, name)) for name in ("inputs", "targets", "corners")}
    stroke, step = float(_rounded(np.array(few.problem.stroke))), float(np.float32(few.problem.step))
    rough = few.problem._replace(stroke=stroke, step=step, **tables)
    return _Problems(
        whole, rough, seen, cost_model(whole.problem, whole.measures), cost_model(rough, few.measures)
    )


def _spread_positions(problem: SizingProblem) -> Integers:
    """The first and last positions, and an even choice of those at which each motion has a target."""
    seen, most = (
        {0, len(problem.inputs) - 1},
        max(_FEWEST_POSITIONS, round(_POSITIONS_PER_COLUMN * problem.columns)),
    )
    for targets in problem.targets:
        aimed = np.flatnonzero(~np.isnan(targets))
        seen.update(aimed[np.linspace(0, len(aimed) - 1, min(len(aimed), most)).round().astype(int)].tolist())
    return np.array(sorted(seen))
