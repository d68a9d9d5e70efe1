"""What `forces` returns. Each list has one entry for each input value, which is null at a dead point."""

from linksynth.model import Model, Pair


class Reaction(Model):
    """The force that a joint's first link puts on its second."""

    joint: str
    """The joint's id."""
    forces: tuple[Pair | None, ...]
    """In N, as x and y. Null too where redundant joints leave it open."""
    peak: float | None
    """The largest magnitude."""


class Effort(Model):
    """What a further input must give."""

    joint: str
    """The id of the driven joint."""
    effort: tuple[float | None, ...]
    """Positive where the joint's value rises."""
    unit: str
    """`N m` for a pin, and `N` for a slider."""


class SpringForce(Model):
    """What a spring does through the motion."""

    id: str
    """The spring's id."""
    lengths: tuple[float, ...]
    """The distance between its ends."""
    tensions: tuple[float, ...]
    """Its pull in N, which is negative where it pushes."""


class Forces(Model):
    """The effort that drives a loaded linkage, and the forces in its joints."""

    inputs: tuple[float, ...]
    """The input values that were reached; fewer than asked if the linkage locks."""
    effort: tuple[float | None, ...]
    """The torque or force that the input must give, positive where its value rises."""
    effort_unit: str
    """`N m` for a crank, and `N` for a slider or cylinder."""
    other_efforts: tuple[Effort, ...]
    """One for each of the further inputs."""
    reactions: tuple[Reaction, ...]
    """One for each joint."""
    shaking_force: tuple[Pair | None, ...]
    """The force in N that the inertia of the moving links puts on the frame. It is zero without `speed`."""
    springs: tuple[SpringForce, ...]
    """One for each spring."""
    peak_effort: float | None
    """The largest magnitude of `effort`."""
    peak_joint_force: float | None
    """The largest magnitude of any reaction."""
    locks_at: float | None
    """The input value at which the linkage locks, if it does."""
    notes: tuple[str, ...]
    """Why values are null, and what in the loading has no effect."""
