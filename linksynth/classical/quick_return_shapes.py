"""The dimensions of the four quick-return linkages, from a stroke and an imbalance angle.

The crank turns by half a turn plus the imbalance angle in the slow stroke. At each end of the stroke the rod
and the crank are in line, so the crank's pivot sees the stroke's chord under the imbalance angle.
"""

import cmath
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from linksynth.analysis.four_bars import four_bar
from linksynth.analysis.search import highest
from linksynth.classical.common import angle, four_bar_lengths, spans
from linksynth.classical.requests import QuickReturnRequest
from linksynth.classical.screening import worst_transmission
from linksynth.compiled import Complexes, Floats
from linksynth.errors import ImpossibleError
from linksynth.model import pair
from linksynth.model.linkage import GROUND, Joint, Link, Linkage, Point
from linksynth.topology.graph import JointType

_USUAL_ROD_RATIO = 3.0
_LEAST_TRANSMISSION = 1e-3
"""In radians. With less, the linkage counts as locked."""
_FREE_ANGLES = 4000
"""So many free angles are tried before the best is refined."""
_MOST_SHAPER_IMBALANCE = math.pi - 0.02
"""This is a time ratio of about 300. Beyond it the crank pin all but hits the lever's pivot."""


class Sized(NamedTuple):
    """A quick-return linkage in any position. Its joints `input` and `output` are on the ground."""

    linkage: Linkage
    lengths: dict[str, float]
    rod_ratio: float
    free_angle: float | None = None


def in_line_slider_crank(request: QuickReturnRequest, imbalance: float) -> Sized:
    if imbalance:
        raise ImpossibleError(
            "An in-line slider-crank takes the same time both ways, so its time ratio is 1. "
            "An offset slider-crank reaches ratios between 1 and 3, and a crank-shaper any above 1."
        )
    crank = request.stroke / 2
    return _slider_crank(crank, crank * (request.min_rod_ratio or _USUAL_ROD_RATIO), 0.0, None)


def offset_slider_crank(request: QuickReturnRequest, imbalance: float) -> Sized:
    if not 0 < imbalance < math.pi / 2 - _LEAST_TRANSMISSION:
        raise ImpossibleError(
            f"An offset slider-crank reaches time ratios between 1 and 3, not {request.time_ratio:g}. "
            f"Use {'a crank-shaper' if imbalance else 'an in-line slider-crank'}."
        )

    def lengths(free: Floats) -> tuple[Floats, Floats, Floats]:
        far, near = request.stroke * np.sin([free, free - imbalance]) / math.sin(imbalance)
        return (far - near) / 2, (far + near) / 2, near * np.sin(free)

    def quality(free: Floats) -> tuple[Floats, Floats]:
        crank, rod, offset = lengths(free)
        works = (imbalance < free) & (free < math.pi / 2)
        return np.where(works, np.arccos(np.clip((crank + offset) / rod, -1, 1)), 0.0), rod / crank

    given = None if request.free_angle is None else request.free_angle * request.angle_unit.radians
    if request.frame is not None:
        given = _angle_for_offset(request.frame, request.stroke, imbalance)
    free = _free_angle(request, quality, (imbalance, math.pi / 2), given)
    crank, rod, offset = (float(length[0]) for length in lengths(np.array([free])))
    return _slider_crank(crank, rod, offset, free)


def _angle_for_offset(offset: float, stroke: float, imbalance: float) -> float:
    most = stroke / math.tan(imbalance)
    if offset >= most:
        raise ImpossibleError(f"This stroke and time ratio need an offset under {most:.6g}, not {offset:g}.")
    return (imbalance + math.acos(math.cos(imbalance) - 2 * offset / stroke * math.sin(imbalance))) / 2


