"""Compiling what a request needs, side by side, before its clock starts."""

import contextlib
import json
import os
import re
import subprocess
import sys
import threading
import time
from concurrent.futures import Future
from pathlib import Path
from typing import NamedTuple

import pytest

from atlas_server import Atlas
from atlas_server.errors import ShutdownError
from atlas_server.workers import kernels, other_kernels
from linksynth.synthesis import warmup
from tests.serving import ROOT, example, wait_for

SYNTHESIZE = """
import sys, threading
from atlas_server import Atlas
from linksynth.compiled import cache
from linksynth.synthesis import warmup
from linksynth.task.model import Task

def watched(name, read=cache.read):
    asked.add(name)
    return read(name)

asked, cache.read = set(), watched
with Atlas(workers=1) as atlas:
    task = Task.model_validate_json(sys.argv[1])
    atlas.atlases()
    atlas._pool.prepare(task).wait(print, threading.Event())
    prepared = set(asked)
    atlas.synthesize(task, sizing={"candidates": 1})
print("late:", sorted(asked - prepared), "left out:", len(warmup.units()) > len(warmup.units(task)))
"""


class Stub(NamedTuple):
    """Stands in for a unit. It notes who compiles it, and takes until its folder has a file `go`."""

    path: Path

    def must_compile(self):
        return not self.path.exists()

    def load(self):
        if self.must_compile():
            self.path.write_text(str(os.getpid()))
            while not self.path.with_name("go").exists():
                time.sleep(0.01)


@pytest.fixture
def stubs(monkeypatch, tmp_path):
    """Four units. A task stands for the last of them."""
    every = [Stub(tmp_path / name) for name in "abcd"]
    monkeypatch.setattr(warmup, "units", lambda task=None: every[-1:] if task else every)
    monkeypatch.setattr(other_kernels, "FIRST", [])
    monkeypatch.setattr(other_kernels, "LAST", [])
    return every


def test_kernels_are_compiled_side_by_side_and_a_request_goes_first(stubs, tmp_path):
    with contextlib.closing(kernels.Compilers(2)) as compilers:
        everything = compilers.prepare(None)
        wait_for(lambda: not any(stub.must_compile() for stub in stubs[:2]), 120)
        request, seen = compilers.prepare("task"), []
        assert (len(request.steps), compilers.ready, compilers._queue[0]) == (1, False, stubs[-1])
        threading.Timer(0.2, (tmp_path / "go").touch).start()
        assert everything.wait(seen.append, threading.Event())
        assert compilers.ready
    assert "0 of 4" in seen[0].message
    assert len({stub.path.read_text() for stub in stubs} - {str(os.getpid())}) == 2


def test_closing_ends_a_compilation(stubs):
    with contextlib.closing(kernels.Compilers(1)) as compilers:
        preparation = compilers.prepare(None)
        wait_for(stubs[0].path.exists, 120)
    with pytest.raises(ShutdownError):
        preparation.wait(print, threading.Event())
    assert not stubs[1].path.exists()


def test_compiling_does_not_count_against_the_seconds(monkeypatch):
    compiled = Future()
    with Atlas() as atlas:
        atlas.synthesize(example("slat"), sizing={"candidates": 1})
        monkeypatch.setattr(atlas._pool, "prepare", lambda task: kernels.Preparation(task, [compiled]))
        threading.Timer(1.5, compiled.set_result, [None]).start()
        monkeypatch.setattr(atlas, "_search", lambda task, search, alternatives, sizing, *_: sizing.seconds)
        assert atlas.synthesize(example("slat"), sizing={"seconds": 1}) == 1


@pytest.mark.parametrize(
    "constraints", [{}, {"holeTolerance": 1e-5, "obstacles": [[[0, 0], [1, 0], [0, 1]]]}]
)
def test_a_search_needs_no_kernel_that_was_not_prepared(constraints):
    task = example("slat")
    task["constraints"] = {**task.get("constraints", {}), **constraints}
    done = subprocess.run(
        [sys.executable, "-c", SYNTHESIZE, json.dumps(task)], stdout=subprocess.PIPE, text=True
    )
    assert done.stdout.splitlines()[-1] == "late: [] left out: True"


def test_a_full_cache_holds_every_kernel():
    sources = [path for package in ("ingest", "linksynth") for path in (ROOT / package).rglob("*.py")]
    written = {
        name for path in sources for name in re.findall(r"(?m)^@kernel\ndef (\w+)", path.read_text("utf-8"))
    }
    every = *warmup.units(), *other_kernels.FIRST, *other_kernels.LAST
    assert {"descend_batch"} < written <= {kernel.__name__ for unit in every for kernel in unit.kernels}
