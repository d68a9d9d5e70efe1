"""What it takes to move a compliant mechanism slowly, and where it comes to rest.

The drawn position is the relaxed one. The springs store the energy, sum of K theta^2 / 2, and each
resists its joint's turn with the torque K theta, which the input must balance.
"""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from linksynth.compiled import Floats
from linksynth.compliant.layers import crossing_links
from linksynth.compliant.materials import Material
from linksynth.compliant.rules import check_model
from linksynth.compliant.springs import Strip, material_of, shorter_arm, strips
from linksynth.compliant.values import Build, Equilibrium, Spring, Statics
from linksynth.errors import ImpossibleError
from linksynth.kinematics.bending import reach, spanning
from linksynth.kinematics.rates import joint_values
from linksynth.kinematics.simulation import Simulation, simulate
from linksynth.model.linkage import Linkage
from linksynth.statics.equilibrium import LoadedLinkage
from linksynth.statics.report import effort_unit, numbers_or_null, peak
from linksynth.synthesis.terms.bending import angle_limits
from linksynth.task.model import AngleUnit, Constraints, input_unit
from linksynth.topology.graph import JointType

_FRAMES = 181
_SCAN = 721
"""The energy is sampled at this many inputs on each side, in search of its valleys and ridges."""
_ZOOMS, _ZOOM_FRAMES = 3, 33
"""Each valley or ridge is then narrowed down this many times, with this many samples each time."""
_PASCALS_PER_MPA = 1e6
_OVER_LIMIT = 1.0001
"""A joint is past its limit only beyond this factor, since a candidate may lie right at it."""
_AT_REST = 1e-7
"""Springs that turn less than this, in radians, only show rounding."""
_SLENDER = {True: 10, False: 3}
"""The least length over thickness at which a beam, and a flexure, still bends as the model says."""
_LONGEST_FLEXURE = 0.5
"""As a share of the shorter link that it joins. A longer one does not turn about its middle."""


class _Springs:
    """A linkage with its springs, in SI units."""

    def __init__(self, linkage: Linkage, parts: Sequence[Strip]) -> None:
        self.linkage, self.parts = linkage, parts
        self.stiffness = np.zeros(len(linkage.joints))
        for part in parts:
            self.stiffness[list(part.joints)] = part.stiffness

    def turns(self, inputs: Floats) -> Floats:
        return joint_values(simulate(self.linkage, inputs))

    def energy(self, turns: Floats) -> Floats:
        return turns**2 @ self.stiffness / 2

    def effort(self, motion: Simulation, turns: Floats) -> Floats:
        """What holds the input in each frame, in J for each radian or length unit of input."""
        effort: Floats = LoadedLinkage(motion).balance(-(turns * self.stiffness).T).efforts[0]
        return effort

    def stress(self, turns: Floats) -> Floats:
        """The largest in each frame, in MPa."""
        worst: Floats = (
            np.hstack([part.stresses(turns) for part in self.parts]).max(axis=1) / _PASCALS_PER_MPA
        )
        return worst


def statics(
    linkage: Linkage,
    build: Build,
    inputs: Sequence[float] = (),
    *,
    metres: float,
    angle_unit: AngleUnit = AngleUnit.DEGREES,
    constraints: Constraints | None = None,
) -> Statics:
    """The statics of a compliant linkage over the span of `inputs`, or over all that it can reach.

    `metres` is the length of one unit of the linkage. Of `constraints`, only the two angle limits count.
    """
    check_model(linkage)
    material = material_of(build)
    springs = _Springs(linkage, strips(linkage, build, metres))
    limits = angle_limits(constraints or Constraints(), angle_unit)
    slides = not linkage.driver.kind.angular
    scale = input_unit(linkage, angle_unit)
    low, high, cyclic = reach(linkage, limits)
    asked = np.array(inputs) * scale if any(inputs) else np.array([high, low])
    values = spanning((np.clip(asked, -high, high) if cyclic else asked).tolist(), _FRAMES)
    motion = simulate(linkage, values)
    if motion.locks_at is not None:
        raise ImpossibleError(
            f"The linkage locks at the input {motion.locks_at / scale:.6g}. Stay short of it."
        )
    turns = joint_values(motion)
    effort = springs.effort(motion, turns) / (metres if slides else 1.0)
    stress = springs.stress(turns)
    if cyclic:
        low, high = sorted((0.0, math.copysign(high, values[-1] - values[0])))
    else:
        low, high = min(low, values.min()), max(high, values.max())
    equilibria = _equilibria(springs, low, high, scale)
    listed = tuple(_listed(springs, turns, metres, angle_unit))
    bends = np.abs(turns[:, springs.stiffness > 0]).max() > _AT_REST
    return Statics(
        material=material,
        springs=listed,
        inputs=(values / scale).tolist(),
        energy=springs.energy(turns).tolist(),
        effort=numbers_or_null(effort),
        effort_unit=effort_unit(linkage.driver),
        stress=stress.tolist(),
        peak_effort=peak(effort) or 0.0,
        peak_stress=stress.max(),
        safety_factor=material.yield_strength / stress.max() if bends else None,
        equilibria=equilibria,
        bistable=sum(rest.stable for rest in equilibria) > 1,
        notes=(
            *_strength_notes(springs, listed, equilibria, material, metres),
            *_angle_notes(linkage, listed, limits, angle_unit),
            *_layer_notes(motion),
        ),
    )


