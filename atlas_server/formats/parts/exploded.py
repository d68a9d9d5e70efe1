"""The assembly in three dimensions, as a picture: exploded into its layers, or put together."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from atlas_server.formats.parts.pieces import Kit, Piece, PieceKind
from atlas_server.formats.parts.prisms import METAL, Prism, assembled
from linksynth.compiled import Complexes
from linksynth.drawing.scene import GREY, INK, PAPER, Graphic, Item, Label, Scene, Style, line
from linksynth.geometry import bounding_box
from linksynth.geometry.shapes import region, vertices
from linksynth.stacking.collisions import lines
from linksynth.text import shortened

_WIDTH, _TALLEST, _MARGIN = 900, 560, 30
_LINE = 15
"""The height of a line of the captions, in pixels."""
_LETTER = 6.5
_EXPLODED_AXES = (0.6 + 0.22j, 0.8 - 0.06j)
"""Where a step along x, and one toward the front, go on the page. Up stays up."""
_ASSEMBLED_AXES = (0.92 + 0.14j, 0.75 - 0.3j)
_APART = 0.8
"""Layers are drawn apart by this share of the distance at which they would not overlap."""
_SHADE = 0.72
"""The brightness of a part's sides, against that of its face."""
_AXIS = Style("axis", GREY, 0.8, dashes=(4, 3))
_HOLE = Style("hole", INK, 0.5, PAPER)


@dataclass(frozen=True)
class _Projection:
    across: complex
    depth: complex
    scale: float = 1.0
    corner: complex = 0j

    def __call__(self, z: Complexes, height: float) -> Complexes:
        flat = z.real * self.across + 1j * z.imag + height * self.depth
        return np.asarray(flat.conj() * self.scale + self.corner, complex)

    def fitted(self, points: Complexes) -> tuple["_Projection", complex]:
        """The projection that brings these projected points onto a page, and the size of that page."""
        (low, high), margin = bounding_box(points), complex(_MARGIN, _MARGIN)
        scale = min((_WIDTH - 2 * _MARGIN) / (high - low).real, _TALLEST / (high - low).imag)
        return _Projection(self.across, self.depth, scale, margin - low * scale), (
            high - low
        ) * scale + 2 * margin


def assembly_view(kit: Kit, *, exploded: bool = True) -> Scene:
    """The parts from back to front. Exploded, the layers are named and dashed lines stand for the pins."""
    making, prisms = kit.making, assembled(kit)
    plates, rods = prisms[: len(kit.pieces)], prisms[len(kit.pieces) :]
    thickness, page = making.plates.thickness, _Projection(*_EXPLODED_AXES if exploded else _ASSEMBLED_AXES)
    left, _, right, _ = shapely.total_bounds([plate.edge for plate in plates])
    pitch = max(making.floor(1), exploded * _APART * (right - left) * page.across.real / page.depth.real)
    floors = [pitch * (piece.layer or 0) for piece in kit.pieces]
    corners = [
        page(vertices(p.edge), z + up) for p, z in zip(plates, floors, strict=True) for up in (0, thickness)
    ]
    page, size = page.fitted(np.concatenate(corners))

    items: list[Item] = []
    captions: list[Label] = []
    for layer in sorted({piece.layer or 0 for piece in kit.pieces}):
        back, floor = layer * pitch, making.floor(layer)
        inside = {
            plate: piece for plate, piece in zip(plates, kit.pieces, strict=True) if piece.layer == layer
        }
        arriving = _crossing(rods, floor - making.layer_gap / 2)
        if exploded:
            axes = (vertices(rod.edge.centroid) for rod in arriving if not rod.holes)
            items += [line(*page(at, back - pitch + thickness), *page(at, back), style=_AXIS) for at in axes]
            items += _slab(list(inside), page, back, back + thickness)
            middle = page(np.array([(left + right) / 2]), back)[0].real
            top = complex(min(max(middle, 2 * _MARGIN), size.real - 2 * _MARGIN), size.imag - _MARGIN / 2)
            captions += _caption(layer, inside, top, pitch * page.depth.real * page.scale)
        else:
            items += _slab(arriving, page, back - making.layer_gap, back)
            items += _slab([*inside, *_crossing(rods, floor + thickness / 2)], page, back, back + thickness)
    height = max([size.imag, *(label.at.imag + _LINE for label in captions)])
    title = f"{'Exploded view' if exploded else 'Assembly'} of {kit.design.name or 'a linkage'}"
    return Scene(math.ceil(size.real), math.ceil(height), title, (*items, *captions))


def _crossing(rods: Sequence[Prism], height: float) -> list[Prism]:
    return [rod for rod in rods if rod.floor < height < rod.floor + rod.height]


def _slab(prisms: Sequence[Prism], page: _Projection, back: float, front: float) -> Iterator[Graphic]:
    """What some solids fill between two heights: all their sides, and then their faces, which hide those.

    Metal has no edge lines, since a pin is drawn a layer at a time.
    """
    faces = []
    for prism in prisms:
        near, far = (page(vertices(prism.edge), height) for height in (front, back))
        walls = lines(np.column_stack([near, far, np.roll(far, 1), np.roll(near, 1)]))
        whole = shapely.union_all([region(near), *shapely.convex_hull(walls)])
        ink = None if prism.colour == METAL else INK
        sides = Style("side", ink, 0.5, _darker(prism.colour) if prism.opacity == 1 else None)
        yield Graphic(vertices(max(shapely.get_parts(whole), key=shapely.area)), sides, closed=True)
        face = Style("part", ink, 0.7, prism.colour, prism.opacity)
        faces.append(Graphic(near, face, closed=True, part=prism.name))
        faces += [Graphic(page(vertices(hole.shape()), front), _HOLE, closed=True) for hole in prism.holes]
    yield from faces


def _caption(layer: int, inside: Mapping[Prism, Piece], top: complex, room: float) -> Iterator[Label]:
    """A layer's number, and under it the names of its plates in their colours."""
    yield Label(top, f"layer {layer}", bold=True)
    plates = (prism for prism, piece in inside.items() if piece.kind is not PieceKind.SPACER)
    for row, prism in enumerate(plates, 1):
        name = shortened(prism.name, max(4, int(room / _LETTER)))
        yield Label(top + 1j * row * _LINE, name, colour=_darker(prism.colour))


def _darker(colour: str) -> str:
    return "#" + bytes(round(_SHADE * channel) for channel in bytes.fromhex(colour[1:])).hex()
