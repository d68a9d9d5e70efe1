"""Talking to a Neo4j: deadlines, and faults in the product's own words.

The driver's blocking API cannot give up on a server that has gone silent, and the server looks at its own
time limits only every two seconds. So queries run on the asynchronous driver, in a thread of their own,
where they can be cancelled at any moment. That closes their connection, and the server drops the query.
"""

import asyncio
import logging
import os
import random
import re
import ssl
import threading
from collections.abc import Coroutine, Iterator
from concurrent.futures import CancelledError
from typing import Any

import neo4j
from neo4j.exceptions import AuthError, DriverError, Neo4jError, ServiceUnavailable, SessionExpired

from atlas_server.store.errors import (
    DeniedError,
    FullError,
    ReadOnlyError,
    StoreError,
    TooSlowError,
    UnavailableError,
)
from linksynth.errors import InputError

PATIENCE = 5.0
"""Seconds that a server may take to show that it is alive."""
_WRITE_PATIENCE = 4 * PATIENCE
_WRITE_SECONDS = 600.0
_RETRIES = 6
_COLLISION = re.compile(
    r"Deadlock|Outdated|AlreadyExists|SchemaRuleAccess|ConstraintValidation|EntityNotFound"
)
"""The errors of two writers that meet at the same index or mechanism. They pass if one tries again."""

_ADDRESS = re.compile(
    r"(neo4j|bolt)(\+s|\+ssc)?://([\w.-]+|\[[0-9a-fA-F:.]+\])(:(?P<port>\d{1,5}))?/?", re.ASCII
)

# Each fault is reported once, as an error. The driver would also print it, when nothing handles its log.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


class Neo4jConnection:
    """A pool of connections to one Neo4j, opened when it is first needed and mended when it breaks."""

    def __init__(self, address: str) -> None:
        found = _ADDRESS.fullmatch(address)
        if found is None or int(found["port"] or 0) > 65_535:
            # The address is not repeated, since it may hold a password.
            raise InputError(
                "The store's address must look like neo4j://host:7687 or bolt://host:7687 (neo4j+s:// or "
                "bolt+s:// for TLS), with nothing else in it. Give the user and the password in "
                "NEO4J_USERNAME and NEO4J_PASSWORD."
            )
        self.address = address.rstrip("/")
        self._user = os.environ.get("NEO4J_USERNAME") or "neo4j"
        self._password = os.environ.get("NEO4J_PASSWORD")
        self._database = os.environ.get("NEO4J_DATABASE") or None
        self._opening = threading.Lock()
        self._open: tuple[asyncio.AbstractEventLoop, neo4j.AsyncDriver] | None = None

    def read(self, query: str, seconds: float, /, **values: object) -> list[neo4j.Record]:
        """Run a query, or cancel it after `seconds` and raise a TooSlowError."""
        return self._run(query, values, neo4j.READ_ACCESS, seconds, PATIENCE)

    def write(self, query: str, /, **values: object) -> list[neo4j.Record]:
        """Run a query as one transaction. It must do no harm if it runs twice."""
        try:
            return self._run(query, values, neo4j.WRITE_ACCESS, _WRITE_SECONDS, _WRITE_PATIENCE)
        except TooSlowError:
            raise self.unavailable(f"a write took more than {_WRITE_SECONDS:.0f} seconds") from None

    def close(self) -> None:
        with self._opening:
            if self._open is not None:
                (loop, driver), self._open = self._open, None
                asyncio.run_coroutine_threadsafe(_close(driver), loop).result()
                loop.call_soon_threadsafe(loop.stop)

    def unavailable(self, cause: str) -> UnavailableError:
        return UnavailableError(
            f"Neo4j at {self.address} is not available: {cause}. Check that it is running, and try again."
        )

    def _run(
        self, query: str, values: dict[str, Any], access: str, seconds: float, patience: float
    ) -> list[neo4j.Record]:
        if seconds <= 0:
            raise TooSlowError
        with self._opening:
            loop, driver = self._open = self._open or self._start()
            work = self._fetch(driver, neo4j.Query(query, timeout=seconds), values, access)
            running = asyncio.run_coroutine_threadsafe(_watched(driver, work, seconds, patience), loop)
        try:
            return running.result()
        except (Neo4jError, DriverError, OSError, UnicodeError, CancelledError) as error:
            raise self._explained(error) from None
        finally:
            running.cancel()

    def _start(self) -> tuple[asyncio.AbstractEventLoop, neo4j.AsyncDriver]:
        loop = asyncio.new_event_loop()
        threading.Thread(target=_serve, args=(loop,), name="neo4j", daemon=True).start()
        driver = neo4j.AsyncGraphDatabase.driver(
            self.address,
            auth=None if self._password is None else (self._user, self._password),
            notifications_min_severity="OFF",
            telemetry_disabled=True,
        )
        return loop, driver

    async def _fetch(
        self, driver: neo4j.AsyncDriver, query: neo4j.Query, values: dict[str, Any], access: str
    ) -> list[neo4j.Record]:
        async def attempt() -> list[neo4j.Record]:
            bookmarks = driver.execute_query_bookmark_manager
            session = driver.session(
                database=self._database, default_access_mode=access, bookmark_manager=bookmarks
            )
            async with session:
                return [record async for record in await session.run(query, values)]

        for tried in range(_RETRIES):
            try:
                return await attempt()
            except (ServiceUnavailable, SessionExpired):
                break  # The pool may have held a connection from before a restart. One more try tells.
            except Neo4jError as error:
                if not _COLLISION.search(error.code or ""):
                    raise
                await asyncio.sleep(random.uniform(0, 0.05 * 2**tried))
        return await attempt()

    def _unreachable(self, error: BaseException) -> UnavailableError:
        """Tell a fault of TLS from a server that is down. The driver hides it among an error's causes."""
        causes, scheme = list(_causes(error)), re.split("[+:]", self.address)[0]
        for cause in causes:
            if isinstance(cause, ssl.SSLCertVerificationError):
                return UnavailableError(
                    f"Neo4j at {self.address} is running, but its TLS certificate is not trusted: "
                    f"{cause.verify_message.rstrip('.')}. Use the certificate's host name, name its "
                    f"authority's file in SSL_CERT_FILE, or accept a self-signed one with {scheme}+ssc://."
                )
        if any(type(cause).__name__ == "BoltSecurityError" for cause in causes):
            return UnavailableError(
                f"A server answers at {self.address}, but the TLS handshake with it failed. "
                f"If it does not use TLS, start the address with {scheme}://."
            )
        if "+s" not in self.address and any("handshake" in str(cause) for cause in causes):
            hint = f"if it needs TLS, use {scheme}+s://"
            return self.unavailable(f"the connection was lost during the handshake ({hint})")
        silent = isinstance(error, TimeoutError)
        return self.unavailable("it does not answer" if silent else "the connection failed or was lost")

    def _explained(self, error: BaseException) -> Exception:
        if not isinstance(error, Neo4jError):
            return self._unreachable(error)
        code, message = error.code or "", error.message or ""
        if "TransactionTimedOut" in code:
            return TooSlowError()
        if isinstance(error, AuthError) or code.endswith(("AuthenticationRateLimit", "CredentialsExpired")):
            return DeniedError(
                f"Neo4j at {self.address} refused the user name or the password ({code.rpartition('.')[2]}). "
                "Set NEO4J_USERNAME and NEO4J_PASSWORD."
            )
        if self._password:
            message = message.replace(self._password, "...")
        if re.search("Forbidden|ReadOnly", code):
            return ReadOnlyError(
                f"Neo4j at {self.address} is read-only for this user: {message} Ingest as one who may write."
            )
        if "No space left" in message:
            return FullError(f"The disk of Neo4j at {self.address} is full. Make room and ingest again.")
        if error.is_retryable() or code.endswith("Terminated"):
            return self.unavailable(message.rstrip("."))
        return StoreError(f"Neo4j at {self.address} (5.26 or later is needed) reports {code}: {message}")


