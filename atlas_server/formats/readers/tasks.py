"""Makes a task of bare samples."""

import itertools
import math

from atlas_server.formats.readers.options import ReadJob
from atlas_server.formats.readers.samples import Samples, prepared
from atlas_server.formats.readers.task_options import pivot_names, with_constraints
from linksynth.model import Pair
from linksynth.model.linkage import GROUND, Joint, Link, Point
from linksynth.task.model import Constraints, Motion, Task

_MOST_EXACT_POSITIONS = 5
"""A longer list samples a curve, which no simple linkage follows exactly."""

_CURVE_TOLERANCE = 0.01
"""The default tolerance of a longer list, as a share of its size, or of the swing of its output."""


def task_of(samples: Samples, job: ReadJob) -> Task:
    """The task that a list or a drawn curve stands for."""
    samples = prepared(samples, job)
    pivots = list(job.options.pivots or ())
    shafts = {"crank": "motor"} if samples.inputs is not None else {}
    if samples.points is None:
        shafts["output"] = "shaft"
        pivots = _function_pivots(pivots, job)
    places = itertools.zip_longest(shafts, pivots)
    ground = [Point(id=name, at=at) for name, (_, at) in zip(pivot_names({"P"}), places, strict=False)]
    held = list(zip(shafts.items(), ground, strict=False))
    links = [Link(id=GROUND, points=tuple(point.id for point in ground))] if ground else []
    links += [Link(id=link, points=(point.id,)) for (link, _), point in held]
    if samples.points is not None and samples.angles is not None:
        links.append(Link(id="body", points=("P",)))
    task = Task(
        length_unit=samples.length_unit,
        points=(*ground, *([] if samples.points is None else [Point(id="P")])),
        links=tuple(links),
        joints=tuple(Joint(id=joint, links=(GROUND, link), point=p.id) for (link, joint), p in held),
        input=shafts.get("crank"),
        motions=_motions(samples, job),
        constraints=Constraints(full_rotation=samples.closed or None),
    )
    return with_constraints(task, job)


def _function_pivots(pivots: list[Pair], job: ReadJob) -> list[Pair]:
    """Angle pairs have no size or place, so two shafts are set on a level line unless they are given."""
    if len(pivots) >= 2:
        return pivots
    limits = job.options.constraints or Constraints()
    least, most = limits.min_link_length, limits.max_link_length
    span = math.sqrt(least * most) if least and most else 3 * least if least else most / 3 if most else 1.0
    x, y = pivots[0] if pivots else (0.0, 0.0)
    job.note(
        f"The input turns about ({x:g}, {y:g}) and the output about ({x + span:g}, {y:g}). "
        "Move them with --pivot."
    )
    return [(x, y), (x + span, y)]


def _motions(samples: Samples, job: ReadJob) -> tuple[Motion, ...]:
    length, angle = _tolerances(samples, job)
    motions = []
    if samples.points is not None:
        positions = tuple((_tidy(z.real), _tidy(z.imag)) for z in samples.points.tolist())
        if samples.drawn or job.options.resample:
            digits = 7 - math.floor(math.log10(samples.size or 1))
            positions = tuple((round(x, digits) + 0.0, round(y, digits) + 0.0) for x, y in positions)
        corridor = _corridor(samples, length, job)
        motions.append(Motion(point="P", positions=positions, tolerance=length, corridor=corridor))
    if samples.angles is not None:
        turns = _from_first(samples.angles.tolist(), "The angles", job)
        if samples.points is None:
            motions.append(Motion(joint="shaft", values=turns, tolerance=angle))
        else:
            motions.append(Motion(link="body", rotations=turns, tolerance=angle))
    if samples.inputs is not None:
        motions.append(
            Motion(joint="motor", values=_from_first(samples.inputs.tolist(), "The input's angles", job))
        )
    return tuple(motions)


def _corridor(samples: Samples, tolerance: float | None, job: ReadJob) -> tuple[float | None, ...] | None:
    """Keeps the point near the curve between its positions too, with one entry for each stretch."""
    if samples.bulges is None or not tolerance or len(samples) <= _MOST_EXACT_POSITIONS:
        return None
    job.note("A corridor keeps the point near the curve between the positions too.")
    widths: list[float | None] = [float(f"{tolerance + bulge:.3g}") for bulge in samples.bulges]
    return tuple([*widths, None][: len(samples) - 1 + samples.closed])


def _tidy(value: float) -> float:
    """A number without the dust that converting its unit leaves in the last digit."""
    short = float(f"{value:.12g}")
    return (short if abs(short - value) <= 2 * math.ulp(value) else value) + 0.0


def _from_first(angles: list[float], whose: str, job: ReadJob) -> tuple[float, ...]:
    if angles[0]:
        job.note(f"{whose} count from the first row's {angles[0]:g} degrees.")
    return tuple(round(angle - angles[0], 10) + 0.0 for angle in angles)


def _tolerances(samples: Samples, job: ReadJob) -> tuple[float | None, float | None]:
    length, angle = job.options.tolerance, job.options.angle_tolerance
    if samples.points is None and angle is None:
        angle = length
    if samples.angles is None:
        job.refuse_options(["angle_tolerance"], "a path without angles")
    if len(samples) <= _MOST_EXACT_POSITIONS:
        return length, angle
    if length is None and samples.size:
        length = float(f"{_CURVE_TOLERANCE * samples.size:.2g}")
        job.note(f"The tolerance is {length:g}, a hundredth of the curve's size. Change it with --tolerance.")
    if angle is None and samples.angles is not None:
        swing = float(samples.angles.max() - samples.angles.min())
        angle = 1.0 if samples.points is not None else float(f"{_CURVE_TOLERANCE * swing:.2g}") or None
        job.note(f"The angles' tolerance is {angle or 0:g} degrees. Change it with --angle-tolerance.")
    return length, angle
