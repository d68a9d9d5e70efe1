"""Two-position function generation: the output turns by one angle while the input turns by another.

With the crank and both start angles chosen, the coupler has the same length in both positions for just one
length of the rocker.
"""

import math
from typing import NamedTuple

import numpy as np

from linksynth.analysis.four_bars import four_bar
from linksynth.classical.common import (
    RANKING_DIGITS,
    check_positive,
    four_bar_lengths,
    proven,
    reversed_note,
    spans,
)
from linksynth.classical.requests import SwingRequest
from linksynth.classical.results import SwingDesign
from linksynth.classical.screening import merit
from linksynth.compiled import Complexes, Floats
from linksynth.errors import ImpossibleError
from linksynth.kinematics.simulation import simulate
from linksynth.parsing import refuse

_CRANKS = np.geomspace(0.125, 4, 16)
_ANGLES = np.radians(np.arange(0.0, 360.0, 5.0))
"""The cranks, on a ground of 1, and the start angles that are tried where the user leaves them open."""
_LEAST_TURN = 1e-6
_UNWRAP_SAMPLES = 13
"""Enough steps of the crank to count the diagonal's whole turns."""


class _Batch(NamedTuple):
    """Four-bars on the pivots 0 and 1."""

    input_starts: Floats
    output_starts: Floats
    rockers: Floats
    a: Complexes
    b: Complexes
    merits: Floats


def design_swing(request: SwingRequest) -> SwingDesign:
    """The best four-bar that has the choices which the user has made."""
    check_positive(request, "ground", "crank")
    unit = request.angle_unit.radians
    turn = request.input_rotation * unit
    for field, value in (
        ("inputRotation", request.input_rotation),
        ("outputRotation", request.output_rotation),
    ):
        if not abs(value * unit) < math.tau or (field == "inputRotation" and abs(turn) < _LEAST_TURN):
            raise refuse(
                (field,), f"the positions must differ by less than a turn, and not coincide: {value:g}."
            )
    batch = _batch(
        request, _ANGLES if request.output_start is None else np.array([request.output_start * unit])
    )
    if not np.isfinite(batch.merits).any():
        raise _no_four_bar(request)
    best = batch.merits.round(RANKING_DIGITS).argmax()
    pins = [request.ground * complex(z) for z in (0, batch.a[best, 0], batch.b[best, 0], 1)]
    linkage, reverse = four_bar(pins), batch.rockers[best] < 0
    lengths = four_bar_lengths(pins) | {"rocker": batch.rockers[best] * request.ground}
    fields = proven(
        linkage, [0.0, turn], lengths, request.angle_unit, [reversed_note("rocker")] if reverse else []
    )
    rotations = simulate(linkage, [0.0, turn]).rotations
    return SwingDesign(
        **fields,
        input_range=tuple((batch.input_starts[best] + rotations[:, 1]) / unit),
        output_range=tuple((batch.output_starts[best] + rotations[:, 3]) / unit),
    )


def _batch(request: SwingRequest, output_starts: Floats) -> _Batch:
    """Every combination of the choices, with the output's start varying fastest."""
    unit = request.angle_unit.radians
    turn, swing = request.input_rotation * unit, request.output_rotation * unit
    cranks = _CRANKS if request.crank is None else np.array([request.crank / request.ground])
    input_starts = _ANGLES if request.input_start is None else np.array([request.input_start * unit])
    crank, start, aim = (
        axis.ravel() for axis in np.meshgrid(cranks, input_starts, output_starts, indexing="ij")
    )
    a = crank[:, None] * np.exp(1j * np.add.outer(start, [0, turn]))
    directions = np.exp(1j * np.add.outer(aim, [0, swing]))
    with np.errstate(all="ignore"):
        rockers = (np.diff(np.abs(a - 1) ** 2) / np.diff(2 * ((a - 1) * directions.conj()).real))[:, 0]
        # Where both differences vanish, as in a parallelogram, any rocker will do.
        rockers = np.where(np.isnan(rockers), crank, rockers)
        b = 1 + rockers[:, None] * directions
        merits = merit(np.zeros_like(a[:, 0]), a, b, np.ones_like(a[:, 0]), np.full(len(a), turn))
        wrong_way = np.abs(_rocker_swing(a, b, turn) - swing) > 1
    merits[wrong_way | ((rockers < 0) & (request.output_start is None))] = -math.inf
    return _Batch(start, aim, rockers, a, b, merits)


def _rocker_swing(a: Complexes, b: Complexes, turn: float) -> Floats:
    """The rocker's rotation, not wrapped: the diagonal's from Q to A, plus the rocker's against that."""
    starts = np.angle(a[:, :1])
    diagonals = np.angle(np.abs(a[:, :1]) * np.exp(1j * (starts + np.linspace(0, turn, _UNWRAP_SAMPLES))) - 1)
    return np.asarray(np.diff(np.unwrap(diagonals)[:, [0, -1]] + np.angle((b - 1) / (a - 1)))[:, 0], float)


def _no_four_bar(request: SwingRequest) -> ImpossibleError:
    cause = "No four-bar with these choices makes both swings without locking or changing its branch."
    if request.output_start is not None:
        works = np.isfinite(_batch(request, _ANGLES).merits.reshape(-1, len(_ANGLES)).max(axis=0))
        if works.any():
            starts = spans(_ANGLES / request.angle_unit.radians, works)
            return ImpossibleError(f"{cause} An outputStart from {starts} works.")
    if (request.crank, request.input_start, request.output_start) != (None, None, None):
        return ImpossibleError(f"{cause} Leave the crank and the start angles open.")
    return ImpossibleError(f"{cause} Keep the output's swing under half a turn, or let a six-bar do it.")
