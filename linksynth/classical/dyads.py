"""The standard-form dyad with the user's free choices, and the four-bar that two dyads make."""

import math
from collections.abc import Iterator, Sequence
from itertools import permutations

import numpy as np

from linksynth.classical.common import angle, spans
from linksynth.classical.poses import SAME, Poses, best_four_bar, guidance, places
from linksynth.classical.requests import DyadChoice, DyadRequest
from linksynth.classical.results import DyadDesign, SlidingDyad, StandardDyad
from linksynth.errors import ImpossibleError
from linksynth.model import pair
from linksynth.parsing import refuse
from linksynth.synthesis.solvers.exact import dyads as standard
from linksynth.synthesis.solvers.exact.dyads import Dyad, SliderDyad
from linksynth.task.model import AngleUnit

MOST_CHOICES = 100
_CHOICES = {
    2: "one rotation, and a centrePoint or a circlePoint",
    3: "two rotations, or a centrePoint, or a circlePoint",
    4: "one rotation",
    5: "no choice",
}
_GAP_STEPS = 6
"""Two runs of a curve are joined if their ends are within so many of their steps."""
_ADVICE_SAMPLES = 360
"""So many rotations are tried, to tell the user which ones work."""
_CURVE_SAMPLES = 720
_CURVE_STRIDE = 6
"""Of the curves' dyads, every so many are tried in pairs."""


def design_dyads(request: DyadRequest) -> DyadDesign:
    """The dyads that were chosen. Four positions with no choice give the best pair from their curves."""
    poses, unit = _poses(request), request.angle_unit
    points, rotations = poses.points.tolist(), poses.rotations.tolist()
    runs = standard.burmester_curves(points, rotations, _CURVE_SAMPLES) if len(points) == 4 else []
    found = [dyad for k, choice in enumerate(request.choices) for dyad in _chosen(poses, choice, k, unit)]
    burmester = standard.five_position_dyads(points, rotations) if len(points) == 5 else []
    found += [dyad for dyad in burmester if isinstance(dyad, Dyad)]
    pool = found or [dyad for run in runs for dyad in run][::_CURVE_STRIDE]
    if not pool and not burmester:
        raise ImpossibleError(
            f"No real dyad reaches these {len(points)} positions. Leave one out, which gives a free choice, "
            "or let the synthesis fit them closely."
        )
    pins = [(one.centre, one.circle, other.circle, other.centre) for one, other in permutations(pool, 2)]
    best = best_four_bar(poses, np.array(pins).reshape(-1, 4))
    if best and not found:
        found = [next(dyad for dyad in pool if dyad.centre == pivot) for pivot in (best[0][0], best[0][3])]
    curves = _without_gaps(runs)
    return DyadDesign(
        dyads=tuple(_described(dyad, points[0], unit) for dyad in found),
        sliders=tuple(
            SlidingDyad(pin=pair(one.pin), axis=pair(one.axis), pin_on_body=one.pin_on_body)
            for one in burmester
            if isinstance(one, SliderDyad)
        ),
        centre_point_curve=tuple(tuple(pair(dyad.centre) for dyad in run) for run in curves),
        circle_point_curve=tuple(tuple(pair(dyad.circle) for dyad in run) for run in curves),
        four_bar=guidance(*best, {"P": poses.points}, unit) if best else None,
        notes=() if best else tuple(_why_no_four_bar(pool)),
    )