def crank_rocker(request: QuickReturnRequest, imbalance: float) -> Sized:
    swing = request.stroke * request.angle_unit.radians
    _check_swing(request, swing, imbalance)
    far_end, chord = 1j * cmath.exp(-0.5j * swing), 2 * math.sin(swing / 2)

    def pins(free: Floats, rod_ratio: float = 0.0) -> tuple[Complexes, Complexes, Complexes, Complexes]:
        """O, A, B and Q of a rocker of length 1, with the rod stretched out and then folded."""
        if imbalance:
            far, near = chord * np.sin([np.abs(free) + imbalance, np.abs(free)]) / math.sin(imbalance)
        else:
            far, near = chord / 2 * np.add.outer([rod_ratio + 1, rod_ratio - 1], 0 * free)
        o, b = far_end - far * np.exp(1j * free), np.tile([far_end, far_end - chord], (len(free), 1))
        cranks = np.outer((far - near) / 2, [1, -1]) * np.exp(1j * np.angle(b - o[:, None]))
        return o, o[:, None] + cranks, b, np.zeros_like(o)

    def quality(free: Floats) -> tuple[Floats, Floats]:
        o, a, b, q = pins(free)
        worst = worst_transmission(o, a, b, q, np.full(len(free), math.tau))
        return worst * (np.abs(free) < (math.pi - imbalance) / 2), np.abs((b[:, 0] - a[:, 0]) / (a[:, 0] - o))

    given = None if request.free_angle is None else request.free_angle * request.angle_unit.radians
    if given and not imbalance:
        raise ImpossibleError(
            "With a time ratio of 1 the crank's pivot is on the chord, so the free angle is 0."
        )
    reach = (math.pi - imbalance) / 2
    free = _free_angle(request, quality, (-reach, reach), given) if imbalance else 0.0
    o, a, b, q = (
        complex(z.flat[0]) for z in pins(np.array([free]), request.min_rod_ratio or _USUAL_ROD_RATIO)
    )
    ground = request.frame or (request.rocker or 1.0) * abs(q - o)
    placed = [0j, (a - o) / (q - o) * ground, (b - o) / (q - o) * ground, complex(ground)]
    return Sized(four_bar(placed), four_bar_lengths(placed), abs((b - a) / (a - o)), free)


def _check_swing(request: QuickReturnRequest, swing: float, imbalance: float) -> None:
    unit = request.angle_unit
    if swing >= math.pi:
        raise ImpossibleError(f"A rocker swings by less than {angle(math.pi, unit)}, not {request.stroke:g}.")
    most = (math.pi + swing) / 2
    if imbalance >= most:
        ratio = (math.pi + most) / (math.pi - most)
        raise ImpossibleError(
            f"A crank-rocker that swings by {angle(swing, unit)} reaches time ratios from 1 to "
            f"{ratio:.4g}, not {request.time_ratio:g}. A crank-shaper reaches any."
        )


def _free_angle(
    request: QuickReturnRequest,
    quality: Callable[[Floats], tuple[Floats, Floats]],
    bounds: tuple[float, float],
    given: float | None,
) -> float:
    """The given free angle if it works, or else the one that transmits best.

    `quality` gives the worst transmission angle and the rod ratio.
    """
    unit, least = request.angle_unit, request.min_rod_ratio or 0.0

    def allowed(free: Floats) -> Floats:
        with np.errstate(all="ignore"):
            worst, ratio = quality(free)
        return np.where((worst > _LEAST_TRANSMISSION) & (ratio >= least), worst, np.nan)

    grid = np.linspace(*bounds, _FREE_ANGLES + 2)[1:-1]
    (worst, ratios), good = quality(grid), np.isfinite(allowed(grid))
    turns = worst > _LEAST_TRANSMISSION
    if not turns.any():
        raise ImpossibleError(
            "At this time ratio the linkage is all but locked. Lower it, or use a crank-shaper."
        )
    if not good.any():
        raise ImpossibleError(
            f"This stroke and time ratio allow a rod of at most {ratios[turns].max():.4g} "
            f"cranks, not {least:g}. Lower the time ratio or the least rod ratio."
        )
    if given is None:
        return highest(allowed, grid)[0]
    if np.isnan(allowed(np.array([given]))[0]):
        short = quality(np.array([given]))[0][0] > _LEAST_TRANSMISSION
        fault = (
            f"a rod of less than {least:g} cranks" if short else "no linkage that turns through this stroke"
        )
        chosen = f"free angle of {angle(given, unit)}"
        source = f"This offset needs a {chosen}, which" if request.free_angle is None else f"A {chosen}"
        raise ImpossibleError(
            f"{source} gives {fault}. Free angles from {spans(grid / unit.radians, good)} work; "
            "left open, the best is chosen."
        )
    return given


