"""The flat arrays that state a sizing problem, and the workspace in which kernels solve it.

The solver lowers a sum of squared residuals. It does not know what a residual measures: each belongs to a
term, whose kernels it calls by address. Lengths are in units of `SizingProblem.scale`, and angles in radians.
"""

import math
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from linksynth.compiled import Complexes, Floats, Integers, Records
from linksynth.dispatch import Reference
from linksynth.kinematics.arrays import Plan, Sweep, new_sweep, records

_SPARE_SAMPLES = 24
"""Room for the samples that are added where a dead point might hide."""

# What a motion prescribes: a point's place or displacement, a rotation between two links, a slider's travel.
PLACE, MOVE, TURN, TRAVEL = range(4)

OUTPUT = records(kind=np.int64, point=np.int64, first=np.int64, second=np.int64, driven=np.bool_)
"""What one motion of the task moves. Link `second` moves against link `first`, and carries the point.

For TRAVEL, `point` is the joint. The input meets a `driven` output by itself, so it is not measured.
"""

# The role of a residual. A TARGET should be zero, and any other should be at most zero. A WISH decides
# whether the task is met, a LIMIT may never be broken, and a broken PREFERENCE earns a warning. A GUIDE only
# steers the search. An OBJECTIVE spends the freedom that is left once the task is met.
TARGET, WISH, LIMIT, PREFERENCE, GUIDE, OBJECTIVE = range(6)

# When a residual begins to count: at once, once a start has survived its first steps (for those that are
# costly to measure), or only when polishing lowers the worst miss.
AT_ONCE, LATER, WHEN_LEVELLING = range(3)

RESIDUAL = records(
    role=np.int64,
    stage=np.int64,
    first=np.int64,
    second=np.int64,
    link=np.int64,
    option=np.int64,
    start=np.int64,
    stop=np.int64,
    limit=np.float64,
    allowance=np.float64,
    weight=np.float64,
    margin=np.float64,
    reach=np.float64,
    relative=np.bool_,
    term=np.int64,
)
"""One residual.

`terms.term.Residual` describes the fields, and `term` is its row in `SizingProblem.terms`.
"""

TERM = records(
    first=np.int64, end=np.int64, measure=np.int64, differentiate=np.int64, choose=np.int64, local=np.int64
)
"""A term's range of residuals, and the addresses of its kernels. An address of 0 means that it has none."""

SITE = records(
    place=np.complex128,
    column=np.int64,
    link=np.int64,
    group=np.int64,
    neighbour=np.int64,
    leader=np.int64,
    region=np.int64,
    loaded=np.bool_,
)
"""A point: where it is or starts (NaN if unknown), its first column (-1 if it stays put), and its link.

A pin has the first Assur group that uses it, and an earlier pin of one of its links. A slider's point sits on
the pin that is its `leader`. Random starts are drawn in the polygon `region`. Each of these is -1 where there
is none. A point is `loaded` if it is traced, or a force acts on it.
"""

AXIS = records(direction=np.complex128, column=np.int64, tail=np.int64, head=np.int64)
"""A slider's direction. A cylinder's has no column: it points from the eye `tail` to the eye `head`."""

PARAMETER = records(value=np.float64, column=np.int64)
"""A number that a term adds to the design: a spring's tension, or a link's layer, which has no column."""

LOAD = records(link=np.int64, point=np.int64, force=np.complex128, torque=np.float64)
SPRING = records(first=np.int64, second=np.int64, tension=np.int64, stiffness=np.float64)
"""A spring between two points. `tension` is the number of a parameter."""

ROW = records(
    residual=np.int64,
    position=np.int64,
    weight=np.float64,
    margin=np.float64,
    slope=np.float64,
    aim=np.float64,
    value=np.float64,
    idle=np.bool_,
    counts=np.bool_,
)
"""A row of the Jacobian. `slope` is its derivative by the free input at `position`, if that is not -1.

An idle row is near its limit but not past it. Such a row counts only for a step that would pass the limit.
"""

OUTCOME = records(cost=np.float64, reached=np.float64, steps=np.int64, samples=np.int64, rows=np.int64)
"""Where a descent ended, and how many steps, samples and rows of the Jacobian that took.

A design that locks costs infinity, and `reached` counts the positions that it passed.
"""


class SizingProblem(NamedTuple):
    """A template and its task, as numbers."""

    plan: Plan
    solve_group: int
    """The address of the kernel that poses one Assur group."""
    paths: Floats
    """[link, joint]: 1 or -1 where the way from the ground to the link passes through the joint."""
    sites: Records
    members: Integers
    """[link, n]: the points of each link, and then -1 for the rest of the row."""
    axes: Records
    parameters: Records
    columns: int
    """How many dimensions are free."""
    inputs: Floats
    """Per position: the prescribed input, or NaN."""
    stroke: float
    """The largest input allowed where inputs are free."""
    whole_turn: int
    step: float
    """The input between samples of the motion."""
    least_sine: float
    """Of the smallest transmission angle allowed."""
    outputs: Records
    targets: Complexes
    """[output, position]; NaN where it is free."""
    terms: Records
    residuals: Records
    polygons: Records
    corners: Complexes
    loads: Records
    acting: NDArray[np.bool_]
    """[load, position]: whether the load acts in the stretch that leaves this position."""
    springs: Records
    origin: complex
    scale: float


