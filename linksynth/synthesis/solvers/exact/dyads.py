"""Dyads that guide a body through two to five poses, in the standard form W(e^ib - 1) + Z(e^ia - 1) = d.

A body's poses are the places of one of its points, as complex numbers, and its rotations in radians.
W is the crank, which turns by b, and Z goes from the crank's moving pin to that point.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Complexes, kernel
from linksynth.errors import ImpossibleError, InputError
from linksynth.synthesis.solvers.exact.algebra import burmester_roots, burmester_row, structure_root

STRAIGHT = 1e4
"""A pivot farther away than this many times the poses' spread is at infinity: the joint slides."""
_TINY = 1e-9
_MET = 1e-7
"""A dyad meets a pose if it misses by a smaller share of the poses' spread."""
_HALVINGS = 16
"""The end of a run of the Burmester curves is found by so many bisections."""


class Dyad(NamedTuple):
    """A crank from a fixed pivot to a pin on the body, drawn in the first pose."""

    centre: complex
    """The fixed pivot, or centre point."""
    circle: complex
    """The moving pin, or circle point."""
    turns: tuple[float, ...]
    """The crank's rotation at each pose, from 0, each within half a turn of the one before."""


class SliderDyad(NamedTuple):
    """A block with one pin and one slide, drawn in the first pose."""

    pin: complex
    axis: complex
    """The slide's direction, of length one."""
    pin_on_body: bool
    """True: the body's pin runs along a fixed line. False: the body slides through a fixed pivot."""


class _Poses(NamedTuple):
    """Poses as seen from the first one, in units of their spread."""

    origin: complex
    spread: float
    moves: Complexes
    spins: Complexes

    def dyad(self, centre: complex, circle: complex) -> Dyad:
        if abs(circle - centre) < _TINY:
            raise ImpossibleError(
                "The chosen point does not move, so its crank has no length: choose another."
            )
        turns = np.unwrap(np.angle((self.moves + circle * self.spins - centre) / (circle - centre)))
        return Dyad(self.place(centre), self.place(circle), (0.0, *map(float, turns[1:])))

    def local(self, z: complex) -> complex:
        return (z - self.origin) / self.spread

    def place(self, z: complex) -> complex:
        return complex(self.origin + self.spread * z)


def _poses(points: Sequence[complex], rotations: Sequence[float], count: int) -> _Poses:
    if len(points) != count or len(rotations) != count:
        raise InputError(
            f"Give {count} points and {count} rotations, not {len(points)} and {len(rotations)}."
        )
    moves = np.array(points, np.complex128) - points[0]
    spread = float(np.abs(moves).max()) or 1.0
    return _Poses(points[0], spread, moves / spread, np.exp(1j * (np.array(rotations) - rotations[0])))


def _linear_dyad(poses: _Poses, swings: Complexes) -> Dyad | None:
    """The dyad whose crank turns by `swings` after the first pose, if there is just one."""
    matrix = np.column_stack([swings - 1, poses.spins[1:] - 1])
    (crank, arm), _, rank, _ = np.linalg.lstsq(matrix, poses.moves[1:], rcond=_TINY)
    if rank < 2 or abs(crank) < _TINY or np.abs(matrix @ (crank, arm) - poses.moves[1:]).max() > _MET:
        return None
    return poses.dyad(-arm - crank, -arm)


def two_position_dyad(
    points: Sequence[complex],
    rotations: Sequence[float],
    turn: float,
    *,
    circle: complex | None = None,
    centre: complex | None = None,
) -> Dyad:
    """The dyad whose crank turns by `turn` between two poses, on a chosen moving pin or fixed pivot."""
    poses = _poses(points, rotations, 2)
    move, spin, swing = poses.moves[1], poses.spins[1], cmath.exp(1j * turn)
    if circle is not None and centre is None and abs(swing - 1) > _TINY:
        pin = poses.local(circle)
        pivot = (move + pin * (spin - swing)) / (1 - swing)
    elif centre is not None and circle is None and abs(swing - spin) > _TINY:
        pivot = poses.local(centre)
        pin = (pivot * (1 - swing) - move) / (spin - swing)
    else:
        raise ImpossibleError(
            "Choose either the moving pin and a turn other than zero, "
            "or the fixed pivot and a turn other than the body's."
        )
    return poses.dyad(pivot, pin)


def three_position_dyad(
    points: Sequence[complex], rotations: Sequence[float], turns: Sequence[float]
) -> Dyad:
    """The dyad whose crank has turned by the two `turns` at the second and third poses."""
    if len(turns) != 2:
        raise InputError(f"Give the crank's turn at the second and third poses, not {len(turns)} turns.")
    dyad = _linear_dyad(_poses(points, rotations, 3), np.exp(1j * np.array(turns)))
    if dyad is None:
        raise ImpossibleError(
            "These turns determine no dyad: the body and the crank must both turn, by different angles."
        )
    return dyad


def _circle_centre(places: Complexes) -> complex:
    one, two = places[1:] - places[0]
    area = (one.conjugate() * two).imag
    if abs(area) < _TINY:
        raise ImpossibleError("The three places of the chosen point lie on one line: choose another point.")
    return complex(places[0] + (abs(one) ** 2 * two - abs(two) ** 2 * one) / (2j * area))


