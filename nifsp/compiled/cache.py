"""A disk cache for compiled code, with a file for each function, its sources, its arguments and the CPU.

Numba's own cache watches only the file that defines a function, and loads a damaged file without a check.
"""

import fcntl
import logging
import os
import pickle
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any
from uuid import uuid4

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, serialize
from platformdirs import user_cache_path

from nifsp.compiled.linking import LinkingContext
from nifsp.compiled.sources import digest_of

CHECKSUM_BYTES = 32


@cache
def cache_folder() -> Path:
    """The folder for compiled code: in the user's cache, since the installation may be read-only."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    try:
        root = Path(chosen, "nifsp") if chosen else user_cache_path("nifsp") / "compiled"
    except RuntimeError:  # no home, as in many containers. Nothing can be written there
        root = Path(os.devnull)
    tools = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
    return root / digest_of(tools, [file.read_bytes() for file in sorted(Path(__file__).parent.glob("*.py"))])


@contextmanager
def compile_lock(what: str) -> Iterator[None]:
    """A lock under which one process compiles `what`. Others that need it wait, and then load the result."""
    with ExitStack() as stack:
        with suppress(OSError):  # without locks, as on some network disks, each compiles for itself
            cache_folder().mkdir(parents=True, exist_ok=True)
            lock = cache_folder() / f"lock-{digest_of(what)[:2]}"
            fcntl.flock(stack.enter_context(lock.open("a")), fcntl.LOCK_EX)
        yield


@cache
def _say_once(level: int, message: str) -> None:
    logging.getLogger("nifsp").log(level, message)


class SourceKeyedCache(caching.NullCache):
    """One function's disk cache. If it cannot be read or written, that costs time but never fails a solve."""

    def __init__(self, function: Any, linked: bool = False) -> None:
        self._function, self._linked = function, linked

    def load_overload(self, kinds: Any, context: Any) -> Any:
        file = self._file(kinds, context)
        with suppress(Exception):  # the file may be missing, or name a module that is gone
            content = file.read_bytes()
            checksum, payload = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
            if checksum == _checksum(file, payload):
                # Numba would first import all of its compiler. Code that allocates nothing runs without.
                reader = LinkingContext(context) if self._linked else context
                return compiler.CompileResult._rebuild(reader, *pickle.loads(payload))
        _say_once(logging.INFO, "Compiling for this CPU. It takes some seconds, and is kept for next time.")
        return None

    def save_overload(self, kinds: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # addresses that hold in this process only
            return
        file, payload = self._file(kinds, compiled.target_context), serialize.dumps(compiled._reduce())
        draft = file.with_suffix(f".{uuid4().hex}")
        try:
            file.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(_checksum(file, payload) + payload)
            draft.replace(file)
        except OSError as error:
            with suppress(OSError):
                draft.unlink()
            where = f"Compiled code cannot be kept in {file.parent.parent} ({error.strerror})."
            _say_once(logging.WARNING, f"{where} Set NUMBA_CACHE_DIR to a writable folder.")

    def _file(self, kinds: Any, context: Any) -> Path:
        arguments = [_described(kind) for kind in kinds]
        key = digest_of(self._function, arguments, context.codegen().magic_tuple())
        return cache_folder() / f"{self._function.__name__}-{key}.{'link' if self._linked else 'code'}"


def _described(kind: Any) -> object:
    """Describe a type for the cache's key. The name of a named tuple's type alone lacks its fields."""
    return str(kind), getattr(kind, "instance_class", None), [*map(_described, getattr(kind, "types", ()))]


def _checksum(file: Path, payload: bytes) -> bytes:
    return sha256(file.name.encode() + payload).digest()
