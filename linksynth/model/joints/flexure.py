"""A flexure: a short, thin neck that bends like a pin. Pucheta (2008) gives it a range of 180 degrees."""

import math

from linksynth.model.joints.kind import JointKind, Offset
from linksynth.model.types import JointType

FLEXURE = JointKind(
    JointType.FLEXURE,
    "flexure",
    held=(Offset.ALONG, Offset.ACROSS),
    value=Offset.TWIST,
    angle_limit=math.radians(90),
)
