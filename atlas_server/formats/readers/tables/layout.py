"""Finds the header and the rows of numbers in a grid, and reads columns without losing a row unsaid."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from atlas_server.formats.readers.options import DecimalMark, ReadJob
from atlas_server.formats.readers.tables.cells import (
    Cell,
    Uncomputed,
    decimal_mark,
    is_missing,
    is_number,
    quantity,
    with_clock_read,
)
from atlas_server.formats.readers.tables.grids import Grid, Row
from atlas_server.formats.readers.tables.headers import Heading, Meaning
from atlas_server.formats.units import unit_of
from linksynth.errors import InputError
from linksynth.parsing import LARGEST, quoted

_HEAD = 200
"""How many rows are searched for the header, and how many show which columns have numbers."""

_MOST_NAMED = 5
_SUMMARY = re.compile(r"(grand |sub)?(totals?|sum|summe|mean|average|avg):?", re.IGNORECASE)


class Column(NamedTuple):
    heading: Heading
    values: NDArray[np.float64]
    units: Sequence[str | None]
    """The unit in each cell; empty if none has one."""


@dataclass(frozen=True)
class Table:
    """The part of a grid that holds the numbers."""

    grid: Grid
    headings: list[Heading]
    body: list[Row]
    numeric: list[Heading]
    """The columns that hold numbers in most rows."""

    def cells(self, heading: Heading) -> list[Cell]:
        """A column's cells that are not empty."""
        return [cell for row in self.body if (cell := _cell(row, heading.index)) != ""]


def _cell(row: Row, index: int) -> Cell:
    return row.cells[index] if index < len(row.cells) else ""


def _is_data(row: Row) -> bool:
    return not row.comment and sum(map(is_number, row.cells)) >= 2


