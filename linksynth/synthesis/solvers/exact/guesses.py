"""First guesses at a family's genes, the numbers that differential evolution varies.

Genes drawn evenly from their bounds give links that lurch to and fro between positions, and such linkages
seldom move. These guesses turn each link smoothly, and try motions and dimensions of many magnitudes.
"""

import itertools
import math

import numpy as np

from linksynth.compiled import Floats
from linksynth.decomposition.parts import FIXED, Kind
from linksynth.synthesis.solvers.exact.family import Family

_FIRST_ROOT = 0.9
"""How often a triangle is closed on the branch of the first position."""
_BEND = 0.4
"""How far a motion strays from an even pace."""
_SMALL, _LARGE = 0.3, 1.5
"""The range of magnitudes that are tried: of dimensions in sizes of the task, and of turns in radians."""
_LEAST_STEP = 1e-9
"""Each row takes at least this much time, also where nothing that is prescribed moves."""


def every_root(family: Family) -> Floats:
    """The genes of each combination of roots, with every other gene at its lower bound."""
    choices = [(np.arange(count) + 0.5) / count for count in family.equations.roots]
    return np.array(
        [[*family.low[: len(family.equations.searched)], *picks] for picks in itertools.product(*choices)]
    )


def guesses(family: Family, count: int, rng: np.random.Generator) -> Floats:
    """`count` rows of genes, all within their bounds."""
    equations, parameters = family.equations, family.parameters
    searched, size = equations.searched, parameters.size / equations.scale
    anywhere = rng.uniform(family.low, family.high, (count, len(family.low)))
    genes = anywhere.copy()
    times, pace = _times(family), _magnitudes(rng, _SMALL * _typical_turn(family), _LARGE, count)
    spread = size * _magnitudes(rng, _SMALL, _LARGE, count)
    motions: dict[tuple[Kind, int], Floats] = {}
    for gene, variable in enumerate(searched):
        if variable.kind in (Kind.TURN, Kind.TRAVEL):
            if variable[:2] not in motions:
                motions[variable[:2]] = _smooth(
                    rng, times, pace if variable.kind is Kind.TURN else pace * spread
                )
            genes[:, gene] = motions[variable[:2]][:, variable.row]
        elif variable.kind is not Kind.AXIS:
            genes[:, gene] = (family.low[gene] + family.high[gene]) / 2 + spread * rng.normal(size=count)
    for gene, roots in enumerate(equations.roots, len(searched)):
        if roots == 2:
            genes[:, gene] *= 0.5 / _FIRST_ROOT
    genes = np.where((family.low <= genes) & (genes <= family.high), genes, anywhere)
    if inputs := [gene for gene, variable in enumerate(searched) if parameters.drives(variable)]:
        in_order = np.sort(np.abs(genes[:, inputs])) * np.sign(genes[:, inputs[-1:]])
        genes[:, inputs] = np.clip(in_order, family.low[inputs], family.high[inputs])
    return genes


def _magnitudes(rng: np.random.Generator, least: float, most: float, count: int) -> Floats:
    return np.exp(rng.uniform(math.log(least), math.log(most), count))


def _smooth(rng: np.random.Generator, times: Floats, sizes: Floats) -> Floats:
    """A cubic in time that starts at zero, for each size."""
    shapes = np.array([times, _BEND * times * (1 - times), _BEND * times * (1 - times) * (1 - 2 * times)])
    motions: Floats = sizes[:, None] * (rng.normal(size=(len(sizes), 3)) @ shapes)
    return motions


def _times(family: Family) -> Floats:
    """How far the motion has come at each row, from 0 to 1, by how much the prescribed parts move."""
    parts = family.equations.parts
    turns = np.array(
        [[one.offset if one.leader == FIXED else np.nan for one in link] for link in parts.rotations]
    )
    paths = [[np.nan if z is None else z for z in guide.targets] for guide in parts.guides.values()]
    moves = np.abs(np.diff([*turns, *(np.array(path) / family.parameters.size for path in paths)]))
    steps = np.nansum(moves[~np.isnan(moves).any(axis=1)], axis=0) + _LEAST_STEP
    times: Floats = np.cumsum([0.0, *steps]) / steps.sum()
    return times


def _typical_turn(family: Family) -> float:
    """The largest prescribed rotation or, in sizes of the task, displacement; at most a radian."""
    parts = family.equations.parts
    turns = [abs(one.offset) for link in parts.rotations for one in link]
    paths = [[z for z in guide.targets if z is not None] for guide in parts.guides.values()]
    moves = [abs(z - path[0]) / family.parameters.size for path in paths for z in path]
    return min(max(turns + moves) or 1.0, 1.0)
