"""A design's dimensions and motion as CSV."""

import cmath
import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

from atlas_server.formats.design import Design
from atlas_server.formats.writers.stroke import stroke
from linksynth.model.beams import true_beams
from linksynth.model.linkage import GROUND
from linksynth.task.model import AngleUnit
from linksynth.text import one_line

Row = Sequence[str | float | None]

_FORMULA = re.compile(r'(^|;)([ "]*[-+=@])')


def dimensions_csv(design: Design) -> str:
    """Each point's place, each distance within a link, each slider's direction and each beam's ends."""
    length, angle = _units(design)
    header = ["kind", "part", "from", "to", f"x{length}", f"y{length}", f"length{length}", f"angle{angle}"]
    return _csv([header, *_dimensions(design)])


def _dimensions(design: Design) -> Iterator[Row]:
    linkage, places = design.linkage, design.linkage.places

    def span(start: complex, end: complex) -> list[float]:
        return [
            start.real,
            start.imag,
            abs(end - start),
            cmath.phase(end - start) / design.angle_unit.radians,
        ]

    for name, z in places.items():
        yield ["point", name, None, None, z.real, z.imag, None, None]
    for link in linkage.links:
        for start, end in itertools.combinations(linkage.fixed_points(link), 2):
            yield ["link", link.id, start, end, *span(places[start], places[end])]
    for joint in linkage.joints:
        if joint.axis:
            x, y, _, angle = span(places[joint.point], places[joint.point] + complex(*joint.axis))
            yield ["slider", joint.id, *joint.links, x, y, None, angle]
    for beam in true_beams(linkage):
        yield ["beam", beam.link, *beam.joints, *span(*(complex(*end) for end in beam.ends))]


def motion_csv(design: Design) -> str:
    """One row per step of the input: each moving point's place, each link's rotation, the transmission."""
    linkage, motion = design.linkage, stroke(design)
    length, angle = _units(design)
    numbers = {value * design.input_scale: k for k, value in reversed(list(enumerate(design.inputs, 1)))}
    columns: list[tuple[str, Iterable[float | None]]] = [
        ("position", map(numbers.get, motion.inputs.tolist())),
        (f"input{length if linkage.driver.slides else angle}", motion.inputs / design.input_scale),
    ]
    still = {point for link in linkage.links if link.id == GROUND for point in linkage.fixed_points(link)}
    for point, path in zip(linkage.points, motion.points.T, strict=True):
        if point.id not in still:
            columns += [(f"{point.id} x{length}", path.real), (f"{point.id} y{length}", path.imag)]
    for link, rotations in zip(linkage.links, motion.rotations.T, strict=True):
        if link.id != GROUND:
            columns.append((f"{link.id} rotation{angle}", rotations / design.angle_unit.radians))
    columns.append((f"transmission angle{angle}", motion.transmission / design.angle_unit.radians))
    return _csv([[name for name, _ in columns], *zip(*(values for _, values in columns), strict=True)])


def _units(design: Design) -> tuple[str, str]:
    angle = " (deg)" if design.angle_unit is AngleUnit.DEGREES else " (rad)"
    return f" ({design.length_unit})" if design.length_unit else "", angle


def _csv(rows: Iterable[Row]) -> str:
    """With a byte-order mark only where Excel would otherwise garble a name."""
    file = io.StringIO()
    csv.writer(file).writerows([_cell(value) for value in row] for row in rows)
    return file.getvalue() if file.getvalue().isascii() else "\ufeff" + file.getvalue()


def _cell(value: str | float | None) -> str:
    """An apostrophe keeps a spreadsheet from taking a name for a formula, even if it splits at semicolons."""
    if isinstance(value, str):
        return _FORMULA.sub(r"\1'\2", one_line(value))
    return "" if value is None else f"{value + 0.0:.15g}"
