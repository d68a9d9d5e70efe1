"""A design's assembly as DXF, in its own units, and the sheet on which any DXF is drawn."""

import cmath
import io
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Sequence

import ezdxf.filemanagement
import ezdxf.zoom
from ezdxf.enums import TextEntityAlignment

from atlas_server.formats.design import Design
from atlas_server.formats.parts.sizes import part_sizes
from atlas_server.formats.units import DXF_UNITS, unit_of
from atlas_server.formats.writers.names import distinct
from linksynth.drawing.assembly import assembly, true_view
from linksynth.drawing.scene import Graphic, Inset, Label
from linksynth.drawing.view import View
from linksynth.model import pair
from linksynth.model.linkage import GROUND
from linksynth.text import one_line

_RED, _GREEN, _MAGENTA, _BLACK, _GREY, _ORANGE, _YELLOW = 1, 3, 6, 7, 8, 30, 42
_LINK_COLOURS = (5, 30, 94, 6, 134, 14, 44, 174)
_LAYERS = {
    "allowed-space": ("ALLOWED_SPACE", _GREY),
    "attach": ("ATTACH_REGIONS", _YELLOW),
    "corridor": ("CORRIDORS", _MAGENTA),
    "load": ("LOADS", _ORANGE),
    "mass": ("LOADS", _ORANGE),
    "phantom": ("LATER_POSITIONS", _GREY),
    "spring": ("SPRINGS", _GREEN),
    "teeth": ("SYMBOLS", _GREY),
    "shared": ("SYMBOLS", _GREY),
    "tolerance": ("TOLERANCES", _MAGENTA),
    "obstacle": ("OBSTACLES", _GREY),
    "path": ("PATHS", _GREEN),
    "place": ("POINTS", _BLACK),
    "target": ("TARGETS", _RED),
    "target-angle": ("TARGET_ANGLES", _RED),
}
"""The layer and its colour for a kind of shape. Any other shape goes with its link, or among the symbols."""
_ALIGNMENTS = {
    "start": TextEntityAlignment.MIDDLE_LEFT,
    "middle": TextEntityAlignment.MIDDLE_CENTER,
    "end": TextEntityAlignment.MIDDLE_RIGHT,
}
_CAPITALS = 0.7
"""The height of capitals, by which DXF measures text, against the size of the font."""


def assembly_dxf(design: Design, hole: float | None = None, width: float | None = None) -> str:
    """The linkage at its first position, one layer a link, with its paths and what its task prescribes."""
    sizes, sheet = part_sizes(design, hole, width), Sheet(design.length_unit)
    view = true_view(design.subject, sizes.hole, sizes.width)
    layers = distinct((link.id for link in design.linkage.links), _layer_name)
    for (link, layer), colour in zip(layers.items(), itertools.cycle(_LINK_COLOURS)):
        sheet.layer(layer, _GREY if link == GROUND else colour)
    for item in assembly(view).items:
        if isinstance(item, Label):
            height, layer = _CAPITALS * item.size / view.scale, sheet.layer("LABELS", _BLACK)
            sheet.label(item.text, view.plane(item.at).item(), height, layer, _ALIGNMENTS[item.anchor])
        elif isinstance(item, Inset):
            continue
        elif item.style.kind not in _LAYERS and item.link is not None:
            for link in _links_of(design, item):
                _draw(sheet, view, item, layers[link])
        else:
            _draw(sheet, view, item, sheet.layer(*_LAYERS.get(item.style.kind, ("SYMBOLS", _GREY))))
    return sheet.text()


def _links_of(design: Design, shape: Graphic) -> list[str]:
    """The link that carries a shape. A pin, shared or not, is one hole in each link that it joins."""
    if shape.style.kind != "pin":
        return [shape.link or GROUND]
    pins = [joint for joint in design.linkage.joints if joint.kind.turns and not joint.kind.bends]
    holes = {(joint.point, link): joint.id for joint in pins for link in joint.carriers}
    return [link for (_, link), joint in holes.items() if joint == shape.part]


