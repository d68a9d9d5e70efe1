"""`stack` over GraphQL and on the command line, and the sizes of `export` there."""

import json

import pytest

from tests.atlas_server.formats.parts.machines import MACHINES, PLATES

STACK = """query($linkage: LinkageInput!, $plates: PlatesInput!, $inputs: [Float!], $unit: String) {
  stack(linkage: $linkage, plates: $plates, inputs: $inputs, lengthUnit: $unit) {
    layers parts { link layer outline } pins { point low high } frames { link layer outline }
    masses { link mass centre inertia } } }"""
DRAG_LINK = MACHINES["drag link"]["linkage"]


@pytest.fixture
def drag_link(tmp_path):
    (tmp_path / "drag.json").write_text(json.dumps(DRAG_LINK))
    return tmp_path / "drag.json"


def test_every_front_end_gives_the_same_stack(server, cli, atlas, drag_link):
    plates = PLATES | {"density": 1200}
    asked = server.ask(STACK, linkage=DRAG_LINK, plates=plates, inputs=[-10, 20], unit="mm")["stack"]
    flags = "--width 8 --pin-diameter 3 --gap 0.5 --density 1200 --length-unit mm --input -10 --input 20"
    printed = json.loads(cli("stack", drag_link, *flags.split(), "--json").out)
    assert asked == printed == atlas.stack(DRAG_LINK, plates, [-10, 20], length_unit="mm").to_json()
    assert [mass["link"] for mass in asked["masses"]] == ["crank", "coupler", "rocker"]


@pytest.mark.parametrize(
    ("linkage", "plates", "inputs", "words"),
    [
        (DRAG_LINK, {}, None, "link 'crank' would hit pin 'Q'"),
        (DRAG_LINK, {"width": 2}, None, "plates.width: "),
        (DRAG_LINK, {"density": 1200}, None, "lengthUnit: "),
        (MACHINES["cylinder"]["linkage"], {}, [500], "locks before"),
    ],
)
def test_a_refusal_names_its_cause(server, linkage, plates, inputs, words):
    assert words in server.refusal(STACK, linkage=linkage, plates=PLATES | plates, inputs=inputs)["message"]


def test_the_commands_say_what_is_missing_and_what_to_watch_for(cli, drag_link):
    assert "--width and --pin-diameter" in cli("stack", drag_link).err
    flags = [
        "--pin-diameter",
        3,
        "--press",
        "A=crank",
        "--sheet",
        "300x200",
        "--format",
        "parts",
        "--out",
        "-",
    ]
    assert cli("export", drag_link, *flags).err == ""
    done = cli("export", drag_link, *flags, "--no-front-frame")
    assert done.code == 0
    assert done.err.startswith("Note: These parts have no layers")


def test_a_folder_gets_the_formats_that_suit_the_design(cli, atlas, tmp_path):
    def endings(name, design):
        (tmp_path / f"{name}.json").write_text(json.dumps({"format": "mechanism-atlas-design"} | design))
        done = cli("export", tmp_path / f"{name}.json", "--out", tmp_path / name)
        assert done.code == 0, done.err
        return {path.name.removeprefix(name) for path in (tmp_path / name).iterdir()}

    design = MACHINES["geared"] | {"inputs": [0, 20]}
    belted = design["linkage"] | {"couplings": [{"joints": ["j0", "j1"], "ratio": 1}]}
    stacked = endings("a", design | {"stack": atlas.stack(design["linkage"], PLATES).to_json()})
    odd = endings("b", design | {"linkage": belted, "lengthUnit": "px"})
    plates = {"-parts.svg", "-bom.csv", "-exploded.svg", "-assembled.svg", ".stl", ".3mf", ".glb"}
    assert stacked - odd == plates | {"-pmks.txt", "-mjcf.xml"}
