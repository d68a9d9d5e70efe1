"""What the user may say about the sizing."""

from enum import StrEnum

from linksynth.model import Model
from linksynth.model.linkage import Linkage


class Favour(StrEnum):
    """What makes one candidate better than another, once both meet the task with as many links."""

    BALANCE = "BALANCE"
    SIZE = "SIZE"
    TRANSMISSION = "TRANSMISSION"
    ACCURACY = "ACCURACY"
    EFFORT = "EFFORT"


class Bound(Model):
    """The range of one free parameter, in the task's units. Equal ends fix it."""

    parameter: str
    """Its name, as an alternative's free parameters list it."""
    min: float | None = None
    """The least that it may be."""
    max: float | None = None
    """The most that it may be."""


class Sizing(Model):
    """How to size the alternatives."""

    candidates: int = 10
    """How many to return at most."""
    seed: int = 0
    """Without `seconds`, the same task and seed give the same answer."""
    seconds: float | None = None
    """Stop after this long and return the best so far."""
    favour: Favour = Favour.BALANCE
    """What ranks the candidates that meet the task with as many links."""
    bounds: tuple[Bound, ...] = ()
    """Ranges for the free parameters of the alternatives."""
    exhaustive: bool = False
    """Size every alternative, even when simpler ones have given enough candidates."""
    start: Linkage | None = None
    """Keep this linkage's topology, and improve its dimensions."""
    locked: tuple[str, ...] = ()
    """The ids of the points of `start` that stay where they are."""
