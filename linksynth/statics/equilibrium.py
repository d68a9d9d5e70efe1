"""The equilibrium of a linkage in every frame of its motion, by the loop method.

A wrench is a force and its moment, (x, y, moment). Some joints form a tree that hangs each link from the
ground, and each of the others closes a loop. A joint carries the loads on the links that hang from it, and
one unknown wrench for each loop through it. Along its freedom it can carry only what a drive or a coupling
gives it. That makes one equation for each joint, far fewer than three for each link.

A slot counts as a slider, a block and a pin. Arrays have the frames as their last axis.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linksynth.compiled import Complexes, Floats
from linksynth.kinematics.simulation import Simulation, point_owners
from linksynth.model.linkage import GROUND
from linksynth.statics.systems import solve_frames

_DEAD = 1e-3
"""A transmission angle of fewer radians counts as a dead point, as it is when an input has been rounded."""
_IN_LINE = 1e-6
"""Pins are in line if none is farther from it than this share of the linkage's size."""
_STRESSED = 1e-4
"""A joint takes part in a redundancy if it carries this share of a stress that needs no load."""


class Balance(NamedTuple):
    """What holds the loads. Torques are in force times length. NaN where nothing can hold them."""

    efforts: Floats
    """[input, frame]"""
    reactions: Complexes
    """[joint, frame]: the force of the first link on the second. NaN too where redundancy leaves it open."""


def dead_frames(motion: Simulation) -> NDArray[np.bool_]:
    """The frames at a dead point or a change point, where the forces have no bound."""
    return motion.transmission < _DEAD


