"""Rigid-body replacement (Pucheta 2008, 8.2): giving a sized linkage the flexures and beams of a variant."""

import dataclasses
import math
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Floats
from linksynth.compliant.clearance import clash
from linksynth.compliant.layers import crossing_links
from linksynth.compliant.rules import link_names
from linksynth.compliant.variants import CompliantVariant, variant_of
from linksynth.kinematics.bending import spanning
from linksynth.kinematics.simulation import Simulation, simulate
from linksynth.model.beams import true_beams
from linksynth.model.joints import KINDS
from linksynth.model.linkage import Joint, Linkage
from linksynth.synthesis.results import Candidate
from linksynth.synthesis.templating import templates
from linksynth.synthesis.terms.bending import angle_limits
from linksynth.task.model import Task, input_unit
from linksynth.topology.graph import JointType, LinkType

_FRAMES = 361
_ANGLE_SLACK = 1e-5
"""A joint may pass its limit by this many radians, which is the accuracy of the search."""
_LIMIT_FIELDS = {JointType.FLEXURE: "maxFlexureAngle", JointType.CLAMPED: "maxClampAngle"}

_Rows = Sequence[int]
"""For each link of a variant, the link of the sized linkage that it replaces."""
_Beam = tuple[int, frozenset[int]]
"""A link of the sized linkage, and those into which it would be clamped."""


class Misfit(NamedTuple):
    """Why a sized linkage cannot take a variant's flexible parts."""

    reason: str


class Replacement:
    """A sized candidate, ready to be turned into any variant of its alternative that its motion allows."""

    def __init__(self, task: Task, candidate: Candidate, *, alone: bool = False) -> None:
        """With `alone`, the candidate serves only its own alternative."""
        self.task, self.candidate, self.alone = task, candidate, alone
        self.variant = variant_of(candidate.alternative)
        self.outcomes: dict[str, Candidate | Misfit] = {}
        """What became of each variant that was tried, by its id."""
        self._limits = angle_limits(task.constraints, task.angle_unit)
        self._clashes: dict[_Beam, str | None] = {}

    def as_variant(self, other: CompliantVariant) -> Candidate | Misfit:
        """The candidate with the link and joint types of a variant, or what stands in the way."""
        name = other.alternative.id
        if name not in self.outcomes:
            ways = [self._replace(other, rows) for rows in self._overlays(other)]
            self.outcomes[name] = min(ways, key=lambda way: isinstance(way, Misfit))
        return self.outcomes[name]

    @cached_property
    def flat(self) -> bool:
        """Whether its links keep clear of each other, so that it can be made in one layer."""
        return crossing_links(self._motion) is None

    def overhang(self, other: CompliantVariant) -> float:
        """How far the variant's true beams would reach beyond their joints."""
        beams = _beams(other, self._overlays(other)[0]).values()
        linkages = [_with_beam(self._motion, *beam).linkage for beam in beams]
        return max((beam.overhang for each in linkages for beam in true_beams(each)), default=0.0)

    def _overlays(self, other: CompliantVariant) -> list[_Rows]:
        return [[self.variant.overlays[0].index(row) for row in overlay] for overlay in other.overlays]

    @cached_property
    def _motion(self) -> Simulation:
        linkage = self.candidate.linkage
        scale = input_unit(linkage, self.task.angle_unit)
        inputs = [value * scale for value in self.candidate.inputs]
        if self.task.constraints.full_rotation:
            inputs.append(math.copysign(math.tau, inputs[-1]))
        return simulate(linkage, spanning(inputs, _FRAMES))

    @cached_property
    def _swings(self) -> Floats:
        return _swings(self._motion)

    @cached_property
    def _swings_in_a_turn(self) -> Floats:
        return _swings(simulate(self.candidate.linkage, np.linspace(0, math.tau, _FRAMES)))

    def _replace(self, other: CompliantVariant, rows: _Rows) -> Candidate | Misfit:
        misfit = self._overbent(other, rows, self._swings) or self._driven(other, rows)
        if misfit := misfit or self._in_the_way(other, rows):
            return misfit
        linkage = self._linkage(other, rows)
        turns = self.candidate.full_rotation and not self._overbent(other, rows, self._swings_in_a_turn)
        made = {"alternative": other.alternative, "linkage": linkage, "beams": true_beams(linkage)}
        return self.candidate.model_copy(update={**made, "full_rotation": turns})

    def _driven(self, other: CompliantVariant, rows: _Rows) -> Misfit | None:
        linkage = self.candidate.linkage
        for link, kind in enumerate(other.graph.links):
            if kind is LinkType.FLEXIBLE and linkage.links[rows[link]].id in linkage.driver.links:
                return Misfit(
                    f"The input drives {link_names(other.alternative)[link]}, which must stay rigid."
                )
        return None

    def _overbent(self, other: CompliantVariant, rows: _Rows, swings: Floats) -> Misfit | None:
        ground, unit = rows[other.graph.links.index(LinkType.GROUND)], self.task.angle_unit
        for link, kind in enumerate(other.graph.links):
            if kind is LinkType.FLEXIBLE and swings[ground, rows[link]] >= math.tau - _ANGLE_SLACK:
                return Misfit(f"Flexible {link_names(other.alternative)[link]} would turn fully.")
        for first, second, joint in other.graph.joints:
            swing, limit = swings[rows[first], rows[second]], self._limits.get(joint, math.inf)
            if swing > limit + _ANGLE_SLACK:
                names, field = link_names(other.alternative), _LIMIT_FIELDS[joint]
                return Misfit(
                    f"The {KINDS[joint].noun} between {names[first]} and {names[second]} would turn "
                    f"{swing / unit.radians:.4g} {unit.lower()}, and {field} is {limit / unit.radians:.4g}."
                )
        return None

    def _linkage(self, other: CompliantVariant, rows: _Rows) -> Linkage:
        """The variant's template with the same input and pivots, with the candidate's dimensions."""
        sized = self.candidate.linkage
        given = self.task.places
        joints = {frozenset(joint.links): joint for joint in sized.joints}
        for template in templates(self.task, other.alternative):
            blank = template.linkage
            old_id = {link.id: sized.links[row].id for link, row in zip(blank.links, rows, strict=True)}
            pairs = [
                (joint, joints[frozenset(map(old_id.__getitem__, joint.links))]) for joint in blank.joints
            ]
            if all(
                (new.id == blank.input) == (old.id == sized.input)
                and (new.point == old.point or new.point not in given)
                for new, old in pairs
            ):
                return _filled(blank, sized, pairs, {old: new for new, old in old_id.items()})
        raise AssertionError("Variants have the same templates, but for those that drive a flexible link.")

    def _in_the_way(self, other: CompliantVariant, rows: _Rows) -> Misfit | None:
        for link, beam in _beams(other, rows).items():
            if beam not in self._clashes:
                self._clashes[beam] = clash(self.task, _with_beam(self._motion, *beam))
            if found := self._clashes[beam]:
                return Misfit(f"The true beam of {link_names(other.alternative)[link]} would {found}.")
        return None


