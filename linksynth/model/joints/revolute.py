"""A pin: two links share a point and turn about it."""

from linksynth.model.joints.kind import JointKind, Offset
from linksynth.model.types import JointType

REVOLUTE = JointKind(JointType.REVOLUTE, "pin", held=(Offset.ALONG, Offset.ACROSS), value=Offset.TWIST)
