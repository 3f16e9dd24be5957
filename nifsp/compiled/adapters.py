"""Compiles a user's shop or objective so that it may allocate, and no fault of it passes for a value."""

from collections.abc import Callable, Sequence
from types import FunctionType
from typing import Any

import numpy as np
from numba import njit, typeof, types
from numba.core.registry import cpu_target
from numba.core.runtime import rtsys
from numba.extending import intrinsic

from nifsp.arrays import Whole
from nifsp.compiled.cache import SourceKeyedCache, compile_lock
from nifsp.compiled.instructions import I64
from nifsp.compiled.sources import digest_of
from nifsp.errors import InputError
from nifsp.rules import Rule
from nifsp.rules.faults import not_compiled
from nifsp.rules.functions import copy_of

CHECKED = {"boundscheck": True, "forceinline": True, "no_cfunc_wrapper": True}
_adapters: dict[str, Any] = {}  # keeps their machine code alive


def adapter_address(rule: Rule, arguments: Sequence[Any], adapter_for: Callable[..., Any], kind: Any) -> int:
    """Compile `adapter_for(function, unpack)`, a function of one struct of that `kind`, for `call`.

    In it, `function` is the rule's with every index checked, and `unpack(words)` makes `arguments` from
    their `words_of`. A call by address returns 0 for an exception, so 0 must stand for a fault.
    """
    function = rule.function
    kinds = typeof(tuple(arguments))
    users = function, rule.identity  # the rule's text has what a digest cannot see, such as an enum's members
    digest = digest_of(users, adapter_for, str(kinds), [type(one) for one in arguments], str(kind))
    if digest not in _adapters:

        def compiled(copy: FunctionType, **options: Any) -> Any:
            # Code from the cache is linked by its name, and needs a module that can be imported.
            copy.__module__, copy.__qualname__ = "nifsp.rules", f"{copy.__name__}_{digest}"
            return njit(nogil=True, no_cpython_wrapper=True, **options)(copy)

        checked = copy_of(function, lambda one: compiled(one, **CHECKED))
        adapter = compiled(adapter_for(checked, _unpacker(kinds)))
        adapter._cache = SourceKeyedCache(adapter.py_func)
        rtsys.initialize(cpu_target.target_context)  # code from the cache needs the allocator
        try:
            with compile_lock(digest):
                adapter.compile((kind,))
        except Exception as error:
            raise InputError(f"Numba cannot compile {rule.name}. {not_compiled(function, error)}") from None
        _adapters[digest] = adapter.overloads[kind,]
    return int(types.CompileResultWAP(_adapters[digest]).address)


def words_of(value: Any) -> Whole:
    """A number, an array or a tuple of these as 64-bit words. An array is its address and then its shape."""
    if isinstance(value, tuple):
        return np.concatenate([words_of(one) for one in value])
    if isinstance(value, np.ndarray):
        return np.array([value.ctypes.data, *value.shape], np.int64)
    return np.array([value]).view(np.int64)


def _unpacker(kinds: Any) -> Any:
    """Make `unpack`, which undoes `words_of`. Its arrays have no reference counts to contend for."""

    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        addresses = (builder.gep(values[0], [I64(at)]) for at in range(2**31))

        def word(kind: Any = types.int64) -> Any:
            return builder.load(builder.bitcast(next(addresses), context.get_value_type(kind).as_pointer()))

        def unpacked(kind: Any) -> Any:
            if isinstance(kind, types.BaseTuple):
                return context.make_tuple(builder, kind, [unpacked(one) for one in kind])
            if not isinstance(kind, types.Array):
                return word(kind)
            data, strides = word(types.CPointer(kind.dtype)), [I64(8)]
            # Knowing that no length is negative, LLVM drops the checks of an index that runs up to one.
            shape = [builder.and_(word(), I64(2**62 - 1)) for _ in range(kind.ndim)]
            for length in shape[:0:-1]:
                strides.insert(0, builder.mul(strides[0], length))
            array = context.make_array(kind)(context, builder)
            context.populate_array(array, data=data, shape=shape, strides=strides, itemsize=8, meminfo=None)
            return array._getvalue()

        return unpacked(kinds)

    def unpack(_: Any, words: Any) -> Any:
        return kinds(words), emit

    return intrinsic(unpack)


@intrinsic
def last_of(_: Any, answer: Any) -> Any:
    """The last item of a tuple. Anything else stays as it is."""
    is_tuple = isinstance(answer, types.BaseTuple)

    def emit(context: Any, builder: Any, chosen: Any, values: Any) -> Any:
        last = builder.extract_value(values[0], len(answer) - 1) if is_tuple else values[0]
        context.nrt.incref(builder, chosen.return_type, last)
        return last

    return (answer[-1] if is_tuple else answer)(answer), emit