def _beams(other: CompliantVariant, rows: _Rows) -> dict[int, _Beam]:
    """For each flexible link of a variant, what it is in the sized linkage."""
    clamps = [joint[:2] for joint in other.graph.joints if joint.type is JointType.CLAMPED]
    return {
        link: (rows[link], frozenset(rows[sum(ends) - link] for ends in clamps if link in ends))
        for link, kind in enumerate(other.graph.links)
        if kind is LinkType.FLEXIBLE
    }


def _with_beam(motion: Simulation, row: int, holders: frozenset[int]) -> Simulation:
    """The same motion of a linkage whose only beam is the link in one row, clamped into those in others."""
    linkage = motion.linkage
    clamps = [{linkage.links[row].id, linkage.links[holder].id} for holder in holders]
    links = tuple(
        link.model_copy(update={"type": LinkType.FLEXIBLE if k == row else None})
        for k, link in enumerate(linkage.links)
    )
    joints = tuple(
        joint
        if joint.kind.has_axis
        else joint.model_copy(
            update={"type": JointType.CLAMPED if set(joint.links) in clamps else JointType.REVOLUTE}
        )
        for joint in linkage.joints
    )
    return dataclasses.replace(motion, linkage=linkage.model_copy(update={"links": links, "joints": joints}))


def _swings(motion: Simulation) -> Floats:
    """For each two links, their largest rotation against each other."""
    swings: Floats = np.abs(motion.rotations[:, :, None] - motion.rotations[:, None, :]).max(axis=0)
    return swings


def _filled(
    blank: Linkage, sized: Linkage, pairs: Sequence[tuple[Joint, Joint]], new_id: dict[str, str]
) -> Linkage:
    places = {point.id: point.at for point in sized.points}
    places |= {new.point: places[old.point] for new, old in pairs}
    return Linkage(
        points=tuple(point.model_copy(update={"at": places[point.id]}) for point in blank.points),
        links=blank.links,
        joints=tuple(
            new.model_copy(update={"links": tuple(new_id[link] for link in old.links), "axis": old.axis})
            for new, old in pairs
        ),
        input=blank.input,
    )
