"""From a template to the numbers that the kernels work on."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from linksynth.compiled import Floats, Integers, Records
from linksynth.geometry import bounding_box
from linksynth.geometry.clearance import POLYGON
from linksynth.kinematics.arrays import Plan
from linksynth.kinematics.plan import shape_of
from linksynth.kinematics.simulation import point_owners
from linksynth.model.linkage import GROUND
from linksynth.synthesis.layout import Layout, is_convex
from linksynth.synthesis.options import Favour
from linksynth.synthesis.scales import least_transmission
from linksynth.synthesis.solvers.least_squares import arrays
from linksynth.synthesis.solvers.least_squares.arrays import MOVE, PLACE, TRAVEL, TURN, SizingProblem
from linksynth.synthesis.solvers.least_squares.entry import address
from linksynth.synthesis.solvers.least_squares.samples import solve_one_group
from linksynth.synthesis.template import Template
from linksynth.synthesis.terms import all_terms
from linksynth.synthesis.terms.term import Measure, Residual

_STEP = math.radians(12)
"""The search samples the input this far apart, and closer where a dead point might hide."""

_FEWEST_STEPS, _MOST_STEPS = 6, 2000

_SLIDER_STROKE = 4.0
"""The longest stroke of a slider whose inputs are free, in units of the working scale."""


class Formulation(NamedTuple):
    """A problem, and where each of its residuals came from."""

    problem: SizingProblem
    terms: list[str]
    """Per residual, the name of its term."""
    measures: list[Measure]
    """Per residual."""
    tensions: dict[str, tuple[int, float]]
    """By a spring's id, the parameter that is its tension, and that parameter's unit in N."""


def formulate(
    template: Template, favour: Favour = Favour.BALANCE, positions: Sequence[int] | None = None
) -> Formulation:
    """The problem of sizing a template, at all its positions or at some, with every residual switched on."""
    task = template.task
    layout = Layout(template, favour, range(task.position_count) if positions is None else positions)
    blocks: dict[tuple[str, Measure], list[Residual]] = {}
    for term in all_terms():
        for residual in term.residuals(layout):
            blocks.setdefault((term.name, residual.measure), []).append(residual)
    sites, axes, parameters, columns = _free_dimensions(layout)
    inputs, stroke = _inputs(layout)
    whole_turn = bool(task.constraints.full_rotation)
    problem = SizingProblem(
        plan=layout.plan,
        solve_group=address(solve_one_group),
        paths=_paths(layout.plan),
        sites=sites,
        members=_members(layout, sites),
        axes=axes,
        parameters=parameters,
        columns=columns,
        inputs=inputs[layout.positions],
        stroke=stroke,
        whole_turn=whole_turn,
        step=_STEP if whole_turn else max(min(_STEP, stroke / _FEWEST_STEPS), stroke / _MOST_STEPS, 1e-9),
        least_sine=math.sin(least_transmission(task)),
        outputs=_outputs(layout),
        targets=np.array([layout.targets(motion) for motion in task.motions]),
        terms=_term_table(blocks),
        residuals=np.array(
            [(*residual[1:], t) for t, block in enumerate(blocks.values()) for residual in block],
            arrays.RESIDUAL,
        ),
        **_polygons(layout),
        **_loading(layout),
        origin=layout.origin,
        scale=layout.scale,
    )
    sources = [source for source, block in blocks.items() for _ in block]
    names, measures = [name for name, _ in sources], [measure for _, measure in sources]
    return Formulation(problem, names, measures, layout.chosen_tensions)


def _term_table(blocks: dict[tuple[str, Measure], list[Residual]]) -> Records:
    ends = itertools.pairwise(itertools.accumulate(map(len, blocks.values()), initial=0))
    rows = [(*span, *map(address, measure.kernels)) for span, (_, measure) in zip(ends, blocks, strict=True)]
    return np.array(rows, arrays.TERM)


def _inputs(layout: Layout) -> tuple[Floats, float]:
    """The input at each position of the task (NaN where free), and how far it may go."""
    task, angular = layout.task, layout.linkage.driver.kind.angular
    inputs = layout.template.prescribed_inputs[0] / (1.0 if angular else layout.scale)
    stroke = float(np.nanmax(inputs) - np.nanmin(inputs))
    if np.isnan(inputs[-1]):
        longest = task.cylinder.stroke / layout.scale if task.cylinder else _SLIDER_STROKE
        stroke = max(stroke, math.tau if angular else longest)
    return inputs, stroke


def _paths(plan: Plan) -> Floats:
    paths = np.zeros((len(plan.tree_joints) + 1, len(plan.joints)))
    for link, parent, joint, sign in plan.tree_joints[["link", "parent", "joint", "sign"]].tolist():
        paths[link] = paths[parent]
        paths[link, joint] = sign
    return paths


def _free_dimensions(layout: Layout) -> tuple[Records, Records, Records, int]:
    """The points, axes and parameters, with a column for each number that the sizing may choose."""
    template, number = layout.template, layout.points
    drawn = shape_of(layout.linkage, layout.origin, layout.scale)
    sites = np.full(len(number) + len(layout.fixed_points), -1, arrays.SITE)
    sites["place"] = [*drawn.points, *(place for place, _ in layout.fixed_points)]
    sites["link"] = [*point_owners(layout.linkage), *(link for _, link in layout.fixed_points)]
    sites["loaded"] = np.isin(np.arange(len(sites)), list(layout.loaded))
    for point, region in layout.regions.items():
        sites["region"][number[point]] = region
    free = [number[point] for point in number if point in template.free_points]
    sites["column"][free] = 2 * np.arange(len(free))
    for point, leader in template.leaders.items():
        sites["leader"][number[point]] = number[leader]
        sites["column"][number[point]] = sites["column"][number[leader]]
    _order_pins(layout.plan, sites)

    axes = np.full(len(drawn.axes), -1, arrays.AXIS)
    axes["direction"] = drawn.axes
    for j, joint in enumerate(layout.linkage.joints):
        if eyes := template.cylinder_eyes.get(joint.id):
            axes[j] = (1.0, -1, *(number[eye] for eye in eyes))
    turning = np.flatnonzero(np.isnan(axes["direction"]))
    axes["column"][turning] = 2 * len(free) + np.arange(len(turning))

    counter = itertools.count(2 * len(free) + len(turning))
    parameters = [(value, next(counter) if changes else -1) for value, changes in layout.parameters]
    return sites, axes, np.array(parameters, arrays.PARAMETER), next(counter)


def _order_pins(plan: Plan, sites: Records) -> None:
    """Note the group that first uses each pin, and the pin of the same link that was met before it."""
    latest: dict[int, int] = {}
    for index, group in enumerate(plan.groups):
        hung = plan.tree_joints["joint"][group["first_tree_joint"] : group["end_tree_joint"]]
        joints = plan.joints[[*hung, *plan.cuts[group["first_cut"] : group["end_cut"]]]]
        for first, second, point, slides in joints[["first", "second", "point", "slides"]].tolist():
            if not slides and sites["group"][point] < 0:
                sites["group"][point] = index
                sites["neighbour"][point] = latest.get(second, latest.get(first, -1))
                latest[first] = latest[second] = point


def _members(layout: Layout, sites: Records) -> Integers:
    """Each link's points, but for those that have no place until the design is finished."""
    known = (sites["column"] >= 0) | (sites["leader"] >= 0) | ~np.isnan(sites["place"])
    rows = [
        [p for p in map(layout.points.__getitem__, link.points) if known[p]] for link in layout.linkage.links
    ]
    width = max(map(len, rows)) + 1
    return np.array([row + [-1] * (width - len(row)) for row in rows], np.int64)


