"""Takes the spare equations out of a redundant linkage, which leaves its motion as it is.

A joint all of whose equations follow from the others is left out. One that has a single equation to spare
becomes a slot. Any of the joints that hold something twice can be the one to give way, so there is a choice.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from linksynth.kinematics.closure import Closure
from linksynth.kinematics.freedoms import STILL, Freedoms
from linksynth.model import pair
from linksynth.model.linkage import Joint, Linkage
from linksynth.model.types import JointType

if TYPE_CHECKING:
    from linksynth.compiled import Floats

_CLEAR = 0.05
"""A slot must hold at least this share of what the joint alone was holding."""


def relaxations(closure: Closure, free: Freedoms) -> Iterator[Linkage]:
    """Linkages with the same motion and no equation to spare, as each link or joint in turn gives way."""
    linkage, joints = closure.linkage, closure.linkage.joints
    coupled = {name for coupling in linkage.couplings for name in coupling.joints}
    kept = {j for j, joint in enumerate(joints) if j in closure.drivers or joint.id in coupled}
    parts = sorted(range(len(joints)), key=lambda j: (j not in kept, joints[j].kind.turns))
    parts += range(len(joints), len(joints) + len(linkage.couplings))
    spare = [part for part in reversed(parts) if part in free.redundant and part not in kept]
    of_links = (
        {j for j in spare if j < len(joints) and link.id in joints[j].links} for link in linkage.links
    )
    found = set[Linkage]()
    for last in (*filter(None, of_links), *({part} for part in spare)):
        relaxed = _relaxed(closure, free.pose, sorted(parts, key=last.__contains__), kept)
        if relaxed and relaxed not in found:
            found.add(relaxed)
            yield relaxed


def _relaxed(closure: Closure, pose: Floats, order: Sequence[int], kept: set[int]) -> Linkage | None:
    """The linkage in which each joint and coupling, in this order, holds only what is not yet held."""
    linkage, jacobian = closure.linkage, closure.jacobian(pose[None])[0, : closure.constraints]
    joints, couplings = (
        dict(enumerate(linkage.joints)),
        dict(enumerate(linkage.couplings, len(linkage.joints))),
    )
    held = jacobian[:0]
    for count, part in enumerate(order):
        rows = jacobian[closure.parts == part]
        mixes, sizes, fresh = np.linalg.svd(rows - rows @ held.T @ held, full_matrices=False)
        needed = int((sizes > STILL).sum())
        held = np.vstack([held, fresh[:needed]])
        if needed == len(rows):
            continue
        if part in kept:
            return None
        if needed == 0:
            del (joints if part in joints else couplings)[part]
            continue
        twist = pose[closure.seconds[part], 2] - pose[closure.firsts[part], 2]
        earlier = [joints[j] for j in order[:count] if j in joints]
        if (slot := _as_slot(linkage, earlier, joints[part], complex(*mixes[:, 0]), twist)) is None:
            return None
        joints[part] = slot
    return linkage.model_copy(update={"joints": (*joints.values(),), "couplings": (*couplings.values(),)})


def _as_slot(
    linkage: Linkage, earlier: Sequence[Joint], joint: Joint, needed: complex, twist: float
) -> Joint | None:
    """A slot that holds the `needed` mix of a joint's two equations. Its links are `twist` apart.

    A pin's slot is cut in the link that the `earlier` joints hold least, and points at one of them. A wheel
    then follows its rod by a radial slot, which has no singular position of its own.
    """
    if joint.kind.has_axis:
        return joint.model_copy(update={"type": JointType.SLOT}) if abs(needed.real) > _CLEAR else None
    places = linkage.places
    holding = {link: [other for other in earlier if link in other.links] for link in joint.links}
    for guide, rider in sorted((joint.links, joint.links[::-1]), key=lambda links: len(holding[links[0]])):
        turn = 1 if guide == joint.links[0] else np.exp(1j * twist)
        for other in holding[guide]:
            axis = 1j * complex(*other.axis) if other.axis else places[other.point] - places[joint.point]
            if abs((axis * turn / needed).imag) > _CLEAR * abs(axis):
                return joint.model_copy(
                    update={"type": JointType.SLOT, "links": (guide, rider), "axis": pair(axis)}
                )
    return joint.model_copy(update={"type": JointType.SLOT, "axis": pair(1j * needed)})
