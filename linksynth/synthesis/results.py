"""What a synthesis returns. Angles and lengths are in the task's units."""

from enum import StrEnum

from linksynth.model import Model
from linksynth.model.beams import Beam
from linksynth.model.linkage import Linkage
from linksynth.model.loading import Loading
from linksynth.model.plates import Stack
from linksynth.task.alternative import Alternative


class Miss(Model):
    """How far one motion is from its target at each position."""

    part: str
    """The id of the point, link or joint that the motion names."""
    angular: bool
    """Whether the values are angles and not lengths."""
    values: tuple[float | None, ...]
    """One per position; null where the position is free."""
    strays: tuple[float | None, ...] | None = None
    """One per stretch: how far the part strays between its two targets; null where one of them is free."""
    scatters: tuple[float | None, ...] | None = None
    """One per position: how far the holes' tolerance may shift the part. Null without `holeTolerance`."""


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
    warnings: tuple[str, ...] = ()
    """What a designer would object to and the task did not settle. From `verify`, each broken limit too."""
    peak_effort: float | None = None
    """The most that the input must give under the task's loading: N m, or N for a slider or cylinder."""
    peak_joint_force: float | None = None
    """The largest force in a joint under the task's loading, in N."""
    loading: Loading | None = None
    """The task's loading, with each spring's tension filled in."""
    stack: Stack | None = None
    """Its plates, layers and pins, if the task has `plates`."""

    def _repr_svg_(self) -> str:
        from linksynth.drawing.svg import preview_svg

        return preview_svg(self.linkage)


class Rejection(Model):
    """An alternative that was tried and gave no candidate."""

    alternative: Alternative
    """The one that was tried."""
    reason: str
    """What went wrong with its best attempt."""


class StopReason(StrEnum):
    """Why a search ended.

    ENOUGH: as many candidates meet the task as were asked for. STALLED: more work brought nothing better.
    WORK: a request without `seconds` did its set amount of work. TIME: `seconds` ran out. STOPPED: the
    caller or the server's limit stopped it. NOTHING_TO_SIZE: no mechanism has a place for the task.
    """

    ENOUGH = "ENOUGH"
    STALLED = "STALLED"
    WORK = "WORK"
    TIME = "TIME"
    STOPPED = "STOPPED"
    NOTHING_TO_SIZE = "NOTHING_TO_SIZE"


class Synthesis(Model):
    """The answer to a task."""

    candidates: tuple[Candidate, ...]
    """Best first."""
    rejections: tuple[Rejection, ...] = ()
    """The alternatives that were tried and gave no candidate."""
    advice: tuple[str, ...] = ()
    """What stands in the way of a better answer, and what would help."""
    stop_reason: StopReason = StopReason.STOPPED
    """Why the search ended."""


class Progress(Model):
    """How far a running synthesis has come."""

    message: str
    """What it is doing or waiting for."""
    fraction: float
    """From 0 to 1."""
    candidates: tuple[Candidate, ...] | None = None
    """The best so far, whenever they have changed."""
