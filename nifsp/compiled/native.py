"""Calls out of compiled code: to a function at an address, to the CPU clock, and to single instructions."""

import time
from functools import cache
from typing import Any

from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.extending import intrinsic

from nifsp.compiled.cache import compile_lock
from nifsp.compiled.lanes import I32, I64, LanesType, choosing


def compiled_for(function: Any, *examples: object) -> Any:
    """A `jit` function, compiled now for arguments like these, so that no clock ever sees it compile."""
    entry_point(function, *examples)
    return function


def entry_point(function: Any, *examples: object) -> Any:
    """The same without Numba's slow look at the arguments, which must then be of just these types."""
    return _compile(function, tuple(typeof(example) for example in examples))


@cache
def address_of(function: Any, *argument_types: types.Type) -> int:
    """Compile a `jit` function that returns an integer, for `call`."""
    _compile(function, argument_types)
    return int(types.CompileResultWAP(function.overloads[argument_types]).address)


def _compile(function: Any, kinds: tuple[types.Type, ...]) -> Any:
    with compile_lock(f"{function.__name__}{kinds}"):
        return function.compile(kinds)


@intrinsic(prefer_literal=False)
def call(_: Any, address: Any, arguments: Any) -> Any:
    """Call through a pointer, so that one compiled algorithm serves every kernel."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        values = cgutils.unpack_tuple(builder, args[1])
        kind = ir.FunctionType(I64, [value.type for value in values])
        return builder.call(builder.inttoptr(args[0], kind.as_pointer()), values)

    return types.int64(address, arguments), emit


@intrinsic
def cpu_nanoseconds(_: Any) -> Any:
    """The clock of `time.process_time_ns`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        timespec = cgutils.alloca_once(builder, ir.ArrayType(I64, 2))
        kind = ir.FunctionType(I32, [I32, timespec.type])
        read = cgutils.get_or_insert_function(builder.module, kind, "clock_gettime")
        builder.call(read, [I32(time.CLOCK_PROCESS_CPUTIME_ID), timespec])
        seconds, nanoseconds = cgutils.unpack_tuple(builder, builder.load(timespec), 2)
        return builder.add(builder.mul(seconds, I64(10**9)), nanoseconds)

    return types.int64(), emit


@intrinsic(prefer_literal=False)
def shifted(_: Any, pointer: Any, count: Any) -> Any:
    """A pointer to `pointer[count]`: of numbers, or of rows that fill one register."""
    return pointer(pointer, types.int64), lambda _, builder, __, args: builder.gep(args[0], [args[1]])


@intrinsic
def lowest_bit(_: Any, bits: Any) -> Any:
    """The index of the lowest bit that is set."""
    return types.int64(types.int64), lambda _, builder, __, args: builder.cttz(args[0], cgutils.true_bit)


@intrinsic(prefer_literal=False)
def steady_max(_: Any, a: Any, b: Any) -> Any:
    """`max` that never branches. On x86, LLVM may guess that a branch is quicker, and lose fourfold."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        if isinstance(a, LanesType):
            return choosing(a, ">")[1](context, builder, signature, args)
        if a != types.int64:
            return builder.select(builder.fcmp_ordered(">", *args), *args)
        # Comparing with a copy that LLVM cannot see through keeps it from making a plain maximum of this.
        copy = builder.call(ir.InlineAsm(ir.FunctionType(I64, [I64]), "", "=r,0"), [args[1]])
        chosen = builder.select(builder.icmp_signed(">", args[0], copy), *args)
        chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
        return chosen

    return a(a, a), emit


@intrinsic
def count_bits(_: Any, bits: Any) -> Any:
    return types.int64(types.int64), lambda _, builder, __, args: builder.ctpop(args[0])


@intrinsic
def keep_rolled(_: Any) -> Any:
    """Keeps LLVM from unrolling the loop around it: on a short loop, the remainder's branches cost more."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        nothing = ir.InlineAsm(ir.FunctionType(ir.VoidType(), []), "", "", side_effect=True)
        builder.call(nothing, [], attrs=("convergent",))
        return context.get_dummy_value()

    return types.none(), emit
