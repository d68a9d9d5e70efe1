"""The effort that drives a loaded linkage, and the forces in its joints."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from linksynth.compiled import Complexes, Floats, Integers
from linksynth.kinematics.rates import InputRates, joint_values, pose_rates, rates
from linksynth.kinematics.simulation import Simulation
from linksynth.kinematics.travel import input_range
from linksynth.model.lengths import metres_per
from linksynth.model.loading import Friction, LinearSpring, Load, Loading
from linksynth.statics.equilibrium import Balance, LoadedLinkage, dead_frames
from linksynth.task.model import AngleUnit, input_unit

_FRICTION_ROUNDS = 200
"""Friction and the reactions raise each other in turn. If they have not settled by now, the linkage jams."""
_SETTLED = 1e-7
_JAMMED = 100.0
"""The linkage also jams if friction raises its largest reaction by this factor."""
_AT_REST = 1e-9
"""A pin that turns this much slower than the fastest one is at rest, and its friction has no direction."""
_ROUNDING = 1e-9
"""An input this close to the end of a load's range, in radians or length, is within it."""


class FrameForces(NamedTuple):
    """Forces in N and torques in N m, in each frame of a motion. They are NaN at a dead point."""

    efforts: Floats
    """[frame, input]: what each of the motion's drivers must give, positive where its value rises."""
    reactions: Complexes
    """[frame, joint]: the force of the first link on the second. NaN too where redundancy leaves it open."""
    shaking: Complexes
    """[frame]: the force that the links' inertia puts on the frame."""

    @property
    def effort(self) -> Floats:
        """[frame]: the effort of the linkage's own input."""
        return self.efforts[:, 0]


def forces(
    motion: Simulation,
    loading: Loading,
    length_unit: str | None,
    speed: float | InputRates = 0.0,
    stretches: Sequence[int] | Integers | None = None,
    angle_unit: AngleUnit = AngleUnit.DEGREES,
) -> FrameForces:
    """The efforts and reactions through a motion, under a loading that `check_loading` has passed.

    `speed` is the input's steady speed in radians or lengths a second, or the rates of several inputs.
    Friction opposes it, or else the motion from frame to frame.
    `stretches` gives each frame's stretch of a task, from 1; without it, a load acts in all of them.
    `angle_unit` is the unit of the loads' `between`.
    """
    metres, loaded = metres_per(length_unit), LoadedLinkage(motion)
    for load in loading.loads:
        acting = _acting(load, motion, stretches, angle_unit)
        if load.point is not None and load.force is not None:
            loaded.push_point(load.point, np.where(acting, complex(*load.force), 0j))
        elif load.link is not None and load.torque is not None:
            loaded.turn(loaded.links[load.link], np.where(acting, load.torque / metres, 0.0))
    for spring in loading.springs:
        _add_spring(loaded, spring)
    inputs = speed if isinstance(speed, InputRates) else _steady_rates(motion, speed)
    shaking = _add_masses(loaded, loading, metres, inputs)
    balance = loaded.balance()
    if loading.friction is not None:
        balance = _with_friction(loaded, balance, loading.friction, inputs)
    slides = loaded.slides[loaded.drivers]
    return FrameForces(
        efforts=balance.efforts.T * np.where(slides, 1.0, metres),
        reactions=balance.reactions[: len(motion.linkage.joints)].T,
        shaking=np.where(dead_frames(motion), np.nan, shaking),
    )


def stretch_numbers(positions: Sequence[float] | Floats, inputs: Floats) -> Integers:
    """For each input, the first stretch that passes it, given the inputs at a task's positions.

    The inputs that no stretch passes lie in the one that closes a whole turn.

    >>> stretch_numbers([0, 160, 200], np.array([0, 90, 160, 170, 300])).tolist()
    [1, 1, 1, 2, 3]
    """
    numbers = np.full(len(inputs), len(positions))
    for number in range(len(positions) - 1, 0, -1):
        low, high = sorted(positions[number - 1 : number + 1])
        numbers[(low - _ROUNDING <= inputs) & (inputs <= high + _ROUNDING)] = number
    return numbers


def spring_state(motion: Simulation, spring: LinearSpring) -> tuple[Complexes, Floats]:
    """In each frame, the line from a spring's first end to its second, and its tension in N."""
    first, second = spring.ends
    places, span = motion.linkage.places, motion.path(second) - motion.path(first)
    extension = np.abs(span) - abs(places[second] - places[first])
    return span, (spring.tension or 0.0) + (spring.stiffness or 0.0) * extension


