"""Reads the linkages that MotionGen saves: pins, welds, straight slots, cylinders and actuators.

MotionGen publishes no schema. So a slot or a cylinder is known by the joints that it names, under
whichever keys, and one that does not fit the pattern is refused.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from atlas_server.formats.design import Design
from atlas_server.formats.readers.linkages.assembly import Guideway, Site, assemble, fused, reading_file_of
from atlas_server.formats.readers.options import ReadJob
from atlas_server.formats.units import unit_of
from linksynth.errors import InputError, UnsupportedError
from linksynth.model.linkage import GROUND
from linksynth.model.types import JointType
from linksynth.parsing import quoted

_OFF_LINE = 1e-3
"""A joint is in a straight slot if it is off the line by less than this share of the slot's length."""

_INSTEAD = "Write it as a linkage file."


def motiongen_design(data: Mapping[str, Any], job: ReadJob) -> Design:
    """The linkage in a .motiongen file, with its length unit."""
    with reading_file_of("MotionGen"):
        mechanism = data["mechanism"]
        lists = (mechanism.get(part) or () for part in ("joints", "links", "slots", "cylinders"))
        job.limits.check("parts", max(map(len, lists)))
        if mechanism.get("gears"):
            raise UnsupportedError(f"This MotionGen linkage has gears, which are not read. {_INSTEAD}")
        actuators = mechanism.get("actuators") or []
        if not actuators and not job.options.any_mobility:
            raise UnsupportedError("This MotionGen linkage has 0 actuators. Give it one.")
        sketch = _Sketch(mechanism)
        sites = sketch.sites()
        driven = dict(_driven(actuator, sites, sketch.cylinders) for actuator in actuators)
        if len(driven) < len(actuators):
            raise UnsupportedError("This MotionGen linkage has two actuators on one joint. Keep one.")
        linkage = assemble(list((sites | driven).values()), job)
        return Design(linkage=linkage, length_unit=unit_of(data.get("settings", {}).get("linearUnit")))


def _named(value: Any, ids: Collection[str]) -> Iterator[str]:
    """The ids that stand anywhere in a value."""
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _named(item, ids)
    elif isinstance(value, str) and value in ids:
        yield value


class _Sketch:
    """MotionGen's joints, the bodies that they lie on, and the guides that they travel along."""

    def __init__(self, mechanism: Mapping[str, Any]) -> None:
        joints, links = mechanism["joints"], mechanism["links"]
        self.places = {joint["id"]: complex(float(joint["x"]), float(joint["y"])) for joint in joints}
        self.welded = {joint["id"] for joint in joints if joint.get("isWelded")}
        self.bodies: dict[str, set[str]] = {GROUND: set()}
        self.guides: dict[str, Guideway] = {}
        self.cylinders: dict[frozenset[str], str] = {}
        """The joint at which each cylinder slides, by its two eyes."""
        slots = {slot["id"]: slot for slot in mechanism.get("slots") or ()}
        for k, link in enumerate(links):
            body = GROUND if link.get("isGround") else f"link {k}"
            self.bodies.setdefault(body, set()).update(link["jointIds"])
            for name in link.get("slotIds") or ():
                riders = [joint["id"] for joint in joints if any(_named(joint, {name} - {joint["id"]}))]
                self._add_slot(body, link["jointIds"], [*_named(slots.pop(name), self.places), *riders])
        if slots:
            raise UnsupportedError(f"One of the slots of this MotionGen linkage is on no link. {_INSTEAD}")
        if not self.bodies[GROUND]:
            raise InputError("No link of this MotionGen linkage is the ground. Fix one.")
        for cylinder in mechanism.get("cylinders") or ():
            self._add_cylinder(list(dict.fromkeys(_named(cylinder, self.places))))

    def _add_slot(self, body: str, on_link: list[str], named: list[str]) -> None:
        ends = [joint for joint in dict.fromkeys(named) if joint in on_link] or on_link
        start, span = self.places[ends[0]], self.places[ends[-1]] - self.places[ends[0]]
        for rider in (joint for joint in dict.fromkeys(named) if joint not in ends):
            is_straight = len(ends) == 2 and abs(((self.places[rider] - start) / span).imag) < _OFF_LINE
            if not is_straight or rider in self.guides:
                problem = "This MotionGen linkage has a slot that is not straight, or a joint in two slots."
                raise UnsupportedError(f"{problem} {_INSTEAD}")
            kind = JointType.PRISMATIC if rider in self.welded else JointType.SLOT
            self.guides[rider] = Guideway(body, span / abs(span), kind)

    def _add_cylinder(self, eyes: list[str]) -> None:
        if len(eyes) != 2:
            raise UnsupportedError(f"One of the cylinders in this MotionGen file lacks an end. {_INSTEAD}")
        barrel, rod, piston = (f"{part} {len(self.cylinders) + 1}" for part in ("barrel", "rod", "piston"))
        start, end = (self.places[eye] for eye in eyes)
        self.places[piston] = (start + end) / 2
        self.bodies |= {barrel: {eyes[0]}, rod: {eyes[1], piston}}
        self.guides[piston] = Guideway(barrel, (end - start) / abs(end - start), JointType.PRISMATIC)
        self.cylinders[frozenset(eyes)] = piston

    def sites(self) -> dict[str, Site]:
        """What is joined at each joint. Bodies that are welded, or share two joints, are one link."""
        whole = fused(self.bodies, self.welded)
        drawn = [name for name in dict.fromkeys(whole.values()) if name.startswith("link")]
        names = {body: f"L{drawn.index(link) + 1}" if link in drawn else link for body, link in whole.items()}
        carriers: dict[str, list[str]] = {joint: [] for joint in self.places}
        for body in sorted(self.bodies, key=lambda body: list(self.bodies).index(whole[body])):
            for joint in self.bodies[body]:
                carriers[joint].append(names[body])
        guides = {joint: guide._replace(link=names[guide.link]) for joint, guide in self.guides.items()}
        return {
            joint: Site(
                f"the joint at ({at.real:g}, {at.imag:g})",
                at,
                list(dict.fromkeys(carriers[joint])),
                guides.get(joint),
            )
            for joint, at in self.places.items()
        }


def _driven(
    actuator: Mapping[str, Any], sites: Mapping[str, Site], cylinders: Mapping[frozenset[str], str]
) -> tuple[str, Site]:
    """The joint that the actuator drives, and its site with that joint first."""
    if actuator["type"] not in ("rotary", "linear"):
        raise UnsupportedError(f"The actuator is {quoted(actuator['type'])}. Use a rotary or linear one.")
    hub = actuator["at"]
    if actuator["type"] == "linear":
        hub = cylinders.get(frozenset((hub, actuator.get("from") or hub)), hub)
        if sites[hub].guide:
            return hub, sites[hub]._replace(drives=True)
    elif not sites[hub].guide:
        links = sites[hub].links
        base, crank = (_link_to(sites.get(actuator[end]), links) for end in ("from", "to"))
        if (base := base or GROUND) in links and crank and crank != base:
            return hub, sites[hub]._replace(links=list(dict.fromkeys([base, crank, *links])), drives=True)
    raise InputError("The actuator of this MotionGen linkage does not join two links. Place it again.")


def _link_to(site: Site | None, links: Collection[str]) -> str | None:
    """The one of the links that reaches a site."""
    reached = [*site.links, *([site.guide.link] if site.guide else [])] if site else []
    return next((link for link in reached if link in links), None)
