"""Diagrams that explain a model: the pseudo-rigid-body beams, and the graph of a Neo4j store."""

import cmath
from collections.abc import Iterator

import numpy as np

from atlas_server import Atlas
from docs.pictures import Maker
from linksynth.drawing.parts import wall
from linksynth.drawing.scene import (
    GREY,
    INK,
    PAPER,
    Item,
    Label,
    Scene,
    Style,
    arrowhead,
    circle,
    line,
    rounded,
)
from linksynth.drawing.svg import to_svg
from linksynth.geometry import box
from linksynth.model.beams import CHARACTERISTIC_RADIUS

_LENGTH, _TURN = 290, 0.53
"""A beam's length in pixels, and how far its model's link is turned, in radians."""
_EDGE = Style("edge", "#475569", 1.4)
_HALF_NODE = 88 + 27j
_NODES = {
    "Atlas": (100 + 45j, "name"),
    "Mechanism": (380 + 45j, "key, rank, name"),
    "Link": (660 + 45j, "index, type, degree"),
    "Chain": (380 + 155j, "degreeCode, planar"),
    "Family": (380 + 265j, "symmetries, size"),
    "Member": (660 + 265j, "type, degree, distance"),
}
_RELATIONSHIPS = (
    ("Atlas", "HOLDS", "Mechanism"),
    ("Mechanism", "HAS_LINK", "Link"),
    ("Mechanism", "SPECIALISES", "Chain"),
    ("Family", "SPECIALISES", "Chain"),
    ("Family", "HAS_MEMBER", "Member"),
    ("Link", "JOINT", "Link"),
    ("Member", "ADJOINS", "Member"),
)


def compliant_model(_: Atlas) -> str:
    items = (
        *_beam(40 + 175j, 1, "Pinned and fixed", "pivot and spring"),
        *_beam(430 + 175j, 2, "Fixed at both ends", "a pivot and spring near each end"),
    )
    return to_svg(Scene(760, 215, "Beams and their pseudo-rigid-body models", items))


def _beam(root: complex, clamps: int, title: str, note: str) -> Iterator[Item]:
    """A beam at rest and bent, in the cubic of small deflections, under the links of its model."""
    stub = _LENGTH * (1 - CHARACTERISTIC_RADIUS) / clamps
    first = root + stub
    second = first + cmath.rect(CHARACTERISTIC_RADIUS * _LENGTH, -_TURN)
    tip, t = second + stub * (clamps - 1), np.linspace(0, 1, 25)
    rise = t**2 * (3 - t) / 2 if clamps == 1 else t**2 * (3 - 2 * t)
    yield from wall(root - 16j, root + 16j, outward=-1)
    yield from wall(tip - 16j, tip + 16j, outward=1) if clamps == 2 else ()
    yield line(root, root + _LENGTH, style=Style("rest", "#cfaeee", 2))
    yield line(
        *(root + (tip - root).real * t + 1j * (tip - root).imag * rise), style=Style("beam", "#8a3fd1", 3)
    )
    yield line(root, first, second, tip, style=Style("link", "#334e68", 1.4, dashes=(5, 4)))
    yield from (circle(pivot, 4, Style("pin", INK, 1.4, PAPER)) for pivot in (first, second))
    yield Label(root - 155j, title, 12.5, anchor="start", bold=True)
    yield Label(first + 20j, note, 11.5, anchor="start")
    yield Label((first + second) / 2 - 12 - 18j, f"{CHARACTERISTIC_RADIUS} L", 11.5, anchor="end")
    yield Label(root + _LENGTH + 12, "L", 11.5)


def graph_schema(_: Atlas) -> str:
    items: list[Item] = []
    for name, (at, properties) in _NODES.items():
        style = Style("node", _EDGE.stroke, fill="#f1f5f9" if name in ("Family", "Member") else "#dbeafe")
        items.append(rounded(*box(at, _HALF_NODE - 10 - 10j), radius=10, style=style))
        items += [Label(at - 9j, name, 15, bold=True), Label(at + 11j, properties, 12, "#475569")]
    for source, name, target in _RELATIONSHIPS:
        items += _arrow(_NODES[source][0], _NODES[target][0], name)
    notes = "Searches lay a pattern on these,", "once for each family of mechanisms."
    items += [Label(complex(160, 257 + 17 * row), note, 12, GREY) for row, note in enumerate(notes)]
    return to_svg(Scene(860, 310, "The graph of a Neo4j store", tuple(items)))


def _arrow(start: complex, end: complex, name: str) -> list[Item]:
    """An arrow between two nodes that are side by side or one above the other, or from a node to itself."""
    if start == end:
        turn = np.linspace(0, np.pi, 17)
        way = start + _HALF_NODE.real + 36 * np.sin(turn) - 15j * np.cos(turn)
        label = Label(way[8] + 6, name, 11, anchor="start")
    else:
        level = start.imag == end.imag
        inset = (end - start) / abs(end - start) * (_HALF_NODE.real if level else _HALF_NODE.imag)
        way = np.linspace(start + inset, end - inset, 3)
        label = Label(way[1] - 11j, name, 11) if level else Label(way[1] + 8, name, 11, anchor="start")
    return [line(*way, style=_EDGE), arrowhead(way[-1], way[-1] - way[-2], _EDGE), label]


PICTURES: dict[str, Maker] = {"compliant-model.svg": compliant_model, "graph-schema.svg": graph_schema}
