"""Compliant mechanisms over GraphQL: materials, bent beams and statics."""

from typing import Annotated

from atlas_server.api.context import Context
from atlas_server.api.resolvers import Resolvers
from linksynth.compliant.materials import Material
from linksynth.compliant.values import Build, Statics
from linksynth.model.beams import Beam, BeamShape, true_beams
from linksynth.model.linkage import Linkage
from linksynth.task.model import AngleUnit, Constraints

api = Resolvers()

_Model = Annotated[Linkage, "A pseudo-rigid-body model, such as a candidate's, drawn where it is relaxed."]
_Unit = Annotated[AngleUnit, "The unit of every angle that is given or returned."]


@api.query
def materials(context: Context) -> list[Material]:
    """The built-in materials for beams and flexures."""
    return context.atlas.materials()


@api.query
def beam_shapes(
    context: Context,
    linkage: _Model,
    inputs: Annotated[list[float], "The input's values, in order."],
    angle_unit: _Unit = AngleUnit.DEGREES,
) -> list[BeamShape]:
    """The centre line of each true beam, bent as the linkage is driven through the inputs."""
    return context.atlas.beam_shapes(linkage, inputs, angle_unit)


@api.query
def statics(
    context: Context,
    linkage: _Model,
    build: Annotated[Build, "The material and the section of the parts that bend."],
    length_unit: Annotated[str, "The linkage's unit of length, such as mm or in."],
    inputs: Annotated[
        list[float] | None, "The curves span these. Left out: all that the input reaches."
    ] = None,
    angle_unit: _Unit = AngleUnit.DEGREES,
    constraints: Annotated[Constraints | None, "Only the angle limits of flexures and clamps count."] = None,
) -> Statics:
    """The stiffness, stored energy, input force, stress and stable positions of a compliant linkage."""
    return context.atlas.statics(
        linkage, build, inputs or (), length_unit=length_unit, angle_unit=angle_unit, constraints=constraints
    )


@api.field(Linkage)
def beams(linkage: Linkage) -> list[Beam]:
    """The true beams of its flexible links."""
    return list(true_beams(linkage))
