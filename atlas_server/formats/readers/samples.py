"""A bare list of positions, and what is done to it before it is a task: unwrap, close, time, resample."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from atlas_server.formats.readers.options import ReadJob, choice
from atlas_server.formats.readers.spacing import corners, likely_bulges, measured_bulges, spread
from atlas_server.formats.units import METRES, unit_of
from linksynth.errors import InputError, LimitError
from linksynth.geometry import arc_lengths, bounding_box

_SUGGESTED_POSITIONS = 30
"""Enough positions to fix a curve's shape, and few enough to size quickly."""

_MOST_UNASKED = 120
"""A drawing with many corners gets two positions for each, up to this many."""

_DENSE = 12
"""A list of this many rows shows how its curve runs between them."""

_SERIES = ("points", "angles", "inputs", "times")


@dataclass(frozen=True)
class Samples:
    """One value of each series per position. Angles are in degrees."""

    points: NDArray[np.complex128] | None = None
    angles: NDArray[np.float64] | None = None
    """Of the guided body; without points, of the output."""
    inputs: NDArray[np.float64] | None = None
    """Of the crank."""
    times: NDArray[np.float64] | None = None
    length_unit: str | None = None
    drawn: bool = False
    """Whether the points only trace the outline of a drawn curve."""
    closed: bool = False
    """Whether the motion goes on from the last position to the first."""
    bulges: NDArray[np.float64] | None = None
    """How far the curve leaves the straight line from each point to the next, where that is known."""

    @property
    def series(self) -> dict[str, Any]:
        return {name: values for name in _SERIES if (values := getattr(self, name)) is not None}

    @property
    def size(self) -> float:
        """The diagonal of the box around the points."""
        low, high = bounding_box(0j if self.points is None else self.points)
        return abs(high - low)

    def __len__(self) -> int:
        return len(next(iter(self.series.values())))


class TooManyRowsError(LimitError):
    """A list has more rows than a task may have positions. `choices` has the option that resamples it."""

    def __init__(self, message: str, positions: int = _SUGGESTED_POSITIONS) -> None:
        super().__init__(message)
        self.choices = [choice(f"resample to {positions} positions", resample=positions)]


def prepared(samples: Samples, job: ReadJob) -> Samples:
    """The samples as the positions of a task."""
    count, rows = _position_count(samples, job), len(samples)
    samples = _closed(_unwrapped(_in_unit(samples, job), job), job)
    if job.options.timing is not None:
        samples = _timed(samples, job.options.timing, job)
    spare = samples.closed and _ends_agree(samples)
    if count is not None:
        samples = _resampled(samples, count, spare, job)
    else:
        if samples.points is not None and rows >= _DENSE:
            samples = replace(samples, bulges=likely_bulges(samples.points, closed=samples.closed))
        if spare and len(samples) == rows:
            job.note("Left out the last row, since the loop returns to the first.")
    return replace(samples, **{name: values[:-1] for name, values in samples.series.items() if spare})


def _position_count(samples: Samples, job: ReadJob) -> int | None:
    count, most = job.options.resample, job.limits.positions
    suggested = min(_SUGGESTED_POSITIONS, most)
    if count is not None:
        if count < 2:
            raise InputError(f"--resample needs at least 2 positions, not {count}.")
        job.limits.check("positions", count)
        return count
    if len(samples) > most and not samples.drawn:
        problem = f"The list has {len(samples):,} rows, and the limit is {most:,} positions in a task."
        raise TooManyRowsError(f"{problem} Thin it evenly with --resample {suggested}.", suggested)
    return suggested if samples.drawn else None


def _in_unit(samples: Samples, job: ReadJob) -> Samples:
    own, wanted = samples.length_unit, job.options.length_unit
    if wanted is None or own is None or samples.points is None or own == unit_of(wanted):
        return replace(samples, length_unit=wanted or own)
    if own not in METRES or (target := unit_of(wanted)) not in METRES:
        raise InputError(f"The file's unit, {own}, cannot be converted to --length-unit {wanted}.")
    job.note(f"Lengths were converted from {own} to {target}.")
    return replace(samples, points=samples.points * (METRES[own] / METRES[str(target)]), length_unit=wanted)


def _unwrapped(samples: Samples, job: ReadJob) -> Samples:
    """Removes jumps of more than half a turn from angles that all lie within one turn."""
    for name, whose in ("angles", "The angles"), ("inputs", "The input's angles"):
        values = getattr(samples, name)
        if values is None or np.ptp(values) > 360 + 1e-3:
            continue
        steps = np.diff(values)
        jumps = np.flatnonzero(np.abs(steps) > 180 + 1e-3)
        if len(jumps) and not (name == "inputs" and len(set(np.sign(steps))) == 1):
            smooth, k = np.unwrap(values, period=360), jumps[0]
            change = f"{values[k + 1]:g} after {values[k]:g} was read as {smooth[k + 1]:g}"
            job.note(f"{whose} wrap through 360 degrees and were unwrapped: {change}.")
            samples = replace(samples, **{name: smooth})
    return samples


