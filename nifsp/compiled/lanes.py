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
from numba.extending import lower_builtin, models, register_model, type_callable
from numpy.typing import NDArray

from nifsp.compiled.instructions import I32, I64, instruction, library_call

Lanes = Any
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


def pick(builder: Any, first: Any, second: Any, lanes: Iterable[int]) -> Any:
    chosen = list(lanes)
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(I32, len(chosen)), chosen))


def splat(builder: Any, vector: ir.VectorType, number: Any) -> Any:
    narrow = number if number.type == vector.element else builder.trunc(number, vector.element)
    single = builder.insert_element(vector(None), narrow, I32(0))
    return pick(builder, single, single, [0] * vector.count)


def _lane_by_lane(builder: Any, operation: Callable[..., Any], *rows: Any) -> Any:
    pairs = zip(*(cgutils.unpack_tuple(builder, row) for row in rows), strict=True)
    return cgutils.pack_array(builder, [operation(builder, *pair) for pair in pairs])


def _saturating_add(builder: Any, x: Any, y: Any) -> Any:
    return library_call(builder, f"llvm.uadd.sat.v{x.type.count}{x.type.element}", x.type, x, y)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, x, y: builder.zext(builder.icmp_signed(sign, x, y), x.type)


def _define(symbols: list[Any], whole: Any = None, real: Any = None, saturating: Any = None) -> None:
    """Define an operator on two rows of one type, by what it does to two registers of each kind of lanes."""

    def operation(kind: LanesType) -> Any:
        return real if kind.real else (kind.saturating and saturating) or whole

    for symbol in symbols:
        type_callable(symbol)(
            lambda _: lambda a, b: a if isinstance(a, LanesType) and a == b and operation(a) else None
        )
        lower_builtin(symbol, LanesType, LanesType)(
            lambda _, builder, typed, rows: _lane_by_lane(builder, operation(typed.return_type), *rows)
        )


_define([operator.add, operator.iadd], ir.IRBuilder.add, ir.IRBuilder.fadd, _saturating_add)
_define([operator.sub, operator.isub], ir.IRBuilder.sub, ir.IRBuilder.fsub)
_define([operator.mul], ir.IRBuilder.mul, ir.IRBuilder.fmul)
_define([operator.truediv], real=ir.IRBuilder.fdiv)
_define([operator.eq], _comparison("=="))
_define([operator.ne], _comparison("!="))


@type_callable(operator.getitem)
def _type_load(_: Any) -> Any:
    return lambda rows, index: rows.lanes if isinstance(rows, RowsType) else None


@type_callable(operator.setitem)
def _type_store(_: Any) -> Any:
    return lambda rows, index, row: types.none if isinstance(rows, RowsType) and row == rows.lanes else None


