"""Efforts and the forces in the joints."""

from collections.abc import Sequence

from atlas_server.operations import Operations
from atlas_server.values import Data
from linksynth.analysis.results import Drive
from linksynth.kinematics.checks import check_linkage
from linksynth.model import Model
from linksynth.model.linkage import Linkage
from linksynth.model.loading import Loading
from linksynth.parsing import parse, refuse, within
from linksynth.statics.results import Forces
from linksynth.task.model import AngleUnit, input_unit

_STEPS = 360


class _ForceArguments(Model):
    """The arguments that say how a loaded linkage is driven, as a model so that errors name them."""

    inputs: tuple[float, ...] = ()
    angle_unit: AngleUnit = AngleUnit.DEGREES
    speed: float = 0.0
    others: tuple[Drive, ...] = ()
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
        others: Sequence[Drive | Data] = (),
        positions: Sequence[float] | None = None,
    ) -> Forces:
        """The effort at the input, and the force in each joint, as a loaded linkage passes the inputs.

        A whole number in place of the inputs divides the input's range into that many steps, by default 360.
        With a steady `speed`, in angle or length units a second, inertia counts. `positions` are the inputs
        at a task's positions, such as a candidate's `inputs`, for loads that act in some stretches only.
        `others` drives further joints, as in `simulate`.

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
        from linksynth.analysis.drives import drive, input_rates
        from linksynth.statics.report import report_forces

        linkage = parse(Linkage, linkage)
        with within("loading"):
            loading = parse(Loading, loading)
        inputs = _STEPS if inputs is None else inputs
        self._check_size(linkage, loading, inputs + 1 if isinstance(inputs, int) else len(inputs))
        arguments = {"angleUnit": angle_unit, "speed": speed, "others": others, "positions": positions}
        listed = [] if isinstance(inputs, int) else list(inputs)
        given = parse(_ForceArguments, {"inputs": listed, **arguments})
        self.limits.check("positions", len(given.positions))
        linkage, unit = check_linkage(linkage, [other.joint for other in given.others]), given.angle_unit
        values = _even_steps(linkage, inputs, given) if isinstance(inputs, int) else given.inputs
        motion = drive(linkage, values, given.others, unit)
        moves = given.speed or any(other.speed for other in given.others)
        rates = (
            input_rates(motion, given.speed * input_unit(linkage, unit), given.others, unit) if moves else 0.0
        )
        return report_forces(motion, loading, length_unit, unit, rates, given.positions)

    def _check_size(self, linkage: Linkage, loading: Loading, frames: int) -> None:
        loads = max(len(loading.masses), len(loading.loads), len(loading.springs))
        self.limits.check("parts", max(len(linkage.points), len(linkage.joints), loads))
        self.limits.check("analysis_links", len(linkage.links))
        self.limits.check("frames", frames)
        self.limits.check("frame_parts", frames * max(len(linkage.points), len(linkage.joints), loads))


def _even_steps(linkage: Linkage, steps: int, given: _ForceArguments) -> list[float]:
    from linksynth.analysis.frames import describe_range

    if given.others or steps < 1:
        cause = "several inputs have no range to divide" if given.others else f"{steps} steps are too few"
        raise refuse(("inputs",), f"{cause}. List the input's values.")
    span = describe_range(linkage, given.angle_unit)
    return [span.low + (span.high - span.low) * step / steps for step in range(steps + 1)]
