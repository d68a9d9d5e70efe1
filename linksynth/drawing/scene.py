"""A picture as plain shapes, some of which move. SVG, GIF and DXF all render it.

Places are complex numbers in pixels, from the top left corner, with y downward.
"""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
import shapely

from linksynth.compiled import Complexes, Floats
from linksynth.geometry.shapes import coordinates, hull, region, vertices

INK = "#1f2933"
GREY = "#7b8794"
PAPER = "#ffffff"
DRIVE = "#1864ab"
"""The colour of whatever drives the linkage."""
WANTED = "#c2255c"
"""The colour of whatever the task asks for."""

_LARGEST_CIRCLE = 2000.0


@dataclass(frozen=True)
class Style:
    """How a shape is painted. Colours are #rrggbb."""

    name: str
    """What the shape stands for. It is the class in SVG, and chooses the layer in DXF."""
    stroke: str | None = INK
    width: float = 1.0
    fill: str | None = None
    fill_opacity: float = 1.0
    dashes: tuple[float, float] | None = None

    @property
    def kind(self) -> str:
        """The first word of the name."""
        return self.name.split()[0]


class RigidMotion(NamedTuple):
    """A rigid motion: in each frame, the drawn place z is at shift + z exp(i rotation)."""

    shifts: Complexes
    rotations: Floats

    def carry(self, points: Complexes | complex) -> Complexes:
        """Where drawn points are in each frame, as (frames, points)."""
        turns = np.exp(1j * self.rotations)
        return np.asarray(self.shifts[:, None] + turns[:, None] * np.atleast_1d(points), complex)


@dataclass(frozen=True)
class Graphic:
    """A line through points, or a polygon."""

    points: Complexes
    """As drawn at the first position."""
    style: Style
    closed: bool = False
    radius: float = 0.0
    """With this, the edge keeps so far from a convex polygon or a segment. About one point it is a circle."""
    motion: RigidMotion | Complexes | None = None
    """A rigid motion, or the points in each frame of a shape that bends."""
    part: str | None = None
    """The id of the link, joint or point that it shows."""
    link: str | None = None
    """The id of the link that carries it."""

    @property
    def is_circle(self) -> bool:
        return bool(self.radius) and len(self.points) == 1

    def flattened(self) -> "Graphic":
        """The same shape with short lines for its round corners. A circle that a page can hold stays one."""
        if not self.radius or (self.is_circle and self.radius < _LARGEST_CIRCLE):
            return self
        edge = hull(self.points).buffer(self.radius, quad_segs=5 if self.radius < 12 else 16)
        return replace(self, points=vertices(edge), closed=True, radius=0.0)

    def at(self, frame: int) -> Complexes:
        """Its points in one frame."""
        if self.motion is None:
            return self.points
        moved: Complexes = (
            self.motion.shifts[frame] + np.exp(1j * self.motion.rotations[frame]) * self.points
            if isinstance(self.motion, RigidMotion)
            else self.motion[frame]
        )
        return moved


@dataclass(frozen=True)
class Label:
    """One line of text, centred vertically on its place."""

    at: complex
    text: str
    size: float = 12.0
    colour: str = INK
    anchor: Literal["start", "middle", "end"] = "middle"
    angle: float = 0.0
    """Clockwise, in radians."""
    bold: bool = False
    motion: RigidMotion | None = None
    """It follows the shifts, and does not turn."""


@dataclass(frozen=True)
class Inset:
    """Another scene, cropped to its own page and set in this one."""

    at: complex
    """Its top left corner."""
    scene: "Scene"
    zoom: float = 1.0


Item = Graphic | Label | Inset


@dataclass(frozen=True)
class Scene:
    """Items from back to front."""

    width: int
    height: int
    title: str
    items: tuple[Item, ...]
    frames: tuple[int, ...] = ()
    """The frames of one loop, in playing order; the last shows the same as the first. Empty: a still."""
    seconds: float = 4.0
    """How long one loop takes."""


def line(*points: complex, style: Style, part: str | None = None) -> Graphic:
    """An open line through the points."""
    return Graphic(np.array(points, complex), style, part=part)


def polygon(*points: complex, style: Style, part: str | None = None) -> Graphic:
    """A closed line through the points."""
    return Graphic(np.array(points, complex), style, closed=True, part=part)


def rectangle(low: complex, high: complex, *, style: Style) -> Graphic:
    """The upright rectangle with these opposite corners."""
    return polygon(low, complex(high.real, low.imag), high, complex(low.real, high.imag), style=style)


def rounded(*points: complex, radius: float, style: Style, part: str | None = None) -> Graphic:
    """The outline that keeps `radius` from the convex hull of the points."""
    return Graphic(vertices(hull(points)), style, closed=True, radius=radius, part=part)


def circle(centre: complex, radius: float, style: Style, part: str | None = None) -> Graphic:
    """A circle."""
    return Graphic(np.array([centre], complex), style, radius=radius, part=part)


def on_page(points: Complexes, size: complex, *, closed: bool) -> list[Complexes]:
    """The pieces of a line or polygon that are on a page or near it, so that no work is spent on the rest.

    >>> on_page(np.array([0j, 1e12]), 100 + 100j, closed=False)
    [array([  0.+0.j, 200.+0.j])]
    """
    if np.abs(points - size / 2).max() <= abs(size):
        return [points]
    whole = region(points) if closed else shapely.LineString(coordinates(np.append(points, points[-1])))
    near = -size.real, -size.imag, 2 * size.real, 2 * size.imag
    pieces = shapely.get_parts(shapely.clip_by_rect(shapely.make_valid(whole), *near))
    return [vertices(piece) for piece in pieces if piece.length]


def arrowhead(tip: complex, direction: complex, shaft: Style, length: float = 9.0) -> Graphic:
    """A filled arrowhead that points along `direction`, for a line of this style."""
    back = tip - length * unit(direction)
    wing = 0.3j * length * unit(direction)
    return polygon(tip, back + wing, back - wing, style=Style(f"{shaft.kind} arrow", None, fill=shaft.stroke))


def unit(z: complex, otherwise: complex = 1) -> complex:
    """The direction of z, or `otherwise` if it has none."""
    return z / abs(z) if abs(z) > 1e-9 else otherwise
