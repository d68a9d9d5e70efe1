"""A design as DXF, in its own units: the assembly, and its links as flat parts."""

import io
import itertools
import math
import re
from collections.abc import Callable, Iterable, Sequence

import ezdxf.filemanagement
import ezdxf.zoom
from ezdxf.enums import TextEntityAlignment

from atlas_server.formats.design import Design
from atlas_server.formats.units import DXF_UNITS, unit_of
from atlas_server.formats.writers.names import distinct
from atlas_server.formats.writers.plates import Plate, Sizes, cuts_meet, outline, part_sizes, plates
from atlas_server.formats.writers.stroke import stroke
from linksynth.drawing.backdrop import Backdrop, backdrop_of
from linksynth.geometry import bounding_box
from linksynth.model import pair
from linksynth.model.beams import true_beams
from linksynth.model.linkage import GROUND
from linksynth.text import one_line

_RED, _GREEN, _BLUE, _BLACK, _GREY = 1, 3, 5, 7, 8
_LINK_COLOURS = (5, 30, 94, 6, 134, 14, 44, 174)
_LETTER_WIDTH = 0.9
"""Of a label's letters, at most, against their height."""


def assembly_dxf(design: Design, hole: float | None = None, width: float | None = None) -> str:
    """The linkage at its first position, one layer a link, with its paths and what its task prescribes."""
    sizes, motion, linkage = part_sizes(design, hole, width), stroke(design), design.linkage
    sheet = _Sheet(design, sizes)
    layers = distinct((link.id for link in linkage.links), _layer_name)
    for plate, colour in zip(plates(design, motion, sizes), itertools.cycle(_LINK_COLOURS)):
        layer = sheet.layer(layers[plate.link], _GREY if plate.link == GROUND else colour)
        sheet.plate(plate, lambda z: z, layer, layer, layer)
    for beam in true_beams(linkage):
        sheet.polyline([complex(*end) for end in beam.ends], layers[beam.link])
    backdrop = backdrop_of(design.task, linkage) if design.task else Backdrop()
    jointed = linkage.joint_points - set(backdrop.targets)
    for name, at in linkage.places.items():
        sheet.space.add_point(pair(at), dxfattribs={"layer": sheet.layer("POINTS", _BLACK)})
        sheet.label(name, at + sizes.width * (0.45 + 0.45j))
        path = motion.path(name).tolist()
        if name not in jointed and len(set(path)) > 1:
            sheet.polyline(path, sheet.layer("PATHS", _GREEN))
    _draw_backdrop(sheet, backdrop)
    return sheet.text()


def _draw_backdrop(sheet: "_Sheet", backdrop: Backdrop) -> None:
    for target in itertools.chain(*backdrop.targets.values()):
        if target is not None:
            sheet.cross(target, sheet.layer("TARGETS", _RED))
    for name, polygons in ("ALLOWED_SPACE", [backdrop.allowed_space]), ("OBSTACLES", backdrop.obstacles):
        for polygon in filter(None, polygons):
            sheet.polyline(polygon, sheet.layer(name, _GREY), close=True)


def parts_dxf(design: Design, hole: float | None = None, width: float | None = None) -> str:
    """Each link lying level, apart from the others. The layers OUTLINES and HOLES are to be cut."""
    sizes = part_sizes(design, hole, width)
    sheet = _Sheet(design, sizes)
    layers = sheet.layer("OUTLINES", _RED), sheet.layer("HOLES", _BLUE), sheet.layer("MARKS", _GREEN)
    beams = {beam.link: f"{beam.link} (beam, {beam.length:.5g} long)" for beam in true_beams(design.linkage)}
    levelled = [(plate, *_levelled(plate)) for plate in plates(design, stroke(design), sizes)]
    levelled.sort(key=lambda one: -one[2].imag)
    names = [
        beams.get(plate.link, plate.link) + " (cuts overlap)" * cuts_meet(plate, sizes.hole)
        for plate, _, _ in levelled
    ]
    boxes = [
        complex(max(box.real + sizes.width, _LETTER_WIDTH * sheet.letter * len(name)), box.imag + sizes.width)
        for name, (_, _, box) in zip(names, levelled, strict=True)
    ]
    for (plate, level, _), name, corner in zip(levelled, names, _shelved(boxes, sizes.width), strict=True):
        start = corner + sizes.width * (0.5 + 0.5j)
        sheet.plate(plate, _shifted(level, start), *layers)
        sheet.label(name, corner - 1.4j * sheet.letter)
    return sheet.text()


