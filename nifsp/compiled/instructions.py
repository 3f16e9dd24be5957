"""What Python cannot say, written in LLVM's language: pointers, bits, the CPU clock and hints."""

import time
from collections.abc import Callable
from functools import wraps
from inspect import Signature, signature
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

I32, I64 = ir.IntType(32), ir.IntType(64)


def instruction(typed: Callable[..., Any]) -> Callable[[Any], Any]:
    """Lets compiled code call `emit(builder, kinds, *arguments)`, as a function of the arguments alone.

    `typed` gives the signature from the arguments' types. `kinds` are the argument types in that signature.
    """

    def decorate(emit: Any) -> Any:
        def lower(context: Any, builder: Any, chosen: Any, arguments: Any) -> Any:
            value = emit(builder, chosen.args, *arguments)
            return context.get_dummy_value() if value is None else value

        definition: Any = wraps(emit)(lambda _, *kinds: (typed(*kinds), lower))
        definition.__signature__ = Signature(list(signature(emit).parameters.values())[1:])
        return intrinsic(definition)

    return decorate


def library_call(builder: Any, name: str, result: Any, *values: Any) -> Any:
    """Emit a call of a function of the C library, or of one of LLVM's own."""
    kind = ir.FunctionType(result, [value.type for value in values])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), values)


@instruction(lambda: types.int64())
def cpu_nanoseconds(builder: Any, _: Any) -> Any:
    """The clock of `time.process_time_ns`."""
    timespec = cgutils.alloca_once(builder, ir.ArrayType(I64, 2))
    library_call(builder, "clock_gettime", I32, I32(time.CLOCK_PROCESS_CPUTIME_ID), timespec)
    seconds, nanoseconds = cgutils.unpack_tuple(builder, builder.load(timespec), 2)
    return builder.add(builder.mul(seconds, I64(10**9)), nanoseconds)


@instruction(lambda pointer, count: pointer(pointer, types.int64))
def shifted(builder: Any, _: Any, pointer: Any, count: Any) -> Any:
    """A pointer to `pointer[count]`: of numbers, or of rows that fill one register."""
    return builder.gep(pointer, [count])


@intrinsic
def as_array(_: Any, pointer: Any, length: Any) -> Any:
    """View `length` integers as an array, with no copy. Numba's `carray` needs code that may allocate."""

    def emit(context: Any, builder: Any, chosen: Any, values: Any) -> Any:
        array = context.make_array(chosen.return_type)(context, builder)
        context.populate_array(
            array, data=values[0], shape=[values[1]], strides=[I64(8)], itemsize=8, meminfo=None
        )
        return array._getvalue()

    return types.int64[::1](pointer, types.int64), emit


@instruction(lambda bits: types.int64(types.int64))
def lowest_bit(builder: Any, _: Any, bits: Any) -> Any:
    """The index of the lowest bit that is set."""
    return builder.cttz(bits, cgutils.true_bit)


@instruction(lambda bits: types.int64(types.int64))
def count_bits(builder: Any, _: Any, bits: Any) -> Any:
    return builder.ctpop(bits)


@instruction(lambda: types.none())
def keep_rolled(builder: Any, _: Any) -> None:
    """Keeps LLVM from unrolling the loop around it: on a short loop, the remainder's branches cost more."""
    nothing = ir.InlineAsm(ir.FunctionType(ir.VoidType(), []), "", "", side_effect=True)
    builder.call(nothing, [], attrs=("convergent",))
