"""The path by which release 0.1.0 offered `linksynth.model.linkage`."""

from linksynth.model.linkage import GROUND, Joint, Link, Linkage, Point

__all__ = ["GROUND", "Joint", "Link", "Linkage", "Point"]
