"""Between single numbers and rows of lanes that fill one register."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

from nifsp.compiled.lanes import I64, LanesType, splat


class RepeatedType(types.Type):
    """A pointer to words: `repeated[k]` is a row with word k in every word.

    A word is as wide as a lane, but at least 32 bits.
    For lanes of 16 bits it holds its number twice, since spreading a whole word costs only a load.
    """

    def __init__(self, lanes: LanesType) -> None:
        self.lanes, self.word = lanes, ir.IntType(max(32, lanes.bits))
        super().__init__(f"Repeated{lanes}")


@register_model(RepeatedType)
class _RepeatedModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: RepeatedType) -> None:
        super().__init__(manager, kind, kind.word.as_pointer())


@type_callable(operator.getitem)
def _type_spread(_: Any) -> Any:
    return lambda words, index: words.lanes if isinstance(words, RepeatedType) else None


@lower_builtin(operator.getitem, RepeatedType, types.Integer)
def _lower_spread(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind, word = signature.return_type, builder.load(builder.gep(args[0], [args[1]], inbounds=True))
    words = splat(builder, ir.VectorType(word.type, kind.width * kind.bits // word.type.width), word)
    return cgutils.pack_array(builder, [builder.bitcast(words, kind.register)])


@intrinsic
def repeated(_: Any, words: Any, like: Any) -> Any:
    """The memory that `words` points to, read as rows like those of `like`."""
    kind = RepeatedType(like.lanes)
    return kind(words, like), lambda _, builder, __, args: builder.bitcast(args[0], kind.word.as_pointer())


def _cell_pointer(builder: Any, kind: LanesType, rows: Any, row: Any, lane: Any) -> Any:
    cells = builder.bitcast(rows, kind.register.element.as_pointer())
    return builder.gep(cells, [builder.add(builder.mul(row, I64(kind.width)), lane)], inbounds=True)


@intrinsic(prefer_literal=False)
def cell(_: Any, rows: Any, row: Any, lane: Any) -> Any:
    """One lane of one row, which must not be negative."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.zext(builder.load(_cell_pointer(builder, rows.lanes, *args)), I64)

    return types.int64(rows, types.int64, types.int64), emit


@intrinsic(prefer_literal=False)
def set_cell(_: Any, rows: Any, row: Any, lane: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        narrow = builder.trunc(args[3], rows.lanes.register.element)
        builder.store(narrow, _cell_pointer(builder, rows.lanes, *args[:3]))
        return context.get_dummy_value()

    return types.none(rows, types.int64, types.int64, types.int64), emit


@intrinsic(prefer_literal=False)
def filled(_: Any, rows: Any, number: Any) -> Any:
    """A row like those of `rows`, with this number in every lane."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return cgutils.pack_array(builder, [splat(builder, rows.lanes.register, args[1])])

    return rows.lanes(rows, types.float32 if rows.lanes.real else types.int64), emit


@intrinsic(prefer_literal=False)
def with_lane(_: Any, row: Any, lane: Any, source: Any) -> Any:
    """`row`, with one lane taken from `source`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        numbers = ir.Constant(row.register, list(range(row.width)))
        chosen = builder.icmp_signed("==", numbers, splat(builder, row.register, args[1]))
        kept, taken = (builder.extract_value(args[at], 0) for at in (0, 2))
        return cgutils.pack_array(builder, [builder.select(chosen, taken, kept)])

    return row(row, types.int64, source), emit


@intrinsic(prefer_literal=False)
def lanes_below(_: Any, row: Any, limit: Any) -> Any:
    """A bit mask of the real lanes that are below the number `limit`."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        limits = splat(builder, row.register, args[1])
        passing = builder.fcmp_ordered("<", builder.extract_value(args[0], 0), limits)
        return builder.zext(builder.bitcast(passing, ir.IntType(row.width)), I64)

    return types.int64(row, types.float32), emit


@intrinsic
def as_reals(_: Any, rows: Any) -> Any:
    """A pointer to the numbers in real rows, one row after another."""
    kind = types.CPointer(types.float32)
    return kind(rows), lambda context, builder, _, args: builder.bitcast(
        args[0], context.get_value_type(kind)
    )


@intrinsic(prefer_literal=False)
def only(_: Any, row: Any, bits: Any) -> Any:
    """`row`, with zero in each lane whose bit is not set."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        mask = builder.trunc(args[1], ir.IntType(row.width))
        chosen = builder.bitcast(mask, ir.VectorType(ir.IntType(1), row.width))
        kept = builder.select(chosen, builder.extract_value(args[0], 0), row.register(None))
        return cgutils.pack_array(builder, [kept])

    return row(row, types.int64), emit