@lower_builtin(operator.getitem, RowsType, types.Integer)
def _lower_load(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return cgutils.pack_array(builder, _load(builder, signature.return_type, *args))


@lower_builtin(operator.setitem, RowsType, types.Integer, LanesType)
def _lower_store(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind, registers = signature.args[2], cgutils.unpack_tuple(builder, args[2])
    for register, place in zip(registers, _places(builder, kind, *args[:2]), strict=True):
        builder.store(register, place, align=kind.bits // 8)
    return context.get_dummy_value()


def _choose(builder: Any, kind: LanesType, sign: str, a: Any, b: Any) -> Any:
    whole = builder.icmp_unsigned if kind.saturating else builder.icmp_signed
    compare = builder.fcmp_ordered if kind.real else whole
    return _lane_by_lane(builder, lambda _, x, y: builder.select(compare(sign, x, y), x, y), a, b)


@instruction(lambda a, b: a(a, a))
def highest(builder: Any, kinds: Any, a: Any, b: Any) -> Any:
    """`max`, lane by lane or of two numbers. It never branches: on x86 LLVM may, and lose fourfold."""
    if isinstance(kinds[0], LanesType):
        return _choose(builder, kinds[0], ">", a, b)
    if kinds[0] != types.int64:
        return builder.select(builder.fcmp_ordered(">", a, b), a, b)
    # Comparing with a copy that LLVM cannot see through keeps it from making a plain maximum of this.
    copy = builder.call(ir.InlineAsm(ir.FunctionType(I64, [I64]), "", "=r,0"), [b])
    chosen = builder.select(builder.icmp_signed(">", a, copy), a, b)
    chosen.set_metadata("unpredictable", builder.module.add_metadata([]))
    return chosen


@instruction(lambda a, b: a(a, a))
def least(builder: Any, kinds: Any, a: Any, b: Any) -> Any:
    """The lane-by-lane minimum."""
    return _choose(builder, kinds[0], "<", a, b)


@instruction(lambda row: types.int64(row))
def total(builder: Any, kinds: Any, row: Any) -> Any:
    """The sum of the lanes, however large."""
    wide = ir.VectorType(ir.IntType(min(64, 2 * kinds[0].bits)), kinds[0].register.count)
    summed = reduce(builder.add, [builder.sext(part, wide) for part in cgutils.unpack_tuple(builder, row)])
    name = f"llvm.vector.reduce.add.v{wide.count}{wide.element}"
    return builder.sext(library_call(builder, name, wide.element, summed), I64)


@instruction(lambda row: RowsType(row)(row))
def batch_like(builder: Any, kinds: Any, row: Any) -> Any:
    """Room for BATCH rows. The compiler keeps them in registers when it can."""
    rows = cgutils.alloca_once(builder, ir.ArrayType(kinds[0].register, BATCH * kinds[0].registers))
    return builder.bitcast(rows, kinds[0].register.as_pointer())


@instruction(lambda rows, less: LanesType(rows.lanes.bits, BATCH)(rows, types.int64))
def row_totals(builder: Any, kinds: Any, rows: Any, less: Any) -> Any:
    """Lane j is the total of rows[j], minus the number `less`. Only that difference has to fit in a lane.

    Summing the rows together shares the shuffles: it takes a third of the operations of BATCH totals.
    """
    kind, width = kinds[0].lanes, kinds[0].lanes.register.count
    vectors = [reduce(builder.add, _load(builder, kind, rows, I64(j))) for j in range(BATCH)]
    for group in (1, 2, 4):
        # Interleave two vectors in groups of lanes, so that lane j ends up belonging to row j % BATCH.
        stretch = max(2 * group, 128 // kind.bits)
        low = [
            start + at + side + lane
            for start in range(0, width, stretch)
            for at in range(0, stretch // 2, group)
            for side in (0, width)
            for lane in range(group)
        ]
        high = [lane + stretch // 2 for lane in low]
        vectors = [
            builder.add(pick(builder, a, b, low), pick(builder, a, b, high))
            for a, b in zip(vectors[::2], vectors[1::2], strict=True)
        ]
    sums = vectors[0]
    while (half := sums.type.count // 2) >= BATCH:
        sums = builder.add(*(pick(builder, sums, sums, range(at, at + half)) for at in (0, half)))
    return cgutils.pack_array(builder, [builder.sub(sums, splat(builder, sums.type, less))])


@instruction(lambda totals, limit: types.int64(totals, types.int64))
def at_most(builder: Any, kinds: Any, totals: Any, limit: Any) -> Any:
    """A bit mask of the lanes, of one register, that are at most the number `limit`."""
    sums = builder.extract_value(totals, 0)
    passing = builder.icmp_signed("<=", sums, splat(builder, sums.type, limit))
    return builder.zext(builder.bitcast(passing, ir.IntType(kinds[0].width)), I64)


@instruction(lambda totals, index: types.int64(totals, types.int64))
def lane(builder: Any, _: Any, totals: Any, index: Any) -> Any:
    """One lane of one register."""
    return builder.sext(builder.extract_element(builder.extract_value(totals, 0), index), I64)
