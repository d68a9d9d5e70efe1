"""The ways in which a linkage can really move, from the rank of its equations.

Gruebler's count says that three coupled wheels cannot turn. The rank says that they can, but in the drawn
position it may mislead too: a flat parallelogram has an extra freedom for an instant. So the linkage is first
moved a little way, which also shows that it moves at all, and the rank is taken there.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from linksynth.kinematics.closure import Closure

if TYPE_CHECKING:
    from linksynth.compiled import Floats

ZERO = 1e-8
"""A smaller singular value of the joints' equations is rounding error."""
STILL = 1e-6
"""A smaller entry in a motion or a stress of unit size is rounding error."""
CLOSED = 1e-12
"""Joints whose gaps are smaller than this are closed."""
_STEPS = (0.1, 0.1, 0.1, 0.1, 0.02, 0.02, 0.004)
"""How far to move, in radians or radii, in one random direction after another."""
_NEWTON_STEPS = 30


class Freedoms(NamedTuple):
    """How a linkage can move, a little way from where it is drawn. Units are those of its closure."""

    pose: Floats
    """Where that is, [link, 3]."""
    motions: Floats
    """A basis of the links' velocities, [freedom, link, 3]."""
    loose: Floats
    """A basis of those that are left when the inputs are held."""
    redundant: list[int]
    """The joints and couplings that take part in holding something twice, numbered as `Closure.parts`."""

    def are_taken_by(self, inputs: int) -> bool:
        """Whether this many inputs can each move, and together fix the motion."""
        return len(self.motions) == inputs and not len(self.loose)


def freedoms(closure: Closure) -> Freedoms:
    """The freedoms of a linkage. Where branches cross in the drawing, it prefers one that is driven."""
    drawn, random = _at(closure, np.zeros((len(closure.moving), 3))), np.random.default_rng(0)
    found = []
    for step in _STEPS if len(drawn.motions) else ():
        direction = np.tensordot(random.normal(size=len(drawn.motions)), drawn.motions, 1)
        pose, gap = settled(closure, step * direction / np.abs(direction).max(), direction)
        if gap < CLOSED:
            found.append(_at(closure, pose))
            if not (drawn.redundant and len(found[-1].loose)):
                return found[-1]
    return found[0] if found else drawn._replace(motions=drawn.motions[:0], loose=drawn.loose[:0])


def settled(closure: Closure, pose: Floats, direction: Floats) -> tuple[Floats, float]:
    """The nearby pose that closes the joints best without moving along `direction`, and its widest gap."""
    across, gaps = direction[closure.moving].ravel(), closure.gaps(pose[None])[0]
    for _ in range(_NEWTON_STEPS):
        jacobian = np.vstack([closure.jacobian(pose[None])[0, : closure.constraints], across])
        trial = pose - closure.spread(np.linalg.lstsq(jacobian, np.append(gaps, 0.0), ZERO)[0][None])[0]
        left = closure.gaps(trial[None])[0]
        if not np.linalg.norm(left) < 0.99 * np.linalg.norm(gaps):
            break
        pose, gaps = trial, left
        if np.abs(gaps).max() < 0.01 * CLOSED:
            break
    return pose, float(np.abs(gaps).max(initial=0.0))


def _at(closure: Closure, pose: Floats) -> Freedoms:
    constraints, inputs = np.split(closure.jacobian(pose[None])[0], [closure.constraints])
    stresses, motions = _null_spaces(constraints)
    loose = _null_spaces(inputs @ motions.T, STILL)[1] @ motions
    redundant = closure.parts[np.abs(stresses).sum(axis=0) > STILL]
    return Freedoms(pose, closure.spread(motions), closure.spread(loose), sorted({*redundant.tolist()}))


def _null_spaces(matrix: Floats, zero: float = ZERO) -> tuple[Floats, Floats]:
    """Bases, as rows, of the vectors that a matrix takes to zero from its left and from its right."""
    left, sizes, right = np.linalg.svd(matrix)
    rank = int((sizes > zero).sum())
    return left[:, rank:].T, right[rank:]
