"""A folder of atlases.

An atlas is written under another name, flushed, and renamed. It is never changed after that, so readers
take no locks and need no right to write, and damage to one file harms no other atlas.
"""

import contextlib
import copy
import json
import math
import os
import re
import shutil
import sqlite3
import time
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePath
from typing import NamedTuple
from urllib.parse import quote

from pydantic import ValidationError

from atlas_server.store.errors import (
    CorruptError,
    ReplacedError,
    StoreError,
    TooNewError,
    TooSlowError,
    UnavailableError,
)
from atlas_server.store.interface import (
    FORMAT,
    Builder,
    FamilyFit,
    FamilyTests,
    OnWritten,
    Sieve,
    Store,
    StoredAtlas,
    build_of,
)
from atlas_server.store.sqlite import queries, tables
from atlas_server.store.sqlite.writing import ELSEWHERE, leftover_bytes, replacing, result_code, sole_writer
from atlas_server.store.subgraph import Subgraph
from ingest.definitions import AtlasDefinition
from linksynth.topology.graph import link_count_of

_SUFFIX = ".sqlite"
_STEPS_BETWEEN_CLOCKS = 1_000_000
"""About 20 ms of SQLite's work. Each look at the clock waits for the interpreter's lock."""
_KEY = re.compile(r"[0-2][0-4]+(\.[0-3][0-4]*)+")
_HEADER = """
SELECT application_id, user_version, EXISTS (SELECT 1 FROM sqlite_master)
FROM pragma_application_id, pragma_user_version
"""


class _Known(NamedTuple):
    """What a file held when it was last read. It is read again once its stamp changes."""

    stamp: tuple[int, ...] | None
    atlas: StoredAtlas | StoreError | None


def read_only_uri(path: PurePath) -> str:
    """The address under which SQLite opens a file that never changes.

    The whole path is escaped. `Path.as_uri` would make the server of a Windows share the address's host,
    which SQLite refuses.
    """
    return f"file:{quote(os.fsencode(path), safe='')}?mode=ro&immutable=1"


