"""Free parameters (Pucheta 2008, 6.3): names, meanings and default bounds, and the user's own bounds."""

import itertools
import math
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple

from linksynth.decomposition.parts import FIXED, Kind, Parts, Variable
from linksynth.decomposition.ranking import Ordering, decompose
from linksynth.errors import InputError
from linksynth.model.linkage import Linkage
from linksynth.parsing import quoted
from linksynth.synthesis.options import Bound
from linksynth.synthesis.scales import working_scale
from linksynth.synthesis.templating import templates
from linksynth.task.alternative import Alternative
from linksynth.task.model import Task, input_unit

Range = tuple[float, float]

_REACH = 2.0
"""How far points and sliders may go by default, in sizes of the task."""
_MOST_SCANNED, _MOST_DECOMPOSED = 4000, 40
"""How many templates are scanned for a bound's part, and then decomposed, before its name is unknown."""


class Parameter(NamedTuple):
    """A variable as the user sees it."""

    name: str
    meaning: str
    low: float
    high: float
    unit: float = 1.0
    """The variable's value, in radians or lengths, for each unit of the parameter."""


class Parameters:
    """The parameter that stands for each variable of a linkage."""

    def __init__(self, parts: Parts) -> None:
        self.parts = parts
        task = parts.task
        low, high = task.box
        self.centre = (low + high) / 2
        self.size = working_scale(task)
        self._angle = task.angle_unit.radians

    def __getitem__(self, variable: Variable) -> Parameter:
        if variable.kind is Kind.AXIS:
            joint, half = self.parts.linkage.joints[variable.part].id, math.pi / self._angle
            meaning = f"Direction of slider '{joint}' in the first position, from the x axis."
            return Parameter(f"{joint}.axis", meaning, -half, half, self._angle)
        if variable.kind in (Kind.X, Kind.Y):
            return self._coordinate(variable)
        return self._input(variable) if self.drives(variable) else self._motion(variable)

    def drives(self, variable: Variable) -> bool:
        """Whether a variable is the input's value, or its negative."""
        parts, driver = self.parts, self.parts.connections[self.parts.input]
        if driver.slides:
            return variable[:2] == (Kind.TRAVEL, parts.input)
        return (
            variable.kind is Kind.TURN
            and variable.part in driver[:2]
            and parts.rotations[driver.other(variable.part)][variable.row] == (FIXED, 0.0)
        )

    @cached_property
    def given_inputs(self) -> dict[int, float]:
        """The input's value at each position where the task gives it, in radians or lengths."""
        task, driver = self.parts.task, self.parts.linkage.driver
        grounded = self.parts.ground in self.parts.connections[self.parts.input][:2] and driver.kind.angular
        found = {0: 0.0}
        for motion in task.motions:
            if motion.joint == driver.id or (grounded and motion.link in driver.links):
                sign = -1 if motion.link == driver.links[0] else 1
                unit = sign * input_unit(self.parts.linkage, task.angle_unit)
                values = enumerate(motion.values or motion.rotations or ())
                found |= {position: value * unit for position, value in values if value is not None}
        return dict(sorted(found.items()))

    def input_range(self, position: int) -> Range:
        """Where the input may be at a position: between the given values around it, and within a turn."""
        given, most = (
            self.given_inputs,
            math.tau if self.parts.linkage.driver.kind.angular else _REACH * self.size,
        )
        before = given[max(k for k in given if k <= position)]
        after = next((value for k, value in given.items() if k >= position), None)
        if after is not None:
            return min(before, after), max(before, after)
        return (before if before > 0 else min(before, -most)), (before if before < 0 else max(before, most))

    def _input(self, variable: Variable) -> Parameter:
        driver, position = self.parts.linkage.driver, self.parts.positions[variable.row]
        unit = input_unit(self.parts.linkage, self.parts.task.angle_unit)
        low, high = self.input_range(position)
        backward = driver.kind.angular and variable.part == self.parts.connections[self.parts.input].first
        meaning = (
            f"{'Rotation' if driver.kind.angular else 'Travel'} of the input '{driver.id}' {_at(position)}."
        )
        name = f"{driver.id}.value[{position}]"
        return Parameter(name, meaning, low / unit, high / unit, -unit if backward else unit)

    def _motion(self, variable: Variable) -> Parameter:
        parts, position = self.parts, self.parts.positions[variable.row]
        if variable.kind is Kind.TRAVEL:
            joint, most = parts.linkage.joints[variable.part].id, _REACH * self.size
            meaning = f"Travel of slider '{joint}' {_at(position)}."
            return Parameter(f"{joint}.value[{position}]", meaning, -most, most)
        given = max(abs(rotations[variable.row].offset) for rotations in parts.rotations)
        link, most = parts.linkage.links[variable.part].id, max(variable.row, given) / self._angle
        meaning = f"Rotation of link '{link}' {_at(position)}."
        return Parameter(f"{link}.rotation[{position}]", meaning, -most, most, self._angle)

    def _coordinate(self, variable: Variable) -> Parameter:
        parts, letter = self.parts, variable.kind.name.lower()
        point, position = parts.linkage.points[variable.part].id, parts.positions[variable.row]
        along, space = variable.kind - Kind.X, parts.task.constraints.allowed_space
        centre, reach = (self.centre.real, self.centre.imag)[along], _REACH * self.size
        if position:
            relative = variable.part not in parts.places
            centre, what = (0.0, "displacement") if relative else (centre, "coordinate")
            meaning = f"The {letter} {what} of '{point}' {_at(position)}, which the task leaves free."
            return Parameter(f"{point}.{letter}[{position}]", meaning, centre - reach, centre + reach)
        joints = [joint for joint in parts.linkage.joints if joint.point == point]
        ends = [corner[along] for corner in space] if space and joints else [centre - reach, centre + reach]
        role = f", which joins '{joints[0].links[0]}' and '{joints[0].links[1]}'," if joints else ""
        meaning = f"The {letter} coordinate of '{point}'{role} in the first position."
        return Parameter(f"{point}.{letter}", meaning, min(ends), max(ends))


