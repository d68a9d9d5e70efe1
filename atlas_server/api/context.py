"""What a resolver may know of the operation that it serves."""

import asyncio
import threading
import time
from collections.abc import Awaitable, Callable, Iterable
from functools import cache, partial
from typing import TypeVar

from atlas_server.atlas import Atlas
from linksynth.synthesis.solvers.exact.explanation import Explanation
from linksynth.task.alternative import Alternative
from linksynth.task.model import Task

Result = TypeVar("Result")


class Context:
    """One query or subscription. `own_loop` says that nothing else runs on its event loop."""

    def __init__(self, atlas: Atlas, *, own_loop: bool = False) -> None:
        self.atlas = atlas
        self.own_loop = own_loop
        self.abandoned = threading.Event()
        """Set when the client has left, so that no more work is begun."""
        self._one_at_a_time = asyncio.Lock()
        self._seconds = 0.0
        self._keys: set[str] = set()
        self._holders: dict[str, tuple[str, ...]] = {}
        self._inversions = 0
        self._explanations: dict[int, Callable[[], Explanation]] = {}

    def renewed(self) -> "Context":
        """Return a context for another operation of the same client, with counts of its own."""
        context = Context(self.atlas, own_loop=self.own_loop)
        context.abandoned = self.abandoned
        return context

    def blocking(self, work: Callable[[], Result]) -> Result | Awaitable[Result]:
        """Run slow work where it holds up no other operation: here, or else in a thread."""
        return self._timed(work) if self.own_loop else self._in_thread(work)

    async def _in_thread(self, work: Callable[[], Result]) -> Result:
        async with self._one_at_a_time:
            return await asyncio.to_thread(self._timed, work)

    def _timed(self, work: Callable[[], Result]) -> Result:
        if self.abandoned.is_set():
            raise asyncio.CancelledError
        if self._seconds > self.atlas.limits.query_seconds:
            raise self.atlas.limits.refusal("query_seconds")
        begun = time.monotonic()
        try:
            return work()
        finally:
            self._seconds += time.monotonic() - begun

    async def holders(self, key: str) -> tuple[str, ...]:
        """The atlases that hold a key. One database query serves all the keys that are waiting by then."""

        def look_up() -> tuple[str, ...]:
            if key not in self._holders:
                self._holders |= self.atlas.holders(self._keys.difference(self._holders))
            return self._holders[key]

        self._keys.add(key)
        await asyncio.sleep(0)  # The other mechanisms of the page add their keys now.
        return self._timed(look_up) if self.own_loop else await self._in_thread(look_up)

    def begin_answer(self) -> None:
        """Count anew. Each update of a subscription is an answer."""
        self._seconds, self._inversions = 0.0, 0

    def count_inversions(self, count: int) -> None:
        """Inversions have inversions, so a short query could otherwise ask for billions."""
        self._inversions += count
        self.atlas.limits.check("inversions", self._inversions)

    def note_task(self, task: Task, alternatives: Iterable[Alternative]) -> None:
        """Remember whose alternatives these are. They go by identity: equal ones may have other tasks."""
        for one in alternatives:
            self._explanations[id(one)] = cache(partial(self.atlas.explain, task, one))

    def explain(self, alternative: Alternative) -> Explanation:
        """The decomposition and free parameters of an alternative whose task has been noted."""
        return self._explanations[id(alternative)]()