def _outputs(layout: Layout) -> Records:
    links, joints, outputs = layout.links, layout.linkage.joints, []
    for number, motion in enumerate(layout.task.motions):
        if motion.point is not None:
            point, placed = (
                layout.points[motion.point],
                motion.positions or motion.point in layout.task.places,
            )
            output = PLACE if placed else MOVE, point, links[GROUND], point_owners(layout.linkage)[point]
        elif motion.link is not None:
            output = TURN, -1, links[GROUND], links[motion.link]
        else:
            j, joint = next((j, joint) for j, joint in enumerate(joints) if joint.id == motion.joint)
            output = TURN if joint.kind.angular else TRAVEL, j, links[joint.links[0]], links[joint.links[1]]
        outputs.append((*output, number not in layout.motions))
    return np.array(outputs, arrays.OUTPUT)


def _polygons(layout: Layout) -> dict[str, Records]:
    corners: list[complex] = []
    polygons = []
    for polygon in layout.polygons:
        own = [(complex(*corner) - layout.origin) / layout.scale for corner in polygon]
        polygons.append((len(corners), len(corners) + len(own), *bounding_box(own), is_convex(polygon)))
        corners += own
    return {"polygons": np.array(polygons, POLYGON), "corners": np.array(corners, complex)}


def _loading(layout: Layout) -> dict[str, Records]:
    acting = np.ones((len(layout.loads), len(layout.positions)), bool)
    for row, (_, stretches) in zip(acting, layout.loads, strict=True):
        if stretches is not None:
            row[:] = np.isin(layout.positions + 1, stretches)
    loads = np.array([load for load, _ in layout.loads], arrays.LOAD)
    return {"loads": loads, "acting": acting, "springs": np.array(layout.springs, arrays.SPRING)}
