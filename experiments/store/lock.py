"""One writer to a folder. The system drops the lock when its holder dies, so it is never stale."""

import errno
import fcntl
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from nifsp.errors import InputError

LOCK_FILE, REPORT_LOCK_FILE = ".lock", ".report-lock"
ATTEMPTS = 20  # `is_locked` holds the lock for an instant, which must not turn a writer away
NO_LOCKS = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP, 524)  # the last is Linux's ENOTSUPP


class NoLocks(InputError):
    pass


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


@contextmanager
def report_locked(folder: Path) -> Iterator[None]:
    """Holds a lock while the folder's report is written or removed."""
    with (folder / REPORT_LOCK_FILE).open("a") as file:
        with suppress(NoLocks):  # then no study can be running here
            while not _take(file, fcntl.LOCK_EX):
                time.sleep(0.02)
        yield


def is_locked(folder: Path) -> bool:
    try:
        with (folder / LOCK_FILE).open() as file:
            return not _take(file, fcntl.LOCK_SH)
    except (FileNotFoundError, NoLocks):
        return False


def lacks_locks(path: Path) -> bool:
    """Whether the disk lacks SQLite's locks. Ask outside a transaction: closing the file drops our locks."""
    try:
        with path.open("rb") as file:
            fcntl.lockf(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno in NO_LOCKS
    return False


def in_use(folder: Path) -> InputError:
    return InputError(
        f"Another command is already running in {folder}. `nifsp status {folder}` shows how far it is; "
        "to share the work, give each command its own shard= and out=."
    )


def _take(file: IO[str], kind: int) -> bool:
    for lock in (fcntl.flock, fcntl.lockf):  # some network disks have only the second kind
        try:
            lock(file, kind | fcntl.LOCK_NB)
        except OSError as error:
            if error.errno in (errno.EAGAIN, errno.EACCES):
                return False
            if error.errno not in NO_LOCKS:
                raise
        else:
            return True
    raise NoLocks(
        f"The disk of {Path(file.name).parent} has no file locks, which keep a study's results whole. "
        "Choose an out= on another disk, and copy the folder here afterwards."
    )
