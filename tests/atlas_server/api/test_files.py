"""Reading and exporting files over GraphQL."""

import base64
import json

import pytest

from tests.serving import ROOT

READ = """query($name: String! = "a", $base64: String, $text: String, $options: ReadOptionsInput) {
  readFile(filename: $name, base64: $base64, text: $text, options: $options) {
    task linkage design notes } }"""
EXPORT = """query($format: String!, $design: JSON!, $others: [JSON!]) {
  export(format: $format, design: $design, others: $others) { filename mediaType base64 } }"""
SYNTHESIZE = """query($task: TaskInput!, $search: SearchInput) {
  synthesize(task: $task, search: $search, sizing: {candidates: 1}) { candidates { json } } }"""


@pytest.fixture(scope="module")
def design(server, example):
    task = example("slat")
    (candidate,) = server.ask(SYNTHESIZE, task=task, search={"maxLinks": 4})["synthesize"]["candidates"]
    return {"task": task, "candidate": candidate["json"]}


def test_a_question_comes_with_options_that_answer_it(server):
    content = base64.b64encode("0;0;10\n1,5;2;40\n3;3;50\n".encode("utf-16")).decode()
    asked = server.refusal(READ, base64=content)["extensions"]
    assert asked["code"] == "AMBIGUOUS"
    poses = next(choice for choice in asked["choices"] if "poses" in choice["label"])
    reading = server.ask(READ, base64=content, options=poses["options"])["readFile"]
    assert reading["task"]["motions"][1]["rotations"] == [0, 30, 40]
    assert reading["notes"]
    counted = server.ask("query($t: TaskInput!) { alternatives(task: $t) { totalCount } }", t=reading["task"])
    assert counted["alternatives"]["totalCount"] > 0


def test_the_name_is_never_opened(server):
    path = str(ROOT / "examples" / "tasks" / "slat.json")
    assert "either" in server.refusal(READ, name=path)["message"]
    assert "empty" in server.refusal(READ, name=path, text="")["message"]
    assert "Base64" in server.refusal(READ, base64="0,0 1,1")["message"]


def test_a_design_file_opens_again_unchanged(server, design):
    saved = server.ask(EXPORT, format="design", design=design)["export"]
    opened = server.ask(READ, name=saved["filename"], base64=saved["base64"])["readFile"]
    assert opened["design"]["candidate"] == design["candidate"]
    assert opened["linkage"] == design["candidate"]["linkage"]
    assert server.ask(EXPORT, format="design", design=opened["design"])["export"] == saved


def test_every_listed_format_is_written(server, design):
    formats = server.ask("{ exportFormats { name label needsTask } }")["exportFormats"]
    files = [server.ask(EXPORT, format=one["name"], design=design)["export"] for one in formats]
    assert (
        len({file["filename"] for file in files})
        == len({file["base64"] for file in files})
        == len(formats)
        >= 18
    )
    assert [one["name"] for one in formats if one["needsTask"]] == ["report"]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda design: [design], "must be an object"),
        (lambda design: {"candidate": design["candidate"]}, "needs the task"),
        (lambda design: {**design, "candidate": {**design["candidate"], "inputs": [0]}}, "3 positions"),
        (lambda design: {"linkage": design["candidate"]["linkage"], "inputs": [0, 1e9]}, "limit"),
        (
            lambda design: json.loads(json.dumps(design).replace('"input": "', '"input": "no')),
            "there is no joint",
        ),
    ],
)
def test_a_damaged_design_is_refused(server, design, change, words):
    assert words in server.refusal(EXPORT, format="report", design=change(design))["message"]
