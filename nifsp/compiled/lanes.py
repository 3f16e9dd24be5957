"""A row of integers held in vector registers. LLVM lowers it to AVX-512, AVX2, SSE or NEON alike.

Lanes support `+`, `-` and the functions here. Their arithmetic wraps around.
"""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

Lanes = Any
I32, I64 = ir.IntType(32), ir.IntType(64)
BATCH = 8  # rows that `row_totals` sums at once


class LanesType(types.Type):
    def __init__(self, bits: int, width: int) -> None:
        self.bits, self.width = bits, width
        super().__init__(f"Lanes{bits}x{width}")

    @property
    def vector(self) -> ir.VectorType:
        return ir.VectorType(ir.IntType(self.bits), self.width)


class RowsType(types.Type):
    """A pointer to a table: `rows[k]` loads or stores one row of lanes."""

    def __init__(self, lanes: LanesType) -> None:
        self.lanes = lanes
        super().__init__(f"Rows{lanes.bits}x{lanes.width}")


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: LanesType) -> None:
        super().__init__(manager, kind, kind.vector)


@register_model(RowsType)
class _RowsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: RowsType) -> None:
        super().__init__(manager, kind, ir.IntType(kind.lanes.bits).as_pointer())


def _row_pointer(builder: Any, kind: LanesType, rows: Any, index: Any) -> Any:
    first_lane = builder.gep(rows, [builder.mul(index, I64(kind.width))], inbounds=True)
    return builder.bitcast(first_lane, kind.vector.as_pointer())


def _load(builder: Any, kind: LanesType, rows: Any, index: Any) -> Any:
    return builder.load(_row_pointer(builder, kind, rows, index), align=kind.bits // 8)


def _pick(builder: Any, first: Any, second: Any, lanes: Any) -> Any:
    lanes = list(lanes)
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(I32, len(lanes)), lanes))


def _splat(builder: Any, kind: LanesType, number: Any) -> Any:
    single = builder.insert_element(kind.vector(None), builder.trunc(number, kind.vector.element), I32(0))
    return _pick(builder, single, single, [0] * kind.width)


def _folded(builder: Any, vector: Any, width: int) -> Any:
    """A vector of `width` lanes with the same total."""
    while (count := vector.type.count) > width:
        part = count // 2 if count % (2 * width) == 0 else width
        pieces = [_pick(builder, vector, vector, range(at, at + part)) for at in range(0, count, part)]
        vector = pieces[0]
        for piece in pieces[1:]:
            vector = builder.add(vector, piece)
    return vector


def _reduce(builder: Any, operation: str, vector: Any) -> Any:
    element = vector.type.element
    name = f"llvm.vector.reduce.{operation}.v{vector.type.count}i{element.width}"
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(element, [vector.type]), name)
    return builder.sext(builder.call(function, [vector]), I64)


def _register_width(kind: LanesType) -> int:
    """The lanes of the widest register, up to 512 bits, that divides a row."""
    return min(512 // kind.bits, kind.width & -kind.width)


def _elementwise(function: Any, emit: Any) -> None:
    type_callable(function)(lambda _: lambda a, b: a if isinstance(a, LanesType) and a == b else None)
    lower_builtin(function, LanesType, LanesType)(lambda _, builder, __, args: emit(builder, *args))


_elementwise(operator.add, lambda builder, a, b: builder.add(a, b))
_elementwise(operator.sub, lambda builder, a, b: builder.sub(a, b))


@type_callable(operator.getitem)
def _type_load(_: Any) -> Any:
    return lambda rows, index: rows.lanes if isinstance(rows, RowsType) else None


@type_callable(operator.setitem)
def _type_store(_: Any) -> Any:
    return lambda rows, index, row: types.none if isinstance(rows, RowsType) and row == rows.lanes else None


@lower_builtin(operator.getitem, RowsType, types.Integer)
def _lower_load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _load(builder, signature.return_type, *args)


@lower_builtin(operator.setitem, RowsType, types.Integer, LanesType)
def _lower_store(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind = signature.args[2]
    builder.store(args[2], _row_pointer(builder, kind, *args[:2]), align=kind.bits // 8)
    return context.get_dummy_value()


@intrinsic
def highest(_: Any, a: Any, b: Any) -> Any:
    """The lane-by-lane maximum."""
    return a(a, b), lambda _, builder, __, args: builder.select(builder.icmp_signed(">", *args), *args)


@intrinsic
def total(_: Any, a: Any) -> Any:
    """The sum of the lanes, which has to fit in one lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return _reduce(builder, "add", _folded(builder, args[0], _register_width(a)))

    return types.int64(a), emit


@intrinsic
def wide_total(_: Any, a: Any) -> Any:
    """The sum of the lanes, however large."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide = LanesType(min(64, 2 * a.bits), a.width)
        widened = args[0] if wide == a else builder.sext(args[0], wide.vector)
        return _reduce(builder, "add", _folded(builder, widened, _register_width(wide)))

    return types.int64(a), emit


@intrinsic
def batch_like(_: Any, a: Any) -> Any:
    """Room for BATCH rows. The compiler keeps them in registers when they fit."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        rows = cgutils.alloca_once(builder, ir.ArrayType(a.vector.element, BATCH * a.width))
        return builder.bitcast(rows, a.vector.element.as_pointer())

    return RowsType(a)(a), emit


@intrinsic
def row_totals(_: Any, rows: Any, less: Any) -> Any:
    """Lane j is the total of rows[j], minus the number `less`. The result has to fit in a lane.

    Summing the rows together shares the shuffles: it takes a third of the operations of BATCH totals.
    """
    kind = rows.lanes
    result = LanesType(kind.bits, BATCH)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        width = _register_width(kind)
        vectors = [_folded(builder, _load(builder, kind, args[0], I64(j)), width) for j in range(BATCH)]
        for group in (1, 2, 4):
            # Interleave two vectors in groups of lanes, so that lane j keeps belonging to row j % BATCH.
            block = max(2 * group, 128 // kind.bits)
            low = [
                start + at + lane + side
                for start in range(0, width, block)
                for at in range(0, block // 2, group)
                for side in (0, width)
                for lane in range(group)
            ]
            high = [lane + block // 2 for lane in low]
            vectors = [
                builder.add(_pick(builder, a, b, low), _pick(builder, a, b, high))
                for a, b in zip(vectors[::2], vectors[1::2], strict=True)
            ]
        return builder.sub(_folded(builder, vectors[0], BATCH), _splat(builder, result, args[1]))

    return result(rows, types.int64), emit


@intrinsic
def at_most(_: Any, a: Any, limit: Any) -> Any:
    """A bit mask of the lanes that are at most the number `limit`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        passing = builder.icmp_signed("<=", args[0], _splat(builder, a, args[1]))
        return builder.zext(builder.bitcast(passing, ir.IntType(a.width)), I64)

    return types.int64(a, types.int64), emit


@intrinsic
def lane(_: Any, a: Any, index: Any) -> Any:
    return types.int64(a, types.int64), lambda _, builder, __, args: builder.sext(
        builder.extract_element(*args), I64
    )
