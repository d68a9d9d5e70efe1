"""A linkage: a mechanism with dimensions, drawn in one position. Tasks are made of the same parts."""

from linksynth.model import Model, Pair, Polygon
from linksynth.model.joints import KINDS, JointKind
from linksynth.model.types import JointType, LinkType

GROUND = "ground"


class Point(Model):
    """A named place in the plane."""

    id: str
    """What links, joints and motions call it."""
    at: Pair | None = None
    """Where it is drawn. A task may leave this to the synthesis."""


class Link(Model):
    """A body and the points that it carries. The link with the id `ground` is the frame."""

    id: str
    """What joints and motions call it."""
    type: LinkType | None = None
    """Left out: GROUND for the frame, and RIGID for any other."""
    points: tuple[str, ...] = ()
    """The ids of the points that it carries."""
    outline: Polygon | None = None
    """Its shape as drawn. It stays out of the obstacles, and is drawn and exported."""
    attach: Polygon | None = None
    """The region of it, as drawn, where the synthesis may put points. On the ground, where the frame is."""

    @property
    def kind(self) -> LinkType:
        """The type, with its default filled in."""
        return self.type or (LinkType.GROUND if self.id == GROUND else LinkType.RIGID)


class Joint(Model):
    """A pair between two links. Its value is the second link's rotation or travel against the first."""

    id: str
    """What motions and the input call it."""
    type: JointType = JointType.REVOLUTE
    """How it lets its links move."""
    links: tuple[str, str]
    """The ids of its first and second link."""
    point: str
    """Both links list it. The point of a slider or a slot moves with the second link."""
    axis: Pair | None = None
    """The direction of a slider or a slot, fixed in the first link."""

    @property
    def kind(self) -> JointKind:
        """Its entry in the table of joint kinds."""
        return KINDS[self.type]

    @property
    def slides(self) -> bool:
        """Whether its value is a travel."""
        return not self.kind.angular

    @property
    def carriers(self) -> tuple[str, ...]:
        """The ids of the links in which its point is fixed."""
        return self.links if self.kind.is_pin else self.links[1:]


class Coupling(Model):
    """Gears, a belt or a rack: the second joint's value is `ratio` times the first's."""

    joints: tuple[str, str]
    """The ids of its first and second joint, which have a link in common."""
    ratio: float
    """The second joint's value for each unit of the first's. Angles count in radians here."""


class Linkage(Model):
    """Points, links and joints, and the joint that drives them. Three links on one pin are two joints."""

    points: tuple[Point, ...]
    """Every point, with its place."""
    links: tuple[Link, ...]
    """Every link, the ground among them."""
    joints: tuple[Joint, ...]
    """Every joint."""
    input: str
    """The id of the driving joint."""
    couplings: tuple[Coupling, ...] = ()
    """Its gears, belts and racks."""

    @property
    def driver(self) -> Joint:
        return next(joint for joint in self.joints if joint.id == self.input)

    @property
    def places(self) -> dict[str, complex]:
        """Where each point is drawn, by id."""
        return {point.id: complex(*point.at) for point in self.points if point.at is not None}

    @property
    def joint_points(self) -> set[str]:
        """The ids of the points that carry a joint."""
        return {joint.point for joint in self.joints}

    def joints_of(self, link: str) -> list[Joint]:
        """The joints of the link with this id."""
        return [joint for joint in self.joints if link in joint.links]

    def fixed_points(self, link: Link) -> list[str]:
        """A link's points, without those that only slide along it."""
        sliding = {joint.point for joint in self.joints_of(link.id) if link.id not in joint.carriers}
        return [point for point in link.points if point not in sliding]

    def without_slots(self) -> "Linkage":
        """The same motion from joints with one freedom each: every slot becomes a block on a slider.

        The slider keeps the slot's id and its place in the list. The block `<id>/block` comes after the
        links, and its pin `<id>/pin` after the joints, so that every part keeps its index.
        """
        joints, blocks, pins = list(self.joints), list[Link](), list[Joint]()
        for k, joint in enumerate(self.joints):
            if joint.type is JointType.SLOT:
                block, (guide, rider) = f"{joint.id}/block", joint.links
                joints[k] = joint.model_copy(update={"type": JointType.PRISMATIC, "links": (guide, block)})
                blocks.append(Link(id=block, points=(joint.point,)))
                pins.append(Joint(id=f"{joint.id}/pin", links=(block, rider), point=joint.point))
        if not blocks:
            return self
        return self.model_copy(update={"links": (*self.links, *blocks), "joints": (*joints, *pins)})
