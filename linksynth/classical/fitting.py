"""Finding function generators: through precision points, by least squares, and with a level error."""

import itertools
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linksynth.classical.common import RANKING_DIGITS
from linksynth.classical.freudenstein import (
    ANGLES,
    COUPLER,
    CRANK,
    INPUT_START,
    LENGTHS,
    OUTPUT_START,
    OUTPUT_SWING,
    ROCKER,
    link_angles,
    solve,
    structural_errors,
)
from linksynth.classical.wanted import CURVE_STEPS, Wanted
from linksynth.compiled import Floats

_EXACT = 1e-7
"""An error of fewer radians meets a precision point."""
_LEAST_TRANSMISSION = 1e-4
_WIDEST_LENGTHS = (1e-3, 1e3)
"""With these two bounds, a precision-point solution is refused only if it locks or degenerates."""
_USUAL_RATIO = 10.0
"""By default, least squares keeps each length within this factor of the ground's."""
_SENSIBLE_RATIO = 20.0
_SENSIBLE_TRANSMISSION = math.radians(5)
"""Generators with more unequal lengths, or with less transmission, are listed last."""
_MOST_RESCALING = 4.0
"""A free swing stays within this factor of the one that was asked for."""
_ROUNDING = 1e-9
_MOST_SOLUTIONS = 20
_DISTINCT_ROOTS, _DISTINCT_FITS = 1e-3, 0.05
"""Generators are listed apart if they differ by this much: isolated roots, and members of a continuum."""

_START_ANGLES, _FEW_START_ANGLES = 12, 8
"""How many values of each free start angle are tried; fewer when a swing is free too."""
_START_SWINGS = (1, 0.6, 1.7)
"""The factors by which a free swing is tried."""

_RESPACED = 4
"""How many of the best generators get a level error."""
_RESPACING_ROUNDS, _INTERVAL_SAMPLES = 200, 81
_LEVEL = 1.0005
"""The error is level when its highest peak is within this factor of its lowest."""
_MOST_IMBALANCE, _RESPACING_POWER = 2.0, 0.3
"""An interval is scaled by the mean peak over its own, limited to this factor and damped by this power."""

_SEED_POINTS = 15
"""The seeds of least squares are compared at so many of the points."""
_SEED_LENGTHS = (0.2, 5)
_SEED_SIZES, _FEW_SEED_SIZES = 12, 3
"""How many lengths of crank and rocker are tried; fewer when angles are free too."""
_SEED_STRIDE = 3
"""Of the start angles, every so many are tried with those lengths."""
_POLISHED, _POLISH_EVALUATIONS = 8, 150
"""How many seeds are polished, and with how many evaluations each."""
_TRANSMISSION_MARGIN, _TRANSMISSION_WEIGHT = 1e-3, 30.0
"""The penalty starts so many radians before the least transmission angle, so that the result keeps it."""
_UNASSEMBLED = 1e3
"""The residual of a generator that does not assemble."""
_DIFFERENCE_STEP = 1e-7


class FittedGenerator(NamedTuple):
    """A generator, and the shares of x at the points that it was fitted to."""

    generator: Floats
    shares: Floats


