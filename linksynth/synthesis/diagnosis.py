"""Why a design is no answer, in a designer's words."""

import math
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from linksynth.synthesis.problem import is_angular
from linksynth.synthesis.solvers.batches import pick, stack
from linksynth.synthesis.solvers.evaluation import Evaluation, sine_at
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import (
    BAR_CLEARANCE,
    LONG,
    PIN_CLEARANCE,
    SHORT,
    SPACE,
    TRANSMISSION,
    Design,
)
from linksynth.synthesis.verify import turns_fully


class Stage(IntEnum):
    """How near a design came to being an answer. The nearest fault of an alternative is the one reported."""

    LIMIT = 0
    DEFECT = 1
    MISS = 2
    STUCK = 3
    NOTHING = 4


class Fault(NamedTuple):
    """What is wrong with a design. Faults sort nearest first."""

    stage: Stage
    amount: float
    reason: str
    remedy: str = ""
    """For a design that meets every target but breaks limits: the limits that would let it through."""


NO_DRIVER = Fault(Stage.NOTHING, 0.0, "None of its joints on the ground can drive it.")
NO_START = Fault(
    Stage.NOTHING, 0.0, "No dimensions were found with which it moves through the input's whole stroke."
)
OUT_OF_BOUNDS = Fault(
    Stage.NOTHING, 0.0, "No linkage passes through the positions within the bounds of its free parameters."
)


def diagnose(evaluator: Evaluator, design: Design, *, exact: bool) -> Fault:
    """Why a design of the whole problem is no answer. An `exact` one can be assembled at each position."""
    strict = evaluator.strict(design)
    evaluation, _ = evaluator.examine(strict, design)
    goes_round = bool(evaluation.moves[0])
    if not goes_round and evaluation.outcomes["reached"][0] >= len(design.inputs) - 1:
        evaluation, _ = evaluator.examine(strict._replace(whole_turn=False), design)
    if not evaluation.moves[0]:
        reached = float(evaluation.outcomes["reached"][0])
        after = min(int(reached) + 1, len(design.inputs) - 1)
        between = f"between positions {after} and {after + 1}"
        return Fault(
            Stage.DEFECT if exact else Stage.STUCK,
            -reached,
            f"Branch defect: it meets a dead point {between} and locks there.",
        )
    if evaluation.worst[0] > 1:
        return _other_assembly(evaluator, design, evaluation) if exact else _miss(evaluator, evaluation)
    broken = _broken_limits(evaluator, evaluation)
    if not goes_round:
        broken.append((1.0, "its input cannot make a whole turn", "drop fullRotation"))
    if not broken:
        return Fault(
            Stage.DEFECT,
            0.0,
            "It passes so near a dead point that a link snaps through, or ends a turn assembled otherwise.",
        )
    amounts, faults, remedies = zip(*broken, strict=True)
    return Fault(
        Stage.LIMIT,
        sum(amounts),
        f"It can meet every position, but {' and '.join(faults)}.",
        " and ".join(remedies),
    )


def limits_in_the_way(evaluator: Evaluator, design: Design) -> list[Fault]:
    """The limits that the design breaks after a descent that hardly minds them, if it then meets the task."""
    problem, batch = evaluator.fine(design), stack([design])
    for share, whole_turn in ((1e-2, problem.whole_turn), (1e-5, False)):
        guards = problem.guards.copy()
        guards["weight"] *= share
        evaluator.descend(problem._replace(guards=guards, whole_turn=whole_turn), batch, 40)
    fault = diagnose(evaluator, pick(batch, 0), exact=False)
    return [fault] if fault.stage is Stage.LIMIT else []


def order_defect(position: int) -> Fault:
    """The fault of a design that works but for the order of its positions. No defect is nearer an answer."""
    reason = (
        f"Order defect: it reaches every position only if its input turns back at position {position + 1}."
    )
    return Fault(Stage.DEFECT, -math.inf, reason)


