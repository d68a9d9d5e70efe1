"""Curves drawn in SVG and DXF, against the geometry that was drawn."""

import io
import itertools

import ezdxf
import numpy as np
import pytest

from atlas_server.formats.readers.options import AmbiguousError
from linksynth.errors import InputError, LimitError, UnsupportedError


def svg(body, page='viewBox="0 0 100 100"'):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f'<?xml version="1.0"?>\n<svg {spaces} {page}>{body}</svg>'


def dxf(draw, version="R2010", binary=False):
    drawing = ezdxf.new(version, units=ezdxf.units.MM)
    draw(drawing.modelspace())
    file = io.BytesIO() if binary else io.StringIO()
    drawing.write(file, "bin" if binary else "asc")
    return file.getvalue()


def points(atlas, content, **options):
    return np.array(
        [complex(*at) for at in atlas.read_file(content, options=options).task.motions[0].positions]
    )


def in_a_block(space):
    space.doc.blocks.new("ring").add_circle((0, 0), 10)
    space.add_blockref("ring", (50, 60), {"xscale": 2, "yscale": 2})


def with_clutter(space):
    space.add_circle((50, 60), 20)
    space.add_text("title")
    space.doc.layers.add("frame").off()
    space.add_line((0, 0), (9, 9), {"layer": "FRAME"})


CIRCLES = {
    "circle": svg('<circle cx="50" cy="40" r="20"/>'),
    "arcs": svg('<path d="M70 40a20 20 0 0 0-40 0 20 20 0 0 0 40 0z"/>'),
    "two paths": svg('<path d="M70 40A20 20 0 0 0 30 40"/><path d="M70 40A20 20 0 0 1 30 40"/>'),
    "transforms": svg('<g transform="translate(50 40)"><ellipse rx="10" ry="5" transform="scale(2 4)"/></g>'),
    "use": svg('<defs><circle id="c" r="20"/></defs><use xlink:href="#c" x="50" y="40"/>'),
    "millimetres": svg('<circle cx="5" cy="4" r="2"/>', 'width="100mm" height="100mm" viewBox="0 0 10 10"'),
    "shifted view": svg('<circle cy="-10" r="20"/>', 'viewBox="-50 -50 100 100"'),
    "clutter": svg(
        '<rect width="100%" height="100%" fill="white"/><text>a</text><circle cx="50" cy="40" r="20"/>'
        '<g style="display:none"><path d="M0 0H9"/></g>'
        '<clipPath id="p"><rect width="9" height="9"/></clipPath>'
    ),
    "a document type": svg('<circle cx="50" cy="40" r="20"/>').replace(
        "<svg", '<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd">\n<svg'
    ),
    "DXF circle": dxf(lambda space: space.add_circle((50, 60), 20)),
    "DXF R12": dxf(lambda space: space.add_circle((50, 60), 20), "R12"),
    "binary DXF": dxf(lambda space: space.add_circle((50, 60), 20), binary=True),
    "DXF from Windows": dxf(lambda space: space.add_circle((50, 60), 20)).replace("\n", " \r\n"),
    "DXF arcs": dxf(lambda space: [space.add_arc((50, 60), 20, a, a + 120) for a in (0, 240, 120)]),
    "DXF bulges": dxf(lambda space: space.add_lwpolyline([(70, 60, 1), (30, 60, 1)], "xyb", close=True)),
    "DXF mirrored": dxf(lambda space: space.add_circle((-50, 60), 20, {"extrusion": (0, 0, -1)})),
    "DXF block": dxf(in_a_block),
    "DXF clutter": dxf(with_clutter),
}


@pytest.mark.parametrize("form", CIRCLES)
def test_a_circle_is_sampled_evenly_with_y_upwards(atlas, form):
    around = points(atlas, CIRCLES[form], resample=24) - (50 + 60j)
    assert np.abs(around) == pytest.approx([20] * 24, abs=0.01)
    assert np.abs(np.angle(around / np.roll(around, 1), deg=True)) == pytest.approx([15] * 24, abs=0.02)


@pytest.mark.parametrize(
    "content",
    [
        svg('<polyline points="0,100 1,100 30,100 30,80"/>'),
        svg('<path d="m0 100C1 100 2 100 30 100Q30 99 30 80"/>'),
        dxf(lambda space: [space.add_line((0, 0), (30, 0)), space.add_line((30, 20), (30, 0))]),
    ],
    ids=["polyline", "Béziers", "lines"],
)
def test_an_open_curve_is_even_in_length_from_end_to_end(atlas, content):
    assert points(atlas, content, resample=6) == pytest.approx([0, 10, 20, 30, 30 + 10j, 30 + 20j], abs=1e-3)


