"""What every kind of joint says about itself."""

import math
from dataclasses import dataclass
from enum import IntEnum

from linksynth.model import Pair
from linksynth.model.types import JointType


class Offset(IntEnum):
    """The three ways in which a joint's second link can be displaced against its first, at its point."""

    ALONG = 0
    """Along the joint's axis. A joint without an axis takes the drawing's x, fixed in its first link."""
    ACROSS = 1
    """Square to the axis, to its left."""
    TWIST = 2
    """In angle, counter-clockwise."""


@dataclass(frozen=True)
class JointKind:
    """A kind of joint. Everything else about it follows from the offsets that it holds at zero."""

    type: JointType
    noun: str
    """What a message calls it."""
    held: tuple[Offset, ...]
    """Its equations: each of these offsets is zero. It passes on a force or a moment for each."""
    value: Offset
    """The free offset that is its value, which an input, a motion or a coupling may set."""
    angle_limit: float = math.inf
    """How far it may turn either way, in radians, if it turns by bending."""

    @property
    def freedoms(self) -> int:
        """In how many ways it lets its links move against each other."""
        return len(Offset) - len(self.held)

    @property
    def angular(self) -> bool:
        """Whether its value is an angle. If not, it is a travel."""
        return self.value is Offset.TWIST

    @property
    def is_pin(self) -> bool:
        """Whether its point is fixed in both links. If not, the point is fixed in the second link only."""
        return Offset.ALONG in self.held

    @property
    def has_axis(self) -> bool:
        """Whether its point travels along an axis that is fixed in its first link."""
        return not self.is_pin

    @property
    def turns(self) -> bool:
        """Whether its links can turn against each other."""
        return Offset.TWIST not in self.held

    @property
    def bends(self) -> bool:
        """Whether it turns by bending some material, and so only a little way."""
        return self.angle_limit < math.inf

    def axis_fault(self, name: str, axis: Pair | None) -> str | None:
        """What is wrong with the axis of the joint that is called `name`, if anything is."""
        if self.has_axis and not any(axis or ()):
            return f"{self.noun} {name} has no direction. Give an axis such as [1, 0]."
        if axis is not None and not self.has_axis:
            return f"joint {name} is {self.type} and has no axis. Remove it, or set type to PRISMATIC."
        return None
