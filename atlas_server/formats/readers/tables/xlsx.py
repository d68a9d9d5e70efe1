"""The cells in an xlsx archive. openpyxl's own reader takes several seconds for a long list."""

import io
import posixpath
import re
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from xml.etree.ElementTree import Element, iterparse

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import from_excel

from atlas_server.formats.readers.markup import refuse_entities
from atlas_server.formats.readers.tables.cells import UNCOMPUTED, Cell
from atlas_server.limits import Limits

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_PRESET_ZERO = "#0"
"""Stands for a formula's value 0 until it is known whether anything computed it."""

_TAGS_PER_CELL = 4


class Workbook:
    """An archive that is within the limits. Each part is parsed when it is first needed."""

    def __init__(self, content: bytes, limits: Limits) -> None:
        self._archive, self._limits = zipfile.ZipFile(io.BytesIO(content)), limits
        self._rows = self._cell_count = 0
        limits.check("archive_bytes", sum(member.file_size for member in self._archive.infolist()))
        (book,) = self._related("", "officeDocument").values()
        self._book, paths = book, self._related(book, "worksheet")
        self._paths: dict[str, str] = {}
        self.hidden: set[str] = set()
        """The names of the sheets that a spreadsheet does not show."""
        for sheet in self._elements(book, "sheet"):
            title = _unescaped(sheet.attrib["name"])
            relation = next((value for name, value in sheet.items() if name.endswith("}id")), "")
            if relation in paths:
                self._paths[title] = paths[relation]
                self.hidden |= {title} if sheet.get("state", "visible") != "visible" else set()
        # A library that writes formulas cannot compute them, and saves 0. It asks for them to be computed
        # on loading, or says nothing of calculation, as no spreadsheet would.
        asked = [one.get("fullCalcOnLoad") in ("1", "true") for one in self._elements(book, "calcPr")]
        self._is_stale = all(asked)
        self._computed_columns: set[int] = set()
        self.hidden_rows: Counter[str] = Counter()
        """How many rows with cells are hidden or filtered out, in each sheet that has been read."""

    @property
    def sheets(self) -> list[str]:
        """The names of the sheets that have cells, in order."""
        return list(self._paths)

    def rows(self, sheet: str) -> list[Sequence[Cell]]:
        """A sheet's rows from the first, empty ones too. A date is text. The limits count all sheets."""
        self._computed_columns = set()
        rows = list(self._rows_of(sheet))
        for k, row in enumerate(rows):
            if _PRESET_ZERO in row:
                zeros = (
                    0.0 if column in self._computed_columns else UNCOMPUTED for column in range(len(row))
                )
                rows[k] = [
                    zero if cell is _PRESET_ZERO else cell for cell, zero in zip(row, zeros, strict=True)
                ]
        return rows

    def _rows_of(self, sheet: str) -> Iterator[Sequence[Cell]]:
        count = 0
        for row in self._elements(self._paths[sheet], "row"):
            number = int(row.get("r", count + 1))
            cells = self._cells(row)
            if not cells and "r" in row.attrib:
                continue  # A row that is only formatted may lie at the very end of the sheet.
            self._rows, self._cell_count = self._rows + max(1, number - count), self._cell_count + len(cells)
            self._limits.check("file_rows", self._rows)
            self._limits.check("file_cells", self._cell_count)
            self.hidden_rows[sheet] += row.get("hidden") in ("1", "true")
            yield from [()] * (number - count - 1)
            yield cells
            count = max(count, number)

    def _cells(self, row: Element) -> list[Cell]:
        cells: list[Cell] = []
        for cell in row:
            if len(cell):
                if letters := cell.get("r", "").rstrip("0123456789"):
                    cells += [""] * (column_index_from_string(letters) - 1 - len(cells))
                cells.append(self._value(cell, len(cells)))
            elif "r" not in cell.attrib:
                cells.append("")
        return cells

    def _value(self, cell: Element, column: int) -> Cell:
        space, kind = cell.tag.removesuffix("c"), cell.get("t", "n")
        text = cell.findtext(f"{space}v")
        if kind == "inlineStr":
            return _text(cell[-1])
        if kind == "n" and (len(cell) > 1 or not text) and cell.find(f"{space}f") is not None:
            if not text:
                return UNCOMPUTED
            if self._is_stale and text in ("0", "0.0"):
                return _PRESET_ZERO
            self._computed_columns.add(column)
        try:
            return self._typed(text, kind, cell.get("s", "")) if text else ""
        except (ValueError, OverflowError, IndexError):
            return "#VALUE!"  # This matters only if the cell is among those that are read.

    def _typed(self, text: str, kind: str, style: str) -> Cell:
        if kind != "n":
            return (
                self._strings[int(text)]
                if kind == "s"
                else str(text == "1")
                if kind == "b"
                else _unescaped(text)
            )
        if style not in self._date_formats:
            return float(text)
        if re.search("[dy]", re.sub(r'\[[^\]]*\]|"[^"]*"', "", self._date_formats[style]), re.IGNORECASE):
            return str(from_excel(float(text)))
        minutes, seconds = divmod(round(float(text) * 86_400, 6), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}".rstrip("0").removesuffix(".")

    @cached_property
    def _strings(self) -> list[str]:
        paths = self._related(self._book, "sharedStrings").values()
        return [_text(item) for path in paths for item in self._elements(path, "si")]

    @cached_property
    def _date_formats(self) -> dict[str, str]:
        """The format of each style that shows a date or a time, by the style's number."""
        dates: dict[str, str] = {}
        for path in self._related(self._book, "styles").values():
            formats = {str(number): code for number, code in BUILTIN_FORMATS.items()}
            formats |= {
                one.attrib["numFmtId"]: one.attrib["formatCode"] for one in self._elements(path, "numFmt")
            }
            dated = {number: code for number, code in formats.items() if is_date_format(code)}
            for styles in self._elements(path, "cellXfs"):
                numbers = (style.get("numFmtId", "") for style in styles)
                dates |= {str(k): dated[number] for k, number in enumerate(numbers) if number in dated}
        return dates

    def _related(self, part: str, kind: str) -> dict[str, str]:
        """The paths of the parts of one kind that a part refers to, by id."""
        folder, name = posixpath.split(part)
        return {
            one.attrib["Id"]: posixpath.normpath(posixpath.join(folder, one.attrib["Target"])).lstrip("/")
            for one in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
            if one.attrib["Type"].endswith(f"/{kind}")
        }

    def _elements(self, path: str, tag: str) -> Iterator[Element]:
        """A part's elements with one tag. Each is emptied once it has been seen."""
        with self._archive.open(path) as stream:
            data = stream.read(self._archive.getinfo(path).file_size)
        refuse_entities(data.replace(b"\0", b""))  # The XML may be UTF-16.
        self._limits.check("file_cells", data.count(b"<") // _TAGS_PER_CELL)
        ending = "}" + tag
        for _, element in iterparse(io.BytesIO(data)):
            if element.tag.endswith(ending):
                yield element
                element.clear()


def _text(item: Element) -> str:
    """A string, which may be in several runs of different fonts."""
    runs = (run.text or "" for path in ("{*}t", "{*}r/{*}t") for run in item.iterfind(path))
    return _unescaped("".join(runs))


def _unescaped(text: str) -> str:
    """A workbook spells a character that XML cannot hold by its code, as in _x000D_."""
    unescaped = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return (
        text if unescaped == text else unescaped.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    )
