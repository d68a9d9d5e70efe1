"""A design's dimensions and motion as CSV."""

import cmath
import csv
import io
import itertools
import math
import re
from collections.abc import Iterable, Iterator, Sequence

from atlas_server.formats.design import Design
from atlas_server.formats.loads import design_forces
from atlas_server.formats.writers.stroke import stroke
from linksynth.model.beams import true_beams
from linksynth.model.linkage import GROUND
from linksynth.statics.results import Forces
from linksynth.task.model import AngleUnit
from linksynth.text import one_line

Row = Sequence[str | float | None]
Column = tuple[str, Iterable[float | None]]

_FORMULA = re.compile(r'(^|;)([ "]*[-+=@])')


def dimensions_csv(design: Design) -> str:
    """Each point's place, each distance within a link, each slider's direction and each beam's ends."""
    length, angle = _units(design)
    header = ["kind", "part", "from", "to", f"x{length}", f"y{length}", f"length{length}", f"angle{angle}"]
    return csv_text([header, *_dimensions(design)])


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
            yield [joint.kind.noun, joint.id, *joint.links, x, y, None, angle]
    for beam in true_beams(linkage):
        yield ["beam", beam.link, *beam.joints, *span(*(complex(*end) for end in beam.ends))]


def motion_csv(design: Design) -> str:
    """One row per step of the input: places, rotations, the transmission, and any forces."""
    linkage, motion = design.linkage, stroke(design)
    length, angle = _units(design)
    numbers = {value * design.input_scale: k for k, value in reversed(list(enumerate(design.inputs, 1)))}
    columns: list[Column] = [
        ("position", map(numbers.get, motion.inputs.tolist())),
        (f"input{angle if linkage.driver.kind.angular else length}", motion.inputs / design.input_scale),
    ]
    still = {point for link in linkage.links if link.id == GROUND for point in linkage.fixed_points(link)}
    for point, path in zip(linkage.points, motion.points.T, strict=True):
        if point.id not in still:
            columns += [(f"{point.id} x{length}", path.real), (f"{point.id} y{length}", path.imag)]
    for link, rotations in zip(linkage.links, motion.rotations.T, strict=True):
        if link.id != GROUND:
            columns.append((f"{link.id} rotation{angle}", rotations / design.angle_unit.radians))
    columns.append((f"transmission angle{angle}", motion.transmission / design.angle_unit.radians))
    if loaded := design_forces(design, motion):
        columns += _force_columns(loaded, length)
    return csv_text([[name for name, _ in columns], *zip(*(values for _, values in columns), strict=True)])


def _force_columns(loaded: Forces, length: str) -> Iterator[Column]:
    yield f"effort ({loaded.effort_unit})", loaded.effort
    for reaction in loaded.reactions:
        yield f"{reaction.joint} force x (N)", [force and force[0] for force in reaction.forces]
        yield f"{reaction.joint} force y (N)", [force and force[1] for force in reaction.forces]
        yield f"{reaction.joint} force (N)", [force and math.hypot(*force) for force in reaction.forces]
    for spring in loaded.springs:
        yield f"{spring.id} length{length}", spring.lengths
        yield f"{spring.id} tension (N)", spring.tensions


def _units(design: Design) -> tuple[str, str]:
    angle = " (deg)" if design.angle_unit is AngleUnit.DEGREES else " (rad)"
    return f" ({design.length_unit})" if design.length_unit else "", angle


def csv_text(rows: Iterable[Row]) -> str:
    """The rows as CSV, with a byte-order mark only where Excel would otherwise garble a name."""
    file = io.StringIO()
    csv.writer(file).writerows([_cell(value) for value in row] for row in rows)
    return file.getvalue() if file.getvalue().isascii() else "\ufeff" + file.getvalue()


def _cell(value: str | float | None) -> str:
    """An apostrophe keeps a spreadsheet from taking a name for a formula, even if it splits at semicolons."""
    if isinstance(value, str):
        return _FORMULA.sub(r"\1'\2", one_line(value))
    return "" if value is None else f"{value + 0.0:.15g}"
