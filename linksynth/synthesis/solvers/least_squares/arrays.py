"""The flat arrays that state a sizing problem, and the workspace in which kernels work on it.

A *goal* is a motion of the task. A *guard* is one limit, watched over one stretch of the motion; its
excess is above zero where the limit is broken. A design's *readings* are its misses (x and y for each
goal and position) followed by its excesses. Lengths are in units of `Problem.scale`.
"""

import math
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Complexes, Floats, Integers, Records
from linksynth.kinematics.arrays import Plan, Sweep, new_sweep, records

_SPARE_SAMPLES = 24

# A point's place, a point's displacement, a rotation between two links, and a slider's travel.
PLACE, MOVE, TURN, TRAVEL = range(4)
GOAL = records(kind=np.int64, point=np.int64, first=np.int64, second=np.int64, tolerance=np.float64)
"""Link `second` moves against link `first`, and carries the point. For TRAVEL, `point` is the joint."""

SHORT, LONG, TRANSMISSION, SWING, SPACE, PIN_CLEARANCE, BAR_CLEARANCE = range(7)
GUARD = records(
    kind=np.int64,
    first=np.int64,
    second=np.int64,
    link=np.int64,
    first_corner=np.int64,
    end_corner=np.int64,
    start=np.int64,
    stop=np.int64,
    limit=np.float64,
    shift=np.float64,
    weight=np.float64,
    wish=np.bool_,
)
"""`first` and `second` are points of `link`; or a group (TRANSMISSION); or two links (SWING).

It watches from position `start` to position `stop`, and begins to push `shift` before its limit.
A wish is no limit: it only draws a design toward small links and good transmission.
"""

SITE = records(place=np.complex128, column=np.int64, group=np.int64, neighbour=np.int64)
"""A point: where it is or starts (NaN if unknown), and its first column (-1 if it stays put).

A pin also has the first group that uses it, and an earlier pin of one of its links; else these are -1.
"""
AXIS = records(direction=np.complex128, column=np.int64)
ROW = records(
    reading=np.int64,
    sample=np.int64,
    position=np.int64,
    weight=np.float64,
    shift=np.float64,
    slope=np.float64,
    aim=np.float64,
    residual=np.float64,
    idle=np.bool_,
    counts=np.bool_,
)
"""A row of the Jacobian. `slope` is its derivative by the free input at `position`, if that is not -1.

An idle row's guard is near its limit but not past it. Such a row counts only for a step that would pass it.
"""
OUTCOME = records(
    cost=np.float64, reached=np.float64, settled=np.bool_, steps=np.int64, samples=np.int64, rows=np.int64
)
"""Where a descent ended, and how many steps, samples and rows of the Jacobian that took.

A design that locks costs infinity, and `reached` counts the positions that it passed.
"""


class Problem(NamedTuple):
    """A template and its task, as numbers."""

    plan: Plan
    paths: Floats
    """[link, joint]: 1 or -1 where the way from the ground to the link passes through the joint."""
    sites: Records
    axes: Records
    columns: int
    """How many dimensions are free."""
    inputs: Floats
    """Per position: the prescribed input, or NaN."""
    stroke: float
    """The largest input allowed where inputs are free."""
    whole_turn: bool
    step: float
    """The input between samples of the motion."""
    least_sine: float
    """Of the smallest transmission angle allowed."""
    goals: Records
    targets: Complexes
    weights: Floats
    """[goal, position]; zero where it is free."""
    guards: Records
    corners: Complexes
    origin: complex
    scale: float


class Design(NamedTuple):
    """Dimensions and input values for a problem. With a leading axis on each array, a batch of them."""

    points: Complexes
    axes: Complexes
    inputs: Floats


class Workspace(NamedTuple):
    """What the kernels know about the design in hand."""

    sweep: Sweep
    marks: Integers
    """The sample of each position, and then the last sample."""
    readings: Floats
    worst: Integers
    """Per guard, the sample at which it is worst."""
    rows: Records
    jacobian: Floats
    forces: Complexes
    moments: Floats


class Equations(NamedTuple):
    """The normal equations of one step. Each free input touches only its own position's rows."""

    normal: Floats
    factor: Floats
    coupling: Floats
    """[position, column]"""
    curvature: Floats
    """Per position."""
    change: Floats
    """The solution: one entry per column, and then one per position."""


def sample_capacity(problem: Problem) -> int:
    """How many samples the longest motion of a problem can have."""
    free = np.isnan(problem.inputs).any()
    travel = problem.stroke if free else float(np.abs(np.diff(problem.inputs)).sum())
    if problem.whole_turn:
        travel = math.tau if free else travel + math.tau
    return int(travel / problem.step) + 2 * len(problem.inputs) + _SPARE_SAMPLES


def reading_count(problem: Problem) -> int:
    return 2 * problem.targets.size + len(problem.guards)


def new_workspace(problem: Problem) -> Workspace:
    readings, joints = reading_count(problem), len(problem.plan.joints)
    return Workspace(
        sweep=new_sweep(problem.plan, sample_capacity(problem)),
        marks=np.zeros(len(problem.inputs) + 1, np.int64),
        readings=np.zeros(readings),
        worst=np.zeros(len(problem.guards), np.int64),
        rows=np.zeros(readings, ROW),
        jacobian=np.zeros((readings, padded(problem.columns))),
        forces=np.zeros(joints, complex),
        moments=np.zeros(joints),
    )


def new_equations(problem: Problem) -> Equations:
    columns, positions = padded(problem.columns), len(problem.inputs)
    return Equations(
        normal=np.zeros((columns, columns)),
        factor=np.zeros((columns, columns)),
        coupling=np.zeros((positions, columns)),
        curvature=np.zeros(positions),
        change=np.zeros(columns + positions),
    )


def padded(columns: int) -> int:
    """Matrices are a multiple of four wide, so that their loops can take four columns at a time."""
    return -(-columns // 4) * 4
