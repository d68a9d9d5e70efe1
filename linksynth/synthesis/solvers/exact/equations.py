"""The loop-closure equations of a decomposition, written out as a program for the kernels.

A link carries its drawn point z to `shift + z * turn`. Across a pin at p the shift changes by p times the
difference of the two turns, and across a slider by its travel along its axis. A chain closes when it
arrives at the shift that its last link is known to have.
"""

import cmath
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from linksynth.compiled import Complexes, Floats
from linksynth.decomposition.chains import Path, initial_kinematics
from linksynth.decomposition.modules import Method, Module, ModuleStep
from linksynth.decomposition.parts import FIXED, Kind, Parts, Variable
from linksynth.decomposition.ranking import Ordering
from linksynth.synthesis.solvers.exact import solver
from linksynth.synthesis.solvers.exact.algebra import BURMESTER_COLUMNS

ONE, ZERO, FIRST_POINT = range(3)
Polynomial = dict[tuple[int, int, int], complex]
"""The constant of each product of three slots."""

_METHODS = {Method.BURMESTER: solver.BURMESTER, Method.NUMERICAL: solver.NUMERICAL}
_CANCELLED = 1e-15
"""A term with a smaller constant is what rounding left of two that cancel."""


class Equations:
    """The program for some modules. Lengths count from `origin`, in units of `scale`.

    Its genes are the `searched` variables, and then one number from 0 to 1 for each of the `roots`.
    """

    def __init__(
        self, parts: Parts, ordering: Ordering, modules: Sequence[Module], origin: complex, scale: float
    ) -> None:
        self.parts, self.origin, self.scale = parts, origin, scale
        self._start = [1 + 0j, 0j]
        points, joints = range(len(parts.linkage.points)), range(len(parts.linkage.joints))
        self._start += [(parts.places.get(point, origin) - origin) / scale for point in points]
        self.points = slice(FIRST_POINT, len(self._start))
        self._start += [(axis := parts.axes.get(joint, 1 + 0j)) / abs(axis) for joint in joints]
        self.axes = slice(self.points.stop, len(self._start))
        self._slots: dict[Variable, int] = {}
        self._shifts: dict[int, list[Polynomial]] = {parts.ground: [{} for _ in parts.rows]}
        self._steps: list[tuple[int, ...]] = []
        self._unknowns: list[tuple[int, int]] = []
        self._terms: list[tuple[complex, int, int, int, int]] = []
        self._equations = [0]
        self._root_slots: list[int] = []
        self.roots: list[int] = []
        """How many roots each step with a choice of them has."""
        self.free = [variable for module in modules for variable in module.free]
        self.searched = [*self.free]
        """The free parameters, and then the starts of the numerical steps."""
        self._add_guides()
        for path in initial_kinematics(parts)[1]:
            self._shifts[path.links[-1]] = self._follow(path)
        for chain, module in zip(ordering.chains, modules, strict=True):
            self._add_chain(chain.path, module)

    def program(self) -> solver.Program:
        genes = [*map(self._unknown, self.searched), *((slot, solver.REAL_PART) for slot in self._root_slots)]
        return solver.Program(
            start=np.array(self._start),
            genes=np.array(genes, solver.UNKNOWN),
            steps=np.array(self._steps, solver.STEP),
            unknowns=np.array(self._unknowns, solver.UNKNOWN),
            equations=np.array(self._equations, np.int64),
            terms=np.array(self._terms, solver.TERM),
            matrix_size=BURMESTER_COLUMNS + 1 + 2 * len(self.parts.positions),
        )

    def slot(self, variable: Variable) -> int:
        """Where a variable is in the state."""
        if variable.kind is Kind.AXIS:
            return self.axes.start + variable.part
        if variable.row == 0:
            return FIRST_POINT + variable.part
        if variable not in self._slots:
            self._slots[variable] = len(self._start)
            self._start.append(1 + 0j if variable.kind is Kind.TURN else 0j)
        return self._slots[variable]

    def turn(self, link: int, row: int) -> tuple[int, float]:
        """A link's rotation: that in a slot, plus an angle."""
        leader, offset = self.parts.rotations[link][row]
        return ONE if leader == FIXED else self.slot(Variable(Kind.TURN, leader, row)), offset

    def measure(self, variable: Variable, states: Complexes) -> Floats:
        """A variable's value in each state. Angles are wrapped."""
        slot, part = self._unknown(variable)
        column = states[:, slot]
        if part == solver.ROTATION:
            return np.angle(column)
        return column.real if part == solver.REAL_PART else column.imag

    def normalised(self, variable: Variable, value: float) -> float:
        """A value in radians or the task's lengths, as the state holds it."""
        if variable.kind in (Kind.TURN, Kind.AXIS):
            return value
        if variable.kind is Kind.TRAVEL or (variable.row and variable.part not in self.parts.places):
            return value / self.scale
        return (value - (self.origin.real if variable.kind is Kind.X else self.origin.imag)) / self.scale

    def _unknown(self, variable: Variable) -> tuple[int, int]:
        if variable.kind in (Kind.TURN, Kind.AXIS):
            return self.slot(variable), solver.ROTATION
        imaginary = variable.kind is Kind.Y and variable.row == 0
        return self.slot(variable), solver.IMAGINARY_PART if imaginary else solver.REAL_PART

    def _add_guides(self) -> None:
        for pair in self.parts.connections[len(self.parts.linkage.joints) :]:
            targets, relative = self.parts.guides[pair.first]
            self._shifts[pair.first] = []
            for row in self.parts.rows:
                shift: Polynomial = {} if relative else {(FIRST_POINT + pair.point, ONE, ONE): -1}
                if (target := targets[row]) is None:
                    shift[self.slot(Variable(Kind.X, pair.point, row)), ONE, ONE] = 1
                    shift[self.slot(Variable(Kind.Y, pair.point, row)), ONE, ONE] = 1j
                else:
                    shift[ONE, ONE, ONE] = (target - (0 if relative else self.origin)) / self.scale
                self._shifts[pair.first].append(shift)

    def _follow(self, path: Path) -> list[Polynomial]:
        """Note the shifts of a path's inner links, and return those at which it arrives."""
        shifts = self._shifts[path.links[0]]
        for before, connection, after in zip(path.links, path.connections, path.links[1:], strict=False):
            self._shifts.setdefault(before, shifts)
            shifts = [self._cross(shifts[row - 1], before, connection, after, row) for row in self.parts.rows]
        return shifts

    def _cross(self, shift: Polynomial, before: int, connection: int, after: int, row: int) -> Polynomial:
        pair, crossed = self.parts.connections[connection], defaultdict(complex, shift)
        slot, offset = self.turn(before, row)
        turn = cmath.exp(1j * offset)
        if not pair.slides:
            crossed[FIRST_POINT + pair.point, slot, ONE] += turn
            slot, offset = self.turn(after, row)
            crossed[FIRST_POINT + pair.point, slot, ONE] -= cmath.exp(1j * offset)
            return crossed
        axis, turn = self.slot(Variable(Kind.AXIS, connection)), turn if before == pair.first else -turn
        if (travel := self.parts.values.get((connection, row))) is None:
            crossed[self.slot(Variable(Kind.TRAVEL, connection, row)), slot, axis] += turn
        else:
            crossed[ONE, slot, axis] += turn * travel / self.scale
        return crossed

    def _add_chain(self, path: Path, module: Module) -> None:
        gaps = [defaultdict(complex, shift) for shift in self._follow(path)]
        for gap, shift in zip(gaps, self._shifts[path.links[-1]], strict=True):
            for product, constant in shift.items():
                gap[product] -= constant
        for step in module.steps:
            self._add_step(step, [gaps[row - 1] for row in step.rows])

    def _add_step(self, step: ModuleStep, gaps: Sequence[Polynomial]) -> None:
        root = ZERO
        if step.roots > 1:
            root = len(self._start)
            self._start.append(0j)
            self._root_slots.append(root)
            self.roots.append(step.roots)
        if step.method is Method.NUMERICAL:
            self.searched += step.variables
        method, sizes = _METHODS.get(step.method, solver.CLOSED_FORM), (len(step.points), len(step.variables))
        first_equation, first_unknown = len(self._equations) - 1, len(self._unknowns)
        self._steps.append((method, first_equation, len(gaps), first_unknown, *sizes, root, step.sheared))
        places = [Variable(kind, point) for point in step.points for kind in (Kind.X, Kind.Y)]
        self._unknowns += map(self._unknown, [*places, *step.variables])
        columns = {FIRST_POINT + point: column for column, point in enumerate(step.points)}
        for gap in gaps:
            self._terms += [
                (constant, *product, columns.get(product[0], len(columns)))
                for product, constant in gap.items()
                if abs(constant) > _CANCELLED
            ]
            self._equations.append(len(self._terms))