def test_a_spline_is_followed(atlas):
    parabola = dxf(lambda space: space.add_open_spline([(-2, 4), (0, -4), (2, 4)], degree=2))
    found = points(atlas, parabola)
    assert found.imag == pytest.approx(found.real**2, abs=1e-3)


def test_a_rational_spline_is_followed(atlas):
    quarter = dxf(lambda space: space.add_rational_spline([(9, 0), (9, 9), (0, 9)], [1, 0.5**0.5, 1], 2))
    assert np.abs(points(atlas, quarter)) == pytest.approx([9] * 30, abs=1e-3)


def test_a_closed_curve_asks_for_a_crank_and_keeps_its_unit(atlas):
    for form in "millimetres", "DXF circle":
        task = atlas.read_file(CIRCLES[form]).task
        assert (task.length_unit, task.constraints.full_rotation, task.position_count) == ("mm", True, 30)


def test_loose_points_are_a_list(atlas):
    content = dxf(lambda space: [space.add_point(at) for at in [(0, 0), (1, 2), (5, 3)]])
    assert list(points(atlas, content)) == [0, 1 + 2j, 5 + 3j]


def test_several_curves_need_a_choice(atlas):
    content = svg('<rect id="frame" x="1" y="1" width="98" height="98"/><path id="foot" d="M10 90H40"/>')
    with pytest.raises(AmbiguousError, match=r"--curve 2 +'foot': open, 30 by 0"):
        atlas.read_file(content)
    for curve in "2", "foot":
        assert list(points(atlas, content, curve=curve, resample=2)) == [10 + 10j, 40 + 10j]


def test_a_drawing_without_a_header_has_no_unit(atlas):
    tags = "0 SECTION 2 ENTITIES 0 LINE 8 0 10 0 20 0 11 3 21 4 0 ENDSEC 0 EOF"
    task = atlas.read_file(tags.replace(" ", "\n")).task
    assert (task.length_unit, task.motions[0].positions[-1]) == (None, (3, 4))
    assert atlas.read_file(CIRCLES["DXF R12"]).task.length_unit is None


def box(found):
    return [found.real.min(), found.imag.min(), found.real.max(), found.imag.max()]


def spline_fit(space):
    line = space.add_polyline2d([], dxfattribs={"flags": 4})
    line.append_vertices([(0, 0), (50, 100), (100, 0)], {"flags": 16})
    line.append_vertices([(x, x * (100 - x) / 50) for x in range(0, 101, 5)], {"flags": 8})


def arrayed(space):
    space.doc.blocks.new("dash", base_point=(1, 1)).add_line((1, 1), (6, 1))
    space.add_blockref("dash", (0, 0), {"xscale": 2, "rotation": 90}).grid((1, 3), (0, 10))


def sheared(space):
    space.doc.blocks.new("ring").add_circle((0, 0), 10)
    space.doc.blocks.new("turned").add_blockref("ring", (0, 0), {"rotation": 45})
    space.add_blockref("turned", (5, 5), {"xscale": 3})


def beside_a_line(draw):
    def both(space):
        space.add_line((0, 0), (30, 40))
        space.doc.layers.add("frozen").freeze()
        space.doc.layers.add("off").off()
        space.doc.blocks.new("plain").add_circle((0, 0), 5)
        space.doc.blocks.new("layered").add_circle((0, 0), 5, {"layer": "own"})
        draw(space)

    return both


LINE = [0, 0, 30, 40]
SHOWN = {
    "a spline-fit polyline": (spline_fit, [0, 0, 100, 50]),
    "a block array": (arrayed, [0, 0, 0, 30]),
    "a stretched block in a block": (sheared, [-25, -5, 35, 15]),
    "a block on a frozen layer": (
        beside_a_line(lambda s: s.add_blockref("layered", (0, 0), {"layer": "frozen"})),
        LINE,
    ),
    "a block on a layer that is off": (
        beside_a_line(lambda s: s.add_blockref("plain", (0, 0), {"layer": "off"})),
        LINE,
    ),
    "an invisible block": (beside_a_line(lambda s: s.add_blockref("plain", (0, 0), {"invisible": 1})), LINE),
    "an invisible circle": (beside_a_line(lambda s: s.add_circle((0, 0), 1, {"invisible": 1})), LINE),
    "a polyface": (
        beside_a_line(lambda s: s.add_polyface().append_face([(0, 0, 0), (9, 0, 1), (0, 9, 2)])),
        LINE,
    ),
    "a polygon mesh": (beside_a_line(lambda s: s.add_polymesh((2, 2))), LINE),
    "a spline of straight pieces": (lambda s: s.add_open_spline([(0, 0), (7, 40), (30, 0)], 1), LINE),
    "a periodic spline": (
        lambda s: s.add_spline().set_closed([(6, 0, 0), (0, 6, 0), (-6, 0, 0), (0, -6, 0)]),
        [-4, -4, 4, 4],
    ),
}