def _at(position: int) -> str:
    return f"at position {position}, counting from 0"


def free_parameters(parts: Parts, ordering: Ordering) -> list[Parameter]:
    """What a decomposition leaves to choose, in the order in which its chains need it."""
    parameters = Parameters(parts)
    return [parameters[variable] for chain in ordering.chains for variable in chain.module.free]


def narrowed(parameter: Parameter, bound: Bound) -> Parameter:
    """A parameter with the user's ends. One that is left out keeps its default, if that leaves any room."""
    low, high, width = parameter.low, parameter.high, parameter.high - parameter.low
    if bound.min is not None:
        low, high = bound.min, high if high > bound.min else bound.min + width
    if bound.max is not None:
        low, high = low if bound.min is not None or low < bound.max else bound.max - width, bound.max
    return parameter._replace(low=low, high=high)


def check_bounds(task: Task, bounds: Sequence[Bound], alternatives: Iterable[Alternative]) -> None:
    """Refuse bounds that contradict themselves, or that name no free parameter of these alternatives."""
    unknown: dict[str, int] = {}
    for k, bound in enumerate(bounds):
        if unknown.setdefault(bound.parameter, k) != k:
            raise InputError(f"bounds[{k}]: '{bound.parameter}' is bounded twice. Merge the two.")
        if bound.min is not None and bound.max is not None and bound.min > bound.max:
            problem = f"the min of '{bound.parameter}', {bound.min:g}, is above its max, {bound.max:g}"
            raise InputError(f"bounds[{k}]: {problem}. Swap them, or make them equal to fix it.")
    linkages = (one.linkage for alternative in alternatives for one in templates(task, alternative))
    first = next(linkages, None) if bounds else None
    if first is None:
        return
    scanned = itertools.chain([first], itertools.islice(linkages, _MOST_SCANNED))
    likely = (linkage for linkage in scanned if _has_a_part(linkage, unknown))
    for linkage in itertools.islice(likely, _MOST_DECOMPOSED):
        for name in _names(task, linkage):
            unknown.pop(name, None)
        if not unknown:
            return
    name, k = next(iter(unknown.items()))
    offer = ", ".join(_names(task, first)) or "none"
    raise InputError(
        f"bounds[{k}]: {quoted(name)} is not a free parameter of the alternatives to be sized. "
        "Take it from one alternative's freeParameters, and name that one in search.only. "
        f"The first alternative has {offer}."
    )


def _has_a_part(linkage: Linkage, names: Iterable[str]) -> bool:
    ids = {part.id for parts in (linkage.points, linkage.links, linkage.joints) for part in parts}
    return any(name.rpartition(".")[0] in ids for name in names)


def _names(task: Task, linkage: Linkage) -> list[str]:
    return [one.name for found in decompose(task, linkage)[:1] for one in free_parameters(*found)]
