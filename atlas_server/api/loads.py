"""Efforts and the forces in the joints, over GraphQL."""

from typing import Annotated

from atlas_server.api.context import Context
from atlas_server.api.resolvers import Resolvers
from linksynth.analysis.results import Drive
from linksynth.model.linkage import Linkage
from linksynth.model.loading import LinearSpring, Loading
from linksynth.statics.results import Forces
from linksynth.task.model import AngleUnit

api = Resolvers()
api.rename(LinearSpring, "SpringInput")


@api.query
def forces(
    context: Context,
    linkage: Annotated[Linkage, "Any linkage that can be simulated, drawn in one position."],
    loading: Annotated[Loading, "What acts on it."],
    length_unit: Annotated[str, "The unit of the linkage's and the loading's lengths, such as mm or in."],
    inputs: Annotated[
        list[float] | None, "Values of the input joint, in order. Left out: 360 steps over its range."
    ] = None,
    speed: Annotated[float | None, "The input's steady speed, a second. With it, inertia counts."] = None,
    angle_unit: Annotated[AngleUnit, "The unit of every angle, given or returned."] = AngleUnit.DEGREES,
    others: Annotated[list[Drive] | None, "The further inputs of a linkage with several freedoms."] = None,
    positions: Annotated[
        list[float] | None, "A candidate's `inputs`, for loads that act in some of its stretches only."
    ] = None,
) -> Forces:
    """The effort at the input of a loaded linkage, and the force in each of its joints."""
    return context.atlas.forces(
        linkage, loading, length_unit, inputs, speed, angle_unit, others=others or (), positions=positions
    )
