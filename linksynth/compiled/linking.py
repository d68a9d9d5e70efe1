"""Optimising a kernel once, as a whole, which takes little more than half of Numba's usual time.

Numba optimises every function and makes machine code of it, and then does both again inside each of its
callers. Here a function that a kernel calls is a part: it stays in LLVM's intermediate form until it is
linked into a whole kernel. The whole keeps private copies of its parts, so its results do not depend on
which other kernels the process has loaded.
"""

from typing import Any

from llvmlite import binding as llvm
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_ENVIRONMENT = "_ZN08NumbaEnv"
"""How the variables begin in which Numba stores each function's Python surroundings."""
_RUNTIME = ("NRT_", "nrt_")
"""How Numba's reference counting functions begin. Its optimiser must still recognise them."""


class _Library(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_functions(self, module: Any) -> None:
        """Tidy the code that Numba wrote. These few passes shrink it severalfold, at little cost."""
        module.data_layout = self._codegen._data_layout
        passes = llvm.create_new_module_pass_manager()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        passes.run(module, self._codegen._pass_builder())


class _Whole(_Library):
    def _optimize_final_module(self) -> None:
        for function in self._final_module.functions:
            if function.linkage == llvm.Linkage.linkonce_odr and not function.name.startswith(_RUNTIME):
                function.linkage = llvm.Linkage.internal
        super()._optimize_final_module()

    def _get_module_for_linking(self) -> Any:
        """Callers link the part instead, so the cache need not keep a whole kernel's intermediate form."""
        return llvm.parse_assembly(str(self._codegen._create_empty_module(self.name)))


class _Part(_Library):
    _final_module: Any

    def _optimize_final_module(self) -> None:
        """Set the code aside for callers to link. Only the variables that Numba fills become machine code."""
        code = self._shared_module = self._final_module
        for function in code.functions:
            if not function.is_declaration and function.linkage == llvm.Linkage.external:
                function.linkage = llvm.Linkage.linkonce_odr  # Two parts may both bring a third.
        self._finalize_dynamic_globals()
        variables = [value for value in code.global_variables if value.name.startswith(_ENVIRONMENT)]
        empty = self._codegen._create_empty_module(self.name)
        self._final_module = llvm.parse_assembly("\n".join(map(str, [empty, *variables])))


class WholeCompiler(Compiler):  # type: ignore[misc]
    """Makes machine code of a function and all that it calls."""

    library: type[_Library] = _Whole

    def compile_extra(self, function: Any) -> Any:
        self.state.library = self.library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class PartCompiler(WholeCompiler):
    """Prepares a function to be linked into its callers."""

    library = _Part
