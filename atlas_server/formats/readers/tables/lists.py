"""Decides which columns of a table are the points and angles, and asks when it cannot tell."""

import itertools
import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from atlas_server.formats.readers.options import (
    AmbiguousError,
    Choice,
    DecimalMark,
    ListKind,
    ReadJob,
    choice,
)
from atlas_server.formats.readers.samples import Samples
from atlas_server.formats.readers.tables.cells import quantity
from atlas_server.formats.readers.tables.grids import Grid
from atlas_server.formats.readers.tables.headers import Heading, Meaning
from atlas_server.formats.readers.tables.layout import Column, Table, find_table, read_columns
from atlas_server.formats.units import DEGREES, METRES, unit_of
from linksynth.errors import InputError, UnsupportedError
from linksynth.parsing import quoted
from linksynth.task.model import AngleUnit

Chosen = dict[Meaning, Heading]

_LAYOUTS = {
    (ListKind.PATH, 2): (Meaning.X, Meaning.Y),
    (ListKind.FUNCTION, 2): (Meaning.INPUT, Meaning.OUTPUT),
    (ListKind.POSES, 3): (Meaning.X, Meaning.Y, Meaning.ANGLE),
    (ListKind.TIMED_PATH, 3): (Meaning.X, Meaning.Y, Meaning.INPUT),
    (ListKind.POSES, 4): (Meaning.X, Meaning.Y, Meaning.ANGLE, Meaning.INPUT),
}
_ANGLES = (Meaning.INPUT, Meaning.OUTPUT, Meaning.ANGLE)
_DIRECTION = (Meaning.COSINE, Meaning.SINE)
_ROUNDING = 0.02
"""A cosine and a sine that were rounded make a vector whose length is off 1 by less than this."""

_JOINT_TYPES = {
    "r",
    "p",
    "rp",
    "g",
    "revolute",
    "prismatic",
    "pin",
    "slider",
    "slot",
    "hinge",
    "fixed",
    "ground",
}
_OF_A_LINKAGE = {"links", "link1", "link2", "linka", "linkb", "jointtype", "grounded", "isground", "isfixed"}


def list_samples(grid: Grid, job: ReadJob) -> Samples:
    """The points, poses or angle pairs in a grid."""
    table = find_table(grid, job)
    kind = job.options.kind
    if job.options.columns is None:
        _refuse_joints(table)
        chosen = _choose(table, kind)
    else:
        headings = [_find(table, name.strip()) for name in job.options.columns]
        direction = _direction(table, headings[2:]) if len(headings) == 4 else {}
        chosen = _lay_out(headings[:2], ListKind.PATH) | direction if direction else _lay_out(headings, kind)
    for meaning, heading in chosen.items():
        if meaning in _ANGLES and heading.meaning in _DIRECTION:
            raise InputError(f"Column {heading} is no angle. Give x, y, the cosine and the sine, all four.")
    clocks = (h for h in table.numeric if h.meaning is Meaning.TIME and len(set(table.cells(h))) > 1)
    if job.options.timing is not None and (clock := next(clocks, None)):
        chosen[Meaning.TIME] = clock
    columns = dict(zip(chosen, read_columns(table, list(chosen.values()), job), strict=True))
    count = len(next(iter(columns.values())).values)
    if count < 2:
        raise InputError(f"A task needs at least two rows of numbers, and these columns have {count}.")
    parts = [f"{meaning} from column {heading}" for meaning, heading in chosen.items()]
    job.note(f"Read {count:,} rows: {', '.join(parts)}.")
    unused = [str(heading) for heading in table.numeric if heading not in chosen.values()]
    if unused and job.options.columns is None:
        job.note(f"Left out column {', '.join(unused[:12])}. Choose others with --columns.")
    return _samples(columns, job)


