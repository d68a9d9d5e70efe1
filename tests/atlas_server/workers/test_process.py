"""A worker process, seen from scripts that end in different ways."""

import contextlib
import os
import signal
import subprocess
import sys
import threading

import psutil
import pytest

from atlas_server.workers.process import ProcessLostError, WorkerProcess

BUSY = """
import os, sys, threading, time
from atlas_server.workers.process import WorkerProcess

worker = WorkerProcess()
print(worker.run(os.getpid), flush=True)
threading.Thread(target=worker.run, args=(time.sleep, 600), daemon=True).start()
print(input(), flush=True)
"""
INTERRUPTED = """
import os, signal
from atlas_server.workers.process import WorkerProcess

signal.signal(signal.SIGINT, lambda *_: None)
worker = WorkerProcess()
os.killpg(0, signal.SIGINT)
print(worker.run(abs, -1))
worker.close()
"""


def script(text, **options):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    return subprocess.Popen([sys.executable, "-c", text], text=True, **pipes, **options)


def test_a_busy_worker_leaves_standard_input_alone_and_ends_with_its_script():
    with script(BUSY) as parent:
        worker = psutil.Process(int(parent.stdout.readline()))
        assert parent.communicate("for the parent\n", timeout=60)[0] == "for the parent\n"
    assert not worker.is_running()


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no process groups of this kind")
def test_ctrl_c_does_not_reach_a_worker_that_is_still_starting():
    with script(INTERRUPTED, start_new_session=True) as parent:
        assert parent.communicate(timeout=60) == ("1\n", "")


def test_a_worker_that_dies_in_the_middle_of_its_answer_is_noticed():
    def die_while_answering():
        frame = sys._getframe()
        while "result_queue" not in frame.f_locals:
            frame = frame.f_back
        os.write(frame.f_locals["result_queue"]._writer.fileno(), b"\0\0\1\0half")
        os.kill(os.getpid(), signal.SIGTERM)
        threading.Event().wait()

    with contextlib.closing(WorkerProcess()) as worker, pytest.raises(ProcessLostError):
        worker.run(die_while_answering)
    assert not worker.alive
