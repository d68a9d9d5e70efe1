"""The effort that opens a hatch, with and without its gas spring."""

from atlas_server import Atlas
from docs.pictures import EXAMPLES, Maker
from linksynth.drawing.plots import Curve, Plot
from linksynth.drawing.svg import to_svg


def hatch_effort(atlas: Atlas) -> str:
    design = atlas.read(EXAMPLES / "loads" / "hatch.json").design
    loadings = {
        "weight alone": design.loading.model_copy(update={"springs": ()}),
        "with the strut": design.loading,
    }
    curves = []
    for name, loading in loadings.items():
        found = atlas.forces(design.linkage, loading, design.length_unit, range(81))
        curves.append(Curve(name, found.inputs, found.effort))
    return to_svg(Plot("Effort at the hinge (N m)", "opening (°)", curves).scene(640, 320))


PICTURES: dict[str, Maker] = {"hatch-effort.svg": hatch_effort}
