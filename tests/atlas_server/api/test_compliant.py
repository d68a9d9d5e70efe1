"""Materials, bent beams and statics, over GraphQL and on the command line."""

import json

import pytest

from tests.serving import ROOT

FILE = ROOT / "examples" / "compliant" / "bistable-switch.json"
SWITCH = json.loads(FILE.read_bytes())["linkage"]
BUILD = {"material": "polypropylene", "width": 6, "thickness": 1.6}
OPTIONS = ("--material", "polypropylene", "--width", 6, "--thickness", 1.6)
STATICS = """query ($linkage: LinkageInput!, $build: BuildInput!, $unit: String!, $inputs: [Float!]) {
  statics(linkage: $linkage, build: $build, lengthUnit: $unit, inputs: $inputs) {
    bistable peakEffort peakStress springs { part stiffness } equilibria { input stable }
  }
}"""


def test_every_material_has_a_source(server, cli):
    listed = server.ask("{ materials { name title youngsModulus yieldStrength source } }")["materials"]
    assert listed
    assert listed == json.loads(cli("materials", "--json").out)
    assert all(
        each["source"] and 0.003 < each["yieldStrength"] / each["youngsModulus"] < 0.04 for each in listed
    )


def test_the_api_and_the_command_give_the_same_statics(server, cli):
    served = server.ask(STATICS, linkage=SWITCH, build=BUILD, unit="Millimetres", inputs=[0, -90])["statics"]
    printed = json.loads(cli("statics", FILE, *OPTIONS, "--json").out)
    assert served["bistable"]
    assert served["peakEffort"] == pytest.approx(printed["peakEffort"])
    length, inertia = 0.034 / 0.8517, 0.006 * 0.0016**3 / 12
    assert served["springs"] == [
        {"part": "leaf", "stiffness": pytest.approx(0.8517 * 2.65 * 1345e6 * inertia / length)}
    ]


def test_a_larger_copy_has_the_same_stress(atlas):
    small, large = (atlas.statics(SWITCH, BUILD, [0, -90], length_unit=unit) for unit in ("mm", "cm"))
    assert large.peak_stress == pytest.approx(small.peak_stress)
    assert large.peak_effort == pytest.approx(1000 * small.peak_effort)


def test_the_command_takes_one_part_apart(cli):
    thin = json.loads(cli("statics", FILE, *OPTIONS, "--section", "leaf.thickness=0.8", "--json").out)
    assert thin["peakStress"] == pytest.approx(
        json.loads(cli("statics", FILE, *OPTIONS, "--json").out)["peakStress"] / 2
    )
    assert "PART.SIZE=VALUE" in cli("statics", FILE, *OPTIONS, "--section", "leaf").err
    assert "Did you mean 'thickness'" in cli("statics", FILE, *OPTIONS, "--section", "leaf.thicknes=1").err


def test_forces_need_a_real_unit(server):
    error = server.refusal(STATICS, linkage=SWITCH, build=BUILD, unit="px")
    assert error["extensions"]["code"] == "BAD_INPUT"
    assert "'px' is not one. Choose from" in error["message"]


def test_a_beam_runs_from_its_clamp_to_its_moving_pin(server):
    query = """query ($linkage: LinkageInput!) {
      beamShapes(linkage: $linkage, inputs: [0, -45]) { link frames }
      simulate(linkage: $linkage, inputs: [0, -45]) { frames { points { id at } } }
    }"""
    answer = server.ask(query, linkage=SWITCH)
    (leaf,) = answer["beamShapes"]
    for line, frame in zip(leaf["frames"], answer["simulate"]["frames"], strict=True):
        assert line[:2] == pytest.approx(
            next(point["at"] for point in frame["points"] if point["id"] == "B"), abs=1e-9
        )
        assert line[-2:] == pytest.approx([28, -34 / 0.8517])
