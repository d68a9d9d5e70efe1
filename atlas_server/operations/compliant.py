"""Compliant mechanisms: how their beams bend, and the forces and stresses in them."""

from collections.abc import Sequence

from atlas_server.operations import Operations
from atlas_server.operations.analysis import DriveArguments
from atlas_server.values import Data, as_model
from linksynth.compliant.materials import MATERIALS, Material
from linksynth.compliant.values import Build, Statics
from linksynth.model.beams import BeamShape, bent_shapes
from linksynth.model.lengths import metres_per
from linksynth.model.linkage import Linkage
from linksynth.task.model import AngleUnit, Constraints, input_unit


class Compliance(Operations):
    """What a linkage with beams and flexures does, beyond moving as its model."""

    def materials(self) -> list[Material]:
        """The built-in materials, each with the source of its figures."""
        return list(MATERIALS.values())

    def beam_shapes(
        self,
        linkage: Linkage | Data,
        inputs: Sequence[float],
        angle_unit: AngleUnit | str = AngleUnit.DEGREES,
    ) -> list[BeamShape]:
        """The centre line of each true beam, bent as the linkage is driven through the inputs."""
        from linksynth.kinematics.simulation import simulate

        linkage, drive = as_model(Linkage, linkage, self.limits), self._drive(inputs, angle_unit)
        scale = input_unit(linkage, drive.angle_unit)
        motion = simulate(linkage, [value * scale for value in drive.inputs])
        shapes = bent_shapes(linkage, motion.rotations, motion.shifts)
        return [BeamShape(link=link, frames=lines.view(float).tolist()) for link, lines in shapes.items()]

    def statics(
        self,
        linkage: Linkage | Data,
        build: Build | Data,
        inputs: Sequence[float] = (),
        *,
        length_unit: str | None,
        angle_unit: AngleUnit | str = AngleUnit.DEGREES,
        constraints: Constraints | Data | None = None,
    ) -> Statics:
        """Stiffness, energy, input force, stress and stable positions.

        The curves span `inputs`, or else all that the input can reach. Of `constraints`, only the angle
        limits of flexures and clamps count.
        """
        from linksynth.compliant.statics import statics

        drive = self._drive(inputs, angle_unit)
        return statics(
            as_model(Linkage, linkage, self.limits),
            as_model(Build, build),
            drive.inputs,
            metres=metres_per(length_unit),
            angle_unit=drive.angle_unit,
            constraints=as_model(Constraints, constraints),
        )

    def _drive(self, inputs: Sequence[float], angle_unit: AngleUnit | str) -> DriveArguments:
        drive = as_model(DriveArguments, {"inputs": inputs, "angleUnit": angle_unit})
        self.limits.check("frames", len(drive.inputs))
        return drive
