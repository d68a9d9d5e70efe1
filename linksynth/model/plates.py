"""A linkage made of flat plates: their sizes, and the layers in which they lie."""

from linksynth.model import Model, Polygon
from linksynth.model.loading import Mass


class Plates(Model):
    """How the links are made: as flat plates in layers, on pins, in front of a frame."""

    width: float
    """The width of a plate between its pins."""
    pin_diameter: float
    """The diameter of every pin."""
    thickness: float
    """The thickness of every plate."""
    gap: float | None = None
    """The least distance between two plates of one layer, and from a plate to another link's pin."""
    front_frame: bool | None = None
    """Whether a second frame plate, in front, may hold pivots too."""
    max_layers: int | None = None
    """The most layers that the moving links may take."""
    density: float | None = None
    """In kg/m³. With it, the plates give the links their masses."""


class Plate(Model):
    """One link as a flat plate."""

    link: str
    """The id of the link."""
    layer: int
    """From 1, next to the frame, which is layer 0."""
    outline: Polygon
    """Its edge, as the linkage is drawn."""


class Pin(Model):
    """A pin, and the layers that it fills."""

    point: str
    """The id of the point that it stands on."""
    low: int
    """Its first layer. The frame is layer 0."""
    high: int
    """Its last layer. A front frame is one past the last moving layer."""


class Stack(Model):
    """An order of plates in which nothing collides through the whole motion."""

    layers: int
    """How many layers the moving links take."""
    parts: tuple[Plate, ...]
    """One for each moving link."""
    pins: tuple[Pin, ...]
    """One for each point that carries a joint."""
    frames: tuple[Plate, ...] = ()
    """The frame plates, as far as they hold the pivots. Exports add room for mounting holes."""
    masses: tuple[Mass, ...] = ()
    """From the query `stack`, if the plates have a density: the links' masses, as a loading takes them."""