def dyad_on_pivot(points: Sequence[complex], rotations: Sequence[float], centre: complex) -> Dyad:
    """The dyad for three poses that has a chosen fixed pivot: the dyad with imposed offset."""
    poses = _poses(points, rotations, 3)
    pivot = poses.local(centre)
    # Seen from the body, the pivot takes three places, and the pin is the centre of their circle.
    return poses.dyad(pivot, _circle_centre((pivot - poses.moves) / poses.spins))


def dyad_on_pin(points: Sequence[complex], rotations: Sequence[float], circle: complex) -> Dyad:
    """The dyad for three poses that has a chosen moving pin."""
    poses = _poses(points, rotations, 3)
    pin = poses.local(circle)
    return poses.dyad(_circle_centre(poses.moves + pin * poses.spins), pin)


@kernel
def _close_triangle(one: complex, two: complex, rest: complex, side: float) -> tuple[complex, complex]:
    return structure_root(0j, one, two, rest, True, True, side)


def _compatible_dyad(poses: _Poses, turn: float, side: float) -> Dyad | None:
    minors = np.cross(poses.spins[1:] - 1, poses.moves[1:])
    first = cmath.exp(1j * turn)
    others = _close_triangle(minors[1], minors[2], minors[0] * first - minors.sum(), side)
    swings = np.array([first, *others])
    return _linear_dyad(poses, swings) if np.isfinite(swings).all() else None


def four_position_dyads(points: Sequence[complex], rotations: Sequence[float], turn: float) -> list[Dyad]:
    """The dyads, at most two, whose crank has turned by `turn` at the second of four poses."""
    poses = _poses(points, rotations, 4)
    return [dyad for side in (1.0, -1.0) if (dyad := _compatible_dyad(poses, turn, side))]


def burmester_curves(
    points: Sequence[complex], rotations: Sequence[float], samples: int = 360
) -> list[list[Dyad]]:
    """The dyads of four poses, in runs along the centre-point and circle-point curves.

    A run ends where the compatibility linkage stops closing, or where a curve goes through infinity.
    """
    poses = _poses(points, rotations, 4)
    runs: list[list[Dyad]] = []
    for side in (1.0, -1.0):
        runs.append([])
        for dyad in _swept(poses, side, samples):
            if dyad is None or (runs[-1] and _jumps(poses, runs[-1][-1], dyad)):
                runs.append([])
            if dyad is not None:
                runs[-1].append(dyad)
    return [run for run in runs if len(run) > 1]


def _swept(poses: _Poses, side: float, samples: int) -> Iterator[Dyad | None]:
    """One assembly's dyads over a whole turn of the crank, with those at which it stops closing."""
    turns = [math.tau * (k + 0.5) / samples for k in range(samples + 1)]
    found = [_compatible_dyad(poses, turn, side) for turn in turns]
    for k, dyad in enumerate(found):
        if k and (dyad is None) != (found[k - 1] is None):
            inside, outside = (turns[k - 1], turns[k]) if dyad is None else (turns[k], turns[k - 1])
            for _ in range(_HALVINGS):
                middle = (inside + outside) / 2
                inside, outside = (
                    (middle, outside) if _compatible_dyad(poses, middle, side) else (inside, middle)
                )
            yield _compatible_dyad(poses, inside, side)
        yield dyad


def _jumps(poses: _Poses, before: Dyad, after: Dyad) -> bool:
    """Whether a point leaves on one side of the poses and comes back on the other."""
    ends = (before.centre, after.centre), (before.circle, after.circle)
    return any(abs(a - b) > max(abs(a - poses.origin), abs(b - poses.origin), poses.spread) for a, b in ends)


@kernel
def _burmester(moves: Complexes, spins: Complexes, matrix: Complexes, scratch: Complexes) -> int:
    for row in range(4):
        burmester_row(matrix, row, -1.0 + 0j, spins[row + 1], moves[row + 1], -1.0 + 0j, 1.0 + 0j, 0j)
    return burmester_roots(matrix, scratch)


def five_position_dyads(points: Sequence[complex], rotations: Sequence[float]) -> list[Dyad | SliderDyad]:
    """Every real Burmester dyad of five poses: none, two or four. Cranks come first, shortest first."""
    poses = _poses(points, rotations, 5)
    roots = np.zeros((4, 8), np.complex128)
    count = _burmester(poses.moves, poses.spins, roots, np.zeros_like(roots))
    cranks: list[Dyad] = []
    sliders: list[SliderDyad] = []
    for weight, centre, circle, product in roots[:count, :4]:
        far = max(abs(centre), abs(circle))
        if far < STRAIGHT * abs(weight):
            cranks.append(poses.dyad(centre / weight, circle / weight))
        elif far * STRAIGHT > abs(product):
            on_body = bool(abs(centre) > abs(circle))
            pin = (product / centre).conjugate() if on_body else product / circle.conjugate()
            radius = centre - circle
            sliders.append(SliderDyad(poses.place(pin), complex(1j * radius / abs(radius)), on_body))
    return [*sorted(cranks, key=lambda dyad: abs(dyad.circle - dyad.centre)), *sliders]
