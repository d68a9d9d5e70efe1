"""Why a design is no answer, in a designer's words."""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from linksynth.kinematics.regular import turns_regularly
from linksynth.synthesis.dimensioning import dimensioned
from linksynth.synthesis.solvers.batches import batch_of, pick
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import LIMIT, PREFERENCE, TARGET, Dimensions
from linksynth.synthesis.verify import Verdict

_LOOSENINGS = (1e-2, 1e-5)
"""To see whether a limit is in the way, its weight falls to these shares in turn."""

_STIFFER = 10.0
"""Meanwhile the other limits are this many times as stiff, so that they hold."""

_SUSPECTS = 2
"""So many of the limits that press hardest are loosened one at a time, before all are."""

_MOST_NAMED = 3
"""A design with more faults than this did not come close."""

_LONG_STROKE = 4.0
"""A slider whose limits are loosened may travel this many working scales."""

_STEPS = 40


class Nearness(IntEnum):
    """How near a design came to being an answer. The nearest fault of an alternative is the one reported."""

    LIMIT = 0
    DEFECT = 1
    MISS = 2
    STUCK = 3
    NOTHING = 4


class Fault(NamedTuple):
    """What is wrong with a design. Faults sort nearest first."""

    nearness: Nearness
    amount: float
    reason: str
    remedy: str = ""
    """For a design that passes every position but breaks limits: the limits that would let it through."""


NO_DRIVER = Fault(Nearness.NOTHING, 0.0, "None of its joints on the ground can drive it.")
NO_START = Fault(
    Nearness.NOTHING, 0.0, "No dimensions were found with which it moves through the input's whole stroke."
)
OUT_OF_BOUNDS = Fault(
    Nearness.NOTHING, 0.0, "No linkage passes through the positions within the bounds of its free parameters."
)


def diagnose(evaluator: Evaluator, design: Dimensions, *, exact: bool = False) -> Fault:
    """Why a design of the whole problem is no answer. An `exact` one can be assembled at each position."""
    run = evaluator.examine(design, whole_turn=False)
    if not run.moves[0]:
        reached = float(run.outcomes["reached"][0])
        after = min(int(reached) + 1, len(design.inputs) - 1)
        reason = (
            f"Branch defect: it meets a dead point between positions {after} and {after + 1} and locks there."
        )
        return Fault(Nearness.DEFECT if exact else Nearness.STUCK, -reached, reason)
    if exact and run.typical[0] > 1:
        residuals = run.problem.residuals
        missed = (residuals["role"] == TARGET) & (abs(run.values[0]) > residuals["allowance"] / 2)
        return _other_assembly(evaluator, design, int(residuals["start"][missed].min()) + 1)
    return fault_of(evaluator.verify(design))


def fault_of(verdict: Verdict) -> Fault:
    """The fault of a linkage that was verified and does not meet the task."""
    if misses := [finding for finding in verdict.findings if finding.role == TARGET]:
        worst = max(misses, key=lambda finding: finding.excess)
        return Fault(Nearness.MISS, worst.excess, f"In its best fit, {worst.fault}.")
    faults = [finding for finding in verdict.findings if finding.role != PREFERENCE]
    if not faults:
        return Fault(Nearness.MISS, 0.0, "It meets the task only at the very edge of its limits.")
    named = faults[:_MOST_NAMED]
    more = f", among {len(faults)} faults" if faults[_MOST_NAMED:] else ""
    reason = f"It can meet every position, but {' and '.join(finding.fault for finding in named)}{more}."
    remedy = " and ".join(one.remedy if one.role == LIMIT else f"give {one.remedy}" for one in named)
    # One fault is a nearer miss than two, however small those are.
    amount = len(faults) + math.tanh(sum(finding.excess for finding in faults))
    return Fault(Nearness.MISS if more else Nearness.LIMIT, amount, reason, remedy)


def limits_in_the_way(evaluator: Evaluator, design: Dimensions) -> list[Fault]:
    """The limits that a design must break to pass the positions: one alone, if that will do."""
    problem = evaluator.fine(design, sound=False)
    residuals, terms = problem.residuals, np.array(evaluator.terms)
    if np.isnan(problem.inputs[-1]) and not evaluator.template.linkage.driver.kind.angular:
        problem = problem._replace(stroke=max(problem.stroke, _LONG_STROKE))
    limits, values = residuals["role"] == LIMIT, evaluator.descend(problem, batch_of([design]), 0).values[0]
    pressure = np.where(limits, residuals["weight"] ** 2 * (values + residuals["margin"]), 0.0)
    pressing = [
        term for term in dict.fromkeys(terms[np.argsort(-pressure)]) if pressure[terms == term].max() > 0
    ]
    for suspect in (*pressing[:_SUSPECTS], None):
        batch, loosened = batch_of([design]), limits & ((terms == suspect) | (suspect is None))
        for share in _LOOSENINGS:
            loose = residuals.copy()
            loose["weight"] *= np.where(loosened, share, np.where(limits, _STIFFER, 1.0))
            whole_turn = problem.whole_turn and (suspect is not None or share == _LOOSENINGS[0])
            standing = evaluator.descend(
                problem._replace(residuals=loose, whole_turn=whole_turn), batch, _STEPS
            )
        if (
            standing.typical[0] <= 1
            and (fault := diagnose(evaluator, pick(batch, 0))).nearness is Nearness.LIMIT
        ):
            return [fault]
    return []


def order_defect(position: int) -> Fault:
    """The fault of a design that works but for the order of its positions. No defect is nearer an answer."""
    reason = (
        f"Order defect: it reaches every position only if its input turns back at position {position + 1}."
    )
    return Fault(Nearness.DEFECT, -math.inf, reason)


def _other_assembly(evaluator: Evaluator, design: Dimensions, position: int) -> Fault:
    if turns_regularly(dimensioned(evaluator.template, evaluator.whole, design)):
        reason = (
            f"Circuit defect: it must be taken apart and assembled another way to reach position {position}."
        )
    else:
        reason = (
            f"Branch defect: position {position} is on another branch, which the input cannot drive it to."
        )
    return Fault(Nearness.DEFECT, 1 / position, reason)
