"""The transmission angle over a stretch of the motion."""

import numpy as np

from linksynth.analysis.results import Transmission
from linksynth.analysis.search import highest, lowest
from linksynth.compiled import Complexes, Floats
from linksynth.kinematics import arrays
from linksynth.kinematics.simulation import SINGULAR, Simulation, simulate
from linksynth.kinematics.track import tracks_of
from linksynth.model.linkage import Linkage
from linksynth.task.model import AngleUnit, input_unit


def transmission(linkage: Linkage, grid: Floats, unit: AngleUnit) -> Transmission:
    """The worst transmission angle between the grid's first and last inputs, and that joint's range."""
    at, worst = lowest(lambda inputs: simulate(linkage, inputs).transmission, grid)
    group = int(simulate(linkage, [at]).solution.sines[0].argmin())

    def angles(inputs: Floats) -> Floats:
        return _unfolded(simulate(linkage, inputs), group)

    least, greatest = lowest(angles, grid)[1], highest(angles, grid)[1]
    return Transmission(
        worst=worst / unit.radians,
        at=at / input_unit(linkage, unit),
        least=least / unit.radians * (least > SINGULAR),
        greatest=(greatest if greatest < np.pi - SINGULAR else np.pi) / unit.radians,
    )


def _unfolded(motion: Simulation, index: int) -> Floats:
    """A dyad's transmission angle from 0 to half a turn. Any other has only its folded one."""
    steppers = [track.stepper for track in tracks_of(motion.linkage)]
    if len(steppers) > 1:
        return motion.transmission
    plan = steppers[0].plan
    group = plan.groups[index]
    if group["kind"] in (arrays.DRIVEN, arrays.LARGER):
        return np.arcsin(np.minimum(motion.solution.sines[:, index], 1.0))
    outer = plan.tree_joints["joint"][group["first_tree_joint"] : group["end_tree_joint"]]
    first, knee, second = (
        _position(motion, joint) for joint in (outer[0], plan.cuts[group["first_cut"]], outer[1])
    )
    one, other = {
        arrays.RRR: (first - knee, second - knee),
        arrays.RRP: (knee - first, 1j * second),
        arrays.RPR: (second - first, 1j * knee),
        arrays.PRP: (first, second),
        arrays.RPP: (knee, second),
    }[group["kind"]]
    return np.abs(np.angle(one * other.conj()))


def _position(motion: Simulation, joint: int) -> Complexes:
    """The place of one of the skeleton's pins, or the direction of one of its sliders, in each frame."""
    closure = motion.solution.skeleton.closure
    x, y, angle = motion.solution.poses[:, closure.firsts[joint]].T
    turn = np.exp(1j * angle)
    position = (
        x + 1j * y + turn * closure.joint_points[joint]
        if closure.angular[joint]
        else turn * closure.axes[joint]
    )
    return np.asarray(position, complex)