def _closed(samples: Samples, job: ReadJob) -> Samples:
    """Decides whether the motion is a loop. A loop's last position then repeats its first."""
    points, wanted = samples.points, job.options.closed
    repeats = len(samples) > 3 and _returns(samples)
    if wanted is None:
        limits, timing = job.options.constraints, job.options.timing
        sweep = (
            np.ptp(samples.inputs) if samples.inputs is not None else 360 if timing is None else abs(timing)
        )
        whole = abs(sweep - 360) < 1e-3 if repeats or timing is not None else 270 <= sweep <= 360
        near = points is not None and not samples.drawn and _ends_are_near(points)
        wanted = bool(whole and (repeats or near)) and not (limits and limits.full_rotation is False)
        if wanted:
            sign = "The last position repeats the first" if repeats else "The ends are a step apart"
            sign = "The curve is closed" if samples.drawn else sign
            job.note(f"{sign}, so this is a loop and the input must turn fully. If not, use --open.")
    if wanted and not repeats:
        series: dict[str, Any] = {name: np.append(v, _next(name, v)) for name, v in samples.series.items()}
        samples = replace(samples, **series)
    return replace(samples, closed=wanted)


def _returns(samples: Samples) -> bool:
    """Whether the last position is the first again, perhaps whole turns later."""
    if samples.points is not None and abs(samples.points[-1] - samples.points[0]) > 1e-6 * samples.size:
        return False
    return samples.angles is None or abs(_wrapped(samples.angles[-1] - samples.angles[0])) < 1e-3


def _ends_are_near(points: NDArray[np.complex128]) -> bool:
    steps, gap = np.abs(np.diff(points)), abs(points[-1] - points[0])
    return len(points) >= 8 and bool(gap <= min(1.5 * steps.max(), 0.2 * steps.sum()))


def _ends_agree(samples: Samples) -> bool:
    """Whether a loop's last position says nothing that its first and a whole turn of the input do not."""
    turned = samples.angles is not None and abs(samples.angles[-1] - samples.angles[0]) > 1e-3
    return not turned and (
        samples.inputs is None or abs(abs(samples.inputs[-1] - samples.inputs[0]) - 360) < 1e-3
    )


def _wrapped(degrees: float) -> float:
    return (degrees + 180) % 360 - 180


def _next(name: str, values: Any) -> Any:
    """A series' value when the loop is back at its start."""
    if name == "angles":
        return values[-1] + _wrapped(values[0] - values[-1])
    if name == "inputs":
        return values[0] + np.copysign(360 * max(1, np.ceil(np.ptp(values) / 360)), values[-1] - values[0])
    return values[0] if name == "points" else values[-1] + np.ptp(values) / (len(values) - 1)


def _timed(samples: Samples, sweep: float, job: ReadJob) -> Samples:
    if samples.inputs is not None:
        raise InputError("The list already has the input's angles. Leave out --timing, or that column.")
    if sweep == 0:
        raise InputError("--timing is 0. Give the degrees that the crank turns, such as 360.")
    clock = _lengths(samples) if samples.drawn else samples.times
    if clock is None:
        clock = np.arange(len(samples), dtype=float)
    if (np.diff(clock) < 0).any() or clock[-1] == clock[0]:
        raise InputError("The time column must rise from row to row for --timing. Sort the rows.")
    pace = "the length drawn" if samples.drawn else "the rows" if samples.times is None else "the time column"
    span = "round the loop" if samples.closed else "from the first position to the last"
    job.note(f"The crank turns {sweep:g} degrees {span}, in step with {pace}.")
    return replace(samples, inputs=sweep * (clock - clock[0]) / (clock[-1] - clock[0]))


def _lengths(samples: Samples) -> NDArray[np.float64]:
    """How far the motion has come at each position. A radian of turning counts as the path's size."""
    steps = np.zeros(len(samples) - 1) if samples.points is None else np.abs(np.diff(samples.points))
    if samples.angles is not None:
        steps = np.hypot(steps, np.radians(np.diff(samples.angles)) * (samples.size or 1))
    return np.concatenate([[0.0], np.cumsum(steps)])


def _resampled(samples: Samples, count: int, spare: bool, job: ReadJob) -> Samples:
    """About even positions, with one on each corner. A loop has a `spare` one, which repeats its first."""
    along = _lengths(samples) if samples.inputs is None else arc_lengths(samples.inputs)
    marks = np.unique(along[[0, *_corners(samples, count), -1]])
    if len(marks) < 2:
        raise InputError("All the positions are the same, so there is nothing to sample. Check the file.")
    needed = len(marks) - spare
    if job.options.resample is None:
        count = max(count, min(2 * needed, _MOST_UNASKED, job.limits.positions))
    if needed > count:
        job.note(f"The curve's corners are cut, since keeping them all takes --resample {needed} or more.")
        marks = marks[[0, -1]]
    pace = "time" if samples.inputs is not None and not samples.drawn else "length"
    how = f"evenly in {pace}" if len(marks) == 2 else f"on each corner and evenly in {pace} between"
    job.note(f"Sampled {count} positions, {how}. Change the number with --resample.")
    stops = spread(marks, count + spare)
    series: dict[str, Any] = {name: np.interp(stops, along, v) for name, v in samples.series.items()}
    bulges = None if samples.points is None else measured_bulges(samples.points, along, stops)
    return replace(samples, **series, bulges=bulges)


def _corners(samples: Samples, count: int) -> list[int]:
    """A drawing has no noise, so its corners are sought on a finer scale than those of a measured list."""
    if samples.points is None or not samples.size:
        return []
    step = arc_lengths(samples.points)[-1] / max(count, _SUGGESTED_POSITIONS)
    return corners(samples.points, step / 8 if samples.drawn else step / 2)
