"""What a synthesis returns. Angles and lengths are in the task's units."""

from linksynth.model import Model
from linksynth.model.beams import Beam
from linksynth.model.linkage import Linkage
from linksynth.task.alternative import Alternative


class Miss(Model):
    """How far one motion is from its target at each position."""

    part: str
    """The id of the point, link or joint that the motion names."""
    angular: bool
    """Whether the values are angles and not lengths."""
    values: tuple[float | None, ...]
    """One per position; null where the position is free."""


class Candidate(Model):
    """A sized linkage. Every figure comes from simulating it."""

    alternative: Alternative
    """The mechanism, and where the task lies in it."""
    linkage: Linkage
    """The task's parts under their own ids, completed, at the first position. Link i is row i of the key."""
    inputs: tuple[float, ...]
    """The input joint's value at each position; the first is 0; angles are not wrapped."""
    meets_task: bool
    """Whether every motion is within its tolerance."""
    position_error: float
    """Worst distance of a prescribed point or slider from its target."""
    angle_error: float
    """Worst miss of a prescribed rotation."""
    rms_position_error: float
    """Root mean square of the distances from the targets."""
    rms_angle_error: float
    """Root mean square of the misses of the prescribed rotations."""
    misses: tuple[Miss, ...]
    """One per motion of the task, in its order."""
    min_transmission_angle: float
    """Worst over the whole motion, folded into a quarter turn."""
    full_rotation: bool
    """Whether its input can make whole turns."""
    size: float
    """Sum of the distances between the joints of each moving link."""
    beams: tuple[Beam, ...] = ()
    """The true beams of the flexible links."""

    def _repr_svg_(self) -> str:
        from linksynth.drawing.svg import preview_svg

        return preview_svg(self.linkage)


class Rejection(Model):
    """An alternative that was tried and gave no candidate."""

    alternative: Alternative
    """The one that was tried."""
    reason: str
    """What went wrong with its best attempt."""


class Synthesis(Model):
    """The answer to a task."""

    candidates: tuple[Candidate, ...]
    """Best first."""
    rejections: tuple[Rejection, ...] = ()
    """The alternatives that were tried and gave no candidate."""
    advice: tuple[str, ...] = ()
    """When nothing meets the task: why, and what would help."""


class Progress(Model):
    """How far a running synthesis has come."""

    message: str
    """What it is doing or waiting for."""
    fraction: float
    """From 0 to 1."""
    candidates: tuple[Candidate, ...] | None = None
    """The best so far, whenever they have changed."""
