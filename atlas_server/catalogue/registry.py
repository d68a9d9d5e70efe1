"""Which atlases a store holds, and adding to them."""

import contextlib
import difflib
import logging
import threading
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from atlas_server.catalogue.values import AtlasInfo, IngestPlan
from atlas_server.store.errors import (
    CorruptError,
    FullError,
    NotIngestedError,
    ReplacedError,
    StoreError,
    TooNewError,
    UnavailableError,
    UnknownAtlasError,
)
from atlas_server.store.interface import Store, StoredAtlas, build_of
from ingest.definitions import STANDARD, AtlasDefinition
from linksynth.errors import InputError

if TYPE_CHECKING:
    from ingest.estimate import AtlasSize
    from ingest.load import Contents

log = logging.getLogger("mechatlas")

_DEFAULT_ATLASES = ("RigidOneDofR", "RigidOneDofROneP")
"""These are ingested, or built again if damaged, as soon as they are needed."""

OnProgress = Callable[[int, int], None]
Held = dict[str, StoredAtlas | StoreError]


class AtlasRegistry:
    """The atlases of one store."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._adding_defaults = threading.Lock()
        self._defaults_failed = False
        self._is_warm = False

    def check(self) -> None:
        """Raise what is wrong with the store, after trying to mend it: an unwell server gets no requests."""
        held = self._store.atlases()
        if self._defaults_failed or any(
            isinstance(held.get(name), CorruptError) for name in _DEFAULT_ATLASES
        ):
            held = self.with_defaults()
        for atlas in held.values():
            if isinstance(atlas, StoreError):
                raise atlas

    def with_defaults(self, wanted: Iterable[str] = _DEFAULT_ATLASES) -> Held:
        """What the store holds, after adding those of the `wanted` atlases that are default ones."""
        held = self._store.atlases()
        lacking = [
            n for n in wanted if n in _DEFAULT_ATLASES and isinstance(held.get(n), CorruptError | None)
        ]
        for name in lacking:
            _refuse_newer(held)
            with self._adding_defaults:
                try:
                    self._write(STANDARD[name], _ignore, 0, anew=False)
                except StoreError as error:
                    self._defaults_failed = not isinstance(error, UnavailableError)
                    raise
            self._defaults_failed = False
            if name in held:
                log.warning("The store's copy of %s was corrupt, and has been built again.", name)
        return self._store.atlases() if lacking else held

    def get(self, name: str) -> StoredAtlas:
        """An atlas to search, or an error that gives the command to run."""
        held = self.with_defaults([name])
        atlas = held.get(name)
        if isinstance(atlas, StoredAtlas):
            return atlas
        if atlas is not None:
            raise atlas
        if name in STANDARD:
            raise NotIngestedError(
                f"The atlas {name} is not in the store yet. Add it with `mechatlas ingest {name}`."
            )
        raise _unknown(name, held)

    def provide(self, definition: AtlasDefinition) -> StoredAtlas:
        """An atlas to search, which is ingested now if the store lacks it."""
        if definition.name not in self._store.atlases():
            self.ingest(definition, replace=False, on_progress=None)
        return self.get(definition.name)

    def list(self) -> list[AtlasInfo]:
        held = self.with_defaults()
        _refuse_newer(held)
        self._warm_up(held)
        return [_info(name, held.get(name)) for name in sorted({*STANDARD, *held}, key=listing_order)]

    def plan(self, atlas: str | AtlasDefinition) -> IngestPlan:
        held = self._store.atlases()
        definition = _resolve(atlas, held)
        there = held.get(definition.name)
        if isinstance(there, StoredAtlas) and there.build == build_of(definition):
            sizes, exact, ingested = there.sizes, True, True
        else:
            size = _size(definition)
            sizes, exact, ingested = size.by_links, size.exact, False
        pinned = len(definition.joint_types) == 1
        needed = (
            self._store.bytes_needed(links, count, count if pinned else 0) for links, count in sizes.items()
        )
        return IngestPlan(
            name=definition.name,
            size=sum(sizes.values()),
            exact=exact,
            bytes=sum(needed),
            free_bytes=self._store.bytes_free(),
            ingested=ingested,
        )

    def ingest(
        self, atlas: str | AtlasDefinition, replace: bool, on_progress: OnProgress | None
    ) -> AtlasInfo:
        held = self._store.atlases()
        definition = _resolve(atlas, held)
        _refuse_newer(held)
        there = held.get(definition.name)
        if isinstance(there, StoredAtlas) and there.build != build_of(definition) and not replace:
            raise InputError(
                f"The store has another atlas called {definition.name}. Give yours a new name, or replace "
                "the old one with --replace."
            )
        plan = self.plan(definition)
        if not plan.ingested:
            _check_room(plan)
        report = on_progress or _ignore
        self._write(definition, report, plan.size, anew=replace)
        held = self.with_defaults()
        self._warm_up(held)
        written = held.get(definition.name)
        if not isinstance(written, StoredAtlas):
            raise written or ReplacedError.of(definition.name)
        report(written.size, written.size)
        return _info(definition.name, written)

    def _warm_up(self, held: Held) -> None:
        """Prepare the store for searches, once. A server lists the atlases as it starts."""
        atlas = held.get(_DEFAULT_ATLASES[0])
        if isinstance(atlas, StoredAtlas) and not self._is_warm:
            self._is_warm = True
            with contextlib.suppress(StoreError):  # The search that meets the same fault will report it.
                self._store.warm_up(atlas)

    def _write(self, definition: AtlasDefinition, on_progress: OnProgress, size: int, *, anew: bool) -> None:
        """Enumerating counts as the first quarter of the work, and writing as the rest."""
        self._store.write(
            definition,
            lambda: _built(definition, lambda found: on_progress(min(found, size) // 4, size)),
            lambda written: on_progress(int(size * (1 + 3 * written) / 4), size),
            anew,
        )


def _ignore(done: int, total: int) -> None:
    pass


@contextlib.contextmanager
def _built(definition: AtlasDefinition, on_found: Callable[[int], None]) -> Iterator["Contents"]:
    from ingest import load

    try:
        with load.build(definition, on_found) as contents:
            yield contents
    except load.NoRoomError as error:
        raise FullError(
            f"{definition.name} cannot be sorted: the disk of the temporary folder is full or failing "
            f"({error}). Make room, or set TMPDIR to another folder, and ingest it again."
        ) from None


def listing_order(name: str) -> tuple[int, str]:
    """Sorts the standard atlases in their usual order, and then users' own by name."""
    return [*STANDARD, name].index(name), name