class LoadedLinkage:
    """A linkage in motion, and the loads that have been put on it so far."""

    def __init__(self, motion: Simulation) -> None:
        self.motion = motion
        self.linkage = linkage = motion.linkage.without_slots()
        self.links = {link.id: k for k, link in enumerate(linkage.links)}
        self.joints = {joint.id: k for k, joint in enumerate(linkage.joints)}
        self.drivers = [self.joints[name] for name in motion.drivers]
        self.pairs = np.array([[self.links[link] for link in joint.links] for joint in linkage.joints])
        self.slides = np.array([joint.kind.has_axis for joint in linkage.joints])
        places = linkage.places
        self._owners = dict(zip(places, point_owners(linkage), strict=True))
        pins = np.array([places[joint.point] for joint in linkage.joints])
        self._centre = pins.mean()
        self._size = float(np.abs(pins - self._centre).max()) or 1.0
        self._units = np.where(self.slides, 1.0, self._size)
        """Per joint: the force or torque that counts as 1 in its equation."""
        self._paths, self._loops = self._tree()
        self._freedoms = self._joint_freedoms(pins)
        self._matrix = self._equations()
        self._wrenches = np.zeros((len(self.links), 3, len(motion.inputs)))

    def push(self, link: int, at: Complexes, force: Complexes | complex) -> None:
        """Put a force on a link, at a place that is given for each frame."""
        self._wrenches[link, 0] += force.real
        self._wrenches[link, 1] += force.imag
        self.turn(link, ((at - self._centre).conj() * force).imag)

    def push_point(self, point: str, force: Complexes | complex) -> None:
        """Put a force on a point. On a pin, it acts on the first link that lists the point."""
        self.push(self._owners[point], self.motion.path(point), force)

    def turn(self, link: int, torque: Floats | float) -> None:
        """Put a torque on a link, in force times length."""
        self._wrenches[link, 2] += torque / self._size

    def unload(self) -> None:
        """Take all the loads off."""
        self._wrenches[:] = 0.0

    def balance(self, joint_loads: Floats | None = None) -> Balance:
        """The efforts and reactions that hold the loads.

        `joint_loads[joint, frame]` act along the joints' freedoms, as friction or a torsion spring does.
        """
        carried = -np.tensordot(self._paths.T, self._wrenches, 1)
        rights = -np.einsum("jcf,jcf->jf", self._freedoms, carried)
        if joint_loads is not None:
            rights[: len(joint_loads)] += joint_loads / self._units[: len(joint_loads), None]
        values, stresses = solve_frames(self._matrix, rights)
        values[:, dead_frames(self.motion)] = np.nan
        reactions = self._reactions(values, carried[:, :2])
        for stress in () if stresses is None else stresses:
            reactions[np.abs(self._reactions(stress, 0.0)) > _STRESSED] = np.nan
        efforts = values[-len(self.drivers) :] * self._units[self.drivers, None]
        reactions[:, np.isnan(efforts[0])] = np.nan
        return Balance(efforts, reactions)

    def _tree(self) -> tuple[Floats, Floats]:
        """[link, joint] and [loop, joint]: the joints on the way from the ground, and around each loop.

        An entry is 1 where the way leads from a joint's first link to its second, and -1 where it leads back.
        """
        steps, pairs = np.eye(len(self.pairs)), self.pairs.tolist()
        paths, reached, spare = np.zeros((len(self.links), len(steps))), [self.links[GROUND]], set()
        for link in reached:
            for joint, (first, second) in enumerate(pairs):
                if link not in (first, second) or paths[link, joint]:
                    continue
                other, sign = (second, 1.0) if link == first else (first, -1.0)
                if other in reached:
                    spare.add(joint)
                else:
                    paths[other] = paths[link] + sign * steps[joint]
                    reached.append(other)
        cuts = sorted(spare)
        return paths, paths[self.pairs[cuts, 0]] + steps[cuts] - paths[self.pairs[cuts, 1]]

    def _joint_freedoms(self, pins: Complexes) -> Floats:
        """[joint, 3, frame]: each freedom as a twist, whose dot product with a wrench is the work done."""
        freedoms = np.zeros((len(pins), 3, len(self.motion.inputs)))
        for k, joint in enumerate(self.linkage.joints):
            if joint.axis:
                axis = complex(*joint.axis)
                velocity = self.motion.turns[:, self.pairs[k, 0]] * (axis / abs(axis))
            else:
                # Blocks are listed last and have no pose, so a pin is placed by its earlier link.
                places = self.motion.carry(self.pairs[k].min(), np.array(pins[k]))
                velocity = (places - self._centre) * (-1j / self._size)
                freedoms[k, 2] = 1.0
            freedoms[k, 0], freedoms[k, 1] = velocity.real, velocity.imag
        return freedoms

    def _braces(self) -> list[tuple[int, int]]:
        """Pairs of bars that pass a moment, because they form a rigid body whose pins are all in line.

        Pins alone could hold a load across that line only with unbounded forces.
        """
        linkage, bodies = self.motion.linkage, defaultdict(list)
        for link, body in enumerate(self.motion.solution.skeleton.bodies):
            bodies[body].append(link)
        braces = []
        for first, *others in (links for links in bodies.values() if len(links) > 2):
            uses = Counter(point for link in (first, *others) for point in linkage.links[link].points)
            pins = np.array([linkage.places[point] for point, count in uses.items() if count > 1])
            arms = (pins - pins[0]) / self._size
            if np.linalg.matrix_rank([arms.real, arms.imag], _IN_LINE) == 1:
                braces += [(first, other) for other in others]
        return braces

    def _equations(self) -> Floats:
        """[joint, unknown, frame]: the loads along the joints' freedoms.

        The unknowns are the loops' wrenches, the couplings' loads, the braces' moments and the efforts.
        """
        couplings, braces, first_coupling = self.linkage.couplings, self._braces(), 3 * len(self._loops)
        unknowns = first_coupling + len(couplings) + len(braces) + len(self.drivers)
        matrix = np.zeros((len(self.joints), unknowns, len(self.motion.inputs)))
        for loop, joint in np.argwhere(self._loops):
            matrix[joint, 3 * loop : 3 * loop + 3] = self._loops[loop, joint] * self._freedoms[joint]
        for column, coupling in enumerate(couplings, first_coupling):
            first, second = (self.joints[name] for name in coupling.joints)
            matrix[first, column] = coupling.ratio * self._units[second] / self._units[first]
            matrix[second, column] = -1.0
        for column, (first, second) in enumerate(braces, first_coupling + len(couplings)):
            matrix[:, column] = (self._paths[second] - self._paths[first])[:, None] * self._freedoms[:, 2]
        matrix[self.drivers, range(-len(self.drivers), 0)] = -1.0
        return matrix

    def _reactions(self, values: Floats, carried: Floats | float) -> Complexes:
        """The force in each joint. What a slider's drive or coupling gives along its axis is left out."""
        wrenches = values[: 3 * len(self._loops)].reshape(len(self._loops), 3, values.shape[1])
        forces = np.tensordot(self._loops.T, wrenches[:, :2], 1) + carried
        axes = self._freedoms[self.slides, :2]
        forces[self.slides] -= axes * (axes * forces[self.slides]).sum(axis=1, keepdims=True)
        return np.asarray(forces[:, 0] + 1j * forces[:, 1], complex)
