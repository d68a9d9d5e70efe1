"""What a link or a joint can be."""

from enum import StrEnum


class LinkType(StrEnum):
    """What a link is. Its digit in a key is its place in this list."""

    GROUND = "GROUND"
    RIGID = "RIGID"
    FLEXIBLE = "FLEXIBLE"

    @property
    def digit(self) -> int:
        return _LINK_DIGITS[self]


class JointType(StrEnum):
    """What a joint is. Its digit in a key is its place in this list, from 1; 0 is no joint."""

    REVOLUTE = "REVOLUTE"
    PRISMATIC = "PRISMATIC"
    FLEXURE = "FLEXURE"
    CLAMPED = "CLAMPED"
    SLOT = "SLOT"

    @property
    def digit(self) -> int:
        return _JOINT_DIGITS[self]


_LINK_DIGITS = {kind: digit for digit, kind in enumerate(LinkType)}
_JOINT_DIGITS = {kind: digit for digit, kind in enumerate(JointType, 1)}
