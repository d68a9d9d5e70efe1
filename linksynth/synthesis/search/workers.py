"""What the sizing needs of whoever runs its jobs."""

from collections.abc import Callable
from concurrent.futures import Future
from typing import Protocol, TypeVar

Argument = TypeVar("Argument")
Outcome = TypeVar("Outcome")


class Workers(Protocol):
    """Runs short, pure, picklable jobs. Running one twice gives the same outcome."""

    @property
    def count(self) -> int:
        """How many jobs can run at once."""

    def submit(self, function: Callable[[Argument], Outcome], job: Argument, /) -> Future[Outcome]:
        """Start `function(job)`."""


class Inline:
    """Runs each job at once, in the caller's thread."""

    count = 1

    def submit(self, function: Callable[[Argument], Outcome], job: Argument, /) -> Future[Outcome]:
        future: Future[Outcome] = Future()
        future.set_result(function(job))
        return future
