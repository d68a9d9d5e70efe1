"""Forces in Python, over GraphQL and on the command line."""

import json

import pytest

from linksynth.errors import InputError, LimitError
from tests.linksynth.kinematics.builders import linkage_data
from tests.linksynth.statics.machines import four_bar, lever, random_loading

LOADING = random_loading(four_bar(), 0).to_json()
MASS = {"link": "arm", "mass": 1, "centre": [0, 0]}
SPRING = {"id": "k", "ends": ["S", "P"], "tension": 1}
FORCES = """query ($linkage: LinkageInput!, $loading: LoadingInput!) {
  forces(linkage: $linkage, loading: $loading, lengthUnit: "mm", inputs: [0, 40, 200], speed: 900) {
    effort shakingForce reactions { joint forces peak }
  }
}"""


@pytest.fixture
def linkage_file(tmp_path):
    path = tmp_path / "four-bar.json"
    path.write_text(json.dumps(four_bar().to_json()))
    return path


def test_every_front_end_gives_the_same_forces(atlas, server, cli, linkage_file):
    loading_file = linkage_file.with_name("loading.json")
    loading_file.write_text(json.dumps(LOADING))
    options = "--loading", loading_file, "--length-unit", "mm", "--inputs", "0,40,200", "--speed", 900
    called = atlas.forces(four_bar(), LOADING, "mm", [0, 40, 200], 900).to_json()
    served = server.ask(FORCES, linkage=four_bar().to_json(), loading=LOADING)["forces"]
    assert json.loads(cli("forces", linkage_file, *options, "--json").out) == called
    assert served == {name: called[name] for name in ("effort", "shakingForce", "reactions")}


def test_the_command_takes_a_load_and_prints_the_peaks(atlas, cli, linkage_file):
    printed = cli(
        "forces", linkage_file, "--length-unit", "mm", "--load", "P=0,-50", "--load", "rocker=2"
    ).out
    loads = [{"point": "P", "force": [0, -50]}, {"link": "rocker", "torque": 2}]
    peak = atlas.forces(four_bar(), {"loads": loads}, "mm").peak_effort
    assert float(printed.splitlines()[0].split()[-1]) == pytest.approx(peak, rel=1e-5)


@pytest.mark.parametrize(
    ("options", "message"),
    [((), "Nothing acts"), (("--load", "P"), "POINT=X,Y"), (("--load", "P=0,1"), "unit of length")],
)
def test_the_command_says_what_is_missing(cli, linkage_file, options, message):
    finished = cli("forces", linkage_file, *options)
    assert finished.code == 1
    assert message in finished.err


@pytest.mark.parametrize(
    ("loading", "message"),
    [
        ({"masses": [MASS | {"mass": -1}]}, r"loading.masses\[0\].mass: the mass of 'arm' is negative"),
        ({"masses": [MASS | {"inertia": -1}]}, r"masses\[0\].inertia: .* negative"),
        ({"masses": [MASS | {"link": "arms"}]}, "no link 'arms' .* Did you mean 'arm'"),
        ({"loads": [{"point": "Z", "force": [0, 1]}]}, r"loads\[0\].point: there is no point 'Z'"),
        ({"loads": [{"link": "arm", "force": [0, 1]}]}, "this one has force and link"),
        ({"loads": [{"link": "arm", "torque": 1, "stretches": [1]}]}, "only a motion with positions"),
        ({"springs": [SPRING | {"tension": None}]}, "spring 'k' has no tension"),
        ({"springs": [SPRING | {"ends": ["P", "P"]}]}, "in one place"),
        ({"springs": [SPRING, SPRING]}, "two springs have the id 'k'"),
        ({"friction": {"coefficient": -1, "pinDiameter": 3}}, "friction.coefficient: .* negative"),
        ({"gravity": 9.81}, "loading.gravity: expected two numbers"),
    ],
)
def test_a_bad_loading_is_refused_by_name(atlas, loading, message):
    with pytest.raises(InputError, match=message):
        atlas.forces(lever(), loading, "mm")


@pytest.mark.parametrize("unit", [None, "px"])
def test_forces_need_a_real_length_unit(atlas, unit):
    with pytest.raises(InputError, match="lengthUnit: forces need a real unit"):
        atlas.forces(lever(), {}, unit)


def test_too_many_inputs_are_refused(atlas):
    with pytest.raises(LimitError, match="input values"):
        atlas.forces(lever(), {}, "mm", 10**9)


def test_an_arm_with_two_motors_follows_the_textbooks_equations(atlas):
    arm = linkage_data(
        {"O": 0, "E": 3, "P": 3 + 2j}, "shoulder ground upper O", "elbow upper fore E", tracers={"P": "fore"}
    )
    loading = {"gravity": [0, -10], "masses": [{"link": "fore", "mass": 5, "centre": [3, 2]}]}
    elbow = {"joint": "elbow", "values": [0], "speed": 7}
    found = atlas.forces(arm, loading, "m", [0], 4, "RADIANS", others=[elbow])
    coupling = 5 * 3 * 2
    assert found.effort == pytest.approx([5 * 10 * 3 - coupling * (2 * 4 * 7 + 7**2)])
    assert found.other_efforts[0].effort == pytest.approx([coupling * 4**2])