def find_table(grid: Grid, job: ReadJob) -> Table:
    """The table in a grid. Titles, comments and totals are left out, with a note."""
    rows = grid.rows
    if job.options.timing is not None:
        rows = [row._replace(cells=[*map(with_clock_read, row.cells)]) for row in rows]
    rows = _upright(rows, job)
    job.limits.check("file_columns", max((len(row.cells) for row in rows), default=0))
    sample = [row for row in rows[:: len(rows) // _HEAD + 1] if _is_data(row)]
    if not sample:
        raise InputError(f"No {grid.noun} has two numbers. Give one point a {grid.noun}, as x and y.")
    counts = Counter(k for row in sample for k, cell in enumerate(row.cells) if is_number(cell))
    numeric = sorted(k for k, count in counts.items() if 2 * count > len(sample)) or sorted(counts)
    start = _first_data_row(rows, numeric)
    width = Counter(len(row.cells) for row in sample).most_common(1)[0][0]
    if grid.separator is None:
        width = max(len(row.cells) for row in sample)
    headings, used = _headings(rows[:start], numeric, width)
    headings = [_with_unit(heading, _cell(rows[start], heading.index)) for heading in headings]
    body = [row for row in rows[start:] if not row.comment]
    skipped = [row for row in rows[:start] if row not in used] + [row for row in rows[start:] if row.comment]
    while body and any(_SUMMARY.fullmatch(str(cell)) for cell in body[-1].cells):
        skipped.append(body.pop())
    if not body:
        raise InputError(f"Only a total has numbers. Give one point a {grid.noun}, as x and y.")
    _note_skipped(skipped, "a title, comment or total", grid, job)
    if grid.separator:
        _check_widths(body, width, numeric, grid.separator)
    return Table(grid, headings, body, [headings[k] for k in numeric if k < width])


def _with_unit(heading: Heading, first: Cell) -> Heading:
    """A heading that names no unit takes that of its first cell, and what the unit says of its meaning."""
    _, unit = quantity(first, DecimalMark.POINT) or quantity(first, DecimalMark.COMMA) or (0, None)
    return Heading.read(heading.index, heading.name, heading.group, heading.unit or unit)


def _upright(rows: list[Row], job: ReadJob) -> list[Row]:
    """A table whose rows are called x and y, turned so that they are its columns."""
    labelled = [row for row in rows[:6] if _is_data(row) and _meanings(row.cells[:1])]
    if len(rows) > 6 or not {Meaning.X, Meaning.Y} <= set(_meanings([row.cells[0] for row in labelled])):
        return rows
    job.note("The table lies on its side, so each of its columns was read as a row.")
    turned = itertools.zip_longest(*(row.cells for row in rows if _is_data(row)), fillvalue="")
    return [Row(number, list(cells)) for number, cells in enumerate(turned, 1)]


def _meanings(cells: Sequence[Cell]) -> list[Meaning]:
    headings = (Heading.read(0, cell) for cell in cells if isinstance(cell, str) and not is_number(cell))
    return [heading.meaning for heading in headings if heading.meaning]


def _first_data_row(rows: list[Row], numeric: list[int]) -> int:
    """Where the numbers begin. A first row with a damaged cell counts, so that it is reported."""

    def names_axes(row: Row) -> bool:
        return not row.comment and not _is_data(row) and {Meaning.X, Meaning.Y} <= set(_meanings(row.cells))

    def begins(row: Row, under_header: bool) -> bool:
        cells = [_cell(row, k) for k in numeric]
        others = [str(cell) for cell in cells if not is_number(cell)]
        if row.comment or (not _is_data(row) and len(others) == len(cells)):
            return False
        damaged = all(is_missing(cell) or re.search(r"\d", cell) for cell in others)
        return under_header or damaged or len(cells) - len(others) >= max(2, len(row.cells) - 1)

    header = next((k for k, row in enumerate(rows[:_HEAD]) if names_axes(row)), -1)
    if sum(begins(row, False) for row in rows[max(0, header - 2) : max(0, header)]) == 2:
        header = -1
    starts = (k for k in range(header + 1, len(rows)) if begins(rows[k], header >= 0))
    return next(starts, 0)


def _headings(above: list[Row], numeric: list[int], width: int) -> tuple[list[Heading], list[Row]]:
    """The headings in the rows above the numbers, and the rows that gave them."""
    above, used, units = above[-10:], [], Row(0, [])
    if len(above) > 1 and _is_units(above[-1]):
        used.append(units := above.pop())
    fitting = [k for k, row in enumerate(above) if _names(row, numeric, width)]
    if not fitting:
        return [Heading(k, unit=unit_of(str(_cell(units, k)))) for k in range(width)], used
    best = max(fitting, key=lambda k: (len(_meanings(above[k].cells)), k))
    names = _names(above[best], numeric, width)
    groups = _groups(above[best - 1], names) if best else []
    used += above[best - bool(groups) : best + 1]
    headings = [
        Heading.read(k, name, groups[k] if groups else "", unit_of(str(_cell(units, k))))
        for k, name in enumerate(names)
    ]
    return headings, used


def _is_units(row: Row) -> bool:
    cells = [str(cell) for cell in row.cells if cell != ""]
    return any(map(unit_of, cells)) and not {Meaning.X, Meaning.Y} & set(_meanings(row.cells))


def _names(row: Row, numeric: list[int], width: int) -> list[str]:
    """A row's cells as one name for each column, or nothing if they do not line up with the numbers."""
    names = [str(cell) for cell in row.cells]
    known = len(_meanings(names))
    if len(names) == width - 1 and known == len(names) > 1 and numeric[-1] == width - 1:
        names.insert(0, "index")  # R names no column for its row labels.
    filled = [k for k, name in enumerate(names) if name]
    if len(filled) < 2 or filled[-1] >= width + (known > 1) or (row.comment and known < 2):
        return []
    if len(names) <= numeric[1 % len(numeric)] or (len(names) < width - 1 and len(names) <= numeric[-1]):
        return []
    return (names + [""] * width)[:width]


def _groups(row: Row, names: list[str]) -> list[str]:
    """The name above each column, where several columns are called x."""
    meanings = [Heading.read(0, name).meaning for name in names]
    starts = [meaning not in (Meaning.Y, Meaning.Z) for meaning in meanings]
    cells = [str(cell) for cell in row.cells]
    if meanings.count(Meaning.X) < 2 or sum(map(bool, cells)) < 2:
        return []
    if len(cells) == sum(starts) and all(cells):
        return [cells[count - 1] for count in itertools.accumulate(starts)]
    padded = (cells + [""] * len(names))[: len(names)]
    return [next(filter(None, padded[k::-1]), "") for k in range(len(names))]


def _check_widths(body: list[Row], width: int, numeric: list[int], separator: str) -> None:
    """Refuse a line whose numbers may have slipped into other columns."""
    for row in body:
        short = separator == " " and len(row.cells) <= numeric[-1] and _is_data(row)
        if short or (len(row.cells) > width and any(map(is_number, row.cells[width:])) and _is_data(row)):
            problem = f"line {row.number} has {len(row.cells)} cells, but most lines have {width}."
            raise InputError(f"{problem} Look for a stray or missing separator.")


def _note_skipped(rows: list[Row], why: str, grid: Grid, job: ReadJob) -> None:
    if rows:
        first = sorted(rows, key=lambda row: row.number)[:_MOST_NAMED]
        named = (f"{row.number} ({quoted(' '.join(map(str, row.cells)).strip())})" for row in first)
        more = f" and {len(rows) - len(first):,} more" if len(rows) > len(first) else ""
        job.note(f"Skipped {grid.noun}{'s' * (len(rows) > 1)} {', '.join(named)}{more}: {why}.")


def read_columns(table: Table, headings: Sequence[Heading], job: ReadJob) -> list[Column]:
    """The numbers in some columns. A row with a bad cell is an error; one with no numbers gets a note."""
    cells = [[_cell(row, heading.index) for row in table.body] for heading in headings]
    mark = decimal_mark([*itertools.chain(*cells)], job, semicolons=table.grid.separator == ";")
    columns = [_column(heading, column, mark) for heading, column in zip(headings, cells, strict=True)]
    good = np.array([np.abs(column.values) <= LARGEST for column in columns])
    skipped = []
    for k in np.flatnonzero(~good.all(axis=0)).tolist():
        row, own = table.body[k], [column[k] for column in cells]
        words = not any(map(is_number, row.cells)) and not any(c and is_missing(c) for c in own)
        if any(cell != "" for cell in own) and not (words and str(own[0])[:1].isalpha()):
            raise _bad_cell(table, row, headings[int(np.argmin(good[:, k]))])
        skipped.append(row)
    _note_skipped(skipped, "no numbers in these columns", table.grid, job)
    kept = np.asarray(good.all(axis=0))
    return [Column(c.heading, c.values[kept], list(itertools.compress(c.units, kept))) for c in columns]


def _column(heading: Heading, cells: list[Cell], mark: DecimalMark) -> Column:
    try:
        if mark is DecimalMark.COMMA:
            swapped = (c.replace(".", "?").replace(",", ".") if isinstance(c, str) else c for c in cells)
            return Column(heading, np.array([*map(float, swapped)]), ())
        return Column(heading, np.array([*map(float, cells)]), ())
    except ValueError:
        read = [quantity(cell, mark) or (np.nan, None) for cell in cells]
        return Column(heading, np.array([value for value, _ in read]), [unit for _, unit in read])


def _bad_cell(table: Table, row: Row, heading: Heading) -> InputError:
    cell, noun = _cell(row, heading.index), table.grid.noun
    if isinstance(cell, Uncomputed):
        fix = "Open the workbook in a spreadsheet, let it calculate, and save it again."
        return InputError(f"{noun} {row.number}, column {heading}: this is {cell}. {fix}")
    problem = f"{quoted(cell)} is not a number" if cell != "" else "the cell is empty"
    if (read := quantity(cell, DecimalMark.POINT)) and abs(read[0]) > LARGEST:
        problem = f"{quoted(cell)} is past the limit of {LARGEST:g} on any magnitude"
    return InputError(f"{noun} {row.number}, column {heading}: {problem}. Correct it, or remove the {noun}.")
