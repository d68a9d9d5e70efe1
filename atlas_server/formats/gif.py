"""A scene as an animated GIF."""

import io
from dataclasses import replace

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from linksynth.compiled import Complexes
from linksynth.drawing.scene import PAPER, Label, Scene, Shape, on_page
from linksynth.geometry import arc_lengths

_OVERSAMPLING = 3
"""Pillow draws without smoothing, so frames are drawn this many times larger and then reduced."""
_ANCHORS = {"start": "lm", "middle": "mm", "end": "rm"}


def to_gif(scene: Scene) -> bytes:
    """The scene as a GIF that loops for ever. All frames share the first one's palette."""
    flat = (item.flattened() if isinstance(item, Shape) else item for item in scene.items)
    scene = replace(scene, items=tuple(flat))
    order = scene.frames[:-1] or (0,)
    palette = _palette(_frame(scene, order[0]))
    frames = {k: _frame(scene, k).quantize(palette=palette, dither=Image.Dither.NONE) for k in set(order)}
    first, *rest = (frames[k] for k in order)
    file = io.BytesIO()
    milliseconds = round(1000 * scene.seconds / len(order), -1)
    first.save(file, "GIF", save_all=True, append_images=rest, duration=milliseconds, loop=0, optimize=False)
    return file.getvalue()


def _palette(image: Image.Image) -> Image.Image:
    """The image's colours. Pillow matches colours roughly, so those that are nearly white become white."""
    palette = image.quantize(255, Image.Quantize.FASTOCTREE)
    colours = np.reshape(palette.getpalette() or [], (-1, 3))
    colours[colours.min(axis=1) >= 250] = 255
    palette.putpalette(colours.ravel().tolist())
    return palette


def _frame(scene: Scene, frame: int) -> Image.Image:
    image = Image.new("RGB", (scene.width * _OVERSAMPLING, scene.height * _OVERSAMPLING), PAPER)
    pen = ImageDraw.Draw(image, "RGBA")
    for item in scene.items:
        if isinstance(item, Label):
            font = ImageFont.load_default(item.size * _OVERSAMPLING)
            at = (item.at.real * _OVERSAMPLING, item.at.imag * _OVERSAMPLING)
            pen.text(at, " ".join(item.text.split()), item.colour, font, _ANCHORS[item.anchor])
        else:
            for piece in on_page(item.at(frame), complex(scene.width, scene.height), closed=item.closed):
                _draw(pen, item, piece)
    return image.reduce(_OVERSAMPLING)


def _pixels(points: Complexes) -> list[tuple[float, float]]:
    return [(z.real, z.imag) for z in (points * _OVERSAMPLING).tolist()]


def _draw(pen: ImageDraw.ImageDraw, shape: Shape, points: Complexes) -> None:
    style = shape.style
    fill = (*ImageColor.getrgb(style.fill), round(255 * style.fill_opacity)) if style.fill else None
    width = round(style.width * _OVERSAMPLING)
    if shape.radius:
        reach = (shape.radius + (style.width / 2 if style.stroke else 0)) * (1 + 1j)
        pen.ellipse(_pixels(points[0] + np.array([-reach, reach])), fill, style.stroke, width)
        return
    if fill:
        pen.polygon(_pixels(points), fill)
    if style.stroke:
        outline = np.append(points, points[0]) if shape.closed else points
        for piece in _dashes(outline, *style.dashes) if style.dashes else [outline]:
            pen.line(_pixels(piece), style.stroke, width, "curve")


def _dashes(points: Complexes, dash: float, gap: float) -> list[Complexes]:
    """The dashes of a line."""
    distance = arc_lengths(points)
    starts = np.arange(0, distance[-1], dash + gap)
    return list(np.interp(starts[:, None] + [0, dash], distance, points))
