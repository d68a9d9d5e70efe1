"""A linkage as a MuJoCo model: a tree of bodies, with equality constraints that close its loops."""

import itertools
from xml.etree.ElementTree import Comment, Element, SubElement, indent, tostring

from atlas_server.formats.design import Design
from atlas_server.formats.loads import design_forces, design_loading
from atlas_server.formats.writers.names import distinct
from atlas_server.formats.writers.stroke import stroke
from linksynth.kinematics.simulation import point_owners
from linksynth.model.lengths import metres_per
from linksynth.model.linkage import GROUND, Coupling, Joint, Link, Linkage
from linksynth.model.loading import LinearSpring, Load
from linksynth.text import one_line

_TIMESTEP = 0.0005
"""In seconds."""
_NOMINAL_MASS = 0.1
"""In kg. MuJoCo needs a mass for each link, also where the design has none."""
_LIGHT = 1e-3
"""Beside links with real masses, the others get this share of the heaviest, and gravity spares them."""
_STEPS_PER_RADIAN = 20
"""No link is so light that its loads could swing it by a radian in fewer steps than this."""
_LEAST_INERTIA = 1e-14
"""In kg m². MuJoCo refuses a moving body with a tenth of this."""
_GYRATION = 0.1
"""A nominal radius of gyration, as a share of the linkage's size."""
_SERVO_RATE = 20.0
"""In radians per second: how quickly the input's actuator follows its control."""
_SERVO_SAG = 1e-3
"""How far the peak effort moves the servo, in radians or as a share of the linkage's size."""
_THICKNESS = 0.012
"""A bar's radius, as a share of the linkage's size."""
_BRACED_CORNERS = 4
"""Bars join each pair of a link's first few points. Further points get one bar each."""


def mjcf_xml(design: Design) -> str:
    """The model, in metres and radians. Each joint's position is its value, and each point is a site."""
    root = _Model(design).root
    indent(root)
    return tostring(root, encoding="unicode") + "\n"


def _spanning_tree(linkage: Linkage, needed: set[str]) -> list[tuple[Joint, str, str]]:
    """Joints with their parent and child link, from the ground out. The input and needed ones come first."""
    joints = sorted(linkage.joints, key=lambda joint: (joint.id != linkage.input, joint.id not in needed))
    reached, tree = {GROUND}, []
    while joint := next((j for j in joints if len(reached.intersection(j.links)) == 1), None):
        parent, child = joint.links if joint.links[0] in reached else joint.links[::-1]
        tree.append((joint, parent, child))
        reached.add(child)
    return tree


