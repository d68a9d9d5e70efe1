"""Lets a few syntheses run at once and a few more wait, and turns the rest away."""

import contextlib
import math
import threading
import time
from collections.abc import Callable, Iterator

from atlas_server.errors import SHUTTING_DOWN, BusyError, ShutdownError
from atlas_server.limits import Limits

POLL = 0.05
"""Seconds between two looks at a `stop` event."""


class AdmissionQueue:
    """Admits syntheses in the order in which they came. Each is known by the event that stops it."""

    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._line: list[threading.Event] = []
        self._changed = threading.Condition()
        self._closed = False

    @property
    def running(self) -> int:
        return min(len(self._line), self._limits.jobs_running)

    @property
    def waiting(self) -> int:
        return len(self._line) - self.running

    @contextlib.contextmanager
    def take(
        self, stop: threading.Event, on_wait: Callable[[], None], until: float = math.inf
    ) -> Iterator[None]:
        """Wait for a turn, but not past `stop` or the monotonic time `until`, and hold it for the block."""
        self._join(stop)
        try:
            if not self._is_turn_of(stop):
                on_wait()
                self._wait(stop, until)
            yield
            self.check_open()
        finally:
            with self._changed:
                self._line.remove(stop)
                self._changed.notify_all()

    def close(self) -> None:
        """Stop every member with a `ShutdownError`, and admit no more. Safe in a signal handler."""
        self._closed = True
        for stop in list(self._line):
            stop.set()

    def check_open(self) -> None:
        if self._closed:
            raise ShutdownError(SHUTTING_DOWN)

    def _join(self, stop: threading.Event) -> None:
        most_running, most_waiting = self._limits.jobs_running, self._limits.jobs_waiting
        with self._changed:
            self.check_open()
            if len(self._line) >= most_running + most_waiting:
                raise BusyError(
                    f"The server is busy: it is at its limit of {most_running} syntheses running and "
                    f"{most_waiting} waiting. Try again shortly."
                )
            self._line.append(stop)

    def _wait(self, stop: threading.Event, until: float) -> None:
        with self._changed:
            while not self._changed.wait_for(lambda: self._is_turn_of(stop), POLL) and not stop.is_set():
                if time.monotonic() > until:
                    raise BusyError(
                        "The server is busy: the request's seconds ran out while it waited for its turn "
                        f"(the limit is {self._limits.jobs_running} syntheses at once). Try again shortly."
                    )

    def _is_turn_of(self, stop: threading.Event) -> bool:
        return stop in self._line[: self._limits.jobs_running]