def _draw(sheet: "Sheet", view: View, shape: Graphic, layer: str) -> None:
    """One shape, at its true place. A point is drawn as a CAD program's users expect, and not as a dot."""
    points, radius = view.plane(shape.points).tolist(), shape.radius / view.scale
    if not radius:
        sheet.polyline(points, layer, close=shape.closed)
    elif shape.closed:
        sheet.rounded(points[::-1], radius, layer)
    elif shape.style.kind == "place":
        sheet.space.add_point(pair(points[0]), dxfattribs={"layer": layer})
    elif shape.style.kind in ("target", "point"):
        sheet.cross(points[0], radius, layer)
    else:
        sheet.circle(points[0], radius, layer)


def _layer_name(link: str) -> str:
    return "LINK_" + re.sub(r"[^\w-]", "_", link)[:60]


def _literal(text: str) -> str:
    """Text whose %%, %<, ^ and backslashes a CAD program shows, and does not take for codes."""
    text = one_line(text).replace("^", "^ ")
    text = re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text, flags=re.IGNORECASE)
    return text.replace("%", "%%%") if "%%" in text or "%<" in text else text


def _arcs(corners: Sequence[complex], radius: float) -> Iterator[tuple[complex, float]]:
    """Each vertex of a rounded outline, and the angle of the arc that leaves it. Shapely has no true arcs."""
    if len(corners) == 1:
        yield from ((corners[0] + side * radius, math.pi) for side in (1, -1))
        return
    for k, corner in enumerate(corners):
        sides = corner - corners[k - 1], corners[(k + 1) % len(corners)] - corner
        inward, onward = (side / abs(side) for side in sides)
        yield corner - 1j * radius * inward, abs(cmath.phase(onward / inward))
        yield corner - 1j * radius * onward, 0.0


class Sheet:
    """A DXF drawing in the making. If DXF has no code for its length unit, it declares none."""

    def __init__(self, length_unit: str | None) -> None:
        self.drawing = ezdxf.filemanagement.new("R2010", units=DXF_UNITS.get(unit_of(length_unit) or "", 0))
        self.space = self.drawing.modelspace()

    def layer(self, name: str, colour: int) -> str:
        """The name of a layer, which is made if it is new."""
        if name not in self.drawing.layers:
            self.drawing.layers.add(name, color=colour)
        return name

    def polyline(self, points: Iterable[complex], layer: str, *, close: bool = False) -> None:
        self.space.add_lwpolyline(map(pair, points), "xy", close=close, dxfattribs={"layer": layer})

    def rounded(self, corners: Sequence[complex], radius: float, layer: str) -> None:
        """The outline that keeps `radius` from a convex polygon, whose corners run counter-clockwise."""
        vertices = [(*pair(at), math.tan(arc / 4)) for at, arc in _arcs(corners, radius)]
        self.space.add_lwpolyline(vertices, "xyb", close=True, dxfattribs={"layer": layer})

    def circle(self, centre: complex, radius: float, layer: str) -> None:
        self.space.add_circle(pair(centre), radius, dxfattribs={"layer": layer})

    def cross(self, at: complex, arm: float, layer: str) -> None:
        for half in arm, 1j * arm:
            self.space.add_line(pair(at - half), pair(at + half), dxfattribs={"layer": layer})

    def label(
        self,
        text: str,
        at: complex,
        height: float,
        layer: str,
        align: TextEntityAlignment = TextEntityAlignment.LEFT,
    ) -> None:
        entity = self.space.add_text(_literal(text), height=height, dxfattribs={"layer": layer})
        entity.set_placement(pair(at), align=align)

    def text(self) -> str:
        """The file, which opens with all of the drawing in view."""
        shapes = self.space.query("LWPOLYLINE LINE")  # Measuring the labels would load the machine's fonts.
        ezdxf.zoom.objects(self.space, shapes, factor=1.2)
        file = io.StringIO()
        self.drawing.write(file)
        return file.getvalue()