class _Model:
    """Builds the XML. No body is turned at the start, so each is placed by its joint's point alone."""

    def __init__(self, design: Design) -> None:
        self.linkage = linkage = design.linkage.without_slots()
        self.metres = metres_per(design.length_unit, "MuJoCo models") if design.length_unit else 1.0
        self.loading = design_loading(design)
        self.places = {name: z * self.metres for name, z in linkage.places.items()}
        self.size = design.size * self.metres
        loaded = design.loading and design_forces(design, stroke(design))
        self.nominal_mass = self._nominal_mass((loaded and loaded.peak_joint_force) or 0.0)
        self.link_names = distinct((link.id for link in linkage.links), one_line, reserved=["world"])
        self.joint_names = distinct((joint.id for joint in linkage.joints), one_line)
        self.site_names = distinct(self.places, one_line)
        self.root = self._settings(design)
        world = SubElement(self.root, "worldbody")
        SubElement(world, "light", directional="true", dir="0 0 -1")
        self.bodies = {GROUND: SubElement(world, "body", name=self.link_names[GROUND])}
        self.origins = {GROUND: 0j}
        self.equality = SubElement(self.root, "equality")
        self.actuators = SubElement(self.root, "actuator")
        self._join()
        for coupling in linkage.couplings:
            self._couple(coupling)
        for link in linkage.links:
            self._shape(link)
            self._weigh(link)
        for point, owner in zip(linkage.points, point_owners(linkage), strict=True):
            self._site(linkage.links[owner].id, self.site_names[point.id], self.places[point.id])
        self._drive((loaded and loaded.peak_effort) or 0.0)
        self._load()

    def _nominal_mass(self, peak_force: float) -> float:
        heaviest = max((body.mass for body in self.loading.masses), default=0.0)
        steady = peak_force * (_STEPS_PER_RADIAN * _TIMESTEP) ** 2 / self.size
        return max(_LIGHT * heaviest or _NOMINAL_MASS, steady, _LEAST_INERTIA / (_GYRATION * self.size) ** 2)

    def _settings(self, design: Design) -> Element:
        root = Element("mujoco", model=one_line(design.name or "linkage"))
        if not design.length_unit:
            root.append(Comment(" The design names no length unit, so its lengths stand here unscaled. "))
        if self.loading.friction:
            root.append(Comment(" The friction in the pins is left out. "))
        gravity = _vector(complex(*(self.loading.gravity or (0.0, 0.0))))
        SubElement(root, "compiler", angle="radian", inertiafromgeom="false")
        SubElement(root, "option", timestep=f"{_TIMESTEP}", gravity=gravity, integrator="implicitfast")
        defaults = SubElement(root, "default")
        SubElement(defaults, "geom", contype="0", conaffinity="0", size=f"{_THICKNESS * self.size:.6g}")
        SubElement(defaults, "site", size=f"{1.5 * _THICKNESS * self.size:.6g}", rgba="0.1 0.1 0.1 1")
        SubElement(defaults, "equality", solref=f"{2 * _TIMESTEP} 1", solimp="0.999 0.999 0.001")
        return root

    def _join(self) -> None:
        """The input, sliders and coupled joints must be MuJoCo joints. Other pins may be connections."""
        linkage = self.linkage
        needed = {linkage.input, *(name for coupling in linkage.couplings for name in coupling.joints)}
        needed |= {joint.id for joint in linkage.joints if joint.kind.has_axis}
        tree = _spanning_tree(linkage, needed)
        for joint, parent, child in tree:
            self.bodies[child] = self._body(joint, parent, self.link_names[child])
            self.origins[child] = self.places[joint.point]
        hung = {joint.id for joint, _, _ in tree}
        for joint in linkage.joints:
            if joint.id not in hung:
                (self._weld if joint.id in needed else self._connect)(joint)

    def _body(self, joint: Joint, parent: str, name: str) -> Element:
        """A body that hangs from a link by a joint."""
        at = self.places[joint.point] - self.origins[parent]
        body = SubElement(self.bodies[parent], "body", name=name, pos=_vector(at))
        sense = 1 if parent == joint.links[0] else -1
        axis = (
            _vector(sense * complex(*joint.axis) / abs(complex(*joint.axis)))
            if joint.axis
            else f"0 0 {sense}"
        )
        kind = "hinge" if joint.kind.angular else "slide"
        SubElement(body, "joint", name=self.joint_names[joint.id], type=kind, axis=axis)
        return body

    def _connect(self, joint: Joint) -> None:
        first, second = (self.link_names[link] for link in joint.links)
        anchor = _vector(self.places[joint.point] - self.origins[joint.links[0]])
        name = self.joint_names[joint.id]
        SubElement(self.equality, "connect", name=name, body1=first, body2=second, anchor=anchor)

    def _weld(self, joint: Joint) -> None:
        """Close a loop with a real joint, to a carriage that is welded to the joint's second link."""
        name = self.joint_names[joint.id]
        carriage = _unused(f"{name} carriage", self.link_names)
        self._nominal_inertia(self._body(joint, joint.links[0], carriage), 0j)
        bodies = {"body1": carriage, "body2": self.link_names[joint.links[1]]}
        SubElement(self.equality, "weld", {"name": name, **bodies, "torquescale": f"{self.size:.6g}"})

    def _couple(self, coupling: Coupling) -> None:
        scales = {joint.id: 1.0 if joint.kind.angular else self.metres for joint in self.linkage.joints}
        first, second = coupling.joints
        ratio = coupling.ratio * scales[second] / scales[first]
        joints = {"joint1": self.joint_names[second], "joint2": self.joint_names[first]}
        SubElement(self.equality, "joint", {**joints, "polycoef": f"0 {ratio:.15g} 0 0 0"})

    def _corners(self, link: Link) -> list[complex]:
        """The different places of a link's points, from its body's origin."""
        places = (self.places[point] - self.origins[link.id] for point in self.linkage.fixed_points(link))
        return list(dict.fromkeys(places)) or [0j]

    def _shape(self, link: Link) -> None:
        """A ball at each of a link's points, and bars between those of a moving link."""
        body, corners = self.bodies[link.id], self._corners(link)
        colour = "0.5 0.5 0.5 1" if link.id == GROUND else "0.2 0.45 0.75 1"
        for corner in corners:
            SubElement(body, "geom", type="sphere", pos=_vector(corner), rgba=colour)
        bars = list(itertools.combinations(corners[:_BRACED_CORNERS], 2))
        bars += [(corners[0], corner) for corner in corners[_BRACED_CORNERS:]]
        for start, end in bars:
            if link.id != GROUND and abs(end - start) > _THICKNESS * self.size:
                # A capsule's `fromto` would be plainer, but MuJoCo refuses it on a tiny linkage.
                size = f"{_THICKNESS * self.size:.6g} {abs(end - start) / 2:.6g}"
                pose = {"pos": _vector((start + end) / 2), "zaxis": _vector((end - start) / abs(end - start))}
                SubElement(body, "geom", {"type": "capsule", "size": size, **pose, "rgba": colour})

    def _weigh(self, link: Link) -> None:
        """Give a moving link the sum of its masses, or else a nominal one."""
        if link.id == GROUND:
            return
        body, corners = self.bodies[link.id], self._corners(link)
        parts = [part for part in self.loading.masses if part.link == link.id and part.mass > 0]
        spin = sum(part.inertia or 0.0 for part in self.loading.masses if part.link == link.id)
        if not parts:
            self._nominal_inertia(body, sum(corners) / len(corners), spin)
            return
        centres = [(part.mass, complex(*part.centre) * self.metres - self.origins[link.id]) for part in parts]
        mass = sum(part.mass for part in parts)
        centre = sum(share * at for share, at in centres) / mass
        inertia = spin + sum(share * abs(at - centre) ** 2 for share, at in centres)
        _inertial(body, mass, centre, inertia or self.nominal_mass * (_GYRATION * self.size) ** 2)

    def _nominal_inertia(self, body: Element, centre: complex, inertia: float = 0.0) -> None:
        _inertial(
            body, self.nominal_mass, centre, inertia or self.nominal_mass * (_GYRATION * self.size) ** 2
        )
        if self.loading.gravity:
            body.set("gravcomp", "1")

    def _site(self, link: str, name: str, at: complex) -> str:
        SubElement(self.bodies[link], "site", name=name, pos=_vector(at - self.origins[link]))
        return name

    def _drive(self, peak_effort: float) -> None:
        """A servo whose rotor outweighs the links and their loads, so that it moves any linkage smoothly."""
        mass = self.nominal_mass * len(self.linkage.links) + sum(body.mass for body in self.loading.masses)
        lever, reach = (self.size, 1.0) if self.linkage.driver.kind.angular else (1.0, self.size)
        inertia = max(mass * lever**2, peak_effort / (_SERVO_SAG * reach * _SERVO_RATE**2))
        gains = {"kp": f"{inertia * _SERVO_RATE**2:.6g}", "kv": f"{2 * inertia * _SERVO_RATE:.6g}"}
        name = self.joint_names[self.linkage.input]
        joint = next(joint for joint in self.root.iterfind("worldbody//joint") if joint.get("name") == name)
        joint.set("armature", f"{inertia:.6g}")
        SubElement(self.actuators, "position", {"name": name, "joint": name, **gains})

    def _load(self) -> None:
        """Springs become tendons, and loads become actuators that come after the servo."""
        servo = [self.joint_names[self.linkage.input]]
        loads = {f"load {number}": load for number, load in enumerate(self.loading.loads, 1)}
        names = distinct((spring.id for spring in self.loading.springs), one_line, [*servo, *loads])
        for spring in self.loading.springs:
            self._spring(names[spring.id], spring)
        if loads:
            axes = self._site(GROUND, _unused("world axes", self.site_names), 0j)
            for name, load in zip(distinct(loads, one_line, servo).values(), loads.values(), strict=True):
                self._actuator(name, load, axes)

    def _spring(self, name: str, spring: LinearSpring) -> None:
        """A tendon. What a spring of real length cannot give, such as a steady push, an actuator gives."""
        first, second = spring.ends
        drawn, tension = abs(self.places[second] - self.places[first]), spring.tension or 0.0
        stiffness = (spring.stiffness or 0.0) / self.metres
        relaxed = drawn - tension / stiffness if tension < stiffness * drawn and stiffness else drawn
        sizes = {"stiffness": f"{stiffness:.15g}", "springlength": f"{relaxed:.15g}"}
        look = {"width": f"{_THICKNESS * self.size / 2:.6g}", "rgba": "0.85 0.5 0.1 1"}
        tendon = SubElement(SubElement(self.root, "tendon"), "spatial", {"name": name, **sizes, **look})
        for end in spring.ends:
            SubElement(tendon, "site", site=self.site_names[end])
        if tension and relaxed == drawn:
            SubElement(self.actuators, "general", {"name": name, "tendon": name, **_steady(-tension)})

    def _actuator(self, name: str, load: Load, axes: str) -> None:
        """A load that always acts is steady. Another is off until its control is set to 1."""
        if load.point is not None and load.force is not None:
            site, gear = self.site_names[load.point], f"{_vector(complex(*load.force))} 0 0 0"
            target = {"site": site, "refsite": axes, "gear": gear}
        else:
            link = load.link or GROUND
            site = self._site(link, _unused(name, self.site_names), self.origins[link])
            target = {"site": site, "gear": f"0 0 0 0 0 {load.torque:.15g}"}
        always = load.stretches is None and load.between is None
        strength = _steady(1.0) if always else {"ctrlrange": "0 1"}
        SubElement(self.actuators, "general", {"name": name, **target, **strength})


def _steady(force: float) -> dict[str, str]:
    """The attributes of an actuator that gives one force, whatever its control."""
    return {"gainprm": "0", "biastype": "affine", "biasprm": f"{force:.15g}"}


def _inertial(body: Element, mass: float, centre: complex, inertia: float) -> None:
    moments = " ".join([f"{max(inertia, _LEAST_INERTIA):.15g}"] * 3)
    SubElement(body, "inertial", pos=_vector(centre), mass=f"{mass:.15g}", diaginertia=moments)


def _unused(name: str, taken: dict[str, str]) -> str:
    return distinct([name], one_line, taken.values())[name]


def _vector(z: complex) -> str:
    return f"{z.real + 0.0:.15g} {z.imag + 0.0:.15g} 0"
