"""Several SVG pictures on one sheet."""

import math
from collections.abc import Sequence
from xml.etree import ElementTree

from linksynth.drawing.scene import Label, Scene
from linksynth.drawing.svg import to_svg

_LINE, _GAP = 17, 8

ElementTree.register_namespace("", "http://www.w3.org/2000/svg")


def sheet(title: str, pictures: Sequence[tuple[str, str]], columns: int, width: int, height: int) -> str:
    """Pictures with their captions, in rows. Each is centred in its cell, and shrunk if it does not fit."""
    pitch = height + _LINE * max(len(caption.splitlines()) for _, caption in pictures) + 10
    corners = [complex(k % columns * width, k // columns * pitch) for k in range(len(pictures))]
    captions = [
        Label(corner + complex(width / 2, height + _LINE * (row + 0.6)), text, 13 - 2 * row)
        for corner, (_, caption) in zip(corners, pictures, strict=True)
        for row, text in enumerate(caption.splitlines())
    ]
    page = Scene(columns * width, math.ceil(len(pictures) / columns) * pitch, title, tuple(captions))
    root = ElementTree.fromstring(to_svg(page))
    for corner, (svg, _) in zip(corners, pictures, strict=True):
        cell = ElementTree.fromstring(svg)
        own = complex(float(cell.attrib["width"]), float(cell.attrib["height"]))
        size = own * min(1, (width - _GAP) / own.real, (height - _GAP) / own.imag)
        at = corner + (complex(width, height) - size) / 2
        box = {"x": at.real, "y": at.imag, "width": size.real, "height": size.imag}
        cell.attrib |= {name: f"{value:.1f}" for name, value in box.items()}
        root.append(cell)
    return ElementTree.tostring(root, encoding="unicode")
