"""Reads the numbers in a table's cells, as people and spreadsheets spell them."""

import re
from collections.abc import Sequence
from datetime import date

from atlas_server.formats.readers.options import AmbiguousError, DecimalMark, ReadJob, choice
from atlas_server.formats.units import UNITS
from linksynth.errors import InputError
from linksynth.parsing import quoted

Cell = str | float
"""Text, or a number that the file stores as one."""


class Seconds(float):
    """A time that a file spells as a clock does."""


class Uncomputed(float):
    """A formula whose value was never saved. It stands where a number does, and is none."""

    def __str__(self) -> str:
        return "a formula with no saved value"


UNCOMPUTED = Uncomputed("nan")

_CLOCK = re.compile(r"(?:(\d{4}-\d\d-\d\d)[T ])?(?:(\d{1,6}):)?(\d{1,6}):(\d\d(?:[.,]\d+)?)Z?")
UNIT = "|".join(map(re.escape, sorted(UNITS, key=len)))
_QUANTITY = re.compile(rf"([-+]?) ?([.,]?\d(?:[\d.,' ]*\d)?\.?)(?:[ed]([-+]?\d+))? ?({UNIT})?", re.IGNORECASE)
_FORMS = {
    DecimalMark.POINT: re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[,' ]\d{3})+)(?:\.\d*)?"),
    DecimalMark.COMMA: re.compile(r"(?:\d*|[1-9]\d{0,2}(?:[.' ]\d{3})+)(?:,\d*)?"),
}
_PLAIN = {
    DecimalMark.POINT: str.maketrans("", "", ",' "),
    DecimalMark.COMMA: str.maketrans(",", ".", ".' "),
}
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\u2212\u2010\u2011\u2012\u2013\u2014", "-")
    | dict.fromkeys("\u00a0\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u200e\u200f", "")
    | {"\u2019": "'", "\u00b5": "\u03bc"}
    | {chr(code + 0xFEE0): chr(code) for code in range(0x21, 0x7F)}
)
_MISSING = re.compile(r"|[-+]?(nan|inf(inity)?|∞)|n/?a|null|none|[-?]+|#.*[!?]|#n/a", re.IGNORECASE)


def plain(text: str) -> str:
    """Text with its typographic minus signs, odd spaces and full-width forms as ASCII."""
    return text if text.isascii() else text.translate(_TYPOGRAPHY)


def is_number(cell: Cell) -> bool:
    """Whether a cell holds a number, with either decimal mark and perhaps a unit."""
    if not isinstance(cell, str):
        return True
    match = _QUANTITY.fullmatch(cell)
    return bool(match and any(form.fullmatch(match[2]) for form in _FORMS.values()))


def is_missing(cell: Cell) -> bool:
    """Whether a cell is empty, or holds what programs write where a number is lacking."""
    return isinstance(cell, str) and bool(_MISSING.fullmatch(cell))


def quantity(cell: Cell, mark: DecimalMark) -> tuple[float, str | None] | None:
    """A cell's number and unit, or None if it has no number."""
    if not isinstance(cell, str):
        return cell, "s" if isinstance(cell, Seconds) else None
    match = _QUANTITY.fullmatch(cell)
    if not match or not _FORMS[mark].fullmatch(match[2]):
        return None
    sign, digits, exponent, unit = match.groups()
    return float(f"{sign}{digits.translate(_PLAIN[mark])}e{exponent or 0}"), unit and UNITS[unit.casefold()]


def with_clock_read(cell: Cell) -> Cell:
    """A time such as 1:02.5, 12:01:02 or 2024-03-01 12:01:02 as seconds. Any other cell stays as it is."""
    match = _CLOCK.fullmatch(cell) if isinstance(cell, str) else None
    if not match:
        return cell
    day, hours, minutes, seconds = match.groups()
    try:
        days = date.fromisoformat(day).toordinal() - date(2000, 1, 1).toordinal() if day else 0
    except ValueError:
        return cell
    if day and not hours:
        hours, minutes, seconds = minutes, seconds.replace(",", ".").partition(".")[0], "0"
    return Seconds(
        ((24 * days + int(hours or 0)) * 60 + int(minutes)) * 60 + float(seconds.replace(",", "."))
    )


def decimal_mark(cells: Sequence[Cell], job: ReadJob, *, semicolons: bool) -> DecimalMark:
    """The decimal mark that these cells agree on."""
    if job.options.decimal:
        return job.options.decimal
    texts = [cell for cell in cells if isinstance(cell, str)]
    commas = [text for text in texts if "," in text]
    if not commas:
        return DecimalMark.POINT
    points = [text for text in texts if "." in text]
    point, comma = _only_with(DecimalMark.POINT, points), _only_with(DecimalMark.COMMA, commas)
    if point and comma:
        problem = f"{quoted(point)} has a decimal point, but {quoted(comma)} has a decimal comma."
        raise InputError(f"{problem} Use one of the two throughout.")
    if not (point or comma or (semicolons and not points)):
        choices = [
            choice("decimal commas", decimal="COMMA"),
            choice("commas mark thousands", decimal="POINT"),
        ]
        raise AmbiguousError(f"Is the comma in {quoted(commas[0])} a decimal comma?", choices)
    if point:
        job.note(
            f"The comma in {quoted(commas[0])} marks thousands, since {quoted(point)} has a decimal point."
        )
        return DecimalMark.POINT
    job.note(
        "Commas are decimal commas"
        + (f", so the point in {quoted(points[0])} marks thousands." if points else ".")
    )
    return DecimalMark.COMMA


def _only_with(mark: DecimalMark, texts: Sequence[str]) -> str | None:
    """The first text that is a number with this decimal mark, and none with the other."""
    (other,) = set(DecimalMark) - {mark}
    return next((text for text in texts if quantity(text, mark) and not quantity(text, other)), None)
