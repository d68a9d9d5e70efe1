"""A family: all the linkages that one decomposition gives, as a function of its genes."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Complexes, Floats
from linksynth.decomposition.modules import Module, choose_module
from linksynth.decomposition.parts import Kind, Parts, Variable
from linksynth.decomposition.ranking import Ordering, decompose, evenly_spread
from linksynth.synthesis.options import Bound
from linksynth.synthesis.solvers.exact.equations import Equations
from linksynth.synthesis.solvers.exact.inputs import Inputs
from linksynth.synthesis.solvers.exact.parameters import Parameters, narrowed
from linksynth.synthesis.solvers.exact.solver import UNSOLVED, new_workspace, run_program
from linksynth.synthesis.template import Template

_CLOSED = 1e-7
"""A loop that misses by less than this many task sizes is closed."""


class Members(NamedTuple):
    """Some linkages of a family. Each array has one row for each."""

    points: Complexes
    axes: Complexes
    inputs: Floats


class Family:
    """Its genes are its free parameters, the starts of its numerical steps, and a choice of each root."""

    def __init__(
        self,
        parts: Parts,
        ordering: Ordering,
        modules: Sequence[Module],
        origin: complex,
        scale: float,
        bounds: Sequence[Bound] = (),
    ) -> None:
        self.equations = Equations(parts, ordering, modules, origin, scale)
        self.parameters = Parameters(parts)
        self._inputs = Inputs(self.equations, self.parameters)
        self._program = self.equations.program()
        self._workspace = new_workspace(self._program)
        self._slack = math.inf if ordering.excess else _CLOSED
        self._bounds = {bound.parameter: bound for bound in bounds}
        ends = [*map(self._range, self.equations.searched), *[(0.0, 1.0)] * len(self.equations.roots)]
        self.low, self.high = np.array(ends).reshape(-1, 2).T
        """The range of each gene."""
        self.is_finite = bool((self.low == self.high)[: len(self.equations.searched)].all())
        """Whether nothing is left to choose but the roots."""
        solved = _solved_variables(modules) if bounds else []
        self._watched = {v: self._range(v) for v in solved if self.parameters[v].name in self._bounds}
        named = {self.parameters[v].name for v in (*self.equations.free, *self._watched)} if bounds else set()
        self.keeps_bounds = named.issuperset(self._bounds)
        """False if a bound is on something that these linkages do not have."""
        pins = {pair.point for pair in parts.connections if not pair.slides}
        self._unseated = [
            pair.point for pair in parts.connections if pair.point not in {*pins, *parts.places}
        ]

    def _range(self, variable: Variable) -> tuple[float, float]:
        parameter = self.parameters[variable]
        if bound := self._bounds.get(parameter.name):
            parameter = narrowed(parameter, bound)
        ends = (self.equations.normalised(variable, end * parameter.unit) for end in parameter[2:4])
        low, high = sorted(ends)
        return low, high

    def members(self, genes: Floats, in_order: bool = True) -> tuple[Members, Floats]:
        """The linkage of each row of genes, and its fault. A new slider's point may be anywhere, and is NaN.

        A fault is how far the linkage is from closing its loops and keeping its order and bounds; at best 0.
        """
        states, misses = np.zeros((len(genes), len(self._program.start)), np.complex128), np.zeros(len(genes))
        run_program(self._program, self._workspace, genes, states, misses)
        states[~np.isfinite(states)] = 0.0
        inputs, backward = self._inputs.read(genes, states)
        faults = in_order * backward + np.where(misses < min(self._slack, UNSOLVED), 0.0, misses)
        for variable, (low, high) in self._watched.items():
            away = self.equations.measure(variable, states) - (low + high) / 2
            if variable.kind in (Kind.TURN, Kind.AXIS):
                away = np.angle(np.exp(1j * away))
            faults += np.maximum(0.0, np.abs(away) - (high - low) / 2 - _CLOSED)
        points = states[:, self.equations.points]
        points[:, self._unseated] = np.nan
        return Members(points, states[:, self.equations.axes], inputs), faults


def _solved_variables(modules: Sequence[Module]) -> list[Variable]:
    steps = [step for module in modules for step in module.steps]
    places = [Variable(kind, point) for step in steps for point in step.points for kind in (Kind.X, Kind.Y)]
    return [*places, *(variable for step in steps for variable in step.variables)]


def families(
    template: Template, origin: complex, scale: float, bounds: Sequence[Bound], rng: np.random.Generator
) -> list[Family]:
    """The families worth searching.

    The thesis's modules leave rotations free. The same linkages are also offered with their pins left free,
    since a tight space or a small motion is found far sooner that way. Bounds name the thesis's parameters.
    """

    def scattered(positions: Sequence[int], count: int) -> list[int]:
        runs = np.array_split(positions[1:], count - 1)
        return [positions[0], *(int(rng.choice(run[len(run) // 3 :])) for run in runs)]

    found = []
    for parts, ordering in decompose(template.task, template.linkage, evenly_spread if bounds else scattered):
        by_turn = [chain.module for chain in ordering.chains]
        by_place = by_turn if bounds else [choose_module(chain.unknowns, True) for chain in ordering.chains]
        same = [module.free for module in by_turn] == [module.free for module in by_place]
        for modules in [by_turn] if same else [by_turn, by_place]:
            found.append(Family(parts, ordering, modules, origin, scale, bounds))
    return [family for family in found if family.keeps_bounds]
