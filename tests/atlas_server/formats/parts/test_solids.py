"""The solids, from the files that are exported."""

import io
import itertools
import zipfile
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely

from atlas_server.formats import exports
from linksynth.errors import ImpossibleError, InputError, UnsupportedError
from tests.atlas_server.formats.designs import awkward_design
from tests.atlas_server.formats.parts.machines import (
    MACHINES,
    PLATES,
    is_watertight,
    machine,
    read_glb,
    volume,
)

SHAFT = {"shaftDiameter": 5, "shaftFlat": 4.5, "pressFit": 0.05}


def read_stl(content):
    record = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    return np.frombuffer(content, record, offset=84)["corners"].astype(float)


def read_3mf(content):
    model = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read("3D/3dmodel.model"))
    assert model.get("unit") == "millimeter"
    solids = {}
    for one in model.iterfind(".//{*}object"):
        corners = np.array([[float(v.get(axis)) for axis in "xyz"] for v in one.iterfind(".//{*}vertex")])
        faces = [[int(face.get(f"v{k}")) for k in "123"] for face in one.iterfind(".//{*}triangle")]
        solids[one.get("name")] = corners[faces]
    return solids


@pytest.mark.parametrize("name", MACHINES)
def test_solids_are_watertight_their_holes_line_up_and_no_two_ever_meet(atlas, name):
    solids = read_glb(atlas.export("glb", MACHINES[name], sizes=SHAFT).content)
    assert all(is_watertight(solid.triangles) for solid in solids.values())
    level = [
        (a, b)
        for a, b in itertools.combinations(solids, 2)
        if solids[a].low <= solids[b].high and solids[b].low <= solids[a].high
    ]
    assert level
    assert [(a, b) for a, b in level if shapely.intersects(solids[a].faces, solids[b].faces).any()] == []
    for joint in MACHINES[name]["linkage"]["joints"][name == "cylinder" :]:
        (pin,) = (one for key, one in solids.items() if key.split()[-1] == joint["point"])
        for link in joint["links"]:
            plates = [
                solids[key] for key in solids if key == link or (link == "ground" and key.endswith("frame"))
            ]
            held = [one for one in plates if pin.low - 1e-3 < one.low and one.high < pin.high + 1e-3]
            assert held
            for plate in held:
                assert shapely.covers(plate.outlines, pin.faces).all()
                assert shapely.distance(plate.faces, pin.faces).max() < 0.15


@pytest.mark.parametrize(("name", "block"), [("yoke", "yoke"), ("offset slider", "block")])
def test_a_slider_rides_on_two_pins_in_its_guide(atlas, name, block):
    solids = read_glb(atlas.export("glb", MACHINES[name]).content)
    pins = [solids["pin S"], solids["pin S'"]]
    assert shapely.distance(*(shapely.centroid(pin.faces) for pin in pins)) == pytest.approx(16, abs=0.01)
    for pin, holder in itertools.product(pins, (solids["frame"], solids[block])):
        assert shapely.covers(holder.outlines, pin.faces).all()
        assert shapely.distance(holder.faces, pin.faces).max() < 0.1
    assert np.ptp(shapely.get_x(shapely.centroid(pins[0].faces))) > 39


def test_a_slider_and_a_pin_on_one_spot_share_a_pin(atlas):
    places = {"O": [0, 0], "A": [0, 20], "B": [70, 5], "S": [70, 5]}
    design = machine(places, ["O ground crank", "A crank rod", "B rod block", "S ground block slider 1 0"])
    saved = atlas.stack(design["linkage"], design["plates"]).to_json()
    for given in design, design | {"stack": saved}:
        file = atlas.export("glb", given)
        solids = read_glb(file.content)
        assert ([name for name in solids if name.startswith("pin")], file.notes) == (["pin A", "pin B"], ())
        assert (solids["pin B"].low, solids["pin B"].high) == pytest.approx((0, solids["rod"].high))


