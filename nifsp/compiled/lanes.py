"""A row of numbers held in vector registers. LLVM lowers it to AVX-512, AVX2, SSE or NEON alike.

Lanes support `+`, `-`, `*` and the functions here. Their arithmetic wraps around, unless they saturate.
`==` and `!=` give 1 or 0 in each lane.
"""

import operator
from collections.abc import Callable, Iterable
from functools import reduce
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

Lanes = Any
I32, I64 = ir.IntType(32), ir.IntType(64)
BATCH = 8  # rows that `row_totals` sums at once
CACHE_LINE = 64


class LanesType(types.Type):
    """A row is cut into equal registers, since LLVM handles a vector of odd width lane by lane.

    Lanes that are `saturating` have no sign, and a sum that is too large stays at their highest value.
    Those that are `real` hold float32, and support `/` but no comparison.
    """

    def __init__(self, bits: int, width: int, saturating: bool = False, real: bool = False) -> None:
        self.bits, self.width, self.saturating, self.real = bits, width, saturating, real
        super().__init__(f"{'Saturating' if saturating else 'Real' if real else ''}Lanes{bits}x{width}")

    @property
    def register(self) -> ir.VectorType:
        element = ir.FloatType() if self.real else ir.IntType(self.bits)
        return ir.VectorType(element, min(512 // self.bits, self.width & -self.width))

    @property
    def registers(self) -> int:
        return int(self.width // self.register.count)


class RowsType(types.Type):
    """A pointer to a table: `rows[k]` loads or stores one row of lanes."""

    def __init__(self, lanes: LanesType) -> None:
        self.lanes = lanes
        super().__init__(f"RowsOf{lanes}")


def aligned_rows(count: int, lanes: LanesType) -> NDArray[Any]:
    """Zeroed rows that start on a cache line."""
    size = count * lanes.width * lanes.bits // 8
    memory = np.zeros(size + CACHE_LINE, dtype=np.uint8)
    start = -memory.ctypes.data % CACHE_LINE
    return (
        memory[start : start + size]
        .view(np.float32 if lanes.real else f"int{lanes.bits}")
        .reshape(-1, lanes.width)
    )


@register_model(LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: LanesType) -> None:
        super().__init__(manager, kind, ir.ArrayType(kind.register, kind.registers))


@register_model(RowsType)
class _RowsModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: RowsType) -> None:
        super().__init__(manager, kind, kind.lanes.register.as_pointer())


def _places(builder: Any, kind: LanesType, rows: Any, index: Any) -> list[Any]:
    first = builder.gep(rows, [builder.mul(builder.sext(index, I64), I64(kind.registers))], inbounds=True)
    return [builder.gep(first, [I64(offset)], inbounds=True) for offset in range(kind.registers)]


def _load(builder: Any, kind: LanesType, rows: Any, index: Any) -> list[Any]:
    return [builder.load(place, align=kind.bits // 8) for place in _places(builder, kind, rows, index)]


def _pick(builder: Any, first: Any, second: Any, lanes: Iterable[int]) -> Any:
    chosen = list(lanes)
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(I32, len(chosen)), chosen))


def splat(builder: Any, vector: ir.VectorType, number: Any) -> Any:
    narrow = number if number.type == vector.element else builder.trunc(number, vector.element)
    single = builder.insert_element(vector(None), narrow, I32(0))
    return _pick(builder, single, single, [0] * vector.count)


def _lane_by_lane(builder: Any, operation: Callable[[Any, Any], Any], rows: Any) -> Any:
    pairs = zip(*(cgutils.unpack_tuple(builder, row) for row in rows), strict=True)
    return cgutils.pack_array(builder, [operation(*pair) for pair in pairs])


@type_callable(operator.add)
@type_callable(operator.iadd)
@type_callable(operator.sub)
@type_callable(operator.isub)
@type_callable(operator.mul)
def _type_arithmetic(_: Any) -> Any:
    return lambda a, b: a if isinstance(a, LanesType) and a == b else None


@type_callable(operator.truediv)
def _type_division(_: Any) -> Any:
    return lambda a, b: a if isinstance(a, LanesType) and a.real and a == b else None


@type_callable(operator.eq)
@type_callable(operator.ne)
def _type_equality(_: Any) -> Any:
    return lambda a, b: a if isinstance(a, LanesType) and not a.real and a == b else None


@type_callable(operator.getitem)
def _type_load(_: Any) -> Any:
    return lambda rows, index: rows.lanes if isinstance(rows, RowsType) else None


@type_callable(operator.setitem)
def _type_store(_: Any) -> Any:
    return lambda rows, index, row: types.none if isinstance(rows, RowsType) and row == rows.lanes else None


@lower_builtin(operator.add, LanesType, LanesType)
@lower_builtin(operator.iadd, LanesType, LanesType)
def _lower_add(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind, register = signature.return_type, signature.return_type.register
    if not kind.saturating:
        return _lane_by_lane(builder, builder.fadd if kind.real else builder.add, args)
    name, function = f"llvm.uadd.sat.v{register.count}i{kind.bits}", ir.FunctionType(register, [register] * 2)
    add = cgutils.get_or_insert_function(builder.module, function, name)
    return _lane_by_lane(builder, lambda x, y: builder.call(add, [x, y]), args)


@lower_builtin(operator.sub, LanesType, LanesType)
@lower_builtin(operator.isub, LanesType, LanesType)
def _lower_subtract(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _lane_by_lane(builder, builder.fsub if signature.return_type.real else builder.sub, args)


@lower_builtin(operator.mul, LanesType, LanesType)
def _lower_multiply(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _lane_by_lane(builder, builder.fmul if signature.return_type.real else builder.mul, args)


@lower_builtin(operator.eq, LanesType, LanesType)
def _lower_equality(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _lane_by_lane(builder, lambda x, y: builder.zext(builder.icmp_signed("==", x, y), x.type), args)


@lower_builtin(operator.ne, LanesType, LanesType)
def _lower_inequality(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _lane_by_lane(builder, lambda x, y: builder.zext(builder.icmp_signed("!=", x, y), x.type), args)


@lower_builtin(operator.truediv, LanesType, LanesType)
def _lower_divide(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return _lane_by_lane(builder, builder.fdiv, args)


@lower_builtin(operator.getitem, RowsType, types.Integer)
def _lower_load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return cgutils.pack_array(builder, _load(builder, signature.return_type, *args))


@lower_builtin(operator.setitem, RowsType, types.Integer, LanesType)
def _lower_store(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind, registers = signature.args[2], cgutils.unpack_tuple(builder, args[2])
    for register, place in zip(registers, _places(builder, kind, *args[:2]), strict=True):
        builder.store(register, place, align=kind.bits // 8)
    return context.get_dummy_value()


def choosing(kind: LanesType, comparison: str) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        whole = builder.icmp_unsigned if kind.saturating else builder.icmp_signed
        compare = builder.fcmp_ordered if kind.real else whole
        return _lane_by_lane(builder, lambda x, y: builder.select(compare(comparison, x, y), x, y), args)

    return kind(kind, kind), emit


@intrinsic
def highest(_: Any, a: Any, b: Any) -> Any:
    """The lane-by-lane maximum."""
    return choosing(a, ">")


@intrinsic
def least(_: Any, a: Any, b: Any) -> Any:
    """The lane-by-lane minimum."""
    return choosing(a, "<")


@intrinsic
def total(_: Any, a: Any) -> Any:
    """The sum of the lanes, however large."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        wide = ir.VectorType(ir.IntType(min(64, 2 * a.bits)), a.register.count)
        summed = reduce(
            builder.add, [builder.sext(part, wide) for part in cgutils.unpack_tuple(builder, args[0])]
        )
        name = f"llvm.vector.reduce.add.v{wide.count}i{wide.element.width}"
        function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(wide.element, [wide]), name)
        return builder.sext(builder.call(function, [summed]), I64)

    return types.int64(a), emit


@intrinsic
def batch_like(_: Any, a: Any) -> Any:
    """Room for BATCH rows. The compiler keeps them in registers when it can."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        rows = cgutils.alloca_once(builder, ir.ArrayType(a.register, BATCH * a.registers))
        return builder.bitcast(rows, a.register.as_pointer())

    return RowsType(a)(a), emit


@intrinsic
def row_totals(_: Any, rows: Any, less: Any) -> Any:
    """Lane j is the total of rows[j], minus the number `less`. Only that difference has to fit in a lane.

    Summing the rows together shares the shuffles: it takes a third of the operations of BATCH totals.
    """
    kind, width = rows.lanes, rows.lanes.register.count
    result = LanesType(kind.bits, BATCH)

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vectors = [reduce(builder.add, _load(builder, kind, args[0], I64(j))) for j in range(BATCH)]
        for group in (1, 2, 4):
            # Interleave two vectors in groups of lanes, so that lane j ends up belonging to row j % BATCH.
            block = max(2 * group, 128 // kind.bits)
            low = [
                start + at + side + lane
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
        sums = vectors[0]
        while (half := sums.type.count // 2) >= BATCH:
            sums = builder.add(*(_pick(builder, sums, sums, range(at, at + half)) for at in (0, half)))
        return cgutils.pack_array(builder, [builder.sub(sums, splat(builder, sums.type, args[1]))])

    return result(rows, types.int64), emit


@intrinsic
def at_most(_: Any, totals: Any, limit: Any) -> Any:
    """A bit mask of the lanes, of one register, that are at most the number `limit`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        sums = builder.extract_value(args[0], 0)
        passing = builder.icmp_signed("<=", sums, splat(builder, sums.type, args[1]))
        return builder.zext(builder.bitcast(passing, ir.IntType(totals.width)), I64)

    return types.int64(totals, types.int64), emit


@intrinsic
def lane(_: Any, totals: Any, index: Any) -> Any:
    """One lane of one register."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.sext(builder.extract_element(builder.extract_value(args[0], 0), args[1]), I64)

    return types.int64(totals, types.int64), emit
