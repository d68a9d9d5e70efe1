"""Modules: how one open chain is solved, found by counting its unknowns.

Each position after the first gives the chain one complex equation, a *row*. The rows are linear in the
places of the pins, so k rows fix k pins. One row more leaves a compatibility condition, which fixes two
rotations or travels. Any row with two variables of its own can be solved alone, once the pins are known.
Every dyad, triad and longer chain of Pucheta's chapter 4 is some mix of these three.
"""

from enum import StrEnum
from typing import NamedTuple

from linksynth.decomposition.parts import Kind, Variable


class Method(StrEnum):
    """How a step is solved."""

    ANALYSIS = "position analysis"
    LINEAR = "linear system"
    COMPATIBILITY = "compatibility linkage"
    BURMESTER = "Burmester points"
    NUMERICAL = "numerical"


class NewPin(NamedTuple):
    """A revolute joint whose place a chain can solve for."""

    point: int
    sides: tuple[int, int]
    """The links before and after it in the chain."""
    order: int
    """How many revolute joints come before it."""
    grounded: bool


class Unknowns(NamedTuple):
    """What is not yet known of a chain when its turn comes."""

    pins: tuple[NewPin, ...]
    chosen: tuple[int, ...]
    """Points that the equations cannot place, since they only set the chain's scale or position."""
    axes: tuple[Variable, ...]
    rows: dict[int, tuple[Variable, ...]]
    """The variables of each row."""
    preference: dict[Variable, int]
    """Variables with a low number are solved for, and the others are chosen."""
    turning: dict[Variable, set[int]]
    """The links that each rotation turns."""
    drawn: bool
    """Whether it closes a loop whose dimensions are all given, so that it stays on its drawn branch."""

    @property
    def excess(self) -> int:
        """How many more conditions the chain has than dimensions to meet them with."""
        conditions = sum(max(0, 2 - len(variables)) for variables in self.rows.values())
        return max(0, conditions - 2 * len(self.pins) - len(self.axes))


class ModuleStep(NamedTuple):
    """Some rows of a chain, and what they are solved for."""

    method: Method
    rows: tuple[int, ...]
    points: tuple[int, ...]
    variables: tuple[Variable, ...]
    roots: int = 1
    sheared: bool = False
    """For Burmester points: the turning link lies beyond the second point, not between the two."""


class Module(NamedTuple):
    """The free parameters of a chain, and the steps that find the rest of it."""

    free: tuple[Variable, ...]
    steps: tuple[ModuleStep, ...]

    @property
    def method(self) -> Method:
        return self.steps[0].method


def choose_module(unknowns: Unknowns, by_place: bool = False) -> Module:
    """The way to solve a chain.

    Like the thesis, it leaves rotations and new pivots free and solves for the moving pins. With
    `by_place` it leaves as many pins free as it can, and solves for rotations.
    """
    rows = unknowns.rows
    tight = sorted((row for row in rows if len(rows[row]) < 2), key=lambda row: len(rows[row]))
    fewest = len(tight) - (sum(len(rows[row]) for row in tight) >= 2)
    pins = sorted(unknowns.pins, key=lambda pin: pin.grounded)
    if fewest <= len(pins):
        moving = min(len(rows), sum(not pin.grounded for pin in pins))
        core = _closed_form(unknowns, pins[: fewest if by_place else max(fewest, moving)], tight)
    elif unknowns.excess and not unknowns.axes:
        core = _closed_form(unknowns, pins, tight)
    else:
        core = _burmester(unknowns, tight) or _numerical(unknowns, tight)
    steps = [core] if core else []
    either_branch = not (unknowns.drawn or by_place)
    for row, variables in rows.items():
        if core is None or core.method is Method.BURMESTER or row not in core.rows:
            pair = _preferred(unknowns, variables)
            steps.append(ModuleStep(Method.ANALYSIS, (row,), (), pair, _roots(pair) if either_branch else 1))
    return Module(_left_free(unknowns, steps), tuple(steps))


def _preferred(unknowns: Unknowns, variables: tuple[Variable, ...]) -> tuple[Variable, ...]:
    return tuple(sorted(variables, key=lambda v: (unknowns.preference[v], v.row))[:2])


def _roots(pair: tuple[Variable, ...]) -> int:
    return 2 if len(pair) == 2 and any(variable.kind is Kind.TURN for variable in pair) else 1


def _closed_form(unknowns: Unknowns, pins: list[NewPin], tight: list[int]) -> ModuleStep | None:
    """The step that places these pins, from the rows that have too few variables of their own."""
    if not pins:
        return None
    points = tuple(pin.point for pin in pins)
    rows = [*tight, *(row for row in unknowns.rows if row not in tight)]
    core = tuple(sorted(rows[: len(pins) + 1]))
    pair = _preferred(unknowns, tuple(v for row in core for v in unknowns.rows[row]))
    if len(pair) < 2 or not (len(tight) > len(pins) or len(rows) == len(pins) + 1):
        return ModuleStep(
            Method.LINEAR, core if len(rows) == len(pins) else tuple(rows[: len(pins)]), points, ()
        )
    # A link that turns as its neighbour does always closes a dyad's triangle, and places no pin.
    beside = len(pins) == 1 and pair[0].row != pair[1].row
    trivial = beside and any(all(side in unknowns.turning.get(v, ()) for v in pair) for side in pins[0].sides)
    return ModuleStep(Method.COMPATIBILITY, core, points, pair, 1 if trivial else _roots(pair))


def _burmester(unknowns: Unknowns, tight: list[int]) -> ModuleStep | None:
    """The step for two neighbouring pins and four rows in which one link beside them turns freely."""
    if len(unknowns.pins) != 2 or len(tight) != 4 or any(not unknowns.rows[row] for row in tight):
        return None
    near, far = unknowns.pins
    links = near.sides[0], near.sides[1], far.sides[1]
    turned = {
        tuple(link in unknowns.turning.get(unknowns.rows[row][0], ()) for link in links) for row in tight
    }
    if far.order != near.order + 1 or len(turned) != 1 or sum(pattern := turned.pop()) != 1:
        return None
    points = (far.point, near.point) if pattern[0] else (near.point, far.point)
    variables = tuple(unknowns.rows[row][0] for row in tight)
    return ModuleStep(Method.BURMESTER, tuple(tight), points, variables, 4, sheared=not pattern[1])


def _numerical(unknowns: Unknowns, tight: list[int]) -> ModuleStep:
    variables = (*unknowns.axes, *(v for row in tight for v in unknowns.rows[row]))
    needed = 2 * (len(tight) - len(unknowns.pins))
    return ModuleStep(
        Method.NUMERICAL, tuple(tight), tuple(pin.point for pin in unknowns.pins), variables[:needed]
    )


def _left_free(unknowns: Unknowns, steps: list[ModuleStep]) -> tuple[Variable, ...]:
    solved = {variable for step in steps for variable in step.variables}
    placed = {point for step in steps for point in step.points}
    motions = sorted(
        (v for variables in unknowns.rows.values() for v in variables),
        key=lambda v: (-unknowns.preference[v], v.part, v.row, v.kind),
    )
    points = [*unknowns.chosen, *(pin.point for pin in unknowns.pins if pin.point not in placed)]
    places = [Variable(kind, point) for point in points for kind in (Kind.X, Kind.Y)]
    return tuple(v for v in (*motions, *unknowns.axes, *places) if v not in solved)
