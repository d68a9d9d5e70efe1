"""The options of `analyze`, `simulate`, `follow` and `mobility`. The manual's pages run more of them."""

import json
import math
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[3] / "examples"
PLOTTER = EXAMPLES / "plotter" / "five-bar.json"


@pytest.mark.parametrize(
    ("options", "ends"),
    [
        ((), [-40, 0]),
        (("--angle-unit", "radians"), [math.radians(-40), 0]),
        (("--range", "10,20"), [10, 20]),
        (("--range", "all"), None),
        (("--drive", "crankPin"), None),
    ],
)
def test_a_design_is_analysed_over_its_own_stroke(cli, tmp_path, example_linkage, options, ends):
    file = tmp_path / "design.json"
    file.write_text(json.dumps({"linkage": example_linkage("crank-rocker"), "inputs": [0, -15, -40]}))
    found = json.loads(cli("analyze", file, "--json", *options).out).get("analyzed")
    assert found == (ends and pytest.approx(ends))


def test_the_inputs_for_a_path_drive_the_point_along_it(cli):
    square = PLOTTER.with_name("square.csv")
    found = json.loads(cli("follow", PLOTTER, square, "--point", "pen", "--other", "right", "--json").out)
    left, right = (",".join(map(str, values)) for values in (found["inputs"], found["others"][0]["values"]))
    run = json.loads(cli("simulate", PLOTTER, "--inputs", left, "--other", f"right={right}", "--json").out)
    assert run["paths"][-1] == pytest.approx([20, 80, 40, 80, 40, 100, 20, 100])


@pytest.mark.parametrize(
    ("words", "refusal"),
    [
        (("analyze",), "2 degrees of freedom"),
        (("simulate", "--other", "right=1,2"), "List the first input's values"),
        (("simulate", "--inputs", "1", "--other", "right"), "as in Q=0,15,30"),
    ],
)
def test_a_missing_input_is_refused(cli, words, refusal):
    assert refusal in cli(words[0], PLOTTER, *words[1:]).err
