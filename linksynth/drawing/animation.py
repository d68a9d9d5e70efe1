"""The scene of a linkage moving over its task."""

from linksynth.drawing.framing import framed
from linksynth.drawing.loads import loads
from linksynth.drawing.notes import blank, footer, warnings
from linksynth.drawing.parts import ghosts, linkage_shapes
from linksynth.drawing.regions import bodies, phantoms, surroundings
from linksynth.drawing.scene import Scene
from linksynth.drawing.subject import Subject
from linksynth.drawing.targets import allowances, paths, targets

_MARGIN = 44 + 38j
_EDGE = 6
_FOOTER = 24
_MOST_WARNINGS = 3


def animation(subject: Subject, *, width: int = 720, height: int = 540, still: bool = False) -> Scene:
    """The linkage going through its inputs and back, or round if it is meant to.

    A `still` shows the far end of the motion faintly.

    >>> from linksynth.model.linkage import Linkage
    >>> with open("examples/linkages/hoecken.json") as file:
    ...     scene = animation(Subject(Linkage.model_validate_json(file.read())))
    >>> scene.width, len(scene.frames)
    (720, 101)
    """
    texts = [*subject.warnings[:_MOST_WARNINGS]]
    if len(subject.warnings) > _MOST_WARNINGS:
        texts[-1] = f"The report has {len(subject.warnings) - _MOST_WARNINGS + 1} more warnings."
    header, top = warnings(texts, complex(14, _EDGE), width - 28, most_lines=2)
    low, high = complex(_EDGE, _EDGE + top), complex(width - _EDGE, height - _FOOTER)
    view, overview = framed(subject, low, high, _MARGIN, still=False)
    shapes = linkage_shapes(view)
    areas = (*surroundings(view), *phantoms(view), *bodies(view), *allowances(view))
    items = (
        *areas,
        *(ghosts(view, shapes) if still and not subject.cyclic else ()),
        *shapes,
        *paths(view),
        *targets(view),
        *loads(view),
        *overview,
        *([blank(0, complex(width, low.imag - 2)), *header] if header else []),
        blank(1j * high.imag, complex(width, height)),
        *footer(view, areas, complex(14, height - 10), width),
    )
    return Scene(width, height, subject.title, items, () if still else subject.loop)