@pytest.mark.parametrize("form", SHOWN)
def test_a_dxf_gives_what_a_cad_program_shows(atlas, form):
    draw, expected = SHOWN[form]
    assert box(points(atlas, dxf(draw), resample=401)) == pytest.approx(expected, abs=0.02)


def test_a_layer_that_is_off_hides_only_its_own_part_of_a_block(atlas):
    content = dxf(beside_a_line(lambda space: space.add_blockref("layered", (0, 0), {"layer": "off"})))
    assert np.abs(points(atlas, content, curve="own")) == pytest.approx([5] * 30, abs=0.01)


def test_a_closed_spline_through_fit_points_is_a_smooth_loop(atlas):
    def draw(space):
        space.add_spline([(10 * np.cos(t), 10 * np.sin(t)) for t in np.arange(8) * np.pi / 4]).closed = True

    assert atlas.read_file(dxf(draw)).task.constraints.full_rotation
    assert np.abs(points(atlas, dxf(draw))) == pytest.approx([10] * 30, abs=0.02)


@pytest.mark.parametrize(("page", "layer"), [("cp1251", "Кривая"), ("cp932", "曲線表"), ("cp1252", "Кривая")])
def test_a_layer_is_named_in_the_drawings_code_page(atlas, page, layer):
    def draw(space):
        space.doc.encoding = page
        space.add_line((0, 0), (3, 4), {"layer": layer})
        space.add_circle((0, 0), 9)

    assert points(atlas, dxf(draw, "R2000").encode(page, "dxfreplace"), curve=layer)[-1] == 3 + 4j


SURVEY_FOOT = 1200 / 3937
METRES_BY_CODE = [
    0.0254,
    0.3048,
    1609.344,
    1e-3,
    0.01,
    1,
    1e3,
    2.54e-8,
    2.54e-5,
    0.9144,
    1e-10,
    1e-9,
    1e-6,
    0.1,
]
METRES_BY_CODE += [10, 100, 1e9, 1.495978707e11, 9.4607304725808e15, 3.0856775814914e16]
METRES_BY_CODE += [SURVEY_FOOT, SURVEY_FOOT / 12, SURVEY_FOOT * 3, SURVEY_FOOT * 5280]


@pytest.mark.parametrize(("code", "metres"), list(enumerate(METRES_BY_CODE, 1)))
def test_every_unit_of_dxf_has_its_size(atlas, code, metres):
    header = f"0 SECTION 2 HEADER 9 $INSUNITS 70 {code} 0 ENDSEC"
    line = f"0 SECTION 2 ENTITIES 0 LINE 8 0 10 0 20 0 11 {1 / metres} 21 0 0 ENDSEC"
    content = f"{header} {line} 0 EOF".replace(" ", "\n")
    assert points(atlas, content, lengthUnit="m")[-1] == pytest.approx(1)


STAR = [
    (50 + r * np.cos(t), 50 + r * np.sin(t))
    for t, r in zip(np.arange(10) * np.pi / 5, [40, 15] * 5, strict=True)
]
COMB = [(k * 2, 20 * (k % 2)) for k in range(41)]
HOOK = [(0, 0), (50, 0), (50, 31), (43, 31)]


def dense(corners, noise=0.0):
    ends = [complex(*corner) for corner in corners]
    trace = np.concatenate([np.linspace(a, b, 200) for a, b in itertools.pairwise(ends)])
    trace += np.random.default_rng(1).normal(0, noise, (len(trace), 2)) @ [1, 1j]
    return "\n".join(f"{z.real},{z.imag}" for z in trace)


