"""The parts to cut and the bill of materials, read back by ezdxf, svgelements and csv."""

import csv
import io
import itertools
import math
import tracemalloc

import ezdxf
import ezdxf.path
import numpy as np
import pytest
import shapely
import svgelements

from linksynth.errors import InputError
from tests.atlas_server.formats.parts.machines import MACHINES

JANSEN = MACHINES["Jansen"]


def drawing_of(atlas, design, **sizes):
    drawing = ezdxf.read(io.StringIO(atlas.export("parts", design, sizes=sizes).content.decode()))
    assert not drawing.audit().has_errors
    return drawing


def shapes(drawing, layer):
    paths = (ezdxf.path.make_path(one) for one in drawing.query(f"CIRCLE LWPOLYLINE[layer=='{layer}']"))
    return [shapely.Polygon([point.vec2 for point in path.flattening(0.001)]) for path in paths]


def bill(atlas, design, **sizes):
    text = atlas.export("bom", design, sizes=sizes).content.decode("utf-8-sig")
    return {row["part"]: row for row in csv.DictReader(io.StringIO(text))}


def test_the_kerf_moves_every_cut_into_the_waste_and_each_hole_has_its_fit(atlas):
    fits = {"runningFit": 0.2, "pressFit": 0.1, "mountDiameter": 4, "shaftDiameter": 5, "shaftFlat": 4.5}
    true, cut = (drawing_of(atlas, MACHINES["yoke"], kerf=kerf, **fits) for kerf in (0, 0.3))
    assert {round(2 * hole.dxf.radius, 6) for hole in true.query("CIRCLE[layer=='HOLES']")} == {
        2.9,
        3.2,
        4,
        5.2,
    }
    for layer, side in ("OUTLINES", 0.15), ("HOLES", -0.15):
        wanted = sorted(shape.buffer(side).area for shape in shapes(true, layer))
        assert len(wanted) >= 3
        assert sorted(shape.area for shape in shapes(cut, layer)) == pytest.approx(wanted, rel=2e-3)
    widths = {round(_least_width(s), 2) for s in shapes(true, "HOLES")}
    assert {3.2, 4.4} <= widths, "a slot runs on its pin, and the shaft's hole has a flat"


def _least_width(shape):
    corners = np.array(shape.exterior.coords) @ (1, 1j)
    return min(np.ptp((corners * np.exp(1j * angle)).real) for angle in np.radians(np.arange(0, 180, 0.5)))


def test_parts_lie_apart_on_their_sheets_with_their_layers_and_holes_named(atlas):
    drawing = drawing_of(atlas, JANSEN, sheet=[150, 110])
    sheets, outlines = shapes(drawing, "SHEETS"), shapes(drawing, "OUTLINES")
    assert len(sheets) > 1
    assert [sheet.area for sheet in sheets] == pytest.approx([150 * 110] * len(sheets))
    assert [sum(sheet.contains(part) for sheet in sheets) for part in outlines] == [1] * 9
    assert min(a.distance(b) for a, b in itertools.combinations(outlines, 2)) > 3
    labels = [(text.dxf.text, shapely.Point(text.dxf.align_point.vec2)) for text in drawing.query("TEXT")]
    engraved = [{text for text, at in labels if part.contains(at)} for part in outlines]
    (crank,) = (
        part.layer for part in atlas.stack(JANSEN["linkage"], JANSEN["plates"]).parts if part.link == "crank"
    )
    assert {f"L{crank}", "O", "A", "press", "run"} in engraved
    alone = [drawing_of(atlas, JANSEN, sheet=[150, 110], sheetNumber=k + 1) for k in range(len(sheets))]
    assert sum(len(shapes(one, "OUTLINES")) for one in alone) == 9


def test_the_svg_has_the_same_cuts_at_true_scale(atlas):
    design = MACHINES["yoke"] | {"lengthUnit": "cm"}
    content = atlas.export("parts-svg", design, sizes={"sheet": [300, 200]}).content
    picture = svgelements.SVG.parse(io.BytesIO(content), ppi=25.4)
    assert (picture.width, picture.height) == pytest.approx((3000, 2000), rel=1e-4)
    for layer in "OUTLINES", "HOLES":
        paths = [svgelements.Path(shape) for shape in picture.get_element_by_id(layer)]
        steps = np.linspace(0, 1, 40)
        areas = [
            shapely.Polygon([tuple(s.point(t)) for s in list(path)[1:] for t in steps]).area for path in paths
        ]
        wanted = [100 * shape.area for shape in shapes(drawing_of(atlas, design), layer)]
        assert wanted
        assert sorted(areas) == pytest.approx(sorted(wanted), rel=2e-3)


