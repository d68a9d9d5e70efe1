"""Whether the store and the workers answer, found by asking them now."""

from atlas_server.admission import AdmissionQueue
from atlas_server.catalogue import Catalogue
from atlas_server.operations import Operations
from atlas_server.workers import Pool
from linksynth.errors import AtlasError
from linksynth.model import Model


class Problem(Model):
    """Something that keeps requests from being answered."""

    code: str
    message: str | None = None


class Health(Model):
    """The state of an `Atlas`."""

    ok: bool
    """Whether there are no problems."""
    problems: tuple[Problem, ...]
    ready: bool
    """Whether a synthesis would start at once, without waiting for the kernels to compile."""
    workers: int
    jobs_running: int
    jobs_waiting: int


class Monitoring(Operations):
    _catalogue: Catalogue
    _pool: Pool
    _admission: AdmissionQueue

    def health(self) -> Health:
        """Ask the store and the workers."""
        problems = []
        for check in (self._admission.check_open, self._catalogue.check, self._pool.check):
            try:
                check()
            except AtlasError as error:
                problems.append(Problem(code=error.code, message=str(error)))
        return Health(
            ok=not problems,
            problems=tuple(problems),
            ready=not problems and self._pool.ready,
            workers=self._pool.running,
            jobs_running=self._admission.running,
            jobs_waiting=self._admission.waiting,
        )
