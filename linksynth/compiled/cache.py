"""The files that keep compiled kernels from one run to the next.

They lie in the user's cache folder, or in `MECHATLAS_CACHE`. Each begins with a checksum, because damaged
machine code would crash the process that loads it. A file that fails the check counts as missing, and so
it is compiled and written again. Reading needs no right to write.
"""

import contextlib
import hashlib
import os
import sys
import uuid
from collections.abc import Iterator
from pathlib import Path

import numba
import platformdirs
from llvmlite.binding import get_host_cpu_name

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_PATIENCE = 60
"""Seconds to wait for another process's compilation. That process may have been suspended."""


def folders() -> list[Path]:
    """Return where to look for kernels. New ones are written to the last of these folders."""
    root = os.environ.get("MECHATLAS_CACHE") or platformdirs.user_cache_dir("mechanism-atlas", False)
    machine = f"{sys.implementation.cache_tag}-numba-{numba.__version__}-{get_host_cpu_name()}"
    chosen = Path(root, "kernels", machine)
    return [chosen] if is_writable(chosen) else [chosen, Path(__file__).with_name("__pycache__") / machine]


def is_writable(folder: Path) -> bool:
    """Whether files can be written in a folder, which is made if it is missing."""
    with contextlib.suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    return os.access(folder, os.W_OK)


def read(pattern: str) -> bytes | None:
    """Return the content of an undamaged file whose name matches, if there is one."""
    for folder in folders():
        with contextlib.suppress(OSError):
            for path in folder.glob(pattern):
                stored = path.read_bytes()
                checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
                if checksum == hashlib.sha256(content).digest():
                    return content
    return None


def write(name: str, content: bytes) -> None:
    """Store a file whole or not at all. On a full or read-only disk, kernels work without being kept."""
    folder = folders()[-1]
    draft = folder / f"{uuid.uuid4().hex}.tmp"
    try:
        draft.write_bytes(hashlib.sha256(content).digest() + content)
        draft.replace(folder / name)
    except OSError:
        with contextlib.suppress(OSError):
            draft.unlink()


@contextlib.contextmanager
def claim(name: str) -> Iterator[None]:
    """Keep other processes from making the same file during the block, where the disk allows a lock."""
    with contextlib.ExitStack() as held:
        if read(name) is None:
            from filelock import FileLock

            with contextlib.suppress(OSError, NotImplementedError):  # A timeout is an OSError too.
                held.enter_context(FileLock(folders()[-1] / f"{name}.lock", timeout=_PATIENCE))
        yield