def _listed(springs: _Springs, turns: Floats, metres: float, unit: AngleUnit) -> Iterator[Spring]:
    for part in springs.parts:
        for joint, stress in zip(part.joints, part.stresses(turns).max(axis=0), strict=True):
            yield Spring(
                joint=springs.linkage.joints[joint].id,
                part=part.part,
                length=part.length / metres,
                stiffness=part.stiffness,
                swing=np.abs(turns[:, joint]).max() / unit.radians,
                peak_stress=stress / _PASCALS_PER_MPA,
            )


def _equilibria(springs: _Springs, low: float, high: float, scale: float) -> tuple[Equilibrium, ...]:
    """The relaxed position, and the energy's valleys and ridges on either side of it."""
    found = [Equilibrium(input=0.0, stable=True, energy=0.0, peak_stress=0.0)]
    for far in filter(None, (low, high)):
        values = np.linspace(0, far, _SCAN)
        turns = springs.turns(values)
        rise = np.diff(springs.energy(turns))
        moving = np.flatnonzero(np.abs(rise) > springs.stiffness.sum() * _AT_REST**2)
        for before, after in itertools.pairwise(moving):
            if rise[before] * rise[after] < 0:
                stable = bool(rise[after] > 0)
                value, energy = _extremum(springs, values[before], values[after + 1], stable)
                stress = springs.stress(turns[: after + 1]).max()
                found.append(
                    Equilibrium(input=value / scale, stable=stable, energy=energy, peak_stress=stress)
                )
    return tuple(sorted(found, key=lambda rest: rest.input))


def _extremum(springs: _Springs, start: float, end: float, least: bool) -> tuple[float, float]:
    """The input between two others at which the energy is least or greatest, and that energy."""
    for _ in range(_ZOOMS):
        values = np.linspace(start, end, _ZOOM_FRAMES)
        energy = springs.energy(springs.turns(values))
        best = int(energy.argmin() if least else energy.argmax())
        start, end = values[max(best - 1, 0)], values[min(best + 1, _ZOOM_FRAMES - 1)]
    return float(values[best]), float(energy[best])


def _strength_notes(
    springs: _Springs,
    listed: Sequence[Spring],
    rests: Sequence[Equilibrium],
    material: Material,
    metres: float,
) -> Iterator[str]:
    strength = material.yield_strength
    for part in springs.parts:
        stress = max(spring.peak_stress for spring in listed if spring.part == part.part)
        if stress > strength:
            thickness = part.thickness / metres * strength / stress
            yield (
                f"'{part.part}' yields: {stress:.4g} MPa against {strength:g}. "
                f"Make it thinner than {thickness:.3g}{'' if part.is_beam else ', or longer'}."
            )
        if part.length < _SLENDER[part.is_beam] * part.thickness:
            yield f"'{part.part}' is too thick for its length to bend as the model says. Make it thinner."
        room = _LONGEST_FLEXURE * shorter_arm(springs.linkage, springs.linkage.joints[part.joints[0]])
        if not part.is_beam and part.length > room * metres:
            yield f"'{part.part}' is too long for its links to act as a hinge. Keep it under {room:.3g}."
    if max(spring.peak_stress for spring in listed) <= strength:
        for rest in rests:
            if rest.stable and rest.peak_stress > strength:
                yield f"A part yields on the way to the stable position at {rest.input:.4g}."


def _layer_notes(motion: Simulation) -> Iterator[str]:
    one_piece = all(joint.type is not JointType.REVOLUTE for joint in motion.linkage.joints)
    if one_piece and (pair := crossing_links(motion)):
        yield f"'{pair[0]}' and '{pair[1]}' cross. Put them in different layers, or shape them to pass."


def _angle_notes(
    linkage: Linkage, listed: Sequence[Spring], limits: Mapping[JointType, float], unit: AngleUnit
) -> Iterator[str]:
    kinds = {joint.id: joint.type for joint in linkage.joints}
    for spring in listed:
        limit = limits[kinds[spring.joint]] / unit.radians
        if spring.swing > limit * _OVER_LIMIT:
            yield f"'{spring.joint}' turns {spring.swing:.4g} {unit.lower()}, past its limit of {limit:.4g}."
