"""Plates, layers and pins, over GraphQL."""

from typing import Annotated

from atlas_server.api.context import Context
from atlas_server.api.resolvers import Resolvers
from linksynth.model.linkage import Linkage
from linksynth.model.plates import Plates, Stack
from linksynth.task.model import AngleUnit

api = Resolvers()


@api.query
def stack(
    context: Context,
    linkage: Annotated[Linkage, "Any linkage with one degree of freedom, drawn in one position."],
    plates: Annotated[Plates, "The sizes of its plates and pins."],
    inputs: Annotated[
        list[float] | None, "Values that the input must reach. Left out: its whole range."
    ] = None,
    angle_unit: Annotated[AngleUnit, "The unit of the inputs, if they are angles."] = AngleUnit.DEGREES,
    bend: Annotated[bool, "Whether plates may bend where straight ones fail or need more layers."] = True,
    length_unit: Annotated[str | None, "Such as mm. Plates with a density need it."] = None,
) -> Stack | None:
    """A linkage as flat plates in the fewest layers. If there is no way, the error names link and pin."""
    return context.atlas.stack(linkage, plates, inputs, angle_unit, bend=bend, length_unit=length_unit)
