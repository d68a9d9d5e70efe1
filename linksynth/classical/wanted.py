"""The function that a generator should follow, from a formula or a table, and the same as a general task."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from linksynth.classical.common import check_positive
from linksynth.classical.formula import parse_formula
from linksynth.classical.requests import FunctionRequest, Spacing
from linksynth.compiled import Floats
from linksynth.errors import ImpossibleError
from linksynth.model.linkage import GROUND, Joint, Link, Point
from linksynth.parsing import refuse
from linksynth.task.model import Constraints, Motion, Task

CURVE_STEPS = 200
_TASK_POINTS = 11
_TASK_TOLERANCE = 1e-3
_MOST_EXACT = 5
"""A task with more points than this gets that share of the output's swing as its tolerance."""
_LEAST_SWING = 1e-4
"""In radians."""
_ROUNDING = 1e-12
_FORMULA_SAMPLES = 10 * CURVE_STEPS + 1
"""A formula is checked, and its extremes are found, at so many values of x."""


@dataclass(frozen=True)
class Wanted:
    """The function to generate. A share of x runs from 0 to 1 over its range, and one of y likewise."""

    x_range: tuple[float, float]
    y_range: tuple[float, float]
    function: Callable[[Floats], Floats]
    rows: Floats | None
    """The shares of x at a table's rows."""
    angles: Floats
    """The input's and the output's start, and then their swings, in radians."""

    @property
    def judged(self) -> Floats:
        """The shares of x at which the structural error counts."""
        return np.linspace(0, 1, CURVE_STEPS + 1) if self.rows is None else self.rows

    def x(self, shares: Floats) -> Floats:
        return self.x_range[0] + shares * (self.x_range[1] - self.x_range[0])

    def rises(self, shares: Floats) -> Floats:
        """The shares of y at shares of x."""
        return (self.function(self.x(shares)) - self.y_range[0]) / (self.y_range[1] - self.y_range[0])

    def spaced(self, count: int | None, spacing: Spacing, usual: int) -> Floats:
        """The shares of x at the points to fit. Without a count: a table's rows, or `usual` points."""
        if count is None and self.rows is not None and spacing is not Spacing.LEVEL:
            return self.rows
        count = count or (usual if self.rows is None else len(self.rows))
        if spacing is Spacing.EVEN:
            return np.linspace(0, 1, count)
        return np.asarray((1 - np.cos(math.pi * (np.arange(count) + 0.5) / count)) / 2, float)


def wanted_function(request: FunctionRequest) -> Wanted:
    """The request's function, checked."""
    check_positive(request, "ground", "min_length", "max_length", "min_transmission_angle", "tolerance")
    if (request.formula is None) == (request.table is None):
        raise refuse(("formula",), "give either a formula, such as log10(x), or a table of x and y.")
    if request.points is not None and request.points < 3:
        raise refuse(
            ("points",), f"give at least 3, not {request.points}. For two, use a two-position design."
        )
    if (request.min_length or 0) > (request.max_length or math.inf):
        raise refuse(("minLength",), "it is greater than maxLength. Swap them.")
    xs, function = (
        _from_table(request) if request.formula is None else _from_formula(request.formula, request)
    )
    ys = function(xs)
    if not np.isfinite(ys).all():
        x = xs[~np.isfinite(ys)][0]
        raise refuse(
            ("xRange",), f"the formula has no value at x = {x:g}. Keep the range to where it has one."
        )
    if np.ptp(ys) <= _ROUNDING * np.abs(ys).max():
        raise ImpossibleError("The function is constant, so the output would not move. Give one that varies.")
    first, last = ys[sorted((ys.argmin(), ys.argmax()))]
    return Wanted(
        x_range=(xs[0], xs[-1]),
        y_range=(first, last),
        function=function,
        rows=None if request.table is None else (xs - xs[0]) / (xs[-1] - xs[0]),
        angles=_angles(request, (xs[0], xs[-1]), (first, last)),
    )


def _from_formula(formula: str, request: FunctionRequest) -> tuple[Floats, Callable[[Floats], Floats]]:
    function, x_range = parse_formula(formula), request.x_range or request.input_range
    if x_range is None or x_range[0] == x_range[1]:
        raise refuse(("xRange",), "a formula needs a first and a last x that differ, such as [1, 2].")
    return np.linspace(*x_range, _FORMULA_SAMPLES), function


def _from_table(request: FunctionRequest) -> tuple[Floats, Callable[[Floats], Floats]]:
    """The rows' x, in the direction from the first row to the last, and a cubic spline through the rows."""
    from scipy.interpolate import CubicSpline

    table = request.table or ()
    if request.x_range is not None:
        raise refuse(("xRange",), "a table has its own range of x. Leave this out.")
    if len(table) < 3:
        raise refuse(
            ("table",), f"give at least 3 rows, not {len(table)}. For two, use a two-position design."
        )
    xs, ys = np.array(sorted(table)).T
    if (same := np.diff(xs) <= _ROUNDING * np.ptp(xs)).any():
        raise ImpossibleError(f"Two rows of the table coincide at x = {xs[1:][same][0]:g}. Keep one of them.")
    spline = CubicSpline(xs, ys)
    return xs if table[0][0] < table[-1][0] else xs[::-1], lambda x: np.asarray(spline(x), float)


def _angles(request: FunctionRequest, x_range: tuple[float, float], y_range: tuple[float, float]) -> Floats:
    ranges = np.array([request.input_range or x_range, request.output_range or y_range])
    starts, swings = np.array([ranges[:, 0], ranges[:, 1] - ranges[:, 0]]) * request.angle_unit.radians
    for field, swing in zip(("inputRange", "outputRange"), swings, strict=True):
        if not _LEAST_SWING < abs(swing) <= math.tau:
            given = abs(swing) / request.angle_unit.radians
            raise refuse(
                (field,), f"the two angles are {given:g} apart. Give two that differ, by a turn at most."
            )
    return np.concatenate([starts, swings])


def function_task(request: FunctionRequest) -> Task:
    """The function as a task for the synthesis, where six-bars and larger linkages compete.

    A task counts rotations from its first position, so the start angles are free and the scales are fixed.
    """
    wanted = wanted_function(request)
    shares = wanted.spaced(request.points, request.spacing, _TASK_POINTS)
    input_swing, output_swing = wanted.angles[2:] / request.angle_unit.radians
    rises = wanted.rises(shares)
    usual = _TASK_TOLERANCE * abs(output_swing) if len(shares) > _MOST_EXACT else None
    return Task(
        name=request.formula or "function",
        angle_unit=request.angle_unit,
        points=(Point(id="O", at=(0, 0)), Point(id="Q", at=(request.ground, 0))),
        links=(
            Link(id=GROUND, points=("O", "Q")),
            Link(id="crank", points=("O",)),
            Link(id="rocker", points=("Q",)),
        ),
        joints=(
            Joint(id="input", links=(GROUND, "crank"), point="O"),
            Joint(id="output", links=(GROUND, "rocker"), point="Q"),
        ),
        input="input",
        motions=(
            Motion(joint="input", values=tuple((shares - shares[0]) * input_swing + 0.0)),
            Motion(
                joint="output",
                values=tuple((rises - rises[0]) * output_swing + 0.0),
                tolerance=request.tolerance or usual,
            ),
        ),
        constraints=Constraints(
            min_link_length=request.min_length,
            max_link_length=request.max_length,
            min_transmission_angle=request.min_transmission_angle,
        ),
    )
