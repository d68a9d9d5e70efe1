"""`Atlas`: every operation of the product, for Python, the API and the command line alike."""

from pathlib import Path
from typing import Self

from atlas_server.admission import AdmissionQueue
from atlas_server.catalogue import Catalogue
from atlas_server.limits import Limits
from atlas_server.operations.analysis import Analyzing
from atlas_server.operations.compliant import Compliance
from atlas_server.operations.examples import Examples
from atlas_server.operations.files import Files
from atlas_server.operations.health import Monitoring
from atlas_server.operations.loads import Loads
from atlas_server.operations.plates import Stacking
from atlas_server.operations.sketches import Sketching
from atlas_server.operations.structure import Structure
from atlas_server.operations.synthesis import Synthesizing
from atlas_server.operations.textbook import Textbook
from atlas_server.workers import open_pool


class Atlas(
    Structure,
    Synthesizing,
    Sketching,
    Analyzing,
    Loads,
    Stacking,
    Textbook,
    Compliance,
    Files,
    Examples,
    Monitoring,
):
    """The mechanism atlas in a store, and the synthesis that draws on it.

    `store` is a folder or a Neo4j address; left out, it is MECHATLAS_STORE or the user's data folder.
    Sizing runs on `workers` local processes, by default one a core, or on the Dask `scheduler`.
    Neither is touched until an operation needs it. Operations take models or plain data in the API's
    shape, raise `linksynth.errors.AtlasError`, and may be called from several threads.

    >>> with Atlas() as atlas:
    ...     [mechanism.name for mechanism in atlas.mechanisms("RigidOneDofR", first=2).nodes]
    ['four-bar', 'Stephenson III']
    """

    def __init__(
        self,
        store: str | Path | None = None,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        limits: Limits | None = None,
    ) -> None:
        self.limits = limits or Limits.from_environment()
        self._catalogue = Catalogue(store, self.limits)
        self._pool = open_pool(workers, scheduler)
        self._admission = AdmissionQueue(self.limits)

    def interrupt(self) -> None:
        """End every running synthesis with an error, and refuse new ones. Safe in a signal handler."""
        self._admission.close()

    def close(self) -> None:
        """Stop the workers and let go of the store."""
        self.interrupt()
        self._pool.close()
        self._catalogue.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
