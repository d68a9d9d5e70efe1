"""The queries that simulate and analyse a linkage."""

from typing import Annotated

from atlas_server.api.context import Context
from atlas_server.api.resolvers import Resolvers
from linksynth.analysis.results import Analysis, AnalysisOptions, Run
from linksynth.model.linkage import Linkage
from linksynth.task.model import AngleUnit

api = Resolvers()
api.rename(Run, "Simulation")

LinkageArgument = Annotated[Linkage, "Any linkage with one degree of freedom, drawn in one position."]


@api.query
def simulate(
    context: Context,
    linkage: LinkageArgument,
    inputs: Annotated[list[float], "Values of the input joint, which is 0 where the linkage is drawn."],
    angle_unit: Annotated[AngleUnit, "The unit of every angle, given or returned."] = AngleUnit.DEGREES,
    speed: Annotated[
        float | None, "The input's steady speed. Left out: a radian or a length a second."
    ] = None,
) -> Run:
    """Drive a linkage from its drawn position through the input values, in order."""
    return context.atlas.simulate(linkage, inputs, angle_unit, speed)


@api.query
def analyze(
    context: Context,
    linkage: LinkageArgument,
    options: Annotated[AnalysisOptions | None, "What to measure, and in which units."] = None,
) -> Analysis:
    """A linkage's range, class, transmission, output, coupler curves, cognates and tolerances."""
    return context.atlas.analyze(linkage, options)
