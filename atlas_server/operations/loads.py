"""Efforts and the forces in the joints."""

from collections.abc import Sequence

from atlas_server.operations import Operations
from atlas_server.values import Data, as_model
from linksynth.model import Model
from linksynth.model.linkage import Linkage
from linksynth.model.loading import Loading
from linksynth.parsing import within
from linksynth.statics.results import Forces
from linksynth.task.model import AngleUnit, input_unit

_STEPS = 360


class _LoadedDrive(Model):
    """The arguments that say how a loaded linkage is driven, as a model so that errors name them."""

    inputs: tuple[float, ...] = ()
    angle_unit: AngleUnit = AngleUnit.DEGREES
    speed: float = 0.0
    positions: tuple[float, ...] = ()


class Loads(Operations):
    """Efforts and the forces in the joints of any linkage."""

    def forces(
        self,
        linkage: Linkage | Data,
        loading: Loading | Data,
        length_unit: str | None,
        inputs: Sequence[float] | int | None = None,
        speed: float | None = None,
        angle_unit: AngleUnit | str = AngleUnit.DEGREES,
        *,
        positions: Sequence[float] | None = None,
    ) -> Forces:
        """The effort at the input, and the force in each joint, as a loaded linkage passes the inputs.

        A whole number in place of the inputs divides the input's range into that many steps, by default 360.
        With a steady `speed`, in angle or length units a second, inertia counts. `positions` are the inputs
        at a task's positions, such as a candidate's `inputs`, for loads that act in some stretches only.

        >>> from atlas_server import Atlas
        >>> lever = {
        ...     "points": [{"id": "O", "at": [0, 0]}, {"id": "tip", "at": [200, 0]}],
        ...     "links": [{"id": "ground", "points": ["O"]}, {"id": "arm", "points": ["O", "tip"]}],
        ...     "joints": [{"id": "hinge", "links": ["ground", "arm"], "point": "O"}],
        ...     "input": "hinge",
        ... }
        >>> with Atlas() as atlas:
        ...     held = atlas.forces(lever, {"loads": [{"point": "tip", "force": [0, -50]}]}, "mm", [0, 60])
        >>> [round(torque, 6) for torque in held.effort], held.effort_unit
        ([10.0, 5.0], 'N m')
        """
        from linksynth.analysis.frames import even_steps
        from linksynth.kinematics.simulation import simulate
        from linksynth.statics.report import report_forces

        linkage = as_model(Linkage, linkage, self.limits)
        with within("loading"):
            loading = as_model(Loading, loading)
        inputs = _STEPS if inputs is None else inputs
        self._check_size(linkage, loading, inputs + 1 if isinstance(inputs, int) else len(inputs))
        listed = () if isinstance(inputs, int) else inputs
        drive = as_model(
            _LoadedDrive, {"inputs": listed, "angleUnit": angle_unit, "speed": speed, "positions": positions}
        )
        self.limits.check("positions", len(drive.positions))
        values = even_steps(linkage, inputs, drive.angle_unit) if isinstance(inputs, int) else drive.inputs
        one = input_unit(linkage, drive.angle_unit)
        motion = simulate(linkage, [value * one for value in values])
        return report_forces(motion, loading, length_unit, drive.angle_unit, drive.speed, drive.positions)

    def _check_size(self, linkage: Linkage, loading: Loading, frames: int) -> None:
        loads = max(len(loading.masses), len(loading.loads), len(loading.springs))
        self.limits.check("parts", loads)
        self.limits.check("analysis_links", len(linkage.links))
        self.limits.check("frames", frames)
        self.limits.check("frame_parts", frames * max(len(linkage.points), len(linkage.joints), loads))
