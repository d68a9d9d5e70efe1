"""The sizing's kernels, behind functions that can be sent to a worker without importing them here."""

import contextlib
import threading

from atlas_server.workers.process import ProcessLostError, WorkerProcess

_busy = threading.Lock()
_loaded = threading.Event()


def must_compile() -> bool:
    """Whether neither this process nor the cache on disk has them."""
    from linksynth.synthesis.warmup import is_compiled

    return not (_loaded.is_set() or is_compiled())


def fill_cache() -> None:
    """Compile what the cache lacks, in a process that then ends.

    The caller stays free to answer, and to be interrupted. And code that has just been compiled rounds
    a little differently from the same code loaded from the cache, so it must not size anything.
    """
    with _busy:
        if must_compile():
            with (
                contextlib.suppress(OSError, ProcessLostError),
                contextlib.closing(WorkerProcess()) as compiler,
            ):
                compiler.run(load)


def load() -> None:
    """Load them into this process, compiling any that the cache still lacks."""
    from linksynth.synthesis.warmup import warm_up

    with _busy:
        warm_up()
        _loaded.set()
