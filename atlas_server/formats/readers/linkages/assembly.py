"""Builds a linkage from the joint-by-joint descriptions that other programs save."""

from linksynth.model import pair
from linksynth.model.linkage import GROUND, Joint, Link, Linkage, Point
from linksynth.topology.graph import JointType


class Assembly:
    """A linkage in the making. Points are called P1, P2 ... and joints J1, J2 ..., as they are added."""

    def __init__(self) -> None:
        self.points: list[Point] = []
        self.links: dict[str, list[str]] = {GROUND: []}
        self.joints: list[Joint] = []

    def add_point(self, at: complex, links: list[str]) -> str:
        """A point on some links. The first of them is pinned there to each of the others."""
        point = f"P{len(self.points) + 1}"
        self.points.append(Point(id=point, at=pair(at)))
        for link in links:
            self._carry(link, point)
        for link in links[1:]:
            self.add_joint(links[0], link, point)
        return point

    def add_joint(self, first: str, second: str, point: str, axis: complex | None = None) -> str:
        """A pin, or with an axis a slider whose guide is the first link."""
        for link in first, second:
            self._carry(link, point)
        joint = Joint(
            id=f"J{len(self.joints) + 1}",
            type=JointType.REVOLUTE if axis is None else JointType.PRISMATIC,
            links=(first, second),
            point=point,
            axis=None if axis is None else pair(axis),
        )
        self.joints.append(joint)
        return joint.id

    def _carry(self, link: str, point: str) -> None:
        if point not in self.links.setdefault(link, []):
            self.links[link].append(point)

    def linkage(self, driver: str) -> Linkage:
        links = tuple(Link(id=name, points=tuple(points)) for name, points in self.links.items())
        return Linkage(points=tuple(self.points), links=links, joints=tuple(self.joints), input=driver)
