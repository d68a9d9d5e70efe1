"""The motion that an export shows."""

import math

import numpy as np

from atlas_server.formats.design import Design
from linksynth.drawing.extent import finite_reach, within_reach
from linksynth.kinematics.bending import spanning
from linksynth.kinematics.simulation import Simulation, simulate

STEPS = 360


def stroke(design: Design) -> Simulation:
    """The linkage in even steps over all that it must cover, and at each of its positions.

    That is a whole turn if the task asks for one. A linkage with no positions goes as far as it can
    without running off to infinity.
    """
    positions = design.scaled_inputs
    ends = list(positions) if any(positions) else list(finite_reach(design.linkage)[:2])
    falls = next((value < 0 for value in positions if value), False)
    if design.task and design.task.constraints.full_rotation and np.ptp([0, *ends]) < math.tau:
        ends.append(-math.tau if falls else math.tau)
    ends = within_reach(design.linkage, ends)
    steps, exact = spanning(ends, STEPS + 1), np.append(0.0, np.intersect1d(positions, ends))
    apart = np.abs(steps[:, None] - exact).min(axis=1) > 1e-9 * np.ptp(steps)
    values = np.unique([*exact, *steps[apart]])
    return simulate(design.linkage, values[::-1] if falls else values)
