"""The holes and slots of each link, and the fit of each."""

from collections.abc import Iterator, Mapping, Sequence

from atlas_server.formats.design import Design
from atlas_server.formats.parts.pieces import Hole, HoleFit
from atlas_server.formats.parts.sizes import Making, PressedPin
from linksynth.kinematics.simulation import Simulation
from linksynth.model.linkage import GROUND, Link, Linkage
from linksynth.parsing import quoted, refuse, suggestion
from linksynth.stacking.parts import links_at_pins, slot_of


def gripping_links(
    linkage: Linkage, layers: Mapping[str, int], chosen: Sequence[PressedPin]
) -> dict[str, str]:
    """For each point with a joint, the one link in which its pin is pressed.

    That is the driven link for the motor's shaft, the block for a pin that slides, the frame for a pivot,
    and else the link farthest in front, unless the user has chosen.
    """
    guides = {(joint.point, joint.links[0]) for joint in linkage.joints if joint.kind.has_axis}
    able = {
        point: [link for link in links if (point, link) not in guides] or links
        for point, links in links_at_pins(linkage).items()
    }
    grips = {
        point: max(links, key=lambda link: (link == GROUND, layers.get(link, 0)))
        for point, links in able.items()
    }
    grips |= {joint.point: joint.links[1] for joint in linkage.joints if joint.kind.has_axis}
    if linkage.driver.kind.angular:
        first, second = linkage.driver.links
        grips[linkage.driver.point] = first if second == GROUND else second
    for k, (point, link) in enumerate((one.point, one.link) for one in chosen):
        if point not in able:
            raise refuse(("pressed", k, "point"), f"{quoted(point)} has no pin. {suggestion(point, able)}")
        if link not in able[point]:
            problem = f"{quoted(link)} has no hole for pin {quoted(point)}."
            raise refuse(("pressed", k, "link"), f"{problem} {suggestion(link, able[point])}")
        grips[point] = link
    return grips


def pin_section(linkage: Linkage, point: str, making: Making) -> Hole:
    """The cross-section of the pin at a point, or of the motor's shaft if that stands there."""
    at = linkage.places[point]
    if point != linkage.driver.point or not linkage.driver.kind.angular:
        return Hole(point, HoleFit.PRESS, at, making.plates.pin_diameter)
    flat = 1j * (making.shaft_flat - making.shaft / 2) if making.shaft_flat else 0j
    return Hole(point, HoleFit.PRESS, at, making.shaft, flat=flat)


def fitted(section: Hole, fit: HoleFit, making: Making) -> Hole:
    """The hole that gives a pin this fit."""
    if fit is HoleFit.PRESS:
        return section.grown(-making.press)
    return section._replace(fit=fit, flat=0j).grown(making.running)


def holes_of(
    design: Design, motion: Simulation, link: Link, making: Making, grips: Mapping[str, str]
) -> list[Hole]:
    """A link's holes for pins and springs, and its slots. Joints that bend get none."""
    linkage = motion.linkage
    joints = [joint for joint in linkage.joints_of(link.id) if not joint.kind.bends]
    pinned = dict.fromkeys(joint.point for joint in joints if link.id in joint.carriers)
    pinned |= dict.fromkeys(spring_ends(design, link))
    fits = {
        point: HoleFit.PRESS if grips.get(point, link.id) == link.id else HoleFit.RUNNING for point in pinned
    }
    holes = [fitted(pin_section(linkage, point, making), fit, making) for point, fit in fits.items()]
    slots = []
    for joint in (joint for joint in joints if link.id not in joint.carriers):
        start, end = slot_of(motion, joint)
        slot = fitted(pin_section(linkage, joint.point, making), HoleFit.RUNNING, making)
        slots.append(slot._replace(at=start, travel=end - start))
    return [*holes, *_merged(slots)]


def spring_ends(design: Design, link: Link) -> list[str]:
    """The points of a link that hold a spring and no joint."""
    ends = {end for spring in (design.loading.springs if design.loading else ()) for end in spring.ends}
    return [point for point in link.points if point in ends - design.linkage.joint_points]


def _merged(slots: list[Hole]) -> Iterator[Hole]:
    """The slots, with those that lie end to end in one line joined into one."""
    while slots:
        slot, *slots = slots
        for other in list(slots):
            if not slot.travel:
                break
            ends = [(end - slot.at) / slot.travel for end in (other.at, other.at + other.travel)]
            if max(abs(end.imag) for end in ends) < 1e-6 and slot.shape().dwithin(
                other.shape(), slot.diameter
            ):
                low, *_, high = sorted([0.0, 1.0, *(end.real for end in ends)])
                slot = slot._replace(at=slot.at + low * slot.travel, travel=(high - low) * slot.travel)
                slots.remove(other)
        yield slot
