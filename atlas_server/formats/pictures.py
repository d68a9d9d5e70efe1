"""Pictures of a design over its task: a dimensioned drawing, a still, and an animation as SVG or GIF."""

from atlas_server.formats.design import Design
from linksynth.drawing.animation import animation
from linksynth.drawing.dimensioned import dimensioned
from linksynth.drawing.svg import to_svg


def drawing_svg(design: Design) -> str:
    """The first position, with every length dimensioned and every point's place in a table."""
    return to_svg(dimensioned(design.subject))


def animation_svg(design: Design, width: int = 720, height: int = 540) -> str:
    """The motion, as an SVG that plays without a script."""
    return to_svg(animation(design.subject, width=width, height=height))


def still_svg(design: Design, width: int = 720, height: int = 540) -> str:
    """The first position, and faintly the end of the motion."""
    return to_svg(animation(design.subject, width=width, height=height, still=True))


def animation_gif(design: Design) -> bytes:
    """The motion, as a GIF."""
    from atlas_server.formats.gif import to_gif

    return to_gif(animation(design.subject, width=640, height=480))
