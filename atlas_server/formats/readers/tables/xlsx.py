"""The cells in an xlsx archive. openpyxl's own reader takes several seconds for a long list."""

import io
import posixpath
import zipfile
from collections.abc import Iterator, Sequence
from functools import cached_property
from xml.etree.ElementTree import Element, iterparse

from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string
from openpyxl.utils.datetime import from_excel

from atlas_server.formats.readers.markup import refuse_entities
from atlas_server.limits import Limits

NO_VALUE = "#formula with no saved value!"
"""Stands for a formula that no spreadsheet has computed yet, which is not an empty cell."""

_TAGS_PER_CELL = 4


class Workbook:
    """An archive that is within the limits. Each part is parsed when it is first needed."""

    def __init__(self, content: bytes, limits: Limits) -> None:
        self._archive, self._limits = zipfile.ZipFile(io.BytesIO(content)), limits
        self._rows = self._cell_count = 0
        limits.check("archive_bytes", sum(member.file_size for member in self._archive.infolist()))
        (book,) = self._related("", "officeDocument").values()
        self._book, paths = book, self._related(book, "worksheet")
        self._paths = {
            sheet.attrib["name"]: paths[value]
            for sheet in self._elements(book, "sheet")
            for name, value in sheet.items()
            if name.endswith("}id") and value in paths
        }

    @property
    def sheets(self) -> list[str]:
        """The names of the sheets that have cells, in order."""
        return list(self._paths)

    def rows(self, sheet: str) -> Iterator[Sequence[str | float]]:
        """A sheet's rows from the first, empty ones too. A date is text. The limits count all sheets."""
        count = 0
        for row in self._elements(self._paths[sheet], "row"):
            number = int(row.get("r", count + 1))
            cells = self._cells(row)
            if not cells and "r" in row.attrib:
                continue  # A row that is only formatted may lie at the very end of the sheet.
            self._rows, self._cell_count = self._rows + max(1, number - count), self._cell_count + len(cells)
            self._limits.check("file_rows", self._rows)
            self._limits.check("file_cells", self._cell_count)
            yield from [()] * (number - count - 1)
            yield cells
            count = max(count, number)

    def _cells(self, row: Element) -> list[str | float]:
        cells: list[str | float] = []
        for cell in row:
            if len(cell):
                if letters := cell.get("r", "").rstrip("0123456789"):
                    cells += [""] * (column_index_from_string(letters) - 1 - len(cells))
                cells.append(self._value(cell))
            elif "r" not in cell.attrib:
                cells.append("")
        return cells

    def _value(self, cell: Element) -> str | float:
        space, kind = cell.tag.removesuffix("c"), cell.get("t", "n")
        text = cell.findtext(f"{space}v")
        if kind == "inlineStr":
            return _text(cell[-1])
        if not text:
            return NO_VALUE if kind != "str" and cell.find(f"{space}f") is not None else ""
        if kind == "n":
            return str(from_excel(float(text))) if cell.get("s") in self._date_styles else float(text)
        return self._strings[int(text)] if kind == "s" else str(text == "1") if kind == "b" else text

    @cached_property
    def _strings(self) -> list[str]:
        paths = self._related(self._book, "sharedStrings").values()
        return [_text(item) for path in paths for item in self._elements(path, "si")]

    @cached_property
    def _date_styles(self) -> set[str]:
        dates = set()
        for path in self._related(self._book, "styles").values():
            formats = {str(number): code for number, code in BUILTIN_FORMATS.items()}
            formats |= {
                one.attrib["numFmtId"]: one.attrib["formatCode"] for one in self._elements(path, "numFmt")
            }
            dated = {number for number, code in formats.items() if is_date_format(code)}
            for styles in self._elements(path, "cellXfs"):
                dates |= {str(k) for k, style in enumerate(styles) if style.get("numFmtId") in dated}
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
    return "".join(run.text or "" for path in ("{*}t", "{*}r/{*}t") for run in item.iterfind(path))
