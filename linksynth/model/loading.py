"""What acts on a linkage: gravity, masses, loads and springs.

Forces are in N, torques in N m and masses in kg. Places are in the length unit of the task or linkage.
"""

from linksynth.model import Model, Pair


class Mass(Model):
    """The mass of a link."""

    link: str
    """The id of the link."""
    mass: float
    """In kg."""
    centre: Pair
    """Where its centre of mass is drawn."""
    inertia: float | None = None
    """In kg m², about the centre."""


class Load(Model):
    """A force on a point, or a torque on a link."""

    point: str | None = None
    """The id of a point, with `force`."""
    force: Pair | None = None
    """In N. It keeps its direction, and moves with its point."""
    link: str | None = None
    """The id of a link, with `torque`."""
    torque: float | None = None
    """In N m, counter-clockwise."""
    stretches: tuple[int, ...] | None = None
    """In a task: it acts only in these stretches. Stretch 1 leads from the first position to the second."""
    between: Pair | None = None
    """On a linkage without a task: it acts only while the input is between these two values."""


class LinearSpring(Model):
    """A coil spring or a gas spring between two points."""

    id: str
    """Its name."""
    ends: tuple[str, str]
    """The ids of two points. The synthesis places those that have no `at`."""
    tension: float | None = None
    """Its pull as drawn, in N. A gas spring's is negative. Left out of a task: the synthesis chooses it."""
    stiffness: float | None = None
    """In N for each length unit of stretch from where it is drawn."""
    min_length: float | None = None
    """The synthesis keeps its ends at least this far apart."""
    max_length: float | None = None
    """The synthesis keeps its ends at most this far apart."""


class Friction(Model):
    """Dry friction in the pins, which opposes the motion."""

    coefficient: float
    """Between a pin and its hole."""
    pin_diameter: float
    """In the length unit."""


class Loading(Model):
    """Everything that acts on a linkage."""

    gravity: Pair | None = None
    """In m/s², such as [0, -9.81]."""
    masses: tuple[Mass, ...] = ()
    """The links' masses."""
    loads: tuple[Load, ...] = ()
    """Forces and torques from outside."""
    springs: tuple[LinearSpring, ...] = ()
    """Springs and gas springs."""
    friction: Friction | None = None
    """Left out: the pins turn freely."""
