"""Starts for the descent: random linkages that move, each laid over the task as well as it can be."""

import numpy as np

from linksynth.compiled import Complexes, Floats
from linksynth.synthesis.solvers.batches import batch_of, pick
from linksynth.synthesis.solvers.cost_model import CALL
from linksynth.synthesis.solvers.evaluator import Evaluator
from linksynth.synthesis.solvers.least_squares.arrays import (
    PLACE,
    TRAVEL,
    Dimensions,
    SizingProblem,
    blank_design,
)
from linksynth.synthesis.solvers.least_squares.entry import complete

_COMFORTABLE_SINE = 0.3
"""A random Assur group is drawn again until the sine of its transmission angle stays above this."""

_LONG_SLIDE = 1.5
"""The longest stroke of a random slider input, in units of the working scale."""

_SHAKEN = 0.4
"""The share of mutants that are shaken all over. The others have a few joints drawn anew."""

_SHAKES, _REDRAWN = (0.05, 0.5), (1.0, 3.5)
"""The range of a shake's size, and of how many joints are drawn anew on average."""

_WHOLE_TURN_IF_CLOSED, _WHOLE_TURN_IF_OPEN = 0.7, 0.3
"""How often a start takes a whole turn for a path that nearly closes, and for an open one with
`fullRotation`.
"""

_SHORTEST_STROKE = 0.135
"""Other starts take a share of the longest stroke that is between this and all of it."""

_TRY, _TRY_SAMPLES = 4e-7, 0.35
"""The work of drawing one group, and the share of the motion that it gets through on average."""


def fresh_starts(evaluator: Evaluator, count: int, rng: np.random.Generator) -> Dimensions:
    """At most `count` new designs that move."""
    problem = evaluator.rough
    blanks = Dimensions._make(np.tile(part, (count, 1)) for part in blank_design(problem))
    return completed(evaluator, blanks._replace(inputs=_draw_inputs(problem, count, rng)), rng, resize=True)


def mutants(evaluator: Evaluator, parent: Dimensions, count: int, rng: np.random.Generator) -> Dimensions:
    """At most `count` designs that are like the parent, and move."""
    problem, batch = evaluator.rough, batch_of([parent] * count)
    points, axes, sites = batch.points, batch.axes, problem.sites
    pins = (sites["column"] >= 0) & (sites["leader"] < 0) & np.isnan(sites["place"])
    sliders = problem.axes["column"] >= 0
    shaken = rng.random((count, 1)) < _SHAKEN
    strength = shaken * np.exp(rng.uniform(np.log(_SHAKES[0]), np.log(_SHAKES[1]), (count, 1)))
    points += pins * strength * (rng.normal(size=points.shape) + 1j * rng.normal(size=points.shape))
    axes *= np.exp(1j * sliders * strength * rng.normal(size=axes.shape))
    chance = ~shaken * rng.uniform(*_REDRAWN, (count, 1)) / max(1, pins.sum() + sliders.sum())
    points[pins & (rng.random(points.shape) < chance)] = np.nan
    axes[sliders & (rng.random(axes.shape) < chance)] = np.nan
    return completed(evaluator, batch, rng, resize=False)


def completed(
    evaluator: Evaluator, designs: Dimensions, rng: np.random.Generator, *, resize: bool
) -> Dimensions:
    """Those designs that move once their NaN joints are drawn. `resize` may turn and scale them to fit."""
    problem, costs = evaluator.rough, evaluator.costs
    outputs, lone = problem.outputs, (problem.sites["column"] >= 0) & (problem.sites["group"] < 0)
    aimed = (outputs["kind"] == PLACE) & ~np.isnan(problem.targets).all(axis=1)
    paths = [number for number in np.flatnonzero(aimed).tolist() if lone[outputs["point"][number]]]
    link = int(outputs["second"][paths[0]]) if paths else problem.plan.ground
    poses, tried = complete(
        problem, designs, link, max(problem.least_sine, _COMFORTABLE_SINE), int(rng.integers(2**31))
    )
    evaluator.work += 2 * CALL + tried * (
        _TRY + _TRY_SAMPLES * costs.samples * costs.sample / len(problem.plan.groups)
    )
    moving = np.flatnonzero(~np.isnan(poses[:, 0, 0]))
    designs, poses = pick(designs, moving), poses[moving]
    if paths and len(moving):
        # Resizing takes pins out of their regions, so where there are any, half of the starts stay as drawn.
        resized = len(moving) // (2 if len(problem.polygons) else 1) if resize and _may_resize(problem) else 0
        for some, scaled in ((slice(resized), True), (slice(resized, None), False)):
            _lay_over(
                problem, paths[0], Dimensions._make(part[some] for part in designs), poses[some], scaled
            )
    return designs


def _draw_inputs(problem: SizingProblem, count: int, rng: np.random.Generator) -> Floats:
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


def _draw_ends(problem: SizingProblem, closing: float, left: Floats, rng: np.random.Generator) -> Floats:
    """The last input, when this share of the path is `left` after the last that is given.

    A path that nearly closes mostly gets a whole turn. Either way round will do, unless the task says which.
    """
    reached = problem.inputs[~np.isnan(problem.inputs)][-1]
    most = (
        min(_LONG_SLIDE, problem.stroke)
        if problem.plan.joints[problem.plan.driver]["slides"]
        else problem.stroke / (1 + closing)
    )
    chance = (
        _WHOLE_TURN_IF_CLOSED
        if closing < 3 / len(problem.inputs)
        else _WHOLE_TURN_IF_OPEN * problem.whole_turn
    )
    share = np.where(rng.random(len(left)) < chance, 1.0, _SHORTEST_STROKE ** rng.random(len(left)))
    way = np.sign(reached) or rng.choice([-1.0, 1.0], len(left))
    ends: Floats = way * np.minimum(abs(reached) + share * most * left, problem.stroke)
    return ends


def _gaps(problem: SizingProblem) -> tuple[Floats, float]:
    """Each position's distance from the one before, and the last's from the first, as shares of the whole."""
    ring = np.nan_to_num(np.abs(problem.targets - np.roll(problem.targets, 1, axis=1))).sum(axis=0)
    total = ring[1:].sum()
    if total == 0:
        return (np.arange(len(ring)) > 0) / (len(ring) - 1), 1.0
    return np.append(0.0, ring[1:] / total), float(ring[0] / total)


def _lay_over(
    problem: SizingProblem, output: int, designs: Dimensions, poses: Complexes, resize: bool
) -> None:
    """Choose the tracer, and what the task leaves free of a similarity transform, by linear least squares.

    The tracer is at `centre + zoom * (where the link carries the hub) + arm * (the link's turn)`.
    """
    aimed, sites = ~np.isnan(problem.targets[output]), problem.sites
    turns, shifts, targets = poses[:, 0, aimed], poses[:, 1, aimed], problem.targets[output, aimed]
    fixed = sites["place"][(sites["column"] < 0) & (sites["group"] >= 0)]
    hub, tracer = fixed[0] if len(fixed) else 0j, problem.outputs[output]["point"]
    carried, wanted = shifts + turns * hub - hub, targets - hub
    if not (resize and len(fixed) <= 1 and aimed.sum() > 3):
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


def _may_resize(problem: SizingProblem) -> bool:
    """Not if the task gives a slider's direction or travel."""
    given_axes = problem.plan.joints["slides"] & (problem.axes["column"] < 0) & (problem.axes["head"] < 0)
    return not (given_axes.any() or (problem.outputs["kind"] == TRAVEL).any())