class Dimensions(NamedTuple):
    """Values for all that a problem leaves free: a design. With a leading axis on each array, a batch."""

    points: Complexes
    axes: Complexes
    inputs: Floats
    parameters: Floats


class JointLoads(NamedTuple):
    """Per joint, the force that it passes on, and that force's moment about the origin."""

    forces: Complexes
    moments: Floats


class Workspace(NamedTuple):
    """What the kernels know about the design in hand."""

    sweep: Sweep
    marks: Integers
    """The sample of each position, and then the last sample."""
    outputs: Complexes
    """[output, sample]: the place, angle or travel of each part that has a motion."""
    values: Floats
    """Per residual."""
    worst: Integers
    """Per residual, the sample at which it has that value."""
    chosen: NDArray[np.bool_]
    """Per residual, whether a term's discrete choice makes it apply."""
    placed: Integers
    """Its one entry is the sample that `places` and the sweep's joint positions show, or -1."""
    places: Complexes
    gradient: Floats
    """Per column: the derivative of the residual in hand, with every link held where it is."""
    adjoint: JointLoads
    """The loads on the joints that stand for the derivative of that residual by the links' poses."""
    statics: JointLoads
    """For terms that solve the statics themselves."""
    spare: Integers
    """Room for any term's own use: two numbers for each residual and each link."""
    rows: Records
    jacobian: Floats


class State(NamedTuple):
    """All that a term's kernel is given."""

    problem: SizingProblem
    design: Dimensions
    workspace: Workspace


StateReference: TypeAlias = Reference[State]


class NormalEquations(NamedTuple):
    """The equations of one step. Each free input touches only its own position's rows."""

    normal: Floats
    factor: Floats
    coupling: Floats
    """[position, column]"""
    curvature: Floats
    """Per position."""
    change: Floats
    """The solution: one entry per column, and then one per position."""


def sample_capacity(problem: SizingProblem) -> int:
    """How many samples the longest motion of a problem can have."""
    free = np.isnan(problem.inputs).any()
    travel = problem.stroke if free else float(np.abs(np.diff(problem.inputs)).sum())
    if problem.whole_turn:
        travel = math.tau if free else travel + math.tau
    return int(travel / problem.step) + 2 * len(problem.inputs) + _SPARE_SAMPLES


def blank_design(problem: SizingProblem) -> Dimensions:
    """What the task gives of a design. The rest is NaN."""
    given = problem.sites["place"], problem.axes["direction"], problem.inputs, problem.parameters["value"]
    return Dimensions._make(part.copy() for part in given)


def new_state(problem: SizingProblem) -> State:
    """Room for the kernels to work on a problem."""
    residuals, joints, samples = len(problem.residuals), len(problem.plan.joints), sample_capacity(problem)
    workspace = Workspace(
        sweep=new_sweep(problem.plan, samples),
        marks=np.zeros(len(problem.inputs) + 1, np.int64),
        outputs=np.zeros((len(problem.outputs), samples), complex),
        values=np.full(residuals, -np.inf),
        worst=np.zeros(residuals, np.int64),
        chosen=np.zeros(residuals, bool),
        placed=np.full(1, -1, np.int64),
        places=np.zeros(len(problem.sites), complex),
        gradient=np.zeros(_padded(problem.columns)),
        adjoint=JointLoads(np.zeros(joints, complex), np.zeros(joints)),
        statics=JointLoads(np.zeros(joints, complex), np.zeros(joints)),
        spare=np.zeros(2 * (residuals + len(problem.paths)), np.int64),
        rows=np.zeros(residuals, ROW),
        jacobian=np.empty((residuals, _padded(problem.columns))),
    )
    return State(problem, blank_design(problem), workspace)


def new_equations(problem: SizingProblem) -> NormalEquations:
    """Room for the equations of a step."""
    columns, positions = _padded(problem.columns), len(problem.inputs)
    return NormalEquations(
        normal=np.zeros((columns, columns)),
        factor=np.zeros((columns, columns)),
        coupling=np.zeros((positions, columns)),
        curvature=np.zeros(positions),
        change=np.zeros(columns + positions),
    )


def _padded(columns: int) -> int:
    """Matrices are a multiple of four wide, so that their loops can take four columns at a time."""
    return -(-columns // 4) * 4
