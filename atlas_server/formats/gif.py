"""A scene as an animated GIF."""

import contextlib
import functools
import io
from dataclasses import replace

import numpy as np
from PIL import Image, ImageColor, ImageDraw, ImageFont

from linksynth.compiled import Complexes
from linksynth.drawing.scene import PAPER, Graphic, Inset, Label, Scene, on_page
from linksynth.geometry import arc_lengths

_OVERSAMPLING = 3
"""Pillow draws without smoothing, so frames are drawn this many times larger and then reduced."""
_ANCHORS = {"start": "lm", "middle": "mm", "end": "rm"}
_SYSTEM_FONTS = ("Arial.ttf", "arial.ttf", "LiberationSans-Regular.ttf", "DejaVuSans.ttf")


def to_gif(scene: Scene) -> bytes:
    """The scene as a GIF that loops for ever. All frames share the first one's palette."""
    scene = _flattened(scene)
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
    return _page(scene, frame, _OVERSAMPLING).reduce(_OVERSAMPLING)


def _flattened(scene: Scene) -> Scene:
    """The scene with short lines for all its round corners, which are then worked out only once."""
    items = (
        replace(item, scene=_flattened(item.scene)) if isinstance(item, Inset) else item
        for item in scene.items
    )
    return replace(
        scene, items=tuple(item.flattened() if isinstance(item, Graphic) else item for item in items)
    )


def _page(scene: Scene, frame: int, zoom: float) -> Image.Image:
    image = Image.new("RGB", (round(scene.width * zoom), round(scene.height * zoom)), PAPER)
    pen = ImageDraw.Draw(image, "RGBA")
    for item in scene.items:
        if isinstance(item, Inset):
            corner = item.at * zoom
            image.paste(_page(item.scene, frame, zoom * item.zoom), (round(corner.real), round(corner.imag)))
        elif isinstance(item, Label):
            at = zoom * (item.at if item.motion is None else item.at + item.motion.shifts[frame])
            font = _font(item.size * zoom, plain=item.text.isascii())
            pen.text(
                (at.real, at.imag), " ".join(item.text.split()), item.colour, font, _ANCHORS[item.anchor]
            )
        else:
            for piece in on_page(item.at(frame), complex(scene.width, scene.height), closed=item.closed):
                _draw(pen, item, piece, zoom)
    return image


@functools.lru_cache(maxsize=16)
def _font(size: float, *, plain: bool) -> ImageFont.FreeTypeFont | ImageFont.ImageFont:
    """Pillow's own font has no accents, so other text gets one of the system's fonts if there is any."""
    for name in () if plain else _SYSTEM_FONTS:
        with contextlib.suppress(OSError):
            return ImageFont.truetype(name, size)
    return ImageFont.load_default(size)


def _draw(pen: ImageDraw.ImageDraw, shape: Graphic, points: Complexes, zoom: float) -> None:
    def pixels(places: Complexes) -> list[tuple[float, float]]:
        return [(z.real, z.imag) for z in (places * zoom).tolist()]

    style = shape.style
    fill = (*ImageColor.getrgb(style.fill), round(255 * style.fill_opacity)) if style.fill else None
    width = max(1, round(style.width * zoom))
    if shape.radius:
        reach = (shape.radius + (style.width / 2 if style.stroke else 0)) * (1 + 1j)
        pen.ellipse(pixels(points[0] + np.array([-reach, reach])), fill, style.stroke, width)
        return
    if fill and len(points) > 1:
        pen.polygon(pixels(points), fill)
    if style.stroke:
        outline = np.append(points, points[0]) if shape.closed else points
        for piece in _dashes(outline, *style.dashes) if style.dashes else [outline]:
            pen.line(pixels(piece), style.stroke, width, "curve")


def _dashes(points: Complexes, dash: float, gap: float) -> list[Complexes]:
    """The dashes of a line."""
    distance = arc_lengths(points)
    starts = np.arange(0, distance[-1], dash + gap)
    return list(np.interp(starts[:, None] + [0, dash], distance, points))