@pytest.mark.parametrize(
    ("content", "corners", "options", "count"),
    [
        (dxf(lambda space: space.add_lwpolyline(STAR, close=True)), STAR, {"resample": 23}, 23),
        (dxf(lambda space: space.add_lwpolyline(COMB)), COMB, {}, 82),
        (svg('<path d="M0 100H50A20 20 0 0 0 30 80V40"/>'), [(50, 0), (30, 20)], {"timing": 90}, 30),
        (dense(HOOK), HOOK, {"resample": 12}, 12),
    ],
    ids=["star", "comb", "arc", "list"],
)
def test_a_sampled_curve_keeps_its_corners(atlas, content, corners, options, count):
    found = points(atlas, content, **options)
    assert len(found) == count
    assert max(np.abs(found - complex(*corner)).min() for corner in corners) < 1e-4


def test_noise_makes_no_corners_and_too_few_positions_are_reported(atlas):
    found = points(atlas, dense([(0, 0), (60, 0), (60, 40)], noise=0.05), resample=21)
    assert np.abs(np.diff(found)) == pytest.approx([5] * 20, abs=0.5)
    notes = atlas.read_file(dxf(lambda space: space.add_lwpolyline(COMB)), options={"resample": 9}).notes
    assert any("corners are cut" in note and "--resample 41" in note for note in notes)


@pytest.mark.parametrize(("options", "count"), [({}, 12), ({"constraints": {"fullRotation": False}}, 11)])
def test_a_corridor_lets_the_point_follow_the_curve_and_no_more(atlas, options, count):
    task = atlas.read_file(CIRCLES["circle"], options={"resample": 12, "tolerance": 0.1, **options}).task
    sagitta = 20 * (1 - np.cos(np.pi / count))
    assert task.motions[0].corridor == pytest.approx([0.1 + sagitta] * count, abs=2e-3)


def test_a_dense_list_gets_a_corridor_that_holds_its_curve(atlas):
    content = "\n".join(f"{20 * np.cos(t)},{20 * np.sin(t)}" for t in np.arange(13) * np.pi / 12)
    options = {"tolerance": 0.01, "constraints": {"fullRotation": True}}
    *corridor, closing = atlas.read_file(content, options=options).task.motions[0].corridor
    sagitta = 20 * (1 - np.cos(np.pi / 24))
    assert (len(corridor), closing) == (12, None)
    assert sagitta < min(corridor) <= max(corridor) < 4 * sagitta


def self_reference(space):
    space.doc.blocks.new("loop").add_blockref("loop", (0, 0))
    space.add_blockref("loop", (0, 0))


COPIES = "".join(f'<g id="g{k + 1}">' + f'<use href="#g{k}"/>' * 9 + "</g>" for k in range(9))
REFUSALS = {
    "no curve": (svg("<text>a</text>"), InputError, "no curve"),
    "cut short": (svg("<g>"), InputError, "well-formed"),
    "other XML": ("<html><body/></html>", InputError, "not an <svg>"),
    "bad path": (svg('<path d="M0 0L5"/>'), InputError, "malformed"),
    "huge": (svg('<path d="M0 0L1e200 0"/>'), InputError, "limit"),
    "entities": ('<?xml version="1.0"?><!DOCTYPE svg [<!ENTITY a "b">]><svg/>', LimitError, "entities"),
    "nesting": (svg("<g>" * 5000 + "</g>" * 5000), LimitError, "nesting"),
    "copies": (svg('<path id="g0" d="M0 0H1"/>' + COPIES), LimitError, "elements"),
    "a copy of itself": (svg('<g id="a"><use href="#a"/></g>'), LimitError, "nesting"),
    "DXF cut short": (CIRCLES["DXF circle"][:3000], InputError, "damaged"),
    "DXF in space": (dxf(lambda space: space.add_line((0, 0, 0), (1, 1, 1))), UnsupportedError, "xy plane"),
    "DXF points in space": (
        dxf(lambda s: [s.add_point((k, 1, k)) for k in range(3)]),
        UnsupportedError,
        "in z",
    ),
    "a vast array": (
        dxf(lambda s: [in_a_block(s), s[0].grid((30000, 30000), (1, 1))]),
        LimitError,
        "elements",
    ),
    "a formula in CSS": (svg('<circle style="r: calc(1px + 2%)"/>'), UnsupportedError, "calc"),
    "a turn in space": (svg('<circle r="1" style="transform: rotateX(9deg)"/>'), UnsupportedError, "rotatex"),
    "a block in itself": (dxf(self_reference), LimitError, "nesting"),
    "DWG": (b"AC1032\0\0\0\0\0", UnsupportedError, "Save it as DXF"),
}


@pytest.mark.parametrize("form", REFUSALS)
def test_a_drawing_that_cannot_be_read_names_its_cause(atlas, form):
    content, error, words = REFUSALS[form]
    with pytest.raises(error, match=words):
        atlas.read_file(content)
