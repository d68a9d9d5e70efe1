"""The torsion springs that stand for flexures and beams, from a material and a rectangular section.

With E I the bending stiffness (Howell's models):

| part | spring |
|---|---|
| flexure of length l | E I / l |
| pinned-fixed beam of length L | gamma K E I / L |
| fixed-fixed beam of length L | 2 gamma K E I / L at each end |

gamma is the characteristic radius and K the stiffness coefficient. All values here are in SI units.
"""

import math
from dataclasses import dataclass

import numpy as np

from linksynth.compiled import Floats
from linksynth.compliant.materials import MATERIALS, Material
from linksynth.compliant.values import Build, Section
from linksynth.errors import InputError
from linksynth.model import Model
from linksynth.model.beams import CHARACTERISTIC_RADIUS, true_beams
from linksynth.model.linkage import GROUND, Joint, Linkage
from linksynth.parsing import quoted, refuse, suggestion
from linksynth.topology.graph import JointType

_STIFFNESS_COEFFICIENT = 2.65
_STEEPEST = math.radians(64.3)
"""The largest angle for which Howell fitted the model."""
_FLEXURE_SHARE = 0.1
"""A flexure whose length is not given takes this share of the shorter link that it joins."""
_SMALLEST = 1e-12
"""A smaller size or modulus counts as zero."""


@dataclass(frozen=True)
class Strip:
    """A flexure or a beam, with the joints at which the model has its springs."""

    part: str
    joints: tuple[int, ...]
    """Indices into the linkage's joints."""
    signs: tuple[int, ...]
    """1 where a joint's value is the strip's rotation against its holder, and -1 where it is the reverse."""
    is_beam: bool
    length: float
    width: float
    thickness: float
    modulus: float

    @property
    def stiffness(self) -> float:
        """Of each of its springs."""
        factor = len(self.joints) * CHARACTERISTIC_RADIUS * _STIFFNESS_COEFFICIENT if self.is_beam else 1.0
        return factor * self.modulus * self.width * self.thickness**3 / 12 / self.length

    def stresses(self, turns: Floats) -> Floats:
        """The bending stress by each spring, as (frames, springs), from the turns of all joints.

        A beam's is at its true end, where the force that balances the springs has a longer lever. That force
        is taken to act across the unbent beam.
        """
        angles = turns[:, self.joints] * self.signs
        moments = self.stiffness * angles
        if self.is_beam:
            lever = (1 / CHARACTERISTIC_RADIUS - 1) / len(self.joints)
            slant = np.cos(np.minimum(np.abs(angles), _STEEPEST))
            moments = moments + moments.sum(axis=1, keepdims=True) * lever / slant
        stresses: Floats = np.abs(moments) * 6 / (self.width * self.thickness**2)
        return stresses


def material_of(build: Build) -> Material:
    """The material that a build names, with its own figures in place of the built-in ones."""
    given = {name: getattr(build, name) for name in ("youngs_modulus", "yield_strength")}
    given = {name: value for name, value in given.items() if value is not None}
    name = (build.material or "").strip().casefold().replace("aluminum", "aluminium")
    if len(given) == 2:
        return Material(
            name=name or "custom", title=build.material or "Custom", source="The request", **given
        )
    if name not in MATERIALS:
        cause = f"there is no {quoted(build.material)}" if name else "none is named"
        fix = f"Choose from {', '.join(MATERIALS)}, or give youngsModulus and yieldStrength in MPa."
        raise refuse(("build", "material"), f"{cause}. {fix}")
    known = MATERIALS[name]
    return (
        known.model_copy(update={**given, "source": f"The request, and {known.source}"}) if given else known
    )


def strips(linkage: Linkage, build: Build, metres: float) -> list[Strip]:
    """The flexures and beams of a linkage whose unit of length is `metres`."""
    beams = true_beams(linkage)
    flexures = [joint for joint in linkage.joints if joint.type is JointType.FLEXURE]
    _check(build, [beam.link for beam in beams], [joint.id for joint in flexures])
    sections = {section.part: section for section in build.sections}
    modulus = material_of(build).youngs_modulus * 1e6
    index = {joint.id: k for k, joint in enumerate(linkage.joints)}

    def strip(part: str, joints: list[int], is_beam: bool, length: float, thickness: float) -> Strip:
        own = sections.get(part) or Section(part=part)
        signs = tuple(-1 if is_beam and linkage.joints[k].links[0] == part else 1 for k in joints)
        sizes = (own.length or length, own.width or build.width, own.thickness or thickness)
        length, width, thickness = (size * metres for size in sizes)
        return Strip(part, tuple(joints), signs, is_beam, length, width, thickness, modulus)

    neck = build.flexure_thickness or build.thickness
    return [
        *(
            strip(beam.link, [index[j] for j in beam.clamps], True, beam.length, build.thickness)
            for beam in beams
        ),
        *(
            strip(j.id, [index[j.id]], False, build.flexure_length or _flexure_length(linkage, j), neck)
            for j in flexures
        ),
    ]


def shorter_arm(linkage: Linkage, joint: Joint) -> float:
    """How far the shorter of a joint's moving links reaches from it; infinite if neither has a length."""
    places = linkage.places
    links = [link for link in linkage.links if link.id in joint.links and link.id != GROUND]
    arms = [max(abs(places[point] - places[joint.point]) for point in link.points) for link in links]
    return min(filter(None, arms), default=math.inf)


def _flexure_length(linkage: Linkage, joint: Joint) -> float:
    arm = shorter_arm(linkage, joint)
    if math.isinf(arm):
        raise refuse(
            ("build", "flexureLength"), f"the links at {quoted(joint.id)} have no length. Give it one."
        )
    return _FLEXURE_SHARE * arm


def _check(build: Build, beams: list[str], flexures: list[str]) -> None:
    if not beams and not flexures:
        raise InputError(
            "This linkage has no flexure or beam, so it stores no energy. "
            "Synthesize in a compliant atlas, such as CompliantOneDofR, or give a joint the type FLEXURE."
        )
    places: list[tuple[tuple[str | int, ...], Model]] = [(("build",), build)]
    places += [(("build", "sections", k), section) for k, section in enumerate(build.sections)]
    for place, model in places:
        for field, value in model.to_json().items():
            if isinstance(value, int | float) and value < _SMALLEST:
                raise refuse((*place, field), f"it must be above zero, not {value:g}.")
    for k, section in enumerate(build.sections):
        if section.part not in beams + flexures:
            problem = f"{quoted(section.part)} is no beam or flexure."
            raise refuse(
                ("build", "sections", k, "part"), f"{problem} {suggestion(section.part, beams + flexures)}"
            )
        if section.part in [earlier.part for earlier in build.sections[:k]]:
            raise refuse(("build", "sections", k), f"{quoted(section.part)} has two sections. Merge them.")
        if section.length is not None and section.part in beams:
            raise refuse(
                ("build", "sections", k, "length"), "a beam's length follows from the linkage. Leave it out."
            )
