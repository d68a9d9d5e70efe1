"""The file argument, and the options that say how to read it, for every command that takes a file."""

import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer

from atlas_server.cli.common import member, note, option, with_options
from linksynth.errors import InputError

if TYPE_CHECKING:
    from atlas_server.atlas import Atlas
    from atlas_server.formats.design import Design
    from atlas_server.formats.reading import Reading
    from linksynth.task.model import Task

ReadingOptions = dict[str, Any]
"""The options that were given, as `Atlas.read` takes them."""

TaskFile = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        help="A task (JSON, YAML, TOML), a list of points, poses or angle pairs (CSV, text, xlsx), "
        "or a curve (SVG, DXF). '-' is standard input.",
    ),
]
LinkageFile = Annotated[
    Path,
    typer.Argument(
        metavar="FILE",
        help="A design file, a linkage (JSON, YAML, TOML), or one from PMKS, PMKS+, MotionGen or Pyslvs.",
    ),
]


def _reading_options(
    columns: Annotated[
        str | None, option("X,Y[,ANGLE]", "The columns to read, by name, number from 1 or letter.")
    ] = None,
    kind: Annotated[
        Literal["path", "timed-path", "poses", "function"] | None, option(None, "What a list's rows are.")
    ] = None,
    sheet: Annotated[str | None, option("NAME", "The sheet of a workbook, by name or number.")] = None,
    curve: Annotated[str | None, option("NAME", "The curve of a drawing, by number, id or layer.")] = None,
    decimal: Annotated[Literal["point", "comma"] | None, option(None, "A list's decimal mark.")] = None,
    angle_unit: Annotated[
        Literal["degrees", "radians"] | None, option(None, "The unit of a list's angles, if it names none.")
    ] = None,
    length_unit: Annotated[str | None, option("UNIT", "The task's length unit, such as mm.")] = None,
    resample: Annotated[
        int | None, option("N", "Replace a list or curve by N positions, corners kept.")
    ] = None,
    closed: Annotated[
        bool | None, option(None, "Whether the curve is a loop that a crank runs round.", "--closed/--open")
    ] = None,
    timing: Annotated[
        float | None, option("DEGREES", "How far a steady crank turns along the list, or round the loop.")
    ] = None,
    pivot: Annotated[list[str] | None, option("X,Y", "A ground pivot to use. Repeat it for more.")] = None,
    tolerance: Annotated[float | None, option("LENGTH", "How far a point may miss.")] = None,
    angle_tolerance: Annotated[float | None, option("ANGLE", "How far an angle may miss.")] = None,
    min_link_length: Annotated[float | None, option("LENGTH", "The shortest link to allow.")] = None,
    max_link_length: Annotated[float | None, option("LENGTH", "The longest link to allow.")] = None,
    min_transmission_angle: Annotated[
        float | None, option("ANGLE", "The least transmission angle to allow.")
    ] = None,
    full_rotation: Annotated[bool | None, option(None, "Whether the input must turn fully.")] = None,
    allowed_space: Annotated[
        str | None, option("'X,Y X,Y ...'", "A polygon that new joints stay in. Two corners give a box.")
    ] = None,
    obstacle: Annotated[
        list[str] | None, option("'X,Y X,Y ...'", "A polygon or box to stay out of. Repeat it for more.")
    ] = None,
) -> ReadingOptions:
    constraints = {
        "minLinkLength": min_link_length,
        "maxLinkLength": max_link_length,
        "minTransmissionAngle": min_transmission_angle,
        "fullRotation": full_rotation,
        "allowedSpace": None if allowed_space is None else _polygon("--allowed-space", allowed_space),
        "obstacles": [_polygon("--obstacle", text) for text in obstacle or ()] or None,
    }
    return {
        "columns": None if columns is None else columns.split(","),
        "kind": member(kind),
        "sheet": sheet,
        "curve": curve,
        "decimal": member(decimal),
        "angleUnit": member(angle_unit),
        "lengthUnit": length_unit,
        "resample": resample,
        "closed": closed,
        "timing": timing,
        "pivots": [point for text in pivot or () for point in _points("--pivot", text)] or None,
        "tolerance": tolerance,
        "angleTolerance": angle_tolerance,
        "constraints": {name: value for name, value in constraints.items() if value is not None} or None,
    }


def _points(flag: str, text: str) -> list[tuple[float, float]]:
    try:
        numbers = [float(word) for word in re.findall(r"[^\s,;()\[\]]+", text.replace("\u2212", "-"))]
        return list(zip(numbers[::2] or [0.0], numbers[1::2], strict=True))
    except ValueError:
        raise InputError(f"{flag}: {text[:60]!r} is not points. Write each as X,Y, such as 0,1.5.") from None


def _polygon(flag: str, text: str) -> list[tuple[float, float]]:
    corners = _points(flag, text)
    if len(corners) != 2:
        return corners
    (left, bottom), (right, top) = corners
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


with_reading_options = with_options("reading", _reading_options)


def load_task(atlas: "Atlas", file: Path, reading: ReadingOptions | None = None) -> "Task":
    """The task in a file. The notes on how it was read go to standard error."""
    task = _load(atlas, file, reading).task
    if task is None:
        raise InputError(f"{file} holds a linkage, and no task. Give it to 'analyze' or 'export'.")
    return task


def load_design(atlas: "Atlas", file: Path, reading: ReadingOptions | None = None) -> "Design":
    """The linkage in a file, with what else the file says about it."""
    design = _load(atlas, file, reading).design
    if design is None:
        raise InputError(f"{file} holds a task, and no linkage. Make some with 'synthesize --out FOLDER'.")
    return design


def _load(atlas: "Atlas", file: Path, reading: ReadingOptions | None) -> "Reading":
    if str(file) == "-":
        found = atlas.read_file(sys.stdin.buffer.read(atlas.limits.file_bytes + 1), options=reading)
    else:
        found = atlas.read(file, reading)
    for text in found.notes:
        note(f"Note: {text}")
    return found