def _shifted(place: Callable[[complex], complex], shift: complex) -> Callable[[complex], complex]:
    return lambda z: place(z) + shift


def _levelled(plate: Plate) -> tuple[Callable[[complex], complex], complex]:
    """The move that lays a plate on its longest side with its box at the origin, and that box's size."""
    corners = plate.corners
    side = max((end - start for start, end in itertools.pairwise([*corners, corners[0]])), key=abs)
    turn = abs(side) / side if side else 1
    low, high = bounding_box([corner * turn for corner in corners])
    return lambda z: z * turn - low, high - low


def _shelved(boxes: Sequence[complex], gap: float) -> list[complex]:
    """The lower left corner of each box, when they stand in rows on a sheet that is about square."""
    area = sum((box.real + gap) * (box.imag + gap) for box in boxes)
    width = max(math.sqrt(1.5 * area), *(box.real for box in boxes))
    corners, x, y, top = [], 0.0, gap, 0.0
    for box in boxes:
        if x + box.real > width:
            x, y = 0.0, top + gap
        corners.append(complex(x, y))
        x, top = x + box.real + gap, max(top, y + box.imag)
    return corners


def _layer_name(link: str) -> str:
    return "LINK_" + re.sub(r"[^\w-]", "_", link)[:60]


def _literal(text: str) -> str:
    """Text whose %%, %<, ^ and backslashes a CAD program shows, and does not take for codes."""
    text = one_line(text).replace("^", "^ ")
    text = re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text, flags=re.IGNORECASE)
    return text.replace("%", "%%%") if "%%" in text or "%<" in text else text


class _Sheet:
    """A drawing in the making."""

    def __init__(self, design: Design, sizes: Sizes) -> None:
        units = DXF_UNITS.get(unit_of(design.length_unit) or "", 0)
        self.drawing = ezdxf.filemanagement.new("R2010", units=units)
        self.space, self.sizes, self.letter = self.drawing.modelspace(), sizes, 0.4 * sizes.width

    def layer(self, name: str, colour: int) -> str:
        """The name of a layer, which is made if it is new."""
        if name not in self.drawing.layers:
            self.drawing.layers.add(name, color=colour)
        return name

    def plate(
        self, plate: Plate, place: Callable[[complex], complex], edge: str, cut: str, mark: str
    ) -> None:
        self._rounded([place(corner) for corner in plate.corners], self.sizes.width / 2, edge)
        for hole in plate.holes:
            self.space.add_circle(pair(place(hole)), self.sizes.hole / 2, dxfattribs={"layer": cut})
        for slot in plate.slots:
            self._rounded([place(end) for end in slot], self.sizes.hole / 2, cut)
        for at in plate.marks:
            self.cross(place(at), mark)

    def _rounded(self, corners: Sequence[complex], radius: float, layer: str) -> None:
        vertices = [(*pair(at), math.tan(arc / 4)) for at, arc in outline(corners, radius)]
        self.space.add_lwpolyline(vertices, "xyb", close=True, dxfattribs={"layer": layer})

    def polyline(self, points: Iterable[complex], layer: str, *, close: bool = False) -> None:
        self.space.add_lwpolyline(map(pair, points), "xy", close=close, dxfattribs={"layer": layer})

    def cross(self, at: complex, layer: str) -> None:
        for arm in self.sizes.hole * 0.4, self.sizes.hole * 0.4j:
            self.space.add_line(pair(at - arm), pair(at + arm), dxfattribs={"layer": layer})

    def label(self, text: str, at: complex) -> None:
        layer = self.layer("LABELS", _BLACK)
        entity = self.space.add_text(_literal(text), height=self.letter, dxfattribs={"layer": layer})
        entity.set_placement(pair(at), align=TextEntityAlignment.LEFT)

    def text(self) -> str:
        """The file, which opens with all of the drawing in view."""
        shapes = self.space.query("LWPOLYLINE LINE")  # Measuring the labels would load the machine's fonts.
        ezdxf.zoom.objects(self.space, shapes, factor=1.2)
        file = io.StringIO()
        self.drawing.write(file)
        return file.getvalue()
