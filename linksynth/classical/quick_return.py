"""Quick-return linkages from a stroke and a time ratio, both confirmed by simulation."""

import math

import numpy as np

from linksynth.analysis.output import describe_output, find_gauge
from linksynth.analysis.search import highest, input_grid
from linksynth.classical import quick_return_shapes as shapes
from linksynth.classical.common import check_positive, proven
from linksynth.classical.requests import QuickReturnKind, QuickReturnRequest
from linksynth.classical.results import QuickReturnDesign
from linksynth.compiled import Floats
from linksynth.errors import ImpossibleError
from linksynth.kinematics.rates import rates
from linksynth.kinematics.simulation import redrawn, simulate
from linksynth.model.linkage import Linkage
from linksynth.parsing import refuse
from linksynth.task.model import AngleUnit

_KINDS = {
    QuickReturnKind.IN_LINE_SLIDER_CRANK: (shapes.in_line_slider_crank, ()),
    QuickReturnKind.OFFSET_SLIDER_CRANK: (shapes.offset_slider_crank, ("frame", "freeAngle")),
    QuickReturnKind.CRANK_ROCKER: (shapes.crank_rocker, ("frame", "rocker", "freeAngle")),
    QuickReturnKind.CRANK_SHAPER: (shapes.crank_shaper, ("frame",)),
}
"""How each kind is sized, and which of the optional dimensions it has."""
_CONFIRMED = 1e-5
"""The simulated stroke and time ratio must agree with the request to this share."""
_WIDEST_RATIO = 1e5
"""Of the longest link to the shortest."""
_MOST_ROD_RATIO = 1000


def design_quick_return(request: QuickReturnRequest) -> QuickReturnDesign:
    """The linkage, drawn at the start of its slow stroke."""
    _check(request)
    unit, cycle = request.angle_unit, request.cycle_time
    imbalance = math.pi * (request.time_ratio - 1) / (request.time_ratio + 1)
    sized = _KINDS[request.kind][0](request, imbalance)
    sizes = [length for name, length in sized.lengths.items() if name != "offset"]
    if max(sizes) > _WIDEST_RATIO * min(sizes):
        raise ImpossibleError(
            f"The links would be from {min(sizes):.3g} to {max(sizes):.3g} long, too unequal to work. "
            "Check the stroke and the frame, and keep the time ratio clear of the ends of its range."
        )
    start, slow, stroke = _confirmed(sized.linkage, request)
    linkage = redrawn(sized.linkage, start)
    speed, acceleration = _peaks(linkage, math.tau / cycle, unit) if cycle else (None, None)
    return QuickReturnDesign(
        **proven(linkage, [0.0, slow, math.tau], sized.lengths, unit),
        stroke=stroke,
        time_ratio=slow / (math.tau - slow),
        imbalance_angle=imbalance / unit.radians,
        free_angle=None if sized.free_angle is None else sized.free_angle / unit.radians,
        rod_ratio=sized.rod_ratio,
        crank_rpm=60 / cycle if cycle else None,
        stroke_times=(cycle * slow / math.tau, cycle * (1 - slow / math.tau)) if cycle else None,
        peak_speed=speed,
        peak_acceleration=acceleration,
    )


def _check(request: QuickReturnRequest) -> None:
    check_positive(request, "stroke", "time_ratio", "cycle_time", "frame", "rocker")
    if request.time_ratio < 1:
        raise refuse(
            ("timeRatio",), f"it is the slow time over the quick, so give {1 / request.time_ratio:g}."
        )
    if request.min_rod_ratio is not None and not 1 < request.min_rod_ratio <= _MOST_ROD_RATIO:
        fix = f"Give more than 1, up to {_MOST_ROD_RATIO}."
        raise refuse(("minRodRatio",), f"the rod must be longer than the crank. {fix}")
    given = [name for name in ("frame", "rocker", "freeAngle") if name in request.to_json()]
    for name in given:
        if name not in _KINDS[request.kind][1]:
            raise refuse((name,), f"the kind {request.kind} has no such choice. Leave it out.")
    rival = "rocker" if request.kind is QuickReturnKind.CRANK_ROCKER else "freeAngle"
    if {"frame", rival} <= set(given):
        raise refuse((rival,), "the frame already decides this. Give only one of the two.")


def _confirmed(linkage: Linkage, request: QuickReturnRequest) -> tuple[float, float, float]:
    """By simulation: the input at which the slow stroke starts, its length in radians, and the stroke."""
    output = describe_output(find_gauge(linkage, "output"), np.zeros(1), request.angle_unit)
    got = (output.stroke or 0.0, output.time_ratio or 0.0)
    if len(output.reversals) != 2 or not np.allclose(
        got, (request.stroke, request.time_ratio), _CONFIRMED, 0
    ):
        raise ImpossibleError(
            f"In simulation this linkage has a stroke of {got[0]:.6g} and a time ratio of {got[1]:.6g}: "
            "it is too close to locking. Ask for a time ratio further from the ends of its range."
        )
    first, second = (value * request.angle_unit.radians for value in output.reversals)
    if second - first > math.pi - 1e-9:
        return first, second - first, got[0]
    return second, math.tau - second + first, got[0]


def _peaks(linkage: Linkage, spin: float, unit: AngleUnit) -> tuple[float, float]:
    """The output's greatest speed and acceleration when the crank turns at `spin` radians a second."""
    gauge, grid = find_gauge(linkage, "output"), input_grid(linkage)
    one = gauge.unit(unit)

    def accelerations(inputs: Floats) -> Floats:
        return np.abs(rates(simulate(linkage, inputs)).joint_accelerations[:, gauge.index])

    speed = highest(lambda inputs: np.abs(gauge.rates(inputs)), grid)[1]
    return speed * spin / one, highest(accelerations, grid)[1] * spin**2 / one
