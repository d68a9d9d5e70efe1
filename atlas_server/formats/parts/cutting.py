"""The flat parts on their sheets, as DXF and as SVG at true scale."""

import math
import textwrap
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

import shapely
from ezdxf.enums import TextEntityAlignment

from atlas_server.formats.parts.arcs import arcs
from atlas_server.formats.parts.nesting import Nest, nested
from atlas_server.formats.parts.pieces import Hole, Kit, Piece, PieceKind
from atlas_server.formats.parts.sizes import PartSizes, millimetres_in
from atlas_server.formats.writers.dxf import Sheet
from linksynth.drawing.svg import printable
from linksynth.model import pair
from linksynth.text import one_line

_LAYERS = {
    "HOLES": (5, "#0000ff"),
    "OUTLINES": (1, "#ff0000"),
    "MARKS": (3, "#008000"),
    "LABELS": (7, "#000000"),
    "SHEETS": (8, "#808080"),
    "NOTES": (8, "#808080"),
}
"""Each layer's colour in DXF and in SVG. Holes come first, to be cut while the part is still held."""
_TITLE = 0.3
"""The height of the capitals in a part's name, against the width of a plate."""
_LETTER_WIDTH = 0.9
"""The width of a letter, at most, against the height of the capitals."""
_CAPITALS = 0.7
"""The height of capitals against the size of the font."""
_LINE_MM = 0.1
_SHORTEST_LINE = 40
"""Notes are wrapped to the sheet, but to no fewer letters than this."""


class _Contour(NamedTuple):
    layer: str
    vertices: list[tuple[complex, float]]
    """Each with the angle of the arc that leaves it. It is closed if it has more than two, or an arc."""

    @property
    def closed(self) -> bool:
        return len(self.vertices) > 2 or any(angle for _, angle in self.vertices)


class _Circle(NamedTuple):
    layer: str
    centre: complex
    radius: float


class _Lettering(NamedTuple):
    layer: str
    text: str
    at: complex
    height: float
    centred: bool = False


_Item = _Contour | _Circle | _Lettering


def parts_dxf(kit: Kit, sizes: PartSizes) -> str:
    """The sheets in the design's unit. The layers HOLES and OUTLINES are to be cut."""
    sheet, (_, items) = Sheet(kit.design.length_unit), _drawing(kit, sizes)
    for item in items:
        layer = sheet.layer(item.layer, _LAYERS[item.layer][0])
        if isinstance(item, _Circle):
            sheet.circle(item.centre, item.radius, layer)
        elif isinstance(item, _Lettering):
            align = TextEntityAlignment.MIDDLE_CENTER if item.centred else TextEntityAlignment.MIDDLE_LEFT
            sheet.label(item.text, item.at, item.height, layer, align)
        elif item.closed:
            points = [(*pair(at), math.tan(angle / 4)) for at, angle in item.vertices]
            sheet.space.add_lwpolyline(points, "xyb", close=True, dxfattribs={"layer": layer})
        else:
            (start, _), (end, _) = item.vertices
            sheet.space.add_line(pair(start), pair(end), dxfattribs={"layer": layer})
    return sheet.text()


def parts_svg(kit: Kit, sizes: PartSizes) -> str:
    """The sheets in millimetres. Blue and red lines are to be cut."""
    scale, (nests, items) = millimetres_in(kit.design), _drawing(kit, sizes)
    far = nests[-1].corner + nests[-1].size
    # Notes would make the page larger than a sheet that was given, so there they lie outside it.
    below = [item.at.imag - item.height for item in items if isinstance(item, _Lettering) and not sizes.sheet]
    width, height = (f"{length * scale:.4f}" for length in (far.real, far.imag - min([0.0, *below])))
    page = {"width": f"{width}mm", "height": f"{height}mm", "viewBox": f"0 0 {width} {height}"}
    root = Element("svg", page, xmlns="http://www.w3.org/2000/svg")
    root.set("font-family", "Helvetica, Arial, sans-serif")
    SubElement(root, "title").text = f"Parts of {kit.design.name or 'a linkage'}"
    groups = {name: SubElement(root, "g", id=name) for name in _LAYERS}

    def place(at: complex) -> tuple[str, str]:
        return f"{at.real * scale:.4f}", f"{(far.imag - at.imag) * scale:.4f}"

    for item in items:
        group, colour = groups[item.layer], _LAYERS[item.layer][1]
        line = {"fill": "none", "stroke": colour, "stroke-width": str(_LINE_MM)}
        if isinstance(item, _Circle):
            x, y = place(item.centre)
            SubElement(group, "circle", line, cx=x, cy=y, r=f"{item.radius * scale:.4f}")
        elif isinstance(item, _Lettering):
            x, y = place(item.at - 0.5j * item.height)
            font = {"font-size": f"{item.height * scale / _CAPITALS:.3f}", "fill": colour}
            font["text-anchor"] = "middle" if item.centred else "start"
            SubElement(group, "text", font, x=x, y=y).text = one_line(item.text)
        else:
            steps = ["M", *place(item.vertices[0][0])]
            following = item.vertices[1:] + item.vertices[: item.closed]
            for (start, angle), (end, _) in zip(item.vertices, following, strict=False):
                radius = angle and f"{abs((end - start) / math.sin(angle / 2)) * scale / 2:.5f}"
                steps += [f"A {radius} {radius} 0 0 {int(angle < 0)}" if angle else "L", *place(end)]
            SubElement(group, "path", line, d=" ".join(steps) + " Z" * item.closed)
    return printable(tostring(root, encoding="unicode"))


