"""Lays the flat parts out on sheets."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from atlas_server.formats.parts.pieces import Piece
from atlas_server.formats.parts.sizes import PartSizes
from linksynth.geometry.shapes import vertices
from linksynth.parsing import quoted, refuse

_ASPECT = 1.5
"""A sheet of no given size is about this much wider than high."""
_TURNS = [90, *range(5, 180, 5)]
"""A part that does not fit lying level is tried at these angles, in degrees."""


class Nest(NamedTuple):
    """One sheet and the parts on it, at their places in the file."""

    number: int
    corner: complex
    size: complex
    pieces: list[Piece]


class _Board:
    """A sheet that is being filled. Each piece splits a free rectangle into one beside it and one above."""

    def __init__(self, room: complex) -> None:
        self.pieces: list[Piece] = []
        self._free = [(0j, room)]

    def place(self, piece: Piece, box: complex) -> bool:
        """Put a piece, whose box includes its spacing, in the lowest free rectangle that holds it."""
        for corner, room in sorted(self._free, key=lambda free: (free[0].imag, free[0].real)):
            if box.real <= room.real and box.imag <= room.imag:
                self.pieces.append(piece.moved(1, corner))
                self._free.remove((corner, room))
                self._free.append((corner + box.real, complex(room.real - box.real, box.imag)))
                self._free.append((corner + 1j * box.imag, complex(room.real, room.imag - box.imag)))
                return True
        return False


def levelled(piece: Piece) -> Piece:
    """A piece that lies on its longest side, with the corner of its box at the origin."""
    corners = vertices(piece.edge.convex_hull)
    sides = np.roll(corners, -1) - corners
    side = complex(sides[np.abs(sides).argmax()])
    return _at_origin(piece.moved(abs(side) / side, 0j))


def _at_origin(piece: Piece) -> Piece:
    return piece.moved(1, -complex(*piece.edge.bounds[:2]))


def nested(
    pieces: Sequence[Piece], sizes: PartSizes, spacing: float, widths: Sequence[float] = ()
) -> list[Nest]:
    """The pieces on as many sheets as they need, which stand side by side.

    Pieces keep `spacing` from each other and from the edges. Each takes at least its entry in `widths`.
    """
    margin = complex(spacing, spacing)
    room = complex(*sizes.sheet) - margin if sizes.sheet else complex(math.inf, math.inf)
    laid = [_fitted(piece, room - margin) for piece in pieces]
    boxes = [
        complex(min(max(piece.edge.bounds[2], least) + spacing, room.real), piece.edge.bounds[3] + spacing)
        for piece, least in zip(laid, widths or [0.0] * len(laid), strict=True)
    ]
    if not sizes.sheet:
        area = sum(box.real * box.imag for box in boxes)
        room = complex(max(math.sqrt(_ASPECT * area), *(box.real for box in boxes)), math.inf)
    boards: list[_Board] = []
    for piece, box in sorted(zip(laid, boxes, strict=True), key=lambda one: -one[1].imag):
        if not any(board.place(piece, box) for board in boards):
            boards.append(_Board(room))
            boards[-1].place(piece, box)
    top = max(piece.edge.bounds[3] for piece in boards[0].pieces)
    size = margin + (room if sizes.sheet else complex(room.real, top + spacing))
    chosen = list(enumerate(boards, 1))
    if sizes.sheet_number:
        if sizes.sheet_number > len(boards):
            raise refuse(("sheetNumber",), f"the last sheet is number {len(boards)}. Choose one up to that.")
        chosen = [chosen[sizes.sheet_number - 1]]
    corners = (complex(k * (size.real + 2 * spacing)) for k in range(len(chosen)))
    return [
        Nest(number, corner, size, [piece.moved(1, corner + margin) for piece in board.pieces])
        for (number, board), corner in zip(chosen, corners, strict=True)
    ]


def _fitted(piece: Piece, room: complex) -> Piece:
    """A piece turned so that it fits the room."""
    level = levelled(piece)
    for degrees in (0, *_TURNS):
        turned = _at_origin(level.moved(complex(np.exp(1j * math.radians(degrees))), 0j))
        if turned.edge.bounds[2] < room.real and turned.edge.bounds[3] < room.imag:
            return turned
    _, _, width, height = level.edge.bounds
    problem = f"the part {quoted(piece.name)} is {width:.4g} by {height:.4g}, and does not fit with a margin."
    raise refuse(("sheet",), f"{problem} Choose a larger sheet.")
