"""Numba's dispatcher, joined to our cache. This file and `linking` rely on Numba's internals."""

import functools
import itertools
import pickle
import secrets
from collections.abc import Callable
from typing import Any

import numba
from numba.core import serialize, sigutils
from numba.core.bytecode import FunctionIdentity
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import CPUDispatcher, cpu_target
from numba.core.runtime import rtsys

from linksynth.compiled import cache, dispatcher
from linksynth.compiled.fingerprint import fingerprint
from linksynth.compiled.linking import PartCompiler, WholeCompiler

_FORMAT = 1
"""Raise this when a change here or in `linking` alters the machine code or the way it is stored."""

# Numba tells functions of one name apart by a counter. Kernels that different processes compiled are
# linked together here, so each process must count from a different start.
FunctionIdentity._unique_ids = itertools.count(secrets.randbits(48))


def whole(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Return the dispatcher that makes a function's machine code, as `numba.njit` would."""
    return function if numba.config.DISABLE_JIT else _CachedDispatcher(function, options, WholeCompiler)


def part(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Return the dispatcher that other kernels call a function through."""
    return _CachedDispatcher(function, {**options, "no_cpython_wrapper": True}, PartCompiler)


def type_of(value: Any) -> Any:
    """Return the type that a Numba object has inside a kernel."""
    cpu_target.typing_context.refresh()  # An intrinsic that was built just now is not yet known.
    return cpu_target.typing_context.resolve_value_type(value)


def must_compile(function: Callable[..., Any]) -> bool:
    """Whether the disk lacks a kernel's machine code, and could keep it."""
    if numba.config.DISABLE_JIT or not cache.is_writable(cache.folders()[-1]):
        return False
    return cache.read(f"{dispatcher(function)._cache.stem}-*.nbc") is None


class _KernelCache(NullCache):  # type: ignore[misc]
    """Keeps one file for each signature of a kernel."""

    def __init__(self, function: Callable[..., Any], options: dict[str, Any], compiler: type) -> None:
        self._function, self._options, self._compiler = function, options, compiler

    @functools.cached_property
    def stem(self) -> str:
        name = self._function.__name__.strip("<>")
        return f"{name}-{fingerprint(self._function, (self._options, self._compiler), _FORMAT)}"

    def file_name(self, signature: Any) -> str:
        arguments, result = sigutils.normalize_signature(signature)
        processor = cpu_target.target_context.codegen().magic_tuple()
        layouts = [_layout(kind) for kind in (*arguments, result)]
        return f"{self.stem}-{fingerprint(layouts, processor, numba.config.BOUNDSCHECK)}.nbc"

    def load_overload(self, signature: Any, context: Any) -> Any:
        content = cache.read(self.file_name(signature))
        if content is None:
            return None
        # Numba's cache would also import all that the compiler needs, which takes longer than loading.
        rtsys.initialize(context)
        code, description, *rest = pickle.loads(content)
        context.codegen()._engine._defined_symbols |= self._entries(description)
        return CompileResult._rebuild(context, code, description, *rest)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not compiled.library.has_dynamic_globals:  # Such code holds addresses of this process.
            cache.write(self.file_name(signature), serialize.dumps(compiled._reduce()))

    def _entries(self, description: Any) -> set[str]:
        """Return the symbols that Numba will look up. It would find them in the intermediate form."""
        wrapper = [] if "no_cpython_wrapper" in self._options else [description.llvm_cpython_wrapper_name]
        return {description.llvm_func_name, *wrapper}


class _CachedDispatcher(CPUDispatcher):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any], options: dict[str, Any], compiler: type) -> None:
        super().__init__(function, targetoptions=dict(options), pipeline_class=compiler)
        self._cache = _KernelCache(function, options, compiler)

    def compile(self, signature: Any) -> Any:
        """Compile or load the kernel. If another process is compiling it, wait and load that."""
        with global_compiler_lock:
            if tuple(sigutils.normalize_signature(signature)[0]) in self.overloads:
                return super().compile(signature)
            with cache.claim(self._cache.file_name(signature)):
                return super().compile(signature)


def _layout(kind: Any) -> Any:
    """Describe a Numba type. Its own name leaves out the fields of a named tuple."""
    if isinstance(kind, numba.types.BaseTuple):
        return getattr(kind, "instance_class", None), [_layout(member) for member in kind]
    if isinstance(kind, numba.types.Dispatcher):
        return kind.dispatcher.py_func
    return str(kind)