class SqliteStore(Store):
    def __init__(self, folder: Path) -> None:
        self.location = str(folder)
        self._folder = folder
        self._known: dict[str, _Known] = {}

    def atlases(self) -> dict[str, StoredAtlas | StoreError]:
        try:
            files = [path for path in self._folder.iterdir() if path.suffix == _SUFFIX]
        except FileNotFoundError:
            return {}
        except OSError as error:
            raise UnavailableError(
                f"The store {self.location} cannot be read as a folder: {error.strerror}. "
                f"Mend that, {ELSEWHERE}."
            ) from None
        found = {path.stem: self._summary(path.stem) for path in files if not path.name.startswith(".")}
        return {name: atlas for name, atlas in found.items() if atlas is not None}

    def warm_up(self, atlas: StoredAtlas) -> None:
        """SQLite plans a query in no time."""

    def holders(self, keys: Sequence[str], seconds: float) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for name, atlas in self.atlases().items():
            if isinstance(atlas, StoreError):
                raise atlas
            if sized := [key for key in keys if link_count_of(key) in atlas.sizes]:
                with self._opened(name, seconds) as database:
                    for key in queries.held(database, sized):
                        found.setdefault(key, []).append(name)
        return found

    def match(
        self, atlas: StoredAtlas, positions: range, tests: FamilyTests, subgraph: Subgraph, seconds: float
    ) -> list[FamilyFit]:
        with self._reading(atlas, seconds) as database:
            return queries.match(database, atlas, positions, tests, subgraph)

    def total(
        self, atlas: StoredAtlas, positions: range, tests: FamilyTests, subgraph: Subgraph, seconds: float
    ) -> int:
        with self._reading(atlas, seconds) as database:
            return queries.total(database, atlas, positions, tests, subgraph)

    def entries(
        self, atlas: StoredAtlas, sieve: Sieve, skip: int, limit: int, seconds: float
    ) -> list[tuple[int, str]]:
        with self._reading(atlas, seconds) as database:
            found = queries.entries(database, sieve, skip, limit)
        if not all(_KEY.fullmatch(str(key)) for _, key in found):
            raise self._damaged(atlas.name, "a key is garbled")
        return found

    def count(self, atlas: StoredAtlas, sieve: Sieve, counts_ways: bool, seconds: float) -> int:
        with self._reading(atlas, seconds) as database:
            return queries.count(database, sieve, counts_ways)

    def write(self, definition: AtlasDefinition, build: Builder, on_written: OnWritten, anew: bool) -> None:
        if not anew and self._holds(definition):
            return
        path = self._path(definition.name)
        if self._stamp(definition.name) and self._summary(definition.name) is None:
            raise StoreError(f"{path} is another program's database. Move it, {ELSEWHERE}.")
        with sole_writer(path):
            if anew or not self._holds(definition):
                with build() as contents, replacing(path) as database:
                    tables.fill(database, StoredAtlas.of(definition, contents), contents, on_written)

    def bytes_needed(self, links: int, mechanisms: int, families: int) -> int:
        key = links * (links + 3) // 2
        return mechanisms * (2 * key + 60) + families * (18 * links + 40)

    def bytes_free(self) -> int | None:
        with contextlib.suppress(OSError):
            nearest = next(filter(Path.exists, (self._folder, *self._folder.parents)), self._folder)
            return shutil.disk_usage(nearest).free + leftover_bytes(self._folder)
        return None

    def close(self) -> None:
        """Each query has a connection of its own, so none is open."""

    def _path(self, name: str) -> Path:
        return self._folder / (name + _SUFFIX)

    def _stamp(self, name: str) -> tuple[int, ...] | None:
        try:
            state = self._path(name).stat()
        except FileNotFoundError:
            return None
        except OSError as error:
            raise self._unreadable(name, error.strerror) from None
        return state.st_ino, state.st_size, state.st_mtime_ns, state.st_ctime_ns

    def _summary(self, name: str) -> StoredAtlas | StoreError | None:
        stamp = self._stamp(name)
        if stamp is None:
            return None
        known = self._known.get(name)
        if known is None or known.stamp != stamp:
            try:
                known = self._known[name] = _Known(stamp, self._read_summary(name))
            except (CorruptError, TooNewError) as error:
                known = self._known[name] = _Known(stamp, error)
            except UnavailableError as error:
                return error
        # An error that was raised again and again would gather all its tracebacks.
        return copy.copy(known.atlas) if isinstance(known.atlas, StoreError) else known.atlas

    def _read_summary(self, name: str) -> StoredAtlas | None:
        """None if the file is another program's database."""
        with self._opened(name) as database:
            application, version, has_tables = database.execute(_HEADER).fetchone()
            if has_tables and application != tables.APPLICATION_ID:
                return None
            if version > FORMAT:
                raise TooNewError.at(self._path(name), version, FORMAT)
            try:
                (summary,) = database.execute("SELECT summary FROM atlas").fetchone() or ("",)
                atlas = StoredAtlas.model_validate_json(summary)
            except ValidationError:
                raise self._damaged(name, "its summary cannot be read") from None
        if atlas.name != name:
            raise self._damaged(name, f"it holds the atlas {atlas.name}")
        return atlas

    def _holds(self, definition: AtlasDefinition) -> bool:
        """Whether the atlas is there, as defined, and every page of its file is sound."""
        atlas = self._summary(definition.name)
        if not isinstance(atlas, StoredAtlas) or atlas.build != build_of(definition):
            return False
        with contextlib.suppress(CorruptError), self._opened(atlas.name) as database:
            return database.execute("PRAGMA integrity_check(1)").fetchall() == [("ok",)]
        return False

    @contextlib.contextmanager
    def _reading(self, atlas: StoredAtlas, seconds: float) -> Iterator[sqlite3.Connection]:
        with self._opened(atlas.name, seconds) as database:
            now = self._summary(atlas.name)
            if isinstance(now, StoreError):
                raise now
            if now is None or now.build != atlas.build:
                raise ReplacedError.of(atlas.name)
            yield database

    @contextlib.contextmanager
    def _opened(self, name: str, seconds: float = math.inf) -> Iterator[sqlite3.Connection]:
        if seconds <= 0:
            raise TooSlowError
        deadline = time.monotonic() + seconds
        try:
            with contextlib.closing(sqlite3.connect(read_only_uri(self._path(name)), uri=True)) as database:
                database.execute("PRAGMA temp_store = MEMORY")
                database.set_progress_handler(lambda: time.monotonic() > deadline, _STEPS_BETWEEN_CLOCKS)
                yield database
        except (sqlite3.DatabaseError, UnicodeDecodeError, json.JSONDecodeError) as error:
            if result_code(error) == sqlite3.SQLITE_INTERRUPT:
                # Ctrl-C lands in the progress handler, where SQLite takes it for a request to stop.
                raise (TooSlowError if time.monotonic() > deadline else KeyboardInterrupt) from None
            if result_code(error) in (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_PERM):
                raise self._unreadable(name, error) from None
            raise self._damaged(name, error) from None

    def _damaged(self, name: str, cause: object) -> CorruptError:
        """The error for a damaged file, which counts as damaged from now until it changes."""
        error = CorruptError(
            f"The file {self._path(name)} is corrupt: {str(cause)[:100]}. Build it again with "
            f"`mechatlas ingest {name}` (for an atlas of your own, give its definition), or delete it."
        )
        self._known[name] = _Known(self._stamp(name), copy.copy(error))
        return error

    def _unreadable(self, name: str, cause: object) -> UnavailableError:
        return UnavailableError(
            f"The file {self._path(name)} cannot be read: {cause}. Check its permissions."
        )
