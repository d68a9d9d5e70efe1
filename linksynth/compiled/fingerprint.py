"""A digest of everything that decides a kernel's machine code.

Numba's own cache checks only the kernel's file, so a kernel would keep an old copy of one that it calls
from another file. This digest follows the names that the kernel uses, through other kernels, down to
constants. Comments, docstrings and unrelated code do not change it.
"""

import enum
import hashlib
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from linksynth.compiled import Deferred

_LIBRARIES = ("numba", "llvmlite", "numpy", "scipy")
"""Their functions are known by name alone. The cache's folder is named after Numba's version."""


def fingerprint(*values: Any) -> str:
    """Return a digest of functions and constants that is the same in every process."""
    words: list[str] = []
    _describe(values, words, set())
    return hashlib.sha256("\n".join(words).encode()).hexdigest()[:16]


def _describe(value: Any, words: list[str], seen: set[FunctionType]) -> None:
    """Add words that tell `value` from any other. A function that has been `seen` gives only its name."""
    if isinstance(value, str | bytes | int | float):
        words.append(repr(value))
    elif isinstance(value, tuple | list):
        words.append(f"{len(value)}{getattr(value, '_fields', '')}")
        for item in value:
            _describe(item, words, seen)
    elif isinstance(value, Deferred):
        _describe((value.__wrapped__, value.options), words, seen)
    elif isinstance(value, FunctionType):
        words.append(f"{value.__module__}.{value.__qualname__}")
        if value not in seen and not value.__module__.startswith(_LIBRARIES):
            seen.add(value)
            _describe(_ingredients(value), words, seen)
    elif isinstance(value, CodeType):
        _describe((value.co_code, value.co_names, value.co_consts), words, seen)
    elif isinstance(value, dict):
        _describe(list(value.items()), words, seen)
    elif hasattr(value, "__wrapped__"):
        _describe(value.__wrapped__, words, seen)
    else:
        words.append(_word(value))


def _word(value: Any) -> str:
    if isinstance(value, type):
        members = list(value) if issubclass(value, enum.Enum) else getattr(value, "_fields", ())
        return f"{value.__module__}.{value.__qualname__}{members}"
    if isinstance(value, ModuleType):
        return value.__name__
    if isinstance(value, np.ndarray):
        return f"{value.dtype}{value.shape}{value.tobytes().hex()}"
    if isinstance(value, set | frozenset):
        return repr(sorted(map(repr, value)))
    return repr(value).partition(" at 0x")[0]  # An address differs from one process to the next.


def _ingredients(function: FunctionType) -> list[Any]:
    """Return a function's code, and the values that it takes from outside itself."""
    code = function.__code__
    constants = [constant for constant in code.co_consts if constant is not function.__doc__]
    names = sorted(_names(code))
    used = [function.__globals__[name] for name in names if name in function.__globals__]
    used += [cell.cell_contents for cell in function.__closure__ or ()]
    for module in [value for value in used if isinstance(value, ModuleType)]:
        if not module.__name__.startswith(_LIBRARIES):
            used += [vars(module)[name] for name in names if name in vars(module)]
    return [code.co_code, code.co_names, constants, function.__defaults__, used]


def _names(code: CodeType) -> set[str]:
    nested = (_names(constant) for constant in code.co_consts if isinstance(constant, CodeType))
    return set(code.co_names).union(*nested)
