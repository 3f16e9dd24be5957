"""Compiles a function that compiled code calls as far as LLVM's bitcode, and no further.

Numba would optimise it and make machine code of it, and do both again in each caller up the chain.
That takes much of the compile time. It also unrolls loops before the caller's constants are known.
"""

from types import SimpleNamespace
from typing import Any

from llvmlite import binding
from numba.core.codegen import JITCodeLibrary

from nifsp.compiled.front_end import LeanCompiler

WRAPPER_MODULES = ("wrapper", "cfunc_wrapper")


class _Library(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        """Optimise only real functions. Numba would set up its passes for declarations and wrappers too."""
        module.data_layout = self._codegen._data_layout
        for function in () if module.name in WRAPPER_MODULES else module.functions:
            if not function.is_declaration:
                passes, builder = self._codegen._function_pass_manager()
                passes.run(function, builder)


class _ForLinkingOnly(_Library):
    def _optimize_final_module(self) -> None:
        """Do nothing: the function is optimised as part of each caller."""

    def _finalize_final_module(self) -> None:
        self._finalize_dynamic_globals()
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """A stub once finalised, since Numba would write a Python environment into the machine code."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen

    def serialize_using_object_code(self) -> Any:
        return self.serialize_using_bitcode()


class EntryCompiler(LeanCompiler):
    """Compiles to machine code a function that Python calls, or that is called by its address."""

    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Library(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class LinkingCompiler(LeanCompiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _ForLinkingOnly(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class LinkingContext:
    """Stands in for Numba's target context while a cached function is read, so that it stays bitcode."""

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def codegen(self) -> Any:
        return self

    def unserialize_library(self, serialized: tuple[str, str, bytes]) -> Any:
        name, _, bitcode = serialized
        library = _ForLinkingOnly(self._context.codegen(), name)
        library._final_module = binding.parse_bitcode(bitcode)
        library._finalize_final_module()
        return library
