"""One writer to a folder. The system drops the lock when its holder dies, so it is never stale."""

import fcntl
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from nifsp.errors import InputError

LOCK_FILE = ".lock"
ATTEMPTS = 20  # `is_locked` holds the lock for an instant, which must not turn a writer away


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    with (folder / LOCK_FILE).open("a") as file:
        for _ in range(ATTEMPTS):
            if _take(file, fcntl.LOCK_EX):
                break
            time.sleep(0.02)
        else:
            raise in_use(folder)
        yield


def is_locked(folder: Path) -> bool:
    try:
        with (folder / LOCK_FILE).open() as file:
            return not _take(file, fcntl.LOCK_SH)
    except FileNotFoundError:
        return False


def in_use(folder: Path) -> InputError:
    return InputError(
        f"Another command is already running in {folder}. `nifsp status {folder}` shows how far it is; "
        "to share the work, give each command its own shard= and out=."
    )


def _take(file: IO[str], kind: int) -> bool:
    try:
        fcntl.flock(file, kind | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True
