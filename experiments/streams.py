"""Notices go to standard error, and work goes on when nobody reads its output any more."""

import errno
import logging
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stderr, redirect_stdout
from typing import IO, Any


@contextmanager
def showing_notices(*, unless_configured: bool = False) -> Iterator[None]:
    log, notices = logging.getLogger("nifsp"), _Notices()
    with ExitStack() as stack:
        if not (unless_configured and log.hasHandlers()):
            stack.callback(log.setLevel, log.level)
            stack.callback(log.removeHandler, notices)
            log.setLevel(logging.INFO)
            log.addHandler(notices)
        yield


class _Notices(logging.Handler):
    """Prints notices. It looks up sys.stderr each time, so that they appear above a live progress bar."""

    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        print(prefix + record.getMessage(), file=sys.stderr)


@contextmanager
def outliving_readers() -> Iterator[None]:
    """Drops output instead of failing once nobody reads it, as after `| head` or a lost terminal."""
    with ExitStack() as stack:
        for redirect, stream in ((redirect_stdout, sys.stdout), (redirect_stderr, sys.stderr)):
            if stream:
                lenient: Any = _Lenient(stream)
                stack.enter_context(redirect(lenient))
                stack.callback(lenient.flush)  # or the interpreter would fail at it when it exits
        yield


class _Lenient:
    """A stream that drops text once the reader is gone. Other errors, such as a full disk, stay errors."""

    def __init__(self, stream: IO[str]) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        with self._silenced_if_gone():
            self._stream.write(text)
        return len(text)

    def flush(self) -> None:
        with self._silenced_if_gone():
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    @contextmanager
    def _silenced_if_gone(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            # A terminal that is lost no longer counts as one, but is still a device.
            is_device = stat.S_ISCHR(os.fstat(self._stream.fileno()).st_mode)
            if error.errno not in ((errno.EIO,) if is_device else (errno.EPIPE, errno.ECONNRESET)):
                raise
            with open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())
