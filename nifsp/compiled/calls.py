"""Compiles a function ahead of its first call, calls one by its address, and notices compiling."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache
from typing import Any

from llvmlite import ir
from numba import njit, typeof, types
from numba.core import cgutils, event
from numba.core.errors import NumbaError

from nifsp.compiled.cache import compile_lock
from nifsp.compiled.instructions import I64, instruction
from nifsp.errors import InputError
from nifsp.garbage import without_collecting


def compiled_for(function: Any, *examples: object) -> Any:
    """A `jit` function, compiled now for arguments like these, so that no clock ever sees it compile."""
    entry_point(function, *examples)
    return function


def entry_point(function: Any, *examples: object) -> Any:
    """Like `compiled_for`, but skips Numba's slow type check: arguments must be of exactly these types."""
    return _compile(function, tuple(map(typeof, examples)))


@cache
def address_of(function: Any, *kinds: Any) -> int:
    """Compile a `jit` function that returns an integer, for `call`. Each kind is a `StructType` or `int`."""
    kinds = tuple(types.int64 if kind is int else kind for kind in kinds)
    _compile(function, kinds)
    return int(types.CompileResultWAP(function.overloads[kinds]).address)


@cache
def _compile(function: Any, kinds: tuple[types.Type, ...]) -> Any:
    with compile_lock(f"{function.__name__}{kinds}"), without_collecting():
        return function.compile(kinds)


@instruction(lambda address, arguments: types.int64(address, arguments))
def call(builder: Any, _: Any, address: Any, arguments: Any) -> Any:
    """Call through a pointer, so that one compiled algorithm serves every kernel."""
    values = cgutils.unpack_tuple(builder, arguments)
    kind = ir.FunctionType(I64, [value.type for value in values])
    return builder.call(builder.inttoptr(address, kind.as_pointer()), values)


def compile_users(function: Any, *examples: object) -> tuple[Any, bool]:
    """Compile a user's function, with or without `@njit`. Also returns whether it had to be compiled."""
    try:
        compiled, kinds = _without_the_gil(function), tuple(map(typeof, examples))
        if is_new := kinds not in compiled.overloads:
            compiled.compile(kinds)
    except (NumbaError, TypeError, ValueError) as error:
        raise InputError(f"Numba cannot compile {getattr(function, '__name__', function)}: {error}") from None
    return compiled, is_new


@cache
def _without_the_gil(function: Any) -> Any:
    """The function as one that releases the GIL when compiled, so that Ctrl-C can stop it."""
    options = getattr(function, "targetoptions", {})
    if options.get("nogil"):
        return function
    kept = {key: value for key, value in options.items() if key != "nopython"}
    return njit(**kept | {"nogil": True})(getattr(function, "py_func", function))


class Compilations(event.Listener):
    """Notices Numba's work by its re-entrant lock, which it takes to compile and to load from its cache."""

    def __init__(self, on_begin: Callable[[], None], on_finish: Callable[[], object]) -> None:
        self.seen = False
        self._depth, self._on_begin, self._on_finish = 0, on_begin, on_finish

    def on_start(self, _: event.Event) -> None:
        self.seen = True
        self._depth += 1
        if self._depth == 1:
            self._on_begin()

    def on_end(self, _: event.Event) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._on_finish()

    def listening(self) -> AbstractContextManager[object]:
        return event.install_listener("numba:compiler_lock", self)


def on_first_compilation(callback: Callable[[], None]) -> AbstractContextManager[object]:
    """A context that calls `callback` when Numba first compiles. Loading from the cache does not count."""
    return event.install_listener("numba:compile", Compilations(cache(callback), lambda: None))
