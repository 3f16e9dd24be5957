"""From a file to its bytes, and from bytes to lines of text."""

import bz2
import codecs
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from nifsp.errors import InputError
from nifsp.formats.table import MAX_ROWS

MAX_BYTES = 256 * 2**20
MAX_LINE = 2**22
_COMPRESSED: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    b"BZh91AY": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16's, with which it begins
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_SCRIPTS = ["gb18030", "cp932", "cp949", "big5", "cp1251", "cp1253", "cp1255", "cp1256", "cp874"]


def read_bytes(path: Path) -> bytes:
    """The content of a file, which may be compressed."""
    try:
        _check_length(path, path.stat().st_size)
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        _check_length(path, len(data))
        for magic, unpack in _COMPRESSED.items():
            if data.startswith(magic):
                # Measured before it is kept, so that refusing it takes little memory.
                with unpack(io.BytesIO(data)) as stream:
                    _check_length(path, stream.seek(MAX_BYTES + 1))
                    stream.seek(0)
                    return bytes(stream.read())
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', None) or error}.") from error
    return data


def _check_length(path: Path, length: int) -> None:
    if length > MAX_BYTES:
        raise InputError(f"{path.name} is past the limit of {MAX_BYTES >> 20} MB for a file, unpacked.")


def decode(data: bytes, name: str, encoding: str | None, notes: list[str]) -> str:
    """The text, with every line end as a line feed."""
    chosen = encoding or _marked_encoding(data)
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise InputError(f"Unknown encoding {encoding!r}. Try utf-8, cp1252 or gbk.") from None
    except ValueError as error:
        if chosen:
            raise InputError(f"{name} is not valid {chosen}: {error}.") from error
        guess = _guessed_encoding(data)
        text = data.decode(guess, errors="replace")
        notes.append(f"Not UTF-8: assumed {guess}. If names look wrong, choose another with --encoding.")
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        raise InputError(f"{name} is not a text file or an xlsx workbook.")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def split_lines(text: str, name: str) -> list[str]:
    if text.count("\n") > MAX_ROWS:
        raise InputError(f"{name} is past the limit of {MAX_ROWS:,} lines.")
    lines = text.split("\n")
    if max(map(len, lines)) > MAX_LINE:
        raise InputError(f"{name} has a line past the limit of {MAX_LINE:,} characters.")
    return lines


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside every digit.
    even, odd = data[0:2000:2], data[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


def _guessed_encoding(data: bytes) -> str:
    """Western text has accents here and there; other scripts have whole words outside ASCII."""
    sample = data[: 2**20]
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(len(run) > 2 for run in runs) * 4 > len(runs):
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff]*", sample))
        if best := from_bytes(words, cp_isolation=_OTHER_SCRIPTS).best():
            return best.encoding
    return "cp1252"
