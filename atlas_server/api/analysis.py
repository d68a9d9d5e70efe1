"""The queries that simulate and analyse a linkage."""

from typing import Annotated

import strawberry

from atlas_server.api.context import Context
from atlas_server.api.resolvers import Resolvers
from linksynth.analysis.results import Analysis, AnalysisOptions, Drive, Mobility, PathInputs, Run
from linksynth.model.linkage import Linkage
from linksynth.task.model import AngleUnit

api = Resolvers()
api.rename(Run, "Simulation")

LinkageArgument = Annotated[Linkage, "A linkage, drawn in one position, whose inputs fix its motion."]
AngleUnitArgument = Annotated[AngleUnit, "The unit of every angle, given or returned."]


@api.query
def simulate(
    context: Context,
    linkage: LinkageArgument,
    inputs: Annotated[list[float], "Values of the input joint, which is 0 where the linkage is drawn."],
    angle_unit: AngleUnitArgument = AngleUnit.DEGREES,
    speed: Annotated[
        float | None, "The input's steady speed. Left out: a radian or a length a second."
    ] = None,
    others: Annotated[list[Drive] | None, "The further inputs of a linkage with several freedoms."] = None,
) -> Run:
    """Drive a linkage from its drawn position through the input values, in order."""
    return context.atlas.simulate(linkage, inputs, angle_unit, speed, others or ())


@api.query
def inputs_for_path(
    context: Context,
    linkage: LinkageArgument,
    point: Annotated[str, "The point that must follow the path."],
    path: Annotated[list[list[float]], "Its places in order, each as x and y."],
    others: Annotated[
        list[strawberry.ID], "The one or two joints that are driven beside the linkage's input."
    ],
    rotations: Annotated[
        list[float] | None,
        "With three inputs: the rotation of the point's link at each place. Left out: none.",
    ] = None,
    angle_unit: AngleUnitArgument = AngleUnit.DEGREES,
) -> PathInputs:
    """The inputs that take a point of a linkage with several freedoms along a path."""
    return context.atlas.inputs_for_path(linkage, point, path, others, rotations, angle_unit)


@api.query
def mobility(
    context: Context,
    linkage: Annotated[Linkage, "Any linkage. It may be unfinished, and its input may be empty."],
    angle_unit: AngleUnitArgument = AngleUnit.DEGREES,
) -> Mobility:
    """How many freedoms a linkage has, and what is free or locked."""
    return context.atlas.mobility(linkage, angle_unit)


@api.query
def analyze(
    context: Context,
    linkage: LinkageArgument,
    options: Annotated[AnalysisOptions | None, "What to measure, and in which units."] = None,
) -> Analysis:
    """A linkage's range, class, transmission, output, coupler curves, cognates and tolerances."""
    return context.atlas.analyze(linkage, options)
