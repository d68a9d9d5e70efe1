"""A slider: the second link travels along an axis of the first, and cannot turn against it."""

from linksynth.model.joints.kind import JointKind, Offset
from linksynth.model.types import JointType

PRISMATIC = JointKind(JointType.PRISMATIC, "slider", held=(Offset.ACROSS, Offset.TWIST), value=Offset.ALONG)