def _refuse_joints(table: Table) -> None:
    """Refuse a table that lists the joints of a linkage, whose places would pass for a path."""
    texts = [
        {str(cell).casefold() for cell in table.cells(h)} for h in table.headings if h not in table.numeric
    ]
    is_typed = any(words <= _JOINT_TYPES and len("".join(words)) > 1 for words in texts)
    is_headed = any(re.sub(r"[\W_]", "", h.name).casefold() in _OF_A_LINKAGE for h in table.headings)
    if is_headed or (is_typed and sum(map(bool, texts)) > 1):
        problem = "This table lists the joints of a linkage, in a form that is not read."
        fix = "Write it as a linkage file, or as PMKS text with a link called 'ground'."
        raise UnsupportedError(f"{problem} {fix} If it is a path, name its --columns.")


def _direction(table: Table, headings: Sequence[Heading]) -> Chosen:
    """The cosine and the sine among some columns: by their names, or as the only two, if they fit."""
    named = [[h for h in headings if h.meaning is meaning] for meaning in _DIRECTION]
    if len(named[0]) == len(named[1]) == 1:
        return {Meaning.COSINE: named[0][0], Meaning.SINE: named[1][0]}
    if len(headings) == 2 and not any(h.meaning or h.unit for h in headings):
        cosines, sines = (_values(table, heading)[:1000] for heading in headings)
        if len(cosines) == len(sines) and (np.abs(np.hypot(cosines, sines) - 1) < _ROUNDING).all():
            return dict(zip(_DIRECTION, headings, strict=True))
    return {}


def _find(table: Table, wanted: str) -> Heading:
    """The column with this name, or else this number, or else this letter."""
    named = [heading for heading in table.headings if heading.is_called(wanted)]
    if len(named) > 1 and not wanted.isdecimal():
        raise _question(table, f"Several columns are called {quoted(wanted)}. Which are meant?")
    placed = [h for h in table.headings if wanted.upper() in (str(h.index + 1), h.letter)]
    found = placed + named if wanted.isdecimal() else named + placed
    if not found:
        listed = ", ".join(map(str, table.numeric[:30]))
        raise InputError(f"There is no column {quoted(wanted)}. The columns with numbers are {listed}.")
    return found[0]


def _lay_out(headings: Sequence[Heading], kind: ListKind | None) -> Chosen:
    """The meanings of columns that are in the order x, y, angle, or input, output."""
    if len(set(headings)) < len(headings):
        raise InputError("--columns names one column twice. Name different ones, such as 1,2.")
    if kind is None and len(headings) == 2:
        kind = ListKind.FUNCTION if all(h.meaning in _ANGLES for h in headings) else ListKind.PATH
    if kind is None:
        timed = len(headings) == 3 and headings[2].meaning is Meaning.INPUT
        kind = ListKind.TIMED_PATH if timed else ListKind.POSES
    if (kind, len(headings)) not in _LAYOUTS:
        raise InputError(
            f"{len(headings)} columns do not fit. Give --columns two for a path or a function, "
            "or three for poses or a timed path."
        )
    return dict(zip(_LAYOUTS[kind, len(headings)], headings, strict=True))


def _choose(table: Table, kind: ListKind | None) -> Chosen:
    """The columns that the header names, or that are left once an index and a zero z are set aside."""
    named = {meaning: [h for h in table.headings if h.meaning is meaning] for meaning in Meaning}
    angles = [*named[Meaning.INPUT], *named[Meaning.ANGLE], *named[Meaning.OUTPUT]]
    if named[Meaning.X] and named[Meaning.Y] and kind is not ListKind.FUNCTION:
        return _choose_by_axes(table, named, kind)
    if len(angles) == 2 and kind in (None, ListKind.FUNCTION):
        return _lay_out(angles, ListKind.FUNCTION)
    needed = 3 if kind in (ListKind.POSES, ListKind.TIMED_PATH) else 2
    left = [h for h in table.numeric if h.meaning not in (Meaning.TIME, Meaning.INDEX)]
    if len(left) == 4 and kind in (None, ListKind.POSES) and (direction := _direction(table, left[2:])):
        return _lay_out(left[:2], ListKind.PATH) | direction
    if len(left) > needed and not any(_values(table, left[-1])):
        left.pop()
    if len(left) > needed and _counts(_values(table, left[0])):
        left.pop(0)
    if len(left) == 3 and left[2].meaning in _ANGLES and kind is None:
        needed = 3
    if len(left) == needed and not (needed == 2 and len(angles) == 1 and kind is None):
        if left[0].meaning is Meaning.Y or left[1].meaning is Meaning.X:
            left[:2] = left[1], left[0]
        return _lay_out(left, kind)
    raise _question(table, f"{len(table.numeric)} columns have numbers. Which are the task?")


