"""The scene of a dimensioned drawing: the linkage at its first position, with tables and a title block."""

import cmath
import itertools
import math
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from linksynth.drawing.framing import framed
from linksynth.drawing.label_grid import LabelGrid, along, footprint
from linksynth.drawing.loads import loads
from linksynth.drawing.notes import blank, footer, warnings
from linksynth.drawing.parts import ghosts, linkage_shapes
from linksynth.drawing.regions import bodies, phantoms, surroundings
from linksynth.drawing.scene import (
    GREY,
    INK,
    PAPER,
    Graphic,
    Item,
    Label,
    Scene,
    Style,
    arrowhead,
    line,
    rectangle,
    unit,
)
from linksynth.drawing.subject import Subject
from linksynth.drawing.targets import allowances, paths, targets
from linksynth.drawing.view import View
from linksynth.geometry.shapes import hull, vertices
from linksynth.model.linkage import GROUND, Joint, Link
from linksynth.text import one_line, shortened

_VIEW_WIDTH, _PANEL_WIDTH, _LEAST_HEIGHT, _BORDER = 800, 310, 720, 12
_MARGIN = 68 + 60j
_FOOTER = 24
_LEFT, _RIGHT = _VIEW_WIDTH + 12, _VIEW_WIDTH + _PANEL_WIDTH - _BORDER - 12
_ROW = 17
_TITLE_BLOCK = 92
_CROWDED = 2.6
_PLAIN_DECADES = range(-3, 8)
_MOST_POINTS, _MOST_GROUND_POINTS = 8, 3
"""A link with more points than this is dimensioned between its joints only."""

_FRAME = Style("frame", INK, 1.2)
_RULE = Style("rule", "#cbd2d9", 0.8)
_CROSS = Style("pivot", INK, 1.0)
_DIMENSION = Style("dimension", "#3e4c59", 0.7)


class _Span(NamedTuple):
    """A distance to dimension, in the linkage's plane."""

    link: str
    between: str
    start: complex
    end: complex


@dataclass(frozen=True)
class _Table:
    heads: tuple[str, str, str]
    rows: Sequence[tuple[str, str, str]]


def dimensioned(subject: Subject) -> Scene:
    """A drawing whose tables give every place and every length."""
    low, high = complex(_BORDER, _BORDER), complex(_VIEW_WIDTH, _LEAST_HEIGHT - _BORDER - _FOOTER)
    view, overview = framed(subject, low, high, _MARGIN, still=True)
    spans = [*_cylinder_spans(view), *(span for link in view.linkage.links for span in _spans(view, link))]
    panel, bottom = _panel(view, _tables(view, spans))
    width, height = _VIEW_WIDTH + _PANEL_WIDTH, max(_LEAST_HEIGHT, bottom + _TITLE_BLOCK + 2 * _BORDER)
    areas = (*surroundings(view), *phantoms(view), *bodies(view), *allowances(view))
    shapes = linkage_shapes(view)
    bent = ghosts(view, [shape for shape in shapes if shape.part in subject.beams])
    items: list[Item] = [*bent, *shapes, *_pivots(view), *paths(view), *targets(view), *loads(view)]
    grid = LabelGrid(2 * low, high - _BORDER, items)
    for span in sorted(spans, key=lambda span: abs(span.end - span.start)):
        items += _dimension(view, span, grid)
    places = {name: view.page(place) for name, place in _places(view).items()}
    items += [_name(name, place, grid) for name, place in places.items() if grid.covers(place)]
    sheet = (
        *_sheet(width, height),
        *panel,
        *_title_block(view, height),
        *footer(view, areas, complex(28, height - _BORDER - 10), _VIEW_WIDTH),
    )
    return Scene(width, height, subject.title, (*areas, *items, *overview, *sheet))


def _cylinder_spans(view: View) -> Iterator[_Span]:
    for joint, (first, second) in view.subject.cylinders:
        yield _span(joint.id, first, second, view.linkage.places)


def _span(part: str, first: str, second: str, places: Mapping[str, complex]) -> _Span:
    return _Span(part, f"{shortened(first, 7)} to {shortened(second, 7)}", places[first], places[second])


def _spans(view: View, link: Link) -> Iterator[_Span]:
    """Distances that fix a link's shape: a beam's true length, or a fan of triangles over its points."""
    if beam := view.subject.beams.get(link.id):
        yield _Span(link.id, "beam", complex(*beam.ends[0]), complex(*beam.ends[1]))
        return
    joints = view.linkage.joints_of(link.id)
    hidden = {parts.joint.point for parts in view.subject.cylinders if parts.joint.point not in parts.eyes}
    fixed = set(view.linkage.fixed_points(link)) - hidden
    few = len(link.points) <= (_MOST_GROUND_POINTS if link.id == GROUND else _MOST_POINTS)
    names = link.points if few else [joint.point for joint in joints]
    places = {name: view.linkage.places[name] for name in names if name in fixed}
    for beam in view.subject.beams.values():
        for joint in joints:
            if joint.id in beam.clamps:
                places.pop(joint.point, None)
                places[f"{joint.point}*"] = beam.clamps[joint.id]
    corners = vertices(hull(list(places.values()))).tolist()
    order = sorted(places, key=lambda name: corners.index(places[name]) if places[name] in corners else 99)
    pairs = [*itertools.pairwise(order), *((order[0], name) for name in order[2:])]
    for first, second in pairs:
        if abs(places[first] - places[second]) * view.scale > 1e-3:
            yield _span(link.id, first, second, places)


