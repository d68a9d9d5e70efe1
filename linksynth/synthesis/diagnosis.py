"""Why a design is no answer, in a designer's words."""

import math
from enum import IntEnum
from typing import NamedTuple

from linksynth.kinematics.regular import turns_regularly
from linksynth.synthesis.dimensioning import dimensioned
from linksynth.synthesis.solvers.batches import batch_of, pick
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import LIMIT, PREFERENCE, TARGET, Dimensions
from linksynth.synthesis.verify import Verdict

_LOOSENINGS = ((1e-2, True), (1e-5, False))
"""To see which limits are in the way, their weights fall to these shares, and at last the whole turn goes
too.
"""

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
    reason = f"It can meet every position, but {' and '.join(finding.fault for finding in faults)}."
    remedies = (one.remedy if one.role == LIMIT else f"give {one.remedy}" for one in faults)
    return Fault(Nearness.LIMIT, sum(finding.excess for finding in faults), reason, " and ".join(remedies))


def limits_in_the_way(evaluator: Evaluator, design: Dimensions) -> list[Fault]:
    """The limits that the design breaks after a descent that hardly minds them, if it then passes the
    positions.
    """
    problem, batch = evaluator.fine(design, sound=False), batch_of([design])
    for share, whole_turn in _LOOSENINGS:
        residuals = problem.residuals.copy()
        residuals["weight"][residuals["role"] == LIMIT] *= share
        loose = problem._replace(residuals=residuals, whole_turn=problem.whole_turn and whole_turn)
        standing = evaluator.descend(loose, batch, _STEPS)
    if not standing.typical[0] <= 1:
        return []
    fault = diagnose(evaluator, pick(batch, 0))
    return [fault] if fault.nearness is Nearness.LIMIT else []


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
