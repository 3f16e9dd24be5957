"""Compiles a function that only compiled code calls as far as LLVM's text, and no further.

Numba would optimise it and make machine code of it, and do both again in each caller up the chain.
That takes a quarter of the compile time. It also unrolls loops before the caller's constants are known.
"""

from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _ForLinkingOnly(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        """Its callers do that."""

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        """Numba asks for it to write a Python environment into the machine code."""
        return SimpleNamespace(set_env=lambda *_: None) if self._finalized else self._codegen


class InlinedCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _ForLinkingOnly(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