def _choose_by_axes(table: Table, named: dict[Meaning, list[Heading]], kind: ListKind | None) -> Chosen:
    body, crank = named[Meaning.ANGLE] + named[Meaning.OUTPUT], named[Meaning.INPUT]
    axes = named[Meaning.X] + named[Meaning.Y]
    if len(axes) > 2:
        raise _question(table, "Several columns are called x or y. Which are the task?")
    if kind is None and any(len(set(_values(table, z))) > 1 for z in named[Meaning.Z]):
        raise _question(table, "The z column varies, but a task is planar. Which columns are the task?")
    others = [h for h in table.numeric if h.meaning in (None, *_DIRECTION)]
    if kind is not ListKind.PATH and not body and (direction := _direction(table, others)):
        return _lay_out(axes, ListKind.PATH) | direction | dict(zip([Meaning.INPUT], crank, strict=False))
    if kind is None and not body and (named[Meaning.COSINE] or named[Meaning.SINE]):
        raise _question(
            table, "A direction needs one column of cosines and one of sines. Which are the task?"
        )
    extra = [] if kind is ListKind.PATH else (crank or body) if kind is ListKind.TIMED_PATH else body + crank
    if not extra and kind in (ListKind.POSES, ListKind.TIMED_PATH):
        extra = [h for h in table.numeric if h.meaning is None] or table.numeric
    unknown = [h for h in table.numeric if h.meaning is None and h.unit is None and h.index > axes[1].index]
    if not extra and kind is None and len(unknown) == 1 and len(set(_values(table, unknown[0]))) > 1:
        raise _question(table, f"Is column {unknown[0]} an angle?")
    if len(extra) > 1 and not len(body) == len(crank) == 1:
        raise _question(table, "It is not clear which column is the angle. Which are the task?")
    return _lay_out(axes + extra, kind)


def _values(table: Table, heading: Heading) -> list[float]:
    """Enough of a column's numbers to tell what it is."""
    cells = table.cells(heading)
    cells = cells if len(cells) < 2000 else [*cells[:1000], *dict.fromkeys(cells[1000:])][:2000]
    read = (quantity(cell, DecimalMark.POINT) or quantity(cell, DecimalMark.COMMA) for cell in cells)
    return [one[0] for one in read if one]


def _counts(values: list[float]) -> bool:
    """Whether these are 0, 1, 2 ... or 1, 2, 3 ..., far enough to be no accident."""
    return len(values) > 2 and values[-1] > 2 and values[0] in (0, 1) and set(np.diff(values)) == {1}


def _question(table: Table, question: str) -> InputError:
    if len(table.numeric) < 2:
        return InputError("Fewer than two columns have numbers in most rows. Give each point as x and y.")
    return AmbiguousError(question, _choices(table))


def _choices(table: Table) -> list[Choice]:
    def offer(what: str, *headings: Heading, **options: str) -> Choice:
        shown = (quoted(h.title) if h.title else f"{h.letter} (from {table.cells(h)[0]})" for h in headings)
        return choice(f"{what}: {', '.join(shown)}", columns=[str(h.index + 1) for h in headings], **options)

    columns = [h for h in table.numeric if h.meaning not in (Meaning.TIME, Meaning.INDEX)][:60]
    columns = columns if len(columns) > 1 else table.numeric[:60]
    xs, ys = ([h for h in columns if h.meaning is meaning] for meaning in (Meaning.X, Meaning.Y))
    if len(xs) == len(ys) > 1:
        return [offer("a path", x, y) for x, y in zip(xs, ys, strict=True)]
    pairs = list(itertools.combinations(columns, 2) if len(columns) == 3 else itertools.pairwise(columns))
    if len(xs) == len(ys) == 1 and not any(h.meaning is Meaning.Z for h in columns):
        pairs, columns = [(xs[0], ys[0])], [*xs, *ys, *(h for h in columns if h not in xs + ys)]
    choices = [offer("a path", *two) for two in pairs if len(pairs) < 4 or two[1].index == two[0].index + 1]
    if len(columns) == 2:
        choices.append(offer("input and output angles", *columns, kind="FUNCTION"))
    for third in (h for h in columns[2:4] if h.meaning not in _DIRECTION):
        choices.append(offer("poses, with the body's angle last", *columns[:2], third, kind="POSES"))
        choices.append(offer("a path, with the crank's angle last", *columns[:2], third, kind="TIMED_PATH"))
    return choices