def _poses(request: DyadRequest) -> Poses:
    count = len(request.positions)
    if count not in _CHOICES:
        raise refuse(("positions",), f"give 2 to 5, not {count}. The synthesis fits more by least squares.")
    if len(request.rotations) != count:
        raise refuse(("rotations",), f"give one for each position: {count}, not {len(request.rotations)}.")
    if count < 4 and not request.choices:
        raise refuse(("choices",), f"{count} positions leave a dyad open. For each, give {_CHOICES[count]}.")
    if len(request.choices) > MOST_CHOICES:
        raise refuse(("choices",), f"the limit is {MOST_CHOICES}, and this has {len(request.choices)}.")
    poses = Poses(places(request.positions), np.array(request.rotations) * request.angle_unit.radians)
    poses.check_distinct()
    if count > 3 and np.abs(np.exp(1j * (poses.rotations - poses.rotations[0])) - 1).max() < SAME:
        raise ImpossibleError(
            "The body never turns, so the dyads' equations are singular. Give three positions."
        )
    return poses


def _chosen(poses: Poses, choice: DyadChoice, number: int, unit: AngleUnit) -> list[Dyad]:
    points, rotations = poses.points.tolist(), poses.rotations.tolist()
    turns = [turn * unit.radians for turn in choice.rotations]
    centre, circle = (
        None if at is None else complex(*at) for at in (choice.centre_point, choice.circle_point)
    )
    match len(points), turns, centre, circle:
        case (2, [turn], None, complex()) | (2, [turn], complex(), None):
            return [standard.two_position_dyad(points, rotations, turn, circle=circle, centre=centre)]
        case 3, [_, _], None, None:
            return [standard.three_position_dyad(points, rotations, turns)]
        case 3, [], complex() as pivot, None:
            return [standard.dyad_on_pivot(points, rotations, pivot)]
        case 3, [], None, complex() as pin:
            return [standard.dyad_on_pin(points, rotations, pin)]
        case 4, [turn], None, None:
            return standard.four_position_dyads(points, rotations, turn) or _refuse_turn(poses, turn, unit)
    raise refuse(("choices", number), f"{len(points)} positions take {_CHOICES[len(points)]}.")


def _refuse_turn(poses: Poses, turn: float, unit: AngleUnit) -> list[Dyad]:
    points, rotations = poses.points.tolist(), poses.rotations.tolist()
    turns = np.linspace(-math.pi, math.pi, _ADVICE_SAMPLES)
    works = np.array([bool(standard.four_position_dyads(points, rotations, one)) for one in turns])
    fix = (
        f"Rotations from {spans(turns / unit.radians, works)} work."
        if works.any()
        else "Leave a position out."
    )
    raise ImpossibleError(
        f"No dyad reaches the four positions with a first rotation of {angle(turn, unit)}. {fix}"
    )


def _without_gaps(runs: list[list[Dyad]]) -> list[list[Dyad]]:
    """The runs, each carried on to the end of any run that continues it within a few of its steps."""

    def gap(one: Dyad, other: Dyad) -> float:
        return abs(one.centre - other.centre) + abs(one.circle - other.circle)

    ends = [
        (run[end], gap(run[end], run[inner]))
        for run in runs
        if len(run) > 1
        for end, inner in ((0, 1), (-1, -2))
    ]

    def beyond(dyad: Dyad, inner: Dyad) -> list[Dyad]:
        near = [end for end, step in ends if 0 < gap(end, dyad) < _GAP_STEPS * min(step, gap(dyad, inner))]
        return sorted(near, key=lambda end: gap(end, dyad))[:1]

    return [[*beyond(run[0], run[1]), *run, *beyond(run[-1], run[-2])] for run in runs if len(run) > 1]


def _described(dyad: Dyad, point: complex, unit: AngleUnit) -> StandardDyad:
    return StandardDyad(
        centre_point=pair(dyad.centre),
        circle_point=pair(dyad.circle),
        w=pair(dyad.circle - dyad.centre),
        z=pair(point - dyad.circle),
        rotations=tuple(turn / unit.radians for turn in dyad.turns),
    )


def _why_no_four_bar(dyads: Sequence[Dyad]) -> Iterator[str]:
    if len(dyads) < 2:
        yield "A four-bar takes two dyads with a crank."
    else:
        yield "No two of these dyads make a four-bar that goes through the positions in order, on one branch."