@lru_cache(maxsize=16)
def _size(definition: AtlasDefinition) -> "AtlasSize":
    from ingest.estimate import check_size

    return check_size(definition)


def _resolve(atlas: str | AtlasDefinition, held: Held) -> AtlasDefinition:
    if isinstance(atlas, str):
        there = held.get(atlas)
        if atlas in STANDARD:
            return STANDARD[atlas]
        if isinstance(there, StoredAtlas):
            return there.definition
        raise there or _unknown(atlas, held)
    if atlas.name in STANDARD and build_of(atlas) != build_of(STANDARD[atlas.name]):
        raise InputError(f"name: {atlas.name} is a standard atlas. Give yours another name.")
    for name in (*STANDARD, *held):
        if name != atlas.name and name.casefold() == atlas.name.casefold():
            raise InputError(
                f"name: {atlas.name} differs from the atlas {name} only in case. Choose another."
            )
    return atlas


def _refuse_newer(held: Held) -> None:
    for atlas in held.values():
        if isinstance(atlas, TooNewError):
            raise atlas


def _unknown(name: str, held: Held) -> UnknownAtlasError:
    known = {known.casefold(): known for known in (*STANDARD, *held)}
    close = difflib.get_close_matches(name[:80].casefold(), known, n=1)
    guess = f" Did you mean {known[close[0]]}?" if close else ""
    return UnknownAtlasError(
        f"There is no atlas called {name[:80]!r}.{guess} `mechatlas atlases` lists them, and "
        "`mechatlas ingest FILE` adds one of your own."
    )


def _check_room(plan: IngestPlan) -> None:
    if plan.free_bytes is not None and plan.bytes > plan.free_bytes:
        raise FullError(
            f"{plan.name} needs about {plan.bytes / 1e6:,.0f} MB for its {plan.size:,} mechanisms, and the "
            f"store's disk has {plan.free_bytes / 1e6:,.0f} MB free. Make room, or define a smaller atlas."
        )


def _info(name: str, atlas: StoredAtlas | StoreError | None) -> AtlasInfo:
    if isinstance(atlas, StoredAtlas):
        about = _described(atlas.definition)
        return AtlasInfo(name=name, ingested=True, size=atlas.size, names=atlas.names, **about)
    about = _described(STANDARD[name]) if name in STANDARD else {}
    return AtlasInfo(name=name, ingested=False, problem=None if atlas is None else str(atlas), **about)


def _described(definition: AtlasDefinition) -> dict[str, Any]:
    sizes = {"min_links": definition.link_counts[0], "max_links": definition.link_counts[-1]}
    return definition.model_dump(include={"description", "dof", "link_types", "joint_types"}) | sizes
