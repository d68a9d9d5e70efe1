"""A linkage as PMKS text. Flexures and clamped beam ends become the pins of their rigid model."""

import math
import re

from atlas_server.formats.readers.linkages.pmks import is_ground
from atlas_server.formats.writers.names import distinct
from linksynth.model.linkage import GROUND, Linkage


def pmks_text(linkage: Linkage) -> str:
    """One line per joint, and one per point that has none."""
    places = linkage.places
    names = {GROUND: GROUND} | distinct((link.id for link in linkage.links if link.id != GROUND), _word)

    def line(links: tuple[str, ...], point: str, axis: tuple[float, float] | None, drives: bool) -> str:
        degrees = math.degrees(math.atan2(axis[1], axis[0])) if axis else 0.0
        numbers = map(repr, (places[point].real, places[point].imag, degrees))
        flags = "tfft" if drives else "tfff"
        return ",".join([*(names[link] for link in links), "P" if axis else "R", *numbers, flags])

    lines = [
        line(joint.links, joint.point, joint.axis, joint.id == linkage.input) for joint in linkage.joints
    ]
    jointed = linkage.joint_points
    lines += [line((k.id,), p, None, False) for k in linkage.links for p in k.points if p not in jointed]
    return "\n".join(["mech=", *lines, ""])


def _word(name: str) -> str:
    """A link's name as one word that PMKS does not take for the ground."""
    word = re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_")[:40] or "link"
    return f"link_{word}" if is_ground(word) else word
