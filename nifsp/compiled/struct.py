"""Mutable records that Python and compiled code share.

Numba passes an array as seven words and counts its references. A struct is one pointer, so a call costs
what it costs in C. Python keeps alive whatever the fields point to.
"""

import operator
from functools import cache
from types import FunctionType
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, get_args

import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_cast,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)

from nifsp.compiled import jit
from nifsp.compiled.instructions import I64
from nifsp.compiled.lanes import LanesType, RowsType, highest
from nifsp.compiled.sources import digest_of, mentions

# Arrays in Python, and bare pointers, with no length or bounds check, in compiled code.
Ints = Annotated[Any, "int64"]
Floats = Annotated[Any, "float64"]
Reals = Annotated[Any, "float32"]
Words = Annotated[Any, "int32"]
Repeats = Annotated[Any, "uint32", "uint64"]  # to be read through `repeated`
Rows = Annotated[Any, "int16", "int32", "int64", "float32"]  # of lanes, all alike within one struct

_NUMBERS = {int: types.int64, bool: types.int64, float: types.float64}


@cache
def _inlined(function: Any, digest: str) -> Any:
    """The function, inlined, with a `max` that serves lanes too. `digest` changes when a constant does."""
    names = function.__globals__ | {"max": highest}
    return jit(inline=True)(
        FunctionType(function.__code__, names, None, function.__defaults__, function.__closure__)
    )


class StructType(types.Type):
    """Code is compiled once for each layout, kind of lanes and set of functions; the name holds all three.

    With `lanes`, the fields of kind Rows can be used. A plain function given as `step=` is `struct.step`,
    compiled into its caller.
    """

    def __init__(self, layout: type["Struct"], lanes: LanesType | None = None, **functions: Any) -> None:
        self.layout, self.lanes, self.functions = layout, lanes, functions
        self.digest = digest_of(layout.digest, functions) if functions else layout.digest
        super().__init__(f"{layout.__name__}{lanes or ''}[{self.digest}]")

    def as_used_by(self, function: Any, parameter: str) -> "StructType":
        """This type cut down to the parameter's annotated class, and to what the function can reach."""
        layout = function.__annotations__.get(parameter)
        if layout not in self.layout.__mro__:
            return self
        used = {name: one for name, one in self.functions.items() if mentions(function, name)}
        return StructType(layout, self.lanes if _has_rows(layout) else None, **used)

    def field_type(self, name: str) -> types.Type | None:
        if function := self.functions.get(name):
            return types.Dispatcher(_inlined(function, digest_of(function)))
        if name not in self.layout.fields:
            return None
        kind = self.layout.fields[name][1]
        if kind == Rows:
            return RowsType(self.lanes) if self.lanes else None
        if dtypes := get_args(kind)[1:]:
            return types.CPointer(getattr(types, dtypes[0]))
        return _NUMBERS.get(kind) or StructType(kind, self.lanes)


def _has_rows(kind: Any) -> bool:
    return kind == Rows or any(_has_rows(inner) for _, inner in getattr(kind, "fields", {}).values())


class Struct:
    """Annotate the fields as int, bool, float, one of the kinds of array above, or another Struct.

    Fields start at zero. A subclass adds its fields after those of its base, and Python hands it to compiled
    code as that base. Setting an unknown field is refused, and so is a value of another type.
    """

    fields: ClassVar[dict[str, tuple[int, Any]]] = {}
    digest: ClassVar[str]  # of the layout
    step: ClassVar[Any]  # in compiled code only, like the next: see `StructType`
    derivative: ClassVar[Any]
    _numba_type_: ClassVar[StructType]
    _words: Any
    address: int

    def __init_subclass__(cls) -> None:
        inherited, own = cls.fields, cls.__annotations__.items()
        cls.fields = inherited | {name: (at, kind) for at, (name, kind) in enumerate(own, len(inherited))}
        layout = [f"{name} {getattr(kind, 'digest', kind)}" for name, (_, kind) in cls.fields.items()]
        cls.digest = digest_of(cls.__module__, cls.__name__, *layout)
        if not inherited:
            cls._numba_type_ = StructType(cls)

    def __init__(self, **values: Any) -> None:
        words = np.zeros(len(self.fields), dtype=np.int64)
        vars(self).update(_words=words, address=words.ctypes.data)
        for name, value in values.items():
            setattr(self, name, value)

    def _number(self, name: str) -> Any:
        """Read a field that holds a number. Arrays and structs are plain attributes."""
        at, kind = self.fields.get(name, (0, None))
        if kind not in _NUMBERS:
            raise AttributeError(f"{type(self).__name__} has no field {name!r}, or it was not set")
        return self._words.view(np.float64).item(at) if kind is float else kind(self._words.item(at))

    def _set(self, name: str, value: Any) -> None:
        if name not in self.fields:
            raise AttributeError(f"{type(self).__name__} has no field {name!r}")
        at, kind = self.fields[name]
        if kind is float:
            self._words.view(np.float64)[at] = value
        elif kind is int or kind is bool:
            self._words[at] = operator.index(value) if kind is int else bool(value)
        elif self._fits(kind, value):
            self._words[at] = value.address if isinstance(value, Struct) else value.ctypes.data
            vars(self)[name] = value
        else:
            wanted = " or ".join(get_args(kind)[1:]) or kind.__name__
            raise TypeError(f"{type(self).__name__}.{name} takes {wanted} in one piece, not {value!r:.80}")

    if not TYPE_CHECKING:  # a type checker that saw these would allow any name
        __getattr__, __setattr__ = _number, _set

    def _fits(self, kind: Any, value: Any) -> bool:
        if isinstance(kind, type):
            return isinstance(value, kind)
        if not (isinstance(value, np.ndarray) and value.flags.c_contiguous and value.dtype in _dtypes(kind)):
            return False
        lanes = value.dtype, value.shape[1:]
        return kind is not Rows or vars(self).setdefault("_lanes", lanes) == lanes


@cache
def _dtypes(kind: Any) -> list[np.dtype[Any]]:
    return list(map(np.dtype, get_args(kind)[1:]))


@register_model(StructType)
class _StructModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: StructType) -> None:
        super().__init__(manager, kind, I64.as_pointer())


@lower_cast(StructType, StructType)
def _as_base(context: Any, builder: Any, given: StructType, wanted: StructType, struct: Any) -> Any:
    return struct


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
