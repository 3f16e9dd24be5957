"""What Numba lacks for this solver: a safe cache, structs passed by pointer, and vector registers."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar, cast, overload

from numba import njit, types

from nifsp.compiled.cache import SourceKeyedCache
from nifsp.compiled.linking import EntryCompiler, LinkingCompiler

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
        options = {"nogil": True, "error_model": "numpy", "_nrt": False, "forceinline": inline}
        unwrapped = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
        entry = linked = njit(pipeline_class=LinkingCompiler, **options, **unwrapped)(function)
        linked._cache = SourceKeyedCache(function, linked=True)
        if not inline:
            entry = njit(pipeline_class=EntryCompiler, **options)(function)
            entry._cache = SourceKeyedCache(function)
        # Compiled callers get `linked`.
        entry.get_call_template = partial(_for_plainest, function, linked.get_call_template)
        entry.get_overload = linked.get_overload
        return cast(Function, entry)

    return decorate(function) if function else decorate


def _for_plainest(function: Any, template: Any, kinds: Any, named: Any) -> Any:
    """Call with the plainest types, or Numba would compile again for each constant and struct subclass."""

    def plainest(name: str, kind: Any) -> Any:
        return kind.as_used_by(function, name) if hasattr(kind, "as_used_by") else types.unliteral(kind)

    in_order = tuple(map(plainest, function.__code__.co_varnames, kinds))
    return template(in_order, {name: plainest(name, kind) for name, kind in named.items()})
