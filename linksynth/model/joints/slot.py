"""A pin in a slot: the second link's pin travels along an axis of the first, and is free to turn."""

from linksynth.model.joints.kind import JointKind, Offset
from linksynth.model.types import JointType

SLOT = JointKind(JointType.SLOT, "slot", held=(Offset.ACROSS,), value=Offset.ALONG)
