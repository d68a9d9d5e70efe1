"""The constraints and objectives of the synthesis, one to a file.

Each file has a `TERM`. Nothing lists them: the search, the solvers and `verify` take whatever is here.
"""

import functools
import importlib
import pkgutil

from linksynth.synthesis.terms.term import Term


@functools.cache
def all_terms() -> tuple[Term, ...]:
    """Every term, in the order in which they are checked."""
    modules = (importlib.import_module(f"{__name__}.{one.name}") for one in pkgutil.iter_modules(__path__))
    return tuple(
        sorted((module.TERM for module in modules if hasattr(module, "TERM")), key=lambda t: t.order)
    )
