"""The kernels' cache, tried in fresh processes on a small program of two files."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from linksynth.compiled import cache, dispatcher, inner, kernel
from linksynth.compiled.fingerprint import fingerprint

HELPER = """
from linksynth.compiled import inner, lazy
FACTOR = 2

@lazy
def same():
    from numba.extending import intrinsic

    @intrinsic
    def identity(context, value):
        return value(value), lambda context, builder, signature, arguments: arguments[0]

    return identity

@inner
def scaled(value):
    '''Scale a value.'''
    return FACTOR * same(value)
"""
PROGRAM = """
import sys
from typing import NamedTuple
import numpy as np
from helper import scaled
from linksynth.compiled import dispatcher, kernel

class Pair(NamedTuple):
    left: int
    right: int

@kernel
def total(pair):
    return scaled(pair.left) + np.zeros(pair.right).size

assert not {"numba", "llvmlite"} & set(sys.modules)
print(total(Pair(left=10, right=1)), "compiled" if dispatcher(total).stats.cache_misses else "loaded")
"""


@pytest.fixture
def start(tmp_path):
    def started(helper=HELPER, program=PROGRAM):
        (tmp_path / "helper.py").write_text(helper)
        (tmp_path / "program.py").write_text(program)
        root = str(Path(__file__).parents[2])
        settings = {**os.environ, "MECHATLAS_CACHE": str(tmp_path / "cache"), "PYTHONPATH": root}
        command = [sys.executable, "-B", tmp_path / "program.py"]
        return subprocess.Popen(command, env=settings, stdout=subprocess.PIPE, text=True)

    return started


def printed(process):
    return process.communicate()[0].strip()


def test_two_processes_compile_a_kernel_once_and_only_a_change_of_meaning_compiles_it_again(start):
    both = [start(), start()]
    assert sorted(map(printed, both)) == ["21 compiled", "21 loaded"]
    assert printed(start("# A comment.\n" + HELPER.replace("Scale a", "Multiply a"))) == "21 loaded"
    assert printed(start(HELPER.replace("FACTOR = 2", "FACTOR = 3"))) == "31 compiled"
    swapped = PROGRAM.replace("left: int\n    right: int", "right: int\n    left: int")
    assert printed(start(program=swapped)) == "21 compiled"


def test_a_damaged_cache_is_rebuilt(start, tmp_path):
    assert printed(start()) == "21 compiled"
    emptied, overwritten = tmp_path.rglob("*.nbc")
    emptied.write_bytes(b"")
    whole = overwritten.read_bytes()
    overwritten.write_bytes(whole[:500] + bytes(500) + whole[1000:])
    assert [printed(start()), printed(start())] == ["21 compiled", "21 loaded"]


def test_a_cache_that_cannot_be_written_is_still_read(monkeypatch, tmp_path):
    monkeypatch.setenv("MECHATLAS_CACHE", str(tmp_path))
    cache.write("kernel.nbc", b"code")
    monkeypatch.setattr(cache, "is_writable", lambda folder: False)
    with cache.claim("kernel.nbc"):
        assert cache.read("kernel.nbc") == b"code"
    assert [path.name for path in tmp_path.rglob("*.*") if path.is_file()] == ["kernel.nbc"]


def test_a_kernel_works_where_nothing_can_be_kept(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setattr(cache, "folders", lambda: [tmp_path / "file" / "folder"])
    assert kernel(lambda value: value + 1)(1) == 2


def test_kernels_from_one_factory_differ_by_what_they_enclose():
    def adding(step):
        return kernel(lambda value: value + step)

    assert fingerprint(adding(1)) == fingerprint(adding(1)) != fingerprint(adding(2))


def test_an_inner_function_has_an_address_and_errors_reach_python(monkeypatch, tmp_path):
    monkeypatch.setenv("MECHATLAS_CACHE", str(tmp_path))

    @inner
    def positive(value):
        if value < 0:
            raise ValueError("It is negative.")
        return value

    with pytest.raises(ValueError, match="It is negative"):
        kernel(lambda value: positive(value))(-1)
    assert positive(2) == 2
    dispatcher(positive).compile("(int64,)")
    [compiled] = dispatcher(positive).overloads.values()
    assert compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)
