"""Mutable records that Python and compiled code share.

Numba passes an array as seven words and counts its references. A struct is one pointer, so a call costs
what it costs in C. Python keeps alive whatever the fields point to.
"""

from functools import cache
from types import FunctionType
from typing import Annotated, Any, ClassVar

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)

from nifsp.compiled import jit
from nifsp.compiled.lanes import I64, LanesType, RowsType
from nifsp.compiled.native import steady_max

# Arrays in Python, and bare pointers, with no length or bounds check, in compiled code.
Ints = Annotated[Any, "int64"]
Floats = Annotated[Any, "float64"]
Reals = Annotated[Any, "float32"]
Words = Annotated[Any, "int32"]
Rows = Annotated[Any, "lanes"]

_FIELD_TYPES = {
    int: types.int64,
    bool: types.int64,
    float: types.float64,
    Ints: types.CPointer(types.int64),
    Floats: types.CPointer(types.float64),
    Reals: types.CPointer(types.float32),
    Words: types.CPointer(types.int32),
}


@cache
def _inlined(step: Any) -> Any:
    return jit(inline=True)(FunctionType(step.__code__, step.__globals__ | {"max": steady_max}))


class StructType(types.Type):
    """Code is compiled once for each layout, kind of lanes and step.

    With `lanes`, the fields of kind Rows can be used. A plain function given as `step=` or `pull=` is
    `struct.step` or `struct.pull`, compiled into its caller.
    """

    def __init__(
        self, layout: type["Struct"], lanes: LanesType | None = None, step: Any = None, pull: Any = None
    ) -> None:
        self.layout, self.lanes, self.functions = layout, lanes, {"step": step, "pull": pull}
        named = "".join(f"[{one.__module__}.{one.__name__}]" for one in (step, pull) if one)
        super().__init__(f"{layout.__module__}.{layout.__name__}{lanes or ''}{named}")

    def field_type(self, name: str) -> types.Type | None:
        if function := self.functions.get(name):
            return types.Dispatcher(_inlined(function))
        if name not in self.layout.fields:
            return None
        kind = self.layout.fields[name][1]
        if kind == Rows:
            return RowsType(self.lanes) if self.lanes else None
        return _FIELD_TYPES.get(kind) or StructType(kind, self.lanes)


class Struct:
    """Annotate the fields as int, bool, float, Ints, Floats, Reals, Words, Rows or another Struct.

    They start at zero. A subclass adds its fields after those of its base. Python hands it to compiled code
    as that base.
    """

    fields: ClassVar[dict[str, tuple[int, Any]]] = {}
    step: ClassVar[Any]  # in compiled code only, like the next: see `StructType`
    pull: ClassVar[Any]
    _numba_type_: ClassVar[StructType]

    def __init_subclass__(cls) -> None:
        if not cls.fields:
            cls._numba_type_ = StructType(cls)
        own = enumerate(cls.__annotations__.items(), start=len(cls.fields))
        cls.fields = cls.fields | {name: (slot, kind) for slot, (name, kind) in own}
        for name, (slot, kind) in cls.fields.items():
            setattr(cls, name, _accessor(slot, kind))

    def __init__(self, **values: Any) -> None:
        self._words = np.zeros(len(self.fields), dtype=np.int64)
        self._targets: dict[int, Any] = {}
        self.address: int = self._words.ctypes.data
        for name, value in values.items():
            setattr(self, name, value)


def _accessor(slot: int, kind: Any) -> property:
    def words(struct: Struct) -> Any:
        return struct._words.view(np.float64) if kind is float else struct._words

    def point(struct: Struct, target: Any) -> None:
        struct._targets[slot] = target
        struct._words[slot] = target.address if isinstance(target, Struct) else target.ctypes.data

    if kind in (int, bool, float):
        return property(
            lambda struct: kind(words(struct)[slot]), lambda struct, value: words(struct).put(slot, value)
        )
    return property(lambda struct: struct._targets[slot], point)


@register_model(StructType)
class _StructModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: StructType) -> None:
        super().__init__(manager, kind, I64.as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):
    key = StructType

    def generic_resolve(self, kind: StructType, name: str) -> Any:
        return kind.field_type(name)


def _field_pointer(context: Any, builder: Any, kind: StructType, struct: Any, name: str) -> Any:
    word = builder.gep(struct, [ir.Constant(I64, kind.layout.fields[name][0])], inbounds=True)
    return builder.bitcast(word, context.get_value_type(kind.field_type(name)).as_pointer())


@lower_getattr_generic(StructType)
def _get_field(context: Any, builder: Any, kind: StructType, struct: Any, name: str) -> Any:
    if name not in kind.layout.fields:
        return context.get_dummy_value()  # a function, which its type alone identifies
    return builder.load(_field_pointer(context, builder, kind, struct, name))


@lower_setattr_generic(StructType)
def _set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    kind, given = signature.args
    value = context.cast(builder, args[1], given, kind.field_type(name))
    builder.store(value, _field_pointer(context, builder, kind, args[0], name))


@unbox(StructType)
def _unbox(kind: StructType, struct: Any, c: Any) -> NativeValue:
    address = c.pyapi.object_getattr_string(struct, "address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), I64.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer)