def _other_assembly(evaluator: Evaluator, design: Design, evaluation: Evaluation) -> Fault:
    missed = int(np.flatnonzero(evaluation.ratios[0].max(axis=0) > 1)[0]) + 1
    if turns_fully(evaluator, design):
        reason = (
            f"Circuit defect: it must be taken apart and assembled another way to reach position {missed}."
        )
    else:
        reason = f"Branch defect: position {missed} is on another branch, which the input cannot drive it to."
    return Fault(Stage.DEFECT, 1 / missed, reason)


def _miss(evaluator: Evaluator, evaluation: Evaluation) -> Fault:
    task = evaluator.template.task
    goal, position = np.unravel_index(evaluation.ratios[0].argmax(), evaluation.ratios[0].shape)
    motion, miss = task.motions[goal], evaluation.misses[0, goal, position]
    amount = _angle(evaluator, miss) if is_angular(task, motion) else _length(evaluator, miss)
    part = motion.point or motion.link or motion.joint
    return Fault(
        Stage.MISS,
        float(evaluation.worst[0]),
        f"In its best fit, '{part}' misses position {position + 1} by {amount}.",
    )


def _broken_limits(evaluator: Evaluator, evaluation: Evaluation) -> list[tuple[float, str, str]]:
    """For each kind of limit that is broken: by how much, what happens, and what would allow it."""
    guards, excess, broken = evaluation.problem.guards, evaluation.excess[0], []
    for kind in np.unique(guards["kind"][excess > 1e-12]):
        worst = int(np.argmax(np.where(guards["kind"] == kind, excess, -np.inf)))
        broken.append((float(excess[worst]), *_words(evaluator, guards[worst], float(excess[worst]))))
    return broken


def _words(evaluator: Evaluator, guard: np.void, excess: float) -> tuple[str, str]:
    linkage, kind, limit = evaluator.template.linkage, guard["kind"], float(guard["limit"])
    link, far = linkage.links[guard["link"]].id, _length(evaluator, excess)
    if kind == SHORT:
        got, least = _length(evaluator, limit - excess), _length(evaluator, limit)
        return (
            f"two pins of link '{link}' are only {got} apart (the least is {least})",
            f"lower minLinkLength below {got}",
        )
    if kind == LONG:
        got, most = _length(evaluator, limit + excess), _length(evaluator, limit)
        return f"link '{link}' is {got} long (the most is {most})", f"raise maxLinkLength above {got}"
    if kind == TRANSMISSION:
        got, least = (
            _angle(evaluator, math.asin(sine_at(guard["limit"], np.array(excess)))),
            _angle(evaluator, math.asin(limit)),
        )
        return (
            f"its transmission angle falls to {got} (the least is {least})",
            f"lower minTransmissionAngle below {got}",
        )
    if kind == SPACE:
        return (
            f"joint '{linkage.points[guard['first']].id}' leaves the allowed space by {far}",
            f"widen allowedSpace by {far}",
        )
    if kind in (PIN_CLEARANCE, BAR_CLEARANCE):
        part = f"link '{link}'" if kind == BAR_CLEARANCE else f"joint '{linkage.points[guard['first']].id}'"
        return f"{part} runs {far} into an obstacle", f"make {far} more room beside the obstacles"
    ends = {linkage.links[guard["first"]].id, linkage.links[guard["second"]].id}
    joint, got = next(j.id for j in linkage.joints if set(j.links) == ends), _angle(evaluator, limit + excess)
    return (
        f"joint '{joint}' bends by {got} (the most is {_angle(evaluator, limit)})",
        f"let flexures and clamps bend by {got}",
    )


def _length(evaluator: Evaluator, length: float) -> str:
    return f"{length * evaluator.whole.scale:.3g} {evaluator.template.task.length_unit or ''}".rstrip()


def _angle(evaluator: Evaluator, radians: float) -> str:
    unit = evaluator.template.task.angle_unit
    return f"{radians / unit.radians:.3g} {unit.lower()}"
