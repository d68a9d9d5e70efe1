"""The curves of a drawing: joins them end to end, picks one and traces it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from atlas_server.formats.readers.options import MOST_CHOICES, AmbiguousError, ReadJob, choice
from atlas_server.formats.readers.samples import Samples
from linksynth.errors import InputError
from linksynth.geometry import bounding_box
from linksynth.parsing import LARGEST, quoted

Cubic = tuple[complex, complex, complex, complex]
"""The control points of a cubic Bézier segment."""

_GAP = 1e-4
"""Ends meet if they are nearer than this share of the drawing's size."""

_LEAST_GAP = 1e-100
_TRACED_POINTS = 50_000


class Stroke(NamedTuple):
    """A run of cubic segments, with its element's id or layer."""

    name: str
    cubics: list[Cubic]

    @property
    def ends(self) -> tuple[complex, complex]:
        return self.cubics[0][0], self.cubics[-1][3]


def straight(start: complex, end: complex) -> Cubic:
    """A line as a cubic segment."""
    return start, (2 * start + end) / 3, (start + 2 * end) / 3, end


def quadratic(start: complex, control: complex, end: complex) -> Cubic:
    """A quadratic Bézier segment as a cubic one."""
    return start, (start + 2 * control) / 3, (end + 2 * control) / 3, end


def check_magnitudes(places: NDArray[np.complex128]) -> None:
    """Refuse a drawing whose coordinates are no usable numbers."""
    if not (np.abs(places) <= LARGEST).all():
        problem = f"The drawing has a coordinate that is NaN, infinite or past the limit of {LARGEST:g}."
        raise InputError(problem)


def box_of(strokes: Sequence[Stroke]) -> tuple[complex, complex]:
    """The lower left and upper right corners of the box around some strokes."""
    traces = [_traced(stroke, 100 * len(stroke.cubics)) for stroke in strokes]
    return bounding_box(np.concatenate(traces)) if traces else (0j, 0j)


def curve_samples(strokes: Sequence[Stroke], unit: str | None, job: ReadJob) -> Samples:
    """A close trace of the curve that the user chose, or of the only one."""
    strokes = [stroke for stroke in strokes if any(len(set(cubic)) > 1 for cubic in stroke.cubics)]
    if not strokes:
        raise InputError("The drawing has no curve. Draw one as a path, spline, polyline, lines or arcs.")
    controls = np.concatenate([np.array(stroke.cubics) for stroke in strokes])
    check_magnitudes(controls)
    low, high = bounding_box(controls)
    gap = max(_GAP * abs(high - low), _LEAST_GAP)
    curve = _chosen(strokes, gap, job)
    points = _traced(curve, _TRACED_POINTS)
    if abs(points[-1] - points[0]) <= gap:
        points[-1] = points[0]
    return Samples(points, length_unit=unit, drawn=True)


def _chosen(strokes: Sequence[Stroke], gap: float, job: ReadJob) -> Stroke:
    wanted, curves = job.options.curve, _joined(strokes, gap)
    if wanted is None and len(curves) == 1:
        return curves[0]
    if wanted and wanted in map(str, range(1, len(curves) + 1)):
        return curves[int(wanted) - 1]
    named = _joined(
        [stroke for stroke in strokes if stroke.name.casefold() == (wanted or "").casefold()], gap
    )
    if wanted and len(named) == 1:
        return named[0]
    longest = sorted(range(len(curves)), key=lambda k: -np.abs(np.diff(curves[k].cubics)).sum())
    choices = [choice(_described(curves[k], gap), curve=str(k + 1)) for k in longest[:MOST_CHOICES]]
    lead = f"{len(named)} curves are called {quoted(wanted)}" if wanted else f"There are {len(curves)} curves"
    raise AmbiguousError(f"{lead}. Which one is the task?", choices)


def _described(curve: Stroke, gap: float) -> str:
    points = _traced(curve, 200)
    shape = "closed" if abs(points[-1] - points[0]) <= gap else "open"
    name = f"{quoted(curve.name)}: " if curve.name else ""
    size = " by ".join(f"{span * (span > gap):.4g}" for span in (np.ptp(points.real), np.ptp(points.imag)))
    return f"{name}{shape}, {size}, from ({points[0].real:.4g}, {points[0].imag:.4g})"


def _traced(curve: Stroke, count: int) -> NDArray[np.complex128]:
    t = np.linspace(0, 1, max(4, count // len(curve.cubics)), endpoint=False)
    weights = np.array([(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t**2 * (1 - t), t**3])
    return np.append((np.array(curve.cubics) @ weights).ravel(), curve.ends[1])


def _joined(strokes: Sequence[Stroke], gap: float) -> list[Stroke]:
    """The strokes, with those chained that meet end to end where no third one does."""
    partners, used, curves = _partners(strokes, gap), set(), []

    def onward(end: tuple[int, int]) -> list[Cubic]:
        cubics: list[Cubic] = []
        while end in partners and partners[end][0] not in used:
            k, side = partners[end]
            used.add(k)
            cubics += _reversed(strokes[k].cubics) if side else strokes[k].cubics
            end = k, 1 - side
        return cubics

    for k, stroke in enumerate(strokes):
        if k not in used:
            used.add(k)
            after = onward((k, 1))
            curves.append(Stroke(stroke.name, _reversed(onward((k, 0))) + stroke.cubics + after))
    return curves


def _reversed(cubics: list[Cubic]) -> list[Cubic]:
    return [(d, c, b, a) for a, b, c, d in reversed(cubics)]


def _partners(strokes: Sequence[Stroke], gap: float) -> dict[tuple[int, int], tuple[int, int]]:
    """The end, as (stroke, 0 or 1), that each end meets. Ends that touch exactly are paired first."""
    ends = {(k, side): z for k, stroke in enumerate(strokes) for side, z in enumerate(stroke.ends)}
    partners = {}
    # An end near a cell's border meets its partner in one of the three shifted grids.
    for size, shift in [(size, shift) for size in (gap * 1e-5, 3 * gap) for shift in (0.17, 0.5, 0.83)]:
        cells = defaultdict(list)
        for end, z in ends.items():
            cells[(z.real / size + shift) // 1, (z.imag / size + shift) // 1].append(end)
        for cell in cells.values():
            if len(cell) == 2:
                partners[cell[0]], partners[cell[1]] = cell[1], cell[0]
                del ends[cell[0]], ends[cell[1]]
    return partners
