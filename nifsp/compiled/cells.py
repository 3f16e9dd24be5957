"""Conversions between single numbers and rows of lanes that fill one register."""

import operator
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from nifsp.compiled.instructions import I64, instruction
from nifsp.compiled.lanes import LanesType, splat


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


@instruction(lambda words, like: RepeatedType(like.lanes)(words, like))
def repeated(builder: Any, kinds: Any, words: Any, like: Any) -> Any:
    """The memory that `words` points to, read as rows like those of `like`."""
    return builder.bitcast(words, RepeatedType(kinds[1].lanes).word.as_pointer())


def _cell_pointer(builder: Any, kind: LanesType, rows: Any, row: Any, lane: Any) -> Any:
    cells = builder.bitcast(rows, kind.register.element.as_pointer())
    return builder.gep(cells, [builder.add(builder.mul(row, I64(kind.width)), lane)], inbounds=True)


@instruction(lambda rows, row, lane: types.int64(rows, types.int64, types.int64))
def cell(builder: Any, kinds: Any, rows: Any, row: Any, lane: Any) -> Any:
    """The number in one lane of one row. That number must not be negative."""
    return builder.zext(builder.load(_cell_pointer(builder, kinds[0].lanes, rows, row, lane)), I64)


@instruction(lambda rows, row, lane, number: types.none(rows, types.int64, types.int64, types.int64))
def set_cell(builder: Any, kinds: Any, rows: Any, row: Any, lane: Any, number: Any) -> None:
    narrow = builder.trunc(number, kinds[0].lanes.register.element)
    builder.store(narrow, _cell_pointer(builder, kinds[0].lanes, rows, row, lane))


@instruction(lambda rows, number: rows.lanes(rows, types.float32 if rows.lanes.real else types.int64))
def filled(builder: Any, kinds: Any, rows: Any, number: Any) -> Any:
    """A row like those of `rows`, with this number in every lane."""
    return cgutils.pack_array(builder, [splat(builder, kinds[0].lanes.register, number)])


@instruction(lambda row, lane, source: row(row, types.int64, source))
def with_lane(builder: Any, kinds: Any, row: Any, lane: Any, source: Any) -> Any:
    """`row`, with one lane taken from `source`."""
    numbers = ir.Constant(kinds[0].register, list(range(kinds[0].width)))
    chosen = builder.icmp_signed("==", numbers, splat(builder, kinds[0].register, lane))
    kept, taken = builder.extract_value(row, 0), builder.extract_value(source, 0)
    return cgutils.pack_array(builder, [builder.select(chosen, taken, kept)])


@instruction(lambda row, limit: types.int64(row, types.float32))
def lanes_below(builder: Any, kinds: Any, row: Any, limit: Any) -> Any:
    """A bit mask of the real lanes that are below the number `limit`."""
    limits = splat(builder, kinds[0].register, limit)
    passing = builder.fcmp_ordered("<", builder.extract_value(row, 0), limits)
    return builder.zext(builder.bitcast(passing, ir.IntType(kinds[0].width)), I64)


@instruction(lambda rows: types.CPointer(types.float32)(rows))
def as_reals(builder: Any, _: Any, rows: Any) -> Any:
    """A pointer to the numbers in real rows, one row after another."""
    return builder.bitcast(rows, ir.FloatType().as_pointer())


@instruction(lambda row, bits: row(row, types.int64))
def only(builder: Any, kinds: Any, row: Any, bits: Any) -> Any:
    """`row`, with zero in each lane whose bit is not set."""
    mask = builder.trunc(bits, ir.IntType(kinds[0].width))
    chosen = builder.bitcast(mask, ir.VectorType(ir.IntType(1), kinds[0].width))
    kept = builder.select(chosen, builder.extract_value(row, 0), kinds[0].register(None))
    return cgutils.pack_array(builder, [kept])
