"""All that is compiled into a function, as a digest: its code, its constants, and the same of its callees."""

from collections.abc import Iterator, Sequence
from functools import cache
from hashlib import sha256
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

# These count by name alone: their versions, or their files, choose the cache's folder.
FIXED = ("builtins.", "math.", "numba.", "numpy.", "nifsp.compiled.")


def digest_of(*things: object) -> str:
    return sha256("\0".join(_parts(things, (), set())).encode()).hexdigest()[:32]


@cache
def mentions(function: Any, name: str) -> bool:
    """Whether the function, or one that it calls, uses that name."""
    return repr(name) in _parts(function, (), set())


def _parts(thing: Any, names: Sequence[str], seen: set[object]) -> Iterator[str]:
    """The texts that identify `thing`. If it is a module, only the attributes in `names` count."""
    inner: Sequence[object] = ()
    if hasattr(thing, "py_func"):
        inner = thing.py_func, thing.targetoptions
    elif isinstance(thing, ModuleType):
        yield thing.__name__
        if not f"{thing.__name__}.".startswith(FIXED) and (thing, names) not in seen:
            seen.add((thing, names))
            inner = [vars(thing).get(name) for name in names]
    elif hasattr(thing, "__qualname__"):  # a function or a class
        yield (name := f"{getattr(thing, '__module__', '')}.{thing.__qualname__}")
        if not name.startswith(FIXED) and thing not in seen:
            seen.add(thing)
            inner = [getattr(thing, key, None) for key in ("__wrapped__", "__workers__", "_fields")]
            if isinstance(thing, FunctionType):
                names = _names(thing.__code__)
                closure = [cell.cell_contents for cell in thing.__closure__ or ()]
                inner += [thing.__code__, thing.__defaults__, closure, *map(thing.__globals__.get, names)]
    elif isinstance(thing, CodeType):
        inner = thing.co_code, thing.co_names, thing.co_varnames, thing.co_consts
    elif isinstance(thing, np.ndarray):
        inner = str(thing.dtype), thing.shape, thing.tobytes()
    elif isinstance(thing, tuple | list | dict):
        yield f"{len(thing)} items"
        inner = [*thing.items()] if isinstance(thing, dict) else thing
    else:
        yield repr(sorted(map(repr, thing)) if isinstance(thing, frozenset) else thing)
    for part in inner:
        yield from _parts(part, names, seen)


def _names(code: CodeType) -> tuple[str, ...]:
    return sum((_names(one) for one in code.co_consts if isinstance(one, CodeType)), code.co_names)
