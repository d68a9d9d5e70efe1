"""Each export, read back by something that knows nothing of this project."""

import csv
import io
import itertools
import math
from xml.etree import ElementTree

import ezdxf
import ezdxf.bbox
import ezdxf.path
import mujoco
import numpy as np
import pytest
from ezdxf.math import Vec2, is_point_in_polygon_2d

from linksynth.errors import InputError
from linksynth.kinematics.simulation import simulate
from tests.atlas_server.formats.designs import AWKWARD, FOUR_BAR, LINKAGES, awkward_design, design
from tests.serving import ROOT


def audited(file):
    drawing = ezdxf.read(io.StringIO(file.content.decode()))
    audit = drawing.audit()
    assert not audit.errors
    assert not audit.fixes
    return drawing


def table(file):
    return list(csv.DictReader(io.StringIO(file.content.decode("utf-8-sig"))))


def distances(points):
    return sorted(round(abs(a - b), 6) for a, b in itertools.combinations(points, 2))


def inside(outline, point):
    polygon = Vec2.list(ezdxf.path.make_path(outline).flattening(0.01))
    return is_point_in_polygon_2d(Vec2(point), polygon) == 1


@pytest.mark.parametrize("name", LINKAGES)
def test_the_assembly_has_a_hole_at_each_pin_of_each_link(atlas, name):
    linkage = design(name).linkage
    drawing = audited(atlas.export("dxf", design(name)))
    holes = {(hole.dxf.layer, complex(*hole.dxf.center.vec2)) for hole in drawing.query("CIRCLE")}
    pins = {(f"LINK_{k}", linkage.places[j.point]) for j in linkage.joints if not j.slides for k in j.links}
    assert pins <= holes
    assert drawing.units == ezdxf.units.MM


@pytest.mark.parametrize("name", ["four-bar", "Jansen"])
def test_flat_parts_lie_apart_and_keep_their_holes_distances(atlas, name):
    linkage = design(name).linkage
    drawing = audited(atlas.export("parts", design(name)))
    outlines, holes = drawing.query("LWPOLYLINE[layer=='OUTLINES']"), drawing.query("CIRCLE[layer=='HOLES']")
    rims = {hole: list(hole.vertices(range(0, 360, 45))) for hole in holes}
    cut = [
        [complex(*h.dxf.center.vec2) for h in holes if all(inside(o, p) for p in rims[h])] for o in outlines
    ]
    wanted = [
        {linkage.places[j.point] for j in linkage.joints if link.id in j.links} for link in linkage.links
    ]
    assert sorted(map(distances, cut)) == sorted(map(distances, wanted))
    assert all(outline.closed for outline in outlines)
    boxes = [ezdxf.math.BoundingBox2d(ezdxf.path.make_path(outline).flattening(0.01)) for outline in outlines]
    assert not any(a.has_intersection(b) for a, b in itertools.combinations(boxes, 2))


def test_the_assembly_shows_the_task_and_a_whole_turn_if_it_asks_for_one(atlas):
    space = [[-50, -50], [90, -50], [0, 90]]
    task = {
        "motions": [{"point": "P", "positions": [[20, 50], None, [15, 45]]}],
        "constraints": {"allowedSpace": space, "fullRotation": True},
    }
    drawing = audited(atlas.export("dxf", {"task": task, "linkage": FOUR_BAR, "inputs": [0, 20, 40]}))
    crosses = {
        line.dxf.start.lerp(line.dxf.end).round(6).xyz for line in drawing.query("*[layer=='TARGETS']")
    }
    assert crosses == {(20, 50, 0), (15, 45, 0)}
    (polygon,), (path,) = (drawing.query(f"*[layer=='{name}']") for name in ("ALLOWED_SPACE", "PATHS"))
    assert np.array(polygon.get_points("xy")).tolist() == space
    assert path[0][:2] == pytest.approx(path[-1][:2])


def test_a_slot_is_as_long_as_the_stroke_and_the_sliders_two_pins(atlas, example_linkage):
    file = atlas.export("parts", {"linkage": example_linkage("slider-crank")}, sizes={"holeDiameter": 0.1})
    (slot,) = audited(file).query("LWPOLYLINE[layer=='HOLES']")
    assert ezdxf.bbox.extents([slot]).size.xyz == pytest.approx((2 + 0.3 + 0.1, 0.1, 0), abs=1e-3)
    assert audited(file).units == 0


def test_the_user_sizes_the_parts_within_what_fits(atlas):
    drawing = audited(atlas.export("parts", design("four-bar"), sizes={"holeDiameter": 3, "linkWidth": 8}))
    assert {hole.dxf.radius for hole in drawing.query("CIRCLE")} == {1.5}
    assert min(ezdxf.bbox.extents([o]).size.y for o in drawing.query("LWPOLYLINE")) == pytest.approx(8, 1e-3)
    with pytest.raises(InputError, match="would meet on link 'crank'"):
        atlas.export("parts", design("four-bar"), sizes={"holeDiameter": 10})
    with pytest.raises(InputError, match="no room"):
        atlas.export("parts", design("four-bar"), sizes={"holeDiameter": 3, "linkWidth": 2})


def test_a_beam_is_cut_to_its_true_length(atlas):
    switch = atlas.read(ROOT / "examples" / "compliant" / "bistable-switch.json").design
    rows = {(row["kind"], row["part"]): row for row in table(atlas.export("dimensions", switch))}
    model, true = (float(rows[kind, "leaf"]["length (mm)"]) for kind in ("link", "beam"))
    assert model / true == pytest.approx(0.8517)
    outlines = audited(atlas.export("parts", switch, sizes={"linkWidth": 5})).query("LWPOLYLINE")
    assert pytest.approx(true + 5, 1e-4) in [ezdxf.bbox.extents([outline]).size.x for outline in outlines]


