"""The built-in end of a beam, which seems to turn about a pin at its characteristic pivot.

Pucheta (2008) gives it a range of 90 degrees.
"""

import math

from linksynth.model.joints.kind import JointKind, Offset
from linksynth.model.types import JointType

CLAMPED = JointKind(
    JointType.CLAMPED,
    "clamp",
    held=(Offset.ALONG, Offset.ACROSS),
    value=Offset.TWIST,
    angle_limit=math.radians(45),
)
