"""Which places on a page are taken, so that dimensions and names can keep clear of them."""

import cmath
from collections.abc import Iterable, Sequence

import numpy as np

from linksynth.compiled import Complexes, Integers
from linksynth.drawing.scene import Graphic, Item, Label, on_page
from linksynth.geometry import arc_lengths

_CELL = 3
_REACH = 8
"""How many pixels away a taken spot is still felt."""
_AROUND = (_CELL * (np.arange(-5, 6) + 1j * np.arange(-5, 6)[:, None])).ravel()
_OFF_THE_PAGE = 50.0


class LabelGrid:
    """The density of ink in the box from `low` to `high`."""

    def __init__(self, low: complex, high: complex, items: Iterable[Item]) -> None:
        self._low, self._high, cells = low, high, (high - low) / _CELL
        self._density = np.zeros((int(cells.real) + 2, int(cells.imag) + 2))
        self._density[[0, -1]] = self._density[:, [0, -1]] = _OFF_THE_PAGE
        for item in items:
            if isinstance(item, Label):
                self.take(footprint(item), 4)
            if not isinstance(item, Graphic):
                continue
            for piece in on_page(item.flattened().points, high, closed=item.closed):
                self.take(along([*piece, piece[0]] if item.closed else list(piece)))

    def take(self, spots: Complexes, weight: float = 1.0) -> None:
        """Mark spots as taken. Text takes a greater weight than lines."""
        bell = weight * np.exp(-((np.abs(_AROUND) / _REACH) ** 2))
        np.add.at(self._density, self._cells((spots[:, None] + _AROUND).ravel()), np.tile(bell, len(spots)))

    def covers(self, spot: complex) -> bool:
        """Whether a spot is in the box."""
        return (
            self._low.real <= spot.real <= self._high.real and self._low.imag <= spot.imag <= self._high.imag
        )

    def cost(self, spots: Complexes) -> float:
        """How crowded the spots are on average: about 3 along a line, and 0 in the open."""
        return float(self._density[self._cells(spots)].mean())

    def _cells(self, spots: Complexes) -> tuple[Integers, Integers]:
        """All that lies outside the box falls in the cells of its rim."""
        cells, (columns, rows) = (spots - self._low) / _CELL + (1 + 1j), self._density.shape
        column, row = np.clip(cells.real, 0, columns - 1), np.clip(cells.imag, 0, rows - 1)
        return column.astype(np.int64), row.astype(np.int64)


def along(points: Sequence[complex]) -> Complexes:
    """Spots every five pixels along a line."""
    distance = arc_lengths(points)
    steps = np.linspace(0, distance[-1], 1 + int(distance[-1] / 5))
    return np.asarray(np.interp(steps, distance, points), complex)


def footprint(label: Label) -> Complexes:
    """Spots along a label that is centred on its place."""
    half = 0.29 * label.size * len(label.text) * cmath.exp(1j * label.angle)
    return along([label.at - half, label.at + half])