def crank_shaper(request: QuickReturnRequest, imbalance: float) -> Sized:
    if not 0 < imbalance < _MOST_SHAPER_IMBALANCE:
        raise ImpossibleError(
            f"A crank-shaper reaches time ratios between 1 and 300, not {request.time_ratio:g}. "
            "For equal times, use an in-line slider-crank."
        )
    sine, ratio = math.sin(imbalance / 2), request.min_rod_ratio or _USUAL_ROD_RATIO
    lever = request.stroke / (2 * sine)
    # The block must stay on the lever, and the lever must be long enough against the crank.
    most = lever / max(1 + sine, ratio * sine)
    frame = request.frame or min(most, lever / 2)
    if frame > most * (1 + 1e-12):
        raise ImpossibleError(
            f"The lever is {lever:.6g} long. To keep the block on it and make it {ratio:g} cranks long, "
            f"the frame can be at most {most:.6g}, not {frame:g}."
        )
    # The ram runs half way up the arc of the lever's tip, so that the rod leans equally both ways.
    crank, rise = frame * sine, lever * (1 - math.cos(imbalance / 2)) / 2
    rod = max(ratio * crank, request.stroke / 2, rise / math.sin((math.pi - imbalance) / 4))
    ram = complex(math.sqrt(rod**2 - rise**2), lever - frame - rise)
    linkage = _assembled(
        {"O": 0j, "A": 1j * crank, "Q": -1j * frame, "D": 1j * (lever - frame), "E": ram},
        ("input", GROUND, "crank", "O", None),
        ("crankPin", "crank", "block", "A", None),
        ("slot", "lever", "block", "A", 1j),
        ("leverPivot", GROUND, "lever", "Q", None),
        ("leverPin", "lever", "rod", "D", None),
        ("ramPin", "rod", "ram", "E", None),
        ("output", GROUND, "ram", "E", 1),
    )
    lengths = {"ground": frame, "crank": crank, "lever": lever, "rod": rod, "ram height": lever - rise}
    return Sized(linkage, lengths, rod / crank)


def _slider_crank(crank: float, rod: float, offset: float, free: float | None) -> Sized:
    far_end = complex(math.sqrt((rod + crank) ** 2 - offset**2), offset)
    linkage = _assembled(
        {"O": 0j, "A": far_end * crank / (rod + crank), "B": far_end},
        ("input", GROUND, "crank", "O", None),
        ("crankPin", "crank", "rod", "A", None),
        ("wristPin", "rod", "slider", "B", None),
        ("output", GROUND, "slider", "B", 1),
    )
    return Sized(linkage, {"crank": crank, "rod": rod, "offset": offset}, rod / crank, free)


def _assembled(places: dict[str, complex], *rows: tuple[str, str, str, str, complex | None]) -> Linkage:
    """The linkage with these joints: each an id, two links, a point and a slider's axis."""
    joints = tuple(
        Joint(id=name, links=(first, second), point=point)
        if axis is None
        else Joint(id=name, links=(first, second), point=point, type=JointType.PRISMATIC, axis=pair(axis))
        for name, first, second, point, axis in rows
    )
    links = dict.fromkeys(link for joint in joints for link in joint.links)
    return Linkage(
        points=tuple(Point(id=name, at=pair(z)) for name, z in places.items()),
        links=tuple(
            Link(id=link, points=tuple(dict.fromkeys(j.point for j in joints if link in j.links)))
            for link in links
        ),
        joints=joints,
        input="input",
    )
