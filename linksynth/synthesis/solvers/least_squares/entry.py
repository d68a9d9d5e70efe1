"""The way in from Python: runs the descent and the drawing, and finds the addresses of terms' kernels.

Every problem has the same Numba type. So each kernel is compiled for that type once, and is then called
without Numba's check of its arguments, which takes longer than a small descent.
"""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from linksynth.compiled import Complexes, Floats, Records
from linksynth.dispatch import address_of, compile_for
from linksynth.geometry.clearance import POLYGON
from linksynth.kinematics.plan import make_plan
from linksynth.model.linkage import GROUND, Joint, Link, Linkage, Point
from linksynth.synthesis.solvers.least_squares import arrays
from linksynth.synthesis.solvers.least_squares.arrays import (
    Dimensions,
    SizingProblem,
    State,
    new_equations,
    new_state,
)
from linksynth.synthesis.solvers.least_squares.descent import descend_batch
from linksynth.synthesis.solvers.least_squares.draw import complete_batch


def descend(
    problem: SizingProblem,
    designs: Dimensions,
    steps: int,
    progress: float = 1e-3,
    state: State | None = None,
) -> tuple[Records, Floats]:
    """Improve a batch of designs in place. Returns each one's outcome, and its residuals' values."""
    outcomes = np.zeros(len(designs.points), arrays.OUTCOME)
    values = np.full((len(outcomes), len(problem.residuals)), -np.inf)
    _require_order(designs)
    descent()(state or new_state(problem), new_equations(problem), designs, outcomes, values, steps, progress)
    return outcomes, values


def complete(
    problem: SizingProblem, designs: Dimensions, link: int, good_sine: float, seed: int
) -> tuple[Complexes, int]:
    """Draw, in place, the points and axes of a batch that are NaN.

    Returns the link's poses as [design, turn or shift, position], which are NaN for a design that never
    moved, and how many groups were tried.
    """
    poses = np.full((len(designs.points), 2, len(problem.inputs)), np.nan, complex)
    regions = problem.polygons[np.unique(problem.sites["region"][problem.sites["region"] >= 0])]
    corners = [problem.corners[region["first"] : region["end"]] for region in regions]
    anchors = np.concatenate([problem.sites["place"], *corners, [0j]])
    _require_order(designs)
    return poses, drawing()(
        new_state(problem), designs, anchors[~np.isnan(anchors)], link, good_sine, seed, poses
    )


@functools.cache
def descent() -> Any:
    """The compiled descent. The first call compiles it, or loads it from the cache."""
    state = _sample_state()
    outcomes, values = np.zeros(1, arrays.OUTCOME), np.zeros((1, 1))
    return _entry(descend_batch, state, new_equations(state.problem), _batch(state), outcomes, values, 0, 0.0)


@functools.cache
def drawing() -> Any:
    """The compiled drawing of random starts. The first call compiles it, or loads it from the cache."""
    state, poses = _sample_state(), np.zeros((1, 1, 1), complex)
    return _entry(complete_batch, state, _batch(state), np.zeros(1, complex), 0, 0.0, 0, poses)


@functools.cache
def address(kernel: Callable[..., Any] | None) -> int:
    """The address of a kernel that takes a reference to the state and two integers; 0 for no kernel."""
    return 0 if kernel is None else address_of(kernel, _state_type())


@functools.cache
def _state_type() -> Any:
    return _type_of(_sample_state())


def _entry(kernel: Callable[..., Any], *samples: object) -> Any:
    return compile_for(kernel, tuple(map(_type_of, samples))).entry_point


def _type_of(value: object) -> Any:
    import numba

    return numba.typeof(value)


def _require_order(designs: Dimensions) -> None:
    if not all(part.flags.c_contiguous for part in designs):
        raise ValueError("The kernels need the designs' arrays in C order.")


def _batch(state: State) -> Dimensions:
    return Dimensions._make(part[None] for part in state.design)


@functools.cache
def _sample_state() -> State:
    """The state of a lone crank. Only its types matter."""
    links = Link(id=GROUND, points=("O",)), Link(id="crank", points=("O",))
    joint = Joint(id="motor", links=(GROUND, "crank"), point="O")
    plan = make_plan(Linkage(points=(Point(id="O"),), links=links, joints=(joint,), input="motor"))
    problem = SizingProblem(
        plan=plan,
        solve_group=0,
        paths=np.zeros((2, 1)),
        sites=np.zeros(1, arrays.SITE),
        members=np.zeros((2, 1), np.int64),
        axes=np.zeros(1, arrays.AXIS),
        parameters=np.zeros(1, arrays.PARAMETER),
        columns=0,
        inputs=np.zeros(2),
        stroke=1.0,
        whole_turn=0,
        step=1.0,
        least_sine=0.0,
        outputs=np.zeros(1, arrays.OUTPUT),
        targets=np.zeros((1, 2), complex),
        terms=np.zeros(1, arrays.TERM),
        residuals=np.zeros(1, arrays.RESIDUAL),
        polygons=np.zeros(1, POLYGON),
        corners=np.zeros(1, complex),
        loads=np.zeros(1, arrays.LOAD),
        acting=np.zeros((1, 2), bool),
        springs=np.zeros(1, arrays.SPRING),
        origin=0j,
        scale=1.0,
    )
    return new_state(problem)
