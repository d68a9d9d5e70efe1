"""The decorators of kernels: functions that Numba compiles to machine code.

Numba is imported only when a kernel is first called, so a module that holds kernels is quick to import.
The machine code is kept on the disk (see `cache`), under a name that changes whenever the kernel or
anything that it uses changes (see `fingerprint`).
"""

import functools
from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[np.complex128]
Integers: TypeAlias = NDArray[np.int64]
Records: TypeAlias = Any
"""A NumPy record or array of records. Kernels read its fields as attributes."""

Function = TypeVar("Function", bound=Callable[..., Any])

_KERNEL = {
    "nopython": True,
    "nogil": True,
    "error_model": "numpy",
    # Fast arithmetic that still keeps NaN and infinity, which kernels use to say "does not assemble".
    "fastmath": {"nsz", "arcp", "contract", "reassoc"},
    "no_cfunc_wrapper": True,
}
_INNER = {**_KERNEL, "_nrt": False, "no_cpython_wrapper": True}
_INLINE = {**_INNER, "forceinline": True}


class Deferred:
    """Stands in for a Numba object, which it builds when Python or another kernel first calls it."""

    __qualname__: str
    __wrapped__: Callable[..., Any]

    def __init__(self, function: Callable[..., Any], options: dict[str, Any] | None) -> None:
        """With `options`, the function is a kernel to compile. Without, it returns the object."""
        functools.update_wrapper(self, function)
        self.options = options

    @functools.cached_property
    def whole(self) -> Any:
        """The object as Python calls it."""
        from linksynth.compiled import compiler

        return compiler.whole(self.__wrapped__, self.options) if self.options else self.__wrapped__()

    @functools.cached_property
    def part(self) -> Any:
        """The object as other kernels call it."""
        from linksynth.compiled import compiler

        return compiler.part(self.__wrapped__, self.options) if self.options else self.whole

    @functools.cached_property
    def _numba_type_(self) -> Any:
        """Numba asks for this when it meets the object in a kernel."""
        from linksynth.compiled import compiler

        return compiler.type_of(self.part)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        function = self.whole if self.options is _KERNEL else self.__wrapped__
        return function(*arguments, **named)

    def __reduce__(self) -> str:
        return self.__qualname__  # It is pickled by name, like a function.


def kernel(function: Function) -> Function:
    """Compile a function that Python may call and that may allocate arrays.

    >>> @kernel
    ... def hypotenuse(a: float, b: float) -> float:
    ...     return (a * a + b * b) ** 0.5
    >>> hypotenuse(3.0, 4.0)
    5.0
    """
    return cast(Function, Deferred(function, _KERNEL))


def inner(function: Function) -> Function:
    """Compile a function that only other kernels call and that allocates nothing.

    It gets no Python wrapper and counts no references, which makes it quicker to compile and to call.
    If Python does call it, it runs as plain Python.
    """
    return cast(Function, Deferred(function, _INNER))


def inline(function: Function) -> Function:
    """Like `inner`, for a function so small or so hot that its code belongs in its callers."""
    return cast(Function, Deferred(function, _INLINE))


def lazy(factory: Callable[[], Any]) -> Any:
    """Let kernels call the Numba object, such as an intrinsic, that `factory` builds on first use."""
    return Deferred(factory, None)


def dispatcher(function: Callable[..., Any]) -> Any:
    """Return Numba's dispatcher for a function that was decorated here. What it compiles has an address."""
    return cast(Deferred, function).whole
