"""The flat arrays that the kinematic kernels work on.

A link's pose is a turn and a shift against its drawn position: it carries the drawn point z to
`shift + turn * z`. Every moving link hangs from an earlier link by one joint, which makes a tree. Each
joint outside the tree is a cut: it closes one loop, and gives two equations.
"""

from typing import NamedTuple

import numpy as np

from linksynth.compiled import Complexes, Floats, Integers, Records, inline

# The kinds of group. A dyad's letters are its first outer joint, its knee and its second outer joint.
DRIVEN, RRR, RRP, RPR, PRP, RPP, LARGER = range(7)
# The forms of a larger group. With pins only, a triad is a plate on three rods, and a quad is two pivoted
# links joined by two rods. A ram is a driven pair of links, such as a cylinder, that pushes a pivoted lever.
GENERAL, TRIAD, QUAD, RAM = range(4)
INPUT = -1
"""The column of a joint that the input drives. Of several inputs, number i has `INPUT - 1 - i`."""


def records(**fields: type) -> np.dtype[np.void]:
    """The type of a record with these fields."""
    return np.dtype(list(fields.items()), align=True)


JOINT = records(first=np.int64, second=np.int64, point=np.int64, slides=np.bool_)
TREE_JOINT = records(
    link=np.int64, parent=np.int64, joint=np.int64, sign=np.float64, column=np.int64, ratio=np.float64
)
"""`sign` is 1 if the link is its joint's second, else -1. `column` is below 0 for a driven joint.

The joint's value is `ratio` times that of its column, or of the input. Coupled joints share a column.
"""
ROD = records(pin=np.int64, other=np.int64)
"""A link with two joints, one of them a pin, in a larger group."""
GROUP = records(
    kind=np.int64,
    form=np.int64,
    first_tree_joint=np.int64,
    end_tree_joint=np.int64,
    first_cut=np.int64,
    end_cut=np.int64,
    first_rod=np.int64,
    end_rod=np.int64,
)


class Plan(NamedTuple):
    """How to solve a linkage, whatever its dimensions. Cut c owns equations 2c and 2c + 1."""

    ground: int
    driver: int
    joints: Records
    """In the linkage's order. Where several links share a pin, they may be paired otherwise than there."""
    groups: Records
    tree_joints: Records
    cuts: Integers
    loops: Floats
    """[cut, joint]: 1 or -1 where the cut's loop passes through the joint, forward or backward."""
    rods: Records
    rod_paths: Floats
    """[rod, joint]: how the joints' rates add up to the rod's rate of turning or of sliding."""


class Shape(NamedTuple):
    """A linkage's dimensions, as drawn."""

    points: Complexes
    axes: Complexes
    """Per joint: a slider's unit direction."""


class Sweep(NamedTuple):
    """A linkage at a run of input values (samples), and a workspace for the arithmetic."""

    inputs: Floats
    poses: Floats
    """[link, turn x / turn y / shift x / shift y, sample]. Samples are adjacent so that loops vectorise."""
    sines: Floats
    """[group, sample]: the sine of the transmission angle. Not above zero where it does not assemble."""
    branches: Floats
    """Per group, 1 or -1: which of its assemblies it is on."""
    joint_positions: Complexes
    """Per joint, at the sample in hand: a pin's place or a slider's direction."""
    values: Complexes
    """Per tree joint: its turn, or its travel, against its parent."""
    moves: Floats
    """Per tree joint: how far it moved since the sample before."""
    matrix: Floats
    pivots: Integers
    vector: Floats
    drives: Floats
    """[input, sample], only if there are several inputs. Then `inputs` measures the way along their route."""
    determinants: Floats
    """[group, sample]: the size of the determinant, where Newton's method solves the group, and else 1.

    It falls to zero at every singular position, also at those change points that the sine does not show.
    """


def new_sweep(plan: Plan, capacity: int) -> Sweep:
    """A sweep of `capacity` samples, each with the linkage as drawn."""
    links, equations = len(plan.tree_joints) + 1, 2 * len(plan.cuts)
    poses = np.zeros((links, 4, capacity))
    poses[:, 0] = 1.0
    return Sweep(
        inputs=np.zeros(capacity),
        poses=poses,
        sines=np.ones((len(plan.groups), capacity)),
        branches=np.ones(len(plan.groups)),
        joint_positions=np.zeros(len(plan.joints), complex),
        values=np.zeros(links, complex),
        moves=np.zeros(links),
        matrix=np.zeros((equations, equations)),
        pivots=np.zeros(equations, np.int64),
        vector=np.zeros(equations),
        drives=np.zeros((0, capacity)),
        determinants=np.ones((len(plan.groups), capacity)),
    )


@inline
def input_value(sweep: Sweep, column: int, sample: int) -> float:
    """The value of the input that has this column."""
    value: float = sweep.inputs[sample] if column == INPUT else sweep.drives[INPUT - 1 - column, sample]
    return value


@inline
def turn_of(poses: Floats, link: int, sample: int) -> complex:
    return complex(poses[link, 0, sample], poses[link, 1, sample])


@inline
def shift_of(poses: Floats, link: int, sample: int) -> complex:
    return complex(poses[link, 2, sample], poses[link, 3, sample])


@inline
def carry(poses: Floats, link: int, sample: int, drawn: complex) -> complex:
    """Where the link has taken a drawn point."""
    return shift_of(poses, link, sample) + turn_of(poses, link, sample) * drawn


@inline
def set_pose(poses: Floats, link: int, sample: int, turn: complex, drawn: complex, place: complex) -> None:
    """Pose a link so that it is turned by `turn` and its point `drawn` is at `place`."""
    shift = place - turn * drawn
    poses[link, 0, sample], poses[link, 1, sample] = turn.real, turn.imag
    poses[link, 2, sample], poses[link, 3, sample] = shift.real, shift.imag
