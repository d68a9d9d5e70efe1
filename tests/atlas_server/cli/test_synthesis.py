"""`mechatlas synthesize` and `mechatlas alternatives`."""

import contextlib
import json
import os
import re
import signal
import subprocess

import pytest

from atlas_server.operations.synthesis import COMPILING
from tests.serving import MECHATLAS, ROOT, example

SLAT, TIMED_PATH, LOOP = (
    ROOT / "examples" / "tasks" / f"{n}.json" for n in ("slat", "timed-path", "loop-18")
)


def selection(data):
    """The GraphQL selection that asks for the fields of some JSON."""
    if isinstance(data, list):
        return max(map(selection, data), key=len, default="")
    if isinstance(data, dict):
        return "{ " + " ".join(f"{key} {selection(value)}" for key, value in data.items()) + " }"
    return ""


def without_blanks(data):
    if isinstance(data, dict):
        return {key: without_blanks(value) for key, value in data.items() if value not in ([], None)}
    return list(map(without_blanks, data)) if isinstance(data, list) else data


@contextlib.contextmanager
def on_a_terminal(*words, **environment):
    """A running command, and a function that waits until its standard error shows a pattern."""
    pty = pytest.importorskip("pty")
    screen, terminal = pty.openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "120"} | environment
    command = [*MECHATLAS, *map(str, words)]

    def wait_to_see(pattern):
        seen = b""
        while not re.search(pattern.encode(), seen):
            seen += os.read(screen, 4096)

    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=terminal, text=True, env=environment
    ) as run:
        os.close(terminal)
        try:
            yield run, wait_to_see
        finally:
            run.kill()
            os.close(screen)


def test_the_json_is_the_apis_synthesis(cli, server):
    printed = without_blanks(json.loads(cli("synthesize", SLAT, "--candidates", 2, "--json").out))
    query = (
        f"query($t: TaskInput!) {{ synthesize(task: $t, sizing: {{candidates: 2}}) {selection(printed)} }}"
    )
    assert printed["candidates"][0]["meetsTask"]
    assert printed == without_blanks(server.ask(query, t=example("slat"))["synthesize"])


def test_a_ranked_table_and_saved_files(cli, tmp_path):
    words = "synthesize", TIMED_PATH, "--candidates", 3, "--out", tmp_path, "--format", "design,report"
    header, *rows = (line.split() for line in cli(*words).out.splitlines())
    assert header[:4] == ["#", "mechanism", "links", "meets"]
    assert [row[0] for row in rows] == ["1", "2", "3"]
    assert rows[0][1:4] == ["four-bar", "4", "yes"]
    assert (
        json.loads((tmp_path / "candidate-3.json").read_text())["candidate"]["alternative"]["id"]
        == rows[2][-1]
    )
    again = cli(*words)
    assert (again.code, again.out) == (1, "")
    assert "--force" in again.err


def test_a_free_parameter_can_be_fixed(cli):
    listed = json.loads(
        cli("alternatives", TIMED_PATH, "--min-links", 6, "--first", 1, "--explain", "--json").out
    )
    (alternative,) = listed["nodes"]
    words = "synthesize", TIMED_PATH, "--only", alternative["id"], "--json"
    name = next(one["name"] for one in alternative["freeParameters"] if one["name"].endswith(".x"))

    def found(*more):
        points = json.loads(cli(*words, *more).out)["candidates"][0]["linkage"]["points"]
        return next(point["at"][0] for point in points if f"{point['id']}.x" == name)

    wanted = round(found(), 1)
    assert found("--bound", f"{name}={wanted}") == pytest.approx(wanted)
    assert name in cli("alternatives", TIMED_PATH, "--only", alternative["id"], "--explain").out


def test_an_impossible_task_says_why(cli):
    done = cli("synthesize", TIMED_PATH, "--max-links", 4, "--min-transmission-angle", 1.5, "--seconds", 1)
    assert done.code == 0
    assert not re.search(r"four-bar +4 +yes", done.out)
    assert "minTransmissionAngle" in done.out


@pytest.mark.parametrize(
    ("words", "cause"),
    [(["--bound", "J5"], "NAME=MIN:MAX"), (["--format", "dxf"], "--out"), (["--seconds", "nan"], "NaN")],
)
def test_bad_options_name_their_cause(cli, words, cause):
    done = cli("synthesize", SLAT, *words)
    assert (done.code, done.out) == (1, "")
    assert cause in done.err


def test_the_limit_on_seconds_returns_the_best_so_far(cli, monkeypatch):
    monkeypatch.setenv("MECHATLAS_LIMIT_SECONDS", "1")
    answer = json.loads(cli("synthesize", LOOP, "--exhaustive", "--json").out)
    assert "limit of 1 seconds" in answer["advice"][-1]


def test_ctrl_c_under_the_progress_bar_prints_the_best_so_far():
    with on_a_terminal("synthesize", LOOP, "--seconds", 100) as (run, wait_to_see):
        wait_to_see(r"[2-9]%")
        run.send_signal(signal.SIGINT)
        wait_to_see("best so far")
        assert run.stdout.readlines()[1].startswith("1 ")
        assert run.wait(30) == 130


def test_the_first_run_says_what_it_waits_for(atlas, tmp_path):
    atlas.atlases()
    with on_a_terminal("synthesize", SLAT, MECHATLAS_CACHE=str(tmp_path)) as (run, wait_to_see):
        wait_to_see(COMPILING[:30])
        run.send_signal(signal.SIGINT)
        assert "stopped before" in run.stdout.read()
        assert run.wait(30) == 130
