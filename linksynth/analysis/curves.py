"""Coupler curves, with their cusps, crunodes and nearly straight stretches."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import shapely

from linksynth.analysis.results import CouplerCurve, Crunode, Cusp, Straight
from linksynth.analysis.search import highest, lowest
from linksynth.compiled import Complexes, Floats
from linksynth.geometry import arc_lengths, cross
from linksynth.geometry.shapes import coordinates
from linksynth.kinematics.circuit import Circuit
from linksynth.model import pair

_STEPS = 720
_STEPS_EACH = 240
"""The fewest samples of each branch, and of each of the first `_MOST_TURNS` turns of a geared crank."""
_MOST_TURNS = 32
_NEWTON_STEPS = 6
_SHOWN = 2
"""Every so many samples make the path that is returned."""
_CUSP_REACH = 1e-3
_CUSP_ANGLE = 0.1
"""At a cusp, the chords to the phases `_CUSP_REACH` before and after it enclose less than this."""
_LEAST_CROSSING = 0.02
"""The sine under which two passes run along each other and do not cross."""
_LEAST_STRAIGHT = 0.2
_SAME_PLACE = 1e-5


def coupler_curve(circuit: Circuit, point: str, straightness: float, one_input: float) -> CouplerCurve:
    """The curve of one point. `one_input` is the user's unit of input, in radians or length."""
    curve = _Curve(circuit, point, one_input)
    moves = curve.size > 1e-9 * np.abs(curve.places).max()
    return CouplerCurve(
        point=point,
        closed=circuit.closed,
        path=tuple(map(pair, curve.places[::_SHOWN])),
        driven_count=(len(curve.places) - 1) // len(circuit) // _SHOWN + 1,
        low=pair(curve.low),
        high=pair(curve.high),
        length=float(np.abs(np.diff(curve.places)).sum()),
        cusps=tuple(curve.cusps()) if moves else (),
        crunodes=tuple(curve.crunodes()) if moves else (),
        straights=tuple(curve.straights(straightness)) if moves else (),
    )


