"""Starts for the descent: random linkages that move, each laid over the task as well as it can be."""

import numpy as np

from linksynth.compiled import Complexes, Floats
from linksynth.synthesis.solvers.batches import pick, stack
from linksynth.synthesis.solvers.cost_model import CALL
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import PLACE, TRAVEL, Design, Problem
from linksynth.synthesis.solvers.least_squares.draw import complete

_COMFORTABLE_SINE = 0.3
_LONG_SLIDE = 1.5


def fresh_starts(evaluator: Evaluator, count: int, rng: np.random.Generator) -> Design:
    """At most `count` new designs that move."""
    problem = evaluator.rough
    points, axes = np.tile(problem.sites["place"], (count, 1)), np.tile(problem.axes["direction"], (count, 1))
    return completed(evaluator, Design(points, axes, _draw_inputs(problem, count, rng)), rng, resize=True)


def mutants(evaluator: Evaluator, parent: Design, count: int, rng: np.random.Generator) -> Design:
    """Designs like the parent: some are shaken all over, and some have a few joints drawn anew."""
    problem = evaluator.rough
    points, axes, inputs = stack([parent] * count)
    pins = (problem.sites["column"] >= 0) & (problem.sites["group"] >= 0) & np.isnan(problem.sites["place"])
    sliders = problem.axes["column"] >= 0
    shaken = rng.random((count, 1)) < 0.4
    strength = shaken * np.exp(rng.uniform(-3.0, -0.7, (count, 1)))
    points += pins * strength * (rng.normal(size=points.shape) + 1j * rng.normal(size=points.shape))
    axes *= np.exp(1j * sliders * strength * rng.normal(size=axes.shape))
    chance = ~shaken * rng.uniform(1.0, 3.5, (count, 1)) / max(1, pins.sum() + sliders.sum())
    points[pins & (rng.random(points.shape) < chance)] = np.nan
    axes[sliders & (rng.random(axes.shape) < chance)] = np.nan
    return completed(evaluator, Design(points, axes, inputs), rng, resize=False)


def completed(evaluator: Evaluator, designs: Design, rng: np.random.Generator, *, resize: bool) -> Design:
    """Those designs that move once their NaN joints are drawn. `resize` may turn and scale them to fit."""
    problem = evaluator.rough
    lone = (problem.sites["column"] >= 0) & (problem.sites["group"] < 0)
    blank = lone & np.isnan(designs.points)
    designs.points[blank] = rng.normal(size=blank.sum()) + 1j * rng.normal(size=blank.sum())
    goals = problem.goals
    paths = np.flatnonzero((goals["kind"] == PLACE) & problem.weights.any(axis=1)).tolist()
    paths = [g for g in paths if lone[goals["point"][g]]]
    link = int(goals["second"][paths[0]]) if paths else problem.plan.ground
    poses, tried = complete(
        problem, designs, link, max(problem.least_sine, _COMFORTABLE_SINE), int(rng.integers(2**31))
    )
    evaluator.work += 2 * CALL + tried * (
        4e-7 + 0.35 * evaluator.cost_model.simulation / len(problem.plan.groups)
    )
    moving = np.flatnonzero(~np.isnan(poses[:, 0, 0]))
    designs = pick(designs, moving)
    if paths and len(moving):
        _lay_over(problem, paths[0], designs, poses[moving], resize)
    return designs


def _draw_inputs(problem: Problem, count: int, rng: np.random.Generator) -> Floats:
    """Free inputs are paced between the known ones: evenly, or by how far the targets are apart, or a mix."""
    given, positions = ~np.isnan(problem.inputs), len(problem.inputs)
    inputs = np.tile(problem.inputs, (count, 1))
    if given.all():
        return inputs
    gaps, closing = _gaps(problem)
    mix = rng.random((count, 1))
    pace = mix * np.cumsum(gaps) + (1 - mix) * np.linspace(0, 1, positions)
    if not given[-1]:
        inputs[:, -1] = _draw_ends(problem, closing, 1 - pace[:, given][:, -1], rng)
    known = np.flatnonzero(~np.isnan(inputs[0]))
    following = np.maximum(np.searchsorted(known, np.arange(positions)), 1)
    before, after = known[following - 1], known[following]
    share = (pace - pace[:, before]) / (pace[:, after] - pace[:, before])
    return np.where(given, inputs, inputs[:, before] + share * (inputs[:, after] - inputs[:, before]))


