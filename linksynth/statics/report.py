"""The forces through a motion as plain values, in the user's units, with notes on what is missing."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from linksynth.compiled import Complexes, Floats
from linksynth.kinematics.rates import InputRates
from linksynth.kinematics.simulation import Simulation
from linksynth.model import Pair, pair
from linksynth.model.linkage import Joint
from linksynth.model.loading import LinearSpring, Loading
from linksynth.parsing import quoted
from linksynth.statics.checks import check_loading
from linksynth.statics.equilibrium import dead_frames
from linksynth.statics.forces import FrameForces, forces, spring_state, stretch_numbers
from linksynth.statics.results import Effort, Forces, Reaction, SpringForce
from linksynth.task.model import AngleUnit, input_unit


def report_forces(
    motion: Simulation,
    loading: Loading,
    length_unit: str | None,
    angle_unit: AngleUnit = AngleUnit.DEGREES,
    speed: float | InputRates = 0.0,
    positions: Sequence[float] = (),
) -> Forces:
    """Check a loading against a linkage in motion, and give its forces.

    `speed` is as for `forces`. `positions` are the inputs that bound the stretches, in the user's units.
    """
    linkage, one = motion.linkage, input_unit(motion.linkage, angle_unit)
    parts = linkage.points, linkage.links, linkage.joints
    check_loading(loading, *parts, length_unit, stretch_count=len(positions) or None)
    stretches = stretch_numbers(np.multiply(positions, one), motion.inputs)
    found = forces(motion, loading, length_unit, speed, stretches, angle_unit)
    joints = {joint.id: joint for joint in linkage.joints}
    inputs = np.round(motion.inputs / one, 12) if one != 1.0 else motion.inputs
    return Forces(
        inputs=inputs.tolist(),
        effort=numbers_or_null(found.effort),
        effort_unit=effort_unit(linkage.driver),
        other_efforts=tuple(
            Effort(joint=name, effort=numbers_or_null(effort), unit=effort_unit(joints[name]))
            for name, effort in zip(motion.drivers[1:], found.efforts.T[1:], strict=True)
        ),
        reactions=tuple(
            Reaction(joint=name, forces=_pairs_or_null(force), peak=peak(force))
            for name, force in zip(joints, found.reactions.T, strict=True)
        ),
        shaking_force=_pairs_or_null(found.shaking),
        springs=tuple(_spring_force(motion, spring) for spring in loading.springs),
        peak_effort=peak(found.effort),
        peak_joint_force=peak(found.reactions),
        locks_at=None if motion.locks_at is None else motion.locks_at / one,
        notes=(
            *_notes_on_nulls(motion, inputs, loading, found),
            *_notes_on_loading(loading, bool(np.any(speed))),
        ),
    )


def effort_unit(joint: Joint) -> str:
    """The unit of the effort that drives a joint."""
    return "N m" if joint.kind.angular else "N"


def peak(values: Floats | Complexes) -> float | None:
    """The largest magnitude among the values that are known, or None if none is."""
    known = values[np.isfinite(values)]
    return float(np.abs(known).max()) if len(known) else None


def numbers_or_null(values: Floats) -> tuple[float | None, ...]:
    """The values, with None in place of NaN."""
    return tuple(value + 0.0 if math.isfinite(value) else None for value in values.tolist())


def _pairs_or_null(values: Complexes) -> tuple[Pair | None, ...]:
    return tuple(pair(z) if math.isfinite(abs(z)) else None for z in values.tolist())


def _spring_force(motion: Simulation, spring: LinearSpring) -> SpringForce:
    span, tensions = spring_state(motion, spring)
    return SpringForce(id=spring.id, lengths=np.abs(span).tolist(), tensions=tensions.tolist())


def _notes_on_nulls(
    motion: Simulation, inputs: Floats, loading: Loading, found: FrameForces
) -> Iterator[str]:
    held, dead = np.isfinite(found.effort), dead_frames(motion)
    if dead.any():
        yield f"The values are null at {_where(inputs[dead])}, where the linkage is at a dead point."
    if (loose := ~held & ~dead).any():
        cause = "a load moves a part that the input does not hold, such as a roller"
        cause = f"friction jams the linkage, or {cause}" if loading.friction else cause
        yield f"The values are null at {_where(inputs[loose])}, where {cause}."
    left_open = np.isnan(found.reactions[held])
    always = np.flatnonzero(left_open.all(axis=0) & held.any())
    if len(always):
        names = ", ".join(quoted(motion.linkage.joints[joint].id) for joint in always)
        yield (
            f"The joints {names} are redundant. How they share the load depends on their stiffness and play, "
            "so their reactions are null. The effort still holds"
            + (", but it leaves out their friction." if loading.friction else ".")
        )
    if (singular := left_open.sum(axis=1) > len(always)).any():
        yield f"Some reactions are null at {_where(inputs[held][singular])}, a singular position."


def _notes_on_loading(loading: Loading, moving: bool) -> Iterator[str]:
    if loading.masses and loading.gravity is None and not moving:
        yield "The masses have no effect. Give a gravity such as [0, -9.81], or a speed."
    if loading.gravity is not None and not loading.masses:
        yield "Gravity has no effect, because no link has a mass. Give some in 'masses'."


def _where(inputs: Floats) -> str:
    if len(inputs) > 2:
        return f"{len(inputs)} inputs from {inputs.min():.6g} to {inputs.max():.6g}"
    return "the input " + " and at ".join(f"{value:.6g}" for value in inputs)
