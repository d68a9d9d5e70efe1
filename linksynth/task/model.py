"""The task: what exists already, what must move and how, and within which limits."""

import math
from enum import StrEnum

from linksynth.geometry import bounding_box
from linksynth.model import Model, Pair
from linksynth.model import Polygon as Polygon
from linksynth.model.linkage import GROUND, Coupling, Joint, Link, Linkage, Point
from linksynth.model.loading import Loading
from linksynth.model.plates import Plates


class AngleUnit(StrEnum):
    """The unit of every angle in a task, and in its answer."""

    DEGREES = "DEGREES"
    RADIANS = "RADIANS"

    @property
    def radians(self) -> float:
        """One of this unit, in radians."""
        return math.pi / 180 if self is AngleUnit.DEGREES else 1.0


def input_unit(linkage: Linkage, unit: AngleUnit) -> float:
    """One of the user's units of input, in radians or length."""
    return unit.radians if linkage.driver.kind.angular else 1.0


class Motion(Model):
    """What one point, link or joint must do, with one entry per position. `null` leaves one free."""

    point: str | None = None
    """The id of a point, with `positions` or `displacements`. If it is on no link, it gets its own."""
    positions: tuple[Pair | None, ...] | None = None
    """Where the point must be."""
    displacements: tuple[Pair | None, ...] | None = None
    """How far the point must be from its first position."""
    link: str | None = None
    """The id of a link, with `rotations`."""
    rotations: tuple[float | None, ...] | None = None
    """How far the link must have turned from its first position, counter-clockwise and not wrapped."""
    joint: str | None = None
    """The id of a joint, with `values`."""
    values: tuple[float | None, ...] | None = None
    """The joint's rotation or travel from its first position."""
    tolerance: float | None = None
    """The largest miss that still meets the task. Left out: a millionth of the task's size or of a radian."""
    tolerances: tuple[float | None, ...] | None = None
    """A tolerance for each position. `null` falls back to `tolerance`."""
    corridor: tuple[float | None, ...] | None = None
    """How far the part may stray on its way from one position to the next.

    A point strays from the straight line between its two targets, and an angle or travel from the range
    between its two values. One entry serves every stretch but the one that closes a whole turn. Otherwise
    there is one for each stretch, and `null` leaves it free.
    """

    @property
    def entries(self) -> tuple[Pair | float | None, ...]:
        """Its one list, with an entry for each position."""
        return self.positions or self.displacements or self.rotations or self.values or ()

    @property
    def part(self) -> str:
        """The id of the point, link or joint that it names."""
        return self.point or self.link or self.joint or ""


class Constraints(Model):
    """Limits that hold through the whole motion."""

    min_link_length: float | None = None
    """The least distance between two pins of one link."""
    max_link_length: float | None = None
    """The greatest distance between two pins of one link, or from a pin to a tracer."""
    allowed_space: Polygon | None = None
    """New joints stay inside this simple polygon."""
    obstacles: tuple[Polygon, ...] | None = None
    """New joints and links stay out of these polygons."""
    min_transmission_angle: float | None = None
    """The least transmission angle, from nothing to a quarter turn."""
    full_rotation: bool | None = None
    """Whether the input must be able to make whole turns."""
    max_flexure_angle: float | None = None
    """How far a flexure may bend from the first position."""
    max_clamp_angle: float | None = None
    """How far the model's joint at a clamped beam end may turn from the first position."""
    hole_tolerance: float | None = None
    """How far each half of each joint may be off. The scatter that this causes counts toward each miss."""
    max_effort: float | None = None
    """The most that the input may have to give, without inertia: N m, or N for a slider or cylinder."""
    max_joint_force: float | None = None
    """The most that a joint may have to carry, without inertia, in N."""
    plates: Plates | None = None
    """With this, every candidate can be assembled from flat plates, and has a `stack`."""


class Cylinder(Model):
    """A cylinder that drives the linkage. The synthesis chooses which two links it pushes apart."""

    closed_length: float
    """The distance between its eyes when it is closed."""
    stroke: float
    """How much longer it can get."""


class Task(Model):
    """What must move and how."""

    name: str | None = None
    """A title, for drawings and reports."""
    angle_unit: AngleUnit = AngleUnit.DEGREES
    """The unit of every angle here and in the answer."""
    length_unit: str | None = None
    """Such as `mm`. It labels drawings and scales exports, and does not change the answer."""
    points: tuple[Point, ...] = ()
    """The points that exist already. One on the ground that carries no joint is a pivot on offer."""
    links: tuple[Link, ...] = ()
    """The links that exist already. The frame, `ground`, exists even if it is not listed."""
    joints: tuple[Joint, ...] = ()
    """The joints that exist already."""
    input: str | None = None
    """The id of the driving joint. Left out: the synthesis picks a joint on the ground."""
    motions: tuple[Motion, ...]
    """What must move. Each has one entry per position."""
    constraints: Constraints = Constraints()
    """Limits that hold through the whole motion."""
    cylinder: Cylinder | None = None
    """Drive the linkage with a cylinder, in place of `input`."""
    couplings: tuple[Coupling, ...] = ()
    """The gears, belts and racks that exist already."""
    loading: Loading | None = None
    """What acts on the linkage. It needs a `lengthUnit`."""

    @property
    def position_count(self) -> int:
        return len(self.motions[0].entries)

    @property
    def stretch_count(self) -> int:
        """How many stretches lead from one position to the next. A whole turn has one more, to close it."""
        return self.position_count - (not self.constraints.full_rotation)

    def is_angular(self, motion: Motion) -> bool:
        """Whether a motion's entries are angles."""
        return motion.link is not None or any(j.id == motion.joint and j.kind.angular for j in self.joints)

    @property
    def places(self) -> dict[str, complex]:
        """The points whose place is given, by id."""
        return {point.id: complex(*point.at) for point in self.points if point.at is not None}

    @property
    def tracers(self) -> tuple[str, ...]:
        """The points that have a motion and lie on no listed link. Each gets a link of its own."""
        carried = {point for link in self.links for point in link.points}
        return tuple(m.point for m in self.motions if m.point is not None and m.point not in carried)

    @property
    def pivots(self) -> tuple[str, ...]:
        """The pivots on offer: points of the ground that carry no joint and no spring."""
        used = {joint.point for joint in self.joints}
        used |= {end for spring in (self.loading.springs if self.loading else ()) for end in spring.ends}
        return tuple(p for link in self.links if link.id == GROUND for p in link.points if p not in used)

    def targets(self, motion: Motion) -> list[complex | None]:
        """Where a motion's point must be at each position.

        Displacements of a point that has no place count from the origin here.
        """
        start = 0j if motion.positions else self.places.get(motion.point or "", 0j)
        entries = motion.positions or motion.displacements or ()
        return [None if entry is None else start + complex(*entry) for entry in entries]

    @property
    def landmarks(self) -> list[complex]:
        """The places near which the linkage must be: the points, the targets and the `attach` regions."""
        targets = (z for motion in self.motions for z in self.targets(motion) if z is not None)
        regions = (complex(*corner) for link in self.links for corner in link.attach or ())
        return [*self.places.values(), *targets, *regions]

    @property
    def box(self) -> tuple[complex, complex]:
        """The lower left and upper right corners of the box around the landmarks and the outlines."""
        outlines = (complex(*corner) for link in self.links for corner in link.outline or ())
        return bounding_box([*self.landmarks, *outlines] or [0j])

    @property
    def size(self) -> float:
        """The diagonal of `box`, or 1 if it has none."""
        low, high = self.box
        return abs(high - low) or 1.0