def _draw_ends(problem: Problem, closing: float, left: Floats, rng: np.random.Generator) -> Floats:
    """The last input, when this share of the path is `left` after the last that is given.

    A path that nearly closes mostly gets a whole turn. Either way round will do, unless the task says which.
    """
    reached = problem.inputs[~np.isnan(problem.inputs)][-1]
    most = (
        _LONG_SLIDE if problem.plan.joints[problem.plan.driver]["slides"] else problem.stroke / (1 + closing)
    )
    chance = 0.7 if closing < 3 / len(problem.inputs) else 0.3 * problem.whole_turn
    share = np.where(rng.random(len(left)) < chance, 1.0, np.exp(rng.uniform(-2.0, 0.0, len(left))))
    way = np.sign(reached) or rng.choice([-1.0, 1.0], len(left))
    ends: Floats = way * np.minimum(abs(reached) + share * most * left, problem.stroke)
    return ends


def _gaps(problem: Problem) -> tuple[Floats, float]:
    """Each position's distance from the one before, and the last's from the first, as shares of the whole."""
    ring = np.nan_to_num(np.abs(problem.targets - np.roll(problem.targets, 1, axis=1))).sum(axis=0)
    total = ring[1:].sum()
    if total == 0:
        return (np.arange(len(ring)) > 0) / (len(ring) - 1), 1.0
    return np.append(0.0, ring[1:] / total), float(ring[0] / total)


def _lay_over(problem: Problem, goal: int, designs: Design, poses: Complexes, resize: bool) -> None:
    """Choose the tracer, and what the task leaves free of a similarity transform, by linear least squares.

    The tracer is at `centre + zoom * (where the link carries the hub) + arm * (the link's turn)`.
    """
    aimed, sites = problem.weights[goal] > 0, problem.sites
    turns, shifts, targets = poses[:, 0, aimed], poses[:, 1, aimed], problem.targets[goal, aimed]
    fixed = sites["place"][(sites["column"] < 0) & (sites["group"] >= 0)]
    hub, tracer = fixed[0] if len(fixed) else 0j, problem.goals[goal]["point"]
    carried, wanted = shifts + turns * hub - hub, targets - hub
    if not (resize and len(fixed) <= 1 and aimed.sum() > 3 and _may_resize(problem)):
        designs.points[:, tracer] = hub + (turns.conj() * (wanted - carried)).mean(axis=1)
        return
    columns = np.stack([carried, turns, np.full_like(turns, float(len(fixed) == 0))], axis=2)
    adjoint = columns.conj().transpose(0, 2, 1)
    fitted = np.linalg.solve(adjoint @ columns + 1e-6 * np.eye(3), adjoint @ wanted[:, None])
    zoom, arm, centre = fitted[..., 0].T
    zoom += zoom == 0
    moved = (sites["column"] >= 0) & (sites["group"] >= 0)
    designs.points[:, moved] = hub + centre[:, None] + zoom[:, None] * (designs.points[:, moved] - hub)
    designs.points[:, tracer] = hub + centre + arm
    designs.axes[:, problem.axes["column"] >= 0] *= (zoom / np.abs(zoom))[:, None]
    if problem.plan.joints[problem.plan.driver]["slides"]:
        designs.inputs[:] = np.clip(designs.inputs * np.abs(zoom)[:, None], -problem.stroke, problem.stroke)


def _may_resize(problem: Problem) -> bool:
    """Not if the task gives a slider's direction or travel, or the room to stay in."""
    given_axes = problem.plan.joints["slides"] & (problem.axes["column"] < 0)
    return not (given_axes.any() or (problem.goals["kind"] == TRAVEL).any() or len(problem.corners))
