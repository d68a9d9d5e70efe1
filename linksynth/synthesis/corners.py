"""Pins that cut a polygon's corner between two samples, though both samples are clear of it."""

import numpy as np

from linksynth.compiled import Floats
from linksynth.geometry import cross
from linksynth.synthesis.solvers.least_squares.arrays import PIN_CLEARANCE, SPACE, Design, Problem, Workspace


def cut_corners(problem: Problem, design: Design, workspace: Workspace) -> Floats:
    """Per guard, the longest move of its pin from one sample to the next that crosses its outline, or 0."""
    cuts = np.zeros(len(problem.guards))
    for i in np.flatnonzero(np.isin(problem.guards["kind"], (SPACE, PIN_CLEARANCE))):
        guard = problem.guards[i]
        pose = workspace.sweep.poses[
            guard["link"], :, workspace.marks[guard["start"]] : workspace.marks[guard["stop"]] + 1
        ]
        path = pose[2] + 1j * pose[3] + (pose[0] + 1j * pose[1]) * design.points[guard["first"]]
        corners = problem.corners[guard["first_corner"] : guard["end_corner"]]
        edges = np.roll(corners, -1) - corners
        left = cross(edges, path[:, None] - corners) > 0
        sample, edge = np.nonzero(left[1:] != left[:-1])
        moves, to_corner = path[sample + 1] - path[sample], corners[edge] - path[sample]
        crossing = cross(moves, to_corner) * cross(moves, to_corner + edges[edge]) < 0
        cuts[i] = np.abs(moves[crossing]).max(initial=0.0)
    return cuts