def _figure(view: View, length: float) -> str:
    """A length with as many decimals as give the width of the view five digits."""
    decimals = max(0, 4 - _decade(view) + _power(view))
    return f"{round(length / 10 ** _power(view), decimals) + 0.0:.{decimals}f}"


def _decade(view: View) -> int:
    return math.floor(math.log10(_VIEW_WIDTH / view.scale))


def _power(view: View) -> int:
    """The power of ten that figures count in, where plain ones would be too long for the tables."""
    return 0 if _decade(view) in _PLAIN_DECADES else _decade(view) // 3 * 3


def _places(view: View) -> dict[str, complex]:
    """The linkage's points, and the true end of each clamped beam under the starred name of its point."""
    points = {joint.id: joint.point for joint in view.linkage.joints}
    clamps = [clamp for beam in view.subject.beams.values() for clamp in beam.clamps.items()]
    return view.linkage.places | {f"{points[joint]}*": end for joint, end in clamps}


def _pivots(view: View) -> Iterator[Graphic]:
    """A cross on each point about which the model turns where the real part bends."""
    for joint in view.linkage.joints:
        if joint.kind.bends:
            place = view.places[joint.point]
            yield from (line(place - arm, place + arm, style=_CROSS) for arm in (3.5 + 3.5j, 3.5 - 3.5j))


def _tables(view: View, spans: Sequence[_Span]) -> list[_Table]:
    points = [(name, _figure(view, z.real), _figure(view, z.imag)) for name, z in _places(view).items()]
    lengths = [(span.link, span.between, _figure(view, abs(span.end - span.start))) for span in spans]
    sliders = [
        (joint.id, shortened(joint.point, 12), f"{math.degrees(math.atan2(*joint.axis[::-1])):.2f}°")
        for joint in _guides(view)
        if joint.axis
    ]
    tables = [
        _Table(("Point", "x", "y"), points),
        _Table(("Link", "Between", "Length"), lengths),
        _Table(("Slider or slot", "Through", "Axis"), sliders),
        *_machine_tables(view),
    ]
    return [table for table in tables if table.rows]


def _guides(view: View) -> list[Joint]:
    """The sliders and slots that are no cylinders."""
    cylinders = [parts.joint for parts in view.subject.cylinders]
    return [joint for joint in view.linkage.joints if joint.axis and joint not in cylinders]


def _machine_tables(view: View) -> Iterator[_Table]:
    """The guides' travels, the figures by which cylinders, springs and gears are bought, and the layers."""
    subject = view.subject

    def lengths(part: str, eyes: tuple[str, str]) -> tuple[str, str, str]:
        apart = subject.lengths(eyes)
        return part, _figure(view, apart.min()), _figure(view, apart.max())

    travels = {joint.id: view.travel(joint) / view.scale for joint in _guides(view)}
    rows = [
        (name, _figure(view, travel.min()), _figure(view, travel.max())) for name, travel in travels.items()
    ]
    yield _Table(("Travel of", "From", "To"), rows)
    springs = subject.loading.springs
    yield _Table(
        ("Cylinder", "Shortest", "Longest"), [lengths(joint.id, eyes) for joint, eyes in subject.cylinders]
    )
    yield _Table(("Spring", "Shortest", "Longest"), [lengths(spring.id, spring.ends) for spring in springs])
    rates = [(spring.id, f"{spring.tension or 0:.5g}", f"{spring.stiffness or 0:.4g}") for spring in springs]
    yield _Table(("Spring", "Tension (N)", "Stiffness"), rates)
    ratios = [
        (one.joints[0], shortened(one.joints[1], 12), f"{one.ratio:.5g}") for one in view.linkage.couplings
    ]
    yield _Table(("Coupling of", "To", "Ratio"), ratios)
    plates = sorted(subject.stack.parts, key=lambda plate: plate.layer) if subject.stack else []
    yield _Table(("Plate", "", "Layer"), [(plate.link, "", str(plate.layer)) for plate in plates])


