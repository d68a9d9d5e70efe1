"""The compiled solver of Assur groups, run from any assembly of one linkage. Units are those of `closure`."""

import math
from collections.abc import Callable, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Floats
from linksynth.kinematics.arrays import DRIVEN, new_sweep
from linksynth.kinematics.closure import Closure
from linksynth.kinematics.plan import make_plan, shape_of
from linksynth.kinematics.sweep import run
from linksynth.model.linkage import Linkage


class Assembly(NamedTuple):
    """A linkage at one input."""

    input: float
    pose: Floats
    """[link, 3]"""
    branches: Floats
    """Per group, 1 or -1."""


class Stretch(NamedTuple):
    """A linkage at a run of inputs, with every group on one branch."""

    inputs: Floats
    poses: Floats
    sines: Floats
    """[sample, group]: the sine of the transmission angle."""
    branches: Floats

    def assembly(self, sample: int) -> Assembly:
        return Assembly(float(self.inputs[sample]), self.poses[sample], self.branches)

    def part(self, samples: slice) -> "Stretch":
        return Stretch(self.inputs[samples], self.poses[samples], self.sines[samples], self.branches)


class Stepper:
    """Solves one linkage."""

    def __init__(self, linkage: Linkage) -> None:
        self.closure = Closure(linkage)
        self.plan = make_plan(linkage)
        self._shape = shape_of(linkage, self.closure.origin, self.closure.scale)

    def drawn(self) -> tuple[Assembly, float]:
        """The assembly that is drawn, and the least of its sines: 0 at a dead point or a change point."""
        sweep = new_sweep(self.plan, 1)
        reached = run(self.plan, self._shape, sweep, 1, True)
        pose = np.zeros((len(sweep.poses), 3))
        return Assembly(0.0, pose, sweep.branches), float(sweep.sines.min()) if reached else 0.0

    def advance(self, start: Assembly, inputs: Floats) -> Stretch:
        """From `start`, whose input is the first, through as many inputs as its branches reach."""
        stretch, reached = self._solve(start, inputs)
        return stretch.part(slice(reached))

    def assemble(
        self, value: float, guesses: Sequence[Floats], cost: Callable[[Floats], Floats]
    ) -> Assembly | None:
        """The assembly at one input whose groups, each in its turn, take the branch of least `cost`.

        `cost` takes a pose and gives a number for each link. Newton's method starts from the `guesses`.
        """
        guesses = [self.closure.with_input(guess, value) for guess in guesses]
        pose, branches = guesses[0], np.ones(len(self.plan.groups))
        for index, group in enumerate(self.plan.groups):
            links = self.plan.tree_joints["link"][group["first_tree_joint"] : group["end_tree_joint"]]
            options = []
            for guess, sign in product(guesses, (1.0,) if group["kind"] == DRIVEN else (1.0, -1.0)):
                trial = Assembly(value, pose.copy(), branches.copy())
                trial.pose[links], trial.branches[index] = guess[links], sign
                solved, _ = self._solve(trial, np.array([value]))
                if solved.sines[0, index] > 0:
                    trial.pose[links] = solved.poses[0, links]
                    options.append((cost(trial.pose)[links].sum(), trial))
            if not options:
                return None
            _, pose, branches = min(options, key=lambda option: option[0])[1]
        return Assembly(value, pose, branches)

    def _solve(self, start: Assembly, inputs: Floats) -> tuple[Stretch, int]:
        sweep = new_sweep(self.plan, len(inputs))
        x, y, angles = start.pose.T
        sweep.inputs[:], sweep.branches[:] = inputs, start.branches
        sweep.poses[:, :, 0] = np.column_stack([np.cos(angles), np.sin(angles), x, y])
        reached = run(self.plan, self._shape, sweep, len(inputs), False)
        cosines, sines, xs, ys = sweep.poses.transpose(1, 2, 0)
        turned = np.arctan2(sines, cosines)
        jumps = np.round(np.diff(turned, axis=0, prepend=angles[None]) / math.tau)
        turned -= math.tau * jumps.cumsum(axis=0)
        return Stretch(inputs, np.stack([xs, ys, turned], axis=-1), sweep.sines.T, start.branches), reached
