"""A linkage as the text of classic PMKS, not PMKS+. Parts that bend become the pins of their rigid model."""

import math
import re

from atlas_server.formats.readers.linkages.gears import mesh_of
from atlas_server.formats.readers.linkages.pmks import is_ground
from atlas_server.formats.writers.names import distinct
from linksynth.errors import UnsupportedError
from linksynth.model import Pair
from linksynth.model.linkage import GROUND, Linkage
from linksynth.model.types import JointType

_TYPES = {JointType.PRISMATIC: "P", JointType.SLOT: "RP"}


def pmks_text(linkage: Linkage) -> str:
    """One line for each joint, for each pair of gears, and for each point that has no joint."""
    places, jointed = linkage.places, linkage.joint_points
    names = {GROUND: GROUND} | distinct((link.id for link in linkage.links if link.id != GROUND), _word)

    def line(
        links: tuple[str, ...], kind: str, at: complex, axis: Pair | None = None, drives: bool = False
    ) -> str:
        degrees = math.degrees(math.atan2(axis[1], axis[0])) if axis else 0.0
        numbers = map(repr, (at.real, at.imag, degrees))
        return ",".join([*(names[link] for link in links), kind, *numbers, "tfft" if drives else "tfff"])

    try:
        meshes = [mesh_of(coupling, linkage) for coupling in linkage.couplings]
    except UnsupportedError as error:
        raise UnsupportedError(f"{error} PMKS cannot hold it, so export a design file instead.") from None
    lines = [
        line(
            joint.links,
            _TYPES.get(joint.type, "R"),
            places[joint.point],
            joint.axis,
            joint.id == linkage.input,
        )
        for joint in linkage.joints
    ]
    lines += [line(mesh.links, "G", mesh.at) for mesh in meshes]
    lines += [line((k.id,), "R", places[p]) for k in linkage.links for p in k.points if p not in jointed]
    return "\n".join(["mech=", *lines, ""])


def _word(name: str) -> str:
    """A link's name as one word that PMKS does not take for the ground."""
    word = re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_")[:40] or "link"
    return f"link_{word}" if is_ground(word) else word