def _acting(
    load: Load, motion: Simulation, stretches: Sequence[int] | Integers | None, angle_unit: AngleUnit
) -> NDArray[np.bool_]:
    """Whether a load acts in each frame. A crank passes through the load's `between` in every cycle."""
    acting = np.ones(len(motion.inputs), bool)
    if load.stretches is not None and stretches is not None:
        acting &= np.isin(stretches, load.stretches)
    if load.between is not None:
        low, high = np.sort(load.between) * input_unit(motion.linkage, angle_unit) + (-_ROUNDING, _ROUNDING)
        past = motion.inputs - low
        if motion.linkage.driver.kind.angular:
            past %= _period(motion)
        acting &= (past >= 0) & (past <= high - low)
    return acting


def _period(motion: Simulation) -> float:
    """After how much of a crank's turning the motion repeats. Gears can make that several turns."""
    travel = input_range(motion.linkage) if motion.linkage.couplings and len(motion.drivers) == 1 else None
    return travel.high if travel and travel.full_rotation else math.tau


def _add_spring(loaded: LoadedLinkage, spring: LinearSpring) -> None:
    span, tension = spring_state(loaded.motion, spring)
    pull = np.asarray(np.sign(span) * tension, complex)
    loaded.push_point(spring.ends[0], pull)
    loaded.push_point(spring.ends[1], -pull)


def _steady_rates(motion: Simulation, speed: float) -> InputRates:
    """The linkage's own input moves at a steady speed, and any others stand still."""
    speeds, accelerations = np.zeros((2, len(motion.inputs), len(motion.drivers)))
    speeds[:, 0] = speed
    return InputRates(speeds, accelerations)


def _add_masses(loaded: LoadedLinkage, loading: Loading, metres: float, inputs: InputRates) -> Complexes:
    """Put on the links' weights and inertia forces (d'Alembert). Returns the sum of the inertia forces."""
    motion, gravity = loaded.motion, complex(*(loading.gravity or (0.0, 0.0)))
    shaking = np.zeros(len(motion.inputs), complex)
    moving = pose_rates(motion, inputs) if loading.masses and np.any(inputs) else None
    for body in loading.masses:
        link, centre = loaded.links[body.link], complex(*body.centre)
        force = np.full_like(shaking, body.mass * gravity)
        if moving is not None:
            spin, (x, y, spin_rate) = moving[0][:, link, 2], moving[1][:, link].T
            swing = (1j * spin_rate - spin**2) * motion.turns[:, link] * (centre - motion.closure.origin)
            inertia_force = -body.mass * ((x + 1j * y) * motion.closure.scale + swing) * metres
            force += inertia_force
            shaking += inertia_force
            loaded.turn(link, -(body.inertia or 0.0) * spin_rate / metres)
        loaded.push(link, motion.carry(link, np.array(centre)), force)
    return shaking


def _with_friction(
    loaded: LoadedLinkage, balance: Balance, friction: Friction, inputs: InputRates
) -> Balance:
    """The balance when each pin resists with its reaction times the radius of its friction circle.

    It is NaN where the linkage jams. A pin whose reaction is left open by redundancy turns freely.
    """
    radius = friction.pin_diameter / 2 * math.sin(math.atan(friction.coefficient))
    levers = -radius * _pin_senses(loaded.motion, inputs)
    ceiling = _JAMMED * np.nan_to_num(np.abs(balance.reactions)).max(axis=0)
    for _ in range(_FRICTION_ROUNDS):
        before = np.nan_to_num(np.abs(balance.reactions))
        balance = loaded.balance(levers * np.minimum(before[: len(levers)], ceiling))
        change = np.abs(np.nan_to_num(np.abs(balance.reactions)) - before).max(axis=0)
        unsettled = change > _SETTLED * before.max(axis=0)
        if not unsettled.any():
            break
    jammed = unsettled | (before.max(axis=0) > ceiling)
    balance.efforts[:, jammed], balance.reactions[:, jammed] = np.nan, np.nan
    return balance


def _pin_senses(motion: Simulation, inputs: InputRates) -> Floats:
    """[joint, frame]: 1 where a pin turns forward, -1 where it turns back, and 0 for other joints.

    Inputs that have no speed are taken to move as they did on their way to the frame, or else forward.
    """
    if not np.any(inputs):
        steps = np.diff(joint_values(motion)[:, motion.closure.drivers], axis=0)
        arriving = np.concatenate([steps[:1], steps])
        inputs = inputs._replace(speeds=arriving) if len(steps) else _steady_rates(motion, 1.0)
    pins = [joint.kind.is_pin and not joint.kind.bends for joint in motion.linkage.joints]
    spins = np.nan_to_num(rates(motion, inputs).joint_velocities * pins).T
    senses: Floats = np.sign(spins) * (np.abs(spins) > _AT_REST * np.abs(spins).max(axis=0))
    return senses