def _drawing(kit: Kit, sizes: PartSizes) -> tuple[list[Nest], list[_Item]]:
    width, kerf = kit.making.plates.width, sizes.kerf or 0.0
    letter = _TITLE * width
    names = [_LETTER_WIDTH * letter * len(_title(piece)) for piece in kit.to_cut]
    nests = nested(kit.to_cut, sizes, 2.5 * letter + kerf, names)
    items = [item for nest in nests for piece in nest.pieces for item in _piece(piece, width, kerf)]
    for nest in nests if sizes.sheet else ():
        size = nest.size
        items.append(
            _Contour("SHEETS", [(nest.corner + z, 0.0) for z in (0, size.real, size, 1j * size.imag)])
        )
        items.append(_Lettering("SHEETS", f"sheet {nest.number}", nest.corner - 1j * letter, letter))
    per_line = max(_SHORTEST_LINE, int(nests[0].size.real / (_LETTER_WIDTH * letter)))
    lines = [line for note in kit.notes for line in textwrap.wrap(note, per_line)]
    items += [_Lettering("NOTES", line, letter * (1 - 3j - 1.8j * k), letter) for k, line in enumerate(lines)]
    return nests, sorted(items, key=lambda item: list(_LAYERS).index(item.layer))


def _title(piece: Piece) -> str:
    return piece.name + " (cuts overlap)" * bool(piece.meeting_holes())


def _piece(piece: Piece, width: float, kerf: float) -> Iterator[_Item]:
    """A part's cuts, moved into the waste by half the kerf, and its marks and labels."""
    left, bottom, _, _ = piece.edge.bounds
    letter = _TITLE * width
    yield _Lettering("LABELS", _title(piece), complex(left, bottom - letter - kerf / 2), letter)
    for hole in (hole.grown(-kerf) for hole in piece.holes):
        yield (
            _Circle("HOLES", hole.at, hole.diameter / 2)
            if hole.is_round
            else _Contour("HOLES", arcs(hole.shape()))
        )
    if piece.kind is PieceKind.SPACER:
        yield _Circle("OUTLINES", piece.holes[0].at, shapely.minimum_bounding_radius(piece.edge) + kerf / 2)
        return
    yield _Contour("OUTLINES", arcs(piece.edge.buffer(kerf / 2, join_style="mitre") if kerf else piece.edge))
    for at in piece.marks:
        yield from (
            _Contour("MARKS", [(at - arm, 0.0), (at + arm, 0.0)]) for arm in (width / 6, 1j * width / 6)
        )
    if piece.layer is not None:
        for hole in piece.holes:
            yield from _hole_labels(hole, width)
        clear = piece.edge.difference(
            shapely.union_all([hole.shape().buffer(width / 3) for hole in piece.holes])
        )
        if isinstance(clear, shapely.Polygon | shapely.MultiPolygon) and clear.area:
            x, y = shapely.maximum_inscribed_circle(clear, width / 10).coords[0]
            yield _Lettering("LABELS", f"L{piece.layer}", complex(x, y), letter, centred=True)


def _hole_labels(hole: Hole, width: float) -> Iterator[_Lettering]:
    """A hole's name above it and its fit below it, small enough to be engraved in the plate's wall."""
    wall = (width - hole.diameter) / 2
    end = max(hole.at, hole.at + hole.travel, key=lambda z: z.imag)
    start = 2 * hole.at + hole.travel - end
    for text, at, side in (hole.name, end, 1j), (str(hole.fit), start, -1j):
        height = min(0.45 * wall, 0.6 * width / (_LETTER_WIDTH * len(text)))
        yield _Lettering("LABELS", text, at + side * (hole.diameter / 2 + 0.4 * wall), height, centred=True)
