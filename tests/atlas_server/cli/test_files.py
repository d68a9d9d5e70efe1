"""`mechatlas task`, `mechatlas export` and `synthesize --out`."""

import io
import json
import shutil
from pathlib import Path

import pytest

from atlas_server.formats.exports import FORMATS
from tests.serving import ROOT


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(ROOT / "examples" / "linkages" / "hoecken.json", "leg.json")
    shutil.copy(ROOT / "examples" / "tasks" / "slat.json", "slat.json")
    Path("poses.csv").write_text("Door\n0;0;350\n1,5;2;10\n3;3;40\n")


def test_task_prints_a_file_that_reads_the_same_and_its_notes_apart(cli):
    options = "--kind poses --pivot -1,-2 --tolerance 0.1 --min-link-length 0.5 --no-full-rotation"
    done = cli(
        "task", "poses.csv", *options.split(), "--allowed-space", "-5,-5 5,5", "--obstacle", "7,7 8,7 8,9"
    )
    task = json.loads(done.out)
    assert task["points"][0] == {"id": "A", "at": [-1, -2]}
    assert task["motions"][1] == {"link": "body", "rotations": [0, 20, 50]}
    assert task["constraints"] == {
        "minLinkLength": 0.5,
        "fullRotation": False,
        "allowedSpace": [[-5, -5], [5, -5], [5, 5], [-5, 5]],
        "obstacles": [[[7, 7], [8, 7], [8, 9]]],
    }
    assert "unwrapped" in done.err
    Path("task.json").write_text(done.out)
    assert cli("task", "task.json") == (0, done.out, "")


def test_each_choice_in_a_question_can_be_typed(cli):
    asked = cli("task", "poses.csv")
    assert (asked.code, asked.out) == (1, "")
    choices = [line.split("  ")[1].split() for line in asked.err.splitlines()[1:]]
    assert len({cli("task", "poses.csv", *words).out for words in choices} - {""}) == len(choices) == 5


def test_standard_input_is_a_file(cli, monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"0 0\n1 2\n")))
    assert json.loads(cli("task", "-").out)["motions"][0]["positions"] == [[0, 0], [1, 2]]


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("task missing.csv", "Cannot read missing.csv"),
        ("task .", "Cannot read ."),
        ("task leg.json", "holds a linkage"),
        ("task slat.json --pivot 1", "--pivot: '1' is not points"),
        ("task slat.json --tolerance nan", "NaN"),
        ("export slat.json --format dxf", "holds a task"),
        ("export leg.json", "Say what to write"),
        ("export leg.json --format dfx", "Did you mean 'dxf'?"),
        ("export leg.json --format report", "bare linkage"),
        ("export leg.json --format dxf,pmks --out one.dxf", "is one file"),
        ("export leg.json --out leg.iges", "'.iges'"),
        ("export leg.json --out leg.json", "leg.json exists"),
        ("export leg.json --out a.dxf --hole-diameter 0", "above zero"),
        ("synthesize slat.json --out leg.json", "not a writable folder"),
    ],
)
def test_a_refusal_says_why_and_writes_nothing(cli, command, words):
    done = cli(*command.split())
    assert done.code == 1
    assert words in done.err
    assert {path.name for path in Path().iterdir()} == {"leg.json", "slat.json", "poses.csv"}


@pytest.mark.parametrize(
    ("options", "name", "start"),
    [
        ("--format pmks", "leg-pmks.txt", "mech="),
        ("--out a.csv", "a.csv", "kind,"),
        ("--out a-motion.csv", "a-motion.csv", "position,"),
        ("--format motion --out a.csv", "a.csv", "position,"),
        ("--format mjcf --out new/models", "new/models/leg-mjcf.xml", "<mujoco"),
        ("--format csv --out tables", "tables/leg-motion.csv", "position,"),
    ],
)
def test_export_writes_where_and_what_it_is_told(cli, options, name, start):
    done = cli("export", "leg.json", *options.split())
    assert str(Path(name)) in done.out.splitlines()
    assert Path(name).read_text().startswith(start)


def test_export_overwrites_only_when_forced(cli):
    Path("a.csv").write_text("mine")
    assert (cli("export", "leg.json", "--out", "a.csv").code, Path("a.csv").read_text()) == (1, "mine")
    assert cli("export", "leg.json", "--out", "a.csv", "--force", "--length-unit", "cm").code == 0
    assert "x (cm)" in Path("a.csv").read_text()


def test_export_to_standard_output(cli):
    assert cli("export", "leg.json", "--format", "pmks", "--out", "-").out.startswith("mech=")


def test_synthesize_saves_every_format_and_its_designs_open_again(cli, atlas):
    search = ["synthesize", "slat.json", "--max-links", 4, "--candidates", 1, "--workers", 1, "--out", "out"]
    answer = json.loads(cli(*search, "--json").out)
    names = {"report.html", *(f"candidate-1{kind.ending}" for kind in FORMATS if kind.name != "report")}
    assert {path.name for path in Path("out").iterdir()} == names
    saved = atlas.read("out/candidate-1.json").design
    assert saved.candidate.model_dump(mode="json", by_alias=True) == answer["candidates"][0]
    assert saved.task == atlas.read("slat.json").task
    assert "--force" in cli(*search).err
    cli("export", "out/candidate-1.json", "--compare", "out/candidate-1.json", "--out", "both.html")
    assert 'id="candidate-2"' in Path("both.html").read_text("utf-8")
