"""The inputs that take a point of a linkage with several freedoms along a path (inverse kinematics).

The point is pinned to the pen of an imaginary plotter, whose two sliders are then driven along the path. So
the one simulator does the work, and keeps every group on the branch that it is drawn on.
"""

from collections.abc import Sequence

import numpy as np

from linksynth.compiled import Complexes, Floats
from linksynth.errors import InputError
from linksynth.kinematics.rates import joint_values
from linksynth.kinematics.simulation import point_owners, simulate
from linksynth.kinematics.skeleton import skeletons
from linksynth.model.linkage import GROUND, Joint, Link, Linkage
from linksynth.model.types import JointType
from linksynth.parsing import quoted, refuse

_CARRIAGE, _PEN, _X, _Y, _PIN = (f"\0{name}" for name in ("carriage", "pen", "x", "y", "pin"))
"""The ids of the plotter's links and joints. Their first character keeps them apart from a user's."""


def inputs_along(
    linkage: Linkage, others: Sequence[str], point: str, path: Complexes, rotations: Floats | None
) -> Floats:
    """The values [input, place] of the linkage's input and the `others`, as far as the point gets.

    It goes straight from where it is drawn to each place in turn. With three inputs, its link also takes the
    `rotations`, in radians, or else keeps the direction that it is drawn with.
    """
    if len(others) not in (1, 2):
        raise refuse(
            ("others",), f"a path sets 2 inputs, or 3 with its rotations, and not {len(others) + 1}."
        )
    if rotations is not None and len(others) == 1:
        raise refuse(("rotations",), "two inputs cannot also turn the point's link. Leave the rotations out.")
    plotter, moves = _with_plotter(linkage, point), path - linkage.places[point]
    drives = {_Y: moves.imag}
    if len(others) == 2:
        drives[_PIN] = np.zeros(len(path)) if rotations is None else rotations
    try:
        skeletons(plotter, tuple(drives))
    except InputError:
        problem = f"the place of {quoted(point)} does not fix all {len(others) + 1} inputs."
        raise refuse(("point",), f"{problem} Name a point that each of them moves.") from None
    ids = [joint.id for joint in plotter.joints]
    values = joint_values(simulate(plotter, moves.real, others=drives))
    return values[:, [ids.index(name) for name in (linkage.input, *others)]].T


def _with_plotter(linkage: Linkage, point: str) -> Linkage:
    owner = linkage.links[point_owners(linkage)[[*linkage.places].index(point)]]
    links = (Link(id=name, points=(point,)) for name in (_CARRIAGE, _PEN))
    joints = (
        Joint(id=_X, type=JointType.PRISMATIC, links=(GROUND, _CARRIAGE), point=point, axis=(1, 0)),
        Joint(id=_Y, type=JointType.PRISMATIC, links=(_CARRIAGE, _PEN), point=point, axis=(0, 1)),
        Joint(id=_PIN, links=(_PEN, owner.id), point=point),
    )
    return linkage.model_copy(
        update={"links": (*linkage.links, *links), "joints": (*linkage.joints, *joints), "input": _X}
    )
