"""Simulating and analysing a linkage that already has its dimensions."""

from collections.abc import Sequence

from atlas_server.operations import Operations
from atlas_server.values import Data, as_model
from linksynth.analysis.results import Analysis, AnalysisOptions, Run
from linksynth.model import Model
from linksynth.model.linkage import Linkage
from linksynth.task.model import AngleUnit


class Drive(Model):
    """The arguments that say how a linkage is driven, as a model so that errors name them."""

    inputs: tuple[float, ...] = ()
    angle_unit: AngleUnit = AngleUnit.DEGREES
    speed: float | None = None


class Analyzing(Operations):
    """Any linkage with one degree of freedom, driven by a crank or a slider."""

    def simulate(
        self,
        linkage: Linkage | Data,
        inputs: Sequence[float] | int,
        angle_unit: AngleUnit | str = AngleUnit.DEGREES,
        speed: float | None = None,
    ) -> Run:
        """Drive a linkage from its drawn position through the input values, in order.

        A whole number in place of the values divides the input's range into that many steps.
        Rates are for a steady `speed` of the input, by default a radian or a length unit a second.
        """
        from linksynth.analysis.frames import even_steps, run

        linkage = as_model(Linkage, linkage, self.limits)
        self._check_frames(linkage, inputs + 1 if isinstance(inputs, int) else len(inputs))
        values = [] if isinstance(inputs, int) else list(inputs)
        drive = as_model(Drive, {"inputs": values, "angleUnit": angle_unit, "speed": speed})
        steps = even_steps(linkage, inputs, drive.angle_unit) if isinstance(inputs, int) else drive.inputs
        return run(linkage, steps, drive.angle_unit, drive.speed)

    def analyze(self, linkage: Linkage | Data, options: AnalysisOptions | Data | None = None) -> Analysis:
        """A linkage's range, class, transmission, output, coupler curves, cognates and tolerances."""
        from linksynth.analysis.report import analyze

        linkage, options = as_model(Linkage, linkage, self.limits), as_model(AnalysisOptions, options)
        self._check_frames(linkage, options.steps + 1)
        self.limits.check("analysis_links", len(linkage.links))
        return analyze(linkage, options)

    def _check_frames(self, linkage: Linkage, frames: int) -> None:
        self.limits.check("frames", frames)
        self.limits.check("frame_parts", frames * max(len(linkage.points), len(linkage.joints)))
