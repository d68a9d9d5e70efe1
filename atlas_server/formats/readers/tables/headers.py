"""What a column's heading says about it."""

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import Self

from atlas_server.formats.units import DEGREES, unit_of
from linksynth.parsing import quoted


class Meaning(StrEnum):
    """What a column holds, in the words that notes use."""

    X = "x"
    Y = "y"
    Z = "z"
    COSINE = "the direction's cosine"
    SINE = "the direction's sine"
    INPUT = "the input's angle"
    OUTPUT = "the output's angle"
    ANGLE = "the body's angle"
    TIME = "time"
    INDEX = "an index"


_WORDS = {
    Meaning.X: "x px xp xs xpos posx xcoord",
    Meaning.Y: "y py yp ys ypos posy ycoord",
    Meaning.Z: "z pz zp zs zpos posz zcoord",
    Meaning.COSINE: "cos cosine cosinus",
    Meaning.SINE: "sin sine sinus",
    Meaning.INPUT: "input crank driver drive timing motor",
    Meaning.OUTPUT: "output out rocker follower driven",
    Meaning.ANGLE: "angle ang rotation rot orientation heading yaw winkel angulo ángulo angolo "
    "theta th phi psi alpha beta gamma "
    "\u03b8 \u03c6 \u03c8 \u03b1 \u03b2 \u03b3",
    Meaning.TIME: "t time timestamp zeit temps tiempo",
    Meaning.INDEX: "# i k n no nr num number id idx index frame point pt position pose "
    "step sample row unnamed",
}
_COMPOUND = re.compile(r"^.*(winkel)$|^(cos|sin)(?:theta|th|phi|psi|alpha|angle|a|q)$")
"""A word that holds a known one, such as "Drehwinkel" or "costheta"."""

_ESCAPED_BREAK = re.compile(r"_x000[AD]_", re.IGNORECASE)
"""A workbook's line break, which some programs copy into CSV as it is."""

_SPLIT = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W\d_]+|[°#]")


@dataclass(frozen=True)
class Heading:
    """A column's place from 0, its name, and the meaning and unit that the name gives."""

    index: int
    name: str = ""
    group: str = ""
    """The name above this one, which it shares with its neighbours."""
    meaning: Meaning | None = None
    unit: str | None = None

    @classmethod
    def read(cls, index: int, name: str, group: str = "", unit: str | None = None) -> Self:
        name = _ESCAPED_BREAK.sub("", name)
        words = [word.casefold() for word in _SPLIT.findall(name[:200])]
        if words[-1:] == ["in"] and not re.search(r"[(\[]in|^[xyz]", name, re.IGNORECASE):
            words[-1] = "input"
        unit = unit or (unit_of(words[-1]) if words else None)
        if len(words) > 1 and unit_of(words[-1]):
            words.pop()  # "Y (px)" has no x in it.
        words = [_COMPOUND.sub(lambda match: match[1] or match[2], word) for word in words]
        meanings = (meaning for meaning, known in _WORDS.items() if not set(words).isdisjoint(known.split()))
        meaning = next(meanings, None)
        if unit in DEGREES and meaning in (None, Meaning.INDEX):
            meaning = Meaning.ANGLE
        if unit in ("s", "ms"):
            meaning = Meaning.TIME if meaning in (None, Meaning.TIME) and "/s" not in name[1:] else None
        return cls(index, name, group, meaning, unit)

    @property
    def title(self) -> str:
        return f"{self.group} {self.name}".strip()

    @property
    def names_the_input(self) -> bool:
        """Whether a heading such as "cos(crank)" speaks of the input."""
        return any(
            word.casefold() in _WORDS[Meaning.INPUT].split() for word in _SPLIT.findall(self.name[:200])
        )

    @property
    def letter(self) -> str:
        """What a spreadsheet calls the column."""
        letters, rest = "", self.index + 1
        while rest:
            rest, digit = divmod(rest - 1, 26)
            letters = chr(ord("A") + digit) + letters
        return letters

    def is_called(self, wanted: str) -> bool:
        """Whether a user means this column by a name, with or without its group and unit."""
        names = {self.title, self.name, *(re.split(r"[(\[/]", name)[0] for name in (self.title, self.name))}
        return bool(wanted) and wanted.casefold() in {name.strip().casefold() for name in names}

    def __str__(self) -> str:
        return f"{self.index + 1} ({quoted(self.title) if self.title else self.letter})"