class _Curve:
    def __init__(self, circuit: Circuit, point: str, one_input: float) -> None:
        self.circuit, self.one_input = circuit, one_input
        self.at = partial(circuit.path, point)
        steps = max(_STEPS // len(circuit), _STEPS_EACH * int(np.clip(round(circuit.turns), 1, _MOST_TURNS)))
        self.phases = np.linspace(0, len(circuit), steps * len(circuit) + 1)
        self.places = self.at(self.phases)
        sides = [partial(self._along, direction) for direction in (1, 1j)]
        self.low, self.high = (
            complex(*(end(side, self.phases)[1] for side in sides)) for end in (lowest, highest)
        )
        self.size = abs(self.high - self.low)

    def _along(self, direction: complex, phases: Floats) -> Floats:
        return (self.at(phases) * direction.conjugate()).real

    def _inputs(self, *phases: float) -> list[float]:
        return [float(value) for value in self.circuit.inputs(np.array(phases)) / self.one_input]

    def _is_new(self, place: complex, known: list[complex]) -> bool:
        """Notes a place, unless the curve has come over it before."""
        known.append(place)
        return bool((np.abs(np.subtract(known[:-1], place)) > _SAME_PLACE * self.size).all())

    def cusps(self) -> Iterator[Cusp]:
        step, known = self.phases[1], list[complex]()
        before, after = (self.at(self.phases + side * 2 * step) - self.places for side in (-1, 1))
        for k in np.flatnonzero(
            (before.conj() * after).real > 0.5 * np.abs(before * after) + 1e-16 * self.size**2
        ):
            nearby = self.phases[k] + np.linspace(-2 * step, 2 * step)
            phase, _ = lowest(partial(self._along, (before[k] + after[k]) / self.size), nearby)
            back, tip, ahead = self.at(
                phase + _CUSP_REACH / max(self.circuit.turns, 1) * np.array([-1, 0, 1])
            )
            sharp = back != tip != ahead and abs(np.angle((back - tip) / (ahead - tip))) < _CUSP_ANGLE
            if sharp and self._is_new(tip, known):
                yield Cusp(at=pair(tip), input=self._inputs(phase)[0], driven=self.circuit.driven(phase))

    def crunodes(self) -> Iterator[Crunode]:
        steps, known = np.diff(self.places), list[complex]()
        ends = coordinates(np.column_stack([self.places[:-1], self.places[1:]]))
        segments = np.asarray(shapely.linestrings(ends))
        pairs = shapely.STRtree(segments).query(segments, "dwithin", 1e-9 * self.size).T
        one, other = steps[pairs.T]
        apart = (pairs[:, 1] - pairs[:, 0] > 1) & (pairs[:, 1] - pairs[:, 0] < len(steps) - 1)
        pairs = np.unique(
            pairs[apart & (np.abs(cross(one, other)) > _LEAST_CROSSING * np.abs(one * other))], axis=0
        )
        meetings = self._meetings(self.phases[pairs] + self.phases[1] / 2)
        for phases, place in zip(meetings, self.at(meetings[:, 0]), strict=True):
            if self._is_new(place, known):
                first, second = self._inputs(*phases)
                yield Crunode(
                    at=pair(place), inputs=(first, second), driven=all(map(self.circuit.driven, phases))
                )

    def _meetings(self, phases: Floats) -> Floats:
        """From pairs of phases near crossings, [crossing, 2], those at which the curve does cross itself."""
        nudge = 0.07 * self.phases[1]
        for _ in range(_NEWTON_STEPS):
            behind, here, ahead = self.at(np.add.outer([-nudge, 0, nudge], phases).ravel()).reshape(3, -1, 2)
            tangents, gaps = (ahead - behind) / (2 * nudge), here[:, 1:] - here[:, :1]
            areas = cross(tangents[:, :1], tangents[:, 1:])
            crossing = np.abs(areas[:, 0]) > _LEAST_CROSSING * np.abs(tangents.prod(axis=1))
            phases = phases[crossing] + cross(gaps, tangents[:, ::-1])[crossing] / areas[crossing]
        return np.compress(np.abs(gaps[crossing, 0]) < 1e-9 * self.size, phases, axis=0)

    def straights(self, straightness: float) -> Iterator[Straight]:
        """The longest stretch that is straight enough, then the longest beside it, and so on."""
        arc = arc_lengths(self.places)
        phases = np.interp(np.linspace(0, arc[-1], _STEPS + 1), arc, self.phases)
        places, step = self.at(phases), arc[-1] / _STEPS
        if self.circuit.closed:
            phases, places = (
                np.append(phases[:-1], phases + len(self.circuit)),
                np.append(places[:-1], places),
            )
        driven = np.array([self.circuit.driven(phase) for phase in phases])
        for span in range(int(1.01 * self.size / step), int(_LEAST_STRAIGHT * self.size / step), -1):
            if span >= len(places):
                continue
            runs = np.lib.stride_tricks.sliding_window_view(places, span + 1)[:_STEPS]
            while (found := _straightest(runs, span * step, straightness)) is not None:
                first, width = found
                start, end = places[first], places[first + span]
                one, other = self._inputs(phases[first], phases[first + span])
                yield Straight(
                    start=pair(start),
                    end=pair(end),
                    inputs=(one, other),
                    driven=bool(driven[first : first + span + 1].all()),
                    length=abs(end - start),
                    deviation=width,
                )
                # This also strikes out a second pass along the same line.
                local = (places - start) / (end - start)
                places[(np.abs(local.real - 0.5) <= 0.5) & (np.abs(local.imag) <= straightness)] = np.nan


def _straightest(runs: Complexes, arc: float, straightness: float) -> tuple[int, float] | None:
    """Of the runs of places, each `arc` long, the narrowest and its width, if it is straight enough."""
    chords = runs[:, -1] - runs[:, 0]
    direct = np.flatnonzero(np.abs(chords) > (0.999 - straightness) * arc)
    local = (runs[direct] - runs[direct, :1]) / chords[direct, None]
    shares = np.ptp(local.imag, axis=1)
    good = np.flatnonzero((shares <= straightness) & (np.diff(local.real) > 0).all(axis=1))
    if len(good) == 0:
        return None
    best = good[shares[good].round(6).argmin()]
    return int(direct[best]), float(shares[best] * abs(chords[direct[best]]))