def test_parts_to_print_lie_flat_and_apart_in_millimetres(atlas):
    inches = MACHINES["drag link"] | {"lengthUnit": "in"}
    solids, stl = read_3mf(atlas.export("3mf", inches).content), read_stl(atlas.export("stl", inches).content)
    assert set(solids) == {"frame", "front frame", "crank", "coupler", "rocker"}
    assert all(map(is_watertight, [stl, *solids.values()]))
    assert volume(stl) == pytest.approx(sum(map(volume, solids.values())), rel=1e-5)
    assert np.unique(stl[..., 2]) == pytest.approx([0, 3 * 25.4])
    area = 80 * 8 + np.pi * (4**2 - 1.5**2 - 1.575**2)
    assert volume(solids["crank"]) == pytest.approx(area * 3 * 25.4**3, rel=1e-3)
    hulls = [shapely.multipoints(solid[..., :2].reshape(-1, 2)).convex_hull for solid in solids.values()]
    assert not any(a.intersects(b) for a, b in itertools.combinations(hulls, 2))
    together = read_stl(atlas.export("stl", inches, sizes={"assembled": True}).content)
    assert is_watertight(together)
    assert together[..., 2].max() == pytest.approx((5 * 3 + 4 * 0.5) * 25.4)


@pytest.mark.parametrize("kind", ["stl", "3mf", "glb", "parts-svg"])
@pytest.mark.parametrize("unit", [None, "px"])
def test_no_unit_is_guessed(atlas, kind, unit):
    with pytest.raises(InputError, match=r"lengthUnit: .*true scale"):
        atlas.export(kind, MACHINES["yoke"] | {"lengthUnit": unit})


def test_a_linkage_with_no_stack_has_parts_but_no_assembly(atlas):
    tangled = MACHINES["drag link"] | {"plates": PLATES}
    for kind in "parts", "stl", "bom":
        (note,) = atlas.export(kind, tangled).notes
        assert "no layers" in note
        assert "link 'crank' would hit pin 'Q'" in note
    with pytest.raises(ImpossibleError, match="front frame"):
        atlas.export("glb", tangled)
    assert "front frame" in read_glb(atlas.export("glb", tangled | {"plates": None}).content)


def test_names_stay_text_in_solids_and_views(atlas):
    design = awkward_design().model_copy(update={"length_unit": "mm"})
    name = '../<b>&"x"   0 EOF'
    assert name in read_3mf(atlas.export("3mf", design).content)
    assert name in read_glb(atlas.export("glb", design).content)
    for kind in "exploded", "assembled", "parts-svg":
        picture = ElementTree.fromstring(atlas.export(kind, design).content)
        assert not picture.findall(".//{*}b")
        assert name in [part.get("data-part") or part.text for part in picture.iter()]


def test_step_says_what_to_install(atlas, monkeypatch):
    monkeypatch.setattr(exports, "find_spec", lambda name: None)
    assert "step" not in [kind.name for kind in atlas.export_formats()]
    with pytest.raises(UnsupportedError, match=r"pip install 'mechanism-atlas\[step\]'"):
        atlas.export("step", MACHINES["yoke"])


@pytest.mark.parametrize("name", ["Jansen", "yoke"])
def test_step_holds_the_same_solids_with_true_circles(atlas, tmp_path, name):
    cad = pytest.importorskip("build123d")
    (tmp_path / "a.step").write_bytes(atlas.export("step", MACHINES[name], sizes=SHAFT).content)
    solids = cad.import_step(tmp_path / "a.step").solids()
    meshes = read_glb(atlas.export("glb", MACHINES[name], sizes=SHAFT).content)
    assert sorted(solid.volume for solid in solids) == pytest.approx(
        sorted(volume(mesh.triangles) for mesh in meshes.values()), rel=0.02
    )
    assert all(solid.is_valid and len(solid.faces()) < 30 for solid in solids)
