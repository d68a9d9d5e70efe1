"""Which kernels a task needs, so that they can be compiled side by side before its clock starts."""

import functools
import sys
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from linksynth.analysis.four_bars import four_bar
from linksynth.compiled.compiler import must_compile
from linksynth.kinematics import samples, sweep
from linksynth.kinematics.simulation import simulate
from linksynth.statics import systems
from linksynth.synthesis.solvers.exact import solver
from linksynth.synthesis.solvers.least_squares import entry
from linksynth.synthesis.solvers.least_squares.descent import descend_batch
from linksynth.synthesis.solvers.least_squares.draw import complete_batch
from linksynth.synthesis.solvers.least_squares.samples import solve_one_group
from linksynth.synthesis.terms import all_terms
from linksynth.synthesis.terms.term import Measure
from linksynth.task.model import Task


class Unit(NamedTuple):
    """Kernels that one process compiles together. A unit can be pickled."""

    kernels: tuple[Callable[..., Any], ...]
    loader: Callable[[], object] | None = None
    """A call that uses them. Without one, they are called by address."""

    def must_compile(self) -> bool:
        return any(map(must_compile, self.kernels))

    def load(self) -> None:
        """Bring the kernels into this process: from the disk, or else by compiling them."""
        if self.loader:
            self.loader()
        else:
            for kernel in self.kernels:
                entry.address(kernel)


def units(task: Task | None = None) -> list[Unit]:
    """Return what a synthesis of the task needs, or of any task. The slowest to compile come first."""
    needed = [
        Unit((descend_batch,), entry.descent),
        Unit((sweep.run, samples.subdivide, samples.is_regular, samples.trace), _turn_a_crank),
        Unit((solver.run_program,), _solve_nothing),
        Unit((complete_batch,), entry.drawing),
        Unit((solve_one_group,)),
        *(Unit(tuple(filter(None, measure.kernels))) for measure in _measures(task)),
    ]
    if task is None or task.loading or task.constraints.hole_tolerance:
        needed.append(Unit((systems._solve_regular,), _solve_one_equation))
    return list(dict.fromkeys(needed))


def _measures(task: Task | None) -> Iterator[Measure]:
    """Yield the measures that the task may use. Any task may use those that the terms' files know."""
    for term in all_terms():
        names = vars(sys.modules[type(term).__module__])
        yield from (
            term.measures(task) if task else (one for one in names.values() if isinstance(one, Measure))
        )


@functools.cache
def _solve_nothing() -> None:
    program = solver.Program(
        start=np.zeros(1, complex),
        genes=np.zeros(0, solver.UNKNOWN),
        steps=np.zeros(0, solver.STEP),
        unknowns=np.zeros(0, solver.UNKNOWN),
        equations=np.zeros(1, np.int64),
        terms=np.zeros(0, solver.TERM),
        matrix_size=1,
    )
    no_genes, no_states = np.zeros((0, 1)), np.zeros((0, 1), complex)
    solver.run_program(program, solver.new_workspace(program), no_genes, no_states, np.zeros(0))


@functools.cache
def _turn_a_crank() -> None:
    simulate(four_bar([0, 1j, 4 + 3j, 4]), [0.1])


@functools.cache
def _solve_one_equation() -> None:
    systems.solve_frames(np.ones((1, 1, 1)), np.ones((1, 1)))
