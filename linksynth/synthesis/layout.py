"""A template with its parts numbered and its lengths scaled, on which terms lay out their residuals."""

import itertools
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from linksynth.compiled import Complexes, Floats, Integers
from linksynth.geometry import cross
from linksynth.model import Polygon
from linksynth.model.linkage import GROUND
from linksynth.synthesis.options import Favour
from linksynth.synthesis.scales import Bar, bars, working_centre, working_scale
from linksynth.synthesis.template import Template
from linksynth.task import demands
from linksynth.task.model import Motion

_LIGHTEST_WISH = 0.5
"""However wide an allowance is, passing it weighs at least this much against missing the loosest target."""


class Layout:
    """What a term needs to state its residuals, and what it may add to the problem besides them.

    The search sees only some `positions` of a long task. Positions and stretches here count among those.
    """

    def __init__(self, template: Template, favour: Favour, positions: Sequence[int]) -> None:
        self.template, self.task, self.linkage = template, template.task, template.linkage
        self.favour, self.positions = favour, np.array(positions)
        self.origin, self.scale = working_centre(self.task), working_scale(self.task)
        self.plan = template.plan(self.scale)
        self.links = {link.id: number for number, link in enumerate(self.linkage.links)}
        self.points = {point.id: number for number, point in enumerate(self.linkage.points)}
        self.polygons: dict[Polygon, int] = {}
        self.regions: dict[str, int] = {}
        """By a point's id, the polygon in which random starts put it."""
        self.parameters: list[tuple[float, bool]] = []
        """Each one's first value, and whether the descent may change it."""
        self.loaded: set[int] = set()
        """The points whose place the statics needs."""
        self.fixed_points: list[tuple[complex, int]] = []
        """Places that a term adds after the linkage's points, each with its link."""
        self.loads: list[tuple[tuple[int, int, complex, float], Sequence[int] | None]] = []
        """Each LOAD, with the task's stretches in which it acts."""
        self.springs: list[tuple[int, int, int, float]] = []
        self.chosen_tensions: dict[str, tuple[int, float]] = {}
        """By a spring's id, the parameter that is its tension, and that parameter's unit in N."""

    @cached_property
    def bars(self) -> list[Bar]:
        """The bars that limits apply to."""
        return [bar for bar in bars(self.task, self.linkage) if not bar.given]

    @cached_property
    def motions(self) -> dict[int, Motion]:
        """By their number, the motions that the dimensions must meet. The input meets any other by itself."""
        driven = self.template.prescribed_inputs[1]
        return {number: motion for number, motion in enumerate(self.task.motions) if number != driven}

    def unit(self, motion: Motion) -> float:
        """One of the task's units for this motion, in the problem's units."""
        return self.task.angle_unit.radians if self.task.is_angular(motion) else 1 / self.scale

    def targets(self, motion: Motion) -> Complexes:
        """A motion's target at each position; NaN where it is free."""
        origin = self.origin if motion.positions or motion.point in self.task.places else 0j
        return np.asarray(
            (demands.targets(self.task, motion)[self.positions] - origin) * self.unit(motion), complex
        )

    def tolerances(self, motion: Motion) -> Floats:
        """A motion's tolerance at each position."""
        return np.asarray(demands.tolerances(self.task, motion)[self.positions] * self.unit(motion), float)

    def aimed(self, motion: Motion) -> Integers:
        """The positions at which a motion has a target that it could miss."""
        aimed = ~np.isnan(self.targets(motion))
        aimed[0] &= bool(motion.positions or motion.point in self.task.places)
        return np.flatnonzero(aimed)

    @cached_property
    def loosest(self) -> float:
        """The widest tolerance. A miss of that target weighs 1, as does a length past a limit."""
        widest = (self.tolerances(one)[self.aimed(one)].max(initial=0.0) for one in self.motions.values())
        return float(max(widest, default=0.0)) or 1.0

    def wish_weight(self, allowance: float) -> float:
        """The weight that makes a length past this allowance count like as many tolerances of miss."""
        return max(self.loosest / allowance, _LIGHTEST_WISH)

    def spans(self, count: int = 3, link: str | None = None) -> list[tuple[int, int]]:
        """The motion cut into a few runs of positions, so that a limit can push at several peaks at once.

        What is on the `link` of the ground stays where it is drawn, and gets one run of no length.
        """
        last = len(self.positions) - 1
        marks = sorted({round(k * last / count) for k in range(count + 1)})
        closing = [last + 1] if self.task.constraints.full_rotation else []
        return [(0, 0)] if link == GROUND else list(itertools.pairwise([*marks, *closing]))

    def stretch_widths(self, motion: Motion, widths: Floats) -> dict[int, float]:
        """How far a part may stray in each stretch, given that for each stretch of the whole task.

        A stretch that skips positions is wider by as much as their targets stray. Free ones are left out.
        """
        targets, unit = demands.targets(self.task, motion), self.unit(motion)
        ends = [*self.positions.tolist(), len(targets)]
        seen = np.repeat(np.arange(len(self.positions)), np.diff(ends))
        skipped = demands.stray(
            targets, targets[self.positions][seen], targets[np.roll(self.positions, -1)][seen]
        )
        padded = np.append(widths, math.nan)[: len(targets)]
        sums = np.maximum.reduceat(padded, self.positions) + np.maximum.reduceat(skipped, self.positions)
        return {stretch: width * unit for stretch, width in enumerate(sums.tolist()) if math.isfinite(width)}

    def polygon(self, corners: Polygon) -> int:
        """The number by which kernels know a polygon of the task."""
        return self.polygons.setdefault(corners, len(self.polygons))

    def add_parameter(self, value: float, *, free: bool) -> int:
        """Add a number to the design, and return its place among the parameters."""
        self.parameters.append((value, free))
        return len(self.parameters) - 1

    def add_point(self, at: complex, link: str) -> int:
        """Add a place that a link carries, such as its centre of mass, and return its number."""
        self.fixed_points.append(((at - self.origin) / self.scale, self.links[link]))
        return len(self.points) + len(self.fixed_points) - 1


def is_convex(polygon: Polygon) -> bool:
    """Whether a simple polygon turns the same way at every corner."""
    corners = np.array([complex(*corner) for corner in polygon])
    edges = np.roll(corners, -1) - corners
    turns = cross(edges, np.roll(edges, -1))
    return bool((turns >= 0).all() or (turns <= 0).all())
