"""What the user may say about a file, and how a reader asks when the file does not say enough."""

import shlex
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, TypedDict

from pydantic.alias_generators import to_snake

from atlas_server.limits import Limits
from linksynth.errors import InputError
from linksynth.model import Model, Pair
from linksynth.task.model import AngleUnit, Constraints

MOST_CHOICES = 20


class ListKind(StrEnum):
    """What a list's rows are: x and y; with the crank's angle; with the body's angle; or two angles."""

    PATH = "PATH"
    TIMED_PATH = "TIMED_PATH"
    POSES = "POSES"
    FUNCTION = "FUNCTION"


class DecimalMark(StrEnum):
    """The sign before a number's decimals."""

    POINT = "POINT"
    COMMA = "COMMA"


class ReadOptions(Model):
    """How to read a file, and what to add to the task in it."""

    columns: tuple[str, ...] | None = None
    """The columns to read, each by name, number from 1 or spreadsheet letter: x, y, then any angle.

    A cosine and a sine may stand for the angle.
    """
    kind: ListKind | None = None
    """What the rows are. Left out: as the header says, and a path if there are just two columns."""
    sheet: str | None = None
    """The sheet of a workbook, by name or number from 1."""
    curve: str | None = None
    """The curve of a drawing, by number from 1, id or layer."""
    decimal: DecimalMark | None = None
    """Whether 1,234 is about one or about a thousand."""
    angle_unit: AngleUnit | None = None
    """The unit of a list's angles, where the file names none. They are converted to degrees."""
    length_unit: str | None = None
    """The task's length unit. A list or drawing that names another is converted to it."""
    resample: int | None = None
    """Replace a list or curve by this many positions: one on each corner, and evenly spaced between."""
    closed: bool | None = None
    """Whether the curve is a loop that a crank runs round. Left out: whether its ends meet."""
    timing: float | None = None
    """Degrees that the crank turns, at a steady rate, from the first row to the last or round a loop."""
    pivots: tuple[Pair, ...] | None = None
    """Ground pivots to offer. With timing or angle pairs, the crank turns about the first."""
    tolerance: float | None = None
    """The largest miss of a point that still meets the task."""
    angle_tolerance: float | None = None
    """The largest miss of an angle that still meets the task."""
    constraints: Constraints | None = None
    """Constraints to add. They replace those of the same name in the file."""
    any_mobility: bool = False
    """Take a linkage as it is drawn, even if its input does not fix its motion."""


class Choice(TypedDict):
    """One way to read a file, and the options, in the API's shape, that ask for it."""

    label: str
    options: dict[str, Any]


def choice(label: str, **options: Any) -> Choice:
    return Choice(label=label, options=options)


def flags(options: dict[str, Any]) -> str:
    """Options as they are typed on the command line."""
    words = []
    for name, value in options.items():
        text = ",".join(value) if isinstance(value, list) else str(value)
        text = shlex.quote(text) if name == "sheet" else text.lower().replace("_", "-")
        words.append(f"--{to_snake(name).replace('_', '-')} {text}")
    return " ".join(words)


class AmbiguousError(InputError):
    """A file can be read in several ways. The message lists them, and so does `choices`."""

    code = "AMBIGUOUS"

    def __init__(self, question: str, choices: Sequence[Choice] = ()) -> None:
        self.choices = list(choices[:MOST_CHOICES])
        typed = [flags(one["options"]) for one in self.choices]
        width = max(map(len, typed), default=0)
        lines = [f"  {text:{width}}  {one['label']}" for text, one in zip(typed, self.choices, strict=True)]
        more = [f"  ... and {len(choices) - len(lines):,} more"] if len(choices) > len(lines) else []
        super().__init__("\n".join([question, *lines, *more]))


@dataclass
class ReadJob:
    """One file being read: the user's options, the operator's limits, and the notes made so far."""

    options: ReadOptions
    limits: Limits
    notes: list[str] = field(default_factory=list)

    def note(self, text: str) -> None:
        """Record a choice that was made for the user."""
        self.notes.append(text)

    def refuse_options(self, names: Sequence[str], what: str) -> None:
        """Refuse the options that mean nothing for this kind of file, which must not be ignored."""
        for name in names:
            if getattr(self.options, name) is not None:
                flag = "pivot" if name == "pivots" else name.replace("_", "-")
                raise InputError(f"The option --{flag} does not apply to {what}. Leave it out.")