def test_the_bill_has_each_pins_length_and_a_spacer_for_each_empty_layer(atlas):
    design = MACHINES["sprung"] | {"plates": JANSEN["plates"]}
    rows, found = bill(atlas, design, density=1200), atlas.stack(design["linkage"], design["plates"])
    assert len(found.pins) == 4
    for pin in found.pins:
        row, count = rows.get(f"pin {pin.point}") or rows[f"motor shaft {pin.point}"], pin.high - pin.low + 1
        assert row["size"] == f"Ø3 x {3 * count + 0.5 * (count - 1):g} mm"
    assert [part for part in rows if part.startswith("spacer")] == ["spacer Q 2"]
    grams = 1.2e-3 * 3 * (8 * math.hypot(10, 30) + math.pi * (16 - 1.5**2 - 1.575**2))
    assert float(rows["crank"]["details"].split()[-2]) == pytest.approx(grams, abs=0.01)
    assert "pulls with 12 N at 50 mm, 0.5 N/mm" in rows["spring return"]["details"]


def test_cylinders_and_gears_are_bought_and_have_their_sizes(atlas):
    rows = bill(atlas, MACHINES["cylinder"])
    assert rows["cylinder j0"]["size"] == f"{math.hypot(80, 40):.5g} mm closed, 25 mm stroke"
    assert [part for part, row in rows.items() if row["source"] == "cut" and "spacer" not in part] == [
        "frame",
        "arm",
    ]
    assert bill(atlas, MACHINES["geared"])["pair of gears"]["size"] == "pitch Ø80 mm and Ø40 mm"


def test_the_user_chooses_which_link_grips_a_pin(atlas):
    for link in "crank", "coupler":
        rows = bill(atlas, MACHINES["sprung"], pressed=[{"point": "A", "link": link}])
        assert [part for part, row in rows.items() if "A Ø3 press" in row["details"]] == [link]


def test_parts_follow_a_saved_stack_unless_the_linkage_has_changed(atlas):
    design = MACHINES["sprung"] | {"inputs": [0, 5]}
    saved = atlas.stack(design["linkage"], design["plates"], [5]).to_json()
    for part in saved["parts"]:
        part["layer"] = 3 - part["layer"]
    for pin in saved["pins"]:
        pin.update(low=0 if pin["point"] in "OQ" else 1, high=2)
    assert bill(atlas, design | {"stack": saved})["crank"]["layers"] == "2"
    saved["parts"][0]["outline"] = [[0, 0], [1, 0], [0, 1]]
    assert bill(atlas, design | {"stack": saved})["crank"]["size"].startswith(
        f"{math.hypot(10, 30) + 8:.5g} x 8"
    )


def test_parts_of_no_given_thickness_say_that_they_are_not_stacked(atlas):
    (note,) = atlas.export("parts", JANSEN | {"plates": None}).notes
    assert "--thickness" in note
    assert atlas.export("parts", JANSEN | {"plates": None}, sizes={"thickness": 3}).notes == ()


@pytest.mark.parametrize(
    ("sizes", "words"),
    [
        ({"sheet": [50, 50]}, "sheet: the part 'frame' is"),
        ({"sheet": [500, 500], "sheetNumber": 2}, "last sheet is number 1"),
        ({"kerf": 2}, "kerf of 2"),
        ({"thickness": 0}, "thickness: 0 is not above zero"),
        ({"shaftDiameter": 8}, "no room for a hole"),
        ({"shaftFlat": 1}, "shaftFlat: "),
        ({"holeDiameter": 3, "pinDiameter": 3}, "only one"),
        ({"pressed": [{"point": "A", "link": "ground"}]}, "has no hole for pin 'A'"),
    ],
)
def test_sizes_that_cannot_be_made_are_refused(atlas, sizes, words):
    with pytest.raises(InputError, match=words):
        atlas.export("parts", MACHINES["yoke"], sizes=sizes)


@pytest.mark.parametrize("kind", ["parts-svg", "exploded", "glb"])
def test_memory_does_not_grow_with_the_coordinates(atlas, kind):
    def peak(factor):
        design = MACHINES["drag link"]
        points = [
            {"id": one["id"], "at": [factor * x for x in one["at"]]} for one in design["linkage"]["points"]
        ]
        tracemalloc.start()
        atlas.export(kind, design | {"linkage": design["linkage"] | {"points": points}})
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    assert peak(1) > peak(1e6) / 3