def _causes(error: BaseException) -> Iterator[BaseException]:
    """An error and all that led to it."""
    yield error
    for cause in (error.__cause__, *(error.exceptions if isinstance(error, BaseExceptionGroup) else ())):
        if cause is not None:
            yield from _causes(cause)


def _serve(loop: asyncio.AbstractEventLoop) -> None:
    loop.run_forever()
    loop.close()


async def _watched(
    driver: neo4j.AsyncDriver, work: Coroutine[Any, Any, list[neo4j.Record]], seconds: float, patience: float
) -> list[neo4j.Record]:
    """Wait for a query while its time lasts and the server shows life on another connection."""

    query = asyncio.create_task(work)

    async def watch() -> None:
        await asyncio.sleep(1)
        while not query.done():
            async with asyncio.timeout(patience):
                await driver.verify_connectivity()
            await asyncio.sleep(1)

    watching = asyncio.create_task(watch())
    try:
        await asyncio.wait([query, watching], timeout=seconds, return_when=asyncio.FIRST_COMPLETED)
        if query.done():
            return query.result()
        if watching.done():
            watching.result()
        raise TooSlowError
    finally:
        _abandon(query)
        _abandon(watching)


def _abandon(task: asyncio.Task[Any]) -> None:
    """Cancel a task without waiting for it, since a cancellation can get lost, and ignore how it ends."""
    task.cancel()
    task.add_done_callback(lambda _: task.cancelled() or task.exception())


async def _close(driver: neo4j.AsyncDriver) -> None:
    """End the queries that are running, and then the connections."""
    if running := [task for task in asyncio.all_tasks() if task is not asyncio.current_task()]:
        for task in running:
            task.cancel()
        await asyncio.wait(running, timeout=PATIENCE)
    await driver.close()