def test_the_table_of_dimensions_has_each_link(atlas):
    rows = [row for row in table(atlas.export("dimensions", design("four-bar"))) if row["kind"] == "link"]
    lengths = {row["from"] + row["to"]: float(row["length (mm)"]) for row in rows}
    assert lengths == pytest.approx({"AD": 40, "AB": 10, "BC": 50, "CD": 40, "BP": 2000**0.5, "CP": 500**0.5})


@pytest.mark.parametrize(("unit", "turn"), [("DEGREES", 360), ("RADIANS", math.tau)])
def test_the_table_of_motion_turns_the_crank_and_marks_the_positions(atlas, unit, turn):
    inputs = [0, -0.1234 * turn, -turn / 2]
    file = atlas.export("motion", {"linkage": FOUR_BAR, "inputs": inputs, "angleUnit": unit})
    rows, column = table(file), f"input ({unit[:3].lower()})"
    assert [float(row[column]) for row in rows if row["position"]] == pytest.approx(inputs)
    assert len(rows) > 360
    for row in rows:
        crank, pin = (complex(float(row[f"{point} x"]), float(row[f"{point} y"])) for point in "BC")
        assert crank == pytest.approx(10j * np.exp(1j * float(row[column]) * math.tau / turn))
        assert (abs(pin - crank), abs(pin - 40)) == pytest.approx((50, 40))


@pytest.mark.parametrize("name", LINKAGES)
def test_pmks_text_moves_as_the_design_does(atlas, name):
    original = design(name)
    again = atlas.read_file(atlas.export("pmks", original).content).design.linkage
    inputs = [original.inputs[1] * original.input_scale]
    ours, theirs = (simulate(linkage, inputs).points[0] for linkage in (original.linkage, again))
    assert np.abs(ours[:, None] - theirs).min(axis=1).max() < 1e-9


def test_pmks_text_has_the_programs_own_form(atlas):
    lines = atlas.export("pmks", design("slider-crank")).content.decode().split()
    assert lines[:2] == ["mech=", "ground,crank,R,0.0,0.0,0.0,tfft"]
    assert lines[4:] == [
        f"ground,rocker,P,40.0,0.0,{math.degrees(math.atan(0.5))},tfff",
        "coupler,R,20.0,50.0,0.0,tfff",
    ]


@pytest.mark.parametrize(
    ("name", "unit"), [*((name, "mm") for name in LINKAGES), ("Jansen", "m"), ("two sliders", "m")]
)
def test_mujoco_moves_the_model_along_the_same_paths(atlas, name, unit):
    ours, metres = design(name, length_unit=unit), {"mm": 1e-3, "m": 1}[unit]
    model = mujoco.MjModel.from_xml_string(atlas.export("mjcf", ours).content.decode())
    data, driver = mujoco.MjData(model), ours.linkage.driver
    inputs, reached, sites = np.linspace(0, ours.inputs[-1] * ours.input_scale, 400), [], []
    scale = metres if driver.slides else 1
    for value in [*inputs, *[inputs[-1]] * 100]:
        data.ctrl[0] = value * scale
        mujoco.mj_step(model, data, 10)
        mujoco.mj_kinematics(model, data)
        reached.append(data.joint(driver.id).qpos[0] / scale)
        sites.append([complex(*data.site(point.id).xpos[:2]) / metres for point in ours.linkage.points])
    assert reached[-1] == pytest.approx(inputs[-1], rel=1e-3)
    assert np.abs(simulate(ours.linkage, reached).points - sites).max() < 2e-5 * ours.size


def test_names_stay_text_in_dxf(atlas):
    for kind in "dxf", "parts":
        drawing = audited(atlas.export(kind, awkward_design()))
        assert len(drawing.query("CIRCLE")) == 8
    labels = {label.plain_text() for label in drawing.query("TEXT")}
    assert {AWKWARD["crank"], AWKWARD["coupler"].replace("\n", " ")} < labels
    assert any(label.endswith("^J für") and "Ø" not in label for label in labels)


@pytest.mark.parametrize("kind", ["dimensions", "motion"])
@pytest.mark.parametrize("separator", ",;")
def test_no_name_is_a_formula_in_csv(atlas, kind, separator):
    text = atlas.export(kind, awkward_design()).content.decode("utf-8-sig")
    cells = [cell.strip() for row in csv.reader(io.StringIO(text), delimiter=separator) for cell in row]
    assert "SUM(A1" in text
    assert not [cell for cell in cells if cell.startswith(("=", "+", "@", "-1+"))]


def test_names_stay_text_in_mjcf_and_pmks(atlas):
    content = atlas.export("mjcf", awkward_design().model_copy(update={"length_unit": "mm"})).content
    assert AWKWARD["crank"] in [body.get("name") for body in ElementTree.fromstring(content).iter("body")]
    assert mujoco.MjModel.from_xml_string(content.decode()).nbody == 5
    assert len(atlas.read_file(atlas.export("pmks", awkward_design()).content).design.linkage.links) == 4


def test_no_name_chooses_a_files_name(atlas):
    for kind in "design", "drawing", "dxf":
        assert atlas.export(kind, awkward_design()).filename in ("design.json", "design.svg", "design.dxf")
