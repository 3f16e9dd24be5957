"""From a file to its bytes, and from bytes to text."""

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

MAX_BYTES = 256 * 2**20
_COMPRESSED: dict[bytes, Callable[..., Any]] = {
    b"\x1f\x8b": gzip.open,
    **{b"BZh%d1AY" % level: bz2.open for level in range(1, 10)},
    b"\xfd7zXZ": lzma.open,
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16's, with which it begins
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Each code page, with what all words outside ASCII look like if it is the right one. The first match wins.
# Statistical detectors need running text, and misjudge a few headers among numbers.
_CODE_PAGES = {
    "cp1251": r"(?:(?:[\u0400-\u042f]?[\u0430-\u045f]+|[\u0400-\u042f]+|\u2116) )+",
    "gbk": r".*(?:工件|作业|订单|机器|设备|工序).*",  # short Chinese text can pass for Korean
    "euc-kr": r"(?=(?:\S ?){6})[\uac00-\ud7a3 ]+",
    "gb2312": r"[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e ]+",
    "cp932": r"[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e ]+",
    "big5": r"[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e ]+",
    "gb18030": r".+",
}
_STRAY_BYTES = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


def read_bytes(path: Path) -> bytes:
    """The content of a file, which may be compressed."""
    try:
        _check_length(path, size := path.stat().st_size)
        with path.open("rb") as file:
            data = file.read(size or MAX_BYTES + 1)  # a pipe has no size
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
        guess, text = _guess(data)
        notes.append(f"Not valid UTF-8: assumed {guess}. If names look wrong, name another with --encoding.")
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    if "\x00" in text:
        if re.search(r"[\x01-\x08]", text[:10_000]) or text.startswith("\x00"):
            raise InputError(f"{name} is not a text file or an xlsx workbook.")
        text = text.replace("\x00", " ")  # padding, as fixed-width exports leave
    text = re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text
    return re.sub(r"(?m)^```\w*$", "", text) if text.startswith("```") else text  # copied from Markdown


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


def _guess(data: bytes) -> tuple[str, str]:
    """Guesses the encoding, and returns it with the decoded text."""
    sample = data[: 2**20].rpartition(b"\n")[0] if len(data) > 2**20 else data
    as_utf8 = sample.decode("utf-8", "surrogateescape")
    if len(re.findall(r"[\x80-\ud7ff]", as_utf8)) > len(re.findall(r"[\udc80-\udcff]", as_utf8)):
        return "UTF-8 with stray cp1252 letters", data.decode("utf-8", "surrogateescape").translate(
            _STRAY_BYTES
        )
    # Western words have an accent here and there; words in other scripts are mostly outside ASCII.
    words = b"".join(word for word in re.findall(rb"[A-Za-z\x80-\xff]+", sample) if not word.isascii())
    if 2 * sum(byte > 127 for byte in words) > len(words) > 3:
        for encoding, shape in _CODE_PAGES.items():
            foreign = "".join(
                f"{word} " for word in re.findall(r"[^\x00-\x7f]+", sample.decode(encoding, "replace"))[:200]
            )
            if re.fullmatch(shape, foreign) and "\ufffd" not in foreign:
                return encoding, data.decode("gb18030" if encoding == "gb2312" else encoding, "replace")
    return "cp1252", data.decode("cp1252", "replace")
