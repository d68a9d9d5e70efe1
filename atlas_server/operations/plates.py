"""Plates, layers and pins."""

from collections.abc import Sequence

from atlas_server.operations import Operations
from atlas_server.values import Data, as_model
from linksynth.model import Model
from linksynth.model.lengths import metres_per
from linksynth.model.linkage import Linkage
from linksynth.model.plates import Plates, Stack
from linksynth.parsing import within
from linksynth.stacking.checks import check_plates
from linksynth.task.model import AngleUnit, input_unit


class _StackArguments(Model):
    """The arguments of `stack`, as a model so that errors name them."""

    plates: Plates
    inputs: tuple[float, ...] = ()
    angle_unit: AngleUnit = AngleUnit.DEGREES
    length_unit: str | None = None


class Stacking(Operations):
    """Plates, layers and pins of any linkage."""

    def stack(
        self,
        linkage: Linkage | Data,
        plates: Plates | Data,
        inputs: Sequence[float] | None = None,
        angle_unit: AngleUnit | str = AngleUnit.DEGREES,
        *,
        bend: bool = True,
        length_unit: str | None = None,
    ) -> Stack:
        """A linkage as flat plates in the fewest layers, so that nothing collides while it moves.

        The motion runs from the drawn position through all the `inputs`, or else over the whole range.
        With `bend`, plates bend where straight ones fail or need more layers. Plates with a density need
        the `length_unit`, and give the links' masses. An `ImpossibleError` names what would collide.

        >>> from atlas_server import Atlas
        >>> atlas = Atlas()
        >>> leg = atlas.read("examples/linkages/jansen.json").design.linkage
        >>> atlas.stack(leg, {"width": 8, "pinDiameter": 3, "thickness": 3, "gap": 0.5}).layers
        3
        """
        from linksynth.stacking.masses import plate_masses
        from linksynth.stacking.sampling import fine_motion
        from linksynth.stacking.stack import stack

        linkage = as_model(Linkage, linkage, self.limits)
        given = {"plates": plates, "inputs": inputs, "angleUnit": angle_unit, "lengthUnit": length_unit}
        asked = as_model(_StackArguments, given)
        with within("plates"):
            check_plates(asked.plates)
        self.limits.check("frames", len(asked.inputs))
        metres = metres_per(asked.length_unit, "masses") if asked.plates.density else 1.0
        one = input_unit(linkage, asked.angle_unit)
        found = stack(fine_motion(linkage, [value * one for value in asked.inputs]), asked.plates, bend=bend)
        return found.model_copy(update={"masses": plate_masses(found, asked.plates, metres)})
