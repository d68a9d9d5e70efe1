"""Simulating and analysing a linkage that already has its dimensions."""

from collections.abc import Sequence

from atlas_server.formats.design import Design, checked_linkage
from atlas_server.operations import Operations
from atlas_server.values import Data, as_model
from linksynth.analysis.results import Analysis, AnalysisOptions, Drive, Mobility, PathInputs, Run
from linksynth.kinematics.checks import check_linkage
from linksynth.model import Model, Pair
from linksynth.model.linkage import Linkage
from linksynth.parsing import refuse
from linksynth.task.model import AngleUnit, input_unit


class DriveArguments(Model):
    """The arguments that say how a linkage is driven, as a model so that errors name them."""

    inputs: tuple[float, ...] = ()
    angle_unit: AngleUnit = AngleUnit.DEGREES
    speed: float | None = None
    others: tuple[Drive, ...] = ()


class _PathArguments(Model):
    """The arguments that say where a point must go, as a model so that errors name them."""

    point: str
    path: tuple[Pair, ...]
    others: tuple[str, ...]
    rotations: tuple[float, ...] | None = None
    angle_unit: AngleUnit = AngleUnit.DEGREES


class Analyzing(Operations):
    """Any linkage of pins, sliders, slots and gears, driven at one joint or at several."""

    def simulate(
        self,
        linkage: Linkage | Data,
        inputs: Sequence[float] | int,
        angle_unit: AngleUnit | str = AngleUnit.DEGREES,
        speed: float | None = None,
        others: Sequence[Drive | Data] = (),
    ) -> Run:
        """Drive a linkage from its drawn position through the input values, in order.

        A whole number in place of the values divides the input's range into that many steps.
        Rates are for a steady `speed` of the input, by default a radian or a length unit a second.
        A linkage with several freedoms needs `others`: further joints, each with a value for each input.

        >>> from atlas_server import Atlas
        >>> atlas = Atlas()
        >>> engine = atlas.read("examples/linkages/slider-crank.json").design.linkage
        >>> [round(frame.joint_values[-1], 3) for frame in atlas.simulate(engine, [90, 180]).frames]
        [-1.172, -2.0]
        """
        from linksynth.analysis.frames import even_steps, run

        linkage = checked_linkage(linkage, self.limits, any_mobility=True)
        self._check_frames(linkage, inputs + 1 if isinstance(inputs, int) else len(inputs))
        values = [] if isinstance(inputs, int) else list(inputs)
        given = as_model(
            DriveArguments, {"inputs": values, "angleUnit": angle_unit, "speed": speed, "others": others}
        )
        linkage = check_linkage(linkage, [other.joint for other in given.others])
        if not isinstance(inputs, int):
            return run(linkage, given.inputs, given.angle_unit, given.speed, given.others)
        if given.others:
            raise refuse(
                ("inputs",), "several inputs have no range to divide. List the first input's values."
            )
        return run(linkage, even_steps(linkage, inputs, given.angle_unit), given.angle_unit, given.speed)

    def inputs_for_path(
        self,
        linkage: Linkage | Data,
        point: str,
        path: Sequence[Sequence[float]],
        others: Sequence[str],
        rotations: Sequence[float] | None = None,
        angle_unit: AngleUnit | str = AngleUnit.DEGREES,
    ) -> PathInputs:
        """The values of the linkage's input and of the joints in `others` that take a point along a path.

        With three inputs, the point's link also takes the `rotations`, or else keeps its drawn direction.
        """
        from linksynth.analysis.drives import inputs_for_path

        linkage = checked_linkage(linkage, self.limits, any_mobility=True)
        self._check_frames(linkage, len(path))
        arguments = {"point": point, "path": path, "others": others, "rotations": rotations}
        given = as_model(_PathArguments, {**arguments, "angleUnit": angle_unit})
        linkage = check_linkage(linkage, given.others)
        return inputs_for_path(
            linkage, given.point, given.path, given.others, given.rotations, given.angle_unit
        )

    def mobility(self, linkage: Linkage | Data, angle_unit: AngleUnit | str = AngleUnit.DEGREES) -> Mobility:
        """How many freedoms a linkage has, and what is free or locked. It may be unfinished."""
        from linksynth.analysis.mobility import mobility

        unit = as_model(DriveArguments, {"angleUnit": angle_unit}).angle_unit
        linkage = checked_linkage(linkage, self.limits, any_mobility=True)
        self.limits.check("analysis_links", len(linkage.links))
        return mobility(linkage, unit)

    def analyze(
        self, linkage: Linkage | Design | Data, options: AnalysisOptions | Data | None = None
    ) -> Analysis:
        """A linkage's range, class, transmission, output, coupler curves, cognates and tolerances.

        A `Design` is analysed over its own stroke, unless the options give a `range`.

        >>> from atlas_server import Atlas
        >>> atlas = Atlas()
        >>> analysis = atlas.analyze(atlas.read("examples/linkages/slider-crank.json").design)
        >>> analysis.name, round(analysis.output.stroke, 6)
        ('slider-crank', 2.0)
        """
        from linksynth.analysis.report import analyze

        design, options = linkage, as_model(AnalysisOptions, options)
        linkage = as_model(Linkage, design.linkage if isinstance(design, Design) else design, self.limits)
        if isinstance(design, Design) and options.range is None:
            options = options.model_copy(update={"range": _own_stroke(design, options.angle_unit)})
        self._check_frames(linkage, options.steps + 1)
        self.limits.check("analysis_links", len(linkage.links))
        return analyze(linkage, options)

    def _check_frames(self, linkage: Linkage, frames: int) -> None:
        self.limits.check("frames", frames)
        self.limits.check("frame_parts", frames * max(len(linkage.points), len(linkage.joints)))


def _own_stroke(design: Design, unit: AngleUnit) -> Pair | None:
    """The least and greatest input of a design that says how far it moves, and need not turn fully."""
    from linksynth.kinematics.travel import input_range

    if not any(design.inputs) or (design.task and design.task.constraints.full_rotation):
        return None
    whole, one = input_range(design.linkage), input_unit(design.linkage, unit)
    low, high = min(0.0, *design.scaled_inputs), max(0.0, *design.scaled_inputs)
    if not whole.full_rotation:
        low, high = max(low, whole.low), min(high, whole.high)
    return (low / one, high / one) if low < high else None
