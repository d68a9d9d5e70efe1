"""Splits delimited text into rows of cells, finding the separator from the numbers themselves."""

import csv
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from atlas_server.formats.readers.options import ReadJob
from atlas_server.formats.readers.tables.cells import UNIT, Cell, is_number, plain
from atlas_server.formats.readers.tables.notations import bare_lines, sample_of
from linksynth.errors import InputError

_COMMENT = re.compile(r"(#(?![A-Z/0]+[!?]|N/A|NAME|\s*[,;\t])|%|//|!)[#%/! ]*")
_REMARK = re.compile(r"(?<=\S)\s++(#\s|//|%\s).*")
_WORD = re.compile(rf"""'[^']*'|"[^"]*"|\S+(?: (?:[(\[][^\s)\]]*[)\]]|(?<=[\d.] )(?:{UNIT}))(?!\S))?""")
_NOT_BARE = re.compile(r"[^-+.,\deE\s]")


class Row(NamedTuple):
    number: int
    """The line of the text, or the row of the sheet, from 1."""
    cells: list[Cell]
    comment: bool = False


@dataclass(frozen=True)
class Grid:
    """The rows of a table that are not blank."""

    rows: list[Row]
    separator: str | None = None
    """What divided the cells; None in a workbook."""

    @property
    def noun(self) -> str:
        """What the user calls a row."""
        return "line" if self.separator else "row"


def grid_rows(records: Iterable[Sequence[object]]) -> list[Row]:
    """The rows of a table whose cells are already apart, as in a workbook."""
    rows = []
    for number, record in enumerate(records, 1):
        cells = [_cell(value) for value in record]
        if cells.count("") < len(cells):
            rows.append(Row(number, cells, comment=isinstance(cells[0], str) and cells[0].startswith("# ")))
    return rows


def record_grid(records: list[Any], job: ReadJob) -> Grid:
    """The cells of a JSON or YAML list: of lists, or of objects, whose keys are then its header."""
    job.limits.check("file_rows", len(records))
    if all(isinstance(record, list) for record in records):
        return Grid(grid_rows(records))
    if not all(isinstance(record, dict) for record in records):
        raise InputError('Give each point of the list in the same way: as [x, y] or as {"x": 0, "y": 0}.')
    keys = list(dict.fromkeys(key for record in records for key in record))
    job.limits.check("file_cells", len(keys) * len(records))
    rows = grid_rows([record.get(key) for key in keys] for record in records)
    return Grid([Row(0, [_cell(key) for key in keys]), *rows])


def _cell(value: object) -> Cell:
    if isinstance(value, float):
        return value
    return "" if value is None else " ".join(plain(str(value)).split())


def text_grid(text: str, job: ReadJob) -> Grid:
    """The cells of CSV, TSV or plain text."""
    job.limits.check("file_rows", text.count("\n"))
    job.limits.check("file_cells", max(map(text.count, ",;\t|")))
    numbered = enumerate(plain(text).split("\n"), 1)
    lines = [(k, line) for k, line in numbered if line.strip() and not line.startswith("sep=")]
    comments = {k: line.lstrip()[m.end() :] for k, line in lines if (m := _COMMENT.match(line.lstrip()))}
    lines = [(k, line) for k, line in lines if k not in comments]
    if "#" in text or "//" in text or "%" in text:
        lines = [(k, _REMARK.sub("", line)) for k, line in lines]
    lines = bare_lines(lines)
    job.limits.check("file_rows", len(lines))
    sample = sample_of(lines)
    separator = max(_SPLITTERS, key=lambda name: _score(sample, _SPLITTERS[name]))
    split = _SPLITTERS[separator]
    rows = [Row(k, cells) for k, line in lines if any(cells := split(line))]
    rows += [Row(k, split(line), comment=True) for k, line in comments.items() if line.strip()]
    return Grid(sorted(rows, key=lambda row: row.number) if comments else rows, separator)


def _score(sample: list[str], split: Callable[[str], list[Cell]]) -> int:
    """How many lines have two numbers, once they are split this way."""
    return sum(sum(map(is_number, split(line))) >= 2 for line in sample)


def _on(separator: str) -> Callable[[str], list[Cell]]:
    def split(line: str) -> list[Cell]:
        if '"' not in line or len(separator) > 1:
            return [cell.strip(" \t'") for cell in line.split(separator)]
        try:
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        except csv.Error as error:
            raise InputError(f"This is not a table of numbers: {error}.") from None
        return [cell.strip() for cell in cells]

    return split


def _on_spaces(line: str) -> list[Cell]:
    """Words, of which a quoted phrase is one, and so is a name or number with its unit."""
    if not _NOT_BARE.search(line):
        return [*line.split()]
    return [word.strip("'\"") if word[0] in "'\"" else word for word in _WORD.findall(line)]


# Ties go to the first, so a comma separates only where it cannot be a decimal comma.
_SPLITTERS = {"\t": _on("\t"), ";": _on(";"), "|": _on("|"), " ": _on_spaces, ", ": _on(", "), ",": _on(",")}
