"""A second pin for each slider, which rides in the same slot and keeps the block from turning."""

from collections.abc import Mapping
from dataclasses import replace

import shapely

from linksynth.geometry.shapes import hull
from linksynth.kinematics.simulation import Simulation
from linksynth.model import pair
from linksynth.model.cylinders import CylinderParts, cylinders
from linksynth.model.linkage import Joint, Linkage, Point
from linksynth.model.plates import Plates
from linksynth.model.types import JointType
from linksynth.stacking.parts import slot_of

_WHEELBASES = (2.0, 1.0)
"""The distances between a slider's two pins that are tried, in plate widths. The longer jams less."""


def driving_cylinder(linkage: Linkage) -> CylinderParts | None:
    """The input, if it is a cylinder. That is bought whole, and guides itself."""
    return next((one for one in cylinders(linkage) if one.joint.id == linkage.input), None)


def sliders(linkage: Linkage) -> list[Joint]:
    """The joints that travel along an axis and may not turn."""
    return [joint for joint in linkage.joints if joint.kind.has_axis and not joint.kind.turns]


def needs_guide(linkage: Linkage, slider: Joint) -> bool:
    """Whether one pin in a slot would leave the linkage loose.

    It would not where the block only carries that pin, or where a second slot already holds the block.
    """
    cylinder = driving_cylinder(linkage)
    block = next(link for link in linkage.links if link.id == slider.links[1])
    others = [joint for joint in linkage.joints_of(block.id) if joint is not slider]
    if (cylinder and cylinder.joint.id == slider.id) or any(
        set(j.links) == set(slider.links) for j in others
    ):
        return False
    driven = {linkage.input, *(joint for coupling in linkage.couplings for joint in coupling.joints)}
    return (
        len(block.points) > 1
        or bool(block.outline)
        or any(not j.kind.is_pin or j.id in driven for j in others)
    )


def guide_offsets(motion: Simulation, slider: Joint, plates: Plates) -> list[complex]:
    """Where the second pin could stand from the first, best first. Places that spoil a hole are left out."""
    linkage, places = motion.linkage, motion.linkage.places
    at, axis = places[slider.point], complex(*slider.axis or (1, 0))
    guide, block = (
        shapely.MultiPoint(
            [
                pair(places[j.point])
                for j in linkage.joints_of(link)
                if j.point != slider.point and link in j.carriers
            ]
        )
        for link in slider.links
    )
    axis /= abs(axis)
    if not block.is_empty and ((complex(block.centroid.x, block.centroid.y) - at) / axis).real < 0:
        axis = -axis
    wall, (start, end) = (plates.width + plates.pin_diameter) / 2, slot_of(motion, slider)
    offsets = [side * share * plates.width * axis for share in _WHEELBASES for side in (1, -1)]
    return [
        offset
        for offset in offsets
        if not block.dwithin(hull([at + offset]), wall)
        and (
            not guide.dwithin(hull([start + offset, end + offset]), wall)
            or guide.dwithin(hull([start, end]), wall)
        )
    ]


def with_guides(motion: Simulation, offsets: Mapping[Joint, complex]) -> Simulation:
    """The same motion of a linkage that has these second pins, each as a joint in a slot of its own."""
    linkage = motion.linkage
    for slider, offset in offsets.items():
        name, taken = f"{slider.point}'", {*linkage.places, *(joint.id for joint in linkage.joints)}
        while name in taken:
            name += "'"
        point = Point(id=name, at=pair(linkage.places[slider.point] + offset))
        joint = slider.model_copy(update={"id": name, "point": name, "type": JointType.SLOT})
        links = tuple(
            link.model_copy(update={"points": (*link.points, name)}) if link.id in slider.links else link
            for link in linkage.links
        )
        more = {"points": (*linkage.points, point), "links": links, "joints": (*linkage.joints, joint)}
        linkage = linkage.model_copy(update=more)
    return replace(motion, linkage=linkage)
