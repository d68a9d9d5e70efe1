"""A linkage as a MuJoCo model: a tree of bodies, with equality constraints that close its loops."""

import itertools
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from atlas_server.formats.design import Design
from atlas_server.formats.units import METRES, unit_of
from atlas_server.formats.writers.names import distinct
from linksynth.model.linkage import GROUND, Joint, Link, Linkage
from linksynth.text import one_line

_LINK_MASS = 0.1
"""In kilograms. The design has no masses, and a model needs some."""

_SERVO_RATE = 20.0
"""In radians per second: how quickly the input's actuator follows its control."""

_THICKNESS = 0.012
"""A bar's radius, as a share of the linkage's size."""


def mjcf_xml(design: Design) -> str:
    """The model, in metres and radians. Each joint's position is its value, and each point is a site."""
    root = _Model(design).root
    indent(root)
    return tostring(root, encoding="unicode") + "\n"


def _spanning_tree(linkage: Linkage) -> list[tuple[Joint, str, str]]:
    """Joints with their parent and child link, from the ground out. The input and sliders come first."""
    joints = sorted(linkage.joints, key=lambda joint: (joint.id != linkage.input, not joint.slides))
    reached, tree = {GROUND}, []
    while joint := next((j for j in joints if len(reached.intersection(j.links)) == 1), None):
        parent, child = joint.links if joint.links[0] in reached else joint.links[::-1]
        tree.append((joint, parent, child))
        reached.add(child)
    return tree


class _Model:
    """Builds the XML. No body is turned at the start, so each is placed by its joint's point alone."""

    def __init__(self, design: Design) -> None:
        self.design, linkage = design, design.linkage
        metres = METRES.get(unit_of(design.length_unit) or "", 1.0)
        self.places = {name: z * metres for name, z in linkage.places.items()}
        self.size = design.size * metres
        self.link_names = distinct((link.id for link in linkage.links), one_line, reserved=["world"])
        self.joint_names = distinct((joint.id for joint in linkage.joints), one_line)
        self.site_names = distinct(self.places, one_line)
        self.root = self._settings()
        world = SubElement(self.root, "worldbody")
        SubElement(world, "light", directional="true", dir="0 0 -1")
        self.bodies = {GROUND: SubElement(world, "body", name=self.link_names[GROUND])}
        self.origins = {GROUND: 0j}
        self._join(linkage)
        for link in linkage.links:
            self._shape(link)
        self._drive(linkage)

    def _settings(self) -> Element:
        root = Element("mujoco", model=one_line(self.design.name or "linkage"))
        SubElement(root, "compiler", angle="radian")
        SubElement(root, "option", timestep="0.0005", gravity="0 0 0", integrator="implicitfast")
        defaults = SubElement(root, "default")
        SubElement(defaults, "geom", contype="0", conaffinity="0", size=f"{_THICKNESS * self.size:.6g}")
        SubElement(defaults, "site", size=f"{1.5 * _THICKNESS * self.size:.6g}", rgba="0.1 0.1 0.1 1")
        SubElement(defaults, "equality", solref="0.001 1", solimp="0.999 0.999 0.001")
        return root

    def _join(self, linkage: Linkage) -> None:
        tree = _spanning_tree(linkage)
        for joint, parent, child in tree:
            self.bodies[child] = self._body(joint, parent, self.link_names[child])
            self.origins[child] = self.places[joint.point]
        equality, used = SubElement(self.root, "equality"), {joint for joint, _, _ in tree}
        for joint in linkage.joints:
            if joint not in used:
                self._close(joint, equality)

    def _body(self, joint: Joint, parent: str, name: str) -> Element:
        """A body that hangs from a link by a joint."""
        at = self.places[joint.point] - self.origins[parent]
        body = SubElement(self.bodies[parent], "body", name=name, pos=_vector(at))
        sense = 1 if parent == joint.links[0] else -1
        axis = _vector(sense * complex(*joint.axis)) if joint.axis else f"0 0 {sense}"
        kind = "slide" if joint.slides else "hinge"
        SubElement(body, "joint", name=self.joint_names[joint.id], type=kind, axis=axis)
        return body

    def _close(self, joint: Joint, equality: Element) -> None:
        """A pin is a connection. A slider, or the input, is a real joint to a body welded to its link."""
        first, second = (self.link_names[link] for link in joint.links)
        name = self.joint_names[joint.id]
        if joint.slides or joint.id == self.design.linkage.input:
            (carriage,) = distinct([f"{name} carriage"], one_line, self.link_names.values()).values()
            body = self._body(joint, joint.links[0], carriage)
            SubElement(body, "geom", type="sphere", mass=f"{_LINK_MASS:g}")
            SubElement(
                equality, "weld", name=name, body1=carriage, body2=second, torquescale=f"{self.size:.6g}"
            )
        else:
            anchor = _vector(self.places[joint.point] - self.origins[joint.links[0]])
            SubElement(equality, "connect", name=name, body1=first, body2=second, anchor=anchor)

    def _shape(self, link: Link) -> None:
        """A ball at each of a link's points, bars between them, and the sites of those that have none yet."""
        body = self.bodies[link.id]
        spots = {
            point: self.places[point] - self.origins[link.id]
            for point in self.design.linkage.fixed_points(link)
        }
        corners = list(dict.fromkeys(spots.values())) or [0j]
        bars = [] if link.id == GROUND else list(itertools.combinations(corners[:4], 2))
        bars += [(corners[0], corner) for corner in corners[4:] if link.id != GROUND]
        colour = "0.5 0.5 0.5 1" if link.id == GROUND else "0.2 0.45 0.75 1"
        look = {"mass": f"{_LINK_MASS / (len(corners) + len(bars)):.6g}", "rgba": colour}
        for corner in corners:
            SubElement(body, "geom", {"type": "sphere", "pos": _vector(corner), **look})
        for start, end in bars:
            if abs(end - start) > _THICKNESS * self.size:
                SubElement(
                    body, "geom", {"type": "capsule", "fromto": f"{_vector(start)} {_vector(end)}", **look}
                )
        for point, at in spots.items():
            if point in self.site_names:
                SubElement(body, "site", name=self.site_names.pop(point), pos=_vector(at))

    def _drive(self, linkage: Linkage) -> None:
        """A servo whose rotor outweighs the links, so that it moves any linkage smoothly."""
        inertia = _LINK_MASS * len(linkage.links) * (1 if linkage.driver.slides else self.size**2)
        gains = {"kp": f"{inertia * _SERVO_RATE**2:.6g}", "kv": f"{2 * inertia * _SERVO_RATE:.6g}"}
        name = self.joint_names[linkage.input]
        hinge = next(joint for joint in self.root.iter("joint") if joint.get("name") == name)
        hinge.set("armature", f"{inertia:.6g}")
        SubElement(SubElement(self.root, "actuator"), "position", {"name": name, "joint": name, **gains})


def _vector(z: complex) -> str:
    return f"{z.real + 0.0:.15g} {z.imag + 0.0:.15g} 0"