def _samples(columns: dict[Meaning, Column], job: ReadJob) -> Samples:
    angles = _degrees({meaning: columns[meaning] for meaning in _ANGLES if meaning in columns}, job)
    if Meaning.COSINE in columns:
        cosine, sine = (columns[meaning] for meaning in _DIRECTION)
        is_timing = cosine.heading.names_the_input or job.options.kind is ListKind.TIMED_PATH
        angles.setdefault(Meaning.INPUT if is_timing else Meaning.ANGLE, _angles_of(cosine, sine))
    points, unit = None, None
    if Meaning.X in columns:
        axes = columns[Meaning.X], columns[Meaning.Y]
        unit = next((unit for axis in axes for unit in (*axis.units, axis.heading.unit) if unit), None)
        if unit and unit not in METRES and unit != "px":
            raise InputError(f"x and y are in {unit}, which is no length. Check --columns and --kind.")
        x, y = (_converted(axis, METRES, unit, unit) for axis in axes)
        points = x + 1j * y
    times = columns[Meaning.TIME].values if Meaning.TIME in columns else None
    turns = angles.get(Meaning.ANGLE, angles.get(Meaning.OUTPUT))
    return Samples(points, turns, angles.get(Meaning.INPUT), times, unit)


def _angles_of(cosine: Column, sine: Column) -> NDArray[np.float64]:
    """The directions in degrees, each within half a turn of the one before."""
    arrows = cosine.values + 1j * sine.values
    for wrong in arrows[np.abs(np.abs(arrows) - 1) > _ROUNDING]:
        problem = f"{wrong.real:g} and {wrong.imag:g} are not the cosine and sine of one angle"
        raise InputError(f"Columns {cosine.heading} and {sine.heading}: {problem}. Correct them.")
    return np.degrees(np.unwrap(np.angle(arrows)))


def _degrees(columns: dict[Meaning, Column], job: ReadJob) -> dict[Meaning, NDArray[np.float64]]:
    named = (unit for column in columns.values() for unit in (*column.units, column.heading.unit) if unit)
    given = job.options.angle_unit
    unit = next(named, None) or (unit_of(given.lower()) if given else None)
    if unit is None and columns:
        values = np.concatenate([column.values for column in columns.values()])
        if np.abs(values).max() < 6.3 and (values % 1).any():
            choices = [choice(unit.lower(), angleUnit=unit.value) for unit in reversed(AngleUnit)]
            raise AmbiguousError("The angles are all under 6.3 and name no unit. Which is it?", choices)
    if columns and unit != "deg" and (unit == "rad" or given is None):
        job.note("Angles were converted from radians to degrees." if unit else "Angles are taken as degrees.")
    return {meaning: _converted(column, DEGREES, unit or "deg", "deg") for meaning, column in columns.items()}


def _converted(
    column: Column, sizes: dict[str, float], assumed: str | None, target: str | None
) -> NDArray[np.float64]:
    """A column's values in the unit `target`. A cell without a unit has its column's, or else `assumed`."""
    usual = column.heading.unit or next(filter(None, column.units), assumed)
    units = [unit or usual for unit in column.units] or [usual]
    if set(units) == {target}:
        return column.values
    for unit in {*units, target} - set(sizes):
        other = target if unit != target else next(one for one in units if one != target)
        raise InputError(f"Column {column.heading} mixes {unit} with {other}. Use one kind of unit.")
    return column.values * np.array([sizes[str(unit)] / sizes[str(target)] for unit in units], np.float64)
