"""Numba's way from Python to LLVM's language, less the work that it repeats or that our code does not need.

So a `jit` function can hold no closure and no comprehension.
"""

from functools import cache, partial
from importlib import import_module
from pkgutil import resolve_name
from typing import Any

from numba import types
from numba.core import typed_passes, untyped_passes
from numba.core.compiler import Compiler
from numba.core.errors import TypingError
from numba.core.typing import Context
from numba.extending import intrinsic, models, register_model

NEEDLESS_PASSES = untyped_passes.WithLifting, untyped_passes.InlineClosureLikes, typed_passes.NopythonRewrites


class _Remembering(types.Function):
    """A function type that remembers its signature for each set of argument types.

    Numba would try all meanings of `+` at each use, in each round of typing, and again for the code.
    """

    def get_call_type(self, context: Any, kinds: Any, named: Any) -> Any:
        answer = self._answer(context, tuple(kinds), tuple(dict(named).items()))
        if isinstance(answer, str):
            raise TypingError(answer)
        return answer

    @cache  # noqa: B019  (types live as long as the process)
    def _answer(self, context: Any, kinds: Any, named: Any) -> Any:
        try:
            return super().get_call_type(context, kinds, dict(named))
        except TypingError as error:
            return str(error)


register_model(_Remembering)(models.OpaqueModel)


def _numbas(name: str) -> Any:
    """One of Numba's own intrinsics. It is imported late, since a start with a warm cache needs none."""
    return resolve_name(f"numba.cpython.builtins:{name}")._defn


# For these, Numba would compile a function around its instruction, for each type of argument.
IN_PLACE = {
    int: intrinsic(lambda context, kind: _numbas("cast_int")(context, kind)),
    max: intrinsic(lambda context, *kinds: _numbas("max_vararg")(context, types.StarArgTuple(kinds))),
    min: intrinsic(lambda context, *kinds: _numbas("min_vararg")(context, types.StarArgTuple(kinds))),
}


class _Typing(Context):
    """A typing context that shares the state of Numba's own, which stays as it is for users' code."""

    def __init__(self, shared: Context) -> None:
        self.__dict__ = shared.__dict__

    def resolve_value_type(self, value: Any) -> Any:
        kind = super().resolve_value_type(value)
        if type(kind) is not types.Function:
            return kind
        if instruction := IN_PLACE.get(kind.typing_key):
            kind = super().resolve_value_type(instruction)
        return _remembering(kind)


@cache
def _remembering(kind: Any) -> _Remembering:
    return _Remembering(kind.templates)


@cache
def _typing(shared: Context) -> _Typing:
    """Our typing context. Imports `arraymath` without its check for BLAS, which would load SciPy's."""
    from numba.np import linalg

    check, linalg.ensure_blas = linalg.ensure_blas, lambda: None
    try:
        import_module("numba.np.arraymath")
    finally:
        linalg.ensure_blas = check
    return _Typing(shared)


class LeanCompiler(Compiler):
    def __init__(self, typing: Context, target: Any, *others: Any) -> None:
        super().__init__(_typing(typing), target.subtarget(typing_context=_typing(typing)), *others)
        self.state.targetctx.get_abi_sizeof = partial(_size_of, target)

    def define_pipelines(self) -> Any:
        (pipeline,) = super().define_pipelines()
        pipeline.passes = [step for step in pipeline.passes if step[0] not in NEEDLESS_PASSES]
        pipeline.finalize()
        return [pipeline]


@cache
def _size_of(target: Any, kind: Any) -> Any:
    """A type's size, cached: Numba would have LLVM parse a module for each variable."""
    return target.get_abi_sizeof(kind)
