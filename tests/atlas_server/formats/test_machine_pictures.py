"""Machines in each kind of picture, read back from the files."""

import io
import tracemalloc
from dataclasses import replace

import ezdxf
import ezdxf.bbox
import numpy as np
import pytest
from PIL import Image

from atlas_server.formats.gif import to_gif
from atlas_server.formats.pictures import animation_svg, drawing_svg
from atlas_server.formats.writers.dxf import assembly_dxf
from atlas_server.formats.writers.stroke import stroke
from linksynth.drawing.animation import animation
from linksynth.drawing.scene import Inset
from tests.linksynth.drawing import machines


def dxf(design):
    drawing = ezdxf.read(io.StringIO(assembly_dxf(design)))
    assert not drawing.audit().errors
    return drawing


def on_layer(drawing, name):
    return drawing.query(f"*[layer=='{name}']")


def one_frame_gif(design):
    scene = animation(design.subject, width=320, height=240)
    return to_gif(replace(scene, frames=(0, 0)))


def test_a_dxf_has_bodies_regions_corridors_and_tolerances_at_their_true_sizes():
    drawing = dxf(machines.lift_top())
    outlines = [
        np.array(one.get_points("xy")).tolist() for one in drawing.query("LWPOLYLINE[layer=='LINK_top']")
    ]
    assert machines.box(-20, 0, 520, 20) in outlines
    assert len(on_layer(drawing, "ATTACH_REGIONS")) == 2
    circles = {(*one.dxf.center.vec2, one.dxf.radius) for one in on_layer(drawing, "TOLERANCES")}
    assert circles == {(0, 0, 3), (250, 117, 12)}
    corridor = ezdxf.bbox.extents(on_layer(drawing, "CORRIDORS"))
    assert (*corridor.extmin.vec2, *corridor.extmax.vec2) == pytest.approx((-60, -60, 310, 177), abs=0.05)


def test_a_dxf_has_the_pitch_circles_of_gears_on_their_links():
    drawing = dxf(machines.geared(-2))
    radii = [
        max(one.dxf.radius for one in drawing.query(f"CIRCLE[layer=='LINK_{k}']")) for k in ("crank", "other")
    ]
    assert radii == pytest.approx([40, 20])


@pytest.mark.parametrize(
    ("unit", "code", "note"),
    [
        ("inches", 1, "Lengths in inches."),
        ("studs", 0, "Lengths in studs."),
        (None, 0, "The length unit is not given."),
    ],
)
def test_a_dxf_never_guesses_its_unit(unit, code, note):
    drawing = dxf(machines.sprung().model_copy(update={"length_unit": unit}))
    assert drawing.units == code
    assert note in [text.plain_text() for text in drawing.query("TEXT")]


def test_a_gif_shows_the_whole_beside_the_detail():
    scene = animation(machines.hinge().subject)
    (inset,) = (item for item in scene.items if isinstance(item, Inset))
    door = next(item for item in inset.scene.items if item.style.kind == "outline")
    with Image.open(io.BytesIO(to_gif(replace(scene, frames=(0, 50, 0))))) as gif:
        for shown, frame in enumerate((0, 50)):
            gif.seek(shown)
            spot = inset.at + inset.zoom * door.at(frame).mean()
            red, _, blue = gif.convert("RGB").getpixel((int(spot.real), int(spot.imag)))
            assert red + 10 < blue


@pytest.mark.parametrize("inputs", [(), (0, 360)])
def test_a_path_that_runs_to_infinity_is_clipped(inputs):
    design = machines.runaway().model_copy(update={"inputs": inputs})
    extents = ezdxf.bbox.extents(dxf(design).query("LWPOLYLINE"))
    assert 10 < extents.size.x < 100
    assert 10 < np.abs(stroke(design).points).max() < 100


def test_a_slider_that_keeps_an_even_pace_is_followed_all_the_way():
    assert np.ptp(stroke(machines.rack(200).model_copy(update={"inputs": ()})).points.real) > 1000


def far_flung():
    """A linkage in a huge space, beside a long wall, with a huge tolerance and corridor."""
    motions = [{"point": "L", "positions": [[0, 0], [250, 117]], "tolerance": 1e11, "corridor": [1e11]}]
    limits = {
        "allowed_space": machines.box(-1e12, -1e12, 1e12, 1e12),
        "obstacles": [machines.box(-1e12, -200, 1e12, -150)],
    }
    return machines.design(machines.lift_top().linkage, (0, -84), motions, limits)


def nearly_at_infinity():
    return machines.runaway().model_copy(update={"inputs": (0, -52.5)})


@pytest.mark.parametrize("make", [machines.runaway, nearly_at_infinity, far_flung])
def test_memory_does_not_depend_on_coordinates(make):
    design = make()
    assert len(design.subject.motion.inputs) > 1
    tracemalloc.start()
    files = [write(design) for write in (drawing_svg, one_frame_gif)]
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 50e6
    assert max(map(len, [*files, animation_svg(design), assembly_dxf(design)])) < 500e3
