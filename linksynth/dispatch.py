"""Calling one kernel from another by its address.

Numba compiles a callee again inside each of its callers. A kernel that is called by address is compiled once,
on its own, and only when something asks for its address. The caller need not know which kernel it calls.

Large arguments travel as one `reference`, which the callee opens with `[0]`. Passed by value, every array in
a named tuple would be copied onto the stack at each call.
"""

from collections.abc import Callable
from typing import Any, Protocol, TypeVar

from linksynth.compiled import dispatcher, lazy

Value = TypeVar("Value", covariant=True)


class Reference(Protocol[Value]):
    """Inside a kernel, the place of a value that belongs to a caller."""

    def __getitem__(self, zero: int, /) -> Value: ...


def compile_for(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Compile a kernel for these Numba types, or load it from the cache, and return Numba's record of it."""
    compiled = dispatcher(function)
    compiled.compile(arguments)
    return compiled.overloads[arguments]


def address_of(function: Callable[..., Any], value_type: Any) -> int:
    """The address, in this process, of a kernel that takes a reference to such a value and two integers."""
    from numba import types

    code = compile_for(function, (types.CPointer(value_type), types.int64, types.int64))
    return int(code.library.get_pointer_to_function(code.fndesc.llvm_func_name))


def _reference() -> Any:
    from numba import extending, types
    from numba.core import cgutils

    def typing(_: Any, value: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            return cgutils.alloca_once_value(builder, arguments[0])

        return types.CPointer(value)(value), generate

    return extending.intrinsic(typing)


def _caller(returns: str) -> Any:
    from numba import extending, types

    result = getattr(types, returns)

    def typing(_: Any, address: Any, pointer: Any, first: Any, second: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            taken = signature.args[1:]
            kind = context.call_conv.get_function_type(result, taken)
            callee = builder.inttoptr(arguments[0], kind.as_pointer())
            return context.call_conv.call_function(builder, callee, result, taken, arguments[1:])[1]

        return result(types.int64, pointer, types.int64, types.int64), generate

    return extending.intrinsic(typing)


reference: Callable[[Any], Reference[Any]] = lazy(_reference)
"""In a kernel: a reference to a value. It lasts until that kernel returns."""

call: Callable[[int, Reference[Any], int, int], None] = lazy(lambda: _caller("none"))
"""In a kernel: run the kernel at an address, which returns nothing."""

call_for_float: Callable[[int, Reference[Any], int, int], float] = lazy(lambda: _caller("float64"))
"""In a kernel: run the kernel at an address, and return the float that it gives."""
