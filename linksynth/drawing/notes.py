"""What is written at the edge of a picture: the scale, the key to its areas, and warnings."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from linksynth.drawing.scene import GREY, PAPER, Graphic, Item, Label, Style, line, polygon, rectangle
from linksynth.drawing.view import View
from linksynth.text import one_line, shortened

LINE_HEIGHT = 15
_KEY = {
    "obstacle": "obstacle",
    "attach": "pins may go here",
    "corridor": "corridor",
    "tolerance": "tolerance",
    "allowed-space": "allowed space",
}
"""What the key calls each kind of area."""
_WARNING = "#9a5b00"
_SIGN = Style("warning", _WARNING, 1.0, "#ffd43b")
_BLANK = Style("blank", None, fill=PAPER)
_LETTER = 5.4
"""The mean width of a letter, in pixels."""


def footer(view: View, items: Iterable[Item], start: complex, end: float) -> Iterator[Item]:
    """A bar of a round length, and then the key to the areas among the items, as far as there is room."""
    longest = 90 / view.scale
    decade = 10.0 ** math.floor(math.log10(longest))
    length = max(step * decade for step in (1, 2, 5) if step == 1 or step * decade <= longest)
    at = start + length * view.scale
    yield line(start - 4j, start, at, at - 4j, style=Style("scale", GREY))
    text = f"{length:g} {shortened(view.subject.length_unit, 12)}".strip()
    yield Label(at + 6 - 2j, text, 11, GREY, "start")
    at += 26 + 6 * len(text)
    styles = {item.style.kind: item.style for item in items if isinstance(item, Graphic)}
    for kind, name in _KEY.items():
        if kind in styles and at.real + 18 + _LETTER * len(name) < end:
            swatch = replace(styles[kind], name="key")
            yield rectangle(at - 7j, at + 13 + 2j, style=swatch)
            yield Label(at + 18 - 2j, name, 11, GREY, "start")
            at += 32 + _LETTER * len(name)


def blank(low: complex, high: complex) -> Graphic:
    """Plain paper, which hides what reaches under it."""
    return rectangle(low, high, style=_BLANK)


def warnings(texts: Sequence[str], start: complex, width: float, most_lines: int) -> tuple[list[Item], int]:
    """Each warning behind a sign, wrapped to a width and cut to so many lines, and the height they take."""
    items: list[Item] = []
    at = start + 0.5j * LINE_HEIGHT
    for text in texts:
        items.append(polygon(at + 5 - 5j, at + 4j, at + 10 + 4j, style=_SIGN))
        for row in textwrap.wrap(
            one_line(text), int((width - 16) / _LETTER), max_lines=most_lines, placeholder="…"
        ):
            items.append(Label(at + 16, row, 11, _WARNING, "start"))
            at += 1j * LINE_HEIGHT
    return items, round((at - start).imag) if texts else 0
