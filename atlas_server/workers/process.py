"""One worker process, run by loky.

Unlike `multiprocessing`, loky never imports the caller's main script, so `Atlas` works in a script without
a `__main__` guard and in a notebook. When a process dies, loky gives up its whole executor. So each worker
has an executor of its own, and its death disturbs no other. Jobs travel on pipes of their own: on Windows,
a thread that reads standard input keeps another from importing NumPy.
"""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from multiprocessing import resource_tracker
from typing import Any

_ONE_THREAD = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_ENVIRONMENT = {
    **dict.fromkeys(_ONE_THREAD, "1"),
    "PYTHONSAFEPATH": "1",  # A user's `random.py` in the working folder must not replace Python's.
    "LOKY_MAX_MEMORY_LEAK_SIZE": "1e12",  # Otherwise loky would take the loaded kernels for a leak.
}
_QUIET_CLEANUP = "ignore:resource_tracker"
"""When a signal ends the program, loky's helper process removes its semaphores. It need not warn of that."""


class ProcessLostError(Exception):
    """The worker died before it answered."""


class WorkerProcess:
    """A child that runs one job at a time. It ends when it is closed, or when its parent ends."""

    def __init__(self) -> None:
        """Raise an `OSError` where no process can be started."""
        from loky import ProcessPoolExecutor

        if multiprocessing.current_process().daemon:
            raise ChildProcessError("A daemonic process may have no children.")
        if _QUIET_CLEANUP not in sys.warnoptions:
            sys.warnoptions.append(_QUIET_CLEANUP)
        self._closing = threading.Lock()
        watched, self._lifeline = multiprocessing.Pipe(duplex=False)
        self._executor = ProcessPoolExecutor(1, initializer=_follow, initargs=(watched,), env=_ENVIRONMENT)
        with _interrupts_blocked():
            started = self._executor.submit(os.getpid)
        # Otherwise loky would wait for ever for the rest of an answer whose sender was killed.
        answers = self._executor._result_queue._writer
        started.add_done_callback(lambda _: answers.close())
        # Otherwise loky would keep the program from ending until the job has. `atexit` comes too late.
        threading._register_atexit(self._lifeline.close)  # type: ignore[attr-defined]

    @property
    def alive(self) -> bool:
        return not (self._lifeline.closed or self._executor._flags.broken)

    def run(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Return or raise what `function(*arguments)` does in the worker."""
        from loky.process_executor import ShutdownExecutorError

        try:
            return self._executor.submit(function, *arguments).result()
        except (BrokenExecutor, ShutdownExecutorError) as cause:
            self.close()
            raise ProcessLostError from cause

    def close(self) -> None:
        with self._closing:  # Two threads must not shut an executor down at once.
            self._executor.shutdown(kill_workers=True)
            self._lifeline.close()


def give_way() -> None:
    """Lower this process's priority, so that the server answers quickly while every core is sizing."""
    import psutil

    if sys.platform == "win32":
        psutil.Process().nice(psutil.BELOW_NORMAL_PRIORITY_CLASS)
    else:
        os.nice(10)


@contextlib.contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """A child that starts in this block never sees Ctrl-C. The parent decides what to stop."""
    if sys.platform == "win32":
        yield
        return
    resource_tracker.ensure_running()  # Starting it later would unblock the signal.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _follow(lifeline: Any) -> None:
    """Make this worker end as soon as the parent's end of the pipe closes, even in the middle of a job."""

    def watch() -> None:
        with contextlib.suppress(EOFError, OSError):
            lifeline.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=watch, daemon=True).start()
