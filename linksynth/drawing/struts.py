"""The symbols of parts that change their length between two eyes: cylinders, gas springs and coil springs."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from linksynth.compiled import Complexes, Floats
from linksynth.drawing.scene import DRIVE, INK, PAPER, Graphic, Style, circle
from linksynth.drawing.view import View
from linksynth.model.cylinders import CylinderParts

_SPRING = "#2b8a3e"
_BARREL = Style("cylinder barrel", "#334e68", 1.3, "#bcccdc", 0.72)
_DRIVING_BARREL = Style("cylinder barrel", DRIVE, 1.3, "#74c0fc", 0.72)
_GAS_BARREL = Style("spring gas", _SPRING, 1.3, "#69db7c", 0.8)
_COIL = Style("spring coil", _SPRING, 1.8)
_EYE = Style("spring eye", _SPRING, 1.6, PAPER)

_BARREL_ENDS = 0.1, 0.86
"""Where the barrel starts and ends, as shares of the shortest distance between the eyes."""
_COILS = 8


class _Strut:
    """The line between two points, as it is drawn and then in each frame."""

    def __init__(self, view: View, eyes: tuple[str, str], part: str) -> None:
        self._start, end = (np.append(view.places[eye], view.path(eye))[:, None] for eye in eyes)
        self._heading, self._part = np.exp(1j * np.angle(end - self._start)), part
        self.lengths: Floats = np.abs(end - self._start)

    def shape(self, local: ArrayLike, style: Style, *, closed: bool = True) -> Graphic:
        """The shape whose points count along the strut and across it, from its first eye."""
        points: Complexes = self._start + self._heading * np.asarray(local)
        return Graphic(points[0], style, closed, motion=points[1:], part=self._part)

    def bar(self, start: Floats | float, end: Floats | float, half_width: float, style: Style) -> Graphic:
        """A rectangle on the strut's axis."""
        ends = start * np.array([1, 0, 0, 1]) + end * np.array([0, 1, 1, 0])
        return self.shape(ends + 1j * half_width * np.array([1, 1, -1, -1]), style)


def cylinder(view: View, parts: CylinderParts) -> Iterator[Graphic]:
    """A cylinder's barrel, piston and rod, with a lug around each eye."""
    strut, links = _Strut(view, parts.eyes, parts.joint.id), parts.joint.links
    style = _DRIVING_BARREL if parts.joint.id == view.linkage.input else _BARREL
    barrel, rod = _barrel_and_rod(strut, float(np.clip(strut.lengths.min() / 14, 6.5, 14)), style)
    for link, eye, shapes in zip(links[::-1], parts.eyes[::-1], (rod, barrel), strict=True):
        yield from (replace(shape, link=link) for shape in shapes)
        lug = circle(view.places[eye], view.half_bar + 1, replace(style, name="cylinder eye"), parts.joint.id)
        yield from view.carried(link, lug)


def springs(view: View) -> Iterator[Graphic]:
    """A coil for each spring, or a slim cylinder for one that pushes with a nearly even force."""
    for spring in view.subject.loading.springs:
        strut = _Strut(view, spring.ends, spring.id)
        tension = (spring.tension or 0) + (spring.stiffness or 0) * (
            strut.lengths - strut.lengths[0]
        ) / view.scale
        if tension.max() < tension.min() / 2:
            barrel, rod = _barrel_and_rod(strut, 5.0, _GAS_BARREL)
            yield from (*rod, *barrel)
        else:
            lead = min(14.0, strut.lengths.min() / 5)
            shares = np.array([0, *(np.arange(2 * _COILS) + 0.5) / (2 * _COILS), 1])
            zigzag = lead + (strut.lengths - 2 * lead) * shares + np.array([0, *[6j, -6j] * _COILS, 0])
            yield strut.shape(np.hstack([0 * strut.lengths, zigzag, strut.lengths]), _COIL, closed=False)
        for end in spring.ends:
            yield from view.carried(view.subject.carriers[end], circle(view.places[end], 3.4, _EYE, end))


def _barrel_and_rod(strut: _Strut, radius: float, style: Style) -> tuple[list[Graphic], list[Graphic]]:
    """The shapes at the first eye, and those at the second. The piston never leaves the barrel."""
    shortest, steel = float(strut.lengths.min()), Style(f"{style.kind} rod", INK, 1.0, "#f0f4f8")
    start, end = (share * shortest for share in _BARREL_ENDS)
    thickness = min(5.0, (end - start) / 8)
    room = end - start - 2 * thickness
    piston = (
        start + thickness / 2 + (strut.lengths - shortest) * room / max(room, np.ptp(strut.lengths), 1e-9)
    )
    barrel = [strut.bar(0.0, start, 0.4 * radius, steel), strut.bar(start, end, radius, style)]
    rod = [
        strut.bar(piston, strut.lengths, 0.36 * radius, steel),
        strut.bar(piston, piston + thickness, radius - 1, replace(steel, fill=style.stroke)),
    ]
    return barrel, rod
