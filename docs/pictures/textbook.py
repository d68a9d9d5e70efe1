"""The pictures of the textbook designs, and the curves of the bistable switch."""

import json

import numpy as np

from atlas_server import Atlas
from atlas_server.formats.design import Design
from atlas_server.formats.pictures import animation_svg
from docs.pictures import EXAMPLES, Maker
from docs.pictures.sheets import sheet
from linksynth.drawing.framing import framed
from linksynth.drawing.parts import linkage_shapes
from linksynth.drawing.plots import COLOURS, Curve, Dot, Plot
from linksynth.drawing.scene import Label, Scene, Style, line
from linksynth.drawing.subject import Subject
from linksynth.drawing.svg import to_svg
from linksynth.drawing.targets import targets
from linksynth.drawing.view import corners
from linksynth.kinematics.simulation import redrawn
from linksynth.task.model import Task

_QUICK_RETURNS = {
    "in-line-slider-crank": "In-line slider-crank",
    "offset-slider-crank": "Offset slider-crank",
    "crank-rocker": "Crank-rocker",
    "crank-shaper": "Crank-shaper",
}
_CLEAR_OF_DEAD_CENTRE = 1.0
"""A quick return is designed at dead centre, and is drawn this many radians further on."""
_POSES = {"positions": [[0, 0], [2, 1], [4, 1], [5, 0]], "rotations": [0, -20, -50, -70]}


def quick_returns(atlas: Atlas) -> str:
    cells = []
    for name, caption in _QUICK_RETURNS.items():
        request = json.loads((EXAMPLES / "designs" / f"{name}.json").read_text(encoding="utf-8"))
        linkage = redrawn(atlas.design_quick_return(request).linkage, _CLEAR_OF_DEAD_CENTRE)
        cells.append((animation_svg(Design(linkage=linkage), 420, 280), caption))
    return sheet("The four quick-return linkages", cells, 2, 420, 280)


def structural_error(atlas: Atlas) -> str:
    request = {
        "formula": "log10(x)",
        "xRange": [1, 2],
        "inputRange": [0, 60],
        "outputRange": [0, 60],
        "points": 5,
    }
    curves = []
    for spacing, name in ("CHEBYSHEV", "Chebyshev spacing"), ("LEVEL", "respaced until level"):
        design = atlas.design_function({**request, "spacing": spacing})
        xs, errors = zip(*((point.x, point.error) for point in design.curve), strict=True)
        curves.append(Curve(f"{name}: {design.max_error:.2g}°", xs, errors))
    return to_svg(Plot("Structural error of log10(x) (°)", "x", curves).scene(640, 320))


def burmester_curves(atlas: Atlas) -> str:
    design = atlas.design_dyads(_POSES)
    linkage = design.four_bar.linkage
    (point,) = linkage.places.keys() - linkage.joint_points
    body = next(link.id for link in linkage.links if point in link.points)
    motions = [
        {"point": point, "positions": _POSES["positions"]},
        {"link": body, "rotations": _POSES["rotations"]},
    ]
    subject = Subject(linkage, np.radians(design.four_bar.inputs).tolist(), Task(motions=motions))
    view, _ = framed(subject, 0, 640 + 420j, 80 + 80j, still=True)
    curves = {
        "centre points (fixed pivots)": design.centre_point_curve,
        "circle points (moving pivots)": design.circle_point_curve,
    }
    items = []
    for row, (name, runs) in enumerate(curves.items()):
        for points in (view.pages(corners(run)) for run in runs):
            through_infinity = 1 + np.flatnonzero(np.abs(np.diff(points)) > 420)
            items += [
                line(*piece, style=Style("curve", COLOURS[row], 1.5))
                for piece in np.split(points, through_infinity)
            ]
        items.append(Label(complex(14, 384 + 18 * row), name, 12, COLOURS[row], "start"))
    title = "Centre-point and circle-point curves of four positions"
    return to_svg(Scene(640, 420, title, (*items, *linkage_shapes(view), *targets(view))))


def switch_curves(atlas: Atlas) -> str:
    switch = atlas.read(EXAMPLES / "compliant" / "bistable-switch.json").design
    build = {"material": "polypropylene", "width": 6, "thickness": 1.6}
    found = atlas.statics(switch.linkage, build, switch.inputs, length_unit=switch.length_unit)
    rests = [Dot(rest.input, 1000 * rest.energy) for rest in found.equilibria]
    energy, torque = (
        Curve("", found.inputs, 1000 * np.array(y, float)) for y in (found.energy, found.effort)
    )
    plots = (
        Plot("Stored energy (mJ), and where it rests", "", [energy], dots=rests),
        Plot("Input torque (N mm)", "Lever (°)", [torque]),
    )
    cells = [(to_svg(plot.scene(470, 170)), "") for plot in plots]
    return sheet("Energy and input torque of the bistable switch", cells, 1, 470, 170)


PICTURES: dict[str, Maker] = {
    "burmester-curves.svg": burmester_curves,
    "compliant-switch-curves.svg": switch_curves,
    "quick-returns.svg": quick_returns,
    "structural-error.svg": structural_error,
}
