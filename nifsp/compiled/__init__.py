"""What Numba lacks for this solver: a safe cache, structs passed by pointer, and vector registers."""

from collections.abc import Callable
from typing import Any, TypeVar, cast, overload

from numba import njit, types
from numba.core.compiler import Compiler

from nifsp.compiled.cache import SourceKeyedCache
from nifsp.compiled.inlined import InlinedCompiler

Function = TypeVar("Function", bound=Callable[..., Any])


@overload
def jit(function: Function, /) -> Function: ...
@overload
def jit(*, inline: bool = False) -> Callable[[Function], Function]: ...
def jit(function: Any = None, /, *, inline: bool = False) -> Any:
    """Compile on first use. The code releases the GIL, and can allocate nothing.

    An `inline` function serves compiled callers only.
    """

    def decorate(function: Function) -> Function:
        dispatcher = njit(
            nogil=True,
            error_model="numpy",
            _nrt=False,
            forceinline=inline,
            pipeline_class=InlinedCompiler if inline else Compiler,
            no_cpython_wrapper=inline,
            no_cfunc_wrapper=inline,
        )(function)
        # Numba would compile it again for each constant that a caller passes. LLVM folds those anyway.
        template = dispatcher.get_call_template
        dispatcher.get_call_template = lambda kinds, named: template(
            tuple(map(types.unliteral, kinds)), named
        )
        if not inline:
            dispatcher._cache = SourceKeyedCache(function)
        return cast(Function, dispatcher)

    return decorate(function) if function else decorate