@dataclass(frozen=True)
class Fitting:
    """What to fit, and within which bounds. Lengths are for a ground of 1."""

    wanted: Wanted
    shares: Floats
    free: list[int]
    """Which of the two start angles and two swings may change."""
    shortest: float = _WIDEST_LENGTHS[0]
    longest: float = _WIDEST_LENGTHS[1]
    least_transmission: float = _LEAST_TRANSMISSION

    @property
    def exact(self) -> bool:
        """Whether there are enough unknowns to meet every point."""
        return len(self.shares) <= 3 + len(self.free)

    def unbounded(self) -> "Fitting":
        return Fitting(self.wanted, self.shares, self.free).bounded(None, None, None)

    def bounded(self, shortest: float | None, longest: float | None, transmission: float | None) -> "Fitting":
        """A copy within these bounds. Least squares drifts to useless extremes, so it has defaults."""
        if self.exact:
            usual = self.shortest, self.longest, self.least_transmission
        else:
            least, most = min(1, longest or 1) / _USUAL_RATIO, max(1, shortest or 1) * _USUAL_RATIO
            usual = least, most, _SENSIBLE_TRANSMISSION
        return Fitting(
            self.wanted,
            self.shares,
            self.free,
            shortest or usual[0],
            longest or usual[1],
            transmission or usual[2],
        )

    def fits(self) -> list[FittedGenerator]:
        """The different generators that work over the whole range, best first."""
        generators = self.roots() if self.exact else self._least_squares()
        return self._ranked(
            [FittedGenerator(generator, self.shares) for generator in generators[self._works(generators)]]
        )

    def levelled(self, fits: list[FittedGenerator]) -> list[FittedGenerator]:
        """The best of the fits, with their points moved until the error's peaks are equal."""
        return self._ranked(list(itertools.islice(filter(None, map(self._level, fits)), _RESPACED)))

    def roots(self) -> Floats:
        """The solutions of Freudenstein's equation at the points, whether or not they work."""
        return self._upright(solve(self._starts(), self.free, self.shares, self.wanted.rises(self.shares)))

    def errors(self, generators: Floats, shares: Floats) -> Floats:
        return structural_errors(generators, shares, self.wanted.rises(shares))[0]

    def transmission(self, generators: Floats) -> Floats:
        """The worst transmission angle over the range; 0 if it locks."""
        return np.asarray(
            np.arccos(np.minimum(np.nan_to_num(self._cosines(generators), nan=1).max(axis=1), 1)), float
        )

    def _cosines(self, generators: Floats) -> Floats:
        shares = np.linspace(0, 1, CURVE_STEPS + 1)
        return np.abs(structural_errors(generators, shares, shares)[1])

    def _starts(self) -> Floats:
        """Rows of angles to start from. Half a turn is enough, as the lengths may come out negative."""
        count = _START_ANGLES if len(self.free) < 3 else _FEW_START_ANGLES
        turns = np.linspace(0, math.pi, count, endpoint=False)
        starts, swings = self.wanted.angles.reshape(2, 2, 1)
        varied = [*(starts + turns), *(swings * _START_SWINGS)]
        options = [varied[k] if k in self.free else [given] for k, given in enumerate(self.wanted.angles)]
        return np.array(list(itertools.product(*options)))

    def _upright(self, generators: Floats) -> Floats:
        """With a free start angle, a negative length is turned round instead."""
        for link, start in ((CRANK, INPUT_START), (ROCKER, OUTPUT_START)):
            if start - INPUT_START in self.free:
                generators[:, start] = (
                    generators[:, start] + math.pi * (generators[:, link] < 0) + 1e-12
                ) % math.tau
                generators[:, link] = np.abs(generators[:, link])
        return generators

    def _works(self, generators: Floats) -> NDArray[np.bool_]:
        lengths, swings = np.abs(generators[:, LENGTHS]), generators[:, ANGLES][:, 2:]
        scales = swings / self.wanted.angles[2:]
        least, most = self.shortest * (1 - _ROUNDING), self.longest * (1 + _ROUNDING)
        works = ((least <= lengths) & (lengths <= most)).all(axis=1)
        works &= ((scales >= 1 / _MOST_RESCALING) & (scales <= _MOST_RESCALING)).all(axis=1)
        works &= (np.abs(swings) <= math.tau).all(axis=1)
        works &= self.transmission(generators) >= self.least_transmission
        if self.exact:
            works &= np.abs(self.errors(generators, self.shares)).max(axis=1) < _EXACT
        return np.asarray(works, bool)

    def _ranked(self, fits: list[FittedGenerator]) -> list[FittedGenerator]:
        """Sensible proportions first, then by error, then by transmission. Near copies are dropped."""
        if not fits:
            return []
        generators = np.array([fit.generator for fit in fits])
        errors = np.abs(self.errors(generators, self.wanted.judged) / generators[:, OUTPUT_SWING, None])
        error = errors.max(axis=1) if self.exact else np.sqrt((errors**2).mean(axis=1))
        lengths = np.column_stack([np.abs(generators[:, LENGTHS]), np.ones(len(fits))])
        transmission = self.transmission(generators)
        odd = (lengths.max(axis=1) > _SENSIBLE_RATIO * lengths.min(axis=1)) | (
            transmission < _SENSIBLE_TRANSMISSION
        )
        marks = np.column_stack([np.log(lengths), np.exp(1j * generators[:, ANGLES])])
        apart = _DISTINCT_ROOTS if len(self.shares) == 3 + len(self.free) else _DISTINCT_FITS
        kept: list[int] = []
        for k in np.lexsort((-transmission, error.round(RANKING_DIGITS), odd)):
            if len(kept) < _MOST_SOLUTIONS and (np.abs(marks[kept] - marks[k]).max(axis=1) > apart).all():
                kept.append(int(k))
        return [fits[k] for k in kept]

    def _level(self, fit: FittedGenerator) -> FittedGenerator | None:
        """Freudenstein's respacing: an interval with a high peak shrinks, and one with a low peak grows."""
        generator, shares = fit
        for _ in range(_RESPACING_ROUNDS):
            edges = np.concatenate([[0.0], shares, [1.0]])
            between = np.linspace(edges[:-1], edges[1:], _INTERVAL_SAMPLES, axis=1)
            peaks = np.abs(self.errors(generator[None], between.ravel())).reshape(between.shape).max(axis=1)
            if peaks.max() < max(_LEVEL * peaks.min(), _EXACT):
                return FittedGenerator(generator, shares)
            imbalance = np.clip(peaks / peaks.mean(), 1 / _MOST_IMBALANCE, _MOST_IMBALANCE)
            widths = np.diff(edges) / imbalance**_RESPACING_POWER
            shares = widths.cumsum()[:-1] / widths.sum()
            moved = self._upright(
                solve(generator[None, ANGLES], self.free, shares, self.wanted.rises(shares))
            )
            if not replace(self, shares=shares)._works(moved)[0]:
                break
            generator = moved[0]
        return None

    def _least_squares(self) -> Floats:
        """Polishes the most promising of the linear fits and of a grid of lengths."""
        few = self.shares[np.unique(np.linspace(0, len(self.shares) - 1, _SEED_POINTS).round().astype(int))]
        coarse = replace(self, shares=few)
        seeds = np.concatenate([coarse.roots(), coarse._grid()])
        seeds = seeds[np.isfinite(seeds).all(axis=1)]
        seeds[:, LENGTHS] = np.sign(seeds[:, LENGTHS]) * np.abs(seeds[:, LENGTHS]).clip(
            self.shortest, self.longest
        )
        costs = (coarse._residuals(seeds) ** 2).sum(axis=1)
        # Seeds whose costs agree within a hundredth are taken to lie in the same valley.
        _, different = np.unique(np.log(costs + 1e-30).round(2), return_index=True)
        return self._upright(np.array([self._polished(seed) for seed in seeds[different[:_POLISHED]]]))

    def _grid(self) -> Floats:
        """Cranks and rockers within the bounds, each pair with the coupler that suits it on average."""
        least, most = np.clip(_SEED_LENGTHS, self.shortest, self.longest)
        sizes = np.geomspace(least, most, _FEW_SEED_SIZES if self.free else _SEED_SIZES)
        pairs, starts = (
            np.array(list(itertools.product([*sizes, *-sizes], repeat=2))),
            self._starts()[::_SEED_STRIDE],
        )
        (crank, rocker), angles = np.tile(pairs, (len(starts), 1)).T, np.repeat(starts, len(pairs), axis=0)
        inputs, outputs = link_angles(angles, self.shares, self.wanted.rises(self.shares))
        couplers = np.abs(1 + rocker[:, None] * np.exp(1j * outputs) - crank[:, None] * np.exp(1j * inputs))
        return np.column_stack([crank, couplers.mean(axis=1), rocker, angles])

    def _residuals(self, generators: Floats) -> Floats:
        """The errors as shares of the output's swing, and a penalty for too little transmission."""
        allowed = math.cos(self.least_transmission + _TRANSMISSION_MARGIN)
        excess = np.maximum(self._cosines(generators).max(axis=1) - allowed, 0)
        errors = self.errors(generators, self.shares) / generators[:, OUTPUT_SWING, None]
        residuals = np.column_stack([errors / math.sqrt(len(self.shares)), _TRANSMISSION_WEIGHT * excess])
        return np.nan_to_num(residuals, nan=_UNASSEMBLED)

    def _polished(self, seed: Floats) -> Floats:
        from scipy.optimize import least_squares

        columns = [CRANK, COUPLER, ROCKER, *(INPUT_START + column for column in self.free)]
        ends = np.full((7, 2), [-math.inf, math.inf])
        ends[LENGTHS] = np.outer(np.sign(seed[LENGTHS]), [self.shortest, self.longest * (1 + _ROUNDING / 10)])
        ends[-2:] = np.outer(self.wanted.angles[2:], [1 / _MOST_RESCALING, _MOST_RESCALING])
        low, high = np.sort(ends[columns]).T

        def varied(values: Floats) -> Floats:
            generators = np.tile(seed, (len(values), 1))
            generators[:, columns] = values
            return generators

        def residuals(values: Floats) -> Floats:
            return self._residuals(varied(values[None])).ravel()

        def slopes(values: Floats) -> Floats:
            nudged = self._residuals(
                varied(values + _DIFFERENCE_STEP * np.eye(len(values) + 1, len(values), -1))
            )
            return np.asarray(np.transpose(nudged[1:] - nudged[0]) / _DIFFERENCE_STEP, float)

        found = least_squares(
            residuals,
            seed[columns].clip(low, high),
            slopes,
            (low, high),
            x_scale="jac",
            gtol=1e-14,
            max_nfev=_POLISH_EVALUATIONS,
        )
        return np.asarray(varied(found.x[None])[0])
