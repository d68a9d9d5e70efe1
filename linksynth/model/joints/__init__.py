"""The table of joint kinds. Code that treats joints differently asks `joint.kind`, and names no type.

>>> slot = KINDS[JointType.SLOT]
>>> slot.freedoms, slot.angular, slot.has_axis, slot.turns
(2, False, True, True)
"""

from linksynth.model.joints.clamped import CLAMPED
from linksynth.model.joints.flexure import FLEXURE
from linksynth.model.joints.kind import JointKind, Offset
from linksynth.model.joints.prismatic import PRISMATIC
from linksynth.model.joints.revolute import REVOLUTE
from linksynth.model.joints.slot import SLOT
from linksynth.model.types import JointType

__all__ = ["KINDS", "JointKind", "Offset"]

KINDS: dict[JointType, JointKind] = {
    kind.type: kind for kind in (REVOLUTE, PRISMATIC, FLEXURE, CLAMPED, SLOT)
}
