"""A disk cache for compiled code that a change to any of its sources invalidates.

Numba's own cache watches only the file that defines a function, not the files of its callees.
"""

import fcntl
import logging
import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any

import numba
from numba.core import caching
from platformdirs import user_cache_path

PACKAGE = Path(__file__).parent.parent
SOLVER_FOLDERS = tuple(PACKAGE / name for name in ("compiled", "shops", "kernel", "search", "algorithms"))


@cache
def cache_root() -> Path | None:
    """The user's cache folder, never the installation, which may be read-only."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    root = Path(chosen, "nifsp") if chosen else user_cache_path("nifsp") / "compiled"
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError as error:
        logging.getLogger("nifsp").warning(
            "Compiled code cannot be kept in %s (%s). Set NUMBA_CACHE_DIR to a writable folder.",
            root,
            error.strerror,
        )
        return None
    return root


@cache
def source_digest(own_folder: Path) -> str:
    digest = sha256(numba.__version__.encode())
    for folder in sorted({*SOLVER_FOLDERS, own_folder}):
        for file in sorted(folder.rglob("*.py")):
            digest.update(file.name.encode() + file.read_bytes())
    return digest.hexdigest()[:16]


@contextmanager
def compile_lock(what: str) -> Iterator[None]:
    """One process compiles it; others that need the same wait, and then load the result."""
    name = f"lock-{sha256(what.encode()).hexdigest()[:2]}"
    with ExitStack() as stack:
        if root := cache_root():
            with suppress(OSError):  # without locks, as on some network disks, each compiles for itself
                fcntl.flock(stack.enter_context((root / name).open("a")), fcntl.LOCK_EX)
        yield


@cache
def announce_compiling() -> None:
    logging.getLogger("nifsp").info(
        "Compiling for this CPU. It takes some seconds, and is kept for next time."
    )


class _Locator(caching.InTreeCacheLocator):
    def get_cache_path(self) -> str:
        return str((cache_root() or Path(os.devnull)) / self.get_source_stamp())

    def get_source_stamp(self) -> str:
        return source_digest(Path(self._py_file).parent)

    @classmethod
    def from_function(cls, py_func: Any, py_file: str) -> "_Locator":
        return cls(py_func, py_file)


class _Implementation(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)


class _LabelledFiles(caching.IndexDataCacheFile):
    """Writers without a lock can give one file's name to two signatures, so each file says whose it is."""

    def save(self, key: Any, data: Any) -> None:
        super().save(key, (key, data))

    def load(self, key: Any) -> Any:
        label, data = super().load(key) or (None, None)
        return data if label == key else None


class SourceKeyedCache(caching.FunctionCache):
    """A cache that cannot be read or written costs time, never the solve."""

    _impl_class = _Implementation

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _LabelledFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            # Not the base method, which first imports all of Numba's compiler, and SciPy with it. Code
            # that allocates nothing runs without them.
            compiled = self._load_overload(sig, target_context)
        except Exception:  # a file cut short by a power loss can fail to load in many ways
            compiled = None
            with suppress(OSError):
                self.flush()
        if compiled is None:
            announce_compiling()
        return compiled

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)