def _dimension(view: View, span: _Span, grid: LabelGrid) -> list[Item]:
    """An aligned dimension where there is most room. With no room for its figure, it is left to the table."""
    ends = view.page(span.start), view.page(span.end)
    start, end = sorted(ends, key=lambda z: (round(z.real), -z.imag))
    if not all(map(grid.covers, ends)):
        return []
    heading, text = unit(end - start), _figure(view, abs(span.end - span.start))

    def label(offset: float, share: float) -> Label:
        at = start + (end - start) * share + 1j * heading * (offset + math.copysign(8, offset))
        return Label(at, text, 11.5, angle=cmath.phase(heading))

    def cost(choice: tuple[float, float]) -> float:
        offset, share = choice
        stroke = along([start, end]) + 1j * heading * offset
        ink = grid.cost(stroke) + 2 * grid.cost(footprint(label(*choice)))
        return ink + abs(offset) / 90 + abs(share - 0.5)

    distances = (42, 58, 74) if span.link == GROUND else (22, 38, 54)
    offsets = [side * distance for distance in distances for side in (-1.0, 1.0)]
    offset, share = min(itertools.product(offsets, (0.5, 0.3, 0.7)), key=cost)
    if cost((offset, share)) > _CROWDED:
        return []
    out = 1j * heading * math.copysign(1, offset)
    first, second = start + abs(offset) * out, end + abs(offset) * out
    legs = [[z + 8 * out, z + (abs(offset) + 4) * out] for z in (start, end)]
    grid.take(np.concatenate([along(stroke) for stroke in ([first, second], *legs)]))
    grid.take(footprint(label(offset, share)), 4)
    heads = heading if abs(end - start) > 24 else -heading
    return [
        *(line(*leg, style=_DIMENSION) for leg in legs),
        line(first, second, style=_DIMENSION, part=span.link),
        arrowhead(first, -heads, _DIMENSION, 8),
        arrowhead(second, heads, _DIMENSION, 8),
        label(offset, share),
    ]


def _name(name: str, place: complex, grid: LabelGrid) -> Label:
    text = shortened(name, 14)
    directions = [cmath.exp(1j * math.tau * k / 12) for k in range(12)]
    spots = [place + gap * d + 3.5 * (len(text) - 1) * d.real for gap in (17, 25) for d in directions]
    choices = [Label(spot, text, 12.5, bold=True) for spot in spots]
    best = min(choices, key=lambda label: grid.cost(footprint(label)) + abs(label.at - place) / 20)
    grid.take(footprint(best), 4)
    return best


def _sheet(width: int, height: int) -> Iterator[Graphic]:
    """The border and the panel, which also crop whatever is too large to show whole."""
    corner, far = complex(_BORDER, _BORDER), complex(width, height)
    yield rectangle(0, far, style=Style("blank", PAPER, 2 * _BORDER))
    yield blank(_VIEW_WIDTH, far)
    yield blank(1j * (height - _BORDER - _FOOTER), far)
    yield rectangle(corner, far - corner, style=_FRAME)
    yield line(complex(_VIEW_WIDTH, _BORDER), complex(_VIEW_WIDTH, height - _BORDER), style=_FRAME)


def _panel(view: View, tables: Sequence[_Table]) -> tuple[list[Item], int]:
    """The tables and the warnings, and how far down the sheet they reach."""
    items: list[Item] = []
    y = _BORDER + _ROW
    for table in tables:
        items.append(line(complex(_LEFT, y + 9), complex(_RIGHT, y + 9), style=_RULE))
        for row in (table.heads, *table.rows):
            bold = row is table.heads
            items.append(Label(complex(_LEFT, y), shortened(row[0], 14), 11.5, anchor="start", bold=bold))
            items.append(Label(complex(_RIGHT - 78, y), row[1], 11.5, anchor="end", bold=bold))
            items.append(Label(complex(_RIGHT, y), row[2], 11.5, anchor="end", bold=bold))
            y += _ROW + 3 * bold
        y += _ROW - 3
    notes, depth = warnings(view.subject.warnings, complex(_LEFT, y - 8), _RIGHT - _LEFT, most_lines=8)
    return items + notes, y + depth


def _title_block(view: View, height: int) -> Iterator[Item]:
    top = height - _BORDER - _TITLE_BLOCK
    yield line(complex(_VIEW_WIDTH, top), complex(_RIGHT + 12, top), style=_FRAME)
    title = textwrap.wrap(one_line(view.subject.title), 42, max_lines=2, placeholder="…")
    for row, text in enumerate(title):
        yield Label(complex(_LEFT, top + 16 + 15 * row), text, 12.5, anchor="start", bold=True)
    for row, note in enumerate(_notes(view), len(title)):
        yield Label(complex(_LEFT, top + 20 + 15 * row), shortened(note, 54), 10.5, GREY, "start")


def _notes(view: View) -> Iterator[str]:
    length_unit, driver = view.subject.length_unit, view.linkage.driver
    if power := _power(view):
        length_unit = f"units of 1e{power} {length_unit}".strip()
    yield "First position." + (f" Lengths in {length_unit}." if length_unit else "")
    yield f"Input: {driver.id}, at {driver.point}."
    if view.subject.beams:
        yield "\u00d7 is a pivot of the model, * a beam's true end."
