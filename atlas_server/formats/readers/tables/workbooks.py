"""Picks the sheet of an xlsx workbook that holds the list."""

import struct
import zipfile
import zlib
from xml.etree.ElementTree import ParseError

from atlas_server.formats.readers.options import AmbiguousError, ReadJob, choice
from atlas_server.formats.readers.tables.cells import is_number
from atlas_server.formats.readers.tables.grids import Grid, Row, grid_rows
from atlas_server.formats.readers.tables.xlsx import Workbook
from linksynth.errors import AtlasError, InputError
from linksynth.parsing import quoted, suggestion

_DAMAGE = (zipfile.BadZipFile, zlib.error, ParseError, EOFError, OSError, RuntimeError)
_WRONG_CONTENT = (LookupError, ValueError, OverflowError, TypeError, struct.error)


def workbook_grid(content: bytes, job: ReadJob) -> Grid:
    """The cells of the sheet that the user chose, or of the only one that has numbers."""
    sheets = _sheets(content, job)
    filled = [name for name, rows in sheets.items() if _has_numbers(rows)]
    if len(filled) > 1:
        choices = [choice(f"{len(sheets[name]):,} rows", sheet=name) for name in filled]
        raise AmbiguousError("Several sheets have numbers. Which one is the task?", choices)
    if filled and len(sheets) > 1:
        job.note(f"Read the sheet {quoted(filled[0])}, the only one that shows numbers.")
    return Grid(sheets[filled[0]] if filled else next(iter(sheets.values()), []))


def _sheets(content: bytes, job: ReadJob) -> dict[str, list[Row]]:
    try:
        book, wanted = Workbook(content, job.limits), job.options.sheet
        shown = [name for name in book.sheets if name not in book.hidden]
        names = shown if wanted is None else [_sheet_name(wanted, book.sheets)]
        sheets = {name: grid_rows(book.rows(name)) for name in names}
        for name in (name for name, rows in sheets.items() if book.hidden_rows[name] and _has_numbers(rows)):
            job.note(
                f"The sheet {quoted(name)} has hidden or filtered rows, which were read like the others."
            )
        if wanted is None and book.hidden and not any(map(_has_numbers, sheets.values())):
            job.note("No visible sheet has numbers, so the hidden sheets were read.")
            return {name: grid_rows(book.rows(name)) for name in book.sheets if name in book.hidden}
        if wanted is None and book.hidden:
            job.note(f"Left out the hidden sheet {', '.join(map(quoted, sorted(book.hidden)[:5]))}.")
        return sheets
    except AtlasError:
        raise
    except (*_DAMAGE, *_WRONG_CONTENT) as error:
        cause = f"This archive is not a readable xlsx workbook ({str(error)[:100]})."
        raise InputError(f"{cause} Save it again as xlsx or CSV.") from None


def _sheet_name(wanted: str, names: list[str]) -> str:
    known = {str(k): name for k, name in enumerate(names, 1)} | {name.casefold(): name for name in names}
    if wanted.casefold() not in known:
        raise InputError(f"There is no sheet {quoted(wanted)}. {suggestion(wanted, names)}")
    return known[wanted.casefold()]


def _has_numbers(rows: list[Row]) -> bool:
    return sum(sum(map(is_number, row.cells)) >= 2 for row in rows[:200]) >= 2
